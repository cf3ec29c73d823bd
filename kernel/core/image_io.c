// SPDX-License-Identifier: GPL-2.0
/* The system calls that read and write images. Data passes through a buffer, so none is torn. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/internal.h"

typedef int rio_image_reader(struct rio_file *file, struct rio_image_io *io, u8 *data);

static int rio_image_read(struct rio_file *file, struct rio_image_io *io, u8 *data)
{
	struct rio_object *obj = file->obj;
	const struct rio_map_image *image = rio_image_find(obj, io->id);

	if (!image)
		return -ENOENT;
	if (io->offset > image->size)
		return -ERANGE;
	io->size = min(io->size, image->size - io->offset);
	io->image_size = image->size;
	io->state = obj->map->state;
	io->mode = obj->map->mode;
	io->sequence = image->sequence;
	io->timestamp_ns = image->timestamp_ns;
	memcpy(data, rio_image_bytes(obj, image) + io->offset, io->size);
	if (io->id == rio_incoming_id(obj))
		rio_file_seen(file);
	return 0;
}

/* A server's taking an image counts as its delivery. */
static int rio_image_next_outgoing(struct rio_file *file, struct rio_image_io *io, u8 *data)
{
	struct rio_node *node = rio_node_of(file->obj);

	io->id = rio_outgoing_id(&node->obj);
	if (!rio_outbox_has_news(node))
		return -EAGAIN;
	if (io->size < rio_image_size(&node->obj, io->id))
		return -EMSGSIZE;
	rio_image_read(file, io, data);
	memcpy(data, rio_outbox_take(node), io->size);
	io->mode = rio_node_mode(node);
	if (rio_node_enabled(node))
		io->state = RIO_STATE_ONLINE;
	rio_node_delivered(node);
	return 0;
}

static int rio_image_next(struct rio_file *file, struct rio_image_io *io, u8 *data)
{
	struct rio_node *node = rio_node_of(file->obj);

	if (io->offset)
		return -EINVAL;
	if (file->ended)
		return -ESTALE;
	if (node && file->kind == RIO_FILE_SERVER)
		return rio_image_next_outgoing(file, io, data);
	if (rio_file_is_backend(file))
		return rio_backlog_pop(node->backlog, io, data);
	return -EOPNOTSUPP;
}

static int rio_image_copy_out(struct rio_file *file, rio_image_reader *reader,
			      struct rio_image_io *io, void __user *to)
{
	u8 *data;
	int err;

	io->size = min3(io->size, file->obj->map_size, (u32)RIO_IMAGE_MAX);
	data = kvmalloc(io->size, GFP_KERNEL);
	if (!data)
		return -ENOMEM;
	err = rio_file_lock(file);
	if (!err) {
		err = reader(file, io, data);
		rio_file_unlock(file);
	}
	if (!err && copy_to_user(to, data, io->size))
		err = -EFAULT;
	kvfree(data);
	return err;
}

static int rio_image_get_header(struct rio_image_io *io, const void __user *arg, u32 flags)
{
	if (copy_from_user(io, arg, sizeof(*io)))
		return -EFAULT;
	if (io->flags & ~flags || !rio_is_zero(io->padding, sizeof(io->padding)))
		return -EINVAL;
	return 0;
}

static int rio_image_ioctl_out(struct rio_file *file, rio_image_reader *reader, void __user *arg)
{
	struct rio_image_io io;
	int err;

	err = rio_image_get_header(&io, arg, 0);
	if (!err)
		err = rio_image_copy_out(file, reader, &io, arg + sizeof(io));
	if (!err && copy_to_user(arg, &io, sizeof(io)))
		err = -EFAULT;
	return err;
}

int rio_ioctl_read_image(struct rio_file *file, void __user *arg)
{
	return rio_image_ioctl_out(file, rio_image_read, arg);
}

int rio_ioctl_next_image(struct rio_file *file, void __user *arg)
{
	return rio_image_ioctl_out(file, rio_image_next, arg);
}

/* read() has no room for a state, so it must not return data that may be stale. */
static int rio_image_read_current(struct rio_file *file, struct rio_image_io *io, u8 *data)
{
	return rio_image_read(file, io, data) ?: (rio_is_online(file->obj) ? 0 : -ENOLINK);
}

