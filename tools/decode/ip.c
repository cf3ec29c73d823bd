// SPDX-License-Identifier: GPL-2.0
/* From an Ethernet type to the ports of EtherNet/IP; and the frames of a Device Level Ring. */
#include <netinet/in.h>

#include <linux/if_ether.h>

#include "decode/private.h"
#include "proto/enip_dlr.h"

#define IP_VERSION 4
#define IP_HEADER_SIZE 20
#define IP_FRAGMENT_BITS 0x3fff
#define UDP_HEADER_SIZE 8
#define ICMP_HEADER_SIZE 8
#define ICMP_UNREACHABLE 3
#define ICMP_NO_PORT 3

#define RING_BEACON 1
#define RING_ANNOUNCE 6

struct datagram {
	unsigned int protocol;
	struct enip_endpoint from, to;
	bool cut; /* the capture kept only its start */
	struct cip_reader payload;
};

void decode_set_endpoints(struct decoder *decoder, struct enip_endpoint from,
			  struct enip_endpoint to)
{
	decoder->item.bus = RIO_BUS_ENIP;
	decoder->from = from;
	decoder->to = to;
	item_source(decoder, "%s", enip_dotted(from.address).text);
	item_destination(decoder, "%s", enip_dotted(to.address).text);
}

/* Takes the ports too, where there are any. */
static bool take_datagram(struct cip_reader bytes, struct datagram *datagram)
{
	size_t captured = bytes.size, header_size, size;
	unsigned int first = cip_take(&bytes, 2) & UINT8_MAX, fragment;

	*datagram = (struct datagram){};
	header_size = 4 * (first & 0xf);
	/* A sender that leaves segmenting to its card may show a length of 0. */
	size = enip_take_big(&bytes, 2) ?: captured;
	fragment = enip_take_big(&bytes, 4) & IP_FRAGMENT_BITS;
	datagram->protocol = enip_take_big(&bytes, 4) >> 16 & UINT8_MAX;
	datagram->from.address = enip_take_big(&bytes, 4);
	datagram->to.address = enip_take_big(&bytes, 4);
	if (first >> 4 != IP_VERSION || fragment || header_size < IP_HEADER_SIZE ||
	    size < header_size || !cip_take_bytes(&bytes, header_size - IP_HEADER_SIZE))
		return false;

	datagram->cut = size > captured;
	if (!datagram->cut)
		bytes.size = size - header_size;
	if (datagram->protocol == IPPROTO_TCP || datagram->protocol == IPPROTO_UDP) {
		datagram->from.port = enip_take_big(&bytes, 2);
		datagram->to.port = enip_take_big(&bytes, 2);
	}
	datagram->payload = bytes;
	return !bytes.overrun;
}

static bool uses(const struct datagram *datagram, unsigned int port)
{
	return datagram->from.port == port || datagram->to.port == port;
}

static bool is_enip(const struct datagram *datagram)
{
	return uses(datagram, ENIP_PORT) ||
	       (datagram->protocol == IPPROTO_UDP && uses(datagram, ENIP_IO_PORT));
}

static bool take_icmp(struct decoder *decoder, const struct datagram *datagram)
{
	struct cip_reader bytes = datagram->payload;
	const uint8_t *header = cip_take_bytes(&bytes, ICMP_HEADER_SIZE);
	struct datagram quoted;

	if (!header || header[0] != ICMP_UNREACHABLE || !take_datagram(bytes, &quoted) ||
	    !is_enip(&quoted))
		return false;
	decode_set_endpoints(decoder, datagram->from, datagram->to);
	if (header[1] == ICMP_NO_PORT)
		item_say_problem(decoder, "nothing listens on port %u", quoted.to.port);
	else
		item_say_problem(decoder, "%s cannot be reached",
				 enip_dotted(quoted.to.address).text);
	item_end(decoder, "unreachable");
	return true;
}

static bool take_ip(struct decoder *decoder, struct cip_reader bytes)
{
	struct datagram datagram;

	if (!take_datagram(bytes, &datagram))
		return false;
	if (datagram.protocol == IPPROTO_ICMP)
		return take_icmp(decoder, &datagram);
	if (!is_enip(&datagram))
		return false;

	decode_set_endpoints(decoder, datagram.from, datagram.to);
	if (datagram.cut) {
		item_say_problem(decoder, "the capture kept only the start of this packet");
		item_end(decoder, "loss");
	} else if (datagram.protocol == IPPROTO_TCP) {
		decode_tcp(decoder, datagram.payload);
	} else if (!cip_take_bytes(&datagram.payload, UDP_HEADER_SIZE / 2)) {
		item_malformed(decoder, "UDP header", datagram.payload);
	} else if (uses(&datagram, ENIP_PORT)) {
		decode_enip(decoder, datagram.payload);
	} else {
		decode_enip_io(decoder, datagram.payload);
	}
	return true;
}

static bool take_ring(struct decoder *decoder, struct cip_reader bytes)
{
	static const char *const names[] = {
		NULL,
		"Beacon",
		"Neighbor_Check_Request",
		"Neighbor_Check_Response",
		"Link_Status",
		"Locate_Fault",
		"Announce",
		"Sign_On",
		"Advertise",
		"Flush_Tables",
		"Learning_Update",
	};
	unsigned int type = enip_take_big(&bytes, 3) & UINT8_MAX, state;
	uint32_t source;

	cip_take(&bytes, 1);
	source = enip_take_big(&bytes, 4);
	cip_take(&bytes, 4);
	state = cip_take(&bytes, 1);
	if (bytes.overrun || !type || type >= ARRAY_SIZE(names))
		return false;

	decoder->item.bus = RIO_BUS_ENIP;
	item_source(decoder, "%s", enip_dotted(source).text);
	item_say(decoder, "ring: %s", names[type]);
	decoder->item.routine = type == RING_BEACON || type == RING_ANNOUNCE;
	if (decoder->item.routine && state == DLR_FAULT)
		item_say_problem(decoder, ", the ring is broken");
	item_end(decoder, "ring");
	return true;
}

void decode_ethertype(struct decoder *decoder, unsigned int type, struct cip_reader bytes)
{
	while (type == ETH_P_8021Q || type == ETH_P_8021AD)
		type = enip_take_big(&bytes, 4) & UINT16_MAX;
	if (!(type == ETH_P_IP && take_ip(decoder, bytes)) &&
	    !(type == DLR_ETHERTYPE && take_ring(decoder, bytes)))
		decoder->foreign++;
}
