// SPDX-License-Identifier: GPL-2.0
/* Sections and their keys: making, finding and freeing them. */
#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "config/private.h"
#include "util/memory.h"
#include "util/suggest.h"

struct config *config_new(const char *path)
{
	struct config *config = xcalloc(1, sizeof(*config));

	config->path = path ? xstrdup(path) : NULL;
	config->tail = &config->sections;
	config->references = 1;
	return config;
}

struct config *config_hold(struct config *config)
{
	config->references++;
	return config;
}

void config_entry_clear(struct config_entry *entry)
{
	free(entry->name);
	free(entry->text);
	free(entry->data);
}

void config_release(struct config *config)
{
	struct config_section *section;
	struct config_entry *entry;

	if (!config || --config->references)
		return;
	tdestroy(config->names, keep_memory);
	tdestroy(config->reservations, free);
	while ((section = config->sections)) {
		config->sections = section->next;
		while ((entry = section->entries)) {
			section->entries = entry->next;
			config_entry_clear(entry);
			free(entry);
		}
		free(section);
	}
	free(config->path);
	free(config);
}

static int compare_any_case(const void *a, const void *b)
{
	return strcasecmp(a, b);
}

/* In this order, the tree can be searched in either way. */
static int compare_names(const void *a, const void *b)
{
	return strcasecmp(a, b) ?: strcmp(a, b);
}

static struct config_section *find(const struct config *config, const char *name,
				   comparison_fn_t compare)
{
	char **found = tfind(name, &config->names, compare);

	return found ? container_of(*found, struct config_section, name) : NULL;
}

struct config_section *config_find(const struct config *config, const char *name)
{
	return find(config, name, compare_names);
}

struct config_section *config_find_any_case(const struct config *config, const char *name)
{
	struct config_section *section = find(config, name, compare_any_case);

	return section && !section->has_twin && !section->external ? section : NULL;
}

bool config_owns(const struct config *config, const char *name)
{
	const struct config_section *section = config ? config_find(config, name) : NULL;

	return section && section->object && !section->external;
}

bool config_name_valid(const char *name)
{
	size_t length = 0;

	while (isalnum((unsigned char)name[length]) ||
	       (length && name[length] && strchr("-_.", name[length])))
		length++;
	return length && length < RIO_NAME_SIZE && !name[length];
}

static const struct config_kind *find_kind(const char *name, struct error *err)
{
	struct suggestion suggestion = { .word = name };

	for (size_t i = 0; i < REGISTRY_COUNT(config_kind); i++) {
		const struct config_kind *kind = REGISTRY_ITEM(config_kind, i);

		if (!strcasecmp(kind->name, name))
			return kind;
		suggest_offer(&suggestion, kind->name);
	}
	error_set(err, "unknown kind of section '%.64s'", name);
	if (!suggest_append(&suggestion, err))
		error_append(err,
			     "; a section begins like [link NAME], [rack NAME] or [drive NAME]");
	return NULL;
}

static int check_name(const struct config *config, const struct config_kind *kind, const char *name,
		      struct error *err)
{
	const struct config_section *other;

	if (config->count >= CONFIG_SECTIONS_MAX)
		return error_set(err, "more than %d sections", CONFIG_SECTIONS_MAX);
	if (kind->object == RIO_KIND_LINK && config->links >= CONFIG_LINKS_MAX)
		return error_set(err, "more than %d links", CONFIG_LINKS_MAX);
	if (!*name && !kind->unnamed)
		return error_set(err, "this section needs a name, as in [%s NAME]", kind->name);
	if (!*name) {
		for (other = config->sections; other; other = other->next)
			if (other->kind == kind && !*other->name)
				return error_set(err, "[%s] is already on line %u", kind->name,
						 other->line);
		return 0;
	}
	if (!config_name_valid(name))
		return error_set(err,
				 "'%.64s' is not a name: use up to %d letters, digits, '-', '_' and '.', starting with a letter or digit",
				 name, RIO_NAME_SIZE - 1);
	other = config_find(config, name);
	if (other && other->external)
		return error_set(err, "the name '%s' is taken by a %s that already exists", name,
				 other->kind->name);
	if (other)
		return error_set(err, "the name '%s' is already used on line %u", name,
				 other->line);
	return 0;
}

struct config_section *config_add(struct config *config, const char *kind_name, const char *name,
				  unsigned int line, struct error *err)
{
	const struct config_kind *kind = find_kind(kind_name, err);
	struct config_section *section, *twin;

	if (!kind || check_name(config, kind, name, err)) {
		error_locate(err, config->path, line);
		return NULL;
	}
	section = xcalloc(1, sizeof(*section));
	section->config = config;
	section->kind = kind;
	section->object = kind->object;
	section->line = line;
	strcpy(section->name, name);
	twin = find(config, name, compare_any_case);
	if (twin) {
		twin->has_twin = true;
		section->has_twin = true;
	}
	if (*name)
		xcheck(tsearch(section->name, &config->names, compare_names));
	*config->tail = section;
	config->tail = &section->next;
	config->count++;
	config->links += kind->object == RIO_KIND_LINK;
	return section;
}

