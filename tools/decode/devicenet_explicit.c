// SPDX-License-Identifier: GPL-2.0
/* DeviceNet's explicit messages, and the opening and allocating of the connections for them. */
#include "decode/devicenet.h"

#define FRAGMENT_ACK 0xc0
#define FRAGMENT_COUNT 0x3f
#define NOTICE_SIZE 7
#define SELECT_GROUP1 0
#define SELECT_GROUP2 1
#define SELECT_GROUP3 3
#define PRODUCED_SIZE 7
#define CONSUMED_SIZE 8

/* The frames with one identifier whose header names one MAC ID. */
struct channel {
	bool opened; /* through the UCMM, as the next three say */
	u8 source, destination, format;
	u16 other_id;
	struct dnet_channel state;
};

struct request {
	struct cip_asked asked;
	u8 data[2]; /* of a request to open or allocate */
};

struct message {
	u8 source, destination;
	bool ucmm, predefined, unconnected;
	const struct channel *channel;
	u16 id;
	const u8 *body;
	unsigned int size;
};

static const char *const formats[] = {
	[RIO_DNET_FORMAT_8_8] = "8/8",	   [RIO_DNET_FORMAT_8_16] = "8/16",
	[RIO_DNET_FORMAT_16_16] = "16/16", [RIO_DNET_FORMAT_16_8] = "16/8",
	[RIO_DNET_FORMAT_PATH] = "path",
};

static uint32_t channel_key(u16 id, u8 header)
{
	return id << 8 | (header & DNET_MAC_MASK);
}

static struct channel *channel_of(struct decoder *decoder, u16 id, u8 header)
{
	return decode_dnet_memory(decoder, TABLE_DNET_CHANNELS, channel_key(id, header),
				  sizeof(struct channel));
}

/* A client may have several connections to a server, each with a request under way. */
static struct request *request_of(struct decoder *decoder, const struct message *message,
				  bool response)
{
	u8 client = response ? message->destination : message->source;
	u8 server = response ? message->source : message->destination;
	uint32_t way = message->ucmm + 2 * message->predefined;

	if (message->channel->opened)
		way = (response ? message->channel->other_id : message->id) << 2;
	return decode_dnet_memory(decoder, TABLE_DNET_REQUESTS, way << 16 | client << 8 | server,
				  sizeof(struct request));
}

static bool say_format(struct decoder *decoder, u8 format)
{
	if (format >= ARRAY_SIZE(formats)) {
		item_say_problem(decoder, ": unknown format %u", format);
		return false;
	}
	item_say(decoder, ": format %s", formats[format]);
	return true;
}

static void note_connection(struct decoder *decoder, const struct message *response,
			    const struct request *request)
{
	u8 client = response->destination, server = response->source;
	u8 group = request->data[1] >> 4, asking = request->data[1] & 0xf;
	u8 format = response->body[1] & 0xf, answering = response->body[2] & 0xf;
	struct channel *channel;
	u16 ids[2];

	if (group == SELECT_GROUP1) {
		ids[0] = dnet_group1(asking, client);
		ids[1] = dnet_group1(answering, server);
	} else if (group == SELECT_GROUP2) {
		ids[0] = dnet_group2(response->body[2] >> 4 & 7, server);
		ids[1] = dnet_group2(answering & 7, server);
	} else if (group == SELECT_GROUP3 && asking < DNET_GROUP3_IDS &&
		   answering < DNET_GROUP3_IDS) {
		ids[0] = dnet_group3(asking, client);
		ids[1] = dnet_group3(answering, server);
	} else {
		return;
	}
	for (int back = 0; back < 2; back++) {
		channel = channel_of(decoder, ids[back],
				     back || group == SELECT_GROUP2 ? client : server);
		channel->opened = true;
		channel->source = back ? server : client;
		channel->destination = back ? client : server;
		channel->format = format;
		channel->other_id = ids[!back];
	}
}

static void take_ucmm_request(struct decoder *decoder, const struct message *message,
			      struct request *request)
{
	const u8 *body = message->body;
	bool open = body[0] == DNET_OPEN;

	if (message->size < 3 || (!open && body[0] != DNET_CLOSE)) {
		item_malformed(decoder, "UCMM request", enip_reader(body, message->size));
		return;
	}
	request->asked.address.service = body[0];
	memcpy(request->data, body + 1, sizeof(request->data));
	strcpy(request->asked.text, open ? "Open" : "Close");
	item_number(decoder, "service", body[0]);
	item_say(decoder, "%s an explicit connection", request->asked.text);
	if (open)
		say_format(decoder, body[1] & 0xf);
	else
		item_say(decoder, ": instance %u", (unsigned int)cip_load(body + 1, 2));
	item_end(decoder, "request");
}

