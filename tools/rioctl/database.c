// SPDX-License-Identifier: GPL-2.0
/* A database's registers, its front panel and its backplane. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "config/dfcm.h"
#include "rioctl/df1.h"
#include "util/memory.h"

#define PAGE_WORDS 100
#define ROW_WORDS 10
/* Places among the status registers. */
#define NAME_WORD 1
#define BLOCKS_WORD 23

enum format {
	DECIMAL,
	HEX,
	FLOAT,
	ASCII
};

int database_open(struct target *database, const char *name, int flags)
{
	int status = target_open(database, name, TARGET_ANY, flags);

	if (!status &&
	    (database->info.bus != RIO_BUS_DATABASE || database->info.kind == RIO_KIND_LINK))
		return fail_usage("'%s' is not a database", name);
	return status;
}

void database_describe_role(const struct rio_database_port *port)
{
	bool master = port->flags & RIO_DATABASE_PORT_F_MASTER;

	output_string("role", rio_role_name(master ? RIO_ROLE_SCANNER : RIO_ROLE_ADAPTER));
	output_as(master ? "master" : "slave");
}

int database_query(const struct target *database, uint32_t port, enum rio_database_subject subject,
		   uint32_t index, void *answer, size_t size)
{
	struct rio_database_query query = { .subject = subject, .index = index };
	struct rio_message message = {
		.type = RIO_MESSAGE_DATABASE_QUERY,
		.address.database.port = port,
		.size = sizeof(query),
	};
	int ret;

	memcpy(message.data, &query, sizeof(query));
	ret = rio_message_call(database->fd, &message);
	memset(answer, 0, size);
	memcpy(answer, message.data, MIN(size, message.size));
	return ret;
}

int database_exchange(const struct target *database, uint32_t port, const uint16_t *words,
		      size_t count, struct rio_message *message)
{
	int ret;

	*message = (struct rio_message){
		.type = RIO_MESSAGE_BACKPLANE,
		.address.database.port = port,
		.size = 2 * count,
	};
	for (size_t i = 0; i < count; i++)
		pccc_set_word(message->data + 2 * i, words[i]);
	ret = rio_message_call(database->fd, message);
	if (ret == -EINVAL || ret == -ENXIO)
		return fail_refused(-ret, "%s: block %d %s", database->info.name, (int16_t)*words,
				    ret == -ENXIO ? "is for a port that is not a master" :
						    "is unknown, or has a bad value");
	return ret ? target_fail(database, ret) : 0;
}

/* Adds the value at @data to the list and to @row, and returns the words that it took. */
static size_t describe_cell(enum format format, const uint8_t *data, char **row)
{
	double value = pccc_value_number(format == FLOAT ? PCCC_FLOAT : PCCC_INTEGER, data);
	char text[3] = {};

	switch (format) {
	case FLOAT:
		output_real(NULL, value);
		*row += sprintf(*row, " %15.9g", value);
		return 2;
	case ASCII:
		for (int i = 0; i < 2; i++)
			text[i] = isprint(data[i]) ? data[i] : '.';
		output_string(NULL, text);
		*row += sprintf(*row, " %s", text);
		break;
	case HEX:
		output_int(NULL, pccc_word(data));
		*row += sprintf(*row, " %04x", pccc_word(data));
		break;
	default:
		output_int(NULL, value);
		*row += sprintf(*row, " %6.0f", value);
	}
	return 1;
}

static void describe_page(enum format format, const uint8_t *data, size_t first, size_t count)
{
	output_int("offset", first);
	output_list("values");
	for (size_t at = 0; at < count;) {
		size_t start = at, end = MIN(at + ROW_WORDS, count);
		char row[128], *tail = row;

		while (at < end)
			at += describe_cell(format, data + 2 * at, &tail);
		output_line("%4zu:%s", first + start, row);
	}
	output_end();
}

