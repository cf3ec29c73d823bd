// SPDX-License-Identifier: GPL-2.0
/* The simulated Ultra 100 as the network sees it: objects, formats and what a loss does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ultra_rig.h"

#define assert_reply(bytes)                                                    \
	do {                                                                   \
		assert_int_equal(rig.reply.size, sizeof(bytes) - 1);           \
		assert_memory_equal(rig.reply.data, bytes, sizeof(bytes) - 1); \
	} while (0)

static unsigned int service(uint32_t class_id, uint32_t instance, uint8_t code, uint64_t data,
			    size_t size)
{
	return rig_call((struct rio_cip_address){ class_id, instance, 0, code }, data, size);
}

static void formats_change_at_a_reset(void **state)
{
	static const size_t sizes[][2] = { { 0, 4 }, { 2, 4 }, { 3, 8 }, { 8, 8 } };

	assert_false(rig.device->restart);
	for (int format = 1; format < 4; format++) {
		rig_set(283, format);
		assert_int_equal(rig.device->output_size, sizes[format - 1][0]);
		rig.device->restart = false;
		if (format == 1)
			rig_set(176, 1);
		else
			assert_int_equal(service(1, 1, CIP_RESET, 0, format - 2), CIP_OK);
		assert_true(rig.device->restart);
		assert_int_equal(rig.device->output_size, sizes[format][0]);
		assert_int_equal(rig.device->input_size, sizes[format][1]);
	}
	assert_int_equal(service(1, 1, CIP_RESET, 2, 1), CIP_INVALID_PARAMETER);
}

static void mask_and_enables(void **state)
{
	rig_set(287, 0x00ff);
	rig_command(C_ENABLE | C_PRESET(1));
	assert_int_equal(rig_get(288), C_PRESET(1));
	assert_int_equal(rig_status(), 0x00408104);
	rig_set(287, 0xffff);
	assert_int_equal(rig_status(), 0x8040c18f);
	assert_int_equal(rig_try(287, 0), CIP_DEVICE_STATE_CONFLICT);
	assert_int_equal(rig_try(175, 1), CIP_DEVICE_STATE_CONFLICT);
	rig_set(169, 0);
	assert_false(rig_status() & S_ENABLED);
	rig_set(169, 1);
	rig_set(289, 1);
	assert_false(rig_status() & S_ENABLED);
	assert_int_equal(rig_put(BENCH, 1, 3, 0x02, 1), CIP_OK);
	assert_true(rig_status() & S_ENABLED);
	rig_command(0);
	assert_false(rig_status() & S_ENABLED);
}

static void terminals_join_the_command(void **state)
{
	rig_set(63, 1 << 26);
	rig_set(68, 1 << 5);
	rig_command(C_DEFINE_HOME);
	rig_command(0);
	assert_int_equal(rig_get(131), 0x09);
	assert_int_equal(rig_put(BENCH, 1, 3, 0x08, 1), CIP_OK);
	assert_true(rig_get(127) & 1 << 26);
	assert_int_equal(rig_put(BENCH, 1, 6, 9, 1), CIP_OK);
	assert_int_equal(rig_put(BENCH, 1, 3, 0x01, 1), CIP_OK);
	assert_true(rig_status() & S_READY);
}

static void handshake(void **state)
{
	rig_words(0, 0x8d00, 40000, 0);
	rig_words(0, 0x8d00, 5, 0);
	assert_int_equal((uint16_t)rig_get(255), 40000);
	assert_int_equal(rig_attribute(4, 2, 3) & S_WRITE_BUSY, 0);
	assert_true(rig_attribute(4, 4, 3) & S_WRITE_BUSY);
	rig_words(0, 0, 0, 0);
	assert_false(rig_write(6, 9));
	assert_false(rig_write(1, 256));
	assert_false(rig_write(0x11, 0));
	assert_false(rig_write(0x0a, -1));
	assert_int_equal(rig_get(181), 8);
	assert_true(rig_write(0, 1) && rig_write(3, 0xff00));
	assert_int_equal(rig_get(173), -256);

	/* The logic is obeyed though the data is bad. */
	rig_words(C_ENABLE, 0x8700, 3, 0);
	assert_int_equal(rig_status() & (S_ENABLED | S_WRITE_ERROR), S_ENABLED | S_WRITE_ERROR);
}

