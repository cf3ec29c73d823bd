// SPDX-License-Identifier: GPL-2.0
/* Every link's and node's state and counters, in Prometheus's text format. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rioctl/rioctl.h"
#include "util/memory.h"

struct sample {
	char *family;
	const char *type, *help;
	const struct netlink_object *object;
	const char *label, *label_value; /* one more, or NULL */
	char value[32];
	size_t order;
};

struct samples {
	struct sample *items;
	size_t count;
};

static struct sample *add(struct samples *samples, const struct netlink_object *object,
			  const char *family, const char *help, double value)
{
	struct sample *sample;

	samples->items = xgrow(samples->items, samples->count, sizeof(*sample));
	sample = &samples->items[samples->count];
	*sample = (struct sample){ xasprintf("rio_%s", family), "gauge", help, object,
				   .order = samples->count };
	snprintf(sample->value, sizeof(sample->value), "%.12g", value);
	samples->count++;
	return sample;
}

static void add_states(struct samples *samples, const struct netlink_object *object)
{
	const struct rio_status *status = &object->status;

	add(samples, object, "up", "Whether the link or node is online.",
	    status->state == RIO_STATE_ONLINE);
	add(samples, object, "in_run", "Whether its link, or on an adapter its scanner, is in run.",
	    status->mode == RIO_MODE_RUN);
	add(samples, object, "claimed", "Whether a program has sole charge of it.",
	    !!(status->flags & RIO_STATUS_F_CLAIMED));
	for (uint32_t state = 0; state < RIO_STATE_REMOVED; state++) {
		struct sample *sample = add(samples, object, "state",
					    "1 for the state that it is in.",
					    state == status->state);

		sample->label = "state";
		sample->label_value = rio_state_name(state);
	}
}

static void add_counter(struct samples *samples, const struct netlink_object *object,
			const struct netlink_counter *counter)
{
	/* A CAN controller's error counts also go down. */
	bool level = !strcmp(counter->name, "can_tx_errors") ||
		     !strcmp(counter->name, "can_rx_errors");
	char *family = xasprintf("%s_%s%s", object->kind == RIO_KIND_LINK ? "link" : "node",
				 counter->name, level ? "" : "_total");
	struct sample *sample;

	for (char *c = family; *c; c++)
		if (!isalnum((unsigned char)*c))
			*c = '_';
	sample = add(samples, object, family, "The counter of this name in the bus's manual page.",
		     0);
	sample->type = level ? "gauge" : "counter";
	snprintf(sample->value, sizeof(sample->value), "%" PRIu64, counter->value);
	free(family);
}

static void add_timing(struct samples *samples, const struct netlink_object *object)
{
	const struct rio_timing *timing = &object->timing;

	if (timing->span_ns)
		add(samples, object, "link_bus_load_ratio",
		    "The share of the last few seconds in which the bus was in use.",
		    timing_load(timing));
	if (!timing->cycles)
		return;
	add(samples, object, "link_cycle_mean_seconds",
	    "The mean cycle time of the last minute or two.", timing_cycle(timing));
	add(samples, object, "link_cycle_max_seconds",
	    "The longest cycle time of the last minute or two.", timing->cycle_max_ns / 1e9);
}

/* A drive that is not online has no samples, and so no stale ones. */
static void add_drive(struct samples *samples, const struct netlink_object *object)
{
	int fd = rio_open(object->name, O_RDONLY), ret;
	struct rio_drive_status status;

	if (fd < 0)
		return;
	ret = rio_drive_get_status(fd, &status);
	close(fd);
	if (ret || status.state != RIO_STATE_ONLINE)
		return;
	add(samples, object, "drive_running", "Whether the drive runs.",
	    !!(status.flags & RIO_DRIVE_S_RUNNING));
	add(samples, object, "drive_faulted", "Whether the drive is faulted.",
	    !!(status.flags & RIO_DRIVE_S_FAULTED));
	if (status.flags & RIO_DRIVE_S_SPEED_VALID)
		add(samples, object,
		    status.unit == RIO_UNIT_HZ ? "drive_speed_hertz" : "drive_speed_rpm",
		    "The measured speed, negative in reverse.",
		    (double)status.speed / RIO_SPEED_SCALE);
}

/* The format wants each family in one piece. */
static int by_family(const void *first, const void *second)
{
	const struct sample *a = first, *b = second;

	return strcmp(a->family, b->family) ?: (a->order > b->order) - (a->order < b->order);
}

/* The kernel allows nothing in a name that would need escaping. */
static void describe_sample(const struct sample *sample, bool first)
{
	const struct netlink_object *object = sample->object;
	const char *labels[][2] = {
		{ "name", object->name },
		{ "kind", rio_kind_name(object->kind) },
		{ "link", object->link },
		{ "bus", rio_bus_name(object->bus) },
		{ "role", rio_role_name(object->role) },
		{ sample->label, sample->label_value },
	};
	char text[512], *end = text;

	if (first) {
		output_line("# HELP %s %s", sample->family, sample->help);
		output_line("# TYPE %s %s", sample->family, sample->type);
	}
	output_object(NULL);
	output_string("metric", sample->family);
	output_string("type", sample->type);
	output_object("labels");
	for (size_t i = 0; i < ARRAY_SIZE(labels) && labels[i][0]; i++) {
		output_string(labels[i][0], labels[i][1]);
		end += sprintf(end, "%s%s=\"%s\"", i ? "," : "", labels[i][0], labels[i][1]);
	}
	output_end();
	output_real("value", strtod(sample->value, NULL));
	output_end();
	output_line("%s{%s} %s", sample->family, text, sample->value);
}

static int run_metrics(const struct invocation *call)
{
	struct samples samples = {};
	struct netlink_dump dump;
	int status = describe_fetch(&dump);

	if (status)
		return status;
	for (const struct netlink_object *object = dump.objects; object < dump.objects + dump.count;
	     object++) {
		add_states(&samples, object);
		add_timing(&samples, object);
		for (size_t i = 0; i < object->counter_count; i++)
			add_counter(&samples, object, &object->counters[i]);
		if (object->kind == RIO_KIND_DRIVE && object->role == RIO_ROLE_SCANNER)
			add_drive(&samples, object);
	}
	if (samples.count)
		qsort(samples.items, samples.count, sizeof(*samples.items), by_family);
	else
		output_line("# There are no links.");
	output_list(NULL);
	for (size_t i = 0; i < samples.count; i++)
		describe_sample(&samples.items[i],
				!i || strcmp(samples.items[i - 1].family, samples.items[i].family));
	output_end();
	while (samples.count)
		free(samples.items[--samples.count].family);
	free(samples.items);
	netlink_dump_free(&dump);
	return 0;
}

static const struct command metrics_command = {
	.object = "metrics",
	.summary = "print states and counters in Prometheus's text format",
	.run = run_metrics,
};

REGISTER(command, metrics_command);
