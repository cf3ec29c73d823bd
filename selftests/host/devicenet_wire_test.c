// SPDX-License-Identifier: GPL-2.0
/* Identifiers, bodies, fragments and the duplicate MAC ID check. */
#include "host/devicenet_rig.h"

#include "devicenet/logic/access.h"
#include "devicenet/logic/fragment.h"

static struct dnet_access access;
static bool local;

static void receive(const struct dnet_frame *frame)
{
	dnet_access_receive(&access, frame, local, dnet_rig.now);
}

static ktime_t run(void)
{
	dnet_access_run(&access, dnet_rig.now);
	return access.at ?: KTIME_MAX;
}

static void echo(const char *frame)
{
	local = true;
	EXCHANGE(frame, "");
	local = false;
}

static int start(void **state)
{
	dnet_rig_start(9, receive, run);
	access = (struct dnet_access){ .wire = dnet_rig.wire, .config = { 0x2345, 0x1234 } };
	return 0;
}

static void identifiers(void **state)
{
	static const struct {
		const char *frame;
		u8 source, destination;
	} rows[] = {
		{ "3C9#01", 9, DNET_NO_MAC }, { "400#", 0, 0 },
		{ "44B#008E", 9, 9 },	      { "44D#", DNET_NO_MAC, 9 },
		{ "780#094B0234", 0, 9 },     { "6C9#C08E", 9, 0 },
		{ "085#090E", 5, 9 },	      { "7ED#3F4B00", DNET_NO_MAC, DNET_NO_MAC },
	};

	assert_int_equal(dnet_group1(DNET_G1_COS, 9), 0x349);
	assert_int_equal(dnet_group2(DNET_G2_CHECK, 63), 0x5ff);
	assert_int_equal(dnet_group3(DNET_G3_REQUEST, 63), 0x7bf);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct dnet_frame frame = dnet_rig_frame(rows[i].frame);

		assert_int_equal(dnet_frame_source(&frame), rows[i].source);
		assert_int_equal(dnet_frame_destination(&frame), rows[i].destination);
	}
}

static void body_formats(void **state)
{
	static const struct {
		u8 format;
		u32 class_id, instance;
		int size;
		const char *body;
	} rows[] = {
		{ RIO_DNET_FORMAT_8_8, 1, 1, 4, "\x0e\x01\x01\x07" },
		{ RIO_DNET_FORMAT_8_16, 1, 1, 5, "\x0e\x01\x01\x00\x07" },
		{ RIO_DNET_FORMAT_16_16, 1, 1, 6, "\x0e\x01\x00\x01\x00\x07" },
		{ RIO_DNET_FORMAT_16_8, 1, 1, 5, "\x0e\x01\x00\x01\x07" },
		{ RIO_DNET_FORMAT_PATH, 1, 1, 8, "\x0e\x03\x20\x01\x24\x01\x30\x07" },
		{ RIO_DNET_FORMAT_PATH, 15, 283, 10, "\x0e\x04\x20\x0f\x25\x1b\x01\x30\x07\x00" },
		{ RIO_DNET_FORMAT_8_8, 15, 283, -ERANGE },
		{ RIO_DNET_FORMAT_8_16, 0x300, 1, -ERANGE },
		{ RIO_DNET_FORMAT_16_16, 1, 0x10000, -ERANGE },
	};
	struct dnet_request decoded;
	u8 body[DNET_BODY_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct dnet_request request = {
			{ rows[i].class_id, rows[i].instance, 7, DNET_GET, 0, RIO_CIP_F_ATTRIBUTE },
		};

		assert_int_equal(dnet_request_encode(&request, rows[i].format, body), rows[i].size);
		if (rows[i].size < 0)
			continue;
		assert_memory_equal(body, rows[i].body, rows[i].size);
		assert_int_equal(dnet_request_decode(&decoded, rows[i].format, body, rows[i].size),
				 0);
		assert_memory_equal(&decoded.address, &request.address, sizeof(request.address));
		for (int size = 1; size < rows[i].size; size++)
			assert_int_equal(dnet_request_decode(&decoded, rows[i].format, body, size),
					 DNET_TOO_SHORT);
	}
	assert_int_equal(dnet_request_decode(&decoded, RIO_DNET_FORMAT_PATH,
					     (const u8 *)"\x0e\x04\x20\x0f\x25\x00\x1b\x01\x30\x01",
					     10),
			 0);
	assert_int_equal(decoded.address.instance, 283);
	assert_int_equal(dnet_request_decode(&decoded, RIO_DNET_FORMAT_PATH,
					     (const u8 *)"\x0e\x01\x91\x00", 4),
			 DNET_BAD_PATH);
}

