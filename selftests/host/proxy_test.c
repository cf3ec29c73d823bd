// SPDX-License-Identifier: GPL-2.0
/* The proxy's rules at moments that a real network seldom hits, its map, and a map's bits. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "riod/device/proxy.h"
#include "riod/map/bits.h"
#include "util/number.h"

#define SOUND (RIO_DRIVE_S_CHECKED | RIO_DRIVE_S_SPEED_VALID)
#define RUNNING (SOUND | RIO_DRIVE_S_RUNNING)

#define ACCEL 140 /* of a PowerFlex 70, in tenths of a second */
#define CURRENT 3

static struct proxy proxy;
static struct params params;
static struct rio_drive_command last;
static struct rio_message message;
static uint64_t now_ns;

static void see(uint32_t flags)
{
	struct rio_drive_status status = {
		.state = flags ? RIO_STATE_ONLINE : RIO_STATE_OFFLINE,
		.mode = RIO_MODE_RUN,
		.flags = flags,
		.unit = RIO_UNIT_HZ,
		.max_speed = 60000,
	};

	now_ns += 200 * NS_PER_MS;
	proxy_observe(&proxy, &status, now_ns);
}

static unsigned int give(int ret)
{
	if (proxy_next(&proxy, &last))
		proxy_given(&proxy, &last, ret);
	return last.action;
}

static void want(bool run, double rpm)
{
	proxy_command(&proxy, run, rpm, RIO_UNIT_RPM);
}

static void start(void)
{
	want(true, 900);
	assert_int_equal(give(0), RIO_DRIVE_SPEED);
	assert_int_equal(give(0), RIO_DRIVE_START);
	see(RUNNING);
}

static int set_up(void **state)
{
	char error[256];

	assert_true(params_init(&params, "powerflex70", error, sizeof(error)));
	proxy = (struct proxy){ .poles = 4, .map.params = &params };
	see(SOUND);
	return 0;
}

static int tear_down(void **state)
{
	params_free(&params);
	return 0;
}

static void speeds_are_converted_and_limited(void **state)
{
	static const struct {
		unsigned int poles;
		double rpm;
		int64_t millihertz;
	} rows[] = {
		{ 4, 450, 15000 }, { 2, -1800, -30000 }, { 6, 1000, 50000 }, { 4, 9999, 60000 }
	};

	start();
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		proxy.poles = rows[i].poles;
		want(true, rows[i].rpm);
		assert_int_equal(give(0), RIO_DRIVE_SPEED);
		assert_int_equal(last.value, rows[i].millihertz);
		assert_int_equal(give(0), 0);
	}
}

static void a_changing_speed_does_not_hold_up_a_start(void **state)
{
	want(true, 100);
	assert_int_equal(give(0), RIO_DRIVE_SPEED);
	want(true, 200);
	assert_int_equal(give(0), RIO_DRIVE_START);
}

static void a_stop_between_two_runs_is_sent(void **state)
{
	start();
	want(false, 0);
	want(true, 900);
	assert_int_equal(give(0), RIO_DRIVE_STOP);
	assert_int_equal(give(0), RIO_DRIVE_SPEED);
	assert_int_equal(give(0), RIO_DRIVE_START);
}

static void a_standing_run_never_restarts(void **state)
{
	static const uint32_t endings[] = { 0, SOUND | RIO_DRIVE_S_FAULTED, SOUND };

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		start();
		see(endings[i]);
		assert_true(proxy_halted(&proxy));
		assert_int_equal(give(0), RIO_DRIVE_STOP);
		see(SOUND);
		assert_int_equal(proxy.fault, i ? PROXY_FINE : PROXY_LOST);
		proxy_reset(&proxy);
		want(true, 900);
		assert_true(proxy.ready);
		assert_int_equal(give(0), 0);
		want(false, 0);
		give(0);
	}
}

static void a_start_does_not_lie_in_wait(void **state)
{
	see(0);
	want(true, 900);
	see(SOUND);
	assert_int_equal(give(0), 0);

	want(false, 0);
	give(0);
	want(true, 900);
	for (int i = 0; i < 16; i++)
		see(SOUND | RIO_DRIVE_S_BUSY);
	assert_int_equal(proxy.fault, PROXY_REFUSED);
	assert_int_equal(give(0), RIO_DRIVE_STOP);
	assert_int_equal(give(0), 0);
}

static void a_drive_that_does_not_obey_is_a_fault(void **state)
{
	want(true, 900);
	give(0);
	give(0);
	see(SOUND | RIO_DRIVE_S_BUSY);
	assert_int_equal(proxy.fault, PROXY_FINE);
	see(SOUND);
	assert_int_equal(proxy.fault, PROXY_REFUSED);
	give(0);

	see(RIO_DRIVE_S_SPEED_VALID);
	proxy_reset(&proxy);
	assert_int_equal(proxy.fault, PROXY_REFUSED);
	assert_int_equal(give(-EPROTO), RIO_DRIVE_RESET);
	see(SOUND);
	assert_int_equal(proxy.fault, PROXY_FINE);
}

