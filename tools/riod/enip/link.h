/* SPDX-License-Identifier: GPL-2.0 */
/* An EtherNet/IP link: what its nodes share. */
#ifndef RIOD_ENIP_LINK_H
#define RIOD_ENIP_LINK_H

#include "riod/enip/ring.h"
#include "riod/enip/served.h"
#include "riod/enip/target.h"

struct enip_link {
	struct riod_task task;
	struct served served;
	struct enip_budget budget;
	struct ring ring; /* closed unless the link has one */
	struct rio_cycle_meter cycle;
	struct rio_load_meter sent, received;
};

#define ENIP_NODE_ORDER 1 /* of the nodes' services: after the links' */

/* Whether @section is a node on an EtherNet/IP link with this role. */
bool enip_link_has(const struct config_section *section, enum rio_role role);
/* For a node's create. */
int enip_link_check(const struct riod_task *node, struct error *err);
/* For a node's start. The link outlives the node's task. */
struct enip_link *enip_link_find(const struct riod_task *node, struct error *err);

/* An I/O packet of @size bytes has left, or @packet has come. */
void enip_link_sent(struct enip_link *link, size_t size);
void enip_link_received(struct enip_link *link, const struct enip_packet *packet, uint64_t now_ns);
/* A connection's next regular packet has come. *@last_ns is 0 before its first. */
void enip_link_cycle(struct enip_link *link, uint64_t *last_ns, uint64_t now_ns);

#endif
