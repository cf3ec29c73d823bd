// SPDX-License-Identifier: GPL-2.0
/* Samples of the plant, and what has changed from one to the next. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rioctl/top/top.h"
#include "util/memory.h"
#include "util/number.h"

static void resize(struct top_image *image, const uint8_t *data, size_t size)
{
	free(image->data);
	*image = (struct top_image){ .size = size, .data = xcalloc(3, size + 1) };
	image->changed = image->data + size;
	image->fading = image->changed + size;
	memcpy(image->data, data, size);
}

static void compare(struct top_image *image, const uint8_t *data)
{
	uint64_t now = number_now_ns();

	for (size_t i = image->size; i--;) {
		uint8_t difference = image->data[i] ^ data[i];

		if (!difference)
			continue;
		image->data[i] = data[i];
		image->changed[i] |= difference;
		image->last_bit = 8 * i + ffs(difference) - 1;
		image->last_ns = now;
	}
}

void top_read_images(struct top_row *row, int fd)
{
	static uint8_t data[RIO_IMAGE_MAX];

	for (size_t id = 0; id < ARRAY_SIZE(row->images); id++) {
		int size = rio_image_read(fd, id, 0, data, sizeof(data), NULL);

		if (size >= 0 && (size_t)size != row->images[id].size)
			resize(&row->images[id], data, size);
		else if (size > 0)
			compare(&row->images[id], data);
	}
}

/* The descriptor is not kept, so no limit on files is met, and a replaced node is followed. */
static void read_node(struct top_row *row)
{
	const struct netlink_object *node = row->object;
	int fd = rio_open(node->name, O_RDONLY);
	struct rio_info info;

	row->readable = fd >= 0 && !rio_get_info(fd, &info);
	row->has_drive = row->readable && node->kind == RIO_KIND_DRIVE &&
			 node->role == RIO_ROLE_SCANNER && !rio_drive_get_status(fd, &row->drive);
	if (row->readable) {
		row->word_size = info.word_size;
		top_read_images(row, fd);
	}
	if (fd >= 0)
		close(fd);
	memmove(row->trend, row->trend + 1, sizeof(row->trend) - sizeof(*row->trend));
	row->trend[TOP_TREND - 1] = row->has_drive && row->drive.flags & RIO_DRIVE_S_SPEED_VALID ?
					    (float)row->drive.speed / RIO_SPEED_SCALE :
					    NAN;
}

/* Moves the row of that name out of the old sample, or else begins one. */
static void inherit(struct top *old, const struct netlink_object *object, size_t hint,
		    struct top_row *row)
{
	for (size_t i = 0; i < old->row_count; i++) {
		struct top_row *before = &old->rows[(hint + i) % old->row_count];

		if (before->object && before->object->kind == object->kind &&
		    !strcmp(before->object->name, object->name)) {
			*row = *before;
			*before = (struct top_row){};
			return;
		}
	}
	*row = (struct top_row){ .errors = UINT64_MAX };
	for (size_t i = 0; i < TOP_TREND; i++)
		row->trend[i] = NAN;
}

static void update(struct top *top, struct top_row *row, const struct netlink_object *object,
		   uint64_t span_ns)
{
	uint64_t exchanges = health_counter(object, "exchanges"), errors = health_errors(object);
	uint64_t before = row->object ? health_counter(row->object, "exchanges") : exchanges;
	bool steady = object->status.state == RIO_STATE_ONLINE &&
		      object->status.timestamp_ns < top->sampled_ns - span_ns;

	row->object = object;
	row->interval = steady && exchanges > before ?
				(double)(span_ns / (exchanges - before)) / NS_PER_S :
				-1;
	if (errors > row->errors)
		row->error_ns = top->sampled_ns;
	row->errors = errors;
	if (object->kind == RIO_KIND_LINK)
		row->lights = health_link_indicators(&top->dump, object);
	else
		read_node(row);
}

/* A link stands for its nodes, and a node brings its link. */
static bool is_wanted(const struct top *top, const struct netlink_object *object)
{
	for (char *const *name = top->names; *name; name++) {
		const struct netlink_object *named = netlink_find(&top->dump, *name);

		if (!strcmp(*name, object->name) || !strcmp(*name, object->link) ||
		    (named && !strcmp(named->link, object->name)))
			return true;
	}
	return !*top->names;
}

static void free_rows(struct top *top)
{
	for (size_t i = 0; i < top->row_count; i++)
		for (size_t id = 0; id < ARRAY_SIZE(top->rows->images); id++)
			free(top->rows[i].images[id].data);
	free(top->rows);
	netlink_dump_free(&top->dump);
}

int top_sample(struct top *top, struct error *err)
{
	struct top old = *top;
	int ret;

	top->dump = (struct netlink_dump){};
	top->netlink = top->netlink ?: netlink_open(err);
	ret = top->netlink ? netlink_dump(top->netlink, &top->dump, err) : -1;
	if (ret) {
		/* The module may come back, with another number. */
		netlink_close(top->netlink);
		top->netlink = NULL;
	}
	top->sampled_ns = number_now_ns();
	top->rows = xcalloc(top->dump.count + 1, sizeof(*top->rows));
	top->row_count = 0;
	for (size_t i = 0; i < top->dump.count; i++) {
		const struct netlink_object *object = &top->dump.objects[i];
		struct top_row *row = &top->rows[top->row_count];

		if (!is_wanted(top, object))
			continue;
		inherit(&old, object, top->row_count++, row);
		update(top, row, object, top->sampled_ns - old.sampled_ns);
	}
	free_rows(&old);
	return ret;
}

void top_fade(struct top *top)
{
	for (size_t i = 0; i < top->row_count; i++) {
		for (size_t id = 0; id < ARRAY_SIZE(top->rows->images); id++) {
			struct top_image *image = &top->rows[i].images[id];

			if (!image->size)
				continue;
			memcpy(image->fading, image->changed, image->size);
			memset(image->changed, 0, image->size);
		}
	}
}

void top_free(struct top *top)
{
	free_rows(top);
	netlink_close(top->netlink);
}

bool top_in_trouble(const struct top_row *row)
{
	const struct rio_status *status = &row->object->status;

	return status->state != RIO_STATE_ONLINE || status->reason ||
	       (row->has_drive && row->drive.flags & RIO_DRIVE_S_FAULTED);
}
