// SPDX-License-Identifier: GPL-2.0
/* The worked examples of the 1747-SN's manual, with its numbers. Racks are decimal, as there. */
#include <stdlib.h>

#include "remoteio_rig.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static const uint16_t zeros[32];
static struct rio_gfile_devices devices;

static enum rio_rule parse(uint16_t address, uint16_t size, uint16_t address2, uint16_t size2)
{
	return rio_gfile_parse((uint16_t[]){ 0x2020, address, size, address2, size2 }, 5, &devices);
}

static struct cable *cable_from(uint16_t address, uint16_t size, uint16_t address2, uint16_t size2)
{
	struct cable *cable = cable_new();

	assert_int_equal(parse(address, size, address2, size2), RIO_RULE_NONE);
	cable->scan.complementary = devices.complementary;
	for (unsigned int i = 0; i < devices.count; i++)
		cable_add(cable, devices.places[i].address, devices.places[i].quarters);
	return cable;
}

static struct device_pair *device_at(struct cable *cable, unsigned int address)
{
	return (struct device_pair *)rio_scan_find(&cable->scan, address);
}

static const uint16_t *m1(const struct cable *cable)
{
	static uint16_t words[RIO_M1_STATUS_WORDS];

	rio_mfile_status(&cable->scan, 115200, words);
	return words;
}

static void five_primary_and_five_complementary_devices(void **state)
{
	static const struct rio_place expected[] = {
		{ AT(0, 2), 3, 0 },  { AT(1, 6), 1, 0 },  { AT(2, 0), 3, 0 }, { AT(3, 2), 1, 0 },
		{ AT(3, 6), 1, 0 },  { AT(8, 2), 3, 1 },  { AT(9, 0), 2, 1 }, { AT(9, 6), 1, 1 },
		{ AT(10, 0), 1, 1 }, { AT(11, 2), 2, 1 },
	};
	static const uint16_t gfile[] = { 0x2020, 0xa182, 0xa78e, 0x2192, 0x61be };
	struct cable *cable = cable_from(gfile[1], gfile[2], gfile[3], gfile[4]);
	uint16_t made[RIO_G_WORDS];

	assert_int_equal(devices.count, COUNT(expected));
	assert_memory_equal(devices.places, expected, sizeof(expected));
	rio_mfile_gfile(&cable->scan, made);
	assert_memory_equal(made, gfile, sizeof(gfile));
}

static void the_illegal_additions(void **state)
{
	/* A primary at rack 1 group 2, and a complementary at rack 10 group 2. */
	assert_int_equal(parse(0xa182 | 1 << 5, 0xa78e | 1 << 5, 0x2192, 0x61be),
			 RIO_RULE_SAME_START);
	assert_int_equal(devices.culprit, AT(1, 2));
	assert_int_equal(parse(0xa182, 0xa78e, 0x2192 | 1 << 9, 0x61be | 1 << 9),
			 RIO_RULE_SAME_START);
	assert_int_equal(devices.culprit, AT(10, 2));
	assert_int_equal(rio_rule_code(RIO_RULE_SAME_START), 0x63);
}

