// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "proto/record.h"
#include "store.h"
#include "util/memory.h"

#define KEY_SIZE 48
#define PARAM_PREFIX "param."
/* The presets as they were when the file was written, to tell when one is edited. */
#define PRESET_PREFIX "preset."

static const struct record_format state_format = { "rio-state", "state file", 1 };

struct store {
	const struct device_setup *setup;
	char *path; /* NULL without a state folder */
	struct record saved, working;
	bool changed;
};

static bool has_prefix(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

static void make_key(char *key, const char *prefix, unsigned int port, unsigned int number)
{
	snprintf(key, KEY_SIZE, "%s%u.%u", prefix, port, number);
}

static void report(const struct store *store, const char *message)
{
	if (store->setup->log)
		store->setup->log(store->setup, message);
}

const char *store_get_text(const struct store *store, const char *key)
{
	const struct record_entry *entry = record_find(&store->working, key);

	return entry ? entry->value : NULL;
}

void store_put_text(struct store *store, const char *key, const char *text)
{
	const char *old = store_get_text(store, key);

	if (old && !strcmp(old, text))
		return;
	record_put(&store->working, key, text, NULL);
	store->changed = true;
}

bool store_get(const struct store *store, const char *key, int64_t *value)
{
	const char *text = store_get_text(store, key);

	return text && eds_number(text, value);
}

void store_put(struct store *store, const char *key, int64_t value)
{
	char text[EDS_VALUE_SIZE];

	snprintf(text, sizeof(text), "%" PRId64, value);
	store_put_text(store, key, text);
}

void store_remove(struct store *store, const char *prefix)
{
	for (size_t i = store->working.count; i--;) {
		if (has_prefix(store->working.entries[i].key, prefix)) {
			record_remove_at(&store->working, i);
			store->changed = true;
		}
	}
}

void store_put_param(struct store *store, unsigned int port, unsigned int number, int64_t value)
{
	char key[KEY_SIZE];

	make_key(key, PARAM_PREFIX, port, number);
	store_put(store, key, value);
}

void store_put_params(struct store *store, unsigned int port, const struct params *params,
		      bool (*skip)(unsigned int number))
{
	for (size_t i = 0; i < params->eds->param_count; i++) {
		const struct eds_param *param = &params->eds->params[i];

		if (!(param->descriptor & EDS_PARAM_READ_ONLY) && !(skip && skip(param->number)))
			store_put_param(store, port, param->number, params->values[i]);
	}
}

void store_load_params(const struct store *store, unsigned int port, struct params *params)
{
	char prefix[KEY_SIZE], message[PATH_MAX];
	size_t length = snprintf(prefix, sizeof(prefix), PARAM_PREFIX "%u.", port);

	for (size_t i = 0; i < store->working.count; i++) {
		const struct record_entry *entry = &store->working.entries[i];
		unsigned int status = CIP_NO_OBJECT;
		int64_t number, value;

		if (!has_prefix(entry->key, prefix))
			continue;
		if (eds_number(entry->key + length, &number) && number == (unsigned int)number &&
		    eds_number(entry->value, &value))
			status = params_set(params, number, value);
		if (!status)
			continue;
		snprintf(message, sizeof(message), "%s: %s = %s is not used: %s",
			 store->path ? store->path : "memory", entry->key, entry->value,
			 cip_status_name(status));
		report(store, message);
	}
}

bool store_commit(struct store *store)
{
	struct error err;

	if (!store->changed)
		return true;
	store->changed = false;
	if (store->path && record_save(&store->working, &state_format, store->path, &err)) {
		report(store, err.message);
		record_copy(&store->working, &store->saved);
		return false;
	}
	record_copy(&store->saved, &store->working);
	return true;
}

static void forget_param(struct store *store, const char *key)
{
	const struct record_entry *entry = record_find(&store->working, key);

	if (entry) {
		record_remove_at(&store->working, entry - store->working.entries);
		store->changed = true;
	}
}

/* A preset that is new or edited takes effect; one that is gone takes its value along. */
static void follow_presets(struct store *store)
{
	const struct device_setup *setup = store->setup;
	char key[KEY_SIZE], param_key[KEY_SIZE];

	store_remove(store, PRESET_PREFIX);
	for (size_t i = 0; i < setup->preset_count; i++) {
		const struct device_preset *preset = &setup->presets[i];
		const struct record_entry *old;

		make_key(key, PRESET_PREFIX, preset->port, preset->number);
		make_key(param_key, PARAM_PREFIX, preset->port, preset->number);
		store_put(store, key, preset->value);
		old = record_find(&store->saved, key);
		if (!old || strcmp(old->value, store_get_text(store, key) ?: ""))
			forget_param(store, param_key);
	}
	for (size_t i = 0; i < store->saved.count; i++) {
		const struct record_entry *old = &store->saved.entries[i];

		if (!has_prefix(old->key, PRESET_PREFIX) || store_get_text(store, old->key))
			continue;
		snprintf(param_key, sizeof(param_key), PARAM_PREFIX "%s",
			 old->key + strlen(PRESET_PREFIX));
		if (!strcmp(old->value, store_get_text(store, param_key) ?: ""))
			forget_param(store, param_key);
	}
}

static int load(struct store *store, struct error *err)
{
	struct stat file;
	int64_t value;

	if (lstat(store->path, &file) && errno == ENOENT)
		return 0;
	if (record_load(&store->saved, &state_format, store->path, err))
		return -1;
	for (size_t i = 0; i < store->saved.count; i++) {
		const struct record_entry *entry = &store->saved.entries[i];

		if (has_prefix(entry->key, PARAM_PREFIX) && !eds_number(entry->value, &value))
			return error_set(err, "%s:%u: the value of %s is not a whole number",
					 store->path, entry->line, entry->key);
	}
	return 0;
}

struct store *store_open(const struct device_setup *setup, const char *model, char *error,
			 size_t size)
{
	struct store *store = xcalloc(1, sizeof(*store));
	struct error err;

	store->setup = setup;
	if (setup->state_dir)
		store->path = xasprintf("%s/%s.%s.state", setup->state_dir, setup->name, model);
	if (store->path && load(store, &err)) {
		snprintf(error, size, "%s; mend it, or move it away to start from the defaults",
			 err.message);
		store_close(store);
		return NULL;
	}
	record_copy(&store->working, &store->saved);
	follow_presets(store);
	/* A failed commit must not bring back what the presets replaced. */
	record_copy(&store->saved, &store->working);
	return store;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	record_free(&store->saved);
	record_free(&store->working);
	free(store->path);
	free(store);
}
