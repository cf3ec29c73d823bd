// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/memory.h"
#include "util/number.h"

#define DIGITS "0123456789"

int number_parse(const char *text, int64_t min, int64_t max, int64_t *value, struct error *err)
{
	const char *digits = text + (*text == '-' || *text == '+');
	bool hex = !strncasecmp(digits, "0x", 2);
	size_t length;
	int64_t number;

	digits += hex ? 2 : 0;
	length = strspn(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS);
	if (!length || digits[length])
		return error_set(err, "'%.64s' is not a whole number", text);
	errno = 0;
	number = strtoll(text, NULL, hex ? 16 : 10);
	if (errno || number < min || number > max)
		return error_set(err, "%.64s is out of range: use %" PRId64 " to %" PRId64, text,
				 min, max);
	*value = number;
	return 0;
}

bool number_may_be_grouped(const char *text, char mark)
{
	const char *whole = text + (*text == '-' || *text == '+');
	size_t digits = strspn(whole, DIGITS);

	return digits && digits <= 3 && *whole != '0' && whole[digits] == mark &&
	       strspn(whole + digits + 1, DIGITS) == 3;
}

static int find_unit(const char *text, const char *name, const struct number_unit *units,
		     struct error *err)
{
	const char *separator = "";

	for (int i = 0; units[i].name; i++)
		if (!strcasecmp(name, units[i].name))
			return i;
	error_set(err, "'%.64s' %s: use ", text, *name ? "has an unknown unit" : "needs a unit");
	for (int i = 0; units[i].name; i++) {
		error_append(err, "%s%s", separator, *units[i].name ? units[i].name : "none");
		separator = units[i + 1].name && units[i + 2].name ? ", " : " or ";
	}
	return -1;
}

static bool add_digit(int64_t *total, int64_t factor, int64_t addend)
{
	return !__builtin_mul_overflow(*total, factor, total) &&
	       !__builtin_add_overflow(*total, addend, total);
}

int number_parse_unit(const char *text, const struct number_unit *units, int64_t *value,
		      struct error *err)
{
	const char *whole = text + (*text == '-' || *text == '+');
	size_t digits = strspn(whole, DIGITS);
	char mark = whole[digits];
	const char *fraction = whole + digits + (mark == '.' || mark == ',');
	size_t places = strspn(fraction, DIGITS);
	const char *name = fraction + places + strspn(fraction + places, " \t");
	int64_t total = 0, part = 0;
	bool fits = true;
	int unit;

	if (!digits && !places)
		return error_set(err, "'%.64s' is not a number", text);
	if (number_may_be_grouped(text, ','))
		return error_set(err, "'%.64s' is ambiguous: drop the comma, or use a point", text);
	unit = find_unit(text, name, units, err);
	if (unit < 0)
		return -1;
	while (places--) {
		part += (fraction[places] - '0') * units[unit].scale;
		if (part % 10)
			return error_set(err, "'%.64s' has too many decimal places", text);
		part /= 10;
	}
	for (size_t i = 0; i < digits && fits; i++)
		fits = add_digit(&total, 10, whole[i] - '0');
	if (!fits || !add_digit(&total, units[unit].scale, part))
		return error_set(err, "'%.64s' is too large", text);
	*value = *text == '-' ? -total : total;
	return unit;
}

static const struct number_unit time_units[] = {
	{ "min", 60 * NS_PER_S }, { "s", NS_PER_S },   { "ms", NS_PER_MS },
	{ "us", NS_PER_US },	  { "µs", NS_PER_US }, {},
};

int number_parse_time(const char *text, int64_t *ns, struct error *err)
{
	*ns = 0;
	if (strcmp(text, "0") && number_parse_unit(text, time_units, ns, err) < 0)
		return -1;
	return *ns < 0 ? error_set(err, "a time cannot be negative") : 0;
}

int number_parse_rate(const char *text, int64_t *rate, struct error *err)
{
	static const struct number_unit units[] = {
		{ "", 1 },	  { "k", 1000 },      { "baud", 1 },  { "kbaud", 1000 },
		{ "kbps", 1000 }, { "kbit/s", 1000 }, { "bit/s", 1 }, {},
	};

	if (!strncasecmp(text, "0x", 2))
		return number_parse(text, 0, INT64_MAX, rate, err);
	return number_parse_unit(text, units, rate, err) < 0 ? -1 : 0;
}

int number_parse_speed(const char *text, int64_t *speed, enum rio_speed_unit *unit,
		       struct error *err)
{
	static const struct number_unit units[] = {
		{ "Hz", RIO_SPEED_SCALE },
		{ "rpm", RIO_SPEED_SCALE },
		{},
	};
	int index = number_parse_unit(text, units, speed, err);

	*unit = index ? RIO_UNIT_RPM : RIO_UNIT_HZ;
	return index < 0 ? -1 : 0;
}

char *number_format_time(int64_t ns)
{
	const struct number_unit *unit = time_units + 1;

	while (unit->scale > NS_PER_US && ns % unit->scale)
		unit++;
	return xasprintf("%" PRId64 "%s", ns / unit->scale, unit->name);
}

uint64_t number_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}