static int run_show(const struct invocation *call)
{
	static const struct config_word formats[] = {
		{ "decimal", DECIMAL }, { "hex", HEX }, { "float", FLOAT }, { "ascii", ASCII }, {},
	};
	static uint8_t data[2 * RIO_DATABASE_WORDS];
	const char *name = command_option(call, "format");
	int64_t first = 0, count, format = DECIMAL;
	struct rio_image_stamp stamp;
	struct target database;
	struct error err;
	int ret;

	if (name && config_word_parse(formats, name, &format, &err))
		return fail_usage("--format: %s", err.message);
	if (call->argc > 1 &&
	    argument_number("FIRST", call->argv[1], 0, RIO_DATABASE_WORDS - 1, &first))
		return STATUS_USAGE;
	count = MIN(PAGE_WORDS, RIO_DATABASE_WORDS - first);
	if (call->argc > 2 &&
	    argument_number("COUNT", call->argv[2], 1, RIO_DATABASE_WORDS - first, &count))
		return STATUS_USAGE;
	if (format == FLOAT && count % 2)
		return fail_usage("COUNT: a float takes two registers, so it must be even");
	ret = database_open(&database, call->argv[0], O_RDONLY);
	if (ret)
		return ret;
	ret = rio_image_read(database.fd, RIO_IMAGE_INPUTS, 2 * first, data, 2 * count, &stamp);
	if (ret < 0)
		return target_fail(&database, ret);
	output_string("state", rio_state_name(stamp.state));
	if (stamp.state != RIO_STATE_ONLINE)
		output_line("It is %s, so these values may be old.", rio_state_name(stamp.state));
	describe_page(format, data, first, count);
	return 0;
}

static void describe_light(const char *key, const char *colour, bool lit)
{
	output_string(key, lit ? colour : "off");
}

/* Returns the flags of all ports together. */
static uint32_t describe_ports(const struct target *database, uint32_t count)
{
	struct rio_database_port port;
	uint32_t flags = 0;

	output_list("ports");
	for (uint32_t number = 1; number <= count; number++) {
		if (database_query(database, number, RIO_DATABASE_QUERY_PORT, 0, &port,
				   sizeof(port)))
			continue;
		output_object(NULL);
		output_int("port", number);
		output_format("link", "%.*s", (int)sizeof(port.link), port.link);
		output_bool("enabled", port.flags & RIO_DATABASE_PORT_F_ENABLED);
		database_describe_role(&port);
		describe_light("indicator", "green", port.flags & RIO_DATABASE_PORT_F_ACTIVE);
		output_bool("failing", port.flags & RIO_DATABASE_PORT_F_ERROR);
		output_end();
		flags |= port.flags;
	}
	output_end();
	return flags;
}

static void describe_setup_errors(const char *key, uint16_t errors, bool of_port)
{
	static const char *const causes[][16] = {
		{ "read start too high", "read start below 0", "read count below 0",
		  "read blocks too long", "write start too high", "write start below 0",
		  "write count below 0", "write blocks too long", "status pointer" },
		{ "type", "protocol", "termination", "baud rate", "parity", "data bits",
		  "stop bits", "command count or list", "retry count", "map count or maps",
		  "another setting" },
	};
	struct error text;

	error_set(&text, "0x%04x", errors);
	for (int bit = 0; bit < 16; bit++)
		if (errors >> bit & 1 && causes[of_port][bit])
			error_append(&text, ", %s", causes[of_port][bit]);
	output_int(key, errors);
	output_as("%s", text.message);
}

static void describe_registers(const uint8_t *status)
{
	static const char *const blocks[] = {
		"read", "written", "parsed", "events", "commands", "errors",
	};

	output_format("product", "%.4s", status + 2 * NAME_WORD);
	output_format("version", "%.3s", status + 2 * NAME_WORD + 4);
	output_int("scans", pccc_word(status));
	output_object("blocks");
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		output_int(blocks[i], pccc_word(status + 2 * (BLOCKS_WORD + i)));
	output_end();
}