static void fault_actions(void **state)
{
	static const struct {
		uint32_t status;
		uint16_t logic;
	} after[] = {
		{ S_FAULT, 0 },
		{ S_FAULT, C_ENABLE },
		{ 0, 0 },
		{ S_ENABLED, C_ENABLE },
		{ S_ENABLED, C_ENABLE | C_PRESET(3) },
	};

	for (int i = 0; i < 10; i++) {
		enum device_contact loss = i < 5 ? DEVICE_IDLE : DEVICE_LOST;

		rig_open(state);
		rig_set(i < 5 ? 284 : 285, i % 5);
		rig_set(286, C_ENABLE | C_PRESET(3));
		rig_command(C_ENABLE);
		rig_contact(loss);
		assert_int_equal(rig_status() & (S_FAULT | S_ENABLED), after[i % 5].status);
		assert_int_equal((uint16_t)rig_get(288), after[i % 5].logic);
		assert_int_equal(rig_get(159), i % 5 < 2 ? 14 : 0);
	}
}

static void loss_counts_only_after_run(void **state)
{
	rig_contact(DEVICE_IDLE);
	rig_contact(DEVICE_LOST);
	rig_contact(DEVICE_IDLE);
	rig_set(284, 3);
	rig_command(C_ENABLE);
	rig_contact(DEVICE_IDLE);
	assert_true(rig_status() & S_ENABLED);
	rig_contact(DEVICE_LOST);
	rig.outputs[2] = 4;
	rig_command(C_ENABLE);
	assert_int_equal(rig_status() & (S_FAULT | S_ENABLED | S_READY), S_FAULT);
	assert_int_equal(rig_feedback(), 1 << 13);
	rig_command(C_RESET);
	assert_int_equal(rig_status() & (S_FAULT | S_ENABLED | S_READY), S_READY);

	rig_factory(state);
	rig_contact(DEVICE_RUN);
	rig_contact(DEVICE_LOST);
	assert_true(rig_status() & S_READY);
}

static unsigned int write_assembly(unsigned int connection, bool watchdog, unsigned int instance,
				   uint64_t data, size_t size)
{
	uint16_t flags = RIO_CIP_F_ATTRIBUTE | (watchdog ? RIO_CIP_F_WATCHDOG : 0);

	return rig_call((struct rio_cip_address){ 4, instance, 3, CIP_SET_SINGLE, 0, flags,
						  connection },
			data, size);
}

static uint32_t end_connection(unsigned int connection, unsigned int how)
{
	assert_int_equal(service(5, connection, 0x09, how, 1), CIP_OK);
	return rig_status() & (S_FAULT | S_ENABLED);
}

static void marked_connections(void **state)
{
	rig_set(284, 2);
	assert_int_equal(write_assembly(6, false, 3, C_ENABLE, 2), CIP_OBJECT_STATE_CONFLICT);
	assert_int_equal(write_assembly(6, true, 4, 0, 8), CIP_NOT_SETTABLE);
	assert_int_equal(write_assembly(6, true, 5, 0, 2), CIP_NOT_ENOUGH_DATA);
	assert_int_equal(write_assembly(6, true, 6, 0x0000000907008000, 8), CIP_INVALID_VALUE);
	assert_int_equal(write_assembly(7, true, 6, 0x0000000107008000, 8), CIP_OK);
	assert_int_equal(write_assembly(8, true, 3, C_ENABLE, 2), CIP_OK);
	assert_int_equal(rig_get(201), 1);

	assert_int_equal(end_connection(9, 1), S_ENABLED);
	assert_int_equal(end_connection(8, 2), S_ENABLED);
	assert_int_equal(end_connection(8, 1), S_ENABLED);
	assert_int_equal(end_connection(6, 0), 0);
	assert_int_equal(end_connection(7, 1), S_FAULT);
	rig_set(177, 1);

	/* A scanner in run takes over. */
	assert_int_equal(write_assembly(6, true, 3, 0, 2), CIP_OK);
	rig_command(C_ENABLE);
	assert_int_equal(write_assembly(6, true, 3, 0, 2), CIP_DEVICE_STATE_CONFLICT);
	assert_int_equal(end_connection(6, 1), S_ENABLED);
}

static void identities(void **state)
{
	assert_int_equal(rig_attribute(1, 0, 2), 5);
	assert_int_equal(service(1, 1, CIP_GET_ALL, 0, 0), CIP_OK);
	assert_reply("\x01\0\x73\0\x09\0\x02\x01\0\0\x14\0\x98\x13\0201398-DDM-005X-DN");
	for (int instance = 2; instance <= 5; instance++) {
		assert_int_equal(rig_attribute(1, instance, 2), 105);
		assert_int_equal(rig_attribute(1, instance, 3), 1);
	}
	assert_int_equal(rig_read(1, 6, 1), CIP_NO_OBJECT);
	assert_int_equal(service(1, 0, 0x11, 2, 1), CIP_OK);
	assert_reply("\x02\x01\x00\x02\x00");
	assert_int_equal(service(1, 4, 0x11, 9, 1), CIP_OK);
	assert_reply("\x02\x05\x00\x00\x00");
}

