// SPDX-License-Identifier: GPL-2.0
/* RIO_A_CONFIG of links and nodes: checking it, and keeping what it says. */

#include "private.h"

/* These two outlast the stalls of a busy or emulated machine; a real cable can do with less. */
#define RIO_DEFAULT_TIMEOUT_US 100000
#define RIO_DEFAULT_SILENCE_US 500000
#define RIO_DEFAULT_INTERSCAN_US 10000
#define RIO_SHORTEST_LIMIT_US 1000
#define RIO_LEARNED_MAX 64

const struct nla_policy rio_cable_policy[RIO_REMOTEIO_LINK_A_MAX + 1] = {
	[RIO_REMOTEIO_LINK_A_BAUD] = { .type = NLA_U32 },
	[RIO_REMOTEIO_LINK_A_INTERSCAN_US] = { .type = NLA_U32 },
	[RIO_REMOTEIO_LINK_A_TIMEOUT_US] = { .type = NLA_U32 },
	[RIO_REMOTEIO_LINK_A_COMPLEMENTARY] = { .type = NLA_FLAG },
	[RIO_REMOTEIO_LINK_A_SILENCE_US] = { .type = NLA_U32 },
	[RIO_REMOTEIO_LINK_A_REPLY_DELAY_US] = { .type = NLA_U32 },
	[RIO_REMOTEIO_LINK_A_MONITOR] = { .type = NLA_FLAG },
};

const struct nla_policy rio_rack_policy[RIO_REMOTEIO_NODE_A_MAX + 1] = {
	[RIO_REMOTEIO_NODE_A_ADDRESS] = NLA_POLICY_MAX(NLA_U32, RIO_REMOTEIO_ADDRESSES - 1),
	[RIO_REMOTEIO_NODE_A_QUARTERS] = NLA_POLICY_RANGE(NLA_U32, 1, RIO_REMOTEIO_QUARTERS_MAX),
	[RIO_REMOTEIO_NODE_A_BLOCKS] = { .type = NLA_BINARY, .len = RIO_PLACE_BYTES },
	[RIO_REMOTEIO_NODE_A_ADDRESSING] = NLA_POLICY_MAX(NLA_U32, RIO_REMOTEIO_HALF_SLOT),
	[RIO_REMOTEIO_NODE_A_COMPLEMENTARY] = { .type = NLA_FLAG },
	[RIO_REMOTEIO_NODE_A_DECIDE] = { .type = NLA_FLAG },
	[RIO_REMOTEIO_NODE_A_CYCLIC] = NLA_POLICY_NESTED_ARRAY(rio_cyclic_policy),
	[RIO_REMOTEIO_NODE_A_LAST] = { .type = NLA_FLAG },
	[RIO_REMOTEIO_NODE_A_PRIMARY] = { .type = NLA_FLAG },
	[RIO_REMOTEIO_NODE_A_LOCKOUT] = { .type = NLA_FLAG },
};

#define SCANNER BIT(RIO_ROLE_SCANNER)
#define ADAPTER BIT(RIO_ROLE_ADAPTER)
#define MONITOR BIT(RIO_ROLE_MONITOR)

/* The roles that an attribute is for; 0 for all. */
static const u8 rio_cable_roles[RIO_REMOTEIO_LINK_A_MAX + 1] = {
	[RIO_REMOTEIO_LINK_A_INTERSCAN_US] = SCANNER,
	[RIO_REMOTEIO_LINK_A_TIMEOUT_US] = SCANNER,
	[RIO_REMOTEIO_LINK_A_SILENCE_US] = ADAPTER | MONITOR,
	[RIO_REMOTEIO_LINK_A_REPLY_DELAY_US] = ADAPTER,
	[RIO_REMOTEIO_LINK_A_MONITOR] = ADAPTER,
};

static const u8 rio_rack_roles[RIO_REMOTEIO_NODE_A_MAX + 1] = {
	[RIO_REMOTEIO_NODE_A_DECIDE] = SCANNER,	 [RIO_REMOTEIO_NODE_A_CYCLIC] = SCANNER,
	[RIO_REMOTEIO_NODE_A_LAST] = ADAPTER,	 [RIO_REMOTEIO_NODE_A_PRIMARY] = ADAPTER,
	[RIO_REMOTEIO_NODE_A_LOCKOUT] = ADAPTER,
};

static int rio_check_roles(const struct rio_link *link, const struct rio_setup *setup,
			   const u8 *roles, unsigned int count)
{
	while (count--) {
		if (setup->attrs[count] && roles[count] && !(roles[count] & BIT(link->role))) {
			NL_SET_ERR_MSG_ATTR(setup->extack, setup->attrs[count],
					    "a setting is not for a link of this role");
			return -EINVAL;
		}
	}
	return 0;
}

