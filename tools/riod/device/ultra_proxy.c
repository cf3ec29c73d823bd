// SPDX-License-Identifier: GPL-2.0
/* What changes when the Ultra 100 is only a face, and a real drive turns the motor. */
#include <math.h>

#include "ultra.h"

static const uint8_t fault_codes[PROXY_FAULTS] = {
	[PROXY_LOST] = ULTRA_FAULT_PROCESSORS,
	[PROXY_FAULTED] = ULTRA_FAULT_POWER_MODULE,
	[PROXY_REFUSED] = ULTRA_FAULT_WRONG_MOTOR,
};

static uint32_t bit_of(enum proxy_fault fault)
{
	return fault ? 1U << (fault_codes[fault] - 1) : 0;
}

void ultra_proxy_follow(struct ultra *ultra)
{
	const struct proxy *proxy = ultra->proxy;
	uint32_t active = ultra_get(ultra, ULTRA_FAULT_STATUS);

	for (enum proxy_fault fault = PROXY_FINE; fault < PROXY_FAULTS; fault++)
		if (fault != proxy->fault)
			active &= ~bit_of(fault);
	ultra_put(ultra, ULTRA_FAULT_STATUS, active);
	ultra->state.faulted = active;
	if (proxy->fault)
		ultra_trip(ultra, fault_codes[proxy->fault]);
	if (proxy_halted(proxy))
		ultra_disable(ultra);
	if (!ultra_is_homing(ultra))
		ultra->state.homed = ultra->indexing && proxy->homed;
}

uint32_t ultra_proxy_reset(struct ultra *ultra)
{
	proxy_reset(ultra->proxy);
	return bit_of(ultra->proxy->fault);
}

void ultra_proxy_steer(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;

	if (state->enabled && ultra_axis_torque_mode(ultra) && !ultra_axis_indexing(ultra))
		proxy_refuse(ultra->proxy);
	state->limited = false;
	proxy_steer(ultra->proxy, &ultra->motor, state->enabled,
		    state->phase == ULTRA_STEADY ? ultra->motor.command : 0, RIO_UNIT_RPM);
}

bool ultra_proxy_allows(const struct ultra *ultra, unsigned int number, int64_t value)
{
	bool moves = number == ULTRA_START_INDEX || number == ULTRA_START_HOMING;

	if (number == ULTRA_DRIVE_MODE || number == ULTRA_OVERRIDE_MODE)
		return !value;
	if (number == ULTRA_HOST_INDEX_CONTROL || (moves && ultra->indexing))
		return !value || ultra->proxy->can_move;
	return true;
}

static unsigned int move(struct ultra *ultra, const struct rio_drive_command *command,
			 bool possible)
{
	if (!possible || !ultra->proxy->can_move) {
		ultra_log(ultra, "the drive behind it cannot position like that");
		proxy_refuse(ultra->proxy);
		ultra_disable(ultra);
		return CIP_DEVICE_STATE_CONFLICT;
	}
	/* The move may have come together with Enable. */
	proxy_command(ultra->proxy, true, 0, RIO_UNIT_RPM);
	proxy_move(ultra->proxy, command);
	return CIP_OK;
}

unsigned int ultra_proxy_home(struct ultra *ultra)
{
	ultra->state.phase = ULTRA_HOME_SETTLING;
	return move(ultra, &(struct rio_drive_command){ .action = RIO_DRIVE_HOME }, true);
}

unsigned int ultra_proxy_index(struct ultra *ultra)
{
	const struct ultra_index *index = &ultra->state.index;
	struct rio_drive_command command = {
		.action = RIO_DRIVE_MOVE,
		.flags = index->type == ULTRA_ABSOLUTE ? 0 : RIO_DRIVE_F_RELATIVE,
		.value = llround(index->distance),
	};

	return move(ultra, &command, index->type != ULTRA_REGISTRATION);
}
