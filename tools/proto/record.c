// SPDX-License-Identifier: GPL-2.0
/* Records in memory. */
#include <stdlib.h>
#include <string.h>

#include "record.h"
#include "util/memory.h"

static void free_entry(struct record_entry *entry)
{
	free(entry->key);
	free(entry->value);
	free(entry->comment);
}

void record_free(struct record *record)
{
	for (size_t i = 0; i < record->count; i++)
		free_entry(&record->entries[i]);
	free(record->entries);
	*record = (struct record){ 0 };
}

static struct record_entry *find(const struct record *record, const char *key)
{
	for (size_t i = 0; i < record->count; i++)
		if (!strcmp(record->entries[i].key, key))
			return &record->entries[i];
	return NULL;
}

const struct record_entry *record_find(const struct record *record, const char *key)
{
	return find(record, key);
}

struct record_entry *record_put(struct record *record, const char *key, const char *value,
				const char *comment)
{
	struct record_entry *place = find(record, key);
	struct record_entry entry = {
		.key = xstrdup(key),
		.value = xstrdup(value),
		.comment = comment ? xstrdup(comment) : NULL,
	};

	if (place) {
		free_entry(place);
	} else {
		record->entries =
			xcheck(reallocarray(record->entries, record->count + 1, sizeof(entry)));
		place = &record->entries[record->count++];
	}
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
	free_entry(&record->entries[index]);
	memmove(&record->entries[index], &record->entries[index + 1],
		(--record->count - index) * sizeof(*record->entries));
}
