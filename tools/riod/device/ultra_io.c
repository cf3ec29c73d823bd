// SPDX-License-Identifier: GPL-2.0
/* The Ultra 100's output assemblies: who may write them, and what happens when that stops. */
#include <string.h>

#include "ultra.h"
#include "util/macros.h"

#define DATA_CONTROL 3 /* the byte with the next two */
#define DATA_WRITE 0x80
#define DATA_POINTER 0x1f
#define DATA_VALUE 4

enum action {
	FAULT_AND_ZERO,
	FAULT_AND_HOLD,
	ZERO,
	HOLD,
	CONFIGURED,
};

size_t ultra_assembly_size(enum ultra_assembly assembly)
{
	static const uint8_t sizes[] = {
		[ULTRA_ASSEMBLY_NULL] = 0,    [ULTRA_ASSEMBLY_STATUS] = 4,
		[ULTRA_ASSEMBLY_COMMAND] = 2, [ULTRA_ASSEMBLY_FEEDBACK] = 8,
		[ULTRA_ASSEMBLY_POINTER] = 3, [ULTRA_ASSEMBLY_DATA] = 8,
	};

	return sizes[assembly];
}

void ultra_io_select_format(struct ultra *ultra)
{
	static const struct {
		enum ultra_assembly output, input;
	} formats[] = {
		{ ULTRA_ASSEMBLY_NULL, ULTRA_ASSEMBLY_STATUS },
		{ ULTRA_ASSEMBLY_COMMAND, ULTRA_ASSEMBLY_STATUS },
		{ ULTRA_ASSEMBLY_POINTER, ULTRA_ASSEMBLY_FEEDBACK },
		{ ULTRA_ASSEMBLY_DATA, ULTRA_ASSEMBLY_FEEDBACK },
	};
	int64_t format = ultra_get(ultra, ULTRA_IO_FORMAT);

	ultra->device.output_size = ultra_assembly_size(formats[format].output);
	ultra->device.input_size = ultra_assembly_size(formats[format].input);
}

/* Writes the parameter that the command data pointer selects. Returns a CIP status. */
static unsigned int write_command_data(struct ultra *ultra)
{
	static const uint16_t targets[] = {
		[0x01] = ULTRA_HOST_SETPOINT_CONTROL,
		[0x02] = ULTRA_HOST_VELOCITY,
		[0x03] = ULTRA_HOST_TORQUE,
		[0x04] = ULTRA_HOST_ACCEL,
		[0x05] = ULTRA_HOST_INDEX_CONTROL,
		[0x06] = ULTRA_HOST_INDEX,
		[0x07] = ULTRA_INDEX_TYPE + ULTRA_RAM_INDEX,
		[0x08] = ULTRA_INDEX_DISTANCE + ULTRA_RAM_INDEX,
		[0x09] = ULTRA_INDEX_REGISTRATION + ULTRA_RAM_INDEX,
		[0x0a] = ULTRA_INDEX_VELOCITY + ULTRA_RAM_INDEX,
		[0x0b] = ULTRA_INDEX_ACCEL + ULTRA_RAM_INDEX,
		[0x0c] = ULTRA_INDEX_DECEL + ULTRA_RAM_INDEX,
		[0x0d] = ULTRA_INDEX_DWELL + ULTRA_RAM_INDEX,
		[0x0e] = ULTRA_INDEX_COUNT + ULTRA_RAM_INDEX,
		[0x0f] = ULTRA_INDEX_TERMINATION + ULTRA_RAM_INDEX,
		[0x10] = ULTRA_INDEX_POINTER + ULTRA_RAM_INDEX,
	};
	const uint8_t *outputs = ultra->state.outputs;
	unsigned int pointer = outputs[DATA_CONTROL] & DATA_POINTER;
	int64_t value = cip_load_signed(outputs + DATA_VALUE, 4);
	const struct eds_param *param;

	if (!pointer)
		return CIP_OK;
	if (pointer >= ARRAY_SIZE(targets) || (pointer > 0x04 && !ultra->indexing))
		return CIP_INVALID_VALUE;
	/* A 16-bit processor leaves the high word of a negative INT at zero. */
	param = eds_param(ultra->params.eds, targets[pointer]);
	if (param->size == 2 && value >= 0 && value <= UINT16_MAX)
		value = eds_raw(param, value);
	return ultra_write(ultra, param->number, value);
}

