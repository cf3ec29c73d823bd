// SPDX-License-Identifier: GPL-2.0
/* A parameter's values: raw, in engineering units, and as text. */
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "eds_private.h"
#include "util/number.h"

#define DECIMALS_MAX 17

static bool is_float(const struct eds_param *param)
{
	return param->type->kind == CIP_KIND_FLOAT;
}

static bool is_signed(const struct eds_param *param)
{
	return param->type->kind == CIP_KIND_SIGNED;
}

static bool is_scaled(const struct eds_param *param)
{
	return param->descriptor & (EDS_PARAM_SCALED | EDS_PARAM_EXTENDED_PRECISION) &&
	       param->type->kind != CIP_KIND_BITS;
}

static unsigned int width(const struct eds_param *param)
{
	return param->type->size && param->size < 8 ? 8 * param->size : 64;
}

union real {
	float value;
	uint32_t bits;
};

union lreal {
	double value;
	int64_t bits;
};

static double unscaled(const struct eds_param *param, int64_t raw)
{
	union lreal lreal = { .bits = raw };
	union real real = { .bits = raw };

	if (is_float(param))
		return param->size == 4 ? real.value : lreal.value;
	return is_signed(param) ? (double)raw : (double)(uint64_t)raw;
}

static bool from_unscaled(const struct eds_param *param, double value, int64_t *raw)
{
	double end = ldexp(1, width(param) - is_signed(param));

	if (is_float(param)) {
		union lreal lreal = { .value = value };
		union real real = { .value = value };

		if (!isfinite(value) || (param->size == 4 && !isfinite(real.value)))
			return false;
		*raw = param->size == 4 ? real.bits : lreal.bits;
		return true;
	}
	value = round(value);
	if (!(value < end && value >= (is_signed(param) ? -end : 0)))
		return false;
	*raw = is_signed(param) ? (int64_t)value : (int64_t)(uint64_t)value;
	return true;
}

void eds_type_range(const struct eds_param *param, int64_t *min, int64_t *max)
{
	uint64_t all = UINT64_MAX >> (64 - width(param));

	if (is_float(param)) {
		from_unscaled(param, param->size == 4 ? -FLT_MAX : -DBL_MAX, min);
		from_unscaled(param, param->size == 4 ? FLT_MAX : DBL_MAX, max);
		return;
	}
	if (!param->type->size)
		all = param->type->code == CIP_SHORT_STRING ? UINT8_MAX : UINT16_MAX;
	else if (param->type->code == CIP_BOOL)
		all = 1;
	*max = is_signed(param) ? all >> 1 : all;
	*min = is_signed(param) ? -*max - 1 : 0;
}

int64_t eds_raw(const struct eds_param *param, uint64_t bits)
{
	uint64_t all = UINT64_MAX >> (64 - width(param));

	bits &= all;
	return is_signed(param) && bits > all >> 1 ? bits | ~all : bits;
}

bool eds_in_range(const struct eds_param *param, int64_t raw)
{
	if (raw != eds_raw(param, raw))
		return false;
	if (is_float(param))
		return unscaled(param, raw) >= unscaled(param, param->min) &&
		       unscaled(param, raw) <= unscaled(param, param->max);
	if (is_signed(param))
		return raw >= param->min && raw <= param->max;
	return (uint64_t)raw >= (uint64_t)param->min && (uint64_t)raw <= (uint64_t)param->max;
}

unsigned int eds_check_write(const struct eds *eds, unsigned int number, int64_t raw, char *error,
			     size_t error_size)
{
	const struct eds_param *param = eds_param(eds, number);

	if (!param) {
		snprintf(error, error_size, "the %s has no parameter %u", eds->product_name,
			 number);
		return CIP_NO_OBJECT;
	}
	if (param->descriptor & EDS_PARAM_READ_ONLY) {
		snprintf(error, error_size, "%s is read-only", param->name);
		return CIP_NOT_SETTABLE;
	}
	if (eds_in_range(param, raw))
		return CIP_OK;
	snprintf(error, error_size, "%s takes %" PRId64 " to %" PRId64 ", not %" PRId64,
		 param->name, param->min, param->max, raw);
	return CIP_INVALID_VALUE;
}

