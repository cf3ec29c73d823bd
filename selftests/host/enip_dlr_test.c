// SPDX-License-Identifier: GPL-2.0
/* A ring node's frames, in literal bytes. */
#include <string.h>

#include "enip_rig.h"
#include "util/number.h"

#define OURS "020000000007"
#define SUPERVISOR "0000bc000001"
#define TAGGED "8100 e005 80e1 0201"

static struct dlr dlr;
static struct eip_bytes sent[DLR_PORTS];
static unsigned int flushes, frames;
static uint64_t now_ns;

static void send_frame(struct dlr *dlr, unsigned int port, const uint8_t *frame, size_t size)
{
	memcpy(sent[port].data, frame, size);
	sent[port].size = size;
	assert_true(size >= 60);
	frames++;
}

static void flush(struct dlr *dlr)
{
	flushes++;
}

static void receive(unsigned int port, unsigned int group, const char *type_and_port,
		    const char *body)
{
	struct eip_bytes frame = eip_hex("01216c0000%02x" SUPERVISOR
					 "80e1 0201 %s c0a80001 00000063 %s",
					 group, type_and_port, body);

	dlr_receive(&dlr, port, enip_reader(frame.data, frame.size), 5, now_ns);
}

static void wait_ms(unsigned int ms)
{
	while (ms--)
		dlr_advance(&dlr, now_ns += NS_PER_MS);
}

static int start(void **state)
{
	static const struct dlr_ops ops = { send_frame, flush };

	dlr = (struct dlr){ &ops, { 2, 0, 0, 0, 0, 7 }, EIP_DEVICE, .up = { true, true } };
	receive(0, 3, "0600", "01");
	flushes = 0;
	frames = 0;
	return 0;
}

static void announcements_set_the_state(void **state)
{
	assert_int_equal(dlr.state, DLR_NORMAL);
	receive(1, 3, "0600", "01");
	assert_int_equal(flushes, 0);
	receive(1, 3, "0600", "02");
	assert_int_equal(dlr.state, DLR_FAULT);
	receive(0, 3, "0600", "01");
	assert_int_equal(flushes, 2);

	eip_start_rack(2, 2);
	eip.target.ring = &dlr;
	eip_ask(eip_hex("0102 2047 2401"));
	eip_expect(&eip.response, "81000000 01 00 0100a8c0" SUPERVISOR "81000000");
	wait_ms(2500);
	eip_ask(eip_hex("0102 2047 2401"));
	eip_expect(&eip.response, "81000000 00 00 00000000 000000000000 81000000");
	assert_int_equal(frames, 0);
}

static void a_lost_link_is_reported_through_the_other(void **state)
{
	dlr_link(&dlr, 0, false);
	eip_expect(&sent[1], SUPERVISOR OURS TAGGED "0402 c0a80010 00000001 02 00...");
	assert_int_equal(dlr.state, DLR_FAULT);
	assert_int_equal(flushes, 1);
	receive(1, 3, "0500", "");
	eip_expect(&sent[1], SUPERVISOR OURS TAGGED "0402 c0a80010 00000002 02 00...");
	assert_int_equal(frames, 2);
}

static void a_silent_neighbour_is_reported_after_three_tries(void **state)
{
	receive(0, 3, "0500", "");
	assert_int_equal(frames, 0);
	receive(0, 3, "0600", "02");
	receive(0, 3, "0500", "");
	eip_expect(&sent[0], "01216c000002" OURS TAGGED "0201 c0a80010 00000001 00...");
	receive(0, 2, "0302", "01");
	wait_ms(299);
	assert_int_equal(frames, 4);
	wait_ms(1000);
	eip_expect(&sent[0], SUPERVISOR OURS TAGGED "0401 c0a80010 00000005 81 00...");
	assert_int_equal(frames, 5);
}

static void neighbours_are_answered_and_signed_on(void **state)
{
	receive(1, 2, "0201", "");
	eip_expect(&sent[1], "01216c000002" OURS TAGGED "0302 c0a80010 00000063 01 00...");
	receive(1, 2, "0701", "0001" SUPERVISOR "c0a80001 0000");
	eip_expect(&sent[0], "01216c000002" OURS TAGGED "0701 c0a80001 00000063 0002" SUPERVISOR
			     "c0a80001" OURS "c0a80010 00...");
	receive(1, 2, "0701", "0009 00");
	receive(0, 3, "0900", "00");
	assert_int_equal(frames, 2);
	receive(0, 3, "0900", "01");
	eip_expect(&sent[1], "01216c000005" OURS TAGGED "0a02 c0a80010...");
	assert_int_equal(flushes, 2);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, eip_stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(announcements_set_the_state),
		TEST(a_lost_link_is_reported_through_the_other),
		TEST(a_silent_neighbour_is_reported_after_three_tries),
		TEST(neighbours_are_answered_and_signed_on),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
