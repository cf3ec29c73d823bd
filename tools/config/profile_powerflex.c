// SPDX-License-Identifier: GPL-2.0
#include "config/schema.h"

static const struct config_word families[] = {
	{ "70", RIO_POWERFLEX_70 },	{ "700", RIO_POWERFLEX_70 },  { "700h", RIO_POWERFLEX_70 },
	{ "700s", RIO_POWERFLEX_700S }, { "750", RIO_POWERFLEX_750 }, { "753", RIO_POWERFLEX_750 },
	{ "755", RIO_POWERFLEX_750 },	{ "dc", RIO_POWERFLEX_DC },   {},
};

static const struct config_key keys[] = {
	{ "family", &config_type_word, .words = families, .fallback = "70" },
	{},
};

static const struct config_profile powerflex_profile = {
	.profile = RIO_PROFILE_POWERFLEX,
	.buses = 1U << RIO_BUS_REMOTEIO,
	.keys = keys,
};

REGISTER(config_profile, powerflex_profile);
