// SPDX-License-Identifier: GPL-2.0
/* Every worked example of the 20-COMM-R's manual, in its own numbers. */
#include "powerflex_rig.h"

static void chapter_5_reads_parameter_1(void **state)
{
	pf_start();
	pf_run(5369); /* 21.3 Hz of 130 */
	pf_write(20, WORDS(0x000a, 0x0081, 0x000e, 0x0093, 0x0001, 0x0009));
	pf_read(20);
	pf_expect(WORDS(0x0004, 0x0000, 0x0000, 0x00d5, 0, 0));
}

static void chapter_5_writes_parameter_41(void **state)
{
	static const size_t lengths[] = { 20, 30, 60 };

	for (size_t i = 0; i < 3; i++) {
		pf_start();
		assert_int_not_equal(pf_get(41), 2300);
		pf_write(lengths[i], WORDS(0x000c, 0x0081, 0x0010, 0x0093, 0x0029, 0x0009, 0x08fc));
		pf_read(lengths[i]);
		pf_expect(WORDS(0x0002, 0x0000, 0x0000, 0, 0));
		assert_int_equal(pf_get(41), 2300);
	}
}

static void figure_5_2_handshake(void **state)
{
	pf_start();
	assert_int_equal(pf_input(0), 0x0300);
	pf_write(20, WORDS(0x000a, 0x0081, 0x000e, 0x0093, 0x0001, 0x0009));
	assert_int_equal(pf_input(0), 0x0700);
	/* I/O transfers have no part in it. */
	pf_write(18, WORDS(0));
	pf_read(18);
	assert_int_equal(pf_input(0), 0x0700);
	pf_read(20);
	assert_int_equal(pf_input(0), 0x0300);
	pf_write(20, WORDS(0x000a, 0x0081, 0x000e, 0x0093, 0x0999, 0x0009));
	assert_int_equal(pf_input(0), 0x0f00);
	pf_write(20, WORDS(0x000a, 0x0081, 0x000e, 0x0093, 0x0001, 0x0009));
	assert_int_equal(pf_input(0), 0x0700);
}

static void appendix_c_scattered_read(void **state)
{
	pf_preset(0, 41, 2148);
	pf_start();
	pf_run(15123);
	pf_write(20, WORDS(0x001c, 0x0081, 0x004b, 0x0093, 0, 0, 1, 0, 0, 3, 0, 0, 6, 0, 0));
	pf_read(20);
	pf_expect(WORDS(0x0014, 0, 0, 1, 0x0258, 0, 3, 0x0001, 0, 6, 0x0864, 0));
}

static void appendix_c_scattered_write(void **state)
{
	pf_start();
	pf_write(20, WORDS(0x001c, 0x0081, 0x004c, 0x0093, 0, 0, 0x008c, 0x0032, 0, 0x008e, 0x0032,
			   0, 0x0064, 0x0064, 0));
	pf_read(20);
	pf_expect(WORDS(0x0014, 0, 0, 0x008c, 0, 0, 0x008e, 0, 0, 0x0064, 0, 0));
	assert_int_equal(pf_get(140), 50);
	assert_int_equal(pf_get(142), 50);
	assert_int_equal(pf_get_attribute(0x93, 100, 9), 100);
}