static void parameter_objects(void **state)
{
	assert_int_equal(rig_attribute(0x0f, 0, 2), 289);
	assert_int_equal(rig_get(1), 20);
	assert_int_equal(rig_get(9), 11);
	assert_int_equal(rig_get(182), 0x01f40000);
	assert_int_equal(service(0x0f, 12, CIP_GET_ALL, 0, 0), CIP_OK);
	assert_reply("\x00\x02\x00\x04\x00\x02\x02\x0fPos Loop P_Gain\x00\x00"
		     "\x00\x00\xff\x0f\x00\x02\x01\x00\x80\x00\x01\x00\x00\x00"
		     "\x00\x00\x00\x00\x00\x00\x00\x00\x02");
	assert_int_equal(service(0x0f, 283, CIP_GET_ENUM_STRING, 3, 1), CIP_OK);
	assert_reply("\x06Type 4");
	assert_int_equal(service(0x0f, 6, CIP_GET_ENUM_STRING, 27, 1), CIP_OK);
	assert_reply("\x09In Motion");
	assert_int_equal(service(0x0f, 283, CIP_GET_ENUM_STRING, 4, 1), CIP_INVALID_PARAMETER);
	assert_int_equal(service(0x0f, 12, CIP_GET_ENUM_STRING, 0, 1), CIP_SERVICE_NOT_SUPPORTED);

	assert_int_equal(rig_try(12, 4096), CIP_INVALID_VALUE);
	assert_int_equal(rig_try(84, 15), CIP_INVALID_VALUE);
	assert_int_equal(rig_try(210, INT32_MIN), CIP_INVALID_VALUE);
	assert_int_equal(rig_try(137, 0), CIP_NOT_SETTABLE);
	assert_int_equal(rig_put(0x0f, 12, 1, 0, 1), CIP_NOT_ENOUGH_DATA);
	assert_int_equal(rig_put(0x0f, 12, 1, 0, 4), CIP_TOO_MUCH_DATA);
	assert_int_equal(rig_put(0x0f, 12, 11, 0, 2), CIP_NOT_SETTABLE);
	assert_int_equal(rig_read(0x0f, 12, 22), CIP_ATTRIBUTE_NOT_SUPPORTED);
	assert_int_equal(rig_read(0x0f, 290, 1), CIP_NO_OBJECT);
}

static void each_parameter_is_in_one_group(unsigned int params, unsigned int groups)
{
	unsigned int seen[290] = { 0 };

	assert_int_equal(rig_attribute(0x10, 0, 2), groups);
	for (unsigned int group = 1; group <= groups; group++) {
		int count = rig_attribute(0x10, group, 2);

		for (int i = 0; i < count; i++)
			seen[rig_attribute(0x10, group, 3 + i)]++;
		assert_int_equal(rig_read(0x10, group, 3 + count), CIP_ATTRIBUTE_NOT_SUPPORTED);
	}
	for (unsigned int number = 1; number <= params; number++)
		assert_int_equal(seen[number], number < 7 || number > 10);
}

static void groups(void **state)
{
	each_parameter_is_in_one_group(289, 25);
	assert_int_equal(rig_read(0x10, 25, 1), CIP_OK);
	assert_reply("\x09RAM Index");
	assert_int_equal(rig_attribute(0x10, 25, 4), 210);
}

static void non_indexing_drive(void **state)
{
	static const struct device_preset presets[] = { { 0, 179, 3 }, { 0, 183, 0xffff } };

	rig.setup.variant = RIO_ULTRA100_NON_INDEXING;
	rig.setup.presets = presets;
	rig_start();
	assert_int_equal(rig_attribute(0x0f, 0, 2), 185);
	assert_int_equal(rig_get(9), 9);
	each_parameter_is_in_one_group(185, 14);
	assert_int_equal(rig_try(112, 5), CIP_INVALID_VALUE);
	assert_int_equal(rig_try(171, 1), CIP_NOT_SETTABLE);
	assert_false(rig_write(5, 0));
	assert_true(rig_write(2, 100 * RPM) && rig_write(1, 1));
	rig_command(C_ENABLE | C_START_HOMING | C_DEFINE_HOME);
	rig_wait(1);
	assert_int_equal(rig_get(144), 100 * RPM);
	assert_false(rig_status() & (S_IN_MOTION | S_HOMED));
	assert_int_equal(rig_try(183, 0), CIP_DEVICE_STATE_CONFLICT);
	rig_set(180, 2);
	rig_contact(DEVICE_IDLE);
	assert_false(rig_status() & (S_ENABLED | S_FAULT));
}

