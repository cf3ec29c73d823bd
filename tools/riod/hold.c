// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <librio.h>

#include "config/schema.h"
#include "riod/hold.h"

int hold_take(const struct riod *riod, const struct config_section *section, hold_fn *hold)
{
	int fd = rio_open(section->name, O_RDWR | O_NONBLOCK), ret;
	struct rio_info info;

	if (fd < 0)
		return fd;
	ret = rio_get_info(fd, &info);
	/* The name may since have been given to something that is not ours. */
	if (!ret && (info.kind != section->object || info.bus != section->bus->bus ||
		     strcmp(info.link, section->link->name) ||
		     (config_is_node(section) && info.role != section->role)))
		ret = -ENODEV;
	ret = ret ?: hold(fd, RIOD_LABEL, riod->watchdog_ms);
	close(fd);
	return ret;
}

bool hold_check(struct riod_task *task, struct event *readable, int ret)
{
	if (ret >= 0 || ret == -EAGAIN)
		return ret >= 0;
	if (readable)
		event_del(readable);
	if (ret == -ENODEV)
		riod_task_fail(task, "it was removed; it will be served again if it returns");
	else if (ret == -ESTALE)
		riod_task_fail(task, "it went silent, for riod stalled beyond its watchdog");
	else
		riod_task_fail(task, "%s", strerror(-ret));
	return false;
}

int hold_report(int fd, const struct rio_timing *timing)
{
	return ioctl(fd, RIO_SET_TIMING, timing) ? -errno : 0;
}
