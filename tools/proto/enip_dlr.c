// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "enip_dlr.h"
#include "util/number.h"

#define VLAN_TAG 0x8100e000 /* priority 7 */
#define SUBTYPE 2
#define VERSION 1
#define FRAME_MIN 60
#define ENTRY_SIZE (DLR_MAC_SIZE + 4)
#define NEIGHBOR_STATUS 0x80

/* The supervisor announces once a second, and one may be lost. */
#define ANNOUNCE_TIMEOUT_NS (2500 * NS_PER_MS)
#define CHECK_TIMEOUT_NS (100 * NS_PER_MS)
#define CHECK_TRIES 3

enum frame_type {
	NEIGHBOR_REQUEST = 2,
	NEIGHBOR_RESPONSE = 3,
	LINK_STATUS = 4,
	LOCATE_FAULT = 5,
	ANNOUNCE = 6,
	SIGN_ON = 7,
	FLUSH_TABLES = 9,
	LEARNING_UPDATE = 10,
};

struct frame {
	const uint8_t *destination, *source;
	uint8_t type, source_port;
	uint32_t address, sequence;
	struct cip_reader body;
};

static const uint8_t neighbor_group[] = { 0x01, 0x21, 0x6c, 0, 0, DLR_GROUP_NEIGHBOR };
static const uint8_t learning_group[] = { 0x01, 0x21, 0x6c, 0, 0, DLR_GROUP_LEARNING };

static void transmit(struct dlr *dlr, unsigned int port, const struct frame *frame)
{
	uint8_t bytes[DLR_FRAME_MAX] = {};
	struct enip_writer writer = ENIP_WRITER(bytes);

	enip_put_bytes(&writer, frame->destination, DLR_MAC_SIZE);
	enip_put_bytes(&writer, dlr->mac, DLR_MAC_SIZE);
	enip_put_big(&writer, VLAN_TAG | dlr->vlan, 4);
	enip_put_big(&writer, DLR_ETHERTYPE, 2);
	enip_put(&writer, SUBTYPE, 1);
	enip_put(&writer, VERSION, 1);
	enip_put(&writer, frame->type, 1);
	enip_put(&writer, frame->source_port, 1);
	enip_put_big(&writer, frame->address, 4);
	enip_put_big(&writer, frame->sequence, 4);
	enip_put_bytes(&writer, frame->body.data, frame->body.size);
	if (dlr->up[port] && !writer.overrun)
		dlr->ops->send(dlr, port, bytes, writer.size < FRAME_MIN ? FRAME_MIN : writer.size);
}

static void originate(struct dlr *dlr, unsigned int port, const uint8_t *destination,
		      enum frame_type type, uint32_t sequence, uint8_t body)
{
	struct frame frame = {
		.destination = destination,
		.type = type,
		.source_port = port + 1,
		.address = dlr->address,
		.sequence = sequence,
		.body = { .data = &body, .size = 1 },
	};

	transmit(dlr, port, &frame);
}

/* Tells the supervisor which ports are good, through those. */
static void report(struct dlr *dlr, uint8_t kind, bool first_good, bool second_good)
{
	uint8_t status = kind | first_good | second_good << 1;

	for (unsigned int port = 0; port < DLR_PORTS; port++)
		if (status & 1 << port)
			originate(dlr, port, dlr->supervisor_mac, LINK_STATUS, ++dlr->sequence,
				  status);
}

static void enter(struct dlr *dlr, enum dlr_state state)
{
	dlr->state = state;
	dlr->tries = 0;
	dlr->ops->flush(dlr);
}

static void announced(struct dlr *dlr, struct frame *frame, uint16_t vlan, uint64_t now_ns)
{
	unsigned int state = cip_take(&frame->body, 1);
	bool other = memcmp(dlr->supervisor_mac, frame->source, DLR_MAC_SIZE);

	if (state != DLR_NORMAL && state != DLR_FAULT)
		return;
	memcpy(dlr->supervisor_mac, frame->source, DLR_MAC_SIZE);
	dlr->supervisor_address = frame->address;
	dlr->vlan = vlan;
	dlr->announced_ns = now_ns;
	if (!dlr->up[0] || !dlr->up[1])
		state = DLR_FAULT;
	if (other || state != dlr->state)
		enter(dlr, state);
}

static void ask_neighbors(struct dlr *dlr, uint64_t now_ns)
{
	dlr->tries++;
	dlr->retry_ns = now_ns + CHECK_TIMEOUT_NS;
	for (unsigned int port = 0; port < DLR_PORTS; port++)
		if (dlr->unanswered[port])
			originate(dlr, port, neighbor_group, NEIGHBOR_REQUEST, ++dlr->sequence, 0);
}

static void locate_fault(struct dlr *dlr, uint64_t now_ns)
{
	if (!dlr->up[0] || !dlr->up[1]) {
		report(dlr, 0, dlr->up[0], dlr->up[1]);
	} else if (!dlr->tries) {
		dlr->unanswered[0] = true;
		dlr->unanswered[1] = true;
		ask_neighbors(dlr, now_ns);
	}
}

