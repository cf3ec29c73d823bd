/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The MVI56-DFCM's program: a database and its ports. It does no I/O, and is told the time.
 *
 * Applications write the kernel's copy of the words, and dfcm_load() hears of each write in
 * order. What changes here goes back as just the range and bits concerned, so that neither side
 * undoes what the other wrote.
 */
#ifndef RIOD_DFCM_DFCM_H
#define RIOD_DFCM_DFCM_H

#include "../../../kernel/core/logic/meter.h"
#include "config/dfcm.h"

#define DFCM_BYTES (2 * RIO_DATABASE_WORDS)
#define DFCM_DATA_MAX (2 * DFCM_COUNT_MAX)
#define DFCM_QUEUE 100
/* The first ports, which have registers and blocks of their own, and how much of a list fits. */
#define DFCM_MAPPED_PORTS 2
#define DFCM_MAPPED_COMMANDS 100
#define DFCM_MAP_WORDS 4
#define DFCM_NEVER UINT64_MAX
#define DFCM_EVENT (-1) /* the index of a command that is in no list */

struct dfcm;
struct dfcm_port;

/* All are optional. */
struct dfcm_ops {
	/* As in struct pccc_server. */
	void (*store)(struct dfcm *dfcm, size_t at, const uint8_t *data, const uint8_t *mask,
		      size_t size);
	/* The port has taken on another setup, and its line may have to follow. */
	void (*reconfigured)(struct dfcm_port *port);
};

enum dfcm_block_counter {
	DFCM_BLOCKS_READ,
	DFCM_BLOCKS_WRITTEN,
	DFCM_BLOCKS_PARSED,
	DFCM_BLOCKS_EVENT,
	DFCM_BLOCKS_COMMAND,
	DFCM_BLOCKS_BAD,
	DFCM_BLOCK_COUNTERS,
};

struct dfcm_backplane {
	int read_block, write_block; /* the last sent and asked for; 0 before the first */
	int wanted; /* the block of a configuration that is asked for, or 0 */
	int to_send, sent; /* the next and the last block of ours, as positive numbers; or 0 */
	uint16_t counters[DFCM_BLOCK_COUNTERS];
	int64_t clock_offset; /* seconds that the module's clock is ahead of the host's */
};

struct dfcm {
	const struct dfcm_ops *ops;
	struct dfcm_module_setup file, setup;
	struct dfcm_port *ports;
	bool running, inhibited, reconfigured;
	uint16_t setup_errors[1 + DFCM_MAPPED_PORTS];
	uint16_t scans;
	uint64_t written_ns; /* by an application */
	struct dfcm_backplane backplane;
	uint8_t words[DFCM_BYTES];
};

/* How a command of the list is doing. */
struct dfcm_row {
	uint64_t due_ns, succeeded_ns;
	uint32_t runs, failures;
	uint16_t error;
	/* On change: what the slave has, and a change that must reach it even if it is undone. */
	bool holds;
	bool unsent; /* the last try failed, so the slave may not have @sent */
	uint8_t sent[DFCM_DATA_MAX], held[DFCM_DATA_MAX];
};

struct dfcm_order {
	struct rio_database_command command;
	int index; /* in the list, or DFCM_EVENT */
	bool queued;
};

struct dfcm_slave {
	uint8_t state; /* enum rio_slave_state */
	uint16_t skips, error; /* while it is suspended */
};

struct dfcm_master {
	struct dfcm_row rows[DFCM_COMMANDS_MAX];
	struct dfcm_slave slaves[RIO_DF1_STATIONS];
	struct dfcm_order queue[DFCM_QUEUE];
	size_t queued;
	uint16_t event_error; /* of the last event command */
	int next; /* row of the list */
	uint64_t pass_ns, command_ns; /* the earliest for another pass, and another command */
	uint64_t passed_ns; /* when the last pass ended */
	bool worked; /* this pass has run a command */
	struct rio_cycle_meter passes;

	bool busy; /* with @order */
	struct dfcm_order order;
	struct pccc_transfer transfer;
	int tries;
	uint8_t data[DFCM_DATA_MAX];
};

/* Begins zeroed, but for the first three. */
struct dfcm_port {
	const char *link;
	unsigned int number;
	struct dfcm_port_setup file;

	struct dfcm_port_setup setup;
	struct dfcm *dfcm; /* NULL unless attached */
	struct dfcm_port *next;
	bool started;
	bool link_runs;
	uint32_t counters[RIO_DATABASE_COUNTERS];
	uint16_t current, last; /* see struct rio_database_port */
	uint64_t heard_ns;
	struct dfcm_master master;
};

