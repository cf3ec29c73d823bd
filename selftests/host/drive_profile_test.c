// SPDX-License-Identifier: GPL-2.0
/* The kernel's drive profiles against the words and figures of the manuals. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>
#include <linux/kernel.h>

#include "drive/logic/dpi.h"
#include "drive/logic/profile.h"

/* Parameters as port * 1000 + number; the drive refuses the rest. */
struct bench {
	struct rio_drive_probe probe;
	struct rio_drive_facts facts;
	const struct rio_drive_profile *profile;
	struct rio_drive_script script;
	struct {
		bool exists;
		u32 value;
	} params[6000];
};

static struct bench bench;

static int bench_read(struct rio_drive_probe *probe, u8 port, u32 number, u32 *value)
{
	if (!bench.params[port * 1000 + number].exists)
		return -EREMOTEIO;
	*value = bench.params[port * 1000 + number].value;
	return 0;
}

static int set(u32 number, u32 value)
{
	bench.params[number].exists = true;
	bench.params[number].value = value;
	return bench.profile->check(&bench.probe, &bench.facts);
}

static void use(const struct rio_drive_profile *profile, u32 variant)
{
	memset(&bench, 0, sizeof(bench));
	bench.probe.read = bench_read;
	bench.profile = profile;
	bench.facts = (struct rio_drive_facts){ variant, 8, 8 };
}

static void use_powerflex(u32 variant, bool wide)
{
	use(&rio_powerflex_profile, variant);
	set(5007, wide);
	set(5013, 1);
}

static void use_powerflex_70(void)
{
	use_powerflex(RIO_POWERFLEX_70, false);
	set(55, 1300);
	set(82, 600);
	set(90, 22);
	assert_int_equal(set(276, 0x3f), 0);
}

static void use_ultra100(void)
{
	use(&rio_ultra100_profile, 0);
	set(9, 11);
	set(287, 0xffff);
	set(46, 4000 << 16);
	set(113, 0);
	assert_int_equal(set(169, 1), 0);
}

static int plan(u32 action, s64 value)
{
	struct rio_drive_command command = { .action = action, .value = value };
	struct rio_drive_view view = { .reference = value };

	bench.script.count = 0;
	return bench.profile->plan(&bench.facts, &view, &command, &bench.script);
}

static u64 reference_for(s64 speed)
{
	assert_int_equal(plan(RIO_DRIVE_SPEED, speed), 0);
	return bench.script.steps[0].value;
}

static struct rio_drive_status decode(u64 inputs, u64 heard)
{
	struct rio_drive_view view = { .inputs = inputs, .heard = heard };
	struct rio_drive_status status = { 0 };

	bench.profile->decode(&bench.facts, &view, &status);
	return status;
}

static void powerflex_70_scales_as_in_chapter_4(void **state)
{
	use_powerflex_70();
	assert_int_equal(bench.facts.max_speed, 60000);
	assert_int_equal(bench.facts.unit, RIO_UNIT_HZ);
	assert_int_equal(reference_for(60000), 15123ULL << 32 | 0x00100000);
	assert_int_equal(reference_for(-60000), 15123ULL << 32 | 0x00200000);
	assert_int_equal(set(82, 900), 0);
	assert_int_equal(reference_for(90000) >> 32, 22685);
	assert_int_equal(set(298, 1), 0);
	assert_int_equal(reference_for(90000) >> 32, 32767);
}

static void other_families_scale_as_in_chapter_4(void **state)
{
	use_powerflex(RIO_POWERFLEX_700S, true);
	assert_int_equal(set(4, 1750), 0);
	assert_int_equal(reference_for(1750000) >> 32, 32767);
	assert_int_equal(reference_for(3500000) >> 32, 65534);

	use_powerflex(RIO_POWERFLEX_750, true);
	assert_int_equal(set(300, 0), 0);
	assert_int_equal(reference_for(60000) >> 32, 60000);
	assert_int_equal(set(300, 1), 0);
	assert_int_equal(decode(0, 0).unit, RIO_UNIT_RPM);
	assert_int_equal(reference_for(1765000) >> 32, 1765000);

	use_powerflex(RIO_POWERFLEX_DC, false);
	assert_int_equal(set(45, 1750), 0);
	assert_int_equal(reference_for(1750000) >> 32, 25000);
}

static void powerflex_feedback_takes_its_sign_from_the_direction(void **state)
{
	use_powerflex_70();
	assert_int_equal(decode(15123ULL << 32 | 0x010f0100, 0).speed, 59999);
	assert_int_equal(decode(15123ULL << 32 | 0x01030100, 0).speed, -59999);
	assert_int_equal(decode((u64)(u16)-15123 << 32 | 0x01030100, 0).speed, -59999);
	/* Without DATA_VALID the words mean nothing. */
	assert_int_equal(decode(15123ULL << 32 | 0x010f0000, 0).flags, 0);
}

static void disarming_leaves_no_way_to_move(void **state)
{
	use_powerflex_70();
	assert_int_equal(bench.profile->disarm(&bench.facts, 0x123400960000), 0x123400910000);
	use_powerflex(RIO_POWERFLEX_700S, true);
	assert_int_equal(bench.profile->disarm(&bench.facts, 0x123400960000), 0x123400110000);
	use_ultra100();
	assert_int_equal(bench.profile->disarm(&bench.facts, 0x02ffff), 0x025dff);
}

