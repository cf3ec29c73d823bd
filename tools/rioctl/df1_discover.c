// SPDX-License-Identifier: GPL-2.0
/* Finding a DF1 line's speed, check and stations, with commands that only read. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "config/df1.h"
#include "rioctl/df1.h"
#include "util/number.h"

#define WAIT_MS 100
#define LAST_STATION (RIO_DF1_BROADCAST - 1)
/* Looking at every station at every speed would take ten minutes. */
#define FEW_STATIONS 32
/* If this many in a row give one answer, it is one device that ignores the number. */
#define ALIKE 4

/* The commonest first. */
static const uint32_t bauds[] = {
	19200, 9600, 38400, 1200, 2400, 4800, 57600, 115200, 14400, 28800, 600, 300, 150, 110,
};

struct search {
	struct target link;
	enum rio_df1_duplex duplex;
	unsigned int own;
	uint8_t wanted[RIO_DF1_SET_SIZE];
	bool chosen; /* by the user */
	bool fixed; /* other settings than the link's cannot be tried */
	uint32_t wait_ms, baud, check;

	bool heard, any_station;
	size_t count;
	struct rio_df1_probe found[RIO_DF1_STATIONS];
};

/* 1 if the station replied, 0 if not, or an error that ends the search. */
static int probe(struct search *search, unsigned int station, uint32_t flags)
{
	struct rio_df1_probe *result = &search->found[search->count];

	*result = (struct rio_df1_probe){
		.baud = search->baud,
		.check = search->check,
		.station = station,
		.timeout_ms = search->wait_ms,
		.flags = flags,
	};
	if (!ioctl(search->link.fd, RIO_DF1_PROBE, result))
		return 1;
	/* It was acknowledged, so the speed and check are right. */
	search->heard |= errno == ETIMEDOUT && search->duplex != RIO_DF1_RADIO;
	if (errno == EPERM || errno == EBUSY)
		search->fixed = true;
	else if (errno != ETIMEDOUT && errno != EHOSTUNREACH && errno != ECOMM && errno != EINVAL)
		return -errno;
	return 0;
}

/* A poll has no CRC, so in half duplex it finds a slave before the check is known. */
static int try_station(struct search *search, unsigned int station)
{
	int ret = search->duplex == RIO_DF1_HALF ? probe(search, station, RIO_DF1_PROBE_F_POLL) : 1;

	if (ret <= 0)
		return ret;
	ret = probe(search, station, 0);
	if (!ret && !search->heard && !search->fixed) {
		search->check = !search->check;
		ret = probe(search, station, 0);
		if (!ret && !search->heard)
			search->check = !search->check;
	}
	if (ret > 0) {
		search->heard = true;
		search->count++;
	}
	return ret < 0 ? ret : 0;
}

static bool all_alike(const struct search *search, unsigned int tried)
{
	const struct rio_df1_probe *found = search->found;

	if (search->duplex != RIO_DF1_FULL || search->count != ALIKE || tried != ALIKE)
		return false;
	for (size_t i = 1; i < ALIKE; i++)
		if (memcmp(found[i].data, found->data, sizeof(found->data)))
			return false;
	return true;
}

/* In full duplex the other end acknowledges any station's command, and is usually the only one. */
static bool is_enough(const struct search *search, unsigned int tried, bool thorough)
{
	if (search->duplex != RIO_DF1_FULL)
		return !search->heard && !thorough && tried >= FEW_STATIONS;
	if (!search->heard)
		return tried >= 2;
	return search->count && !search->chosen && tried >= FEW_STATIONS;
}

static int sweep(struct search *search, bool thorough)
{
	unsigned int tried = 0, wanted = 0;
	char what[48];
	int ret = 0;

	snprintf(what, sizeof(what), "looking for stations at %u baud", search->baud);
	for (unsigned int station = 0; station <= LAST_STATION; station++)
		wanted += df1_stations_have(search->wanted, station);
	for (unsigned int station = 0; !ret && station <= LAST_STATION; station++) {
		if (!df1_stations_have(search->wanted, station) ||
		    (station == search->own && search->duplex != RIO_DF1_FULL))
			continue;
		if (is_enough(search, tried, thorough))
			break;
		output_progress(what, tried, wanted);
		ret = try_station(search, station);
		search->any_station = all_alike(search, ++tried);
		if (search->any_station) {
			search->count = 1;
			break;
		}
	}
	return ret;
}

