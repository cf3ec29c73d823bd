/* SPDX-License-Identifier: GPL-2.0 */
/* rioctl top. It reads netlink and read-only descriptors, and sends no message. */
#ifndef RIOCTL_TOP_H
#define RIOCTL_TOP_H

#include "rioctl/health.h"
#include "rioctl/rioctl.h"

#define TOP_TREND 256

struct top_image {
	size_t size;
	uint8_t *data;
	/* The bits that changed since the last top_fade(), and in the spell before that. */
	uint8_t *changed, *fading;
	size_t last_bit;
	uint64_t last_ns; /* when @last_bit changed; 0 if none has */
};

/* A link or node, with what earlier samples have shown of it. */
struct top_row {
	const struct netlink_object *object;
	struct rio_remoteio_indicators lights; /* a link's */
	uint64_t errors, error_ns; /* their number, and when it last rose */
	double interval; /* a node's mean time between exchanges, in seconds; or negative */

	bool readable;
	size_t word_size;
	struct top_image images[2]; /* inputs and outputs */

	bool has_drive;
	struct rio_drive_status drive;
	float trend[TOP_TREND]; /* speeds, the newest last; NaN where unknown */
};

struct top {
	char *const *names; /* what to show; all if the list is empty */
	int64_t interval_ns;
	int64_t count; /* samples still to show; negative for no end */

	struct netlink *netlink;
	struct netlink_dump dump;
	struct top_row *rows;
	size_t row_count;
	uint64_t sampled_ns;
};

/* model.c. A failure leaves no rows, and the next sample tries afresh. */
int top_sample(struct top *top, struct error *err);
/* Between samples, so that a short pulse shows. */
void top_read_images(struct top_row *row, int fd);
void top_fade(struct top *top);
void top_free(struct top *top);
bool top_in_trouble(const struct top_row *row);

/* What the user has chosen to see. */
struct top_view {
	char selected[RIO_NAME_SIZE];
	size_t place, first; /* among the rows shown: of the selected one, and of the topmost */
	bool only_trouble, paused;
	const char *failure; /* of the last sample, or NULL */
};

/* screen.c: runs the live view; false if the type of the terminal is not known. */
bool top_screen(struct top *top);

/* list.c: moves the selection by @step rows, and draws. Returns the selected row, or NULL. */
struct top_row *top_draw(const struct top *top, struct top_view *view, long step);
int top_page(void);

/* detail.c: fills lines @y to @end, less one. */
void top_draw_detail(const struct top_row *row, int y, int end);
/* The parts that the list has too. They draw at the cursor. */
void top_draw_trend(const struct top_row *row, int width, int level, int levels);
void top_draw_hex(const struct top_row *row, const struct top_image *image);
const char *top_motion(const struct top_row *row);

/* paint.c: these draw at the cursor, and never beyond the end of its line. */
void paint_start(void);
unsigned int paint_tone(enum tone tone);
PRINTF_LIKE(2, 3) void paint(unsigned int attributes, const char *fmt, ...);
/* A cell that is filled from below, by 0 to 8 eighths. */
void paint_bar(int eighths);
void paint_rule(void);
int paint_room(void);

#endif
