// SPDX-License-Identifier: GPL-2.0
/* A section's bus, role, link, profile and backend, which decide what its other keys mean. */
#include <stdlib.h>
#include <string.h>

#include <librio.h>

#include "config/private.h"
#include "util/memory.h"
#include "util/suggest.h"

#define CHOICES_MAX 32
/* Each suggestion takes a look at every section. */
#define SUGGESTIONS_MAX 8

const struct config_bus *config_bus_find(uint32_t bus)
{
	for (size_t i = 0; i < REGISTRY_COUNT(config_bus); i++)
		if (REGISTRY_ITEM(config_bus, i)->bus == bus)
			return REGISTRY_ITEM(config_bus, i);
	return NULL;
}

static void respell(struct config_entry *entry, const char *text)
{
	free(entry->text);
	entry->text = xstrdup(text);
}

/* Reads the key @name, which must be one of @words, and gives it its usual spelling. */
static int choose(struct config_section *section, const char *name, const struct config_word *words,
		  int64_t *value, struct error *err)
{
	struct config_entry *entry = config_get(section, name);

	if (!entry) {
		struct suggestion suggestion = { .word = name };

		for (entry = section->entries; entry; entry = entry->next)
			suggest_offer(&suggestion, entry->name);
		if (*suggestion.best)
			return config_fail(section, suggestion.best, err,
					   "unknown key '%s'; did you mean '%s'?", suggestion.best,
					   name);
		return config_fail(section, NULL, err, "%s '%s' needs the key '%s'",
				   section->kind->name, section->name, name);
	}
	if (!*entry->text)
		return config_fail(section, name, err, "%s: the value is missing", name);
	if (config_word_parse(words, entry->text, value, err))
		return config_fail(section, name, err, "%s: %s", name, err->message);
	while (words->value != *value)
		words++;
	respell(entry, words->name);
	return 0;
}

static int identify_link(struct config_section *link, struct error *err)
{
	static const struct config_word roles[] = {
		{ "scanner", RIO_ROLE_SCANNER }, { "adapter", RIO_ROLE_ADAPTER },
		{ "monitor", RIO_ROLE_MONITOR }, { "master", RIO_ROLE_SCANNER },
		{ "slave", RIO_ROLE_ADAPTER },	 {},
	};
	struct config_word buses[CHOICES_MAX + 1] = {}, *word = buses;
	int64_t index, role;

	link->link = link;
	for (size_t i = 0; i < REGISTRY_COUNT(config_bus) && i < CHOICES_MAX / 2; i++) {
		const struct config_bus *bus = REGISTRY_ITEM(config_bus, i);

		*word++ = (struct config_word){ rio_bus_name(bus->bus), i };
		if (bus->alias)
			*word++ = (struct config_word){ bus->alias, i };
	}
	if (choose(link, "bus", buses, &index, err) || choose(link, "role", roles, &role, err))
		return -1;
	link->bus = REGISTRY_ITEM(config_bus, index);
	link->role = role;
	if (!(link->bus->roles & 1U << role))
		return config_fail(link, "role", err, "the bus %s has no %s role",
				   rio_bus_name(link->bus->bus), rio_role_name(role));
	return 0;
}

static struct config_section *find_named(const struct config *config, const char *name)
{
	return config_find(config, name) ?: config_find_any_case(config, name);
}

int config_refer(const struct config_section *section, const char *name,
		 struct config_section **target, struct error *err)
{
	struct config *config = section->config;
	struct config_entry *entry = config_get(section, name);
	struct suggestion suggestion = { .word = entry->text };

