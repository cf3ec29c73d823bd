// SPDX-License-Identifier: GPL-2.0
/* The database's files, registers and backplane. */
#include <string.h>

#include "host/dfcm_rig.h"

#define ROWS "1,0,1.5,2,0,5,502,N,7,0,0\n1,10,0,1,0,5,151,N10:300\n"

static struct dfcm_port *const master = &dfcm_rig.master, *const slave = &dfcm_rig.slave;

static void begin(bool remote_config)
{
	dfcm_rig_init(ROWS);
	dfcm_rig.dfcm.file.remote_config = remote_config;
	master->file.settings[DFCM_BAUD] = 115200;
	dfcm_rig_start();
}

static void files_lie_as_in_the_manual(void **state)
{
	begin(false);
	dfcm_rig_write(405, 1);
	dfcm_rig_write(2400, 2);
	dfcm_rig_write(9999, 3);
	dfcm_rig_command("0F A2 02 09 89 05 00", "01 00");
	dfcm_rig_command("0F 01 00 00 01 00 07 00 13 00 02", "02 00");
	dfcm_rig_command("0F A1 02 38 89 C7", "03 00");
	dfcm_rig_command("01 2A 03 02", "01 00");
	dfcm_rig_command("0F A2 04 2D 89 01 00", "44 46 43 4D");
	assert_int_equal(dfcm_rig_command("0F A2 02 06 89 00 00", ""), PCCC_BAD_ADDRESS);
	assert_int_equal(dfcm_rig_command("0F A2 02 39 89 00 00", ""), PCCC_BAD_ADDRESS);
	assert_int_equal(dfcm_rig_command("0F A2 02 07 89 C8 00", ""), PCCC_BAD_ADDRESS);
	assert_int_equal(dfcm_rig_command("0F 01 00 00 02 00 07 00 07 C7 04", ""), PCCC_OVERRUN);
	assert_int_equal(dfcm_rig_word(7631), PCCC_OVERRUN);
	dfcm_rig_command("06 00", "");
	assert_int_equal(dfcm_rig_word(7631), 0);
	assert_int_equal(dfcm_rig_word(7632), PCCC_OVERRUN);
	assert_int_equal(dfcm_rig_word(7620), 10);
	assert_int_equal(dfcm_rig_word(7621), 4);
}

static void files_can_be_moved(void **state)
{
	int32_t *settings = slave->file.settings;

	dfcm_rig_init(NULL);
	settings[DFCM_FIRST_FILE] = 10;
	settings[DFCM_FILE_SIZE] = 50;
	settings[DFCM_FILE_OFFSET] = 1000;
	settings[DFCM_MAP_COUNT] = 2;
	slave->file.maps[0] = (struct dfcm_map){ 3000, 3, 0, 4 };
	slave->file.maps[1] = (struct dfcm_map){ 3100, 11, 20, 5 };
	slave->file.file_overrun = true;
	dfcm_rig_start();
	dfcm_rig_command("0F AA 02 0B 89 02 00 01 00", "");
	dfcm_rig_command("0F AA 02 03 85 03 00 02 00", "");
	dfcm_rig_command("0F AA 02 0B 89 15 00 03 00", "");
	dfcm_rig_command("0F AA 02 0A 89 3C 00 04 00", "");
	assert_int_equal(dfcm_rig_word(1052), 1);
	assert_int_equal(dfcm_rig_word(3003), 2);
	assert_int_equal(dfcm_rig_word(3101), 3);
	assert_int_equal(dfcm_rig_word(1060), 4);
	assert_int_equal(dfcm_rig_command("0F A2 04 0B 89 13 00", ""), PCCC_BAD_ADDRESS);
	assert_int_equal(dfcm_rig_command("0F A2 04 03 85 03 00", ""), PCCC_BAD_ADDRESS);
	assert_int_equal(dfcm_rig_word(8204), 3100);
	assert_int_equal(dfcm_rig_word(8207), 5);
}

static void the_configuration_shows_in_its_registers(void **state)
{
	static const uint16_t expected[][2] = {
		{ 5005, 0xffff }, { 5010, 1 },	  { 5011, 0 },	    { 5013, 1 }, { 5015, 1152 },
		{ 5024, 2 },	  { 5027, 2000 }, { 5041, 1 },	    { 5042, 1 }, { 5045, 19200 },
		{ 5062, 7 },	  { 5063, 200 },  { 5200, 1 },	    { 5202, 2 }, { 5206, 502 },
		{ 5207, 78 },	  { 5218, 151 },  { 5219, 0x314e },
	};

	begin(false);
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++)
		assert_int_equal(dfcm_rig_word(expected[i][0]), expected[i][1]);
}

