// SPDX-License-Identifier: GPL-2.0
/*
 * A drive with "backend = NAME". The face is an ordinary device, which its bus's own service
 * hosts. The task here holds the claim on the real drive, and joins the two through a proxy.
 * Both tasks come from one section, so a reload keeps or replaces them together.
 */
#include <errno.h>
#include <sys/ioctl.h>
#include <sys/queue.h>

#include "riod/bridge/tap.h"
#include "riod/device/commr.h"
#include "riod/device/proxy.h"
#include "riod/host.h"
#include "util/memory.h"
#include "util/number.h"

#define HELD_MAX 16

struct face {
	struct device *(*create)(const struct device_ops *ops, const struct device_setup *setup,
				 struct proxy *proxy, char *error, size_t size);
	const struct device_ops *own; /* the simulated drive's, which serve the face too */
	/* For a face whose requests are not all CIP messages. */
	bool (*is_message)(const struct rio_message *request);
	void (*retract)(struct device *device, struct rio_message *reply, unsigned int status);
};

/* The reply to a write, until the real drive has taken the value. */
struct held {
	uint64_t links; /* 0 if unused */
	struct rio_message reply;
};

struct bridge {
	struct riod_task task;

	LIST_ENTRY(bridge) entry;
	const struct face *face;
	struct host *host;
	struct device *device; /* NULL unless the face exists */

	struct tap real;
	struct proxy proxy;
	const char *told; /* the last news of the drive in the log */
	struct held held[HELD_MAX];
	struct event *answer;
};

static LIST_HEAD(, bridge) bridges;
static const struct device_ops face_ops;

static struct bridge *bridge_of_device(const struct device *device)
{
	struct bridge *bridge = LIST_FIRST(&bridges);

	while (bridge->device != device)
		bridge = LIST_NEXT(bridge, entry);
	return bridge;
}

static bool is_usable(const struct bridge *bridge)
{
	return tap_is_open(&bridge->real) && !bridge->real.failed;
}

static void tell(struct bridge *bridge)
{
	static const char *const words[PROXY_FAULTS] = {
		[PROXY_FINE] = "is not ready, for its link is not in run",
		[PROXY_LOST] = "is out of reach",
		[PROXY_FAULTED] = "has faulted",
		[PROXY_REFUSED] = "did not obey, or cannot do what was asked",
	};
	const struct config_section *node = bridge->task.section;
	const char *news = bridge->proxy.ready ? NULL : words[bridge->proxy.fault];
	struct rio_status status = {};

	if (news == bridge->told)
		return;
	bridge->told = news;
	if (is_usable(bridge))
		rio_get_status(bridge->real.fd, &status);
	error_print("%s: its drive '%s' %s%s%s", node->name, config_text(node, "backend"),
		    news ?: "is ready", *status.detail ? ": " : "", status.detail);
}

static void observe(struct bridge *bridge, uint64_t now_ns)
{
	struct rio_drive_status status;

	if (!is_usable(bridge) ||
	    !tap_check(&bridge->real, rio_drive_get_status(bridge->real.fd, &status)))
		status = (struct rio_drive_status){};
	proxy_observe(&bridge->proxy, &status, now_ns);
}

static void give_commands(struct bridge *bridge)
{
	struct rio_drive_command command;

	while (is_usable(bridge) && proxy_next(&bridge->proxy, &command)) {
		int ret = ioctl(bridge->real.fd, RIO_DRIVE_COMMAND, &command) ? -errno : 0;

		/* The port is busy, and the next step comes soon. */
		if (ret == -EAGAIN)
			return;
		tap_check(&bridge->real, ret);
		proxy_given(&bridge->proxy, &command, ret);
	}
}

static bool is_due(const struct bridge *bridge, const struct held *held)
{
	return held->links && !(held->links & proxy_map_unwritten(&bridge->proxy.map));
}

