// SPDX-License-Identifier: GPL-2.0
/* Addresses, sizes, slots and cyclic transfers, to and from text. */
#include <string.h>
#include <strings.h>

#include "config/bus_remoteio.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

#define SEPARATORS " ,"
/* A node that starts in the last quarter of a rack reaches into a fifth. */
#define GROUP_MAX (RIO_PLACE_PARTS * 8 - 1)

/* "A/B", with blanks allowed around the stroke. Returns what follows it, or NULL. */
static const char *take_fraction(const char *text, unsigned int *above, unsigned int *below)
{
	char digits[2][4];
	int length = 0;

	if (sscanf(text, " %3[0-9] / %3[0-9]%n", digits[0], digits[1], &length) != 2)
		return NULL;
	*above = strtoul(digits[0], NULL, 10);
	*below = strtoul(digits[1], NULL, 10);
	return text + length;
}

static bool is_fraction(const char *text, unsigned int *above, unsigned int *below)
{
	const char *rest = take_fraction(text, above, below);

	return rest && !*rest;
}

const char *remoteio_address_text(unsigned int address, char text[REMOTEIO_TEXT])
{
	snprintf(text, REMOTEIO_TEXT, "%o/%u", RIO_REMOTEIO_RACK(address),
		 RIO_REMOTEIO_GROUP(address));
	return text;
}

static int parse_address(struct config_entry *entry, struct error *err)
{
	unsigned int digits, group;

	if (!is_fraction(entry->text, &digits, &group))
		return error_set(err, "'%.64s' is not RACK/GROUP, such as 1/0", entry->text);
	if (digits > 77 || digits % 10 > 7)
		return error_set(err, "racks are numbered in octal, 0 to 77 (decimal 8 is 10)");
	if (group > 6 || group % 2)
		return error_set(err, "a device starts at group 0, 2, 4 or 6");
	entry->number = RIO_REMOTEIO_ADDRESS(digits / 10 * 8 + digits % 10, group);
	return 0;
}

static char *format_address(const struct config_entry *entry)
{
	char text[REMOTEIO_TEXT];

	return xstrdup(remoteio_address_text(entry->number, text));
}

const struct config_type remoteio_address_type = { parse_address, format_address };

const char *remoteio_size_text(unsigned int quarters, char text[REMOTEIO_TEXT])
{
	if (quarters <= 4)
		snprintf(text, REMOTEIO_TEXT, "%s", rio_quarters_text(quarters));
	else if (quarters % 4)
		snprintf(text, REMOTEIO_TEXT, "%u %s", quarters / 4, rio_quarters_text(quarters));
	else
		snprintf(text, REMOTEIO_TEXT, "%u", quarters / 4);
	return text;
}

/* 3/4, 2, 1 1/2 or 1-1/2 racks; 0 for anything else. */
static unsigned int count_quarters(const char *text)
{
	unsigned int racks = 0, above, below;

	if (*text >= '1' && *text <= '9' && (!text[1] || text[1] == ' ' || text[1] == '-') &&
	    !take_fraction(text, &above, &below)) {
		racks = *text - '0';
		if (!text[1])
			return racks * 4;
		text += 2;
	}
	if (!is_fraction(text, &above, &below) || !below || 4 % below)
		return 0;
	return racks * 4 + above * 4 / below;
}

static int parse_size(struct config_entry *entry, struct error *err)
{
	static const struct config_word words[] = {
		{ "quarter", 1 },
		{ "half", 2 },
		{ "full", 4 },
		{ "\u00bc", 1 },
		{ "\u00bd", 2 },
		{ "\u00be", 3 },
		{},
	};

	if (config_word_parse(words, entry->text, &entry->number, err))
		entry->number = count_quarters(entry->text);
	if (entry->number && entry->number <= RIO_REMOTEIO_QUARTERS_MAX)
		return 0;
	return error_set(err, "'%.64s' is not a size: use 1/4, 1/2, 3/4, full, or 1 1/4 to 4 racks",
			 entry->text);
}

static char *format_size(const struct config_entry *entry)
{
	char text[REMOTEIO_TEXT];

	return xstrdup(remoteio_size_text(entry->number, text));
}

const struct config_type remoteio_size_type = { parse_size, format_size };

static const char *take_slot(const char *text, unsigned int *group, unsigned int *slot,
			     struct error *err)
{
	const char *rest = take_fraction(text, group, slot);

	if (!rest || (*rest && !strchr(SEPARATORS, *rest)))
		error_set(err, "'%.64s' is not GROUP/SLOT, such as 7/0", text);
	else if (*slot > 1)
		error_set(err, "a group has slots 0 and 1, and no slot %u", *slot);
	else if (*group > GROUP_MAX)
		error_set(err, "there is no group %u", *group);
	else
		return rest;
	return NULL;
}

int remoteio_slot_parse(const char *text, unsigned int *group, unsigned int *slot,
			struct error *err)
{
	const char *rest = take_slot(text, group, slot, err);

