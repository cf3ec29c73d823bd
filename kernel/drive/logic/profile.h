/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive profile: how one family of drives is spoken to.
 *
 * A profile sees the first eight bytes of each image as a little-endian number.
 * It turns a command into a script of steps, which the drive port plays out.
 */
#ifndef _RIO_DRIVE_PROFILE_H
#define _RIO_DRIVE_PROFILE_H

#include <linux/bits.h>
#include <linux/types.h>

#include <rio/drive.h>
#include <rio/message.h>

/* What the check learned of one drive. */
struct rio_drive_facts {
	u32 variant;
	u32 input_size, output_size;
	u32 unit; /* enum rio_speed_unit */
	s64 max_speed;
	/* A reference of @full_counts means @full_speed. */
	u32 full_counts, full_speed;
	u32 traits; /* the profile's own */
};

/* The check's way to the drive, and its answer if the drive will not obey. */
struct rio_drive_probe {
	int (*read)(struct rio_drive_probe *probe, u8 port, u32 number, u32 *value);
	char advice[RIO_DETAIL_SIZE];
};

struct rio_drive_view {
	u64 inputs;
	u64 outputs; /* as last written */
	u64 heard; /* the outputs that the drive is known to have, or 0 */
	bool no_feedback; /* the upper half of @inputs is not known */
	s64 reference;
};

#define RIO_STEP_OPTIONAL BIT(0) /* running out of time is no failure */
#define RIO_STEP_HOLD BIT(1) /* lasts long enough for a drive's own scan to see it */

/* Change some outputs, then wait until they are delivered and the inputs agree. */
struct rio_drive_step {
	u64 mask, value;
	u32 wait_mask, wait_value;
	u32 refusal; /* inputs that then mean the drive rejected the value */
	u32 flags;
};

#define RIO_DRIVE_STEPS 16

struct rio_drive_script {
	u32 count;
	struct rio_drive_step steps[RIO_DRIVE_STEPS];
	const char *advice; /* with -EPROTO */
};

/**
 * struct rio_drive_profile - see the top of this file
 * @bus: the bus that such drives are on
 * @variants: how many there are
 * @dpi: messages travel in the block transfers of a 20-COMM-R
 * @initial: outputs for a drive that nobody has written yet
 * @momentary: outputs that only a script holds, and that end with it
 * @param_class: the class of the parameter object
 * @param_address: fill in where a parameter's value is, or return an error
 * @check: fill in @facts, whose first three fields are given. Returns 0, an
 *	error from reading, or -EPROTO with advice
 * @decode: fill in the flags, speed and status word; @facts may be unchecked
 * @disarm: the same outputs with every motion command gone and stop commanded
 * @plan: the script for a valid command to a checked drive. Stopping and
 *	resetting begin with @disarm, which the drive port applies itself
 */
struct rio_drive_profile {
	enum rio_bus bus;
	u32 variants;
	bool dpi;
	u64 initial, momentary;
	u32 param_class;
	int (*param_address)(const struct rio_drive_param *param, struct rio_cip_address *cip);
	int (*check)(struct rio_drive_probe *probe, struct rio_drive_facts *facts);
	void (*decode)(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
		       struct rio_drive_status *status);
	u64 (*disarm)(const struct rio_drive_facts *facts, u64 outputs);
	int (*plan)(const struct rio_drive_facts *facts, const struct rio_drive_view *view,
		    const struct rio_drive_command *command, struct rio_drive_script *script);
};

extern const struct rio_drive_profile rio_abb_profile;
extern const struct rio_drive_profile rio_powerflex_profile;
extern const struct rio_drive_profile rio_ultra100_profile;

void rio_script_add(struct rio_drive_script *script, const struct rio_drive_step *step);
/* Rounded to the nearest, and symmetric about zero. */
s64 rio_speed_to_counts(const struct rio_drive_facts *facts, s64 speed);
s64 rio_counts_to_speed(const struct rio_drive_facts *facts, s64 counts);
/* Write the advice, and return -EPROTO. */
__printf(2, 3) int rio_probe_advise(struct rio_drive_probe *probe, const char *fmt, ...);

#endif
