/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the simulated Ultra 100 share. */
#ifndef RIOD_ULTRA_H
#define RIOD_ULTRA_H

#include "motor.h"
#include "params.h"
#include "proto/cip_server.h"
#include "proxy.h"
#include "store.h"

/* As the indexing drive numbers them; see ultra_get(). */
enum ultra_param {
	ULTRA_SWITCH_ADDRESS = 1,
	ULTRA_SWITCH_BAUD = 2,
	ULTRA_IO_STATUS = 6,
	ULTRA_MAIN_VERSION = 7,
	ULTRA_BOOT_VERSION = 8,
	ULTRA_MOTOR_ID = 11,
	ULTRA_GEAR_COMMAND = 24,
	ULTRA_BUFFERED_GEAR = 25, /* motor, then master */
	ULTRA_ACTIVE_GEAR = 27, /* likewise */
	ULTRA_ZERO_WINDOW = 32,
	ULTRA_VELOCITY_WINDOW = 33,
	ULTRA_OVERSPEED = 34,
	ULTRA_AT_SPEED = 35,
	ULTRA_POSITIVE_LIMIT = 41,
	ULTRA_NEGATIVE_LIMIT = 42,
	ULTRA_FAULT_CURRENT = 43,
	ULTRA_ENCODER_LINES = 45,
	ULTRA_MAX_SPEED = 46,
	ULTRA_PEAK_CURRENT = 48,
	ULTRA_INPUT_CONFIG = 62, /* three */
	ULTRA_RESET_INPUT_CONFIG = 66,
	ULTRA_OUTPUT_CONFIG = 67, /* two */
	ULTRA_BRAKE_ON_DELAY = 71,
	ULTRA_BRAKE_OFF_DELAY = 72,
	ULTRA_ANALOG_RAMP = 73, /* on or off, acceleration, deceleration */
	ULTRA_VELOCITY_INPUT = 78, /* offset, share, full scale */
	ULTRA_TORQUE_INPUT = 81, /* likewise */
	ULTRA_ANALOG_OUT_MODE = 90,
	ULTRA_ANALOG_OUT_OVERRIDE = 91,
	ULTRA_PRESET_RAMP = 93, /* as ULTRA_ANALOG_RAMP */
	ULTRA_VELOCITY_PRESET = 96, /* eight */
	ULTRA_TORQUE_PRESET = 104, /* eight */
	ULTRA_COMMAND_SOURCE = 112,
	ULTRA_DRIVE_MODE = 113,
	ULTRA_OVERRIDE_SOURCE = 114,
	ULTRA_OVERRIDE_MODE = 115,
	ULTRA_DRIVE_STATUS = 127,
	ULTRA_FAULT_STATUS = 128,
	ULTRA_OUTPUT_STATUS = 129,
	ULTRA_INPUT_STATES = 130,
	ULTRA_OUTPUT_STATES = 131,
	ULTRA_ANALOG_INPUT = 132,
	ULTRA_ANALOG_OUTPUT = 135,
	ULTRA_MOTOR_POSITION = 137,
	ULTRA_POSITION_COMMAND = 139,
	ULTRA_VELOCITY_COMMAND = 143,
	ULTRA_MOTOR_VELOCITY = 144,
	ULTRA_VELOCITY_ERROR = 145,
	ULTRA_CURRENT_COMMAND = 146,
	ULTRA_AVERAGE_CURRENT = 147,
	ULTRA_POSITIVE_PEAK = 148,
	ULTRA_NEGATIVE_PEAK = 149,
	ULTRA_TORQUE_CURRENT = 152,
	ULTRA_FAULT_HISTORY = 159, /* ULTRA_FAULTS_KEPT */
	ULTRA_HOST_ENABLE = 169,
	ULTRA_HOST_SETPOINT_CONTROL = 170,
	ULTRA_HOST_INDEX_CONTROL = 171,
	ULTRA_HOST_VELOCITY = 172,
	ULTRA_HOST_TORQUE = 173,
	ULTRA_HOST_ACCEL = 174,
	ULTRA_RESET_PERSONALITY = 175,
	ULTRA_RESET_DRIVE = 176,
	ULTRA_RESET_FAULTS = 177,
	ULTRA_RESET_PEAKS = 178,
	ULTRA_START_INDEX = 179,
	ULTRA_START_HOMING = 180,
	ULTRA_HOST_INDEX = 181,
	ULTRA_HOMING_VELOCITY = 182,
	ULTRA_HOMING_ACCEL = 183,
	ULTRA_HOME_OFFSET = 184,
	ULTRA_HOME_POSITION = 185,
	ULTRA_HOMING_TYPE = 186,
	ULTRA_AUTO_HOME = 187,
	ULTRA_HOME_BACKOFF = 188,
	ULTRA_CREEP_VELOCITY = 189,
	ULTRA_SELECTED_INDEX = 190,
	ULTRA_MOVES_LEFT = 191,
	ULTRA_AUTO_INDEX = 192,
	/* Each of these ten is the first of nine: indexes 0 to 7, and ULTRA_RAM_INDEX. */
	ULTRA_INDEX_TYPE = 193,
	ULTRA_INDEX_DISTANCE = 202,
	ULTRA_INDEX_REGISTRATION = 211,
	ULTRA_INDEX_VELOCITY = 220,
	ULTRA_INDEX_ACCEL = 229,
	ULTRA_INDEX_DECEL = 238,
	ULTRA_INDEX_DWELL = 247,
	ULTRA_INDEX_COUNT = 256,
	ULTRA_INDEX_TERMINATION = 265,
	ULTRA_INDEX_POINTER = 274,
	ULTRA_IO_FORMAT = 283,
	ULTRA_IDLE_ACTION = 284,
	ULTRA_COMM_ACTION = 285,
	ULTRA_FAULT_LOGIC = 286,
	ULTRA_LOGIC_MASK = 287,
	ULTRA_LOGIC_COMMAND = 288,
	ULTRA_ENABLE_BEHAVIOR = 289,
};

