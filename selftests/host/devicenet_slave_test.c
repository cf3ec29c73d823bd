// SPDX-License-Identifier: GPL-2.0
/* A presented node at MAC ID 9, against literal frames. */
#include "host/devicenet_rig.h"

#include "devicenet/logic/slave.h"

static struct dnet_slave slave;
static struct {
	u8 inputs[RIO_DNET_IO_MAX];
	bool pending, running, forwards;
	int timeouts, releases, restarted_at;
	struct dnet_explicit *forwarded;
} app;

static const u8 *on_inputs(struct dnet_slave *unused, bool take)
{
	app.pending &= !take;
	return app.inputs;
}

static bool on_pending(struct dnet_slave *unused)
{
	return app.pending;
}

static void on_outputs(struct dnet_slave *unused, const u8 *data)
{
	app.running = data;
}

static void on_lost(struct dnet_slave *unused, bool timed_out)
{
	app.running = false;
	app.timeouts += timed_out;
	app.releases += !timed_out;
}

static bool on_forward(struct dnet_slave *unused, struct dnet_explicit *conn)
{
	app.forwarded = conn;
	return app.forwards;
}

static void on_restart(struct dnet_slave *unused, u8 mac)
{
	app.restarted_at = mac;
}

static const struct dnet_slave_ops ops = {
	.inputs = on_inputs,
	.pending = on_pending,
	.outputs = on_outputs,
	.lost = on_lost,
	.forward = on_forward,
	.restart = on_restart,
};

static void receive(const struct dnet_frame *frame)
{
	dnet_slave_receive(&slave, frame, dnet_rig.now);
}

static ktime_t run(void)
{
	return dnet_slave_run(&slave, dnet_rig.now);
}

static void present(u8 choices, const char *inputs, u8 input_size, u8 outputs)
{
	dnet_rig_start(9, receive, run);
	memset(&app, 0, sizeof(app));
	memcpy(app.inputs, inputs, input_size);
	dnet_slave_init(&slave, &ops, &dnet_rig.wire);
	slave.config.identity = (struct rio_dnet_identity){
		0x2345, 0x1234, 0, 1, RIO_DNET_REVISION(1, 0), "WEATHER STATION",
	};
	slave.config.choices = DNET_CHOICE_EXPLICIT | choices;
	slave.config.inputs = input_size;
	slave.config.outputs = outputs;
	slave.server.ucmm = false;
}

static void change(u8 first)
{
	app.inputs[0] = first;
	app.pending = true;
}

static void a_recorded_conversation(void **state)
{
	present(RIO_DNET_POLL, "\x03\x32\x00", 3, 0);
	slave.server.tick = 50;

	EXCHANGE("780#094B0234", "");
	EXCHANGE("44E#004B03010300", "44B#00CB00");

	EXCHANGE("44C#000E010101", "44B#008E3412");
	EXCHANGE("44C#000E010102", "44B#008E0000");
	EXCHANGE("44C#000E010103", "44B#008E0100");
	EXCHANGE("44C#000E010104", "44B#008E0100");
	EXCHANGE("44C#000E010106", "44B#008E45230000");

	EXCHANGE("44C#000E010107", "44B#80008E0F57454154");
	AFTER(1000, "44B#80008E0F57454154");
	EXCHANGE("44C#80C000", "44B#8041484552205354");
	EXCHANGE("44C#80C100", "44B#80824154494F4E");
	EXCHANGE("44C#80C200", "");

	EXCHANGE("44C#001005010C03", "44B#0090");
	EXCHANGE("44C#000E050207", "44B#008E0300");
	EXCHANGE("44C#000E050208", "44B#008E0000");
	EXCHANGE("44D#", "");
	EXCHANGE("44C#00100502094B00", "44B#00906400");
	EXCHANGE("44D#", "3C9#033200");
	assert_true(app.running);

	EXCHANGE("44C#400E010163", "44B#409414FF");
	EXCHANGE("44E#014B03010101", "44B#01940C01");
	EXCHANGE("44E#004B03010300", "44B#00940B02");
	EXCHANGE("44E#004B03010400", "44B#00940202");
	EXCHANGE("44E#000E010101", "44B#00940203");
	EXCHANGE("44C#010E010101", "");

	EXCHANGE("44E#004C030103", "44B#00CC");
	assert_int_equal(app.releases, 1);
	EXCHANGE("44D# 44C#000E010101", "");
	EXCHANGE("44E#014B03010101", "44B#01CB00");
}

