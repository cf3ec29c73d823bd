// SPDX-License-Identifier: GPL-2.0
#include "server.h"

#define EXPLICIT_EPR_MS 2500
#define EXPLICIT_TRANSPORT 0x83

/* The group nibble of an Open request. */
#define SELECT_GROUP1 0x0
#define SELECT_GROUP2 0x1
#define SELECT_GROUP3 0x3
#define SELECT_PING 0xf

static void establish(struct dnet_server *server, struct dnet_explicit *conn, u8 instance,
		      u8 characteristics, ktime_t now)
{
	conn->connection = (struct dnet_connection){
		.instance = instance,
		.state = DNET_ESTABLISHED,
		.action = DNET_ACTION_DELETE,
		.transport = EXPLICIT_TRANSPORT,
		.characteristics = characteristics,
		.produced_id = conn->channel.tx_id,
		.consumed_id = conn->channel.rx_id,
		.produced_size = DNET_BODY_MAX,
		.consumed_size = DNET_BODY_MAX,
		.epr = EXPLICIT_EPR_MS,
	};
	conn->marked = false;
	conn->channel.server = true;
	dnet_channel_reset(&conn->channel);
	dnet_connection_feed(&conn->connection, now);
	if (server->ops->opened)
		server->ops->opened(server, conn);
}

u8 dnet_server_predefined_format(const struct dnet_server *server)
{
	return server->format == DNET_ANY_FORMAT ? RIO_DNET_FORMAT_8_8 : server->format;
}

void dnet_server_open_predefined(struct dnet_server *server, u8 master, ktime_t now)
{
	struct dnet_explicit *conn = server->explicits;

	conn->peer = master;
	conn->format = dnet_server_predefined_format(server);
	conn->channel.tx_id = dnet_group2(DNET_G2_RESPONSE, server->wire->mac);
	conn->channel.rx_id = dnet_group2(DNET_G2_REQUEST, server->wire->mac);
	conn->channel.tx_mac = master;
	conn->channel.rx_mac = master;
	establish(server, conn, DNET_INSTANCE_EXPLICIT, 0x21, now);
}

void dnet_server_close(struct dnet_server *server, struct dnet_explicit *conn,
		       enum rio_dnet_ending how)
{
	if (!conn->connection.state)
		return;

	conn->connection.state = DNET_NONEXISTENT;
	conn->pending = false;
	if (conn != server->explicits)
		dnet_wire_give(server->wire, conn->peer, conn->token);
	if (server->ops->ended)
		server->ops->ended(server, conn, how);
}

void dnet_server_close_all(struct dnet_server *server, enum rio_dnet_ending how)
{
	struct dnet_explicit *conn;

	for (conn = server->explicits; conn < server->explicits + DNET_EXPLICITS; conn++)
		dnet_server_close(server, conn, how);
}

struct dnet_explicit *dnet_server_find(struct dnet_server *server, u32 instance)
{
	struct dnet_explicit *conn;

	for (conn = server->explicits; conn < server->explicits + DNET_EXPLICITS; conn++)
		if (conn->connection.state && conn->connection.instance == instance)
			return conn;
	return NULL;
}

/* Clients start from the highest ID of group 3, so that one is the last to be taken here. */
static int take_message_id(const struct dnet_wire *wire, u8 peer, u8 first, u8 count)
{
	unsigned int i, message;

	for (i = 0; i < count; i++) {
		message = (2 * count - 2 - i) % count;
		if (dnet_wire_take(wire, peer, first + message))
			return message;
	}
	return -1;
}

static u16 ucmm_open(struct dnet_server *server, u8 peer, struct dnet_call *call, ktime_t now)
{
	u8 wanted = call->request->data[0] & 0xf, select = call->request->data[1] >> 4;
	u16 (*identifier)(u8 message, u8 mac) = select ? dnet_group3 : dnet_group1;
	u8 first = select ? DNET_TOKEN_GROUP3 : DNET_TOKEN_GROUP1;
	u8 count = select ? DNET_GROUP3_IDS : DNET_GROUP1_IDS;
	struct dnet_explicit *conn, *spare = NULL;
	int message = call->request->data[1] & 0xf;
	u8 format = server->format, instance;
	u16 rx_id;

	if (format == DNET_ANY_FORMAT)
		format = wanted <= RIO_DNET_FORMAT_PATH ? wanted : RIO_DNET_FORMAT_8_8;
	if (select == SELECT_PING)
		return dnet_call_put(call, format, 4);
	if (select == SELECT_GROUP2)
		return DNET_STATUS(DNET_NO_RESOURCE, 1);
	if (select != SELECT_GROUP1 && select != SELECT_GROUP3)
		return DNET_STATUS(DNET_BAD_PARAMETER, 1);
	if (message >= count)
		return DNET_STATUS(DNET_BAD_PARAMETER, 2);

	rx_id = identifier(message, peer);
	for (conn = server->explicits; conn < server->explicits + DNET_EXPLICITS; conn++) {
		if (conn->connection.state && conn->channel.rx_id == rx_id)
			return DNET_ID_IN_USE;
		if (!conn->connection.state && conn != server->explicits && !spare)
			spare = conn;
	}
	if (!spare || server->closed)
		return DNET_STATUS(DNET_NO_RESOURCE, 2);
	message = take_message_id(server->wire, peer, first, count);
	if (message < 0)
		return DNET_STATUS(DNET_NO_RESOURCE, 3);

	instance = DNET_INSTANCE_UCMM + (spare - server->explicits) - 1;
	spare->peer = peer;
	spare->format = format;
	spare->token = first + message;
	spare->channel.tx_id = identifier(message, server->wire->mac);
	spare->channel.rx_id = rx_id;
	spare->channel.tx_mac = peer;
	spare->channel.rx_mac = server->wire->mac;
	establish(server, spare, instance, select ? 0x33 : 0x00, now);
	return dnet_call_put(call, format | message << 8 | instance << 16, 4);
}

