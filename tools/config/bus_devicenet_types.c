// SPDX-License-Identifier: GPL-2.0
/* The values that only DeviceNet's keys take. */
#include <ctype.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "config/bus_devicenet.h"
#include "util/memory.h"
#include "util/number.h"

#define SEPARATORS " ,+"

const struct config_word devicenet_rates[] = {
	{ "125000", 125000 },
	{ "250000", 250000 },
	{ "500000", 500000 },
	{},
};

const struct config_word devicenet_formats[] = {
	{ "8/8", RIO_DNET_FORMAT_8_8 },	    { "8/16", RIO_DNET_FORMAT_8_16 },
	{ "16/16", RIO_DNET_FORMAT_16_16 }, { "16/8", RIO_DNET_FORMAT_16_8 },
	{ "path", RIO_DNET_FORMAT_PATH },   {},
};

static const struct config_word connections[] = {
	{ "poll", RIO_DNET_POLL },
	{ "strobe", RIO_DNET_STROBE },
	{ "multicast", RIO_DNET_MULTICAST },
	{ "cos", RIO_DNET_COS },
	{ "cyclic", RIO_DNET_CYCLIC },
	{ "no-ack", RIO_DNET_NO_ACK },
	{ "none", 0 },
	{ "polled", RIO_DNET_POLL },
	{ "bit-strobe", RIO_DNET_STROBE },
	{ "change-of-state", RIO_DNET_COS },
	{},
};

static int parse_interface(struct config_entry *entry, struct error *err)
{
	if (strlen(entry->text) >= IF_NAMESIZE || strpbrk(entry->text, "/: "))
		return error_set(err,
				 "'%.64s' is not the name of a network interface, such as can0",
				 entry->text);
	return 0;
}

const struct config_type devicenet_type_interface = { parse_interface, NULL };

static int parse_connection(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text), *rest = copy, *word;
	bool none = false;
	int64_t bit = 0;
	int ret = 0;

	entry->number = 0;
	while (!ret && (word = strsep(&rest, SEPARATORS))) {
		if (!*word)
			continue;
		ret = config_word_parse(connections, word, &bit, err);
		entry->number |= bit;
		none |= !bit;
	}
	free(copy);
	if (!ret && none == !!entry->number)
		return error_set(err, "give either kinds of connection or 'none'");
	return ret;
}

char *devicenet_format_connection(unsigned int choice)
{
	char text[64] = "";

	for (const struct config_word *word = connections; word->value; word++)
		if (choice & word->value)
			sprintf(text + strlen(text), " %s", word->name);
	return xstrdup(*text ? text + 1 : "none");
}

static char *format_connection(const struct config_entry *entry)
{
	return devicenet_format_connection(entry->number);
}

const struct config_type devicenet_type_connection = { parse_connection, format_connection };

/* Decimal digits that make at most @max, or NULL. */
static const char *take_digits(const char *text, unsigned long max, unsigned long *value)
{
	char *end;

	if (!isdigit((unsigned char)*text))
		return NULL;
	*value = strtoul(text, &end, 10);
	return *value <= max ? end : NULL;
}

static const char *const file_names[] = {
	[RIO_IMAGE_INPUTS] = "I",
	[RIO_IMAGE_OUTPUTS] = "O",
	[RIO_IMAGE_CONTROL] = "M0",
	[RIO_IMAGE_STATUS] = "M1",
};

static int parse_map(struct config_entry *entry, struct error *err)
{
	const int64_t images[] = { entry->key->min, entry->key->max };

	for (size_t i = 0; i < ARRAY_SIZE(images); i++) {
		const char *rest, *name = file_names[images[i]];
		size_t length = strlen(name);
		unsigned long word;

		if (strncasecmp(entry->text, name, length) || entry->text[length] != ':')
			continue;
		rest = take_digits(entry->text + length + 1,
				   (i ? RIO_DNET_DATA_WORDS : RIO_DNET_DISCRETE_WORDS) - 1, &word);
		if (!rest || (!i && !word) || (*rest && strcmp(rest, "/8")))
			break;
		entry->number = RIO_DNET_MAP(images[i], 2 * word + !!*rest);
		return 0;
	}
	return error_set(err, "'%.64s' is not a word from %s:1 to %s:%d or %s:0 to %s:%d",
			 entry->text, file_names[images[0]], file_names[images[0]],
			 RIO_DNET_DISCRETE_WORDS - 1, file_names[images[1]], file_names[images[1]],
			 RIO_DNET_DATA_WORDS - 1);
}

static char *format_map(const struct config_entry *entry)
{
	unsigned int byte = (uint16_t)entry->number;

	return xasprintf("%s:%u%s", file_names[entry->number >> 16 & 3], byte / 2,
			 byte % 2 ? "/8" : "");
}

const struct config_type devicenet_type_map = { parse_map, format_map };
