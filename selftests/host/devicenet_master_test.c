// SPDX-License-Identifier: GPL-2.0
/* A scanner at MAC ID 0 and its node 9, against literal frames. */
#include "host/devicenet_rig.h"

#include "devicenet/logic/scan.h"

#define HINT "; compatible keying would accept it"
#define OPEN "780#094B0234"

static struct dnet_master master;
static struct dnet_scan scan;
static struct dnet_progress progress;
static struct {
	u8 outputs[DNET_OUTPUTS_MAX];
	bool idle, pending, asking, locked;
	int inputs, answers;
	struct dnet_request request;
	struct dnet_outcome outcome;
} app;

static void on_ready(struct dnet_master *unused)
{
	dnet_scan_wake(&scan);
}

static void on_trouble(struct dnet_master *unused)
{
	assert_true(*master.detail);
}

static bool on_next(struct dnet_master *unused, struct dnet_request *request, u32 *timeout_ms)
{
	bool asking = app.asking;

	app.asking = false;
	*request = app.request;
	*timeout_ms = 5000;
	return asking;
}

static void on_done(struct dnet_master *unused, const struct dnet_outcome *outcome)
{
	app.outcome = *outcome;
	app.answers++;
}

static bool on_permits(struct dnet_master *unused, const struct rio_cip_address *address)
{
	return !app.locked;
}

static void on_inputs(struct dnet_master *unused)
{
	app.inputs++;
}

static const u8 *on_outputs(struct dnet_master *unused, bool take)
{
	return app.idle ? NULL : app.outputs;
}

static bool on_pending(struct dnet_master *unused)
{
	return app.pending;
}

static void on_delivered(struct dnet_master *unused)
{
	app.pending = false;
}

static const struct dnet_master_ops ops = {
	on_ready,  on_trouble, on_next,	   on_done,	 on_permits,
	on_inputs, on_outputs, on_pending, on_delivered,
};

static void receive(const struct dnet_frame *frame)
{
	dnet_master_receive(&master, frame, dnet_rig.now);
}

static ktime_t run(void)
{
	ktime_t next, own = dnet_master_run(&master, dnet_rig.now);

	while (dnet_scan_step(&scan, progress, dnet_rig.now, &next))
		;
	return min(own, next);
}

static void scan_node(u8 mac, u8 choice)
{
	dnet_rig_start(0, receive, run);
	memset(&app, 0, sizeof(app));
	progress = (struct dnet_progress){};
	scan = (struct dnet_scan){ .wire = &dnet_rig.wire, .interscan_us = 10000, .background = 3 };
	scan.masters[mac] = &master;
	dnet_master_init(&master, &ops, &dnet_rig.wire);
	master.config.mac = mac;
	master.config.choice = choice;
	dnet_master_start(&master, dnet_rig.now);
}

static void probe(const char *allocate)
{
	AFTER(999, OPEN);
	AFTER(1000, OPEN);
	AFTER(1, allocate);
}

static void identify(const char *next)
{
	EXCHANGE("44B#00CB00", "44C#000E010101");
	EXCHANGE("44B#008E3412", "44C#000E010102");
	EXCHANGE("44B#008E0000", "44C#000E010103");
	EXCHANGE("44B#008E0100", "44C#000E010104");
	EXCHANGE("44B#008E0100", "44C#000E010106");
	EXCHANGE("44B#008E45230000", "44C#000E010107");
	EXCHANGE("44B#80008E0F57454154", "44C#80C000");
	EXCHANGE("44B#8041484552205354", "44C#80C100");
	assert_string_equal(dnet_rig_feed("44B#80824154494F4E") + strlen("44C#80C200 "), next);
}

static void bring_up(void)
{
	scan_node(9, RIO_DNET_POLL);
	probe("44E#004B03010300");
	identify("44C#001005010C03");
	EXCHANGE("44B#0090", "44C#000E050207");
	EXCHANGE("44B#008E0300", "44C#000E050208");
	EXCHANGE("44B#008E0000", "44C#00100502094B00");
	EXCHANGE("44B#00906400", "44D#");
	EXCHANGE("3C9#033200", "");
}