static void motor_data(void **state)
{
	assert_int_equal(rig_try(46, 100 * RPM), CIP_NOT_SETTABLE);
	rig_set(11, 1);
	assert_false(rig.device->restart);
	rig_set(11, 65535);
	assert_true(rig.device->restart);
	rig_set(46, 100 * RPM);
	rig_set(176, 1);
	assert_true(rig_write(2, 450 * RPM) && rig_write(1, 1));
	rig_command(C_ENABLE);
	rig_wait(1);
	assert_int_equal(rig_get(144), 100 * RPM);
	rig_command(0);
	rig_set(11, 0);
	assert_int_equal(rig_get(46), 5000 * RPM);
	rig_command(C_ENABLE);
	assert_int_equal(rig_get(159), 28);
}

static void settings_and_history_are_kept(void **state)
{
	char folder[] = "/tmp/rio-ultra-XXXXXX", path[64];

	rig.setup.state_dir = mkdtemp(folder);
	rig_start();
	rig_set(202, -42);
	rig_set(210, 42);
	rig_set(169, 0);
	rig_set(25, 0);
	assert_int_equal(rig_try(24, 1), CIP_INVALID_VALUE);
	rig_set(25, -3);
	rig_set(24, 1);
	for (int fault = 1; fault <= 11; fault++)
		assert_int_equal(rig_put(BENCH, 1, 6, fault, 1), CIP_OK);

	rig_start();
	assert_int_equal(rig_get(202), -42);
	assert_int_equal(rig_get(210), 0);
	assert_int_equal(rig_get(169), 1);
	assert_int_equal(rig_get(27), -3);
	assert_int_equal(rig_get(128), 0);
	assert_int_equal(rig_get(159), 11);
	assert_int_equal(rig_get(168), 2);

	assert_int_equal(service(1, 1, CIP_RESET, 1, 1), CIP_OK);
	assert_int_equal(rig.device->output_size, 0);
	rig_start();
	assert_int_equal(rig_get(202), 0);
	assert_int_equal(rig_get(287), 0);
	snprintf(path, sizeof(path), "%s/axis.ultra100.state", folder);
	assert_int_equal(unlink(path), 0);
	assert_int_equal(rmdir(folder), 0);
}

static void bad_presets(void **state)
{
	static const struct {
		struct device_preset preset;
		const char *error;
	} cases[] = {
		{ { 0, 290, 0 }, "param.290: the 1398-DDM-005X-DN has no parameter 290" },
		{ { 0, 283, 4 }, "param.283: DNet I/O Format takes 0 to 3, not 4" },
		{ { 0, 137, 0 }, "param.137: Motor Position is read-only" },
		{ { 0, 176, 1 }, "param.176: Reset Drive is a command, not a setting" },
		{ { 0, 84, 15 }, "param.84: Anlg Out1 Cnfg has no choice 15" },
		{ { 1, 999, 0 }, "param.1.999: an Ultra 100 has no ports" },
	};
	char error[256];

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct device_setup setup = { "axis", .presets = &cases[i].preset,
					      .preset_count = 1 };

		assert_null(ultra100_device_ops.create(&setup, error, sizeof(error)));
		assert_string_equal(error, cases[i].error);
	}
}

static void indicators(void **state)
{
	static const struct {
		enum device_contact contact;
		int module, network;
	} steps[] = {
		{ DEVICE_LOST, 2, 2 }, { DEVICE_IDLE, 2, 1 }, { DEVICE_RUN, 1, 1 },
		{ DEVICE_LOST, 4, 4 }, { DEVICE_RUN, 4, 1 },
	};

	for (size_t i = 0; i < sizeof(steps) / sizeof(*steps); i++) {
		rig_contact(steps[i].contact);
		assert_int_equal(rig_attribute(BENCH, 1, 1), steps[i].module);
		assert_int_equal(rig_attribute(BENCH, 1, 2), steps[i].network);
	}
}

#define test(name) cmocka_unit_test_setup_teardown(name, rig_open, rig_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(formats_change_at_a_reset, rig_factory, rig_close),
		test(mask_and_enables),
		test(terminals_join_the_command),
		test(handshake),
		test(fault_actions),
		test(loss_counts_only_after_run),
		test(marked_connections),
		test(identities),
		test(parameter_objects),
		test(groups),
		test(non_indexing_drive),
		test(motor_data),
		test(settings_and_history_are_kept),
		test(bad_presets),
		test(indicators),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