static int run_status(const struct invocation *call)
{
	uint8_t registers[2 * DFCM_STATUS_WORDS];
	struct rio_database_status status;
	struct target database;
	uint32_t ports;
	int ret = database_open(&database, call->argv[0], O_RDONLY);

	if (ret)
		return ret;
	ret = database_query(&database, 0, RIO_DATABASE_QUERY_STATUS, 0, &status, sizeof(status)) ?:
		      rio_image_read(database.fd, RIO_IMAGE_INPUTS, 2 * RIO_DATABASE_STATUS,
				     registers, sizeof(registers), NULL);
	if (ret < 0)
		return target_fail(&database, ret);
	output_bool("running", status.flags & RIO_DATABASE_F_RUNNING);
	output_bool("remote_config", status.flags & RIO_DATABASE_F_REMOTE_CONFIG);
	output_bool("reconfigured", status.flags & RIO_DATABASE_F_RECONFIGURED);
	describe_registers(registers);
	ports = describe_ports(&database, status.ports);
	output_object("indicators");
	output_string("ok",
		      status.setup_errors[0] | status.setup_errors[1] | status.setup_errors[2] ?
			      "red" :
			      "green");
	describe_light("app", "amber", ports & RIO_DATABASE_PORT_F_ERROR);
	describe_light("bp_act", "amber", status.flags & RIO_DATABASE_F_BACKPLANE);
	output_end();
	output_object("configuration_errors");
	describe_setup_errors("module", status.setup_errors[0], false);
	describe_setup_errors("port1", status.setup_errors[1], true);
	describe_setup_errors("port2", status.setup_errors[2], true);
	output_end();
	return 0;
}

static int run_block(const struct invocation *call)
{
	uint16_t words[RIO_BACKPLANE_OUTPUT_WORDS];
	struct rio_message message;
	struct target database;
	size_t count = call->argc - 1;
	int status = argument_words(call->argv + 1, count, 2, message.data) ?:
			     database_open(&database, call->argv[0], O_RDWR);

	for (size_t i = 0; !status && i < count; i++)
		words[i] = pccc_word(message.data + 2 * i);
	status = status ?: database_exchange(&database, 0, words, count, &message);
	if (!status)
		output_words("words", message.data, message.size, 2);
	return status;
}

static int run_boot(const struct invocation *call)
{
	static const struct config_word kinds[] = {
		{ "warm", RIO_BACKPLANE_WARM_BOOT },
		{ "cold", RIO_BACKPLANE_COLD_BOOT },
		{ "adopt", RIO_BACKPLANE_ADOPT },
		{},
	};
	struct rio_message message;
	struct target database;
	struct error err;
	int64_t block;
	int status;

	if (config_word_parse(kinds, call->argv[1], &block, &err))
		return fail_error(&err);
	status = database_open(&database, call->argv[0], O_RDWR) ?:
			 database_exchange(&database, 0, &(uint16_t){ block }, 1, &message);
	if (!status && block == RIO_BACKPLANE_ADOPT &&
	    pccc_word(message.data + 2) == RIO_BACKPLANE_SETUP)
		return fail_refused(EINVAL,
				    "%s: a register is wrong; see 'rioctl database status %s'",
				    call->argv[0], call->argv[0]);
	return status;
}

static const struct command_option show_options[] = {
	{ "format", "NAME", "decimal, hex, float or ascii" },
	{},
};

static const struct command database_show = {
	.object = "database",
	.verb = "show",
	.arguments = "NAME [FIRST [COUNT]]",
	.summary = "show registers, a hundred by default",
	.help = "'rioctl rack write NAME REGISTER VALUE...' changes them.\n",
	.min_args = 1,
	.max_args = 3,
	.options = show_options,
	.run = run_show,
};

static const struct command database_status = {
	.object = "database",
	.verb = "status",
	.arguments = "NAME",
	.summary = "show ports, indicators, block counts and configuration errors",
	.min_args = 1,
	.max_args = 1,
	.run = run_status,
};

static const struct command database_block = {
	.object = "database",
	.verb = "block",
	.arguments = "NAME NUMBER [WORD...]",
	.summary = "exchange one backplane block",
	.min_args = 2,
	.max_args = 1 + RIO_BACKPLANE_OUTPUT_WORDS,
	.run = run_block,
};

static const struct command database_boot = {
	.object = "database",
	.verb = "boot",
	.arguments = "NAME warm|cold|adopt",
	.summary = "start the ports afresh",
	.help = "warm keeps the data and the settings. cold zeroes the data and takes the file's\n"
		"settings. adopt keeps the data and takes the settings in registers 5000 and up.\n",
	.min_args = 2,
	.max_args = 2,
	.run = run_boot,
};

REGISTER(command, database_show);
REGISTER(command, database_status);
REGISTER(command, database_block);
REGISTER(command, database_boot);
