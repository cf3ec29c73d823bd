// SPDX-License-Identifier: GPL-2.0
/* Block transfers over a cable that loses and delays frames. */
#include "remoteio_rig.h"

static uint8_t data[RIO_BLOCK_BYTES];

static struct rio_transfer make(struct device_pair *device, int byte, bool read, unsigned int words)
{
	return (struct rio_transfer){ &device->station, data, byte, read, words };
}

static int transfer(struct cable *cable, struct device_pair *device, int byte, bool read,
		    unsigned int words)
{
	struct rio_transfer one = make(device, byte, read, words);

	return cable_transfer(cable, &one);
}

static struct device_pair *add(struct cable *cable, unsigned int address, unsigned int quarters,
			       uint64_t modules)
{
	struct device_pair *device = cable_add(cable, address, quarters);

	device->responder.modules = modules;
	return device;
}

static void every_length_in_every_rack_of_a_device(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(5, 6), 16, UINT64_MAX);
	uint8_t sent[RIO_BLOCK_BYTES];

	for (unsigned int words = 1; words <= 64; words++) {
		for (unsigned int i = 0; i < sizeof(sent); i++)
			sent[i] = i + words;
		memcpy(data, sent, sizeof(data));
		assert_int_equal(transfer(cable, device, words - 1, false, words), 0);
		memset(data, 0, sizeof(data));
		assert_int_equal(transfer(cable, device, words - 1, true, words), 0);
		assert_memory_equal(data, sent, 2 * words);
	}
}

static void none_runs_twice_and_none_takes_anothers_reply(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(0, 0), 2, 1);
	unsigned int done = 0;

	cable->loss_percent = 10;
	cable->late_percent = 5;
	for (uint32_t serial = 1; serial <= 3000; serial++) {
		unsigned int before = device->transfers_run;
		bool read = serial % 2 == 0;
		int code;

		while (device->station.health != RIO_HEALTH_ONLINE)
			cable_run(cable, MS);
		memcpy(read ? device->memory : data, &serial, sizeof(serial));
		device->memory_size = sizeof(serial);
		code = transfer(cable, device, 0, read, 2);
		assert_in_range(device->transfers_run - before, !code, 1);
		if (!code)
			assert_memory_equal(read ? data : device->memory, &serial, sizeof(serial));
		done += !code;
	}
	assert_true(done > 2500);
	assert_true(cable->scan.strays > 100);
}

static uint64_t last_scan[2];
static unsigned int order[8], packets;

static void watch_packets(struct cable *cable, const struct rio_frame *request)
{
	unsigned int rack = RIO_REMOTEIO_RACK(request->address);

	if (request->kind < RIO_FRAME_BLOCK_READ)
		return;
	assert_int_not_equal(last_scan[rack], cable->scan.scans);
	last_scan[rack] = cable->scan.scans;
	if (request->kind == RIO_FRAME_BLOCK_WRITE)
		order[packets++] = request->words;
}

static void one_per_logical_rack_a_scan_and_in_order(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *a = add(cable, AT(0, 0), 1, 1), *b = add(cable, AT(0, 2), 1, 1);
	struct device_pair *c = add(cable, AT(1, 0), 1, 1);
	struct rio_transfer all[] = {
		make(b, 0, false, 1),
		make(a, 0, false, 2),
		make(b, 0, false, 3),
		make(c, 0, false, 4),
	};

	cable_settle(cable);
	while (cable->scan.phase != RIO_SCAN_PAUSED)
		cable_run(cable, MS);
	cable->watch = watch_packets;
	for (int i = 0; i < 4; i++)
		rio_scan_submit(&cable->scan, &all[i], cable->now);
	cable_settle(cable);
	/* Rack 1 does not wait for rack 0. */
	assert_memory_equal(order, ((unsigned int[]){ 1, 4, 2, 3, 0 }), 5 * sizeof(*order));
}

