// SPDX-License-Identifier: GPL-2.0
/* A master port: its priority queue and then its command list, one command at a time. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "riod/dfcm/dfcm.h"
#include "util/number.h"

#define STS_NO_PORT 0x0400

static int command_count(const struct dfcm_port *port)
{
	return dfcm_is_master(port) ? port->setup.settings[DFCM_COMMAND_COUNT] : 0;
}

static bool is_write(const struct rio_database_command *command)
{
	const struct pccc_function *function = pccc_function_coded(command->function);

	return command->enable != RIO_COMMAND_POLL_ONLY && function &&
	       function->action != PCCC_READ;
}

/* The bytes that a write would send now, before any swapping. */
static size_t gather(const struct dfcm_port *port, const struct rio_database_command *command,
		     uint8_t *data)
{
	size_t size = dfcm_command_size(command);

	if (dfcm_command_sets_clock(command))
		dfcm_clock_get(port->dfcm, data);
	else
		memcpy(data, port->dfcm->words + 2 * command->address, size);
	return size;
}

static bool has_changed(const struct dfcm_port *port, int index)
{
	uint8_t data[DFCM_DATA_MAX];
	size_t size = gather(port, &port->setup.commands[index], data);

	return memcmp(data, port->master.rows[index].sent, size);
}

static void publish_slave(struct dfcm_port *port, unsigned int station)
{
	int pointer = port->setup.settings[DFCM_SLAVE_POINTER];
	uint16_t state = port->master.slaves[station].state;

	if (pointer >= 0)
		dfcm_put(port->dfcm, pointer + station, &state, 1);
}

static void set_slave(struct dfcm_port *port, unsigned int station, enum rio_slave_state state)
{
	port->master.slaves[station].state = state;
	publish_slave(port, station);
}

static void set_error(struct dfcm_port *port, int index, uint16_t error)
{
	int pointer = port->setup.settings[DFCM_ERROR_POINTER];

	port->master.rows[index].error = error;
	if (pointer >= 0)
		dfcm_put(port->dfcm, pointer + index, &error, 1);
}

void dfcm_master_publish(struct dfcm_port *port)
{
	for (unsigned int station = 0; dfcm_is_master(port) && station < RIO_DF1_STATIONS;
	     station++)
		publish_slave(port, station);
	for (int i = 0; i < command_count(port); i++)
		set_error(port, i, port->master.rows[i].error);
}

/* What is in the database already is no change, so that starting writes nothing by itself. */
void dfcm_master_reset(struct dfcm_port *port)
{
	struct dfcm_master *master = &port->master;

	memset(master, 0, sizeof(*master));
	for (int i = 0; i < command_count(port); i++) {
		const struct rio_database_command *command = &port->setup.commands[i];

		if (!dfcm_command_is_blank(command))
			master->slaves[command->station].state = RIO_SLAVE_POLLED;
		if (command->enable == RIO_COMMAND_ON_CHANGE)
			gather(port, command, master->rows[i].sent);
	}
}

bool dfcm_master_writes(const struct dfcm_port *port)
{
	return port->link_runs && port->dfcm->running && !dfcm_ports_stopped(port->dfcm);
}

static bool may_run(const struct dfcm_port *port, const struct rio_database_command *command)
{
	return port->master.slaves[command->station].state != RIO_SLAVE_DISABLED &&
	       !dfcm_ports_stopped(port->dfcm) && (!is_write(command) || dfcm_master_writes(port));
}

/* Nothing that could not be sent when it was asked for is kept, to start something later. */
void dfcm_master_notice(struct dfcm_port *port)
{
	struct dfcm_master *master = &port->master;
	size_t kept = 0;

	for (size_t i = 0; i < master->queued; i++)
		if (may_run(port, &master->queue[i].command))
			master->queue[kept++] = master->queue[i];
	master->queued = kept;

	for (int i = 0; i < command_count(port); i++) {
		const struct rio_database_command *command = &port->setup.commands[i];
		struct dfcm_row *row = &master->rows[i];

		if (command->enable != RIO_COMMAND_ON_CHANGE)
			continue;
		if (!may_run(port, command) || row->unsent) {
			row->holds = false;
		} else if (!row->holds && has_changed(port, i)) {
			gather(port, command, row->held);
			row->holds = true;
		}
	}
}

bool dfcm_master_queue(struct dfcm_port *port, const struct rio_database_command *command,
		       int index)
{
	struct dfcm_master *master = &port->master;
	struct error ignored;

	if (master->queued == DFCM_QUEUE || dfcm_command_is_blank(command) ||
	    dfcm_command_check(command, port->setup.settings, &ignored) || !may_run(port, command))
		return false;
	master->queue[master->queued++] = (struct dfcm_order){ *command, index, true };
	return true;
}

