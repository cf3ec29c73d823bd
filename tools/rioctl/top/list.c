// SPDX-License-Identifier: GPL-2.0
/* The screen: a heading, a line for each link and node, and room for one of them in detail. */
#include <curses.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "config/config.h"
#include "rioctl/top/top.h"
#include "util/memory.h"
#include "util/number.h"

#define HEADING_LINES 2
#define DETAIL_LINES 8
#define LIST_LINES_MIN 6
#define ERROR_GLOW_NS (3 * NS_PER_S)

struct columns {
	int name, address;
};

static int detail_lines(void)
{
	return LINES - HEADING_LINES - DETAIL_LINES > LIST_LINES_MIN ?
		       MAX(DETAIL_LINES, LINES / 3) :
		       0;
}

int top_page(void)
{
	return MAX(LINES - HEADING_LINES - detail_lines() - 1, 1);
}

static bool is_link(const struct top_row *row)
{
	return row->object->kind == RIO_KIND_LINK;
}

static char *address_of(const struct top_row *row)
{
	const struct netlink_object *object = row->object;

	return is_link(row) ? xstrdup(rio_bus_name(object->bus)) :
			      config_format_address(object->bus, object->address);
}

static struct columns measure(const struct top *top)
{
	struct columns columns = { strlen("NAME"), strlen("ADDRESS") };

	for (const struct top_row *row = top->rows; row < top->rows + top->row_count; row++) {
		char *address = address_of(row);

		columns.name = MAX(columns.name, (int)strlen(row->object->name) + !is_link(row));
		columns.address = MAX(columns.address, (int)strlen(address));
		free(address);
	}
	columns.name = MIN(columns.name, MAX(COLS / 4, 8));
	return columns;
}

static void draw_heading(const struct top *top, const struct top_view *view, struct columns columns)
{
	size_t links = 0, online = 0, troubled = 0;
	char clock[64];

	for (const struct top_row *row = top->rows; row < top->rows + top->row_count; row++) {
		links += is_link(row);
		online += !is_link(row) && row->object->status.state == RIO_STATE_ONLINE;
		troubled += top_in_trouble(row);
	}
	describe_clock(top->sampled_ns, clock, sizeof(clock), false);
	move(0, 0);
	paint(A_BOLD, "rio %.8s", strchr(clock, ' ') + 1);
	if (view->paused)
		paint(A_REVERSE, " PAUSED ");
	paint(0, "  %zu link%s, %zu of %zu nodes online", links, links == 1 ? "" : "s", online,
	      top->row_count - links);
	if (troubled)
		paint(paint_tone(TONE_BAD), ", %zu in trouble", troubled);
	if (move(1, 0) == OK)
		paint(A_REVERSE, "  %-*s %-*s %-10s %7s %6s  %-*s", columns.name, "NAME",
		      columns.address, "ADDRESS", "STATE", "CYCLE", "ERRORS", COLS, "ACTIVITY");
}

/* A capital is steady, and a small letter flashes. */
static void draw_indicator(const struct top_row *row)
{
	uint32_t light = is_link(row) ? row->lights.fault ?: row->lights.comm :
					health_node_indicator(&row->object->status);

	paint(paint_tone(health_indicator_tone(light)), "%c ",
	      light <= RIO_INDICATOR_FLASHING_RED ? "-GgRr"[light] : '?');
}

static void draw_cycle(const struct top_row *row)
{
	double seconds = is_link(row) ? timing_cycle(&row->object->timing) : row->interval;

	if (seconds < 0)
		paint(0, " %7s", "-");
	else if (seconds < 0.9)
		paint(0, " %5.1fms", 1e3 * seconds);
	else
		paint(0, " %6.2fs", seconds);
}

static void draw_errors(const struct top *top, const struct top_row *row)
{
	bool rising = row->error_ns && top->sampled_ns - row->error_ns < ERROR_GLOW_NS;
	unsigned int attributes = rising ? paint_tone(TONE_BAD) : 0;

	if (!row->object->counter_count)
		paint(0, " %6s", "-");
	else if (row->errors < 1000000)
		paint(attributes, " %6" PRIu64, row->errors);
	else
		paint(attributes, " %5" PRIu64 "M", row->errors / 1000000);
	paint(attributes, "%c ", rising ? '+' : ' ');
}

