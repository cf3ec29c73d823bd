// SPDX-License-Identifier: GPL-2.0
/* PowerFlex drives behind a 20-COMM-R: word 1 is the logic word, words 2 and 3 the speed. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "drive/logic/dpi.h"
#include "drive/logic/profile.h"

#define LOGIC(bit) BIT(16 + (bit))

#define STOP LOGIC(0)
#define START LOGIC(1)
#define JOG LOGIC(2)
#define CLEAR_FAULTS LOGIC(3)
#define FORWARD LOGIC(4)
#define REVERSE LOGIC(5)
#define REFERENCE GENMASK_ULL(63, 32)

#define RUNNING LOGIC(1)
#define TURNING_FORWARD LOGIC(3)
#define FAULT LOGIC(7)

#define ADAPTER_PORT 5
#define WIDE_REFERENCE BIT(0) /* a trait */

struct powerflex_family {
	u32 ready, alarm, at_speed; /* status bits that differ */
	u32 jog;
	u32 unit;
	int (*check)(struct rio_drive_probe *probe, struct rio_drive_facts *facts);
};

static int powerflex_check_70(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 max_freq, max_speed, source, mask, scale_by_speed = 0;
	int err;

	err = probe->read(probe, 0, 55, &max_freq);
	if (!err)
		err = probe->read(probe, 0, 82, &max_speed);
	if (!err)
		err = probe->read(probe, 0, 90, &source);
	if (!err)
		err = probe->read(probe, 0, 276, &mask);
	if (err)
		return err;
	/* Only later firmware has DPI Ref Select. */
	err = probe->read(probe, 0, 298, &scale_by_speed);
	if (err && err != -EREMOTEIO)
		return err;

	facts->full_counts = S16_MAX;
	facts->full_speed = (u16)(scale_by_speed == 1 ? max_speed : max_freq) * 100;
	facts->max_speed = min_t(u32, (u16)max_speed * 100, facts->full_speed);
	if (source != 22)
		return rio_probe_advise(probe, "set parameter 90 (Speed Ref A Sel) to 22");
	if (!(mask & BIT(ADAPTER_PORT)))
		return rio_probe_advise(probe, "set bit 5 of parameter 276 (Logic Mask)");
	return 0;
}

static int powerflex_check_700s(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 base_rpm;
	int err = probe->read(probe, 0, 4, &base_rpm);

	if (err)
		return err;
	/* It goes beyond base speed, up to eight times. */
	facts->full_counts = S16_MAX;
	facts->full_speed = (u16)base_rpm * RIO_SPEED_SCALE;
	facts->max_speed = (s64)facts->full_speed * (facts->traits & WIDE_REFERENCE ? 8 : 1);
	return 0;
}

static int powerflex_check_750(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 in_rpm;
	int err = probe->read(probe, 0, 300, &in_rpm);

	if (err)
		return err;
	facts->unit = in_rpm ? RIO_UNIT_RPM : RIO_UNIT_HZ;
	facts->full_counts = 1000;
	facts->full_speed = RIO_SPEED_SCALE;
	facts->max_speed = facts->traits & WIDE_REFERENCE ? S32_MAX : S16_MAX;
	return 0;
}

static int powerflex_check_dc(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 max_rpm;
	int err = probe->read(probe, 0, 45, &max_rpm);

	if (err)
		return err;
	facts->full_counts = 25000;
	facts->full_speed = (u16)max_rpm * RIO_SPEED_SCALE;
	facts->max_speed = facts->full_speed;
	return 0;
}

static const struct powerflex_family powerflex_families[] = {
	[RIO_POWERFLEX_70] = { LOGIC(0), LOGIC(6), LOGIC(8), JOG, RIO_UNIT_HZ, powerflex_check_70 },
	[RIO_POWERFLEX_700S] = { LOGIC(10), LOGIC(8), LOGIC(14), JOG | LOGIC(7), RIO_UNIT_RPM,
				 powerflex_check_700s },
	[RIO_POWERFLEX_750] = { LOGIC(0), LOGIC(6), LOGIC(8), JOG, RIO_UNIT_HZ,
				powerflex_check_750 },
	[RIO_POWERFLEX_DC] = { LOGIC(0), LOGIC(6), LOGIC(8), JOG, RIO_UNIT_RPM,
			       powerflex_check_dc },
};

