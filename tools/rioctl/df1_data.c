// SPDX-License-Identifier: GPL-2.0
/* A processor's data files and status, over DF1 or through any node that carries PCCC. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "config/df1.h"
#include "rioctl/df1.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/suggest.h"

#define VALUES_MAX 65535
#define WORD_BITS 16
/* What the smallest SLC echoes. */
#define ECHO_SIZE 64

struct station {
	struct pccc_client client;
	struct target target;
	uint8_t number;
	uint32_t timeout_ms;
	char **argv; /* the words after the station */
	int argc;
};

static int send_message(struct pccc_client *client, struct rio_message *message)
{
	const struct station *station = (const struct station *)client;

	message->address.pccc.station = station->number;
	message->timeout_ms = station->timeout_ms;
	return rio_message_call(station->target.fd, message);
}

static int read_options(const struct invocation *call, struct station *station)
{
	static const struct config_word sets[] = {
		{ "slc", PCCC_SET_SLC },
		{ "plc5", PCCC_SET_PLC5 },
		{ "ascii", PCCC_SET_ASCII },
		{ "typed", PCCC_SET_TYPED },
		{},
	};
	const char *processor = command_option(call, "processor"),
		   *set = command_option(call, "set");
	struct suggestion suggestion = { .word = processor };
	struct pccc_client *client = &station->client;
	int64_t value = 0;
	struct error err;

	if (option_time(call, "timeout", &value))
		return STATUS_USAGE;
	station->timeout_ms = (value + NS_PER_MS - 1) / NS_PER_MS;
	client->swap_words = command_option(call, "swap-words");
	client->word_addresses = command_option(call, "word-addresses");
	client->has_set = set;
	if (set && config_word_parse(sets, set, &value, &err))
		return fail_usage("--set: %s", err.message);
	client->set = value;
	client->processor = processor ? pccc_processor_named(processor) : NULL;
	if (!processor || client->processor)
		return 0;
	error_set(&err, "--processor: '%.64s' is not known", processor);
	for (const struct pccc_processor *known = pccc_processors; known->name; known++) {
		error_append(&err, "%s%s", known == pccc_processors ? ": use " : ", ", known->key);
		suggest_offer(&suggestion, known->key);
	}
	suggest_append(&suggestion, &err);
	return fail_error(&err);
}

/* The arguments begin with LINK STATION or with NODE; @min to @max must follow. */
static int station_open(struct station *station, const struct invocation *call, int flags, int min,
			int max)
{
	const struct command *command = call->command;
	int64_t number = 0;
	bool is_link;
	int status;

	*station = (struct station){ .client.call = send_message };
	status = read_options(call, station) ?:
			 target_open(&station->target, call->argv[0], TARGET_ANY, flags);
	if (status)
		return status;
	is_link = station->target.info.kind == RIO_KIND_LINK;
	if (is_link && station->target.info.bus != RIO_BUS_DF1)
		return fail_usage("'%s' is not a DF1 link; on its bus, name a node", call->argv[0]);
	station->argv = call->argv + 1 + is_link;
	station->argc = call->argc - 1 - is_link;
	if (station->argc < min || station->argc > max)
		return fail_usage("usage: rioctl df1 %s %s; '%s' is %s", command->verb,
				  command->arguments, call->argv[0],
				  is_link ? "a link, so a station must follow" :
					    "a node, which takes no station");
	if (is_link && argument_number("STATION", call->argv[1], 0, RIO_DF1_BROADCAST, &number))
		return STATUS_USAGE;
	station->number = number;
	if (number != RIO_DF1_BROADCAST)
		return 0;
	if (flags == O_RDONLY)
		return fail_usage("STATION: 255 is the broadcast address, which takes only writes");
	station->client.processor = station->client.processor ?: pccc_processors;
	return 0;
}

static int station_fail(const struct station *station, int ret)
{
	const char *name = station->target.info.name;

	if (ret == -EBADMSG)
		return fail_refused(EBADMSG, "%s: the reply is not of the size or type asked for",
				    name);
	if (ret == -ERANGE)
		return fail_usage("the count runs past the last address that can be sent");
	if (ret == -EPROTOTYPE)
		return fail_usage("--set typed moves only whole integers, floats and BCD words");
	return target_fail_message(&station->target, ret, &station->client.message);
}

