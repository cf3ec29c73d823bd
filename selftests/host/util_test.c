// SPDX-License-Identifier: GPL-2.0
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "util/number.h"
#include "util/suggest.h"
#include "util/text.h"

struct bytes {
	const char *data;
	size_t size;
};

#define BYTES(literal) ((struct bytes){ literal, sizeof(literal) - 1 })

static char *decode(struct bytes file, struct error *err)
{
	return text_decode(file.data, file.size, "f", err);
}

static void assert_says(const struct error *err, const char *part)
{
	if (!strstr(err->message, part))
		fail_msg("\"%s\" lacks \"%s\"", err->message, part);
}

static void assert_text(char *got, const char *expected)
{
	assert_non_null(got);
	assert_string_equal(got, expected);
	free(got);
}

static void every_encoding_gives_the_same_text(void **state)
{
	const struct bytes files[] = {
		BYTES("a=\xe2\x82\xac\n"),
		BYTES("\xef\xbb\xbf\x61=\xe2\x82\xac\r\n"),
		BYTES("a=\x80\r"),
		BYTES("a=\x80\r\n\x1a"),
		BYTES("\xff\xfe\x61\0=\0\xac\x20\r\0\n\0"),
		BYTES("\xfe\xff\0a\0=\x20\xac\0\n"),
		BYTES("a\0=\0\xac\x20\n\0"),
		BYTES("\0a\0=\x20\xac\0\n"),
		BYTES("\xff\xfe\0\0a\0\0\0=\0\0\0\xac\x20\0\0\n\0\0\0"),
	};
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		assert_text(decode(files[i], &err), "a=€\n");
	assert_text(decode(BYTES("\xff\xfe\x3d\xd8\x00\xde"), &err), "\xf0\x9f\x98\x80");
	assert_text(text_decode("", 0, "f", &err), "");
}

static void what_is_not_text_is_refused_with_its_line(void **state)
{
	struct error err;

	assert_null(decode(BYTES("one\r\ntwo\0"), &err));
	assert_says(&err, "f:2: this is not a text file");
	assert_null(decode(BYTES("\xff\xfe\x61\0\n\0b"), &err));
	assert_says(&err, "f:2: the UTF-16 text is damaged");
	assert_null(decode(BYTES("\xff\xfe\x3d\xd8\x61\0"), &err));
	assert_null(text_load("/dev/zero", 1000, &err));
	assert_says(&err, "limit of 1000 bytes");
	assert_null(text_load("/", 1000, &err));
	assert_says(&err, "Is a directory");
	assert_int_equal(err.code, 0);
}

static void a_device_cannot_steer_the_terminal(void **state)
{
	char padded[] = "\xc2\xa0 \tword\xc2\xa0 ";

	assert_text(text_printable("a\033[2J\n\x7f"), "a\\x1b[2J\\x0a\\x7f");
	assert_text(text_printable("\xc2\x9b\xe2\x80\xae"), "\\x9b\\u202e");
	assert_text(text_printable("25\xb0 25\xc2\xb0"), "25° 25°");
	assert_text(text_valid("\xc0\xaf\xed\xa0\x80\n"), "À¯í\xc2\xa0€\n");
	assert_string_equal(text_trim(padded), "word");
}

static void whole_numbers(void **state)
{
	static const char *const bad[] = { "", "0x", "1.5", "1 2", "--1", "12abc", " 1", "0x-1" };
	struct error err;
	int64_t value;

	assert_int_equal(number_parse("010", 0, 99, &value, &err), 0);
	assert_int_equal(value, 10);
	assert_int_equal(number_parse("-0X1f", -99, 99, &value, &err), 0);
	assert_int_equal(value, -31);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(number_parse(bad[i], -99, 99, &value, &err), -1);
	assert_int_equal(number_parse("64", 0, 63, &value, &err), -1);
	assert_says(&err, "use 0 to 63");
	assert_int_equal(number_parse("9223372036854775808", 0, INT64_MAX, &value, &err), -1);
}

static int parse_speed(const char *text, int64_t *speed, struct error *err)
{
	enum rio_speed_unit unit;

	if (number_parse_speed(text, speed, &unit, err))
		return -1;
	assert_int_equal(unit, strcasestr(text, "hz") ? RIO_UNIT_HZ : RIO_UNIT_RPM);
	return 0;
}

static void numbers_with_units(void **state)
{
	static const struct {
		int (*parse)(const char *text, int64_t *value, struct error *err);
		const char *text;
		int64_t value;
		const char *cause;
	} cases[] = {
		{ number_parse_time, "75ms", 75000000, NULL },
		{ number_parse_time, "1,5 S", 1500000000, NULL },
		{ number_parse_time, "0,075s", 75000000, NULL },
		{ number_parse_time, ".25ms", 250000, NULL },
		{ number_parse_time, "0", 0, NULL },
		{ number_parse_time, "75", 0, "needs a unit" },
		{ number_parse_time, "1,500ms", 0, "ambiguous" },
		{ number_parse_time, "-1s", 0, "negative" },
		{ number_parse_time, "99999999999999s", 0, "too large" },
		{ number_parse_rate, "115.2K", 115200, NULL },
		{ number_parse_rate, "57,6 kbit/s", 57600, NULL },
		{ number_parse_rate, "230400", 230400, NULL },
		{ number_parse_rate, "115,200", 0, "ambiguous" },
		{ number_parse_rate, "115.2", 0, "decimal places" },
		{ parse_speed, "30Hz", 30000, NULL },
		{ parse_speed, "-450 RPM", -450000, NULL },
		{ parse_speed, "-0,5hz", -500, NULL },
		{ parse_speed, "30", 0, "use Hz or rpm" },
		{ parse_speed, "Hz", 0, "not a number" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct error err;
		int64_t value;

		assert_int_equal(cases[i].parse(cases[i].text, &value, &err), -!!cases[i].cause);
		if (cases[i].cause)
			assert_says(&err, cases[i].cause);
		else
			assert_int_equal(value, cases[i].value);
	}
	assert_text(number_format_time(1500 * NS_PER_MS), "1500ms");
	assert_text(number_format_time(120 * NS_PER_S), "120s");
	assert_text(number_format_time(250 * NS_PER_US), "250us");
}

static void only_near_words_are_suggested(void **state)
{
	static const char *const cases[][2] = {
		{ "addresz", "address" }, { "BUAD", "baud" }, { "baudrate", "baud" },
		{ "bsu", "bus" },	  { "colour", "" },   { "", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct suggestion suggestion = { .word = cases[i][0] };

		suggest_offer(&suggestion, "bus");
		suggest_offer(&suggestion, "baud");
		suggest_offer(&suggestion, "address");
		assert_string_equal(suggestion.best, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_encoding_gives_the_same_text),
		cmocka_unit_test(what_is_not_text_is_refused_with_its_line),
		cmocka_unit_test(a_device_cannot_steer_the_terminal),
		cmocka_unit_test(whole_numbers),
		cmocka_unit_test(numbers_with_units),
		cmocka_unit_test(only_near_words_are_suggested),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
