// SPDX-License-Identifier: GPL-2.0
/* DF1's frames, against bytes from publication 1770-6.5.16 and from other people's programs. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/df1_rig.h"
#include "util/macros.h"

#define BCC RIO_DF1_BCC
#define CRC RIO_DF1_CRC

static const char *const frames[] = {
	"10 02 08 09 06 00 02 04 03 10 03 E0 # BCC",
	"10 02 08 09 06 00 10 10 04 03 10 03 D2 # BCC",
	"10 02 07 11 41 00 53 B9 00 00 00 00 00 00 00 00 00 00 00 00 10 03 6B 4C # CRC",
	"10 01 20 10 02 08 09 06 00 10 10 04 03 10 03 B2 # BCC",
	"10 01 11 10 02 11 07 01 00 41 00 12 00 0C 10 03 CF 40 # CRC",
	"10 05 11 EF # CRC",
	"10 02 07 11 41 00 41 00 00 00 00 00 00 00 00 00 00 00 00 00 10 03 41 38 # CRC",
	"10 02 09 00 01 00 01 00 11 00 02 10 03 E2 # BCC",
	"10 02 0A 09 41 00 01 00 FF FF 10 03 AD # BCC",
	"10 02 09 00 0F 00 03 00 01 72 00 56 01 2C 08 0A 00 E4 10 03 F9 # BCC",
	"10 02 08 00 01 00 00 00 80 02 10 10 10 03 65 # BCC",
	"10 02 00 08 48 00 00 00 10 03 B0 # BCC",
	"10 02 01 00 0F 00 E4 3A AB 02 07 89 1E 00 08 00 08 00 10 03 80 FC # CRC",
	"10 02 01 00 0F 00 00 01 01 01 00 02 00 07 00 0A 1E 02 10 03 BA # BCC",
	"10 02 00 01 4F 00 00 01 21 00 10 03 8E # BCC",
	"10 02 01 00 0F 00 34 64 AA 06 07 89 00 00 10 10 00 03 10 10 FE FF 10 03 35 AC # CRC",
	"10 02 00 01 4F 00 34 64 10 03 7F 10 # CRC",
	"10 02 03 00 0A 00 7F 00 00 00 3D 7F 7F 00 4C 08 91 0B 54 6F 54 72 61 6E 73 70 6F 72 74 00 28 00 10 10 00 10 03 B6 99 # CRC",
	"10 02 01 00 0F 00 36 64 AA 04 08 8A 00 00 00 00 7A 44 10 03 F8 E5 # CRC",
	"10 02 01 00 0F 00 38 64 A2 02 07 89 FF FF 00 00 10 03 2F 22 # CRC",
	"10 02 00 01 4F F0 38 64 06 10 03 51 F4 # CRC",
	"10 02 01 00 0F 00 39 64 A1 02 07 89 01 10 03 DA F5 # CRC",
	"10 02 01 00 0F 00 3A 64 A9 02 07 89 01 10 10 00 10 03 DB 4A # CRC",
	"10 02 01 00 0F 00 3C 64 26 07 00 07 FF 2C 01 FD FF 01 00 10 03 FD F5 # CRC",
	"10 02 01 00 0F 00 3D 64 26 00 24 4E 31 30 3A 33 36 30 00 FD FF 01 00 10 03 F8 CC # CRC",
	"10 02 01 00 06 00 3E 64 00 01 10 10 02 03 10 03 62 B3 # CRC",
	"10 02 01 00 00 00 01 00 14 00 34 12 10 03 A4 # BCC",
	"10 02 01 00 02 00 02 00 14 00 08 00 15 00 00 80 10 03 4A # BCC",
	"10 02 01 00 0F 00 05 00 00 00 00 01 00 07 00 07 00 34 12 10 03 D2 F2 # CRC",
	"10 02 01 00 0F 00 07 00 67 00 00 01 00 07 00 07 00 99 09 03 42 34 12 10 03 35 1F # CRC",
	"10 01 10 10 10 02 10 10 00 0F 00 09 00 A2 02 07 89 00 00 10 03 2A AF # CRC",
	"10 05 10 10 F0 # CRC",
	"10 05 F0 10 # CRC",
	"10 01 FF 10 02 FF 00 0F 00 0A 00 AA 02 07 89 00 00 34 12 10 03 19 BE # CRC",
};

static enum rio_df1_check check_of(const char *line)
{
	return strstr(line, "BCC") ? BCC : CRC;
}

/* The last byte's symbol; no earlier one may have any. */
static enum rio_df1_symbol decode(struct df1_decoder *decoder, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i + 1 < size; i++)
		assert_int_equal(df1_frame_decode(decoder, bytes[i], false), RIO_DF1_SYMBOL_NONE);
	return df1_frame_decode(decoder, bytes[size - 1], false);
}

