// SPDX-License-Identifier: GPL-2.0
/* The kinds of value that any key table may use. */
#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "config/private.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/suggest.h"

static int parse_number(struct config_entry *entry, struct error *err)
{
	return number_parse(entry->text, entry->key->min, entry->key->max, &entry->number, err);
}

static char *format_number(const struct config_entry *entry)
{
	return xasprintf("%" PRId64, entry->number);
}

const struct config_type config_type_number = { parse_number, format_number };

static char *format_hex(const struct config_entry *entry)
{
	return entry->number < 0 ? format_number(entry) : xasprintf("0x%04" PRIx64, entry->number);
}

const struct config_type config_type_hex = { parse_number, format_hex };

static const char *word_for(const struct config_word *words, int64_t value)
{
	while (words->name && words->value != value)
		words++;
	return words->name;
}

static int list_words(const struct config_word *words, struct error *err)
{
	const char *held = NULL, *before = ": use ";

	for (const struct config_word *word = words; word->name; word++) {
		if (word_for(words, word->value) != word->name)
			continue;
		if (held) {
			error_append(err, "%s%s", before, held);
			before = ", ";
		}
		held = word->name;
	}
	return held ? error_append(err, "%s%s", *before == ',' ? " or " : before, held) : -1;
}

int config_word_parse(const struct config_word *words, const char *text, int64_t *value,
		      struct error *err)
{
	struct suggestion suggestion = { .word = text };

	for (const struct config_word *word = words; word->name; word++) {
		if (!strcasecmp(word->name, text)) {
			*value = word->value;
			return 0;
		}
		suggest_offer(&suggestion, word->name);
	}
	error_set(err, "'%.64s' is not known", text);
	list_words(words, err);
	suggest_append(&suggestion, err);
	return -1;
}

static int parse_word(struct config_entry *entry, struct error *err)
{
	return config_word_parse(entry->key->words, entry->text, &entry->number, err);
}

static char *format_word(const struct config_entry *entry)
{
	const char *word = word_for(entry->key->words, entry->number);

	return word ? xstrdup(word) : format_number(entry);
}

const struct config_type config_type_word = { parse_word, format_word };

static int parse_bool(struct config_entry *entry, struct error *err)
{
	static const struct config_word words[] = {
		{ "yes", 1 },	{ "no", 0 }, { "on", 1 }, { "off", 0 }, { "true", 1 },
		{ "false", 0 }, { "1", 1 },  { "0", 0 },  {},
	};

	return config_word_parse(words, entry->text, &entry->number, err);
}

static char *format_bool(const struct config_entry *entry)
{
	return xstrdup(entry->number ? "yes" : "no");
}

const struct config_type config_type_bool = { parse_bool, format_bool };

static int64_t time_unit(const struct config_key *key)
{
	return key->type == &config_type_ms ? NS_PER_MS : NS_PER_US;
}

static int parse_time(struct config_entry *entry, struct error *err)
{
	const struct config_key *key = entry->key;
	int64_t unit = time_unit(key), ns;
	char *least, *most;

	if (number_parse_time(entry->text, &ns, err))
		return -1;
	if (ns % unit)
		return error_set(err, "%s is not a whole number of %s", entry->text,
				 unit == NS_PER_MS ? "milliseconds" : "microseconds");
	entry->number = ns / unit;
	if (entry->number >= key->min && entry->number <= key->max)
		return 0;
	least = number_format_time(key->min * unit);
	most = number_format_time(key->max * unit);
	error_set(err, "%s is out of range: use %s to %s", entry->text, least, most);
	free(least);
	free(most);
	return -1;
}

static char *format_time(const struct config_entry *entry)
{
	return number_format_time(entry->number * time_unit(entry->key));
}

const struct config_type config_type_ms = { parse_time, format_time };
const struct config_type config_type_us = { parse_time, format_time };

static int parse_rate(struct config_entry *entry, struct error *err)
{
	const struct config_key *key = entry->key;

	if (number_parse_rate(entry->text, &entry->number, err))
		return -1;
	if (key->words ? !!word_for(key->words, entry->number) :
			 entry->number >= key->min && entry->number <= key->max)
		return 0;
	error_set(err, "%s is not a rate of this bus", entry->text);
	if (key->words)
		return list_words(key->words, err);
	return error_append(err, ": use %" PRId64 " to %" PRId64, key->min, key->max);
}

const struct config_type config_type_rate = { parse_rate, format_number };

static int parse_text(struct config_entry *entry, struct error *err)
{
	if (entry->key->max && (int64_t)strlen(entry->text) > entry->key->max)
		return error_set(err, "'%.64s' is longer than %" PRId64 " bytes", entry->text,
				 entry->key->max);
	return 0;
}

const struct config_type config_type_text = { parse_text, NULL };

/* Only the file's folder is resolved: a link such as /dev/serial/by-id/... must stay a link. */
static int parse_path(struct config_entry *entry, struct error *err)
{
	const char *file = entry->section->config->path, *relative = entry->text;
	char *copy, *folder, *path;

	if (*relative == '/')
		return 0;
	/* A pipe, such as /dev/stdin or the shell's /dev/fd/63, has no folder of its own. */
	copy = xstrdup(file && strncmp(file, "/dev/std", 8) && strncmp(file, "/dev/fd/", 8) ? file :
											      ".");
	folder = realpath(dirname(copy), NULL);
	free(copy);
	if (!folder)
		return error_set(err, "cannot find the file's folder: %s", strerror(errno));
	while (!strncmp(relative, "./", 2))
		relative += 2;
	path = xasprintf("%s/%s", strcmp(folder, "/") ? folder : "", relative);
	free(folder);
	free(entry->text);
	entry->text = path;
	return 0;
}

const struct config_type config_type_path = { parse_path, NULL };

static int parse_name(struct config_entry *entry, struct error *err)
{
	if (!config_name_valid(entry->text))
		return error_set(err, "'%.64s' cannot be the name of a link or node", entry->text);
	return 0;
}

const struct config_type config_type_name = { parse_name, NULL };
