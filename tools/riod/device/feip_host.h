/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive as its FEIP-21 sees it. This is all that the adapter knows of what is behind it.
 * Speeds are in Hz in scalar mode and otherwise in rpm, and negative in reverse. Torques are in
 * percent of the motor's nominal torque.
 */
#ifndef RIOD_FEIP_HOST_H
#define RIOD_FEIP_HOST_H

#include "params.h"

enum feip_action {
	FEIP_RAMP_STOP,
	FEIP_COAST_STOP,
	FEIP_EMERGENCY_STOP,
	FEIP_RUN,
};

/* Levels. The adapter has dealt with every edge, and does not say run to a faulted drive. */
struct feip_command {
	enum feip_action action;
	bool hold; /* the ramp, where it is */
	double speed, torque;
};

/* Fault and warning codes. */
#define FEIP_FAULT_COMMUNICATION 0x7510
#define FEIP_FAULT_FORCED 0x9000
#define FEIP_WARNING_COMMUNICATION 0xa7c1

/* The host keeps every field but the first two current, and the adapter only reads them. */
struct feip_host {
	const struct feip_host_ops *ops;
	/* The adapter's table, which the host reads its settings from and puts group 1 in. */
	struct params *params;

	bool connected, ready;
	bool running; /* under power, which includes a ramp to a stop */
	bool at_reference;
	double speed, torque;
	uint16_t fault, warning; /* codes, or 0 */
};

struct feip_host_ops {
	/* Called for every change, in order, and again whenever a parameter may have changed. */
	void (*command)(struct feip_host *host, const struct feip_command *command);
	void (*trip)(struct feip_host *host, uint16_t fault);
	void (*reset)(struct feip_host *host);
	void (*advance)(struct feip_host *host, uint64_t now_ns);
	void (*destroy)(struct feip_host *host);
};

/* Parameter GG.II is number 100 * GG + II, in abb-drive.eds as in a mapping. */
enum abb_param {
	ABB_SPEED_USED = 101,
	ABB_SPEED_ESTIMATED = 102,
	ABB_OUTPUT_FREQUENCY = 106,
	ABB_MOTOR_CURRENT = 107,
	ABB_MOTOR_TORQUE = 110,
	ABB_DC_VOLTAGE = 111,
	ABB_OUTPUT_VOLTAGE = 113,
	ABB_OUTPUT_POWER = 114,
	ABB_REFERENCE_1 = 305,
	ABB_REFERENCE_2 = 306,
	ABB_TRIPPING_FAULT = 401,
	ABB_ACTIVE_WARNING = 406,
	ABB_LATEST_FAULT = 411,
	ABB_OLDEST_FAULT = 413,
	ABB_CONTROL_WORD = 601,
	ABB_STATUS_WORD = 611,
	ABB_LOCATION = 1911,
	ABB_OPERATING_MODE = 1912,
	ABB_COMMAND_SOURCE = 2001,
	ABB_SPEED_SOURCE = 2211,
	ABB_SAFE_SPEED = 2241,
	ABB_ACCEL_TIME = 2312,
	ABB_DECEL_TIME = 2313,
	ABB_EMERGENCY_TIME = 2323,
	ABB_FREQUENCY_SOURCE = 2811,
	ABB_MIN_SPEED = 3011,
	ABB_MAX_SPEED = 3012,
	ABB_MIN_FREQUENCY = 3013,
	ABB_MAX_FREQUENCY = 3014,
	ABB_MIN_TORQUE = 3019,
	ABB_MAX_TORQUE = 3020,
	ABB_SPEED_SCALING = 4601,
	ABB_FREQUENCY_SCALING = 4602,
	ABB_TORQUE_SCALING = 4603,
	ABB_ABOVE_SPEED = 4631,
	ABB_ABOVE_FREQUENCY = 4632,
	ABB_FBA_ENABLE = 5001,
	ABB_LOSS_ACTION = 5002,
	ABB_LOSS_DELAY = 5003,
	ABB_REFERENCE_TYPE = 5004,
	ABB_GROUP_A = 5100,
	ABB_PROTOCOL = 5102,
	ABB_COMMRATE = 5103,
	ABB_ADDRESS = 5105,
	ABB_PREFIX = 5109,
	ABB_GATEWAY = 5110,
	ABB_COMMRATE_2 = 5114,
	ABB_SERVICES = 5115,
	ABB_T16_SCALE = 5119,
	ABB_CONTROL_TIMEOUT = 5120,
	ABB_IDLE_ACTION = 5121,
	ABB_STOP_FUNCTION = 5122,
	ABB_SPEED_SCALE = 5123,
	ABB_TORQUE_SCALE = 5124,
	ABB_REFRESH = 5127,
	ABB_TYPE_CODE = 5129,
	ABB_COMM_STATUS = 5131,
	ABB_DATA_IN = 5201,
	ABB_DATA_OUT = 5301,
	ABB_RESTORE = 9606,
	ABB_SAVE = 9607,
	ABB_MOTOR_TYPE = 9903,
	ABB_CONTROL_MODE = 9904,
	ABB_NOMINAL_CURRENT = 9906,
	ABB_NOMINAL_VOLTAGE = 9907,
	ABB_NOMINAL_FREQUENCY = 9908,
	ABB_NOMINAL_SPEED = 9909,
	ABB_NOMINAL_POWER = 9910,
	ABB_NOMINAL_TORQUE = 9912,
};

/* feip_units.c. Values are in engineering units; putting one clamps it to its limits. */
double abb_value(const struct params *params, unsigned int number);
void abb_put_value(struct params *params, unsigned int number, double value);
bool abb_is_scalar(const struct params *params);
unsigned int abb_poles(const struct params *params);
/* 1 in vector mode; in scalar mode, the synchronous speed over the nominal frequency. */
double abb_rpm_per_unit(const struct params *params);
/* Of two parameters, the value of the one for the present mode. */
double abb_by_mode(const struct params *params, unsigned int vector, unsigned int scalar);
double abb_nominal_torque(const struct params *params); /* in newton metres */

#endif
