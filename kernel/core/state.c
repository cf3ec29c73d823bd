// SPDX-License-Identifier: GPL-2.0
/* States and modes, and what a change of either does to the images. */
#include <linux/pid.h>

#include "core/internal.h"

const char *const rio_mode_names[] = {
	[RIO_MODE_PROGRAM] = "program",
	[RIO_MODE_TEST] = "test",
	[RIO_MODE_RUN] = "run",
};

/* Between rio_map_begin() and its end. */
static void rio_outputs_clear(struct rio_object *obj)
{
	struct rio_map_image *image = rio_image_find(obj, RIO_IMAGE_OUTPUTS);

	memset(rio_image_bytes(obj, image), 0, image->size);
}

/* Whatever was queued belongs to the time before: it must not play back later. */
static void rio_node_status_changed(struct rio_node *node)
{
	rio_outbox_flush(node);
	if (node->port_ops)
		node->port_ops->changed(node);
}

void rio_state_force(struct rio_object *obj, enum rio_state state, enum rio_reason reason, u32 code,
		     const char *detail)
{
	struct rio_node *node = rio_node_of(obj);
	struct rio_map *map = obj->map;
	bool moved = map->state != state;
	bool lost = moved && rio_is_online(obj);

	lockdep_assert_held(&obj->link->lock);
	strscpy_pad(obj->detail, detail, sizeof(obj->detail));
	if (!moved && map->reason == reason && map->code == code)
		return;

	if (moved)
		obj->state_ns = ktime_get_ns();
	rio_map_begin(obj);
	map->state = state;
	map->reason = reason;
	map->code = code;
	if (node && lost && rio_is_presented(obj)) {
		map->mode = RIO_MODE_PROGRAM;
		if (!(node->flags & RIO_NODE_F_HOLD_LAST))
			rio_outputs_clear(obj);
	}
	rio_map_end_status(obj);
	rio_event_add(obj, obj->dead ? RIO_EVENT_REMOVED : RIO_EVENT_STATE, code, "%s", detail);

	if (!node || !moved)
		return;
	if (lost && node->flags & RIO_NODE_F_SAFE_ON_LOSS)
		rio_node_make_safe(node);
	rio_node_status_changed(node);
}

bool rio_node_enabled(const struct rio_node *node)
{
	if (node->inhibited)
		return false;
	if (!rio_is_presented(&node->obj))
		return true;
	return node->flags & RIO_NODE_F_NEEDS_BACKEND ? !!node->obj.claim : !node->safe;
}

/* Give a node the state that follows from its link and from whether it is enabled. */
void rio_node_refresh(struct rio_node *node)
{
	struct rio_object *obj = &node->obj, *link = &obj->link->obj;

	if (node->inhibited)
		rio_state_force(obj, RIO_STATE_INHIBITED, RIO_REASON_REQUESTED, 0, "inhibited");
	else if (!rio_node_enabled(node))
		rio_state_force(obj, RIO_STATE_OFFLINE, RIO_REASON_NO_BACKEND, 0,
				"silent: it has no backend");
	else if (!rio_is_online(link))
		rio_state_force(obj, RIO_STATE_OFFLINE, link->map->reason, link->map->code,
				link->detail);
	else
		rio_state_force(obj, RIO_STATE_OFFLINE, RIO_REASON_STARTING, 0, "starting");
	rio_node_kick(node);
}

static void rio_link_state(struct rio_link *link, enum rio_state state, enum rio_reason reason,
			   u32 code, const char *detail)
{
	struct rio_object *obj = &link->obj;
	bool was_online = rio_is_online(obj);
	u64 events = obj->event_count;
	struct rio_node *node;

	rio_state_force(obj, state, reason, code, detail);
	if (events == obj->event_count || (was_online && rio_is_online(obj)))
		return;

	rio_for_each_node(node, link)
		if (!rio_is_online(obj) || node->obj.map->state == RIO_STATE_OFFLINE)
			rio_node_refresh(node);
	if (was_online)
		rio_requests_fail_bus(link, -ENOLINK);
}

