// SPDX-License-Identifier: GPL-2.0
/* EtherNet/IP's encapsulation, and its class 1 packets. */
#include "decode/private.h"

#define CIP_REPLY 0x80
#define FIRST_MULTICAST 0xe0000000
/* The run bit, and three for redundant owners. */
#define RUN_IDLE_BITS 0x0f

static const char *const commands[] = {
	[ENIP_NOP] = "NOP",
	[ENIP_LIST_SERVICES] = "ListServices",
	[ENIP_LIST_IDENTITY] = "ListIdentity",
	[ENIP_LIST_INTERFACES] = "ListInterfaces",
	[ENIP_REGISTER_SESSION] = "RegisterSession",
	[ENIP_UNREGISTER_SESSION] = "UnRegisterSession",
	[ENIP_SEND_RR_DATA] = "SendRRData",
	[ENIP_SEND_UNIT_DATA] = "SendUnitData",
};

static const char *const statuses[] = {
	[ENIP_BAD_COMMAND] = "unknown command",
	[ENIP_NO_MEMORY] = "out of memory",
	[ENIP_MALFORMED] = "malformed data",
	[ENIP_BAD_SESSION] = "unknown session",
	[ENIP_BAD_LENGTH] = "bad length",
	[ENIP_BAD_VERSION] = "protocol version not supported",
};

bool decode_enip_is_sound(const struct enip_header *header)
{
	return header->command <= UINT8_MAX && header->status <= UINT8_MAX && !header->options;
}

static void take_items(struct decoder *decoder, const struct enip_header *header,
		       struct cip_reader data)
{
	struct enip_endpoint client = decoder->from, server = decoder->to;
	struct cip_reader rest = data;
	struct enip_items items;
	struct table_key key;

	if (!enip_items_take(&rest, &items)) {
		item_malformed(decoder, commands[header->command], data);
		return;
	}
	if (items.data.size && *items.data.data & CIP_REPLY) {
		client = decoder->to;
		server = decoder->from;
	}
	key.high = (uint64_t)client.address << 32 | server.address;
	key.low = (items.connected ? ~(uint64_t)items.count : header->context) * UINT16_MAX +
		  client.port;
	if (items.connected)
		item_number(decoder, "connection", items.id);
	decode_router(decoder, key, items.data);
}

static void say_identity(struct decoder *decoder, struct cip_reader data)
{
	struct enip_identity identity;

	if (!enip_identity_take(&data, &identity)) {
		item_say_problem(decoder, ", malformed");
		return;
	}
	item_number(decoder, "vendor", identity.vendor);
	item_number(decoder, "product_code", identity.product_code);
	item_text(decoder, "product_name", identity.name);
	item_say(decoder, ": \"%s\", vendor %u, type %u, product %u, revision %u.%u, serial 0x%08x",
		 identity.name, identity.vendor, identity.device_type, identity.product_code,
		 identity.major, identity.minor, identity.serial);
}

void decode_enip(struct decoder *decoder, struct cip_reader message)
{
	struct cip_reader data = message;
	struct enip_header header;
	const char *name;
	bool reply;

	if (!enip_header_take(&data, &header) || header.length != data.size) {
		item_malformed(decoder, "EtherNet/IP message", message);
		return;
	}
	item_number(decoder, "session", header.session);
	if (!header.status &&
	    (header.command == ENIP_SEND_RR_DATA || header.command == ENIP_SEND_UNIT_DATA)) {
		take_items(decoder, &header, data);
		return;
	}

	reply = decoder->from.port == ENIP_PORT && (decoder->to.port != ENIP_PORT || data.size);
	name = header.command < ARRAY_SIZE(commands) ? commands[header.command] : NULL;
	item_number(decoder, "encapsulation", header.command);
	item_say(decoder, "%s", reply ? "reply to " : "");
	if (name)
		item_say(decoder, "%s", name);
	else
		item_say(decoder, "command 0x%04x", header.command);
	if (header.status) {
		name = header.status < ARRAY_SIZE(statuses) ? statuses[header.status] : NULL;
		item_number(decoder, "status", header.status);
		item_say_problem(decoder, ": %s (status 0x%02x)", name ?: "refused", header.status);
	} else if (reply && header.command == ENIP_LIST_IDENTITY) {
		say_identity(decoder, data);
	} else if (header.session) {
		item_say(decoder, ": session 0x%08x", header.session);
	}
	decoder->item.routine = header.command == ENIP_NOP;
	item_end(decoder, reply ? "reply" : "request");
}

/* An ID means something only between two addresses; any multicast group counts as 0. */
struct decode_connection *decode_connection(struct decoder *decoder, uint32_t id, uint32_t from,
					    uint32_t to)
{
	struct table_key key = { (uint64_t)from << 32 | (to < FIRST_MULTICAST ? to : 0), id };

	return table_get(&decoder->tables[TABLE_CONNECTIONS], key,
			 sizeof(struct decode_connection));
}

/* Nothing on the wire says whether there is a run/idle header: outputs nearly always have one. */
static void take_run_idle(struct decoder *decoder, struct cip_reader *data)
{
	struct cip_reader rest = *data;
	uint32_t header = cip_take(&rest, ENIP_RUN_IDLE_SIZE);

	if (rest.overrun || header & ~RUN_IDLE_BITS)
		return;
	item_bool(decoder, "run", header & ENIP_RUN);
	item_say(decoder, header & ENIP_RUN ? "run, " : "idle, ");
	*data = rest;
}

void decode_enip_io(struct decoder *decoder, struct cip_reader bytes)
{
	struct decode_connection *connection;
	struct enip_packet packet;
	int32_t step;

	if (!enip_packet_take(bytes, &packet)) {
		item_malformed(decoder, "class 1 packet", bytes);
		return;
	}
	connection = decode_connection(decoder, packet.id, decoder->from.address,
				       decoder->to.address);
	item_number(decoder, "connection", packet.id);
	item_number(decoder, "sequence", packet.sequence);
	if (connection->kind && *connection->kind == 'o')
		take_run_idle(decoder, &packet.data);
	item_say(decoder, "%s", connection->kind ?: "I/O");
	if (connection->point) {
		item_number(decoder, "assembly", connection->point);
		item_say(decoder, " of assembly %u", connection->point);
	} else {
		item_say(decoder, " of connection 0x%08x", packet.id);
	}
	item_bytes(decoder, packet.data.data, packet.data.size);

	step = connection->heard ? (int32_t)(packet.sequence - connection->sequence) : 1;
	if (step > 1)
		item_say_problem(decoder, "; %d missing before it", step - 1);
	else if (step < 0)
		item_say_problem(decoder, "; out of order");
	connection->heard = true;
	connection->sequence = packet.sequence;
	item_end_routine(decoder, connection->kind ?: "io");
}
