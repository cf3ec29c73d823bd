// SPDX-License-Identifier: GPL-2.0
/* Remote I/O's keys and checks. The kernel applies the same rules, but cannot name a line. */
#include <errno.h>
#include <endian.h>

#include <netlink/attr.h>

#include "config/bus_remoteio.h"
#include "config/serial.h"

static const struct config_word bauds[] = {
	{ "57600", 57600 },
	{ "115200", 115200 },
	{ "230400", 230400 },
	{},
};

#define TIME(least) &config_type_us, .min = (least), .max = RIO_REMOTEIO_TIME_MAX_US
#define FLAG(attribute) &config_type_bool, .attr = (attribute), .wire = CONFIG_WIRE_FLAG

static const struct config_key link_keys[] = {
	{ "baud", &config_type_rate, .words = bauds, .fallback = "57600",
	  .attr = RIO_REMOTEIO_LINK_A_BAUD },
	{ "gfile", &remoteio_gfile_type, .flags = CONFIG_SCANNER | CONFIG_MAY_BE_EMPTY },
	{ "complementary", FLAG(RIO_REMOTEIO_LINK_A_COMPLEMENTARY) },
	{ "interscan", TIME(0), .flags = CONFIG_SCANNER, .fallback = "10ms",
	  .attr = RIO_REMOTEIO_LINK_A_INTERSCAN_US },
	{ "timeout", TIME(1000), .flags = CONFIG_SCANNER, .fallback = "100ms",
	  .attr = RIO_REMOTEIO_LINK_A_TIMEOUT_US },
	{ "timeout", TIME(1000), .flags = CONFIG_ADAPTER | CONFIG_MONITOR, .fallback = "500ms",
	  .attr = RIO_REMOTEIO_LINK_A_SILENCE_US },
	{ "reply-delay", TIME(0), .flags = CONFIG_ADAPTER, .fallback = "0",
	  .attr = RIO_REMOTEIO_LINK_A_REPLY_DELAY_US },
	{ "monitor", FLAG(RIO_REMOTEIO_LINK_A_MONITOR), .flags = CONFIG_ADAPTER },
	{},
};

static const struct config_word addressings[] = {
	{ "2-slot", RIO_REMOTEIO_2_SLOT },
	{ "1-slot", RIO_REMOTEIO_1_SLOT },
	{ "1/2-slot", RIO_REMOTEIO_HALF_SLOT },
	{ "2", RIO_REMOTEIO_2_SLOT },
	{ "1", RIO_REMOTEIO_1_SLOT },
	{ "1/2", RIO_REMOTEIO_HALF_SLOT },
	{},
};

static const struct config_word idle_commands[] = {
	{ "reset", 0 },
	{ "decide", 1 },
	{},
};

#define CYCLIC(kind) &remoteio_cyclic_type, .flags = CONFIG_SCANNER, .min = (kind)

static const struct config_key node_keys[] = {
	{ "address", &remoteio_address_type, .flags = CONFIG_REQUIRED,
	  .attr = RIO_REMOTEIO_NODE_A_ADDRESS },
	{ "size", &remoteio_size_type, .flags = CONFIG_REQUIRED | CONFIG_RACK,
	  .attr = RIO_REMOTEIO_NODE_A_QUARTERS },
	{ "size", &remoteio_size_type, .flags = CONFIG_DRIVE, .fallback = "1/4",
	  .attr = RIO_REMOTEIO_NODE_A_QUARTERS },
	{ "blocks", &remoteio_slots_type, .attr = RIO_REMOTEIO_NODE_A_BLOCKS,
	  .wire = CONFIG_WIRE_BINARY },
	{ "addressing", &config_type_word, .flags = CONFIG_RACK, .words = addressings,
	  .fallback = "2-slot", .attr = RIO_REMOTEIO_NODE_A_ADDRESSING },
	{ "complementary", FLAG(RIO_REMOTEIO_NODE_A_COMPLEMENTARY) },
	{ "on-idle", &config_type_word, .flags = CONFIG_SCANNER, .words = idle_commands,
	  .attr = RIO_REMOTEIO_NODE_A_DECIDE, .wire = CONFIG_WIRE_FLAG },
	{ "btr.*", CYCLIC(RIO_REMOTEIO_CYCLIC_READ) },
	{ "btw.*", CYCLIC(RIO_REMOTEIO_CYCLIC_WRITE) },
	{ "setup.*", CYCLIC(RIO_REMOTEIO_CYCLIC_SETUP) },
	{ "last-rack", FLAG(RIO_REMOTEIO_NODE_A_LAST), .flags = CONFIG_ADAPTER },
	{ "primary", FLAG(RIO_REMOTEIO_NODE_A_PRIMARY), .flags = CONFIG_ADAPTER },
	{ "restart-lockout", FLAG(RIO_REMOTEIO_NODE_A_LOCKOUT), .flags = CONFIG_ADAPTER },
	{},
};

