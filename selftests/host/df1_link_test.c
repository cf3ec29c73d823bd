// SPDX-License-Identifier: GPL-2.0
/* The link protocols, each against a peer that is nothing but literal bytes. */
#include <errno.h>
#include <stdio.h>

#include "host/df1_rig.h"

#define ACK "10 06"
#define NAK "10 15"
#define ENQ "10 05"
#define EOT "10 04"
/* An unprotected read of station 9 and its reply, from publication 1770-6.5.16. */
#define READ "10 02 09 00 01 00 01 00 11 00 02 10 03 E2"
#define REPLY "10 02 0A 09 41 00 01 00 FF FF 10 03 AD"
#define EMPTY_REPLY "10 02 00 09 41 00 01 00 10 03 B5"
/* And its half-duplex exchange between stations 7 and 0x11. */
#define MASTER_READ "10 01 11 10 02 11 07 01 00 41 00 12 00 0C 10 03 CF 40"
#define POLL "10 05 11 EF"
#define SLAVE_REPLY "10 02 07 11 41 00 41 00 00 00 00 00 00 00 00 00 00 00 00 00 10 03 41 38"

static struct df1_rig one, *const rig = &one;
static struct df1_rig_result result, other;

static void begin_read(void)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_FULL, RIO_DF1_BCC, 0);
	df1_rig_call(rig, &result, 9, "01 11 00 02");
	assert_sent(rig, READ);
}

static void full_read(void **state)
{
	begin_read();
	df1_rig_feed(rig, ACK);
	assert_int_equal(result.err, DF1_RIG_PENDING);
	df1_rig_feed(rig, REPLY);
	assert_sent(rig, ACK);
	assert_int_equal(result.err, 0);
	assert_hex(result.reply + DF1_HEADER, result.size - DF1_HEADER, "FF FF");
}

static void full_repeats_after_nak(void **state)
{
	begin_read();
	for (int i = 0; i < 3; i++) {
		df1_rig_feed(rig, NAK);
		assert_sent(rig, READ);
	}
	df1_rig_feed(rig, NAK);
	assert_sent(rig, "");
	assert_int_equal(result.err, -ECOMM);
}

static void full_asks_again_with_enq(void **state)
{
	begin_read();
	df1_rig_wait(rig, 999);
	assert_sent(rig, "");
	df1_rig_wait(rig, 3000);
	assert_sent(rig, ENQ " " ENQ " " ENQ);
	df1_rig_wait(rig, 1);
	assert_int_equal(result.err, -EHOSTUNREACH);
}

static void full_ack_is_no_reply(void **state)
{
	begin_read();
	df1_rig_feed(rig, ACK);
	df1_rig_feed_message(rig, -1, "00 09 41 00 02 00 FF FF");
	df1_rig_feed_message(rig, -1, "00 09 48 00 01 00");
	assert_int_equal(rig->counters[DF1_STRAY_REPLIES], 2);
	df1_rig_wait(rig, 2000);
	assert_int_equal(result.err, -ETIMEDOUT);
}

static void full_reply_may_precede_ack(void **state)
{
	begin_read();
	df1_rig_feed(rig, REPLY);
	assert_int_equal(result.err, 0);
	df1_rig_wait(rig, 5000);
	assert_sent(rig, ACK);
}

static void full_takes_embedded_responses(void **state)
{
	begin_read();
	df1_rig_feed(rig, "10 02 00 09 06 00 " NAK " 07 00 03 10 03 E7");
	assert_int_equal(rig->executed, 1);
	assert_sent(rig, ACK " " READ);
}

static void full_waits_out_a_slow_frame(void **state)
{
	begin_read();
	rig->port.byte_ns = 100 * NSEC_PER_MSEC;
	df1_rig_feed(rig, "10 02");
	for (int i = 0; i < 30; i++) {
		df1_rig_wait(rig, 100);
		df1_rig_feed(rig, "00");
	}
	assert_sent(rig, "");
}

