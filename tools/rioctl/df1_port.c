// SPDX-License-Identifier: GPL-2.0
/* A DF1 link as a port of a database: its status, its command list and its slaves. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/dfcm.h"
#include "rioctl/df1.h"

#define TRIGGERS_MAX 6
#define SLAVES_MAX 200

struct port {
	struct target database;
	uint32_t number;
	struct rio_database_port report;
};

static int find_port(struct port *port, const char *link)
{
	struct rio_database_status status;
	int ret = database_query(&port->database, 0, RIO_DATABASE_QUERY_STATUS, 0, &status,
				 sizeof(status));

	for (port->number = 1; !ret && port->number <= status.ports; port->number++)
		if (!database_query(&port->database, port->number, RIO_DATABASE_QUERY_PORT, 0,
				    &port->report, sizeof(port->report)) &&
		    !strncmp(port->report.link, link, sizeof(port->report.link)))
			return 0;
	return ret ? target_fail(&port->database, ret) :
		     fail_refused(ENOLINK, "%s: riod is not running it", link);
}

static int port_open(struct port *port, const char *name, int flags, bool master)
{
	struct target link;
	char *database;
	int status = df1_link_open(&link, name);

	if (status)
		return status;
	database = target_setting(&link, "database");
	if (!database)
		return fail_refused(EOPNOTSUPP,
				    "%s has no database; 'rioctl link show' has its counters",
				    name);
	status = database_open(&port->database, database, flags) ?: find_port(port, link.info.name);
	free(database);
	if (!status && master && !(port->report.flags & RIO_DATABASE_PORT_F_MASTER))
		return fail_refused(EOPNOTSUPP, "%s is not running as a master", name);
	return status;
}

static int run_port(const struct invocation *call)
{
	static const char *const counters[RIO_DATABASE_COUNTERS] = {
		"command_requests",  "command_responses", "command_errors",  "messages_sent",
		"messages_received", "errors_sent",	  "errors_received",
	};
	const struct rio_database_port *report;
	struct port port;
	int status = port_open(&port, call->argv[0], O_RDONLY, false);

	if (status)
		return status;
	report = &port.report;
	output_string("database", port.database.info.name);
	output_int("port", port.number);
	output_bool("enabled", report->flags & RIO_DATABASE_PORT_F_ENABLED);
	database_describe_role(report);
	if (report->flags & RIO_DATABASE_PORT_F_MASTER) {
		output_bool("writing", report->flags & RIO_DATABASE_PORT_F_WRITING);
		if (!(report->flags & RIO_DATABASE_PORT_F_WRITING))
			output_as("no: the link is not in run, or the database is safe");
		output_int("command_count", report->commands);
		output_int("queued", report->queued);
		output_int("current_command", report->current_value);
		output_int("last_failed_command", report->last_value);
		df1_describe_error("event_error", report->event_error);
	} else {
		df1_describe_error("current_error", report->current_value);
		df1_describe_error("last_error", report->last_value);
	}
	output_object("counters");
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		output_int(counters[i], report->counters[i]);
	output_end();
	return 0;
}

static void describe_target(const struct rio_database_command *command)
{
	const int32_t *parameters = command->parameters;
	struct pccc_transfer transfer;
	char text[PCCC_ADDRESS_SIZE];
	struct error ignored;

	output_list("parameters");
	for (size_t i = 0; i < ARRAY_SIZE(command->parameters); i++)
		output_int(NULL, parameters[i]);
	output_end();
	output_hide();
	if (dfcm_command_transfer(command, &transfer, &ignored)) {
		output_string("target", NULL);
	} else if (transfer.function->set == PCCC_SET_PLC5) {
		output_format("target", "%d:%d.%d", parameters[0], parameters[1], parameters[2]);
		if (parameters[2] <= 0)
			output_as("%d:%d", parameters[0], parameters[1]);
	} else {
		if (!transfer.address.sub)
			transfer.address.sub = PCCC_NONE;
		pccc_address_format(&transfer.address, text);
		output_string("target", text);
	}
}

static void describe_row(uint32_t index, const struct rio_database_row *row)
{
	static const char *const enables[] = { "off", "continuous", "on change", "poll only" };
	struct rio_database_command command = row->command;

	command.text[sizeof(command.text) - 1] = '\0';
	output_object(NULL);
	output_int("index", index);
	output_int("enable", command.enable);
	output_as("%s", enables[command.enable < 3 ? command.enable : 3]);
	output_int("register", command.address);
	output_real("interval", command.interval_ms / 1000.0);
	output_as("%.10gs", command.interval_ms / 1000.0);
	output_int("count", command.count);
	output_int("swap", command.swap);
	output_int("station", command.station);
	output_int("function", command.function);
	describe_target(&command);
	output_int("runs", row->runs);
	output_int("failures", row->failures);
	describe_age("age", row->timestamp_ns);
	df1_describe_error("error", row->error);
	output_end();
}

static int list_rows(const struct invocation *call, bool only_errors)
{
	struct rio_database_row row;
	struct port port;
	int ret = port_open(&port, call->argv[0], O_RDONLY, true);

	if (ret)
		return ret;
	output_list(NULL);
	for (uint32_t i = 0; i < port.report.commands; i++) {
		ret = database_query(&port.database, port.number, RIO_DATABASE_QUERY_COMMAND, i,
				     &row, sizeof(row));
		if (ret)
			return target_fail(&port.database, ret);
		if (row.error || !only_errors)
			describe_row(i, &row);
	}
	output_end();
	return 0;
}

static int run_commands(const struct invocation *call)
{
	return list_rows(call, false);
}

static int run_errors(const struct invocation *call)
{
	return list_rows(call, true);
}

static int run_slaves(const struct invocation *call)
{
	static const char *const states[] = { "unused", "polled", "suspended", "disabled" };
	struct port port;
	int status = port_open(&port, call->argv[0], O_RDONLY, true);

	if (status)
		return status;
	output_list(NULL);
	for (size_t station = 0; station < RIO_DF1_STATIONS; station++) {
		uint8_t state = port.report.slaves[station];

		if (!state)
			continue;
		output_object(NULL);
		output_int("station", station);
		output_string("state", state < ARRAY_SIZE(states) ? states[state] : "unknown");
		output_int("code", state);
		output_end();
	}
	output_end();
	return 0;
}

/* Sends a block whose reply counts what was done, which must be @expected. */
static int order(const struct port *port, const uint16_t *words, size_t count, size_t expected)
{
	struct rio_message message;
	int status = database_exchange(&port->database, port->number, words, count, &message);
	size_t done = status ? 0 : pccc_word(message.data + 4);

	if (status || done == expected)
		return status;
	return fail_refused(EPERM,
			    "%s: %zu of %zu queued; the slave must be enabled, the queue have room, and for a write the link be in run",
			    port->report.link, done, expected);
}