/* The real parameter is a plain number, of milliseconds or milliamps. */
static void map(unsigned int number)
{
	struct bridge_pair pair = { .face = number, .factor = 0.001 };

	pair.face_places[PARAM_ACTIVE] = (struct rio_cip_address){ .instance = number };
	pair.real_places[PARAM_ACTIVE].attribute = 10;
	pair.real_places[PARAM_STORED].attribute = 9;
	pair.real.type = cip_type_find(CIP_DINT);
	proxy_map_add(&proxy.map, &pair);
}

static unsigned int next(void)
{
	now_ns += NS_PER_S;
	assert_true(proxy_map_next(&proxy.map, now_ns, &message));
	return message.address.cip.service;
}

static void answer_read(int16_t value)
{
	assert_int_equal(next(), CIP_GET_SINGLE);
	cip_put(&message, value, 2);
	proxy_map_reply(&proxy.map, &message);
}

static void answer_write(int16_t value, unsigned int attribute, unsigned int status)
{
	assert_int_equal(next(), CIP_SET_SINGLE);
	assert_int_equal(message.address.cip.attribute, attribute);
	assert_int_equal(message.size, 2);
	assert_int_equal(cip_load_signed(message.data, 2), value);
	if (status)
		cip_refuse(&message, status);
	proxy_map_reply(&proxy.map, &message);
}

static uint64_t change(int64_t value, bool cyclic)
{
	params_put(&params, ACCEL, value);
	return proxy_map_notice(&proxy.map, cyclic);
}

static void settings_go_both_ways(void **state)
{
	map(ACCEL);
	answer_read(2500);
	assert_int_equal(params_get(&params, ACCEL), 25);
	assert_int_equal(change(30, false), 1);
	answer_write(3000, 9, CIP_OK);
	assert_int_equal(proxy_map_unwritten(&proxy.map), 0);

	answer_read(3000);
	change(40, false);
	answer_write(4000, 9, CIP_NOT_SETTABLE);
	assert_int_equal(proxy_map_outcome(&proxy.map, 1), CIP_NOT_SETTABLE);
	assert_int_equal(params_get(&params, ACCEL), 30);

	/* Too large for the real one's two bytes. */
	change(400, false);
	answer_read(3000);
	answer_read(3000);
	assert_int_equal(proxy_map_outcome(&proxy.map, 1), CIP_INVALID_VALUE);
	assert_int_equal(params_get(&params, ACCEL), 30);
}

static void a_reset_of_the_face_leaves_the_drive_alone(void **state)
{
	map(ACCEL);
	answer_read(2500);
	proxy.map.reloaded = true;
	assert_int_equal(change(100, false), 0);
	assert_int_equal(params_get(&params, ACCEL), 25);
}

static void a_datalink_outlasts_the_drives_power_cycle(void **state)
{
	map(ACCEL);
	answer_read(2500);
	change(30, true);
	answer_write(3000, 10, CIP_OK);
	see(0);
	see(SOUND);
	answer_read(2500);
	answer_write(3000, 10, CIP_OK);
}

static void a_lost_measurement_is_not_kept(void **state)
{
	struct rio_message request = { .type = RIO_MESSAGE_CIP, .address.cip.instance = CURRENT };

	map(CURRENT);
	answer_read(4200);
	assert_true(eds_to_value(eds_param(params.eds, CURRENT), params_get(&params, CURRENT)) > 4);
	assert_false(proxy_map_refuse(&proxy.map, &request));
	see(0);
	assert_int_equal(params_get(&params, CURRENT), 0);
	assert_true(proxy_map_refuse(&proxy.map, &request));
}

static void bits_land_where_they_should(void **state)
{
	srand(7);
	for (int round = 0; round < 2000; round++) {
		struct map_place from = { .first = rand() % 8, .bits = 1 + rand() % 48 };
		struct map_place to = { .first = rand() % 8, .bits = from.bits };
		uint64_t word = (uint64_t)rand() << 31 ^ rand(), ones = (1ULL << from.bits) - 1;
		uint8_t image[8], value[8], span[8], mask[8];

		cip_store(image, 8, word);
		map_gather(&from, image, value);
		map_scatter(&to, value, span, mask);
		assert_int_equal(cip_load(mask, map_span(&to)), ones << to.first);
		assert_int_equal(cip_load(span, map_span(&to)), (word >> from.first & ones)
									<< to.first);
	}
}

static void swap_codes_are_the_modules(void **state)
{
	static const char *const orders[] = { "ABCD", "CDAB", "DCBA", "BADC" };

	for (size_t code = 0; code < ARRAY_SIZE(orders); code++) {
		uint8_t value[] = "ABCD";

		map_swap(code, value, 4);
		assert_string_equal((char *)value, orders[code]);
	}
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(speeds_are_converted_and_limited),
		CASE(a_changing_speed_does_not_hold_up_a_start),
		CASE(a_stop_between_two_runs_is_sent),
		CASE(a_standing_run_never_restarts),
		CASE(a_start_does_not_lie_in_wait),
		CASE(a_drive_that_does_not_obey_is_a_fault),
		CASE(settings_go_both_ways),
		CASE(a_reset_of_the_face_leaves_the_drive_alone),
		CASE(a_datalink_outlasts_the_drives_power_cycle),
		CASE(a_lost_measurement_is_not_kept),
		cmocka_unit_test(bits_land_where_they_should),
		cmocka_unit_test(swap_codes_are_the_modules),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