static void full_cancelled_call_is_not_repeated(void **state)
{
	begin_read();
	df1_port_cancel(&rig->port, &result);
	df1_rig_feed(rig, NAK);
	df1_rig_wait(rig, 9000);
	assert_sent(rig, "");
	assert_int_equal(result.err, DF1_RIG_PENDING);
}

static void full_reports_a_stuck_port(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_FULL, RIO_DF1_BCC, 0);
	result.err = DF1_RIG_PENDING;
	df1_port_call(&rig->port, &(struct df1_call){ .owner = &result, .data = result.reply });
	df1_port_run(&rig->port, df1_rig_now);
	df1_port_sent(&rig->port, df1_rig_now, -ETIMEDOUT);
	df1_port_run(&rig->port, df1_rig_now);
	assert_int_equal(result.err, -EIO);
}

static void each_station_has_a_window(void **state)
{
	begin_read();
	assert_false(df1_rig_call(rig, &other, 9, "06 03"));
	assert_true(df1_rig_call(rig, &other, 8, "06 03"));
	assert_sent(rig, "");
	df1_rig_feed(rig, ACK);
	assert_sent(rig, "10 02 08 00 06 00 02 00 03 10 03 ED");
	df1_rig_feed(rig, ACK " 10 02 00 08 46 00 02 00 10 03 B0");
	assert_int_equal(other.err, 0);
	assert_int_equal(result.err, DF1_RIG_PENDING);
}

static void full_receiver_repeats_its_last_response(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_FULL, RIO_DF1_BCC, 9);
	df1_rig_feed(rig, ENQ);
	assert_sent(rig, NAK);
	df1_rig_feed(rig, READ);
	assert_sent(rig, ACK " " EMPTY_REPLY);
	df1_rig_feed(rig, ACK " " ENQ " 55 " ENQ);
	assert_sent(rig, ACK " " NAK);
	df1_rig_feed(rig, READ);
	assert_sent(rig, ACK);
	assert_int_equal(rig->executed, 1);
	df1_rig_feed(rig, "10 02 09 00 01 00 02 00 11 00 02 10 03 E2  10 02 09 00 " ENQ);
	assert_sent(rig, NAK " " NAK);
	rig->port.settings.keep_duplicates = true;
	df1_rig_feed(rig, READ);
	assert_int_equal(rig->executed, 2);
}

static void full_may_ignore_station_numbers(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_FULL, RIO_DF1_BCC, 1);
	df1_rig_feed(rig, READ);
	assert_sent(rig, ACK);
	assert_int_equal(rig->counters[DF1_MISADDRESSED], 1);
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_FULL, RIO_DF1_BCC, 1);
	rig->port.settings.any_station = true;
	df1_rig_feed(rig, READ);
	assert_sent(rig, ACK " " EMPTY_REPLY);
}

static void full_refuses_what_it_cannot_answer(void **state)
{
	char message[32];

	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_FULL, RIO_DF1_BCC, 9);
	rig->refuses = true;
	df1_rig_feed(rig, READ);
	assert_sent(rig, ACK " 10 02 00 09 41 30 01 00 10 03 85");
	df1_rig_feed(rig, ACK);
	rig->refuses = false;
	rig->keeps = true;
	for (int i = 0; i <= DF1_GUESTS; i++) {
		sprintf(message, "09 00 06 00 %02X 01 03", i);
		df1_rig_feed_message(rig, -1, message);
		assert_sent(rig, i < DF1_GUESTS ? ACK : NAK);
	}
	df1_port_answer(&rig->port, rig->last, 0xf0, 0x06, NULL, 0);
	df1_rig_run(rig);
	assert_sent(rig, "10 02 00 09 46 F0 0F 01 06 10 03 AB");
	df1_rig_feed(rig, ACK);
	df1_rig_feed_message(rig, -1, message);
	assert_int_equal(rig->executed, DF1_GUESTS + 1);
}

static void begin_master_read(void)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_CRC, 7);
	rig->port.tns = 0x41;
	df1_rig_call(rig, &result, 0x11, "01 12 00 0C");
	assert_sent(rig, MASTER_READ);
}

