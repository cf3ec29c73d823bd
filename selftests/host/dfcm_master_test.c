// SPDX-License-Identifier: GPL-2.0
/* The master's command list. */
#include <errno.h>
#include <string.h>

#include "host/dfcm_rig.h"

#define ERRORS 4000
#define SLAVES 4500

#define READ_ROW "1,0,0,2,0,5,502,N,7,0,0\n"
#define READ "5: 0F A2 04 07 89 00 00"
#define CHANGE_ROW "2,100,0,1,0,5,510,N,7,20,0\n"
#define WRITE(value) "5: 0F AA 02 07 89 14 00 " value " 00"

static struct dfcm_port *const master = &dfcm_rig.master;

static void prepare(const char *commands)
{
	dfcm_rig_init(commands);
	master->file.settings[DFCM_ERROR_POINTER] = ERRORS;
	master->file.settings[DFCM_SLAVE_POINTER] = SLAVES;
}

static void begin(const char *commands)
{
	prepare(commands);
	dfcm_rig_start();
}

static void set_link(bool runs)
{
	master->link_runs = runs;
	dfcm_master_notice(master);
}

static void reads_land_in_the_database(void **state)
{
	begin(READ_ROW "0,0,0,1,0,6,2,0\n999,0,0,0,0,9\n");
	assert_next(READ);
	dfcm_rig_reply("34 12 FE FF");
	assert_int_equal(dfcm_rig_word(0), 0x1234);
	assert_int_equal(dfcm_rig_word(1), 0xfffe);
	assert_next("9: poll");
	dfcm_rig_reply("");
	assert_string_equal(dfcm_rig_next(9), "");
	assert_next(READ);
	assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_POLLED);
	assert_int_equal(dfcm_rig_word(SLAVES + 7), RIO_SLAVE_UNUSED);
	assert_int_equal(dfcm_rig_word(7609), 2);
	assert_int_equal(dfcm_rig_word(7610), 2);
}

static void swap_codes_work_both_ways(void **state)
{
	static const uint16_t stored[][2] = { { 0x0403, 0x0201 },
					      { 0x0304, 0x0102 },
					      { 0x0102, 0x0304 } };
	char rows[64];

	for (int code = 1; code <= 3; code++) {
		sprintf(rows, "1,0,0,2,%d,5,2,0\n1,0,0,2,%d,5,5,8\n", code, code);
		begin(rows);
		assert_next("5: 01 00 00 04");
		dfcm_rig_reply("01 02 03 04");
		assert_int_equal(dfcm_rig_word(0), stored[code - 1][0]);
		assert_int_equal(dfcm_rig_word(1), stored[code - 1][1]);
		assert_next("5: 08 10 00 01 02 03 04");
	}
}

static void masks_are_as_the_manual_has_them(void **state)
{
	begin("1,0,0,1,0,5,511,N,7,1,0\n1,0,0,2,0,5,102,7,1,-1\n1,0,0,2,0,5,152,N10:360\n"
	      "1,0,0,1,0,5,101,-1,3,-1\n");
	dfcm_rig_write(0, 0xfffd);
	dfcm_rig_write(1, 1);
	assert_next("5: 0F AB 02 07 89 01 00 FF FF FD FF");
	dfcm_rig_reply("");
	assert_next("5: 0F 26 07 00 07 01 FD FF FD FF 07 00 07 02 01 00 01 00");
	dfcm_rig_reply("");
	assert_next("5: 0F 26 00 24 4E 31 30 3A 33 36 30 00 FD FF 01 00");
	dfcm_rig_reply("");
	assert_next("5: 0F 01 00 00 01 00 05 00 03 02");
}

static void intervals_and_delays_are_kept(void **state)
{
	prepare("1,0,3,2,0,5,502,N,7,0,0\n1,0,60,1,0,6,2,0\n");
	master->file.settings[DFCM_COMMAND_DELAY] = 100;
	dfcm_rig_start();
	assert_next(READ);
	dfcm_rig_reply("00 00 00 00");
	assert_string_equal(dfcm_rig_next(99), "");
	assert_next("6: 01 00 00 02");
	dfcm_rig_reply("00 00");
	assert_string_equal(dfcm_rig_next(2899), "");
	assert_next(READ);
}

static void a_long_read_is_stored_whole(void **state)
{
	char reply[3 * 250];

	begin("1,0,0,125,0,5,502,N,7,0,0\n");
	for (int i = 0; i < 236; i++)
		strcpy(reply + 3 * i, "11 ");
	assert_next("5: 0F A2 EC 07 89 00 00");
	dfcm_rig_reply(reply);
	assert_int_equal(dfcm_rig_word(0), 0);
	assert_next("5: 0F A2 0E 07 89 76 00");
	dfcm_rig_reply(reply + 3 * (236 - 14));
	assert_int_equal(dfcm_rig_word(0), 0x1111);
	assert_int_equal(dfcm_rig_word(124), 0x1111);
	assert_int_equal(dfcm_rig_word(125), 0);
}

