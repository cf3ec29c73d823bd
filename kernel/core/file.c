// SPDX-License-Identifier: GPL-2.0
/* An open descriptor: its lifetime, poll and mmap. */
#include <linux/module.h>
#include <linux/pid.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "core/internal.h"
#include "core/quota.h"

struct rio_file *rio_file_create(struct rio_object *obj, enum rio_file_kind kind, bool writable)
{
	struct rio_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	int err;

	if (!file)
		return ERR_PTR(-ENOMEM);
	file->obj = obj;
	file->kind = kind;
	file->writable = writable;
	file->watch = RIO_WATCH_IMAGE | RIO_WATCH_REPLY | RIO_WATCH_REQUEST;
	INIT_LIST_HEAD(&file->replies);
	INIT_LIST_HEAD(&file->offered);
	INIT_LIST_HEAD(&file->taken);
	hrtimer_init(&file->watchdog, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);

	spin_lock_bh(&obj->link->lock);
	file->seen_event = obj->event_count;
	err = rio_quota_get_descriptor(file);
	spin_unlock_bh(&obj->link->lock);
	if (err) {
		kfree(file);
		return ERR_PTR(err);
	}
	rio_object_get(obj);
	return file;
}

void rio_file_destroy(struct rio_file *file)
{
	struct rio_object *obj = file->obj;
	struct rio_request *req, *next;

	hrtimer_cancel(&file->watchdog);
	spin_lock_bh(&obj->link->lock);
	rio_claim_end(file, RIO_EVENT_RELEASED);
	rio_requests_fail_file(file, -ECANCELED);
	rio_quota_put_descriptor(file);
	spin_unlock_bh(&obj->link->lock);

	list_for_each_entry_safe(req, next, &file->replies, list)
		kfree(req);
	put_pid(file->pid);
	kfree(file);
	rio_object_put(obj);
}

/* sparse cannot follow a lock that is held on a return of zero, so both hide it. */
int rio_file_lock(struct rio_file *file)
{
	spin_lock_bh(&file->obj->link->lock);
	if (file->obj->dead) {
		spin_unlock_bh(&file->obj->link->lock);
		return -ENODEV;
	}
	__release(&file->obj->link->lock);
	return 0;
}

void rio_file_unlock(struct rio_file *file)
{
	__acquire(&file->obj->link->lock);
	spin_unlock_bh(&file->obj->link->lock);
}

bool rio_file_writable(const struct rio_file *file)
{
	return file->writable;
}

bool rio_file_nonblocking(const struct rio_file *file)
{
	return file->filp->f_flags & O_NONBLOCK;
}

static u64 rio_incoming_sequence(const struct rio_object *obj)
{
	u64 sequence = rio_image_find(obj, rio_incoming_id(obj))->sequence;

	/* Both images of an observed node come in. */
	if (rio_is_observed(obj))
		sequence += rio_image_find(obj, rio_outgoing_id(obj))->sequence;
	return sequence;
}

void rio_file_seen(struct rio_file *file)
{
	file->seen_image = rio_incoming_sequence(file->obj);
	if (rio_file_is_backend(file))
		rio_backlog_clear(rio_node_of(file->obj)->backlog);
}

static bool rio_file_has_image(const struct rio_file *file)
{
	struct rio_node *node = rio_node_of(file->obj);

	if (node && node->obj.server == file)
		return rio_outbox_has_news(node);
	if (rio_file_is_backend(file))
		return !rio_backlog_empty(node->backlog);
	return file->seen_image != rio_incoming_sequence(file->obj);
}

u32 rio_file_pending(const struct rio_file *file)
{
	return (rio_file_has_image(file) ? RIO_WATCH_IMAGE : 0) |
	       (file->seen_event < file->obj->event_count ? RIO_WATCH_EVENT : 0) |
	       (list_empty(&file->replies) ? 0 : RIO_WATCH_REPLY) |
	       (list_empty(&file->offered) ? 0 : RIO_WATCH_REQUEST) |
	       (file->seen_other != file->obj->other_changes ? RIO_WATCH_OTHER_IMAGE : 0);
}

static bool rio_file_has_room(const struct rio_file *file)
{
	struct rio_node *node = rio_node_of(file->obj);

	if (node)
		return rio_outbox_has_room(node) && !(node->port_ops && node->port_ops->busy(node));
	rio_for_each_node(node, file->obj->link)
		if (!rio_outbox_has_room(node))
			return false;
	return true;
}

static __poll_t rio_file_poll(struct file *filp, poll_table *wait)
{
	struct rio_file *file = filp->private_data;
	__poll_t mask = 0;
	u32 pending;

	poll_wait(filp, &file->obj->wait, wait);
	if (rio_file_lock(file))
		return EPOLLERR | EPOLLHUP;
	pending = rio_file_pending(file);
	if (pending & file->watch)
		mask |= EPOLLIN | EPOLLRDNORM;
	if (pending & RIO_WATCH_EVENT)
		mask |= EPOLLPRI;
	if (file->ended)
		mask |= EPOLLERR;
	else if (rio_file_writable(file) && rio_file_has_room(file))
		mask |= EPOLLOUT | EPOLLWRNORM;
	rio_file_unlock(file);
	return mask;
}

/* The mapping holds the file, and the file holds the pages. */
static int rio_file_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct rio_file *file = filp->private_data;

	if (READ_ONCE(file->obj->dead))
		return -ENODEV;
	/* A mapping would keep a claim alive after its close. */
	if (file->kind != RIO_FILE_PLAIN || vma->vm_flags & (VM_WRITE | VM_EXEC))
		return -EACCES;
	vm_flags_clear(vma, VM_MAYWRITE | VM_MAYEXEC);
	return remap_vmalloc_range(vma, file->obj->map, vma->vm_pgoff);
}

static loff_t rio_file_llseek(struct file *filp, loff_t offset, int whence)
{
	return no_seek_end_llseek_size(filp, offset, whence, RIO_IMAGE_MAX);
}

static int rio_file_open(struct inode *inode, struct file *filp)
{
	struct rio_object *obj = rio_chardev_get(iminor(inode));
	struct rio_file *file;

	if (!obj)
		return -ENODEV;
	file = rio_file_create(obj, RIO_FILE_PLAIN, filp->f_mode & FMODE_WRITE);
	rio_object_put(obj);
	if (IS_ERR(file))
		return PTR_ERR(file);
	file->filp = filp;
	filp->private_data = file;
	return 0;
}

static int rio_file_release(struct inode *inode, struct file *filp)
{
	rio_file_destroy(filp->private_data);
	return 0;
}

const struct file_operations rio_file_ops = {
	.owner = THIS_MODULE,
	.open = rio_file_open,
	.release = rio_file_release,
	.llseek = rio_file_llseek,
	.read = rio_file_read,
	.write = rio_file_write,
	.poll = rio_file_poll,
	.mmap = rio_file_mmap,
	.unlocked_ioctl = rio_file_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