/* A number alone, or with /BIT, is a word of the basic set's. */
static int parse_basic(const char *text, struct pccc_address *address)
{
	char *copy = xstrdup(text), *bit = copy;
	int64_t word = 0, number = PCCC_NONE;
	int status = argument_number("ADDRESS", strsep(&bit, "/"), 0, UINT16_MAX, &word);

	if (!status && bit)
		status = argument_number("bit", bit, 0, WORD_BITS - 1, &number);
	free(copy);
	*address = (struct pccc_address){
		.element = word,
		.sub = PCCC_NONE,
		.bit = number,
		.kind = PCCC_INTEGER,
	};
	return status;
}

/* Asks which processor it is only if the address depends on that. */
static int parse_address(struct station *station, struct pccc_address *address)
{
	const char *text = station->argv[0];
	struct error err, other;
	int ret;

	if (isdigit((unsigned char)*text))
		return parse_basic(text, address);
	if (pccc_address_parse(text, false, address, &err) &&
	    pccc_address_parse(text, true, address, &other))
		return fail_error(address->type && !address->type->slc_size ? &other : &err);
	if (pccc_type_varies(address->type) && !station->client.has_set) {
		ret = pccc_client_learn(&station->client);
		if (ret)
			return station_fail(station, ret);
	}
	if (pccc_address_parse(text, pccc_client_is_plc5(&station->client), address, &err))
		return fail_error(&err);
	return 0;
}

/* How many of @count values, from @address on, one transfer can move; and its size. */
static size_t group(const struct pccc_address *address, size_t count, bool write, size_t *size)
{
	bool bits = address->bit != PCCC_NONE;

	if (pccc_address_is_member(address))
		count = 1;
	else if (bits && write)
		count = MIN(count, (size_t)(WORD_BITS - address->bit));
	*size = bits ? 2 * ((address->bit + count + WORD_BITS - 1) / WORD_BITS) :
		       count * pccc_value_size(address);
	return count;
}

static int read_values(struct station *station, struct pccc_address address, size_t count)
{
	uint8_t *data = xcalloc(count, pccc_value_size(&address));
	size_t size, part;
	int ret = 0;

	output_list("values");
	for (; count && !ret; count -= part) {
		size_t first = address.bit;

		part = group(&address, count, false, &size);
		ret = pccc_client_transfer(&station->client, &address, PCCC_READ, data, size, 0);
		for (size_t i = 0; !ret && i < part; i++) {
			size_t bit = first + i;

			if (address.bit == PCCC_NONE)
				df1_describe_value(&address, data + i * pccc_value_size(&address));
			else
				df1_describe_bit(&address, data[bit / 8] >> bit % 8 & 1);
			pccc_address_next(&address);
		}
	}
	output_end();
	free(data);
	return ret ? station_fail(station, ret) : 0;
}

static int run_read(const struct invocation *call)
{
	char text[PCCC_ADDRESS_SIZE];
	struct pccc_address address;
	struct station station;
	int64_t count = 1;
	int status = station_open(&station, call, O_RDONLY, 1, 2);

	if (!status && station.argc > 1)
		status = argument_number("COUNT", station.argv[1], 1, VALUES_MAX, &count);
	status = status ?: parse_address(&station, &address);
	if (status)
		return status;
	pccc_address_format(&address, text);
	output_string("address", text);
	return read_values(&station, address, count);
}

/* A bit takes a word of @values too. */
static int parse_values(const struct station *station, const struct pccc_address *address,
			uint8_t *values)
{
	struct error err;
	int64_t bit;

	if (address->kind == PCCC_STRUCTURE)
		return fail_usage("name a part of %s to write, as in T4:0.PRE or T4:0.1",
				  station->argv[0]);
	for (int i = 1; i < station->argc; i++, values += pccc_value_size(address)) {
		if (address->bit == PCCC_NONE) {
			if (pccc_value_parse(address->kind, station->argv[i], values, &err))
				return fail_usage("VALUE: %s", err.message);
			continue;
		}
		if (argument_number("VALUE", station->argv[i], 0, 1, &bit))
			return STATUS_USAGE;
		*values = bit;
	}
	return 0;
}

static int write_group(struct pccc_client *client, const struct pccc_address *address,
		       uint8_t *values, size_t count, size_t size)
{
	uint16_t word = 0, mask = 0;
	uint8_t data[2];

	if (address->bit == PCCC_NONE)
		return pccc_client_transfer(client, address, PCCC_WRITE, values, size, 0);
	for (size_t i = 0; i < count; i++) {
		mask |= 1 << (address->bit + i);
		word |= values[2 * i] << (address->bit + i);
	}
	pccc_set_word(data, word);
	return pccc_client_transfer(client, address, PCCC_WRITE_BITS, data, sizeof(data), mask);
}

