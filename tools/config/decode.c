// SPDX-License-Identifier: GPL-2.0
/* A link or node of the kernel's as a section, whether these tools made it or another program. */
#include <stdlib.h>
#include <string.h>

#include <librio.h>
#include <netlink/attr.h>

#include "config/private.h"
#include "util/memory.h"

#define KIND_PREFIX CONFIG_USERDATA_HEADER "@kind="

/* The kernel's own word has the last say, and is shown unless our userdata left it out. */
static void put_fact(struct config_section *section, const char *name, const char *text, bool ours)
{
	struct config_entry *entry = config_get(section, name);
	struct error ignored;

	if (entry) {
		free(entry->text);
		entry->text = xstrdup(text);
	} else if (!config_put(section, name, text, 0, &ignored)) {
		config_get(section, name)->implied = ours;
	}
}

static void put_userdata(struct config_section *section, char *lines)
{
	struct error ignored;

	while (lines) {
		char *text = strsep(&lines, "\n"), *name = strsep(&text, "=");

		if (!strcmp(name, "@generated"))
			section->generated = true;
		else if (text && *name != '@')
			config_put(section, name, text, 0, &ignored);
	}
}

struct config_section *config_decode(struct config *config, const struct netlink_object *object)
{
	char *userdata = xmemdup(object->userdata.data, object->userdata.size), *lines = NULL;
	bool ours = !strncmp(userdata, KIND_PREFIX, strlen(KIND_PREFIX));
	struct config_section *section = NULL;
	struct error ignored;

	if (ours) {
		lines = userdata + strlen(KIND_PREFIX);
		section = config_add(config, strsep(&lines, "\n"), object->name, 0, &ignored);
	}
	if (!section)
		section = config_add(config, rio_kind_name(object->kind), object->name, 0,
				     &ignored);
	if (section) {
		section->external = true;
		section->object = object->kind;
		put_userdata(section, lines);
	}
	free(userdata);
	if (!section)
		return NULL;
	if (object->kind == RIO_KIND_LINK) {
		put_fact(section, "bus", rio_bus_name(object->bus), ours);
		put_fact(section, "role", rio_role_name(object->role), ours);
	} else {
		put_fact(section, "link", object->link, ours);
	}
	if (object->profile)
		put_fact(section, "profile", rio_profile_name(object->profile), ours);
	if (object->flags & RIO_NODE_F_HOLD_LAST)
		put_fact(section, "hold-last-state", "yes", ours);
	if (object->flags & RIO_NODE_F_SAFE_ON_LOSS)
		put_fact(section, "on-loss", "safe", ours);
	return section;
}

/* Fills in @entry's value; false if the object has none for its key. */
static bool read_value(struct config_entry *entry, const struct netlink_object *object)
{
	static const int sizes[] = {
		[CONFIG_WIRE_U32] = 4,
		[CONFIG_WIRE_U16] = 2,
		[CONFIG_WIRE_U8] = 1,
		[CONFIG_WIRE_BINARY] = 0,
	};
	const struct config_key *key = entry->key;
	struct nlattr *attr;

	if (!key->attr) {
		entry->number = object->variant;
		return entry->section->profile &&
		       !strcmp(key->name, config_variant_key(entry->section));
	}
	attr = nla_find(object->config.data, object->config.size, key->attr);
	if (key->wire == CONFIG_WIRE_FLAG) {
		entry->number = !!attr;
		return attr || key->fallback;
	}
	if (!attr || nla_len(attr) < sizes[key->wire])
		return false;
	if (key->wire == CONFIG_WIRE_STRING) {
		entry->text = xmemdup(nla_data(attr), nla_len(attr));
	} else if (key->wire == CONFIG_WIRE_BINARY) {
		entry->size = nla_len(attr);
		entry->data = xmemdup(nla_data(attr), entry->size);
	} else if (key->wire == CONFIG_WIRE_U32) {
		entry->number = nla_get_u32(attr);
		if (key->min < 0)
			entry->number = (int32_t)entry->number;
	} else {
		entry->number = key->wire == CONFIG_WIRE_U16 ? nla_get_u16(attr) : nla_get_u8(attr);
	}
	return entry->text || key->type->format;
}

static bool is_default(const struct config_entry *entry)
{
	struct config_entry usual = { .section = entry->section };
	struct error ignored;
	bool same;

	if (!entry->key->fallback)
		return false;
	usual.name = xstrdup(entry->key->name);
	usual.text = xstrdup(entry->key->fallback);
	same = !config_entry_parse(&usual, entry->key, &ignored) &&
	       !strcmp(usual.text, entry->text);
	config_entry_clear(&usual);
	return same;
}

void config_decode_attributes(struct config_section *section, const struct netlink_object *object)
{
	const struct config_key *key;
	struct config_walk walk;
	struct error ignored;

	config_walk_start(&walk, section);
	while ((key = config_walk_next(&walk))) {
		struct config_entry entry = { .section = section, .key = key };

		if (read_value(&entry, object)) {
			entry.text = entry.text ?: key->type->format(&entry);
			if (!is_default(&entry))
				config_put(section, key->name, entry.text, 0, &ignored);
		}
		config_entry_clear(&entry);
	}
}
