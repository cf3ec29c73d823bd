// SPDX-License-Identifier: GPL-2.0
/* A drive port's ioctls. */
#include <linux/uaccess.h>

#include "drive/drive.h"

/* A check that failed longer ago than this is run again: the drive may have been mended. */
#define RIO_VERDICT_AGE_MS 1000

static bool rio_command_valid(const struct rio_drive_command *command)
{
	bool is_speed = command->action == RIO_DRIVE_SPEED;
	bool is_move = command->action == RIO_DRIVE_MOVE;

	return command->action >= RIO_DRIVE_STOP && command->action <= RIO_DRIVE_MOVE &&
	       !(command->flags & ~(is_move ? RIO_DRIVE_F_RELATIVE : 0)) &&
	       (is_speed || is_move || !command->value) && (is_speed || !command->unit) &&
	       !memchr_inv(command->padding, 0, sizeof(command->padding));
}

static bool rio_command_moves(const struct rio_drive_command *command)
{
	return command->action != RIO_DRIVE_SPEED && command->action != RIO_DRIVE_RESET;
}

static int rio_command_check(const struct rio_drive *drive, const struct rio_drive_command *command)
{
	s64 limit = drive->facts.max_speed;
	struct rio_drive_status status;

	if (drive->verdict != RIO_DRIVE_PASSED)
		return -EPROTO;
	if (command->action == RIO_DRIVE_SPEED) {
		if (command->unit != drive->facts.unit)
			return -EDOM;
		return command->value < -limit || command->value > limit ? -ERANGE : 0;
	}
	if (!drive->in_run)
		return -EPERM;
	if (!rio_command_moves(command))
		return 0;
	if (drive->faulted)
		return -EIO;
	rio_drive_status(drive, &status);
	return status.flags & RIO_DRIVE_S_MOVING ? -EALREADY : 0;
}

/* Start a command other than a stop, or return -EAGAIN while the port is busy. */
static int rio_command_try(struct rio_drive *drive, struct rio_file *file,
			   const struct rio_drive_command *command, struct rio_drive_waiter *waiter)
{
	struct rio_drive_script *script = &drive->script;
	struct rio_drive_view view;
	int err;

	err = rio_may_change(&drive->node->obj, file);
	if (err)
		return err;
	if (!drive->online)
		return -ENOLINK;
	if (!drive->checking &&
	    (drive->stale || (drive->verdict == RIO_DRIVE_FAILED &&
			      ktime_ms_delta(ktime_get(), drive->checked_at) > RIO_VERDICT_AGE_MS)))
		rio_check_start(drive);
	if (drive->checking || drive->action)
		return -EAGAIN;
	err = rio_command_check(drive, command);
	if (err)
		return err;

	rio_drive_view(drive, &view);
	script->count = 0;
	err = drive->profile->plan(&drive->facts, &view, command, script);
	if (err == -EPROTO)
		rio_check_advise(drive, script->advice);
	if (err)
		return err;

	if (command->action == RIO_DRIVE_SPEED)
		drive->reference = command->value;
	else if (command->action == RIO_DRIVE_RESET)
		rio_drive_disarm(drive, 0);
	else
		drive->started = true;
	rio_script_start(drive, command->action, waiter);
	return 0;
}

/* Only a fatal signal ends a wait here: a restarted call could overtake a stop, or move twice. */
static int rio_command_start(struct rio_drive *drive, struct rio_file *file,
			     const struct rio_drive_command *command,
			     struct rio_drive_waiter *waiter)
{
	struct rio_object *obj = &drive->node->obj;
	u32 stops;
	int err;

	spin_lock_bh(&obj->link->lock);
	rio_claim_kick(file);
	stops = drive->stops;
	while ((err = rio_command_try(drive, file, command, waiter)) == -EAGAIN && waiter) {
		spin_unlock_bh(&obj->link->lock);
		err = wait_event_killable(obj->wait,
					  !READ_ONCE(drive->action) && !READ_ONCE(drive->checking));
		spin_lock_bh(&obj->link->lock);
		if (!err && stops != drive->stops && drive->online && rio_command_moves(command))
			err = -ECANCELED;
		if (err)
			break;
	}
	spin_unlock_bh(&obj->link->lock);
	return err;
}

