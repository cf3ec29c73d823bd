// SPDX-License-Identifier: GPL-2.0
/* DeviceNet's keys, and what must hold between them. */
#include <errno.h>
#include <inttypes.h>

#include <netlink/attr.h>

#include "config/bus_devicenet.h"
#include "config/can.h"
#include "config/types_cip.h"

#define ADDRESS_MAX (RIO_DNET_ADDRESSES - 1)
#define DELAY_MAX_US 10000000
#define NOT_MONITOR (CONFIG_SCANNER | CONFIG_ADAPTER)

static const struct config_key link_keys[] = {
	{ "device", &devicenet_type_interface, CONFIG_REQUIRED, .attr = RIO_DNET_LINK_A_DEVICE,
	  .wire = CONFIG_WIRE_STRING },
	{ "baud", &config_type_rate, .words = devicenet_rates, .attr = RIO_DNET_LINK_A_BAUD },
	{ "address", &config_type_number, CONFIG_SCANNER, 0, ADDRESS_MAX, .fallback = "0",
	  .attr = RIO_DNET_LINK_A_ADDRESS },
	{ "interscan", &config_type_us, CONFIG_SCANNER, 0, DELAY_MAX_US, .fallback = "10ms",
	  .attr = RIO_DNET_LINK_A_INTERSCAN_US },
	{ "timeout", &config_type_us, CONFIG_SCANNER, 1000, DELAY_MAX_US, .fallback = "50ms",
	  .attr = RIO_DNET_LINK_A_TIMEOUT_US },
	{ "background-ratio", &config_type_number, CONFIG_SCANNER, 1, UINT16_MAX, .fallback = "5",
	  .attr = RIO_DNET_LINK_A_BACKGROUND },
	{ "vendor", &config_type_number, CONFIG_SCANNER, 0, UINT16_MAX,
	  .attr = RIO_DNET_LINK_A_VENDOR },
	{ "serial", &config_type_hex, CONFIG_SCANNER, 0, UINT32_MAX,
	  .attr = RIO_DNET_LINK_A_SERIAL },
	{},
};

static const struct config_word keyings[] = {
	{ "exact", DEVICENET_KEYING_EXACT },
	{ "compatible", DEVICENET_KEYING_COMPATIBLE },
	{ "none", DEVICENET_KEYING_NONE },
	{},
};

static const struct config_key node_keys[] = {
	{ "address", &config_type_number, CONFIG_REQUIRED, 0, ADDRESS_MAX,
	  .attr = RIO_DNET_NODE_A_ADDRESS },
	{ "connection", &devicenet_type_connection, .attr = RIO_DNET_NODE_A_CONNECTION },
	{ "inputs", &config_type_number, 0, 0, 2 * RIO_DNET_IO_MAX + RIO_DNET_STROBE_MAX,
	  .attr = RIO_DNET_NODE_A_INPUTS },
	{ "outputs", &config_type_number, 0, 0, RIO_DNET_IO_MAX + 1,
	  .attr = RIO_DNET_NODE_A_OUTPUTS },
	{ "vendor", &config_type_number, NOT_MONITOR, 0, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_VENDOR },
	{ "device-type", &config_type_number, NOT_MONITOR, 0, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_DEVICE_TYPE },
	{ "product-code", &config_type_number, NOT_MONITOR, 0, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_PRODUCT_CODE },
	{ "revision", &config_type_revision, NOT_MONITOR, .attr = RIO_DNET_NODE_A_REVISION },
	{ "serial", &config_type_hex, NOT_MONITOR, 0, UINT32_MAX, .attr = RIO_DNET_NODE_A_SERIAL },
	{ "quick-connect", &config_type_bool, NOT_MONITOR, .fallback = "no",
	  .attr = RIO_DNET_NODE_A_QUICK_CONNECT },

	{ "keying", &config_type_word, CONFIG_SCANNER, .words = keyings },
	{ "epr", &config_type_ms, CONFIG_SCANNER | CONFIG_MONITOR, 1, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_EPR_MS },
	{ "heartbeat", &config_type_ms, CONFIG_SCANNER, 1, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_HEARTBEAT_MS },
	{ "inhibit-time", &config_type_ms, CONFIG_SCANNER, 0, UINT16_MAX,
	  .attr = RIO_DNET_NODE_A_INHIBIT_MS },
	{ "background", &config_type_bool, CONFIG_SCANNER, .fallback = "no",
	  .attr = RIO_DNET_NODE_A_BACKGROUND },
	{ "input-map", &devicenet_type_map, CONFIG_SCANNER, RIO_IMAGE_INPUTS, RIO_IMAGE_STATUS,
	  .attr = RIO_DNET_NODE_A_INPUT_MAP },
	{ "output-map", &devicenet_type_map, CONFIG_SCANNER, RIO_IMAGE_OUTPUTS, RIO_IMAGE_CONTROL,
	  .attr = RIO_DNET_NODE_A_OUTPUT_MAP },

	{ "product-name", &config_type_text, CONFIG_ADAPTER, 0, RIO_DNET_NAME_MAX,
	  .attr = RIO_DNET_NODE_A_PRODUCT_NAME, .wire = CONFIG_WIRE_STRING },
	{ "ucmm", &config_type_bool, CONFIG_ADAPTER, .fallback = "yes",
	  .attr = RIO_DNET_NODE_A_UCMM },
	{ "format", &config_type_word, CONFIG_ADAPTER, .words = devicenet_formats,
	  .attr = RIO_DNET_NODE_A_FORMAT },
	{ "tick", &config_type_ms, CONFIG_ADAPTER, 1, 1000, .fallback = "1ms",
	  .attr = RIO_DNET_NODE_A_TICK_MS },
	{ "cos-inputs", &config_type_number, CONFIG_ADAPTER, 0, RIO_DNET_IO_MAX,
	  .attr = RIO_DNET_NODE_A_COS_INPUTS },
	{ "cos-mask", &config_type_bytes, CONFIG_ADAPTER, 0, RIO_DNET_IO_MAX,
	  .attr = RIO_DNET_NODE_A_COS_MASK, .wire = CONFIG_WIRE_BINARY },
	{},
};

