// SPDX-License-Identifier: GPL-2.0
/* An EtherNet/IP node's assemblies and identity: the defaults, and what must agree. */
#include <stdlib.h>
#include <string.h>

#include "config/bridge.h"
#include "config/bus_enip.h"
#include "proto/enip_abb.h"
#include "proto/enip_eds.h"
#include "util/memory.h"

#define COMMUNICATIONS_ADAPTER 12
#define ABB_SERIALS 0x02000000
#define DRIVE_RPI_MAX_US 1000000

static int supply(struct config_section *node, const char *name, uint32_t value, struct error *err)
{
	char *text = xasprintf("%u", value);
	int ret = config_default(node, name, text, err);

	free(text);
	return ret;
}

/* A drive with an FEIP-21 of riod's own in front of it, which offers every pair. */
static bool has_face(const struct config_section *node)
{
	return node->profile && node->backend && node->backend->hosted &&
	       strcmp(node->backend->name ?: "", "loopback");
}

/* The one that the keys name, or the usual one if they name none. */
static bool find_abb_pair(const struct config_section *node, struct enip_pair *found)
{
	int64_t output = config_number(node, "output-assembly");
	int64_t input = config_number(node, "input-assembly");
	struct enip_pair pairs[ENIP_ABB_PAIRS_MAX];
	size_t count = enip_abb_pairs(config_number(node, "protocol"),
				      config_number(node, "transparent32-offset"), pairs);

	for (size_t i = 0; i < count; i++) {
		if ((!output || output == pairs[i].output) && (!input || input == pairs[i].input)) {
			*found = pairs[i];
			return true;
		}
	}
	return false;
}

struct enip_pair enip_node_pair(const struct config_section *node)
{
	struct enip_pair pair = {
		.output = config_number(node, "output-assembly"),
		.input = config_number(node, "input-assembly"),
		.output_size = config_number(node, "outputs"),
		.input_size = config_number(node, "inputs"),
	};

	if (node->profile)
		find_abb_pair(node, &pair);
	return pair;
}

void enip_node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs)
{
	*inputs = has_face(node) ? ENIP_ABB_IMAGE_MAX : enip_node_pair(node).input_size;
	*outputs = has_face(node) ? ENIP_ABB_IMAGE_MAX : enip_node_pair(node).output_size;
}

bool enip_node_owns(const struct config_section *node)
{
	return node->profile || config_number(node, "connection") == ENIP_KEY_OWNER;
}

uint16_t enip_node_device_type(const struct config_section *node)
{
	const struct enip_abb_profile *profile = enip_abb_profile(config_number(node, "protocol"));

	if (config_get(node, "device-type"))
		return config_number(node, "device-type");
	return node->profile && profile ? profile->device_type : COMMUNICATIONS_ADAPTER;
}

static int check_drive(struct config_section *node, struct error *err)
{
	const char *key = config_get(node, "output-assembly") ? "output-assembly" :
								"input-assembly";
	enum rio_abb_variant protocol = config_number(node, "protocol");
	struct enip_pair pair;

	if (has_face(node) && config_get(node, key))
		return config_fail(node, key, err, "%s: an FEIP-21 offers all of its assemblies",
				   key);
	if (has_face(node) && config_given(node, "control-timeout"))
		return config_fail(node, "control-timeout", err,
				   "control-timeout: for an FEIP-21, set param.51.20");
	if (has_face(node))
		return 0;
	if (protocol == RIO_ABB_NONE)
		return config_fail(node, "protocol", err,
				   "protocol: with none there is nothing to exchange");
	if (node->role == RIO_ROLE_SCANNER && protocol > RIO_ABB_DRIVES)
		return config_fail(node, "protocol", err,
				   "protocol: a transparent control word differs from drive to drive, so a stop could be a start; use odva or abb, or make it a [rack]");
	if (config_number(node, "rpi") > DRIVE_RPI_MAX_US)
		return config_fail(node, "rpi", err,
				   "rpi: a drive needs 1s or less, so that a stop is not kept waiting");
	if (!find_abb_pair(node, &pair))
		return config_fail(node, key, err,
				   "%s: the protocol %s has no such pair of assemblies", key,
				   config_text(node, "protocol"));
	if (node->role == RIO_ROLE_SCANNER && protocol == RIO_ABB_ODVA &&
	    !enip_abb_is_extended(&pair))
		return config_fail(node, key, err,
				   "%s: %u/%u does not give the drive's state; use %u/%u, or make it a [rack]",
				   key, pair.output, pair.input, pair.output + 1, pair.input + 1);
	return 0;
}

