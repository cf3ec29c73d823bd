// SPDX-License-Identifier: GPL-2.0
/*
 * Buses whose work a userspace server does. The core keeps their images, claims
 * and safe states as on any bus, and hands the rest to the server's descriptor.
 */
#include <rio/served.h>

#include "served/served.h"

static const struct nla_policy rio_served_policy[RIO_SERVED_NODE_A_MAX + 1] = {
	[RIO_SERVED_NODE_A_ADDRESS] = { .type = NLA_U32 },
	[RIO_SERVED_NODE_A_INPUTS] = NLA_POLICY_MAX(NLA_U32, RIO_IMAGE_MAX - 1),
	[RIO_SERVED_NODE_A_OUTPUTS] = NLA_POLICY_MAX(NLA_U32, RIO_IMAGE_MAX - 1),
};

static int rio_served_link_start(struct rio_link *link, const struct rio_setup *setup)
{
	spin_lock_bh(&link->lock);
	rio_set_state(&link->obj, RIO_STATE_OFFLINE, RIO_REASON_LINK_DOWN, 0,
		      "it has no server: riod is not running it");
	spin_unlock_bh(&link->lock);
	return 0;
}

static int rio_served_node_init(struct rio_node *node, const struct rio_setup *setup)
{
	u32 inputs = rio_setup_u32(setup, RIO_SERVED_NODE_A_INPUTS, 0);
	u32 outputs = rio_setup_u32(setup, RIO_SERVED_NODE_A_OUTPUTS, 0);

	if (node->obj.link->ops->keeps_outputs && inputs != outputs) {
		NL_SET_ERR_MSG(setup->extack, "a database's inputs and outputs have one size");
		return -EINVAL;
	}
	node->address = rio_setup_u32(setup, RIO_SERVED_NODE_A_ADDRESS, 0);
	rio_image_declare(&node->obj, RIO_IMAGE_INPUTS, inputs, inputs);
	rio_image_declare(&node->obj, RIO_IMAGE_OUTPUTS, outputs, outputs);
	return 0;
}

#define RIO_SERVED_OPS                                                                           \
	.served = true, .node_policy = rio_served_policy, .node_maxattr = RIO_SERVED_NODE_A_MAX, \
	.link_start = rio_served_link_start, .node_init = rio_served_node_init,                  \
	.submit = rio_request_offer_server

const struct rio_bus_ops rio_enip_ops = {
	.bus = RIO_BUS_ENIP,
	.roles = BIT(RIO_ROLE_SCANNER) | BIT(RIO_ROLE_ADAPTER),
	.word_size = 1,
	RIO_SERVED_OPS,
};

const struct rio_bus_ops rio_database_ops = {
	.bus = RIO_BUS_DATABASE,
	.roles = BIT(RIO_ROLE_SCANNER),
	.word_size = 2,
	.keeps_outputs = true,
	RIO_SERVED_OPS,
};