/* If the capture began after the connection did, the length of a Get shows the format. */
static u8 format_of(struct decoder *decoder, const struct message *message)
{
	struct decode_node *server = decode_dnet_node(decoder, message->destination);
	const u8 *body = message->body;

	if (message->unconnected)
		return RIO_DNET_FORMAT_8_8;
	if (message->channel->opened)
		return message->channel->format;
	if (body[0] != DNET_GET || (server->has_format && message->predefined))
		return server->format;
	if (message->size == 5)
		server->format = body[2] ? RIO_DNET_FORMAT_8_16 : RIO_DNET_FORMAT_16_8;
	else if (message->size == 6)
		server->format = RIO_DNET_FORMAT_16_16;
	else
		server->format = message->size > 6 ? RIO_DNET_FORMAT_PATH : RIO_DNET_FORMAT_8_8;
	return server->format;
}

static bool is_allocation(const struct rio_cip_address *address)
{
	return address->class_id == DNET_CLASS_DEVICENET &&
	       (address->service == DNET_ALLOCATE || address->service == DNET_RELEASE);
}

static void say_choice(struct decoder *decoder, u8 choice)
{
	static const char *const names[] = { "explicit", "poll",   "strobe",  "multicast",
					     "cos",	 "cyclic", "no acks", "reserved" };
	char mark = ':';

	for (size_t bit = 0; bit < ARRAY_SIZE(names); bit++) {
		if (!(choice >> bit & 1))
			continue;
		item_say(decoder, "%c %s", mark, names[bit]);
		mark = ',';
	}
}

static void take_request(struct decoder *decoder, const struct message *message)
{
	struct request *request = request_of(decoder, message, false);
	struct dnet_request decoded;
	bool allocation;

	*request = (struct request){};
	if (message->ucmm) {
		take_ucmm_request(decoder, message, request);
		return;
	}
	if (dnet_request_decode(&decoded, format_of(decoder, message), message->body,
				message->size)) {
		item_malformed(decoder, "request", enip_reader(message->body, message->size));
		return;
	}
	request->asked.address = decoded.address;
	allocation = is_allocation(&decoded.address) && decoded.size;
	decode_cip_request(decoder, &request->asked, NULL,
			   enip_reader(decoded.data, allocation ? 0 : decoded.size));
	if (allocation) {
		item_field(decoder, "data", DECODE_BYTES, decoded.data, decoded.size);
		say_choice(decoder, decoded.data[0]);
		request->data[0] = decoded.size > 1 ? decoded.data[1] : message->source;
	}
	item_end(decoder, "request");
}

/* Heartbeats and shutdowns look like responses, but name their own sender. */
static bool take_notice(struct decoder *decoder, const struct message *message)
{
	const u8 *body = message->body;
	bool heartbeat = body[0] == (DNET_HEARTBEAT | DNET_RESPONSE);

	if (message->source != message->destination || message->size != NOTICE_SIZE ||
	    (!heartbeat && body[0] != (DNET_SHUTDOWN | DNET_RESPONSE)))
		return false;
	*decoder->item.destination = '\0';
	item_field(decoder, "data", DECODE_BYTES, body + 1, NOTICE_SIZE - 1);
	if (!heartbeat) {
		item_say_problem(decoder, "shutdown: code 0x%04x, from class 0x%02x instance %u",
				 pccc_word(body + 5), pccc_word(body + 1), pccc_word(body + 3));
	} else {
		item_say(decoder, "heartbeat: state %u", body[3]);
		if (body[4])
			item_say_problem(decoder, ", faults 0x%02x", body[4]);
	}
	item_end_routine(decoder, heartbeat ? "heartbeat" : "shutdown");
	return true;
}

/* True if it has put a success into words of its own. */
static bool say_granted(struct decoder *decoder, const struct message *message,
			const struct request *request)
{
	const struct rio_cip_address *address = &request->asked.address;
	struct decode_node *node;

	if (address->service != DNET_OPEN || message->size < (message->ucmm ? 5 : 2) ||
	    (!message->ucmm && !is_allocation(address)))
		return false;
	item_number(decoder, "service", address->service);
	item_number(decoder, "status", 0);
	item_field(decoder, "data", DECODE_BYTES, message->body + 1, message->size - 1);
	item_say(decoder, "reply to %s", request->asked.text);
	if (!say_format(decoder, message->body[1] & 0xf))
		return true;
	if (message->ucmm) {
		item_say(decoder, ", instance %u", pccc_word(message->body + 3));
		note_connection(decoder, message, request);
	} else {
		node = decode_dnet_node(decoder, message->source);
		*node = (struct decode_node){ true, true, request->data[0] & DNET_MAC_MASK,
					      message->body[1] & 0xf };
	}
	return true;
}

