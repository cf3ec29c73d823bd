// SPDX-License-Identifier: GPL-2.0
/* The database as a station sees it: files that lie one after another, and maps that override. */
#include <errno.h>
#include <stdlib.h>

#include "proto/pccc_server.h"
#include "riod/dfcm/dfcm.h"
#include "util/memory.h"

struct view {
	struct pccc_server server;
	struct dfcm *dfcm;
	const struct dfcm_port_setup *setup;
};

/* A range must lie in one map or clear of them all, or it would not be one run of registers. */
static bool find_in_maps(const struct dfcm_port_setup *setup, const struct pccc_range *range,
			 size_t *at, enum pccc_verdict *verdict)
{
	for (int i = 0; i < setup->settings[DFCM_MAP_COUNT]; i++) {
		const struct dfcm_map *map = &setup->maps[i];
		size_t first = 2 * map->element, end = first + 2 * map->length;

		if (map->file != range->file || !map->length || range->offset >= end ||
		    range->offset + range->size <= first)
			continue;
		*at = 2 * map->address + range->offset - first;
		*verdict = range->offset >= first && range->offset + range->size <= end ?
				   PCCC_ALLOWED :
				   PCCC_RUNS_PAST_END;
		return true;
	}
	return false;
}

static enum pccc_verdict find_in_files(const struct dfcm_port_setup *setup,
				       const struct pccc_range *range, size_t *at)
{
	const int32_t *settings = setup->settings;
	size_t file_size = 2 * settings[DFCM_FILE_SIZE];
	enum pccc_verdict verdict;

	if (find_in_maps(setup, range, at, &verdict))
		return verdict;
	if (range->file < settings[DFCM_FIRST_FILE])
		return PCCC_NO_SUCH_ADDRESS;
	*at = 2 * settings[DFCM_FILE_OFFSET] + range->offset +
	      (range->file - settings[DFCM_FIRST_FILE]) * file_size;
	if (setup->file_overrun || range->offset + range->size <= file_size)
		return PCCC_ALLOWED;
	return range->offset < file_size ? PCCC_RUNS_PAST_END : PCCC_NO_SUCH_ADDRESS;
}

static enum pccc_verdict locate(const struct pccc_server *server, const struct pccc_range *range,
				size_t *at)
{
	const struct view *view = (const struct view *)server;
	enum pccc_verdict verdict = PCCC_ALLOWED;

	*at = range->offset;
	if (range->file != PCCC_NONE)
		verdict = find_in_files(view->setup, range, at);
	if (verdict)
		return verdict;
	if (*at + range->size > DFCM_BYTES)
		return *at < DFCM_BYTES ? PCCC_RUNS_PAST_END : PCCC_NO_SUCH_ADDRESS;
	if (range->write && *at + range->size > 2 * RIO_DATABASE_USER_WORDS &&
	    !view->dfcm->setup.remote_config)
		return PCCC_PROTECTED;
	return PCCC_ALLOWED;
}

static void store(struct pccc_server *server, size_t at, const uint8_t *data, const uint8_t *mask,
		  size_t size)
{
	dfcm_store(((struct view *)server)->dfcm, at, data, mask, size);
}

static void execute(struct dfcm *dfcm, const struct dfcm_port_setup *setup,
		    struct rio_message *message)
{
	struct view view = {
		.server = {
			.memory = dfcm->words,
			.locate = locate,
			.store = store,
			.word_addresses = setup->word_addresses,
			.half_duplex = setup->settings[DFCM_DUPLEX] == RIO_DF1_HALF,
			.running = dfcm->running,
		},
		.dfcm = dfcm,
		.setup = setup,
	};

	if (dfcm_ports_stopped(dfcm))
		pccc_set_status(message, PCCC_IN_PROGRAM);
	else
		pccc_server_execute(&view.server, message);
}

void dfcm_execute(struct dfcm *dfcm, struct rio_message *message)
{
	struct dfcm_port_setup *setup = xcalloc(1, sizeof(*setup));

	dfcm_port_setup_default(setup);
	execute(dfcm, setup, message);
	free(setup);
	dfcm_control(dfcm);
}

void dfcm_port_execute(struct dfcm_port *port, struct rio_message *message, uint64_t now)
{
	bool answered = message->address.pccc.station != RIO_DF1_BROADCAST;

	if (!port->setup.settings[DFCM_ENABLED]) {
		message->error = ENOLINK;
		message->size = 0;
		return;
	}
	execute(port->dfcm, &port->setup, message);
	port->heard_ns = now;
	port->counters[RIO_DATABASE_RECEIVED]++;
	port->counters[RIO_DATABASE_SENT] += answered;
	port->counters[RIO_DATABASE_ERRORS_SENT] += answered && message->status;
	if (!dfcm_is_master(port)) {
		port->current = pccc_status_of(message);
		port->last = port->current ?: port->last;
	}
	dfcm_status_publish(port->dfcm);
	dfcm_control(port->dfcm);
}
