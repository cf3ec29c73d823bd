// SPDX-License-Identifier: GPL-2.0
/* A simulated Ultra 100 servo drive: its life cycle, its faults and its logic command. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "ultra.h"
#include "util/memory.h"

#define COUNTS_PER_LINE 4
#define AUTO_HOME_ONCE 1
#define AUTO_HOME_ALWAYS 2

void ultra_log(const struct ultra *ultra, const char *format, ...)
{
	char message[256];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	if (ultra->setup->log)
		ultra->setup->log(ultra->setup, message);
}

void ultra_disable(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;

	if (state->enabled)
		state->enabled_changed_ns = ultra->motor.now_ns;
	state->enabled = false;
	state->phase = ULTRA_STEADY;
	state->chained = false;
	motor_coast(&ultra->motor);
}

static void enable(struct ultra *ultra)
{
	int64_t auto_home = ultra_get(ultra, ULTRA_AUTO_HOME);

	if (!ultra_get(ultra, ULTRA_MOTOR_ID)) {
		ultra_trip(ultra, ULTRA_FAULT_NO_MOTOR);
		return;
	}
	ultra->state.enabled = true;
	ultra->state.enabled_changed_ns = ultra->motor.now_ns;
	if (auto_home == AUTO_HOME_ALWAYS || (auto_home == AUTO_HOME_ONCE && !ultra->state.homed))
		ultra_start_homing(ultra);
	else if (ultra_get(ultra, ULTRA_AUTO_INDEX))
		ultra_start_index(ultra);
}

void ultra_trip(struct ultra *ultra, unsigned int fault)
{
	const struct eds_param *history = eds_param(ultra->params.eds, ULTRA_FAULT_HISTORY);
	uint32_t active = ultra_get(ultra, ULTRA_FAULT_STATUS);
	uint32_t bit = fault <= 32 ? 1U << (fault - 1) : 0;

	ultra_disable(ultra);
	if (active & bit)
		return;
	ultra->state.faulted = true;
	ultra_put(ultra, ULTRA_FAULT_STATUS, active | bit);
	ultra_record_fault(ultra, fault);
	ultra_log(ultra, "fault %u, %s", fault, eds_enum_text(history, fault));
}

void ultra_clear_faults(struct ultra *ultra)
{
	uint32_t standing = ultra->proxy ? ultra_proxy_reset(ultra) : 0;

	standing &= ultra_get(ultra, ULTRA_FAULT_STATUS);
	ultra->state.faulted = standing;
	ultra_put(ultra, ULTRA_FAULT_STATUS, standing);
	motor_reset(&ultra->motor);
}

/* The functions that the active terminals are assigned to, as bits of the logic command. */
static uint16_t terminal_command(const struct ultra *ultra)
{
	uint16_t command = 0;

	if (ultra->terminals & ULTRA_IN_RESET)
		command = ultra_get(ultra, ULTRA_RESET_INPUT_CONFIG);
	for (unsigned int i = 0; i < 3; i++)
		if (ultra->terminals & ULTRA_IN_FIRST << i)
			command |= ultra_get(ultra, ULTRA_INPUT_CONFIG + i) >> 16;
	return command & ~(ULTRA_C_ENABLE | ULTRA_C_DISABLE_SERIAL);
}

static uint16_t joint_command(struct ultra *ultra)
{
	uint16_t network = cip_load(ultra->state.outputs, 2) & ultra_get(ultra, ULTRA_LOGIC_MASK);
	uint16_t wired = ultra->terminals & ULTRA_IN_ENABLE ? ULTRA_C_ENABLE : 0;

	ultra_put(ultra, ULTRA_LOGIC_COMMAND, network);
	if (ultra_get(ultra, ULTRA_ENABLE_BEHAVIOR))
		network &= wired | ~ULTRA_C_ENABLE;
	else
		network |= wired;
	return (network | terminal_command(ultra)) & ~ULTRA_C_RESERVED;
}

static void remove_offset(struct ultra *ultra)
{
	int64_t offset = -ultra_get(ultra, ULTRA_ANALOG_INPUT);

	ultra_write(ultra, ULTRA_VELOCITY_INPUT, offset);
	ultra_write(ultra, ULTRA_TORQUE_INPUT, offset);
}

