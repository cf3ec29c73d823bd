// SPDX-License-Identifier: GPL-2.0
/* The simulated drive: it obeys the logic command, runs the motor and reports on it. */
#include <math.h>
#include <stdlib.h>

#include "motor.h"
#include "powerflex.h"
#include "util/memory.h"

#define ACCEL_SHIFT 8
#define DECEL_SHIFT 10
#define SELECT_SHIFT 12
#define PRESETS 7
#define INPUT_FUNCTIONS 3
#define FEEDBACK_COMMANDED 1
#define SOURCE_IN_USE_JOG 10
#define MS_PER_HOUR 3600000.0

/* The motor. Times are for the whole range of speed. */
#define IDLE_AMPS 0.1
#define ACCEL_AMPS 8.0 /* to reach full speed in a second */
#define ALARM_AMPS 80.0
#define OVERLOAD_AMPS 100.0
#define OVERLOAD_SECONDS 1.0
#define COAST_SECONDS 2.0
#define FAST_STOP_SECONDS 0.5
#define MOP_SECONDS 60.0

enum {
	FAULT_OVERLOAD = 7,
	FAULT_ADAPTER = 75,
	FAULT_DPI_LOSS = 85,
	ALARM_LOAD = 1
};

struct drive {
	struct dpi_host host;
	struct dpi_unit unit;
	const struct powerflex_family *family;
	const struct powerflex_params *numbers;
	struct motor motor;

	struct dpi_io command;
	uint16_t logic; /* the part of the command that the logic mask lets through */
	bool started, jogging, reverse, fast_stop, alarm;
	unsigned int accel, decel; /* which of the two times */
	unsigned int source;
	unsigned int fault_code;
	double mop, wanted;
	bool turned_reverse;
};

static const struct dpi_code faults[] = { { 0, "No Entry" },
					  { FAULT_OVERLOAD, "Motor Overload" },
					  { FAULT_ADAPTER, "Port 5 Adapter" },
					  { FAULT_DPI_LOSS, "Port 5 DPI Loss" },
					  {} };

static const struct dpi_code alarms[] = { { 0, "No Entry" }, { ALARM_LOAD, "High Load" }, {} };

static struct drive *drive_of(struct dpi_unit *unit)
{
	return (struct drive *)((char *)unit - offsetof(struct drive, unit));
}

static double value(const struct drive *drive, unsigned int number)
{
	return dpi_unit_value(&drive->unit, number);
}

/* Whether a digital input has been given one of the three functions from @function on. */
static bool inputs_have(const struct drive *drive, unsigned int function)
{
	for (unsigned int i = 0; i < drive->family->inputs; i++) {
		int64_t choice = params_get(&drive->unit.params, drive->numbers->first_input + i);

		if (choice >= function && choice < function + INPUT_FUNCTIONS)
			return true;
	}
	return false;
}

static double network_speed(const struct drive *drive)
{
	uint32_t bits = drive->command.speed;

	return (drive->family->wide_speed ? (int32_t)bits : (int16_t)bits) /
	       drive->family->scale(&drive->unit);
}

/* Reference A or B. A source that is not simulated, such as an analog input, gives zero. */
static double selected_speed(const struct drive *drive, unsigned int which)
{
	const struct powerflex_family *family = drive->family;
	double choice = value(drive, drive->numbers->select[which]);

	if (!family->select_network && which == POWERFLEX_REF_A)
		return network_speed(drive);
	if (!family->select_network)
		return value(drive, drive->numbers->mop_select) ? drive->mop : choice;
	if (choice == family->select_network)
		return network_speed(drive);
	if (choice >= family->select_preset_1 && choice < family->select_preset_1 + PRESETS)
		return value(drive, drive->numbers->preset_1 + choice - family->select_preset_1);
	return choice && choice == family->select_mop ? drive->mop : 0;
}