static void refused_allocations(void **state)
{
	present(DNET_CHOICE_IO, "", 0, 0);
	EXCHANGE("44E#004B03010000", "44B#00940902");
	EXCHANGE("44E#004B03014100", "44B#00940902");
	EXCHANGE("44E#004B03013100", "44B#00940902");
	EXCHANGE("44E#004B03010200", "44B#00940902");
	EXCHANGE("44E#004B03018100", "44B#00940202");
	EXCHANGE("44E#004B03010140", "44B#009420FF");
	EXCHANGE("44E#004B030101", "44B#009413FF");
	EXCHANGE("44E#004B04010100", "44B#009416FF");
	EXCHANGE("44E#004C030101", "44B#00940B02");
	assert_int_equal(slave.master, DNET_NO_MAC);
}

static void ucmm(void **state)
{
	present(RIO_DNET_POLL, "\x01", 1, 0);
	slave.server.ucmm = true;
	EXCHANGE("780#094B0234", "749#00CB02030600");
	EXCHANGE("700#090E0100010001", "6C9#008E3412");
	EXCHANGE("700#0A0E0100010001", "");
	EXCHANGE("780#094B0234", "749#00940204");
	EXCHANGE("781#094C0600", "749#019416FF");
	EXCHANGE("780#094C0600", "749#00CC");
	EXCHANGE("700#090E0100010001", "");

	EXCHANGE("780#094B0214", "749#00940201");
	EXCHANGE("780#094B0254", "749#00942001");
	EXCHANGE("780#094B0235", "749#00942002");
	EXCHANGE("780#090E0101", "749#009408FF");

	EXCHANGE("785#094B0402", "749#05CB040A0600");
	EXCHANGE("085#89000E0320012401", "289#85C000");
	EXCHANGE("085#89813001", "289#85C100 289#058E3412");
	dnet_rig_feed("781#094B0034 782#094B0034 783#094B0034 784#094B0034");
	EXCHANGE("786#094B0034", "749#06940202");
	AFTER(10000, "");
	EXCHANGE("786#094B0034", "749#06CB00030600");
}

static void a_fragmented_request(void **state)
{
	present(RIO_DNET_POLL, "", 0, 8);
	EXCHANGE("44E#004B03010100", "44B#00CB00");
	EXCHANGE("44C#8081030405060708", "");
	EXCHANGE("44C#8000100464030102", "44B#80C000");
	EXCHANGE("44C#8082030405060708 44C#8081030405060708", "");
	EXCHANGE("44C#8000100464030102", "44B#80C000");
	EXCHANGE("44C#8081030405060708", "44B#80C100 44B#0090");
	EXCHANGE("44C#8081030405060708", "44B#80C100");
	assert_memory_equal(slave.outputs, "\1\2\3\4\5\6\7\10", 8);

	/* Outputs that came by message go when their connection does. */
	assert_true(app.running);
	AFTER(10000, "");
	assert_int_equal(app.timeouts, 1);
}

static void too_long_a_request_is_refused(void **state)
{
	char frame[32], ack[32];

	present(0, "", 0, 0);
	EXCHANGE("44E#004B03010100", "44B#00CB00");
	EXCHANGE("44C#8000106401010000", "44B#80C000");
	for (unsigned int i = 1; i * 6 < DNET_BODY_MAX; i++) {
		sprintf(frame, "44C#80%02X000000000000", 0x40 | (i & 0x3f));
		sprintf(ack, "44B#80%02X%02X", 0xc0 | (i & 0x3f), (i + 1) * 6 > DNET_BODY_MAX);
		EXCHANGE(frame, ack);
	}
}

static void fragmented_polls_idle_and_the_watchdog(void **state)
{
	const char *inputs = "3C9#0011121314151617 3C9#4118191A1B1C1D1E 3C9#821F20";

	present(RIO_DNET_POLL, "\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f\x20",
		16, 10);
	EXCHANGE("44E#004B03010300 44C#00100502094B00", "44B#00CB00 44B#00904B00");
	AFTER(9000, "");
	EXCHANGE("44D#0001020304050607 44D#8108090A", inputs);
	assert_memory_equal(slave.outputs, "\1\2\3\4\5\6\7\10\11\12", 10);
	EXCHANGE("44D#0001020304050607 44D#8108090A0B", "");
	EXCHANGE("44D#", inputs);
	assert_false(app.running);

	EXCHANGE("44C#000E050201", "44B#008E03");
	AFTER(299, "");
	assert_int_equal(app.timeouts, 0);
	AFTER(1, "");
	assert_int_equal(app.timeouts, 1);
	EXCHANGE("44D# 44C#000E050201", "44B#008E04");
	EXCHANGE("44C#00050502", "44B#0085");
	EXCHANGE("44D#", inputs);
}