static void master_polls_for_the_reply(void **state)
{
	begin_master_read();
	rig->port.settings.enq_delay_us = 30000;
	df1_rig_feed(rig, ACK);
	df1_rig_wait(rig, 29);
	assert_sent(rig, "");
	df1_rig_wait(rig, 1);
	assert_sent(rig, POLL);
	df1_rig_feed(rig, EOT);
	df1_rig_wait(rig, 10);
	assert_sent(rig, POLL);
	/* As the publication misprints it. */
	df1_rig_feed(rig,
		     "10 02 07 11 41 00 41 00 00 00 00 00 00 00 00 00 00 00 00 00 10 03 CF 40");
	df1_rig_wait(rig, 510);
	assert_sent(rig, POLL);
	df1_rig_feed(rig, SLAVE_REPLY);
	assert_int_equal(result.err, 0);
	df1_rig_wait(rig, 9000);
	assert_sent(rig, ACK);
}

static void master_repeats_the_whole_message(void **state)
{
	begin_master_read();
	df1_rig_wait(rig, 1499);
	assert_sent(rig, MASTER_READ " " MASTER_READ);
	df1_rig_wait(rig, 9000);
	assert_int_equal(result.err, -EHOSTUNREACH);
	assert_sent(rig, POLL);
}

static void master_knows_its_own_echo(void **state)
{
	begin_master_read();
	df1_rig_feed(rig, MASTER_READ " " ACK);
	df1_rig_call(rig, &other, 2, "06 03");
	df1_rig_feed(rig, POLL " " SLAVE_REPLY);
	df1_rig_feed(rig, ACK);
	df1_rig_wait(rig, 1500);
	assert_int_equal(result.err, 0);
	assert_int_equal(other.err, -EHOSTUNREACH);
}

static void master_broadcasts_without_waiting(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_CRC, 0);
	rig->port.tns = 0x0a;
	df1_rig_call(rig, &result, 0xff, "0F AA 02 07 89 00 00 34 12");
	assert_int_equal(result.err, 0);
	df1_rig_wait(rig, 9000);
	assert_sent(rig, "10 01 FF 10 02 FF 00 0F 00 0A 00 AA 02 07 89 00 00 34 12 10 03 19 BE");
}

static void master_relays_between_slaves(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_BCC, 0);
	df1_rig_call(rig, &result, 2, NULL);
	assert_sent(rig, "10 05 02 FE");
	df1_rig_feed(rig, "10 02 03 02 06 00 01 00 03 10 03 F1");
	assert_int_equal(result.err, 0);
	assert_sent(rig, ACK " 10 01 03 10 02 03 02 06 00 01 00 03 10 03 EE");
	df1_rig_feed(rig, ACK);
	assert_sent(rig, "10 05 03 FD");
	df1_rig_feed(rig, "10 02 02 03 46 00 01 00 10 03 B4");
	assert_sent(rig, ACK " 10 01 02 10 02 02 03 46 00 01 00 10 03 B2");
	df1_rig_feed(rig, ACK);
	df1_rig_wait(rig, 9000);
	assert_sent(rig, "");
	assert_int_equal(rig->executed, 0);
}

static void master_tells_of_a_failed_relay(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_BCC, 0);
	df1_rig_call(rig, &result, 2, NULL);
	df1_rig_feed(rig, "10 02 03 02 06 00 01 00 03 10 03 F1");
	df1_rig_wait(rig, 1499);
	df1_rig_take(rig);
	df1_rig_wait(rig, 501);
	assert_sent(rig, "10 05 03 FD 10 01 02 10 02 02 03 46 02 01 00 10 03 B0");
}

static void master_rebroadcasts_and_does_not_execute(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_BCC, 0);
	df1_rig_call(rig, &result, 2, NULL);
	df1_rig_take(rig);
	df1_rig_feed(rig, "10 02 FF 02 08 00 01 00 00 00 05 00 10 03 F1");
	df1_rig_wait(rig, 9000);
	assert_sent(rig, ACK " 10 01 FF 10 02 FF 02 08 00 01 00 00 00 05 00 10 03 F2");
	assert_int_equal(rig->executed, 0);
}

