// SPDX-License-Identifier: GPL-2.0
/* A database's task: it serves the device, and keeps the words in step with the kernel's. */
#include <errno.h>
#include <stddef.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "riod/dfcm/service.h"
#include "riod/hold.h"
#include "util/memory.h"
#include "util/number.h"

/* The images that can be waiting, and as many again in case the writer keeps up. */
#define SYNC_MAX (2 * (RIO_IMAGE_QUEUE + 1))

static struct dfcm_task *task_of(struct dfcm *dfcm)
{
	return (struct dfcm_task *)((char *)dfcm - offsetof(struct dfcm_task, dfcm));
}

static bool succeeded(struct dfcm_task *task, int ret)
{
	return hold_check(&task->task, task->readable, ret);
}

static void store(struct dfcm *dfcm, size_t at, const uint8_t *data, const uint8_t *mask,
		  size_t size)
{
	struct dfcm_task *task = task_of(dfcm);

	if (task->fd >= 0)
		succeeded(task,
			  rio_image_write(task->fd, RIO_IMAGE_INPUTS, at, data, mask, size, 0));
}

static const struct dfcm_ops ops = { store, dfcm_port_task_reconfigured };

static int set_online(int fd)
{
	return rio_set_status(fd, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, RIO_MODE_PROGRAM, "");
}

bool dfcm_task_sync(struct dfcm_task *task)
{
	struct rio_image_stamp stamp;
	uint8_t words[DFCM_BYTES];

	for (int i = 0; task->fd >= 0 && i < SYNC_MAX; i++) {
		if (!succeeded(task, rio_image_next(task->fd, words, sizeof(words), &stamp)))
			break;
		task->dfcm.inhibited = stamp.state != RIO_STATE_ONLINE;
		dfcm_load(&task->dfcm, words, stamp.mode == RIO_MODE_RUN, number_now_ns());
		if (!task->dfcm.inhibited)
			succeeded(task, set_online(task->fd));
	}
	return !task->task.failed;
}

static void answer(struct dfcm *dfcm, struct rio_message *message)
{
	switch (message->type) {
	case RIO_MESSAGE_PCCC:
		dfcm_execute(dfcm, message);
		break;
	case RIO_MESSAGE_BACKPLANE:
		dfcm_backplane(dfcm, message, number_now_ns());
		break;
	case RIO_MESSAGE_DATABASE_QUERY:
		dfcm_query(dfcm, message, number_now_ns());
		break;
	default:
		message->error = EOPNOTSUPP;
		message->size = 0;
	}
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct dfcm_task *task = context;
	struct rio_message message;
	bool asked = succeeded(task, rio_message_take(fd, &message));

	/* After taking it, so that it sees whatever its sender wrote before. */
	if (dfcm_task_sync(task) && asked) {
		answer(&task->dfcm, &message);
		rio_message_reply(fd, &message);
	}
	for (struct dfcm_port *port = task->dfcm.ports; port; port = port->next)
		dfcm_port_task_pump(dfcm_port_task_of(port));
}

/* Programs watch the scan count for a sign of life. */
static void on_scan(evutil_socket_t fd, short what, void *context)
{
	struct dfcm_task *task = context;

	task->dfcm.scans++;
	if (dfcm_task_sync(task))
		dfcm_status_publish(&task->dfcm);
}

static bool wants(const struct config_section *section)
{
	return !strcmp(section->kind->name, "database");
}

static int create(struct riod_task *base, struct error *err)
{
	struct dfcm_task *task = (struct dfcm_task *)base;

	task->dfcm.ops = &ops;
	dfcm_module_setup_get(base->section, &task->dfcm.file);
	return 0;
}

static int connect_kernel(struct dfcm_task *task, uint8_t *words)
{
	const struct config_section *section = task->task.section;
	int ret;

	task->link_fd = hold_take(task->task.riod, section->link, rio_serve);
	task->fd = task->link_fd < 0 ? task->link_fd :
				       hold_take(task->task.riod, section, rio_serve);
	if (task->fd < 0)
		return task->fd;
	ret = rio_image_read(task->fd, RIO_IMAGE_INPUTS, 0, words, DFCM_BYTES, NULL);
	if (ret != DFCM_BYTES)
		return ret < 0 ? ret : -EMSGSIZE;
	task->readable = xcheck(event_new(task->task.riod->base, task->fd, EV_READ | EV_PERSIST,
					  on_readable, task));
	event_add(task->readable, NULL);
	return rio_set_watch(task->fd, RIO_WATCH_IMAGE | RIO_WATCH_REQUEST) ?:
		       set_online(task->link_fd);
}

static int start(struct riod_task *base, struct error *err)
{
	struct dfcm_task *task = (struct dfcm_task *)base;
	uint8_t words[DFCM_BYTES] = {};
	int ret;

	task->link_fd = -1;
	task->fd = -1;
	ret = base->riod->netlink ? connect_kernel(task, words) : 0;
	if (ret == -EBUSY)
		return error_refuse(err, EBUSY, "another riod is serving '%s'",
				    base->section->name);
	if (ret)
		return error_system(err, -ret, "cannot serve '%s'", base->section->name);
	task->dfcm.running = task->fd < 0;
	dfcm_start(&task->dfcm, words);
	dfcm_task_sync(task);
	task->scan = xcheck(event_new(base->riod->base, -1, EV_PERSIST, on_scan, task));
	event_add(task->scan, &(struct timeval){ .tv_sec = 1 });
	return 0;
}

/* riod starts the ports again once their database is back. */
static void stop(struct riod_task *base)
{
	struct dfcm_task *task = (struct dfcm_task *)base;

	while (task->dfcm.ports)
		riod_task_stop(&dfcm_port_task_of(task->dfcm.ports)->task);
	if (task->readable)
		event_free(task->readable);
	if (task->scan)
		event_free(task->scan);
	task->readable = NULL;
	task->scan = NULL;
	if (task->fd >= 0)
		close(task->fd);
	if (task->link_fd >= 0)
		close(task->link_fd);
}

/* A reload brings back what the file says. */
static bool stale(const struct riod_task *base, const struct config_section *next)
{
	return ((const struct dfcm_task *)base)->dfcm.reconfigured;
}

static void kick(struct riod_task *base)
{
	struct dfcm_task *task = (struct dfcm_task *)base;

	if (task->fd >= 0)
		succeeded(task, rio_kick(task->link_fd) ?: rio_kick(task->fd));
}

const struct riod_service dfcm_service = {
	.order = -1,
	.task_size = sizeof(struct dfcm_task),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.stale = stale,
	.kick = kick,
};

REGISTER(riod_service, dfcm_service);