#define ULTRA_RAM_INDEX 8
#define ULTRA_FAULTS_KEPT 10
#define ULTRA_PER_RPM 65536.0
#define ULTRA_PER_AMP 128.0

/* The logic command. */
#define ULTRA_C_TORQUE_OVERRIDE 0x0001
#define ULTRA_C_RESERVED 0x0018
#define ULTRA_C_MODE_OVERRIDE 0x0020
#define ULTRA_C_PRESET(command) ((command) >> 6 & 7)
#define ULTRA_C_START_INDEX 0x0200
#define ULTRA_C_DEFINE_HOME 0x0400
#define ULTRA_C_DISABLE_SERIAL 0x0800
#define ULTRA_C_REMOVE_OFFSET 0x1000
#define ULTRA_C_START_HOMING 0x2000
#define ULTRA_C_FAULT_RESET 0x4000
#define ULTRA_C_ENABLE 0x8000

/* The terminals, as in ULTRA_INPUT_STATES. */
#define ULTRA_IN_RESET 0x01
#define ULTRA_IN_ENABLE 0x02
#define ULTRA_IN_FIRST 0x04
#define ULTRA_IN_ALL 0x1f

/* Numbers in the fault history. Fault n is bit n - 1 of ULTRA_FAULT_STATUS. */
enum ultra_fault {
	ULTRA_FAULT_POWER_MODULE = 5,
	ULTRA_FAULT_NETWORK = 14,
	ULTRA_FAULT_AVERAGE_CURRENT = 17,
	ULTRA_FAULT_OVERSPEED = 18,
	ULTRA_FAULT_NOT_HOMED = 27,
	ULTRA_FAULT_NO_MOTOR = 28,
	ULTRA_FAULT_WRONG_MOTOR = 29,
	ULTRA_FAULT_PROCESSORS = 32,
};

enum ultra_assembly {
	ULTRA_ASSEMBLY_NULL = 1,
	ULTRA_ASSEMBLY_STATUS,
	ULTRA_ASSEMBLY_COMMAND,
	ULTRA_ASSEMBLY_FEEDBACK,
	ULTRA_ASSEMBLY_POINTER,
	ULTRA_ASSEMBLY_DATA,
};

#define ULTRA_IMAGE_SIZE 8
#define ULTRA_MARKS_MAX 16

enum ultra_phase {
	ULTRA_STEADY, /* following a speed or a torque, or holding still */
	ULTRA_HOME_BACKING_OFF,
	ULTRA_HOME_SEEKING,
	ULTRA_HOME_CREEPING,
	ULTRA_HOME_SETTLING,
	ULTRA_INDEX_MOVING,
	ULTRA_INDEX_DWELLING,
};

enum ultra_index_type {
	ULTRA_INCREMENTAL,
	ULTRA_ABSOLUTE,
	ULTRA_REGISTRATION,
};

/* An index's parameters as they were when it started. */
struct ultra_index {
	unsigned int number, type, termination, next, left;
	bool endless;
	double distance, registration, speed, accel, decel;
	uint64_t dwell_ns;
};

/* What a reset clears. Positions are the motor's own, not what the drive reports. */
struct ultra_state {
	uint8_t outputs[ULTRA_IMAGE_SIZE]; /* the output assemblies' one buffer */
	uint16_t command; /* the logic in force: masked, and joined with the terminals */
	bool write_busy, write_error;
	bool controlled; /* the scanner has sent outputs in run */
	bool timed_out; /* the scanner was there and is gone */
	uint16_t marks[ULTRA_MARKS_MAX]; /* explicit connections that wrote outputs; 0 is free */

	bool armed; /* its controller has cleared Enable, and not set it since */
	bool enabled, brake_released, faulted;
	uint64_t enabled_changed_ns;
	bool limited; /* the current limit is less than the command needs */
	double current, average_current; /* amps, with their sign */

