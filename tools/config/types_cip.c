// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "config/types_cip.h"
#include "util/memory.h"
#include "util/number.h"

static int parse_revision(struct config_entry *entry, struct error *err)
{
	char major[4], minor[4], more;

	if (sscanf(entry->text, "%3[0-9]%*1[.,]%3[0-9]%c", major, minor, &more) != 2 ||
	    atoi(major) > INT8_MAX || atoi(minor) > UINT8_MAX)
		return error_set(err, "'%.64s' is not a revision: write MAJOR.MINOR, up to 127.255",
				 entry->text);
	entry->number = atoi(major) << 8 | atoi(minor);
	return 0;
}

static char *format_revision(const struct config_entry *entry)
{
	return xasprintf("%u.%u", (unsigned int)entry->number >> 8, (uint8_t)entry->number);
}

const struct config_type config_type_revision = { parse_revision, format_revision };

static int parse_bytes(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text), *rest = copy, *word;
	size_t limit = entry->key->max;
	int64_t value;
	int ret = 0;

	free(entry->data);
	entry->data = xcalloc(limit, 1);
	entry->size = 0;
	while (!ret && (word = strsep(&rest, " ,"))) {
		if (!*word)
			continue;
		if (entry->size == limit)
			ret = error_set(err, "there are more than %zu bytes", limit);
		else
			ret = number_parse(word, 0, UINT8_MAX, &value, err);
		if (!ret)
			((uint8_t *)entry->data)[entry->size++] = value;
	}
	free(copy);
	return ret || entry->size ? ret : error_set(err, "the value is missing");
}

static char *format_bytes(const struct config_entry *entry)
{
	char *text = xcalloc(entry->size + 1, sizeof(" 0x00")), *end = text;

	for (size_t i = 0; i < entry->size; i++)
		end += sprintf(end, "%s0x%02x", i ? " " : "", ((const uint8_t *)entry->data)[i]);
	return text;
}

const struct config_type config_type_bytes = { parse_bytes, format_bytes };
