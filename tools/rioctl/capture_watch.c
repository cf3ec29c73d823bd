// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "rioctl/capture.h"
#include "util/memory.h"

/* Returns whether it was online before. */
static bool note_state(struct capture_watch *watch, const char *name, uint32_t state)
{
	size_t at = 0, count = watch->online_count;

	while (at < count && strcmp(watch->online[at], name))
		at++;
	if (at < count && state != RIO_STATE_ONLINE) {
		memmove(watch->online[at], watch->online[--watch->online_count], RIO_NAME_SIZE);
	} else if (at == count && state == RIO_STATE_ONLINE) {
		watch->online = xcheck(reallocarray(watch->online, count + 1, RIO_NAME_SIZE));
		strcpy(watch->online[watch->online_count++], name);
	}
	return at < count;
}

int capture_watch_open(struct capture_watch *watch, const char *link)
{
	struct netlink_dump dump;
	struct error err;
	int status;

	*watch = (struct capture_watch){ .link = link, .netlink = netlink_open(&err) };
	watch->fd = watch->netlink ? netlink_subscribe(watch->netlink, &err) : -1;
	status = watch->fd < 0 ? fail_error(&err) : describe_fetch(&dump);
	if (status)
		return status;
	for (size_t i = 0; i < dump.count; i++)
		if (!strcmp(dump.objects[i].link, link))
			note_state(watch, dump.objects[i].name, dump.objects[i].status.state);
	netlink_dump_free(&dump);
	return 0;
}

/* What somebody asked for is no fault, and nor is a node that was absent all along. */
static bool is_fault(const struct rio_event_info *event, bool was_online)
{
	if (event->type == RIO_EVENT_WATCHDOG || event->type == RIO_EVENT_DRIVE_FAULT)
		return true;
	if (event->type != RIO_EVENT_STATE || event->reason == RIO_REASON_REQUESTED)
		return false;
	return event->state == RIO_STATE_FAULTED || event->state == RIO_STATE_LOCKOUT ||
	       (was_online && event->state != RIO_STATE_ONLINE);
}

enum capture_news capture_watch_read(struct capture_watch *watch, struct netlink_event *event)
{
	struct error err;
	int ret;

	while ((ret = netlink_next_event(watch->netlink, event, &err))) {
		if (ret < 0) {
			error_print("%s", err.message);
			break;
		}
		if (strcmp(event->link, watch->link))
			continue;
		if (event->kind == RIO_KIND_LINK && event->info.type == RIO_EVENT_REMOVED)
			return CAPTURE_REMOVED;
		if (is_fault(&event->info, note_state(watch, event->name, event->info.state)))
			return CAPTURE_FAULT;
	}
	return CAPTURE_NOTHING;
}

void capture_watch_close(struct capture_watch *watch)
{
	netlink_close(watch->netlink);
	free(watch->online);
}
