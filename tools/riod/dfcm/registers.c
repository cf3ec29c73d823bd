// SPDX-License-Identifier: GPL-2.0
/* The configuration as registers from 5000 up: showing it, and taking it on from there. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "riod/dfcm/dfcm.h"
#include "util/memory.h"

#define SETUP_WORDS 30
#define LIST_WORDS (DFCM_MAPPED_COMMANDS * DFCM_COMMAND_WORDS)
#define MAPS_WORDS (DFCM_MAPS_MAX * DFCM_MAP_WORDS)

#define BAD_SETUP (-1)

/* A rate, and the short forms that stand for it. The first is used where the rate does not fit. */
static const int32_t rates[][4] = {
	{ 1200, 12 },
	{ 2400, 24 },
	{ 4800, 48 },
	{ 9600, 96 },
	{ 14400, 14, 114 },
	{ 19200, 19, 192 },
	{ 28800, 28, 288 },
	{ 38400, 38, 384 },
	{ 57600, 576, 57 },
	{ 115200, 1152, 115 },
	{ 110 },
	{ 150 },
	{ 300 },
	{ 600 },
};

unsigned int dfcm_setup_register(unsigned int port)
{
	return RIO_DATABASE_PORT_SETUP + (port - 1) * SETUP_WORDS;
}

unsigned int dfcm_commands_register(unsigned int port)
{
	return RIO_DATABASE_COMMANDS + (port - 1) * LIST_WORDS;
}

unsigned int dfcm_maps_register(unsigned int port)
{
	return RIO_DATABASE_MAPS + (port - 1) * MAPS_WORDS;
}

static uint16_t encode_setting(enum dfcm_port_setting which, int32_t value)
{
	if (which == DFCM_COMMAND_COUNT)
		return MIN(value, DFCM_MAPPED_COMMANDS);
	for (size_t i = 0; which == DFCM_BAUD && i < ARRAY_SIZE(rates); i++)
		if (rates[i][0] == value && value >= 57600)
			return rates[i][1];
	return value;
}

/* Gives a value that is out of range for a word that stands for none. */
static int32_t decode_setting(enum dfcm_port_setting which, uint16_t word)
{
	if (which == DFCM_COMMAND_COUNT)
		return word <= DFCM_MAPPED_COMMANDS ? word : -1;
	if (which != DFCM_BAUD)
		return dfcm_port_settings[which].min < 0 ? MAX((int16_t)word, -1) : word;
	for (size_t i = 0; word && i < ARRAY_SIZE(rates); i++)
		if (rates[i][0] == word || rates[i][1] == word || rates[i][2] == word)
			return rates[i][0];
	return 0;
}

void dfcm_module_publish(struct dfcm *dfcm)
{
	uint16_t words[DFCM_MODULE_SETTINGS];

	for (int i = 0; i < DFCM_MODULE_SETTINGS; i++)
		words[i] = dfcm->setup.settings[i];
	dfcm_put(dfcm, RIO_DATABASE_BACKPLANE_SETUP, words, DFCM_MODULE_SETTINGS);
}

void dfcm_port_publish(struct dfcm *dfcm, unsigned int number)
{
	uint16_t settings[SETUP_WORDS] = {}, list[LIST_WORDS] = {}, maps[MAPS_WORDS] = {};
	const struct dfcm_port *port = dfcm_find_port(dfcm, number);

	if (number > DFCM_MAPPED_PORTS)
		return;
	for (int i = 0; port && i < DFCM_PORT_SETTINGS; i++)
		settings[i] = encode_setting(i, port->setup.settings[i]);
	for (int i = 0; i < settings[DFCM_COMMAND_COUNT]; i++)
		dfcm_command_encode(&port->setup.commands[i], port->setup.interval_unit_ms,
				    list + i * DFCM_COMMAND_WORDS);
	if (port)
		memcpy(maps, port->setup.maps, settings[DFCM_MAP_COUNT] * sizeof(struct dfcm_map));
	dfcm_put(dfcm, dfcm_setup_register(number), settings, SETUP_WORDS);
	dfcm_put(dfcm, dfcm_commands_register(number), list, LIST_WORDS);
	dfcm_put(dfcm, dfcm_maps_register(number), maps, MAPS_WORDS);
}

