// SPDX-License-Identifier: GPL-2.0
/* The keys of EtherNet/IP's links and nodes, and of the drives on it. */
#include <netlink/attr.h>

#include <rio/served.h>

#include "config/bus_enip.h"
#include "config/types_cip.h"
#include "proto/enip_open.h"
#include "proto/pccc.h"

#define RPI_MIN_US 1000
#define RPI_MAX_US 60000000
#define CONFIG_DATA_MAX 400

#define SCANNED_RACK (CONFIG_SCANNER | CONFIG_RACK)

static const struct config_key link_keys[] = {
	{ "address", &enip_type_address, .flags = CONFIG_SCANNER | CONFIG_REQUIRED },
	{ "ring", &enip_type_interface, .flags = 0 },
	{ "allow", &enip_type_ranges, .flags = CONFIG_ADAPTER },
	{ "sessions", &config_type_number, CONFIG_ADAPTER, 1, 256, .fallback = "32" },
	{ "connections", &config_type_number, CONFIG_ADAPTER, 1, 64, .fallback = "16" },
	{ "min-rpi", &config_type_us, CONFIG_ADAPTER, RPI_MIN_US, RPI_MAX_US, .fallback = "1ms" },
	{ "packet-rate", &config_type_number, CONFIG_ADAPTER, 2, 1000000, .fallback = "20000" },
	{ "set-addresses", &enip_type_interface, .flags = CONFIG_ADAPTER },
	{ "prefix", &config_type_number, CONFIG_ADAPTER, 1, 31, .fallback = "24" },
	{},
};

static const struct config_word connections[] = {
	{ "owner", ENIP_KEY_OWNER },
	{ "exclusive-owner", ENIP_KEY_OWNER },
	{ "input-only", ENIP_KEY_INPUT_ONLY },
	{ "listen-only", ENIP_KEY_LISTEN_ONLY },
	{ "none", ENIP_KEY_NONE },
	{},
};

static const struct config_word headers[] = {
	{ "outputs", ENIP_KEY_OUTPUT_HEADER },
	{ "inputs", ENIP_KEY_INPUT_HEADER },
	{ "both", ENIP_KEY_OUTPUT_HEADER | ENIP_KEY_INPUT_HEADER },
	{ "none", 0 },
	{},
};

static const struct config_word keyings[] = {
	{ "exact", ENIP_KEY_EXACT },
	{ "compatible", ENIP_KEY_COMPATIBLE },
	{ "none", ENIP_KEY_ANY },
	{},
};

static const struct config_word triggers[] = {
	{ "cyclic", 0 },
	{ "cos", 1 },
	{ "change-of-state", 1 },
	{},
};

static const struct config_word channels[] = { { "unconnected", 0 }, { "connected", 1 }, {} };

static const struct config_key node_keys[] = {
	{ "address", &enip_type_address, CONFIG_REQUIRED, .attr = RIO_SERVED_NODE_A_ADDRESS },
	{ "inputs", &config_type_number, CONFIG_RACK, 0, .max = ENIP_IMAGE_MAX },
	{ "outputs", &config_type_number, CONFIG_RACK, 0, .max = ENIP_IMAGE_MAX },
	{ "input-assembly", &config_type_number, 0, 1, .max = UINT16_MAX },
	{ "output-assembly", &config_type_number, 0, 1, .max = UINT16_MAX },
	{ "config-assembly", &config_type_number, 0, 0, .max = UINT16_MAX },
	{ "vendor", &config_type_number, 0, 0, .max = UINT16_MAX },
	{ "device-type", &config_type_number, 0, 0, .max = UINT16_MAX },
	{ "product-code", &config_type_number, 0, 0, .max = UINT16_MAX },
	{ "revision", &config_type_revision, .flags = 0 },

	{ "keying", &config_type_word, CONFIG_SCANNER, .words = keyings },
	{ "rpi", &config_type_us, CONFIG_SCANNER, RPI_MIN_US, RPI_MAX_US, .fallback = "20ms" },
	{ "timeout", &config_type_ms, CONFIG_SCANNER, 4, 60000, .fallback = "250ms" },
	{ "trigger", &config_type_word, CONFIG_SCANNER, .words = triggers },
	{ "multicast", &config_type_bool, .flags = CONFIG_SCANNER },
	{ "messages", &config_type_word, CONFIG_SCANNER, .words = channels },
	{ "route", &enip_type_route, .flags = CONFIG_SCANNER },
	{ "connection", &config_type_word, SCANNED_RACK, .words = connections },
	{ "run-idle", &config_type_word, SCANNED_RACK, .words = headers },
	{ "config-data", &config_type_bytes, SCANNED_RACK, .max = CONFIG_DATA_MAX },

	{ "serial", &config_type_hex, CONFIG_ADAPTER, 0, .max = UINT32_MAX },
	{ "product-name", &config_type_text, CONFIG_ADAPTER, .max = ENIP_NAME_MAX },
	{ "input-only-assembly", &config_type_number, CONFIG_ADAPTER, 1, UINT16_MAX,
	  .fallback = ENIP_INPUT_ONLY_DEFAULT },
	{ "listen-only-assembly", &config_type_number, CONFIG_ADAPTER, 1, UINT16_MAX,
	  .fallback = ENIP_LISTEN_ONLY_DEFAULT },
	{ "control-timeout", &config_type_ms, CONFIG_ADAPTER, 1, 3600000, .fallback = "10s" },
	{},
};

