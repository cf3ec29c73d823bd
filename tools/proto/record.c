// SPDX-License-Identifier: GPL-2.0
/* Records in memory. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "record.h"
#include "util/memory.h"

/* The index is a tree of the entries' keys, each of which knows its entry. */
struct key {
	size_t entry;
	char text[];
};

static struct key *key_of(const char *text)
{
	return container_of(text, struct key, text);
}

static int compare_keys(const void *a, const void *b)
{
	return strcmp(a, b);
}

static void free_key(void *text)
{
	free(key_of(text));
}

static void free_value(struct record_entry *entry)
{
	free(entry->value);
	free(entry->comment);
}

void record_free(struct record *record)
{
	for (size_t i = 0; i < record->count; i++)
		free_value(&record->entries[i]);
	tdestroy(record->index, free_key);
	free(record->entries);
	*record = (struct record){ 0 };
}

static struct record_entry *find(const struct record *record, const char *key)
{
	char **found = tfind(key, &record->index, compare_keys);

	return found ? &record->entries[key_of(*found)->entry] : NULL;
}

const struct record_entry *record_find(const struct record *record, const char *key)
{
	return find(record, key);
}

static struct record_entry *add(struct record *record, const char *text)
{
	struct key *key = xcalloc(1, sizeof(*key) + strlen(text) + 1);

	key->entry = record->count;
	record->entries = xgrow(record->entries, record->count++, sizeof(*record->entries));
	record->entries[key->entry].key = strcpy(key->text, text);
	xcheck(tsearch(key->text, &record->index, compare_keys));
	return &record->entries[key->entry];
}

struct record_entry *record_put(struct record *record, const char *key, const char *value,
				const char *comment)
{
	struct record_entry *place = find(record, key) ?: add(record, key);
	struct record_entry entry = {
		.key = place->key,
		.value = xstrdup(value),
		.comment = comment ? xstrdup(comment) : NULL,
	};

	free_value(place);
	*place = entry;
	return place;
}

void record_copy(struct record *copy, const struct record *record)
{
	record_free(copy);
	for (size_t i = 0; i < record->count; i++)
		record_put(copy, record->entries[i].key, record->entries[i].value,
			   record->entries[i].comment);
}

void record_remove_at(struct record *record, size_t index)
{
	tdelete(record->entries[index].key, &record->index, compare_keys);
	free_key(record->entries[index].key);
	free_value(&record->entries[index]);
	for (record->count--; index < record->count; index++) {
		record->entries[index] = record->entries[index + 1];
		key_of(record->entries[index].key)->entry = index;
	}
}
