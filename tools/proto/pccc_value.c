// SPDX-License-Identifier: GPL-2.0
/* The values in data files, to and from text. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "proto/pccc.h"
#include "util/number.h"

#define BCD_MAX 9999
/* Stands for a zero byte within a string. */
#define SYMBOL_FOR_NULL "\xe2\x90\x80"

static void set_long(uint8_t *data, uint32_t value)
{
	pccc_set_word(data, value);
	pccc_set_word(data + 2, value >> 16);
}

static int parse_float(const char *text, uint8_t *data, struct error *err)
{
	uint32_t bits;
	float value;
	char *end;

	value = strtof(text, &end);
	if (end == text || *end || !isfinite(value))
		return error_set(err, "'%.64s' is not a number that a float can hold%s", text,
				 *end == ',' ? "; use a decimal point" : "");
	memcpy(&bits, &value, sizeof(bits));
	set_long(data, bits);
	return 0;
}

static int parse_characters(const char *text, uint8_t *data, size_t room, struct error *err)
{
	size_t length = strlen(text);

	if (length > room)
		return error_set(err, "'%.64s' is longer than %zu characters", text, room);
	memset(data, 0, room);
	memcpy(data, text, length);
	pccc_swap_bytes(data, room);
	return 0;
}

int pccc_value_parse(enum pccc_kind kind, const char *text, uint8_t *data, struct error *err)
{
	bool hex = !strncasecmp(text, "0x", 2);
	int64_t value;

	switch (kind) {
	case PCCC_FLOAT:
		return parse_float(text, data, err);
	case PCCC_CHARACTERS:
		return parse_characters(text, data, 2, err);
	case PCCC_STRING:
		pccc_set_word(data, strlen(text));
		return parse_characters(text, data + 2, PCCC_STRING_MAX, err);
	case PCCC_LONG:
		if (number_parse(text, INT32_MIN, hex ? UINT32_MAX : INT32_MAX, &value, err))
			return -1;
		set_long(data, value);
		return 0;
	case PCCC_BCD:
		if (number_parse(text, 0, BCD_MAX, &value, err))
			return -1;
		pccc_set_word(data, value / 1000 << 12 | value / 100 % 10 << 8 |
					    value / 10 % 10 << 4 | value % 10);
		return 0;
	default:
		/* In an integer, 40000 would come back as -25536. Hexadecimal means bits. */
		if (number_parse(text, INT16_MIN, hex || kind == PCCC_BITS ? UINT16_MAX : INT16_MAX,
				 &value, err))
			return -1;
		pccc_set_word(data, value);
		return 0;
	}
}

static double float_of(uint32_t bits)
{
	char text[32];
	float value;

	memcpy(&value, &bits, sizeof(value));
	for (int digits = 1; isfinite(value) && digits <= FLT_DECIMAL_DIG; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, value);
		if (strtof(text, NULL) == value)
			return strtod(text, NULL);
	}
	return value;
}

double pccc_value_number(enum pccc_kind kind, const uint8_t *data)
{
	uint32_t word = pccc_word(data);

	switch (kind) {
	case PCCC_FLOAT:
		return float_of(word | (uint32_t)pccc_word(data + 2) << 16);
	case PCCC_LONG:
		return (int32_t)(word | (uint32_t)pccc_word(data + 2) << 16);
	case PCCC_BCD:
		return (word >> 12) * 1000 + (word >> 8 & 15) * 100 + (word >> 4 & 15) * 10 +
		       (word & 15);
	case PCCC_INTEGER:
		return (int16_t)word;
	default:
		return word;
	}
}

void pccc_value_text(enum pccc_kind kind, const uint8_t *data, char text[PCCC_TEXT_SIZE])
{
	size_t length = data[0] ? 2 : !!data[1];

	if (kind == PCCC_STRING) {
		length = MIN(pccc_word(data), PCCC_STRING_MAX);
		data += 2;
	}
	for (size_t i = 0; i < length; i++) {
		if (data[i ^ 1])
			*text++ = data[i ^ 1];
		else
			text = stpcpy(text, SYMBOL_FOR_NULL);
	}
	*text = '\0';
}
