// SPDX-License-Identifier: GPL-2.0
/*
 * A node's cyclic exchange with its bus.
 *
 * The mapped outgoing image is what was last written. The outbox holds the way
 * there: the image on the wire, and those that must follow it so that no edge is
 * lost. Its newest entry always equals the mapped image.
 */
#include <linux/slab.h>

#include "core/internal.h"
#include "core/trace.h"

struct rio_outbox {
	u32 queued; /* images after the wire's */
	bool undelivered; /* the wire's image */
	bool taken; /* the bus has seen the wire's image as it is now */
	bool news; /* a server has something to hear */
	u8 *images[1 + RIO_IMAGE_QUEUE];
	u8 *draft;
	u8 storage[];
};

static struct rio_map_image *rio_outgoing(const struct rio_node *node)
{
	return rio_image_find(&node->obj, rio_outgoing_id(&node->obj));
}

int rio_outbox_create(struct rio_node *node)
{
	u32 capacity = rio_outgoing(node)->capacity;
	struct rio_outbox *box;
	u32 i;

	box = kvzalloc(struct_size(box, storage, (ARRAY_SIZE(box->images) + 1) * capacity),
		       GFP_KERNEL);
	if (!box)
		return -ENOMEM;
	for (i = 0; i < ARRAY_SIZE(box->images); i++)
		box->images[i] = box->storage + i * capacity;
	box->draft = box->storage + i * capacity;
	node->outbox = box;
	return 0;
}

/* Whether what is written reaches the peer, so that its order matters. */
static bool rio_node_flowing(const struct rio_node *node)
{
	const struct rio_object *obj = &node->obj;

	return rio_is_online(obj) &&
	       (rio_is_scanner(obj) ? obj->map->mode == RIO_MODE_RUN : rio_is_presented(obj));
}

/* Tell the bus, or its server, to look at the node again. */
void rio_node_kick(struct rio_node *node)
{
	node->outbox->news = true;
	rio_link_schedule(node->obj.link, ktime_get());
	wake_up_all(&node->obj.wait);
}

/* Put the mapped image on the wire, ahead of everything. */
void rio_outbox_flush(struct rio_node *node)
{
	const struct rio_map_image *image = rio_outgoing(node);
	struct rio_outbox *box = node->outbox;

	memcpy(box->images[0], rio_image_bytes(&node->obj, image), image->size);
	/* A writer of the link's image may be waiting for this room. */
	if (!rio_outbox_has_room(node))
		wake_up_all(&node->obj.link->obj.wait);
	box->queued = 0;
	box->undelivered = true;
	box->taken = false;
	rio_node_kick(node);
}

static void rio_outbox_draft(struct rio_node *node, const struct rio_write *write, bool filter)
{
	const struct rio_map_image *image = rio_outgoing(node);

	memcpy(node->outbox->draft, rio_image_bytes(&node->obj, image), image->size);
	rio_write_apply(node->outbox->draft, write);
	if (filter && node->port_ops)
		node->port_ops->filter(node, node->outbox->draft);
}

/* Would the draft undo a change that the newest queued image has yet to send? */
static bool rio_outbox_undoes(const struct rio_outbox *box, u32 size)
{
	const u8 *before = box->images[box->queued - 1], *newest = box->images[box->queued];
	u32 i;

	for (i = 0; i < size; i++)
		if ((newest[i] ^ before[i]) & (newest[i] ^ box->draft[i]))
			return true;
	return false;
}

static void rio_outbox_queue(struct rio_outbox *box, const struct rio_write *write, u32 size)
{
	struct rio_write level = *write;
	u32 i;

	if (write->flags & RIO_IMAGE_F_LEVEL) {
		level.data = box->draft + write->offset;
		for (i = 1; i <= box->queued; i++)
			rio_write_apply(box->images[i], &level);
	}
	if (!box->queued || (box->queued < RIO_IMAGE_QUEUE && rio_outbox_undoes(box, size)))
		box->queued++;
	memcpy(box->images[box->queued], box->draft, size);
}

static void rio_outbox_commit(struct rio_node *node, const struct rio_write *write, bool urgent)
{
	struct rio_outbox *box = node->outbox;
	struct rio_write whole = {
		.id = rio_outgoing_id(&node->obj),
		.size = rio_outgoing(node)->size,
		.data = box->draft,
	};

	if (!rio_image_store(&node->obj, &whole) && !urgent)
		return;
	if (node->obj.link->ops->keeps_outputs) {
		whole.id = RIO_IMAGE_INPUTS;
		rio_image_store(&node->obj, &whole);
	}
	if (urgent || !rio_node_flowing(node)) {
		rio_outbox_flush(node);
		return;
	}
	rio_outbox_queue(box, write, whole.size);
	rio_node_kick(node);
}

