/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An announce-based node of a Device Level Ring. Something else, such as a bridge, passes frames
 * between its two ports, which are numbered 0 and 1 here and 1 and 2 on the wire.
 */
#ifndef PROTO_ENIP_DLR_H
#define PROTO_ENIP_DLR_H

#include "enip.h"

#define DLR_ETHERTYPE 0x80e1
#define DLR_MAC_SIZE 6
#define DLR_PORTS 2
#define DLR_FRAME_MAX 1518

/* The last byte of the group addresses 01:21:6c:00:00:xx. */
enum dlr_group {
	DLR_GROUP_BEACON = 1,
	DLR_GROUP_NEIGHBOR = 2, /* never to be passed on as it is */
	DLR_GROUP_LEARNING = 5,
};

enum dlr_state {
	DLR_IDLE, /* no supervisor: a line */
	DLR_NORMAL,
	DLR_FAULT,
};

struct dlr;

struct dlr_ops {
	void (*send)(struct dlr *dlr, unsigned int port, const uint8_t *frame, size_t size);
	/* Forget which port each MAC address is on. Follows every change of state. */
	void (*flush)(struct dlr *dlr);
};

/* The owner fills in the first three fields of a zeroed one. */
struct dlr {
	const struct dlr_ops *ops;
	uint8_t mac[DLR_MAC_SIZE];
	uint32_t address;

	enum dlr_state state;
	uint8_t supervisor_mac[DLR_MAC_SIZE];
	uint32_t supervisor_address;
	uint16_t vlan;
	uint32_t sequence;
	uint64_t announced_ns;
	bool up[DLR_PORTS];
	bool unanswered[DLR_PORTS]; /* in a check of the neighbours */
	unsigned int tries;
	uint64_t retry_ns;
};

/* @frame begins with the destination and has no VLAN tag; @vlan is the tag's ID. */
void dlr_receive(struct dlr *dlr, unsigned int port, struct cip_reader frame, uint16_t vlan,
		 uint64_t now_ns);
void dlr_link(struct dlr *dlr, unsigned int port, bool up);
/* Returns when to call it again, or UINT64_MAX. */
uint64_t dlr_advance(struct dlr *dlr, uint64_t now_ns);

#endif