static void take_response(struct decoder *decoder, const struct message *message)
{
	struct request *pending = request_of(decoder, message, true), request = *pending;
	const struct rio_cip_address *address = &request.asked.address;
	u8 service = message->body[0] & ~DNET_RESPONSE;
	struct enip_response response = {};
	struct dnet_reply reply;

	if (!dnet_reply_decode(&reply, service, message->body, message->size)) {
		item_malformed(decoder, "response", enip_reader(message->body, message->size));
		return;
	}
	if (service != DNET_ERROR && service != address->service)
		request = (struct request){};
	else
		*pending = (struct request){};
	response.service = service == DNET_ERROR ? address->service ?: service : service;
	response.status = DNET_GENERAL(reply.status);
	response.extended[0] = DNET_ADDITIONAL(reply.status);
	response.extended_count = !!response.extended[0];
	response.data = enip_reader(reply.data, reply.size);

	if (reply.status || !say_granted(decoder, message, &request))
		decode_cip_reply(decoder, &request.asked, &response);
	if (is_allocation(address) && reply.status == DNET_OWNED)
		item_say(decoder, "; another master owns it");
	if (service == DNET_GET && address->class_id == DNET_CLASS_CONNECTION && reply.size == 2 &&
	    (address->attribute == PRODUCED_SIZE || address->attribute == CONSUMED_SIZE))
		decode_dnet_io_size(decoder, message->source, address->instance,
				    address->attribute == PRODUCED_SIZE, pccc_word(reply.data));
	item_end(decoder, "reply");
}

static void send_nothing(void *context, const struct dnet_frame *frame)
{
}

/* Runs the module's receiver, as whichever end the frame is for. True once it has a message. */
static bool collect(struct decoder *decoder, struct dnet_channel *state,
		    const struct dnet_frame *frame)
{
	bool fragment = frame->data[0] & DNET_FRAGMENTED;
	bool repeated = fragment && frame->data[1] == state->rx_last;
	unsigned int count = frame->data[1] & FRAGMENT_COUNT;

	if (fragment && (frame->data[1] & FRAGMENT_ACK) == FRAGMENT_ACK) {
		item_say(decoder, "acknowledgment of fragment %u", count);
		if (frame->data[2])
			item_say_problem(decoder, ": too much data");
		item_end_routine(decoder, "ack");
		return false;
	}
	state->rx_id = frame->id;
	state->rx_mac = frame->data[0] & DNET_MAC_MASK;
	state->xid = frame->data[0] & DNET_XID;
	state->server = !(frame->data[1 + fragment] & DNET_RESPONSE);
	switch (dnet_channel_receive(state, &(struct dnet_wire){ .send = send_nothing }, frame,
				     0)) {
	case DNET_CHANNEL_MESSAGE:
		return true;
	case DNET_CHANNEL_BEGUN:
		item_say(decoder, "fragment %u", count);
		break;
	default:
		item_say_problem(decoder, "fragment %u %s", count,
				 repeated ? "again" : "out of sequence");
	}
	item_bytes(decoder, frame->data + 2, frame->size - 2);
	item_end_routine(decoder, "fragment");
	return false;
}

/* The header names the end that the identifier does not. */
static bool classify(struct decoder *decoder, const struct dnet_frame *frame,
		     struct message *message)
{
	struct table_key key = { decoder->network, channel_key(frame->id, frame->data[0]) };
	const struct channel *channel = table_find(&decoder->tables[TABLE_DNET_CHANNELS], key);
	unsigned int group = dnet_id_group(frame->id), number = dnet_id_message(frame->id);
	u8 named = frame->data[0] & DNET_MAC_MASK, mac = dnet_id_mac(frame->id);
	bool to_slave = group == 2 && (number == DNET_G2_REQUEST || number == DNET_G2_UNCONNECTED);

	*message = (struct message){
		.source = to_slave ? named : mac,
		.destination = to_slave ? mac : named,
		.ucmm = group == 3 && number >= DNET_G3_RESPONSE,
		.predefined = to_slave || (group == 2 && number == DNET_G2_RESPONSE),
		.unconnected = to_slave && number == DNET_G2_UNCONNECTED,
		.id = frame->id,
	};
	if (!channel || !channel->opened)
		return group == 3 || message->predefined;
	message->source = channel->source;
	message->destination = channel->destination;
	return true;
}

bool decode_dnet_explicit(struct decoder *decoder, const struct dnet_frame *frame)
{
	struct channel *channel;
	struct message message;
	struct channel copy;

	if (!classify(decoder, frame, &message))
		return false;
	if (frame->size < 2) {
		item_malformed(decoder, "explicit message", enip_reader(frame->data, frame->size));
		return true;
	}
	decode_dnet_ends(decoder, message.source, message.destination);
	channel = channel_of(decoder, frame->id, frame->data[0]);
	if (!collect(decoder, &channel->state, frame))
		return true;

	/* Opening other channels may push this one out of its table. */
	copy = *channel;
	message.channel = &copy;
	message.body = copy.state.body;
	message.size = copy.state.size;
	if (!(message.body[0] & DNET_RESPONSE))
		take_request(decoder, &message);
	else if (!take_notice(decoder, &message))
		take_response(decoder, &message);
	return true;
}