void dfcm_master_enable(struct dfcm_port *port, uint8_t station, bool enable)
{
	set_slave(port, station, enable ? RIO_SLAVE_POLLED : RIO_SLAVE_DISABLED);
	dfcm_master_notice(port);
}

static void swap(uint8_t *data, size_t size, unsigned int code)
{
	if (code == 1 || code == 2)
		pccc_swap_words(data, size);
	if (code == 2 || code == 3)
		pccc_swap_bytes(data, size);
}

static void begin(struct dfcm_port *port, const struct dfcm_order *order, uint64_t now)
{
	const struct rio_database_command *command = &order->command;
	struct dfcm_master *master = &port->master;
	struct dfcm_row *row = order->index == DFCM_EVENT ? NULL : &master->rows[order->index];
	struct error ignored;

	master->busy = true;
	master->order = *order;
	master->tries = 0;
	master->command_ns = now + port->setup.settings[DFCM_COMMAND_DELAY] * NS_PER_MS;
	if (row) {
		row->due_ns = now + command->interval_ms * NS_PER_MS;
		port->current = order->index;
	}
	if (command->enable == RIO_COMMAND_POLL_ONLY)
		return;

	dfcm_command_transfer(command, &master->transfer, &ignored);
	master->transfer.data = master->data;
	master->transfer.limit = port->setup.packet_size;
	master->transfer.word_addresses = port->setup.word_addresses;
	if (!is_write(command))
		return;
	gather(port, command, master->data);
	if (row && row->holds)
		memcpy(master->data, row->held, master->transfer.size);
	/* From here on, a change is one from what is on its way. */
	if (row) {
		memcpy(row->sent, master->data, master->transfer.size);
		row->holds = false;
		dfcm_master_notice(port);
	}
	swap(master->data, master->transfer.size, command->swap);
}

/* Each of its commands that is passed over brings a suspended slave nearer to another try. */
static bool passes_over(struct dfcm_port *port, int index)
{
	unsigned int station = port->setup.commands[index].station;
	struct dfcm_slave *slave = &port->master.slaves[station];

	if (slave->state != RIO_SLAVE_SUSPENDED)
		return false;
	if (!slave->skips) {
		set_slave(port, station, RIO_SLAVE_POLLED);
		return false;
	}
	slave->skips--;
	/* What it read before is no longer current, and its error word must not say so. */
	if (!is_write(&port->setup.commands[index]))
		set_error(port, index, slave->error);
	return true;
}

static bool is_due(struct dfcm_port *port, int index, uint64_t now)
{
	const struct rio_database_command *command = &port->setup.commands[index];
	struct dfcm_row *row = &port->master.rows[index];

	if (!command->enable)
		return false;
	if (passes_over(port, index) || !may_run(port, command)) {
		row->holds = false;
		return false;
	}
	if (command->enable == RIO_COMMAND_ON_CHANGE)
		return row->holds || row->unsent || has_changed(port, index);
	return now >= row->due_ns;
}

static void end_pass(struct dfcm_master *master, uint64_t now)
{
	if (master->worked && master->passed_ns)
		rio_cycle_meter_add(&master->passes, now - master->passed_ns, now);
	master->passed_ns = now;
	master->worked = false;
	master->next = 0;
}

/* Begins a command, or says when there may be one. */
static uint64_t choose(struct dfcm_port *port, uint64_t now)
{
	struct dfcm_master *master = &port->master;

	if (!master->queued && !command_count(port))
		return DFCM_NEVER;
	if (now < master->command_ns)
		return master->command_ns;
	if (master->queued) {
		struct dfcm_order order = master->queue[0];

		memmove(master->queue, master->queue + 1, --master->queued * sizeof(order));
		begin(port, &order, now);
		return now;
	}
	if (now < master->pass_ns)
		return master->pass_ns;
	while (master->next < command_count(port)) {
		int index = master->next++;

		if (is_due(port, index, now)) {
			master->worked = true;
			begin(port,
			      &(struct dfcm_order){ port->setup.commands[index], index, false },
			      now);
			return now;
		}
	}
	end_pass(master, now);
	master->pass_ns = now + MAX(port->setup.interscan_ms, 1) * NS_PER_MS;
	port->dfcm->scans++;
	return master->pass_ns;
}

/* The slave may have all, some or none of what was being written. */
void dfcm_master_abandon(struct dfcm_port *port)
{
	struct dfcm_master *master = &port->master;

	if (master->busy && master->order.index != DFCM_EVENT) {
		master->rows[master->order.index].holds = false;
		master->rows[master->order.index].unsent = true;
	}
	master->busy = false;
}

