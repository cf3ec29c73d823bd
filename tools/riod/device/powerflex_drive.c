// SPDX-License-Identifier: GPL-2.0
/* The simulated drive: it obeys the logic command and runs the motor. */
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "powerflex_drive.h"
#include "util/memory.h"

#define ACCEL_SHIFT 8
#define DECEL_SHIFT 10
#define SELECT_SHIFT 12
#define PRESETS 7
#define INPUT_FUNCTIONS 3

/* The motor. Times are for the whole range of speed. */
#define IDLE_AMPS 0.1
#define ACCEL_AMPS 8.0 /* to reach full speed in a second */
#define OVERLOAD_AMPS 100.0
#define OVERLOAD_SECONDS 1.0
#define COAST_SECONDS 2.0
#define FAST_STOP_SECONDS 0.5
#define MOP_SECONDS 60.0

enum {
	FAULT_REAL = 2,
	FAULT_OVERLOAD = 7,
	FAULT_REAL_REFUSED = 72,
	FAULT_ADAPTER = 75,
	FAULT_REAL_LOST = 82,
	FAULT_DPI_LOSS = 85,
};

static const struct dpi_code faults[] = { { 0, "No Entry" },
					  { FAULT_OVERLOAD, "Motor Overload" },
					  { FAULT_ADAPTER, "Port 5 Adapter" },
					  { FAULT_DPI_LOSS, "Port 5 DPI Loss" },
					  { FAULT_REAL, "Drive Faulted" },
					  { FAULT_REAL_REFUSED, "Drive Refused" },
					  { FAULT_REAL_LOST, "Drive Lost" },
					  {} };

static const struct dpi_code alarms[] = { { 0, "No Entry" },
					  { POWERFLEX_ALARM_LOAD, "High Load" },
					  {} };

static struct powerflex *drive_of(struct dpi_unit *unit)
{
	return (struct powerflex *)((char *)unit - offsetof(struct powerflex, unit));
}

/* Whether a digital input has been given one of the three functions from @function on. */
static bool inputs_have(const struct powerflex *drive, unsigned int function)
{
	for (unsigned int i = 0; i < drive->family->inputs; i++) {
		int64_t choice = params_get(&drive->unit.params, drive->numbers->first_input + i);

		if (choice >= function && choice < function + INPUT_FUNCTIONS)
			return true;
	}
	return false;
}

double powerflex_network_speed(const struct powerflex *drive)
{
	uint32_t bits = drive->command.speed;

	return (drive->family->wide_speed ? (int32_t)bits : (int16_t)bits) /
	       drive->family->scale(&drive->unit);
}

/* Reference A or B. A source that is not simulated, such as an analog input, gives zero. */
static double selected_speed(const struct powerflex *drive, unsigned int which)
{
	const struct powerflex_family *family = drive->family;
	double choice = powerflex_value(drive, drive->numbers->select[which]);

	if (!family->select_network && which == POWERFLEX_REF_A)
		return powerflex_network_speed(drive);
	if (!family->select_network)
		return powerflex_value(drive, drive->numbers->mop_select) ? drive->mop : choice;
	if (choice == family->select_network)
		return powerflex_network_speed(drive);
	if (choice >= family->select_preset_1 && choice < family->select_preset_1 + PRESETS)
		return powerflex_value(drive,
				       drive->numbers->preset_1 + choice - family->select_preset_1);
	return choice && choice == family->select_mop ? drive->mop : 0;
}

static double source_speed(const struct powerflex *drive)
{
	switch (drive->source) {
	case POWERFLEX_REF_A:
	case POWERFLEX_REF_B:
		return selected_speed(drive, drive->source);
	case POWERFLEX_MANUAL:
		return powerflex_network_speed(drive);
	case POWERFLEX_JOG:
		return powerflex_value(drive, drive->numbers->jog[!(drive->logic & DPI_LOGIC_JOG)]);
	default:
		return powerflex_value(drive, drive->numbers->preset_1 + drive->source - 1);
	}
}

static unsigned int choose_source(const struct powerflex *drive)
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

static enum rio_speed_unit speed_unit(const struct powerflex *drive)
{
	const struct eds_param *speed = eds_param(drive->unit.params.eds, drive->numbers->speed);

	return strcasecmp(speed->units, "Hz") ? RIO_UNIT_RPM : RIO_UNIT_HZ;
}

static void steer(struct powerflex *drive)
{
	const struct powerflex_params *numbers = drive->numbers;
	/* A 16-bit reference cannot ask for more than full scale, nor the feedback show it. */
	double top = (drive->family->wide_speed ? INT32_MAX : INT16_MAX) /
		     drive->family->scale(&drive->unit);
	double max = fmin(powerflex_value(drive, numbers->max_speed), top);

	drive->motor.config = (struct motor_config){
		.accel = rate(max, powerflex_value(drive, numbers->accel[drive->accel])),
		.decel = rate(max, drive->fast_stop ?
					   FAST_STOP_SECONDS :
					   powerflex_value(drive, numbers->decel[drive->decel])),
		.coast = rate(max, COAST_SECONDS),
		.max_speed = max,
		.idle_current = IDLE_AMPS,
		.current_per_accel = fmin(ACCEL_AMPS / max, 1),
		.load_current = powerflex_value(drive, numbers->load),
		.overload_current = OVERLOAD_AMPS,
		.overload_seconds = OVERLOAD_SECONDS,
	};
	drive->source = choose_source(drive);
	drive->wanted = source_speed(drive) * (drive->reverse ? -1 : 1);
	if (drive->started || drive->jogging)
		motor_run(&drive->motor, drive->wanted);
	else
		motor_stop(&drive->motor);
	if (drive->proxy)
		proxy_steer(drive->proxy, &drive->motor, drive->started || drive->jogging,
			    drive->wanted, speed_unit(drive));
}

