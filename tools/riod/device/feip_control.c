// SPDX-License-Identifier: GPL-2.0
/*
 * Control and status words: the ODVA profile's, and the ABB Drives profile's, which are also the
 * drive's own and so serve the transparent profiles.
 */
#include <math.h>

#include "feip_private.h"

#define ODVA_RUN (ODVA_RUN_FORWARD | ODVA_RUN_REVERSE)

enum odva_state {
	ODVA_NOT_READY = 2,
	ODVA_STANDING,
	ODVA_ENABLED,
	ODVA_STOPPING,
	ODVA_FAULT_STOP,
	ODVA_AT_FAULT,
};

#define CW_ON 0x0001
#define CW_NO_COAST 0x0002
#define CW_NO_EMERGENCY 0x0004
#define CW_OFFS (CW_ON | CW_NO_COAST | CW_NO_EMERGENCY)
#define CW_OPERATE 0x0008
#define CW_RAMP_OUTPUT 0x0010
#define CW_RAMP_MOVE 0x0020
#define CW_RAMP_INPUT 0x0040
#define CW_RAMP (CW_RAMP_OUTPUT | CW_RAMP_MOVE | CW_RAMP_INPUT)
#define CW_RESET 0x0080
#define CW_REMOTE 0x0400
#define CW_EXT2 0x0800

#define SW_READY_ON 0x0001
#define SW_READY_RUN 0x0002
#define SW_READY_REFERENCE 0x0004
#define SW_TRIPPED 0x0008
#define SW_NO_COAST 0x0010
#define SW_NO_EMERGENCY 0x0020
#define SW_INHIBITED 0x0040
#define SW_ALARM 0x0080
#define SW_AT_SETPOINT 0x0100
#define SW_REMOTE 0x0200
#define SW_ABOVE_LIMIT 0x0400
#define SW_EXT2 0x0800
#define SW_RUN_ENABLE 0x1000
#define SW_ADAPTER_ERROR 0x8000

/* Values of parameters. */
#define COMMANDS_FROM_FIELDBUS 12
#define REFERENCE_FROM_FIELDBUS 4
#define LOCATION_FROM_FIELDBUS 2
#define LOSS_SAFE_SPEED 3

static bool is_odva(const struct feip *feip)
{
	return feip->config.protocol == RIO_ABB_ODVA;
}

static bool controls(const struct feip *feip)
{
	return params_get(&feip->params, ABB_COMMAND_SOURCE) == COMMANDS_FROM_FIELDBUS ||
	       (is_odva(feip) && feip->control & ODVA_NET_CONTROL);
}

static bool gives_reference(const struct feip *feip)
{
	return abb_by_mode(&feip->params, ABB_SPEED_SOURCE, ABB_FREQUENCY_SOURCE) ==
		       REFERENCE_FROM_FIELDBUS ||
	       (is_odva(feip) && feip->control & ODVA_NET_REFERENCE);
}

static bool can_run(const struct feip *feip)
{
	return feip->host->connected && feip->host->ready && !feip->host->fault && controls(feip);
}

static bool wants_run(const struct feip *feip)
{
	return feip->run || feip->state == DRIVES_OPERATION;
}

bool feip_is_moving(const struct feip *feip)
{
	return wants_run(feip) || feip->host->running;
}

void feip_disarm(struct feip *feip)
{
	if (wants_run(feip))
		feip->stop = FEIP_RAMP_STOP;
	feip->run = false;
	feip->state = DRIVES_INHIBITED;
}

/* The run/stop matrix comes to this: a change that leaves exactly one bit set runs that way. */
static void odva_control(struct feip *feip, uint32_t word, bool may_start)
{
	uint32_t before = feip->control, run = word & ODVA_RUN;

	feip->control = word;
	if (word & ~before & ODVA_FAULT_RESET)
		feip->reset_due = true;
	if (!run && feip->run) {
		feip->run = false;
		feip->stop = feip->config.coast ? FEIP_COAST_STOP : FEIP_RAMP_STOP;
	} else if (run && run != ODVA_RUN && run != (before & ODVA_RUN) &&
		   (may_start || feip->run) && can_run(feip)) {
		feip->run = true;
		feip->reverse = run == ODVA_RUN_REVERSE;
	}
}

static enum drives_state drives_off(struct feip *feip)
{
	if (!(feip->control & CW_NO_COAST)) {
		feip->stop = FEIP_COAST_STOP;
		return DRIVES_INHIBITED;
	}
	if (feip->host->running)
		feip->stop = FEIP_EMERGENCY_STOP;
	return feip->host->running ? DRIVES_OFF3 : DRIVES_INHIBITED;
}

