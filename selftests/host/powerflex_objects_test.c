// SPDX-License-Identifier: GPL-2.0
/* The DPI objects, their errors, and what becomes of malformed messages. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "powerflex_rig.h"
#include "proto/dpi.h"
#include "riod/device/powerflex.h"

static void refuses_with_the_documented_codes(void **state)
{
	static const struct {
		uint16_t request[8], type, code;
	} rows[] = {
		{ { 12, 0x0081, 0x10, 0x93, 1, 9, 0 }, 2, 0x0e }, /* read-only */
		{ { 10, 0x0081, 0x0e, 0x93, 0, 2 }, 2, 0x0e }, /* write-only */
		{ { 10, 0x0081, 0x05, 0x93, 1, 9 }, 2, 0x08 },
		{ { 10, 0x0081, 0x010e, 0x93, 1, 9 }, 2, 0x08 },
		{ { 18, 0x0081, 0x4d, 0x93, 0, 0, 1 }, 2, 0x08 }, /* only a 750's */
		{ { 10, 0x0081, 0x0e, 0x55, 1, 9 }, 2, 0x16 },
		{ { 10, 0x0081, 0x0e, 0x93, 999, 9 }, 2, 0x16 },
		{ { 10, 0x0581, 0x0e, 0x98, 0, 2 }, 2, 0x16 }, /* an adapter has no alarms */
		{ { 10, 0x0081, 0x0e, 0x93, 0x5c01, 9 }, 2, 0x16 },
		{ { 10, 0x0181, 0x0e, 0x93, 0x5401, 9 }, 2, 0x16 },
		{ { 10, 0x0081, 0x0e, 0x93, 1, 99 }, 2, 0x14 },
		{ { 12, 0x0081, 0x10, 0x93, 41, 9, 6001 }, 2, 0x09 },
		{ { 12, 0x0081, 0x10, 0x93, 299, 9, 5 }, 2, 0x09 }, /* not one of the choices */
		{ { 12, 0x0081, 0x10, 0x93, 310, 9, 999 }, 2, 0x09 }, /* points at nothing */
		{ { 12, 0x0581, 0x10, 0x93, 10, 9, 0x0101 }, 2, 0x09 },
		{ { 12, 0x0081, 0x10, 0x93, 55, 9, 900 }, 2, 0x10 }, /* it is running */
		{ { 12, 0x0081, 0x10, 0x93, 0, 2, 3 }, 2, 0x10 },
		{ { 11, 0x0081, 0x10, 0x93, 41, 9, 1 }, 2, 0x13 },
		{ { 8, 0x0081, 0x0e, 0x93, 1, 9 }, 2, 0x13 },
		{ { 40, 0x0081, 0x4b, 0x93, 0, 0, 1 }, 2, 0x13 }, /* longer than its block */
		{ { 14, 0x0081, 0x4b, 0x93, 0, 0, 1 }, 2, 0x13 },
		{ { 14, 0x0081, 0x10, 0x93, 41, 9, 1 }, 2, 0x15 },
		{ { 10, 0x0181, 0x0e, 0x92, 0, 0 }, 1, 0x0a }, /* empty ports */
		{ { 10, 0x0081, 0x0e, 0x92, 0x5800, 0 }, 1, 0x0a },
		{ { 10, 0x0781, 0x0e, 0x92, 0, 0 }, 1, 0x0a },
		{ { 10, 0x0080, 0x0e, 0x93, 1, 9 }, 1, 0x0c },
	};

	pf_start();
	pf_run(1000);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		pf_write(20, (struct pf_words){ rows[i].request, 8 });
		assert_int_equal(pf_input(0), 0x0f00);
		pf_read(20);
		pf_expect(WORDS(2, rows[i].type << 8 | 1, rows[i].code, 0));
	}
}

static void takes_only_the_documented_lengths(void **state)
{
	pf_start();
	for (size_t words = 1; words <= 64; words++) {
		int expected = words <= 18 || words == 20 || words == 30 || words == 60 ? 0 :
											  EREMOTEIO;

		assert_int_equal(pf_write(words, WORDS(0)), expected);
		assert_int_equal(pf_read(words), expected);
	}
}

static void a_reply_is_read_once(void **state)
{
	pf_start();
	pf_write(30, WORDS(10, 0x0081, 0x0e, 0x93, 55, 9));
	pf_read(0);
	pf_expect(WORDS(4, 0, 0, 1300, [29] = 0, 0xeeee));
	pf_read(30);
	pf_expect(WORDS(2, 0x0101, 0x0b, 0));
}