static void scaling_of_the_powerflex_70(void **state)
{
	static const struct {
		unsigned int max_speed, by_speed, reference, feedback, tenths;
	} rows[] = {
		{ 600, 0, 15123, 15123, 600 }, { 600, 0, 32767, 15123, 600 },
		{ 900, 0, 22685, 22685, 900 }, { 600, 1, 32767, 32767, 600 },
		{ 900, 1, 32767, 32767, 900 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		pf_start();
		pf_set(82, rows[i].max_speed);
		pf_set(298, rows[i].by_speed);
		pf_run(rows[i].reference);
		assert_int_equal(pf_feedback(), rows[i].feedback);
		assert_int_equal(pf_get(1), rows[i].tenths);
	}
}

static void scaling_of_the_700s(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_700S;
	pf_preset(0, 4, 1500);
	pf_start();
	pf_run(32767);
	assert_int_equal(pf_get(300), 0x44bb8000); /* 1500.0 */
	pf_run(2 * 32767);
	assert_int_equal(pf_get(300), 0x453b8000); /* 3000.0 */
	assert_int_equal(pf_feedback(), 2 * 32767);
}

static void scaling_of_the_750(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_750;
	pf_start();
	pf_run(60000);
	assert_int_equal(pf_feedback(), 60000);
	assert_int_equal(pf_get(1), 0x42700000); /* 60.0 */

	pf_preset(0, 300, 1);
	pf_start();
	pf_run(1765000);
	assert_int_equal(pf_feedback(), 1765000);
	assert_int_equal(pf_get(1), 0x42700000);
}

static void scaling_of_the_dc_drive(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_DC;
	pf_preset(0, 45, 1150);
	pf_start();
	pf_run(25000);
	assert_int_equal(pf_feedback(), 25000);
	assert_int_equal(pf_get(122), 1150);
}

static void datalink_of_35_5_amps(void **state)
{
	pf_preset(5, 12, 0x03);
	pf_preset(0, 310, 3);
	pf_preset(0, 400, 354);
	pf_start();
	pf_run(15123);
	pf_read(18);
	pf_expect(WORDS(15123, 0, 355, 0));
}

static void datalinks_of_6553_9_hours(void **state)
{
	pf_preset(5, 12, 0x03);
	pf_preset(0, 310, 10);
	pf_preset(0, 311, 10);
	pf_start();
	assert_int_equal(pf_set_attribute(0x9b, 2, 2, 65539 * 360000ULL, 8), 0);
	assert_int_equal(pf_get(10), 65539);
	pf_read(18);
	pf_expect(WORDS(0, 0, 0x0003, 0, 0x0001, 0));
}

static void datalinks_of_88_4541_hours(void **state)
{
	pf_preset(5, 12, 0x07);
	pf_preset(0, 311, 242);
	pf_preset(0, 312, 242);
	pf_start();
	assert_int_equal(pf_set_attribute(0x9b, 3, 2, 884541 * 360ULL, 8), 0);
	assert_int_equal(pf_set_attribute(0x97, 0, 3, 3, 1), 0);
	assert_int_equal(pf_get(242), 884541);
	pf_read(18);
	pf_expect(WORDS(0, 0, 0, 0, 0x000d, 0, 0x7f3d, 0));
}

/* Switches off, rack 1, group 0, 1/4 rack, and Datalink A. */
static void chapter_4_example_program(void **state)
{
	pf.no_switches = true;
	pf.setup.address = 9;
	pf_preset(5, 3, 1);
	pf_preset(5, 12, 0x03);
	pf_preset(5, 25, 0);
	pf_preset(5, 27, 0);
	pf_preset(0, 300, 140);
	pf_preset(0, 310, 140);
	pf_start();
	assert_int_equal(pf.device->address, 4);
	assert_int_equal(pf.device->input_size, 4);
	pf_write(18, WORDS(15123, 0, 20));
	pf_run(0);
	assert_int_equal(pf_input(1), 0x0f0f);
	pf_read(18);
	pf_expect(WORDS(15123, 0, 20, 0));
}

static void chapter_2_reference_from_port_5(void **state)
{
	pf_start();
	pf_command(0x0001, 15123);
	assert_int_equal(pf_get(90), 22);
	assert_int_equal(pf_get(213), 22);
	assert_int_equal(pf_get(361) | pf_get(362), 0);
	assert_int_equal(pf_get(2), 600);
	assert_int_equal(pf_get(1), 0);
}

static void every_parameter_mentioned_is_there(void **state)
{
	static const uint16_t numbers[][64] = {
		[RIO_POWERFLEX_70] = { 1,   2,	 3,   6,   10,	41,  55,  79,  82,  90,	 93,
				       100, 103, 104, 105, 106, 107, 140, 141, 142, 143, 211,
				       212, 213, 214, 242, 243, 276, 298, 299, 300, 301, 302,
				       303, 304, 305, 306, 307, 310, 311, 312, 313, 314, 315,
				       316, 317, 361, 362, 363, 364, 365, 366 },
		[RIO_POWERFLEX_700S] = { 4, 15, 16, 17, 18, 19, 20, 27, 28, 29, 39, 156, 304, 323,
					 324, 325, 326, 327, 328 },
		[RIO_POWERFLEX_750] = { 300, 535, 536, 537, 538, 545, 550, 556, 573, 574, 575, 576,
					577, 876, 933, 952, 953, 959, 960 },
		[RIO_POWERFLEX_DC] = { 24, 32, 44, 45, 48, 133, 144, 156, 157, 158, 159, 160, 266,
				       660, 662, 1351, 1380, 1403 },
	};

	for (pf.setup.variant = 0; pf.setup.variant < 4; pf.setup.variant++) {
		pf_start();
		for (const uint16_t *number = numbers[pf.setup.variant]; *number; number++)
			assert_int_equal(pf_message(0x0e, 0x93, *number, 9, NULL, 0), 0);
	}
}

static void appendix_b_defaults(void **state)
{
	static const uint8_t values[28] = {
		[1] = 5, [2] = 1, [3] = 1, [4] = 1, [6] = 1, [12] = 1, [13] = 1, [24] = 1,
	};

	pf_start();
	assert_int_equal(pf_get_attribute(0x93, ADAPTER, 0), 27);
	for (unsigned int number = 1; number <= 27; number++)
		assert_int_equal(pf_get(ADAPTER + number), values[number]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		PF_TEST(chapter_5_reads_parameter_1),
		PF_TEST(chapter_5_writes_parameter_41),
		PF_TEST(figure_5_2_handshake),
		PF_TEST(appendix_c_scattered_read),
		PF_TEST(appendix_c_scattered_write),
		PF_TEST(scaling_of_the_powerflex_70),
		PF_TEST(scaling_of_the_700s),
		PF_TEST(scaling_of_the_750),
		PF_TEST(scaling_of_the_dc_drive),
		PF_TEST(datalink_of_35_5_amps),
		PF_TEST(datalinks_of_6553_9_hours),
		PF_TEST(datalinks_of_88_4541_hours),
		PF_TEST(chapter_4_example_program),
		PF_TEST(chapter_2_reference_from_port_5),
		PF_TEST(every_parameter_mentioned_is_there),
		PF_TEST(appendix_b_defaults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
