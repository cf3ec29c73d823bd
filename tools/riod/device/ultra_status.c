// SPDX-License-Identifier: GPL-2.0
/* What the Ultra 100 reports: status words, monitor parameters, inputs and indicators. */
#include <math.h>

#include "ultra.h"
#include "util/macros.h"

/* The low half of the logic status. */
#define IN_POSITION 0x0001
#define IN_POSITION_WINDOW 0x0002
#define ZERO_VELOCITY 0x0004
#define IN_VELOCITY_WINDOW 0x0008
#define POSITIVE_LIMIT 0x0010
#define NEGATIVE_LIMIT 0x0020
#define AT_SPEED 0x0040
#define ENABLED 0x0080
#define BUS_CHARGED 0x0100
#define FAULT_DISABLE 0x0200
#define WRITE_ERROR 0x0800
#define WRITE_BUSY 0x1000
#define AXIS_HOMED 0x2000
#define BRAKE_RELEASED 0x4000
#define READY 0x8000

/* The low half of ULTRA_OUTPUT_STATUS. The logic status has all but the last from bit 25 on. */
#define AT_HOME 0x01
#define SEQUENCE_COMPLETE 0x02
#define IN_MOTION 0x04
#define IN_DWELL 0x08
#define REGISTERED 0x10
#define HOMED 0x20
#define INDEXER_SHIFT 25

/* The bits of the logic command that the logic status repeats. */
#define ECHOED 0x41ff

#define FEEDBACK_POINTER(outputs) ((outputs)[2] & 7)

enum ultra_light ultra_module_light(const struct ultra *ultra)
{
	if (ultra->state.faulted)
		return ULTRA_LIGHT_FLASHING_RED;
	if (ultra->state.enabled || ultra->contact == DEVICE_RUN)
		return ULTRA_LIGHT_GREEN;
	return ULTRA_LIGHT_FLASHING_GREEN;
}

enum ultra_light ultra_network_light(const struct ultra *ultra)
{
	if (ultra->state.timed_out)
		return ULTRA_LIGHT_FLASHING_RED;
	for (size_t i = 0; i < ULTRA_MARKS_MAX; i++)
		if (ultra->state.marks[i])
			return ULTRA_LIGHT_GREEN;
	return ultra->contact == DEVICE_LOST ? ULTRA_LIGHT_FLASHING_GREEN : ULTRA_LIGHT_GREEN;
}

/* A measurement, held to what its parameter can show. */
static void put_measured(struct ultra *ultra, unsigned int number, double value)
{
	const struct eds_param *param = eds_param(ultra->params.eds, number);

	ultra_put(ultra, number, llround(fmax(param->min, fmin(value, param->max))));
}

static void report_motion(struct ultra *ultra)
{
	const struct motor *motor = &ultra->motor;
	double current = ultra->state.current * ULTRA_PER_AMP;
	double command = fmax(-ultra->max_speed, fmin(motor->command, ultra->max_speed));

	if (motor->state == MOTOR_MOVING)
		command = motor->speed;
	ultra_put(ultra, ULTRA_MOTOR_POSITION, ultra_position(ultra));
	ultra_put(ultra, ULTRA_POSITION_COMMAND, ultra_position(ultra));
	put_measured(ultra, ULTRA_VELOCITY_COMMAND, command * ULTRA_PER_RPM);
	put_measured(ultra, ULTRA_MOTOR_VELOCITY, motor->speed * ULTRA_PER_RPM);
	put_measured(ultra, ULTRA_VELOCITY_ERROR, (command - motor->speed) * ULTRA_PER_RPM);
	put_measured(ultra, ULTRA_CURRENT_COMMAND, current);
	put_measured(ultra, ULTRA_TORQUE_CURRENT, current);
	put_measured(ultra, ULTRA_AVERAGE_CURRENT, ultra->state.average_current * ULTRA_PER_AMP);
	put_measured(ultra, ULTRA_POSITIVE_PEAK,
		     fmax(current, ultra_get(ultra, ULTRA_POSITIVE_PEAK)));
	put_measured(ultra, ULTRA_NEGATIVE_PEAK,
		     fmin(current, ultra_get(ultra, ULTRA_NEGATIVE_PEAK)));
}

/* A brake must not be released before a real drive holds the load. */
static bool is_powered(const struct ultra *ultra)
{
	return ultra->state.enabled && (!ultra->proxy || ultra->proxy->run == PROXY_RUNNING);
}

/* The brake follows the enable after a delay. A negative delay counts as none. */
static void follow_with_brake(struct ultra *ultra)
{
	struct ultra_state *state = &ultra->state;
	int64_t delay = ultra_get(ultra,
				  state->enabled ? ULTRA_BRAKE_ON_DELAY : ULTRA_BRAKE_OFF_DELAY);

	if ((int64_t)(ultra->motor.now_ns - state->enabled_changed_ns) >= delay * 1000000)
		state->brake_released = is_powered(ultra);
}

static uint32_t flag(bool condition, uint32_t bit)
{
	return condition ? bit : 0;
}