static void ask(u8 service, u32 class_id, u32 instance, u16 attribute, const char *data)
{
	app.request = (struct dnet_request){
		{ class_id, instance, attribute, service, 0, attribute ? RIO_CIP_F_ATTRIBUTE : 0 },
		(const u8 *)data,
		strlen(data),
	};
	app.asking = true;
}

static void a_recorded_conversation(void **state)
{
	bring_up();
	assert_string_equal(master.name, "WEATHER STATION");
	assert_int_equal(master.identity[DNET_KEY_SERIAL], 0x2345);
	assert_int_equal(app.inputs, 1);
	assert_memory_equal(master.inputs, "\x03\x32\x00", master.input_size);
	AFTER(9, "");
	AFTER(1, "44D#");

	ask(DNET_GET, 1, 1, 0x63, "");
	AFTER(0, "44C#000E010163");
	EXCHANGE("44B#09CD010003000000", "");
	EXCHANGE("44B#009414FF", "");
	assert_int_equal(app.outcome.reply.status, DNET_NO_ATTRIBUTE);

	ask(DNET_SET, 4, 0x64, 3, "\1\2\3\4\5\6\7\10");
	AFTER(0, "44C#C000100464030102");
	EXCHANGE("44B#C0C000", "44C#C081030405060708");
	EXCHANGE("44B#C0C100 44B#4090", "");
	assert_int_equal(app.answers, 2);

	ask(DNET_GET, 15, 283, 1, "");
	AFTER(0, "");
	assert_int_equal(app.outcome.err, -ERANGE);

	dnet_master_stop(&master, dnet_rig.now);
	AFTER(5000, "44E#004C030103");
	assert_int_equal(dnet_rig.tokens[9], 0);
}

static void a_lost_node_is_called_again(void **state)
{
	bring_up();
	AFTER(59, "44D#");
	AFTER(1, "44D#");
	dnet_rig_wait(339);
	assert_int_equal(master.code, 0);
	AFTER(1, OPEN);
	assert_int_equal(master.code, RIO_DNET_CODE_STOPPED);
	AFTER(3000, OPEN " 44E#004B03010300");
	assert_int_equal(master.code, RIO_DNET_CODE_ABSENT);
}

static void trouble_at_run_time(void **state)
{
	bring_up();
	EXCHANGE("3C9#01", "");
	assert_int_equal(master.code, RIO_DNET_CODE_DATA_SIZE);
	EXCHANGE("3C9#", "");
	assert_int_equal(master.code, RIO_DNET_CODE_DEVICE_IDLE);
	assert_int_equal(app.inputs, 1);
	EXCHANGE("3C9#010203", "");
	assert_int_equal(master.code, 0);
	EXCHANGE("44B#09CE010001000400", OPEN);
	assert_int_equal(master.code, RIO_DNET_CODE_STOPPED);
}

static void what_an_earlier_life_left_is_released(void **state)
{
	scan_node(9, RIO_DNET_POLL);
	probe("44E#004B03010300");
	EXCHANGE("44B#00940B02", "44E#004C030120");
	EXCHANGE("44B#00940202 44B#00940202 44B#00940202 44B#00940202",
		 "44E#004C030110 44E#004C030108 44E#004C030104 44E#004C030102");
	EXCHANGE("44B#00CC", "44E#004C030101");
	EXCHANGE("44B#00CC", "44E#004B03010300");
	EXCHANGE("44B#00940C01", "");
	assert_string_equal(master.detail, "another master owns it");
}

static void messages_work_when_the_io_is_refused(void **state)
{
	scan_node(9, RIO_DNET_STROBE);
	probe("44E#004B03010500");
	EXCHANGE("44B#00940202", "44E#004B03010100");
	assert_int_equal(master.code, RIO_DNET_CODE_REFUSED);
	EXCHANGE("44B#00CB01", "");
	ask(DNET_GET, 15, 283, 1, "");
	AFTER(0, "44C#000E0F1B0101");
	EXCHANGE("44B#008E03", "");
	AFTER(2000, "44E#004B03010400");
}