static int supply_connection(struct config_section *node, const struct eds *eds, struct error *err)
{
	static const char *const headers[] = { "none", "outputs", "inputs", "both" };
	static const unsigned int kinds[] = {
		[ENIP_KEY_OWNER] = ENIP_LISTED_OWNER,
		[ENIP_KEY_INPUT_ONLY] = ENIP_LISTED_INPUT_ONLY,
		[ENIP_KEY_LISTEN_ONLY] = ENIP_LISTED_LISTEN_ONLY,
	};
	enum enip_connection_key wanted = ENIP_KEY_OWNER;
	struct enip_listed listed;
	size_t index = 0;

	if (config_get(node, "connection"))
		wanted = config_number(node, "connection");
	if (wanted == ENIP_KEY_NONE)
		return 0;
	do {
		if (!enip_eds_connection(eds, &index, &listed))
			return config_fail(node, "eds", err,
					   "eds: it lists no such connection with a fixed path and sizes");
	} while (!(listed.kinds & kinds[wanted]) ||
		 (config_get(node, "input-assembly") &&
		  listed.pair.input != config_number(node, "input-assembly")));

	if (node->role == RIO_ROLE_SCANNER &&
	    (config_default(node, "connection", "owner", err) ||
	     config_default(node, "run-idle",
			    headers[listed.output_header | listed.input_header << 1], err)))
		return -1;
	return supply(node, "config-assembly", listed.config, err) ||
	       supply(node, "output-assembly", listed.pair.output, err) ||
	       supply(node, "input-assembly", listed.pair.input, err) ||
	       supply(node, "outputs", listed.pair.output_size, err) ||
	       supply(node, "inputs", listed.pair.input_size, err);
}

static int supply_identity(struct config_section *node, const struct eds *eds, struct error *err)
{
	char revision[32], name[ENIP_NAME_MAX + 1];

	snprintf(revision, sizeof(revision), "%u.%u", eds->major_revision, eds->minor_revision);
	snprintf(name, sizeof(name), "%s", *eds->product_name ? eds->product_name : node->name);
	/* A data sheet stands for its own revision and those after it. */
	if (node->role == RIO_ROLE_SCANNER && !config_given(node, "revision") &&
	    eds->minor_revision && config_default(node, "keying", "compatible", err))
		return -1;
	if (node->role == RIO_ROLE_ADAPTER && config_default(node, "product-name", name, err))
		return -1;
	return supply(node, "vendor", eds->vendor, err) ||
	       supply(node, "device-type", eds->device_type, err) ||
	       supply(node, "product-code", eds->product_code, err) ||
	       config_default(node, "revision", revision, err);
}

/* A drive's file describes its parameters, and its protocol says all the rest. */
static int supply_from_eds(struct config_section *node, struct error *err)
{
	char cause[sizeof(err->message) / 2];
	struct eds *eds = eds_load(config_text(node, "eds"), cause, sizeof(cause));
	int ret;

	if (!eds)
		return config_fail(node, "eds", err, "eds: %s", cause);
	ret = (!node->profile || node->role == RIO_ROLE_ADAPTER) && supply_identity(node, eds, err);
	if (!ret && !node->profile)
		ret = supply_connection(node, eds, err);
	eds_free(eds);
	return ret ? -1 : 0;
}