	if (rest && *rest)
		return error_set(err, "'%.64s' is more than one GROUP/SLOT", text);
	return rest ? 0 : -1;
}

static int parse_slots(struct config_entry *entry, struct error *err)
{
	const char *rest = strcasecmp(entry->text, "none") ? entry->text : "";
	uint8_t listed[2 * (GROUP_MAX + 1)] = {};
	unsigned int group, slot;

	while (*(rest += strspn(rest, SEPARATORS))) {
		rest = take_slot(rest, &group, &slot, err);
		if (!rest)
			return -1;
		if (listed[group * 2 + slot]++)
			return error_set(err, "%u/%u is listed twice", group, slot);
	}
	/* In order, so that equal lists are equal bytes. */
	entry->data = xcalloc(sizeof(listed), 1);
	for (size_t i = 0; i < sizeof(listed); i++)
		if (listed[i])
			((uint8_t *)entry->data)[entry->size++] = i;
	return 0;
}

static char *format_slots(const struct config_entry *entry)
{
	const uint8_t *slots = entry->data;
	char *text = NULL;
	size_t size;
	FILE *file = xcheck(open_memstream(&text, &size));

	for (size_t i = 0; i < entry->size; i++)
		fprintf(file, "%s%u/%u", i ? " " : "", slots[i] / 2, slots[i] % 2);
	fputs(entry->size ? "" : "none", file);
	fclose(file);
	return xcheck(text);
}

const struct config_type remoteio_slots_type = { parse_slots, format_slots };

int remoteio_words_parse(const char *text, uint16_t *words, size_t room, struct error *err)
{
	char *copy = xstrdup(text), *rest = copy, *word;
	int count = 0;
	int64_t value;

	while (count >= 0 && (word = strsep(&rest, SEPARATORS))) {
		if (!*word)
			continue;
		/* An SLC shows words as signed. */
		if (number_parse(word, INT16_MIN, UINT16_MAX, &value, err))
			count = -1;
		else if ((size_t)count++ < room)
			words[count - 1] = value;
	}
	free(copy);
	return count;
}

char *remoteio_words_text(const uint16_t *words, size_t count)
{
	char *text = xcalloc(count + 1, sizeof("0x0000")), *end = text;

	for (size_t i = 0; i < count; i++)
		end += sprintf(end, "%s0x%04x", i ? " " : "", words[i]);
	return text;
}

static int parse_schedule(char *text, struct remoteio_cyclic *cyclic, struct error *err)
{
	char *every = strcasestr(text, "every"), *unit;
	int64_t count, ns = 0;

	if (every) {
		if (number_parse_time(text_trim(every + strlen("every")), &ns, err))
			return -1;
		if (ns < 0 || ns % NS_PER_US || ns > 3600 * NS_PER_S)
			return error_set(err, "the interval is whole microseconds, up to an hour");
		*every = '\0';
	}
	unit = strcasestr(text, "word");
	if (unit && (!strcasecmp(text_trim(unit), "word") || !strcasecmp(unit, "words")))
		*unit = '\0';
	if (number_parse(text_trim(text), 1, RIO_REMOTEIO_BLOCK_WORDS, &count, err))
		return error_append(err, " (write it as '8 words every 100ms')");
	cyclic->count = count;
	cyclic->interval_us = ns / NS_PER_US;
	return 0;
}

static int parse_cyclic(struct config_entry *entry, struct error *err)
{
	struct remoteio_cyclic *cyclic = xcalloc(1, sizeof(*cyclic));
	char *text;
	int ret;

	entry->data = cyclic;
	entry->size = sizeof(*cyclic);
	cyclic->kind = entry->key->min;
	if (remoteio_slot_parse(strchr(entry->name, '.') + 1, &cyclic->group, &cyclic->slot, err))
		return -1;
	if (cyclic->kind != RIO_REMOTEIO_CYCLIC_SETUP) {
		text = xstrdup(entry->text);
		ret = parse_schedule(text, cyclic, err);
		free(text);
		return ret;
	}
	ret = remoteio_words_parse(entry->text, cyclic->words, ARRAY_SIZE(cyclic->words), err);
	if (!ret || ret > RIO_REMOTEIO_BLOCK_WORDS)
		return error_set(err, "a block transfer has 1 to 64 words, not %d", ret);
	cyclic->count = ret;
	return ret < 0 ? -1 : 0;
}

static char *format_cyclic(const struct config_entry *entry)
{
	const struct remoteio_cyclic *cyclic = entry->data;
	char *interval, *text;

	if (cyclic->kind == RIO_REMOTEIO_CYCLIC_SETUP)
		return remoteio_words_text(cyclic->words, cyclic->count);
	if (!cyclic->interval_us)
		return xasprintf("%u words", cyclic->count);
	interval = number_format_time(cyclic->interval_us * NS_PER_US);
	text = xasprintf("%u words every %s", cyclic->count, interval);
	free(interval);
	return text;
}

const struct config_type remoteio_cyclic_type = { parse_cyclic, format_cyclic };
