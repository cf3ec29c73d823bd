// SPDX-License-Identifier: GPL-2.0
#include "meter.h"

#define OCTAVE 32U /* steps, as RIO_CYCLE_STEP_SHIFT says */

static unsigned int rio_cycle_step(__u64 ns)
{
	unsigned int shift;
	__u32 units;

	if (ns >> (RIO_CYCLE_PERIOD_SHIFT + 1))
		return RIO_CYCLE_STEPS - 1;
	units = ns >> RIO_CYCLE_UNIT_SHIFT;
	shift = 31 - __builtin_clz(units | OCTAVE) - RIO_CYCLE_STEP_SHIFT;
	return shift * OCTAVE + (units >> shift);
}

/* The least time that is beyond @step. */
static __u64 rio_cycle_step_end(unsigned int step)
{
	unsigned int shift = step < OCTAVE ? 0 : step / OCTAVE - 1;

	return (__u64)(step - shift * OCTAVE + 1) << (shift + RIO_CYCLE_UNIT_SHIFT);
}

void rio_cycle_meter_add(struct rio_cycle_meter *meter, __u64 cycle_ns, __u64 now_ns)
{
	__u64 number = now_ns >> RIO_CYCLE_PERIOD_SHIFT;
	struct rio_cycle_period *period = &meter->periods[number & 1];

	if (period->number != number) {
		__builtin_memset(period, 0, sizeof(*period));
		period->number = number;
	}
	if (!period->count++ || cycle_ns < period->min_ns)
		period->min_ns = cycle_ns;
	if (cycle_ns > period->max_ns)
		period->max_ns = cycle_ns;
	period->total_ns += cycle_ns;
	period->steps[rio_cycle_step(cycle_ns)]++;
}

static int rio_cycle_period_counts(const struct rio_cycle_period *period, __u64 now_ns)
{
	return period->count && period->number + 1 >= now_ns >> RIO_CYCLE_PERIOD_SHIFT;
}

void rio_cycle_meter_read(const struct rio_cycle_meter *meter, __u64 now_ns,
			  struct rio_timing *timing)
{
	const struct rio_cycle_period *period, *end = meter->periods + 2;
	unsigned int step = RIO_CYCLE_STEPS;
	__u64 longer = 0;

	timing->cycles = 0;
	timing->cycle_total_ns = 0;
	timing->cycle_min_ns = 0;
	timing->cycle_max_ns = 0;
	for (period = meter->periods; period < end; period++) {
		if (!rio_cycle_period_counts(period, now_ns))
			continue;
		if (!timing->cycles || period->min_ns < timing->cycle_min_ns)
			timing->cycle_min_ns = period->min_ns;
		if (period->max_ns > timing->cycle_max_ns)
			timing->cycle_max_ns = period->max_ns;
		timing->cycles += period->count;
		timing->cycle_total_ns += period->total_ns;
	}

	timing->cycle_p99_ns = timing->cycle_max_ns;
	while (timing->cycles && 100 * longer <= timing->cycles) {
		step--;
		for (period = meter->periods; period < end; period++)
			if (rio_cycle_period_counts(period, now_ns))
				longer += period->steps[step];
	}
	if (step < RIO_CYCLE_STEPS - 1 && rio_cycle_step_end(step) < timing->cycle_max_ns)
		timing->cycle_p99_ns = rio_cycle_step_end(step);
}

void rio_load_meter_add(struct rio_load_meter *meter, __u64 busy_ns, __u64 now_ns)
{
	__u64 number = now_ns >> RIO_LOAD_PERIOD_SHIFT;

	if (meter->periods[number & 1].number != number) {
		meter->periods[number & 1].number = number;
		meter->periods[number & 1].busy_ns = 0;
	}
	if (!meter->since_ns)
		meter->since_ns = now_ns;
	meter->periods[number & 1].busy_ns += busy_ns;
}

void rio_load_meter_read(const struct rio_load_meter *meter, __u64 now_ns,
			 struct rio_timing *timing)
{
	__u64 number = now_ns >> RIO_LOAD_PERIOD_SHIFT;
	__u64 start = number ? (number - 1) << RIO_LOAD_PERIOD_SHIFT : 0;
	unsigned int i;

	timing->span_ns = now_ns - (meter->since_ns > start ? meter->since_ns : start);
	timing->busy_ns = 0;
	for (i = 0; i < 2; i++)
		if (meter->periods[i].number + 1 >= number)
			timing->busy_ns += meter->periods[i].busy_ns;
	/* A virtual bus takes no time, and so can carry more than would fit. */
	if (timing->busy_ns > timing->span_ns)
		timing->busy_ns = timing->span_ns;
}
