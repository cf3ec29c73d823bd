// SPDX-License-Identifier: GPL-2.0
/* Claims and servers: descriptors that hold a device, and what happens when they end. */
#include <linux/anon_inodes.h>
#include <linux/capability.h>
#include <linux/ctype.h>
#include <linux/file.h>
#include <linux/pid.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/internal.h"

int rio_may_change(const struct rio_object *obj, const struct rio_file *writer)
{
	const struct rio_file *claim = obj->claim ?: obj->link->obj.claim;

	if (!rio_file_writable(writer))
		return -EBADF;
	if (obj->closing)
		return -ENODEV;
	if (rio_is_observed(obj))
		return -EROFS;
	if (writer->ended)
		return -ESTALE;
	return claim && claim != writer && !claim->shared ? -EBUSY : 0;
}

bool rio_file_is_backend(const struct rio_file *file)
{
	struct rio_node *node = rio_node_of(file->obj);

	return node && node->obj.claim == file && node->backlog;
}

void rio_claim_kick(struct rio_file *file)
{
	if (file->watchdog_ms)
		file->deadline = ktime_add_ms(ktime_get(), file->watchdog_ms);
}

static void rio_server_end(struct rio_object *obj, const char *how)
{
	obj->server = NULL;
	rio_set_state(obj, RIO_STATE_OFFLINE, RIO_REASON_LINK_DOWN, 0, "its server %s", how);
}

void rio_claim_end(struct rio_file *file, enum rio_event_type why)
{
	const char *how = why == RIO_EVENT_WATCHDOG ? "missed its watchdog" : "let go";
	struct rio_object *obj = file->obj;
	struct rio_node *node = rio_node_of(obj);

	if (obj->claim != file && obj->server != file)
		return;
	file->ended = true;

	if (obj->server == file) {
		rio_server_end(obj, how);
	} else if (file->shared) {
		obj->claim = NULL;
		rio_event_add(obj, why, 0, "%s %s", file->label, how);
	} else {
		obj->claim = NULL;
		rio_event_add(obj, why, 0, "%s %s: safe state", file->label, how);
		if (node)
			rio_node_make_safe(node);
		else
			rio_for_each_node(node, obj->link)
				rio_node_make_safe(node);
	}
	/* What it asked for must not happen after it, and what it was asked never will. */
	rio_requests_fail_file(file, -ESTALE);
	wake_up_all(&obj->wait);
}

static enum hrtimer_restart rio_claim_watchdog(struct hrtimer *timer)
{
	struct rio_file *file = container_of(timer, struct rio_file, watchdog);
	enum hrtimer_restart restart = HRTIMER_NORESTART;

	spin_lock_bh(&file->obj->link->lock);
	if (ktime_before(ktime_get(), file->deadline)) {
		hrtimer_set_expires(timer, file->deadline);
		restart = HRTIMER_RESTART;
	} else {
		rio_claim_end(file, RIO_EVENT_WATCHDOG);
	}
	spin_unlock_bh(&file->obj->link->lock);
	return restart;
}

static int rio_claim_check(const struct rio_file *file)
{
	struct rio_object *obj = file->obj;
	struct rio_node *node;
	int err;

	if (file->kind == RIO_FILE_SERVER)
		return obj->server ? -EBUSY : 0;
	err = rio_may_change(obj, file);
	if (!err && obj->claim)
		err = -EBUSY;
	if (err || rio_node_of(obj) || file->shared)
		return err;
	rio_for_each_node(node, obj->link)
		if (node->obj.claim)
			return -EBUSY;
	return 0;
}

/* A backend starts from the present outputs, and ends its node's silence. */
static void rio_backend_start(struct rio_node *node, bool was_enabled, struct rio_backlog **spare)
{
	if (!node->backlog)
		swap(node->backlog, *spare);
	rio_backlog_clear(node->backlog);
	rio_backlog_push(node);
	node->safe = false;
	if (!was_enabled)
		rio_node_refresh(node);
}