static double source_speed(const struct drive *drive)
{
	switch (drive->source) {
	case POWERFLEX_REF_A:
	case POWERFLEX_REF_B:
		return selected_speed(drive, drive->source);
	case POWERFLEX_MANUAL:
		return network_speed(drive);
	case POWERFLEX_JOG:
		return value(drive, drive->numbers->jog[!(drive->logic & DPI_LOGIC_JOG)]);
	default:
		return value(drive, drive->numbers->preset_1 + drive->source - 1);
	}
}

static unsigned int choose_source(const struct drive *drive)
{
	if (drive->jogging)
		return POWERFLEX_JOG;
	if (drive->logic & drive->family->manual)
		return POWERFLEX_MANUAL;
	if (inputs_have(drive, drive->family->input_speed_select))
		return POWERFLEX_REF_A;
	return drive->family->selects[drive->logic >> SELECT_SHIFT & 7];
}

static double rate(double range, double seconds)
{
	return seconds > 0 ? range / seconds : 0;
}

static void steer(struct drive *drive)
{
	const struct powerflex_params *numbers = drive->numbers;
	/* A 16-bit reference cannot ask for more than full scale, nor the feedback show it. */
	double top = (drive->family->wide_speed ? INT32_MAX : INT16_MAX) /
		     drive->family->scale(&drive->unit);
	double max = fmin(value(drive, numbers->max_speed), top);

	drive->motor.config = (struct motor_config){
		.accel = rate(max, value(drive, numbers->accel[drive->accel])),
		.decel = rate(max, drive->fast_stop ? FAST_STOP_SECONDS :
						      value(drive, numbers->decel[drive->decel])),
		.coast = rate(max, COAST_SECONDS),
		.max_speed = max,
		.idle_current = IDLE_AMPS,
		.current_per_accel = fmin(ACCEL_AMPS / max, 1),
		.load_current = value(drive, numbers->load),
		.overload_current = OVERLOAD_AMPS,
		.overload_seconds = OVERLOAD_SECONDS,
	};
	drive->source = choose_source(drive);
	drive->wanted = source_speed(drive) * (drive->reverse ? -1 : 1);
	if (drive->started || drive->jogging)
		motor_run(&drive->motor, drive->wanted);
	else
		motor_stop(&drive->motor);
}

static void trip(struct drive *drive, unsigned int code, unsigned int port)
{
	if (drive->fault_code)
		return;
	drive->fault_code = code;
	drive->started = false;
	drive->jogging = false;
	motor_trip(&drive->motor, MOTOR_FAULT_EXTERNAL);
	dpi_unit_record(&drive->unit, &drive->unit.faults, code, port);
	dpi_unit_remember(&drive->unit);
}

static void clear_fault(struct dpi_unit *unit)
{
	drive_of(unit)->fault_code = 0;
	motor_reset(&drive_of(unit)->motor);
}

static bool at_limit(const struct drive *drive)
{
	return drive->unit.running && fabs(drive->wanted) > drive->motor.config.max_speed;
}

