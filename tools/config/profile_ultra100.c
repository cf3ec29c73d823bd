// SPDX-License-Identifier: GPL-2.0
#include "config/schema.h"

static const struct config_word families[] = {
	{ "indexing", RIO_ULTRA100_INDEXING },
	{ "non-indexing", RIO_ULTRA100_NON_INDEXING },
	{},
};

static const struct config_key keys[] = {
	{ "family", &config_type_word, .words = families, .fallback = "indexing" },
	{},
};

static const struct config_profile ultra100_profile = {
	.profile = RIO_PROFILE_ULTRA100,
	.buses = 1U << RIO_BUS_DEVICENET,
	.keys = keys,
};

REGISTER(config_profile, ultra100_profile);
