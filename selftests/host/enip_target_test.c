// SPDX-License-Identifier: GPL-2.0
/* An adapter's sessions and messages, in literal bytes. */
#include <string.h>

#include "enip_rig.h"

#define CONTEXT "0102030405060708"
#define EXPLICIT                                         \
	((struct eip_open){ .path = "2002 2401",         \
			    .transport = 0xa3,           \
			    .output_parameters = 0x43f4, \
			    .input_parameters = 0x43f4,  \
			    .output_us = 100000 })

static int start(void **state)
{
	eip_start_rack(24, 24);
	return 0;
}

static void command(const char *code, const char *length, const char *data)
{
	eip_send(eip_hex("%s %s 00000000 00000000" CONTEXT "00000000 %s", code, length, data));
}

static void lists_need_no_session(void **state)
{
	eip_dial(1, EIP_STRANGER, false);
	command("6300", "0000", "");
	eip_expect(&eip.frame,
		   "6300 2d00 00000000 00000000" CONTEXT "00000000 0100 0c00 2700 0100\n"
		   "0002 af12 c0a80010 0000000000000000\n"
		   "2e00 0200 d403 0203 3400 10000002 05 42656e6368 03");
	command("0400", "0000", "");
	eip_expect(&eip.frame, "0400 1a00 00000000 00000000" CONTEXT "00000000\n"
			       "0100 0001 1400 0100 2001 436f6d6d756e69636174696f6e730000");
	command("6400", "0000", "");
	eip_expect(&eip.frame, "6400 0200 00000000 00000000" CONTEXT "00000000 0000");
}

static void datagrams_get_only_the_lists(void **state)
{
	struct eip_bytes ask = eip_hex("6300 0000 00000000 00000000" CONTEXT "00000000"), answer;
	struct enip_writer writer = ENIP_WRITER(answer.data), again = ENIP_WRITER(ask.data);

	assert_true(enip_target_discover(&eip.target, enip_reader(ask.data, ask.size), &writer));
	assert_false(enip_target_discover(&eip.target, enip_reader(answer.data, writer.size),
					  &again));
	ask.data[0] = ENIP_REGISTER_SESSION;
	assert_false(enip_target_discover(&eip.target, enip_reader(ask.data, ask.size), &writer));
}

static void bad_commands_get_their_status(void **state)
{
	static const char *const rows[][4] = {
		{ "6f00", "0000", "", "6f00 0000 00000000 64000000..." },
		{ "6500", "0400", "02000000", "6500 0400 00000000 69000000..." },
		{ "6500", "0200", "0100", "6500 0000 00000000 65000000..." },
		{ "6f00", "0020", "", "6f00 0000 00000000 65000000..." },
		{ "3412", "0000", "", "3412 0000 00000000 01000000..." },
		{ "0000", "0200", "abcd", "" },
		{ "6500", "0400", "01000000",
		  "6500 0400 xxxxxxxx 00000000" CONTEXT "00000000 01000000" },
		{ "6500", "0400", "01000000", "6500 0400 00000000 01000000..." },
		{ "6f00", "0000", "", "6f00 0000 00000000 64000000..." },
		{ "6600", "0000", "", "" },
	};

	eip_dial(1, EIP_PLC, false);
	eip_send(eip_hex("6300 0000 00000000 00000000" CONTEXT "01000000"));
	assert_int_equal(eip.frame.size, 0);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_true(eip.open[1]);
		command(rows[i][0], rows[i][1], rows[i][2]);
		eip_expect(&eip.frame, rows[i][3]);
	}
	assert_false(eip.open[1]);
}

static void expect_rows(const char *const (*rows)[2], size_t count)
{
	for (size_t i = 0; i < count; i++) {
		eip_ask(eip_hex("%s", rows[i][0]));
		eip_expect(&eip.response, rows[i][1]);
	}
}