static void act(struct bridge *bridge)
{
	struct proxy_map *map = &bridge->proxy.map;
	struct rio_message message;

	give_commands(bridge);
	if (is_usable(bridge) && proxy_map_next(map, number_now_ns(), &message)) {
		message.error = -rio_message_submit(bridge->real.fd, &message);
		if (!tap_check(&bridge->real, -message.error))
			proxy_map_reply(map, &message);
	}
	/* Not from here: the host is in the middle of a call. */
	for (size_t i = 0; i < HELD_MAX; i++)
		if (is_due(bridge, &bridge->held[i]))
			event_active(bridge->answer, EV_TIMEOUT, 0);
}

static void conclude(struct bridge *bridge, struct rio_message *reply, uint64_t links)
{
	unsigned int status = proxy_map_outcome(&bridge->proxy.map, links);

	if (status && bridge->face->retract)
		bridge->face->retract(bridge->device, reply, status);
	else if (status)
		cip_refuse(reply, status);
}

static void answer(struct bridge *bridge)
{
	for (struct held *held = bridge->held; held < bridge->held + HELD_MAX; held++) {
		struct rio_message reply;

		if (!bridge->device || !is_due(bridge, held))
			continue;
		reply = held->reply;
		conclude(bridge, &reply, held->links);
		held->links = 0;
		host_reply(bridge->host, &reply);
	}
}

static void on_answer(evutil_socket_t fd, short what, void *context)
{
	answer(context);
}

static void face_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
			 size_t size)
{
	struct bridge *bridge = bridge_of_device(device);

	bridge->face->own->outputs(device, contact, data, size);
	proxy_map_notice(&bridge->proxy.map, true);
	act(bridge);
}

static void face_request(struct device *device, struct rio_message *message)
{
	struct bridge *bridge = bridge_of_device(device);
	const struct face *face = bridge->face;
	bool is_message = !face->is_message || face->is_message(message);
	struct held *held = bridge->held;
	uint64_t links;

	while (held < bridge->held + HELD_MAX && held->links)
		held++;
	if (message->type == RIO_MESSAGE_CIP && held == bridge->held + HELD_MAX) {
		cip_refuse(message, CIP_RESOURCE_UNAVAILABLE);
		return;
	}
	/* Behind a 20-COMM-R, only the drive knows which requests are its own. */
	if (!face->is_message && proxy_map_refuse(&bridge->proxy.map, message))
		return;
	face->own->request(device, message);
	links = proxy_map_notice(&bridge->proxy.map, !is_message);
	if (is_message && links && held < bridge->held + HELD_MAX) {
		*held = (struct held){ links, *message };
		message->error = EINPROGRESS;
	}
	act(bridge);
}

static void face_advance(struct device *device, uint64_t now_ns)
{
	struct bridge *bridge = bridge_of_device(device);

	observe(bridge, now_ns);
	tell(bridge);
	bridge->face->own->advance(device, now_ns);
	proxy_map_notice(&bridge->proxy.map, true);
	act(bridge);
}

static void face_destroy(struct device *device)
{
	struct bridge *bridge = bridge_of_device(device);

	proxy_map_clear(&bridge->proxy.map);
	bridge->face->own->destroy(device);
	bridge->device = NULL;
}

static struct device *face_create(const struct device_setup *setup, char *error, size_t size)
{
	struct bridge *bridge = LIST_FIRST(&bridges);
	struct host *host = setup->context;

	while (bridge->task.section != host->node)
		bridge = LIST_NEXT(bridge, entry);
	bridge->host = host;
	bridge->proxy.map.setup = setup;
	bridge->device = bridge->face->create(&face_ops, setup, &bridge->proxy, error, size);
	return bridge->device;
}

static const struct device_ops face_ops = {
	.create = face_create,
	.destroy = face_destroy,
	.outputs = face_outputs,
	.request = face_request,
	.advance = face_advance,
};

