// SPDX-License-Identifier: GPL-2.0
/* Checks a simulated ABB drive's "param.GG.II" lines against its data sheet, without riod. */
#include <string.h>

#include "config/schema.h"
#include "proto/eds.h"
#include "proto/enip_abb.h"

#define PROTOCOL 5102
#define LAST_NETWORK_SETTING 5114

static bool applies(const struct config_section *node)
{
	return config_takes_presets(node, RIO_PROFILE_ABB);
}

/* 0 for a key that is no preset, and for one that cannot be a parameter. */
static unsigned int number_of(const struct config_entry *entry)
{
	unsigned int group, index;

	return config_param(entry->name, &group, &index) ? enip_abb_number(group, index) : 0;
}

static int check_entry(const struct config_entry *entry, const struct eds *eds, struct error *err)
{
	unsigned int number = number_of(entry);
	const struct eds_param *param = eds_param(eds, number);

	if (strrchr(entry->name, '.') != strchr(entry->name, '.') &&
	    strlen(strrchr(entry->name, '.')) != 3)
		return error_set(err, "write the index with two digits, as in 51.02 or 51.20");
	if (!param)
		return error_set(err, "the simulated drive has no such parameter");
	if (number == PROTOCOL)
		return error_set(err, "use the key 'protocol' for this");
	if (number > PROTOCOL && number <= LAST_NETWORK_SETTING)
		return error_set(err, "the key 'address' and the host's interface decide this");
	if (eds_lists(eds_entry(eds, "Rio", "Commands"), number))
		return error_set(err, "%s is a command, not a setting", param->name);
	for (const struct config_entry *other = entry->section->entries; other != entry;
	     other = other->next)
		if (number_of(other) == number)
			return error_set(err, "line %u sets the same parameter", other->line);
	if (param->descriptor & EDS_PARAM_READ_ONLY)
		return error_set(err, "%s is read-only", param->name);
	if (!eds_in_range(param, entry->number))
		return error_set(err, "%s takes %lld to %lld", param->name, (long long)param->min,
				 (long long)param->max);
	if (param->enum_count && param->type->kind != CIP_KIND_BITS &&
	    !eds_enum_text(param, entry->number))
		return error_set(err, "%s has no such choice", param->name);
	return 0;
}

static int check(struct config_section *node, struct error *err)
{
	static struct eds *eds;
	unsigned int group, index;

	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		if (!config_param(entry->name, &group, &index))
			continue;
		if (!eds)
			eds = eds_load_builtin(ENIP_ABB_EDS, err->message, sizeof(err->message));
		if (!eds || check_entry(entry, eds, err))
			return config_fail(node, entry->name, err, "%s: %s", entry->name,
					   err->message);
	}
	return 0;
}

static const struct config_extension abb_presets = { .applies = applies, .check = check };

REGISTER(config_extension, abb_presets);
