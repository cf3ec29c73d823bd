// SPDX-License-Identifier: GPL-2.0
/* How the simulated Ultra 100 moves. A turn is 8000 counts; the sensor is at 10000 to 14000. */
#include "ultra_rig.h"

static void pulse(uint16_t bits)
{
	uint16_t command = cip_load(rig.outputs, 2);

	rig_command(command | bits);
	rig_command(command);
}

static double home(void)
{
	rig_command(C_ENABLE);
	pulse(C_START_HOMING);
	assert_int_equal(rig_status() & (S_IN_MOTION | S_HOMED), S_IN_MOTION);
	return rig_until(S_IN_MOTION | S_HOMED | S_AT_HOME, S_HOMED | S_AT_HOME);
}

static void move_by(int32_t distance)
{
	rig_command(C_ENABLE);
	assert_true(rig_write(5, 1) && rig_write(7, 0) && rig_write(8, distance));
	pulse(C_START_INDEX);
	rig_until(S_COMPLETE, S_COMPLETE);
}

/* The four output words of appendix B's rungs, and the two position words that come back. */
static void appendix_b_moves_to_100000(void **state)
{
	static const uint16_t writes[][3] = {
		{ 0x8500, 0x0001, 0x0000 },
		{ 0x8700, 0x0001, 0x0000 },
		{ 0x8800, 0x86a0, 0x0001 },
	};

	assert_true(home() < 4);
	for (int i = 0; i < 3; i++) {
		rig_words(0x8000, writes[i][0], writes[i][1], writes[i][2]);
		assert_int_equal(rig.device->inputs[1] & 0x18, 0x10);
		rig_words(0x8000, writes[i][0] & 0x7fff, writes[i][1], writes[i][2]);
		assert_int_equal(rig.device->inputs[1] & 0x18, 0);
	}
	rig_words(0x8200, 0x0001, 0, 0);
	/* 12.5 turns: a second up to 500 rpm, half a second at it, a second down. */
	assert_float_equal(rig_until(S_IN_MOTION, 0), 2.5, 0.011);
	assert_memory_equal(rig.device->inputs + 4, "\xa0\x86\x01\x00", 4);
	assert_int_equal(rig_status() & (S_COMPLETE | S_IN_POSITION | S_AT_HOME),
			 S_COMPLETE | S_IN_POSITION);
}

/* Words 1 to 7 of a transaction block: size, service and node, class, instance, attribute, data. */
static void transact(const uint16_t *words)
{
	struct rio_cip_address address = { words[2], words[3], words[4], words[1] >> 8 };

	address.flags = RIO_CIP_F_ATTRIBUTE;
	assert_int_equal(rig_call(address, words[5] | words[6] << 16, words[0] - 6), CIP_OK);
}

/* With no I/O at all, as from the factory: the enable terminal is closed by hand. */
static void appendix_c_moves_to_100000(void **state)
{
	static const uint16_t blocks[][7] = {
		{ 0x0007, 0x1014, 0x000f, 0x00ab, 0x0001, 0x0001 },
		{ 0x0007, 0x1014, 0x000f, 0x00c9, 0x0001, 0x0001 },
		{ 0x000a, 0x1014, 0x000f, 0x00d2, 0x0001, 0x86a0, 0x0001 },
		{ 0x0007, 0x1014, 0x000f, 0x00b3, 0x0001, 0x0001 },
		{ 0x0006, 0x0e14, 0x000f, 0x0089, 0x0001 },
	};

	assert_int_equal(rig_put(BENCH, 1, 3, 0x02, 1), CIP_OK);
	rig_set(180, 1);
	rig_until(S_HOMED, S_HOMED);
	for (int i = 0; i < 4; i++) {
		transact(blocks[i]);
		assert_int_equal(rig.reply.size, 0);
	}
	assert_int_equal(rig_try(179, 1), CIP_DEVICE_STATE_CONFLICT);
	rig_until(S_IN_MOTION, 0);
	transact(blocks[4]);
	assert_int_equal(rig.reply.size, 4);
	assert_memory_equal(rig.reply.data, "\xa0\x86\x01\x00", 4);
}