static void the_rules_of_chapter_4(void **state)
{
	static const struct {
		uint16_t words[4];
		enum rio_rule rule;
		unsigned int count;
		int complementary;
	} cases[] = {
		{ { 1, 0, 0, 0 }, RIO_RULE_NO_IMAGE },
		{ { 1, 1, 2, 0 }, RIO_RULE_NO_IMAGE },
		{ { 1, 5, 0, 0 }, RIO_RULE_NO_START },
		{ { 8, 0x18, 0, 0 }, RIO_RULE_NO_START },
		{ { 1, 1, 0, 1 }, RIO_RULE_NO_START },
		{ { 0, 0, 0, 0 }, RIO_RULE_NO_DEVICE },
		{ { 0, 0, 1, 0 }, RIO_RULE_NO_DEVICE },
		/* Word 3 = 1 with word 4 = 0 only selects the mode. */
		{ { 1, 1, 1, 0 }, RIO_RULE_NONE, 1, 1 },
		{ { 1, 1, 0, 0 }, RIO_RULE_NONE, 1, 0 },
		/* No primary is needed, nor one of the same size. */
		{ { 0, 0, 1, 1 }, RIO_RULE_NONE, 1, 1 },
		{ { 1, 3, 1, 15 }, RIO_RULE_NONE, 2, 1 },
		/* With a primary at rack 1 group 4, rack 9 group 0 can be a half and no more. */
		{ { 0x40, 0x40, 0x10, 0x30 }, RIO_RULE_NONE, 2, 1 },
		{ { 0x40, 0x40, 0x10, 0x70 }, RIO_RULE_SAME_START },
		{ { 0xffff, 0xffff, 0xffff, 0xffff }, RIO_RULE_NONE, 32, 1 },
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		const uint16_t *words = cases[i].words;

		assert_int_equal(parse(words[0], words[1], words[2], words[3]), cases[i].rule);
		if (cases[i].rule)
			continue;
		assert_int_equal(devices.count, cases[i].count);
		assert_int_equal(devices.complementary, cases[i].complementary);
	}
	assert_int_equal(rio_gfile_parse((uint16_t[]){ 0x2020, 1, 1 }, 3, &devices), RIO_RULE_NONE);
	assert_int_equal(rio_gfile_parse(zeros, 4, &devices), RIO_RULE_LENGTH);
	assert_int_equal(rio_rule_code(rio_gfile_parse(NULL, 0, &devices)), 0x62);
}

static void any_legal_gfile_comes_back(void **state)
{
	unsigned int seed = 1, legal = 0;

	for (int round = 0; round < 200000; round++) {
		uint16_t words[RIO_G_WORDS] = { 0x2020 }, made[RIO_G_WORDS];

		for (int i = 1; i < RIO_G_WORDS; i += 2) {
			words[i + 1] = rand_r(&seed) & rand_r(&seed);
			words[i] = words[i + 1] & (rand_r(&seed) | rand_r(&seed) | 0x1111);
		}
		if (rio_gfile_parse(words, RIO_G_WORDS, &devices))
			continue;
		legal++;
		rio_gfile_start(made);
		for (unsigned int i = 0; i < devices.count; i++)
			rio_gfile_add(made, &devices.places[i]);
		rio_gfile_finish(made, devices.complementary);
		assert_memory_equal(made, words, sizeof(words));
	}
	assert_true(legal > 1000);
}

static void devices_that_cross_a_rack_boundary(void **state)
{
	static const struct {
		struct rio_place place;
		uint16_t address, size;
	} cases[] = {
		{ { AT(0, 0), 6 }, 0x0011, 0x003f }, /* eight groups and four */
		{ { AT(0, 6), 3 }, 0x0018, 0x0038 }, /* two groups and four */
		{ { AT(0, 0), 7 }, 0x0011, 0x007f }, /* 14 words, in two discrete transfers */
		{ { AT(8, 2), 5, 1 }, 0x0012, 0x003e }, /* 10 words, on into rack 9 */
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		assert_int_equal(rio_place_parts(&cases[i].place), 2);
		assert_int_equal(rio_place_start_bits(&cases[i].place), cases[i].address);
		assert_int_equal(rio_place_size_bits(&cases[i].place), cases[i].size);
	}
}

static void slot_addressing(void **state)
{
	struct rio_place half = { AT(1, 4), 2 };

	assert_int_equal(rio_place_slots(&half, RIO_REMOTEIO_2_SLOT), 0xff);
	assert_int_equal(rio_place_slots(&half, RIO_REMOTEIO_1_SLOT), 0x55);
	assert_int_equal(rio_place_slots(&half, RIO_REMOTEIO_HALF_SLOT), 0x11);
	assert_int_equal(rio_place_byte(&half, 7, 1), 7);
	assert_int_equal(rio_place_byte(&half, 3, 0), -1);
	assert_int_equal(rio_place_byte(&half, 8, 0), -1);
}

