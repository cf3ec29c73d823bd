// SPDX-License-Identifier: GPL-2.0
/* ABB drives behind an FEIP-21: word 0 is the control or status word, and word 1 the speed. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "drive/logic/profile.h"

#define REFERENCE GENMASK(31, 16)

/* The ODVA profile's extended assemblies. */
#define ODVA_FORWARD BIT(0)
#define ODVA_RUN (ODVA_FORWARD | BIT(1))
#define ODVA_RESET BIT(2)
#define ODVA_FROM_NET (BIT(5) | BIT(6))

#define ODVA_FAULTED BIT(0)
#define ODVA_STATE GENMASK(15, 8)
#define ODVA_ENABLED (4 << 8)

/* The ABB Drives profile. */
#define DRIVES_ON BIT(0)
#define DRIVES_OPERATE BIT(3)
#define DRIVES_RESET BIT(7)
#define DRIVES_STANDBY 0x0476

#define DRIVES_READY_ON BIT(0)
#define DRIVES_OPERATING (BIT(1) | BIT(2))
#define DRIVES_TRIPPED BIT(3)

#define PARAMETER_CLASS 0x90
#define ADAPTER_PORT 1
#define ADAPTER_SPEED_SCALE 3
#define SCALE_MAX 10

struct abb_protocol {
	u32 standby, run, reset; /* control bits */
	u32 ready, running, faulted, warning, reverse, at_speed; /* status bits */
	struct rio_drive_step start[2]; /* the second waits for a drive that runs */
	int (*check)(struct rio_drive_probe *probe, struct rio_drive_facts *facts, bool scalar,
		     u32 limit);
};

/* Both take @limit in hundredths of a hertz in scalar mode, and of an rpm otherwise. */
static int abb_check_odva(struct rio_drive_probe *probe, struct rio_drive_facts *facts, bool scalar,
			  u32 limit)
{
	u32 value, hertz = 0, rpm = 0;
	int scale, err;

	err = probe->read(probe, ADAPTER_PORT, ADAPTER_SPEED_SCALE, &value);
	if (!err && scalar)
		err = probe->read(probe, 0, 9908, &hertz);
	if (!err && scalar)
		err = probe->read(probe, 0, 9909, &rpm);
	if (err)
		return err;
	scale = (s8)value;
	if (scale < -SCALE_MAX || scale > SCALE_MAX)
		return rio_probe_advise(probe, "set 51.23 (Speed scale) to 128, and 51.27 to 1");

	facts->full_counts = 1 << max(scale, 0);
	facts->full_speed = RIO_SPEED_SCALE << max(-scale, 0);
	facts->max_speed = (s64)limit * 10;
	/* The profile speaks rpm even so, and the nameplate tells the pairs of poles. */
	if (scalar)
		facts->max_speed = limit * 600 / max(1U, hertz * 61 / 100 / max(rpm, 1U));
	return 0;
}

static int abb_check_drives(struct rio_drive_probe *probe, struct rio_drive_facts *facts,
			    bool scalar, u32 limit)
{
	u32 scaling, type;
	int err;

	err = probe->read(probe, 0, scalar ? 4602 : 4601, &scaling);
	if (!err)
		err = probe->read(probe, 0, 5004, &type);
	if (err)
		return err;
	facts->full_counts = 20000;
	facts->full_speed = scaling * 10;
	facts->max_speed = (s64)limit * 10;
	if (type && type != (scalar ? 5 : 4))
		return rio_probe_advise(probe, "set 50.04 (FBA A ref1 type) to 0; it is %u", type);
	return 0;
}

/* Start is an edge, and the ABB Drives profile wants to see the drive ready before it. */
static const struct abb_protocol abb_protocols[] = {
	[RIO_ABB_ODVA] = {
		.standby = ODVA_FROM_NET,
		.run = ODVA_RUN,
		.reset = ODVA_RESET,
		.ready = BIT(4),
		.running = BIT(2) | BIT(3),
		.faulted = ODVA_FAULTED,
		.warning = BIT(1),
		.reverse = BIT(3),
		.at_speed = BIT(7),
		.start = {
			{ ODVA_RUN | ODVA_FROM_NET, ODVA_FROM_NET, .flags = RIO_STEP_HOLD },
			{ ODVA_FORWARD, ODVA_FORWARD, ODVA_STATE, ODVA_ENABLED },
		},
		.check = abb_check_odva,
	},
	[RIO_ABB_DRIVES] = {
		.standby = DRIVES_STANDBY,
		.run = DRIVES_ON,
		.reset = DRIVES_RESET,
		.ready = DRIVES_READY_ON,
		.running = BIT(2),
		.faulted = DRIVES_TRIPPED,
		.warning = BIT(7),
		.at_speed = BIT(8),
		.start = {
			{ DRIVES_STANDBY | DRIVES_ON, DRIVES_STANDBY, DRIVES_READY_ON,
			  DRIVES_READY_ON, .flags = RIO_STEP_HOLD },
			{ DRIVES_ON | DRIVES_OPERATE, DRIVES_ON | DRIVES_OPERATE, DRIVES_OPERATING,
			  DRIVES_OPERATING },
		},
		.check = abb_check_drives,
	},
};

