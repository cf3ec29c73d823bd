// SPDX-License-Identifier: GPL-2.0
/* The table of ioctls, and those that concern a device as a whole. */
#include <linux/uaccess.h>

#include "core/internal.h"

union rio_ioctl_arg {
	u32 value;
	struct rio_info info;
	struct rio_status status;
	struct rio_restart restart;
};

static int rio_get_info(struct rio_file *file, union rio_ioctl_arg *arg)
{
	struct rio_object *obj = file->obj;
	struct rio_node *node = rio_node_of(obj);
	struct rio_info *info = &arg->info;

	strscpy(info->name, obj->name, sizeof(info->name));
	strscpy(info->link, obj->link->obj.name, sizeof(info->link));
	info->kind = obj->kind;
	info->bus = obj->link->ops->bus;
	info->role = obj->link->role;
	info->word_size = obj->link->ops->word_size;
	info->map_size = obj->map_size;
	info->features = RIO_FEATURE_BASE;
	if (node) {
		info->profile = node->profile;
		info->variant = node->variant;
		info->address = node->address;
	}
	return 0;
}

static int rio_get_status(struct rio_file *file, union rio_ioctl_arg *arg)
{
	rio_status_get(file->obj, &arg->status);
	return 0;
}

static int rio_set_status(struct rio_file *file, union rio_ioctl_arg *arg)
{
	const struct rio_status *status = &arg->status;
	struct rio_object *obj = file->obj;
	struct rio_node *node = rio_node_of(obj);
	bool follows = node && rio_is_presented(obj);

	if (obj->server != file)
		return file->ended ? -ESTALE : -EOPNOTSUPP;
	if (status->state >= RIO_STATE_REMOVED || status->reason > RIO_REASON_DRIVE_SETUP ||
	    status->mode > (follows ? RIO_MODE_RUN : 0) || status->timestamp_ns || status->flags ||
	    status->claim_pid || !rio_is_zero(status->claim_label, sizeof(status->claim_label)) ||
	    !rio_is_zero(status->padding, sizeof(status->padding)) ||
	    !memchr(status->detail, 0, sizeof(status->detail)))
		return -EINVAL;

	rio_claim_kick(file);
	if (follows && status->state == RIO_STATE_ONLINE)
		rio_node_follow(node, status->mode, node->flags & RIO_NODE_F_HOLD_LAST);
	if (status->state == RIO_STATE_ONLINE && !status->reason && !status->code)
		rio_set_online(obj);
	else
		rio_set_state(obj, status->state, status->reason, status->code, "%s",
			      status->detail);
	return 0;
}

static int rio_set_watch(struct rio_file *file, union rio_ioctl_arg *arg)
{
	if (arg->value >= RIO_WATCH_OTHER_IMAGE << 1)
		return -EINVAL;
	file->watch = arg->value;
	wake_up_all(&file->obj->wait);
	return 0;
}

static int rio_get_pending(struct rio_file *file, union rio_ioctl_arg *arg)
{
	arg->value = rio_file_pending(file);
	file->seen_other = file->obj->other_changes;
	return 0;
}

static int rio_set_mode(struct rio_file *file, union rio_ioctl_arg *arg)
{
	struct rio_object *obj = file->obj;
	int err;

	if (arg->value > RIO_MODE_RUN)
		return -EINVAL;
	if (rio_node_of(obj) || !rio_is_scanner(obj))
		return -EOPNOTSUPP;
	/* Leaving run stops things, which no claim may prevent. */
	if (arg->value == RIO_MODE_RUN) {
		err = rio_may_change(obj, file);
		if (err)
			return err;
	}
	rio_link_set_mode(obj->link, arg->value);
	return 0;
}

static int rio_kick(struct rio_file *file, union rio_ioctl_arg *arg)
{
	if (file->kind == RIO_FILE_PLAIN)
		return -EOPNOTSUPP;
	rio_claim_kick(file);
	return file->ended ? -ESTALE : 0;
}

static int rio_restart(struct rio_file *file, union rio_ioctl_arg *arg)
{
	const struct rio_restart *restart = &arg->restart;
	bool resize = restart->flags & RIO_RESTART_F_SIZES;
	struct rio_object *obj = file->obj;
	int err;

	if (restart->flags & ~(RIO_RESTART_F_SIZES | RIO_RESTART_F_ADDRESS) ||
	    !rio_is_zero(restart->padding, sizeof(restart->padding)))
		return -EINVAL;
	if (!rio_file_is_backend(file) || !obj->link->ops->node_restart)
		return file->ended ? -ESTALE : -EOPNOTSUPP;
	if (resize && (restart->input_size > rio_image_find(obj, RIO_IMAGE_INPUTS)->capacity ||
		       restart->output_size > rio_image_find(obj, RIO_IMAGE_OUTPUTS)->capacity))
		return -EMSGSIZE;

	err = obj->link->ops->node_restart(rio_node_of(obj),
					   restart->flags & RIO_RESTART_F_ADDRESS ?
						   &restart->address :
						   NULL);
	if (err)
		return err;
	if (resize) {
		rio_image_resize(obj, RIO_IMAGE_INPUTS, restart->input_size);
		rio_image_resize(obj, RIO_IMAGE_OUTPUTS, restart->output_size);
	}
	rio_link_schedule(obj->link, ktime_get());
	return 0;
}