static void a_slot_with_no_module_times_out_and_switches_nothing(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(0, 0), 1, 1 << 2);
	struct rio_transfer one = make(device, 1, true, 8);

	device->outputs[1] = 0x21;
	cable_settle(cable);
	rio_scan_submit(&cable->scan, &one, cable->now);
	for (int ms = 0; ms < 4000; ms++) {
		cable_run(cable, MS);
		assert_false(one.finished);
		assert_int_equal(device->applied[1], 0x21);
	}
	cable_run(cable, MS);
	assert_int_equal(one.code, -9);
	assert_int_equal(one.stage, RIO_BLOCK_STAGE_HANDSHAKE);
	assert_int_equal(device->faults, 0);
}

static void output_data_cannot_start_one(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(0, 0), 1, 1 << 2);

	memset(device->outputs, 0x81, 4);
	memset(device->inputs, 0x80, 4);
	cable_settle(cable);
	assert_int_equal(device->responder.blocks[0].state, RIO_BLOCK_IDLE);
	assert_memory_equal(device->applied, "\x81\x81\x00\x81", 4);
	assert_memory_equal(device->station.inputs, "\x80\x80\x00\x80", 4);
}

static void each_error_has_its_code(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(0, 0), 1, 3);
	struct rio_transfer one = make(device, 0, false, 2);

	device->station.allowed = 1;
	assert_int_equal(transfer(cable, device, 0, true, 65), -6);
	assert_int_equal(transfer(cable, device, 0, false, 0), -6);
	assert_int_equal(transfer(cable, device, 1, true, 1), -11);

	assert_int_equal(transfer(cable, device, 0, false, 2), 0);
	assert_int_equal(transfer(cable, device, 0, true, 3), -8);
	device->refusal = -6;
	assert_int_equal(cable_transfer(cable, &one), -6);
	assert_true(one.refused);

	device->stuck = true;
	assert_int_equal(cable_transfer(cable, &one), -9);
	assert_int_equal(one.stage, RIO_BLOCK_STAGE_RESULT);
	assert_int_equal(device->faults, 0);

	device->absent = true;
	assert_int_equal(transfer(cable, device, 0, true, 1), -7);
	rio_scan_inhibit(&cable->scan, &device->station, true);
	assert_int_equal(transfer(cable, device, 0, true, 1), -12);
	rio_scan_inhibit(&cable->scan, &device->station, false);
	rio_scan_stop(&cable->scan);
	assert_int_equal(transfer(cable, device, 0, true, 1), -10);
}

static void cancelling_at_any_moment_leaves_the_next_one_clean(void **state)
{
	for (int ms = 0; ms < 40; ms++) {
		struct cable *cable = cable_new();
		struct device_pair *device = add(cable, AT(0, 0), 1, 1);
		struct rio_transfer first = make(device, 0, false, 1);

		cable_run(cable, 500 * MS);
		data[0] = 1;
		rio_scan_submit(&cable->scan, &first, cable->now);
		cable_run(cable, ms * MS);
		rio_scan_cancel(&cable->scan, &first);
		data[0] = 2;
		assert_int_equal(transfer(cable, device, 0, false, 1), 0);
		assert_int_equal(device->memory[0], 2);
	}
}

static void a_restart_fails_it_and_does_not_run_it_again(void **state)
{
	struct cable *cable = cable_new();
	struct device_pair *device = add(cable, AT(0, 0), 1, 1);
	struct rio_transfer one = make(device, 0, false, 1);

	rio_scan_submit(&cable->scan, &one, cable->now);
	while (!device->transfers_run)
		cable_run(cable, MS);
	cable->reply_count = 0;
	rio_responder_reset(&device->responder);
	cable_settle(cable);
	assert_int_equal(one.code, -7);
	assert_int_equal(one.stage, RIO_BLOCK_STAGE_DATA);
	assert_int_equal(device->transfers_run, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_length_in_every_rack_of_a_device),
		cmocka_unit_test(none_runs_twice_and_none_takes_anothers_reply),
		cmocka_unit_test(one_per_logical_rack_a_scan_and_in_order),
		cmocka_unit_test(a_slot_with_no_module_times_out_and_switches_nothing),
		cmocka_unit_test(output_data_cannot_start_one),
		cmocka_unit_test(each_error_has_its_code),
		cmocka_unit_test(cancelling_at_any_moment_leaves_the_next_one_clean),
		cmocka_unit_test(a_restart_fails_it_and_does_not_run_it_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