static void the_adapter_is_reached_in_four_ways(void **state)
{
	struct rio_message message = {
		.type = RIO_MESSAGE_CIP,
		.address.cip = { 0x93, 1, 9, 0x0e, 5, RIO_CIP_F_ATTRIBUTE },
	};

	pf_start();
	assert_int_equal(pf_get(0x4001), 5);
	assert_int_equal(pf_get(0x5401), 5);
	pf_write(20, WORDS(10, 0x0581, 0x0e, 0x93, 1, 9));
	pf.device->ops->request(pf.device, &message);
	assert_int_equal(message.size, 1);
	assert_int_equal(message.data[0], 5);
	pf_read(20);
	pf_expect(WORDS(3, 0, 0, 5));
}

static void full_and_basic_reads(void **state)
{
	pf_start();
	pf_get_attribute(0x93, 55, 7);
	pf_expect(WORDS(58, 0, 0, 0x1323, 0x0008, 1300, 0, 50, 0, 4000, 0, 1300, 0, 79, 43,
			'H' | 'z' << 8, 0x2020, 1, 1, 1, 0, 0, 0, 'M' | 'a' << 8));
	pf_get_attribute(0x93, 100, 13);
	pf_expect(WORDS(42, 0, 0, 0x110b, 0x0008, 50, 0, 0xf060, 0xffff, 4000, 0, 50, 0));
	assert_string_equal(pf_get_text(0x93, 100, 13, 20, 20), "Jog Speed       Hz  ");
	assert_string_equal(pf_get_text(0x93, 41, 14, 0, 16), "Motor NP Volts  ");
	assert_int_equal(pf_get_attribute(0x93, 300, 8), 0x00080723);
}

static void display_values_follow_the_formula(void **state)
{
	uint8_t full[56] = { 0x0b, 0x21, [4] = 0xf6, 0xff, [28] = 5, 0, 4, 0, 3, 0, 110 };
	struct cip_reader reader = { .data = full, .size = sizeof(full) };
	char name[17], units[5];
	struct dpi_param_state param_state;
	struct eds_param param;
	int64_t raw;

	assert_true(dpi_take_full(&reader, &param, &param_state, name, units));
	/* 100 with its offset, times 5 and 3, over 4 and two decimal places. */
	assert_float_equal(eds_to_value(&param, param_state.value), 3.75, 0.000001);
	assert_true(eds_from_value(&param, 3.75, &raw));
	assert_true(raw == -10);
	reader = (struct cip_reader){ .data = full, .size = sizeof(full) - 1 };
	assert_false(dpi_take_full(&reader, &param, &param_state, name, units));
}

static void stored_and_active_values(void **state)
{
	uint64_t checksum;

	pf_start();
	checksum = pf_get_attribute(0x93, 0, 3);
	assert_int_equal(pf_set_attribute(0x93, 140, 10, 77, 2), 0);
	assert_int_equal(pf_get_attribute(0x93, 140, 9), 40);
	assert_int_equal(pf_set_attribute(0x93, 0, 2, 2, 1), 0);
	assert_int_equal(pf_get(140), 40);
	assert_int_equal(pf_set_attribute(0x93, 140, 10, 88, 2), 0);
	assert_int_equal(pf_get_attribute(0x93, 0, 3), checksum);
	assert_int_equal(pf_set_attribute(0x93, 0, 2, 1, 2), 0);
	assert_int_not_equal(pf_get_attribute(0x93, 0, 3), checksum);
	assert_int_equal(pf_set_attribute(0x93, 0, 2, 3, 1), 0);
	assert_int_equal(pf_get(140), 40);
	assert_int_equal(pf_get_attribute(0x93, 140, 9), 88);
	assert_int_equal(pf_set_attribute(0x97, 0, 3, 3, 1), 0);
	assert_int_equal(pf_get(140), 88);
}

static void links_follow_their_source(void **state)
{
	pf_start();
	assert_int_equal(pf_set_attribute(0x93, 102, 11, 2, 3), 0);
	pf_command(1, 15123);
	pf_wait(10);
	assert_int_equal(pf_get(102), 600);
	assert_int_equal(pf_get_attribute(0x93, 102, 11), 2);
	assert_int_equal(pf_set_attribute(0x93, 1, 11, 2, 3), 0x0e);
	assert_int_equal(pf_set_attribute(0x93, 103, 11, 999, 4), 0x09);
	pf_write(20, WORDS(16, 0x81, 0x4c, 0x93, 0, 11, 103, 100, 0));
	pf_write(20, WORDS(22, 0x81, 0x4b, 0x93, 0, 11, 102, 0, 0, 103, 0, 0));
	pf_read(20);
	pf_expect(WORDS(14, 0, 0, 102, 2, 0, 103, 100, 0));
	assert_int_equal(pf_set_attribute(0x93, 0, 9, 1, 1), 0);
	pf_command(1, 0);
	pf_wait(10);
	assert_int_equal(pf_get(102), 600);
}