bool rio_outbox_has_room(const struct rio_node *node)
{
	return node->outbox->queued < RIO_IMAGE_QUEUE;
}

int rio_node_check_write(struct rio_node *node, const struct rio_file *writer,
			 const struct rio_write *write)
{
	int err = rio_may_change(&node->obj, writer);

	if (err || rio_outbox_has_room(node) || write->flags & RIO_IMAGE_F_LEVEL)
		return err;
	rio_outbox_draft(node, write, false);
	return rio_outbox_undoes(node->outbox, rio_outgoing(node)->size) ? -EAGAIN : 0;
}

void rio_node_write(struct rio_node *node, const struct rio_write *write)
{
	bool was_enabled = rio_node_enabled(node);

	rio_outbox_draft(node, write, true);
	rio_outbox_commit(node, write, false);
	if (!node->safe)
		return;
	node->safe = false;
	if (was_enabled)
		rio_node_kick(node);
	else
		rio_node_refresh(node);
}

void rio_node_put(struct rio_node *node, const struct rio_write *write, bool urgent)
{
	rio_outbox_draft(node, write, false);
	rio_outbox_commit(node, write, urgent);
}

void rio_node_make_safe(struct rio_node *node)
{
	struct rio_object *obj = &node->obj;
	u32 i;

	if (rio_is_observed(obj))
		return;
	trace_rio_safe_state(obj);
	if (node->port_ops) {
		node->port_ops->make_safe(node);
		return;
	}
	if (!obj->link->ops->keeps_outputs) {
		rio_map_begin(obj);
		for (i = 0; i < obj->map->count; i++) {
			struct rio_map_image *image = &obj->map->images[i];

			if (image->id != rio_outgoing_id(obj) && !rio_is_block_write(image->id))
				continue;
			memset(rio_image_bytes(obj, image), 0, image->size);
			image->sequence++;
		}
		rio_map_end(obj);
	}
	node->safe = true;
	rio_outbox_flush(node);
	if (!rio_node_enabled(node))
		rio_node_refresh(node);
}

const u8 *rio_node_outgoing(struct rio_node *node)
{
	struct rio_outbox *box = node->outbox;
	u8 *spent = box->images[0];

	if (!box->undelivered && box->queued) {
		memmove(box->images, box->images + 1, RIO_IMAGE_QUEUE * sizeof(*box->images));
		box->images[RIO_IMAGE_QUEUE] = spent;
		box->queued--;
		box->undelivered = true;
	}
	box->taken = true;
	return box->images[0];
}

void rio_node_delivered(struct rio_node *node)
{
	struct rio_outbox *box = node->outbox;

	if (!box->taken || !box->undelivered)
		return;
	box->undelivered = false;
	wake_up_all(&node->obj.wait);
	wake_up_all(&node->obj.link->obj.wait);
	if (node->port_ops)
		node->port_ops->changed(node);
}

bool rio_node_pending(const struct rio_node *node)
{
	return rio_node_flowing(node) && (node->outbox->undelivered || node->outbox->queued);
}

bool rio_outbox_has_news(const struct rio_node *node)
{
	return node->outbox->news || node->outbox->queued;
}

const u8 *rio_outbox_take(struct rio_node *node)
{
	node->outbox->news = false;
	return rio_node_outgoing(node);
}

void rio_node_receive_range(struct rio_node *node, const struct rio_write *write)
{
	struct rio_write mirror = *write;
	u32 i;

	if (node->obj.dead)
		return;
	rio_image_store(&node->obj, write);
	/* Queued images too, or they would hand the server's words back as they were. */
	if (node->obj.link->ops->keeps_outputs) {
		mirror.id = RIO_IMAGE_OUTPUTS;
		rio_image_store(&node->obj, &mirror);
		for (i = 0; i <= node->outbox->queued; i++)
			rio_write_apply(node->outbox->images[i], write);
	}
	if (node->port_ops)
		node->port_ops->changed(node);
}

void rio_node_receive(struct rio_node *node, const void *data)
{
	struct rio_write write = { .id = rio_incoming_id(&node->obj), .data = data };

	write.size = rio_image_size(&node->obj, write.id);
	rio_node_receive_range(node, &write);
}
