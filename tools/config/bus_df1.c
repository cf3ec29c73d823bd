// SPDX-License-Identifier: GPL-2.0
/* The keys of a DF1 link that the kernel and the port hear of. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/df1.h"
#include "config/serial.h"
#include "proto/pccc.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

#define TALKERS (CONFIG_SCANNER | CONFIG_ADAPTER)
#define STATION_MAX (RIO_DF1_BROADCAST - 1)
#define TIMEOUT_MIN_US 1000

const struct config_word df1_duplex_words[] = {
	{ "full", RIO_DF1_FULL },
	{ "half", RIO_DF1_HALF },
	{ "radio", RIO_DF1_RADIO },
	{},
};

const struct config_word df1_check_words[] = {
	{ "bcc", RIO_DF1_BCC },
	{ "crc", RIO_DF1_CRC },
	{},
};

/* Numbered as in the MVI56-DFCM's registers. */
static const struct config_word parity_words[] = {
	{ "none", 0 }, { "odd", 1 }, { "even", 2 }, { "mark", 3 }, { "space", 4 }, {},
};

static const enum serial_parity parities[] = {
	SERIAL_PARITY_NONE, SERIAL_PARITY_ODD,	 SERIAL_PARITY_EVEN,
	SERIAL_PARITY_MARK, SERIAL_PARITY_SPACE,
};

static int add_stations(char *range, int max, uint8_t *set, struct error *err)
{
	char *from = strsep(&range, "-");
	int64_t first, last;

	if (number_parse(text_trim(from), 0, max, &first, err) ||
	    number_parse(text_trim(range ?: from), first, max, &last, err))
		return -1;
	for (; first <= last; first++)
		set[first / 8] |= 1 << first % 8;
	return 0;
}

int df1_stations_parse(const char *text, int max, uint8_t *set, struct error *err)
{
	char *copy = xstrdup(text), *rest = copy;
	int ret = 0;

	memset(set, 0, RIO_DF1_SET_SIZE);
	while (rest && !ret)
		ret = add_stations(strsep(&rest, ","), max, set, err);
	free(copy);
	return ret ? error_append(err, "; list stations as in 1-5, 9") : 0;
}

static int parse_stations(struct config_entry *entry, struct error *err)
{
	entry->size = RIO_DF1_SET_SIZE;
	entry->data = xcalloc(1, entry->size);
	return df1_stations_parse(entry->text, entry->key->max, entry->data, err);
}

static char *format_stations(const struct config_entry *entry)
{
	char *text = xcalloc(RIO_DF1_STATIONS, sizeof("255, ")), *end = text;
	unsigned int count = entry->size == RIO_DF1_SET_SIZE ? RIO_DF1_STATIONS : 0;

	for (unsigned int first = 0, last; first < count; first = last + 1) {
		last = first;
		if (!df1_stations_have(entry->data, first))
			continue;
		while (last + 1 < count && df1_stations_have(entry->data, last + 1))
			last++;
		end += sprintf(end, "%s%u", end == text ? "" : ", ", first);
		if (last > first)
			end += sprintf(end, "-%u", last);
	}
	return text;
}

static const struct config_type stations_type = { parse_stations, format_stations };

/* For a key that says yes where its flag is absent. */
static int parse_inverse(struct config_entry *entry, struct error *err)
{
	int ret = config_type_bool.parse(entry, err);

	entry->number = !entry->number;
	return ret;
}

static char *format_inverse(const struct config_entry *entry)
{
	return config_type_bool.format(&(struct config_entry){ .number = !entry->number });
}

static const struct config_type inverse_type = { parse_inverse, format_inverse };