static uint32_t drive_flags(const struct ultra *ultra)
{
	const struct ultra_state *state = &ultra->state;
	double speed = fabs((double)ultra_get(ultra, ULTRA_MOTOR_VELOCITY));
	double error = fabs((double)ultra_get(ultra, ULTRA_VELOCITY_ERROR));
	bool still = !speed &&
		     (state->phase == ULTRA_STEADY || state->phase == ULTRA_INDEX_DWELLING);
	bool powered = is_powered(ultra), ready = !ultra->proxy || ultra->proxy->ready;
	bool settled = error <= ultra_get(ultra, ULTRA_VELOCITY_WINDOW) ||
		       (ultra->proxy && ultra->proxy->at_speed);

	return flag(powered, ENABLED | IN_POSITION_WINDOW) |
	       flag(powered && still && !error, IN_POSITION) |
	       flag(speed <= ultra_get(ultra, ULTRA_ZERO_WINDOW), ZERO_VELOCITY) |
	       flag(powered && settled, IN_VELOCITY_WINDOW) |
	       flag(state->limited, state->current < 0 ? NEGATIVE_LIMIT : POSITIVE_LIMIT) |
	       flag(speed >= ultra_get(ultra, ULTRA_AT_SPEED), AT_SPEED) |
	       flag(state->brake_released, BRAKE_RELEASED) | BUS_CHARGED |
	       (state->faulted ? FAULT_DISABLE : flag(ready, READY));
}

static uint32_t indexer_flags(const struct ultra *ultra)
{
	const struct ultra_state *state = &ultra->state;

	return flag(state->homed && ultra_position(ultra) == ultra_get(ultra, ULTRA_HOME_POSITION),
		    AT_HOME) |
	       flag(state->sequence_complete, SEQUENCE_COMPLETE) |
	       flag(state->phase == ULTRA_INDEX_MOVING || ultra_is_homing(ultra), IN_MOTION) |
	       flag(state->phase == ULTRA_INDEX_DWELLING, IN_DWELL) |
	       flag(state->registered, REGISTERED) | flag(state->homed, HOMED);
}

static void report_terminals(struct ultra *ultra, uint32_t drive, uint32_t output_status)
{
	uint32_t states = flag(drive & READY, 1) | flag(drive & BRAKE_RELEASED, 2);

	for (unsigned int i = 0; i < 2; i++)
		states |= flag(output_status & ultra_get(ultra, ULTRA_OUTPUT_CONFIG + i), 4 << i);
	ultra_put(ultra, ULTRA_OUTPUT_STATES, states);
	ultra_put(ultra, ULTRA_INPUT_STATES, ultra->terminals);
	ultra_put(ultra, ULTRA_ANALOG_OUTPUT,
		  ultra_get(ultra, ULTRA_ANALOG_OUT_MODE) *
			  ultra_get(ultra, ULTRA_ANALOG_OUT_OVERRIDE));
}

static uint32_t feedback(const struct ultra *ultra)
{
	static const uint16_t sources[] = {
		ULTRA_POSITION_COMMAND, ULTRA_MOTOR_POSITION, ULTRA_MOTOR_VELOCITY,
		ULTRA_AVERAGE_CURRENT,	ULTRA_FAULT_STATUS,
	};
	unsigned int pointer = FEEDBACK_POINTER(ultra->state.outputs);

	return pointer < ARRAY_SIZE(sources) ? ultra_get(ultra, sources[pointer]) : 0;
}

void ultra_report(struct ultra *ultra)
{
	const struct ultra_state *state = &ultra->state;
	uint32_t active = flag(is_powered(ultra), ULTRA_C_ENABLE), drive, indexer, status;

	report_motion(ultra);
	follow_with_brake(ultra);
	drive = drive_flags(ultra);
	indexer = indexer_flags(ultra);
	status = drive | flag(indexer & HOMED, AXIS_HOMED) | (indexer & ~HOMED) << INDEXER_SHIFT |
		 ((state->command & ECHOED) | active) << 16;

	ultra_put(ultra, ULTRA_IO_STATUS, status);
	ultra_put(ultra, ULTRA_DRIVE_STATUS,
		  drive | ((state->command & ~(ULTRA_C_ENABLE | ULTRA_C_DISABLE_SERIAL)) | active)
				  << 16);
	ultra_put(ultra, ULTRA_OUTPUT_STATUS, drive << 16 | indexer);
	ultra_put(ultra, ULTRA_SELECTED_INDEX, ultra_selected_index(ultra));
	ultra_put(ultra, ULTRA_MOVES_LEFT, state->index.left);
	report_terminals(ultra, drive, drive << 16 | indexer);

	if (ultra->proxy)
		proxy_map_show(&ultra->proxy->map);

	status |= flag(state->write_error, WRITE_ERROR) | flag(state->write_busy, WRITE_BUSY);
	cip_store(ultra->device.inputs, 4, status);
	cip_store(ultra->device.inputs + 4, 4, feedback(ultra));
}