static void read_module_settings(const struct dfcm *dfcm, int32_t *settings)
{
	for (int i = 0; i < DFCM_MODULE_SETTINGS; i++) {
		uint16_t word = dfcm_word(dfcm, RIO_DATABASE_BACKPLANE_SETUP + i);

		settings[i] = i == DFCM_BACKPLANE_FAIL ? word : (int16_t)word;
	}
	settings[DFCM_STATUS_POINTER] = MAX(settings[DFCM_STATUS_POINTER], -1);
}

/* A register that has not changed keeps the value behind it, which may not fit in a word. */
static void read_port_settings(const struct dfcm_port *port, int32_t *settings)
{
	unsigned int first = dfcm_setup_register(port->number);
	bool enabled = dfcm_word(port->dfcm, first + DFCM_ENABLED);

	for (int i = 0; i < DFCM_PORT_SETTINGS; i++) {
		uint16_t word = dfcm_word(port->dfcm, first + i);

		settings[i] = port->setup.settings[i];
		/* Programs leave zeros for a port that is off, and for the other role. */
		if (i != DFCM_ENABLED &&
		    (!enabled || (!word && (i == DFCM_TIMEOUT || i == DFCM_FILE_SIZE))))
			continue;
		if (word != encode_setting(i, settings[i]))
			settings[i] = decode_setting(i, word);
	}
}

bool dfcm_setup_is_valid(struct dfcm *dfcm)
{
	int32_t settings[DFCM_PORT_SETTINGS];
	uint16_t *errors = dfcm->setup_errors;

	read_module_settings(dfcm, settings);
	errors[0] = dfcm_module_errors(settings);
	for (unsigned int number = 1; number <= DFCM_MAPPED_PORTS; number++) {
		const struct dfcm_port *port = dfcm_find_port(dfcm, number);

		/* Only the file can say which serial port a port is. */
		if (!port) {
			errors[number] = dfcm_word(dfcm, dfcm_setup_register(number)) ?
						 dfcm_port_settings[DFCM_ENABLED].error :
						 0;
			continue;
		}
		read_port_settings(port, settings);
		errors[number] = dfcm_port_errors(settings);
	}
	return !(errors[0] | errors[1] | errors[2]);
}

static bool read_commands(const struct dfcm_port *port, struct dfcm_port_setup *setup)
{
	const struct dfcm *dfcm = port->dfcm;
	uint16_t words[DFCM_COMMAND_WORDS];
	struct error ignored;

	for (int i = 0; i < setup->settings[DFCM_COMMAND_COUNT]; i++) {
		unsigned int first = dfcm_commands_register(port->number) + i * DFCM_COMMAND_WORDS;
		struct rio_database_command *command = &setup->commands[i];
		bool same = true;

		dfcm_command_encode(command, setup->interval_unit_ms, words);
		for (int word = 0; i < DFCM_MAPPED_COMMANDS && word < DFCM_COMMAND_WORDS; word++)
			same &= words[word] == dfcm_word(dfcm, first + word);
		if (!same)
			dfcm_command_decode(dfcm->words + 2 * first, setup->interval_unit_ms,
					    command);
		if (!setup->settings[DFCM_IS_SLAVE] &&
		    dfcm_command_check(command, setup->settings, &ignored))
			return false;
	}
	return true;
}

static bool read_maps(const struct dfcm_port *port, struct dfcm_port_setup *setup)
{
	for (int i = 0; i < setup->settings[DFCM_MAP_COUNT]; i++) {
		unsigned int first = dfcm_maps_register(port->number) + i * DFCM_MAP_WORDS;

		setup->maps[i] = (struct dfcm_map){
			.address = dfcm_word(port->dfcm, first),
			.file = dfcm_word(port->dfcm, first + 1),
			.element = dfcm_word(port->dfcm, first + 2),
			.length = dfcm_word(port->dfcm, first + 3),
		};
		if (!dfcm_map_is_valid(&setup->maps[i]))
			return false;
	}
	return true;
}

