// SPDX-License-Identifier: GPL-2.0
/* The blocks that the module and its processor exchange. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "riod/dfcm/dfcm.h"

#define PAGE_WORDS 200
#define DATA_BLOCKS 999
#define LIST_BLOCKS 5
#define LIST_BLOCK_COMMANDS (DFCM_MAPPED_COMMANDS / LIST_BLOCKS)
#define TRIGGERS_MAX 6
#define SLAVES_PER_BLOCK 128
#define PORT_STEP 100
#define EVENT_STEP 1000
#define CLOCK_WORDS 6
#define YEAR_MAX 9999
/* The number of a read block that asks for the configuration, in turn with the next below. */
#define ASKING (-2)

/* Places in the input image. */
enum {
	IN_WANTED = 1,
	IN_DATA = 2,
	IN_STATUS = 202,
	IN_BLOCK = 249
};

struct exchange {
	struct dfcm *dfcm;
	struct dfcm_port *port; /* NULL if it has none */
	unsigned int number; /* of the port that the block is for */
	bool may_configure;
	int block, index; /* its number, and its place among those of its kind */
	uint8_t out[2 * RIO_BACKPLANE_OUTPUT_WORDS];
	size_t given; /* words after the block's number */
	uint16_t in[RIO_BACKPLANE_INPUT_WORDS];
};

static uint16_t out_word(const struct exchange *exchange, size_t place)
{
	return pccc_word(exchange->out + 2 * place);
}

static void copy_in(struct exchange *exchange, size_t place, unsigned int address, size_t count)
{
	for (size_t i = 0; i < count; i++)
		exchange->in[place + i] = dfcm_word(exchange->dfcm, address + i);
}

static void copy_out(struct exchange *exchange, size_t place, unsigned int address, size_t count)
{
	dfcm_store(exchange->dfcm, 2 * address, exchange->out + 2 * place, NULL, 2 * count);
}

/* The registers that a block of the configuration holds, but for the first block. */
static unsigned int registers_of(int block, size_t *count)
{
	unsigned int number = block % 1000 / PORT_STEP + 1;

	*count = DFCM_MAPS_MAX * DFCM_MAP_WORDS;
	if (block >= RIO_BACKPLANE_MAPS)
		return dfcm_maps_register(number);
	*count = LIST_BLOCK_COMMANDS * DFCM_COMMAND_WORDS;
	return dfcm_commands_register(number) + block % PORT_STEP * *count;
}

static bool is_used(const struct dfcm *dfcm, int block)
{
	unsigned int setup = dfcm_setup_register(block % 1000 / PORT_STEP + 1);

	if (!dfcm_word(dfcm, setup + DFCM_ENABLED))
		return false;
	if (block >= RIO_BACKPLANE_MAPS)
		return dfcm_word(dfcm, setup + DFCM_MAP_COUNT);
	return dfcm_word(dfcm, setup + DFCM_COMMAND_COUNT) >
	       block % PORT_STEP * LIST_BLOCK_COMMANDS;
}

/* The block of the configuration that follows @block, or 0. */
static int next_part(const struct dfcm *dfcm, int block)
{
	static const int parts[] = {
		6000, 6001, 6002, 6003, 6004, 6100, 6101, 6102, 6103, 6104, 7000, 7100,
	};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		if ((block == RIO_BACKPLANE_SETUP || parts[i] > block) && is_used(dfcm, parts[i]))
			return parts[i];
	return 0;
}

static void send_part(struct exchange *exchange)
{
	struct dfcm_backplane *backplane = &exchange->dfcm->backplane;
	size_t place = IN_DATA + DFCM_MODULE_SETTINGS, count;
	int block = backplane->to_send;

	if (block == RIO_BACKPLANE_SETUP) {
		copy_in(exchange, IN_DATA, RIO_DATABASE_BACKPLANE_SETUP, DFCM_MODULE_SETTINGS);
		copy_in(exchange, place, dfcm_setup_register(1), DFCM_PORT_SETTINGS);
		copy_in(exchange, place + DFCM_PORT_SETTINGS, dfcm_setup_register(2),
			DFCM_PORT_SETTINGS);
	} else {
		unsigned int address = registers_of(block, &count);

		copy_in(exchange, IN_DATA, address, count);
	}
	exchange->in[IN_WANTED] = -block;
	exchange->in[IN_BLOCK] = -block;
	backplane->sent = block;
	backplane->to_send = next_part(exchange->dfcm, block);
}

