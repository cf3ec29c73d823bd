/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a database and its ports, in the MVI56-DFCM's terms. Failures return -1. */
#ifndef CONFIG_DFCM_H
#define CONFIG_DFCM_H

#include <rio/database.h>

#include "config/df1.h"
#include "proto/pccc_transfer.h"

#define DFCM_COUNT_MAX 125 /* registers in a command */
#define DFCM_COMMANDS_MAX 1000
#define DFCM_LINE_MAX 32768 /* a spreadsheet may pad a row to 16384 cells */
#define DFCM_COLUMNS 11
#define DFCM_COMMAND_WORDS 12
#define DFCM_TEXT_MAX 10 /* an address as text takes the parameters' words and the spare one */
#define DFCM_MAPS_MAX 50
#define DFCM_STATUS_WORDS 33

/* In the order of their registers, as are the next. */
enum dfcm_module_setting {
	DFCM_WRITE_START,
	DFCM_WRITE_COUNT,
	DFCM_READ_START,
	DFCM_READ_COUNT,
	DFCM_BACKPLANE_FAIL,
	DFCM_STATUS_POINTER,
	DFCM_MODULE_SETTINGS,
};

enum dfcm_port_setting {
	DFCM_ENABLED,
	DFCM_IS_SLAVE,
	DFCM_STATION,
	DFCM_DUPLEX,
	DFCM_CHECK,
	DFCM_BAUD,
	DFCM_PARITY,
	DFCM_DATA_BITS,
	DFCM_STOP_BITS,
	DFCM_REPLY_DELAY,
	DFCM_RTS_ON_DELAY,
	DFCM_RTS_OFF_DELAY,
	DFCM_CTS,
	DFCM_ENQ_DELAY,
	DFCM_COMMAND_COUNT,
	DFCM_COMMAND_DELAY,
	DFCM_ERROR_POINTER,
	DFCM_TIMEOUT,
	DFCM_RETRIES,
	DFCM_ERROR_DELAY,
	DFCM_SLAVE_POINTER,
	DFCM_SLAVE_FREQUENCY,
	DFCM_FIRST_FILE,
	DFCM_FILE_SIZE,
	DFCM_FILE_OFFSET,
	DFCM_MAP_COUNT,
	DFCM_PORT_SETTINGS,
};

struct dfcm_module_setup {
	int32_t settings[DFCM_MODULE_SETTINGS]; /* a pointer is -1 for none */
	bool remote_config;
};

/* Elements of a file that lie elsewhere than the first file and the file size would have it. */
struct dfcm_map {
	uint16_t address, file, element, length;
};

struct dfcm_port_setup {
	int32_t settings[DFCM_PORT_SETTINGS]; /* times are in milliseconds */
	struct rio_database_command commands[DFCM_COMMANDS_MAX];
	struct dfcm_map maps[DFCM_MAPS_MAX];
	uint32_t interscan_ms, interval_unit_ms, packet_size;
	bool word_addresses, file_overrun;
};

/* dfcm_setup.c */

struct dfcm_setting {
	const char *key; /* NULL if no one key holds it */
	int32_t fallback, min, max;
	uint16_t error; /* its bit in a configuration error word */
	bool of_line; /* the kernel's link has it */
};

extern const struct dfcm_setting dfcm_module_settings[], dfcm_port_settings[];

/* These take sections that have been checked. */
void dfcm_module_setup_get(const struct config_section *database, struct dfcm_module_setup *setup);
void dfcm_port_setup_get(const struct config_section *link, struct dfcm_port_setup *setup);
/* That of a port whose section says nothing. */
void dfcm_port_setup_default(struct dfcm_port_setup *setup);
unsigned int dfcm_port_number(const struct config_section *link);
/* The bits of the configuration error word; 0 if all is well. */
uint16_t dfcm_module_errors(const int32_t *settings);
uint16_t dfcm_port_errors(const int32_t *settings);
bool dfcm_map_is_valid(const struct dfcm_map *map);

/* dfcm_command.c */

/* A row that only keeps the place of those after it. */
bool dfcm_command_is_blank(const struct rio_database_command *command);
/* Function 509 with type D and 6 words at 0:0 sets the processor's clock. */
bool dfcm_command_sets_clock(const struct rio_database_command *command);
/* Bytes of the database that it reads or writes. */
size_t dfcm_command_size(const struct rio_database_command *command);
/* Whether a port with these settings can run it. */
int dfcm_command_check(const struct rio_database_command *command, const int32_t *settings,
		       struct error *err);
/* For a command that moves data: sets the function, address, size and masks. */
int dfcm_command_transfer(const struct rio_database_command *command,
			  struct pccc_transfer *transfer, struct error *err);
/* From DFCM_COLUMNS cells, which may be empty. @unit_ms is that of an interval that has none. */
int dfcm_command_parse(char *const *cells, uint32_t unit_ms, struct rio_database_command *command,
		       struct error *err);
/* To and from DFCM_COMMAND_WORDS registers. A longer text than DFCM_TEXT_MAX is left out. */
void dfcm_command_encode(const struct rio_database_command *command, uint32_t unit_ms,
			 uint16_t *words);
void dfcm_command_decode(const uint8_t *words, uint32_t unit_ms,
			 struct rio_database_command *command);

/* dfcm_list.c: CSV, or ProSoft's text format. */

struct dfcm_list {
	const char *path;
	const int32_t *settings; /* of the port */
	unsigned int port; /* whose list to take, if the file has several */
	bool port_given; /* and even if it has only one */
	uint32_t unit_ms; /* 0 for the format's own */

	struct rio_database_command *commands; /* the caller's to free; NULL after a failure */
	size_t count;
};

int dfcm_list_load(struct dfcm_list *list, struct error *err);
/* @text is as text_decode() returns it, and is cut up. */
int dfcm_list_parse(struct dfcm_list *list, char *text, struct error *err);

#endif
