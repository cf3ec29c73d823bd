/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * A database: the registers of an MVI56-DFCM, as a rack whose inputs and outputs are the same
 * words. Its ports are the DF1 links that use it, numbered from 1 in the order of the file.
 *
 * RIO_MESSAGE_PCCC runs a command on it, as a slave port with the usual files would.
 *
 * RIO_MESSAGE_BACKPLANE is one exchange with the module. The request is its output image, whose
 * first word is the block's number, and may end early; the reply is its input image. Words are
 * little-endian. With an address.database.port, a block for port 1 is for that port instead.
 * EINVAL for an unknown block, and ENXIO if its port is not a master.
 *
 * RIO_MESSAGE_DATABASE_QUERY takes a struct rio_database_query, and changes nothing. ENXIO if
 * there is no such port or command. A reply may be longer than the structure here.
 */
#ifndef _UAPI_RIO_DATABASE_H
#define _UAPI_RIO_DATABASE_H

#include <rio/device.h>

#define RIO_DATABASE_WORDS 10000
#define RIO_DATABASE_USER_WORDS 5000
#define RIO_BACKPLANE_OUTPUT_WORDS 248
#define RIO_BACKPLANE_INPUT_WORDS 250

/* Where there are two of a thing, port 2's follows port 1's. */
enum rio_database_register {
	RIO_DATABASE_BACKPLANE_SETUP = 5000,
	RIO_DATABASE_PORT_SETUP = 5010, /* 30 words each */
	RIO_DATABASE_COMMANDS = 5200, /* 100 commands of 12 words each */
	RIO_DATABASE_STATUS = 7600, /* 33 words */
	RIO_DATABASE_CONTROL = 7800, /* takes the last three of the blocks below */
	RIO_DATABASE_MAPS = 8000, /* 50 maps of 4 words each */
};

/* For port 2, add 1000 to an event's number and 100 to any other that is a port's. */
enum rio_backplane_block {
	RIO_BACKPLANE_GET_SETUP = -9000,
	RIO_BACKPLANE_NULL = 0, /* and -1 */
	RIO_BACKPLANE_DATA = 1, /* to 999 */
	RIO_BACKPLANE_EVENT = 1000,
	RIO_BACKPLANE_DISABLE_SLAVES = 3000,
	RIO_BACKPLANE_ENABLE_SLAVES = 3001,
	RIO_BACKPLANE_GET_SLAVES = 3002, /* and 3003 */
	RIO_BACKPLANE_TRIGGER = 5000, /* plus the number of commands, up to 6 */
	RIO_BACKPLANE_COMMANDS = 6000, /* to 6004 */
	RIO_BACKPLANE_MAPS = 7000,
	RIO_BACKPLANE_SETUP = 9000,
	RIO_BACKPLANE_SET_CLOCK = 9972,
	RIO_BACKPLANE_GET_CLOCK = 9973,
	RIO_BACKPLANE_ADOPT = 9997,
	RIO_BACKPLANE_WARM_BOOT = 9998,
	RIO_BACKPLANE_COLD_BOOT = 9999,
};

enum rio_database_subject {
	RIO_DATABASE_QUERY_STATUS = 1, /* gives struct rio_database_status */
	RIO_DATABASE_QUERY_PORT = 2, /* gives struct rio_database_port */
	RIO_DATABASE_QUERY_COMMAND = 3, /* gives struct rio_database_row */
};

/**
 * struct rio_database_query - what is asked; the port is in the message's address
 * @subject: enum rio_database_subject
 * @index: of a command, from 0
 * @padding: reserved
 */
struct rio_database_query {
	__u32 subject;
	__u32 index;
	__u32 padding[2];
};

#define RIO_DATABASE_F_RUNNING (1U << 0) /* not in its safe state, nor in program mode */
#define RIO_DATABASE_F_REMOTE_CONFIG (1U << 1) /* stations may write from register 5000 up */
#define RIO_DATABASE_F_RECONFIGURED (1U << 2) /* the settings are no longer the file's */
#define RIO_DATABASE_F_BACKPLANE (1U << 3) /* an application wrote within the last second */

