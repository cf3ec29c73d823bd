// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "decode/private.h"
#include "util/memory.h"

#define PROBES 16
#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

static bool holds(const struct table_slot *slot, struct table_key key)
{
	return slot->value && slot->key.high == key.high && slot->key.low == key.low;
}

/* The slot that holds @key, or else the one that it should have. */
static struct table_slot *locate(struct table *table, struct table_key key)
{
	uint64_t hash = key.high * GOLDEN_RATIO + key.low;
	struct table_slot *oldest = NULL;

	hash = (hash ^ hash >> 32) * GOLDEN_RATIO >> 32;
	for (size_t i = 0; i < PROBES; i++) {
		struct table_slot *slot = &table->slots[(hash + i) % TABLE_SLOTS];

		if (holds(slot, key)) {
			slot->used = ++table->clock;
			return slot;
		}
		if (!oldest || slot->used < oldest->used)
			oldest = slot;
	}
	return oldest;
}

void *table_find(struct table *table, struct table_key key)
{
	struct table_slot *slot = locate(table, key);

	return holds(slot, key) ? slot->value : NULL;
}

void *table_get(struct table *table, struct table_key key, size_t size)
{
	struct table_slot *slot = locate(table, key);

	if (!holds(slot, key)) {
		free(slot->value);
		*slot = (struct table_slot){ key, ++table->clock, xcalloc(1, size) };
	}
	return slot->value;
}

void table_free(struct table *table)
{
	for (size_t i = 0; i < TABLE_SLOTS; i++)
		free(table->slots[i].value);
}
