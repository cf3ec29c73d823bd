// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <json.h>
#include <librio.h>

#include "proto/cip.h"
#include "riod/mqtt/payload.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

static void add(struct json_object *object, const char *key, struct json_object *value)
{
	json_object_object_add(object, key, xcheck(value));
}

static void add_text(struct json_object *object, const char *key, const char *text)
{
	char *valid = text_valid(text);

	add(object, key, json_object_new_string(valid));
	free(valid);
}

static void add_cause(struct json_object *object, uint32_t state, uint32_t mode, uint32_t reason,
		      uint32_t code, const char *detail)
{
	add_text(object, "state", rio_state_name(state));
	add_text(object, "mode", rio_mode_name(mode));
	add_text(object, "reason", rio_reason_name(reason));
	add(object, "code", json_object_new_int64(code));
	add_text(object, "detail", detail);
}

static struct json_object *begin(const char *name)
{
	struct json_object *object = xcheck(json_object_new_object());

	if (name)
		add_text(object, "name", name);
	return object;
}

static char *finish(struct json_object *object)
{
	int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
	char *text = xstrdup(json_object_to_json_string_ext(object, style));

	json_object_put(object);
	return text;
}

char *payload_state(const struct netlink_object *object)
{
	const struct rio_status *status = &object->status;
	struct json_object *json = begin(object->name);

	add_text(json, "kind", rio_kind_name(object->kind));
	add_text(json, "link", object->link);
	add_text(json, "bus", rio_bus_name(object->bus));
	add_text(json, "role", rio_role_name(object->role));
	add_cause(json, status->state, status->mode, status->reason, status->code, status->detail);
	return finish(json);
}

static void add_image(struct json_object *json, const char *key, const uint8_t *data, size_t size,
		      size_t word_size)
{
	struct json_object *words = xcheck(json_object_new_array());

	for (size_t at = 0; at + word_size <= size; at += word_size)
		json_object_array_add(words,
				      xcheck(json_object_new_int(cip_load(data + at, word_size))));
	add(json, key, words);
}

/* False if it is not online, and then nothing is added. */
static bool add_images(struct json_object *json, int fd, const struct rio_info *info)
{
	uint8_t *inputs = xcalloc(2, RIO_IMAGE_MAX), *outputs = inputs + RIO_IMAGE_MAX;
	struct rio_image_stamp stamp = {};
	int output_size = rio_image_read(fd, RIO_IMAGE_OUTPUTS, 0, outputs, RIO_IMAGE_MAX, NULL);
	int input_size = rio_image_read(fd, RIO_IMAGE_INPUTS, 0, inputs, RIO_IMAGE_MAX, &stamp);
	bool online = input_size >= 0 && output_size >= 0 && stamp.state == RIO_STATE_ONLINE;

	add_text(json, "state", rio_state_name(stamp.state));
	if (online)
		add_image(json, "inputs", inputs, input_size, info->word_size);
	/* A database's two images are the same words. */
	if (online && info->bus != RIO_BUS_DATABASE)
		add_image(json, "outputs", outputs, output_size, info->word_size);
	free(inputs);
	return online;
}

static void add_speed(struct json_object *json, const char *key, int64_t speed)
{
	double value = (double)speed / RIO_SPEED_SCALE;
	char text[32];

	snprintf(text, sizeof(text), "%.12g", value);
	add(json, key, json_object_new_double_s(value, text));
}

static void add_drive(struct json_object *json, int fd)
{
	static const struct {
		const char *key;
		uint32_t flag;
	} flags[] = {
		{ "running", RIO_DRIVE_S_RUNNING }, { "faulted", RIO_DRIVE_S_FAULTED },
		{ "ready", RIO_DRIVE_S_READY },	    { "at_speed", RIO_DRIVE_S_AT_SPEED },
		{ "warning", RIO_DRIVE_S_WARNING },
	};
	struct rio_drive_status status;

	if (rio_drive_get_status(fd, &status) || status.state != RIO_STATE_ONLINE)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		add(json, flags[i].key, json_object_new_boolean(!!(status.flags & flags[i].flag)));
	if (status.flags & RIO_DRIVE_S_SPEED_VALID)
		add_speed(json, "speed", status.speed);
	add_speed(json, "reference", status.reference);
	add_text(json, "unit", rio_unit_name(status.unit));
}

char *payload_values(const struct netlink_object *object)
{
	int fd = object->kind == RIO_KIND_LINK ? -1 : rio_open(object->name, O_RDONLY);
	struct json_object *json = NULL;
	struct rio_info info;

	if (fd < 0)
		return NULL;
	if (!rio_get_info(fd, &info)) {
		json = begin(object->name);
		if (add_images(json, fd, &info) && info.kind == RIO_KIND_DRIVE)
			add_drive(json, fd);
	}
	close(fd);
	return json ? finish(json) : NULL;
}

static void add_time(struct json_object *json, uint64_t timestamp_ns)
{
	char date[32], text[48];
	struct timespec now;
	struct tm parts;
	time_t seconds;
	int64_t ns;

	clock_gettime(CLOCK_REALTIME, &now);
	ns = now.tv_sec * NS_PER_S + now.tv_nsec - (number_now_ns() - timestamp_ns);
	seconds = ns / NS_PER_S;
	strftime(date, sizeof(date), "%FT%T", gmtime_r(&seconds, &parts));
	snprintf(text, sizeof(text), "%s.%03dZ", date, (int)(ns % NS_PER_S / NS_PER_MS));
	add_text(json, "time", text);
}

char *payload_event(const struct netlink_event *event)
{
	const struct rio_event_info *info = &event->info;
	struct json_object *json = begin(event->name);

	add_time(json, info->timestamp_ns);
	add(json, "sequence", json_object_new_uint64(info->sequence));
	add_text(json, "event", rio_event_name(info->type));
	add_cause(json, info->state, info->mode, info->reason, info->code, info->detail);
	return finish(json);
}

char *payload_lost(uint64_t count)
{
	struct json_object *json = begin(NULL);

	add_time(json, number_now_ns());
	add(json, "events", json_object_new_uint64(count));
	return finish(json);
}
