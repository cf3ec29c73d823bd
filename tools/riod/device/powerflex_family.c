// SPDX-License-Identifier: GPL-2.0
/* The logic words, speed scaling and parameter numbers of each PowerFlex family. */
#include "powerflex.h"
#include "util/macros.h"

#define FULL_SCALE 32767.0
#define DC_FULL_SCALE 25000.0

/* Bits 0 to 8 are the same in all but the 700S. */
#define COMMON_STATUS_BITS                                                            \
	[POWERFLEX_READY] = 0x0001, [POWERFLEX_ACTIVE] = 0x0002,                      \
	[POWERFLEX_COMMANDED_FORWARD] = 0x0004, [POWERFLEX_TURNING_FORWARD] = 0x0008, \
	[POWERFLEX_ACCELERATING] = 0x0010, [POWERFLEX_DECELERATING] = 0x0020,         \
	[POWERFLEX_ALARM] = 0x0040, [POWERFLEX_FAULTED] = 0x0080, [POWERFLEX_AT_SPEED] = 0x0100

/* Full scale is Maximum Freq, or Maximum Speed if DPI Ref Select says so. */
static double scale_70(const struct dpi_unit *unit)
{
	return FULL_SCALE / dpi_unit_value(unit, dpi_unit_value(unit, 298) ? 82 : 55);
}

static double scale_700s(const struct dpi_unit *unit)
{
	return FULL_SCALE / dpi_unit_value(unit, 4);
}

/* Thousandths of a Hz, or of an rpm if Speed Units says so; the nameplate relates the two. */
static double scale_750(const struct dpi_unit *unit)
{
	double rpm_per_hz = dpi_unit_value(unit, 28) / dpi_unit_value(unit, 27);

	return 1000 * (dpi_unit_value(unit, 300) ? rpm_per_hz : 1);
}

static double scale_dc(const struct dpi_unit *unit)
{
	return DC_FULL_SCALE / dpi_unit_value(unit, 45);
}

static const struct powerflex_family powerflex_70 = {
	.family_code = 0x30,
	.scale = scale_70,
	.local = 0x0040,
	.mop_up = 0x0080,
	.mop_down = 0x8000,
	.selects = { POWERFLEX_REF_A, POWERFLEX_REF_A, POWERFLEX_REF_B, 3, 4, 5, 6, 7 },
	.status_bits = {
		COMMON_STATUS_BITS,
		[POWERFLEX_LOCAL] = DPI_PORT_ADAPTER << 9,
		[POWERFLEX_NOT_LOCAL] = 7 << 9,
	},
	.source_bits = { 0, 0x1000, 0x2000, 0x3000, 0x4000, 0x5000, 0x6000, 0x7000, 0, 0xf000 },
	.params = {
		.speed = 1, .command = 2, .current = 3, .voltage = 6,
		.run_time = 10, .power_up_marker = 242,
		.inhibits = 214, .alarms = 211, .fault_code = 243, .source_in_use = 213,
		.rated_volts = 41, .rated_speed = 43, .max_speed = 82, .load = 400,
		.select = { 90, 93 }, .preset_1 = 101, .jog = { 100 },
		.accel = { 140, 141 }, .decel = { 142, 143 },
		.logic_mask = 276, .feedback_select = 299, .first_input = 361,
		.datalink_in = 300, .datalink_out = 310,
	},
	.select_network = 22,
	.select_preset_1 = 11,
	.select_mop = 9,
	.inputs = 6,
	.input_two_wire = 7,
	.input_speed_select = 15,
};

