// SPDX-License-Identifier: GPL-2.0
/* The check that a drive is set up to obey its port, which also learns its speed scaling. */
#include "drive/drive.h"

#define RIO_CHECK_RETRY (2 * HZ)

struct rio_check {
	struct rio_drive_probe probe;
	struct rio_drive *drive;
	u32 read[RIO_DRIVE_WATCHED], count;
	u32 last; /* the parameter that it read last */
};

static int rio_check_read(struct rio_drive_probe *probe, u8 port, u32 number, u32 *value)
{
	struct rio_check *check = container_of(probe, struct rio_check, probe);
	struct rio_drive_param param = { .number = number, .port = port };
	int err = rio_param_get(check->drive, NULL, &param);
	struct rio_cip_address cip;

	check->last = number;
	if (check->count < RIO_DRIVE_WATCHED && !rio_param_address(check->drive, &param, &cip))
		check->read[check->count++] = cip.instance;
	if (!err)
		*value = param.value;
	return err;
}

void rio_check_advise(struct rio_drive *drive, const char *advice)
{
	rio_set_state(&drive->node->obj, RIO_STATE_ONLINE, RIO_REASON_DRIVE_SETUP, 0, "%s", advice);
}

static void rio_check_conclude(struct rio_check *check, const struct rio_drive_facts *facts,
			       int err)
{
	struct rio_drive *drive = check->drive;
	struct rio_object *obj = &drive->node->obj;

	drive->checking = false;
	drive->checked_at = ktime_get();
	drive->verdict = err ? RIO_DRIVE_FAILED : RIO_DRIVE_PASSED;
	memcpy(drive->watched, check->read, sizeof(drive->watched));
	drive->watched_count = check->count;

	if (!err || err == -EPROTO) {
		drive->facts = *facts;
	} else if (err == -EREMOTEIO) {
		rio_probe_advise(&check->probe, "it has no parameter %u: wrong profile or family?",
				 check->last);
	} else {
		rio_probe_advise(&check->probe, "cannot read parameter %u of the drive: %pe",
				 check->last, ERR_PTR(err));
		queue_delayed_work(system_long_wq, &drive->check_work, RIO_CHECK_RETRY);
	}

	if (err)
		rio_check_advise(drive, check->probe.advice);
	else if (obj->map->reason == RIO_REASON_DRIVE_SETUP)
		rio_set_state(obj, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, "%s", "");
	wake_up_all(&obj->wait);
}

static void rio_check_work(struct work_struct *work)
{
	struct rio_drive *drive = container_of(to_delayed_work(work), struct rio_drive, check_work);
	struct rio_check check = { .probe.read = rio_check_read, .drive = drive };
	struct rio_object *obj = &drive->node->obj;
	struct rio_drive_facts facts = { .variant = drive->node->variant };
	bool online;
	u32 round;
	int err;

	spin_lock_bh(&obj->link->lock);
	online = drive->online;
	round = drive->check_round;
	facts.input_size = rio_image_size(obj, RIO_IMAGE_INPUTS);
	facts.output_size = rio_image_size(obj, RIO_IMAGE_OUTPUTS);
	spin_unlock_bh(&obj->link->lock);
	if (!online)
		return;

	err = drive->profile->check(&check.probe, &facts);

	/* A new round means that the drive was lost or changed meanwhile. */
	spin_lock_bh(&obj->link->lock);
	if (round == drive->check_round)
		rio_check_conclude(&check, &facts, err);
	spin_unlock_bh(&obj->link->lock);
}

void rio_check_init(struct rio_drive *drive)
{
	INIT_DELAYED_WORK(&drive->check_work, rio_check_work);
}

void rio_check_start(struct rio_drive *drive)
{
	drive->check_round++;
	drive->checking = true;
	drive->stale = false;
	mod_delayed_work(system_long_wq, &drive->check_work, 0);
}

/* What comes back may be another drive. */
void rio_check_forget(struct rio_drive *drive)
{
	drive->check_round++;
	drive->checking = false;
	drive->verdict = RIO_DRIVE_UNCHECKED;
	drive->facts = (struct rio_drive_facts){ .variant = drive->node->variant };
}

static bool rio_check_watches(const struct rio_drive *drive, u32 instance)
{
	u32 i;

	for (i = 0; i < drive->watched_count; i++)
		if (drive->watched[i] == instance)
			return true;
	return drive->checking;
}

/*
 * A message has been queued that may change what the check found. If it plainly
 * does, check again behind it. If there is no telling, check before the next
 * command: an application in its own handshake is not disturbed.
 */
void rio_check_notice(struct rio_drive *drive, const struct rio_message *msg)
{
	const struct rio_cip_address *cip = &msg->address.cip;

	if (!drive->online || rio_message_reads_only(msg))
		return;
	if (msg->type == RIO_MESSAGE_CIP && cip->class_id == drive->profile->param_class &&
	    cip->instance) {
		if (rio_check_watches(drive, cip->instance))
			rio_check_start(drive);
	} else if (msg->type == RIO_MESSAGE_CIP || msg->size > 2 * RIO_DPI_IO_WORDS) {
		drive->stale = true;
	}
}
