// SPDX-License-Identifier: GPL-2.0
/*
 * A rack with "backend = NAME". riod is the face's application and the real rack's, so each end
 * of a claim does the rest: the face goes silent, or the real rack to its safe state.
 *
 * Behind a face, a database is an MVI56-DFCM: each output image is one block for its backplane.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include <rio/remoteio.h>

#include "config/bridge.h"
#include "proto/cip.h"
#include "riod/bridge/tap.h"
#include "riod/device/device.h"
#include "util/memory.h"

struct rack_bridge {
	struct riod_task task;
	struct tap face; /* open while the real one is online */
	struct tap real;
	struct event *collapse;
	size_t face_inputs; /* bytes */
	bool driving; /* the real one has had outputs since it was last made safe */
	bool refused; /* a configuration, and has said so */
};

static bool is_database(const struct rack_bridge *bridge)
{
	return bridge->real.info.bus == RIO_BUS_DATABASE;
}

static size_t image_size(struct tap *tap, enum rio_image_id id)
{
	struct rio_image_stamp stamp;

	return tap_check(tap, rio_image_read(tap->fd, id, 0, NULL, 0, &stamp)) ? stamp.image_size :
										 0;
}

static bool reopen(struct rack_bridge *bridge, struct tap *tap, const char *name,
		   enum tap_access access)
{
	uint32_t watch = tap == &bridge->face ? RIO_WATCH_REQUEST : RIO_WATCH_REPLY;
	struct error err;

	tap_close(tap);
	if (!tap_open(tap, bridge->task.riod, name, access, watch | RIO_WATCH_IMAGE, &err))
		return true;
	tap_close(&bridge->face);
	riod_task_fail(&bridge->task, "%s", err.message);
	return false;
}

static bool hold_real(struct rack_bridge *bridge, enum tap_access access)
{
	return reopen(bridge, &bridge->real, config_text(bridge->task.section, "backend"), access);
}

/* A database has other users, so it is claimed only while a controller runs it. */
static void make_safe(struct rack_bridge *bridge)
{
	if (bridge->driving)
		hold_real(bridge, is_database(bridge) ? TAP_WRITE : TAP_CLAIM);
	bridge->driving = false;
}

static void send_block(struct rack_bridge *bridge, const uint8_t *data, size_t size)
{
	struct rio_message message = {
		.type = RIO_MESSAGE_BACKPLANE,
		.address.database.flags = RIO_BACKPLANE_F_REMOTE,
		.size = size,
	};

	memcpy(message.data, data, size);
	tap_check(&bridge->real, rio_message_submit(bridge->real.fd, &message));
}

static void drive(struct rack_bridge *bridge, const uint8_t *data, size_t size)
{
	static const uint8_t nothing[2];
	struct tap *real = &bridge->real;

	if (!is_database(bridge)) {
		tap_write(real, RIO_IMAGE_OUTPUTS, 0, data, NULL,
			  MIN(size, image_size(real, RIO_IMAGE_OUTPUTS)));
	} else if (bridge->driving) {
		send_block(bridge, data, size);
	} else if (hold_real(bridge, TAP_CLAIM)) {
		/* Only a write ends a safe state, though it need change no bit. */
		tap_write(real, RIO_IMAGE_OUTPUTS, 0, nothing, nothing, sizeof(nothing));
		send_block(bridge, data, size);
	}
	bridge->driving = true;
}

static void take_outputs(struct rack_bridge *bridge)
{
	bool holds = config_number(bridge->task.section, "hold-last-state");
	uint8_t outputs[DEVICE_IMAGE_MAX];
	struct rio_image_stamp stamp;

	for (int i = 0; i < RIO_BACKLOG && !bridge->task.failed; i++) {
		int size = rio_image_next(bridge->face.fd, outputs, sizeof(outputs), &stamp);

		if (!tap_check(&bridge->face, size))
			break;
		if (stamp.state == RIO_STATE_ONLINE && stamp.mode == RIO_MODE_RUN)
			drive(bridge, outputs, size);
		else if (!holds)
			make_safe(bridge);
	}
}

/* Returns false for a request that is about the face's own network, or cannot cross. */
static bool translate(const struct rack_bridge *bridge, struct rio_message *request)
{
	struct rio_block_address *block = &request->address.block;
	struct rio_cip_address *cip = &request->address.cip;
	const struct rio_info *real = &bridge->real.info;

	if (request->type != RIO_MESSAGE_CIP) {
		if (block->group != RIO_BLOCK_FIRST_GROUP)
			block->group += RIO_REMOTEIO_GROUP(real->address) -
					RIO_REMOTEIO_GROUP(bridge->face.info.address);
		return real->bus == RIO_BUS_REMOTEIO;
	}
	cip->flags &= RIO_CIP_F_ATTRIBUTE;
	cip->connection = 0;
	return (real->bus == RIO_BUS_DEVICENET || real->bus == RIO_BUS_ENIP) &&
	       cip->class_id != CIP_CLASS_DEVICENET && cip->class_id != CIP_CLASS_CONNECTION;
}

static void pass_request(struct rack_bridge *bridge)
{
	struct rio_message request;

	if (!tap_check(&bridge->face, rio_message_take(bridge->face.fd, &request)))
		return;
	if (!translate(bridge, &request) ||
	    !tap_check(&bridge->real, rio_message_submit(bridge->real.fd, &request)))
		tap_decline(&bridge->face, &request);
}

static void on_face(struct tap *tap, uint32_t pending)
{
	struct rack_bridge *bridge = container_of(tap, struct rack_bridge, face);

	take_outputs(bridge);
	if (pending & RIO_WATCH_REQUEST && !bridge->task.failed)
		pass_request(bridge);
}