static const struct powerflex_family powerflex_700s = {
	.family_code = 0x48,
	.wide_speed = true,
	.wide_datalinks = true,
	.scale = scale_700s,
	.jog_2 = 0x0080,
	.fast_stop = 0x0100,
	.coast_stop = 0x0200,
	.selects = { POWERFLEX_REF_A, POWERFLEX_REF_B, 2, 3, 4, 5, 6, 7 },
	.status_bits = {
		[POWERFLEX_ACTIVE] = 0x0001,
		[POWERFLEX_RUNNING] = 0x0002,
		[POWERFLEX_COMMANDED_FORWARD] = 0x0004,
		[POWERFLEX_TURNING_FORWARD] = 0x0008,
		[POWERFLEX_ACCELERATING] = 0x0010,
		[POWERFLEX_DECELERATING] = 0x0020,
		[POWERFLEX_JOGGING] = 0x0040,
		[POWERFLEX_FAULTED] = 0x0080,
		[POWERFLEX_ALARM] = 0x0100,
		[POWERFLEX_READY] = 0x0400,
		[POWERFLEX_AT_LIMIT] = 0x0800,
		[POWERFLEX_AT_ZERO] = 0x2000,
		[POWERFLEX_AT_SPEED] = 0x4000,
		[POWERFLEX_ENABLED] = 0x8000,
	},
	.params = {
		.speed = 300, .command = 40, .current = 308, .voltage = 307,
		.inhibits = 156, .alarms = 326, .faults = 323, .limits = 304,
		.rated_volts = 1, .rated_speed = 4, .max_speed = 31, .load = 1200,
		.select = { 27, 28 }, .preset_1 = 14, .jog = { 29, 39 },
		.accel = { 32 }, .decel = { 33 },
		.logic_mask = 670, .datalink_in = 651, .datalink_out = 660,
	},
	.select_network = 16,
	.select_preset_1 = 5,
};

static const struct powerflex_family powerflex_750 = {
	.family_code = 0x90,
	.wide_speed = true,
	.wide_datalinks = true,
	.wide_scattered = true,
	.scale = scale_750,
	.manual = 0x0040,
	.selects = { POWERFLEX_REF_A, POWERFLEX_REF_A, POWERFLEX_REF_B, 3, 4, 5, 6, 7 },
	.status_bits = { COMMON_STATUS_BITS },
	.source_bits = {
		1 << 10, 2 << 10, 0, 3 << 10, 4 << 10, 5 << 10, 6 << 10, 7 << 10,
		[POWERFLEX_MANUAL] = 0x0200 | (16 + DPI_PORT_ADAPTER) << 10,
	},
	.params = {
		.speed = 1, .command = 2, .current = 7, .voltage = 8, .run_time = 15,
		.inhibits = 933, .alarms = 959, .faults = 952, .fault_code = 951,
		 .network_speed = 875,
		.rated_volts = 25, .rated_speed = 27, .max_speed = 520, .load = 1900,
		.select = { 545, 550 }, .preset_1 = 571, .jog = { 556 },
		.accel = { 535, 536 }, .decel = { 537, 538 },
		.logic_mask = 324, .datalink_in = 895, .datalink_out = 905,
	},
	.select_network = 875,
	.select_preset_1 = 571,
};

static const struct powerflex_family powerflex_dc = {
	.wide_datalinks = true,
	.family_code = 0x7f, /* ours: the adapter's manual lists none */
	.scale = scale_dc,
	.local = 0x0040,
	.mop_up = 0x0080,
	.mop_down = 0x8000,
	.selects = { POWERFLEX_REF_A, POWERFLEX_REF_A, POWERFLEX_REF_B, 3, 4, 5, 6, 7 },
	.status_bits = {
		COMMON_STATUS_BITS,
		[POWERFLEX_LOCAL] = DPI_PORT_ADAPTER << 9,
		[POWERFLEX_NOT_LOCAL] = 7 << 9,
	},
	.source_bits = { 0, 0x1000, 0x2000, 0x3000, 0x4000, 0x5000, 0x6000, 0x7000, 0, 0xf000 },
	.params = {
		.speed = 122, .command = 118, .current = 200, .voltage = 233,
		.inhibits = 1403, .alarms = 1380, .fault_code = 1351, .network_speed = 44,
		.rated_volts = 175, .rated_speed = 45, .max_speed = 45, .load = 1500,
		.select = { 44, 48 }, .preset_1 = 154, .jog = { 266 }, .mop_select = 1375,
		.accel = { 660, 24 }, .decel = { 662, 32 },
		.logic_mask = 591, .first_input = 133, .datalink_in = 610, .datalink_out = 618,
	},
	.inputs = 12,
	.input_two_wire = 5,
	.input_speed_select = 17,
};

const struct powerflex_family *powerflex_family(unsigned int variant)
{
	static const struct powerflex_family *const families[] = {
		[RIO_POWERFLEX_70] = &powerflex_70,
		[RIO_POWERFLEX_700S] = &powerflex_700s,
		[RIO_POWERFLEX_750] = &powerflex_750,
		[RIO_POWERFLEX_DC] = &powerflex_dc,
	};

	return variant < ARRAY_SIZE(families) ? families[variant] : NULL;
}
