// SPDX-License-Identifier: GPL-2.0
/* The Ultra 100 in I/O format type 4: output assembly 6 and input assembly 4. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/limits.h>

#include "drive/logic/profile.h"

#define START_INDEX BIT_ULL(9)
#define START_HOMING BIT_ULL(13)
#define FAULT_RESET BIT_ULL(14)
#define ENABLE BIT_ULL(15)
#define FEEDBACK_POINTER GENMASK_ULL(23, 16)
#define FEEDBACK_VELOCITY (2ULL << 16)
#define WRITE_DATA BIT_ULL(31)
#define COMMAND_DATA GENMASK_ULL(63, 24)

#define ZERO_VELOCITY BIT(2)
#define IN_VELOCITY_WINDOW BIT(3)
#define ENABLED BIT(7)
#define FAULT_DISABLE BIT(9)
#define WRITE_ERROR BIT(11)
#define WRITE_ACK BIT(12)
#define HOMED BIT(13)
#define READY BIT(15)
#define IN_MOTION BIT(27)

/* The traits are the logic command mask, and this. */
#define INDEXING BIT(16)

#define IMAGE_SIZE 8
#define RAM_INDEX 8

#define FORMAT_ADVICE \
	"set parameter %u (DNet I/O Format) to 3 and %u (Logic Cmd Mask) to 0xffff, then reset it"
#define MASK_ADVICE "set parameter %u (Logic Cmd Mask) to 0xffff; it masks Enable or Fault Reset"

enum ultra100_pointer {
	SETPOINT_CONTROL = 1,
	VELOCITY_SETPOINT = 2,
	INDEX_CONTROL = 5,
	HOST_INDEX = 6,
	RAM_INDEX_TYPE = 7,
	RAM_INDEX_POSITION = 8,
};

static int ultra100_check(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 type, format_number, mask, max_speed, torque_mode, host_enable;
	int err = probe->read(probe, 0, 9, &type);

	if (err)
		return err;
	/* The DeviceNet parameters follow the indexing ones, where there are any. */
	format_number = type == 11 ? 283 : 179;
	if (facts->input_size != IMAGE_SIZE || facts->output_size != IMAGE_SIZE)
		return rio_probe_advise(probe, FORMAT_ADVICE, format_number, format_number + 4);

	err = probe->read(probe, 0, format_number + 4, &mask);
	if (!err)
		err = probe->read(probe, 0, 46, &max_speed);
	if (!err)
		err = probe->read(probe, 0, 113, &torque_mode);
	if (!err)
		err = probe->read(probe, 0, 169, &host_enable);
	if (err)
		return err;

	facts->unit = RIO_UNIT_RPM;
	facts->full_counts = 65536;
	facts->full_speed = RIO_SPEED_SCALE;
	if (!max_speed || max_speed > S32_MAX - 65536)
		max_speed = S32_MAX - 65536;
	facts->max_speed = rio_counts_to_speed(facts, max_speed);
	facts->traits = (u16)mask | (type == 11 ? INDEXING : 0);

	if (~mask & (ENABLE | FAULT_RESET))
		return rio_probe_advise(probe, MASK_ADVICE, format_number + 4);
	if (torque_mode)
		return rio_probe_advise(probe, "set parameter 113 (Drive Mode) to 0, velocity");
	if (!host_enable)
		return rio_probe_advise(probe, "set parameter 169 (Host Contrl Mode) to 1");
	return 0;
}

static void ultra100_decode(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
			    struct rio_drive_status *status)
{
	u32 bits = view->inputs;
	s64 error;

	status->unit = RIO_UNIT_RPM;
	status->status_word = bits;
	status->flags |= (bits & READY ? RIO_DRIVE_S_READY : 0) |
			 (bits & ENABLED ? RIO_DRIVE_S_RUNNING : 0) |
			 (bits & FAULT_DISABLE ? RIO_DRIVE_S_FAULTED : 0) |
			 (bits & HOMED ? RIO_DRIVE_S_HOMED : 0) |
			 (bits & IN_MOTION ? RIO_DRIVE_S_MOVING : 0);

	/* The feedback is a speed only while the drive is being asked for one. */
	if (bits & ZERO_VELOCITY && !(bits & ENABLED))
		status->speed = 0;
	else if (facts->full_speed && (view->heard & FEEDBACK_POINTER) == FEEDBACK_VELOCITY)
		status->speed = rio_counts_to_speed(facts, (s32)(view->inputs >> 32));
	else
		return;
	status->flags |= RIO_DRIVE_S_SPEED_VALID | (status->speed < 0 ? RIO_DRIVE_S_REVERSE : 0);

	/* The drive's own At Speed bit is a fixed threshold, and its window follows the ramp. */
	error = status->speed - view->reference;
	if (bits & ENABLED && bits & IN_VELOCITY_WINDOW && error >= -RIO_SPEED_SCALE &&
	    error <= RIO_SPEED_SCALE)
		status->flags |= RIO_DRIVE_S_AT_SPEED;
}

