// SPDX-License-Identifier: GPL-2.0
/* The decoder's life, and the link layers that a capture file may have. */
#include <stdlib.h>
#include <string.h>

#include <linux/can.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "decode/private.h"
#include "util/memory.h"

#define COOKED_ADDRESS_SIZE 8
#define CAN_HEADER_SIZE 8

struct decoder *decoder_create(void (*take)(void *context, const struct decode_item *item),
			       void *context)
{
	struct decoder *decoder = xcalloc(1, sizeof(*decoder));

	decoder->take = take;
	decoder->context = context;
	return decoder;
}

uint64_t decoder_finish(struct decoder *decoder)
{
	uint64_t foreign = decoder->foreign;

	decode_tcp_finish(decoder);
	for (size_t i = 0; i < TABLES; i++)
		table_free(&decoder->tables[i]);
	free(decoder);
	return foreign;
}

static void take_can_frame(struct decoder *decoder, struct cip_reader bytes, bool big_endian)
{
	struct cip_reader rest = bytes;
	uint32_t id = enip_take_big(&rest, sizeof(id));
	size_t size = cip_take(&rest, 1);

	decoder->item.bus = RIO_BUS_DEVICENET;
	cip_take_bytes(&rest, CAN_HEADER_SIZE - sizeof(id) - 1);
	/* libpcap puts a cooked capture's identifiers in the order of the host that reads it. */
	if (!rest.overrun && !big_endian)
		memcpy(&id, bytes.data, sizeof(id));
	if (id & CAN_RTR_FLAG)
		size = 0;
	if (rest.overrun || size > rest.size)
		item_malformed(decoder, "CAN frame", bytes);
	else
		decode_can(decoder, id, rest.data, size);
}

static void take_can(struct decoder *decoder, struct cip_reader bytes)
{
	take_can_frame(decoder, bytes, true);
}

static void take_ethernet(struct decoder *decoder, struct cip_reader bytes)
{
	unsigned int type;

	cip_take_bytes(&bytes, 2 * ETH_ALEN);
	type = enip_take_big(&bytes, 2);
	decode_ethertype(decoder, type, bytes);
}

static void take_ip(struct decoder *decoder, struct cip_reader bytes)
{
	decode_ethertype(decoder, ETH_P_IP, bytes);
}

static void take_cooked_payload(struct decoder *decoder, unsigned int way, unsigned int type,
				struct cip_reader bytes)
{
	/* A CAN interface shows what it sends twice: as it leaves, and as its echo. */
	bool echo = type == ETH_P_CAN && way == PACKET_LOOPBACK;

	decoder->item.direction = way == PACKET_OUTGOING || echo ? "sent" : "received";
	if (type != ETH_P_CAN || bytes.overrun)
		decode_ethertype(decoder, type, bytes);
	else if (way != PACKET_OUTGOING)
		take_can_frame(decoder, bytes, false);
}

static void take_cooked(struct decoder *decoder, struct cip_reader bytes)
{
	unsigned int way = enip_take_big(&bytes, 2), type;

	cip_take_bytes(&bytes, 4 + COOKED_ADDRESS_SIZE);
	type = enip_take_big(&bytes, 2);
	take_cooked_payload(decoder, way, type, bytes);
}

static void take_cooked2(struct decoder *decoder, struct cip_reader bytes)
{
	unsigned int type = enip_take_big(&bytes, 2), way;

	cip_take(&bytes, 2);
	decoder->network = enip_take_big(&bytes, 4);
	cip_take(&bytes, 2);
	way = cip_take(&bytes, 1);
	cip_take_bytes(&bytes, 1 + COOKED_ADDRESS_SIZE);
	take_cooked_payload(decoder, way, type, bytes);
}

static void take_serial(struct decoder *decoder, struct cip_reader bytes)
{
	const struct serial_header *header = (const void *)bytes.data;

	if (bytes.size < sizeof(*header) ||
	    memcmp(header->magic, SERIAL_MAGIC, sizeof(header->magic)) ||
	    header->version != SERIAL_VERSION || header->size < sizeof(*header) ||
	    !cip_take_bytes(&bytes, header->size) ||
	    (header->bus != RIO_BUS_DF1 && header->bus != RIO_BUS_REMOTEIO)) {
		decoder->foreign++;
		return;
	}
	decoder->item.direction = header->flags & SERIAL_F_SENT ? "sent" : "received";
	decode_serial(decoder, header->bus, header->flags, bytes);
}

static const struct link {
	enum link_type type;
	void (*take)(struct decoder *decoder, struct cip_reader bytes);
} links[] = {
	{ LINK_ETHERNET, take_ethernet }, { LINK_RAW_IP, take_ip },
	{ LINK_IPV4, take_ip },		  { LINK_COOKED, take_cooked },
	{ LINK_COOKED2, take_cooked2 },	  { LINK_SERIAL, take_serial },
	{ LINK_CAN, take_can },
};

static const struct link *find_link(unsigned int type)
{
	for (size_t i = 0; i < ARRAY_SIZE(links); i++)
		if (links[i].type == type)
			return &links[i];
	return NULL;
}

bool decoder_knows(unsigned int link_type)
{
	return find_link(link_type);
}

void decoder_packet(struct decoder *decoder, unsigned int link_type, int64_t time_ns,
		    const uint8_t *data, size_t size)
{
	const struct link *link = find_link(link_type);

	item_next_frame(decoder, time_ns);
	if (link)
		link->take(decoder, enip_reader(data, size));
	else
		decoder->foreign++;
}
