/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated PowerFlex. Its four families differ only in a table and an EDS. */
#ifndef RIOD_POWERFLEX_H
#define RIOD_POWERFLEX_H

#include "dpi_host.h"
#include "dpi_unit.h"
#include "proxy.h"

/* What a bit of a logic status word can tell. */
enum powerflex_condition {
	POWERFLEX_READY,
	POWERFLEX_ACTIVE,
	POWERFLEX_RUNNING, /* active, and not on its way to a stop */
	POWERFLEX_COMMANDED_FORWARD,
	POWERFLEX_TURNING_FORWARD,
	POWERFLEX_ACCELERATING,
	POWERFLEX_DECELERATING,
	POWERFLEX_JOGGING,
	POWERFLEX_ALARM,
	POWERFLEX_FAULTED,
	POWERFLEX_AT_SPEED,
	POWERFLEX_AT_ZERO,
	POWERFLEX_AT_LIMIT,
	POWERFLEX_ENABLED,
	POWERFLEX_LOCAL,
	POWERFLEX_NOT_LOCAL,
	POWERFLEX_CONDITIONS,
};

/* Where the speed comes from. Presets 2 to 7 have their own numbers. */
enum powerflex_source {
	POWERFLEX_REF_A = 0,
	POWERFLEX_REF_B = 1,
	POWERFLEX_MANUAL = 8,
	POWERFLEX_JOG = 9,
	POWERFLEX_SOURCES,
};

/* Parameter numbers; 0 where the family has none. */
struct powerflex_params {
	uint16_t speed, command, current, voltage, run_time, power_up_marker;
	uint16_t inhibits, alarms, faults, fault_code, limits, source_in_use;
	uint16_t network_speed; /* shows the adapter's reference */
	uint16_t rated_volts, rated_speed, max_speed, load;
	uint16_t select[2], preset_1, jog[2], accel[2], decel[2];
	uint16_t mop_select; /* puts the MOP in the place of reference B */
	uint16_t logic_mask, feedback_select, first_input;
	uint16_t datalink_in, datalink_out; /* the first of eight */
};

struct powerflex_family {
	uint8_t family_code;
	bool wide_speed, wide_datalinks, wide_scattered;
	/* Counts of reference and feedback for one unit of the family's speed parameters. */
	double (*scale)(const struct dpi_unit *unit);

	/* Bits of the logic command besides those of dpi_host.h; 0 where there is none. */
	uint16_t jog_2, fast_stop, coast_stop, local, manual, mop_up, mop_down;
	uint8_t selects[8]; /* the source that each value of bits 12 to 14 asks for */

	uint16_t status_bits[POWERFLEX_CONDITIONS];
	uint16_t source_bits[POWERFLEX_SOURCES];

	struct powerflex_params params;
	/* Values of the select parameters. Without @select_network, those are speeds themselves. */
	uint16_t select_network, select_preset_1, select_mop;
	/* Digital inputs, and the first of three functions that take over starts, and selects. */
	uint8_t inputs, input_two_wire, input_speed_select;
};

/* NULL for an unknown enum rio_powerflex_variant. */
const struct powerflex_family *powerflex_family(unsigned int variant);

/* @store outlives the drive. With a @proxy, that takes the motor's place. NULL with a message. */
struct dpi_host *powerflex_drive_create(const struct powerflex_family *family,
					const struct device_setup *setup, struct store *store,
					struct proxy *proxy, char *error, size_t size);

/* Datalinks, for a drive whose pointer parameters start at @first. */
void powerflex_datalinks_in(struct dpi_unit *unit, unsigned int first, bool wide,
			    const struct dpi_io *command);
void powerflex_datalinks_out(const struct dpi_unit *unit, unsigned int first, bool wide,
			     struct dpi_io *status);

#endif
