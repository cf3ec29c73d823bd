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
};

#define ENIP_NODE_ORDER 1 /* of the nodes' services: after the links' */

/* Whether @section is a node on an EtherNet/IP link with this role. */
bool enip_link_has(const struct config_section *section, enum rio_role role);
/* For a node's create. */
int enip_link_check(const struct riod_task *node, struct error *err);
/* For a node's start. The link outlives the node's task. */
struct enip_link *enip_link_find(const struct riod_task *node, struct error *err);

#endif