static void halves_of_two_polls_are_not_joined(void **state)
{
	present(RIO_DNET_POLL, "\x07", 1, 10);
	EXCHANGE("44E#004B03010300 44C#00100502094B00", "44B#00CB00 44B#00904B00");
	EXCHANGE("44D#0011111111111111", "");
	AFTER(38, "");
	EXCHANGE("44D#81222222 44D#0033333333333333", "");
	assert_false(app.running);
	AFTER(37, "");
	EXCHANGE("44D#81333333", "3C9#07");
}

static void a_deferred_connection_goes_with_the_io(void **state)
{
	present(RIO_DNET_POLL, "\x01", 1, 0);
	dnet_rig_feed("44E#004B03010300 44C#001005010C03 44C#0010050209E803");
	for (int i = 0; i < 12; i++) {
		EXCHANGE("44D#", "3C9#01");
		AFTER(1000, "");
	}
	assert_int_equal(slave.server.explicits[0].connection.state, DNET_DEFERRED);
	AFTER(3000, "");
	EXCHANGE("44E#014B03010101", "44B#01CB00");
}

static void change_of_state(void **state)
{
	present(DNET_CHOICE_PRODUCER, "\xff\xdf", 2, 0);
	slave.config.cos_mask[0] = 0x0f;
	EXCHANGE("44E#004B03011100", "44B#00CB00");
	EXCHANGE("44C#00100504116400", "44B#0090");
	EXCHANGE("44C#0010050409E803", "44B#0090E803 349#FFDF");
	EXCHANGE("44A#", "");

	change(0xfe);
	AFTER(99, "");
	AFTER(1, "349#FEDF");
	AFTER(15, "");
	AFTER(1, "349#FEDF");
	AFTER(500, "");
	change(0x0e);
	AFTER(483, "");
	AFTER(1, "349#0EDF");
	EXCHANGE("44A#", "");
	dnet_rig_wait(4000);
	assert_int_equal(app.timeouts, 1);
	AFTER(4000, "");
}

static void cyclic_without_acknowledgment(void **state)
{
	present(DNET_CHOICE_PRODUCER, "\xff\xdf", 2, 1);
	slave.server.tick = 10;
	EXCHANGE("44E#0A4B0301610A", "44B#0ACB00");
	EXCHANGE("44C#0A0E050405", "44B#0A8EFFFF");
	EXCHANGE("44C#0A100504090A0E", "44B#0A90100E 349#FFDF");
	change(0);
	AFTER(3599, "");
	AFTER(1, "349#00DF");
	EXCHANGE("44D#55", "");
	assert_int_equal(slave.outputs[0], 0x55);
}

static void strobe_and_multicast(void **state)
{
	present(DNET_CHOICE_IO, "\x5a", 1, 1);
	dnet_rig_feed("44E#004B03010500 44C#00100503094B00");
	EXCHANGE("400#0002000000000000", "389#5A");
	assert_int_equal(slave.outputs[0], 1);
	EXCHANGE("400#FFFDFFFFFFFFFFFF", "389#5A");
	assert_int_equal(slave.outputs[0], 0);
	EXCHANGE("408#0002000000000000", "");
	EXCHANGE("400#", "389#5A");
	assert_false(app.running);

	EXCHANGE("44E#004B03010800 44C#00100505052904", "44B#00CB00 44B#0090");
	EXCHANGE("44C#00100505094B00", "44B#00904B00");
	EXCHANGE("429#77", "309#5A");
	assert_int_equal(slave.outputs[0], 0x77);
}

static void heartbeat_reset_and_new_address(void **state)
{
	present(0, "", 0, 0);
	EXCHANGE("44E#004B03010100 44C#001001010A02", "44B#00CB00 44B#0090 44B#09CD010003000000");
	AFTER(2000, "44B#09CD010003000000");
	EXCHANGE("44C#0005010102", "44B#009420FF");
	EXCHANGE("44C#0005010101", "44B#0085 44B#09CE010001000400");
	assert_int_equal(app.restarted_at, 9);
	AFTER(4000, "");

	EXCHANGE("44E#004B03010100 44C#001003010140", "44B#00CB00 44B#009409FF");
	EXCHANGE("44C#001003010114", "44B#0090 44B#09CE010001000400");
	assert_int_equal(app.restarted_at, 20);
}

