// SPDX-License-Identifier: GPL-2.0
/* Captures: descriptors that each have a ring of a link's traffic. */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/log2.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/capture.h"
#include "core/internal.h"
#include "core/trace.h"

/* How many records read() takes each time that it has the link's lock. */
#define RIO_CAPTURE_BATCH 8

static_assert(sizeof(struct rio_capture_request) == 32);
static_assert(sizeof(struct rio_capture_record) == 64);

/* Holds a reference to @link. Under the link's lock. */
struct rio_capture {
	struct rio_link *link;
	struct list_head list;
	wait_queue_head_t wait;
	u64 added, taken; /* the last sequence numbers */
	u32 room; /* a power of two */
	struct rio_capture_record *ring;
};

static struct rio_capture_record *rio_capture_at(struct rio_capture *capture, u64 sequence)
{
	return &capture->ring[sequence & (capture->room - 1)];
}

bool rio_capture_wanted(const struct rio_link *link)
{
	return !list_empty(&link->captures) || trace_rio_frame_enabled();
}

static void rio_capture_push(struct rio_capture *capture, const struct rio_capture_record *record)
{
	struct rio_capture_record *slot = rio_capture_at(capture, ++capture->added);

	*slot = *record;
	slot->sequence = capture->added;
	if (capture->added - capture->taken > capture->room)
		capture->taken++;
	wake_up_interruptible(&capture->wait);
}

void rio_capture_add(struct rio_link *link, u32 flags, u32 id, const u8 *data, size_t size,
		     ktime_t when)
{
	struct rio_capture *capture;

	lockdep_assert_held(&link->lock);
	trace_rio_frame(link, flags, id, data, size);
	if (list_empty(&link->captures))
		return;

	/* A CAN frame may be empty. */
	do {
		struct rio_capture_record record = {
			.timestamp_ns = ktime_to_ns(when),
			.flags = flags,
			.id = id,
			.size = min_t(size_t, size, RIO_CAPTURE_DATA),
		};

		memcpy(record.data, data, record.size);
		list_for_each_entry(capture, &link->captures, list)
			rio_capture_push(capture, &record);
		data += record.size;
		size -= record.size;
	} while (size);
}

void rio_captures_wake(struct rio_link *link)
{
	struct rio_capture *capture;

	list_for_each_entry(capture, &link->captures, list)
		wake_up_interruptible(&capture->wait);
}

static __poll_t rio_capture_readiness(struct rio_capture *capture)
{
	__poll_t mask = 0;

	spin_lock_bh(&capture->link->lock);
	if (capture->added != capture->taken)
		mask |= EPOLLIN | EPOLLRDNORM;
	if (capture->link->obj.dead)
		mask |= EPOLLHUP;
	spin_unlock_bh(&capture->link->lock);
	return mask;
}

static __poll_t rio_capture_poll(struct file *filp, poll_table *wait)
{
	struct rio_capture *capture = filp->private_data;

	poll_wait(filp, &capture->wait, wait);
	return rio_capture_readiness(capture);
}

/* Returns the bytes copied, of @count at most, or an error if there is nothing. */
static ssize_t rio_capture_take(struct rio_capture *capture, char __user *buf, size_t count)
{
	struct rio_capture_record batch[RIO_CAPTURE_BATCH];
	size_t taken = 0, room = min(count, sizeof(batch)) / sizeof(*batch);
	bool dead;

	spin_lock_bh(&capture->link->lock);
	while (taken < room && capture->taken != capture->added)
		batch[taken++] = *rio_capture_at(capture, ++capture->taken);
	dead = capture->link->obj.dead;
	spin_unlock_bh(&capture->link->lock);

	if (!taken)
		return dead ? -ENODEV : -EAGAIN;
	taken *= sizeof(*batch);
	return copy_to_user(buf, batch, taken) ? -EFAULT : taken;
}

static ssize_t rio_capture_read(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct rio_capture *capture = filp->private_data;
	size_t done = 0;
	ssize_t ret;

	if (count < sizeof(struct rio_capture_record))
		return -EINVAL;
	for (;;) {
		ret = rio_capture_take(capture, buf + done, count - done);
		if (ret > 0)
			done += ret;
		else if (done)
			return done;
		else if (ret != -EAGAIN || filp->f_flags & O_NONBLOCK)
			return ret;
		else if (wait_event_interruptible(capture->wait, rio_capture_readiness(capture)))
			return -ERESTARTSYS;
	}
}

static void rio_capture_destroy(struct rio_capture *capture)
{
	spin_lock_bh(&capture->link->lock);
	list_del(&capture->list);
	spin_unlock_bh(&capture->link->lock);
	rio_object_put(&capture->link->obj);
	kvfree(capture->ring);
	kfree(capture);
}

static int rio_capture_release(struct inode *inode, struct file *filp)
{
	rio_capture_destroy(filp->private_data);
	return 0;
}

static const struct file_operations rio_capture_ops = {
	.owner = THIS_MODULE,
	.release = rio_capture_release,
	.read = rio_capture_read,
	.poll = rio_capture_poll,
};

static int rio_capture_join(struct rio_file *parent, struct rio_capture *capture)
{
	struct list_head *other;
	int count = 0, err = rio_file_lock(parent);

	if (err)
		return err;
	list_for_each(other, &capture->link->captures)
		count++;
	if (count < RIO_CAPTURES_MAX)
		list_add(&capture->list, &capture->link->captures);
	else
		err = -EUSERS;
	rio_file_unlock(parent);
	return err;
}

static struct file *rio_capture_file(struct rio_file *parent, u32 records)
{
	struct rio_capture *capture = kzalloc(sizeof(*capture), GFP_KERNEL_ACCOUNT);
	struct file *filp;
	int err;

	if (!capture)
		return ERR_PTR(-ENOMEM);
	rio_object_get(parent->obj);
	capture->link = parent->obj->link;
	INIT_LIST_HEAD(&capture->list);
	init_waitqueue_head(&capture->wait);
	capture->room = roundup_pow_of_two(records);
	capture->ring = kvmalloc_array(capture->room, sizeof(*capture->ring), GFP_KERNEL_ACCOUNT);

	err = capture->ring ? rio_capture_join(parent, capture) : -ENOMEM;
	filp = err ? ERR_PTR(err) :
		     anon_inode_getfile("rio-capture", &rio_capture_ops, capture,
					O_RDONLY | (parent->filp->f_flags & O_NONBLOCK));
	if (IS_ERR(filp))
		rio_capture_destroy(capture);
	return filp;
}

int rio_ioctl_capture(struct rio_file *file, void __user *arg)
{
	struct rio_capture_request __user *user = arg;
	struct rio_capture_request request;
	struct file *filp;
	int fd;

	if (copy_from_user(&request, user, sizeof(request)))
		return -EFAULT;
	if (request.flags || request.records > RIO_CAPTURE_RECORDS_MAX ||
	    !rio_is_zero(request.padding, sizeof(request.padding)))
		return -EINVAL;
	if (rio_node_of(file->obj) || file->obj->link->ops->served)
		return -EOPNOTSUPP;

	fd = get_unused_fd_flags(O_CLOEXEC);
	if (fd < 0)
		return fd;
	filp = put_user(fd, &user->fd) ?
		       ERR_PTR(-EFAULT) :
		       rio_capture_file(file, request.records ?: RIO_CAPTURE_RECORDS_DEFAULT);
	if (IS_ERR(filp)) {
		put_unused_fd(fd);
		return PTR_ERR(filp);
	}
	fd_install(fd, filp);
	return 0;
}