/* A list with no room for us goes back to the supervisor, which starts a new one here. */
static void sign_on(struct dlr *dlr, unsigned int port, struct frame *frame)
{
	uint8_t list[DLR_FRAME_MAX - 34];
	struct enip_writer writer = ENIP_WRITER(list);
	size_t count = enip_take_big(&frame->body, 2);
	const uint8_t *entries = cip_take_bytes(&frame->body, count * ENTRY_SIZE);
	bool full = 2 + (count + 1) * ENTRY_SIZE > sizeof(list);

	if (!entries)
		return;
	enip_put_big(&writer, count + !full, 2);
	enip_put_bytes(&writer, entries, count * ENTRY_SIZE);
	if (!full) {
		enip_put_bytes(&writer, dlr->mac, DLR_MAC_SIZE);
		enip_put_big(&writer, dlr->address, 4);
	}
	frame->destination = full ? dlr->supervisor_mac : neighbor_group;
	frame->body = enip_reader(list, writer.size);
	if (!writer.overrun)
		transmit(dlr, full ? port : !port, frame);
}

static bool parse(struct cip_reader bytes, struct frame *frame)
{
	frame->destination = cip_take_bytes(&bytes, DLR_MAC_SIZE);
	frame->source = cip_take_bytes(&bytes, DLR_MAC_SIZE);
	if (enip_take_big(&bytes, 2) != DLR_ETHERTYPE || cip_take(&bytes, 1) != SUBTYPE ||
	    cip_take(&bytes, 1) != VERSION)
		return false;
	frame->type = cip_take(&bytes, 1);
	frame->source_port = cip_take(&bytes, 1);
	frame->address = enip_take_big(&bytes, 4);
	frame->sequence = enip_take_big(&bytes, 4);
	frame->body = bytes;
	return !bytes.overrun;
}

static bool is_for_us(const struct dlr *dlr, const struct frame *frame)
{
	return !memcmp(frame->destination, neighbor_group, DLR_MAC_SIZE) ||
	       !memcmp(frame->destination, dlr->mac, DLR_MAC_SIZE);
}

void dlr_receive(struct dlr *dlr, unsigned int port, struct cip_reader bytes, uint16_t vlan,
		 uint64_t now_ns)
{
	struct frame frame;

	if (!parse(bytes, &frame) || !memcmp(frame.source, dlr->mac, DLR_MAC_SIZE))
		return;
	switch (frame.type) {
	case ANNOUNCE:
		announced(dlr, &frame, vlan, now_ns);
		break;
	case NEIGHBOR_REQUEST:
		originate(dlr, port, neighbor_group, NEIGHBOR_RESPONSE, frame.sequence,
			  frame.source_port);
		break;
	case NEIGHBOR_RESPONSE:
		dlr->unanswered[port] = false;
		break;
	case LOCATE_FAULT:
		if (dlr->state == DLR_FAULT)
			locate_fault(dlr, now_ns);
		break;
	case SIGN_ON:
		if (dlr->state == DLR_NORMAL && is_for_us(dlr, &frame))
			sign_on(dlr, port, &frame);
		break;
	case FLUSH_TABLES:
		dlr->ops->flush(dlr);
		if (cip_take(&frame.body, 1))
			for (port = 0; port < DLR_PORTS; port++)
				originate(dlr, port, learning_group, LEARNING_UPDATE,
					  ++dlr->sequence, 0);
		break;
	}
}

void dlr_link(struct dlr *dlr, unsigned int port, bool up)
{
	bool lost = dlr->up[port] && !up;

	dlr->up[port] = up;
	if (!lost || dlr->state == DLR_IDLE)
		return;
	report(dlr, 0, dlr->up[0], dlr->up[1]);
	enter(dlr, DLR_FAULT);
}

uint64_t dlr_advance(struct dlr *dlr, uint64_t now_ns)
{
	uint64_t expiry = dlr->announced_ns + ANNOUNCE_TIMEOUT_NS;

	if (dlr->state != DLR_IDLE && now_ns >= expiry) {
		memset(dlr->supervisor_mac, 0, DLR_MAC_SIZE);
		dlr->supervisor_address = 0;
		enter(dlr, DLR_IDLE);
	}
	if (!dlr->unanswered[0] && !dlr->unanswered[1])
		dlr->tries = 0;
	if (dlr->tries == CHECK_TRIES && now_ns >= dlr->retry_ns) {
		report(dlr, NEIGHBOR_STATUS, !dlr->unanswered[0], !dlr->unanswered[1]);
		dlr->tries = 0;
	} else if (dlr->tries && now_ns >= dlr->retry_ns) {
		ask_neighbors(dlr, now_ns);
	}
	if (dlr->state == DLR_IDLE)
		return UINT64_MAX;
	return dlr->tries && dlr->retry_ns < expiry ? dlr->retry_ns : expiry;
}
