// SPDX-License-Identifier: GPL-2.0
/* Prints what a configuration file may say, a fact a line: each key, its default and its words. */
#include <stdio.h>

#include <librio.h>

#include "config/schema.h"

static void print_keys(const char *owner, const char *part, const struct config_key *keys)
{
	for (const struct config_key *key = keys; key && key->name; key++) {
		printf("key %s %s %s\n", owner, part, key->name);
		if (key->fallback)
			printf("default %s %s %s %s\n", owner, part, key->name, key->fallback);
		for (const struct config_word *word = key->words; word && word->name; word++)
			printf("word %s %s %s %s\n", owner, part, key->name, word->name);
	}
}

int main(void)
{
	for (size_t i = 0; i < REGISTRY_COUNT(config_kind); i++) {
		const struct config_kind *kind = REGISTRY_ITEM(config_kind, i);

		print_keys("section", kind->name, kind->keys);
	}
	for (size_t i = 0; i < REGISTRY_COUNT(config_bus); i++) {
		const struct config_bus *bus = REGISTRY_ITEM(config_bus, i);

		print_keys(rio_bus_name(bus->bus), "link", bus->link_keys);
		print_keys(rio_bus_name(bus->bus), "node", bus->node_keys);
	}
	for (size_t i = 0; i < REGISTRY_COUNT(config_profile); i++) {
		const struct config_profile *profile = REGISTRY_ITEM(config_profile, i);

		print_keys("profile", rio_profile_name(profile->profile), profile->keys);
	}
	for (size_t i = 0; i < REGISTRY_COUNT(config_backend); i++) {
		const struct config_backend *backend = REGISTRY_ITEM(config_backend, i);

		print_keys("backend", backend->name ?: "node", backend->keys);
	}
	for (size_t i = 0; i < REGISTRY_COUNT(config_extension); i++)
		print_keys("some", "sections", REGISTRY_ITEM(config_extension, i)->keys);
	return 0;
}
