// SPDX-License-Identifier: GPL-2.0
/* An adapter's class 1 connections. */
#include <string.h>

#include "enip_rig.h"
#include "util/number.h"

#define MULTICAST 0x2800
#define KEYED(key) .path = "3404" key "2004 2401 2c96 2c64"

static int start(void **state)
{
	eip_start_rack(4, 2);
	return 0;
}

static bool send_packet(uint32_t peer, const char *sequence, const char *data)
{
	return eip_packet(peer, eip_hex("0200 0280 0800 %08x %s b100 %s", __builtin_bswap32(eip.id),
					sequence, data));
}

static void a_logix_generic_module_is_granted(void **state)
{
	static const char request[] =
		"54 02 20 06 24 01 0A 0E 00 00 00 00 01 00 22 11 01 00 01 00 78 56 34 12 02 00 00 00\n"
		"10 27 00 00 1E 48 10 27 00 00 1A %s 01 09\n"
		"34 04 00 00 00 00 00 00 00 00 20 04 24 01 2C 79 2C AB";

	eip_start_drive(RIO_ABB_ODVA);
	eip_ask(eip_hex(request, "48"));
	eip_expect(&eip.response,
		   "d4000000 xxxxxxxx 01002211 0100 0100 78563412 10270000 10270000 0000");
	eip_wait(1);
	eip_expect(&eip.packet, "0200 0280 0800 01002211 01000000 b100 1a00 0100 7003 0000\n"
				"0000 0000 0000 0000 0000 0000 0000 0000 0000 0000");
	assert_int_equal(eip.destination.address, EIP_PLC);
	assert_int_equal(eip.destination.port, 2222);
	eip_ask(eip_hex(request, "48"));
	eip_expect(&eip.response, "d4000101 0001 0100 0100 78563412 0000");
	assert_int_equal(eip_close(1), 0);
	eip_expect(&eip.response, "ce000000 0100 0100 78563412 0000");
	assert_int_equal(eip_close(1), 0x0107);

	assert_int_equal(eip_ask(eip_hex(request, "28")), 0);
	assert_memory_equal(eip.frame.data + eip.frame.size - 20,
			    eip_hex("0180 1000 0002 08ae efc002e5 0000000000000000").data, 20);
}