struct rio_place remoteio_node_place(const struct config_section *node)
{
	struct rio_place place = {
		.address = config_number(node, "address"),
		.quarters = config_number(node, "size"),
	};

	place.complementary = config_number(node, "complementary") ||
			      (config_number(node->link, "complementary") &&
			       rio_address_is_complementary(place.address));
	return place;
}

static const struct remoteio_cyclic *cyclic_of(const struct config_entry *entry)
{
	return entry->key && entry->key->type == &remoteio_cyclic_type ? entry->data : NULL;
}

static int break_rule(const struct config_section *node, const char *key, enum rio_rule rule,
		      const struct config_section *other, struct error *err)
{
	config_fail(node, key, err, "'%s' (%s at %s)", node->name, config_text(node, "size"),
		    config_text(node, "address"));
	if (other)
		error_append(err, " overlaps '%s' (%s at %s)", other->name,
			     config_text(other, "size"), config_text(other, "address"));
	error_append(err, ": %s (error %XH)", rio_rule_text(rule), rio_rule_code(rule));
	err->status = rio_rule_code(rule);
	return -1;
}

/* Returns the slot's bit, or 0 after reporting. */
static uint64_t check_slot(const struct config_section *node, const char *key, unsigned int group,
			   unsigned int slot, struct error *err)
{
	struct rio_place place = remoteio_node_place(node);
	unsigned int first = RIO_REMOTEIO_GROUP(place.address);
	int byte = rio_place_byte(&place, group, slot);

	if (byte < 0)
		config_fail(node, key, err, "%s: '%s' has groups %u to %u, and no group %u", key,
			    node->name, first, first + place.quarters * 2 - 1, group);
	else if (!(rio_place_slots(&place, config_number(node, "addressing")) >> byte & 1))
		config_fail(node, key, err, "%s: with %s addressing no module is at %u/%u", key,
			    config_text(node, "addressing"), group, slot);
	else if (node->object == RIO_KIND_DRIVE && byte)
		config_fail(node, key, err, "%s: the drive takes block transfers only at %u/0", key,
			    first);
	else
		return 1ULL << byte;
	return 0;
}

static int check_transfers(const struct config_section *node, struct error *err)
{
	const struct config_entry *blocks = config_get(node, "blocks");
	uint64_t listed = node->object == RIO_KIND_DRIVE, bit;
	uint64_t used[RIO_REMOTEIO_CYCLIC_SETUP + 1] = {};

	for (size_t i = 0; blocks && i < blocks->size; i++) {
		uint8_t slot = ((const uint8_t *)blocks->data)[i];

		bit = check_slot(node, "blocks", slot / 2, slot % 2, err);
		if (!bit)
			return -1;
		listed |= bit;
	}
	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		const struct remoteio_cyclic *cyclic = cyclic_of(entry);
		const char *problem = NULL;

		if (!cyclic)
			continue;
		bit = check_slot(node, entry->name, cyclic->group, cyclic->slot, err);
		if (!bit)
			return -1;
		if (blocks && !(listed & bit))
			problem = "'blocks' does not list that slot";
		else if (used[cyclic->kind] & bit)
			problem = "two lines cannot share one buffer";
		else if (node->object == RIO_KIND_DRIVE && cyclic->count > RIO_DRIVE_CYCLIC_WORDS)
			problem = "a drive takes more than 18 words as a message";
		if (problem)
			return config_fail(node, entry->name, err, "%s: %s", entry->name, problem);
		used[cyclic->kind] |= bit;
	}
	return 0;
}

static int check_node(struct config_section *node, struct error *err)
{
	struct rio_place place = remoteio_node_place(node);
	enum rio_rule rule = rio_place_check(&place);

	if (!rule && node->object == RIO_KIND_DRIVE)
		rule = rio_place_check_drive(&place);
	if (!rule && node->role == RIO_ROLE_MONITOR && rio_place_parts(&place) > 1)
		rule = RIO_RULE_MONITOR_CROSSING;
	if (rule)
		return break_rule(node, rule == RIO_RULE_COMPLEMENTARY_RACK ? "address" : "size",
				  rule, NULL, err);
	return check_transfers(node, err);
}

/* Only a scanner lays complementary racks over the primary ones. */
static struct rio_place place_in_image(const struct config_section *node)
{
	struct rio_place place = remoteio_node_place(node);

	place.complementary &= node->role == RIO_ROLE_SCANNER;
	return place;
}

