// SPDX-License-Identifier: GPL-2.0
/* A link's cycle time and bus load, as measured. */
#include <math.h>

#include "rioctl/rioctl.h"
#include "util/number.h"

double timing_cycle(const struct rio_timing *timing)
{
	return timing->cycles ? (double)(timing->cycle_total_ns / timing->cycles) / NS_PER_S : -1;
}

double timing_load(const struct rio_timing *timing)
{
	return timing->span_ns ? round(1e4 * timing->busy_ns / timing->span_ns) / 1e4 : -1;
}

static void describe_cycle(const struct rio_timing *timing)
{
	double least = (double)timing->cycle_min_ns / NS_PER_S, mean = timing_cycle(timing);
	double p99 = (double)timing->cycle_p99_ns / NS_PER_S;
	double most = (double)timing->cycle_max_ns / NS_PER_S;

	if (!timing->cycles) {
		output_string("cycle_time", NULL);
		return;
	}
	output_object("cycle_time");
	output_real("min", least);
	output_real("mean", mean);
	output_real("p99", p99);
	output_real("max", most);
	output_int("count", timing->cycles);
	output_end();
	output_as("least %.2f, mean %.2f, 99%% %.2f, most %.2f ms", 1e3 * least, 1e3 * mean,
		  1e3 * p99, 1e3 * most);
}

void describe_timing(const struct rio_timing *timing)
{
	describe_cycle(timing);
	if (!timing->span_ns) {
		output_string("bus_load", NULL);
		return;
	}
	output_real("bus_load", timing_load(timing));
	output_as("%.1f%%", 100 * timing_load(timing));
}