static void paths_of_every_width_are_taken(void **state)
{
	static const char *const rows[][2] = {
		{ "0e03 2001 2401 3001", "8e000000 2e00" },
		{ "0e06 21000100 25000100 31000100", "8e000000 2e00" },
		{ "0e05 2001 260001000000 3001", "8e000000 2e00" },
		{ "0e08 3404 2e00 0000 0000 0000 2001 2401 3001", "8e000000 2e00" },
		{ "0e08 3404 0100 0000 0000 0000 2001 2401 3001", "8e002500" },
		{ "0102 2001 2401", "81000000 2e00 0200 d403 0203 3400 10000002 05 42656e6368" },
		{ "0e03 2001 2400 3001", "8e000000 0100" },
		{ "0e03 2001 2402 3001", "8e000500" },
		{ "0e03 2001 2401 3063", "8e001400" },
		{ "1003 2001 2401 3001 0100", "90000e00" },
		{ "4c02 2001 2401", "cc000800" },
		{ "0e03 9103 616263 00", "8e000400" },
		{ "0e09 2001", "8e002600" },
		{ "0e03 2047 2401 3001", "8e000500" },
	};

	expect_rows(rows, ARRAY_SIZE(rows));
}

static void routes_end_here_or_are_refused(void **state)
{
	static const char *const rows[][2] = {
		{ "5202 2006 2401 070e 0800 0e03 2001 2401 3001 0100 0100", "8e000000 2e00" },
		{ "5202 2006 2401 070e 0800 0e03 2001 2401 3001 0000", "8e000000 2e00" },
		{ "5202 2006 2401 070e 0900 1003 20f5 2401 3008 05 00 0100 0100", "90000000" },
		{ "5202 2006 2401 070e 0800 0e03 2001 2401 3007 0100 0305", "d2000101 1103 0100" },
		{ "5202 2006 2401 070e 0800 0e03 2001 2401 3007 0100 0103", "d2000101 1203 0100" },
		{ "5202 2006 2401 070e 2000 0e03", "d2000101 0502 0000" },
	};

	expect_rows(rows, ARRAY_SIZE(rows));
}

static void the_network_objects_report_the_interface(void **state)
{
	static const char *const rows[][2] = {
		{ "0e03 20f5 2401 3001", "8e000000 01000000" },
		{ "0e03 20f5 2401 3004", "8e000000 0200 20f6 2401" },
		{ "0e03 20f5 2401 3005",
		  "8e000000 1000a8c0 00ffffff 0100a8c0 00000000 00000000 0000" },
		{ "1003 20f5 2401 3005 00", "90000e00" },
		{ "0e03 20f5 2401 3006", "8e000000 0500 70756d7031 00" },
		{ "1003 20f5 2401 3006 0300 66616e 00", "90000000" },
		{ "0e03 20f5 2401 3006", "8e000000 0300 66616e 00" },
		{ "1003 20f5 2401 3006 0200 410a", "90000900" },
		{ "1003 20f5 2401 3008 00", "90000900" },
		{ "1003 20f5 2401 3008 0405", "90001500" },
		{ "1003 20f5 2401 3008 04", "90000000" },
		{ "0e03 20f5 2401 3001", "8e000000 11000000" },
		{ "0e03 20f5 2401 3009", "8e000000 0000 2000 e002c0ef" },
		{ "1003 20f5 2401 300d 110e", "90000900" },
		{ "0e03 20f6 2401 3001", "8e000000 64000000" },
		{ "0e03 20f6 2401 3002", "8e000000 0f000000" },
		{ "0e03 20f6 2401 3003", "8e000000 001c01009a19" },
		{ "0e03 20f6 2402 3003", "8e000500" },
		{ "1003 202b 2401 3001 2000", "90000000" },
		{ "0e03 202b 2401 3001", "8e000000 2000" },
		{ "0e03 202b 2401 3003", "8e000000 0400" },
		{ "0502 2001 2401 01", "85002000" },
		{ "0502 2001 2401 00", "85000000" },
		{ "0e03 20f5 2401 3001", "8e000000 01000000" },
	};

	expect_rows(rows, ARRAY_SIZE(rows));
}