static enum drives_state drives_next(struct feip *feip)
{
	bool on = feip->control & CW_ON, operate = feip->control & CW_OPERATE;
	bool remote = feip->control & CW_REMOTE;

	if (~feip->control & (CW_NO_COAST | CW_NO_EMERGENCY) || feip->state == DRIVES_OFF3)
		return drives_off(feip);
	if (!can_run(feip))
		return feip->host->fault || on ? DRIVES_INHIBITED : DRIVES_NOT_READY;
	switch (feip->state) {
	case DRIVES_INHIBITED:
		return on ? DRIVES_INHIBITED : DRIVES_NOT_READY;
	case DRIVES_NOT_READY:
		return !on && remote ? DRIVES_READY_TO_SWITCH_ON : feip->state;
	case DRIVES_READY_TO_SWITCH_ON:
		return on && remote ? DRIVES_READY_TO_OPERATE : feip->state;
	case DRIVES_OFF1:
		if (on && remote)
			return DRIVES_READY_TO_OPERATE;
		return feip->host->running ? DRIVES_OFF1 : DRIVES_READY_TO_SWITCH_ON;
	default:
		if (on && operate && (remote || feip->state == DRIVES_OPERATION))
			return DRIVES_OPERATION;
		if (on || feip->state == DRIVES_OPERATION)
			feip->stop = on ? FEIP_COAST_STOP : FEIP_RAMP_STOP;
		return on ? DRIVES_READY_TO_OPERATE : DRIVES_OFF1;
	}
}

static void drives_settle(struct feip *feip)
{
	enum drives_state before;

	do {
		before = feip->state;
		feip->state = drives_next(feip);
	} while (feip->state != before);
}

/* Without the remote bit, only the three OFF bits get through, and they start nothing. */
static void drives_control(struct feip *feip, uint32_t word, bool may_start)
{
	if (!(word & CW_REMOTE))
		word = (feip->control & ~(CW_OFFS | CW_REMOTE)) | (word & CW_OFFS);
	if (word & ~feip->control & CW_RESET)
		feip->reset_due = true;
	if (!may_start && feip->state != DRIVES_OPERATION && feip->state != DRIVES_OFF3)
		feip->state = DRIVES_INHIBITED;
	feip->control = word;
	feip->commanded = true;
}

void feip_control(struct feip *feip, uint32_t word, bool may_start)
{
	(is_odva(feip) ? odva_control : drives_control)(feip, word, may_start);
	feip_command(feip);
}

bool feip_takes_references(const struct feip *feip, uint32_t word)
{
	return is_odva(feip) || word & CW_REMOTE;
}

/* An ODVA reset waits for the motor to come to rest, as the state Fault Stop requires. */
static void follow_faults(struct feip *feip)
{
	struct feip_host *host = feip->host;
	struct params *params = &feip->params;

	if (host->fault && host->fault != feip->fault) {
		for (unsigned int number = ABB_OLDEST_FAULT; number > ABB_LATEST_FAULT; number--)
			params_put(params, number, params_get(params, number - 1));
		params_put(params, ABB_LATEST_FAULT, host->fault);
	}
	if (!can_run(feip) && (wants_run(feip) || host->fault))
		feip_disarm(feip);
	if (feip->reset_due && !(host->fault && is_odva(feip) && host->speed)) {
		feip->reset_due = false;
		if (host->fault)
			host->ops->reset(host);
	}
	feip->fault = host->fault;
}

static double speed_wanted(const struct feip *feip)
{
	const struct params *params = &feip->params;
	double speed = gives_reference(feip) ? feip_reference(feip, 0) : 0;

	if (feip->loss_acted && params_get(params, ABB_LOSS_ACTION) == LOSS_SAFE_SPEED)
		return abb_value(params, ABB_SAFE_SPEED) / abb_rpm_per_unit(params);
	return is_odva(feip) && feip->reverse ? -speed : speed;
}

static void show(struct feip *feip)
{
	struct params *params = &feip->params;

	abb_put_value(params, ABB_REFERENCE_1, feip_reference(feip, 0));
	abb_put_value(params, ABB_REFERENCE_2, feip_reference(feip, 1));
	params_put(params, ABB_TRIPPING_FAULT, feip->host->fault);
	params_put(params, ABB_ACTIVE_WARNING, feip_warning(feip));
	params_put(params, ABB_CONTROL_WORD, (uint16_t)feip->control);
	params_put(params, ABB_STATUS_WORD,
		   is_odva(feip) ? feip_odva_status(feip) : feip_drives_status(feip));
}

