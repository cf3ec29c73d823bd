// SPDX-License-Identifier: GPL-2.0
/* The selected link or node: its bits or its trend, its errors and its latest events. */
#include <curses.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "rioctl/top/top.h"
#include "util/number.h"

#define EIGHTHS 8
#define AXIS_WIDTH 11
#define IMAGE_LABEL_WIDTH 9

/* The lines that are left. */
struct pane {
	int y, end;
};

static bool next_line(struct pane *pane)
{
	return pane->y < pane->end && move(pane->y++, 0) == OK;
}

static bool has_changed(const struct top_image *image, size_t byte, unsigned int mask)
{
	return (image->changed[byte] | image->fading[byte]) & mask;
}

/* The first of @count words to show, such that the latest change is among them. */
static size_t first_word(const struct top_row *row, const struct top_image *image, size_t count)
{
	size_t word = image->last_bit / 8 / row->word_size;

	return count ? word - word % count : 0;
}

void top_draw_hex(const struct top_row *row, const struct top_image *image)
{
	size_t size = row->word_size;

	for (size_t at = 0; at + size <= image->size && (size_t)paint_room() >= 2 * size;
	     at += size) {
		for (size_t digit = 2 * size; digit--;) {
			size_t byte = at + digit / 2, shift = 4 * (digit % 2);

			paint(has_changed(image, byte, 0xf << shift) ? A_REVERSE : 0, "%x",
			      image->data[byte] >> shift & 0xf);
		}
		paint(0, " ");
	}
}

static void draw_word(const struct top_row *row, const struct top_image *image, size_t word)
{
	for (size_t byte = (word + 1) * row->word_size; byte-- > word * row->word_size;) {
		for (unsigned int mask = 0x80; mask; mask >>= 1)
			paint(has_changed(image, byte, mask) ? A_REVERSE : 0, "%c",
			      byte < image->size && image->data[byte] & mask ? '1' : '.');
		paint(0, " ");
	}
	paint(0, " ");
}

static void draw_image(const struct top_row *row, size_t id, struct pane *pane, int lines)
{
	const struct top_image *image = &row->images[id];
	size_t words = (image->size + row->word_size - 1) / row->word_size;
	size_t per_line = MAX((COLS - IMAGE_LABEL_WIDTH) / (9 * (int)row->word_size + 1), 1);
	size_t word = first_word(row, image, per_line * lines);

	for (; lines && word < words && next_line(pane); lines--) {
		paint(0, "%-3s %3zu: ", id == RIO_IMAGE_INPUTS ? "in" : "out", word);
		for (size_t i = 0; i < per_line && word < words; i++)
			draw_word(row, image, word++);
	}
}

static void draw_changes(const struct top_row *row)
{
	const char *gap = "Last change: ";

	for (size_t id = 0; id < ARRAY_SIZE(row->images); id++) {
		const struct top_image *image = &row->images[id];
		size_t bit = image->last_bit, word_bits = 8 * row->word_size;

		if (!image->last_ns)
			continue;
		paint(0, "%s%s %zu/%zu %s, %" PRIu64 " s ago", gap,
		      id == RIO_IMAGE_INPUTS ? "input" : "output", bit / word_bits, bit % word_bits,
		      image->data[bit / 8] >> bit % 8 & 1 ? "on" : "off",
		      (uint64_t)((number_now_ns() - image->last_ns) / NS_PER_S));
		gap = "; ";
	}
	if (*gap != ';')
		paint(0, "No bit has changed.");
}

static void draw_rack(const struct top_row *row, struct pane *pane)
{
	int lines = MAX((pane->end - pane->y - 1) / 2, 1);

	if (!row->images[0].size && !row->images[1].size)
		return;
	if (next_line(pane))
		draw_changes(row);
	for (size_t id = 0; id < ARRAY_SIZE(row->images); id++)
		draw_image(row, id, pane, lines);
}

/* The fastest that it went or was asked to, within the trend. */
static float full_scale(const struct top_row *row)
{
	float scale = MAX((float)llabs(row->drive.reference) / RIO_SPEED_SCALE, 1);

	for (size_t i = 0; i < TOP_TREND; i++)
		scale = fmaxf(scale, fabsf(row->trend[i]));
	return scale;
}

/* Line @level of @levels, from the bottom. Standstill is a thin line, and no data a gap. */
void top_draw_trend(const struct top_row *row, int width, int level, int levels)
{
	float scale = full_scale(row);

	for (int i = TOP_TREND - MIN(width, TOP_TREND); i < TOP_TREND; i++) {
		float speed = fabsf(row->trend[i]);
		int eighths = isnan(speed) ? 0 :
					     1 + lroundf(speed / scale * (EIGHTHS * levels - 1));

		paint_bar(MAX(MIN(eighths - EIGHTHS * level, EIGHTHS), 0));
	}
}

