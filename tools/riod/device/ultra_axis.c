// SPDX-License-Identifier: GPL-2.0
/* The Ultra 100's modes: where the speed or torque command comes from, and the motor it drives. */
#include <math.h>

#include "ultra.h"

/* A small servo motor with a light load. */
#define AMPS_PER_RPM 0.0002
#define AMPS_PER_RPM_PER_SECOND 0.0002
#define COAST_RATE 2000 /* rpm/s */
#define OVERLOAD_SECONDS 1
#define AVERAGE_SECONDS 0.1

/* Stands for a limit of zero, which the motor would take for none. */
#define ALMOST_ZERO 0.000001

enum source {
	SOURCE_ANALOG = 0,
	SOURCE_PRESETS = 1,
	SOURCE_INDEXING = 5,
};

static bool overridden(const struct ultra *ultra)
{
	return ultra->state.command & ULTRA_C_MODE_OVERRIDE;
}

static enum source source(const struct ultra *ultra)
{
	return ultra_get(ultra, overridden(ultra) ? ULTRA_OVERRIDE_SOURCE : ULTRA_COMMAND_SOURCE);
}

bool ultra_axis_torque_mode(const struct ultra *ultra)
{
	return ultra->state.command & ULTRA_C_TORQUE_OVERRIDE ||
	       ultra_get(ultra, overridden(ultra) ? ULTRA_OVERRIDE_MODE : ULTRA_DRIVE_MODE);
}

bool ultra_axis_indexing(const struct ultra *ultra)
{
	return ultra_get(ultra, ULTRA_HOST_INDEX_CONTROL) ||
	       (source(ultra) == SOURCE_INDEXING && !ultra_axis_torque_mode(ultra) &&
		!ultra_get(ultra, ULTRA_HOST_SETPOINT_CONTROL));
}

static double current_limit(const struct ultra *ultra, double direction)
{
	unsigned int limit = direction < 0 ? ULTRA_NEGATIVE_LIMIT : ULTRA_POSITIVE_LIMIT;

	return fmin(ultra_get(ultra, limit) / ULTRA_PER_AMP, ultra->peak_current);
}

/* @rate, or with 0 the fastest, as far as the current limit in that direction allows. */
static double possible_rate(struct ultra *ultra, double rate, double direction)
{
	double most = fmax(current_limit(ultra, direction) / AMPS_PER_RPM_PER_SECOND, ALMOST_ZERO);

	return rate > 0 && rate < most ? rate : most;
}

void ultra_axis_set_ramps(struct ultra *ultra, double accel, double decel)
{
	struct motor *motor = &ultra->motor;
	double heading = motor->speed;
	bool slowing;

	if (!heading)
		heading = motor->state == MOTOR_MOVING ? motor->target - motor->position :
							 motor->command;
	slowing = motor->rate * heading < 0;
	motor->config.max_speed = ultra->max_speed;
	motor->config.accel = possible_rate(ultra, accel, heading);
	motor->config.decel = possible_rate(ultra, decel, -heading);
	ultra->state.limited = motor->rate && (slowing ? motor->config.decel != decel :
							 motor->config.accel != accel);
}

/* The analog input in the units of its full scale; @first is its offset parameter. */
static double analog(const struct ultra *ultra, unsigned int first)
{
	double volts = (ultra_get(ultra, ULTRA_ANALOG_INPUT) + ultra_get(ultra, first)) / 1000.0;

	return volts * ultra_get(ultra, first + 1) / 10000 * ultra_get(ultra, first + 2);
}

/* @ramp is the parameter that turns on the two after it. */
static void run_ramped(struct ultra *ultra, double speed, unsigned int ramp)
{
	bool on = ultra_get(ultra, ramp);

	motor_run(&ultra->motor, speed);
	ultra_axis_set_ramps(ultra, on * ultra_get(ultra, ramp + 1),
			     on * ultra_get(ultra, ramp + 2));
}

static void hold(struct ultra *ultra)
{
	motor_run(&ultra->motor, 0);
	ultra_axis_set_ramps(ultra, 0, 0);
}