void rio_set_state(struct rio_object *obj, enum rio_state state, enum rio_reason reason, u32 code,
		   const char *fmt, ...)
{
	struct rio_node *node = rio_node_of(obj);
	char detail[RIO_DETAIL_SIZE];
	va_list args;

	if (obj->dead || (node && !rio_node_enabled(node)))
		return;

	va_start(args, fmt);
	vsnprintf(detail, sizeof(detail), fmt, args);
	va_end(args);

	if (node)
		rio_state_force(obj, state, reason, code, detail);
	else
		rio_link_state(obj->link, state, reason, code, detail);
}

void rio_set_online(struct rio_object *obj)
{
	u32 reason = obj->map->reason;

	/* A drive port's advice stands for as long as the node stays online. */
	if (rio_is_online(obj) && !obj->map->code &&
	    (reason == RIO_REASON_NONE || reason == RIO_REASON_DRIVE_SETUP))
		return;
	rio_set_state(obj, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, "%s", "");
}

static void rio_mode_store(struct rio_object *obj, enum rio_mode mode, bool clear)
{
	rio_map_begin(obj);
	obj->map->mode = mode;
	if (clear)
		rio_outputs_clear(obj);
	rio_map_end_status(obj);
}

void rio_node_follow(struct rio_node *node, enum rio_mode mode, bool hold)
{
	struct rio_object *obj = &node->obj;
	bool moved = obj->map->mode != mode;
	bool clear = mode != RIO_MODE_RUN && !hold &&
		     !rio_is_zero(rio_image_data(obj, RIO_IMAGE_OUTPUTS),
				  rio_image_size(obj, RIO_IMAGE_OUTPUTS));

	if (obj->dead || !rio_node_enabled(node) || (!moved && !clear))
		return;
	rio_mode_store(obj, mode, clear);
	if (moved)
		rio_event_add(obj, RIO_EVENT_MODE, 0, "its scanner is in %s", rio_mode_names[mode]);
}

enum rio_mode rio_node_mode(const struct rio_node *node)
{
	return node->safe ? RIO_MODE_PROGRAM : node->obj.map->mode;
}

void rio_link_set_mode(struct rio_link *link, enum rio_mode mode)
{
	enum rio_mode old = link->obj.map->mode;
	struct rio_node *node;

	if (mode == old)
		return;
	rio_mode_store(&link->obj, mode, false);
	rio_event_add(&link->obj, RIO_EVENT_MODE, 0, "%s", rio_mode_names[mode]);
	rio_for_each_node(node, link) {
		rio_mode_store(&node->obj, mode, false);
		rio_node_status_changed(node);
	}
	if (link->ops->set_mode)
		link->ops->set_mode(link, old);
	rio_link_schedule(link, ktime_get());
}

void rio_node_inhibit(struct rio_node *node, bool inhibit)
{
	if (node->inhibited == inhibit)
		return;
	node->inhibited = inhibit;
	rio_node_refresh(node);
}

void rio_status_get(const struct rio_object *obj, struct rio_status *status)
{
	const struct rio_file *claim = obj->claim ?: obj->link->obj.claim;
	const struct rio_node *node = rio_node_of((struct rio_object *)obj);

	memset(status, 0, sizeof(*status));
	status->timestamp_ns = obj->state_ns;
	status->state = obj->map->state;
	status->reason = obj->map->reason;
	status->code = obj->map->code;
	status->mode = obj->map->mode;
	memcpy(status->detail, obj->detail, sizeof(status->detail));
	if (claim) {
		status->flags |= RIO_STATUS_F_CLAIMED;
		status->claim_pid = pid_vnr(claim->pid);
		memcpy(status->claim_label, claim->label, sizeof(status->claim_label));
	}
	if (node && node->safe)
		status->flags |= RIO_STATUS_F_SAFE;
	if (node && node->inhibited)
		status->flags |= RIO_STATUS_F_INHIBITED;
}
