// SPDX-License-Identifier: GPL-2.0
/* The keys of a 20-COMM-R that riod presents. */
#include "config/schema.h"

static bool applies(const struct config_section *section)
{
	return section->profile && section->profile->profile == RIO_PROFILE_POWERFLEX &&
	       section->backend && section->backend->hosted;
}

static const struct config_key keys[] = {
	{ "switches", &config_type_bool, .fallback = "yes" },
	{},
};

static const struct config_extension commr_keys = { .applies = applies, .keys = keys };

REGISTER(config_extension, commr_keys);
