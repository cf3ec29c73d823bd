// SPDX-License-Identifier: GPL-2.0
/*
 * The Connection and Acknowledge Handler objects, in the shape that the FEIP-21 took over from
 * DeviceNet. Nothing on EtherNet/IP is polled or acknowledged.
 */
#include "riod/enip/target_private.h"
#include "util/number.h"

enum {
	EXPLICIT_INSTANCE = 1,
	POLLED_INSTANCE = 2,
	CYCLIC_INSTANCE = 4
};

enum {
	STATE = 1,
	TYPE,
	TRANSPORT,
	PRODUCED_ID,
	CONSUMED_ID,
	CHARACTERISTICS,
	PRODUCED_SIZE,
	CONSUMED_SIZE,
	PACKET_RATE,
	TIMEOUT_ACTION = 12,
	PRODUCED_PATH_SIZE,
	PRODUCED_PATH,
	CONSUMED_PATH_SIZE,
	CONSUMED_PATH,
	INHIBIT_TIME,
};

#define STATE_ESTABLISHED 3
#define STATE_TIMED_OUT 4

static bool exists(const struct cip_call *call)
{
	return call->instance <= POLLED_INSTANCE || call->instance == CYCLIC_INSTANCE;
}

/* The caller's own class 3 connection, or the one that matters most. NULL for none. */
static struct enip_connection *shown(const struct cip_call *call)
{
	struct enip_target *target = enip_target_of(call);
	unsigned int own = call->reply->address.cip.connection;

	if (call->instance == EXPLICIT_INSTANCE)
		return own ? &target->connections[own - 1] :
			     enip_target_find(target, ENIP_EXPLICIT);
	if (call->instance == POLLED_INSTANCE)
		return NULL;
	return enip_target_find(target, ENIP_OWNER) ?: enip_target_find(target, ENIP_INPUT_ONLY);
}

static unsigned int state_of(const struct cip_call *call)
{
	if (shown(call))
		return STATE_ESTABLISHED;
	return call->instance == CYCLIC_INSTANCE && enip_target_of(call)->timed_out ?
		       STATE_TIMED_OUT :
		       0;
}

static unsigned int get_value(struct cip_call *call)
{
	static const struct enip_connection none;
	const struct enip_connection *connection = shown(call) ?: &none;
	const struct enip_producer *producer = connection->producer;
	const struct enip_open *open = &connection->open;
	uint64_t rate_ms = (connection->timeout_ns >> open->multiplier) / 4 / NS_PER_MS;
	const struct {
		uint32_t value;
		size_t size;
	} attributes[] = {
		[STATE] = { state_of(call), 1 },
		[TYPE] = { call->instance != EXPLICIT_INSTANCE, 1 },
		[TRANSPORT] = { open->transport, 1 },
		[PRODUCED_ID] = { open->to_origin.id, 2 },
		[CONSUMED_ID] = { open->to_target.id, 2 },
		[CHARACTERISTICS] = { 0, 1 },
		[PRODUCED_SIZE] = { open->to_origin.size, 2 },
		[CONSUMED_SIZE] = { open->to_target.size, 2 },
		[PACKET_RATE] = { rate_ms > UINT16_MAX ? UINT16_MAX : rate_ms, 2 },
		[TIMEOUT_ACTION] = { connection->timeout_action, 1 },
		[INHIBIT_TIME] = { producer && producer->on_change ?
					   producer->inhibit_ns / NS_PER_MS :
					   0,
				   2 },
	};

	cip_put(call->reply, attributes[call->attribute].value, attributes[call->attribute].size);
	return CIP_OK;
}

static unsigned int get_path(struct cip_call *call)
{
	const struct enip_connection *connection = shown(call);
	uint8_t path[8];
	struct enip_writer writer = ENIP_WRITER(path);

	if (connection && connection->producer) {
		const struct enip_pair *pair = connection->producer->pair;
		unsigned int output = connection->kind == ENIP_OWNER ?
					      pair->output :
					      enip_target_of(call)->input_only;

		enip_segment_put(&writer, ENIP_SEGMENT_CLASS, CIP_CLASS_ASSEMBLY);
		enip_segment_put(&writer, ENIP_SEGMENT_INSTANCE,
				 call->attribute <= PRODUCED_PATH ? pair->input : output);
		enip_segment_put(&writer, ENIP_SEGMENT_ATTRIBUTE, ENIP_ASSEMBLY_DATA);
	}
	if (call->attribute == PRODUCED_PATH || call->attribute == CONSUMED_PATH)
		cip_put_bytes(call->reply, path, writer.size);
	else
		cip_put(call->reply, writer.size, 2);
	return CIP_OK;
}

/* Outputs must not outlive their owner, so an I/O connection cannot lose its watchdog. */
static unsigned int set_packet_rate(struct cip_call *call)
{
	struct enip_connection *connection = shown(call);
	struct enip_flow flow = { .interval_us = cip_take(&call->request, 2) * 1000 };

	if (!connection)
		return CIP_OBJECT_STATE_CONFLICT;
	if (!flow.interval_us && connection->producer)
		return CIP_INVALID_VALUE;
	connection->timeout_ns = enip_timeout_ns(&flow, connection->open.multiplier);
	enip_connection_feed(enip_target_of(call), connection);
	return CIP_OK;
}

static unsigned int set_timeout_action(struct cip_call *call)
{
	struct enip_connection *connection = shown(call);
	unsigned int action = cip_take(&call->request, 1);

	if (!connection)
		return CIP_OBJECT_STATE_CONFLICT;
	if (action > ENIP_ACTION_DELETE)
		return CIP_INVALID_VALUE;
	connection->timeout_action = action;
	return CIP_OK;
}

const struct cip_class enip_connection_class = {
	.id = CIP_CLASS_CONNECTION,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ STATE, CONSUMED_SIZE, .get = get_value },
			{ PACKET_RATE, .size = 2, .get = get_value, .set = set_packet_rate },
			{ TIMEOUT_ACTION, .size = 1, .get = get_value, .set = set_timeout_action },
			{ PRODUCED_PATH_SIZE, CONSUMED_PATH, .get = get_path },
			{ INHIBIT_TIME, .get = get_value },
			{},
		},
	.exists = exists,
};

static unsigned int get_timer(struct cip_call *call)
{
	cip_put(call->reply, enip_target_of(call)->acknowledge_ms, 2);
	return CIP_OK;
}

static unsigned int set_timer(struct cip_call *call)
{
	unsigned int ms = cip_take(&call->request, 2);

	if (!ms)
		return CIP_INVALID_VALUE;
	enip_target_of(call)->acknowledge_ms = ms;
	return CIP_OK;
}

static unsigned int get_retries(struct cip_call *call)
{
	cip_put(call->reply, enip_target_of(call)->acknowledge_retries, 1);
	return CIP_OK;
}

static unsigned int set_retries(struct cip_call *call)
{
	enip_target_of(call)->acknowledge_retries = cip_take(&call->request, 1);
	return CIP_OK;
}

const struct cip_class enip_acknowledge_class = {
	.id = ENIP_CLASS_ACKNOWLEDGE,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ 1, .size = 2, .get = get_timer, .set = set_timer },
			{ 2, .size = 1, .get = get_retries, .set = set_retries },
			{ 3, .size = 2, .value = CYCLIC_INSTANCE },
			{},
		},
	.instances = 1,
};
