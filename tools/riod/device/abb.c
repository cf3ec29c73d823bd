// SPDX-License-Identifier: GPL-2.0
/*
 * The motor backend of the abb profile: a simulated drive behind an FEIP-21. Its load grows with
 * the speed, up to the nominal torque at the synchronous speed.
 */
#include <math.h>
#include <stdlib.h>

#include "feip.h"
#include "motor.h"
#include "util/memory.h"

#define COAST_SECONDS 2.0 /* from the synchronous speed */
#define MAGNETISING 0.3 /* of the nominal current */
#define RECTIFIED 1.35 /* DC volts for each volt of the supply */
#define TORQUE_MODE 3

struct abb {
	struct feip_host host;
	struct motor motor;
};

static struct abb *abb_of(struct feip_host *host)
{
	return (struct abb *)host;
}

static double synchronous(const struct params *params)
{
	return 120 * abb_value(params, ABB_NOMINAL_FREQUENCY) / abb_poles(params) /
	       abb_rpm_per_unit(params);
}

static void measure(struct abb *abb)
{
	struct feip_host *host = &abb->host;
	struct params *params = host->params;
	double share = abb->motor.speed / synchronous(params);
	double rpm = abb->motor.speed * abb_rpm_per_unit(params);
	double volts = abb_value(params, ABB_NOMINAL_VOLTAGE), powered;

	host->running = abb->motor.state != MOTOR_OFF;
	powered = host->running ? share : 0;
	host->at_reference = motor_at_speed(&abb->motor);
	host->speed = abb->motor.speed;
	host->torque = 100 * powered;

	abb_put_value(params, ABB_SPEED_USED, rpm);
	abb_put_value(params, ABB_SPEED_ESTIMATED, rpm);
	abb_put_value(params, ABB_OUTPUT_FREQUENCY,
		      powered * abb_value(params, ABB_NOMINAL_FREQUENCY));
	abb_put_value(params, ABB_MOTOR_CURRENT,
		      abb_value(params, ABB_NOMINAL_CURRENT) *
			      hypot(host->running * MAGNETISING, powered));
	abb_put_value(params, ABB_MOTOR_TORQUE, host->torque);
	abb_put_value(params, ABB_DC_VOLTAGE, RECTIFIED * volts);
	abb_put_value(params, ABB_OUTPUT_VOLTAGE, volts * fmin(1, fabs(powered)));
	abb_put_value(params, ABB_OUTPUT_POWER,
		      powered * abb_nominal_torque(params) * rpm * M_PI / 30 / 1000);
}

static double clamp(double value, double least, double most)
{
	return fmax(least, fmin(value, most));
}

static double goal(const struct params *params, const struct feip_command *command)
{
	double speed = command->speed;

	if (params_get(params, ABB_OPERATING_MODE) == TORQUE_MODE)
		speed = synchronous(params) / 100 *
			clamp(command->torque, abb_value(params, ABB_MIN_TORQUE),
			      abb_value(params, ABB_MAX_TORQUE));
	return clamp(speed, abb_by_mode(params, ABB_MIN_SPEED, ABB_MIN_FREQUENCY),
		     abb_by_mode(params, ABB_MAX_SPEED, ABB_MAX_FREQUENCY));
}

/* A ramp's time is from rest to the scaling speed. */
static double rate(const struct params *params, unsigned int time)
{
	double seconds = abb_value(params, time);

	return seconds ? abb_by_mode(params, ABB_SPEED_SCALING, ABB_FREQUENCY_SCALING) / seconds :
			 0;
}

static void command(struct feip_host *host, const struct feip_command *command)
{
	const struct params *params = host->params;
	struct motor *motor = &abb_of(host)->motor;

	motor->config.accel = rate(params, ABB_ACCEL_TIME);
	motor->config.decel = rate(params, command->action == FEIP_EMERGENCY_STOP ?
						   ABB_EMERGENCY_TIME :
						   ABB_DECEL_TIME);
	motor->config.coast = synchronous(params) / COAST_SECONDS;
	if (command->action == FEIP_RUN)
		motor_run(motor, command->hold ? motor->speed : goal(params, command));
	else if (command->action == FEIP_COAST_STOP)
		motor_coast(motor);
	else
		motor_stop(motor);
	measure(abb_of(host));
}

static void trip(struct feip_host *host, uint16_t fault)
{
	host->fault = host->fault ?: fault;
	motor_trip(&abb_of(host)->motor, MOTOR_FAULT_EXTERNAL);
}

static void reset(struct feip_host *host)
{
	host->fault = 0;
	motor_reset(&abb_of(host)->motor);
}

static void advance(struct feip_host *host, uint64_t now_ns)
{
	motor_advance(&abb_of(host)->motor, now_ns);
	measure(abb_of(host));
}

static void destroy(struct feip_host *host)
{
	free(host);
}

static struct device *create(const struct device_setup *setup, char *error, size_t size)
{
	static const struct feip_host_ops ops = { command, trip, reset, advance, destroy };
	struct abb *abb = xcalloc(1, sizeof(*abb));

	abb->host = (struct feip_host){ .ops = &ops, .connected = true, .ready = true };
	return feip_create(&abb_device_ops, setup, &abb->host, error, size);
}

const struct device_ops abb_device_ops = {
	.create = create,
	.destroy = feip_destroy,
	.outputs = feip_outputs,
	.request = feip_request,
	.advance = feip_advance,
};