static int check_scanned_rack(struct config_section *node, struct error *err)
{
	static const char *const heartbeats[] = {
		[ENIP_KEY_OWNER] = "150",
		[ENIP_KEY_INPUT_ONLY] = ENIP_INPUT_ONLY_DEFAULT,
		[ENIP_KEY_LISTEN_ONLY] = ENIP_LISTEN_ONLY_DEFAULT,
	};
	bool outputs = config_number(node, "outputs"), inputs = config_number(node, "inputs");
	const char *usual = inputs ? "input-only" : "none";
	enum enip_connection_key connection;

	if (config_default(node, "connection", outputs ? "owner" : usual, err))
		return -1;
	connection = config_number(node, "connection");
	if (connection != ENIP_KEY_OWNER && outputs)
		return config_fail(node, "outputs", err, "outputs: only an owner has any");
	if (connection == ENIP_KEY_NONE && inputs)
		return config_fail(node, "inputs", err,
				   "inputs: without a connection there are none");
	if (connection == ENIP_KEY_NONE &&
	    (config_get(node, "input-assembly") || config_get(node, "output-assembly")))
		return config_fail(node, NULL, err,
				   "rack '%s' names an assembly, so it needs 'inputs' or 'outputs', in bytes",
				   node->name);
	if (connection == ENIP_KEY_NONE)
		return 0;
	if (connection == ENIP_KEY_LISTEN_ONLY && config_default(node, "multicast", "yes", err))
		return -1;
	return config_default(node, "output-assembly", heartbeats[connection], err);
}

/* An adapter tells the kinds of connection apart by their assemblies alone. */
static int check_distinct(struct config_section *node, struct error *err)
{
	static const char *const keys[] = { "output-assembly", "input-assembly",
					    "input-only-assembly", "listen-only-assembly" };

	for (size_t i = 1; i < ARRAY_SIZE(keys); i++)
		for (size_t j = 0; j < i; j++)
			if (config_number(node, keys[i]) &&
			    config_number(node, keys[i]) == config_number(node, keys[j]))
				return config_fail(node, keys[config_given(node, keys[i]) ? i : j],
						   err, "%s and %s are both %s", keys[j], keys[i],
						   config_text(node, keys[i]));
	return 0;
}

static int check_adapter(struct config_section *node, struct error *err)
{
	uint32_t address = config_number(node, "address");
	bool abb = node->profile;

	if (!abb && !config_number(node, "inputs") && !config_number(node, "outputs") &&
	    !bridge_routes(node))
		return config_fail(node, NULL, err,
				   "rack '%s' needs 'inputs' or 'outputs', in bytes", node->name);
	if (!abb && supply(node, "output-assembly", 150, err))
		return -1;
	if (supply(node, "vendor", abb ? ENIP_ABB_VENDOR : ENIP_OWN_VENDOR, err) ||
	    supply(node, "product-code", abb ? ENIP_ABB_PRODUCT : 1, err) ||
	    config_default(node, "revision", "1.1", err) ||
	    supply(node, "serial", abb ? ABB_SERIALS | (address & 0xffffff) : address, err) ||
	    config_default(node, "product-name", abb ? ENIP_ABB_NAME : node->name, err))
		return -1;
	return 0;
}

int enip_node_check(struct config_section *node, struct error *err)
{
	bool adapter = node->role == RIO_ROLE_ADAPTER;

	if (config_get(node, "eds") && supply_from_eds(node, err))
		return -1;
	if (node->profile ? check_drive(node, err) : !adapter && check_scanned_rack(node, err))
		return -1;
	if (adapter && check_adapter(node, err))
		return -1;
	if (!node->profile && supply(node, "input-assembly", 100, err))
		return -1;
	if (supply(node, "config-assembly", 1, err))
		return -1;
	return adapter ? check_distinct(node, err) : 0;
}