static double denominator(const struct eds_param *param)
{
	if (param->descriptor & EDS_PARAM_EXTENDED_PRECISION)
		return param->divisor * pow(10, param->precision);
	return param->divisor;
}

double eds_to_value(const struct eds_param *param, int64_t raw)
{
	double value = unscaled(param, raw);

	if (!is_scaled(param))
		return value;
	return (value + param->offset) * param->multiplier * param->base / denominator(param);
}

bool eds_from_value(const struct eds_param *param, double value, int64_t *raw)
{
	if (is_scaled(param))
		value = value * denominator(param) / param->multiplier / param->base -
			param->offset;
	return from_unscaled(param, value, raw);
}

static bool reads_back(const struct eds_param *param, const char *text, int64_t raw)
{
	int64_t again;

	return eds_from_value(param, strtod(text, NULL), &again) && again == raw;
}

void eds_format(const struct eds_param *param, int64_t raw, char *text, size_t size)
{
	double value = eds_to_value(param, raw);
	bool plain = fabs(value) < 1e15 && (!value || fabs(value) > 0.000001);

	if (!is_float(param) && !is_scaled(param)) {
		if (is_signed(param))
			snprintf(text, size, "%" PRId64, raw);
		else
			snprintf(text, size, "%" PRIu64, (uint64_t)raw);
		return;
	}
	for (int decimals = plain ? param->precision : 0; decimals <= DECIMALS_MAX; decimals++) {
		if (plain)
			snprintf(text, size, "%.*f", decimals, value);
		else
			snprintf(text, size, "%.*e", decimals, value);
		if (reads_back(param, text, raw))
			return;
	}
}

/* Reads an integer from the start of @text. Returns what follows it, or NULL. */
static const char *scan_integer(const char *text, int64_t *value, unsigned int *base)
{
	bool negative = *text == '-';
	uint64_t magnitude;
	char *end;

	text += negative || *text == '+';
	*base = !strncasecmp(text, "0x", 2) ? 16 : !strncasecmp(text, "0b", 2) ? 2 : 10;
	if (*base != 10)
		text += 2;
	if (!isxdigit((unsigned char)text[0]) || tolower((unsigned char)text[1]) == 'x')
		return NULL;
	errno = 0;
	magnitude = strtoull(text, &end, *base);
	if (errno || end == text || (negative && magnitude > 1ULL << 63))
		return NULL;
	*value = negative ? -magnitude : magnitude;
	return end;
}

bool eds_number(const char *text, int64_t *value)
{
	unsigned int base;
	int64_t number;
	const char *end = scan_integer(text, &number, &base);

	if (!end || *end)
		return false;
	*value = number;
	return true;
}

/* Like scan_integer(), for a decimal fraction. */
static const char *scan_decimal(const char *text, double *value)
{
	size_t length = strspn(text, "+-.0123456789eE");
	char *end;

	*value = strtod(text, &end);
	return end > text && end <= text + length ? end : NULL;
}

static bool fits(const struct eds_param *param, const char *text, int64_t value)
{
	/* Only a 64-bit unsigned type holds a number that has overflowed into the sign. */
	if (value < 0 && *text != '-')
		return !is_signed(param) && width(param) == 64;
	return value == eds_raw(param, value) && (value >= 0 || is_signed(param));
}

bool eds_scan_raw(const struct eds_param *param, const char *text, int64_t *raw)
{
	unsigned int base;
	int64_t integer;
	const char *end = scan_integer(text, &integer, &base);
	double value;

	if (end && !*end && is_float(param))
		return from_unscaled(param, integer, raw);
	if (end && !*end) {
		/* Files give a negative number as its bits, too. */
		if (base != 10 && *text != '-' && !((uint64_t)integer >> (width(param) - 1) >> 1))
			integer = eds_raw(param, integer);
		else if (!fits(param, text, integer))
			return false;
		*raw = integer;
		return true;
	}
	end = scan_decimal(text, &value);
	return end && !*end && (is_float(param) || value == round(value)) &&
	       from_unscaled(param, value, raw);
}

