// SPDX-License-Identifier: GPL-2.0
/* rioctl top, and its samples as tables or JSON where there is no screen. */
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "rioctl/top/top.h"
#include "util/number.h"

#define INTERVAL_NS (500 * NS_PER_MS)
#define INTERVAL_MIN_NS (50 * NS_PER_MS)

static void describe_link(const struct top_row *row)
{
	const struct rio_timing *timing = &row->object->timing;

	output_string("mode", rio_mode_name(row->object->status.mode));
	output_string("comm", health_indicator_name(row->lights.comm));
	output_string("fault", health_indicator_name(row->lights.fault));
	describe_timing(timing);
}

static void describe_changes(const char *key, const struct top_image *image)
{
	size_t count = 0;

	output_list(key);
	for (size_t bit = 0; bit < 8 * image->size; bit++) {
		if (image->changed[bit / 8] >> bit % 8 & 1) {
			output_int(NULL, bit);
			count++;
		}
	}
	output_end();
	output_as("%zu bit%s", count, count == 1 ? "" : "s");
	if (!count)
		output_hide();
}

static void describe_node(const struct top_row *row)
{
	double speed = (double)row->drive.speed / RIO_SPEED_SCALE;
	bool has_speed = row->has_drive && row->drive.flags & RIO_DRIVE_S_SPEED_VALID;

	output_string("indicator",
		      health_indicator_name(health_node_indicator(&row->object->status)));
	if (row->interval < 0) {
		output_string("interval", NULL);
	} else {
		output_real("interval", row->interval);
		output_as("%.1f ms", 1e3 * row->interval);
	}
	if (has_speed) {
		output_real("speed", speed);
		output_as("%.1f %s", speed, rio_unit_name(row->drive.unit));
		output_string("unit", rio_unit_name(row->drive.unit));
		output_hide();
	}
	if (row->has_drive) {
		output_bool("running", row->drive.flags & RIO_DRIVE_S_RUNNING);
		output_bool("faulted", row->drive.flags & RIO_DRIVE_S_FAULTED);
	}
	describe_changes("changed_inputs", &row->images[RIO_IMAGE_INPUTS]);
	describe_changes("changed_outputs", &row->images[RIO_IMAGE_OUTPUTS]);
}

static void describe_rows(const struct top *top, bool links)
{
	output_list(links ? "links" : "nodes");
	for (const struct top_row *row = top->rows; row < top->rows + top->row_count; row++) {
		bool is_link = row->object->kind == RIO_KIND_LINK;

		if (is_link != links)
			continue;
		output_object(NULL);
		describe_identity(row->object);
		describe_state(&row->object->status);
		output_int("errors", row->errors);
		(links ? describe_link : describe_node)(row);
		output_end();
	}
	output_end();
}

static int print_samples(struct top *top)
{
	struct error err;
	char when[64];

	for (int64_t left = llabs(top->count); left && !ferror(stdout); left--) {
		poll(NULL, 0, top->interval_ns / NS_PER_MS);
		top_fade(top);
		if (top_sample(top, &err))
			return fail_error(&err);
		describe_clock(top->sampled_ns, when, sizeof(when), output_json);
		output_string("time", when);
		describe_rows(top, true);
		describe_rows(top, false);
		output_flush();
	}
	return 0;
}

static int run_top(const struct invocation *call)
{
	struct top top = { .names = call->argv, .interval_ns = INTERVAL_NS, .count = -1 };
	bool screen = !output_json && terminal_is_capable(STDOUT_FILENO) && isatty(STDIN_FILENO);
	struct error err;
	int status = option_number(call, "count", 1, INT_MAX, &top.count) ?:
			     option_time(call, "interval", &top.interval_ns);

	if (status)
		return status;
	if (top.interval_ns < INTERVAL_MIN_NS)
		return fail_usage("--interval: use 50ms or more");
	if (top_sample(&top, &err))
		status = fail_error(&err);
	for (int i = 0; i < call->argc && !status; i++)
		if (!netlink_find(&top.dump, call->argv[i]))
			status = target_fail_missing(call->argv[i]);
	if (!status && (!screen || !top_screen(&top)))
		status = print_samples(&top);
	top_free(&top);
	return status;
}

static const struct command_option options[] = {
	{ "interval", "TIME", "between samples; 500ms by default" },
	{ "count", "N", "stop after N samples" },
	{},
};

static const struct command top_command = {
	.object = "top",
	.arguments = "[NAME...]",
	.summary = "watch links, nodes, bits and speeds",
	.help = "It only looks. Arrows select a line, t shows only trouble, p pauses and q quits.\n"
		"With -j or without a terminal it prints one sample, or --count of them.\n",
	.max_args = INT_MAX,
	.options = options,
	.run = run_top,
};

REGISTER(command, top_command);
