// SPDX-License-Identifier: GPL-2.0
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/logic/meter.h"

#define MS 1000000ULL
#define SECOND (1000 * MS)

static struct rio_timing cycles_at(const struct rio_cycle_meter *meter, uint64_t now)
{
	struct rio_timing timing = {};

	rio_cycle_meter_read(meter, now, &timing);
	return timing;
}

static uint64_t percent_at(const struct rio_load_meter *meter, uint64_t now)
{
	struct rio_timing timing = {};

	rio_load_meter_read(meter, now, &timing);
	return (100 * timing.busy_ns + timing.span_ns / 2) / timing.span_ns;
}

static void one_cycle_in_a_hundred_is_beyond_the_percentile(void **state)
{
	struct rio_cycle_meter meter = {};
	struct rio_timing timing;

	assert_int_equal(cycles_at(&meter, SECOND).cycles, 0);
	assert_int_equal(cycles_at(&meter, SECOND).cycle_p99_ns, 0);
	for (int i = 0; i < 99; i++)
		rio_cycle_meter_add(&meter, i ? 20 * MS : 10 * MS, SECOND);
	rio_cycle_meter_add(&meter, 500 * MS, SECOND);
	timing = cycles_at(&meter, SECOND);
	assert_int_equal(timing.cycles, 100);
	assert_int_equal(timing.cycle_total_ns, 2470 * MS);
	assert_int_equal(timing.cycle_min_ns, 10 * MS);
	assert_in_range(timing.cycle_p99_ns, 20 * MS, 20 * MS * 33 / 32);
	assert_int_equal(timing.cycle_max_ns, 500 * MS);

	rio_cycle_meter_add(&meter, 500 * MS, SECOND);
	assert_int_equal(cycles_at(&meter, SECOND).cycle_p99_ns, 500 * MS);
}

static void the_percentile_is_close_at_any_scale(void **state)
{
	for (uint64_t ns = 0; ns < 130 * SECOND; ns += ns / 7 + 1) {
		struct rio_cycle_meter meter = {};

		for (int i = 0; i < 99; i++)
			rio_cycle_meter_add(&meter, ns, SECOND);
		rio_cycle_meter_add(&meter, 86400 * SECOND, SECOND);
		assert_in_range(cycles_at(&meter, SECOND).cycle_p99_ns, ns, ns * 33 / 32 + 1024);
	}
}

static void a_cycle_counts_for_a_minute_or_two(void **state)
{
	for (uint64_t start = 0; start < 300 * SECOND; start += 7 * SECOND) {
		struct rio_cycle_meter meter = {};

		rio_cycle_meter_add(&meter, 9 * MS, start);
		rio_cycle_meter_add(&meter, MS, start + 60 * SECOND);
		assert_int_equal(cycles_at(&meter, start + 60 * SECOND).cycle_max_ns, 9 * MS);
		rio_cycle_meter_add(&meter, MS, start + 140 * SECOND);
		assert_int_equal(cycles_at(&meter, start + 140 * SECOND).cycle_max_ns, MS);
		assert_int_equal(cycles_at(&meter, start + 280 * SECOND).cycles, 0);
	}
}

static void load_follows_the_last_few_seconds(void **state)
{
	struct rio_load_meter meter = {};
	uint64_t now = 100 * SECOND;

	assert_int_equal(percent_at(&meter, now), 0);
	for (int i = 0; i < 10000; i++) {
		rio_load_meter_add(&meter, MS / 4, now);
		now += MS;
		assert_int_equal(percent_at(&meter, now), 25);
	}
	assert_int_equal(percent_at(&meter, now + 5 * SECOND), 0);
	rio_load_meter_add(&meter, 60 * SECOND, now);
	assert_int_equal(percent_at(&meter, now), 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_cycle_in_a_hundred_is_beyond_the_percentile),
		cmocka_unit_test(the_percentile_is_close_at_any_scale),
		cmocka_unit_test(a_cycle_counts_for_a_minute_or_two),
		cmocka_unit_test(load_follows_the_last_few_seconds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
