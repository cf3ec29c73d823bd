/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Recent cycle times and bus load. Each is gathered in two periods, the present and the
 * one before, which turn over when they are next used, so a meter needs no timer. riod is
 * built from this too, so it keeps to the types that userspace has.
 */
#ifndef _RIO_CORE_METER_H
#define _RIO_CORE_METER_H

#include <rio/timing.h>

/* A period is 2^N ns: 69 s and 2.1 s. */
#define RIO_CYCLE_PERIOD_SHIFT 36
#define RIO_LOAD_PERIOD_SHIFT 31

/* 32 steps for each doubling, from 1 us up to two periods. */
#define RIO_CYCLE_UNIT_SHIFT 10
#define RIO_CYCLE_STEP_SHIFT 5
#define RIO_CYCLE_STEPS                                                             \
	((RIO_CYCLE_PERIOD_SHIFT + 2 - RIO_CYCLE_UNIT_SHIFT - RIO_CYCLE_STEP_SHIFT) \
	 << RIO_CYCLE_STEP_SHIFT)

struct rio_cycle_period {
	__u64 number, count, total_ns, min_ns, max_ns;
	__u32 steps[RIO_CYCLE_STEPS];
};

/* Both start zeroed. Times are monotonic. */
struct rio_cycle_meter {
	struct rio_cycle_period periods[2];
};

struct rio_load_meter {
	__u64 since_ns;
	struct {
		__u64 number, busy_ns;
	} periods[2];
};

void rio_cycle_meter_add(struct rio_cycle_meter *meter, __u64 cycle_ns, __u64 now_ns);
void rio_load_meter_add(struct rio_load_meter *meter, __u64 busy_ns, __u64 now_ns);

/* Each sets its own fields of @timing. */
void rio_cycle_meter_read(const struct rio_cycle_meter *meter, __u64 now_ns,
			  struct rio_timing *timing);
void rio_load_meter_read(const struct rio_load_meter *meter, __u64 now_ns,
			 struct rio_timing *timing);

#endif
