// SPDX-License-Identifier: GPL-2.0
/* What the simulated drive tells of itself: status word, feedback and monitor parameters. */
#include <math.h>

#include "powerflex_drive.h"

#define FEEDBACK_COMMANDED 1
#define SOURCE_IN_USE_JOG 10
#define ALARM_AMPS 80.0

static bool at_limit(const struct powerflex *drive)
{
	return drive->unit.running && fabs(drive->wanted) > drive->motor.config.max_speed;
}

static uint16_t status_word(const struct powerflex *drive)
{
	const struct motor *motor = &drive->motor;
	const bool conditions[POWERFLEX_CONDITIONS] = {
		[POWERFLEX_READY] = !drive->fault_code && (!drive->proxy || drive->proxy->ready),
		[POWERFLEX_ACTIVE] = drive->unit.running,
		[POWERFLEX_RUNNING] = motor->state == MOTOR_RUNNING,
		[POWERFLEX_COMMANDED_FORWARD] = !signbit(drive->wanted),
		[POWERFLEX_TURNING_FORWARD] = !drive->turned_reverse,
		[POWERFLEX_ACCELERATING] = motor_accelerating(motor),
		[POWERFLEX_DECELERATING] = motor_decelerating(motor),
		[POWERFLEX_JOGGING] = drive->jogging,
		[POWERFLEX_ALARM] = drive->alarm,
		[POWERFLEX_FAULTED] = drive->fault_code,
		[POWERFLEX_AT_SPEED] = motor_at_speed(motor),
		[POWERFLEX_AT_ZERO] = !motor->speed,
		[POWERFLEX_AT_LIMIT] = at_limit(drive),
		[POWERFLEX_ENABLED] = true,
		[POWERFLEX_LOCAL] = drive->logic & drive->family->local,
		[POWERFLEX_NOT_LOCAL] = !(drive->logic & drive->family->local),
	};
	uint16_t word = drive->family->source_bits[drive->source];

	for (int i = 0; i < POWERFLEX_CONDITIONS; i++)
		word |= conditions[i] ? drive->family->status_bits[i] : 0;
	return word;
}

/* The direction is in the status word, so the feedback has the sign of the reference. */
static uint32_t feedback(const struct powerflex *drive)
{
	bool commanded = powerflex_value(drive, drive->numbers->feedback_select) ==
			 FEEDBACK_COMMANDED;
	double speed = commanded ? powerflex_value(drive, drive->numbers->command) :
				   drive->motor.speed;
	double top = drive->family->wide_speed ? INT32_MAX : INT16_MAX;
	int32_t counts = fmin(round(fabs(speed) * drive->family->scale(&drive->unit)), top);

	if (powerflex_network_speed(drive) < 0)
		counts = -counts;
	return drive->family->wide_speed ? (uint32_t)counts : (uint16_t)counts;
}

static unsigned int source_in_use(const struct powerflex *drive)
{
	if (drive->source <= POWERFLEX_REF_B)
		return powerflex_value(drive, drive->numbers->select[drive->source]);
	if (drive->source == POWERFLEX_JOG)
		return SOURCE_IN_USE_JOG;
	return drive->family->select_preset_1 + drive->source - 1;
}

static void show_monitors(struct powerflex *drive)
{
	const struct powerflex_params *numbers = drive->numbers;
	const struct motor *motor = &drive->motor;
	struct dpi_unit *unit = &drive->unit;
	double flux = fmin(fabs(motor->speed) / powerflex_value(drive, numbers->rated_speed), 1);
	double max = motor->config.max_speed;

	dpi_unit_show(unit, numbers->speed, motor->speed);
	dpi_unit_show(unit, numbers->command, fmax(-max, fmin(drive->wanted, max)) + 0.0);
	dpi_unit_show(unit, numbers->network_speed, powerflex_network_speed(drive));
	dpi_unit_show(unit, numbers->current, motor->current);
	dpi_unit_show(unit, numbers->voltage,
		      unit->running && !drive->proxy ?
			      flux * powerflex_value(drive, numbers->rated_volts) :
			      0);
	dpi_unit_show(unit, numbers->run_time, unit->timers[DPI_TIMER_RUN] / MS_PER_HOUR);
	dpi_unit_show(unit, numbers->inhibits, unit->faulted);
	dpi_unit_show(unit, numbers->faults, unit->faulted);
	dpi_unit_show(unit, numbers->alarms, drive->alarm);
	dpi_unit_show(unit, numbers->limits, at_limit(drive));
	dpi_unit_show(unit, numbers->fault_code,
		      unit->faults.count ? unit->faults.entries[0].code : 0);
	if (numbers->source_in_use)
		dpi_unit_show(unit, numbers->source_in_use, source_in_use(drive));
}

void powerflex_report(struct powerflex *drive)
{
	struct dpi_unit *unit = &drive->unit;
	struct dpi_host *host = &drive->host;
	bool running = drive->motor.state != MOTOR_OFF;
	bool alarm = running && !drive->proxy && drive->motor.config.load_current > ALARM_AMPS;

	if (unit->running && !running && !drive->fault_code)
		dpi_unit_remember(unit);
	if (alarm && !drive->alarm)
		dpi_unit_record(unit, &unit->alarms, POWERFLEX_ALARM_LOAD, DPI_PORT_DRIVE);
	if (drive->proxy)
		alarm = drive->proxy->warning;
	drive->alarm = alarm;
	drive->turned_reverse = signbit(drive->motor.speed ?: drive->wanted);
	unit->running = running;
	unit->faulted = drive->fault_code;
	unit->status_text = unit->faulted ? "Faulted" : running ? "Running" : "Stopped";
	show_monitors(drive);
	if (drive->proxy)
		proxy_map_show(&drive->proxy->map);

	host->running = running;
	host->faulted = unit->faulted;
	host->indicator = unit->faulted ? DPI_FLASHING_RED :
			  alarm		? DPI_STEADY_YELLOW :
			  running	? DPI_STEADY_GREEN :
					  DPI_FLASHING_GREEN;
	host->status.logic = status_word(drive);
	host->status.speed = feedback(drive);
	powerflex_datalinks_out(unit, drive->numbers->datalink_out, host->wide_datalinks,
				&host->status);
}