static void each_refusal_has_its_status(void **state)
{
	static const struct {
		unsigned int status;
		struct eip_open open;
	} rows[] = {
		{ 0x0108, { 150, 100, 8, 6, .multiplier = 8 } },
		{ 0x0111, { 150, 100, 8, 6, .input_us = 999 } },
		{ 0x0111, { 150, 100, 8, 6, .output_us = 500 } },
		{ 0x0114, { 0, 0, 8, 6, KEYED("0100 0000 0000 0000") } },
		{ 0x0114, { 0, 0, 8, 6, KEYED("2e00 0200 d503 0000") } },
		{ 0x0115, { 0, 0, 8, 6, KEYED("2e00 6400 d403 0000") } },
		{ 0x0116, { 0, 0, 8, 6, KEYED("2e00 0200 d403 0100") } },
		{ 0x0116, { 0, 0, 8, 6, KEYED("2e00 0200 d403 0202") } },
		{ 0x0116, { 0, 0, 8, 6, KEYED("2e00 0200 d403 8204") } },
		{ 0x0116, { 0, 0, 8, 6, KEYED("2e00 0200 d403 8200") } },
		{ 0, { 0, 0, 8, 6, KEYED("2e00 0200 d403 8202") } },
		{ 0, { 0, 0, 8, 6, KEYED("2e00 0200 d403 0203") } },
		{ 0, { 0, 0, 8, 6, KEYED("2e00 0000 0000 0200") } },
		{ 0x0114,
		  { 0, 0, 8, 6, .path = "3405 0000 0000 0000 0000 01000000 2004 2c96 2c64" } },
		{ 0x0117, { 0, 0, 8, 6, .path = "2004 2401" } },
		{ 0x0119, { 199, 100, 2, 6, .input_parameters = MULTICAST } },
		{ 0x011b, { 0, 0, 8, 6, .transport = 0x11, .path = "430b 2004 2401 2c96 2c64" } },
		{ 0x011c, { 150, 100, 8, 6, .transport = 0x02 } },
		{ 0x011d, { 150, 100, 8, 6, .transport = 0x31 } },
		{ 0x011e, { 0, 0, 8, 6, .transport = 0x23, .path = "2002 2401" } },
		{ 0x011f, { 150, 100, 8, 6, .output_parameters = 0x4a00 } },
		{ 0x0120, { 150, 100, 8, 6, .input_parameters = 0x4a00 } },
		{ 0x0123, { 150, 100, 8, 6, .output_parameters = MULTICAST } },
		{ 0x0124, { 150, 100, 8, 6, .input_parameters = 0x0800 } },
		{ 0x0125, { 150, 100, 8, 6, .output_parameters = 0xc800 } },
		{ 0x0126, { 0, 0, 8, 6, .path = "2004 2401 2c96 2c64 8001 0000" } },
		{ 0x0127, { 150, 100, 4, 6 } },
		{ 0x0127, { 198, 100, 8, 6 } },
		{ 0x0128, { 150, 100, 8, 4 } },
		{ 0x0129, { 0, 0, 8, 6, .path = "2004 2402 2c96 2c64" } },
		{ 0x012a, { 151, 100, 8, 6 } },
		{ 0x012b, { 150, 101, 8, 6 } },
		{ 0x0132, { 150, 100, 8, 6, 0x0800, 0x0800 } },
		{ 0x0311, { 0, 0, 8, 6, .path = "0205 2004 2401 2c96 2c64" } },
		{ 0x0312, { 0, 0, 8, 6, .path = "0105 2004 2401 2c96 2c64" } },
		{ 0x0315, { 0, 0, 8, 6, .path = "9102 4142" } },
		{ 0, { 0, 0, 8, 6, .path = "2004 2c96 2c64" } },
		{ 0, { 0, 0, 8, 6, .path = "2004 2401 2004 2496 2004 2464" } },
		{ 0, { 0, 0, 8, 6, .path = "21000400 25000100 2d009600 2e0064000000 8000" } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_int_equal(eip_open(rows[i].open), rows[i].status);
		assert_int_equal(eip_close(eip.serial), rows[i].status ? 0x0107 : 0);
	}
}

static void a_size_refusal_carries_the_size_wanted(void **state)
{
	eip_start_rack(500, 32);
	eip_open((struct eip_open){ 150, 100, 30, 502 });
	eip_expect(&eip.response, "d4 00 01 02 27 01 26 00 0100 0100 78563412 00 00");
	eip_open((struct eip_open){ 150, 100, 38, 500 });
	eip_expect(&eip.response, "d4 00 01 02 28 01 f6 01...");
}

static void the_outputs_have_one_owner(void **state)
{
	eip_start_drive(RIO_ABB_ODVA);
	assert_int_equal(eip_open((struct eip_open){ 21, 70, 10, 6 }), 0x012f);
	eip_own(21, 71, 4);
	assert_int_equal(eip_open((struct eip_open){ 21, 71, 10, 6 }), 0x0106);
	assert_int_equal(eip_open((struct eip_open){ 20, 70, 10, 6 }), 0x0106);
	assert_int_equal(eip_set(4, 21, 3, 0, 4), 0x0c);
	assert_int_equal(eip_get(1, 1, 5) & 1, 1);
}

static void any_size_up_to_500_bytes_is_exchanged(void **state)
{
	static const size_t sizes[] = { 1, 2, 255, 499, 500 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		eip_start_rack(sizes[i], sizes[i]);
		eip_own(150, 100, sizes[i]);
		eip.outputs[sizes[i] - 1] = 0x5a;
		eip.inputs[sizes[i] - 1] = 0xa5;
		eip_wait(10);
		assert_int_equal(eip.target.outputs[sizes[i] - 1], 0x5a);
		assert_int_equal(eip.packet.size, 20 + sizes[i]);
		assert_int_equal(eip.packet.data[eip.packet.size - 1], 0xa5);
	}
}

/* Woken 300 us late every time, as a loaded gateway is. */
static void the_interval_granted_is_kept(void **state)
{
	static const uint32_t intervals[] = { 1000, 2500, 4000 };

	for (size_t i = 0; i < ARRAY_SIZE(intervals); i++) {
		struct eip_open open = { 198, 100, 2, 6, .input_us = intervals[i] };
		uint64_t end = eip.now_ns + NS_PER_S;

		assert_int_equal(eip_open(open), 0);
		assert_int_equal(cip_load(eip.response.data + 24, 4), intervals[i]);
		for (eip.packets = 0; eip.now_ns < end;)
			eip.now_ns = enip_target_advance(&eip.target, eip.now_ns) + 300000;
		assert_int_equal(eip.packets, 1000000 / intervals[i]);
		eip_close(eip.serial);
	}
}

static void more_packets_than_the_link_can_carry_are_refused(void **state)
{
	struct eip_open fast = { 198, 100, 2, 6, .output_us = 1000, .input_us = 1000 };

	eip.budget.limit = 4000;
	assert_int_equal(eip_open(fast), 0);
	assert_int_equal(eip_open(fast), 0);
	assert_int_equal(eip_open(fast), 0x0302);
	eip_close(1);
	assert_int_equal(eip_open(fast), 0);
}

static void only_new_packets_from_the_owner_count(void **state)
{
	assert_int_equal(eip_open((struct eip_open){ 150, 100, 8, 6 }), 0);
	assert_false(send_packet(EIP_STRANGER, "01000000", "0800 0100 01000000 ffff"));
	assert_true(send_packet(EIP_PLC, "feffffff", "0800 0300 01000000 1111"));
	assert_int_equal(eip.target.contact, DEVICE_RUN);
	send_packet(EIP_PLC, "fdffffff", "0800 0400 01000000 2222");
	send_packet(EIP_PLC, "ffffffff", "0700 0400 01000000 22");
	send_packet(EIP_PLC, "01000000", "0800 0300 00000000 3333");
	assert_int_equal(eip.target.contact, DEVICE_IDLE);
	assert_int_equal(eip.target.outputs[0], 0x11);
	send_packet(EIP_PLC, "02000000", "0800 3800 01000000 4444");
	assert_int_equal(eip.target.outputs[0], 0x44);
	assert_int_equal(eip.deliveries, 3);
}

static void the_watchdog_frees_the_connection(void **state)
{
	assert_int_equal(eip_open((struct eip_open){ 150, 100, 8, 6 }), 0);
	assert_int_equal(eip_get(1, 1, 102), 2);
	eip_wait(9999);
	send_packet(EIP_PLC, "01000000", "0800 0100 01000000 1111");
	eip_wait(159);
	assert_int_equal(eip_get(1, 1, 5), 0x65);
	assert_int_equal(eip_set(5, 4, 9, 0, 2), 0x09);
	eip_wait(1);
	assert_int_equal(eip.target.contact, DEVICE_LOST);
	assert_int_equal(eip.target.outputs[0], 0);
	assert_int_equal(eip_get(1, 1, 5), 0x24);
	assert_int_equal(eip_get(1, 1, 102), 3);
	assert_int_equal(eip_get(5, 4, 1), 4);
	eip.packets = 0;
	eip_wait(100);
	assert_int_equal(eip.packets, 0);

	assert_int_equal(eip_open((struct eip_open){ 150, 100, 8, 6 }), 0);
	assert_int_equal(eip_set(5, 4, 12, 1, 1), 0);
	assert_int_equal(eip_set(5, 4, 9, 5, 2), 0);
	eip_wait(80);
	assert_int_equal(eip_get(5, 4, 1), 0);
	assert_int_equal(eip_get(1, 1, 102), 1);
}

static void listeners_share_a_multicast_and_end_with_it(void **state)
{
	struct eip_open owner = { 150, 100, 8, 6, .input_parameters = MULTICAST };
	struct eip_open watcher = { 198, 100, 2, 6, .input_parameters = MULTICAST };
	struct eip_open listener = { 199, 100, 2, 6, .input_parameters = MULTICAST };
	uint32_t id;

	assert_int_equal(eip_open(owner), 0);
	id = cip_load(eip.response.data + 8, 4);
	assert_int_equal(eip_open(watcher), 0);
	assert_int_equal(eip_open(listener), 0);
	assert_int_equal(cip_load(eip.response.data + 8, 4), id);
	assert_int_equal(eip_open((struct eip_open){ 199, 100, 2, 6 }), 0x0124);
	listener.input_us = 20000;
	assert_int_equal(eip_open(listener), 0x0801);
	eip_dial(1, 0x0a000001, true);
	assert_int_equal(eip_open(watcher), 0x0813);
	eip.session = eip.sessions;

	eip_wait(99);
	assert_int_equal(eip.packets, 10);
	assert_int_equal(eip.destination.address, 0xefc002e0);
	assert_int_equal(eip_close(1), 0);
	eip_wait(100);
	assert_int_equal(eip.packets, 20);
	assert_int_equal(eip_close(2), 0);
	assert_int_equal(eip_close(3), 0x0107);
}

static void a_change_of_state_goes_at_once_unless_inhibited(void **state)
{
	struct eip_open open = { 0,
				 0,
				 2,
				 6,
				 .transport = 0x11,
				 .input_us = 1000000,
				 .path = "4314 2004 2401 2cc6 2c64" };

	assert_int_equal(eip_open(open), 0);
	eip_wait(500);
	assert_int_equal(eip.packets, 1);
	eip.inputs[0] = 1;
	eip_wait(1);
	eip_expect(&eip.packet, "0200 0280 0800 01002211 02000000 b100 0600 0200 01000000");
	eip.inputs[0] = 2;
	eip_wait(19);
	assert_false(enip_target_has_sent(&eip.target));
	eip_wait(1);
	assert_true(enip_target_has_sent(&eip.target));
	eip_wait(1000);
	eip_expect(&eip.packet, "0200 0280 0800 01002211 04000000 b100 0600 0300 02000000");
}

static void a_drives_other_assemblies_are_watched_for_changes(void **state)
{
	struct eip_open open = { 198, 171, 2, 26, .transport = 0x11, .input_us = 1000000 };

	eip_start_drive(RIO_ABB_ODVA);
	assert_int_equal(eip_open(open), 0);
	assert_int_equal(enip_target_advance(&eip.target, eip.now_ns), eip.now_ns + DEVICE_STEP_NS);
	eip_wait(500);
	assert_int_equal(enip_target_advance(&eip.target, eip.now_ns), eip.now_ns + DEVICE_STEP_NS);
}

static void outputs_from_a_message_do_not_last(void **state)
{
	assert_int_equal(eip_set(4, 150, 3, 0x1234, 1), 0x13);
	assert_int_equal(eip_set(4, 100, 3, 0x1234, 4), 0x0e);
	assert_int_equal(eip_set(4, 150, 3, 0x1234, 2), 0);
	eip_wait(999);
	assert_int_equal(eip_get(4, 150, 3), 0x1234);
	assert_int_equal(eip_get(4, 100, 4), 4);
	eip_wait(1);
	assert_int_equal(eip.target.contact, DEVICE_LOST);
	assert_int_equal(eip_get(4, 150, 3), 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, eip_stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_logix_generic_module_is_granted),
		TEST(each_refusal_has_its_status),
		TEST(a_size_refusal_carries_the_size_wanted),
		TEST(the_outputs_have_one_owner),
		TEST(any_size_up_to_500_bytes_is_exchanged),
		TEST(the_interval_granted_is_kept),
		TEST(more_packets_than_the_link_can_carry_are_refused),
		TEST(only_new_packets_from_the_owner_count),
		TEST(the_watchdog_frees_the_connection),
		TEST(listeners_share_a_multicast_and_end_with_it),
		TEST(a_change_of_state_goes_at_once_unless_inhibited),
		TEST(a_drives_other_assemblies_are_watched_for_changes),
		TEST(outputs_from_a_message_do_not_last),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
