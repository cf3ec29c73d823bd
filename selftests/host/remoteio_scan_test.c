// SPDX-License-Identifier: GPL-2.0
/* The scan: retries, silence, other scanners, and devices of every size. */
#include "remoteio_rig.h"

static void every_size_is_exchanged_whole(void **state)
{
	for (unsigned int quarters = 1; quarters <= RIO_REMOTEIO_QUARTERS_MAX; quarters++) {
		struct cable *cable = cable_new();
		struct device_pair *device = cable_add(cable, AT(59, 6), quarters);

		for (unsigned int i = 0; i < quarters * 4; i++) {
			device->outputs[i] = 0x70 + i;
			device->inputs[i] = 0x90 - i;
		}
		cable_run(cable, 400 * MS);
		assert_int_equal(device->station.health, RIO_HEALTH_ONLINE);
		assert_memory_equal(device->applied, device->outputs, RIO_PLACE_BYTES);
		assert_memory_equal(device->station.inputs, device->inputs, RIO_PLACE_BYTES);
	}
}

static void two_retries_and_then_a_fault(void **state)
{
	for (unsigned int missed = 1; missed <= 3; missed++) {
		struct cable *cable = cable_new();
		struct device_pair *device = cable_add(cable, AT(0, 0), 1);

		cable_settle(cable);
		device->requests = 0;
		device->absent = true;
		while (device->requests < missed)
			cable_run(cable, MS);
		device->absent = false;
		cable_settle(cable);
		assert_int_equal(device->faults, missed == 3);
		assert_int_equal(device->station.retries[0], missed);
		assert_int_equal(device->station.health, RIO_HEALTH_ONLINE);
	}
}

static void absent_racks_starve_nobody(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *survivor = &cable->devices[17];

	for (unsigned int i = 0; i < RIO_REMOTEIO_NODES_MAX; i++)
		cable_add(cable, i, 1);
	cable_settle(cable);
	for (unsigned int i = 0; i < RIO_REMOTEIO_NODES_MAX; i++)
		cable->devices[i].absent = i != 17;
	cable_settle(cable);
	survivor->exchanges = 0;
	cable_run(cable, 10000 * MS);
	assert_int_equal(survivor->silences + survivor->faults, 0);
	assert_true(survivor->exchanges > 10000 / 30);
	assert_int_equal(cable->devices[31].station.health, RIO_HEALTH_LOST);

	cable->devices[31].absent = false;
	cable_run(cable, 1500 * MS);
	assert_int_equal(cable->devices[31].station.health, RIO_HEALTH_ONLINE);
}

static void a_slow_device_holds_on_beside_a_dying_one(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *dying = cable_add(cable, AT(0, 0), 1);
	struct device_pair *slow = cable_add(cable, AT(1, 0), 1);

	slow->latency = 60 * MS;
	cable_settle(cable);
	assert_int_equal(slow->station.health, RIO_HEALTH_ONLINE);
	dying->absent = true;
	cable_settle(cable);
	assert_int_equal(slow->faults + slow->silences, 0);
}

static void replies_that_are_always_late_bring_nothing_online(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 0), 1);

	device->latency = 115 * MS;
	cable_settle(cable);
	assert_int_equal(device->station.health, RIO_HEALTH_ABSENT);
	assert_true(cable->scan.strays > 10);
}

static void a_device_that_cannot_be_heard_times_out(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 0), 1);

	cable_settle(cable);
	device->mute = true;
	cable_run(cable, 1000 * MS);
	assert_int_equal(device->station.health, RIO_HEALTH_LOST);
	assert_int_equal(device->silences, 1);
}

static void a_restart_between_two_scans_is_seen(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 0), 1);

	cable_settle(cable);
	rio_responder_reset(&device->responder);
	cable_settle(cable);
	assert_int_equal(device->faults, 1);
	assert_int_equal(device->station.health, RIO_HEALTH_ONLINE);
}