static void a_change_is_sent_once(void **state)
{
	begin(CHANGE_ROW);
	assert_next("");
	dfcm_rig_write(100, 7);
	assert_next(WRITE("07"));
	dfcm_rig_write(100, 8);
	dfcm_rig_reply("");
	assert_next(WRITE("08"));
	dfcm_rig_reply("");
	dfcm_rig_write(101, 1);
	assert_next("");
	assert_int_equal(dfcm_rig_command("0F AA 02 07 89 64 00 09 00", ""), 0);
	assert_next(WRITE("09"));
}

static void a_pulse_survives(void **state)
{
	begin(CHANGE_ROW);
	dfcm_rig_write(100, 1);
	dfcm_rig_write(100, 0);
	assert_next(WRITE("01"));
	dfcm_rig_reply("");
	assert_next(WRITE("00"));
	dfcm_rig_reply("");
	assert_next("");
}

static void an_old_pulse_is_not_played_back(void **state)
{
	begin(CHANGE_ROW);
	dfcm_rig_write(100, 1);
	dfcm_rig_write(100, 0);
	set_link(false);
	set_link(true);
	assert_next("");

	/* The slave may have the 1, so it gets the 0; but not the 2 from while it was away. */
	dfcm_rig_write(100, 1);
	for (int i = 0; i < 2; i++) {
		assert_next(WRITE("01"));
		dfcm_rig_fail(ETIMEDOUT, 0);
	}
	dfcm_rig_write(100, 2);
	dfcm_rig_write(100, 0);
	assert_string_equal(dfcm_rig_next(5000), WRITE("00"));
}

static void writes_are_held_out_of_run(void **state)
{
	begin("1,101,0,1,0,5,5,0\n" CHANGE_ROW "1,0,60,2,0,5,502,N,7,0,0\n");
	set_link(false);
	dfcm_rig_write(100, 7);
	assert_next(READ);
	dfcm_rig_reply("00 00 00 00");
	assert_next("");
	set_link(true);
	dfcm_rig_set_running(false);
	assert_next("");
	dfcm_rig_set_running(true);
	assert_next("5: 08 00 00 00 00");
	dfcm_rig_reply("");
	assert_next(WRITE("07"));
	/* Nor is one tried again. */
	dfcm_rig_fail(EHOSTUNREACH, 0);
	set_link(false);
	assert_next("");
}

static void ports_can_stop_with_the_processor(void **state)
{
	prepare(READ_ROW);
	dfcm_rig.dfcm.file.settings[DFCM_BACKPLANE_FAIL] = 1;
	dfcm_rig_start();
	dfcm_rig_set_running(false);
	assert_next("");
	assert_int_equal(dfcm_rig_command("01 00 00 02", ""), PCCC_IN_PROGRAM);
	dfcm_rig_set_running(true);
	assert_next(READ);
}

static void each_failure_has_its_error_word(void **state)
{
	static const struct {
		int error;
		unsigned int status;
		uint16_t word;
	} cases[] = {
		{ EHOSTUNREACH, 0, 0xfff6 },  { ETIMEDOUT, 0, 0xfff5 },	     { ECOMM, 0, 0xffec },
		{ EIO, 0, 0xfffe },	      { ENOLINK, 0, 0x0400 },	     { 0, 0, 0xfff4 },
		{ EREMOTEIO, 0x7000, 28672 }, { EREMOTEIO, 0xf006, 0xf006 },
	};

	prepare("0,0,0,0,0,0,0\n" READ_ROW);
	master->file.settings[DFCM_RETRIES] = 0;
	master->file.settings[DFCM_ERROR_DELAY] = 0;
	dfcm_rig_start();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_next(READ);
		dfcm_rig_fail(cases[i].error, cases[i].status);
		assert_int_equal(dfcm_rig_word(ERRORS + 1), cases[i].word);
	}
	assert_int_equal(dfcm_rig_word(7611), ARRAY_SIZE(cases));
	assert_int_equal(dfcm_rig_word(7630), 1);
	assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_POLLED);
	assert_next(READ);
	dfcm_rig_reply("00 00 00 00");
	assert_int_equal(dfcm_rig_word(ERRORS + 1), 0);
}