static void expect_advice(int err, const char *part)
{
	assert_int_equal(err, -EPROTO);
	assert_non_null(strstr(bench.probe.advice, part));
}

static void the_check_names_what_to_change(void **state)
{
	use_powerflex_70();
	expect_advice(set(5013, 0), "parameter 12");
	expect_advice(set(276, 0x1f), "276");
	expect_advice(set(90, 2), "90 (Speed Ref A Sel) to 22");

	use_ultra100();
	expect_advice(set(169, 0), "169");
	expect_advice(set(113, 1), "113");
	expect_advice(set(287, 0), "287");
	bench.facts.output_size = 0;
	expect_advice(set(9, 11), "283 (DNet I/O Format) to 3 and 287");
	expect_advice(set(9, 9), "179 (DNet I/O Format) to 3 and 183");
}

static bool script_latches(u8 pointer, u32 value)
{
	for (u32 i = 0; i < bench.script.count; i++)
		if (bench.script.steps[i].value == ((u64)value << 32 | (0x80ULL | pointer) << 24))
			return true;
	return false;
}

static void an_ultra100_move_writes_appendix_b(void **state)
{
	use_ultra100();
	assert_int_equal(plan(RIO_DRIVE_MOVE, 100000), 0);
	assert_true(script_latches(5, 1));
	assert_true(script_latches(7, 1));
	assert_true(script_latches(8, 0x186a0));
	assert_int_equal(bench.script.steps[bench.script.count - 1].value, 0x0200);
	assert_int_equal(plan(RIO_DRIVE_MOVE, 1LL << 31), -ERANGE);

	assert_int_equal(set(287, 0xc000), 0);
	assert_int_equal(plan(RIO_DRIVE_HOME, 0), -EPROTO);
}

static void an_ultra100_gets_its_speed_before_its_enable(void **state)
{
	use_ultra100();
	assert_int_equal(plan(RIO_DRIVE_START, 500000), 0);
	assert_true(script_latches(2, 0x1f40000));
	assert_int_equal(bench.script.steps[bench.script.count - 1].value, 0x8000);
	assert_int_equal(decode(0xfe0c0000ULL << 32 | 0x8080, 0x028000).speed, -500000);
	/* With pointer 1, the feedback is a position. */
	assert_false(decode(0x1f40000ULL << 32 | 0x8080, 0x018000).flags & RIO_DRIVE_S_SPEED_VALID);
}

static void dpi_messages_are_those_of_chapter_5(void **state)
{
	static const u8 request[40] = {
		0x0c, 0, 0x81, 0, 0x10, 0, 0x93, 0, 0x29, 0, 9, 0, 0xfc, 8
	};
	struct rio_message cip = {
		.address.cip = { 0x93, 41, 9, 0x10, 0, RIO_CIP_F_ATTRIBUTE },
		.size = 2,
		.data = { 0xfc, 0x08 },
	};
	struct rio_message block, value = { .size = 40, .data = { 4, 0, 0, 0, 0, 0, 0xd5, 0 } };

	rio_dpi_encode(&cip, &block);
	assert_int_equal(block.size, sizeof(request));
	assert_memory_equal(block.data, request, sizeof(request));
	assert_int_equal(rio_dpi_decode(&value, &cip), 0);
	assert_int_equal(cip.size, 2);
	assert_int_equal(cip.data[0], 213);

	cip.size = 108;
	assert_int_equal(rio_dpi_check(&cip), 0);
	rio_dpi_encode(&cip, &block);
	assert_int_equal(block.size, 120);
	cip.size = 109;
	assert_int_equal(rio_dpi_check(&cip), -EMSGSIZE);
}

static void dpi_refusals_and_nonsense_are_told_apart(void **state)
{
	struct rio_message refusal = { .size = 40, .data = { 2, 0, 1, 1, 6 } };
	struct rio_message overlong = { .size = 40, .data = { 37 } }, cip = { 0 };

	assert_int_equal(rio_dpi_decode(&refusal, &cip), -EREMOTEIO);
	assert_int_equal(cip.status, 6);
	assert_int_equal(cip.flags, RIO_MESSAGE_F_DPI_STATUS);
	assert_int_equal(rio_dpi_decode(&overlong, &cip), -EBADMSG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(powerflex_70_scales_as_in_chapter_4),
		cmocka_unit_test(other_families_scale_as_in_chapter_4),
		cmocka_unit_test(powerflex_feedback_takes_its_sign_from_the_direction),
		cmocka_unit_test(disarming_leaves_no_way_to_move),
		cmocka_unit_test(the_check_names_what_to_change),
		cmocka_unit_test(an_ultra100_move_writes_appendix_b),
		cmocka_unit_test(an_ultra100_gets_its_speed_before_its_enable),
		cmocka_unit_test(dpi_messages_are_those_of_chapter_5),
		cmocka_unit_test(dpi_refusals_and_nonsense_are_told_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
