// SPDX-License-Identifier: GPL-2.0
/* A map's task: it copies whenever its source changes, and says whether that is current. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "proto/cip.h"
#include "riod/map/bits.h"
#include "riod/map/share.h"
#include "util/memory.h"
#include "util/number.h"

/* Not every image announces its changes, and age announces nothing. */
#define POLL_US 100000

struct map_side {
	struct share_user user;
	struct map *map;
	struct map_place place;
	uint8_t *written; /* the value as the node has it; NULL before the first */
};

struct map {
	struct riod_task task;
	struct map_side sides[MAP_ENDS];
	struct event *poll;
	uint8_t *value, *span, *mask; /* room for working */
};

static size_t value_size(const struct map_side *side)
{
	return (side->place.bits + 7) / 8;
}

/* A write that fails, as to a device that has yet to tell its size, is tried at the next poll. */
static void put(struct map *map, enum map_end end, const uint8_t *value)
{
	struct map_side *side = &map->sides[end];
	const struct map_place *place = &side->place;

	if (!side->user.tap || (side->written && !memcmp(side->written, value, value_size(side))))
		return;
	map_scatter(place, value, map->span, map->mask);
	free(side->written);
	side->written = NULL;
	if (tap_write(side->user.tap, place->image, place->first / 8, map->span, map->mask,
		      map_span(place)))
		side->written = xmemdup(value, value_size(side));
}

static void put_status(struct map *map, uint16_t status)
{
	uint8_t word[2];

	cip_store(word, sizeof(word), status);
	put(map, MAP_STATUS, word);
}

/* The status word never vouches for data that is not there. */
static void lose(struct map *map, uint16_t status)
{
	put_status(map, status);
	if (config_number(map->task.section, "on-loss"))
		return;
	memset(map->value, 0, value_size(&map->sides[MAP_TO]));
	put(map, MAP_TO, map->value);
}

static uint16_t judge(const struct map *map, const struct rio_image_stamp *stamp)
{
	uint64_t max_age = config_number(map->task.section, "max-age") * NS_PER_MS;
	const struct map_side *from = &map->sides[MAP_FROM];
	uint16_t status = stamp->state << MAP_STATUS_STATE_SHIFT;
	struct rio_status node;

	if (stamp->state != RIO_STATE_ONLINE)
		return rio_get_status(from->user.tap->fd, &node) ?
			       status :
			       status | node.reason << MAP_STATUS_REASON_SHIFT;
	if (stamp->mode == RIO_MODE_RUN)
		status |= MAP_STATUS_RUN;
	if (8 * stamp->image_size < from->place.first + from->place.bits)
		return status | RIO_REASON_SIZE << MAP_STATUS_REASON_SHIFT;
	if (max_age && (!stamp->timestamp_ns || number_now_ns() - stamp->timestamp_ns > max_age))
		return status | MAP_STATUS_OLD;
	/* Outputs mean nothing unless their scanner runs. */
	if (from->place.image == RIO_IMAGE_OUTPUTS && stamp->mode != RIO_MODE_RUN)
		return status;
	return status | MAP_STATUS_CURRENT;
}

static void copy(struct map *map, const uint8_t *span, const struct rio_image_stamp *stamp)
{
	const struct map_side *from = &map->sides[MAP_FROM];
	uint16_t status = judge(map, stamp);

	if (!(status & MAP_STATUS_CURRENT)) {
		lose(map, status);
		return;
	}
	map_gather(&from->place, span, map->value);
	map_swap(config_number(map->task.section, "swap"), map->value, value_size(from));
	put(map, MAP_TO, map->value);
	put_status(map, map->sides[MAP_TO].written ? status : status & ~MAP_STATUS_CURRENT);
}

static void refresh(struct map *map)
{
	const struct map_place *place = &map->sides[MAP_FROM].place;
	struct tap *tap = map->sides[MAP_FROM].user.tap;
	struct rio_image_stamp stamp;

	if (tap_check(tap, rio_image_read(tap->fd, place->image, place->first / 8, map->span,
					  map_span(place), &stamp)))
		copy(map, map->span, &stamp);
	else
		lose(map, tap->failed ? RIO_STATE_REMOVED << MAP_STATUS_STATE_SHIFT : 0);
}