static void a_wrong_size_names_both(void **state)
{
	scan_node(9, RIO_DNET_POLL);
	master.config.inputs = 60;
	master.config.outputs = 60;
	probe("44E#004B03010300");
	identify("44C#001005010C03");
	dnet_rig_feed("44B#00940EFF 44B#008E3C00");
	EXCHANGE("44B#008E2800", "44E#004C030102");
	assert_int_equal(master.code, RIO_DNET_CODE_SIZE);
	assert_string_equal(master.detail,
			    "size mismatch: expected 60 input and 60 output bytes, found 60 and 40");
}

static void keys(void **state)
{
	static const struct {
		int field;
		u32 value;
		bool compatible;
		const char *detail;
	} rows[] = {
		{ DNET_KEY_VENDOR, 0x1234, false, "" },
		{ DNET_KEY_VENDOR, 1, true, "key mismatch: expected vendor 1, found 4660" },
		{ DNET_KEY_PRODUCT_CODE, 7, false,
		  "key mismatch: expected product code 7, found 1" },
		{ DNET_KEY_REVISION, 0x0009, true, "" },
		{ DNET_KEY_REVISION, 0x0101, true,
		  "key mismatch: expected revision 1.1, found 1.0" },
		{ DNET_KEY_REVISION, 0x0009, false,
		  "key mismatch: expected revision 0.9, found 1.0" HINT },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		scan_node(9, RIO_DNET_POLL);
		master.config.key[rows[i].field] = rows[i].value;
		master.config.key_fields = BIT(rows[i].field);
		master.config.compatible = rows[i].compatible;
		probe("44E#004B03010300");
		identify(*rows[i].detail ? "44E#004C030102" : "44C#001005010C03");
		assert_string_equal(master.detail, rows[i].detail);
	}
}

static void a_device_with_a_ucmm(void **state)
{
	scan_node(9, RIO_DNET_POLL);
	master.config.manual = true;
	AFTER(0, OPEN);
	EXCHANGE("749#00940204", "780#094B0233");
	EXCHANGE("749#00CB02030600", "44E#004B03010200");
	AFTER(200, "6C0#094B030001000200");
	EXCHANGE("6C9#00CB02", "6C0#0910050006000C03");
	EXCHANGE("6C9#0090", "6C0#090E0500020007");
	dnet_master_stop(&master, dnet_rig.now);
	AFTER(0, "6C0#494C0300010002 780#494C0600");
	assert_int_equal(dnet_rig.tokens[9], 0);
}

static void a_late_response_is_not_the_next_one(void **state)
{
	scan_node(9, 0);
	master.config.manual = true;
	AFTER(0, OPEN);
	EXCHANGE("749#00CB02030600", "");
	ask(DNET_GET, 1, 1, 1, "");
	AFTER(4999, "700#090E0100010001");
	AFTER(1, "700#490E0100010001");
	assert_int_equal(app.outcome.err, -ETIMEDOUT);
	ask(DNET_GET, 1, 1, 2, "");
	EXCHANGE("6C9#008E3412", "");
	EXCHANGE("6C9#408E3412", "700#090E0100010002");
	EXCHANGE("6C9#008E0C00", "");
	assert_memory_equal(app.outcome.reply.data, "\x0c\x00", 2);
	AFTER(4000, "700#490E0100010001");
}

static void a_repeated_response_is_not_the_next_one(void **state)
{
	bring_up();
	ask(DNET_GET, 1, 1, 1, "");
	AFTER(0, "44C#000E010101");
	ask(DNET_GET, 1, 1, 2, "");
	EXCHANGE("44B#008E3412", "44C#400E010102");
	EXCHANGE("44B#008E3412", "");
	assert_int_equal(app.answers, 1);
	EXCHANGE("44B#408E0C00", "");
	assert_memory_equal(app.outcome.reply.data, "\x0c\x00", 2);
}

