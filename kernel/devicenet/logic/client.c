// SPDX-License-Identifier: GPL-2.0
#include "client.h"

#define OPEN_MS 1000
#define OPEN_GROUP3 0x30
#define NO_INSTANCE 0xffff

static void send_ucmm(const struct dnet_wire *wire, u8 header, u8 service, u16 argument)
{
	u8 data[] = { header, service, argument, argument >> 8 };

	dnet_wire_send(wire, dnet_group3(DNET_G3_REQUEST, wire->mac), data, sizeof(data));
}

/* The XID marks a request whose response nobody waits for. */
static void send_close(const struct dnet_wire *wire, u8 peer, u16 instance)
{
	send_ucmm(wire, DNET_XID | peer, DNET_CLOSE, instance);
}

void dnet_client_ping(const struct dnet_wire *wire, u8 peer)
{
	u8 get[] = { DNET_XID | wire->mac, DNET_GET, DNET_CLASS_IDENTITY, 1, 1 };

	send_close(wire, peer, NO_INSTANCE);
	if (!test_bit(DNET_TOKEN_MASTER, &wire->tokens[peer]))
		dnet_wire_send(wire, dnet_group2(DNET_G2_UNCONNECTED, peer), get, sizeof(get));
}

int dnet_client_open(struct dnet_client *client, ktime_t now)
{
	const struct dnet_wire *wire = client->wire;
	unsigned int i;

	if (!dnet_wire_take(wire, client->peer, DNET_TOKEN_OPENING))
		return -EBUSY;

	for (i = 0; i < DNET_GROUP3_IDS; i++) {
		client->message = DNET_GROUP3_IDS - 1 - (client->skip + i) % DNET_GROUP3_IDS;
		if (!dnet_wire_take(wire, client->peer, DNET_TOKEN_GROUP3 + client->message))
			continue;

		client->state = DNET_CLIENT_OPENING;
		client->busy = true;
		dnet_timer_start(&client->timer, now, OPEN_MS);
		send_ucmm(wire, client->peer, DNET_OPEN,
			  RIO_DNET_FORMAT_16_16 | (OPEN_GROUP3 | client->message) << 8);
		return 0;
	}
	dnet_wire_give(wire, client->peer, DNET_TOKEN_OPENING);
	return -EBUSY;
}

static void attach(struct dnet_client *client, u16 tx_id, u16 rx_id)
{
	client->tx_id = tx_id;
	client->rx_id = rx_id;
	client->channel.rx_mac = client->wire->mac;
	client->channel.xid = 0;
	dnet_channel_reset(&client->channel);
}

void dnet_client_use_predefined(struct dnet_client *client)
{
	client->state = DNET_CLIENT_PREDEFINED;
	client->format = RIO_DNET_FORMAT_8_8;
	client->instance = DNET_INSTANCE_EXPLICIT;
	attach(client, dnet_group2(DNET_G2_REQUEST, client->peer),
	       dnet_group2(DNET_G2_RESPONSE, client->peer));
}

static void settle(struct dnet_client *client)
{
	client->busy = false;
	dnet_timer_stop(&client->timer);
}

void dnet_client_abandon(struct dnet_client *client)
{
	if (client->busy && client->channel.rx_id == client->rx_id)
		client->channel.xid ^= DNET_XID;
	dnet_channel_reset(&client->channel);
	settle(client);
}

void dnet_client_close(struct dnet_client *client, bool polite)
{
	enum dnet_client_state state = client->state;

	if (state == DNET_CLIENT_UCMM && polite)
		send_close(client->wire, client->peer, client->instance);
	if (state == DNET_CLIENT_UCMM || state == DNET_CLIENT_OPENING)
		dnet_wire_give(client->wire, client->peer, DNET_TOKEN_GROUP3 + client->message);
	if (state == DNET_CLIENT_OPENING)
		dnet_wire_give(client->wire, client->peer, DNET_TOKEN_OPENING);
	client->state = DNET_CLIENT_CLOSED;
	dnet_client_abandon(client);
}

static int send_request(struct dnet_client *client, const struct dnet_request *request, u8 format,
			u32 timeout_ms, ktime_t now)
{
	struct dnet_channel *channel = &client->channel;
	int size = dnet_request_encode(request, format, channel->body);

	if (size < 0)
		return size;

	channel->tx_mac = dnet_id_group(channel->tx_id) == 2 ? client->wire->mac : client->peer;
	client->busy = true;
	client->service = request->address.service;
	dnet_timer_start(&client->timer, now, timeout_ms);
	dnet_channel_send(channel, client->wire, size, now);
	return 0;
}

