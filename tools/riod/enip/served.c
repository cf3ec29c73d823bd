// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "riod/enip/served.h"

bool served_is_open(const struct served *served)
{
	return served->socket.event;
}

static bool succeeded(struct served *served, int ret)
{
	return hold_check(served->task, served->socket.event, ret);
}

static void set_watch(struct served *served, uint32_t watch)
{
	if (watch != served->watch)
		succeeded(served, rio_set_watch(served->socket.fd, watch));
	served->watch = watch;
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct served *served = context;
	int pending = rio_get_pending(fd);

	if (!succeeded(served, pending))
		return;
	pending &= served->watch;
	set_watch(served, served->watch & ~pending);
	if (pending)
		served->ready(served, pending);
	else
		served_kick(served); /* finds out whether it has expired */
}

int served_open(struct served *served, struct riod_task *task, hold_fn *hold, uint32_t watch,
		struct error *err)
{
	int fd;

	served->task = task;
	served->has_status = false;
	if (!task->riod->netlink)
		return 0;
	fd = hold_take(task->riod, task->section, hold);
	if (fd < 0)
		return error_system(err, -fd, "cannot serve '%s'", task->section->name);
	net_watch(&served->socket, task->riod->base, fd, on_readable, served);
	served->watch = ~watch;
	set_watch(served, watch);
	return 0;
}

void served_close(struct served *served)
{
	net_close(&served->socket);
}

void served_kick(struct served *served)
{
	if (served_is_open(served))
		succeeded(served, rio_kick(served->socket.fd));
}

static void send_status(struct served *served)
{
	const struct rio_status *status = &served->status;

	if (served_is_open(served) && served->has_status)
		succeeded(served, rio_set_status(served->socket.fd, status->state, status->reason,
						 status->code, status->mode, status->detail));
}

bool served_status(struct served *served, enum rio_state state, enum rio_reason reason,
		   uint32_t code, enum rio_mode mode, const char *detail)
{
	struct rio_status status = { .state = state, .reason = reason, .code = code, .mode = mode };

	snprintf(status.detail, sizeof(status.detail), "%s", detail);
	if (served->has_status && !memcmp(&status, &served->status, sizeof(status)))
		return false;
	served->status = status;
	served->has_status = true;
	send_status(served);
	return true;
}

void served_write(struct served *served, enum rio_image_id id, const uint8_t *data, size_t size)
{
	if (served_is_open(served))
		succeeded(served, rio_image_write(served->socket.fd, id, 0, data, NULL, size,
						  RIO_IMAGE_F_LEVEL));
}

static bool found(struct served *served, int ret, uint32_t kind)
{
	if (ret == -EAGAIN)
		set_watch(served, served->watch | kind);
	return succeeded(served, ret);
}

bool served_next(struct served *served, uint8_t *data, struct rio_image_stamp *stamp)
{
	if (!served_is_open(served))
		return false;
	/* Images go one to a packet, so the caller does not come back until it is told to. */
	set_watch(served, served->watch | RIO_WATCH_IMAGE);
	if (!succeeded(served, rio_image_next(served->socket.fd, data, ENIP_IMAGE_MAX, stamp)))
		return false;
	/* The kernel forgets the status of a node that is silenced, however briefly. */
	if (stamp->state != RIO_STATE_ONLINE)
		served->has_status = false;
	send_status(served);
	return true;
}

bool served_take(struct served *served, struct rio_message *message)
{
	return served_is_open(served) && !(served->watch & RIO_WATCH_REQUEST) &&
	       found(served, rio_message_take(served->socket.fd, message), RIO_WATCH_REQUEST);
}

bool served_collect(struct served *served, struct rio_message *message)
{
	return served_is_open(served) &&
	       found(served, rio_message_collect(served->socket.fd, message), RIO_WATCH_REPLY);
}

void served_reply(struct served *served, const struct rio_message *message)
{
	int ret = served_is_open(served) ? rio_message_reply(served->socket.fd, message) : 0;

	if (ret != -ENOENT)
		succeeded(served, ret);
}
