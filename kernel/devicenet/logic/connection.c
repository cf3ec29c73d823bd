// SPDX-License-Identifier: GPL-2.0
/* The Connection object, and what the other objects need to serve a call. */
#include "server.h"

#define FIRST_MESSAGE_MS 10000

enum {
	STATE = 1,
	TYPE = 2,
	TRANSPORT = 3,
	PRODUCED_ID = 4,
	CONSUMED_ID = 5,
	CHARACTERISTICS = 6,
	PRODUCED_SIZE = 7,
	CONSUMED_SIZE = 8,
	EPR = 9,
	ACTION = 12,
	PRODUCED_PATH_SIZE = 13,
	PRODUCED_PATH = 14,
	CONSUMED_PATH_SIZE = 15,
	CONSUMED_PATH = 16,
	INHIBIT = 17,
};

void dnet_call_init(struct dnet_call *call, const struct dnet_request *request)
{
	call->request = request;
	call->reply = (struct dnet_reply){ .data = call->buffer };
}

u16 dnet_call_put(struct dnet_call *call, u32 value, unsigned int size)
{
	if (call->reply.size + size > sizeof(call->buffer))
		return DNET_REPLY_TOO_LARGE;
	for (; size; size--, value >>= 8)
		call->buffer[call->reply.size++] = value;
	return DNET_OK;
}

u16 dnet_call_take(const struct dnet_call *call, unsigned int size, u16 *value)
{
	const struct dnet_request *request = call->request;

	if (request->size != size)
		return request->size < size ? DNET_TOO_SHORT : DNET_TOO_LONG;
	*value = size == 1 ? request->data[0] : get_unaligned_le16(request->data);
	return DNET_OK;
}

static bool is_io(const struct dnet_connection *connection)
{
	return connection->instance > DNET_INSTANCE_EXPLICIT &&
	       connection->instance < DNET_INSTANCE_UCMM;
}

void dnet_connection_feed(struct dnet_connection *connection, ktime_t now)
{
	if (connection->consumed_id != DNET_NO_ID)
		dnet_timer_start(&connection->watchdog, now,
				 DNET_WATCHDOG_PERIODS * connection->epr);
}

static u16 put_path(const struct dnet_connection *connection, struct dnet_call *call, bool consumed)
{
	u16 assembly = consumed ? connection->consumed_path : connection->produced_path;

	if (consumed && connection->instance == DNET_INSTANCE_COS) {
		if (connection->consumed_id == DNET_NO_ID)
			return DNET_OK;
		return dnet_call_put(call, 0x20 | DNET_CLASS_ACK_HANDLER << 8 | 0x0124 << 16, 4);
	}
	if (!assembly)
		return DNET_OK;

	dnet_call_put(call, 0x20 | DNET_CLASS_ASSEMBLY << 8, 2);
	if (assembly > U8_MAX)
		dnet_call_put(call, 0x25 | assembly << 8, 3);
	else
		dnet_call_put(call, 0x24 | assembly << 8, 2);
	return dnet_call_put(call, 0x0330, 2);
}

static u16 get(const struct dnet_connection *connection, struct dnet_call *call)
{
	u16 attribute = call->request->address.attribute;
	unsigned int size;

	switch (attribute) {
	case STATE:
		return dnet_call_put(call, connection->state, 1);
	case TYPE:
		return dnet_call_put(call, is_io(connection), 1);
	case TRANSPORT:
		return dnet_call_put(call, connection->transport, 1);
	case PRODUCED_ID:
		return dnet_call_put(call, connection->produced_id, 2);
	case CONSUMED_ID:
		return dnet_call_put(call, connection->consumed_id, 2);
	case CHARACTERISTICS:
		return dnet_call_put(call, connection->characteristics, 1);
	case PRODUCED_SIZE:
		return dnet_call_put(call, connection->produced_size, 2);
	case CONSUMED_SIZE:
		return dnet_call_put(call, connection->consumed_size, 2);
	case EPR:
		return dnet_call_put(call, connection->epr, 2);
	case ACTION:
		return dnet_call_put(call, connection->action, 1);
	case PRODUCED_PATH:
	case CONSUMED_PATH:
		return put_path(connection, call, attribute == CONSUMED_PATH);
	case PRODUCED_PATH_SIZE:
	case CONSUMED_PATH_SIZE:
		put_path(connection, call, attribute == CONSUMED_PATH_SIZE);
		size = call->reply.size;
		call->reply.size = 0;
		return dnet_call_put(call, size, 2);
	case INHIBIT:
		return dnet_call_put(call, connection->inhibit, 2);
	default:
		return DNET_NO_ATTRIBUTE;
	}
}