static inline uint16_t dfcm_word(const struct dfcm *dfcm, unsigned int address)
{
	return pccc_word(dfcm->words + 2 * address);
}

static inline bool dfcm_is_master(const struct dfcm_port *port)
{
	return port->setup.settings[DFCM_ENABLED] && !port->setup.settings[DFCM_IS_SLAVE];
}

/* database.c. @dfcm begins zeroed, but for @ops and @file; @words are what applications left. */
void dfcm_start(struct dfcm *dfcm, const uint8_t *words);
void dfcm_attach(struct dfcm *dfcm, struct dfcm_port *port);
/* What the port knows stays, for when it is attached again. */
void dfcm_detach(struct dfcm_port *port);
struct dfcm_port *dfcm_find_port(const struct dfcm *dfcm, unsigned int number);
/* The words after an application's write, or a change of the database's mode. */
void dfcm_load(struct dfcm *dfcm, const uint8_t *words, bool running, uint64_t now);
void dfcm_store(struct dfcm *dfcm, size_t at, const uint8_t *data, const uint8_t *mask,
		size_t size);
/* Stores those of @count words that differ. */
void dfcm_put(struct dfcm *dfcm, unsigned int address, const uint16_t *words, size_t count);
/* Whether the database is in a state that silences its ports. */
bool dfcm_ports_stopped(const struct dfcm *dfcm);

/* status.c */
void dfcm_status_get(const struct dfcm *dfcm, uint16_t words[DFCM_STATUS_WORDS]);
void dfcm_status_publish(struct dfcm *dfcm);
void dfcm_query(const struct dfcm *dfcm, struct rio_message *message, uint64_t now);

/* slave.c: these turn a command into its reply. The second is for one that came by no port. */
void dfcm_port_execute(struct dfcm_port *port, struct rio_message *message, uint64_t now);
void dfcm_execute(struct dfcm *dfcm, struct rio_message *message);

/* master.c */
void dfcm_master_reset(struct dfcm_port *port);
void dfcm_master_publish(struct dfcm_port *port);
bool dfcm_master_writes(const struct dfcm_port *port);
/* The words or a mode have changed. */
void dfcm_master_notice(struct dfcm_port *port);
/* False if the command is bad, must not run now, or finds the queue full. */
bool dfcm_master_queue(struct dfcm_port *port, const struct rio_database_command *command,
		       int index);
void dfcm_master_enable(struct dfcm_port *port, uint8_t station, bool enable);
/*
 * True with a message to send, whose outcome dfcm_master_reply() must have before the next call.
 * Otherwise, @wake is when to ask again.
 */
bool dfcm_master_next(struct dfcm_port *port, uint64_t now, struct rio_message *message,
		      uint64_t *wake);
void dfcm_master_reply(struct dfcm_port *port, const struct rio_message *reply, uint64_t now);
/* The outcome will never be known. */
void dfcm_master_abandon(struct dfcm_port *port);

/* registers.c */
unsigned int dfcm_setup_register(unsigned int port);
unsigned int dfcm_commands_register(unsigned int port);
unsigned int dfcm_maps_register(unsigned int port);
/* Shows the settings in force: the module's, or those of a port number, which may have no port. */
void dfcm_module_publish(struct dfcm *dfcm);
void dfcm_port_publish(struct dfcm *dfcm, unsigned int number);
/* Sets dfcm->setup_errors by the setup registers; true if there are none. */
bool dfcm_setup_is_valid(struct dfcm *dfcm);
/* Take on what the registers say, all or nothing. Returns 0, or the control register's code. */
int dfcm_adopt(struct dfcm *dfcm);
/* Start the ports afresh: with the settings in force or, if @cold, the file's and no data. */
void dfcm_boot(struct dfcm *dfcm, bool cold);
/* The serial port could not take on what was adopted, and is still as in @line. */
void dfcm_line_refused(struct dfcm_port *port, const int32_t *line);
/* Carries out what has been written to the control register. */
void dfcm_control(struct dfcm *dfcm);

/* backplane.c */
void dfcm_backplane(struct dfcm *dfcm, struct rio_message *message, uint64_t now);
/* Year, month, day, hour, minute and second. */
void dfcm_clock_get(const struct dfcm *dfcm, uint8_t words[12]);

#endif