static void rio_claim_start(struct rio_file *file, struct rio_backlog **backlog)
{
	struct rio_object *obj = file->obj;
	struct rio_node *node = rio_node_of(obj);
	bool was_enabled = node && rio_node_enabled(node);

	if (file->kind == RIO_FILE_SERVER) {
		obj->server = file;
		if (node)
			rio_node_kick(node);
	} else {
		obj->claim = file;
		rio_event_add(obj, RIO_EVENT_CLAIMED, 0, "claimed by %s", file->label);
		if (*backlog)
			rio_backend_start(node, was_enabled, backlog);
	}
	file->seen_event = obj->event_count;
	rio_claim_kick(file);
	if (file->watchdog_ms) {
		file->watchdog.function = rio_claim_watchdog;
		hrtimer_start(&file->watchdog, file->deadline, HRTIMER_MODE_ABS_SOFT);
	}
}

static int rio_claim_take(struct rio_file *file)
{
	struct rio_node *node = rio_node_of(file->obj);
	struct rio_backlog *backlog = NULL;
	int err;

	if (node && file->kind == RIO_FILE_CLAIM && rio_is_presented(&node->obj)) {
		backlog = rio_backlog_create(node);
		if (!backlog)
			return -ENOMEM;
	}
	err = rio_file_lock(file);
	if (!err) {
		err = rio_claim_check(file);
		if (!err)
			rio_claim_start(file, &backlog);
		rio_file_unlock(file);
	}
	kvfree(backlog);
	return err;
}

static bool rio_claim_valid(const struct rio_claim_request *request, u32 flags)
{
	size_t i, length = strnlen(request->label, sizeof(request->label));

	for (i = 0; i < length; i++)
		if (!isascii(request->label[i]) || !isprint(request->label[i]))
			return false;
	return length < sizeof(request->label) && !(request->flags & ~flags) &&
	       rio_is_zero(request->padding, sizeof(request->padding));
}

static struct file *rio_claim_file(struct rio_file *parent, enum rio_file_kind kind,
				   const struct rio_claim_request *request)
{
	struct rio_file *file = rio_file_create(parent->obj, kind, true);
	struct file *filp;

	if (IS_ERR(file))
		return ERR_CAST(file);
	strscpy(file->label, request->label[0] ? request->label : "an application",
		sizeof(file->label));
	file->pid = get_task_pid(current, PIDTYPE_TGID);
	file->shared = request->flags & RIO_CLAIM_F_SHARED;
	file->watchdog_ms = request->watchdog_ms;

	filp = anon_inode_getfile("rio-claim", &rio_file_ops, file,
				  O_RDWR | (parent->filp->f_flags & O_NONBLOCK));
	if (IS_ERR(filp)) {
		rio_file_destroy(file);
		return filp;
	}
	filp->f_mode |= FMODE_PREAD | FMODE_PWRITE;
	file->filp = filp;
	return filp;
}

static int rio_claim_open(struct rio_file *parent, enum rio_file_kind kind,
			  struct rio_claim_request __user *arg)
{
	bool may_share = kind == RIO_FILE_CLAIM && !rio_node_of(parent->obj);
	struct rio_claim_request request;
	struct file *filp;
	int fd, err;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (!rio_claim_valid(&request, may_share ? RIO_CLAIM_F_SHARED : 0))
		return -EINVAL;

	fd = get_unused_fd_flags(O_CLOEXEC);
	if (fd < 0)
		return fd;
	filp = rio_claim_file(parent, kind, &request);
	if (IS_ERR(filp)) {
		put_unused_fd(fd);
		return PTR_ERR(filp);
	}
	/* Taking the claim comes last, because giving it up again would stop the node. */
	err = put_user(fd, &arg->fd) ?: rio_claim_take(filp->private_data);
	if (err) {
		fput(filp);
		put_unused_fd(fd);
		return err;
	}
	fd_install(fd, filp);
	return 0;
}

int rio_ioctl_claim(struct rio_file *file, void __user *arg)
{
	return rio_claim_open(file, RIO_FILE_CLAIM, arg);
}

int rio_ioctl_serve(struct rio_file *file, void __user *arg)
{
	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	if (!file->obj->link->ops->served)
		return -EOPNOTSUPP;
	return rio_claim_open(file, RIO_FILE_SERVER, arg);
}