static int rio_command_run(struct rio_drive *drive, struct rio_file *file,
			   const struct rio_drive_command *command)
{
	struct rio_link *link = drive->node->obj.link;
	struct rio_drive_waiter waiter;
	int err;

	if (rio_file_nonblocking(file))
		return rio_command_start(drive, file, command, NULL);

	init_completion(&waiter.done);
	err = rio_command_start(drive, file, command, &waiter);
	if (err)
		return err;
	if (!wait_for_completion_killable(&waiter.done))
		return waiter.result;

	/* Nobody is left to learn that the drive has started, so it does not. */
	spin_lock_bh(&link->lock);
	if (drive->waiter == &waiter && rio_command_moves(command))
		rio_drive_stop(drive);
	else if (drive->waiter == &waiter)
		drive->waiter = NULL;
	spin_unlock_bh(&link->lock);
	return -EINTR;
}

/* The stop is latched whatever this returns; an error says that the drive has not heard it. */
static int rio_command_stop(struct rio_drive *drive, struct rio_file *file)
{
	struct rio_object *obj = &drive->node->obj;
	int err = 0;

	spin_lock_bh(&obj->link->lock);
	rio_claim_kick(file);
	if (obj->dead)
		err = -ENODEV;
	else
		rio_drive_stop(drive);
	spin_unlock_bh(&obj->link->lock);

	if (!err && !rio_file_nonblocking(file) && !rio_node_drain(drive->node, jiffies + 3 * HZ))
		err = -ETIME;
	return err ?: (READ_ONCE(drive->online) ? 0 : -ENOLINK);
}

static int rio_ioctl_command(struct rio_drive *drive, struct rio_file *file, void __user *arg)
{
	struct rio_drive_command command;

	if (!rio_file_writable(file))
		return -EBADF;
	if (copy_from_user(&command, arg, sizeof(command)))
		return -EFAULT;
	if (!rio_command_valid(&command))
		return -EINVAL;
	if (command.action == RIO_DRIVE_STOP)
		return rio_command_stop(drive, file);
	return rio_command_run(drive, file, &command);
}

static int rio_ioctl_status(struct rio_drive *drive, struct rio_file *file, void __user *arg)
{
	struct rio_link *link = drive->node->obj.link;
	struct rio_drive_status status;

	spin_lock_bh(&link->lock);
	rio_drive_status(drive, &status);
	rio_file_seen(file);
	spin_unlock_bh(&link->lock);
	return copy_to_user(arg, &status, sizeof(status)) ? -EFAULT : 0;
}

static int rio_ioctl_param(struct rio_drive *drive, struct rio_file *file, void __user *arg,
			   bool set)
{
	struct rio_drive_param param;
	int err;

	if (set && !rio_file_writable(file))
		return -EBADF;
	if (copy_from_user(&param, arg, sizeof(param)))
		return -EFAULT;
	if (!param.number || param.flags & ~RIO_PARAM_F_VOLATILE ||
	    memchr_inv(param.padding, 0, sizeof(param.padding)))
		return -EINVAL;
	err = set ? rio_param_set(drive, file, &param) : rio_param_get(drive, file, &param);
	return copy_to_user(arg, &param, sizeof(param)) ? -EFAULT : err;
}

long rio_drive_ioctl(struct rio_node *node, struct rio_file *file, unsigned int cmd,
		     void __user *arg)
{
	switch (cmd) {
	case RIO_DRIVE_COMMAND:
		return rio_ioctl_command(node->port, file, arg);
	case RIO_DRIVE_GET_STATUS:
		return rio_ioctl_status(node->port, file, arg);
	case RIO_DRIVE_GET_PARAM:
	case RIO_DRIVE_SET_PARAM:
		return rio_ioctl_param(node->port, file, arg, cmd == RIO_DRIVE_SET_PARAM);
	default:
		return -ENOTTY;
	}
}