static void multiple_services_keep_their_order_and_failures(void **state)
{
	static const char *const rows[][2] = {
		{ "0a02 2002 2401 0200 0600 0e00 0e03 2001 2401 3001 0e03 2064 2401 3006",
		  "8a000000 0200 0600 0c00 8e000000 2e00 8e000000 01" },
		{ "0a02 2002 2401 0200 0600 0e00 0e03 2001 2401 3063 0e03 2064 2401 3006",
		  "8a001e00 0200 0600 0a00 8e001400 8e000000 02" },
		{ "0a02 2002 2401 0200 0600 4000 0e03 2064 2401 3001", "8a002000" },
		{ "0a02 2002 2401 0000", "8a002000" },
	};

	expect_rows(rows, ARRAY_SIZE(rows));
	assert_int_equal(eip.requests, 2);

	eip.defer = true;
	eip_ask(eip_hex("0a02 2002 2401 0200 0600 0e00 0e03 2064 2401 3001 0e03 2064 2401 3002"));
	enip_session_resume(eip.session, eip.now_ns);
	assert_true(eip.session->busy);
	assert_int_equal(eip.frame.size, 0);
	enip_session_resume(eip.session, eip.now_ns);
	eip_expect(&eip.response, "8a000000 0200 0600 0b00 8e000000 03 8e000000 04");
}

static void a_repeated_count_gets_the_stored_reply(void **state)
{
	assert_int_equal(eip_open(EXPLICIT), 0);
	for (int i = 0; i < 2; i++) {
		eip_ask_connected(7, eip_hex("4b02 2064 2401"));
		eip_expect(&eip.frame, "7000 1b00 xxxxxxxx 00000000 0000000000000000 00000000\n"
				       "00000000 0000 0200 a100 0400 01002211 b100 0700 0700\n"
				       "cb000000 01");
	}
	eip_ask_connected(8, eip_hex("4b02 2064 2401"));
	eip_expect(&eip.response, "cb000000 02");

	eip_dial(1, EIP_STRANGER, true);
	eip_ask_connected(9, eip_hex("0e03 2064 2401 3001"));
	assert_int_equal(eip.requests, 2);
}

static void class_3_ends_with_its_watchdog_or_session(void **state)
{
	assert_int_equal(eip_open(EXPLICIT), 0);
	eip_wait(9000);
	assert_int_equal(eip_ask_connected(1, eip_hex("0e03 2005 2401 3009")), 0);
	eip_expect(&eip.response, "8e000000 6400");
	eip_wait(1599);
	assert_int_equal(eip_get(5, 1, 1), 3);
	eip_wait(1);
	assert_int_equal(eip_get(5, 1, 1), 0);

	assert_int_equal(eip_open(EXPLICIT), 0);
	eip_dial(0, EIP_PLC, true);
	assert_int_equal(eip_get(5, 1, 1), 0);
}

static void the_large_form_opens_up_to_4002_bytes(void **state)
{
	static const char *const rows[][2] = {
		{ "5b02 2006 2401 0a0e 00000000 44332211 0900 0100 78563412 07000000\n"
		  "01402000 a00f0042 01402000 a00f0042 a3 03 0100 2002 2401",
		  "db000000 xxxxxxxx 44332211 0900 0100 78563412 01402000 01402000 0000" },
		{ "5b02 2006 2401 0a0e 00000000 44332211 0a00 0100 78563412 07000000\n"
		  "01402000 00200042 01402000 00200042 a3 02 2002 2401",
		  "db000102 0901 a20f 0a00 0100 78563412 0000" },
	};
	struct eip_open tiny = EXPLICIT;

	expect_rows(rows, ARRAY_SIZE(rows));
	tiny.input_parameters = 0x4210;
	assert_int_equal(eip_open(tiny), 0);
	assert_int_equal(eip_ask_connected(1, eip_hex("0e03 2004 2464 3003")), 0x11);
}