static void halves_of_two_answers_are_not_joined(void **state)
{
	scan_node(9, RIO_DNET_POLL);
	probe("44E#004B03010300");
	identify("44C#001005010C03");
	dnet_rig_feed("44B#0090 44B#008E0A00 44B#008E0000");
	EXCHANGE("44B#0090E803", "44D#");
	EXCHANGE("3C9#0011111111111111", "");
	AFTER(50, "44D#");
	EXCHANGE("3C9#81222222", "");
	assert_int_equal(app.inputs, 0);

	/* One that is merely slow is still coming when the poll is repeated. */
	AFTER(40, "");
	EXCHANGE("3C9#0033333333333333", "");
	AFTER(10, "44D#");
	EXCHANGE("3C9#81333333", "");
	assert_int_equal(app.inputs, 1);
}

/* A response as Rockwell publication 1760-UM003 gives it. */
static void a_vendors_fragmented_response(void **state)
{
	scan_node(3, 0);
	master.config.manual = true;
	dnet_rig_wait(2000);
	EXCHANGE("41B#00CB00", "");
	ask(0x32, 0x64, 0x93, 0, "");
	AFTER(0, "41C#00326493");
	EXCHANGE("41B#8000B2C205000509", "41C#80C000");
	EXCHANGE("41B#80810D0504", "41C#80C100");
	assert_int_equal(app.outcome.reply.size, 8);
	assert_memory_equal(app.outcome.reply.data, "\xc2\x05\x00\x05\x09\x0d\x05\x04", 8);
}

static void fragmented_polls_in_the_background(void **state)
{
	const char *inputs = "3C9#0011121314151617 3C9#4118191A1B1C1D1E 3C9#821F20";
	const char *outputs = "44D#0001020304050607 44D#8108090A";

	scan_node(9, RIO_DNET_POLL);
	master.config.background = true;
	memcpy(app.outputs, "\1\2\3\4\5\6\7\10\11\12", 10);
	probe("44E#004B03010300");
	identify("44C#001005010C03");
	dnet_rig_feed("44B#0090 44B#008E1000 44B#008E0A00");
	scan.turn = 0;
	EXCHANGE("44B#00904B00", outputs);
	EXCHANGE(inputs, "");
	assert_int_equal(master.inputs[15], 0x20);

	app.idle = true;
	AFTER(29, "");
	AFTER(1, "44D#");
	EXCHANGE("3C9#0011121314151617 3C9#821F20", "");
	dnet_rig_wait(270);
	assert_int_equal(master.code, RIO_DNET_CODE_FRAGMENT);
}

static void the_scan_waits_for_the_wire(void **state)
{
	bring_up();
	progress.queued = 16;
	AFTER(100, "");
	progress.sent = 1;
	AFTER(0, "44D#");
	EXCHANGE("3C9#033200", "");
	AFTER(100, "");
	progress.sent = 16;
	AFTER(9, "");
	AFTER(1, "44D#");
}

static void a_scan_without_a_pause_lets_others_speak(void **state)
{
	bring_up();
	scan.interscan_us = 0;
	progress = (struct dnet_progress){ .queued = 1 };
	AFTER(10, "44D#");
	EXCHANGE("3C9#033200", "");
	AFTER(5, "");
	progress.sent = 1;
	/* For as long as they have something to say, but no more than 10 ms. */
	for (int ms = 0; ms < 9; ms++) {
		AFTER(1, "");
		dnet_scan_hear(&scan, dnet_rig.now);
	}
	AFTER(1, "44D#");
}

static void the_packet_rate_grows_with_the_scan(void **state)
{
	bring_up();
	assert_int_equal(dnet_scan_epr(&scan), 75);
	for (int mac = 1; mac < RIO_DNET_ADDRESSES; mac++)
		scan.masters[mac] = &master;
	assert_int_equal(dnet_scan_epr(&scan), 262);
	master.consumed = 255;
	assert_int_equal(dnet_scan_epr(&scan), 4798);
}

static void change_of_state(void **state)
{
	scan_node(9, RIO_DNET_COS);
	master.config.heartbeat = 1000;
	probe("44E#004B03011100");
	identify("44C#001005010C03");
	EXCHANGE("44B#0090", "44C#000E050208");
	EXCHANGE("44B#008E0100", "44C#000E050407");
	EXCHANGE("44B#008E0200", "44C#0010050209E803");
	EXCHANGE("44B#0090E803", "44C#0010050409E803");
	EXCHANGE("44B#0090E803", "44D#00");
	EXCHANGE("3C9# 349#FFDF", "44A#");
	assert_memory_equal(master.inputs, "\xff\xdf", 2);

	app.outputs[0] = 5;
	app.pending = true;
	AFTER(49, "44D#05");
	AFTER(1, "44D#05");
	EXCHANGE("3C9#", "");
	assert_false(app.pending);
	AFTER(999, "");
	AFTER(1, "44D#05");
	app.idle = true;
	EXCHANGE("3C9#", "44D#");
}

