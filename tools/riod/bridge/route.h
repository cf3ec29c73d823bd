/* SPDX-License-Identifier: GPL-2.0 */
/* Carries an EtherNet/IP client's requests to the other networks, and their replies back. */
#ifndef RIOD_BRIDGE_ROUTE_H
#define RIOD_BRIDGE_ROUTE_H

#include <sys/queue.h>

#include "riod/riod.h"

/* Begins zeroed, but for the first two. */
struct router {
	const struct riod_task *task; /* of the adapter's node */
	void (*reply)(struct router *router, const struct rio_message *reply);

	LIST_HEAD(, route_call) calls;
	size_t call_count;
};

/* A bit for each port of the node's link. */
uint16_t router_ports(const struct router *router);
/* Whether the node itself takes PCCC commands. */
bool router_has_pccc(const struct router *router);
/*
 * Sends a CIP request to @address on @port or, with a port of 0, a PCCC command to the node's own
 * station. Only a @trusted one may change anything. True if @message is now the reply; otherwise
 * that comes later, with the same tag.
 */
bool router_send(struct router *router, unsigned int port, unsigned int address, bool trusted,
		 struct rio_message *message);
/* Withdraws whatever is under way. */
void router_stop(struct router *router);

#endif
