// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "enip.h"

enum item_type {
	ITEM_NULL = 0x0000,
	ITEM_IDENTITY = 0x000c,
	ITEM_CONNECTION = 0x00a1,
	ITEM_CONNECTED = 0x00b1,
	ITEM_UNCONNECTED = 0x00b2,
	ITEM_SERVICE = 0x0100,
	ITEM_TO_TARGET = 0x8000,
	ITEM_TO_ORIGIN = 0x8001,
	ITEM_SEQUENCED = 0x8002,
};

#define FAMILY_IPV4 2
#define ENDPOINT_SIZE 16
#define SERVICE_TCP 0x0020
#define SERVICE_UDP 0x0100

void enip_put_bytes(struct enip_writer *writer, const void *data, size_t size)
{
	if (writer->overrun || size > writer->room - writer->size) {
		writer->overrun = true;
	} else if (size) {
		memcpy(writer->data + writer->size, data, size);
		writer->size += size;
	}
}

void enip_put(struct enip_writer *writer, uint64_t value, size_t size)
{
	uint8_t bytes[sizeof(value)];

	cip_store(bytes, size, value);
	enip_put_bytes(writer, bytes, size);
}

void enip_patch(struct enip_writer *writer, size_t offset, uint64_t value, size_t size)
{
	if (offset + size <= writer->size)
		cip_store(writer->data + offset, size, value);
}

void enip_put_big(struct enip_writer *writer, uint32_t value, size_t size)
{
	while (size--)
		enip_put(writer, value >> 8 * size, 1);
}

uint32_t enip_take_big(struct cip_reader *reader, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | cip_take(reader, 1);
	return value;
}

bool enip_header_take(struct cip_reader *reader, struct enip_header *header)
{
	header->command = cip_take(reader, 2);
	header->length = cip_take(reader, 2);
	header->session = cip_take(reader, 4);
	header->status = cip_take(reader, 4);
	header->context = cip_take(reader, 8);
	header->options = cip_take(reader, 4);
	return !reader->overrun;
}

void enip_header_put(struct enip_writer *writer, const struct enip_header *header)
{
	enip_put(writer, header->command, 2);
	enip_put(writer, 0, 2);
	enip_put(writer, header->session, 4);
	enip_put(writer, header->status, 4);
	enip_put(writer, header->context, 8);
	enip_put(writer, 0, 4);
}

void enip_frame_end(struct enip_writer *writer)
{
	enip_patch(writer, 2, writer->size - ENIP_HEADER_SIZE, 2);
}

/* Returns the type, or -1 if the item is cut short. */
static int item_take(struct cip_reader *reader, struct cip_reader *item)
{
	int type = cip_take(reader, 2);

	*item = (struct cip_reader){ .size = cip_take(reader, 2) };
	item->data = cip_take_bytes(reader, item->size);
	return reader->overrun ? -1 : type;
}

static void item_begin(struct enip_writer *writer, enum item_type type, size_t size)
{
	enip_put(writer, type, 2);
	enip_put(writer, size, 2);
}

static bool endpoint_take(struct cip_reader *item, struct enip_endpoint *endpoint)
{
	if (item->size != ENDPOINT_SIZE || enip_take_big(item, 2) != FAMILY_IPV4)
		return false;
	endpoint->port = enip_take_big(item, 2);
	endpoint->address = enip_take_big(item, 4);
	return true;
}

static void endpoint_put(struct enip_writer *writer, const struct enip_endpoint *endpoint)
{
	enip_put_big(writer, FAMILY_IPV4, 2);
	enip_put_big(writer, endpoint->port, 2);
	enip_put_big(writer, endpoint->address, 4);
	enip_put(writer, 0, 8);
}

bool enip_items_take(struct cip_reader *reader, struct enip_items *items)
{
	struct cip_reader item;
	unsigned int count;
	int type;

	*items = (struct enip_items){};
	/* The interface handle and the timeout mean nothing to CIP. */
	cip_take(reader, 6);
	count = cip_take(reader, 2);
	type = item_take(reader, &item);
	if (count < 2 || (type != ITEM_NULL && type != ITEM_CONNECTION))
		return false;
	items->connected = type == ITEM_CONNECTION;
	if (items->connected)
		items->id = cip_take(&item, 4);
	if (cip_take_end(&item) || item_take(reader, &items->data) !=
					   (items->connected ? ITEM_CONNECTED : ITEM_UNCONNECTED))
		return false;
	if (items->connected)
		items->count = cip_take(&items->data, ENIP_COUNT_SIZE);

	for (count -= 2; count; count--) {
		type = item_take(reader, &item);
		if (type < 0 ||
		    (type == ITEM_TO_TARGET && !endpoint_take(&item, &items->to_target)) ||
		    (type == ITEM_TO_ORIGIN && !endpoint_take(&item, &items->to_origin)))
			return false;
	}
	return !items->data.overrun;
}