static void follow_velocity(struct ultra *ultra)
{
	unsigned int preset = ULTRA_VELOCITY_PRESET + ULTRA_C_PRESET(ultra->state.command);
	double rate = ultra_get(ultra, ULTRA_HOST_ACCEL);

	if (ultra_get(ultra, ULTRA_HOST_SETPOINT_CONTROL)) {
		motor_run(&ultra->motor, ultra_get(ultra, ULTRA_HOST_VELOCITY) / ULTRA_PER_RPM);
		ultra_axis_set_ramps(ultra, rate, rate);
	} else if (source(ultra) == SOURCE_PRESETS) {
		run_ramped(ultra, ultra_get(ultra, preset) / ULTRA_PER_RPM, ULTRA_PRESET_RAMP);
	} else if (source(ultra) == SOURCE_ANALOG) {
		run_ramped(ultra, analog(ultra, ULTRA_VELOCITY_INPUT), ULTRA_ANALOG_RAMP);
	} else {
		/* The other sources follow a master, and there is none. */
		hold(ultra);
	}
}

static double torque_command(const struct ultra *ultra)
{
	unsigned int preset = ULTRA_TORQUE_PRESET + ULTRA_C_PRESET(ultra->state.command);

	if (ultra_get(ultra, ULTRA_HOST_SETPOINT_CONTROL))
		return ultra_get(ultra, ULTRA_HOST_TORQUE) / ULTRA_PER_AMP;
	if (source(ultra) == SOURCE_PRESETS)
		return ultra_get(ultra, preset) / ULTRA_PER_AMP;
	return source(ultra) == SOURCE_ANALOG ? analog(ultra, ULTRA_TORQUE_INPUT) / 256 : 0;
}

/* Nothing limits the speed: it settles where the load takes all the current. */
static void follow_torque(struct ultra *ultra)
{
	struct motor *motor = &ultra->motor;
	double wanted = torque_command(ultra);
	double amps = fmin(fabs(wanted), current_limit(ultra, wanted));
	double speed = copysign(fmax(amps - motor->config.load_current, 0), wanted) / AMPS_PER_RPM;
	double spare = fabs(speed - motor->speed) * AMPS_PER_RPM;

	ultra->state.limited = amps < fabs(wanted);
	motor->config.max_speed = 0;
	motor->config.accel = fmax(spare / AMPS_PER_RPM_PER_SECOND, 1);
	motor->config.decel = motor->config.accel;
	motor_run(motor, speed);
}

void ultra_axis_command(struct ultra *ultra)
{
	struct motor_config *config = &ultra->motor.config;
	struct ultra_state *state = &ultra->state;

	config->coast = COAST_RATE;
	config->counts_per_unit = ultra->counts_per_turn / 60;
	config->current_per_speed = AMPS_PER_RPM;
	config->current_per_accel = AMPS_PER_RPM_PER_SECOND;
	config->overspeed = fmax(ultra_get(ultra, ULTRA_OVERSPEED) / ULTRA_PER_RPM, ALMOST_ZERO);
	config->overload_current = fmax(ultra_get(ultra, ULTRA_FAULT_CURRENT) / ULTRA_PER_AMP,
					ALMOST_ZERO);
	config->overload_seconds = OVERLOAD_SECONDS;

	if (!state->enabled) {
		state->limited = false;
	} else if (ultra_is_homing(ultra)) {
		double rate = ultra_get(ultra, ULTRA_HOMING_ACCEL);

		ultra_axis_set_ramps(ultra, rate, rate);
	} else if (!ultra_axis_indexing(ultra)) {
		state->phase = ULTRA_STEADY;
		state->chained = false;
		if (ultra_axis_torque_mode(ultra))
			follow_torque(ultra);
		else
			follow_velocity(ultra);
	} else if (state->phase == ULTRA_STEADY) {
		hold(ultra);
	} else {
		ultra_axis_set_ramps(ultra, state->index.accel, state->index.decel);
	}
}

/* The motor gives the size of its current; the drive reports the direction too. */
static double signed_current(const struct motor *motor)
{
	double push = motor->speed * AMPS_PER_RPM + motor->rate * AMPS_PER_RPM_PER_SECOND;

	if (motor->state == MOTOR_OFF || motor->observed)
		return 0;
	return push + copysign(motor->config.load_current, push);
}

void ultra_axis_advance(struct ultra *ultra, uint64_t now_ns)
{
	struct ultra_state *state = &ultra->state;
	struct motor *motor = &ultra->motor;
	uint64_t before_ns = motor->now_ns;

	motor_advance(motor, now_ns);
	state->current = signed_current(motor);
	state->average_current += (state->current - state->average_current) *
				  fmin((motor->now_ns - before_ns) / 1e9 / AVERAGE_SECONDS, 1);
	if (motor->fault == MOTOR_FAULT_OVERSPEED)
		ultra_trip(ultra, ULTRA_FAULT_OVERSPEED);
	else if (motor->fault)
		ultra_trip(ultra, ULTRA_FAULT_AVERAGE_CURRENT);
	ultra_sequence(ultra);
}