static u16 ucmm_close(struct dnet_server *server, u8 peer, const u8 *data)
{
	struct dnet_explicit *conn = dnet_server_find(server, get_unaligned_le16(data));

	/* The number may be one that a client remembers from before our restart. */
	if (!conn || conn->peer != peer)
		return DNET_NO_OBJECT;
	dnet_server_close(server, conn, RIO_DNET_END_DELETED);
	return DNET_OK;
}

void dnet_server_reply_unconnected(const struct dnet_wire *wire, u16 id, u8 header, u8 service,
				   const struct dnet_reply *reply)
{
	u8 data[DNET_FRAME_MAX] = { header };

	dnet_wire_send(wire, id, data, 1 + dnet_reply_encode(reply, service, data + 1));
}

static void receive_ucmm(struct dnet_server *server, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_request request = { .data = frame->data + 2 };
	u8 peer = dnet_id_mac(frame->id), service = frame->data[1];
	struct dnet_call call;

	if (frame->size < 2 || (frame->data[0] & ~DNET_XID) != server->wire->mac ||
	    (service & DNET_RESPONSE))
		return;

	dnet_call_init(&call, &request);
	if (service != DNET_OPEN && service != DNET_CLOSE)
		call.reply.status = DNET_NO_SERVICE;
	else if (frame->size < 4)
		call.reply.status = DNET_TOO_SHORT;
	else if (service == DNET_OPEN)
		call.reply.status = ucmm_open(server, peer, &call, now);
	else
		call.reply.status = ucmm_close(server, peer, request.data);
	dnet_server_reply_unconnected(server->wire,
				      dnet_group3(DNET_G3_RESPONSE, server->wire->mac),
				      (frame->data[0] & DNET_XID) | peer, service, &call.reply);
}

void dnet_server_reply(struct dnet_server *server, struct dnet_explicit *conn,
		       const struct dnet_reply *reply, ktime_t now)
{
	struct dnet_channel *channel = &conn->channel;
	int size = dnet_reply_encode(reply, conn->request.address.service, channel->body);

	conn->pending = false;
	dnet_channel_send(channel, server->wire, size, now);
}

static void receive_request(struct dnet_server *server, struct dnet_explicit *conn, ktime_t now)
{
	struct rio_cip_address *address = &conn->request.address;
	struct dnet_reply reply = {};

	reply.status = dnet_request_decode(&conn->request, conn->format, conn->channel.body,
					   conn->channel.size);
	if (reply.status) {
		dnet_server_reply(server, conn, &reply, now);
		return;
	}
	address->connection = conn->connection.instance;
	if (conn->connection.epr)
		address->flags |= RIO_CIP_F_WATCHDOG;
	conn->pending = true;
	conn->taken = false;
	server->ops->request(server, conn, now);
}

void dnet_server_receive(struct dnet_server *server, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_explicit *conn;
	enum dnet_channel_event event;

	if (frame->id == dnet_group3(DNET_G3_REQUEST, frame->id & DNET_MAC_MASK)) {
		if (server->ucmm)
			receive_ucmm(server, frame, now);
		return;
	}
	for (conn = server->explicits; conn < server->explicits + DNET_EXPLICITS; conn++) {
		if (!conn->connection.state)
			continue;
		/* CAN delivers a frame twice if only its sender sees an error in the last bit. */
		if (conn->pending && dnet_channel_repeats(&conn->channel, frame))
			return;
		event = dnet_channel_receive(&conn->channel, server->wire, frame, now);
		if (event == DNET_CHANNEL_FOREIGN)
			continue;

		conn->connection.state = DNET_ESTABLISHED;
		dnet_connection_feed(&conn->connection, now);
		if (event == DNET_CHANNEL_BEGUN)
			conn->pending = false;
		else if (event == DNET_CHANNEL_MESSAGE)
			receive_request(server, conn, now);
		return;
	}
}

ktime_t dnet_server_run(struct dnet_server *server, ktime_t now)
{
	struct dnet_explicit *conn;
	ktime_t next = KTIME_MAX;

	for (conn = server->explicits; conn < server->explicits + DNET_EXPLICITS; conn++) {
		struct dnet_connection *connection = &conn->connection;
		bool expired;

		if (!connection->state)
			continue;
		expired = dnet_timer_expired(&connection->watchdog, now) ||
			  connection->state == DNET_DEFERRED;
		if (expired && (connection->action != DNET_ACTION_DEFER || !server->may_defer)) {
			dnet_server_close(server, conn, RIO_DNET_END_TIMED_OUT);
			continue;
		}
		if (expired)
			connection->state = DNET_DEFERRED;
		dnet_channel_run(&conn->channel, server->wire, now);
		next = dnet_sooner(next, connection->watchdog.at);
		next = dnet_sooner(next, conn->channel.ack.at);
	}
	return next;
}