ssize_t rio_file_read(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct rio_file *file = filp->private_data;
	struct rio_image_io io = {
		.id = rio_incoming_id(file->obj),
		.offset = min_t(loff_t, *pos, U32_MAX),
		.size = min_t(size_t, count, RIO_IMAGE_MAX),
	};
	int err = rio_image_copy_out(file, rio_image_read_current, &io, buf);

	return err ? (ssize_t)err : (ssize_t)io.size;
}

static int rio_image_deliver(struct rio_file *file, const struct rio_write *write)
{
	struct rio_node *node = rio_node_of(file->obj);

	if (file->ended)
		return -ESTALE;
	if (write->id != rio_incoming_id(file->obj))
		return -EACCES;
	if (node)
		rio_node_receive_range(node, write);
	else
		rio_image_store(file->obj, write);
	return 0;
}

static int rio_image_try_write(struct rio_file *file, const struct rio_write *write)
{
	struct rio_object *obj = file->obj;
	const struct rio_map_image *image = rio_image_find(obj, write->id);
	struct rio_node *node = rio_node_of(obj);
	int err;

	if (!image)
		return -ENOENT;
	if (write->offset > image->size || write->size > image->size - write->offset)
		return -ERANGE;
	if (file->kind == RIO_FILE_SERVER)
		return rio_image_deliver(file, write);
	err = rio_may_change(obj, file);
	if (err)
		return err;

	if (node && write->id == rio_outgoing_id(obj)) {
		err = rio_node_check_write(node, file, write);
		if (!err)
			rio_node_write(node, write);
		return err;
	}
	if (write->id == rio_incoming_id(obj) || !obj->link->ops->write)
		return -EACCES;
	return obj->link->ops->write(obj, file, write);
}

static int rio_image_write(struct rio_file *file, const struct rio_write *write)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	int err;

	for (;;) {
		err = rio_file_lock(file);
		if (err)
			return err;
		rio_claim_kick(file);
		err = rio_image_try_write(file, write);
		if (err != -EAGAIN || rio_file_nonblocking(file)) {
			rio_file_unlock(file);
			return err;
		}
		/* Joining under the lock misses no wake-up, and catches none of our own. */
		add_wait_queue(&file->obj->wait, &wait);
		rio_file_unlock(file);
		wait_woken(&wait, TASK_INTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT);
		remove_wait_queue(&file->obj->wait, &wait);
		if (signal_pending(current))
			return -ERESTARTSYS;
	}
}

static int rio_image_copy_in(struct rio_file *file, struct rio_write *write, bool masked,
			     const void __user *from)
{
	u8 *data;
	int err;

	if (write->size > RIO_IMAGE_MAX)
		return -ERANGE;
	data = vmemdup_user(from, masked ? 2 * write->size : write->size);
	if (IS_ERR(data))
		return PTR_ERR(data);
	write->data = data;
	write->mask = masked ? data + write->size : NULL;
	err = rio_image_write(file, write);
	kvfree(data);
	return err;
}

int rio_ioctl_write_image(struct rio_file *file, void __user *arg)
{
	struct rio_write write;
	struct rio_image_io io;
	int err;

	err = rio_image_get_header(&io, arg, RIO_IMAGE_F_MASK | RIO_IMAGE_F_LEVEL);
	if (err)
		return err;
	write = (struct rio_write){
		.id = io.id,
		.flags = io.flags & RIO_IMAGE_F_LEVEL,
		.offset = io.offset,
		.size = io.size,
	};
	return rio_image_copy_in(file, &write, io.flags & RIO_IMAGE_F_MASK, arg + sizeof(io));
}

ssize_t rio_file_write(struct file *filp, const char __user *buf, size_t count, loff_t *pos)
{
	struct rio_file *file = filp->private_data;
	struct rio_write write = {
		.id = rio_outgoing_id(file->obj),
		.offset = min_t(loff_t, *pos, U32_MAX),
		.size = min_t(size_t, count, U32_MAX),
	};
	int err = rio_image_copy_in(file, &write, false, buf);

	return err ? (ssize_t)err : (ssize_t)count;
}