static void default_inhibit_words(void **state)
{
	uint16_t words[4] = {};

	rio_mfile_unpack(0xffff ^ 0xe6f9, words);
	assert_memory_equal(words, ((uint16_t[]){ 0x6, 0x0, 0x9, 0x1 }), sizeof(words));
	/* The remote output reset example is the status example's word 1. */
	assert_int_equal(rio_mfile_pack((uint16_t[]){ 0xfff9, 0x1, 0x2, 0x2 }), 0x2219);
}

static void the_status_example(void **state)
{
	static const uint16_t expected[16] = {
		3, 0, 1, 0x2219, 0xe6f9, 0x0219, 0, 0, 0x2219, 0xe6f9, 0x0219, 0, 0, 0, 0, 0x00ee,
	};
	struct cable *cable = cable_from(0x2219, 0xe6f9, 0x2219, 0xe6f9);

	device_at(cable, AT(3, 2))->absent = true;
	device_at(cable, AT(11, 2))->responder.place.quarters = 2;
	/* Until every device has been tried, none shows as active. */
	while (device_at(cable, AT(0, 0))->station.health != RIO_HEALTH_ONLINE)
		cable_run(cable, MS);
	assert_int_equal(m1(cable)[0] | m1(cable)[10], 0);
	cable_settle(cable);
	assert_memory_equal(m1(cable), expected, sizeof(expected));

	/* Inhibiting leaves the fault words alone, but only an enabled device sets bit 0. */
	rio_scan_inhibit(&cable->scan, &device_at(cable, AT(3, 2))->station, true);
	rio_scan_inhibit(&cable->scan, &device_at(cable, AT(11, 2))->station, true);
	rio_scan_inhibit(&cable->scan, &device_at(cable, AT(0, 6))->station, true);
	cable_settle(cable);
	assert_int_equal(m1(cable)[0], 2);
	assert_int_equal(m1(cable)[10], 0x0211);
	assert_int_equal(m1(cable)[12], 0);
	assert_int_equal(m1(cable)[15], 0x00ee);
}

static void baud_rate_word(void **state)
{
	uint16_t words[RIO_M1_STATUS_WORDS];

	rio_mfile_status(&cable_new()->scan, 57600, words);
	assert_int_equal(words[2], 3);
	rio_mfile_status(&cable_new()->scan, 230400, words);
	assert_int_equal(words[2], 2);
}

static void the_retry_counter_example(void **state)
{
	static const struct {
		unsigned int address, word;
	} used[] = {
		{ AT(0, 0), 16 },  { AT(0, 4), 18 },  { AT(1, 0), 20 },	 { AT(2, 2), 25 },
		{ AT(3, 0), 28 },  { AT(3, 6), 31 },  { AT(8, 0), 32 },	 { AT(9, 0), 36 },
		{ AT(10, 0), 40 }, { AT(11, 0), 44 }, { AT(11, 2), 45 },
	};
	struct cable *cable = cable_from(0x9215, 0x9215, 0x3111, 0x3111);
	uint16_t expected[RIO_M1_STATUS_WORDS] = {};

	cable_settle(cable);
	for (size_t i = 0; i < COUNT(used); i++) {
		struct device_pair *device = device_at(cable, used[i].address);

		device->requests = 0;
		device->absent = true;
		while (!device->requests)
			cable_run(cable, MS);
		device->absent = false;
		cable_run(cable, 200 * MS);
		expected[used[i].word] = 1;
		assert_memory_equal(m1(cable) + 16, expected + 16, 32 * sizeof(*expected));
	}
	rio_scan_clear_status(&cable->scan);
	assert_memory_equal(m1(cable) + 16, zeros, 32 * sizeof(*expected));
}