/* A key whose default depends on the duplex has none here, and leaves it to the kernel. */
static const struct config_key link_keys[] = {
	{ "baud", &config_type_rate, CONFIG_PORT, DF1_BAUD_MIN, DF1_BAUD_MAX, .fallback = "19200" },
	{ "parity", &config_type_word, CONFIG_PORT, .words = parity_words, .fallback = "none" },
	{ "data-bits", &config_type_number, CONFIG_PORT, 5, 8, .fallback = "8" },
	{ "stop-bits", &config_type_number, CONFIG_PORT, 1, 2, .fallback = "1" },
	{ "rts", &config_type_bool, .flags = TALKERS | CONFIG_PORT },
	{ "rts-on-delay", &config_type_us, TALKERS | CONFIG_PORT, .max = RIO_TTY_DELAY_MAX_US },
	{ "rts-off-delay", &config_type_us, TALKERS | CONFIG_PORT, .max = RIO_TTY_DELAY_MAX_US },
	{ "cts", &config_type_bool, .flags = TALKERS | CONFIG_PORT },
	{ "duplex", &config_type_word, .words = df1_duplex_words, .fallback = "full",
	  .attr = RIO_DF1_LINK_A_DUPLEX },
	{ "check", &config_type_word, .words = df1_check_words, .fallback = "crc",
	  .attr = RIO_DF1_LINK_A_CHECK },
	{ "address", &config_type_number, CONFIG_SCANNER, .max = STATION_MAX, .fallback = "0",
	  .attr = RIO_DF1_LINK_A_ADDRESS },
	{ "address", &config_type_number, CONFIG_ADAPTER, .max = STATION_MAX, .fallback = "1",
	  .attr = RIO_DF1_LINK_A_ADDRESS },
	{ "timeout", &config_type_us, TALKERS, TIMEOUT_MIN_US, RIO_DF1_TIME_MAX_US,
	  .fallback = "2s", .attr = RIO_DF1_LINK_A_TIMEOUT_US },
	{ "ack-timeout", &config_type_us, TALKERS, TIMEOUT_MIN_US, RIO_DF1_TIME_MAX_US,
	  .attr = RIO_DF1_LINK_A_ACK_TIMEOUT_US },
	{ "ack-retries", &config_type_number, TALKERS, .max = UINT8_MAX,
	  .attr = RIO_DF1_LINK_A_ACK_RETRIES },
	{ "nak-retries", &config_type_number, TALKERS, .max = UINT8_MAX, .fallback = "3",
	  .attr = RIO_DF1_LINK_A_NAK_RETRIES },
	{ "reply-delay", &config_type_us, TALKERS, .max = RIO_DF1_TIME_MAX_US, .fallback = "0",
	  .attr = RIO_DF1_LINK_A_REPLY_DELAY_US },
	{ "enq-delay", &config_type_us, CONFIG_SCANNER, .max = RIO_DF1_TIME_MAX_US, .fallback = "0",
	  .attr = RIO_DF1_LINK_A_ENQ_DELAY_US },
	{ "interscan", &config_type_us, CONFIG_SCANNER, .max = RIO_DF1_TIME_MAX_US,
	  .fallback = "10ms", .attr = RIO_DF1_LINK_A_INTERSCAN_US },
	{ "window", &config_type_number, TALKERS, 1, RIO_DF1_WINDOW_MAX, .fallback = "1",
	  .attr = RIO_DF1_LINK_A_WINDOW },
	{ "poll", &stations_type, CONFIG_SCANNER, .max = STATION_MAX, .attr = RIO_DF1_LINK_A_POLL,
	  .wire = CONFIG_WIRE_BINARY },
	{ "forward", &stations_type, TALKERS, .max = RIO_DF1_BROADCAST,
	  .attr = RIO_DF1_LINK_A_FORWARD, .wire = CONFIG_WIRE_BINARY },
	{ "any-station", &config_type_bool, TALKERS, .attr = RIO_DF1_LINK_A_ANY_STATION,
	  .wire = CONFIG_WIRE_FLAG },
	{ "duplicate-detection", &inverse_type, TALKERS, .attr = RIO_DF1_LINK_A_KEEP_DUPLICATES,
	  .wire = CONFIG_WIRE_FLAG },
	{ "suppress-eot", &config_type_bool, CONFIG_ADAPTER, .attr = RIO_DF1_LINK_A_SUPPRESS_EOT,
	  .wire = CONFIG_WIRE_FLAG },
	{},
};