static void on_change(struct share_user *user, const uint8_t *outputs,
		      const struct rio_image_stamp *stamp)
{
	const struct map_side *from = (struct map_side *)user;

	if (outputs && from->place.image == RIO_IMAGE_OUTPUTS)
		copy(from->map, outputs + MIN(from->place.first / 8, stamp->image_size), stamp);
	else
		refresh(from->map);
}

/* A backend's images come in order, and the latest must not overtake those that still wait. */
static void on_poll(evutil_socket_t fd, short what, void *context)
{
	struct map *map = context;
	struct tap *source = map->sides[MAP_FROM].user.tap;
	int pending = rio_get_pending(source->fd);

	if (pending < 0 || !(pending & RIO_WATCH_IMAGE) || source->failed)
		refresh(map);
}

static void on_broken(struct share_user *user, const char *why)
{
	struct map *map = ((struct map_side *)user)->map;

	riod_task_fail(&map->task, "%s", why);
	event_active(map->poll, EV_TIMEOUT, 0);
}

static int create(struct riod_task *task, struct error *err)
{
	struct map *map = (struct map *)task;

	if (!task->riod->netlink)
		return error_refuse(err, ENOENT,
				    "map '%s' needs the rio module, which is not loaded",
				    task->section->name);
	for (enum map_end end = MAP_FROM; end < MAP_ENDS; end++)
		map->sides[end] = (struct map_side){ .user.broken = on_broken, .map = map };
	map->sides[MAP_FROM].user.changed = on_change;
	map->poll = xcheck(event_new(task->riod->base, -1, EV_PERSIST, on_poll, map));
	return 0;
}

static int join(struct map *map, enum map_end end, struct error *err)
{
	const struct config_section *section = map->task.section;
	const char *name = map_name(section, end);
	struct map_side *side = &map->sides[end];
	struct rio_image_stamp stamp;
	struct map_node node;
	struct tap *tap;

	if (share_join(&side->user, map->task.riod, name, map_writes(section->config, name), err))
		return config_locate(section, NULL, err);
	tap = side->user.tap;
	node = (struct map_node){ tap->info.role, tap->info.word_size };
	if (map_place(section, end, &node, &side->place, err))
		return -1;
	if (rio_image_read(tap->fd, side->place.image, 0, NULL, 0, &stamp) < 0)
		return config_fail(section, NULL, err, "map '%s': '%s' has no such image",
				   section->name, name);
	/* A DeviceNet device may tell its sizes only when it connects. */
	if (!stamp.image_size && stamp.state != RIO_STATE_ONLINE)
		return 0;
	return map_check_fit(section, end, &side->place, stamp.image_size, err);
}

static int start(struct riod_task *task, struct error *err)
{
	struct map *map = (struct map *)task;
	size_t room;

	for (enum map_end end = MAP_FROM; end < MAP_ENDS; end++)
		if (map_name(task->section, end) && join(map, end, err))
			return -1;
	room = value_size(&map->sides[MAP_FROM]) + MAP_STATUS_BITS / 8 + 1;
	map->value = xcalloc(3, room);
	map->span = map->value + room;
	map->mask = map->span + room;
	event_add(map->poll, &(struct timeval){ .tv_usec = POLL_US });
	refresh(map);
	return 0;
}

/* Other maps may keep the claim alive, so the kernel would not make this one's place safe. */
static void stop(struct riod_task *task)
{
	struct map *map = (struct map *)task;

	if (map->value)
		lose(map, 0);
	event_del(map->poll);
	for (struct map_side *side = map->sides; side < map->sides + MAP_ENDS; side++) {
		share_leave(&side->user);
		free(side->written);
		side->written = NULL;
	}
	free(map->value);
	map->value = NULL;
}

static void destroy(struct riod_task *task)
{
	if (((struct map *)task)->poll)
		event_free(((struct map *)task)->poll);
}

/* Its source is claimed if any map writes it. */
static bool stale(const struct riod_task *task, const struct config_section *next)
{
	const char *source = map_name(next, MAP_FROM);

	return map_writes(task->section->config, source) != map_writes(next->config, source);
}

static void kick(struct riod_task *task)
{
	struct map *map = (struct map *)task;

	for (struct map_side *side = map->sides; side < map->sides + MAP_ENDS; side++)
		if (side->user.tap)
			tap_kick(side->user.tap);
}

static const struct riod_service map_service = {
	.order = 2, /* after whatever serves its ends */
	.task_size = sizeof(struct map),
	.wants = map_is_map,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.stale = stale,
	.kick = kick,
};

REGISTER(riod_service, map_service);