static void the_wrong_size_gets_no_outputs(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 4), 4);

	device->responder.place.quarters = 3;
	cable_settle(cable);
	assert_int_equal(device->station.health, RIO_HEALTH_WRONG_SIZE);
	assert_int_equal(device->station.found.address, AT(1, 0));
	assert_int_equal(device->station.found.quarters, 1);
	assert_int_equal(device->exchanges, 0);
}

static void restart_lockout(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 0), 1);

	device->responder.flags = RIO_REMOTEIO_F_LOCKOUT;
	cable_settle(cable);
	assert_int_equal(device->station.health, RIO_HEALTH_ONLINE);
	rio_scan_inhibit(&cable->scan, &device->station, true);
	cable_settle(cable);
	assert_int_equal(rio_scan_deadline(&cable->scan), KTIME_MAX);
	rio_scan_inhibit(&cable->scan, &device->station, false);
	device->exchanges = 0;
	cable_settle(cable);
	assert_int_equal(device->station.health, RIO_HEALTH_LOCKOUT);
	assert_int_equal(device->exchanges, 0);
	device->responder.locked = false;
	cable_settle(cable);
	assert_int_equal(device->station.health, RIO_HEALTH_ONLINE);
}

static void a_stall_of_our_own_is_not_silence(void **state)
{
	struct rio_silence silence = {};

	rio_silence_feed(&silence, 400 * MS, 0);
	assert_false(rio_silence_expired(&silence, 400 * MS, 300 * MS));
	assert_false(rio_silence_expired(&silence, 400 * MS, 399 * MS));
	assert_true(rio_silence_expired(&silence, 400 * MS, 400 * MS));
	assert_false(rio_silence_expired(&silence, 400 * MS, 900 * MS));

	rio_silence_feed(&silence, 400 * MS, 0);
	assert_false(rio_silence_expired(&silence, 400 * MS, 5000 * MS));
	assert_true(rio_silence_expired(&silence, 400 * MS, 5100 * MS));
}

static void hear_rival(struct cable *cable)
{
	rio_scan_hear_bytes(&cable->scan, cable->now);
	rio_scan_hear(&cable->scan, &(struct rio_frame){ RIO_FRAME_IDENTIFY, 9, 0x4321 },
		      cable->now);
}

static void a_second_scanner_never_speaks(void **state)
{
	struct cable *cable = cable_new();

	cable_add(cable, AT(0, 0), 1);
	for (int i = 0; i < 5; i++) {
		cable_run(cable, 110 * MS);
		hear_rival(cable);
	}
	cable_settle(cable);
	assert_int_equal(cable->sent, 0);
	assert_int_equal(cable->scan.obstacle, RIO_OBSTACLE_SCANNER);

	rio_scan_start(&cable->scan, cable->now);
	/* A frame left over in a buffer is no scanner. */
	hear_rival(cable);
	cable_settle(cable);
	assert_int_equal(cable->devices->station.health, RIO_HEALTH_ONLINE);

	hear_rival(cable);
	cable->sent = 0;
	cable_settle(cable);
	assert_int_equal(cable->sent, 0);
	assert_int_equal(cable->devices->station.health, RIO_HEALTH_LOST);
}

static void our_own_echo_is_no_scanner(void **state)
{
	struct cable *cable = cable_new();

	cable->echo = true;
	cable_add(cable, AT(0, 0), 1);
	cable_settle(cable);
	assert_true(cable->scan.number < 0xff00);
	assert_int_equal(cable->devices->station.health, RIO_HEALTH_ONLINE);
}

static void babble(struct cable *cable, int ms)
{
	for (; ms > 0; ms -= 20) {
		rio_scan_hear_bytes(&cable->scan, cable->now);
		rio_scan_hear_garbage(&cable->scan, cable->now);
		cable_run(cable, 20 * MS);
	}
}

static void foreign_traffic_keeps_it_silent(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(0, 0), 1);

	babble(cable, 2000);
	assert_int_equal(cable->sent, 0);
	assert_int_equal(cable->scan.obstacle, RIO_OBSTACLE_NOISE);
	cable_settle(cable);

	/* Noise that lets replies through stops nothing. */
	babble(cable, 2000);
	assert_int_equal(device->faults, 0);

	device->absent = true;
	babble(cable, 1000);
	cable->sent = 0;
	babble(cable, 2000);
	assert_int_equal(cable->sent, 0);
	assert_int_equal(cable->scan.obstacle, RIO_OBSTACLE_NOISE);
}

