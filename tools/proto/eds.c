// SPDX-License-Identifier: GPL-2.0
/* Loading an EDS, and looking things up in it. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "eds_builtin.h"
#include "eds_private.h"
#include "util/suggest.h"
#include "util/text.h"

struct eds_block {
	struct eds_block *next;
	max_align_t data[];
};

bool eds_fail(struct eds_reader *reader, unsigned int line, const char *format, ...)
{
	char cause[200];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	for (char *c = cause; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	if (line)
		snprintf(reader->error, reader->error_size, "%s:%u: %s", reader->name, line, cause);
	else
		snprintf(reader->error, reader->error_size, "%s: %s", reader->name, cause);
	return false;
}

void *eds_alloc(struct eds_reader *reader, size_t count, size_t size)
{
	struct eds_block *block = NULL;

	if (count < (SIZE_MAX - sizeof(*block)) / size)
		block = calloc(1, sizeof(*block) + count * size);
	if (!block) {
		eds_fail(reader, 0, "out of memory");
		return NULL;
	}
	block->next = reader->eds->memory;
	reader->eds->memory = block;
	return block->data;
}

void eds_free(struct eds *eds)
{
	while (eds && eds->memory) {
		struct eds_block *block = eds->memory;

		eds->memory = block->next;
		free(block);
	}
	free(eds);
}

/* Takes over @text, which is NULL if @err says why there is none. */
static struct eds *parse_text(const char *name, char *text, const struct error *err, char *error,
			      size_t error_size)
{
	struct eds_reader reader = { .name = name, .error = error, .error_size = error_size };

	if (!text) {
		snprintf(error, error_size, "%s", err->message);
		return NULL;
	}
	reader.eds = calloc(1, sizeof(*reader.eds));
	if (!reader.eds) {
		eds_fail(&reader, 0, "out of memory");
	} else if (!eds_read_syntax(&reader, text) || !eds_read_device(&reader)) {
		eds_free(reader.eds);
		reader.eds = NULL;
	}
	free(text);
	return reader.eds;
}

struct eds *eds_parse(const char *name, const void *data, size_t size, char *error,
		      size_t error_size)
{
	struct error err;

	return parse_text(name, text_decode(data, size, name, &err), &err, error, error_size);
}

static const struct eds_builtin *find_builtin(const char *name)
{
	for (const struct eds_builtin *file = eds_builtins; file->name; file++) {
		size_t length = strlen(file->name);

		if (!strncasecmp(name, file->name, length) &&
		    (!name[length] || !strcasecmp(name + length, ".eds")))
			return file;
	}
	return NULL;
}

struct eds *eds_load_builtin(const char *name, char *error, size_t error_size)
{
	const struct eds_builtin *file = find_builtin(name);

	if (file)
		return eds_parse(file->name, file->text, file->size, error, error_size);
	snprintf(error, error_size, "%s: there is no built-in EDS of that name", name);
	return NULL;
}

struct eds *eds_load(const char *path, char *error, size_t error_size)
{
	struct error err;

	if (find_builtin(path) && access(path, F_OK))
		return eds_load_builtin(path, error, error_size);
	if (access(path, F_OK)) {
		struct suggestion suggestion = { .word = path };

		error_system(&err, errno, "%s", path);
		for (const struct eds_builtin *file = eds_builtins; file->name; file++)
			suggest_offer(&suggestion, file->name);
		suggest_append(&suggestion, &err);
		return parse_text(path, NULL, &err, error, error_size);
	}
	return parse_text(path, text_load(path, EDS_FILE_MAX, &err), &err, error, error_size);
}

const struct eds_section *eds_section(const struct eds *eds, const char *name)
{
	for (size_t i = 0; i < eds->section_count; i++)
		if (!strcasecmp(eds->sections[i].name, name))
			return &eds->sections[i];
	return NULL;
}

/* A section may come in several parts. */
const struct eds_entry *eds_entry(const struct eds *eds, const char *section, const char *key)
{
	for (size_t i = 0; i < eds->section_count; i++) {
		const struct eds_section *part = &eds->sections[i];

		if (strcasecmp(part->name, section))
			continue;
		for (size_t j = 0; j < part->entry_count; j++)
			if (!strcasecmp(part->entries[j].key, key))
				return &part->entries[j];
	}
	return NULL;
}

const char *eds_field(const struct eds_entry *entry, size_t index)
{
	return entry && index < entry->field_count ? entry->fields[index].text : "";
}

