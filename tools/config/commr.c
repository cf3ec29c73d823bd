// SPDX-License-Identifier: GPL-2.0
/* The keys of a 20-COMM-R that riod presents, and the presets of a simulated PowerFlex. */
#include "config/schema.h"
#include "proto/dpi.h"

static bool applies(const struct config_section *node)
{
	return config_takes_presets(node, RIO_PROFILE_POWERFLEX);
}

/* Each sheet is read once, and kept. */
static const struct eds *sheet(uint32_t variant, unsigned int port, char *error, size_t size)
{
	static struct eds *sheets[RIO_POWERFLEX_DC + 1][2];
	const char *name = dpi_sheet_name(variant, port);
	struct eds **eds;

	if (!name || variant >= ARRAY_SIZE(sheets))
		return NULL;
	eds = &sheets[variant][port == DPI_PORT_ADAPTER];
	if (!*eds)
		*eds = eds_load_builtin(name, error, size);
	return *eds;
}

static int check(struct config_section *node, struct error *err)
{
	uint32_t variant = config_variant(node);

	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		char cause[256] = "that DPI port is empty; the drive is 0 and the adapter 5";
		unsigned int port, number;
		const struct eds *eds;
		int64_t raw;

		if (!config_param(entry->name, &port, &number))
			continue;
		eds = sheet(variant, port, cause, sizeof(cause));
		if (!eds ||
		    !dpi_take_preset(eds, number, entry->number, &raw, cause, sizeof(cause)))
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
