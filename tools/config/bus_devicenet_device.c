// SPDX-License-Identifier: GPL-2.0
/* The settings of a node that follow from its EDS file or its profile. Keys in the file win. */
#include <stdlib.h>
#include <string.h>

#include <netlink/attr.h>

#include "config/bus_devicenet.h"
#include "proto/eds.h"
#include "util/memory.h"

#define ULTRA100_STATUS_BYTES 4
#define ULTRA100_FAULT_BIT 9
#define ULTRA100_COS_MASK_PARAM 5

static const unsigned int eds_choices[EDS_IO_KINDS] = {
	[EDS_IO_POLL] = RIO_DNET_POLL,
	[EDS_IO_STROBE] = RIO_DNET_STROBE,
	[EDS_IO_COS] = RIO_DNET_COS,
	[EDS_IO_CYCLIC] = RIO_DNET_CYCLIC,
};

PRINTF_LIKE(4, 5)
static int supply(struct config_section *node, const char *name, struct error *err, const char *fmt,
		  ...)
{
	va_list args;
	char *text;
	int ret;

	va_start(args, fmt);
	text = xvasprintf(fmt, args);
	va_end(args);
	ret = config_default(node, name, text, err);
	free(text);
	return ret;
}

static int supply_identity(struct config_section *node, const struct eds *eds, struct error *err)
{
	size_t length = strnlen(eds->product_name, RIO_DNET_NAME_MAX);

	if (node->role == RIO_ROLE_MONITOR ||
	    config_number(node, "keying") == DEVICENET_KEYING_NONE)
		return 0;
	/* A data sheet stands for its own revision and those after it. */
	if (node->role == RIO_ROLE_SCANNER && !config_given(node, "revision") &&
	    config_default(node, "keying", "compatible", err))
		return -1;
	while ((eds->product_name[length] & 0xc0) == 0x80)
		length--;
	if (node->role == RIO_ROLE_ADAPTER && length &&
	    supply(node, "product-name", err, "%.*s", (int)length, eds->product_name))
		return -1;
	return supply(node, "vendor", err, "%u", eds->vendor)			  ?:
		       supply(node, "device-type", err, "%u", eds->device_type)	  ?:
		       supply(node, "product-code", err, "%u", eds->product_code) ?:
		       supply(node, "revision", err, "%u.%u", eds->major_revision,
			      eds->minor_revision);
}

/* An adapter offers what the sheet has; the others use the first of its default kinds. */
static unsigned int choose_connection(const struct config_section *node, const struct eds *eds)
{
	unsigned int offered = 0, usual = 0;

	for (int kind = 0; kind < EDS_IO_KINDS; kind++) {
		if (!eds->io[kind].supported)
			continue;
		offered |= eds_choices[kind];
		if (eds->default_io & 1U << kind)
			usual |= eds_choices[kind];
	}
	if (node->role == RIO_ROLE_ADAPTER)
		return offered;
	usual = usual ?: offered;
	return usual & -usual;
}

static int supply_io(struct config_section *node, const struct eds *eds, struct error *err)
{
	unsigned int choice = choose_connection(node, eds), inputs = 0, outputs = 0;
	char *text = devicenet_format_connection(choice);
	int ret = choice ? config_default(node, "connection", text, err) : 0;

	free(text);
	if (ret || !choice)
		return ret;

	choice = config_number(node, "connection");
	for (int kind = EDS_IO_KINDS - 1; kind >= 0; kind--) {
		if (!(choice & eds_choices[kind]))
			continue;
		if (!eds->io[kind].supported)
			return config_fail(node, "connection", err,
					   "connection: the device in the EDS file has no such one");
		if (node->role == RIO_ROLE_ADAPTER && kind == EDS_IO_STROBE &&
		    choice != RIO_DNET_STROBE)
			continue;
		inputs = eds->io[kind].input_size + (node->role == RIO_ROLE_ADAPTER ? 0 : inputs);
		if (kind != EDS_IO_STROBE)
			outputs = eds->io[kind].output_size;
	}
	if (choice & RIO_DNET_STROBE && eds->io[EDS_IO_STROBE].output_size &&
	    (node->role != RIO_ROLE_ADAPTER || choice == RIO_DNET_STROBE))
		outputs++;
	return supply(node, "inputs", err, "%u", inputs) ?:
		       supply(node, "outputs", err, "%u", outputs);
}

static int supply_from_eds(struct config_section *node, const char *path, struct error *err)
{
	char message[sizeof(err->message) / 2];
	struct eds *eds = eds_load(path, message, sizeof(message));
	int ret;

	if (!eds)
		return config_fail(node, "eds", err, "eds: %s", message);
	ret = supply_identity(node, eds, err);
	/* A drive's sizes follow its parameters, of which the sheet has only the defaults. */
	if (!ret && !node->profile)
		ret = supply_io(node, eds, err);
	eds_free(eds);
	return ret;
}

static bool presents_ultra100(const struct config_section *node)
{
	return node->role == RIO_ROLE_ADAPTER && node->profile &&
	       node->profile->profile == RIO_PROFILE_ULTRA100;
}

static int supply_ultra100(struct config_section *node, struct error *err)
{
	static const struct {
		const char *name, *indexing, *other;
	} values[] = {
		{ "vendor", "1", NULL },
		{ "device-type", "115", NULL },
		{ "product-code", "9", "6" },
		{ "product-name", "1398-DDM-005X-DN", "1398-DDM-005-DN" },
		{ "revision", "2.1", NULL },
		{ "format", "8/16", NULL },
		{ "connection", "poll cos cyclic", NULL },
		{ "inputs", "4", NULL },
		{ "outputs", "0", NULL },
	};
	bool indexing = config_variant(node) == RIO_ULTRA100_INDEXING;

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		if (config_default(node, values[i].name,
				   indexing || !values[i].other ? values[i].indexing :
								  values[i].other,
				   err))
			return -1;
	return supply(node, "cos-inputs", err, "%u", ULTRA100_STATUS_BYTES);
}

int devicenet_supply_defaults(struct config_section *node, struct error *err)
{
	const char *path = config_text(node, "eds");

	if (path && supply_from_eds(node, path, err))
		return -1;
	return presents_ultra100(node) ? supply_ultra100(node, err) : 0;
}

int devicenet_encode_profile(const struct config_section *node, struct nl_msg *msg)
{
	static const struct rio_dnet_assembly assemblies[] = {
		{ 1, RIO_IMAGE_OUTPUTS, 0, 0 }, { 2, RIO_IMAGE_INPUTS, 4, 0 },
		{ 3, RIO_IMAGE_OUTPUTS, 2, 0 }, { 4, RIO_IMAGE_INPUTS, 8, 0 },
		{ 5, RIO_IMAGE_OUTPUTS, 3, 0 }, { 6, RIO_IMAGE_OUTPUTS, 8, 0 },
	};

	if (!presents_ultra100(node))
		return 0;
	return nla_put_u32(msg, RIO_DNET_NODE_A_FAULT_BIT, ULTRA100_FAULT_BIT)			 ?:
		       nla_put_u32(msg, RIO_DNET_NODE_A_COS_MASK_PARAM, ULTRA100_COS_MASK_PARAM) ?:
		       nla_put(msg, RIO_DNET_NODE_A_ASSEMBLIES, sizeof(assemblies), assemblies);
}
