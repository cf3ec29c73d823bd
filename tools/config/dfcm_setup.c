// SPDX-License-Identifier: GPL-2.0
/* Each setup register, the key that stands for it, and the values that it may have. */
#include <string.h>

#include "config/dfcm.h"

#define USER RIO_DATABASE_USER_WORDS
#define WORD UINT16_MAX
/* The module's manual has no bit for these, so they take its first spare one. */
#define OTHER_MODULE 0x0100
#define OTHER 0x0400

#define DEFAULT_INTERSCAN_MS 10

const struct dfcm_setting dfcm_module_settings[DFCM_MODULE_SETTINGS] = {
	[DFCM_WRITE_START] = { "write-start", 0, 0, USER - 1, 0x0010, false },
	[DFCM_WRITE_COUNT] = { "write-count", USER, 0, USER, 0x0080, false },
	[DFCM_READ_START] = { "read-start", 0, 0, USER - 1, 0x0001, false },
	[DFCM_READ_COUNT] = { "read-count", USER, 0, USER, 0x0008, false },
	[DFCM_BACKPLANE_FAIL] = { "stop-ports", 0, 0, WORD, OTHER_MODULE, false },
	[DFCM_STATUS_POINTER] = { "status-pointer", -1, -1, USER - DFCM_STATUS_WORDS, OTHER_MODULE,
				  false },
};

const struct dfcm_setting dfcm_port_settings[DFCM_PORT_SETTINGS] = {
	[DFCM_ENABLED] = { NULL, 1, 0, 1, OTHER, false },
	[DFCM_IS_SLAVE] = { NULL, 1, 0, 1, 0x0001, true },
	[DFCM_STATION] = { "address", 1, 0, RIO_DF1_BROADCAST - 1, OTHER, true },
	[DFCM_DUPLEX] = { "duplex", RIO_DF1_FULL, 0, RIO_DF1_RADIO, 0x0002, true },
	[DFCM_CHECK] = { "check", RIO_DF1_CRC, 0, RIO_DF1_CRC, 0x0004, true },
	[DFCM_BAUD] = { "baud", 19200, DF1_BAUD_MIN, DF1_BAUD_MAX, 0x0008, true },
	[DFCM_PARITY] = { "parity", 0, 0, 4, 0x0010, true },
	[DFCM_DATA_BITS] = { "data-bits", 8, 5, 8, 0x0020, true },
	[DFCM_STOP_BITS] = { "stop-bits", 1, 1, 2, 0x0040, true },
	[DFCM_REPLY_DELAY] = { "reply-delay", 0, 0, WORD, OTHER, true },
	[DFCM_RTS_ON_DELAY] = { "rts-on-delay", 0, 0, WORD, OTHER, true },
	[DFCM_RTS_OFF_DELAY] = { "rts-off-delay", 0, 0, WORD, OTHER, true },
	[DFCM_CTS] = { "cts", 0, 0, 1, OTHER, true },
	[DFCM_ENQ_DELAY] = { "enq-delay", 0, 0, WORD, OTHER, true },
	[DFCM_COMMAND_COUNT] = { NULL, 0, 0, DFCM_COMMANDS_MAX, 0x0080, false },
	[DFCM_COMMAND_DELAY] = { "command-delay", 0, 0, WORD, OTHER, false },
	[DFCM_ERROR_POINTER] = { "error-pointer", -1, -1, USER - 1, OTHER, false },
	[DFCM_TIMEOUT] = { "timeout", 2000, 1, WORD, OTHER, true },
	[DFCM_RETRIES] = { "retries", 1, 0, 10, 0x0100, false },
	[DFCM_ERROR_DELAY] = { "error-delay", 100, 0, WORD, OTHER, false },
	[DFCM_SLAVE_POINTER] = { "slave-pointer", -1, -1, USER - RIO_DF1_STATIONS, OTHER, false },
	[DFCM_SLAVE_FREQUENCY] = { NULL, 0, 0, WORD, OTHER, false },
	[DFCM_FIRST_FILE] = { "first-file", 7, 0, 999, OTHER, false },
	[DFCM_FILE_SIZE] = { "file-size", 200, 1, RIO_DATABASE_WORDS, OTHER, false },
	[DFCM_FILE_OFFSET] = { "file-offset", 0, 0, USER - 1, OTHER, false },
	[DFCM_MAP_COUNT] = { NULL, 0, 0, DFCM_MAPS_MAX, 0x0200, false },
};