static unsigned int asked[RIO_REMOTEIO_ADDRESSES];

static void count_questions(struct cable *cable, const struct rio_frame *request)
{
	asked[request->address] += request->kind == RIO_FRAME_IDENTIFY;
}

static void a_survey_asks_everywhere_and_disturbs_nothing(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = cable_add(cable, AT(2, 0), 2);

	cable_settle(cable);
	cable->watch = count_questions;
	cable->scan.unsurveyed = RIO_REMOTEIO_ADDRESSES;
	cable_settle(cable);
	for (unsigned int address = 0; address < RIO_REMOTEIO_ADDRESSES; address++)
		assert_int_equal(asked[address], address != AT(2, 0) && address != AT(2, 2));
	assert_int_equal(device->faults + device->silences, 0);
}

static void a_rack_can_leave_in_the_middle_of_its_turn(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *leaving = cable_add(cable, AT(0, 0), 8);
	struct device_pair *staying = cable_add(cable, AT(2, 0), 1);

	cable_settle(cable);
	while (cable->scan.station != &leaving->station)
		cable_run(cable, MS);
	rio_scan_remove(&cable->scan, &leaving->station);
	leaving->requests = 0;
	cable_settle(cable);
	assert_int_equal(leaving->requests, 0);
	assert_int_equal(staying->station.retries[0] + staying->faults, 0);
}

static void a_reset_of_one_logical_device_resets_the_adapter(void **state)
{
	struct rio_responder responder = { .place = { AT(0, 6), 2 }, .silence_ns = 500 * MS };
	static const struct {
		enum rio_frame_kind kind;
		unsigned int address;
		bool acts;
		enum rio_frame_kind command;
	} steps[] = {
		{ RIO_FRAME_IDENTIFY, 3 },
		{ RIO_FRAME_IDENTIFY, 4 },
		{ RIO_FRAME_RUN, 3 },
		{ RIO_FRAME_RUN, 4, true, RIO_FRAME_RUN },
		{ RIO_FRAME_RESET, 3, true, RIO_FRAME_RESET },
		{ RIO_FRAME_RUN, 4, true, RIO_FRAME_RESET },
		{ RIO_FRAME_RUN, 4 },
	};
	uint8_t inputs[RIO_PLACE_BYTES] = {};
	struct rio_frame reply;

	for (size_t i = 0; i < sizeof(steps) / sizeof(*steps); i++) {
		struct rio_frame request = { steps[i].kind, steps[i].address, .size = 4 };
		unsigned int answer = rio_responder_answer(&responder, &request, inputs, 0, &reply);

		assert_int_equal(!!(answer & RIO_ANSWER_OUTPUTS), steps[i].acts);
		if (steps[i].acts)
			assert_int_equal(responder.command, steps[i].command);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_size_is_exchanged_whole),
		cmocka_unit_test(two_retries_and_then_a_fault),
		cmocka_unit_test(absent_racks_starve_nobody),
		cmocka_unit_test(a_slow_device_holds_on_beside_a_dying_one),
		cmocka_unit_test(replies_that_are_always_late_bring_nothing_online),
		cmocka_unit_test(a_device_that_cannot_be_heard_times_out),
		cmocka_unit_test(a_restart_between_two_scans_is_seen),
		cmocka_unit_test(the_wrong_size_gets_no_outputs),
		cmocka_unit_test(restart_lockout),
		cmocka_unit_test(a_stall_of_our_own_is_not_silence),
		cmocka_unit_test(a_second_scanner_never_speaks),
		cmocka_unit_test(our_own_echo_is_no_scanner),
		cmocka_unit_test(foreign_traffic_keeps_it_silent),
		cmocka_unit_test(a_survey_asks_everywhere_and_disturbs_nothing),
		cmocka_unit_test(a_rack_can_leave_in_the_middle_of_its_turn),
		cmocka_unit_test(a_reset_of_one_logical_device_resets_the_adapter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
