// SPDX-License-Identifier: GPL-2.0
/* Checks a simulated Ultra 100's "param.N" lines against its data sheet, without riod. */
#include "config/schema.h"
#include "proto/eds.h"

static bool applies(const struct config_section *node)
{
	return config_takes_presets(node, RIO_PROFILE_ULTRA100);
}

/* Each sheet is read once, and kept. */
static const struct eds *sheet(uint32_t variant, char *error, size_t size)
{
	static struct eds *sheets[2];
	bool indexing = variant == RIO_ULTRA100_INDEXING;

	if (!sheets[indexing])
		sheets[indexing] = eds_load_builtin(indexing ? "ultra100" : "ultra100-non-indexing",
						    error, size);
	return sheets[indexing];
}

static int check(struct config_section *node, struct error *err)
{
	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		char cause[256] = "an Ultra 100 has no ports";
		unsigned int port, number;
		const struct eds *eds;

		if (!config_param(entry->name, &port, &number))
			continue;
		eds = sheet(config_variant(node), cause, sizeof(cause));
		if (port || !eds ||
		    eds_check_write(eds, number, entry->number, cause, sizeof(cause)))
			return config_fail(node, entry->name, err, "%s: %s", entry->name, cause);
	}
	return 0;
}

static const struct config_extension ultra100_presets = { .applies = applies, .check = check };

REGISTER(config_extension, ultra100_presets);