static void io_of_every_size_comes_through(void **state)
{
	struct dnet_collector collector = {};
	u8 data[RIO_DNET_IO_MAX];

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = i * 7 + 1;
	for (unsigned int size = 0; size <= sizeof(data); size++) {
		dnet_rig.count = 0;
		dnet_io_send(&dnet_rig.wire, 0x44d, data, size);
		assert_int_equal(dnet_rig.count, size <= 8 ? 1 : (size + 6) / 7);
		for (size_t i = 0; i < dnet_rig.count; i++)
			assert_int_equal(dnet_io_collect(&collector, &dnet_rig.sent[i], size),
					 i + 1 < dnet_rig.count ? -EAGAIN : (int)size);
		assert_memory_equal(collector.data, data, size);
	}
}

static void io_fragments_must_be_in_order(void **state)
{
	static const struct {
		const char *frame;
		int result;
	} rows[] = {
		{ "3C9#8101", -EILSEQ },
		{ "3C9#0001020304050607", -EAGAIN },
		{ "3C9#8208", -EILSEQ },
		{ "3C9#8108", -EILSEQ },
		{ "3C9#0001020304050607", -EAGAIN },
		{ "3C9#0001020304050607", -EAGAIN },
		{ "3C9#810809", 9 },
		{ "3C9#3F0102", 2 },
		{ "3C9#", 0 },
	};
	struct dnet_collector collector = {};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct dnet_frame frame = dnet_rig_frame(rows[i].frame);

		assert_int_equal(dnet_io_collect(&collector, &frame, 9), rows[i].result);
	}
}

static void a_late_timer_waits_once_more(void **state)
{
	struct dnet_timer timer;

	dnet_timer_start(&timer, 0, 300);
	assert_false(dnet_timer_expired(&timer, ms_to_ktime(299)));
	assert_true(dnet_timer_expired(&timer, ms_to_ktime(300)));
	dnet_timer_start(&timer, 0, 300);
	assert_false(dnet_timer_expired(&timer, ms_to_ktime(900)));
	assert_true(dnet_timer_expired(&timer, ms_to_ktime(2000)));
}

static void going_online_and_defending(void **state)
{
	dnet_access_start(&access, dnet_rig.now);
	AFTER(0, "44F#00341245230000");
	echo("44F#00341245230000");
	AFTER(999, "");
	AFTER(1, "44F#00341245230000");
	echo("44F#00341245230000");
	AFTER(999, "");
	assert_int_equal(access.state, DNET_ACCESS_CHECKING);
	AFTER(1, "");
	assert_int_equal(access.state, DNET_ACCESS_ONLINE);

	EXCHANGE("44F#00010078563412", "44F#80341245230000");
	echo("44F#80341245230000");
	assert_int_equal(access.state, DNET_ACCESS_ONLINE);
	EXCHANGE("44F#80010078563412", "");
	assert_int_equal(access.state, DNET_ACCESS_FAULTED);
	assert_int_equal(access.rival_serial, 0x12345678);
}

static void a_lone_node_stays_offline(void **state)
{
	dnet_access_start(&access, dnet_rig.now);
	dnet_rig_wait(60000);
	assert_int_equal(access.state, DNET_ACCESS_CHECKING);
}

static void a_twin_on_the_wire_is_no_echo(void **state)
{
	dnet_access_start(&access, dnet_rig.now);
	dnet_rig_feed("44F#00341245230000");
	assert_int_equal(access.state, DNET_ACCESS_FAULTED);
	EXCHANGE("44F#00010078563412 7ED#3F4C", "");
}

static void quick_connect(void **state)
{
	access.config.quick = true;
	dnet_access_start(&access, dnet_rig.now);
	AFTER(0, "44F#00341245230000");
	echo("44F#00341245230000");
	assert_int_equal(access.state, DNET_ACCESS_ONLINE);
	AFTER(1000, "44F#00341245230000");
	EXCHANGE("44F#80010078563412", "");
	assert_int_equal(access.state, DNET_ACCESS_FAULTED);
}

static void the_offline_set(void **state)
{
	access.config.movable = true;
	dnet_access_fault(&access, 1, 1);
	EXCHANGE("7ED#3F4B00", "7EC#00341245230000");
	EXCHANGE("7ED#494B02", "");
	AFTER(0x12 * 50 - 1, "");
	AFTER(1, "7EC#00341245230000");
	EXCHANGE("7ED#4A4C 7ED#074C 7ED#494C341245230001", "");
	EXCHANGE("7ED#494C341245230000", "7EC#49CC");
	EXCHANGE("7ED#0A4D341245230001", "");
	EXCHANGE("7ED#0A4D341245230000", "457#00341245230000");
	assert_int_equal(access.state, DNET_ACCESS_CHECKING);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(identifiers),
		cmocka_unit_test(body_formats),
		cmocka_unit_test_setup(io_of_every_size_comes_through, start),
		cmocka_unit_test(io_fragments_must_be_in_order),
		cmocka_unit_test(a_late_timer_waits_once_more),
		cmocka_unit_test_setup(going_online_and_defending, start),
		cmocka_unit_test_setup(a_lone_node_stays_offline, start),
		cmocka_unit_test_setup(a_twin_on_the_wire_is_no_echo, start),
		cmocka_unit_test_setup(quick_connect, start),
		cmocka_unit_test_setup(the_offline_set, start),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