static void show(struct rack_bridge *bridge, const uint8_t *inputs, size_t size)
{
	tap_write(&bridge->face, RIO_IMAGE_INPUTS, 0, inputs, NULL, MIN(size, bridge->face_inputs));
}

static void pass_reply(struct rack_bridge *bridge)
{
	static const uint8_t null_block[2];
	struct rio_message reply;

	if (!tap_check(&bridge->real, rio_message_collect(bridge->real.fd, &reply)) ||
	    !tap_is_open(&bridge->face))
		return;
	if (reply.type == RIO_MESSAGE_BACKPLANE && reply.error == EACCES && !bridge->refused) {
		error_print("%s: its controller may not reconfigure '%s' without remote-config",
			    bridge->task.section->name, bridge->real.info.name);
		bridge->refused = true;
	}
	if (reply.type != RIO_MESSAGE_BACKPLANE)
		tap_check(&bridge->face, rio_message_reply(bridge->face.fd, &reply));
	else if (!reply.error)
		show(bridge, reply.data, reply.size);
	else if (reply.error == EINVAL || reply.error == ENXIO || reply.error == EACCES)
		/* The module counts a bad block and carries on, for its program waits for that. */
		send_block(bridge, null_block, sizeof(null_block));
}

static void follow_real(struct rack_bridge *bridge)
{
	uint8_t inputs[DEVICE_IMAGE_MAX];
	struct rio_image_stamp stamp;
	int size = rio_image_read(bridge->real.fd, RIO_IMAGE_INPUTS, 0, inputs, sizeof(inputs),
				  &stamp);

	if (!tap_check(&bridge->real, size))
		return;
	if (stamp.state != RIO_STATE_ONLINE) {
		tap_close(&bridge->face);
		make_safe(bridge);
		return;
	}
	if (!tap_is_open(&bridge->face)) {
		if (!reopen(bridge, &bridge->face, bridge->task.section->name, TAP_CLAIM))
			return;
		bridge->face_inputs = image_size(&bridge->face, RIO_IMAGE_INPUTS);
	}
	if (!is_database(bridge))
		show(bridge, inputs, size);
}

static void on_real(struct tap *tap, uint32_t pending)
{
	struct rack_bridge *bridge = container_of(tap, struct rack_bridge, real);

	if (pending & RIO_WATCH_REPLY)
		pass_reply(bridge);
	if (pending & RIO_WATCH_IMAGE)
		follow_real(bridge);
}

/* riod would stop the task too, but only later, and until then the other end would seem well. */
static void on_collapse(evutil_socket_t fd, short what, void *context)
{
	riod_task_stop(context);
}

static void fail(struct rack_bridge *bridge, const char *why)
{
	riod_task_fail(&bridge->task, "%s", why);
	event_active(bridge->collapse, EV_TIMEOUT, 0);
}

static void on_face_broken(struct tap *tap, const char *why)
{
	fail(container_of(tap, struct rack_bridge, face), why);
}

static void on_real_broken(struct tap *tap, const char *why)
{
	fail(container_of(tap, struct rack_bridge, real), why);
}

static bool wants(const struct config_section *section)
{
	return !section->profile && bridge_is_face(section);
}

static int create(struct riod_task *task, struct error *err)
{
	struct rack_bridge *bridge = (struct rack_bridge *)task;

	bridge->face = (struct tap){ .ready = on_face, .broken = on_face_broken };
	bridge->real = (struct tap){ .ready = on_real, .broken = on_real_broken };
	bridge->collapse = xcheck(event_new(task->riod->base, -1, 0, on_collapse, task));
	return 0;
}

static int start(struct riod_task *task, struct error *err)
{
	const char *name = config_text(task->section, "backend");
	struct rack_bridge *bridge = (struct rack_bridge *)task;
	uint32_t watch = RIO_WATCH_IMAGE | RIO_WATCH_REPLY;
	const struct rio_info *info = &bridge->real.info;

	/* On a bus that riod serves, a node is silent only once a claim on it has ended. */
	if (tap_open(&bridge->face, task->riod, task->section->name, TAP_CLAIM, 0, err))
		return -1;
	tap_close(&bridge->face);
	if (tap_open(&bridge->real, task->riod, name, TAP_WRITE, watch, err))
		return config_locate(task->section, "backend", err);
	if (info->kind != RIO_KIND_RACK || info->role != RIO_ROLE_SCANNER)
		return config_fail(task->section, "backend", err,
				   "backend: '%s' is not a rack on a scanner link", name);
	/* Outputs that someone else left are not the controller's. */
	bridge->driving = !is_database(bridge);
	if (bridge->driving) {
		tap_close(&bridge->real);
		if (tap_open(&bridge->real, task->riod, name, TAP_CLAIM, watch, err))
			return config_locate(task->section, "backend", err);
	}
	make_safe(bridge);
	if (!task->failed)
		follow_real(bridge);
	return 0;
}

static void stop(struct riod_task *task)
{
	struct rack_bridge *bridge = (struct rack_bridge *)task;

	event_del(bridge->collapse);
	tap_close(&bridge->face);
	tap_close(&bridge->real);
}

static void destroy(struct riod_task *task)
{
	event_free(((struct rack_bridge *)task)->collapse);
}

static void kick(struct riod_task *task)
{
	tap_kick(&((struct rack_bridge *)task)->face);
	tap_kick(&((struct rack_bridge *)task)->real);
}

static const struct riod_service rack_bridge_service = {
	.order = 2, /* after whatever serves its two ends */
	.task_size = sizeof(struct rack_bridge),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.kick = kick,
};

REGISTER(riod_service, rack_bridge_service);
