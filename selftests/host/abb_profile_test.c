// SPDX-License-Identifier: GPL-2.0
/* The kernel's abb profile, with the simulated drive answering its check. */
#include <errno.h>
#include <string.h>

#include <linux/kernel.h>

#include "drive/logic/profile.h"
#include "enip_rig.h"

static const struct rio_drive_profile *const profile = &rio_abb_profile;
static struct rio_drive_probe probe;
static struct rio_drive_facts facts;
static struct rio_drive_script script;

static int read_param(struct rio_drive_probe *probe, u8 port, u32 number, u32 *value)
{
	struct rio_cip_address cip = { profile->param_class };

	assert_int_equal(profile->param_address(&(struct rio_drive_param){ number, port }, &cip),
			 0);
	*value = eip_get(cip.class_id, cip.instance, cip.attribute);
	return 0;
}

static int check(void)
{
	probe.read = read_param;
	facts = (struct rio_drive_facts){ eip.setup.variant, 4, 4 };
	return profile->check(&probe, &facts);
}

static u64 plan(u32 action, s64 value, u64 outputs, u64 inputs)
{
	struct rio_drive_view view = { inputs, outputs };

	script.count = 0;
	assert_int_equal(profile->plan(&facts, &view,
				       &(struct rio_drive_command){ action, 0, value }, &script),
			 0);
	for (u32 i = 0; i < script.count; i++)
		outputs = (outputs & ~script.steps[i].mask) | script.steps[i].value;
	return outputs;
}

static s64 speed_of(u64 inputs)
{
	struct rio_drive_status status = {};

	profile->decode(&facts, &(struct rio_drive_view){ inputs }, &status);
	return status.speed;
}

static void odva_uses_the_scale_in_force(void **state)
{
	eip_start_drive(RIO_ABB_ODVA);
	assert_int_equal(eip_set(0x90, 51, 23, 133, 2), 0);
	assert_int_equal(check(), 0);
	assert_int_equal(plan(RIO_DRIVE_SPEED, -900000, 0x60, 0), 0xfc7c0060);
	assert_int_equal(facts.max_speed, 1800000);

	assert_int_equal(eip_set(0x90, 51, 27, 1, 2), 0);
	assert_int_equal(check(), 0);
	assert_int_equal(plan(RIO_DRIVE_SPEED, 450000, 0, 0) >> 16, 14400);
	assert_int_equal(facts.max_speed, 1023969);
	assert_int_equal(speed_of(0x38400404), 450000);
	assert_int_equal(speed_of(0x38400408), -450000);
	assert_int_equal(speed_of(0xc7c00408), -450000);
}

static void scalar_mode_has_hertz_only_in_the_abb_profile(void **state)
{
	eip_start_drive(RIO_ABB_ODVA);
	assert_int_equal(eip_set(0x90, 99, 4, 1, 2) | eip_set(0x90, 30, 14, 5000, 4), 0);
	assert_int_equal(check(), 0);
	assert_int_equal(facts.unit, RIO_UNIT_RPM);
	assert_int_equal(facts.max_speed, 1500000);

	eip_start_drive(RIO_ABB_DRIVES);
	assert_int_equal(eip_set(0x90, 99, 4, 1, 2), 0);
	assert_int_equal(check(), 0);
	assert_int_equal(facts.unit, RIO_UNIT_HZ);
	assert_int_equal(plan(RIO_DRIVE_SPEED, 30000, 0, 0) >> 16, 10000);
}

static void the_check_names_what_to_change(void **state)
{
	static const struct {
		unsigned int group, index;
		const char *advice;
	} rows[] = { { 22, 11, "22.11" }, { 20, 1, "20.01" }, { 50, 4, "50.04" } };

	eip_start_drive(RIO_ABB_DRIVES);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_int_equal(eip_set(0x90, rows[i].group, rows[i].index, 1, 2), 0);
		assert_int_equal(check(), -EPROTO);
		assert_non_null(strstr(probe.advice, rows[i].advice));
	}
}

static void starting_and_stopping_use_the_manuals_words(void **state)
{
	facts.variant = RIO_ABB_DRIVES;
	assert_int_equal(profile->disarm(&facts, 0), 0x0476);
	assert_int_equal(plan(RIO_DRIVE_START, 0, 0x0476, 0x1231), 0x047f);
	assert_int_equal(script.steps[0].value, 0x0476);
	plan(RIO_DRIVE_START, 0, 0x047f, 0x1337);
	assert_int_equal(script.count, 1);
	assert_int_equal(profile->disarm(&facts, 0x2710047f), 0x2710047e);
	assert_int_equal(profile->disarm(&facts, 0x047b), 0x047a);

	facts.variant = RIO_ABB_ODVA;
	assert_int_equal(plan(RIO_DRIVE_START, 0, 0x02, 0x0408), 0x61);
	assert_int_equal(profile->disarm(&facts, 0x03840067), 0x03840064);
	assert_int_equal(plan(RIO_DRIVE_RESET, 0, 0x64, 0x0701), 0x60);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(odva_uses_the_scale_in_force, eip_stop),
		cmocka_unit_test_teardown(scalar_mode_has_hertz_only_in_the_abb_profile, eip_stop),
		cmocka_unit_test_teardown(the_check_names_what_to_change, eip_stop),
		cmocka_unit_test(starting_and_stopping_use_the_manuals_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