bool eds_lists(const struct eds_entry *entry, unsigned int number)
{
	int64_t listed;

	for (size_t i = 0; entry && i < entry->field_count; i++)
		if (eds_number(entry->fields[i].text, &listed) && listed == number)
			return true;
	return false;
}

bool eds_key_number(const char *key, const char *prefix, unsigned int *number)
{
	size_t length = strlen(prefix);
	int64_t value;

	if (strncasecmp(key, prefix, length) || !eds_number(key + length, &value) || value < 0 ||
	    value > UINT32_MAX)
		return false;
	*number = value;
	return true;
}

bool eds_read_number(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
		     const char *what, int64_t min, int64_t max, int64_t *value)
{
	const char *text = eds_field(entry, index);

	if (!*text || (eds_number(text, value) && *value >= min && *value <= max))
		return true;
	return eds_fail(reader, entry->fields[index].line,
			"%s: the %s must be a whole number from %lld to %lld, not '%.40s'",
			entry->key, what, (long long)min, (long long)max, text);
}

bool eds_read_unsigned(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
		       const char *what, unsigned int max, unsigned int *value)
{
	int64_t number = *value;

	if (!eds_read_number(reader, entry, index, what, 0, max, &number))
		return false;
	*value = number;
	return true;
}

static int compare_numbered(const void *left, const void *right)
{
	const struct eds_numbered *a = left, *b = right;

	if (a->number != b->number)
		return a->number < b->number ? -1 : 1;
	return (a->entry > b->entry) - (a->entry < b->entry);
}

struct eds_numbered *eds_read_numbered(struct eds_reader *reader, const char *section,
				       const char *prefix, size_t *count)
{
	const struct eds *eds = reader->eds;
	struct eds_numbered *list;
	size_t most = 0;

	for (size_t i = 0; i < eds->section_count; i++)
		if (!strcasecmp(eds->sections[i].name, section))
			most += eds->sections[i].entry_count;
	list = eds_alloc(reader, most, sizeof(*list));
	if (!list)
		return NULL;

	*count = 0;
	for (size_t i = 0; i < eds->section_count; i++) {
		const struct eds_section *part = &eds->sections[i];

		for (size_t j = 0; j < part->entry_count && !strcasecmp(part->name, section); j++)
			if (eds_key_number(part->entries[j].key, prefix, &list[*count].number))
				list[(*count)++].entry = &part->entries[j];
	}
	qsort(list, *count, sizeof(*list), compare_numbered);
	for (size_t i = 1; i < *count; i++) {
		if (list[i].number == list[i - 1].number) {
			eds_fail(reader, list[i].entry->line, "%s is already defined on line %u",
				 list[i].entry->key, list[i - 1].entry->line);
			return NULL;
		}
	}
	return list;
}

static int compare_param(const void *number, const void *param)
{
	unsigned int a = *(const unsigned int *)number;
	unsigned int b = ((const struct eds_param *)param)->number;

	return (a > b) - (a < b);
}

const struct eds_param *eds_param(const struct eds *eds, unsigned int number)
{
	/* Simulated drives ask all the time, and most files number from 1 without gaps. */
	if (number - 1 < eds->param_count && eds->params[number - 1].number == number)
		return &eds->params[number - 1];
	return bsearch(&number, eds->params, eds->param_count, sizeof(*eds->params), compare_param);
}

static const char *skip_punctuation(const char *text)
{
	while (*text && isascii(*text) && !isalnum((unsigned char)*text) && !strchr("+%", *text))
		text++;
	return text;
}

bool eds_same_name(const char *a, const char *b)
{
	for (bool any = false;; a++, b++, any = true) {
		a = skip_punctuation(a);
		b = skip_punctuation(b);
		if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
			return false;
		if (!*a)
			return any;
	}
}

const struct eds_param *eds_param_find(const struct eds *eds, const char *text)
{
	const struct eds_param *exact = NULL, *near = NULL;
	size_t exact_count = 0, near_count = 0;
	unsigned int number;

	if (eds_key_number(text, "", &number))
		return eds_param(eds, number);
	for (size_t i = 0; *text && i < eds->param_count; i++) {
		const struct eds_param *param = &eds->params[i];

		if (!strcasecmp(param->name, text)) {
			exact = param;
			exact_count++;
		}
		if (eds_same_name(param->name, text)) {
			near = param;
			near_count++;
		}
	}
	if (exact_count == 1)
		return exact;
	return near_count == 1 ? near : NULL;
}

const char *eds_enum_text(const struct eds_param *param, int64_t value)
{
	for (size_t i = 0; i < param->enum_count; i++)
		if (param->enums[i].value == value)
			return param->enums[i].text;
	return NULL;
}