static void remote_changes_are_refused_by_default(void **state)
{
	begin(false);
	assert_int_equal(dfcm_rig_command("0F AA 02 2E 89 00 00 0F 27", ""), PCCC_LOCKED_OUT);
	assert_int_equal(dfcm_rig_command("08 0E 27 01 00 01 00", ""), PCCC_LOCKED_OUT);
	assert_int_equal(dfcm_rig_command("0F 26 07 00 20 0A 00 00 00 00", ""), PCCC_NO_PRIVILEGE);
	assert_int_equal(dfcm_rig_word(4999), 0);
	assert_int_equal(dfcm_rig_word(5010), 1);
	assert_int_equal(dfcm_rig.reconfigured, 0);
}

static void a_station_reconfigures_it(void **state)
{
	begin(true);
	dfcm_rig_write(7, 77);
	/* N32:45 is port 2's baud rate, and N33:13 where port 1's second command reads to. */
	dfcm_rig_command("0F AA 02 20 89 2D 00 60 00", "");
	dfcm_rig_command("0F AA 02 21 89 0D 00 63 00", "");
	assert_int_equal(slave->setup.settings[DFCM_BAUD], 19200);
	dfcm_rig_command("0F AA 02 2E 89 00 00 0D 27", "");
	assert_int_equal(dfcm_rig_word(7800), 0);
	assert_int_equal(dfcm_rig.reconfigured, 2);
	assert_int_equal(slave->setup.settings[DFCM_BAUD], 9600);
	assert_int_equal(master->setup.settings[DFCM_BAUD], 115200);
	assert_int_equal(master->setup.commands[0].interval_ms, 1500);
	assert_int_equal(master->setup.commands[1].address, 99);
	assert_string_equal(master->setup.commands[1].text, "N10:300");

	dfcm_rig_write(5045, 24);
	dfcm_rig_write(7800, 9998);
	assert_int_equal(dfcm_rig_word(5045), 9600);
	assert_int_equal(dfcm_rig_word(7), 77);
	dfcm_rig_write(7800, 9999);
	assert_int_equal(dfcm_rig_word(7800), 0);
	assert_int_equal(dfcm_rig_word(5045), 19200);
	assert_int_equal(dfcm_rig_word(7), 0);
}