static void strangers_may_only_look(void **state)
{
	eip_own(150, 100, 24);
	eip_dial(1, EIP_STRANGER, true);
	assert_int_equal(eip_get(1, 1, 1), 46);
	assert_int_equal(eip_set(0xf5, 1, 8, 9, 1), 0x0f);
	assert_int_equal(eip_ask(eip_hex("0502 2001 2401")), 0x0f);
	assert_int_equal(eip_ask(eip_hex("4b02 2064 2401")), 0x0f);
	eip_ask(eip_hex("0a02 2002 2401 0100 0400 1003 20f5 2401 3008 09"));
	eip_expect(&eip.response, "8a001e00 0100 0400 90000f00");
	assert_int_equal(eip_close(1), 0x0f);
	assert_int_equal(eip_open((struct eip_open){ 150, 100, 30, 26 }), 0x0f);
	assert_int_equal(eip_open((struct eip_open){ 198, 100, 2, 26 }), 0);
	assert_int_equal(eip_open(EXPLICIT), 0);
	assert_int_equal(eip_ask_connected(1, eip_hex("1003 20f5 2401 3008 09")), 0x0f);
	assert_int_equal(eip.target.settings.ttl, 1);
	assert_int_equal(eip.requests, 0);

	/* Half of the six connections are not for them. */
	assert_int_equal(eip_open(EXPLICIT), 0x0113);
	eip.session = eip.sessions;
	for (int i = 0; i < 3; i++)
		assert_int_equal(eip_open(EXPLICIT), 0);
	assert_int_equal(eip_open(EXPLICIT), 0x0113);

	eip.target.allow_count = 0;
	assert_int_equal(eip_set(0xf5, 1, 8, 9, 1), 0x0f);
}

static void nobody_can_crowd_out_the_controller(void **state)
{
	eip_dial(1, EIP_STRANGER, true);
	eip_dial(2, EIP_STRANGER, false);
	eip_dial(3, EIP_PLC, true);
	assert_true(eip_dial(4, EIP_STRANGER, true));
	assert_false(eip.open[2]);
	assert_false(eip_dial(2, EIP_STRANGER, true));
	assert_true(eip_dial(2, EIP_PLC, true));
	assert_false(eip.open[1]);
	assert_true(eip_dial(1, EIP_PLC, true));
	assert_false(eip_dial(5, EIP_PLC, true));
}

static void a_silent_session_is_closed_and_its_io_goes_on(void **state)
{
	assert_int_equal(eip_set(0xf5, 1, 13, 2, 2), 0);
	eip_own(150, 100, 24);
	eip_wait(1999);
	assert_true(eip.open[0]);
	eip_wait(1);
	assert_false(eip.open[0]);
	eip_wait(1000);
	assert_int_equal(eip.target.contact, DEVICE_RUN);
	assert_int_equal(eip.packets, 301);
}

static void damaged_requests_do_no_harm(void **state)
{
	static const char *const seeds[] = {
		"5402 2006 2401 0a0e 00000000 01002211 0100 0100 78563412 02000000 10270000 1e48\n"
		"10270000 1a28 01 0b 1202 3132 3404 0000 0000 0000 0000 2004 2401 2c79 2cab",
		"0a02 2002 2401 0200 0600 0e00 0e03 202a 2401 3007 1003 2090 2435 3001 b208",
		"5202 2006 2401 070e 0a00 1003 20f5 2401 3006 0000 0100 0100",
		"1003 2004 2415 3003 6100 8403",
		"0e03 2005 2404 300e",
	};
	uint32_t random = 6;

	eip_start_drive(RIO_ABB_ODVA);
	for (int round = 0; round < 20000; round++) {
		struct eip_bytes request = eip_hex("%s", seeds[round % ARRAY_SIZE(seeds)]);

		for (int i = 0; i <= round % 3; i++) {
			random = random * 1664525 + 1013904223;
			request.data[(random >> 8) % request.size] ^= 1 << (random >> 29);
		}
		request.size -= round % 7 ? 0 : (random >> 16) % request.size;
		eip_ask(request);
		assert_true(eip.response.size >= 4);
		eip_wait(1);
	}
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, eip_stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(lists_need_no_session),
		TEST(datagrams_get_only_the_lists),
		TEST(bad_commands_get_their_status),
		TEST(paths_of_every_width_are_taken),
		TEST(routes_end_here_or_are_refused),
		TEST(the_network_objects_report_the_interface),
		TEST(multiple_services_keep_their_order_and_failures),
		TEST(a_repeated_count_gets_the_stored_reply),
		TEST(class_3_ends_with_its_watchdog_or_session),
		TEST(the_large_form_opens_up_to_4002_bytes),
		TEST(strangers_may_only_look),
		TEST(nobody_can_crowd_out_the_controller),
		TEST(a_silent_session_is_closed_and_its_io_goes_on),
		TEST(damaged_requests_do_no_harm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