bool dfcm_master_next(struct dfcm_port *port, uint64_t now, struct rio_message *message,
		      uint64_t *wake)
{
	struct dfcm_master *master = &port->master;
	const struct rio_database_command *command = &master->order.command;

	if (master->busy && !may_run(port, command))
		dfcm_master_abandon(port);
	if (!master->busy)
		*wake = choose(port, now);
	if (!master->busy)
		return false;

	if (command->enable == RIO_COMMAND_POLL_ONLY)
		*message = (struct rio_message){ .type = RIO_MESSAGE_DF1_POLL };
	else
		pccc_transfer_request(&master->transfer, message);
	message->address.pccc.station = command->station;
	port->counters[RIO_DATABASE_COMMAND_REQUESTS]++;
	port->counters[RIO_DATABASE_SENT]++;
	return true;
}

static void finish(struct dfcm_port *port, uint16_t error, uint64_t now)
{
	struct dfcm_master *master = &port->master;
	int index = master->order.index;
	struct dfcm_row *row;

	if (error) {
		dfcm_master_abandon(port);
		port->counters[RIO_DATABASE_COMMAND_ERRORS]++;
	}
	master->busy = false;
	if (index == DFCM_EVENT) {
		master->event_error = error;
		return;
	}
	row = &master->rows[index];
	row->runs++;
	row->unsent = error;
	if (error) {
		row->failures++;
		port->last = index;
	} else {
		row->succeeded_ns = now;
	}
	set_error(port, index, error);
}

static uint16_t error_of_silence(const struct dfcm_port *port, int code)
{
	switch (code) {
	case EHOSTUNREACH:
		return RIO_COMMAND_NO_ACK;
	case ETIMEDOUT:
		return RIO_COMMAND_NO_REPLY;
	case ECOMM:
		return RIO_COMMAND_NAK;
	case EIO:
		return port->setup.settings[DFCM_CTS] ? RIO_COMMAND_NO_CTS : RIO_COMMAND_STUCK;
	default:
		return STS_NO_PORT;
	}
}

static void on_silence(struct dfcm_port *port, uint16_t error, uint64_t now)
{
	struct dfcm_master *master = &port->master;
	unsigned int station = master->order.command.station;
	struct dfcm_slave *slave = &master->slaves[station];

	if (master->tries++ < port->setup.settings[DFCM_RETRIES])
		return;
	if (error != STS_NO_PORT && slave->state == RIO_SLAVE_POLLED) {
		slave->skips = port->setup.settings[DFCM_ERROR_DELAY];
		slave->error = error;
		set_slave(port, station, RIO_SLAVE_SUSPENDED);
	}
	finish(port, error, now);
}

/* A read is stored only when it is whole, so that nobody sees half of it. */
static void on_success(struct dfcm_port *port, const struct rio_message *reply, uint64_t now)
{
	struct dfcm_master *master = &port->master;
	const struct rio_database_command *command = &master->order.command;
	struct pccc_transfer *transfer = &master->transfer;

	master->tries = 0;
	if (command->enable == RIO_COMMAND_POLL_ONLY) {
		finish(port, 0, now);
	} else if (!pccc_transfer_reply(transfer, reply)) {
		finish(port, RIO_COMMAND_WRONG_SIZE, now);
	} else if (pccc_transfer_is_done(transfer)) {
		if (!is_write(command)) {
			swap(master->data, transfer->size, command->swap);
			dfcm_store(port->dfcm, 2 * command->address, master->data, NULL,
				   transfer->size);
		}
		finish(port, 0, now);
	}
}

void dfcm_master_reply(struct dfcm_port *port, const struct rio_message *reply, uint64_t now)
{
	unsigned int station = port->master.order.command.station;

	if (!port->master.busy)
		return;
	if (reply->error && reply->error != EREMOTEIO) {
		on_silence(port, error_of_silence(port, reply->error), now);
	} else {
		port->heard_ns = now;
		port->counters[RIO_DATABASE_COMMAND_RESPONSES]++;
		port->counters[RIO_DATABASE_RECEIVED]++;
		port->counters[RIO_DATABASE_ERRORS_RECEIVED] += !!reply->error;
		if (port->master.slaves[station].state == RIO_SLAVE_SUSPENDED)
			set_slave(port, station, RIO_SLAVE_POLLED);
		if (reply->error)
			finish(port, pccc_status_of(reply), now);
		else
			on_success(port, reply, now);
	}
	dfcm_status_publish(port->dfcm);
}