static void objects(void **state)
{
	present(RIO_DNET_POLL | RIO_DNET_COS, "\x00\x02", 2, 1);
	slave.config.fault_bit = 9;
	EXCHANGE("44E#004B03010300", "44B#00CB00");
	EXCHANGE("44C#000E010105", "44B#008E3104");
	EXCHANGE("44C#0010010101AAAA", "44B#00940EFF");
	EXCHANGE("44C#000E010201", "44B#009416FF");
	EXCHANGE("44C#000E020104", "44B#008E01000200");
	EXCHANGE("44C#000E030001", "44B#008E0200");
	EXCHANGE("44C#000E030105", "44B#008E0300");
	EXCHANGE("44C#000E046503", "44B#008E0002");
	EXCHANGE("44C#000E05020E", "44B#008E200424653003");
	EXCHANGE("44C#000E050301", "44B#009416FF");
	EXCHANGE("44C#001005020C03", "44B#009409FF");
	EXCHANGE("44C#000E2B0101", "44B#008E1000");
	EXCHANGE("44C#00102B01010000", "44B#009409FF");
	EXCHANGE("44C#000E640101", "44B#009416FF");
	EXCHANGE("44C#00090101", "44B#009408FF");
}

static void answer(u16 status, const char *data)
{
	struct dnet_reply reply = { status, (const u8 *)data, strlen(data) };

	dnet_slave_answer(&slave, app.forwarded, &reply, dnet_rig.now);
}

static void the_application_has_the_other_classes(void **state)
{
	present(RIO_DNET_POLL, "\x07", 1, 0);
	app.forwards = true;
	EXCHANGE("44E#004B03010100 44C#400E640201", "44B#00CB00");
	assert_int_equal(app.forwarded->request.address.connection, 1);
	assert_int_equal(app.forwarded->request.address.flags,
			 RIO_CIP_F_ATTRIBUTE | RIO_CIP_F_WATCHDOG);
	answer(0, "\x2a");
	AFTER(0, "44B#408E2A");

	EXCHANGE("44C#000E046503", "");
	answer(DNET_NO_OBJECT, "");
	AFTER(0, "44B#008E07");

	EXCHANGE("44C#00050101", "");
	answer(DNET_STATUS(0x10, 3), "");
	AFTER(0, "44B#00941003");
	assert_int_equal(app.restarted_at, 0);

	EXCHANGE("44C#000E640201 44C#000E010101", "44B#008E3412");
	answer(0, "late");
	AFTER(0, "");
}

static void a_repeated_request_runs_once(void **state)
{
	struct dnet_explicit *first;

	present(RIO_DNET_POLL, "\x07", 1, 0);
	app.forwards = true;
	EXCHANGE("44E#004B03010100 44C#00326401", "44B#00CB00");
	first = app.forwarded;
	app.forwarded = NULL;
	EXCHANGE("44C#00326401", "");
	assert_null(app.forwarded);
	app.forwarded = first;
	answer(0, "");
	AFTER(0, "44B#00B2");

	/* Once it is answered, the same bytes are a new request. */
	app.forwarded = NULL;
	EXCHANGE("44C#00326401", "");
	assert_non_null(app.forwarded);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_recorded_conversation),
		cmocka_unit_test(refused_allocations),
		cmocka_unit_test(ucmm),
		cmocka_unit_test(a_fragmented_request),
		cmocka_unit_test(too_long_a_request_is_refused),
		cmocka_unit_test(fragmented_polls_idle_and_the_watchdog),
		cmocka_unit_test(halves_of_two_polls_are_not_joined),
		cmocka_unit_test(a_deferred_connection_goes_with_the_io),
		cmocka_unit_test(change_of_state),
		cmocka_unit_test(cyclic_without_acknowledgment),
		cmocka_unit_test(strobe_and_multicast),
		cmocka_unit_test(heartbeat_reset_and_new_address),
		cmocka_unit_test(objects),
		cmocka_unit_test(the_application_has_the_other_classes),
		cmocka_unit_test(a_repeated_request_runs_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