static int powerflex_check(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 wide, active;
	int err;

	err = probe->read(probe, ADAPTER_PORT, 7, &wide);
	if (!err)
		err = probe->read(probe, ADAPTER_PORT, 13, &active);
	if (err)
		return err;
	facts->traits = wide ? WIDE_REFERENCE : 0;
	facts->unit = powerflex_families[facts->variant].unit;

	err = powerflex_families[facts->variant].check(probe, facts);
	if (err)
		return err;
	if (!(active & 1))
		return rio_probe_advise(probe, "set bit 0 of adapter parameter 12, then reset it");
	if (!facts->full_speed)
		return rio_probe_advise(probe, "the drive's maximum speed is set to zero");
	return 0;
}

static void powerflex_decode(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
			     struct rio_drive_status *status)
{
	const struct powerflex_family *family = &powerflex_families[facts->variant];
	u32 bits = view->inputs, feedback = view->inputs >> 32;
	s64 speed;

	status->unit = facts->unit ?: family->unit;
	if (!(bits & RIO_DPI_DATA_VALID))
		return;
	status->status_word = bits >> 16;
	status->flags |= (bits & family->ready ? RIO_DRIVE_S_READY : 0) |
			 (bits & RUNNING ? RIO_DRIVE_S_RUNNING : 0) |
			 (bits & FAULT ? RIO_DRIVE_S_FAULTED : 0) |
			 (bits & family->alarm ? RIO_DRIVE_S_WARNING : 0) |
			 (bits & TURNING_FORWARD ? 0 : RIO_DRIVE_S_REVERSE) |
			 (bits & family->at_speed ? RIO_DRIVE_S_AT_SPEED : 0);
	if (view->no_feedback || !facts->full_speed)
		return;

	/* Some firmware signs its feedback and some does not; all give the direction. */
	speed = rio_counts_to_speed(facts,
				    facts->traits & WIDE_REFERENCE ? (s32)feedback : (s16)feedback);
	status->speed = (speed < 0) == !(bits & TURNING_FORWARD) ? speed : -speed;
	status->flags |= RIO_DRIVE_S_SPEED_VALID;
}

static u64 powerflex_disarm(const struct rio_drive_facts *facts, u64 outputs)
{
	return (outputs & ~(u64)(START | powerflex_families[facts->variant].jog)) | STOP;
}

/* Start is an edge that counts only once Stop is gone. */
static const struct rio_drive_step powerflex_start[] = {
	{ .mask = STOP | START, .flags = RIO_STEP_HOLD },
	{ START, START, RUNNING, RUNNING, .flags = RIO_STEP_HOLD },
};

static const struct rio_drive_step powerflex_reset[] = {
	{ .mask = CLEAR_FAULTS },
	{ CLEAR_FAULTS, CLEAR_FAULTS, FAULT, 0, .flags = RIO_STEP_HOLD },
};

static int powerflex_plan(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
			  const struct rio_drive_command *command, struct rio_drive_script *script)
{
	struct rio_drive_step reference = { REFERENCE, view->outputs & REFERENCE };
	s64 counts;

	switch (command->action) {
	case RIO_DRIVE_STOP:
		return 0;
	case RIO_DRIVE_START:
		/* A quarter rack's reference is not in the image, and may have been lost. */
		rio_script_add(script, &reference);
		rio_script_add(script, &powerflex_start[0]);
		rio_script_add(script, &powerflex_start[1]);
		return 0;
	case RIO_DRIVE_RESET:
		rio_script_add(script, &powerflex_reset[0]);
		rio_script_add(script, &powerflex_reset[1]);
		return 0;
	case RIO_DRIVE_SPEED:
		counts = rio_speed_to_counts(facts, command->value);
		reference.value = (u64)(counts < 0 ? -counts : counts) << 32;
		/* Zero has no direction: a drive slowing to it must not turn round. */
		if (counts) {
			reference.mask |= FORWARD | REVERSE;
			reference.value |= counts < 0 ? REVERSE : FORWARD;
		}
		rio_script_add(script, &reference);
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}

static int powerflex_param_address(const struct rio_drive_param *param, struct rio_cip_address *cip)
{
	if (param->port > RIO_DPI_LAST_PORT)
		return -EINVAL;
	cip->port = param->port;
	cip->attribute = param->flags & RIO_PARAM_F_VOLATILE ? RIO_DPI_RAM_VALUE : RIO_DPI_VALUE;
	return 0;
}

const struct rio_drive_profile rio_powerflex_profile = {
	.bus = RIO_BUS_REMOTEIO,
	.variants = ARRAY_SIZE(powerflex_families),
	.dpi = true,
	.momentary = START | CLEAR_FAULTS,
	.param_class = RIO_DPI_PARAMETER_CLASS,
	.param_address = powerflex_param_address,
	.check = powerflex_check,
	.decode = powerflex_decode,
	.disarm = powerflex_disarm,
	.plan = powerflex_plan,
};