/* The drive acts on the logic command before it looks at the command data. */
static void take_outputs(struct ultra *ultra, const uint8_t *data, size_t size)
{
	memcpy(ultra->state.outputs, data, size);
	ultra->state.armed |= !(cip_load(ultra->state.outputs, 2) & ULTRA_C_ENABLE);
	ultra_update(ultra);
}

static void handshake(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	bool write = state->outputs[DATA_CONTROL] & DATA_WRITE;

	if (write && !state->write_busy)
		state->write_error = write_command_data(ultra) != CIP_OK;
	state->write_busy = write;
}

/* @parameter is ULTRA_IDLE_ACTION or ULTRA_COMM_ACTION. */
static void lose_control(struct ultra *ultra, unsigned int parameter)
{
	enum action action = ultra_get(ultra, parameter);

	ultra->state.armed = false;
	if (action == FAULT_AND_ZERO || action == FAULT_AND_HOLD)
		ultra_trip(ultra, ULTRA_FAULT_NETWORK);
	if (action == FAULT_AND_ZERO || action == ZERO)
		cip_store(ultra->state.outputs, 2, 0);
	if (action == CONFIGURED)
		cip_store(ultra->state.outputs, 2, ultra_get(ultra, ULTRA_FAULT_LOGIC));
}

void ultra_io_outputs(struct ultra *ultra, enum device_contact contact, const uint8_t *data,
		      size_t size)
{
	struct ultra_state *state = &ultra->state;
	bool changed = contact != ultra->contact;

	ultra->contact = contact;
	if (changed)
		state->timed_out = contact == DEVICE_LOST;
	if (contact != DEVICE_RUN) {
		state->write_busy = false;
		if (changed && state->controlled)
			lose_control(ultra, contact == DEVICE_IDLE ? ULTRA_IDLE_ACTION :
								     ULTRA_COMM_ACTION);
		return;
	}
	if (!size || size != ultra->device.output_size)
		return;
	state->controlled = true;
	memset(state->marks, 0, sizeof(state->marks));
	take_outputs(ultra, data, size);
	if (size == ultra_assembly_size(ULTRA_ASSEMBLY_DATA))
		handshake(ultra);
}

static uint16_t *find_mark(struct ultra *ultra, unsigned int connection)
{
	for (size_t i = 0; i < ULTRA_MARKS_MAX; i++)
		if (ultra->state.marks[i] == connection)
			return &ultra->state.marks[i];
	return NULL;
}

unsigned int ultra_io_write(struct ultra *ultra, const struct rio_cip_address *address,
			    const uint8_t *data, size_t size)
{
	uint16_t *mark = find_mark(ultra, address->connection);

	if (ultra->contact == DEVICE_RUN && ultra->device.output_size)
		return CIP_DEVICE_STATE_CONFLICT;
	/* Nothing would stop the motor if a writer without a watchdog went away. */
	if (!address->connection || !(address->flags & RIO_CIP_F_WATCHDOG))
		return CIP_OBJECT_STATE_CONFLICT;
	if (!mark)
		mark = find_mark(ultra, 0);
	if (!mark)
		return CIP_RESOURCE_UNAVAILABLE;
	*mark = address->connection;
	take_outputs(ultra, data, size);
	return address->instance == ULTRA_ASSEMBLY_DATA ? write_command_data(ultra) : CIP_OK;
}

void ultra_io_connection_ended(struct ultra *ultra, unsigned int connection,
			       enum ultra_ending ending)
{
	uint16_t *mark = find_mark(ultra, connection);

	if (!mark || !connection)
		return;
	*mark = 0;
	if (ending != ULTRA_CONNECTION_UNWATCHED)
		lose_control(ultra, ending == ULTRA_CONNECTION_DELETED ? ULTRA_IDLE_ACTION :
									 ULTRA_COMM_ACTION);
}