static void scattered_errors_and_limits(void **state)
{
	uint16_t eighteen[60] = { 118, 0x81, 0x4b, 0x93 };

	pf_start();
	pf_write(30, WORDS(40, 0x81, 0x4c, 0x93, 0, 0, 999, 1, 0, 1, 1, 0, 41, 1, 1, 100, -5,
			   0xffff, 101, -6, 0));
	pf_read(30);
	pf_expect(WORDS(32, 0, 0, 0x8000 | 999, 4, 0, 0x8001, 1, 0, 0x8029, 6, 0, 100, 0, 0, 101,
			0));
	assert_int_equal((int16_t)pf_get(101), -6);

	for (int i = 0; i < 18; i++)
		eighteen[6 + 3 * i] = 100;
	pf_write(60, (struct pf_words){ eighteen, 60 });
	pf_read(60);
	assert_int_equal(pf.reply[0], 110);
	assert_memory_equal(pf.reply + 54, ((uint16_t[]){ 100, -5, 0xffff, 0 }), 8);
}

static void wide_scattered_services_of_the_750(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_750;
	pf_start();
	pf_write(20, WORDS(26, 0x81, 0x4e, 0x93, 0, 0, 535, 0, 0, 0x4120, 999, 0, 0, 0));
	pf_read(20);
	pf_expect(WORDS(18, 0, 0, 535, 0, 0, 0, 999, 0x8000, 4, 0));
	pf_write(20, WORDS(18, 0x81, 0x4d, 0x93, 0, 0, 535));
	pf_read(20);
	pf_expect(WORDS(10, 0, 0, 535, 0, 0, 0x4120));
}

static void narrow_datalinks_write_a_wide_parameter(void **state)
{
	struct dpi_io io = { .datalinks = { 0x0003, 0x0001 }, .valid = 3 };
	static const struct dpi_unit_kind kind = { .port = 5 };
	struct store *store = store_open(&pf.setup, "any", pf.error, sizeof(pf.error));
	struct dpi_unit unit = { 0 };

	/* No simulated drive has such a parameter to write, but the adapter's table does. */
	assert_true(params_init(&unit.params, "20-comm-r", pf.error, sizeof(pf.error)));
	assert_true(dpi_unit_init(&unit, &kind, &pf.setup, store, pf.error, sizeof(pf.error)));
	params_put(&unit.params, 16, 15);
	params_put(&unit.params, 17, 15);
	powerflex_datalinks_in(&unit, 16, false, &io);
	assert_int_equal(params_get(&unit.params, 15), 65539);
	dpi_unit_free(&unit);
	store_close(store);
}

static void the_device_object(void **state)
{
	static const uint8_t sizes[131] = {
		1, 16, 1,	 1, 1, 16, 12, 1,  16,	      2, [11] = 2,
		2, 1,  [15] = 2, 4, 2, 4,  1,  36, [128] = 2, 2, 32,
	};

	pf_start();
	for (unsigned int id = 0; id < sizeof(sizes); id++) {
		assert_int_equal(pf_message(0x0e, 0x92, 0, id, NULL, 0), sizes[id] ? 0 : 0x14);
		assert_int_equal(pf.reply[0], 2 + sizes[id]);
	}
	assert_int_equal(pf_get_attribute(0x92, 0, 0), 0x30);
	assert_int_equal(pf_get_attribute(0x92, ADAPTER, 0), 0);
	assert_string_equal(pf_get_text(0x92, 0, 1, 0, 16), "PowerFlex 70    ");
	assert_string_equal(pf_get_text(0x92, ADAPTER + 1, 3, 0, 10), "20-COMM-R ");
	assert_int_equal(pf_message(0x10, 0x92, 0, 5, "Line 1 conveyor ", 16), 0);
	assert_int_equal(pf_message(0x10, 0x92, 0, 5, "short", 5), 0x13);
	assert_string_equal(pf_get_text(0x92, 0, 5, 0, 16), "Line 1 conveyor ");
	assert_string_equal(pf_get_text(0x92, ADAPTER, 5, 0, 4), "    ");
}

