// SPDX-License-Identifier: GPL-2.0
/* Plays a profile's script against the drive. Each exchange with the drive moves it on. */
#include "drive/drive.h"

#define RIO_STEP_TIMEOUT_MS 3000
#define RIO_STEP_OPTIONAL_MS 500
#define RIO_STEP_HOLD_MS 20

static const char *const rio_action_names[] = {
	[RIO_DRIVE_STOP] = "stop",   [RIO_DRIVE_START] = "start", [RIO_DRIVE_RESET] = "reset",
	[RIO_DRIVE_SPEED] = "speed", [RIO_DRIVE_HOME] = "home",	  [RIO_DRIVE_MOVE] = "move",
};

void rio_script_end(struct rio_drive *drive, int result)
{
	enum rio_drive_action action = drive->action;

	if (!action)
		return;
	drive->action = 0;
	if (drive->script.count)
		rio_drive_put(drive, drive->profile->momentary, 0, false);

	if (drive->waiter) {
		drive->waiter->result = result;
		complete(&drive->waiter->done);
		drive->waiter = NULL;
	} else if (result && result != -ECANCELED && !drive->node->obj.dead) {
		rio_event_add(&drive->node->obj, RIO_EVENT_NOTICE, -result,
			      "the %s command failed: %pe", rio_action_names[action],
			      ERR_PTR(result));
	}
	wake_up_all(&drive->node->obj.wait);
}

static bool rio_step_sends_block(const struct rio_drive *drive, const struct rio_drive_step *step)
{
	return rio_dpi_is_quarter(drive) && step->mask >> 32;
}

static int rio_step_begin(struct rio_drive *drive)
{
	const struct rio_drive_step *step = &drive->script.steps[drive->step];

	drive->step_at = ktime_get();
	drive->held_at = 0;
	rio_drive_put(drive, step->mask, step->value, false);
	return rio_step_sends_block(drive, step) ?
		       rio_dpi_send_reference(drive, step->value >> 32) :
		       0;
}

/* 0 once the step is over, -EINPROGRESS before, or why it failed. */
static int rio_step_poll(struct rio_drive *drive)
{
	const struct rio_drive_step *step = &drive->script.steps[drive->step];
	const struct rio_request *block = &drive->dpi->reference_write;
	ktime_t now = ktime_get();
	struct rio_drive_view view;

	if (ktime_ms_delta(now, drive->step_at) > RIO_STEP_TIMEOUT_MS)
		return -ETIME;
	if (rio_step_sends_block(drive, step) && (block->obj || block->msg.error))
		return block->obj ? -EINPROGRESS : -ECOMM;
	if (!drive->held_at) {
		if (rio_node_pending(drive->node))
			return -EINPROGRESS;
		drive->held_at = now;
	}
	if (step->flags & RIO_STEP_HOLD && ktime_ms_delta(now, drive->held_at) < RIO_STEP_HOLD_MS)
		return -EINPROGRESS;

	rio_drive_view(drive, &view);
	if ((view.inputs & step->wait_mask) == step->wait_value)
		return view.inputs & step->refusal ? -ERANGE : 0;
	if (step->flags & RIO_STEP_OPTIONAL &&
	    ktime_ms_delta(now, drive->held_at) > RIO_STEP_OPTIONAL_MS)
		return 0;
	return -EINPROGRESS;
}

/* Whoever is told that a command failed must find the drive stopped. */
static void rio_script_fail(struct rio_drive *drive, int err)
{
	if (drive->action == RIO_DRIVE_RESET && err == -ETIME && drive->faulted)
		err = -EIO;
	rio_drive_disarm(drive, err);
}

void rio_script_advance(struct rio_drive *drive)
{
	int err = 0;

	while (drive->action && !err) {
		if (drive->step == drive->script.count) {
			rio_script_end(drive, 0);
			return;
		}
		err = rio_step_poll(drive);
		if (!err && ++drive->step < drive->script.count)
			err = rio_step_begin(drive);
	}
	if (err && err != -EINPROGRESS)
		rio_script_fail(drive, err);
}

void rio_script_start(struct rio_drive *drive, enum rio_drive_action action,
		      struct rio_drive_waiter *waiter)
{
	int err;

	drive->action = action;
	drive->waiter = waiter;
	drive->step = 0;
	err = drive->script.count ? rio_step_begin(drive) : 0;
	if (err)
		rio_script_fail(drive, err);
	else
		rio_script_advance(drive);
}