const char *top_motion(const struct top_row *row)
{
	static const struct {
		uint32_t flag;
		const char *word;
	} words[] = {
		{ RIO_DRIVE_S_FAULTED, "faulted" },
		{ RIO_DRIVE_S_MOVING, "moving" },
		{ RIO_DRIVE_S_RUNNING, "running" },
		{ RIO_DRIVE_S_READY, "stopped" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (row->drive.flags & words[i].flag)
			return words[i].word;
	return "not ready";
}

static void draw_drive(const struct top_row *row, struct pane *pane)
{
	const struct rio_drive_status *drive = &row->drive;
	int width = MAX(MIN(COLS - 1 - AXIS_WIDTH, TOP_TREND), 0), levels;
	const char *unit = rio_unit_name(drive->unit);

	if (drive->state == RIO_STATE_ONLINE && next_line(pane)) {
		paint(paint_tone(drive->flags & RIO_DRIVE_S_FAULTED ? TONE_BAD : TONE_PLAIN), "%s",
		      top_motion(row));
		if (drive->flags & RIO_DRIVE_S_SPEED_VALID)
			paint(0, ", speed %.1f %s", (double)drive->speed / RIO_SPEED_SCALE, unit);
		paint(0, ", reference %.1f %s, status 0x%04x%s",
		      (double)drive->reference / RIO_SPEED_SCALE, unit, drive->status_word,
		      drive->flags & RIO_DRIVE_S_WARNING ? ", warning" : "");
	}
	levels = pane->end - pane->y - 1;
	for (int level = levels - 1; level >= 0 && next_line(pane); level--) {
		if (level == levels - 1)
			paint(0, "%6.0f %-4s", full_scale(row), unit);
		else if (!level)
			paint(0, "%6d %-4s", 0, unit);
		else
			paint(0, "%*s", AXIS_WIDTH, "");
		top_draw_trend(row, width, level, levels);
	}
}

static void draw_link(const struct top_row *row, struct pane *pane)
{
	const struct rio_timing *timing = &row->object->timing;

	if (next_line(pane)) {
		paint(0, "COMM ");
		paint(paint_tone(health_indicator_tone(row->lights.comm)), "%s",
		      health_indicator_name(row->lights.comm));
		paint(0, ", FAULT ");
		paint(paint_tone(health_indicator_tone(row->lights.fault)), "%s",
		      health_indicator_name(row->lights.fault));
	}
	if (timing->cycles && next_line(pane))
		paint(0, "Cycle: least %.1f, mean %.1f, 99%% %.1f, most %.1f ms",
		      (double)timing->cycle_min_ns / NS_PER_MS, 1e3 * timing_cycle(timing),
		      (double)timing->cycle_p99_ns / NS_PER_MS,
		      (double)timing->cycle_max_ns / NS_PER_MS);
}

static void draw_errors(const struct netlink_object *object)
{
	const char *gap = "Errors: ";

	for (size_t i = 0; i < object->counter_count; i++) {
		const struct netlink_counter *counter = &object->counters[i];

		if (!counter->value || !health_is_error(counter))
			continue;
		paint(0, "%s%s %" PRIu64, gap, counter->name, counter->value);
		gap = ", ";
	}
}

static void draw_trouble(const struct rio_status *status, struct pane *pane)
{
	char *trouble = describe_trouble(status);

	for (const char *rest = trouble; *rest && next_line(pane);) {
		int length = terminal_wrap(rest, COLS - 1);

		paint(paint_tone(TONE_BAD), "%.*s", length, rest);
		rest += length + !!rest[length];
	}
	free(trouble);
}

/* As many of the latest as there is room for. */
static void draw_events(const char *name, struct pane *pane)
{
	int fd = rio_open(name, O_RDONLY);
	struct rio_event_info event = {};
	uint64_t room = pane->end - pane->y;

	if (fd < 0)
		return;
	while (!rio_get_event(fd, event.sequence + 1, &event))
		;
	event.sequence = event.sequence > room ? event.sequence - room : 0;
	while (!rio_get_event(fd, event.sequence + 1, &event) && next_line(pane)) {
		char when[64], *words = describe_happening(&event);

		describe_clock(event.timestamp_ns, when, sizeof(when), false);
		paint(0, "%.19s  %s", when, words);
		free(words);
	}
	close(fd);
}

void top_draw_detail(const struct top_row *row, int y, int end)
{
	const struct netlink_object *object = row->object;
	const struct rio_status *status = &object->status;
	struct pane pane = { y, end };

	next_line(&pane);
	paint(A_BOLD, "%s", object->name);
	paint(0, ": %s %s",
	      object->profile ? rio_profile_name(object->profile) : rio_bus_name(object->bus),
	      object->kind == RIO_KIND_LINK ? rio_role_name(object->role) :
					      rio_kind_name(object->kind));
	if (object->kind != RIO_KIND_LINK || object->role == RIO_ROLE_SCANNER)
		paint(0, ", %s mode", rio_mode_name(status->mode));
	if (status->flags & RIO_STATUS_F_CLAIMED)
		paint(0, ", claimed by %s (%d)", status->claim_label, status->claim_pid);
	paint(0, "%s ", status->flags & RIO_STATUS_F_SAFE ? ", in its safe state" : "");
	paint_rule();
	if (status->reason)
		draw_trouble(status, &pane);
	if (row->errors && next_line(&pane))
		draw_errors(object);
	if (object->kind == RIO_KIND_LINK)
		draw_link(row, &pane);
	else if (row->has_drive)
		draw_drive(row, &pane);
	else if (row->readable && status->state == RIO_STATE_ONLINE)
		draw_rack(row, &pane);
	draw_events(object->name, &pane);
}