static void host_velocity(void **state)
{
	rig.outputs[2] = 2;
	assert_true(rig_write(5, 0) && rig_write(2, 450 * RPM) && rig_write(1, 1));
	rig_wait(1);
	assert_int_equal(rig_feedback(), 0);
	rig_command(C_ENABLE);
	rig_wait(0.1);
	assert_int_equal(rig_feedback(), 200 * RPM);
	assert_false(rig_status() & (S_VELOCITY_WINDOW | S_ZERO));
	rig_wait(1);
	assert_int_equal(rig_feedback(), 450 * RPM);
	assert_int_equal(rig_status() & (S_VELOCITY_WINDOW | S_AT_SPEED | S_POSITIVE_LIMIT),
			 S_VELOCITY_WINDOW);

	assert_true(rig_write(4, 10000) && rig_write(2, -9000 * RPM));
	rig_wait(1);
	assert_int_equal(rig_feedback(), -5000 * RPM);
	assert_true(rig_status() & S_AT_SPEED);
	rig.outputs[2] = 3;
	rig_wait(1);
	rig_command(C_ENABLE);
	assert_int_equal(rig_feedback(), -128);

	rig_command(0);
	assert_false(rig_status() & S_ENABLED);
	assert_float_equal(rig_until(S_ZERO, S_ZERO), 2.5, 0.02);
}

static void presets_and_override(void **state)
{
	rig_set(112, 1);
	rig_set(101, 250 * RPM);
	rig_set(109, 32);
	rig_command(C_ENABLE | C_PRESET(5));
	assert_int_equal(rig_status() >> 22 & 7, 5);
	assert_float_equal(rig_until(S_VELOCITY_WINDOW, S_VELOCITY_WINDOW), 0.48, 0.011);
	rig_wait(0.1);
	assert_int_equal(rig_get(144), 250 * RPM);

	rig_command(C_ENABLE | C_PRESET(5) | C_TORQUE);
	rig_wait(10);
	assert_int_equal(rig_get(147), 32);
	assert_int_equal(rig_get(144), 1250 * RPM);

	/* The override source is the analog input: 500 rpm a volt. */
	assert_int_equal(rig_put(BENCH, 1, 4, -2000, 2), CIP_OK);
	rig_command(C_ENABLE | C_OVERRIDE);
	rig_wait(1);
	assert_int_equal(rig_get(144), -1000 * RPM);
	pulse(C_REMOVE_OFFSET);
	rig_wait(1);
	assert_int_equal(rig_get(78), 2000);
	assert_int_equal(rig_get(144), 0);
}

static void torque_runs_away_into_overspeed(void **state)
{
	rig_set(113, 1);
	rig_set(41, 256);
	assert_true(rig_write(3, 600) && rig_write(1, 1));
	rig_command(C_ENABLE);
	rig_wait(0.1);
	assert_true(rig_status() & S_POSITIVE_LIMIT);
	assert_in_range(rig_get(148), 256, 260);
	rig_until(S_FAULT | S_ENABLED, S_FAULT);
	assert_int_equal(rig_get(159), 18);
	assert_int_equal(rig_get(160), 0);
	assert_int_equal(rig_get(128), 1 << 17);
	rig_set(178, 1);
	assert_int_equal(rig_get(148), 0);
}

static void load_trips_on_average_current(void **state)
{
	rig_command(C_ENABLE);
	assert_int_equal(rig_put(BENCH, 1, 5, 400, 2), CIP_OK);
	assert_float_equal(rig_until(S_FAULT, S_FAULT), 1, 0.03);
	assert_int_equal(rig_get(159), 17);
}

/* Where homing ends on the shaft: the counter's last reading before it is set. */
static void homing_finds_its_place(void **state)
{
	static const struct {
		int type, rpm, backoff, start, offset, place;
	} cases[] = {
		{ 0, 500, 1, 0, 0, 16000 },	 { 1, 500, 1, 100, 0, 8000 },
		{ 2, 500, 1, 0, 0, 10000 },	 { 3, 500, 1, 0, 0, 8000 },
		{ 2, -500, 1, 0, 0, -26000 },	 { 0, -500, 1, 0, 0, -32000 },
		{ 2, 500, 1, 12000, 0, 10000 },	 { 2, 500, 0, 12000, 0, 50000 },
		{ 2, -500, 1, 12000, 0, 14000 }, { 0, 500, 1, 0, -1234, 14766 },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		int64_t last = 0;

		rig_open(state);
		move_by(cases[i].start);
		rig_set(186, cases[i].type);
		rig_set(182, cases[i].rpm * RPM);
		rig_set(188, cases[i].backoff);
		rig_set(184, cases[i].offset);
		rig_set(185, 777);
		pulse(C_START_HOMING);
		for (int step = 0; step < 1000 && !(rig_status() & S_HOMED); step++) {
			last = rig_get(137);
			rig_wait(0.01);
		}
		assert_float_equal(last, cases[i].place, 4);
		assert_int_equal(rig_get(137), 777);
		assert_true(rig_status() & S_AT_HOME);
	}
}