static unsigned int line_of(const struct config_section *section, const char *name)
{
	const struct config_entry *entry = name ? config_get(section, name) : NULL;

	return entry ? entry->line : section->line;
}

struct config_section *config_generate(struct config_section *parent, const char *key,
				       const char *kind, const char *name, struct error *err)
{
	struct config_section *section = config_add(parent->config, kind, name,
						    line_of(parent, key), err);

	if (section)
		section->generated = true;
	return section;
}

/* A section may have hundreds of keys such as "param.N", but few of any other kind. */
static const struct config_entry *find_earlier(struct config_section *section, const char *name)
{
	uintptr_t place = (uintptr_t)section;
	struct config_reservation key = { "key", name, .first = place, .last = place };

	if (strchr(name, '.') && !config_reserve(section, key))
		return NULL;
	return config_get(section, name);
}

static int check_key(const char *name, const struct config_entry *earlier, size_t count,
		     struct error *err)
{
	if (earlier) {
		error_set(err, "'%.64s' is given twice", name);
		return earlier->line ? error_append(err, ", here and on line %u", earlier->line) :
				       -1;
	}
	if (count >= CONFIG_KEYS_MAX)
		return error_set(err, "more than %d keys in one section", CONFIG_KEYS_MAX);
	return 0;
}

int config_put(struct config_section *section, const char *name, const char *text,
	       unsigned int line, struct error *err)
{
	struct config_entry **end, *entry;
	char *lower = xstrdup(name);
	size_t count = 0;

	line = line ? line : section->line;
	for (char *letter = lower; *letter; letter++)
		*letter = tolower((unsigned char)*letter);
	for (end = &section->entries; *end; end = &(*end)->next)
		count++;
	if (check_key(name, find_earlier(section, lower), count, err)) {
		free(lower);
		return error_locate(err, section->config->path, line);
	}
	entry = xcalloc(1, sizeof(*entry));
	entry->section = section;
	entry->name = lower;
	entry->text = xstrdup(text);
	entry->line = line;
	*end = entry;
	return 0;
}

struct config_entry *config_get(const struct config_section *section, const char *name)
{
	struct config_entry *entry = section->entries;

	while (entry && strcasecmp(entry->name, name))
		entry = entry->next;
	return entry;
}

const char *config_text(const struct config_section *section, const char *name)
{
	const struct config_entry *entry = config_get(section, name);

	return entry ? entry->text : NULL;
}

int64_t config_number(const struct config_section *section, const char *name)
{
	const struct config_entry *entry = config_get(section, name);

	return entry ? entry->number : 0;
}

bool config_given(const struct config_section *section, const char *name)
{
	const struct config_entry *entry = config_get(section, name);

	return entry && !entry->implied;
}

uint32_t config_variant(const struct config_section *section)
{
	return section->profile ? config_number(section, config_variant_key(section)) : 0;
}

const char *config_variant_key(const struct config_section *section)
{
	return section->profile->variant_key ?: "family";
}

bool config_is_node(const struct config_section *section)
{
	return section->object == RIO_KIND_RACK || section->object == RIO_KIND_DRIVE;
}

static bool contained(const struct config_section *a, const struct config_section *b)
{
	for (const struct config_entry *entry = a->entries; entry; entry = entry->next) {
		const char *text = config_text(b, entry->name);

		if (!text || strcmp(text, entry->text))
			return false;
	}
	return true;
}

bool config_equal(const struct config_section *a, const struct config_section *b)
{
	return a->kind == b->kind && !strcmp(a->name, b->name) && contained(a, b) &&
	       contained(b, a);
}

int config_locate(const struct config_section *section, const char *name, struct error *err)
{
	if (section->external)
		error_prefix(err, "%s '%s', which already exists: ", section->kind->name,
			     section->name);
	return error_locate(err, section->config->path, line_of(section, name));
}

int config_fail(const struct config_section *section, const char *name, struct error *err,
		const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	error_vset(err, 0, fmt, args);
	va_end(args);
	return config_locate(section, name, err);
}

void config_warn(const struct config_section *section, const char *name, const char *fmt, ...)
{
	struct error warning;
	va_list args;

	va_start(args, fmt);
	error_vset(&warning, 0, fmt, args);
	va_end(args);
	error_prefix(&warning, "warning: ");
	config_locate(section, name, &warning);
	error_print("%s", warning.message);
}