void enip_items_put(struct enip_writer *writer, const struct enip_items *items)
{
	enip_put(writer, 0, 6);
	enip_put(writer, 2 + !!items->to_target.port + !!items->to_origin.port, 2);
	if (items->connected) {
		item_begin(writer, ITEM_CONNECTION, 4);
		enip_put(writer, items->id, 4);
		item_begin(writer, ITEM_CONNECTED, ENIP_COUNT_SIZE + items->data.size);
		enip_put(writer, items->count, ENIP_COUNT_SIZE);
	} else {
		item_begin(writer, ITEM_NULL, 0);
		item_begin(writer, ITEM_UNCONNECTED, items->data.size);
	}
	enip_put_bytes(writer, items->data.data, items->data.size);
	if (items->to_target.port) {
		item_begin(writer, ITEM_TO_TARGET, ENDPOINT_SIZE);
		endpoint_put(writer, &items->to_target);
	}
	if (items->to_origin.port) {
		item_begin(writer, ITEM_TO_ORIGIN, ENDPOINT_SIZE);
		endpoint_put(writer, &items->to_origin);
	}
}

bool enip_packet_take(struct cip_reader bytes, struct enip_packet *packet)
{
	struct cip_reader item, *reader = &bytes;

	if (cip_take(reader, 2) != 2 || item_take(reader, &item) != ITEM_SEQUENCED)
		return false;
	packet->id = cip_take(&item, 4);
	packet->sequence = cip_take(&item, 4);
	if (cip_take_end(&item) || item_take(reader, &packet->data) != ITEM_CONNECTED)
		return false;
	packet->count = cip_take(&packet->data, ENIP_COUNT_SIZE);
	return !packet->data.overrun;
}

void enip_packet_put(struct enip_writer *writer, const struct enip_packet *packet)
{
	enip_put(writer, 2, 2);
	item_begin(writer, ITEM_SEQUENCED, 8);
	enip_put(writer, packet->id, 4);
	enip_put(writer, packet->sequence, 4);
	item_begin(writer, ITEM_CONNECTED, ENIP_COUNT_SIZE + packet->data.size);
	enip_put(writer, packet->count, ENIP_COUNT_SIZE);
	enip_put_bytes(writer, packet->data.data, packet->data.size);
}

void enip_identity_put(struct enip_writer *writer, const struct enip_identity *identity,
		       uint32_t address)
{
	size_t length = strlen(identity->name);

	enip_put(writer, 1, 2);
	item_begin(writer, ITEM_IDENTITY, 34 + length);
	enip_put(writer, ENIP_VERSION, 2);
	endpoint_put(writer, &(struct enip_endpoint){ address, ENIP_PORT });
	enip_put(writer, identity->vendor, 2);
	enip_put(writer, identity->device_type, 2);
	enip_put(writer, identity->product_code, 2);
	enip_put(writer, identity->major, 1);
	enip_put(writer, identity->minor, 1);
	enip_put(writer, identity->status, 2);
	enip_put(writer, identity->serial, 4);
	enip_put(writer, length, 1);
	enip_put_bytes(writer, identity->name, length);
	enip_put(writer, identity->state, 1);
}

bool enip_identity_take(struct cip_reader *reader, struct enip_identity *identity)
{
	struct cip_reader item;
	const uint8_t *name;
	size_t length;

	*identity = (struct enip_identity){};
	if (!cip_take(reader, 2) || item_take(reader, &item) != ITEM_IDENTITY)
		return false;
	cip_take_bytes(&item, 2 + ENDPOINT_SIZE);
	identity->vendor = cip_take(&item, 2);
	identity->device_type = cip_take(&item, 2);
	identity->product_code = cip_take(&item, 2);
	identity->major = cip_take(&item, 1);
	identity->minor = cip_take(&item, 1);
	identity->status = cip_take(&item, 2);
	identity->serial = cip_take(&item, 4);
	length = cip_take(&item, 1);
	name = cip_take_bytes(&item, length);
	if (!name)
		return false;
	memcpy(identity->name, name, length);
	identity->state = cip_take(&item, 1);
	return true;
}

void enip_services_put(struct enip_writer *writer)
{
	static const char name[16] = "Communications";

	enip_put(writer, 1, 2);
	item_begin(writer, ITEM_SERVICE, 4 + sizeof(name));
	enip_put(writer, ENIP_VERSION, 2);
	enip_put(writer, SERVICE_TCP | SERVICE_UDP, 2);
	enip_put_bytes(writer, name, sizeof(name));
}

uint32_t enip_first_group(uint32_t address, uint32_t mask)
{
	return 0xefc00100 + ENIP_GROUPS * (((address & ~mask) - 1) & 0x3ff);
}

uint32_t enip_mask(unsigned int prefix)
{
	return prefix ? UINT32_MAX << (32 - prefix) : 0;
}

bool enip_is_host(uint32_t address, unsigned int prefix)
{
	uint32_t hosts = ~enip_mask(prefix);

	if (!prefix || !(address >> 24) || address >> 24 >= 224)
		return false;
	return hosts <= 1 || (address & hosts && ~address & hosts);
}

struct enip_text enip_dotted(uint32_t address)
{
	struct enip_text dotted;

	snprintf(dotted.text, sizeof(dotted.text), "%u.%u.%u.%u", address >> 24,
		 address >> 16 & 0xff, address >> 8 & 0xff, address & 0xff);
	return dotted;
}