static void ask_for_part(struct exchange *exchange)
{
	struct dfcm *dfcm = exchange->dfcm;

	exchange->in[IN_WANTED] = dfcm->backplane.wanted;
	memcpy(exchange->in + IN_DATA, dfcm->setup_errors, sizeof(dfcm->setup_errors));
	exchange->in[IN_BLOCK] = ASKING - dfcm->backplane.counters[DFCM_BLOCKS_READ] % 2;
}

/* Without any pages, the two null blocks take turns. */
static int next_page(int page, int words)
{
	int pages = (words + PAGE_WORDS - 1) / PAGE_WORDS;

	return pages ? page % pages + 1 : -1 - page;
}

/* The registers of @page among the @settings' start and count. Returns how many. */
static size_t find_page(const int32_t *settings, int page, unsigned int *address)
{
	int skipped = (page - 1) * PAGE_WORDS;

	*address = settings[0] + skipped;
	return page < 1 || skipped >= settings[1] ? 0 : MIN(settings[1] - skipped, PAGE_WORDS);
}

static void send_page(struct exchange *exchange)
{
	struct dfcm *dfcm = exchange->dfcm;
	struct dfcm_backplane *backplane = &dfcm->backplane;
	const int32_t *settings = dfcm->setup.settings;
	unsigned int address;
	size_t count;

	backplane->read_block = next_page(backplane->read_block, settings[DFCM_READ_COUNT]);
	backplane->write_block = next_page(backplane->write_block, settings[DFCM_WRITE_COUNT]);
	count = find_page(settings + DFCM_READ_START, backplane->read_block, &address);
	copy_in(exchange, IN_DATA, address, count);
	dfcm_status_get(dfcm, exchange->in + IN_STATUS);
	exchange->in[IN_WANTED] = backplane->write_block;
	exchange->in[IN_BLOCK] = backplane->read_block;
}

/* The reply to a block that has none of its own. */
static int carry_on(struct exchange *exchange)
{
	struct dfcm_backplane *backplane = &exchange->dfcm->backplane;

	backplane->sent = 0;
	if (backplane->to_send)
		send_part(exchange);
	else if (backplane->wanted && exchange->may_configure)
		ask_for_part(exchange);
	else
		send_page(exchange);
	return 0;
}

static int take_page(struct exchange *exchange)
{
	struct dfcm *dfcm = exchange->dfcm;
	unsigned int address;
	size_t count = find_page(dfcm->setup.settings + DFCM_WRITE_START, exchange->block,
				 &address);

	if (!count)
		return -EINVAL;
	copy_out(exchange, 1, address, MIN(count, exchange->given));
	/* A program that sends data has no configuration to give. */
	dfcm->backplane.wanted = 0;
	return carry_on(exchange);
}

static int take_event(struct exchange *exchange)
{
	uint8_t words[2 * DFCM_COMMAND_WORDS] = { RIO_COMMAND_CONTINUOUS };
	struct rio_database_command command;

	/* It is a row of a list without the enable code and the interval. */
	memcpy(words + 2, exchange->out + 2, 2);
	memcpy(words + 6, exchange->out + 4, sizeof(words) - 6);
	dfcm_command_decode(words, 0, &command);
	exchange->dfcm->backplane.counters[DFCM_BLOCKS_EVENT]++;
	exchange->in[IN_DATA] = dfcm_master_queue(exchange->port, &command, DFCM_EVENT);
	return 0;
}

static int switch_slaves(struct exchange *exchange)
{
	size_t count = MIN(MIN(out_word(exchange, 1), PAGE_WORDS), MAX(exchange->given, 1) - 1);

	for (size_t i = 0; i < count; i++) {
		uint16_t station = out_word(exchange, 2 + i);

		if (station >= RIO_DF1_STATIONS)
			continue;
		dfcm_master_enable(exchange->port, station, exchange->index);
		exchange->in[IN_DATA]++;
	}
	return 0;
}

static int send_slaves(struct exchange *exchange)
{
	const struct dfcm_slave *slaves = exchange->port->master.slaves;

	for (int i = 0; i < SLAVES_PER_BLOCK; i++)
		exchange->in[IN_DATA + i] = slaves[exchange->index * SLAVES_PER_BLOCK + i].state;
	return 0;
}

static int trigger(struct exchange *exchange)
{
	struct dfcm_port *port = exchange->port;

	exchange->dfcm->backplane.counters[DFCM_BLOCKS_COMMAND]++;
	for (size_t i = 1; i <= MIN((size_t)exchange->index, exchange->given); i++) {
		uint16_t index = out_word(exchange, i);

		if (index < port->setup.settings[DFCM_COMMAND_COUNT])
			exchange->in[IN_DATA] +=
				dfcm_master_queue(port, &port->setup.commands[index], index);
	}
	return 0;
}