/* Behind a bridge, devices share the bridge's address; and any number may watch one device. */
static const struct config_reservation *clash(const struct config_section *node)
{
	struct config_reservation wanted = { .topic = "presented address", .name = "" };

	wanted.first = config_number(node, "address");
	if (node->role != RIO_ROLE_ADAPTER) {
		if (!enip_node_owns(node) || config_get(node, "route"))
			return NULL;
		wanted.topic = "owned assembly";
		wanted.first = wanted.first << 16 | enip_node_pair(node).output;
	}
	wanted.last = wanted.first;
	return config_reserve(node, wanted);
}

static int check_link(struct config_section *link, struct error *err)
{
	if (config_given(link, "prefix") && !config_get(link, "set-addresses"))
		return config_fail(link, "prefix", err, "'prefix' needs 'set-addresses'");
	for (struct config_section *node = link->nodes; node; node = node->next_node) {
		const struct config_reservation *other = node->external ? NULL : clash(node);

		if (other)
			return config_fail(node, "address", err,
					   "address: %s is already that of '%s'",
					   config_text(node, "address"), other->holder->name);
	}
	return 0;
}

static int encode(const struct config_section *section, struct nl_msg *msg, struct error *err)
{
	size_t inputs, outputs;

	if (!config_is_node(section))
		return 0;
	enip_node_sizes(section, &inputs, &outputs);
	nla_put_u32(msg, RIO_SERVED_NODE_A_INPUTS, inputs);
	nla_put_u32(msg, RIO_SERVED_NODE_A_OUTPUTS, outputs);
	return 0;
}

static bool explain(const struct rio_info *info, const struct rio_message *message, char *text,
		    size_t size)
{
	const char *name = enip_refusal_name(message->extended_status);

	if (message->type != RIO_MESSAGE_CIP || message->status != CIP_CONNECTION_FAILURE || !name)
		return pccc_explain(message, text, size);
	snprintf(text, size, "%s (0x%04x)", name, message->extended_status);
	return true;
}

static const struct config_bus enip_bus = {
	.bus = RIO_BUS_ENIP,
	.alias = "ethernet/ip",
	.roles = CONFIG_SCANNER | CONFIG_ADAPTER,
	.served = true,
	.link_keys = link_keys,
	.node_keys = node_keys,
	.check_node = enip_node_check,
	.check_link = check_link,
	.encode = encode,
	.node_sizes = enip_node_sizes,
	.explain = explain,
};

REGISTER(config_bus, enip_bus);

static const struct config_word protocols[] = {
	{ "odva", RIO_ABB_ODVA },
	{ "abb", RIO_ABB_DRIVES },
	{ "abb-drives", RIO_ABB_DRIVES },
	{ "transparent16", RIO_ABB_TRANSPARENT16 },
	{ "t16", RIO_ABB_TRANSPARENT16 },
	{ "transparent32", RIO_ABB_TRANSPARENT32 },
	{ "t32", RIO_ABB_TRANSPARENT32 },
	{ "none", RIO_ABB_NONE },
	{},
};

static const struct config_key abb_keys[] = {
	{ "protocol", &config_type_word, .words = protocols, .fallback = "abb" },
	{ "transparent32-offset", &config_type_number, CONFIG_ADAPTER, 0, .max = 25 },
	{},
};

static const struct config_profile abb_profile = {
	.profile = RIO_PROFILE_ABB,
	.buses = 1U << RIO_BUS_ENIP,
	.keys = abb_keys,
	.variant_key = "protocol",
};

REGISTER(config_profile, abb_profile);