static void master_polls_a_dead_slave_seldom(void **state)
{
	df1_rig_init(rig, RIO_ROLE_SCANNER, RIO_DF1_HALF, RIO_DF1_CRC, 0);
	rig->port.settings.poll[240 / 8] = 1;
	df1_port_start(&rig->port);
	df1_rig_wait(rig, 6000);
	assert_sent(rig, "10 05 F0 10 10 05 F0 10 10 05 F0 10");
	df1_rig_wait(rig, 600);
	assert_sent(rig, "10 05 F0 10");
	df1_rig_feed(rig, EOT);
	df1_rig_wait(rig, 10);
	assert_sent(rig, "10 05 F0 10");
}

static void begin_slave(void)
{
	static const uint8_t zeros[12];

	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_HALF, RIO_DF1_CRC, 0x11);
	rig->keeps = true;
	df1_rig_feed(rig, MASTER_READ);
	assert_sent(rig, ACK);
	df1_rig_feed(rig, POLL);
	assert_sent(rig, EOT);
	df1_port_answer(&rig->port, rig->last, 0, 0, zeros, sizeof(zeros));
	df1_rig_wait(rig, 100);
	assert_sent(rig, "");
	df1_rig_feed(rig, POLL);
	assert_sent(rig, SLAVE_REPLY);
}

static void slave_answers_when_polled(void **state)
{
	begin_slave();
	df1_rig_feed(rig, SLAVE_REPLY " " ACK " " POLL);
	assert_sent(rig, EOT);
	df1_rig_feed(rig, MASTER_READ);
	assert_sent(rig, ACK);
	assert_int_equal(rig->executed, 1);
	rig->port.settings.suppress_eot = true;
	df1_rig_feed(rig, POLL);
	assert_sent(rig, "");
}

static void slave_ignores_the_ack_of_another(void **state)
{
	begin_slave();
	for (int i = 0; i < 3; i++) {
		df1_rig_feed(rig, "10 05 12 EE " ACK " " POLL);
		assert_sent(rig, i < 2 ? SLAVE_REPLY : EOT);
	}
}

static void slave_is_flushed_by_nak(void **state)
{
	begin_slave();
	df1_rig_call(rig, &result, 7, "06 03");
	df1_rig_feed(rig, NAK " " POLL);
	assert_sent(rig, EOT);
	assert_int_equal(result.err, -ECOMM);
}

static void slave_is_silent_unless_addressed(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_HALF, RIO_DF1_CRC, 16);
	df1_rig_feed(rig, MASTER_READ " " POLL " " SLAVE_REPLY " 10 05 10 10 F1");
	df1_rig_feed(rig, "10 01 10 10 10 02 10 10 00 0F 00 09 00 A2 02 07 89 00 00 10 03 2A AE");
	assert_int_equal(rig->executed, 0);
	df1_rig_feed(rig, "10 01 FF 10 02 FF 00 0F 00 0A 00 AA 02 07 89 00 00 34 12 10 03 19 BE");
	assert_int_equal(rig->executed, 1);
	assert_sent(rig, "");
	df1_rig_feed(rig, "10 05 10 10 F0");
	assert_sent(rig, EOT);
	df1_rig_feed(rig, "10 01 10 10 10 02 10 10 00 0F 00 09 00 A2 02 07 89 00 00 10 03 2A AF");
	assert_sent(rig, ACK);
}

static void slave_keeps_its_response_delay(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_HALF, RIO_DF1_CRC, 0x11);
	rig->port.settings.reply_delay_us = 20000;
	df1_rig_feed(rig, MASTER_READ);
	df1_rig_wait(rig, 19);
	assert_sent(rig, "");
	df1_rig_wait(rig, 1);
	assert_sent(rig, ACK);
	/* Once the master has moved on, a late answer would collide. */
	df1_rig_feed(rig, POLL " 10 05 12 EE");
	df1_rig_wait(rig, 100);
	assert_sent(rig, "");
}