int dnet_client_request_unconnected(struct dnet_client *client, const struct dnet_request *request,
				    u32 timeout_ms, ktime_t now)
{
	client->channel.tx_id = dnet_group2(DNET_G2_UNCONNECTED, client->peer);
	client->channel.rx_id = dnet_group2(DNET_G2_RESPONSE, client->peer);
	return send_request(client, request, RIO_DNET_FORMAT_8_8, timeout_ms, now);
}

int dnet_client_request(struct dnet_client *client, const struct dnet_request *request,
			u32 timeout_ms, ktime_t now)
{
	const struct rio_cip_address *address = &request->address;

	if (client->state == DNET_CLIENT_PREDEFINED && address->class_id == DNET_CLASS_DEVICENET &&
	    (address->service == DNET_ALLOCATE || address->service == DNET_RELEASE) &&
	    request->size <= 2)
		return dnet_client_request_unconnected(client, request, timeout_ms, now);

	client->channel.tx_id = client->tx_id;
	client->channel.rx_id = client->rx_id;
	return send_request(client, request, client->format, timeout_ms, now);
}

static bool receive_open(struct dnet_client *client, const struct dnet_frame *frame,
			 struct dnet_reply *reply)
{
	const struct dnet_wire *wire = client->wire;
	const u8 *data = frame->data + 2;

	if (frame->id != dnet_group3(DNET_G3_RESPONSE, client->peer) || frame->size < 2 ||
	    frame->data[0] != wire->mac ||
	    !dnet_reply_decode(reply, DNET_OPEN, frame->data + 1, frame->size - 1))
		return false;

	if (!reply->status && (reply->size < 4 || (data[0] & 0xf) > RIO_DNET_FORMAT_PATH ||
			       (data[1] & 0xf) >= DNET_GROUP3_IDS))
		reply->status = DNET_BAD_PARAMETER;
	if (reply->status) {
		if (reply->status == DNET_ID_IN_USE)
			client->skip = (DNET_GROUP3_IDS - client->message) % DNET_GROUP3_IDS;
		dnet_client_close(client, false);
		return true;
	}

	dnet_wire_give(wire, client->peer, DNET_TOKEN_OPENING);
	client->state = DNET_CLIENT_UCMM;
	client->format = data[0] & 0xf;
	client->instance = get_unaligned_le16(data + 2);
	attach(client, dnet_group3(client->message, wire->mac),
	       dnet_group3(data[1] & 0xf, client->peer));
	settle(client);
	return true;
}

bool dnet_client_receive(struct dnet_client *client, const struct dnet_frame *frame, ktime_t now,
			 struct dnet_outcome *outcome)
{
	struct dnet_channel *channel = &client->channel;
	enum dnet_channel_event event;

	memset(outcome, 0, sizeof(*outcome));
	if (client->state == DNET_CLIENT_CLOSED)
		return false;
	if (client->state == DNET_CLIENT_OPENING)
		return receive_open(client, frame, &outcome->reply);

	event = dnet_channel_receive(channel, client->wire, frame, now);
	if (!client->busy)
		return false;
	if (event == DNET_CHANNEL_TOO_LONG)
		outcome->err = -EMSGSIZE;
	else if (event != DNET_CHANNEL_MESSAGE ||
		 !dnet_reply_decode(&outcome->reply, client->service, channel->body, channel->size))
		return false;
	settle(client);
	return true;
}

bool dnet_client_run(struct dnet_client *client, ktime_t now, struct dnet_outcome *outcome)
{
	if (!client->busy || (dnet_channel_run(&client->channel, client->wire, now) &&
			      !dnet_timer_expired(&client->timer, now)))
		return false;

	if (client->state == DNET_CLIENT_OPENING)
		dnet_client_close(client, false);
	else
		dnet_client_abandon(client);
	*outcome = (struct dnet_outcome){ .err = -ETIMEDOUT };
	return true;
}

ktime_t dnet_client_deadline(const struct dnet_client *client)
{
	return dnet_sooner(dnet_sooner(KTIME_MAX, client->timer.at), client->channel.ack.at);
}
