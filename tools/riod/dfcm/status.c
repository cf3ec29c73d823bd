// SPDX-License-Identifier: GPL-2.0
/* The status registers, and the answers to queries. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "riod/dfcm/dfcm.h"
#include "util/number.h"

/* An indicator stays lit for this long. */
#define GLOW_NS NS_PER_S

enum {
	STATUS_SCANS,
	STATUS_NAMES, /* four, of four characters each */
	STATUS_PORTS = STATUS_NAMES + 8,
	STATUS_BLOCKS = STATUS_PORTS + DFCM_MAPPED_PORTS * RIO_DATABASE_COUNTERS,
	STATUS_ERRORS = STATUS_BLOCKS + DFCM_BLOCK_COUNTERS,
};

static_assert(STATUS_ERRORS + 2 * DFCM_MAPPED_PORTS == DFCM_STATUS_WORDS, "status words");
static_assert(sizeof(struct rio_database_status) == 32, "ABI");
static_assert(sizeof(struct rio_database_port) == 352, "ABI");
static_assert(sizeof(struct rio_database_row) == 96, "ABI");

void dfcm_status_get(const struct dfcm *dfcm, uint16_t words[DFCM_STATUS_WORDS])
{
	char names[2 * (STATUS_PORTS - STATUS_NAMES) + 1];

	/* The product, its version, the operating system and the run number. */
	snprintf(names, sizeof(names), "DFCM%-4.3srio 0000", RIO_VERSION);
	memset(words, 0, DFCM_STATUS_WORDS * sizeof(*words));
	words[STATUS_SCANS] = dfcm->scans;
	for (int i = 0; i < STATUS_PORTS - STATUS_NAMES; i++)
		words[STATUS_NAMES + i] = pccc_word((const uint8_t *)names + 2 * i);
	memcpy(words + STATUS_BLOCKS, dfcm->backplane.counters, sizeof(dfcm->backplane.counters));
	for (int i = 0; i < DFCM_MAPPED_PORTS; i++) {
		const struct dfcm_port *port = dfcm_find_port(dfcm, i + 1);

		if (!port)
			continue;
		for (int counter = 0; counter < RIO_DATABASE_COUNTERS; counter++)
			words[STATUS_PORTS + i * RIO_DATABASE_COUNTERS + counter] =
				port->counters[counter];
		words[STATUS_ERRORS + 2 * i] = port->current;
		words[STATUS_ERRORS + 2 * i + 1] = port->last;
	}
}

void dfcm_status_publish(struct dfcm *dfcm)
{
	int pointer = dfcm->setup.settings[DFCM_STATUS_POINTER];
	uint16_t words[DFCM_STATUS_WORDS];

	dfcm_status_get(dfcm, words);
	dfcm_put(dfcm, RIO_DATABASE_STATUS, words, DFCM_STATUS_WORDS);
	if (pointer >= 0)
		dfcm_put(dfcm, pointer, words, DFCM_STATUS_WORDS);
}

static bool is_lit(uint64_t then, uint64_t now)
{
	return then && now - then < GLOW_NS;
}

static void answer(struct rio_message *message, const void *data, size_t size)
{
	memcpy(message->data, data, size);
	message->size = size;
	message->error = 0;
}

static void describe_database(const struct dfcm *dfcm, struct rio_message *message, uint64_t now)
{
	struct rio_database_status status = {
		.flags = (dfcm->running ? RIO_DATABASE_F_RUNNING : 0) |
			 (dfcm->setup.remote_config ? RIO_DATABASE_F_REMOTE_CONFIG : 0) |
			 (dfcm->reconfigured ? RIO_DATABASE_F_RECONFIGURED : 0) |
			 (is_lit(dfcm->written_ns, now) ? RIO_DATABASE_F_BACKPLANE : 0),
	};

	for (const struct dfcm_port *port = dfcm->ports; port; port = port->next)
		status.ports = MAX(status.ports, port->number);
	memcpy(status.setup_errors, dfcm->setup_errors, sizeof(status.setup_errors));
	answer(message, &status, sizeof(status));
}

static void describe_port(const struct dfcm_port *port, struct rio_message *message, uint64_t now)
{
	bool master = dfcm_is_master(port), failing = !master && port->current;
	struct rio_database_port report = {
		.commands = master ? port->setup.settings[DFCM_COMMAND_COUNT] : 0,
		.queued = port->master.queued + (port->master.busy && port->master.order.queued),
		.current_value = port->current,
		.last_value = port->last,
		.event_error = port->master.event_error,
	};

	for (size_t i = 0; i < report.commands; i++)
		failing |= port->master.rows[i].error;
	report.flags = (port->setup.settings[DFCM_ENABLED] ? RIO_DATABASE_PORT_F_ENABLED : 0) |
		       (master ? RIO_DATABASE_PORT_F_MASTER : 0) |
		       (master && dfcm_master_writes(port) ? RIO_DATABASE_PORT_F_WRITING : 0) |
		       (is_lit(port->heard_ns, now) ? RIO_DATABASE_PORT_F_ACTIVE : 0) |
		       (failing ? RIO_DATABASE_PORT_F_ERROR : 0);
	snprintf(report.link, sizeof(report.link), "%s", port->link);
	memcpy(report.counters, port->counters, sizeof(port->counters));
	for (size_t i = 0; i < RIO_DF1_STATIONS; i++)
		report.slaves[i] = port->master.slaves[i].state;
	answer(message, &report, sizeof(report));
}

static void describe_command(const struct dfcm_port *port, uint32_t index,
			     struct rio_message *message)
{
	const struct dfcm_row *row = &port->master.rows[index];
	struct rio_database_row report = {
		.command = port->setup.commands[index],
		.timestamp_ns = row->succeeded_ns,
		.runs = row->runs,
		.failures = row->failures,
		.error = row->error,
	};

	answer(message, &report, sizeof(report));
}

void dfcm_query(const struct dfcm *dfcm, struct rio_message *message, uint64_t now)
{
	const struct dfcm_port *port = dfcm_find_port(dfcm, message->address.database.port);
	struct rio_database_query query = {};

	if (message->size == sizeof(query))
		memcpy(&query, message->data, sizeof(query));
	message->size = 0;
	message->error = ENXIO;
	if (!query.subject || query.subject > RIO_DATABASE_QUERY_COMMAND || query.padding[0] ||
	    query.padding[1] || message->address.database.flags)
		message->error = EINVAL;
	else if (query.subject == RIO_DATABASE_QUERY_STATUS)
		describe_database(dfcm, message, now);
	else if (port && query.subject == RIO_DATABASE_QUERY_PORT)
		describe_port(port, message, now);
	else if (port && query.index < (uint32_t)port->setup.settings[DFCM_COMMAND_COUNT])
		describe_command(port, query.index, message);
}