static void the_mode_change_table(void **state)
{
	enum {
		P = RIO_MODE_PROGRAM,
		T = RIO_MODE_TEST,
		R = RIO_MODE_RUN
	};
	/* Each row sets the two bits in the present mode, and then goes to @to. */
	static const struct {
		bool device, output;
		int to;
		enum rio_frame_kind command;
	} steps[] = {
		{ 0, 1, R, RIO_FRAME_RUN },    { 0, 0, R, RIO_FRAME_RUN },
		{ 1, 0, R, RIO_FRAME_RESET },  { 0, 0, P, RIO_FRAME_DECIDE },
		{ 1, 1, P, RIO_FRAME_DECIDE }, { 0, 0, T, RIO_FRAME_RESET },
		{ 1, 0, R, RIO_FRAME_RUN },    { 0, 0, T, RIO_FRAME_DECIDE },
		{ 0, 0, P, RIO_FRAME_DECIDE }, { 1, 1, R, RIO_FRAME_RUN },
		{ 0, 1, P, RIO_FRAME_RESET },  { 0, 0, P, RIO_FRAME_RESET },
		{ 0, 0, R, RIO_FRAME_RUN },    { 1, 0, P, RIO_FRAME_RESET },
		{ 0, 0, R, RIO_FRAME_RUN },    { 0, 1, T, RIO_FRAME_RESET },
		{ 0, 0, R, RIO_FRAME_RUN },    { 0, 0, T, RIO_FRAME_DECIDE },
		{ 1, 0, T, RIO_FRAME_RESET },  { 0, 0, T, RIO_FRAME_RESET },
		{ 0, 0, P, RIO_FRAME_RESET },
	};
	struct rio_resets resets = {};
	enum rio_mode mode = RIO_MODE_PROGRAM;

	assert_int_equal(rio_resets_command(&resets, mode), RIO_FRAME_RESET);
	for (size_t i = 0; i < COUNT(steps); i++) {
		resets.device = steps[i].device;
		resets.output = steps[i].output;
		rio_resets_update(&resets, mode, mode);
		if (rio_mfile_mode_restores(mode, steps[i].to)) {
			resets.device = false;
			resets.output = true;
		}
		rio_resets_update(&resets, mode, steps[i].to);
		mode = steps[i].to;
		assert_int_equal(rio_resets_command(&resets, mode), steps[i].command);
	}
}

static void control(struct cable *cable, struct rio_buffer *buffer, uint16_t flags, uint16_t length,
		    uint16_t address)
{
	static const uint8_t data[RIO_BLOCK_BYTES] = { 0x34, 0x12 };

	rio_buffer_control(buffer, &cable->scan, (uint16_t[]){ flags, length, address }, data,
			   cable->now);
}

static void assert_status(const struct rio_buffer *buffer, uint16_t flags, uint16_t length,
			  int error)
{
	uint16_t words[RIO_BUFFER_STATUS_WORDS];

	rio_buffer_status(buffer, words);
	assert_int_equal(words[0], flags);
	assert_int_equal(words[1], length);
	assert_int_equal(words[3], (uint16_t)error);
}

/* Table 5.2: EN 15, ST 14, DN 13, ER 12, EW 10, TO 8, RW 7. */
static void a_successful_block_transfer(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(3, 0), 4);
	struct rio_buffer write = {}, read = {};

	device->responder.modules = 1 << 15;
	cable_settle(cable);
	/* Rack 3, group 7, slot 1. A write of length 0 is 64 words; a read lets the module say. */
	control(cable, &write, 0x8000, 0, 371);
	control(cable, &read, 0x8080, 0, 371);
	assert_status(&write, 0x4400, 0, 0);
	assert_status(&read, 0x0400, 0, 0);
	cable_run(cable, 200 * MS);
	assert_status(&write, 0x6400, 64, 0);
	assert_status(&read, 0x6400, 64, 0);
	assert_int_equal(read.data[1], 0x12);

	/* Only an edge starts one, and the buffer cannot be turned to another meanwhile. */
	control(cable, &write, 0x8000, 0, 371);
	cable_run(cable, 200 * MS);
	assert_int_equal(device->transfers_run, 2);
	assert_true(rio_buffer_clashes(&write, (uint16_t[]){ 0x8000, 0, 370 }));
	assert_false(rio_buffer_clashes(&write, (uint16_t[]){ 0x8100, 0, 371 }));
	control(cable, &write, 0, 0, 371);
	assert_status(&write, 0, 0, 0);
}