static void trip(struct powerflex *drive, unsigned int code, unsigned int port)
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

static void drop_fault(struct powerflex *drive)
{
	drive->fault_code = 0;
	motor_reset(&drive->motor);
}

static bool shows_real_fault(const struct powerflex *drive)
{
	return drive->fault_code == FAULT_REAL || drive->fault_code == FAULT_REAL_REFUSED ||
	       drive->fault_code == FAULT_REAL_LOST;
}

static void follow_proxy(struct powerflex *drive)
{
	static const uint8_t codes[PROXY_FAULTS] = {
		[PROXY_LOST] = FAULT_REAL_LOST,
		[PROXY_FAULTED] = FAULT_REAL,
		[PROXY_REFUSED] = FAULT_REAL_REFUSED,
	};
	unsigned int code = codes[drive->proxy->fault];

	if (shows_real_fault(drive) && drive->fault_code != code)
		drop_fault(drive);
	if (code)
		trip(drive, code, DPI_PORT_DRIVE);
	if (proxy_halted(drive->proxy)) {
		drive->started = false;
		drive->jogging = false;
	}
}

static void clear_fault(struct dpi_unit *unit)
{
	struct powerflex *drive = drive_of(unit);

	if (!shows_real_fault(drive))
		drop_fault(drive);
	/* Until its first step, it has not heard from the real drive. */
	if (drive->proxy && unit->has_time) {
		proxy_reset(drive->proxy);
		follow_proxy(drive);
	}
}

static void update(struct powerflex *drive)
{
	powerflex_datalinks_in(&drive->unit, drive->numbers->datalink_in,
			       drive->host.wide_datalinks, &drive->command);
	dpi_unit_follow_links(&drive->unit);
	steer(drive);
	powerflex_report(drive);
}

/* Two bits that pick the first or the second of something; 0 and 3 leave it as it is. */
static unsigned int pick(unsigned int bits, unsigned int present)
{
	return bits == 1 || bits == 2 ? bits - 1 : present;
}

/* @rising has the bits that the controller has just set. */
static void obey(struct powerflex *drive, uint16_t logic, uint16_t rising)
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
	struct powerflex *drive = (struct powerflex *)host;

	obey(drive, command->logic, command->logic & ~drive->command.logic);
	drive->command = *command;
	update(drive);
}

static void drive_trip(struct dpi_host *host, enum dpi_trip cause)
{
	struct powerflex *drive = (struct powerflex *)host;

	trip(drive, cause == DPI_TRIP_NETWORK ? FAULT_ADAPTER : FAULT_DPI_LOSS, DPI_PORT_ADAPTER);
	update(drive);
}

static void drive_request(struct dpi_host *host, struct rio_message *message)
{
	struct powerflex *drive = (struct powerflex *)host;

	if (!drive->proxy || !proxy_map_refuse(&drive->proxy->map, message))
		dpi_unit_serve(&drive->unit, message);
	update(drive);
}

static void drive_advance(struct dpi_host *host, uint64_t now_ns)
{
	struct powerflex *drive = (struct powerflex *)host;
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
	if (drive->proxy)
		follow_proxy(drive);
	update(drive);
}

static void power_up(struct dpi_unit *unit)
{
	struct powerflex *drive = drive_of(unit);

	motor_coast(&drive->motor);
	clear_fault(unit);
	dpi_unit_recall(unit);
	if (drive->proxy)
		drive->proxy->map.reloaded = true;
	obey(drive, DPI_LOGIC_STOP | DPI_LOGIC_FORWARD | 1 << ACCEL_SHIFT | 1 << DECEL_SHIFT, 0);
	drive->command = (struct dpi_io){ 0 };
	drive->mop = 0;
	drive->host.resets++;
	dpi_unit_show(unit, drive->numbers->power_up_marker,
		      unit->timers[DPI_TIMER_POWER] / MS_PER_HOUR);
}

static void drive_destroy(struct dpi_host *host)
{
	struct powerflex *drive = (struct powerflex *)host;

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
					struct proxy *proxy, char *error, size_t size)
{
	struct powerflex *drive = xcalloc(1, sizeof(*drive));

	drive->family = family;
	drive->proxy = proxy;
	if (proxy)
		proxy->map.params = &drive->unit.params;
	drive->numbers = &family->params;
	drive->host = (struct dpi_host){
		.ops = &drive_ops,
		.wide_speed = family->wide_speed,
		.wide_datalinks = family->wide_datalinks,
		.wide_scattered = family->wide_scattered,
		.motion_bits = DPI_LOGIC_START | DPI_LOGIC_JOG | family->jog_2,
		.connected = true,
	};
	if (!params_init(&drive->unit.params, dpi_sheet_name(setup->variant, DPI_PORT_DRIVE), error,
			 size) ||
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
