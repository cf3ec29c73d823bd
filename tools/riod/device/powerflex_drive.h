/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the simulated PowerFlex share. */
#ifndef RIOD_POWERFLEX_DRIVE_H
#define RIOD_POWERFLEX_DRIVE_H

#include "motor.h"
#include "powerflex.h"

#define MS_PER_HOUR 3600000.0
#define POWERFLEX_ALARM_LOAD 1

struct powerflex {
	struct dpi_host host;
	struct dpi_unit unit;
	const struct powerflex_family *family;
	const struct powerflex_params *numbers;
	struct motor motor;
	struct proxy *proxy; /* the real drive that turns it, or NULL */

	struct dpi_io command;
	uint16_t logic; /* the part of the command that the logic mask lets through */
	bool started, jogging, reverse, fast_stop, alarm;
	unsigned int accel, decel; /* which of the two times */
	unsigned int source;
	unsigned int fault_code;
	double mop, wanted;
	bool turned_reverse;
};

static inline double powerflex_value(const struct powerflex *drive, unsigned int number)
{
	return dpi_unit_value(&drive->unit, number);
}

/* The adapter's reference, in the unit of the family's speed parameters. */
double powerflex_network_speed(const struct powerflex *drive);
/* Brings the monitor parameters and all of drive->host up to date. */
void powerflex_report(struct powerflex *drive);

#endif