static void absolute_move_needs_a_home(void **state)
{
	move_by(-5000);
	assert_int_equal(rig_get(137), -5000);
	assert_true(rig_write(7, 1));
	pulse(C_START_INDEX);
	assert_int_equal(rig_status() & (S_FAULT | S_IN_MOTION), S_FAULT);
	assert_int_equal(rig_get(159), 27);
	pulse(C_DEFINE_HOME);
	pulse(C_RESET);
	pulse(C_START_INDEX);
	rig_until(S_COMPLETE, S_COMPLETE);
	assert_int_equal(rig_get(137), -5000);
}

static void indexes_repeat_dwell_and_chain(void **state)
{
	static const int32_t settings[][2] = {
		{ 112, 5 }, { 204, 1000 }, { 258, 3 }, { 249, 200 }, { 267, 1 },
		{ 276, 4 }, { 206, -50 },  { 269, 2 }, { 278, 7 },   { 209, 7 },
	};

	for (size_t i = 0; i < sizeof(settings) / sizeof(*settings); i++)
		rig_set(settings[i][0], settings[i][1]);
	rig_command(C_ENABLE | C_PRESET(2));
	pulse(C_START_INDEX);
	rig_set(204, 9999); /* waits for the next start */
	for (int i = 1; i <= 3; i++) {
		rig_until(S_IN_DWELL | S_IN_MOTION, S_IN_DWELL);
		assert_int_equal(rig_get(137), 1000 * i);
		assert_int_equal(rig_get(191), 4 - i);
		assert_float_equal(rig_until(S_IN_DWELL, 0), 0.2, 0.001);
	}
	assert_int_equal(rig_get(190), 4);
	rig_until(S_COMPLETE, S_COMPLETE);
	rig_wait(1);
	assert_int_equal(rig_get(137), 2950);
	pulse(C_START_INDEX);
	rig_until(S_COMPLETE, S_COMPLETE);
	assert_int_equal(rig_get(137), 2957);
	assert_int_equal(rig_get(190), 2);
}

static void registration_moves_the_end(void **state)
{
	rig_command(C_ENABLE);
	assert_true(rig_write(5, 1) && rig_write(7, 2) && rig_write(8, 45000) &&
		    rig_write(9, 20000));
	pulse(C_START_INDEX);
	rig_until(S_COMPLETE | S_REGISTERED, S_COMPLETE | S_REGISTERED);
	assert_int_equal(rig_get(137), 30000);

	/* Too near the sensor to stop there. */
	assert_true(rig_write(9, 10));
	pulse(C_START_INDEX);
	rig_until(S_COMPLETE | S_REGISTERED, S_COMPLETE);
	assert_int_equal(rig_get(137), 75000);
}

static void disabling_ends_a_move_for_good(void **state)
{
	int64_t position;

	rig_command(C_ENABLE);
	assert_int_equal(rig_try(179, 1), CIP_DEVICE_STATE_CONFLICT);
	assert_true(rig_write(5, 1) && rig_write(8, 1000000));
	pulse(C_START_INDEX);
	rig_wait(1);
	rig_command(0);
	assert_false(rig_status() & S_IN_MOTION);
	rig_wait(1);
	position = rig_get(137);
	rig_command(C_ENABLE);
	rig_wait(1);
	assert_int_equal(rig_get(137), position);
	assert_false(rig_status() & S_COMPLETE);
}

static void auto_start_and_brake(void **state)
{
	rig_set(187, 1);
	rig_set(71, 300);
	rig_command(C_ENABLE);
	assert_float_equal(rig_until(S_BRAKE, S_BRAKE), 0.3, 0.001);
	rig_until(S_HOMED, S_HOMED);
	rig_command(0);
	assert_false(rig_status() & S_BRAKE);

	rig_set(192, 1);
	rig_set(171, 1);
	rig_set(210, 321);
	rig_command(C_ENABLE);
	rig_until(S_COMPLETE, S_COMPLETE);
	assert_int_equal(rig_get(137), 321);
}

#define test(name) cmocka_unit_test_setup_teardown(name, rig_open, rig_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		test(appendix_b_moves_to_100000),
		cmocka_unit_test_setup_teardown(appendix_c_moves_to_100000, rig_factory, rig_close),
		test(host_velocity),
		test(presets_and_override),
		test(torque_runs_away_into_overspeed),
		test(load_trips_on_average_current),
		test(homing_finds_its_place),
		test(absolute_move_needs_a_home),
		test(indexes_repeat_dwell_and_chain),
		test(registration_moves_the_end),
		test(disabling_ends_a_move_for_good),
		test(auto_start_and_brake),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