/* A configuration takes effect with its last block; one that is refused is asked for again. */
static int part_taken(struct exchange *exchange)
{
	struct dfcm *dfcm = exchange->dfcm;

	if (exchange->block == dfcm->backplane.wanted) {
		dfcm->backplane.wanted = next_part(dfcm, exchange->block);
		if (!dfcm_setup_is_valid(dfcm) || (!dfcm->backplane.wanted && dfcm_adopt(dfcm)))
			dfcm->backplane.wanted = RIO_BACKPLANE_SETUP;
	}
	return carry_on(exchange);
}

static int take_setup(struct exchange *exchange)
{
	size_t place = 1 + DFCM_MODULE_SETTINGS;

	copy_out(exchange, 1, RIO_DATABASE_BACKPLANE_SETUP, DFCM_MODULE_SETTINGS);
	copy_out(exchange, place, dfcm_setup_register(1), DFCM_PORT_SETTINGS);
	copy_out(exchange, place + DFCM_PORT_SETTINGS, dfcm_setup_register(2), DFCM_PORT_SETTINGS);
	exchange->dfcm->backplane.wanted = RIO_BACKPLANE_SETUP;
	exchange->dfcm->backplane.to_send = 0;
	return part_taken(exchange);
}

static int take_part(struct exchange *exchange)
{
	size_t count;
	unsigned int address = registers_of(exchange->block, &count);

	if (exchange->number > DFCM_MAPPED_PORTS)
		return -ENXIO;
	copy_out(exchange, 1, address, count);
	return part_taken(exchange);
}

/* A program echoes the number of the block that it was sent, which must not begin them again. */
static int send_setup(struct exchange *exchange)
{
	if (exchange->dfcm->backplane.sent != RIO_BACKPLANE_SETUP)
		exchange->dfcm->backplane.to_send = RIO_BACKPLANE_SETUP;
	return carry_on(exchange);
}

static int adopt(struct exchange *exchange)
{
	struct dfcm *dfcm = exchange->dfcm;

	if (dfcm_adopt(dfcm))
		dfcm->backplane.wanted = RIO_BACKPLANE_SETUP;
	else
		dfcm->backplane.to_send = RIO_BACKPLANE_SETUP;
	return carry_on(exchange);
}

static int boot(struct exchange *exchange)
{
	dfcm_boot(exchange->dfcm, exchange->block == RIO_BACKPLANE_COLD_BOOT);
	exchange->dfcm->backplane.wanted = RIO_BACKPLANE_SETUP;
	return carry_on(exchange);
}

/* The host's own clock is never set. Local time, as a number that knows no time zone. */
static int64_t host_clock(void)
{
	time_t now = time(NULL);
	struct tm local;

	return timegm(localtime_r(&now, &local));
}

static void split_time(time_t seconds, uint8_t *words)
{
	struct tm parts = {};

	gmtime_r(&seconds, &parts);
	pccc_set_word(words, parts.tm_year + 1900);
	pccc_set_word(words + 2, parts.tm_mon + 1);
	pccc_set_word(words + 4, parts.tm_mday);
	pccc_set_word(words + 6, parts.tm_hour);
	pccc_set_word(words + 8, parts.tm_min);
	pccc_set_word(words + 10, parts.tm_sec);
}

void dfcm_clock_get(const struct dfcm *dfcm, uint8_t words[12])
{
	split_time(host_clock() + dfcm->backplane.clock_offset, words);
}

static int set_clock(struct exchange *exchange)
{
	struct tm parts = {
		.tm_year = out_word(exchange, 1) - 1900,
		.tm_mon = out_word(exchange, 2) - 1,
		.tm_mday = out_word(exchange, 3),
		.tm_hour = out_word(exchange, 4),
		.tm_min = out_word(exchange, 5),
		.tm_sec = out_word(exchange, 6),
	};
	uint8_t words[2 * CLOCK_WORDS];
	time_t seconds = timegm(&parts);

	/* 30 February would come back as a day in March. */
	split_time(seconds, words);
	if (out_word(exchange, 1) > YEAR_MAX || memcmp(words, exchange->out + 2, sizeof(words)))
		return -EINVAL;
	exchange->dfcm->backplane.clock_offset = seconds - host_clock();
	exchange->in[0] = exchange->block;
	return 0;
}

static int get_clock(struct exchange *exchange)
{
	uint8_t words[2 * CLOCK_WORDS];

	dfcm_clock_get(exchange->dfcm, words);
	for (int i = 0; i < CLOCK_WORDS; i++)
		exchange->in[IN_DATA + i] = pccc_word(words + 2 * i);
	exchange->in[0] = exchange->block;
	return 0;
}