static int read_numbers(const struct invocation *call, const char *what, int64_t max,
			uint16_t *words)
{
	int64_t value;

	for (int i = 1; i < call->argc; i++) {
		if (argument_number(what, call->argv[i], 0, max, &value))
			return STATUS_USAGE;
		*words++ = value;
	}
	return 0;
}

static int run_switch(const struct invocation *call)
{
	bool enable = !strcmp(call->command->verb, "enable");
	uint16_t words[2 + SLAVES_MAX] = { RIO_BACKPLANE_DISABLE_SLAVES + enable, call->argc - 1 };
	struct port port;

	return read_numbers(call, "STATION", RIO_DF1_BROADCAST, words + 2) ?:
		       port_open(&port, call->argv[0], O_RDWR, true)	   ?:
		       order(&port, words, call->argc + 1, call->argc - 1);
}

static int run_trigger(const struct invocation *call)
{
	uint16_t words[1 + TRIGGERS_MAX] = { RIO_BACKPLANE_TRIGGER + call->argc - 1 };
	struct port port;
	int status = port_open(&port, call->argv[0], O_RDWR, true);

	if (status)
		return status;
	if (!port.report.commands)
		return fail_refused(ENXIO, "%s has no command list", call->argv[0]);
	return read_numbers(call, "INDEX", port.report.commands - 1, words + 1) ?:
		       order(&port, words, call->argc, call->argc - 1);
}

static int run_event(const struct invocation *call)
{
	char enable[] = "1", none[] = "", *cells[DFCM_COLUMNS] = { enable, call->argv[1], none };
	const int32_t settings[DFCM_PORT_SETTINGS] = {};
	struct rio_database_command command;
	uint16_t words[DFCM_COMMAND_WORDS];
	struct error err;
	struct port port;

	for (int i = 3; i < DFCM_COLUMNS; i++)
		cells[i] = i - 1 < call->argc ? call->argv[i - 1] : none;
	if (dfcm_command_parse(cells, 1, &command, &err) ||
	    dfcm_command_check(&command, settings, &err))
		return fail_error(&err);
	if (strlen(command.text) > DFCM_TEXT_MAX)
		return fail_usage("an event's address has at most %d characters", DFCM_TEXT_MAX);
	/* The block is a row without the enable code and the interval. */
	dfcm_command_encode(&command, 1, words);
	words[2] = words[1];
	words[1] = RIO_BACKPLANE_EVENT;
	return port_open(&port, call->argv[0], O_RDWR, true) ?:
		       order(&port, words + 1, DFCM_COMMAND_WORDS - 1, 1);
}

#define PORT_COMMAND(name, words, text, min, max, function) \
	static const struct command df1_##name = {          \
		.object = "df1",                            \
		.verb = #name,                              \
		.arguments = words,                         \
		.summary = text,                            \
		.min_args = min,                            \
		.max_args = max,                            \
		.run = function,                            \
	};                                                  \
	REGISTER(command, df1_##name)

PORT_COMMAND(port, "LINK", "show the status of a database's port", 1, 1, run_port);
PORT_COMMAND(commands, "LINK", "list a master's commands, and how each is doing", 1, 1,
	     run_commands);
PORT_COMMAND(errors, "LINK", "list those of a master's commands that are failing", 1, 1,
	     run_errors);
PORT_COMMAND(slaves, "LINK", "list a master's slaves", 1, 1, run_slaves);
PORT_COMMAND(disable, "LINK STATION...", "leave slaves out of the command list", 2, 1 + SLAVES_MAX,
	     run_switch);
PORT_COMMAND(enable, "LINK STATION...", "take slaves back into the command list", 2, 1 + SLAVES_MAX,
	     run_switch);
PORT_COMMAND(trigger, "LINK INDEX...", "queue up to six commands of the list to run next", 2,
	     1 + TRIGGERS_MAX, run_trigger);
PORT_COMMAND(event, "LINK REGISTER COUNT SWAP STATION FUNCTION PARAMETER...",
	     "queue a command that is not in the list", 7, 10, run_event);
