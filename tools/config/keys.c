// SPDX-License-Identifier: GPL-2.0
/* Matching a section's keys with the tables that apply to it. */
#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <librio.h>

#include "config/private.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/text.h"

#define ROLES (CONFIG_SCANNER | CONFIG_ADAPTER | CONFIG_MONITOR)
#define KINDS (CONFIG_RACK | CONFIG_DRIVE)

static void add_table(struct config_walk *walk, const struct config_key *table)
{
	assert(walk->count < CONFIG_TABLES_MAX);
	if (table)
		walk->tables[walk->count++] = table;
}

void config_walk_start(struct config_walk *walk, const struct config_section *section)
{
	bool link = section->object == RIO_KIND_LINK;

	*walk = (struct config_walk){ .section = section };
	add_table(walk, section->kind->keys);
	if (section->object)
		add_table(walk, link ? config_link_keys : config_node_keys);
	if (section->bus)
		add_table(walk, link ? section->bus->link_keys : section->bus->node_keys);
	if (section->profile)
		add_table(walk, section->profile->keys);
	if (section->backend)
		add_table(walk, section->backend->keys);
	if (section->object && !section->bus)
		return;
	for (size_t i = 0; i < REGISTRY_COUNT(config_extension); i++)
		if (REGISTRY_ITEM(config_extension, i)->applies(section))
			add_table(walk, REGISTRY_ITEM(config_extension, i)->keys);
}

static const struct config_key *next_row(struct config_walk *walk)
{
	for (; walk->table < walk->count; walk->table++, walk->row = 0)
		if (walk->tables[walk->table][walk->row].name)
			return &walk->tables[walk->table][walk->row++];
	return NULL;
}

static bool suits_role(const struct config_key *key, const struct config_section *section)
{
	return !(key->flags & ROLES) || !section->role || key->flags & 1U << section->role;
}

static bool suits_kind(const struct config_key *key, const struct config_section *section)
{
	return !(key->flags & KINDS) ||
	       key->flags & (section->object == RIO_KIND_DRIVE ? CONFIG_DRIVE : CONFIG_RACK);
}

const struct config_key *config_walk_next(struct config_walk *walk)
{
	const struct config_key *key;

	while ((key = next_row(walk)))
		if (suits_role(key, walk->section) && suits_kind(key, walk->section))
			break;
	return key;
}

static bool matches(const struct config_key *key, const char *name)
{
	size_t fixed = strcspn(key->name, "*");

	return key->name[fixed] ? !strncmp(key->name, name, fixed) : !strcmp(key->name, name);
}

static bool table_has(const struct config_key *table, const char *name)
{
	while (table && table->name && !matches(table, name))
		table++;
	return table && table->name;
}

static const struct config_key *find_key(const struct config_section *section, const char *name)
{
	const struct config_key *key;
	struct config_walk walk;

	config_walk_start(&walk, section);
	while ((key = config_walk_next(&walk)) && !matches(key, name))
		;
	return key;
}

/* Without the link, any bus's key may be right. */
static bool could_be_valid(const char *name)
{
	for (size_t i = 0; i < REGISTRY_COUNT(config_bus); i++)
		if (table_has(REGISTRY_ITEM(config_bus, i)->node_keys, name))
			return true;
	for (size_t i = 0; i < REGISTRY_COUNT(config_extension); i++)
		if (table_has(REGISTRY_ITEM(config_extension, i)->keys, name))
			return true;
	return false;
}

static int explain_unknown(const struct config_section *section, const char *name,
			   struct error *err)
{
	struct suggestion suggestion = { .word = name };
	const struct config_key *key;
	struct config_walk walk;

	config_walk_start(&walk, section);
	while ((key = next_row(&walk))) {
		if (!matches(key, name))
			suggest_offer(&suggestion, key->name);
		else if (!suits_role(key, section))
			return error_set(err, "'%.64s' has no meaning where the role is %s", name,
					 rio_role_name(section->role));
		else
			return error_set(err, "'%.64s' has no meaning for a %s", name,
					 section->kind->name);
	}
	for (size_t i = 0; config_is_node(section) && i < REGISTRY_COUNT(config_backend); i++) {
		const struct config_backend *backend = REGISTRY_ITEM(config_backend, i);

		if (table_has(backend->keys, name))
			return error_set(err, "'%.64s' needs an adapter link and 'backend = %s'",
					 name, backend->name ?: "NODE");
	}
	error_set(err, "unknown key '%.64s' for a %s", name, section->kind->name);
	if (section->bus)
		error_append(err, " on bus %s", rio_bus_name(section->bus->bus));
	suggest_append(&suggestion, err);
	return -1;
}

int config_entry_parse(struct config_entry *entry, const struct config_key *key, struct error *err)
{
	bool literal = key->type == &config_type_path || key->type == &config_type_text;
	char *text;

	entry->key = key;
	if (!*entry->text && !(key->flags & CONFIG_MAY_BE_EMPTY))
		return error_set(err, "the value is missing");
	for (text = entry->text; *text; text++) {
		/* Values pasted from a manual have no-break spaces in them. */
		if (!literal && !strncmp(text, NO_BREAK_SPACE, 2)) {
			memmove(text, text + 1, strlen(text));
			*text = ' ';
		}
		if (*text == '\t')
			*text = ' ';
		if ((unsigned char)*text < ' ' || *text == 0x7f)
			return error_set(err, "the value has a control character");
	}
	if (key->type->parse(entry, err))
		return -1;
	if (key->type->format) {
		text = key->type->format(entry);
		free(entry->text);
		entry->text = text;
	}
	return 0;
}

static int parse_entry(struct config_entry *entry, struct error *err)
{
	struct config_section *section = entry->section;
	const struct config_key *key = find_key(section, entry->name);

	if (!key && section->object && !section->bus && could_be_valid(entry->name))
		return 0;
	if (!key)
		explain_unknown(section, entry->name, err);
	else if (config_entry_parse(entry, key, err))
		error_prefix(err, "%.64s: ", entry->name);
	else
		return 0;
	return config_locate(section, entry->name, err);
}

int config_default(struct config_section *section, const char *name, const char *text,
		   struct error *err)
{
	struct config_entry *entry;

	if (config_get(section, name))
		return 0;
	if (config_put(section, name, text, 0, err))
		return -1;
	entry = config_get(section, name);
	entry->implied = true;
	return parse_entry(entry, err);
}

int config_parse_keys(struct config_section *section, struct error *err)
{
	const struct config_key *key;
	struct config_walk walk;

	/* What is in the kernel may come from newer tools, and is not this file's fault. */
	for (struct config_entry *entry = section->entries; entry; entry = entry->next)
		if (parse_entry(entry, err) && !section->external)
			return -1;
	config_walk_start(&walk, section);
	while ((key = config_walk_next(&walk))) {
		if (key->fallback && config_default(section, key->name, key->fallback, err))
			return -1;
		if (key->flags & CONFIG_REQUIRED && !section->external &&
		    !config_get(section, key->name))
			return config_fail(section, NULL, err, "%s '%s' needs the key '%s'",
					   section->kind->name, section->name, key->name);
	}
	return 0;
}

char *config_format_address(uint32_t number, uint32_t address)
{
	const struct config_bus *bus = config_bus_find(number);

	for (const struct config_key *key = bus ? bus->node_keys : NULL; key && key->name; key++)
		if (!strcmp(key->name, "address") && key->type->format)
			return key->type->format(&(struct config_entry){ .key = key,
									 .number = address });
	return xasprintf("%" PRIu32, address);
}