static void cancelling_and_errors(void **state)
{
	static const struct {
		uint16_t length, address;
		int error;
	} bad[] = { { 65, 1, -6 }, { 1, 400, -11 }, { 1, 80, -11 },
		    { 1, 2, -11 }, { 1, 40, -11 },  { 1, 65535, -11 } };
	struct cable *cable = cable_new();
	struct rio_buffer buffer = {};

	control(cable, &buffer, 0x8080, 1, 1);
	assert_status(&buffer, 0x1000, 0, -10);
	cable_add(cable, AT(0, 0), 2);
	cable_settle(cable);
	for (size_t i = 0; i < COUNT(bad); i++) {
		control(cable, &buffer, 0, 0, 0);
		control(cable, &buffer, 0x8080, bad[i].length, bad[i].address);
		assert_status(&buffer, 0x1000, 0, bad[i].error);
	}

	control(cable, &buffer, 0, 0, 0);
	control(cable, &buffer, 0x8180, 1, 1);
	assert_status(&buffer, 0, 0, 0);
	control(cable, &buffer, 0, 0, 0);
	control(cable, &buffer, 0x8080, 1, 1);
	control(cable, &buffer, 0x8180, 1, 1);
	assert_status(&buffer, 0x5400, 0, -9);
	assert_null(cable->scan.transfers);
}

static void a_complementary_device_larger_than_its_primary(void **state)
{
	struct cable *cable = cable_from(0x1, 0x3, 0x1, 0xf);
	struct device_pair *complementary = device_at(cable, AT(8, 0));
	struct rio_buffer first = {}, last = {};

	complementary->responder.modules = 1 << 6 | 1 << 8;
	cable_settle(cable);
	control(cable, &first, 0x8000, 1, 30);
	control(cable, &last, 0x8000, 1, 40);
	cable_run(cable, 200 * MS);
	assert_status(&first, 0x6400, 1, 0);
	assert_status(&last, 0x1000, 0, -11);
	assert_int_equal(complementary->transfers_run, 1);
}

static void a_primary_chassis_needs_complementary_mode(void **state)
{
	for (int selected = 0; selected < 2; selected++) {
		struct cable *cable = cable_from(1, 1, selected, 0);

		cable->devices->responder.flags = RIO_REMOTEIO_F_PRIMARY;
		cable_settle(cable);
		assert_int_equal(m1(cable)[12], !selected);
		assert_int_equal(!!cable->devices->exchanges, selected);
	}
}

static void the_comm_indicator(void **state)
{
	assert_int_equal(rio_indicator_comm(0, 0), RIO_INDICATOR_OFF);
	assert_int_equal(rio_indicator_comm(3, 3), RIO_INDICATOR_GREEN);
	assert_int_equal(rio_indicator_comm(3, 2), RIO_INDICATOR_FLASHING_GREEN);
	assert_int_equal(rio_indicator_comm(3, 0), RIO_INDICATOR_FLASHING_RED);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(five_primary_and_five_complementary_devices),
		cmocka_unit_test(the_illegal_additions),
		cmocka_unit_test(the_rules_of_chapter_4),
		cmocka_unit_test(any_legal_gfile_comes_back),
		cmocka_unit_test(devices_that_cross_a_rack_boundary),
		cmocka_unit_test(slot_addressing),
		cmocka_unit_test(default_inhibit_words),
		cmocka_unit_test(the_status_example),
		cmocka_unit_test(baud_rate_word),
		cmocka_unit_test(the_retry_counter_example),
		cmocka_unit_test(the_mode_change_table),
		cmocka_unit_test(a_successful_block_transfer),
		cmocka_unit_test(cancelling_and_errors),
		cmocka_unit_test(a_complementary_device_larger_than_its_primary),
		cmocka_unit_test(a_primary_chassis_needs_complementary_mode),
		cmocka_unit_test(the_comm_indicator),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
