/* SPDX-License-Identifier: GPL-2.0 */
/* The cycle time that a file's scanner link would have, with devices that answer at once. */
#ifndef CONFIG_ESTIMATE_H
#define CONFIG_ESTIMATE_H

#include "config/config.h"

/* In seconds. */
struct estimate {
	double cycle;
	double longest; /* when everything that is not in every cycle falls into one */
	const char *assumption; /* made where the file does not say; or NULL */
};

/* @link has been checked. False if it has no cycle. */
bool estimate_link(const struct config_section *link, struct estimate *estimate);

#endif