static int find(struct search *search)
{
	uint32_t own_baud = search->baud;
	int ret = sweep(search, true);

	for (size_t i = 0; !ret && !search->heard && !search->fixed && i < ARRAY_SIZE(bauds); i++) {
		search->baud = bauds[i];
		if (search->baud != own_baud)
			ret = sweep(search, search->chosen);
	}
	return ret;
}

static uint32_t setting(const struct target *link, const char *key, const struct config_word *words)
{
	char *text = target_setting(link, key);
	struct error ignored;
	int64_t value = 0;

	if (text && words)
		config_word_parse(words, text, &value, &ignored);
	else if (text)
		value = strtoul(text, NULL, 10);
	free(text);
	return value;
}

static int prepare(const struct invocation *call, struct search *search)
{
	const char *stations = command_option(call, "stations");
	int64_t wait = WAIT_MS * NS_PER_MS;
	struct error err;
	int status = option_time(call, "timeout", &wait) ?:
			     df1_link_open(&search->link, call->argv[0]);

	if (status)
		return status;
	if (wait < NS_PER_MS || wait > UINT16_MAX * NS_PER_MS)
		return fail_usage("--timeout: use 1ms to 65535ms");
	if (df1_stations_parse(stations ?: "0-254", LAST_STATION, search->wanted, &err))
		return fail_usage("--stations: %s", err.message);
	search->chosen = stations;
	search->wait_ms = wait / NS_PER_MS;
	search->duplex = setting(&search->link, "duplex", df1_duplex_words);
	search->check = setting(&search->link, "check", df1_check_words);
	search->baud = setting(&search->link, "baud", NULL);
	search->own = setting(&search->link, "address", NULL);
	if (search->duplex == RIO_DF1_HALF && search->link.info.role == RIO_ROLE_ADAPTER)
		return fail_refused(EOPNOTSUPP, "%s: in half duplex, only the master can search",
				    search->link.info.name);
	return 0;
}

static void describe_station(const struct search *search, const struct rio_df1_probe *found)
{
	struct pccc_identity identity;
	char number[16] = "Any station";

	pccc_identity_decode(found->data, found->size, &identity);
	discover_begin_node(RIO_BUS_DF1, found->station, NULL);
	df1_describe_identity(&identity);
	output_end();
	if (!search->any_station)
		snprintf(number, sizeof(number), "Station %u", found->station);
	output_line("# %s: %s%s%s", number,
		    identity.processor ? identity.processor->name : "an unknown device",
		    *identity.catalog ? ", " : "", identity.catalog);
}

static void describe(const struct search *search)
{
	const struct rio_info *info = &search->link.info;
	char *device = target_setting(&search->link, "device");

	discover_describe_link(info->name, RIO_BUS_DF1, info->role);
	output_string("device", device);
	output_int("baud", search->baud);
	output_string("duplex", df1_duplex_words[search->duplex].name);
	output_string("check", df1_check_words[search->check].name);
	output_bool("any_station", search->any_station);
	if (device)
		output_line("device = %s", device);
	output_line("baud = %u", search->baud);
	output_line("duplex = %s", df1_duplex_words[search->duplex].name);
	output_line("check = %s", df1_check_words[search->check].name);
	output_line("address = %u", search->own);
	output_list("nodes");
	for (size_t i = 0; i < search->count; i++)
		describe_station(search, &search->found[i]);
	output_end();
	if (!search->count)
		output_line("# The other end acknowledges, but no station replies.");
	free(device);
}

static int run_discover(const struct invocation *call)
{
	static struct search search;
	int ret = prepare(call, &search);

	if (ret)
		return ret;
	ret = find(&search);
	if (ret)
		return target_fail(&search.link, ret);
	if (!search.heard)
		return fail_refused(ENODEV, "%s: no station answers in %s duplex%s",
				    search.link.info.name, df1_duplex_words[search.duplex].name,
				    search.fixed ?
					    "; other settings need root and an idle link" :
					    ", at any speed; check the cable and the parity");
	describe(&search);
	return 0;
}

static const struct command_option options[] = {
	{ "stations", "LIST", "ask only these, as in 1-5,9" },
	{ "timeout", "TIME", "how long to wait for each; 100ms by default" },
	{},
};

static const struct command df1_discover = {
	.object = "link",
	.verb = "discover",
	.arguments = "NAME",
	.summary = "find what is on a link, and print a configuration",
	.help = "On DF1 it asks each station for its status, with BCC and with CRC, and tries the\n"
		"other baud rates if none answers. The duplex and parity are the link's.\n",
	.min_args = 1,
	.max_args = 1,
	.options = options,
	.bus = RIO_BUS_DF1,
	.run = run_discover,
};

REGISTER(command, df1_discover);