enum need {
	NOTHING,
	MASTER,
	CONFIGURER,
};

static const struct kind {
	int first, count;
	int port_step; /* from port 1's numbers to port 2's; 0 if it is no port's */
	enum need needs;
	int (*take)(struct exchange *exchange);
} kinds[] = {
	{ RIO_BACKPLANE_GET_SETUP, 1, 0, NOTHING, send_setup },
	{ -RIO_BACKPLANE_MAPS, 1, -PORT_STEP, NOTHING, carry_on },
	{ -RIO_BACKPLANE_COMMANDS - (LIST_BLOCKS - 1), LIST_BLOCKS, -PORT_STEP, NOTHING, carry_on },
	{ RIO_BACKPLANE_NULL - 1, 2, 0, NOTHING, carry_on },
	{ RIO_BACKPLANE_DATA, DATA_BLOCKS, 0, NOTHING, take_page },
	{ RIO_BACKPLANE_EVENT, 1, EVENT_STEP, MASTER, take_event },
	{ RIO_BACKPLANE_DISABLE_SLAVES, 2, PORT_STEP, MASTER, switch_slaves },
	{ RIO_BACKPLANE_GET_SLAVES, 2, PORT_STEP, MASTER, send_slaves },
	{ RIO_BACKPLANE_TRIGGER, TRIGGERS_MAX + 1, PORT_STEP, MASTER, trigger },
	{ RIO_BACKPLANE_COMMANDS, LIST_BLOCKS, PORT_STEP, CONFIGURER, take_part },
	{ RIO_BACKPLANE_MAPS, 1, PORT_STEP, CONFIGURER, take_part },
	{ RIO_BACKPLANE_SETUP, 1, 0, CONFIGURER, take_setup },
	{ RIO_BACKPLANE_SET_CLOCK, 1, 0, NOTHING, set_clock },
	{ RIO_BACKPLANE_GET_CLOCK, 1, 0, NOTHING, get_clock },
	{ RIO_BACKPLANE_ADOPT, 1, 0, CONFIGURER, adopt },
	{ RIO_BACKPLANE_WARM_BOOT, 2, 0, CONFIGURER, boot },
};

static const struct kind *find_kind(struct exchange *exchange)
{
	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++) {
		for (int port = 0; port < DFCM_MAPPED_PORTS; port++) {
			exchange->number = port + 1;
			exchange->index = exchange->block - kind->first - port * kind->port_step;
			if (exchange->index >= 0 && exchange->index < kind->count)
				return kind;
		}
	}
	return NULL;
}

static int take(struct exchange *exchange, const struct rio_message *message)
{
	unsigned int chosen = message->address.database.port;
	uint32_t flags = message->address.database.flags;
	const struct kind *kind;

	if (!message->size || message->size % 2 || message->size > sizeof(exchange->out) ||
	    flags & ~RIO_BACKPLANE_F_REMOTE)
		return -EINVAL;
	memcpy(exchange->out, message->data, message->size);
	exchange->given = message->size / 2 - 1;
	exchange->block = (int16_t)out_word(exchange, 0);
	kind = find_kind(exchange);
	if (!kind || (chosen && (kind->needs != MASTER || exchange->number != 1)))
		return -EINVAL;
	exchange->may_configure = !flags || exchange->dfcm->setup.remote_config;
	if (kind->needs == CONFIGURER && !exchange->may_configure)
		return -EACCES;
	exchange->port = dfcm_find_port(exchange->dfcm, chosen ?: exchange->number);
	if (kind->needs == MASTER && (!exchange->port || !dfcm_is_master(exchange->port)))
		return -ENXIO;
	exchange->in[IN_WANTED] = exchange->dfcm->backplane.write_block;
	exchange->in[IN_BLOCK] = exchange->block;
	return kind->take(exchange);
}

void dfcm_backplane(struct dfcm *dfcm, struct rio_message *message, uint64_t now)
{
	struct exchange exchange = { .dfcm = dfcm };
	uint16_t *counters = dfcm->backplane.counters;

	dfcm->scans++;
	dfcm->written_ns = now;
	counters[DFCM_BLOCKS_WRITTEN]++;
	message->error = -take(&exchange, message);
	counters[message->error ? DFCM_BLOCKS_BAD : DFCM_BLOCKS_PARSED]++;
	counters[DFCM_BLOCKS_READ] += !message->error;
	message->size = message->error ? 0 : sizeof(exchange.in);
	for (size_t i = 0; i < message->size / 2; i++)
		pccc_set_word(message->data + 2 * i, exchange.in[i]);
	dfcm_status_publish(dfcm);
}