void ultra_update(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	uint16_t command = joint_command(ultra), rising = command & ~state->command;

	state->command = command;
	if (rising & ULTRA_C_FAULT_RESET)
		ultra_clear_faults(ultra);
	if (rising & ULTRA_C_REMOVE_OFFSET)
		remove_offset(ultra);
	if (rising & ULTRA_C_DEFINE_HOME)
		ultra_define_home(ultra);

	if (!(command & ULTRA_C_ENABLE) || !ultra_get(ultra, ULTRA_HOST_ENABLE) || state->faulted)
		ultra_disable(ultra);
	else if (!state->enabled && (state->armed || !ultra->proxy))
		enable(ultra);
	/* Enable is a level, but only its edge may start a real drive. */
	state->armed &= !(cip_load(state->outputs, 2) & ULTRA_C_ENABLE);

	if (rising & ULTRA_C_START_HOMING)
		ultra_start_homing(ultra);
	if (rising & ULTRA_C_START_INDEX)
		ultra_start_index(ultra);
	ultra_axis_command(ultra);
	if (ultra->proxy)
		ultra_proxy_steer(ultra);
	ultra_report(ultra);
}

static unsigned int baud_switch(uint32_t baud)
{
	return baud == 500000 ? 2 : baud == 250000;
}

/* The shaft, the terminals and the analog input are outside the drive, and stay as they are. */
static bool power_up(struct ultra *ultra, char *error, size_t size)
{
	if (!ultra_load(ultra, error, size))
		return false;
	if (ultra->proxy)
		ultra->proxy->map.reloaded = true;
	ultra_put(ultra, ULTRA_SWITCH_ADDRESS, ultra->setup->address);
	ultra_put(ultra, ULTRA_SWITCH_BAUD, baud_switch(ultra->setup->baud));
	ultra_put(ultra, ULTRA_POSITIVE_PEAK, 0);
	ultra_put(ultra, ULTRA_NEGATIVE_PEAK, 0);
	ultra->counts_per_turn = ultra_get(ultra, ULTRA_ENCODER_LINES) * COUNTS_PER_LINE;
	ultra->max_speed = ultra_get(ultra, ULTRA_MAX_SPEED) / ULTRA_PER_RPM;
	ultra->peak_current = ultra_get(ultra, ULTRA_PEAK_CURRENT) / ULTRA_PER_AMP;
	ultra->contact = DEVICE_LOST;
	ultra->state = (struct ultra_state){ .origin = ultra->motor.position };
	motor_coast(&ultra->motor);
	ultra_clear_faults(ultra);
	ultra_io_select_format(ultra);
	ultra_update(ultra);
	return true;
}

void ultra_reset(struct ultra *ultra)
{
	char error[256];

	if (!power_up(ultra, error, sizeof(error)))
		ultra_log(ultra, "%s", error);
	ultra->device.restart = true;
}

static struct ultra *ultra_of(struct device *device)
{
	return (struct ultra *)device;
}

static void ultra_destroy(struct device *device)
{
	struct ultra *ultra = ultra_of(device);

	store_close(ultra->store);
	params_free(&ultra->params);
	free(ultra);
}

struct device *ultra_face_create(const struct device_ops *ops, const struct device_setup *setup,
				 struct proxy *proxy, char *error, size_t size)
{
	struct ultra *ultra = xcalloc(1, sizeof(*ultra));
	const char *model;

	ultra->device.ops = ops;
	ultra->proxy = proxy;
	if (proxy)
		proxy->map.params = &ultra->params;
	ultra->device.address = setup->address;
	ultra->setup = setup;
	ultra->indexing = setup->variant != RIO_ULTRA100_NON_INDEXING;
	model = ultra->indexing ? "ultra100" : "ultra100-non-indexing";
	if (params_init(&ultra->params, model, error, size))
		ultra->store = store_open(setup, model, error, size);
	if (ultra->store && power_up(ultra, error, size))
		return &ultra->device;
	ultra_destroy(&ultra->device);
	return NULL;
}

static struct device *ultra_create(const struct device_setup *setup, char *error, size_t size)
{
	return ultra_face_create(&ultra100_device_ops, setup, NULL, error, size);
}

static void ultra_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
			  size_t size)
{
	ultra_io_outputs(ultra_of(device), contact, data, size);
	ultra_update(ultra_of(device));
}

static void ultra_request(struct device *device, struct rio_message *message)
{
	ultra_serve(ultra_of(device), message);
	ultra_update(ultra_of(device));
}

static void ultra_advance(struct device *device, uint64_t now_ns)
{
	struct ultra *ultra = ultra_of(device);
	/* Time does nothing to a drive at rest, and one riod may have 63 of them. */
	bool resting = !ultra->state.enabled && !ultra->state.brake_released &&
		       !ultra->motor.speed && !ultra_get(ultra, ULTRA_CURRENT_COMMAND) &&
		       !ultra_get(ultra, ULTRA_AVERAGE_CURRENT);

	ultra_axis_advance(ultra, now_ns);
	if (ultra->proxy)
		ultra_proxy_follow(ultra);
	if (!resting || ultra->proxy)
		ultra_update(ultra);
}

const struct device_ops ultra100_device_ops = {
	.create = ultra_create,
	.destroy = ultra_destroy,
	.outputs = ultra_outputs,
	.request = ultra_request,
	.advance = ultra_advance,
};