static uint16_t status_word(const struct drive *drive)
{
	const struct motor *motor = &drive->motor;
	const bool conditions[POWERFLEX_CONDITIONS] = {
		[POWERFLEX_READY] = !drive->fault_code,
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
static uint32_t feedback(const struct drive *drive)
{
	bool commanded = value(drive, drive->numbers->feedback_select) == FEEDBACK_COMMANDED;
	double speed = commanded ? value(drive, drive->numbers->command) : drive->motor.speed;
	double top = drive->family->wide_speed ? INT32_MAX : INT16_MAX;
	int32_t counts = fmin(round(fabs(speed) * drive->family->scale(&drive->unit)), top);

	if (network_speed(drive) < 0)
		counts = -counts;
	return drive->family->wide_speed ? (uint32_t)counts : (uint16_t)counts;
}

static unsigned int source_in_use(const struct drive *drive)
{
	if (drive->source <= POWERFLEX_REF_B)
		return value(drive, drive->numbers->select[drive->source]);
	if (drive->source == POWERFLEX_JOG)
		return SOURCE_IN_USE_JOG;
	return drive->family->select_preset_1 + drive->source - 1;
}

static void show_monitors(struct drive *drive)
{
	const struct powerflex_params *numbers = drive->numbers;
	const struct motor *motor = &drive->motor;
	struct dpi_unit *unit = &drive->unit;
	double flux = fmin(fabs(motor->speed) / value(drive, numbers->rated_speed), 1);
	double max = motor->config.max_speed;

	dpi_unit_show(unit, numbers->speed, motor->speed);
	dpi_unit_show(unit, numbers->command, fmax(-max, fmin(drive->wanted, max)) + 0.0);
	dpi_unit_show(unit, numbers->network_speed, network_speed(drive));
	dpi_unit_show(unit, numbers->current, motor->current);
	dpi_unit_show(unit, numbers->voltage,
		      unit->running ? flux * value(drive, numbers->rated_volts) : 0);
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

static void report(struct drive *drive)
{
	struct dpi_unit *unit = &drive->unit;
	struct dpi_host *host = &drive->host;
	bool running = drive->motor.state != MOTOR_OFF;
	bool alarm = running && drive->motor.config.load_current > ALARM_AMPS;

	if (unit->running && !running && !drive->fault_code)
		dpi_unit_remember(unit);
	if (alarm && !drive->alarm)
		dpi_unit_record(unit, &unit->alarms, ALARM_LOAD, DPI_PORT_DRIVE);
	drive->alarm = alarm;
	drive->turned_reverse = signbit(drive->motor.speed ?: drive->wanted);
	unit->running = running;
	unit->faulted = drive->fault_code;
	unit->status_text = unit->faulted ? "Faulted" : running ? "Running" : "Stopped";
	show_monitors(drive);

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

static void update(struct drive *drive)
{
	powerflex_datalinks_in(&drive->unit, drive->numbers->datalink_in,
			       drive->host.wide_datalinks, &drive->command);
	dpi_unit_follow_links(&drive->unit);
	steer(drive);
	report(drive);
}

/* Two bits that pick the first or the second of something; 0 and 3 leave it as it is. */
static unsigned int pick(unsigned int bits, unsigned int present)
{
	return bits == 1 || bits == 2 ? bits - 1 : present;
}

/* @rising has the bits that the controller has just set. */
static void obey(struct drive *drive, uint16_t logic, uint16_t rising)
{
	const struct powerflex_family *family = drive->family;
	uint16_t stops = DPI_LOGIC_STOP | family->fast_stop | family->coast_stop;
	uint16_t jogs = DPI_LOGIC_JOG | family->jog_2;

	/* A stop counts from any port, masked or not. */
	if (!(params_get(&drive->unit.params, drive->numbers->logic_mask) >> DPI_PORT_ADAPTER & 1))
		logic &= stops;
	rising &= logic;
	drive->logic = logic;
	drive->reverse = pick(logic / DPI_LOGIC_FORWARD & 3, drive->reverse);
	if (drive->numbers->accel[1]) {
		drive->accel = pick(logic >> ACCEL_SHIFT & 3, drive->accel);
		drive->decel = pick(logic >> DECEL_SHIFT & 3, drive->decel);
	}

	if (logic & stops || drive->fault_code) {
		drive->started = false;
		drive->jogging = false;
		drive->fast_stop |= !!(logic & family->fast_stop);
	} else if (rising & DPI_LOGIC_START && !inputs_have(drive, family->input_two_wire)) {
		drive->started = true;
		drive->jogging = false;
	} else {
		drive->jogging = !drive->started && logic & jogs &&
				 (drive->jogging || rising & jogs);
	}
	if (drive->started || drive->jogging)
		drive->fast_stop = false;
	if (logic & family->coast_stop)
		motor_coast(&drive->motor);
	/* Last, so that a start which comes with it finds the drive still faulted. */
	if (rising & DPI_LOGIC_CLEAR)
		clear_fault(&drive->unit);
}

static void drive_command(struct dpi_host *host, const struct dpi_io *command)
{
	struct drive *drive = (struct drive *)host;

	obey(drive, command->logic, command->logic & ~drive->command.logic);
	drive->command = *command;
	update(drive);
}

static void drive_trip(struct dpi_host *host, enum dpi_trip cause)
{
	struct drive *drive = (struct drive *)host;

	trip(drive, cause == DPI_TRIP_NETWORK ? FAULT_ADAPTER : FAULT_DPI_LOSS, DPI_PORT_ADAPTER);
	update(drive);
}

static void drive_request(struct dpi_host *host, struct rio_message *message)
{
	struct drive *drive = (struct drive *)host;

	dpi_unit_serve(&drive->unit, message);
	update(drive);
}

static void drive_advance(struct dpi_host *host, uint64_t now_ns)
{
	struct drive *drive = (struct drive *)host;
	const struct powerflex_family *family = drive->family;
	uint64_t before_ms = drive->unit.timers[DPI_TIMER_POWER];
	double max = drive->motor.config.max_speed;
	int way = !!(drive->logic & family->mop_up) - !!(drive->logic & family->mop_down);

	dpi_unit_advance(&drive->unit, now_ns);
	drive->mop += way * rate(max, MOP_SECONDS) *
		      (drive->unit.timers[DPI_TIMER_POWER] - before_ms) / 1000;
	drive->mop = fmax(0, fmin(drive->mop, max));
	motor_advance(&drive->motor, now_ns);
	if (drive->motor.fault)
		trip(drive, FAULT_OVERLOAD, DPI_PORT_DRIVE);
	update(drive);
}

static void power_up(struct dpi_unit *unit)
{
	struct drive *drive = drive_of(unit);

	motor_coast(&drive->motor);
	clear_fault(unit);
	dpi_unit_recall(unit);
	obey(drive, DPI_LOGIC_STOP | DPI_LOGIC_FORWARD | 1 << ACCEL_SHIFT | 1 << DECEL_SHIFT, 0);
	drive->command = (struct dpi_io){ 0 };
	drive->mop = 0;
	drive->host.resets++;
	dpi_unit_show(unit, drive->numbers->power_up_marker,
		      unit->timers[DPI_TIMER_POWER] / MS_PER_HOUR);
}

static void drive_destroy(struct dpi_host *host)
{
	struct drive *drive = (struct drive *)host;

	if (drive->unit.has_time)
		dpi_unit_remember(&drive->unit);
	dpi_unit_free(&drive->unit);
	free(drive);
}

static const struct dpi_host_ops drive_ops = {
	.command = drive_command,
	.trip = drive_trip,
	.request = drive_request,
	.advance = drive_advance,
	.destroy = drive_destroy,
};

static const struct cip_class *const classes[] = {
	&dpi_device_class, &dpi_parameter_class, &dpi_fault_class,
	&dpi_alarm_class,  &dpi_time_class,	 NULL,
};

static const struct dpi_unit_kind drive_kind = {
	.port = DPI_PORT_DRIVE,
	.classes = classes,
	.faults = faults,
	.alarms = alarms,
	.queue_size = 8,
	.host = true,
	.clear = clear_fault,
	.reset = power_up,
};

struct dpi_host *powerflex_drive_create(const struct powerflex_family *family,
					const struct device_setup *setup, struct store *store,
					char *error, size_t size)
{
	struct drive *drive = xcalloc(1, sizeof(*drive));

	drive->family = family;
	drive->numbers = &family->params;
	drive->host = (struct dpi_host){
		.ops = &drive_ops,
		.wide_speed = family->wide_speed,
		.wide_datalinks = family->wide_datalinks,
		.wide_scattered = family->wide_scattered,
		.motion_bits = DPI_LOGIC_START | DPI_LOGIC_JOG | family->jog_2,
		.connected = true,
	};
	if (!params_init(&drive->unit.params, family->model, error, size) ||
	    !dpi_unit_init(&drive->unit, &drive_kind, setup, store, error, size)) {
		drive_destroy(&drive->host);
		return NULL;
	}
	drive->unit.family_code = family->family_code;
	drive->unit.wide_scattered = family->wide_scattered;
	power_up(&drive->unit);
	update(drive);
	return &drive->host;
}
