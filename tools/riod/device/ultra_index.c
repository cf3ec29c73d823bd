// SPDX-License-Identifier: GPL-2.0
/*
 * Homing and index moves. The motor turns a table, so its one sensor comes round
 * again and homing ends in either direction, from anywhere. The encoder has a
 * marker on every turn.
 */
#include <math.h>

#include "ultra.h"

/* In turns of the motor. */
#define SENSOR_PERIOD 5.0
#define SENSOR_START 1.25
#define SENSOR_END 1.75

enum homing_type {
	SENSOR_THEN_MARKER,
	MARKER,
	SENSOR,
	SENSOR_THEN_BACK_TO_MARKER,
};

enum termination {
	STOP,
	NEXT_AT_ONCE,
	NEXT_AT_START,
};

/* The drive's counter has 32 bits, and wraps. */
int32_t ultra_position(const struct ultra *ultra)
{
	return (uint32_t)llround(ultra->motor.position - ultra->state.origin);
}

/* The first place beyond @from, going in @direction, that is @turns into a @period. */
static double next_place(const struct ultra *ultra, double from, double direction, double turns,
			 double period)
{
	double laps = (from / ultra->counts_per_turn - turns) / period;

	laps = direction > 0 ? floor(laps) + 1 : ceil(laps) - 1;
	return (laps * period + turns) * ultra->counts_per_turn;
}

static double next_marker(const struct ultra *ultra, double from, double direction)
{
	return next_place(ultra, from, direction, 0, 1);
}

/* Where the sensor next turns on, or with @leaving, off. */
static double next_edge(const struct ultra *ultra, double direction, bool leaving)
{
	return next_place(ultra, ultra->motor.position, direction,
			  (direction > 0) == leaving ? SENSOR_END : SENSOR_START, SENSOR_PERIOD);
}

static bool on_sensor(const struct ultra *ultra)
{
	return next_edge(ultra, 1, true) < next_edge(ultra, 1, false);
}

static bool past_landmark(const struct ultra *ultra)
{
	return (ultra->motor.position - ultra->state.landmark) * ultra->state.direction > 0;
}

bool ultra_is_homing(const struct ultra *ultra)
{
	return ultra->state.phase >= ULTRA_HOME_BACKING_OFF &&
	       ultra->state.phase <= ULTRA_HOME_SETTLING;
}

static void arrive_home(struct ultra *ultra)
{
	ultra->state.origin = ultra->motor.position - ultra_get(ultra, ULTRA_HOME_POSITION);
	ultra->state.homed = !ultra->proxy || ultra->proxy->homed;
}

void ultra_define_home(struct ultra *ultra)
{
	/* A drive port has no such command, and a home that only the face knew would mislead. */
	if (ultra->indexing && ultra->proxy)
		proxy_refuse(ultra->proxy);
	else if (ultra->indexing)
		arrive_home(ultra);
}

/* Runs at the speed in @parameter until it is past @landmark. */
static void head_for(struct ultra *ultra, enum ultra_phase phase, double landmark, double direction,
		     unsigned int parameter)
{
	ultra->state.phase = phase;
	ultra->state.landmark = landmark;
	ultra->state.direction = direction;
	motor_run(&ultra->motor, copysign(ultra_get(ultra, parameter) / ULTRA_PER_RPM, direction));
}

static void seek(struct ultra *ultra, double edge, double direction)
{
	if (ultra_get(ultra, ULTRA_HOMING_TYPE) == SENSOR_THEN_MARKER)
		edge = next_marker(ultra, edge, direction);
	head_for(ultra, ULTRA_HOME_SEEKING, edge, direction, ULTRA_HOMING_VELOCITY);
}

unsigned int ultra_start_homing(struct ultra *ultra)
{
	double direction = ultra_get(ultra, ULTRA_HOMING_VELOCITY) < 0 ? -1 : 1;
	struct ultra_state *state = &ultra->state;

	if (!ultra->indexing || !state->enabled || state->phase != ULTRA_STEADY)
		return CIP_DEVICE_STATE_CONFLICT;
	state->homed = false;
	state->chained = false;
	if (ultra->proxy)
		return ultra_proxy_home(ultra);
	if (ultra_get(ultra, ULTRA_HOMING_TYPE) == MARKER)
		seek(ultra, next_marker(ultra, ultra->motor.position, direction), direction);
	else if (on_sensor(ultra) && ultra_get(ultra, ULTRA_HOME_BACKOFF))
		head_for(ultra, ULTRA_HOME_BACKING_OFF, next_edge(ultra, -direction, true),
			 -direction, ULTRA_HOMING_VELOCITY);
	else
		seek(ultra, next_edge(ultra, direction, false), direction);
	return CIP_OK;
}

static void pass_landmark(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	double back = -state->direction;

	if (state->phase == ULTRA_HOME_BACKING_OFF) {
		seek(ultra, state->landmark, back);
	} else if (state->phase == ULTRA_HOME_SEEKING &&
		   ultra_get(ultra, ULTRA_HOMING_TYPE) == SENSOR_THEN_BACK_TO_MARKER) {
		head_for(ultra, ULTRA_HOME_CREEPING, next_marker(ultra, state->landmark, back),
			 back, ULTRA_CREEP_VELOCITY);
	} else {
		state->phase = ULTRA_HOME_SETTLING;
		motor_move(&ultra->motor, state->landmark + ultra_get(ultra, ULTRA_HOME_OFFSET),
			   ultra_get(ultra, ULTRA_HOMING_VELOCITY) / ULTRA_PER_RPM);
	}
}

