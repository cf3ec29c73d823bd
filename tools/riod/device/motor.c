// SPDX-License-Identifier: GPL-2.0
/*
 * Motion is a series of stretches of constant acceleration. Each is solved
 * exactly, so the result does not depend on how often time is passed in.
 */
#include <math.h>

#include "motor.h"

/* Stands for a rate of 0, so that a step needs no case of its own. */
#define STEP_RATE 1e12
/* A move that would come to rest this near its target, in counts, is on course. */
#define TOLERANCE 0.01
/* Brake, turn round, accelerate, cruise, brake, and some to spare. */
#define STRETCHES_MAX 8

static double rate_or_step(double rate)
{
	return rate > 0 ? rate : STEP_RATE;
}

static double limit_speed(const struct motor *motor, double speed)
{
	double max = motor->config.max_speed;

	return max > 0 ? fmax(-max, fmin(speed, max)) : speed;
}

/* Changes speed towards @goal for at most @seconds. Returns the time that is left. */
static double approach(struct motor *motor, double goal, double rate, double seconds)
{
	double change = goal - motor->speed, needed = fabs(change) / rate_or_step(rate);
	double used = fmin(needed, seconds);
	double speed = needed <= seconds ? goal : motor->speed + change * used / needed;

	motor->position += (motor->speed + speed) / 2 * used * motor->config.counts_per_unit;
	motor->speed = speed;
	return seconds - used;
}

static void cruise(struct motor *motor, double seconds)
{
	motor->position += motor->speed * seconds * motor->config.counts_per_unit;
}

static void ramp(struct motor *motor, double goal, double decel, double seconds)
{
	if (motor->speed * goal < 0)
		seconds = approach(motor, 0, decel, seconds);
	if (motor->speed * goal >= 0)
		seconds = approach(motor, goal,
				   fabs(goal) > fabs(motor->speed) ? motor->config.accel : decel,
				   seconds);
	cruise(motor, seconds);
}

static void arrive(struct motor *motor)
{
	motor->position = motor->target;
	motor->speed = 0;
	motor->command = 0;
	motor->state = MOTOR_RUNNING;
}

/* One stretch of a move. Distances are in speed units times seconds. */
static double move_stretch(struct motor *motor, double seconds)
{
	const struct motor_config *config = &motor->config;
	double accel = rate_or_step(config->accel), decel = rate_or_step(config->decel);
	double way = (motor->target - motor->position) / config->counts_per_unit;
	double tolerance = TOLERANCE / config->counts_per_unit;
	double speed = fabs(motor->speed), top = limit_speed(motor, motor->command);
	double spare = way * copysign(1, motor->speed ? motor->speed : way) -
		       speed * speed / (2 * decel);
	double peak;

	/* Brake if it is time to, if it is too late to, or if it runs the wrong way. */
	if (spare <= tolerance) {
		seconds = approach(motor, 0, decel, seconds);
		if (!motor->speed && spare >= -2 * tolerance)
			arrive(motor);
		return seconds;
	}
	if (speed > top)
		return approach(motor, copysign(top, way), decel, seconds);
	if (speed < top) {
		peak = sqrt(speed * speed + 2 * spare * accel * decel / (accel + decel));
		return approach(motor, copysign(fmin(peak, top), way), accel, seconds);
	}
	if (speed * seconds <= spare) {
		cruise(motor, seconds);
		return 0;
	}
	cruise(motor, spare / speed);
	return seconds - spare / speed;
}

static void travel(struct motor *motor, double seconds)
{
	const struct motor_config *config = &motor->config;

	switch (motor->state) {
	case MOTOR_OFF:
		ramp(motor, 0, config->coast, seconds);
		break;
	case MOTOR_RUNNING:
		ramp(motor, limit_speed(motor, motor->command), config->decel, seconds);
		break;
	case MOTOR_STOPPING:
		ramp(motor, 0, config->decel, seconds);
		if (!motor->speed)
			motor->state = MOTOR_OFF;
		break;
	case MOTOR_MOVING:
		for (int i = 0; i < STRETCHES_MAX && seconds > 0 && motor->state == MOTOR_MOVING;
		     i++)
			seconds = move_stretch(motor, seconds);
		break;
	}
}