	enum ultra_phase phase;
	double origin; /* where the reported position is 0 */
	double landmark; /* the sensor edge or marker that is awaited */
	double direction; /* towards it: 1 or -1 */
	bool homed, sequence_complete, registered;
	bool chained; /* index.next waits for Start Index */
	struct ultra_index index;
	uint64_t dwell_end_ns;
};

struct ultra {
	struct device device;
	const struct device_setup *setup;
	bool indexing;
	struct params params;
	struct store *store;
	struct motor motor;
	struct proxy *proxy; /* the real drive that turns it, or NULL */
	double counts_per_turn, max_speed, peak_current; /* motor data, as of the last reset */
	enum device_contact contact;
	unsigned int terminals;
	struct ultra_state state;
};

/* ultra.c */
void ultra_log(const struct ultra *ultra, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));
/* A power cycle, on the bus too. */
void ultra_reset(struct ultra *ultra);
void ultra_disable(struct ultra *ultra);
void ultra_trip(struct ultra *ultra, unsigned int fault);
void ultra_clear_faults(struct ultra *ultra);
/* Acts on whatever has changed in the outputs, the terminals or the parameters. */
void ultra_update(struct ultra *ultra);

/* ultra_proxy.c: in front of a real drive. */
/* Takes on its faults, and gives up a run that it has ended. */
void ultra_proxy_follow(struct ultra *ultra);
/* Returns the bits of ULTRA_FAULT_STATUS that only the real drive can clear. */
uint32_t ultra_proxy_reset(struct ultra *ultra);
void ultra_proxy_steer(struct ultra *ultra);
/* Whether the real drive can take this value of a parameter. */
bool ultra_proxy_allows(const struct ultra *ultra, unsigned int number, int64_t value);
/* These two return a CIP status. The second makes the move of state.index. */
unsigned int ultra_proxy_home(struct ultra *ultra);
unsigned int ultra_proxy_index(struct ultra *ultra);

/* ultra_params.c. These two take the indexing drive's numbers on either drive. */
int64_t ultra_get(const struct ultra *ultra, unsigned int number);
void ultra_put(struct ultra *ultra, unsigned int number, int64_t value);
/* A user's write, by this drive's own number. Returns a CIP status. */
unsigned int ultra_write(struct ultra *ultra, unsigned int number, int64_t value);
/* Defaults, then presets, then what is stored. False with a message for a bad preset. */
bool ultra_load(struct ultra *ultra, char *error, size_t size);
unsigned int ultra_restore_factory(struct ultra *ultra);
void ultra_record_fault(struct ultra *ultra, unsigned int fault);

/* ultra_io.c */
size_t ultra_assembly_size(enum ultra_assembly assembly);
void ultra_io_select_format(struct ultra *ultra);
void ultra_io_outputs(struct ultra *ultra, enum device_contact contact, const uint8_t *data,
		      size_t size);
/* An explicit write to an output assembly. Returns a CIP status. */
unsigned int ultra_io_write(struct ultra *ultra, const struct rio_cip_address *address,
			    const uint8_t *data, size_t size);

enum ultra_ending {
	ULTRA_CONNECTION_DELETED,
	ULTRA_CONNECTION_TIMED_OUT,
	ULTRA_CONNECTION_UNWATCHED, /* its expected packet rate is now 0 */
};

void ultra_io_connection_ended(struct ultra *ultra, unsigned int connection,
			       enum ultra_ending ending);

/* ultra_axis.c */
bool ultra_axis_indexing(const struct ultra *ultra);
bool ultra_axis_torque_mode(const struct ultra *ultra);
void ultra_axis_set_ramps(struct ultra *ultra, double accel, double decel);
/* Tells the motor what the present mode wants of it. */
void ultra_axis_command(struct ultra *ultra);
void ultra_axis_advance(struct ultra *ultra, uint64_t now_ns);

/* ultra_index.c. The starts return a CIP status. */
int32_t ultra_position(const struct ultra *ultra);
bool ultra_is_homing(const struct ultra *ultra);
unsigned int ultra_selected_index(const struct ultra *ultra);
void ultra_define_home(struct ultra *ultra);
unsigned int ultra_start_homing(struct ultra *ultra);
unsigned int ultra_start_index(struct ultra *ultra);
/* Takes the next step of homing or of an index, if it is due. */
void ultra_sequence(struct ultra *ultra);

/* ultra_status.c */
enum ultra_light {
	ULTRA_LIGHT_GREEN = 1,
	ULTRA_LIGHT_FLASHING_GREEN = 2,
	ULTRA_LIGHT_FLASHING_RED = 4,
};

enum ultra_light ultra_module_light(const struct ultra *ultra);
enum ultra_light ultra_network_light(const struct ultra *ultra);
/* Brings the monitor parameters and all ULTRA_IMAGE_SIZE bytes of the inputs up to date. */
void ultra_report(struct ultra *ultra);

/* ultra_bench.c */
extern const struct cip_class ultra_bench_class;

/* ultra_objects.c */
void ultra_serve(struct ultra *ultra, struct rio_message *message);

#endif