static int abb_check(struct rio_drive_probe *probe, struct rio_drive_facts *facts)
{
	u32 scalar, commands, source, limit;
	int err;

	err = probe->read(probe, 0, 9904, &scalar);
	if (err)
		return err;
	facts->unit = scalar && facts->variant == RIO_ABB_DRIVES ? RIO_UNIT_HZ : RIO_UNIT_RPM;
	err = probe->read(probe, 0, 2001, &commands);
	if (!err)
		err = probe->read(probe, 0, scalar ? 2811 : 2211, &source);
	if (!err)
		err = probe->read(probe, 0, scalar ? 3014 : 3012, &limit);
	if (!err)
		err = abb_protocols[facts->variant].check(probe, facts, scalar, max((s32)limit, 0));
	if (err)
		return err;

	facts->max_speed = min(facts->max_speed, rio_counts_to_speed(facts, S16_MAX));
	if (commands != 12)
		return rio_probe_advise(probe,
					"set 20.01 (Ext1 commands) to 12, Fieldbus A; it is %u",
					commands);
	if (source != 4)
		return rio_probe_advise(probe, "set %s ref1 source) to 4, FB A ref1; it is %u",
					scalar ? "28.11 (Frequency" : "22.11 (Speed", source);
	return 0;
}

static void abb_decode(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
		       struct rio_drive_status *status)
{
	const struct abb_protocol *protocol = &abb_protocols[facts->variant];
	s32 counts = (s16)(view->inputs >> 16);
	u16 bits = view->inputs;

	/* Whether or not the drive signs its speed, the ODVA profile gives the direction. */
	if (bits & protocol->reverse && counts > 0)
		counts = -counts;
	status->unit = facts->unit ?: RIO_UNIT_RPM;
	status->status_word = bits;
	status->flags |= (bits & protocol->ready ? RIO_DRIVE_S_READY : 0) |
			 (bits & protocol->running ? RIO_DRIVE_S_RUNNING : 0) |
			 (bits & protocol->faulted ? RIO_DRIVE_S_FAULTED : 0) |
			 (bits & protocol->warning ? RIO_DRIVE_S_WARNING : 0) |
			 (bits & protocol->reverse || counts < 0 ? RIO_DRIVE_S_REVERSE : 0) |
			 (bits & protocol->at_speed ? RIO_DRIVE_S_AT_SPEED : 0);
	if (!facts->full_speed)
		return;
	status->speed = rio_counts_to_speed(facts, counts);
	status->flags |= RIO_DRIVE_S_SPEED_VALID;
}

/*
 * An application's own emergency stop stands, but a word of zeros, which is one too, would keep
 * an ABB Drives profile from ever showing ready.
 */
static u64 abb_disarm(const struct rio_drive_facts *facts, u64 outputs)
{
	const struct abb_protocol *protocol = &abb_protocols[facts->variant];

	return (outputs ?: protocol->standby) & ~(u64)protocol->run;
}

static int abb_plan(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
		    const struct rio_drive_command *command, struct rio_drive_script *script)
{
	const struct abb_protocol *protocol = &abb_protocols[facts->variant];
	const struct rio_drive_step *first = &protocol->start[0], *run = &protocol->start[1];
	struct rio_drive_step step = { protocol->reset | protocol->standby, protocol->standby };

	switch (command->action) {
	case RIO_DRIVE_STOP:
		return 0;
	case RIO_DRIVE_START:
		/* A second start must not make a running drive dip. */
		if ((view->outputs & (first->mask | run->mask)) != (first->value | run->value) ||
		    (view->inputs & run->wait_mask) != run->wait_value)
			rio_script_add(script, first);
		rio_script_add(script, run);
		return 0;
	case RIO_DRIVE_RESET:
		rio_script_add(script, &step);
		step.value |= protocol->reset;
		step.wait_mask = protocol->faulted;
		step.flags = RIO_STEP_HOLD;
		rio_script_add(script, &step);
		step = (struct rio_drive_step){ protocol->reset };
		rio_script_add(script, &step);
		return 0;
	case RIO_DRIVE_SPEED:
		step.mask = REFERENCE;
		step.value = (u64)(u16)rio_speed_to_counts(facts, command->value) << 16;
		rio_script_add(script, &step);
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}

static int abb_param_address(const struct rio_drive_param *param, struct rio_cip_address *cip)
{
	/* As in feip-21-settings.eds. */
	static const struct {
		u8 class_id, attribute;
	} settings[] = {
		{ 0xf5, 8 }, { 0xf5, 13 }, { 0x2a, 22 }, { 0x2a, 24 },
		{ 1, 100 },  { 1, 101 },   { 1, 102 },
	};

	if (param->flags || param->port > ADAPTER_PORT)
		return -EINVAL;
	if (param->port) {
		if (param->number > ARRAY_SIZE(settings))
			return -EINVAL;
		cip->class_id = settings[param->number - 1].class_id;
		cip->instance = 1;
		cip->attribute = settings[param->number - 1].attribute;
		return 0;
	}
	cip->instance = param->number / 100;
	cip->attribute = param->number % 100;
	return cip->instance ? 0 : -EINVAL;
}

/* No @momentary: one protocol's reset bit is the other's emergency stop, so scripts clear it. */
const struct rio_drive_profile rio_abb_profile = {
	.bus = RIO_BUS_ENIP,
	.variants = ARRAY_SIZE(abb_protocols),
	.param_class = PARAMETER_CLASS,
	.param_address = abb_param_address,
	.check = abb_check,
	.decode = abb_decode,
	.disarm = abb_disarm,
	.plan = abb_plan,
};