static void protect(struct motor *motor, double seconds)
{
	const struct motor_config *config = &motor->config;

	if (config->overload_current > 0 && motor->current > config->overload_current)
		motor->overload_time += seconds;
	else
		motor->overload_time = fmax(0, motor->overload_time - seconds);

	if (motor->state == MOTOR_OFF)
		return;
	if (config->overspeed > 0 && fabs(motor->speed) > config->overspeed)
		motor_trip(motor, MOTOR_FAULT_OVERSPEED);
	else if (config->overload_seconds > 0 && motor->overload_time > config->overload_seconds)
		motor_trip(motor, MOTOR_FAULT_OVERLOAD);
}

void motor_advance(struct motor *motor, uint64_t now_ns)
{
	const struct motor_config *config = &motor->config;
	double seconds, before = motor->speed;

	if (!motor->has_time)
		motor->now_ns = now_ns;
	motor->has_time = true;
	if (now_ns <= motor->now_ns)
		return;
	seconds = (now_ns - motor->now_ns) / 1e9;
	motor->now_ns = now_ns;

	if (motor->observed) {
		motor->position += motor->speed * config->counts_per_unit * seconds;
		return;
	}
	travel(motor, seconds);
	motor->rate = (motor->speed - before) / seconds;
	motor->current = 0;
	if (motor->state != MOTOR_OFF)
		motor->current = config->idle_current + config->load_current +
				 config->current_per_speed * fabs(motor->speed) +
				 config->current_per_accel * fabs(motor->rate);
	protect(motor, seconds);
}

void motor_run(struct motor *motor, double speed)
{
	if (motor->fault)
		return;
	motor->state = MOTOR_RUNNING;
	motor->command = speed;
}

void motor_move(struct motor *motor, double position, double speed)
{
	if (motor->fault || motor->config.counts_per_unit <= 0)
		return;
	motor->state = MOTOR_MOVING;
	motor->command = fabs(speed);
	motor->target = position;
}

void motor_stop(struct motor *motor)
{
	if (motor->state != MOTOR_OFF)
		motor->state = motor->speed ? MOTOR_STOPPING : MOTOR_OFF;
	motor->command = 0;
}

void motor_coast(struct motor *motor)
{
	motor->state = MOTOR_OFF;
	motor->command = 0;
	motor->current = 0;
}

void motor_trip(struct motor *motor, enum motor_fault fault)
{
	if (!motor->fault)
		motor->fault = fault;
	motor_coast(motor);
}

void motor_reset(struct motor *motor)
{
	motor->fault = MOTOR_FAULT_NONE;
	motor->overload_time = 0;
}

void motor_observe(struct motor *motor, enum motor_state state, double speed, bool settled)
{
	motor->observed = true;
	motor->settled = settled;
	motor->state = state;
	motor->speed = speed;
	/* Only its sign is known. */
	motor->rate = state == MOTOR_OFF || settled ? 0 : copysign(1, motor->command - speed);
}

bool motor_at_speed(const struct motor *motor)
{
	if (motor->observed)
		return motor->settled;
	return motor->state == MOTOR_RUNNING && motor->speed == limit_speed(motor, motor->command);
}

/* Under power, and with a ramp still ahead of it. */
static bool ramping(const struct motor *motor)
{
	return motor->state != MOTOR_OFF && !motor_at_speed(motor);
}

bool motor_accelerating(const struct motor *motor)
{
	return ramping(motor) && motor->rate * motor->speed > 0;
}

bool motor_decelerating(const struct motor *motor)
{
	return ramping(motor) && motor->rate * motor->speed < 0;
}