static unsigned int choice_of(const struct config_section *node)
{
	if (config_get(node, "connection"))
		return config_number(node, "connection");
	return node->role == RIO_ROLE_ADAPTER ? DEVICENET_KINDS : RIO_DNET_POLL;
}

static const char *connection_fault(const struct config_section *node, unsigned int choice)
{
	if (node->role == RIO_ROLE_ADAPTER)
		return choice & RIO_DNET_NO_ACK ? "no-ack is for the scanner to choose" : NULL;
	if (choice & RIO_DNET_MULTICAST)
		return "only an adapter has multicast polls";
	if ((choice & DEVICENET_PRODUCER) == DEVICENET_PRODUCER)
		return "a device takes cos or cyclic, not both";
	if (choice & RIO_DNET_NO_ACK && !(choice & DEVICENET_PRODUCER))
		return "no-ack goes with cos or cyclic";
	if (node->role == RIO_ROLE_MONITOR && __builtin_popcount(choice & DEVICENET_KINDS) != 1)
		return "a monitor follows one connection of a node";
	if (node->profile && (!choice || choice & RIO_DNET_STROBE))
		return "a drive needs poll, cos or cyclic";
	return NULL;
}

static int check_size(const struct config_section *node, const char *name, unsigned int most,
		      struct error *err)
{
	if (node->role == RIO_ROLE_MONITOR && !config_get(node, name))
		return config_fail(node, NULL, err,
				   "%s '%s' needs the key '%s': a monitor cannot ask the device",
				   node->kind->name, node->name, name);
	if (config_number(node, name) > most)
		return config_fail(node, name, err, "%s: this connection holds at most %u byte%s",
				   name, most, most == 1 ? "" : "s");
	return 0;
}

static int check_sizes(const struct config_section *node, unsigned int choice, struct error *err)
{
	unsigned int inputs = RIO_DNET_IO_MAX, outputs = RIO_DNET_IO_MAX;
	unsigned int whole = !!(choice & RIO_DNET_POLL) + !!(choice & DEVICENET_PRODUCER);
	unsigned int strobe = !!(choice & RIO_DNET_STROBE);

	if (node->role != RIO_ROLE_ADAPTER) {
		inputs = whole * RIO_DNET_IO_MAX + strobe * RIO_DNET_STROBE_MAX;
		outputs = (whole ? RIO_DNET_IO_MAX : 0) + strobe;
	}
	return check_size(node, "inputs", inputs, err) ?: check_size(node, "outputs", outputs, err);
}

static int check_times(struct config_section *node, unsigned int choice, struct error *err)
{
	const char *epr = config_text(node, "epr");

	if (choice & DEVICENET_PRODUCER && config_default(node, "heartbeat", epr ?: "250ms", err))
		return -1;
	if (choice & RIO_DNET_COS &&
	    config_number(node, "inhibit-time") > config_number(node, "heartbeat"))
		return config_fail(node, "inhibit-time", err,
				   "inhibit-time: it may not exceed the heartbeat, %s",
				   config_text(node, "heartbeat"));
	return 0;
}

