// SPDX-License-Identifier: GPL-2.0
/* Finding clashes among sections without comparing each with every other. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "config/schema.h"
#include "util/memory.h"

/* Those in the tree never overlap, so this orders them, and finds one that a newcomer overlaps. */
static int compare(const void *left, const void *right)
{
	const struct config_reservation *a = left, *b = right;
	int order = strcmp(a->topic, b->topic) ?: strcmp(a->name, b->name);

	return order ?: (a->first > b->last) - (a->last < b->first);
}

const struct config_reservation *config_reserved(const struct config *config,
						 struct config_reservation wanted)
{
	struct config_reservation **found = tfind(&wanted, &config->reservations, compare);

	return found ? *found : NULL;
}

const struct config_reservation *config_reserve(const struct config_section *section,
						struct config_reservation wanted)
{
	const struct config_reservation *earlier = config_reserved(section->config, wanted);
	struct config_reservation *kept;

	if (earlier)
		return earlier;
	kept = xcalloc(1, sizeof(*kept) + strlen(wanted.name) + 1);
	*kept = wanted;
	kept->name = strcpy((char *)(kept + 1), wanted.name);
	kept->holder = section;
	xcheck(tsearch(kept, &section->config->reservations, compare));
	return NULL;
}