static u64 ultra100_disarm(const struct rio_drive_facts *facts, u64 outputs)
{
	return outputs & ~(ENABLE | START_INDEX | START_HOMING);
}

static const struct rio_drive_step ultra100_begin = {
	.mask = FEEDBACK_POINTER | WRITE_DATA | START_INDEX | START_HOMING | FAULT_RESET,
	.value = FEEDBACK_VELOCITY,
	.wait_mask = WRITE_ACK,
};

static const struct rio_drive_step ultra100_enable = { ENABLE, ENABLE, ENABLED, ENABLED };

static const struct rio_drive_step ultra100_reset = {
	FAULT_RESET, FAULT_RESET, FAULT_DISABLE, 0, .flags = RIO_STEP_HOLD,
};

/* The Write Command Data handshake. */
static void ultra100_write(struct rio_drive_script *script, enum ultra100_pointer pointer,
			   u32 value)
{
	struct rio_drive_step latch = {
		.mask = COMMAND_DATA,
		.value = (u64)value << 32 | WRITE_DATA | (u64)pointer << 24,
		.wait_mask = WRITE_ACK,
		.wait_value = WRITE_ACK,
		.refusal = WRITE_ERROR,
	};
	struct rio_drive_step release = {
		.mask = WRITE_DATA,
		.wait_mask = WRITE_ACK,
		.refusal = WRITE_ERROR,
	};

	rio_script_add(script, &latch);
	rio_script_add(script, &release);
}

/* One source of commands is chosen before the other is dropped, or the analog input would rule. */
static int ultra100_plan_motion(const struct rio_drive_facts *facts,
				const struct rio_drive_command *command,
				struct rio_drive_script *script)
{
	u64 bit = command->action == RIO_DRIVE_HOME ? START_HOMING : START_INDEX;
	/* A move of no length never shows as motion. */
	struct rio_drive_step go = {
		bit, bit, IN_MOTION, IN_MOTION, .flags = RIO_STEP_HOLD | RIO_STEP_OPTIONAL,
	};

	if (!(facts->traits & INDEXING))
		return -EOPNOTSUPP;
	if (!(facts->traits & bit)) {
		script->advice =
			"set parameter 287 (Logic Cmd Mask) to 0xffff; it masks that command";
		return -EPROTO;
	}
	if (command->value < -S32_MAX || command->value > S32_MAX)
		return -ERANGE;

	ultra100_write(script, INDEX_CONTROL, 1);
	ultra100_write(script, SETPOINT_CONTROL, 0);
	if (command->action == RIO_DRIVE_MOVE) {
		ultra100_write(script, HOST_INDEX, RAM_INDEX);
		ultra100_write(script, RAM_INDEX_TYPE, !(command->flags & RIO_DRIVE_F_RELATIVE));
		ultra100_write(script, RAM_INDEX_POSITION, command->value);
	}
	rio_script_add(script, &ultra100_enable);
	rio_script_add(script, &go);
	return 0;
}

static int ultra100_plan(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
			 const struct rio_drive_command *command, struct rio_drive_script *script)
{
	if (command->action == RIO_DRIVE_SPEED && !(view->outputs & ENABLE))
		return 0;
	rio_script_add(script, &ultra100_begin);

	switch (command->action) {
	case RIO_DRIVE_STOP:
		/* By default a wired Enable input is ORed with ours, and would keep it turning. */
		ultra100_write(script, VELOCITY_SETPOINT, 0);
		return 0;
	case RIO_DRIVE_START:
		ultra100_write(script, VELOCITY_SETPOINT,
			       rio_speed_to_counts(facts, view->reference));
		ultra100_write(script, SETPOINT_CONTROL, 1);
		if (facts->traits & INDEXING)
			ultra100_write(script, INDEX_CONTROL, 0);
		rio_script_add(script, &ultra100_enable);
		return 0;
	case RIO_DRIVE_RESET:
		ultra100_write(script, VELOCITY_SETPOINT, 0);
		rio_script_add(script, &ultra100_reset);
		return 0;
	case RIO_DRIVE_SPEED:
		ultra100_write(script, VELOCITY_SETPOINT,
			       rio_speed_to_counts(facts, command->value));
		return 0;
	default:
		return ultra100_plan_motion(facts, command, script);
	}
}

static int ultra100_param_address(const struct rio_drive_param *param, struct rio_cip_address *cip)
{
	if (param->port || param->flags)
		return -EOPNOTSUPP;
	cip->attribute = 1;
	return 0;
}

const struct rio_drive_profile rio_ultra100_profile = {
	.bus = RIO_BUS_DEVICENET,
	.variants = RIO_ULTRA100_NON_INDEXING + 1,
	.initial = FEEDBACK_VELOCITY,
	.momentary = START_INDEX | START_HOMING | FAULT_RESET | WRITE_DATA,
	.param_class = 0x0f,
	.param_address = ultra100_param_address,
	.check = ultra100_check,
	.decode = ultra100_decode,
	.disarm = ultra100_disarm,
	.plan = ultra100_plan,
};