static int rio_get_time(const struct rio_setup *setup, unsigned int attr, u32 least, u32 usual,
			s64 *ns)
{
	u32 us = rio_setup_u32(setup, attr, usual);

	*ns = (s64)us * NSEC_PER_USEC;
	if (us >= least && us <= RIO_REMOTEIO_TIME_MAX_US)
		return 0;
	NL_SET_ERR_MSG_ATTR(setup->extack, setup->attrs[attr],
			    "no time may be over 10 s, nor a timeout under 1 ms");
	return -ERANGE;
}

static void rio_declare_words(struct rio_object *obj, u32 id, u32 words)
{
	rio_image_declare(obj, id, words * 2, words * 2);
}

int rio_cable_init(struct rio_link *link, const struct rio_setup *setup)
{
	struct rio_cable *cable = rio_cable(link);

	cable->baud = rio_setup_u32(setup, RIO_REMOTEIO_LINK_A_BAUD, 0);
	if (!rio_baud_is_valid(cable->baud)) {
		NL_SET_ERR_MSG(setup->extack, "Remote I/O runs at 57600, 115200 or 230400 baud");
		return -EINVAL;
	}
	cable->complementary = setup->attrs[RIO_REMOTEIO_LINK_A_COMPLEMENTARY];
	cable->scan.complementary = cable->complementary;
	cable->monitors = link->role == RIO_ROLE_MONITOR ||
			  setup->attrs[RIO_REMOTEIO_LINK_A_MONITOR];

	if (link->role == RIO_ROLE_SCANNER) {
		rio_declare_words(&link->obj, RIO_IMAGE_INPUTS, RIO_REMOTEIO_IMAGE_WORDS);
		rio_declare_words(&link->obj, RIO_IMAGE_OUTPUTS, RIO_REMOTEIO_IMAGE_WORDS);
		rio_declare_words(&link->obj, RIO_IMAGE_CONTROL, RIO_M_WORDS);
		rio_declare_words(&link->obj, RIO_IMAGE_STATUS, RIO_M_WORDS);
		rio_declare_words(&link->obj, RIO_IMAGE_CONFIG, RIO_G_WORDS);
	}
	return rio_check_roles(link, setup, rio_cable_roles, ARRAY_SIZE(rio_cable_roles)) ?:
	       rio_get_time(setup, RIO_REMOTEIO_LINK_A_INTERSCAN_US, 0, RIO_DEFAULT_INTERSCAN_US,
			    &cable->scan.interscan_ns) ?:
	       rio_get_time(setup, RIO_REMOTEIO_LINK_A_TIMEOUT_US, RIO_SHORTEST_LIMIT_US,
			    RIO_DEFAULT_TIMEOUT_US, &cable->scan.timeout_ns) ?:
	       rio_get_time(setup, RIO_REMOTEIO_LINK_A_SILENCE_US, RIO_SHORTEST_LIMIT_US,
			    RIO_DEFAULT_SILENCE_US, &cable->silence_ns) ?:
	       rio_get_time(setup, RIO_REMOTEIO_LINK_A_REPLY_DELAY_US, 0, 0,
			    &cable->reply_delay_ns);
}

enum rio_rule rio_rack_check_place(const struct rio_node *node, const struct rio_place *place)
{
	enum rio_rule rule = rio_place_check(place);
	const struct rio_node *other;

	if (!rule && node->obj.kind == RIO_KIND_DRIVE)
		rule = rio_place_check_drive(place);
	rio_for_each_node(other, node->obj.link) {
		/* What has only been learned gives way to what is configured. */
		if (!rule && other != node && !(other->flags & ~node->flags & RIO_NODE_F_LEARNED))
			rule = rio_place_check_pair(place, &rio_rack(other)->place);
	}
	return rule;
}

static bool rio_rack_has_room(const struct rio_node *node)
{
	unsigned int room = node->flags & RIO_NODE_F_LEARNED ? RIO_LEARNED_MAX :
							       RIO_REMOTEIO_NODES_MAX;
	const struct rio_node *other;

	rio_for_each_node(other, node->obj.link)
		room -= !((other->flags ^ node->flags) & RIO_NODE_F_LEARNED);
	return room;
}

