/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A motor under a drive's control. Speeds are in any one unit (Hz, rpm), negative
 * in reverse, and rates in that unit per second. It does no I/O and reads no clock.
 */
#ifndef RIOD_MOTOR_H
#define RIOD_MOTOR_H

#include <stdbool.h>
#include <stdint.h>

/* The owner may change these at any time. */
struct motor_config {
	double accel, decel; /* away from zero and towards it; 0 is a step */
	double coast; /* how fast friction alone slows it; 0 is a step */
	double max_speed; /* commands are clamped to it; 0 for no limit */
	double overspeed; /* faults above it; 0 for never */
	double counts_per_unit; /* position gained in a second at speed 1 */
	/* Current, in any one unit: idle + per_speed * |speed| + per_accel * |rate| + load. */
	double idle_current, current_per_speed, current_per_accel, load_current;
	double overload_current, overload_seconds; /* faults after so long above; 0 for never */
};

enum motor_state {
	MOTOR_OFF, /* no power: at rest or coasting */
	MOTOR_RUNNING, /* following a speed, which may be zero */
	MOTOR_STOPPING, /* ramping to zero, then off */
	MOTOR_MOVING, /* to a position, then running at zero */
};

enum motor_fault {
	MOTOR_FAULT_NONE,
	MOTOR_FAULT_OVERSPEED,
	MOTOR_FAULT_OVERLOAD,
	MOTOR_FAULT_EXTERNAL, /* whatever else the drive trips on */
};

/* A zeroed motor is off and at rest. Besides @config, only @position may be written. */
struct motor {
	struct motor_config config;
	enum motor_state state;
	enum motor_fault fault;
	double speed;
	double rate; /* of the speed, over the last step */
	double position; /* counts */
	double current;
	double command; /* the speed wanted; in a move, its top speed */
	double target; /* where a move ends */
	double overload_time;
	uint64_t now_ns;
	bool has_time;
	bool observed, settled; /* see motor_observe() */
};

/* Let time pass. The first call only sets the clock. */
void motor_advance(struct motor *motor, uint64_t now_ns);

/* Start, or change speed. This and motor_move() do nothing while there is a fault. */
void motor_run(struct motor *motor, double speed);
/* A trapezoidal move that ends exactly at @position, from any present speed. */
void motor_move(struct motor *motor, double position, double speed);
void motor_stop(struct motor *motor);
void motor_coast(struct motor *motor);
/* Coasts, and keeps the first fault until motor_reset(), which leaves it off. */
void motor_trip(struct motor *motor, enum motor_fault fault);
void motor_reset(struct motor *motor);

/*
 * From now on it stands for a real motor, and this is what that does. Time changes only its
 * position. @settled: it has reached the speed wanted.
 */
void motor_observe(struct motor *motor, enum motor_state state, double speed, bool settled);

/* Running, and the ramp has ended. */
bool motor_at_speed(const struct motor *motor);
bool motor_accelerating(const struct motor *motor);
bool motor_decelerating(const struct motor *motor);

#endif
