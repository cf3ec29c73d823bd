// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "proto/cip.h"
#include "riod/bridge/tap.h"
#include "util/memory.h"

bool tap_is_open(const struct tap *tap)
{
	return tap->readable;
}

bool tap_check(struct tap *tap, int ret)
{
	char *why;

	if ((ret != -ENODEV && ret != -ESTALE) || tap->failed)
		return ret >= 0;
	tap->failed = true;
	event_del(tap->readable);
	why = xasprintf(ret == -ENODEV ? "'%s' was removed; riod waits for it to return" :
					 "'%s' was made safe, for riod stalled beyond its watchdog",
			tap->info.name);
	tap->broken(tap, why);
	free(why);
	return false;
}

void tap_kick(struct tap *tap)
{
	if (tap_is_open(tap) && tap->access == TAP_CLAIM)
		tap_check(tap, rio_kick(tap->fd));
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct tap *tap = context;
	int pending = rio_get_pending(fd);

	if (!tap_check(tap, pending))
		return;
	/* An expired claim is readable too, and a kick finds that out. */
	tap_kick(tap);
	if (!tap->failed && pending & tap->watch)
		tap->ready(tap, pending & tap->watch);
}

static int refuse_claim(int fd, const char *name, int code, struct error *err)
{
	struct rio_status status;

	if (code == EBUSY && !rio_get_status(fd, &status) && status.claim_pid)
		return error_refuse(err, code, "'%s' is claimed by '%s' (process %d)", name,
				    status.claim_label, status.claim_pid);
	return error_system(err, code, "cannot claim '%s'", name);
}

int tap_open(struct tap *tap, const struct riod *riod, const char *name, enum tap_access access,
	     uint32_t watch, struct error *err)
{
	int fd = rio_open(name, (access == TAP_READ ? O_RDONLY : O_RDWR) | O_NONBLOCK), ret;

	if (fd < 0)
		return error_system(err, -fd, "cannot open '%s'", name);
	tap->fd = fd;
	if (access == TAP_CLAIM) {
		tap->fd = rio_claim(fd, RIOD_LABEL, riod->watchdog_ms);
		if (tap->fd < 0)
			refuse_claim(fd, name, -tap->fd, err);
		close(fd);
		if (tap->fd < 0)
			return -1;
	}
	ret = rio_get_info(tap->fd, &tap->info) ?: rio_set_watch(tap->fd, watch);
	if (ret) {
		close(tap->fd);
		return error_system(err, -ret, "cannot open '%s'", name);
	}
	tap->access = access;
	tap->watch = watch;
	tap->failed = false;
	tap->readable = event_new(riod->base, tap->fd, EV_READ | EV_PERSIST, on_readable, tap);
	event_add(xcheck(tap->readable), NULL);
	return 0;
}

void tap_close(struct tap *tap)
{
	if (!tap_is_open(tap))
		return;
	event_free(tap->readable);
	tap->readable = NULL;
	close(tap->fd);
}

/* With the queue of edges full, the latest value matters more than one more edge. */
bool tap_write(struct tap *tap, uint32_t id, size_t offset, const void *data, const void *mask,
	       size_t size)
{
	int ret = size ? rio_image_write(tap->fd, id, offset, data, mask, size, 0) : 0;

	if (ret == -EAGAIN)
		ret = rio_image_write(tap->fd, id, offset, data, mask, size, RIO_IMAGE_F_LEVEL);
	return tap_check(tap, ret);
}

void tap_decline(struct tap *tap, struct rio_message *request)
{
	request->error = EOPNOTSUPP;
	request->size = 0;
	if (request->type == RIO_MESSAGE_CIP)
		cip_refuse(request, CIP_NO_OBJECT);
	tap_check(tap, rio_message_reply(tap->fd, request));
}
