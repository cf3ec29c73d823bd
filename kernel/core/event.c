// SPDX-License-Identifier: GPL-2.0
/* Each object's ring of recent events. */
#include <linux/uaccess.h>

#include "core/internal.h"
#include "core/trace.h"

static struct rio_event_info *rio_event_slot(const struct rio_object *obj, u64 sequence)
{
	return &obj->events[(u32)sequence % RIO_EVENTS_KEPT];
}

static void rio_event_trace(const struct rio_object *obj, const struct rio_event_info *event)
{
	switch (event->type) {
	case RIO_EVENT_CLAIMED:
	case RIO_EVENT_RELEASED:
	case RIO_EVENT_WATCHDOG:
		trace_rio_claim(obj, event);
		break;
	case RIO_EVENT_DRIVE_FAULT:
	case RIO_EVENT_NOTICE:
		trace_rio_notice(obj, event);
		break;
	default:
		trace_rio_state(obj, event);
	}
}

void rio_event_add(struct rio_object *obj, enum rio_event_type type, u32 code, const char *fmt, ...)
{
	struct rio_event_info *event = rio_event_slot(obj, ++obj->event_count);
	va_list args;

	lockdep_assert_held(&obj->link->lock);
	*event = (struct rio_event_info){
		.sequence = obj->event_count,
		.timestamp_ns = ktime_get_ns(),
		.type = type,
		.state = obj->map->state,
		.reason = obj->map->reason,
		.code = code,
		.mode = obj->map->mode,
	};
	va_start(args, fmt);
	vsnprintf(event->detail, sizeof(event->detail), fmt, args);
	va_end(args);

	rio_event_trace(obj, event);
	wake_up_all(&obj->wait);
	if (obj->link->started)
		rio_netlink_notify(obj, event);
}

int rio_ioctl_get_event(struct rio_file *file, void __user *arg)
{
	struct rio_object *obj = file->obj;
	struct rio_event_info event;
	u64 wanted;
	int err;

	if (copy_from_user(&event, arg, sizeof(event)))
		return -EFAULT;
	if (!rio_is_zero(event.padding, sizeof(event.padding)))
		return -EINVAL;

	err = rio_file_lock(file);
	if (err)
		return err;
	wanted = event.sequence ?: file->seen_event + 1;
	if (obj->event_count > RIO_EVENTS_KEPT)
		wanted = max(wanted, obj->event_count - RIO_EVENTS_KEPT + 1);
	if (wanted <= obj->event_count) {
		event = *rio_event_slot(obj, wanted);
		file->seen_event = wanted;
	} else {
		err = -EAGAIN;
	}
	rio_file_unlock(file);

	if (!err && copy_to_user(arg, &event, sizeof(event)))
		return -EFAULT;
	return err;
}