static const struct {
	const char *map, *size;
} mapped[] = { { "input-map", "inputs" }, { "output-map", "outputs" } };

static int check_maps(const struct config_section *node, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(mapped); i++) {
		const char *name = mapped[i].map;
		int64_t map = config_number(node, name);
		int words = map >> 16 <= RIO_IMAGE_OUTPUTS ? RIO_DNET_DISCRETE_WORDS :
							     RIO_DNET_DATA_WORDS;

		if (!config_get(node, name))
			continue;
		if (!config_get(node, mapped[i].size))
			return config_fail(node, name, err, "%s: it needs the key '%s'", name,
					   mapped[i].size);
		if ((uint16_t)map + config_number(node, mapped[i].size) > 2 * words)
			return config_fail(node, name, err, "%s: %s bytes there run past word %d",
					   name, config_text(node, mapped[i].size), words - 1);
	}
	return 0;
}

static int check_keying(const struct config_section *node, struct error *err)
{
	static const char *const fields[] = { "vendor", "device-type", "product-code", "revision",
					      "serial" };

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (config_number(node, "keying") == DEVICENET_KEYING_NONE &&
		    config_given(node, fields[i]))
			return config_fail(node, fields[i], err,
					   "%s: it is part of the key, and keying is none",
					   fields[i]);
	return 0;
}

static int check_node(struct config_section *node, struct error *err)
{
	const char *fault;

	if (devicenet_supply_defaults(node, err))
		return -1;
	fault = connection_fault(node, choice_of(node));
	if (fault)
		return config_fail(node, "connection", err, "connection: %s", fault);
	if (check_sizes(node, choice_of(node), err))
		return -1;
	if (node->role != RIO_ROLE_SCANNER)
		return 0;
	return check_keying(node, err)			       ?:
		       check_times(node, choice_of(node), err) ?:
								 check_maps(node, err);
}

static int check_pair(const struct config_section *node, const struct config_section *other,
		      struct error *err)
{
	if (config_number(node, "address") == config_number(other, "address"))
		return config_fail(node, "address", err, "address: %s is already that of '%s'",
				   config_text(node, "address"), other->name);

	for (size_t i = 0; i < ARRAY_SIZE(mapped); i++) {
		const char *name = mapped[i].map;
		int64_t mine = config_number(node, name), theirs = config_number(other, name);

		if (config_get(node, name) && config_get(other, name) &&
		    mine < theirs + config_number(other, mapped[i].size) &&
		    theirs < mine + config_number(node, mapped[i].size))
			return config_fail(node, name, err, "%s: it overlaps that of '%s'", name,
					   other->name);
	}
	return 0;
}

static int check_link(struct config_section *link, struct error *err)
{
	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		if (node->external)
			continue;
		if (link->role == RIO_ROLE_SCANNER && check_pair(node, link, err))
			return -1;
		for (const struct config_section *other = link->nodes; other != node;
		     other = other->next_node)
			if (check_pair(node, other, err))
				return -1;
	}
	return 0;
}

static int encode(const struct config_section *section, struct nl_msg *msg, struct error *err)
{
	if (!config_is_node(section))
		return 0;
	if (devicenet_encode_profile(section, msg) ||
	    (config_number(section, "keying") == DEVICENET_KEYING_COMPATIBLE &&
	     nla_put_u32(msg, RIO_DNET_NODE_A_COMPATIBLE, 1)))
		return config_fail(section, NULL, err, "'%s' has too many settings", section->name);
	return 0;
}

static int probe_port(const struct config_section *link, struct error *err)
{
	int64_t rate = config_number(link, "baud");
	struct can_interface interface;

	if (can_interface_get(config_text(link, "device"), &interface, err))
		return config_locate(link, "device", err);
	if (!rate || !interface.bitrate || interface.bitrate == rate)
		return 0;
	error_refuse(err, EINVAL, "baud: %s is set to %" PRIu32 "; change it with 'ip link set'",
		     config_text(link, "device"), interface.bitrate);
	return config_locate(link, "baud", err);
}

static const struct config_bus devicenet_bus = {
	.bus = RIO_BUS_DEVICENET,
	.roles = CONFIG_SCANNER | CONFIG_ADAPTER | CONFIG_MONITOR,
	.link_keys = link_keys,
	.node_keys = node_keys,
	.check_node = check_node,
	.check_link = check_link,
	.encode = encode,
	.probe_port = probe_port,
};

REGISTER(config_bus, devicenet_bus);
