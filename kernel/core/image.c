// SPDX-License-Identifier: GPL-2.0
/* Images live in the pages that applications map, behind one sequence counter. */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "core/internal.h"

void rio_image_declare(struct rio_object *obj, u32 id, u32 size, u32 capacity)
{
	u32 i = 0;

	while (i < obj->layout_count && obj->layout[i].id != id)
		i++;
	if (WARN_ON_ONCE(i == RIO_IMAGES_MAX || size > capacity || capacity > RIO_IMAGE_MAX))
		return;
	obj->layout[i] = (struct rio_map_image){
		.id = id,
		.capacity = capacity,
		.size = size,
		.sequence = 1,
	};
	obj->layout_count = max(obj->layout_count, i + 1);
}

int rio_map_create(struct rio_object *obj)
{
	size_t size = struct_size(obj->map, images, obj->layout_count);
	u32 i;

	for (i = 0; i < obj->layout_count; i++) {
		obj->layout[i].offset = size;
		size += ALIGN(obj->layout[i].capacity, sizeof(u64));
	}
	obj->map_size = PAGE_ALIGN(size);
	obj->map = vmalloc_user(obj->map_size);
	if (!obj->map)
		return -ENOMEM;

	obj->map->reason = RIO_REASON_STARTING;
	obj->map->count = obj->layout_count;
	memcpy(obj->map->images, obj->layout, flex_array_size(obj->map, images, obj->layout_count));
	kfree(obj->layout);
	obj->layout = NULL;
	return 0;
}

struct rio_map_image *rio_image_find(const struct rio_object *obj, u32 id)
{
	u32 i;

	for (i = 0; i < obj->map->count; i++)
		if (obj->map->images[i].id == id)
			return &obj->map->images[i];
	return NULL;
}

u8 *rio_image_bytes(const struct rio_object *obj, const struct rio_map_image *image)
{
	return (u8 *)obj->map + image->offset;
}

u32 rio_image_size(const struct rio_object *obj, u32 id)
{
	const struct rio_map_image *image = rio_image_find(obj, id);

	return image ? image->size : 0;
}

const u8 *rio_image_data(const struct rio_object *obj, u32 id)
{
	const struct rio_map_image *image = rio_image_find(obj, id);

	return image ? rio_image_bytes(obj, image) : NULL;
}

void rio_map_begin(struct rio_object *obj)
{
	lockdep_assert_held(&obj->link->lock);
	WRITE_ONCE(obj->map->lock, obj->map->lock + 1);
	smp_wmb(); /* a reader that sees any of the change sees the odd count */
}

void rio_map_end(struct rio_object *obj)
{
	smp_wmb(); /* a reader that sees the even count sees all of the change */
	WRITE_ONCE(obj->map->lock, obj->map->lock + 1);
}

static void rio_image_announce(struct rio_object *obj, u32 id)
{
	struct rio_node *node = rio_node_of(obj);

	if (id > RIO_IMAGE_OUTPUTS)
		obj->other_changes++;
	else if (node && node->backlog && id == RIO_IMAGE_OUTPUTS)
		rio_backlog_push(node);
	if (wq_has_sleeper(&obj->wait))
		wake_up_all(&obj->wait);
}

/* End a change of the state or mode, which is a change of every image. */
void rio_map_end_status(struct rio_object *obj)
{
	u32 i;

	for (i = 0; i < obj->map->count; i++)
		obj->map->images[i].sequence++;
	rio_map_end(obj);
	rio_image_announce(obj, RIO_IMAGE_OUTPUTS);
}

bool rio_write_apply(u8 *image, const struct rio_write *write)
{
	u8 *to = image + write->offset;
	u8 changed = 0;
	u32 i;

	if (!write->mask) {
		if (!memcmp(to, write->data, write->size))
			return false;
		memcpy(to, write->data, write->size);
		return true;
	}
	for (i = 0; i < write->size; i++) {
		u8 flip = (to[i] ^ write->data[i]) & write->mask[i];

		to[i] ^= flip;
		changed |= flip;
	}
	return changed;
}

bool rio_image_store(struct rio_object *obj, const struct rio_write *write)
{
	struct rio_map_image *image = rio_image_find(obj, write->id);
	bool changed;

	if (WARN_ON_ONCE(!image || write->offset + write->size > image->size))
		return false;

	rio_map_begin(obj);
	changed = rio_write_apply(rio_image_bytes(obj, image), write);
	image->sequence += changed;
	image->timestamp_ns = ktime_get_ns();
	rio_map_end(obj);
	if (changed)
		rio_image_announce(obj, write->id);
	return changed;
}

int rio_image_resize(struct rio_object *obj, u32 id, u32 size)
{
	struct rio_map_image *image = rio_image_find(obj, id);
	struct rio_node *node = rio_node_of(obj);

	if (!image || size > image->capacity)
		return -EMSGSIZE;
	if (size == image->size)
		return 0;

	rio_map_begin(obj);
	memset(rio_image_bytes(obj, image), 0, image->capacity);
	image->size = size;
	image->sequence++;
	rio_map_end(obj);
	if (node && id == rio_outgoing_id(obj))
		rio_outbox_flush(node);
	rio_image_announce(obj, id);
	return 0;
}