static void strobe(void **state)
{
	scan_node(9, RIO_DNET_STROBE);
	app.outputs[0] = 1;
	probe("44E#004B03010500");
	identify("44C#001005010C03");
	EXCHANGE("44B#0090", "44C#000E050307");
	EXCHANGE("44B#008E0100", "44C#00100503094B00");
	EXCHANGE("44B#00904B00", "400#0002000000000000");
	EXCHANGE("389#5A", "");
	assert_int_equal(master.inputs[0], 0x5a);
	scan.idle = true;
	AFTER(10, "400#");
}

static void the_proxy(void **state)
{
	bring_up();
	EXCHANGE("785#094B0234", "749#05CB00030600");
	EXCHANGE("705#490E010101", "44C#000E010101");
	EXCHANGE("44B#008E3412", "6C9#458E3412");
	EXCHANGE("705#094B03010205", "6C9#05940C01");
	EXCHANGE("705#094C030102", "6C9#05940C01");
	EXCHANGE("705#090E050609", "6C9#058EC409");
	app.locked = true;
	EXCHANGE("705#09050101", "6C9#05940FFF");
	app.locked = false;

	EXCHANGE("705#090E010102", "44C#400E010102");
	for (int ms = 0; ms < 2400; ms += 100) {
		dnet_rig_wait(100);
		dnet_rig_feed("3C9#033200");
	}
	assert_non_null(strstr(dnet_rig_wait(100), "6C9#05942AFF"));
	assert_non_null(strstr(dnet_rig_feed("785#094C0600"), "749#05CC"));
}

static void a_dead_explicit_connection_leaves_the_io_alone(void **state)
{
	bool reallocated = false;

	bring_up();
	ask(DNET_GET, 1, 1, 1, "");
	for (int ms = 0; ms < 7600 && !reallocated; ms += 100) {
		reallocated = strstr(dnet_rig_wait(100), "44E#004B03010100");
		dnet_rig_feed("3C9#033200");
	}
	assert_true(reallocated);
	EXCHANGE("44B#00CB00", "44C#001005010C03");
	EXCHANGE("44B#0090", "");
	assert_true(master.connected);
	assert_int_equal(master.count.losses, 0);
}

static void quick_connect(void **state)
{
	bring_up();
	master.config.quick = true;
	dnet_rig_wait(2000);
	EXCHANGE("44F#00341245230000", "44E#004B03010300");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_recorded_conversation),
		cmocka_unit_test(a_lost_node_is_called_again),
		cmocka_unit_test(trouble_at_run_time),
		cmocka_unit_test(what_an_earlier_life_left_is_released),
		cmocka_unit_test(messages_work_when_the_io_is_refused),
		cmocka_unit_test(a_wrong_size_names_both),
		cmocka_unit_test(keys),
		cmocka_unit_test(a_device_with_a_ucmm),
		cmocka_unit_test(a_late_response_is_not_the_next_one),
		cmocka_unit_test(a_repeated_response_is_not_the_next_one),
		cmocka_unit_test(halves_of_two_answers_are_not_joined),
		cmocka_unit_test(a_vendors_fragmented_response),
		cmocka_unit_test(fragmented_polls_in_the_background),
		cmocka_unit_test(the_scan_waits_for_the_wire),
		cmocka_unit_test(a_scan_without_a_pause_lets_others_speak),
		cmocka_unit_test(the_packet_rate_grows_with_the_scan),
		cmocka_unit_test(change_of_state),
		cmocka_unit_test(strobe),
		cmocka_unit_test(the_proxy),
		cmocka_unit_test(a_dead_explicit_connection_leaves_the_io_alone),
		cmocka_unit_test(quick_connect),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