static void draw_activity(const struct top_row *row)
{
	const struct netlink_object *object = row->object;
	double load = timing_load(&object->timing);

	if (object->status.reason) {
		paint(0, "%s",
		      *object->status.detail ? object->status.detail :
					       rio_reason_name(object->status.reason));
	} else if (is_link(row)) {
		if (object->role == RIO_ROLE_SCANNER)
			paint(paint_tone(object->status.mode == RIO_MODE_RUN ? TONE_PLAIN :
									       TONE_DOUBTFUL),
			      "%s", rio_mode_name(object->status.mode));
		else
			paint(0, "%s", rio_role_name(object->role));
		if (load >= 0)
			paint(0, ", load %.0f%%", 100 * load);
	} else if (!row->readable) {
		paint(0, "you may not read it");
	} else if (row->has_drive) {
		if (row->drive.flags & RIO_DRIVE_S_FAULTED ||
		    !(row->drive.flags & RIO_DRIVE_S_SPEED_VALID))
			paint(paint_tone(top_in_trouble(row) ? TONE_BAD : TONE_PLAIN), "%-12s",
			      top_motion(row));
		else
			paint(0, "%7.1f %-4s", (double)row->drive.speed / RIO_SPEED_SCALE,
			      rio_unit_name(row->drive.unit));
		top_draw_trend(row, paint_room(), 0, 1);
	} else {
		top_draw_hex(row, &row->images[RIO_IMAGE_INPUTS]);
	}
}

/* Long names often differ only at the end, so that is the part to keep. */
static void draw_name(const struct top_row *row, int width, bool selected)
{
	unsigned int attributes = (selected ? A_REVERSE : 0) | (is_link(row) ? A_BOLD : 0);
	const char *name = row->object->name;
	int excess;

	if (!is_link(row)) {
		paint(attributes, " ");
		width--;
	}
	excess = (int)strlen(name) - width;
	if (excess > 0)
		paint(attributes, "%.*s~%s", width / 2, name, name + width / 2 + 1 + excess);
	else
		paint(attributes, "%-*s", width, name);
}

static void draw_row(const struct top *top, const struct top_row *row, struct columns columns,
		     bool selected)
{
	uint32_t state = row->object->status.state;
	char *address = address_of(row);

	draw_indicator(row);
	draw_name(row, columns.name, selected);
	paint(0, " %-*s ", columns.address, address);
	paint(paint_tone(health_tone(state)), "%-10s", rio_state_name(state));
	draw_cycle(row);
	draw_errors(top, row);
	draw_activity(row);
	free(address);
}

/* The selection follows its name. When that goes, it stays at its place. */
static void select_row(struct top_view *view, struct top_row *const *shown, size_t count, long step)
{
	size_t page = top_page();

	for (size_t i = 0; i < count; i++)
		if (!strcmp(shown[i]->object->name, view->selected))
			view->place = i;
	view->place = MAX(MIN((long)view->place + step, (long)count - 1), 0);
	view->first = MIN(view->first, count > page ? count - page : 0);
	view->first = MIN(view->first, view->place);
	if (view->place >= view->first + page)
		view->first = view->place + 1 - page;
	if (count)
		strcpy(view->selected, shown[view->place]->object->name);
}

static void draw_footing(const struct top_view *view, size_t count)
{
	size_t page = top_page();

	if (getmaxy(stdscr) <= HEADING_LINES + 1)
		return;
	move(LINES - 1, 0);
	paint(0, "q quit  arrows select  t %s  p %s  ", view->only_trouble ? "all" : "trouble",
	      view->paused ? "go on" : "pause");
	if (count > page)
		paint(A_BOLD, "  lines %zu to %zu of %zu", view->first + 1, view->first + page,
		      count);
	else
		paint(0, "  G green, R red; g, r flashing");
}

struct top_row *top_draw(const struct top *top, struct top_view *view, long step)
{
	struct top_row **shown = xcalloc(top->row_count + 1, sizeof(*shown)), *selected;
	struct columns columns = measure(top);
	size_t count = 0;

	for (struct top_row *row = top->rows; row < top->rows + top->row_count; row++)
		if (!view->only_trouble || top_in_trouble(row))
			shown[count++] = row;
	select_row(view, shown, count, step);
	selected = shown[view->place];

	erase();
	draw_heading(top, view, columns);
	for (int line = 0; line < top_page() && move(HEADING_LINES + line, 0) == OK; line++) {
		size_t place = view->first + line;

		if (place < count)
			draw_row(top, shown[place], columns, place == view->place);
		else if (!place)
			paint(0, "%s",
			      view->failure	     ?:
				      top->row_count ? "Nothing is in trouble." :
						       "There are no links.");
	}
	if (selected && detail_lines())
		top_draw_detail(selected, LINES - 1 - detail_lines(), LINES - 1);
	draw_footing(view, count);
	refresh();
	free(shown);
	return selected;
}