static int write_values(struct station *station, struct pccc_address address, uint8_t *values)
{
	size_t count = station->argc - 1, unit = pccc_value_size(&address), done, part, size;
	int ret;

	for (done = 0; done < count; done += part) {
		part = group(&address, count - done, true, &size);
		ret = write_group(&station->client, &address, values + done * unit, part, size);
		if (ret) {
			done += station->client.done / unit;
			if (done)
				error_print("the first %zu of %zu values were written", done,
					    count);
			return station_fail(station, ret);
		}
		for (size_t i = 0; i < part; i++)
			pccc_address_next(&address);
	}
	return 0;
}

static int run_write(const struct invocation *call)
{
	struct pccc_address address;
	struct station station;
	uint8_t *values;
	int status = station_open(&station, call, O_RDWR, 2, 1 + VALUES_MAX) ?:
			     parse_address(&station, &address);

	if (status)
		return status;
	values = xcalloc(station.argc, pccc_value_size(&address));
	status = parse_values(&station, &address, values);
	if (!status)
		status = write_values(&station, address, values);
	free(values);
	return status;
}

static int run_status(const struct invocation *call)
{
	struct pccc_identity identity;
	struct station station;
	int status = station_open(&station, call, O_RDONLY, 0, 0);

	if (status)
		return status;
	status = pccc_client_identify(&station.client, &identity);
	if (status)
		return station_fail(&station, status);
	df1_describe_identity(&identity);
	output_words("values", station.client.message.data, station.client.message.size, 1);
	if (identity.processor)
		output_hide();
	return 0;
}

static int run_echo(const struct invocation *call)
{
	uint8_t data[ECHO_SIZE];
	struct station station;
	uint64_t began;
	int status = station_open(&station, call, O_RDONLY, 0, 0);

	if (status)
		return status;
	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = 4 * i;
	began = number_now_ns();
	status = pccc_client_echo(&station.client, data, sizeof(data));
	if (status)
		return station_fail(&station, status);
	output_int("size", sizeof(data));
	output_as("%zu bytes", sizeof(data));
	describe_age("round_trip", began);
	return 0;
}

static const struct command_option options[] = {
	{ "processor", "NAME", "do not ask which it is: 5/02, 5/03, ml1100, plc5 and so on" },
	{ "set", "NAME", "the commands to use: slc, plc5, ascii or typed" },
	{ "swap-words", NULL, "floats and longs have their words the other way round" },
	{ "word-addresses", NULL, "the basic set counts words, as most SLCs do" },
	{ "timeout", "TIME", "give up on each packet after this long" },
	{},
};

#define TIMEOUT_OPTION (options + ARRAY_SIZE(options) - 2)

#define ADDRESS_HELP                                                                      \
	"Addresses: N7:0, N7:0/3, B3/17, F8:2, T4:0.ACC, T4:0/DN, ST9:1, L10:0, I:1.0,\n" \
	"and on a PLC-5 I:012/07 in octal. A plain number is a word of the basic set.\n"  \
	"A database, or a node on EtherNet/IP, may stand in place of LINK STATION.\n"

static const struct command df1_read = {
	.object = "df1",
	.verb = "read",
	.arguments = "LINK STATION ADDRESS [COUNT]",
	.summary = "read from a processor's data files",
	.help = ADDRESS_HELP,
	.min_args = 2,
	.max_args = 4,
	.options = options,
	.run = run_read,
};

static const struct command df1_write = {
	.object = "df1",
	.verb = "write",
	.arguments = "LINK STATION ADDRESS VALUE...",
	.summary = "write to a processor's data files",
	.help = ADDRESS_HELP "It works in every mode of the link. Station 255 is a broadcast.\n",
	.min_args = 3,
	.max_args = INT_MAX,
	.options = options,
	.run = run_write,
};

static const struct command df1_status = {
	.object = "df1",
	.verb = "status",
	.arguments = "LINK STATION",
	.summary = "identify a processor",
	.min_args = 1,
	.max_args = 2,
	.options = TIMEOUT_OPTION,
	.run = run_status,
};

static const struct command df1_echo = {
	.object = "df1",
	.verb = "echo",
	.arguments = "LINK STATION",
	.summary = "test the way to a station and back",
	.min_args = 1,
	.max_args = 2,
	.options = TIMEOUT_OPTION,
	.run = run_echo,
};

REGISTER(command, df1_read);
REGISTER(command, df1_write);
REGISTER(command, df1_status);
REGISTER(command, df1_echo);