static int check_link(struct config_section *link, struct error *err)
{
	unsigned int nodes = 0, cyclics = 0;

	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		struct rio_place place = place_in_image(node);

		if (++nodes > RIO_REMOTEIO_NODES_MAX)
			return config_fail(node, NULL, err, "link '%s' already has its %d devices",
					   link->name, RIO_REMOTEIO_NODES_MAX);
		for (const struct config_section *other = link->nodes;
		     other != node && !node->external; other = other->next_node) {
			struct rio_place taken = place_in_image(other);
			enum rio_rule rule = rio_place_check_pair(&place, &taken);

			/* A generated rack has no line of its own to point at. */
			if (rule && node->generated && !other->external)
				return break_rule(other, "address", rule, node, err);
			if (rule)
				return break_rule(node, "address", rule, other, err);
		}
		for (const struct config_entry *entry = node->entries; entry; entry = entry->next)
			if (cyclic_of(entry) && ++cyclics > RIO_REMOTEIO_BUFFERS)
				return config_fail(node, entry->name, err,
						   "%s: link '%s' has only %d buffers for cyclic transfers",
						   entry->name, link->name, RIO_REMOTEIO_BUFFERS);
	}
	return 0;
}

static int put_cyclic(struct nl_msg *msg, const struct remoteio_cyclic *cyclic)
{
	struct nlattr *nest = nla_nest_start(msg, NLA_F_NESTED | 1);
	uint16_t data[RIO_REMOTEIO_BLOCK_WORDS];

	if (!nest || nla_put_u32(msg, RIO_REMOTEIO_CYCLIC_A_KIND, cyclic->kind) ||
	    nla_put_u32(msg, RIO_REMOTEIO_CYCLIC_A_GROUP, cyclic->group) ||
	    nla_put_u32(msg, RIO_REMOTEIO_CYCLIC_A_SLOT, cyclic->slot))
		return -1;
	if (cyclic->kind == RIO_REMOTEIO_CYCLIC_SETUP) {
		for (unsigned int i = 0; i < cyclic->count; i++)
			data[i] = htole16(cyclic->words[i]);
		if (nla_put(msg, RIO_REMOTEIO_CYCLIC_A_DATA, 2 * cyclic->count, data))
			return -1;
	} else if (nla_put_u32(msg, RIO_REMOTEIO_CYCLIC_A_WORDS, cyclic->count) ||
		   nla_put_u32(msg, RIO_REMOTEIO_CYCLIC_A_INTERVAL_US, cyclic->interval_us)) {
		return -1;
	}
	return nla_nest_end(msg, nest);
}

static int encode(const struct config_section *section, struct nl_msg *msg, struct error *err)
{
	struct nlattr *list = NULL;

	for (const struct config_entry *entry = section->entries; entry; entry = entry->next) {
		if (!cyclic_of(entry))
			continue;
		list = list ?: nla_nest_start(msg, NLA_F_NESTED | RIO_REMOTEIO_NODE_A_CYCLIC);
		if (!list || put_cyclic(msg, cyclic_of(entry)))
			return config_fail(section, entry->name, err,
					   "%s: the rack's transfers exceed %d bytes of settings",
					   entry->name, RIO_CONFIG_MAX);
	}
	return list ? nla_nest_end(msg, list) : 0;
}

static void node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs)
{
	*inputs = config_number(node, "size") * RIO_QUARTER_BYTES;
	*outputs = *inputs;
}

static int open_port(const struct config_section *link, struct error *err)
{
	struct serial_settings settings;

	serial_settings_get(link, &settings);
	return serial_open(&settings, err);
}

static bool explain(const struct rio_info *info, const struct rio_message *message, char *text,
		    size_t size)
{
	const struct rio_block_address *at = &message->address.block;
	bool read = message->type == RIO_MESSAGE_BLOCK_READ;
	unsigned int group = at->group == RIO_BLOCK_FIRST_GROUP ?
				     RIO_REMOTEIO_GROUP(info->address) :
				     at->group;
	bool refused = message->error == EREMOTEIO;
	const char *what = refused ? "the device refused it" : rio_block_code_text(message->status);
	const char *stage = "";

	if ((!read && message->type != RIO_MESSAGE_BLOCK_WRITE) || !message->status)
		return false;
	/* The stage says where to look, and whether the transfer may have been run. */
	if (!refused && message->error != EPROTO && message->extended_status)
		stage = rio_block_stage_text(message->extended_status);
	snprintf(text, size, "block transfer %s at rack %o group %u slot %u: %s%s%s (error %d)",
		 read ? "read" : "write", RIO_REMOTEIO_RACK(info->address) + group / 8, group % 8,
		 at->slot, what, *stage ? ", " : "", stage, message->status);
	return true;
}

static const struct config_bus remoteio_bus = {
	.bus = RIO_BUS_REMOTEIO,
	.alias = "remoteio",
	.roles = CONFIG_SCANNER | CONFIG_ADAPTER | CONFIG_MONITOR,
	.link_keys = link_keys,
	.node_keys = node_keys,
	.expand = remoteio_gfile_expand,
	.check_node = check_node,
	.check_link = check_link,
	.encode = encode,
	.node_sizes = node_sizes,
	.probe_port = serial_probe_port,
	.open_port = open_port,
	.undo_port = serial_undo_port,
	.explain = explain,
};

REGISTER(config_bus, remoteio_bus);
