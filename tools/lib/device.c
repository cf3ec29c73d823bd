// SPDX-License-Identifier: LGPL-2.1-or-later
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "private.h"

#define CHECK_POLL_MS 10

int rio_open(const char *name, int flags)
{
	char path[sizeof(RIO_DEVICE_DIR) + RIO_NAME_SIZE];
	int fd;

	if (!strchr(name, '/')) {
		if (!*name || *name == '.' || strlen(name) >= RIO_NAME_SIZE)
			return -ENOENT;
		snprintf(path, sizeof(path), RIO_DEVICE_DIR "/%s", name);
		name = path;
	}
	if (flags & ~(O_ACCMODE | O_NONBLOCK | O_CLOEXEC))
		return -EINVAL;
	fd = open(name, flags | O_CLOEXEC | O_NOCTTY);
	return fd < 0 ? -errno : fd;
}

int rio_get_info(int fd, struct rio_info *info)
{
	return device_ioctl(fd, RIO_GET_INFO, memset(info, 0, sizeof(*info)));
}

int rio_get_status(int fd, struct rio_status *status)
{
	return device_ioctl(fd, RIO_GET_STATUS, memset(status, 0, sizeof(*status)));
}

int rio_get_event(int fd, uint64_t sequence, struct rio_event_info *event)
{
	*event = (struct rio_event_info){ .sequence = sequence };
	return device_ioctl(fd, RIO_GET_EVENT, event);
}

int rio_set_watch(int fd, uint32_t watch)
{
	return device_ioctl(fd, RIO_SET_WATCH, &watch);
}

int rio_get_pending(int fd)
{
	uint32_t pending = 0;
	int ret = device_ioctl(fd, RIO_GET_PENDING, &pending);

	return ret ? ret : (int)pending;
}

int rio_set_mode(int fd, enum rio_mode mode)
{
	uint32_t value = mode;

	return device_ioctl(fd, RIO_SET_MODE, &value);
}

int rio_set_inhibit(int fd, int inhibit)
{
	uint32_t value = !!inhibit;

	return device_ioctl(fd, RIO_SET_INHIBIT, &value);
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static bool is_checking(int fd)
{
	struct rio_drive_status status;

	return !rio_drive_get_status(fd, &status) && status.flags & RIO_DRIVE_S_BUSY &&
	       !(status.flags & RIO_DRIVE_S_CHECKED);
}

int rio_wait_online(int fd, int timeout_ms)
{
	struct pollfd events = { .fd = fd, .events = POLLPRI };
	int64_t deadline = now_ms() + timeout_ms;

	for (;;) {
		int64_t left = deadline - now_ms();
		struct rio_event_info event;
		struct rio_status status;
		bool online;
		int ret;

		while (!rio_get_event(fd, 0, &event))
			;
		ret = rio_get_status(fd, &status);
		online = status.state == RIO_STATE_ONLINE;
		if (ret || (online && !is_checking(fd)))
			return ret;
		if (events.revents & (POLLERR | POLLHUP))
			return -ESTALE;
		if (timeout_ms >= 0 && left <= 0)
			return -ETIMEDOUT;
		/* The end of a check is no event. */
		if (poll(&events, 1, online ? CHECK_POLL_MS : timeout_ms < 0 ? -1 : left) < 0)
			return -errno;
	}
}

static int take_charge(int fd, unsigned long command, uint32_t flags, const char *label,
		       unsigned int watchdog_ms)
{
	struct rio_claim_request request = { .watchdog_ms = watchdog_ms, .flags = flags };
	int ret;

	snprintf(request.label, sizeof(request.label), "%s", label);
	ret = device_ioctl(fd, command, &request);
	return ret ? ret : request.fd;
}

int rio_claim(int fd, const char *label, unsigned int watchdog_ms)
{
	return take_charge(fd, RIO_CLAIM, 0, label, watchdog_ms);
}

int rio_claim_shared(int fd, const char *label, unsigned int watchdog_ms)
{
	return take_charge(fd, RIO_CLAIM, RIO_CLAIM_F_SHARED, label, watchdog_ms);
}

int rio_serve(int fd, const char *label, unsigned int watchdog_ms)
{
	return take_charge(fd, RIO_SERVE, 0, label, watchdog_ms);
}

int rio_kick(int fd)
{
	return device_ioctl(fd, RIO_KICK, NULL);
}

int rio_restart(int fd, const struct rio_restart *restart)
{
	return device_ioctl(fd, RIO_RESTART, restart);
}

int rio_set_status(int fd, enum rio_state state, enum rio_reason reason, uint32_t code,
		   enum rio_mode mode, const char *detail)
{
	struct rio_status status = { .state = state, .reason = reason, .code = code, .mode = mode };

	snprintf(status.detail, sizeof(status.detail), "%s", detail ? detail : "");
	return device_ioctl(fd, RIO_SET_STATUS, &status);
}