static void a_dead_slave_is_suspended(void **state)
{
	prepare(READ_ROW "1,10,0,1,0,6,2,0\n1,20,0,1,0,5,2,0\n");
	master->file.settings[DFCM_RETRIES] = 2;
	master->file.settings[DFCM_ERROR_DELAY] = 5;
	dfcm_rig_start();
	for (int i = 0; i < 3; i++) {
		assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_POLLED);
		assert_next(READ);
		dfcm_rig_fail(EHOSTUNREACH, 0);
	}
	for (int i = 0; i < 3; i++) {
		assert_next("6: 01 00 00 02");
		assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_SUSPENDED);
		dfcm_rig_reply("00 00");
	}
	assert_int_equal(dfcm_rig_word(ERRORS + 2), 0xfff6);
	assert_next(READ);
	assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_POLLED);
}

static void slaves_are_disabled_and_enabled(void **state)
{
	begin(READ_ROW);
	assert_int_equal(BLOCK(3000, 3, 5, 200, 256)[2], 2);
	assert_next("");
	assert_int_equal(BLOCK(3002)[2 + 5], RIO_SLAVE_DISABLED);
	assert_int_equal(BLOCK(3003)[2 + 200 - 128], RIO_SLAVE_DISABLED);
	assert_int_equal(BLOCK(5001, 0)[2], 0);
	assert_int_equal(BLOCK(3001, 1, 5)[249], 3001);
	assert_int_equal(dfcm_rig_word(SLAVES + 5), RIO_SLAVE_POLLED);
	assert_next(READ);
	assert_null(BLOCK(3100, 1, 5));
}

static void the_queue_comes_first(void **state)
{
	begin(READ_ROW "0,100,0,1,0,5,510,N,7,20,0\n");
	dfcm_rig_write(100, 3);
	assert_int_equal(BLOCK(1000, 50, 1, 0, 6, 502, 'N', 9, 4, 0)[2], 1);
	assert_int_equal(BLOCK(5002, 1, 2)[2], 1);
	assert_int_equal(BLOCK(1000, 50, 1, 0, 6, 503, 'N', 9, 4, 0)[2], 0);
	assert_next("6: 0F A2 02 09 89 04 00");
	dfcm_rig_reply("2A 00");
	assert_int_equal(dfcm_rig_word(50), 42);
	assert_next(WRITE("03"));
	dfcm_rig_reply("");
	assert_next(READ);
	assert_int_equal(dfcm_rig_word(7626), 2);
	assert_int_equal(dfcm_rig_word(7627), 1);
	for (int i = 0; i <= DFCM_QUEUE; i++)
		assert_int_equal(BLOCK(5001, 0)[2], i < DFCM_QUEUE);
}

static void a_queued_write_does_not_wait_for_run(void **state)
{
	begin("0,100,0,1,0,5,510,N,7,20,0\n");
	assert_int_equal(BLOCK(5001, 0)[2], 1);
	set_link(false);
	assert_int_equal(BLOCK(5001, 0)[2], 0);
	set_link(true);
	assert_next("");
}

static void the_clock_is_sent_to_a_processor(void **state)
{
	begin("1,0,3600,6,0,1,509,68,0,0,0\n");
	assert_int_equal(BLOCK(9972, 2008, 10, 20, 13, 45, 0)[0], 9972);
	assert_null(BLOCK(9972, 2008, 2, 30, 0, 0, 0));
	assert_memory_equal(BLOCK(9973) + 2, ((uint16_t[]){ 2008, 10, 20, 13, 45 }), 10);
	assert_memory_equal(dfcm_rig_next(50), "1: 0F A9 0C 02 84 25 D8 07 0A 00 14 00 0D 00 2D 00",
			    50);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_land_in_the_database),
		cmocka_unit_test(swap_codes_work_both_ways),
		cmocka_unit_test(masks_are_as_the_manual_has_them),
		cmocka_unit_test(intervals_and_delays_are_kept),
		cmocka_unit_test(a_long_read_is_stored_whole),
		cmocka_unit_test(a_change_is_sent_once),
		cmocka_unit_test(a_pulse_survives),
		cmocka_unit_test(an_old_pulse_is_not_played_back),
		cmocka_unit_test(writes_are_held_out_of_run),
		cmocka_unit_test(ports_can_stop_with_the_processor),
		cmocka_unit_test(each_failure_has_its_error_word),
		cmocka_unit_test(a_dead_slave_is_suspended),
		cmocka_unit_test(slaves_are_disabled_and_enabled),
		cmocka_unit_test(the_queue_comes_first),
		cmocka_unit_test(a_queued_write_does_not_wait_for_run),
		cmocka_unit_test(the_clock_is_sent_to_a_processor),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
