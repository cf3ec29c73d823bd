// SPDX-License-Identifier: GPL-2.0
/* The keys that have riod set up a spare device. */
#include "config/bus_devicenet.h"
#include "proto/backup.h"
#include "proto/devicenet.h"

static const struct config_key keys[] = {
	{ "replace-from", &config_type_path, .flags = 0 },
	{ "replace-address", &config_type_bool, .flags = 0 },
	{},
};

static bool applies(const struct config_section *node)
{
	return config_is_node(node) && node->bus && node->bus->bus == RIO_BUS_DEVICENET &&
	       node->role == RIO_ROLE_SCANNER;
}

static int check_address(const struct config_section *node, struct error *err)
{
	static const char *const needed[] = { "vendor", "device-type", "product-code" };

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (!config_get(node, needed[i]))
			return config_fail(node, "replace-address", err,
					   "replace-address: a spare is known by its key, which lacks '%s'",
					   needed[i]);
	for (const struct config_section *other = node->link->nodes; other;
	     other = other->next_node)
		if (config_number(other, "address") == DEVICENET_FACTORY_ADDRESS)
			return config_fail(node, "replace-address", err,
					   "replace-address: a spare arrives at 63, which '%s' has",
					   other->name);
	return 0;
}

static int check(struct config_section *node, struct error *err)
{
	const char *path = config_text(node, "replace-from");
	struct record record = {};
	int ret = path ? record_load(&record, &backup_format, path, err) : 0;

	record_free(&record);
	if (ret)
		return config_fail(node, "replace-from", err, "replace-from: %s", err->message);
	if (config_get(node, "serial") && (path || config_number(node, "replace-address")))
		return config_fail(node, "serial", err,
				   "serial: with it in the key, no spare fits");
	return config_number(node, "replace-address") ? check_address(node, err) : 0;
}

static const struct config_extension devicenet_replacement = {
	.applies = applies,
	.keys = keys,
	.check = check,
};

REGISTER(config_extension, devicenet_replacement);