static void read_keys(const struct config_section *section, const struct dfcm_setting *table,
		      size_t count, int32_t *settings)
{
	for (size_t i = 0; i < count; i++) {
		const struct config_entry *entry = NULL;

		if (section && table[i].key)
			entry = config_get(section, table[i].key);
		if (!entry)
			settings[i] = table[i].fallback;
		else if (entry->key->type == &config_type_us)
			settings[i] = (entry->number + 999) / 1000;
		else
			settings[i] = entry->number;
	}
}

void dfcm_module_setup_get(const struct config_section *database, struct dfcm_module_setup *setup)
{
	int32_t *settings = setup->settings;

	read_keys(database, dfcm_module_settings, DFCM_MODULE_SETTINGS, settings);
	if (!config_given(database, "write-count"))
		settings[DFCM_WRITE_COUNT] -= settings[DFCM_WRITE_START];
	if (!config_given(database, "read-count"))
		settings[DFCM_READ_COUNT] -= settings[DFCM_READ_START];
	setup->remote_config = config_number(database, "remote-config");
}

void dfcm_port_setup_default(struct dfcm_port_setup *setup)
{
	memset(setup, 0, sizeof(*setup));
	read_keys(NULL, dfcm_port_settings, DFCM_PORT_SETTINGS, setup->settings);
	setup->interscan_ms = DEFAULT_INTERSCAN_MS;
	setup->interval_unit_ms = 1000;
}

void dfcm_port_setup_get(const struct config_section *link, struct dfcm_port_setup *setup)
{
	const struct config_entry *commands = config_get(link, "commands");
	int32_t *settings = setup->settings;

	dfcm_port_setup_default(setup);
	read_keys(link, dfcm_port_settings, DFCM_PORT_SETTINGS, settings);
	settings[DFCM_IS_SLAVE] = link->role == RIO_ROLE_ADAPTER;
	if (commands && commands->size) {
		memcpy(setup->commands, commands->data, commands->size);
		settings[DFCM_COMMAND_COUNT] = commands->size / sizeof(*setup->commands);
	}
	for (const struct config_entry *entry = link->entries; entry; entry = entry->next)
		if (!strcmp(entry->key->name, "map.*"))
			setup->maps[settings[DFCM_MAP_COUNT]++] = *(struct dfcm_map *)entry->data;
	if (config_get(link, "interscan"))
		setup->interscan_ms = config_number(link, "interscan") / 1000;
	if (config_get(link, "interval-unit"))
		setup->interval_unit_ms = config_number(link, "interval-unit");
	setup->packet_size = config_number(link, "packet-size");
	setup->word_addresses = config_number(link, "basic-addresses");
	setup->file_overrun = config_number(link, "file-overrun");
}

unsigned int dfcm_port_number(const struct config_section *link)
{
	const char *database = config_text(link, "database");
	unsigned int number = 1;

	for (const struct config_section *other = link->config->sections; other != link;
	     other = other->next)
		number += !other->external && other->bus == link->bus &&
			  !strcmp(config_text(other, "database") ?: "", database);
	return number;
}

static uint16_t range_errors(const struct dfcm_setting *table, size_t count,
			     const int32_t *settings)
{
	uint16_t errors = 0;

	for (size_t i = 0; i < count; i++)
		if (settings[i] < table[i].min || settings[i] > table[i].max)
			errors |= table[i].error;
	return errors;
}

/* The four bits for the blocks of one direction. */
static uint16_t block_errors(int32_t start, int32_t count)
{
	return (start >= USER) | (start < 0) << 1 | (count < 0) << 2 | (start + count > USER) << 3;
}

uint16_t dfcm_module_errors(const int32_t *settings)
{
	return block_errors(settings[DFCM_READ_START], settings[DFCM_READ_COUNT]) |
	       block_errors(settings[DFCM_WRITE_START], settings[DFCM_WRITE_COUNT]) << 4 |
	       (range_errors(dfcm_module_settings, DFCM_MODULE_SETTINGS, settings) & OTHER_MODULE);
}

uint16_t dfcm_port_errors(const int32_t *settings)
{
	uint16_t errors = range_errors(dfcm_port_settings, DFCM_PORT_SETTINGS, settings);

	if (settings[DFCM_ERROR_POINTER] + settings[DFCM_COMMAND_COUNT] > USER)
		errors |= OTHER;
	return errors;
}

bool dfcm_map_is_valid(const struct dfcm_map *map)
{
	return map->address + map->length <= RIO_DATABASE_WORDS;
}