static void the_time_object(void **state)
{
	/* 23:59:59.500 on 28 February 2024 */
	const uint8_t clock[] = { 0xf4, 0x01, 59, 59, 23, 28, 2, 52 };

	pf_start();
	assert_int_equal(pf_get_attribute(0x9b, 1, 3), 2);
	assert_int_equal(pf_message(0x10, 0x9b, 1, 2, "\0\0\0\0\0\x1e\2\x34", 8), 0x09);
	assert_int_equal(pf_message(0x10, 0x9b, 1, 2, clock, 8), 0);
	pf_wait(1000);
	pf_run(1000);
	pf_get_attribute(0x9b, 1, 2);
	pf_expect(WORDS(10, 0, 0, 500, 7, 29 << 8, 52 << 8 | 2));
	assert_int_equal(pf_get_attribute(0x9b, 2, 2), 7000);
	assert_int_equal(pf_get_attribute(0x9b, 3, 2), 8000);
	pf_contact(DEVICE_LOST);
	pf_get_attribute(0x97, 1, 1);
	pf_expect(WORDS(16, 0, 0, 75, 5, 500, 7, 29 << 8, 52 << 8 | 2, 3));
	assert_int_equal(pf_set_attribute(0x9b, 0, 4, 1, 1), 0);
	assert_int_equal(pf_get_attribute(0x9b, 2, 2), 0);
}

static void refuses_a_setup_that_cannot_be(void **state)
{
	static const struct {
		struct device_preset preset;
		const char *cause;
	} rows[] = {
		{ { 0, 999, 1 }, "no parameter 999" },
		{ { 0, 41, 6001 }, "takes 0 to 6000" },
		{ { 0, 90, 5 }, "cannot be preset" },
		{ { 5, 9, 1 }, "cannot be preset" },
	};

	pf.setup.preset_count = 1;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		pf.presets[0] = rows[i].preset;
		assert_false(pf_try_start());
		assert_non_null(strstr(pf.error, rows[i].cause));
	}
	pf.setup.preset_count = 0;
	pf.setup.output_size = 12;
	assert_false(pf_try_start());
}

/* Whatever a PLC sends, the reply is well formed, and the sanitizers see nothing. */
static void survives_arbitrary_messages(void **state)
{
	static const uint16_t services[] = { 0x0e, 0x10, 0x10, 0x4b, 0x4c, 0x4d, 0x4e };
	static const uint16_t classes[] = { 0x92, 0x93, 0x93, 0x93, 0x97, 0x98, 0x99, 0x9b };
	unsigned int seed = 20;

	for (pf.setup.variant = 0; pf.setup.variant < 4; pf.setup.variant++) {
		pf_start();
		for (int round = 0; round < 5000; round++) {
			uint16_t words[20];

			for (int i = 0; i < 20; i++)
				words[i] = rand_r(&seed) >> rand_r(&seed) % 32;
			words[0] = 10 + rand_r(&seed) % 9;
			words[1] = rand_r(&seed) % 4 ? 0x0081 : 0x0581;
			words[2] = services[rand_r(&seed) % 7];
			words[3] = classes[rand_r(&seed) % 8];
			words[4] %= 700;
			words[5] = rand_r(&seed) % 21;
			pf_write(20, (struct pf_words){ words, 20 });
			assert_int_equal(pf_input(0) & 0x0700, 0x0700);
			pf_read(60);
			assert_in_range(pf.reply[0], 2, 116);
			assert_int_equal(!pf.reply[1], !pf.reply[2]);
			pf_write(18, (struct pf_words){ words + 2, 18 });
			pf_command(words[6], (uint32_t)words[7] << 16 | words[8]);
			pf_wait(10);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		PF_TEST(refuses_with_the_documented_codes),
		PF_TEST(takes_only_the_documented_lengths),
		PF_TEST(a_reply_is_read_once),
		PF_TEST(the_adapter_is_reached_in_four_ways),
		PF_TEST(full_and_basic_reads),
		PF_TEST(display_values_follow_the_formula),
		PF_TEST(stored_and_active_values),
		PF_TEST(links_follow_their_source),
		PF_TEST(scattered_errors_and_limits),
		PF_TEST(wide_scattered_services_of_the_750),
		PF_TEST(narrow_datalinks_write_a_wide_parameter),
		PF_TEST(the_device_object),
		PF_TEST(the_time_object),
		PF_TEST(refuses_a_setup_that_cannot_be),
		PF_TEST(survives_arbitrary_messages),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