	*target = find_named(config, entry->text);
	if (*target) {
		respell(entry, (*target)->name);
		return 0;
	}
	config->unknown_names++;
	for (const struct config_section *other = config->sections;
	     other && config->unknown_names <= SUGGESTIONS_MAX; other = other->next)
		if (other != section)
			suggest_offer(&suggestion, other->name);
	if (config->offline)
		error_set(err, "%s: '%.64s' is not in this file, so it must exist already", name,
			  entry->text);
	else
		error_set(err, "%s: '%.64s' is not in this file, and does not exist", name,
			  entry->text);
	suggest_append(&suggestion, err);
	if (!config->offline)
		return config_locate(section, name, err);
	config_warn(section, name, "%s", err->message);
	return 0;
}

static int join_link(struct config_section *node, struct error *err)
{
	static const struct config_word none[] = { {} };
	struct config_section *link;

	if (!config_get(node, "link"))
		return choose(node, "link", none, NULL, err);
	if (config_refer(node, "link", &link, err))
		return -1;
	if (!link)
		return 0;
	if (link->object != RIO_KIND_LINK)
		return config_fail(node, "link", err, "link: '%s' is a %s, not a link", link->name,
				   link->kind->name);
	*(link->nodes ? &link->last_node->next_node : &link->nodes) = node;
	link->last_node = node;
	node->link = link;
	if (!link->bus)
		return config_fail(node, "link", err,
				   "link: these tools do not know the bus of '%s'", link->name);
	node->bus = link->bus;
	node->role = link->role;
	return 0;
}

static int identify_profile(struct config_section *node, struct error *err)
{
	struct config_word profiles[CHOICES_MAX + 1] = {};
	int64_t index;

	for (size_t i = 0; i < REGISTRY_COUNT(config_profile) && i < CHOICES_MAX; i++) {
		profiles[i].name = rio_profile_name(REGISTRY_ITEM(config_profile, i)->profile);
		profiles[i].value = i;
	}
	if (choose(node, "profile", profiles, &index, err))
		return -1;
	node->profile = REGISTRY_ITEM(config_profile, index);
	if (node->bus && !(node->profile->buses & 1U << node->bus->bus))
		return config_fail(node, "profile", err,
				   "profile: %s drives are not found on bus %s",
				   profiles[index].name, rio_bus_name(node->bus->bus));
	return 0;
}

static int identify_backend(struct config_section *node, struct error *err)
{
	struct config_entry *entry = config_get(node, "backend");
	struct config_word words[CHOICES_MAX + 1] = {}, *word = words;
	const struct config_backend *by_name = NULL;
	struct suggestion typo = { .word = entry ? entry->text : "application" };
	int64_t index;

	for (size_t i = 0; i < REGISTRY_COUNT(config_backend) && i < CHOICES_MAX; i++) {
		const struct config_backend *backend = REGISTRY_ITEM(config_backend, i);

		if (!backend->name) {
			by_name = backend;
			continue;
		}
		if (!strcasecmp(backend->name, typo.word))
			node->backend = backend;
		suggest_offer(&typo, backend->name);
		*word++ = (struct config_word){ backend->name, i };
	}
	if (!entry)
		return 0;
	/* A near miss of a word is a mistake, unless there is a node of just that name. */
	if (!node->backend && by_name &&
	    (!*typo.best || typo.distance > 1 || config_find(node->config, entry->text))) {
		const struct config_section *real = find_named(node->config, entry->text);

		node->backend = by_name;
		if (!node->external)
			config_reserve(node, (struct config_reservation){
						     .topic = CONFIG_BEHIND,
						     .name = real ? real->name : entry->text,
					     });
		return 0;
	}
	return choose(node, "backend", words, &index, err);
}

int config_identify(struct config_section *section, struct error *err)
{
	if (section->object == RIO_KIND_LINK)
		return identify_link(section, err);
	if (!config_is_node(section))
		return 0;
	if (join_link(section, err))
		return -1;
	if (section->object == RIO_KIND_DRIVE && identify_profile(section, err))
		return -1;
	if (section->role == RIO_ROLE_ADAPTER || (!section->link && config_get(section, "backend")))
		return identify_backend(section, err);
	return 0;
}