static const struct face faces[] = {
	[RIO_PROFILE_POWERFLEX] = { powerflex_face_create, &powerflex_device_ops, commr_is_message,
				    commr_retract },
	[RIO_PROFILE_ULTRA100] = { .create = ultra_face_create, .own = &ultra100_device_ops },
	[RIO_PROFILE_ABB] = { .create = abb_face_create, .own = &abb_device_ops },
};

static const struct host_model powerflex_face = { NULL, RIO_PROFILE_POWERFLEX, &face_ops };
static const struct host_model ultra100_face = { NULL, RIO_PROFILE_ULTRA100, &face_ops };
static const struct host_model abb_face = { NULL, RIO_PROFILE_ABB, &face_ops };

REGISTER(host_model, powerflex_face);
REGISTER(host_model, ultra100_face);
REGISTER(host_model, abb_face);

static void on_reply(struct tap *tap, uint32_t pending)
{
	struct bridge *bridge = container_of(tap, struct bridge, real);
	struct rio_message reply;

	if (!tap_check(tap, rio_message_collect(tap->fd, &reply)))
		return;
	proxy_map_reply(&bridge->proxy.map, &reply);
	act(bridge);
}

static void on_broken(struct tap *tap, const char *why)
{
	riod_task_fail(&container_of(tap, struct bridge, real)->task, "%s", why);
}

static bool wants(const struct config_section *section)
{
	return section->profile && bridge_is_face(section);
}

static int create(struct riod_task *task, struct error *err)
{
	struct bridge *bridge = (struct bridge *)task;

	LIST_INSERT_HEAD(&bridges, bridge, entry);
	bridge->face = &faces[task->section->profile->profile];
	bridge->proxy.poles = config_number(task->section, "poles");
	bridge->real = (struct tap){ .ready = on_reply, .broken = on_broken };
	bridge->answer = xcheck(event_new(task->riod->base, -1, 0, on_answer, bridge));
	return 0;
}

static void add_pair(void *context, const struct bridge_pair *pair)
{
	proxy_map_add(context, pair);
}

/* The name may since have been given to another kind of drive, so the kernel is asked. */
static int start(struct riod_task *task, struct error *err)
{
	const char *name = config_text(task->section, "backend");
	const struct config_section *known = config_find(task->riod->config, name);
	struct bridge *bridge = (struct bridge *)task;
	const struct rio_info *info = &bridge->real.info;
	struct bridge_drive real;

	if (tap_open(&bridge->real, task->riod, name, TAP_CLAIM, RIO_WATCH_REPLY, err))
		return config_locate(task->section, "backend", err);
	if (info->kind != RIO_KIND_DRIVE || info->role != RIO_ROLE_SCANNER)
		return config_fail(task->section, "backend", err,
				   "backend: '%s' is not a drive on a scanner link", name);
	real = (struct bridge_drive){ info->profile, info->variant,
				      known ? config_text(known, "eds") : NULL };
	if (bridge_each_pair(task->section, &real, add_pair, &bridge->proxy.map, err))
		return -1;
	bridge->proxy.can_move = info->profile == RIO_PROFILE_ULTRA100 &&
				 info->variant == RIO_ULTRA100_INDEXING;
	proxy_take_over(&bridge->proxy);
	observe(bridge, number_now_ns());
	act(bridge);
	return 0;
}

static void stop(struct riod_task *task)
{
	struct bridge *bridge = (struct bridge *)task;

	tap_close(&bridge->real);
	observe(bridge, number_now_ns());
	answer(bridge);
	proxy_map_clear(&bridge->proxy.map);
}

static void destroy(struct riod_task *task)
{
	LIST_REMOVE((struct bridge *)task, entry);
	event_free(((struct bridge *)task)->answer);
}

static void kick(struct riod_task *task)
{
	tap_kick(&((struct bridge *)task)->real);
}

static const struct riod_service drive_bridge_service = {
	.order = -1, /* before its face, and so it outlives that */
	.task_size = sizeof(struct bridge),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.kick = kick,
};

REGISTER(riod_service, drive_bridge_service);
