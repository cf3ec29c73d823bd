// SPDX-License-Identifier: GPL-2.0
/* Tells when a link's port goes and returns. The module retakes a CAN interface; we a tty. */
#include <errno.h>
#include <unistd.h>

#include <librio.h>

#include "config/apply.h"
#include "config/schema.h"
#include "riod/riod.h"
#include "util/memory.h"

#define LOOK_MS 500

struct port_task {
	struct riod_task task;
	struct event *timer;
	bool away;
	int refusal; /* the last that was reported */
};

/* Not with our own settings, if someone has since applied others. */
static int attach(struct netlink *netlink, const char *name, struct error *err)
{
	const struct netlink_object *object;
	const struct config_section *link;
	struct netlink_dump live;
	struct config *config;
	int ret = 0;

	if (netlink_dump(netlink, &live, err))
		return -1;
	config = config_from_kernel(&live);
	link = config_find(config, name);
	object = netlink_find(&live, name);
	if (link && link->bus && link->bus->open_port && config_get(link, "device") && object &&
	    object->status.state == RIO_STATE_DETACHED)
		ret = apply_attach(netlink, link, err);
	config_release(config);
	netlink_dump_free(&live);
	return ret;
}

static void try_port(struct port_task *port)
{
	struct netlink *netlink = port->task.riod->netlink;
	const char *name = port->task.section->name;
	struct error err;

	if (netlink_lock(netlink, 0, &err))
		return;
	if (attach(netlink, name, &err) && err.code != ENOENT && err.code != port->refusal) {
		error_print("%s: %s; riod keeps trying", name, err.message);
		port->refusal = err.code;
	}
	netlink_unlock(netlink);
}

static void on_timer(evutil_socket_t unused, short what, void *context)
{
	struct port_task *port = context;
	const struct config_section *link = port->task.section;
	/* For writing, since readers may have used up the descriptors of their kind. */
	int fd = rio_open(link->name, O_RDWR), ret;
	struct rio_status status;
	bool away;

	if (fd < 0)
		return;
	ret = rio_get_status(fd, &status);
	close(fd);
	if (ret)
		return;

	away = status.state == RIO_STATE_DETACHED;
	if (port->away != away) {
		port->away = away;
		port->refusal = 0;
		if (port->away)
			error_print("%s: it has lost its port: %s", link->name, status.detail);
		else
			error_print("%s: its port is back", link->name);
	}
	if (port->away && link->bus->open_port)
		try_port(port);
}

static bool wants(const struct config_section *section)
{
	return section == section->link && !section->bus->served;
}

static int start(struct riod_task *task, struct error *err)
{
	struct port_task *port = (struct port_task *)task;

	port->timer = xcheck(event_new(task->riod->base, -1, EV_PERSIST, on_timer, port));
	event_add(port->timer, &(struct timeval){ .tv_usec = LOOK_MS * 1000 });
	return 0;
}

static void stop(struct riod_task *task)
{
	event_free(((struct port_task *)task)->timer);
}

static const struct riod_service port_service = {
	.task_size = sizeof(struct port_task),
	.wants = wants,
	.start = start,
	.stop = stop,
};

REGISTER(riod_service, port_service);