static void round_trip(enum rio_df1_duplex duplex, const char *hex)
{
	enum rio_df1_check check = check_of(hex);
	struct df1_decoder decoder = { .duplex = duplex, .check = check };
	uint8_t bytes[DF1_FRAME_MAX], again[DF1_FRAME_MAX];
	size_t size = df1_hex(hex, bytes);
	enum rio_df1_symbol symbol = decode(&decoder, bytes, size);

	assert_true(symbol > RIO_DF1_SYMBOL_DAMAGED);
	assert_int_equal(df1_frame_encode(again, symbol, check, decoder.station, decoder.message,
					  decoder.size),
			 size);
	assert_memory_equal(again, bytes, size);
}

static void worked_frames_hold(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		round_trip(RIO_DF1_HALF, frames[i]);
		if (strncmp(frames[i], "10 02", 5))
			continue;
		round_trip(RIO_DF1_FULL, frames[i]);
		round_trip(RIO_DF1_RADIO, frames[i]);
	}
}

static void captures_hold(void **state)
{
	char pattern[4096], line[1024];
	unsigned int count = 0;
	glob_t found;

	if (!getenv("RIO_SHARED"))
		skip();
	snprintf(pattern, sizeof(pattern), "%s/samples/captures/*.hex", getenv("RIO_SHARED"));
	assert_int_equal(glob(pattern, 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		FILE *file = fopen(found.gl_pathv[i], "r");
		bool half = strstr(found.gl_pathv[i], "half");

		while (fgets(line, sizeof(line), file)) {
			struct df1_decoder decoder = { .duplex = RIO_DF1_HALF, .check = CRC };
			uint8_t bytes[DF1_FRAME_MAX];
			size_t size = df1_hex(line, bytes);

			if (strstr(line, "MISPRINT"))
				assert_int_equal(decode(&decoder, bytes, size),
						 RIO_DF1_SYMBOL_DAMAGED);
			else if (size)
				round_trip(half ? RIO_DF1_HALF : RIO_DF1_FULL, line);
			count += !!size;
		}
		fclose(file);
	}
	globfree(&found);
	assert_true(count >= 24);
}

static void station_16_is_doubled_and_checked_once(void **state)
{
	struct df1_decoder decoder = { .duplex = RIO_DF1_HALF, .check = BCC };
	uint8_t bytes[DF1_FRAME_MAX];
	size_t size = df1_hex("10 01 10 10 10 02 10 10 10 10 06 00 01 00 03 10 03 C6", bytes);

	assert_int_equal(decode(&decoder, bytes, size), RIO_DF1_SYMBOL_MASTER_MESSAGE);
	assert_int_equal(decoder.station, 16);
	assert_hex(decoder.message, decoder.size, "10 10 06 00 01 00 03");
}

static bool passes(enum rio_df1_check check, const uint8_t *bytes, size_t size, size_t faulty)
{
	struct df1_decoder decoder = { .duplex = RIO_DF1_FULL, .check = check };
	bool passed = false;

	for (size_t i = 0; i < size; i++)
		passed |= df1_frame_decode(&decoder, bytes[i], i == faulty) ==
			  RIO_DF1_SYMBOL_MESSAGE;
	return passed;
}

static void no_single_fault_passes(void **state)
{
	uint8_t bytes[DF1_FRAME_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		size_t size = df1_hex(frames[i], bytes);

		for (size_t at = 0; bytes[1] == 0x02 && at < size; at++) {
			assert_false(passes(check_of(frames[i]), bytes, size, at));
			for (int bit = 0; bit < 8; bit++) {
				bytes[at] ^= 1 << bit;
				assert_false(passes(check_of(frames[i]), bytes, size, size));
				bytes[at] ^= 1 << bit;
			}
		}
	}
}

static void a_reply_that_lost_its_first_zero_is_no_write(void **state)
{
	uint8_t message[16], bytes[DF1_FRAME_MAX];
	size_t size = df1_hex("00 05 4F 00 AE 53 0B 00 0C 00", message);

	for (enum rio_df1_check check = BCC; check <= CRC; check++) {
		size_t length = df1_frame_encode(bytes, RIO_DF1_SYMBOL_MESSAGE, check, 0, message,
						 size);

		assert_true(passes(check, bytes, length, length));
		memmove(bytes + 2, bytes + 3, length - 3);
		assert_false(passes(check, bytes, length - 1, length));
	}
}

static void sizes_have_limits(void **state)
{
	uint8_t message[DF1_MESSAGE_MAX + 1], bytes[DF1_FRAME_MAX + 2];
	const size_t sizes[] = { 5, 6, DF1_MESSAGE_MAX, DF1_MESSAGE_MAX + 1 };

	memset(message, 0x10, sizeof(message));
	message[DF1_STS] = 0;
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		size_t size = df1_frame_encode(bytes, RIO_DF1_SYMBOL_MESSAGE, CRC, 0, message,
					       sizes[i]);

		assert_int_equal(passes(CRC, bytes, size, size), i == 1 || i == 2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(worked_frames_hold),
		cmocka_unit_test(captures_hold),
		cmocka_unit_test(station_16_is_doubled_and_checked_once),
		cmocka_unit_test(no_single_fault_passes),
		cmocka_unit_test(a_reply_that_lost_its_first_zero_is_no_write),
		cmocka_unit_test(sizes_have_limits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
