// SPDX-License-Identifier: GPL-2.0
/* The keys of a 20-COMM-R that riod presents, and the presets of a simulated PowerFlex. */
#include "config/schema.h"
#include "proto/dpi.h"

static bool applies(const struct config_section *node)
{
	return config_takes_presets(node, RIO_PROFILE_POWERFLEX);
}

static int check(struct config_section *node, struct error *err)
{
	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		char cause[256] = "that DPI port is empty; the drive is 0 and the adapter 5";
		unsigned int port, number;
		const char *name;
		struct eds *eds;
		int64_t raw;
		bool good;

		if (!config_param(entry->name, &port, &number))
			continue;
		name = dpi_sheet_name(config_variant(node), port);
		eds = name ? eds_load_builtin(name, cause, sizeof(cause)) : NULL;
		good = eds &&
		       dpi_take_preset(eds, number, entry->number, &raw, cause, sizeof(cause));
		eds_free(eds);
		if (!good)
			return config_fail(node, entry->name, err, "%s: %s", entry->name, cause);
	}
	return 0;
}

static const struct config_key keys[] = {
	{ "switches", &config_type_bool, .fallback = "yes" },
	{},
};

static const struct config_extension commr = { .applies = applies, .keys = keys, .check = check };

REGISTER(config_extension, commr);
