// SPDX-License-Identifier: GPL-2.0
/* A port's task: it carries messages between a DF1 link and its database. */
#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "config/netlink.h"
#include "riod/dfcm/service.h"
#include "riod/hold.h"
#include "util/memory.h"
#include "util/number.h"

/* The reply to whoever ordered new settings must first get out at the old ones. */
#define RETUNE_DELAY_S 1

struct dfcm_port_task *dfcm_port_task_of(struct dfcm_port *port)
{
	return (struct dfcm_port_task *)((char *)port - offsetof(struct dfcm_port_task, port));
}

static bool succeeded(struct dfcm_port_task *task, int ret)
{
	return hold_check(&task->task, task->readable, ret);
}

/* However briefly the link left run or lost its port, queued writes do not outlive that. */
static bool follow_link(struct dfcm_port_task *task)
{
	struct rio_image_stamp stamp;

	if (!succeeded(task, rio_image_read(task->fd, task->incoming, 0, NULL, 0, &stamp)))
		return false;
	if (stamp.sequence == task->sequence)
		return true;
	task->sequence = stamp.sequence;
	task->port.link_runs = false;
	dfcm_master_notice(&task->port);
	task->port.link_runs = stamp.mode == RIO_MODE_RUN;
	return true;
}

static bool catch_up(struct dfcm_port_task *task)
{
	return !task->task.failed && follow_link(task) && dfcm_task_sync(task->database);
}

void dfcm_port_task_pump(struct dfcm_port_task *task)
{
	struct rio_message message;
	uint64_t now, wake;

	while (catch_up(task) && !task->awaiting && !evtimer_pending(task->retune, NULL)) {
		now = number_now_ns();
		if (!dfcm_master_next(&task->port, now, &message, &wake)) {
			if (wake != DFCM_NEVER)
				evtimer_add(task->wake,
					    (&(struct timeval){ (wake - now) / NS_PER_S,
								(wake - now) % NS_PER_S /
									NS_PER_US }));
			return;
		}
		message.error = -rio_message_submit(task->fd, &message);
		task->awaiting = !message.error;
		if (task->awaiting)
			return;
		dfcm_master_reply(&task->port, &message, now);
	}
}

static void on_wake(evutil_socket_t fd, short what, void *context)
{
	dfcm_port_task_pump(context);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct dfcm_port_task *task = context;
	struct rio_message message;

	if (succeeded(task, rio_message_take(fd, &message))) {
		message.error = ENOLINK;
		if (catch_up(task))
			dfcm_port_execute(&task->port, &message, number_now_ns());
		rio_message_reply(fd, &message);
	}
	if (task->awaiting && succeeded(task, rio_message_collect(fd, &message))) {
		task->awaiting = false;
		dfcm_master_reply(&task->port, &message, number_now_ns());
	}
	dfcm_port_task_pump(task);
}

static int connect_link(struct dfcm_port_task *task, struct error *err)
{
	struct rio_info info = {};

	task->fd = hold_take(task->task.riod, task->task.section, rio_claim_shared);
	if (task->fd < 0)
		return error_system(err, -task->fd, "cannot claim '%s'", task->port.link);
	rio_get_info(task->fd, &info);
	task->incoming = info.role == RIO_ROLE_ADAPTER ? RIO_IMAGE_OUTPUTS : RIO_IMAGE_INPUTS;
	task->sequence = 0;
	task->readable = xcheck(event_new(task->task.riod->base, task->fd, EV_READ | EV_PERSIST,
					  on_readable, task));
	event_add(task->readable, NULL);
	evtimer_add(task->wake, &(struct timeval){});
	return 0;
}

static void disconnect_link(struct dfcm_port_task *task)
{
	if (task->readable)
		event_free(task->readable);
	if (task->fd >= 0)
		close(task->fd);
	if (task->awaiting)
		dfcm_master_abandon(&task->port);
	task->readable = NULL;
	task->fd = -1;
	task->awaiting = false;
}

static bool line_differs(const struct dfcm_port_task *task)
{
	for (int i = 0; i < DFCM_PORT_SETTINGS; i++)
		if (dfcm_port_settings[i].of_line && task->line[i] != task->port.setup.settings[i])
			return true;
	return false;
}