static int read_port(const struct dfcm_port *port, struct dfcm_port_setup *setup)
{
	*setup = port->setup;
	read_port_settings(port, setup->settings);
	if (!setup->settings[DFCM_ENABLED])
		return 0;
	if (!read_maps(port, setup)) {
		port->dfcm->setup_errors[port->number] = dfcm_port_settings[DFCM_MAP_COUNT].error;
		return BAD_SETUP;
	}
	if (!read_commands(port, setup)) {
		port->dfcm->setup_errors[port->number] =
			dfcm_port_settings[DFCM_COMMAND_COUNT].error;
		return BAD_SETUP - port->number;
	}
	return 0;
}

int dfcm_adopt(struct dfcm *dfcm)
{
	struct dfcm_port_setup *setups = xcalloc(DFCM_MAPPED_PORTS, sizeof(*setups));
	int code = dfcm_setup_is_valid(dfcm) ? 0 : BAD_SETUP;
	struct dfcm_port *port;

	for (unsigned int number = 1; !code && number <= DFCM_MAPPED_PORTS; number++) {
		port = dfcm_find_port(dfcm, number);
		code = port ? read_port(port, &setups[number - 1]) : 0;
	}
	if (!code) {
		read_module_settings(dfcm, dfcm->setup.settings);
		for (port = dfcm->ports; port; port = port->next)
			if (port->number <= DFCM_MAPPED_PORTS)
				port->setup = setups[port->number - 1];
		dfcm->reconfigured = true;
		dfcm_boot(dfcm, false);
	}
	free(setups);
	return code;
}

void dfcm_boot(struct dfcm *dfcm, bool cold)
{
	static const uint16_t zeros[RIO_DATABASE_USER_WORDS];
	struct dfcm_port *port;

	if (cold) {
		dfcm->setup = dfcm->file;
		dfcm->reconfigured = false;
		dfcm_put(dfcm, 0, zeros, ARRAY_SIZE(zeros));
	}
	dfcm->backplane = (struct dfcm_backplane){ .clock_offset = dfcm->backplane.clock_offset };
	memset(dfcm->setup_errors, 0, sizeof(dfcm->setup_errors));
	/* All of them first, for what one publishes may be what another watches. */
	for (port = dfcm->ports; port; port = port->next) {
		if (cold)
			port->setup = port->file;
		memset(port->counters, 0, sizeof(port->counters));
		port->current = 0;
		port->last = 0;
		dfcm_master_reset(port);
	}
	dfcm_module_publish(dfcm);
	for (unsigned int number = 1; number <= DFCM_MAPPED_PORTS; number++)
		dfcm_port_publish(dfcm, number);
	for (port = dfcm->ports; port; port = port->next) {
		dfcm_master_publish(port);
		if (dfcm->ops->reconfigured)
			dfcm->ops->reconfigured(port);
	}
	dfcm_status_publish(dfcm);
}

void dfcm_line_refused(struct dfcm_port *port, const int32_t *line)
{
	struct dfcm *dfcm = port->dfcm;
	uint16_t errors = 0;

	for (int i = 0; i < DFCM_PORT_SETTINGS; i++) {
		if (!dfcm_port_settings[i].of_line || port->setup.settings[i] == line[i])
			continue;
		port->setup.settings[i] = line[i];
		errors |= dfcm_port_settings[i].error;
	}
	/* Its list was made for another line, or was not checked at all as a slave's. */
	port->setup.settings[DFCM_COMMAND_COUNT] = 0;
	dfcm_master_reset(port);
	if (port->number <= DFCM_MAPPED_PORTS)
		dfcm->setup_errors[port->number] = errors;
	dfcm_port_publish(dfcm, port->number);
	dfcm_put(dfcm, RIO_DATABASE_CONTROL, &(uint16_t){ BAD_SETUP }, 1);
}

void dfcm_control(struct dfcm *dfcm)
{
	uint16_t order = dfcm_word(dfcm, RIO_DATABASE_CONTROL), result = 0;

	if (order == RIO_BACKPLANE_ADOPT)
		result = dfcm_adopt(dfcm);
	else if (order == RIO_BACKPLANE_WARM_BOOT || order == RIO_BACKPLANE_COLD_BOOT)
		dfcm_boot(dfcm, order == RIO_BACKPLANE_COLD_BOOT);
	else
		return;
	if (order == RIO_BACKPLANE_ADOPT && !result)
		dfcm->backplane.to_send = RIO_BACKPLANE_SETUP;
	dfcm_put(dfcm, RIO_DATABASE_CONTROL, &result, 1);
}