static void radio_has_no_link_control(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_RADIO, RIO_DF1_BCC, 9);
	df1_rig_feed(rig, ENQ " 10 02 09 00 01 00 07 00 11 00 02 10 03 E2 " READ " " READ);
	assert_sent(rig, EMPTY_REPLY);
	df1_rig_feed_message(rig, -1, "08 00 06 00 02 00 03");
	df1_rig_feed_message(rig, -1, "FF 00 08 00 03 00 00 00 05 00");
	assert_int_equal(rig->executed, 2);
	assert_sent(rig, "");
	df1_rig_call(rig, &result, 1, "06 03");
	df1_rig_wait(rig, 2000);
	assert_sent(rig, "10 02 01 09 06 00 01 00 03 10 03 EC");
	assert_int_equal(result.err, -ETIMEDOUT);
}

static void radio_forwards_once(void **state)
{
	df1_rig_init(rig, RIO_ROLE_ADAPTER, RIO_DF1_RADIO, RIO_DF1_BCC, 4);
	rig->port.settings.forward[0] = 1 << 0 | 1 << 4;
	rig->port.settings.forward[1] = 1 << 1;
	df1_rig_feed(rig, READ " " READ " " EMPTY_REPLY);
	assert_sent(rig, READ " " EMPTY_REPLY);
	df1_rig_feed_message(rig, -1, "08 00 06 00 02 00 03");
	df1_rig_feed_message(rig, -1, "09 04 06 00 02 00 03");
	assert_sent(rig, "");
	assert_int_equal(rig->executed, 0);
}

static void monitor_only_counts(void **state)
{
	df1_rig_init(rig, RIO_ROLE_MONITOR, RIO_DF1_FULL, RIO_DF1_BCC, 9);
	df1_rig_feed(rig, READ " " NAK " " ENQ " 10 02 09 " ENQ);
	assert_sent(rig, "");
	assert_int_equal(rig->counters[DF1_MESSAGES_RECEIVED], 1);
	assert_int_equal(rig->counters[DF1_DAMAGED_FRAMES], 1);
	assert_int_equal(rig->executed, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(full_read),
		cmocka_unit_test(full_repeats_after_nak),
		cmocka_unit_test(full_asks_again_with_enq),
		cmocka_unit_test(full_ack_is_no_reply),
		cmocka_unit_test(full_reply_may_precede_ack),
		cmocka_unit_test(full_takes_embedded_responses),
		cmocka_unit_test(full_waits_out_a_slow_frame),
		cmocka_unit_test(full_cancelled_call_is_not_repeated),
		cmocka_unit_test(full_reports_a_stuck_port),
		cmocka_unit_test(each_station_has_a_window),
		cmocka_unit_test(full_receiver_repeats_its_last_response),
		cmocka_unit_test(full_may_ignore_station_numbers),
		cmocka_unit_test(full_refuses_what_it_cannot_answer),
		cmocka_unit_test(master_polls_for_the_reply),
		cmocka_unit_test(master_repeats_the_whole_message),
		cmocka_unit_test(master_knows_its_own_echo),
		cmocka_unit_test(master_broadcasts_without_waiting),
		cmocka_unit_test(master_relays_between_slaves),
		cmocka_unit_test(master_tells_of_a_failed_relay),
		cmocka_unit_test(master_rebroadcasts_and_does_not_execute),
		cmocka_unit_test(master_polls_a_dead_slave_seldom),
		cmocka_unit_test(slave_answers_when_polled),
		cmocka_unit_test(slave_ignores_the_ack_of_another),
		cmocka_unit_test(slave_is_flushed_by_nak),
		cmocka_unit_test(slave_is_silent_unless_addressed),
		cmocka_unit_test(slave_keeps_its_response_delay),
		cmocka_unit_test(radio_has_no_link_control),
		cmocka_unit_test(radio_forwards_once),
		cmocka_unit_test(monitor_only_counts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
