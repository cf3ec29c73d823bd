// SPDX-License-Identifier: GPL-2.0
/*
 * A drive port's hold on its node: it watches the state, the mode and the
 * inputs, and sees to it that nothing restarts by itself.
 *
 * Motion commands live only in the output image, so the same rules cover the
 * port's own commands and an application that writes the drive's words itself.
 */
#include <linux/slab.h>

#include "drive/drive.h"

static const struct rio_drive_profile *const rio_profiles[] = {
	[RIO_PROFILE_POWERFLEX] = &rio_powerflex_profile,
	[RIO_PROFILE_ULTRA100] = &rio_ultra100_profile,
	[RIO_PROFILE_ABB] = &rio_abb_profile,
};

static u32 rio_drive_bytes(const struct rio_drive *drive, u32 id)
{
	return min_t(u32, rio_image_size(&drive->node->obj, id), sizeof(u64));
}

static u64 rio_drive_load(const u8 *image, u32 size)
{
	__le64 value = 0;

	memcpy(&value, image, size);
	return le64_to_cpu(value);
}

static u64 rio_drive_image(const struct rio_drive *drive, u32 id)
{
	return rio_drive_load(rio_image_data(&drive->node->obj, id), rio_drive_bytes(drive, id));
}

void rio_drive_view(const struct rio_drive *drive, struct rio_drive_view *view)
{
	*view = (struct rio_drive_view){
		.inputs = rio_drive_image(drive, RIO_IMAGE_INPUTS),
		.outputs = rio_drive_image(drive, RIO_IMAGE_OUTPUTS),
		.heard = drive->heard,
		.reference = drive->reference,
	};
	if (rio_dpi_is_quarter(drive)) {
		view->inputs |= (u64)drive->dpi->feedback << 32;
		view->outputs |= (u64)rio_dpi_reference(drive) << 32;
		view->no_feedback = !drive->dpi->feedback_valid;
	}
}

void rio_drive_status(const struct rio_drive *drive, struct rio_drive_status *status)
{
	const struct rio_object *obj = &drive->node->obj;
	struct rio_drive_view view;

	*status = (struct rio_drive_status){
		.timestamp_ns = rio_image_find(obj, RIO_IMAGE_INPUTS)->timestamp_ns,
		.state = obj->map->state,
		.mode = obj->map->mode,
		.reference = drive->reference,
	};
	rio_drive_view(drive, &view);
	drive->profile->decode(&drive->facts, &view, status);
	if (!rio_is_online(obj)) {
		status->flags = 0;
		status->speed = 0;
		status->status_word = 0;
		return;
	}
	if (drive->verdict == RIO_DRIVE_PASSED) {
		status->flags |= RIO_DRIVE_S_CHECKED;
		status->max_speed = drive->facts.max_speed;
	}
	if (drive->action || drive->checking)
		status->flags |= RIO_DRIVE_S_BUSY;
}

void rio_drive_put(struct rio_drive *drive, u64 mask, u64 value, bool urgent)
{
	__le64 wire_mask = cpu_to_le64(mask), wire_value = cpu_to_le64(value);
	struct rio_write write = {
		.id = RIO_IMAGE_OUTPUTS,
		.size = rio_drive_bytes(drive, RIO_IMAGE_OUTPUTS),
		.data = (const u8 *)&wire_value,
		.mask = (const u8 *)&wire_mask,
	};

	rio_node_put(drive->node, &write, urgent);
}

static void rio_drive_clear_motion(struct rio_drive *drive)
{
	u64 outputs = rio_drive_image(drive, RIO_IMAGE_OUTPUTS) ?: drive->profile->initial;

	drive->started = false;
	drive->stops++;
	rio_drive_put(drive, U64_MAX, drive->profile->disarm(&drive->facts, outputs), true);
}

void rio_drive_disarm(struct rio_drive *drive, int why)
{
	rio_script_end(drive, why);
	rio_drive_clear_motion(drive);
}

void rio_drive_stop(struct rio_drive *drive)
{
	static const struct rio_drive_command stop = { .action = RIO_DRIVE_STOP };
	struct rio_drive_view view;

	rio_drive_disarm(drive, -ECANCELED);
	if (!drive->online || !drive->in_run || drive->verdict != RIO_DRIVE_PASSED)
		return;
	rio_drive_view(drive, &view);
	drive->script.count = 0;
	drive->profile->plan(&drive->facts, &view, &stop, &drive->script);
	rio_script_start(drive, RIO_DRIVE_STOP, NULL);
}

static void rio_drive_follow_link(struct rio_drive *drive)
{
	struct rio_object *obj = &drive->node->obj;
	bool online = rio_is_online(obj), in_run = obj->map->mode == RIO_MODE_RUN;
	bool connected = online && !drive->online;

	if (online == drive->online && in_run == drive->in_run)
		return;
	drive->online = online;
	drive->in_run = in_run;
	drive->heard = 0;
	if (!online)
		rio_check_forget(drive);
	rio_drive_disarm(drive, obj->dead ? -ENODEV : online ? -ECANCELED : -ENOLINK);
	if (connected)
		rio_check_start(drive);
}