void feip_command(struct feip *feip)
{
	uint32_t ramp = is_odva(feip) ? CW_RAMP : feip->control;
	bool zero = !(ramp & CW_RAMP_OUTPUT) || !(ramp & CW_RAMP_INPUT);
	struct feip_command command = { .hold = ramp & CW_RAMP_OUTPUT && !(ramp & CW_RAMP_MOVE) };

	follow_faults(feip);
	if (feip->commanded)
		drives_settle(feip);
	command.action = wants_run(feip) ? FEIP_RUN : feip->stop;
	if (!zero) {
		command.speed = speed_wanted(feip);
		command.torque = gives_reference(feip) ? feip_reference(feip, 1) : 0;
		if (is_odva(feip) && feip->reverse)
			command.torque = -command.torque;
	}
	feip->host->ops->command(feip->host, &command);
	show(feip);
}

uint16_t feip_warning(const struct feip *feip)
{
	if (feip->loss_acted && params_get(&feip->params, ABB_LOSS_ACTION))
		return FEIP_WARNING_COMMUNICATION;
	return feip->host->warning;
}

static enum odva_state odva_state(const struct feip *feip)
{
	const struct feip_host *host = feip->host;

	if (host->fault)
		return host->speed ? ODVA_FAULT_STOP : ODVA_AT_FAULT;
	if (!host->connected || !host->ready)
		return ODVA_NOT_READY;
	if (feip->run)
		return ODVA_ENABLED;
	return host->running || host->speed ? ODVA_STOPPING : ODVA_STANDING;
}

uint16_t feip_odva_status(const struct feip *feip)
{
	enum odva_state state = odva_state(feip);
	double direction = feip->host->speed ?: speed_wanted(feip);
	uint16_t status = state << 8;

	if (state == ODVA_ENABLED || state == ODVA_STOPPING)
		status |= direction < 0 || (!direction && feip->reverse) ? ODVA_RUNNING_REVERSE :
									   ODVA_RUNNING_FORWARD;
	return status | (state >= ODVA_FAULT_STOP ? ODVA_FAULTED : 0) |
	       (feip_warning(feip) ? ODVA_WARNING : 0) |
	       (state >= ODVA_STANDING && state <= ODVA_STOPPING ? ODVA_READY : 0) |
	       (controls(feip) ? ODVA_CONTROL_FROM_NET : 0) |
	       (gives_reference(feip) ? ODVA_REFERENCE_FROM_NET : 0) |
	       (feip->run && feip->host->at_reference ? ODVA_AT_REFERENCE : 0);
}

uint16_t feip_drives_status(const struct feip *feip)
{
	static const uint16_t of_state[] = {
		[DRIVES_INHIBITED] = SW_INHIBITED,
		[DRIVES_READY_TO_SWITCH_ON] = SW_READY_ON,
		[DRIVES_READY_TO_OPERATE] = SW_READY_ON | SW_READY_RUN,
		[DRIVES_OPERATION] = SW_READY_ON | SW_READY_RUN | SW_READY_REFERENCE,
		[DRIVES_OFF1] = SW_READY_ON | SW_READY_REFERENCE,
		[DRIVES_OFF3] = SW_READY_REFERENCE,
	};
	const struct feip_host *host = feip->host;
	const struct params *params = &feip->params;
	unsigned int location = params_get(params, ABB_LOCATION);
	bool operating = feip->state == DRIVES_OPERATION && (feip->control & CW_RAMP) == CW_RAMP;
	bool ext2 = location == LOCATION_FROM_FIELDBUS ? feip->control & CW_EXT2 : location;

	return of_state[feip->state] | SW_REMOTE | (host->fault ? SW_TRIPPED : 0) |
	       (feip->control & CW_NO_COAST ? SW_NO_COAST : 0) |
	       (feip->control & CW_NO_EMERGENCY && feip->state != DRIVES_OFF3 ? SW_NO_EMERGENCY :
										0) |
	       (feip_warning(feip) ? SW_ALARM : 0) |
	       (operating && host->at_reference ? SW_AT_SETPOINT : 0) |
	       (fabs(host->speed) >= abb_by_mode(params, ABB_ABOVE_SPEED, ABB_ABOVE_FREQUENCY) ?
			SW_ABOVE_LIMIT :
			0) |
	       (ext2 ? SW_EXT2 : 0) | (host->ready ? SW_RUN_ENABLE : 0) |
	       (host->connected ? 0 : SW_ADAPTER_ERROR);
}