void dfcm_port_task_reconfigured(struct dfcm_port *port)
{
	struct dfcm_port_task *task = dfcm_port_task_of(port);

	if (line_differs(task))
		evtimer_add(task->retune, &(struct timeval){ .tv_sec = RETUNE_DELAY_S });
	if (port->dfcm->reconfigured)
		error_print("%s: restarted with settings from the registers, until the next reload",
			    port->link);
	evtimer_add(task->wake, &(struct timeval){});
}

static void on_retune(evutil_socket_t fd, short what, void *context)
{
	struct dfcm_port_task *task = context;
	struct netlink *netlink = task->task.riod->netlink;
	struct error err;

	if (netlink_lock(netlink, 0, &err)) {
		evtimer_add(task->retune, &(struct timeval){ .tv_sec = RETUNE_DELAY_S });
		return;
	}
	disconnect_link(task);
	if (line_differs(task) && dfcm_retune(task, &err)) {
		error_print("%s: the line keeps its settings: %s", task->port.link, err.message);
		dfcm_line_refused(&task->port, task->line);
	}
	netlink_unlock(netlink);
	memcpy(task->line, task->port.setup.settings, sizeof(task->line));
	if (connect_link(task, &err))
		riod_task_fail(&task->task, "%s", err.message);
}

static bool wants(const struct config_section *section)
{
	return section->object == RIO_KIND_LINK && section->bus->bus == RIO_BUS_DF1 &&
	       config_get(section, "database");
}

static int create(struct riod_task *base, struct error *err)
{
	struct dfcm_port_task *task = (struct dfcm_port_task *)base;
	const struct config_section *link = base->section;
	const char *name = config_text(link, "database");

	task->wake = xcheck(evtimer_new(base->riod->base, on_wake, task));
	task->retune = xcheck(evtimer_new(base->riod->base, on_retune, task));
	if (config_find(link->config, name)->external)
		return config_fail(link, "database", err,
				   "database: [database %s] must be in the same file as its ports",
				   name);
	task->fd = -1;
	task->port.link = link->name;
	task->port.number = dfcm_port_number(link);
	dfcm_port_setup_get(link, &task->port.file);
	memcpy(task->line, task->port.file.settings, sizeof(task->line));
	return 0;
}

static int start(struct riod_task *base, struct error *err)
{
	struct dfcm_port_task *task = (struct dfcm_port_task *)base;
	const char *name = config_text(base->section, "database");
	struct riod_task *database = riod_find(base->riod, &dfcm_service, name);

	if (!database->running || database->failed)
		return error_refuse(err, ENOLINK, "'%s' waits for its database '%s'",
				    task->port.link, name);
	if (connect_link(task, err))
		return -1;
	task->database = (struct dfcm_task *)database;
	dfcm_task_sync(task->database);
	dfcm_attach(&task->database->dfcm, &task->port);
	follow_link(task);
	if (line_differs(task))
		evtimer_add(task->retune, &(struct timeval){});
	return 0;
}

static void stop(struct riod_task *base)
{
	struct dfcm_port_task *task = (struct dfcm_port_task *)base;

	disconnect_link(task);
	evtimer_del(task->wake);
	evtimer_del(task->retune);
	if (task->database)
		dfcm_detach(&task->port);
	task->database = NULL;
}

static void destroy(struct riod_task *base)
{
	struct dfcm_port_task *task = (struct dfcm_port_task *)base;

	event_free(task->wake);
	event_free(task->retune);
}

/* Its command list may have been edited, or it may no longer be as the file has it. */
static bool stale(const struct riod_task *base, const struct config_section *next)
{
	const struct dfcm_port_task *task = (const struct dfcm_port_task *)base;
	const struct dfcm_port *port = &task->port;
	struct dfcm_port_setup *setup = xcalloc(1, sizeof(*setup));
	bool differs;

	dfcm_port_setup_get(next, setup);
	differs = memcmp(setup, port->started ? &port->setup : &port->file, sizeof(*setup));
	free(setup);
	return differs || line_differs(task) || port->number != dfcm_port_number(next) ||
	       config_find(next->config, config_text(next, "database"))->external;
}

static void kick(struct riod_task *base)
{
	struct dfcm_port_task *task = (struct dfcm_port_task *)base;
	struct rio_timing timing = {};

	rio_cycle_meter_read(&task->port.master.passes, number_now_ns(), &timing);
	succeeded(task, rio_kick(task->fd) ?: hold_report(task->fd, &timing));
}

static const struct riod_service port_service = {
	.task_size = sizeof(struct dfcm_port_task),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.stale = stale,
	.kick = kick,
};

REGISTER(riod_service, port_service);