static void rio_drive_follow_inputs(struct rio_drive *drive)
{
	bool was_faulted = drive->faulted, was_running = drive->running;
	struct rio_drive_status status;

	if (drive->in_run && !rio_node_pending(drive->node))
		drive->heard = rio_drive_image(drive, RIO_IMAGE_OUTPUTS);
	rio_drive_status(drive, &status);
	drive->faulted = status.flags & RIO_DRIVE_S_FAULTED;
	drive->running = status.flags & RIO_DRIVE_S_RUNNING;

	if (drive->faulted && !was_faulted) {
		rio_event_add(&drive->node->obj, RIO_EVENT_DRIVE_FAULT, 0, "the drive has faulted");
		if (drive->action != RIO_DRIVE_STOP && drive->action != RIO_DRIVE_RESET)
			rio_drive_disarm(drive, -EIO);
	} else if (was_running && !drive->running && drive->started && !drive->action) {
		/* Stopped at the drive itself: a standing command would undo that. */
		rio_drive_stop(drive);
	}
}

static void rio_drive_changed(struct rio_node *node)
{
	struct rio_drive *drive = node->port;

	rio_drive_follow_link(drive);
	if (drive->online)
		rio_drive_follow_inputs(drive);
	if (drive->profile->dpi)
		rio_dpi_advance(drive);
	rio_script_advance(drive);
}

/* A command that cannot act now must not lie in wait for the moment when it can. */
static void rio_drive_filter(struct rio_node *node, u8 *outputs)
{
	struct rio_drive *drive = node->port;
	u32 size = rio_drive_bytes(drive, RIO_IMAGE_OUTPUTS);
	__le64 safe;

	drive->started = false;
	if (drive->online && drive->in_run && !drive->faulted)
		return;
	safe = cpu_to_le64(drive->profile->disarm(&drive->facts, rio_drive_load(outputs, size)));
	memcpy(outputs, &safe, size);
}

static void rio_drive_make_safe(struct rio_node *node)
{
	rio_drive_stop(node->port);
}

static int rio_drive_submit(struct rio_request *req)
{
	const struct rio_bus_ops *ops = req->obj->link->ops;
	struct rio_drive *drive = rio_node_of(req->obj)->port;
	int err = drive->profile->dpi ? rio_dpi_submit(drive, req) : ops->submit(req);

	if (!err)
		rio_check_notice(drive, &req->msg);
	return err;
}

static void rio_drive_cancel(struct rio_request *req)
{
	const struct rio_bus_ops *ops = req->obj->link->ops;
	struct rio_drive *drive = rio_node_of(req->obj)->port;

	if (!(drive->profile->dpi && rio_dpi_cancel(drive, req)) && ops->cancel)
		ops->cancel(req);
}

static bool rio_drive_busy(const struct rio_node *node)
{
	const struct rio_drive *drive = node->port;

	return drive->action || drive->checking;
}

static int rio_drive_attach(struct rio_node *node, struct netlink_ext_ack *extack)
{
	const struct rio_drive_profile *profile = NULL;
	const struct rio_bus_ops *bus = node->obj.link->ops;
	struct rio_drive *drive;

	if (node->profile < ARRAY_SIZE(rio_profiles))
		profile = rio_profiles[node->profile];
	if (!profile || node->variant >= profile->variants) {
		NL_SET_ERR_MSG(extack, "this module does not have that drive profile or variant");
		return -EOPNOTSUPP;
	}
	/* A server can carry any drive's words and messages. */
	if (profile->bus != bus->bus && !bus->served) {
		NL_SET_ERR_MSG(extack, "drives of that profile are not on this bus");
		return -EINVAL;
	}

	drive = kzalloc(struct_size(drive, dpi, profile->dpi), GFP_KERNEL);
	if (!drive)
		return -ENOMEM;
	drive->node = node;
	drive->profile = profile;
	drive->facts.variant = node->variant;
	rio_check_init(drive);
	if (profile->dpi)
		rio_dpi_init(drive);
	node->port = drive;
	return 0;
}

/* A dead node's requests fail at once, so the check does not keep us waiting. */
static void rio_drive_detach(struct rio_node *node)
{
	struct rio_drive *drive = node->port;

	cancel_delayed_work_sync(&drive->check_work);
}

const struct rio_port_ops rio_drive_ops = {
	.attach = rio_drive_attach,
	.detach = rio_drive_detach,
	.changed = rio_drive_changed,
	.filter = rio_drive_filter,
	.make_safe = rio_drive_make_safe,
	.submit = rio_drive_submit,
	.cancel = rio_drive_cancel,
	.busy = rio_drive_busy,
	.ioctl = rio_drive_ioctl,
};