/* Whether @rest, which follows a number, is nothing or the parameter's unit. */
static bool ends_well(const struct eds_param *param, const char *rest)
{
	const char *units = param->units + strspn(param->units, " ");
	size_t length = strlen(units);

	if (!rest)
		return false;
	while (length && units[length - 1] == ' ')
		length--;
	rest += strspn(rest, " ");
	if (!strncasecmp(rest, units, length))
		rest += length;
	return !rest[strspn(rest, " ")];
}

static bool has_choices(const struct eds_param *param)
{
	return param->enum_count && param->type->kind != CIP_KIND_BITS;
}

static bool scan_choice(const struct eds_param *param, const char *text, bool loosely, int64_t *raw)
{
	for (size_t i = 0; has_choices(param) && i < param->enum_count; i++) {
		const char *choice = param->enums[i].text;

		if (loosely ? eds_same_name(choice, text) : !strcasecmp(choice, text)) {
			*raw = param->enums[i].value;
			return true;
		}
	}
	return false;
}

enum verdict {
	GOOD,
	NO_NUMBER,
	NOT_WHOLE,
	TOO_LARGE,
	AMBIGUOUS,
};

static enum verdict scan_number(const struct eds_param *param, const char *text, int64_t *raw)
{
	bool exact = !is_scaled(param) && !is_float(param);
	size_t digits = strspn(text, "+-0123456789");
	char pointed[EDS_VALUE_SIZE];
	unsigned int base;
	int64_t integer;
	double value;

	if (number_may_be_grouped(text, ',') || (exact && number_may_be_grouped(text, '.')))
		return AMBIGUOUS;
	if (text[digits] == ',' && strlen(text) < sizeof(pointed)) {
		text = strcpy(pointed, text);
		pointed[digits] = '.';
	}
	if (ends_well(param, scan_integer(text, &integer, &base)) && (exact || base != 10)) {
		if (!exact)
			return eds_from_value(param, integer, raw) ? GOOD : TOO_LARGE;
		if (!fits(param, text, integer))
			return TOO_LARGE;
		*raw = integer;
		return GOOD;
	}
	if (!ends_well(param, scan_decimal(text, &value)))
		return NO_NUMBER;
	if (exact && value != round(value))
		return NOT_WHOLE;
	return eds_from_value(param, value, raw) ? GOOD : TOO_LARGE;
}

bool eds_scan(const struct eds_param *param, const char *text, int64_t *raw, char *error,
	      size_t error_size)
{
	char min[EDS_VALUE_SIZE], max[EDS_VALUE_SIZE];
	enum verdict verdict;
	int64_t integer;

	if (!param->type->size || param->type->kind == CIP_KIND_OTHER) {
		snprintf(error, error_size, "%s is a %s, not a number", param->name,
			 param->type->name);
		return false;
	}
	/* An integer wins over a choice of that name, so that eds_format() reads back. */
	text += strspn(text, " ");
	if (!is_scaled(param) && !eds_number(text, &integer) &&
	    scan_choice(param, text, false, raw))
		return true;
	verdict = scan_number(param, text, raw);
	if (verdict == GOOD || (verdict == NO_NUMBER && scan_choice(param, text, true, raw)))
		return true;
	if (verdict == AMBIGUOUS) {
		snprintf(error, error_size,
			 "%s: '%s' is ambiguous: write thousands without a mark, and a fraction with a point",
			 param->name, text);
		return false;
	}

	eds_format(param, param->min, min, sizeof(min));
	eds_format(param, param->max, max, sizeof(max));
	snprintf(error, error_size, "%s takes %s from %s to %s%s%s%s, not '%s'", param->name,
		 verdict == NOT_WHOLE ? "a whole number" : "a number", min, max,
		 *param->units ? " " : "", param->units,
		 has_choices(param) ? " or the name of a choice" : "", text);
	return false;
}