static int rio_rack_get_place(struct rio_node *node, const struct rio_setup *setup)
{
	struct rio_place *place = &rio_rack(node)->place;
	struct rio_link *link = node->obj.link;
	struct nlattr **attrs = setup->attrs;
	enum rio_rule rule;

	if (!attrs[RIO_REMOTEIO_NODE_A_ADDRESS] || !attrs[RIO_REMOTEIO_NODE_A_QUARTERS]) {
		NL_SET_ERR_MSG(setup->extack, "a node needs an address and a size");
		return -EINVAL;
	}
	if (!rio_rack_has_room(node)) {
		NL_SET_ERR_MSG(setup->extack, "a link has at most 32 devices");
		return -ENOSPC;
	}
	node->address = nla_get_u32(attrs[RIO_REMOTEIO_NODE_A_ADDRESS]);
	place->address = node->address;
	place->quarters = nla_get_u32(attrs[RIO_REMOTEIO_NODE_A_QUARTERS]);
	place->complementary =
		link->role == RIO_ROLE_SCANNER &&
		(attrs[RIO_REMOTEIO_NODE_A_COMPLEMENTARY] ||
		 (rio_cable(link)->complementary && rio_address_is_complementary(node->address)));

	/* A backend may be moving its node meanwhile. */
	spin_lock_bh(&link->lock);
	rule = rio_rack_check_place(node, place);
	spin_unlock_bh(&link->lock);
	if (!rule && rio_is_observed(&node->obj) && rio_place_parts(place) > 1)
		rule = RIO_RULE_MONITOR_CROSSING;
	if (!rule)
		return 0;
	if (setup->extack)
		setup->extack->_msg = rio_rule_text(rule);
	return rule == RIO_RULE_OVERLAP || rule == RIO_RULE_SAME_START ? -EADDRINUSE : -EINVAL;
}

/* @listed: the slots that are named. @allowed: those at which a transfer may be tried. */
static int rio_rack_get_slots(const struct rio_node *node, const struct rio_setup *setup,
			      u64 *listed, u64 *allowed)
{
	u32 addressing = rio_setup_u32(setup, RIO_REMOTEIO_NODE_A_ADDRESSING, RIO_REMOTEIO_2_SLOT);
	const struct nlattr *blocks = setup->attrs[RIO_REMOTEIO_NODE_A_BLOCKS];
	const struct rio_place *place = &rio_rack(node)->place;
	int i, byte;
	u8 entry;

	*allowed = rio_place_slots(place, addressing);
	*listed = node->obj.kind == RIO_KIND_DRIVE ? BIT(0) : 0;
	for (i = 0; blocks && i < nla_len(blocks); i++) {
		entry = ((const u8 *)nla_data(blocks))[i];
		byte = rio_place_byte(place, entry / 2, entry % 2);
		if (byte < 0 || !(*allowed & BIT_ULL(byte))) {
			NL_SET_ERR_MSG_ATTR(setup->extack, blocks,
					    "a block transfer slot is not one of the node's");
			return -EINVAL;
		}
		*listed |= BIT_ULL(byte);
	}
	if (blocks || *listed)
		*allowed = *listed;
	return 0;
}

static void rio_rack_init_responder(struct rio_node *node, struct nlattr **attrs, u64 modules)
{
	struct rio_responder *responder = &rio_rack(node)->responder;

	responder->place = rio_rack(node)->place;
	responder->modules = modules;
	responder->silence_ns = rio_cable(node->obj.link)->silence_ns;
	responder->flags = (attrs[RIO_REMOTEIO_NODE_A_LAST] ? RIO_REMOTEIO_F_LAST : 0) |
			   (attrs[RIO_REMOTEIO_NODE_A_PRIMARY] ? RIO_REMOTEIO_F_PRIMARY : 0) |
			   (attrs[RIO_REMOTEIO_NODE_A_LOCKOUT] ? RIO_REMOTEIO_F_LOCKOUT : 0);
}

int rio_rack_init(struct rio_node *node, const struct rio_setup *setup)
{
	struct rio_rack *rack = rio_rack(node);
	u64 listed, allowed;
	int err;

	rack->node = node;
	err = rio_check_roles(node->obj.link, setup, rio_rack_roles, ARRAY_SIZE(rio_rack_roles)) ?:
		      rio_rack_get_place(node, setup)						 ?:
		      rio_rack_get_slots(node, setup, &listed, &allowed);
	if (err)
		return err;

	rio_image_declare(&node->obj, RIO_IMAGE_INPUTS, rio_rack_size(rack), RIO_PLACE_BYTES);
	rio_image_declare(&node->obj, RIO_IMAGE_OUTPUTS, rio_rack_size(rack), RIO_PLACE_BYTES);
	if (rio_is_observed(&node->obj)) {
		rack->slots = listed;
		rio_monitor_declare(node);
		return 0;
	}
	if (rio_is_presented(&node->obj)) {
		rio_rack_init_responder(node, setup->attrs, listed);
		return 0;
	}
	rack->station.place = rack->place;
	rack->station.listed = listed;
	rack->station.allowed = allowed;
	rack->decides = setup->attrs[RIO_REMOTEIO_NODE_A_DECIDE];
	return rio_cyclic_init(node, setup->attrs[RIO_REMOTEIO_NODE_A_CYCLIC], setup->extack);
}
