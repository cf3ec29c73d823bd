// SPDX-License-Identifier: GPL-2.0
/* The changes of an adapter node's outputs that its backend has yet to read. */
#include <linux/slab.h>

#include "core/internal.h"

struct rio_backlog_entry {
	u64 sequence, timestamp_ns;
	u32 size, state, mode;
};

struct rio_backlog {
	u32 head, tail; /* free-running */
	u32 capacity;
	struct rio_backlog_entry entries[RIO_BACKLOG];
	u8 data[];
};

/* May sleep. */
struct rio_backlog *rio_backlog_create(const struct rio_node *node)
{
	u32 capacity = rio_image_find(&node->obj, RIO_IMAGE_OUTPUTS)->capacity;
	struct rio_backlog *backlog;

	backlog = kvzalloc(struct_size(backlog, data, RIO_BACKLOG * capacity), GFP_KERNEL_ACCOUNT);
	if (backlog)
		backlog->capacity = capacity;
	return backlog;
}

/* The bus cannot wait, so a full backlog drops its oldest entry. */
void rio_backlog_push(struct rio_node *node)
{
	const struct rio_map_image *image = rio_image_find(&node->obj, RIO_IMAGE_OUTPUTS);
	struct rio_backlog *backlog = node->backlog;
	u32 slot = backlog->head % RIO_BACKLOG;

	if (backlog->head++ - backlog->tail == RIO_BACKLOG)
		backlog->tail++;
	backlog->entries[slot] = (struct rio_backlog_entry){
		.sequence = image->sequence,
		.timestamp_ns = image->timestamp_ns,
		.size = image->size,
		.state = node->obj.map->state,
		.mode = node->obj.map->mode,
	};
	memcpy(backlog->data + slot * backlog->capacity, rio_image_bytes(&node->obj, image),
	       image->size);
}

bool rio_backlog_empty(const struct rio_backlog *backlog)
{
	return backlog->head == backlog->tail;
}

void rio_backlog_clear(struct rio_backlog *backlog)
{
	backlog->tail = backlog->head;
}

int rio_backlog_pop(struct rio_backlog *backlog, struct rio_image_io *io, u8 *data)
{
	u32 slot = backlog->tail % RIO_BACKLOG;
	const struct rio_backlog_entry *entry = &backlog->entries[slot];

	if (rio_backlog_empty(backlog))
		return -EAGAIN;
	if (io->size < entry->size)
		return -EMSGSIZE;
	io->id = RIO_IMAGE_OUTPUTS;
	io->size = entry->size;
	io->image_size = entry->size;
	io->state = entry->state;
	io->mode = entry->mode;
	io->sequence = entry->sequence;
	io->timestamp_ns = entry->timestamp_ns;
	memcpy(data, backlog->data + slot * backlog->capacity, entry->size);
	backlog->tail++;
	return 0;
}
