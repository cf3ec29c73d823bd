// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "decode/private.h"
#include "util/memory.h"

#define PROBES 16
#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

static struct table_entry *entry_at(const struct table *table, uint16_t slot)
{
	return slot ? &table->entries[slot - 1] : NULL;
}

static bool holds(const struct table_entry *entry, struct table_key key)
{
	return entry && entry->key.high == key.high && entry->key.low == key.low;
}

/* The slot that holds @key, or else the one that it should have. */
static uint16_t *locate(struct table *table, struct table_key key)
{
	uint64_t hash = key.high * GOLDEN_RATIO + key.low;
	uint16_t *oldest = NULL;

	hash = (hash ^ hash >> 32) * GOLDEN_RATIO >> 32;
	for (size_t i = 0; i < PROBES; i++) {
		uint16_t *slot = &table->slots[(hash + i) % TABLE_SLOTS];
		struct table_entry *entry = entry_at(table, *slot);

		/* No slot is ever emptied, so the key is not beyond this one. */
		if (!entry)
			return slot;
		if (holds(entry, key)) {
			entry->used = ++table->clock;
			return slot;
		}
		if (!oldest || entry->used < entry_at(table, *oldest)->used)
			oldest = slot;
	}
	return oldest;
}

void *table_find(struct table *table, struct table_key key)
{
	struct table_entry *entry = entry_at(table, *locate(table, key));

	return holds(entry, key) ? entry->value : NULL;
}

void *table_get(struct table *table, struct table_key key, size_t size)
{
	uint16_t *slot = locate(table, key);
	struct table_entry *entry = entry_at(table, *slot);

	if (holds(entry, key))
		return entry->value;
	if (!entry) {
		table->entries = xgrow(table->entries, table->count, sizeof(*entry));
		*slot = ++table->count;
		entry = entry_at(table, *slot);
	}
	free(entry->value);
	*entry = (struct table_entry){ key, ++table->clock, xcalloc(1, size) };
	return entry->value;
}

void table_free(struct table *table)
{
	for (size_t i = 0; i < table->count; i++)
		free(table->entries[i].value);
	free(table->entries);
}