static u16 round_to_tick(u16 ms, u16 tick)
{
	unsigned int rounded = DIV_ROUND_UP(ms, tick) * tick;

	return rounded > U16_MAX ? rounded - tick : rounded;
}

static u16 set_epr(struct dnet_connection *connection, struct dnet_call *call, u16 epr, ktime_t now)
{
	if (connection->state == DNET_TIMED_OUT)
		return DNET_CONFLICT;
	if (epr && connection->inhibit > epr)
		return DNET_BAD_VALUE;

	connection->epr = epr;
	dnet_connection_feed(connection, now);
	if (connection->state == DNET_CONFIGURING) {
		connection->state = DNET_ESTABLISHED;
		if (connection->watchdog.at && DNET_WATCHDOG_PERIODS * epr < FIRST_MESSAGE_MS)
			dnet_timer_start(&connection->watchdog, now, FIRST_MESSAGE_MS);
	}
	return dnet_call_put(call, epr, 2);
}

static u16 set_action(struct dnet_connection *connection, u16 action)
{
	if (is_io(connection) ? action > DNET_ACTION_RESTART :
				action != DNET_ACTION_DELETE && action != DNET_ACTION_DEFER)
		return DNET_BAD_VALUE;
	connection->action = action;
	return DNET_OK;
}

static u16 set_inhibit(struct dnet_connection *connection, u16 inhibit)
{
	if (connection->epr && inhibit > connection->epr)
		return DNET_BAD_VALUE;
	connection->inhibit = inhibit;
	return DNET_OK;
}

static u16 set_multicast_id(struct dnet_connection *connection, u16 id)
{
	if (connection->state != DNET_CONFIGURING)
		return DNET_CONFLICT;
	if (id != dnet_group2(DNET_G2_MULTICAST, dnet_id_mac(id)))
		return DNET_BAD_VALUE;
	connection->consumed_id = id;
	return DNET_OK;
}

static u16 set(struct dnet_connection *connection, struct dnet_call *call, u16 tick, ktime_t now)
{
	u16 attribute = call->request->address.attribute;
	u16 value = 0;

	if (attribute == EPR)
		return dnet_call_take(call, 2, &value) ?:
			       set_epr(connection, call, round_to_tick(value, tick), now);
	if (attribute == ACTION)
		return dnet_call_take(call, 1, &value) ?: set_action(connection, value);
	if (attribute == INHIBIT && connection->instance == DNET_INSTANCE_COS)
		return dnet_call_take(call, 2, &value) ?:
			       set_inhibit(connection, round_to_tick(value, tick));
	if (attribute == CONSUMED_ID && connection->instance == DNET_INSTANCE_MULTICAST)
		return dnet_call_take(call, 2, &value) ?: set_multicast_id(connection, value);
	return get(connection, call) ?: DNET_NOT_SETTABLE;
}

u16 dnet_connection_serve(struct dnet_connection *connection, struct dnet_call *call, u16 tick,
			  ktime_t now)
{
	switch (call->request->address.service) {
	case DNET_GET:
		return call->request->size ? DNET_TOO_LONG : get(connection, call);
	case DNET_SET:
		return set(connection, call, tick, now);
	case DNET_RESET:
		if (connection->state == DNET_CONFIGURING)
			return DNET_CONFLICT;
		connection->state = DNET_ESTABLISHED;
		dnet_connection_feed(connection, now);
		return DNET_OK;
	default:
		return DNET_NO_SERVICE;
	}
}