unsigned int ultra_selected_index(const struct ultra *ultra)
{
	const struct ultra_state *state = &ultra->state;

	if (state->phase == ULTRA_INDEX_MOVING || state->phase == ULTRA_INDEX_DWELLING)
		return state->index.number;
	if (state->chained)
		return state->index.next;
	if (ultra_get(ultra, ULTRA_HOST_INDEX_CONTROL))
		return ultra_get(ultra, ULTRA_HOST_INDEX);
	return ULTRA_C_PRESET(state->command);
}

static unsigned int begin_move(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	double here = state->origin + round(ultra->motor.position - state->origin);
	double distance = state->index.distance;

	if (state->index.type == ULTRA_ABSOLUTE)
		distance -= ultra_position(ultra);
	state->phase = ULTRA_INDEX_MOVING;
	state->registered = false;
	state->direction = distance < 0 ? -1 : 1;
	state->landmark = next_edge(ultra, state->direction, false);
	motor_move(&ultra->motor, here + distance, state->index.speed);
	return ultra->proxy ? ultra_proxy_index(ultra) : CIP_OK;
}

static unsigned int begin_index(struct ultra *ultra, unsigned int number)
{
	struct ultra_state *state = &ultra->state;

	state->index = (struct ultra_index){
		.number = number,
		.type = ultra_get(ultra, ULTRA_INDEX_TYPE + number),
		.termination = ultra_get(ultra, ULTRA_INDEX_TERMINATION + number),
		.next = ultra_get(ultra, ULTRA_INDEX_POINTER + number),
		.left = ultra_get(ultra, ULTRA_INDEX_COUNT + number),
		.endless = !ultra_get(ultra, ULTRA_INDEX_COUNT + number),
		.distance = ultra_get(ultra, ULTRA_INDEX_DISTANCE + number),
		.registration = ultra_get(ultra, ULTRA_INDEX_REGISTRATION + number),
		.speed = ultra_get(ultra, ULTRA_INDEX_VELOCITY + number) / ULTRA_PER_RPM,
		.accel = ultra_get(ultra, ULTRA_INDEX_ACCEL + number),
		.decel = ultra_get(ultra, ULTRA_INDEX_DECEL + number),
		.dwell_ns = ultra_get(ultra, ULTRA_INDEX_DWELL + number) * 1000000,
	};
	state->chained = false;
	state->sequence_complete = false;
	if (state->index.type == ULTRA_ABSOLUTE && !state->homed) {
		ultra_trip(ultra, ULTRA_FAULT_NOT_HOMED);
		return CIP_DEVICE_STATE_CONFLICT;
	}
	return begin_move(ultra);
}

unsigned int ultra_start_index(struct ultra *ultra)
{
	if (ultra->state.enabled && ultra->proxy && !ultra->proxy->can_move)
		return ultra_proxy_index(ultra);
	if (!ultra->state.enabled || ultra->state.phase != ULTRA_STEADY ||
	    !ultra_axis_indexing(ultra))
		return CIP_DEVICE_STATE_CONFLICT;
	return begin_index(ultra, ultra_selected_index(ultra));
}

/* The sensor moves the end of the move, unless that leaves too little room to stop. */
static void watch_registration(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	struct motor *motor = &ultra->motor;
	double braking = motor->speed * motor->speed / (2 * motor->config.decel) *
			 motor->config.counts_per_unit;

	if (state->index.type != ULTRA_REGISTRATION || state->registered || !past_landmark(ultra))
		return;
	if (state->index.registration <= braking) {
		state->landmark = next_edge(ultra, state->direction, false);
		return;
	}
	state->registered = true;
	motor_move(motor, state->landmark + state->direction * state->index.registration,
		   state->index.speed);
}

static void end_dwell(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;

	if (state->index.endless || --state->index.left) {
		begin_move(ultra);
	} else if (state->index.termination == NEXT_AT_ONCE) {
		begin_index(ultra, state->index.next);
	} else {
		state->phase = ULTRA_STEADY;
		state->sequence_complete = true;
		state->chained = state->index.termination == NEXT_AT_START;
	}
}

void ultra_sequence(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	const struct motor *motor = &ultra->motor;

	if (state->phase == ULTRA_INDEX_MOVING)
		watch_registration(ultra);
	if (state->phase == ULTRA_INDEX_MOVING && motor->state != MOTOR_MOVING) {
		/* A real motor's position is only reckoned from its speed until it has arrived. */
		ultra->motor.position = motor->target;
		state->phase = ULTRA_INDEX_DWELLING;
		state->dwell_end_ns = motor->now_ns + state->index.dwell_ns;
	}

	if (state->phase == ULTRA_INDEX_DWELLING) {
		if (motor->now_ns >= state->dwell_end_ns)
			end_dwell(ultra);
	} else if (state->phase == ULTRA_HOME_SETTLING) {
		if (motor->state != MOTOR_MOVING) {
			state->phase = ULTRA_STEADY;
			arrive_home(ultra);
		}
	} else if (ultra_is_homing(ultra) && past_landmark(ultra)) {
		pass_landmark(ultra);
	}
}