static int rio_inhibit_stage(struct rio_file *file, bool inhibit, bool last)
{
	struct rio_node *node = rio_node_of(file->obj);
	int err = rio_file_lock(file);

	if (err)
		return err;
	err = rio_may_change(file->obj, file);
	if (!err && !last) {
		rio_node_make_safe(node);
	} else if (!err) {
		rio_node_inhibit(node, inhibit);
		if (node->obj.link->ops->set_inhibit)
			node->obj.link->ops->set_inhibit(node);
	}
	rio_file_unlock(file);
	return err;
}

static int rio_ioctl_set_inhibit(struct rio_file *file, void __user *arg)
{
	struct rio_node *node = rio_node_of(file->obj);
	u32 inhibit;
	int err;

	if (get_user(inhibit, (u32 __user *)arg))
		return -EFAULT;
	if (inhibit > 1)
		return -EINVAL;
	if (!node)
		return -EOPNOTSUPP;
	/* A drive may be set to run on when its scanner goes quiet, so stop it first. */
	if (inhibit && node->port_ops) {
		err = rio_inhibit_stage(file, inhibit, false);
		if (err)
			return err;
		rio_node_drain(node, jiffies + RIO_DRAIN_TIME);
	}
	return rio_inhibit_stage(file, inhibit, true);
}

struct rio_ioctl {
	unsigned int cmd;
	bool changes; /* needs a descriptor that is open for writing */
	/* One of these: under the link's lock with the argument copied, or on its own. */
	int (*locked)(struct rio_file *file, union rio_ioctl_arg *arg);
	int (*unlocked)(struct rio_file *file, void __user *arg);
};

static const struct rio_ioctl rio_ioctls[] = {
	{ RIO_READ_IMAGE, .unlocked = rio_ioctl_read_image },
	{ RIO_WRITE_IMAGE, true, .unlocked = rio_ioctl_write_image },
	{ RIO_NEXT_IMAGE, .unlocked = rio_ioctl_next_image },
	{ RIO_KICK, .locked = rio_kick },
	{ RIO_GET_PENDING, .locked = rio_get_pending },
	{ RIO_CALL, .unlocked = rio_ioctl_call },
	{ RIO_SUBMIT, .unlocked = rio_ioctl_submit },
	{ RIO_COLLECT, .unlocked = rio_ioctl_collect },
	{ RIO_TAKE_REQUEST, .unlocked = rio_ioctl_take_request },
	{ RIO_REPLY, true, .unlocked = rio_ioctl_reply },
	{ RIO_GET_INFO, .locked = rio_get_info },
	{ RIO_GET_STATUS, .locked = rio_get_status },
	{ RIO_GET_EVENT, .unlocked = rio_ioctl_get_event },
	{ RIO_CAPTURE, .unlocked = rio_ioctl_capture },
	{ RIO_SET_WATCH, .locked = rio_set_watch },
	{ RIO_SET_MODE, true, .locked = rio_set_mode },
	{ RIO_SET_INHIBIT, true, .unlocked = rio_ioctl_set_inhibit },
	{ RIO_CLAIM, true, .unlocked = rio_ioctl_claim },
	{ RIO_RESTART, true, .locked = rio_restart },
	{ RIO_SERVE, true, .unlocked = rio_ioctl_serve },
	{ RIO_SET_STATUS, true, .locked = rio_set_status },
	{ RIO_SET_TIMING, true, .unlocked = rio_ioctl_set_timing },
};

static int rio_ioctl_run_locked(struct rio_file *file, const struct rio_ioctl *entry,
				void __user *user)
{
	size_t size = _IOC_SIZE(entry->cmd);
	union rio_ioctl_arg arg;
	int err;

	if (WARN_ON_ONCE(size > sizeof(arg)))
		return -ENOTTY;
	memset(&arg, 0, sizeof(arg));
	if (_IOC_DIR(entry->cmd) & _IOC_WRITE && copy_from_user(&arg, user, size))
		return -EFAULT;
	err = rio_file_lock(file);
	if (err)
		return err;
	err = entry->locked(file, &arg);
	rio_file_unlock(file);
	if (!err && _IOC_DIR(entry->cmd) & _IOC_READ && copy_to_user(user, &arg, size))
		return -EFAULT;
	return err;
}

long rio_file_ioctl(struct file *filp, unsigned int cmd, unsigned long arg)
{
	struct rio_file *file = filp->private_data;
	struct rio_node *node = rio_node_of(file->obj);
	void __user *user = (void __user *)arg;
	const struct rio_ioctl *entry;
	long err = -ENOTTY;

	if (READ_ONCE(file->obj->dead))
		return -ENODEV;

	for (entry = rio_ioctls; entry < rio_ioctls + ARRAY_SIZE(rio_ioctls); entry++) {
		if (entry->cmd != cmd)
			continue;
		if (entry->changes && !rio_file_writable(file))
			return -EBADF;
		if (entry->unlocked)
			return entry->unlocked(file, user);
		return rio_ioctl_run_locked(file, entry, user);
	}

	if (node && node->port_ops)
		err = node->port_ops->ioctl(node, file, cmd, user);
	if (err == -ENOTTY && file->obj->link->ops->ioctl)
		err = file->obj->link->ops->ioctl(file->obj, file, cmd, user);
	return err;
}