static const struct {
	const char *key;
	enum rio_df1_duplex duplex;
} duplex_keys[] = {
	{ "poll", RIO_DF1_HALF },
	{ "suppress-eot", RIO_DF1_HALF },
	{ "forward", RIO_DF1_RADIO },
	{ "any-station", RIO_DF1_FULL },
};

bool df1_key_suits(const char *key, enum rio_df1_duplex duplex)
{
	for (size_t i = 0; i < ARRAY_SIZE(duplex_keys); i++)
		if (!strcmp(duplex_keys[i].key, key))
			return duplex_keys[i].duplex == duplex;
	return true;
}

static bool has_rts_delays(const struct config_section *link)
{
	return config_number(link, "rts-on-delay") || config_number(link, "rts-off-delay");
}

static int check_link(struct config_section *link, struct error *err)
{
	const struct config_entry *poll = config_get(link, "poll");
	int64_t duplex = config_number(link, "duplex");

	for (const struct config_entry *entry = link->entries; entry; entry = entry->next)
		if ((entry->number || entry->size) && !df1_key_suits(entry->name, duplex))
			return config_fail(link, entry->name, err,
					   "'%s' has no meaning with duplex = %s", entry->name,
					   config_text(link, "duplex"));
	if (poll && df1_stations_have(poll->data, config_number(link, "address")))
		return config_fail(link, "poll", err, "poll: %s is the master's own address",
				   config_text(link, "address"));
	if (has_rts_delays(link) && config_given(link, "rts") && !config_number(link, "rts") &&
	    !config_number(link, "rs485"))
		return config_fail(link, "rts", err, "rts: the RTS delays need rts = yes");
	if (config_number(link, "data-bits") != 8)
		config_warn(link, "data-bits", "data-bits: DF1's bytes do not fit in fewer than 8");
	return 0;
}

static int check_node(struct config_section *node, struct error *err)
{
	return config_fail(node, "link", err,
			   "link: a DF1 link has no racks or drives; give it a [database NAME]");
}

static int open_port(const struct config_section *link, struct error *err)
{
	struct serial_settings settings;

	serial_settings_get(link, &settings);
	settings.parity = parities[config_number(link, "parity")];
	settings.data_bits = config_number(link, "data-bits");
	settings.stop_bits = config_number(link, "stop-bits");
	settings.keying.rts_on_us = config_number(link, "rts-on-delay");
	settings.keying.rts_off_us = config_number(link, "rts-off-delay");
	if (config_number(link, "rts") || has_rts_delays(link))
		settings.keying.flags |= RIO_TTY_F_RTS;
	if (config_number(link, "cts"))
		settings.keying.flags |= RIO_TTY_F_CTS;
	return serial_open(&settings, err);
}

static bool explain(const struct rio_info *info, const struct rio_message *message, char *text,
		    size_t size)
{
	static const char *const causes[] = {
		[EHOSTUNREACH] = "does not acknowledge; check the cable, baud, check and duplex",
		[ECOMM] = "answers with NAK; check the parity, and whether it uses BCC or CRC",
		[ETIMEDOUT] = "does not reply; check the station number, and that it is running",
		[EIO] = "cannot be sent to: CTS did not come, or the port is stuck",
	};
	size_t length = snprintf(text, size, "station %u ", message->address.pccc.station);

	if (message->error == EREMOTEIO) {
		length += snprintf(text + length, size - length, "refused: ");
		return pccc_explain(message, text + length, size - length);
	}
	if ((size_t)message->error >= ARRAY_SIZE(causes) || !causes[message->error])
		return false;
	snprintf(text + length, size - length, "%s", causes[message->error]);
	return true;
}

static const struct config_bus df1_bus = {
	.bus = RIO_BUS_DF1,
	.roles = TALKERS | CONFIG_MONITOR,
	.link_keys = link_keys,
	.check_node = check_node,
	.check_link = check_link,
	.probe_port = serial_probe_port,
	.open_port = open_port,
	.undo_port = serial_undo_port,
	.explain = explain,
};

REGISTER(config_bus, df1_bus);
