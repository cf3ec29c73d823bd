// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "riod/device/motor.h"

#define CLOSE 0.000001

static struct motor make(void)
{
	struct motor motor = {
		.config = { .accel = 10,
			    .decel = 20,
			    .coast = 2,
			    .max_speed = 60,
			    .counts_per_unit = 100 },
	};

	motor_advance(&motor, 1000);
	return motor;
}

static void pass(struct motor *motor, double seconds)
{
	motor_advance(motor, motor->now_ns + llround(seconds * 1e9));
}

static void ramps_and_reverses(void **state)
{
	struct motor motor = make();

	motor_run(&motor, 100);
	pass(&motor, 2);
	assert_float_equal(motor.speed, 20, CLOSE);
	assert_true(motor_accelerating(&motor));
	pass(&motor, 5);
	assert_true(motor.speed == 60 && motor_at_speed(&motor) && !motor_accelerating(&motor));
	assert_float_equal(motor.position, (180 + 60) * 100, CLOSE);

	motor_run(&motor, -30);
	pass(&motor, 1);
	assert_true(motor_decelerating(&motor));
	pass(&motor, 3);
	assert_float_equal(motor.speed, -10, CLOSE);
}

static void stops(void **state)
{
	struct motor motor = make();

	motor.config.accel = 0;
	motor_run(&motor, 40);
	pass(&motor, 0.001);
	motor_stop(&motor);
	pass(&motor, 1);
	assert_true(motor.speed == 20 && motor.state == MOTOR_STOPPING);
	pass(&motor, 1);
	assert_true(motor.speed == 0 && motor.state == MOTOR_OFF);

	motor_run(&motor, -40);
	pass(&motor, 0.001);
	motor_coast(&motor);
	motor_stop(&motor);
	pass(&motor, 1);
	assert_true(motor.speed == -38 && motor.state == MOTOR_OFF);
}

static void faults_latch(void **state)
{
	struct motor motor = make();

	motor.config.overspeed = 25;
	motor_run(&motor, 30);
	pass(&motor, 3);
	motor_trip(&motor, MOTOR_FAULT_EXTERNAL);
	motor_run(&motor, 5);
	assert_true(motor.fault == MOTOR_FAULT_OVERSPEED && motor.state == MOTOR_OFF);
	motor_reset(&motor);
	pass(&motor, 20);
	assert_true(!motor.fault && motor.speed == 0);

	motor.config.idle_current = 1;
	motor.config.current_per_speed = 0.1;
	motor.config.current_per_accel = 0.2;
	motor.config.overload_current = 3.5;
	motor.config.overload_seconds = 1.5;
	motor_run(&motor, 20);
	pass(&motor, 1);
	assert_float_equal(motor.current, 4, CLOSE);
	assert_int_equal(motor.fault, MOTOR_FAULT_NONE);
	pass(&motor, 1);
	assert_true(motor.fault == MOTOR_FAULT_OVERLOAD && motor.current == 0);
}

/* 4 s up to 40 and 2 s down cover 120; the other 80 take 2 s. */
static void trapezoid(void **state)
{
	struct motor motor = make();

	motor_move(&motor, -20000, 40);
	pass(&motor, 7);
	assert_float_equal(motor.speed, -20, CLOSE);
	assert_int_equal(motor.state, MOTOR_MOVING);
	pass(&motor, 1.001);
	assert_true(motor.position == -20000 && motor.state == MOTOR_RUNNING && motor.speed == 0);
}

static double between(double low, double high)
{
	return low + drand48() * (high - low);
}

/* From any speed, in steps of any length: within the limits, exact, and as fast as in one step. */
static void any_move_arrives(void **state)
{
	srand48(1);
	for (int i = 0; i < 2000; i++) {
		struct motor motor = make(), whole;
		double start = between(-60, 60), top = between(5, 80), target, elapsed = 0;

		motor_run(&motor, start);
		pass(&motor, 10);
		motor.config.accel = i % 7 ? between(5, 500) : 0;
		motor.config.decel = i % 5 ? between(5, 500) : 0;
		target = round(motor.position + between(-1, 1) * (i % 3 ? 5000 : 3));
		motor_move(&motor, target, top);
		whole = motor;
		while (motor.state == MOTOR_MOVING) {
			double step = between(0.0001, 0.2);

			pass(&motor, step);
			elapsed += step;
			assert_true(fabs(motor.speed) <= fmax(fabs(start), fmin(top, 60)));
			if (motor.config.accel && motor.config.decel)
				assert_true(fabs(motor.rate) <=
					    1.001 * fmax(motor.config.accel, motor.config.decel));
			assert_true(elapsed < 200);
		}
		assert_true(motor.position == target && motor.speed == 0);
		pass(&whole, elapsed + 0.001);
		assert_true(whole.position == target && whole.state == MOTOR_RUNNING);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ramps_and_reverses), cmocka_unit_test(stops),
		cmocka_unit_test(faults_latch),	      cmocka_unit_test(trapezoid),
		cmocka_unit_test(any_move_arrives),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