/**
 * struct rio_database_status - a database as a whole
 * @flags: RIO_DATABASE_F_*
 * @ports: the highest port number in use
 * @setup_errors: why the last configuration was refused: the module's word, and each port's
 * @padding: reserved
 */
struct rio_database_status {
	__u32 flags;
	__u32 ports;
	__u16 setup_errors[3];
	__u16 padding[9];
};

#define RIO_DATABASE_PORT_F_ENABLED (1U << 0)
#define RIO_DATABASE_PORT_F_MASTER (1U << 1)
#define RIO_DATABASE_PORT_F_WRITING (1U << 2) /* its write commands are not held */
#define RIO_DATABASE_PORT_F_ACTIVE (1U << 3) /* a message came within the last second */
#define RIO_DATABASE_PORT_F_ERROR (1U << 4) /* a command's last result is an error */

enum rio_database_counter {
	RIO_DATABASE_COMMAND_REQUESTS,
	RIO_DATABASE_COMMAND_RESPONSES,
	RIO_DATABASE_COMMAND_ERRORS,
	RIO_DATABASE_SENT,
	RIO_DATABASE_RECEIVED,
	RIO_DATABASE_ERRORS_SENT,
	RIO_DATABASE_ERRORS_RECEIVED,
	RIO_DATABASE_COUNTERS,
};

enum rio_slave_state {
	RIO_SLAVE_UNUSED = 0,
	RIO_SLAVE_POLLED = 1,
	RIO_SLAVE_SUSPENDED = 2,
	RIO_SLAVE_DISABLED = 3,
};

/**
 * struct rio_database_port - one port
 * @link: its name
 * @flags: RIO_DATABASE_PORT_F_*
 * @commands: in its list
 * @queued: commands of its priority queue that have not ended
 * @current_value: a master's command under way; a slave's latest result
 * @last_value: the last command that failed; a slave's last error
 * @counters: by enum rio_database_counter
 * @event_error: the error word of the last event command
 * @padding: reserved
 * @slaves: enum rio_slave_state of each station
 */
struct rio_database_port {
	char link[RIO_NAME_SIZE];
	__u32 flags;
	__u32 commands;
	__u32 queued;
	__u16 current_value;
	__u16 last_value;
	__u32 counters[8];
	__u16 event_error;
	__u16 padding[7];
	__u8 slaves[256];
};

enum rio_command_enable {
	RIO_COMMAND_DISABLED = 0,
	RIO_COMMAND_CONTINUOUS = 1,
	RIO_COMMAND_ON_CHANGE = 2,
	RIO_COMMAND_POLL_ONLY = 999,
};

/**
 * struct rio_database_command - one row of a command list
 * @interval_ms: the least time from one run to the next
 * @enable: enum rio_command_enable
 * @address: the first register
 * @count: registers
 * @swap: 1 words, 2 words and bytes, 3 bytes
 * @station: where it goes
 * @function: the module's function code
 * @parameters: by @function; a file type is its letter's ASCII code
 * @text: the address for functions 150 to 152
 */
struct rio_database_command {
	__u32 interval_ms;
	__u16 enable;
	__u16 address;
	__u16 count;
	__u16 swap;
	__u16 station;
	__u16 function;
	__s32 parameters[4];
	char text[32];
};

/* A command's error word is STS * 256 + EXT STS, or one of these. */
enum rio_command_error {
	RIO_COMMAND_NO_CTS = -1,
	RIO_COMMAND_STUCK = -2,
	RIO_COMMAND_NO_ACK = -10,
	RIO_COMMAND_NO_REPLY = -11,
	RIO_COMMAND_WRONG_SIZE = -12,
	RIO_COMMAND_NAK = -20,
};

/**
 * struct rio_database_row - a command, and how it has done
 * @command: the row
 * @timestamp_ns: its last success; 0 for never
 * @runs: times that it has ended
 * @failures: of those
 * @error: its error word
 * @padding: reserved
 */
struct rio_database_row {
	struct rio_database_command command;
	__aligned_u64 timestamp_ns;
	__u32 runs;
	__u32 failures;
	__u16 error;
	__u16 padding[7];
};

#endif
