// SPDX-License-Identifier: GPL-2.0
/* Addresses, networks and routes as people write them. */
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "config/bus_enip.h"
#include "proto/enip_message.h"
#include "util/memory.h"
#include "util/number.h"

#define ROUTE_MAX 64 /* bytes */

/* Decimal even with leading zeros, as a drive's keypad and a label show an address. */
static bool scan_address(const char *text, uint32_t *address)
{
	*address = 0;
	for (int part = 0; part < 4; part++) {
		size_t digits = strspn(text, "0123456789");

		if (!digits || digits > 3 || atoi(text) > UINT8_MAX ||
		    text[digits] != (part < 3 ? '.' : '\0'))
			return false;
		*address = *address << 8 | atoi(text);
		text += digits + 1;
	}
	return true;
}

static int parse_address(struct config_entry *entry, struct error *err)
{
	uint32_t address;

	if (!scan_address(entry->text, &address))
		return error_set(err, "'%.64s' is not an IPv4 address, such as 192.168.1.20",
				 entry->text);
	if (!enip_is_host(address, 32))
		return error_set(err, "%s is not the address of one device", entry->text);
	entry->number = address;
	return 0;
}

static char *format_address(const struct config_entry *entry)
{
	return xstrdup(enip_dotted(entry->number).text);
}

const struct config_type enip_type_address = { parse_address, format_address };

static int parse_range(char *text, struct enip_range *range, struct error *err)
{
	char *size = strchr(text, '/');
	int64_t prefix = 32;

	if (size)
		*size++ = '\0';
	if (!scan_address(text, &range->base))
		return error_set(err,
				 "'%.64s' is not an IPv4 address or network, such as 10.0.0.0/24",
				 text);
	if (size && scan_address(size, &range->mask)) {
		prefix = __builtin_popcount(range->mask);
		if (range->mask != enip_mask(prefix))
			return error_set(err, "%s is not a network mask", size);
	} else if (size && number_parse(size, 0, 32, &prefix, err)) {
		return error_prefix(err, "the prefix of %s: ", text);
	}
	range->mask = enip_mask(prefix);
	/* Who may control is too grave a matter to guess at. */
	if (range->base & ~range->mask)
		return error_set(err, "write %s for that address alone, or %s/%d for its network",
				 text, enip_dotted(range->base & range->mask).text, (int)prefix);
	return 0;
}

static int parse_ranges(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text), *rest = copy, *word;
	struct enip_range *ranges = NULL;
	size_t count = 0;
	int ret = 0;

	while (!ret && (word = strsep(&rest, " ,;"))) {
		if (!*word)
			continue;
		ranges = xgrow(ranges, count, sizeof(*ranges));
		ret = parse_range(word, &ranges[count++], err);
	}
	free(copy);
	free(entry->data);
	entry->data = ranges;
	entry->size = count * sizeof(*ranges);
	return ret || count ? ret : error_set(err, "the value is missing");
}

static char *format_ranges(const struct config_entry *entry)
{
	const struct enip_range *ranges = entry->data;
	size_t count = entry->size / sizeof(*ranges);
	char *text = xcalloc(count, sizeof(", 255.255.255.255/32")), *end = text;

	for (size_t i = 0; i < count; i++) {
		end += sprintf(end, "%s%s", i ? ", " : "", enip_dotted(ranges[i].base).text);
		if (~ranges[i].mask)
			end += sprintf(end, "/%d", __builtin_popcount(ranges[i].mask));
	}
	return text;
}

const struct config_type enip_type_ranges = { parse_ranges, format_ranges };

static int parse_hop(const char *port_text, const char *place, struct enip_writer *route,
		     struct error *err)
{
	struct enip_text dotted;
	int64_t port, number;
	uint32_t address;

	if (!place)
		return error_set(err, "write pairs of a port and an address, such as 1,0");
	if (number_parse(port_text, 1, UINT16_MAX, &port, err))
		return -1;
	if (scan_address(place, &address)) {
		dotted = enip_dotted(address);
		enip_hop_put(route, port, dotted.text, strlen(dotted.text));
	} else if (!number_parse(place, 0, UINT8_MAX, &number, err)) {
		enip_hop_put(route, port, &(uint8_t){ number }, 1);
	} else {
		return -1;
	}
	return route->overrun ? error_set(err, "the route is longer than %d bytes", ROUTE_MAX) : 0;
}

static int parse_route(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text), *rest;
	char *port = strtok_r(copy, " ,", &rest);
	uint8_t bytes[ROUTE_MAX];
	struct enip_writer route = ENIP_WRITER(bytes);
	int ret;

	do {
		ret = parse_hop(port, strtok_r(NULL, " ,", &rest), &route, err);
		port = strtok_r(NULL, " ,", &rest);
	} while (!ret && port);
	free(copy);
	free(entry->data);
	entry->data = xmemdup(bytes, route.size);
	entry->size = route.size;
	return ret;
}

const struct config_type enip_type_route = { parse_route, NULL };

static int parse_interface(struct config_entry *entry, struct error *err)
{
	if (strlen(entry->text) >= IF_NAMESIZE || strpbrk(entry->text, " /:"))
		return error_set(err, "'%.64s' is not the name of a network interface",
				 entry->text);
	return 0;
}

const struct config_type enip_type_interface = { parse_interface, NULL };