static void a_bad_configuration_changes_nothing(void **state)
{
	static const struct {
		uint16_t address, value, result, word, bit;
	} cases[] = {
		{ 5002, 5000, 0xffff, 0, 0x0009 }, { 5001, 0xffff, 0xffff, 0, 0x0040 },
		{ 5011, 2, 0xffff, 1, 0x0001 },	   { 5013, 3, 0xffff, 1, 0x0002 },
		{ 5014, 2, 0xffff, 1, 0x0004 },	   { 5045, 97, 0xffff, 2, 0x0008 },
		{ 5046, 5, 0xffff, 2, 0x0010 },	   { 5047, 9, 0xffff, 2, 0x0020 },
		{ 5048, 3, 0xffff, 2, 0x0040 },	   { 5024, 101, 0xffff, 1, 0x0080 },
		{ 5028, 11, 0xffff, 1, 0x0100 },   { 5065, 51, 0xffff, 2, 0x0200 },
		{ 5026, 4999, 0xffff, 1, 0x0400 }, { 5203, 126, 0xfffe, 1, 0x0080 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		begin(true);
		dfcm_rig_write(5062, 20);
		dfcm_rig_write(cases[i].address, cases[i].value);
		dfcm_rig_write(7800, 9997);
		assert_int_equal(dfcm_rig_word(7800), cases[i].result);
		assert_int_equal(dfcm_rig.dfcm.setup_errors[cases[i].word], cases[i].bit);
		assert_memory_equal(&master->setup, &master->file, sizeof(master->file));
		assert_memory_equal(&slave->setup, &slave->file, sizeof(slave->file));
	}
}

static void blocks_take_turns_as_in_the_manual(void **state)
{
	static const int turns[][2] = {
		{ 1, 1 }, { 2, 2 }, { 3, 1 }, { 1, 2 }, { 2, 1 }, { 3, 2 }
	};
	const uint16_t *reply;
	int wanted = 0;

	dfcm_rig_init(NULL);
	memcpy(dfcm_rig.dfcm.file.settings, (int32_t[]){ 0, 400, 600, 500, 0, 4900 },
	       sizeof(dfcm_rig.dfcm.file.settings));
	dfcm_rig_start();
	dfcm_rig_write(1099, 5);
	dfcm_rig_write(1100, 6);
	for (size_t i = 0; i < ARRAY_SIZE(turns); i++) {
		reply = BLOCK(wanted, 10 * wanted);
		assert_int_equal(reply[249], turns[i][0]);
		wanted = reply[1];
		assert_int_equal(wanted, turns[i][1]);
	}
	assert_int_equal(reply[2 + 99], 5);
	assert_int_equal(reply[2 + 100], 0);
	assert_int_equal(reply[203], 0x4644);
	assert_int_equal(dfcm_rig_word(0), 10);
	assert_int_equal(dfcm_rig_word(200), 20);
	assert_null(BLOCK(3, 1));
	assert_null(BLOCK(4000));
	assert_int_equal(dfcm_rig_word(7623), 6);
	assert_int_equal(dfcm_rig_word(4900 + 28), 2);
}

static bool is_asking(const uint16_t *words)
{
	return words[1] == 9000 && (words[249] == 0xfffe || words[249] == 0xfffd);
}

static void a_program_configures_it_after_a_boot(void **state)
{
	int setup[59] = {
		9000,
		0,
		200,
		200,
		200,
		0,
		-1,
		/* A master with 21 commands, and a port that is off. */
		1,
		0,
		3,
		1,
		0,
		96,
		0,
		8,
		1,
		0,
		0,
		0,
		0,
		0,
		21,
		0,
		-1,
		500,
		0,
		0,
		-1,
	};
	const uint16_t *reply;

	begin(false);
	assert_true(is_asking(BLOCK(9998)));
	setup[12] = 97;
	reply = dfcm_rig_exchange(setup, ARRAY_SIZE(setup));
	assert_true(is_asking(reply));
	assert_int_equal(reply[3], 0x0008);
	setup[12] = 96;
	assert_int_equal(dfcm_rig_exchange(setup, ARRAY_SIZE(setup))[1], 6000);
	assert_int_equal(BLOCK(6000)[1], 6001);
	assert_int_equal(master->setup.settings[DFCM_STATION], 0);
	assert_int_equal(BLOCK(6001, 1, 200, 0, 1, 0, 4, 2, 6)[249], 1);
	assert_int_equal(master->setup.settings[DFCM_STATION], 3);
	assert_false(slave->setup.settings[DFCM_ENABLED]);
	assert_next("4: 01 0C 00 02");
}

static void a_controller_on_the_network_needs_remote_config(void **state)
{
	static const int blocks[] = { 9000, 6000, 6004, 6100, 7000, 7100, 9997, 9998, 9999 };
	uint8_t setup[2 * (RIO_DATABASE_STATUS - RIO_DATABASE_USER_WORDS)];
	const uint8_t *live = dfcm_rig.dfcm.words + 2 * RIO_DATABASE_USER_WORDS;

	begin(false);
	assert_true(is_asking(BLOCK(9998)));
	dfcm_rig.reconfigured = 0;
	dfcm_rig.block_flags = RIO_BACKPLANE_F_REMOTE;
	memcpy(setup, live, sizeof(setup));
	/* It is not asked for what it may not give. */
	assert_int_equal(BLOCK(0)[249], 1);
	assert_non_null(BLOCK(1, 77));
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		assert_null(BLOCK(blocks[i], 1, 2, 3));
	assert_memory_equal(setup, live, sizeof(setup));
	assert_int_equal(dfcm_rig_word(8000), 0);
	assert_int_equal(dfcm_rig_word(0), 77);
	assert_int_equal(dfcm_rig.reconfigured, 0);
	assert_int_equal((int16_t)BLOCK(-9000)[249], -9000);
	dfcm_rig.block_flags = RIO_BACKPLANE_F_REMOTE << 1;
	assert_null(BLOCK(0));

	begin(true);
	dfcm_rig.block_flags = RIO_BACKPLANE_F_REMOTE;
	assert_true(is_asking(BLOCK(9999)));
	assert_int_equal(dfcm_rig.reconfigured, 2);
}

static void it_sends_its_configuration_back(void **state)
{
	const uint16_t *reply;

	begin(false);
	reply = BLOCK(-9000);
	assert_int_equal((int16_t)reply[249], -9000);
	assert_int_equal(reply[8 + DFCM_BAUD], 1152);
	assert_int_equal(reply[34 + DFCM_FIRST_FILE], 7);
	reply = BLOCK(-9000);
	assert_int_equal((int16_t)reply[1], -6000);
	assert_int_equal(reply[14 + 6], 151);
	assert_int_equal(BLOCK(-6000)[249], 1);
	assert_int_equal((int16_t)BLOCK(9997)[249], -9000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_lie_as_in_the_manual),
		cmocka_unit_test(files_can_be_moved),
		cmocka_unit_test(the_configuration_shows_in_its_registers),
		cmocka_unit_test(remote_changes_are_refused_by_default),
		cmocka_unit_test(a_station_reconfigures_it),
		cmocka_unit_test(a_bad_configuration_changes_nothing),
		cmocka_unit_test(blocks_take_turns_as_in_the_manual),
		cmocka_unit_test(a_program_configures_it_after_a_boot),
		cmocka_unit_test(a_controller_on_the_network_needs_remote_config),
		cmocka_unit_test(it_sends_its_configuration_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
