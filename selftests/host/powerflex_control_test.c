// SPDX-License-Identifier: GPL-2.0
/* Logic words, Datalinks, fault actions and resets of the simulated PowerFlex. */
#include <string.h>

#include "powerflex_rig.h"

#define ACTIVE 0x0002
#define FAULT 0x0080
#define HZ_30 7562

static unsigned int event(unsigned int age)
{
	return (uint16_t)pf_get_attribute(0x97, ADAPTER + age, 1);
}

static uint32_t item(unsigned int number)
{
	return pf_get_attribute(0x99, ADAPTER + number, 1);
}

static void ramps_reverses_and_stops(void **state)
{
	pf_start();
	pf_command(0x0001, HZ_30);
	assert_int_equal(pf_input(1), 0x0e0d);
	pf_command(0x0012, HZ_30);
	pf_wait(1000);
	assert_int_equal(pf_input(1), 0x0e1f);
	assert_int_equal(pf_get(1), 150);
	pf_command(0x0000, HZ_30);
	pf_wait(1100);
	assert_int_equal(pf_input(1), 0x0f0f);

	pf_command(0x0020, HZ_30);
	pf_wait(1000);
	assert_int_equal(pf_input(1), 0x0e2b);
	pf_command(0x0030, HZ_30);
	pf_wait(3100);
	assert_int_equal(pf_input(1), 0x0f03);
	assert_int_equal(pf_feedback(), HZ_30);
	assert_int_equal((int16_t)pf_get(1), -300);

	pf_command(0x0001, HZ_30);
	pf_command(0x0000, HZ_30);
	pf_wait(2100);
	assert_int_equal(pf_input(1), 0x0e01);
}

static void start_is_an_edge_without_stop(void **state)
{
	pf_start();
	pf_command(0x0001, HZ_30);
	pf_command(0x0003, HZ_30);
	pf_command(0x0002, HZ_30);
	assert_false(pf_input(1) & ACTIVE);
	pf_command(0x0000, HZ_30);
	pf_command(0x0002, HZ_30);
	assert_true(pf_input(1) & ACTIVE);
}

static void jogs_and_selects_references(void **state)
{
	pf_start();
	pf_command(0, HZ_30);
	pf_command(0x0004, HZ_30);
	pf_wait(1000);
	assert_int_equal(pf_input(1) >> 12, 15);
	assert_int_equal(pf_get(1), 50);
	pf_command(0, HZ_30);
	pf_wait(1000);
	assert_false(pf_input(1) & ACTIVE);

	pf_run(HZ_30);
	pf_command(0x5000, HZ_30);
	assert_int_equal(pf_input(1) >> 12, 5);
	assert_int_equal(pf_get(2), pf_get(105));
	pf_command(0x2040, HZ_30);
	assert_int_equal(pf_input(1) >> 9, 1 << 3 | 5);
	assert_int_equal(pf_get(2), pf_get(101));
}

static void uses_the_second_times_and_the_mop(void **state)
{
	pf_preset(0, 93, 9);
	pf_start();
	pf_command(0x0200, HZ_30);
	pf_command(0x0302, HZ_30);
	pf_wait(1000);
	assert_int_equal(pf_get(1), 60);
	pf_command(0x0800, 0);
	pf_wait(500);
	assert_int_equal(pf_get(1), 30);
	pf_command(0x2080, 0);
	pf_wait(3000);
	pf_command(0xa000, 0);
	pf_wait(1000);
	assert_int_equal(pf_get(2), 20);
}

static void masks_and_inputs_take_commands_away(void **state)
{
	pf_start();
	pf_set(276, 0x5f);
	pf_run(HZ_30);
	assert_false(pf_input(1) & ACTIVE);
	pf_set(276, 0x7f);
	pf_set(363, 8);
	pf_run(HZ_30);
	assert_false(pf_input(1) & ACTIVE);
	pf_set(363, 16);
	pf_run(HZ_30);
	pf_command(0x7000, HZ_30);
	assert_int_equal(pf_get(2), 300);
}

static void words_of_the_700s(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_700S;
	pf_start();
	assert_int_equal(pf_input(1), 0xa40c);
	pf_run(32767);
	assert_int_equal(pf_input(1), 0xc40f);
	pf_command(0x0200, 32767);
	assert_int_equal(pf_input(1), 0x840c);
	pf_run(32767);
	pf_command(0x0100, 32767);
	pf_wait(300);
	assert_int_equal(pf_input(1), 0xa40c);
	pf_command(0, 0);
	pf_command(0x0080, 0);
	pf_wait(1000);
	assert_int_equal(pf_input(1), 0xc44f);
	assert_int_equal(pf_get(300), pf_get(39));
	pf_run(3 * 32767);
	assert_int_equal(pf_input(1), 0xcc0f);
	pf_command(0x2000, 0);
	assert_int_equal(pf_get(40), pf_get(15));
}

static void words_of_the_750_and_dc(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_750;
	pf_start();
	pf_run(30000);
	assert_int_equal(pf_input(1), 0x050f);
	pf_command(0x0040, 30000);
	assert_int_equal(pf_input(1), 0x570f);
	pf_command(0x4000, 30000);
	assert_int_equal(pf_input(1) >> 10, 4);
	assert_int_equal(pf_get(2), pf_get(574));

	pf.setup.variant = RIO_POWERFLEX_DC;
	pf_start();
	pf_run(12500);
	assert_int_equal(pf_input(1), 0x0f0f);
	pf_command(0x3000, 12500);
	assert_int_equal(pf_get(118), pf_get(156));
}

static void a_half_rack_ignores_a_block_reference_and_says_so_once(void **state)
{
	pf_start();
	pf_run(HZ_30);
	pf_write(18, WORDS(0));
	assert_int_equal(pf.log_count, 0);
	pf_write(2, WORDS(15123));
	pf_write(18, WORDS(15123));
	pf_wait(3000);
	assert_int_equal(pf.log_count, 1);
	assert_non_null(strstr(pf.log, "1/2 rack"));
	pf_read(2);
	pf_expect(WORDS(HZ_30, 0));
}

static void datalinks_write_only_ram_and_only_in_run(void **state)
{
	pf_preset(5, 12, 0x11);
	pf_preset(0, 300, 101);
	pf_preset(0, 306, 140);
	pf_preset(0, 307, 100);
	pf_start();
	pf_command(0x0001, 0);
	assert_int_equal(pf_get(100), 50);
	pf_contact(DEVICE_IDLE);
	pf_write(18, WORDS([2] = 77, [14] = 123, 0xffff, -45));
	assert_int_equal(pf_get(140), 40);
	pf_command(0x0001, 0);
	assert_int_equal(pf_get(101), 50);
	assert_int_equal(pf_get(140), 123);
	assert_int_equal((int16_t)pf_get(100), -45);
	assert_int_equal(pf_get_attribute(0x93, 140, 9), 40);
	assert_int_equal(item(13), 123);

	pf_write(15, WORDS([14] = 0));
	assert_int_equal(pf_get(140), 123);
	assert_int_equal((int16_t)pf_get(100), -45);
	assert_int_equal(pf_get_attribute(0x93, 140, 16), 1);
	assert_int_equal(pf_get_attribute(0x93, 0, 8), 140);
}

static void wide_datalinks_carry_reals(void **state)
{
	pf.setup.variant = RIO_POWERFLEX_750;
	pf_preset(5, 12, 0x03);
	pf_preset(0, 895, 535);
	pf_preset(0, 906, 535);
	pf_preset(0, 535, 7);
	pf_start();
	assert_int_equal(pf_get(535), 0x40e00000);
	assert_int_equal(pf_get(ADAPTER + 7) & pf_get(ADAPTER + 8), 1);
	pf_command(0x0001, 0);
	pf_write(4, WORDS(0, 0, 0xcccd, 0x400c));
	pf_read(6);
	pf_expect(WORDS(0, 0, 0, 0, 0xcccd, 0x400c));
}

static void each_fault_action_on_each_loss(void **state)
{
	static const struct {
		uint16_t status, feedback;
	} results[] = {
		{ FAULT, 0 }, { 0, 0 }, { ACTIVE, 0 }, { ACTIVE, HZ_30 }, { ACTIVE, 1000 }
	};

	for (unsigned int idle = 0; idle < 2; idle++) {
		for (unsigned int action = 0; action < 5; action++) {
			pf_start();
			pf_run(HZ_30);
			pf_set(ADAPTER + 10 + idle, action);
			pf_set(ADAPTER + 15, 1000);
			pf_contact(idle ? DEVICE_IDLE : DEVICE_LOST);
			assert_int_equal(event(action ? 1 : 2), idle ? 32 : 30);
			pf_wait(3000);
			assert_int_equal(pf_input(1) & (FAULT | ACTIVE), results[action].status);
			assert_int_equal(pf_feedback(), results[action].feedback);

			/* The controller comes back with Start set, which starts nothing. */
			pf_command(0x0002, HZ_30);
			pf_wait(3000);
			assert_int_equal(pf_feedback(), action < 2 ? 0 : HZ_30);
		}
	}
}

static void nothing_is_lost_before_the_first_run(void **state)
{
	pf_start();
	pf_contact(DEVICE_IDLE);
	pf_contact(DEVICE_LOST);
	pf_contact(DEVICE_IDLE);
	pf_command(0x0006, HZ_30);
	assert_false(pf_input(1) & (FAULT | ACTIVE));
	pf_run(HZ_30);
	assert_int_equal(pf_feedback(), HZ_30);
}

static void a_second_loss_cannot_undo_a_stop(void **state)
{
	pf_preset(5, 10, 1);
	pf_preset(5, 11, 4);
	pf_preset(5, 14, 0x0002);
	pf_start();
	pf_run(HZ_30);
	pf_contact(DEVICE_LOST);
	pf_contact(DEVICE_IDLE);
	pf_wait(3000);
	assert_false(pf_input(1) & ACTIVE);
}

static void a_fault_configuration_too_wide_faults(void **state)
{
	pf_preset(5, 10, 4);
	pf_preset(5, 15, 0x10000);
	pf_start();
	pf_run(HZ_30);
	pf_contact(DEVICE_LOST);
	assert_true(pf_input(1) & FAULT);
	assert_int_equal(event(2), 34);
}

static void a_fault_is_recorded_and_cleared(void **state)
{
	pf_start();
	pf_run(HZ_30);
	pf_set(400, 1200);
	assert_true(pf_input(1) & 0x0040);
	assert_int_equal(pf_get_attribute(0x98, 0, 5), 1);
	assert_string_equal(pf_get_text(0x98, 1, 0, 4, 16), "High Load       ");
	pf_wait(1100);
	assert_int_equal(pf_input(1) & 0x00c3, FAULT);
	assert_int_equal(pf_get(243), 7);
	assert_int_equal(pf_get_attribute(0x97, 0, 4), 1);
	assert_string_equal(pf_get_text(0x97, 1, 0, 4, 16), "Motor Overload  ");

	pf_set(400, 0);
	pf_command(0x000a, HZ_30);
	assert_int_equal(pf_input(1) & 0x00c3, 0x0001);
	assert_int_equal(pf_get_attribute(0x97, 0, 4), 0);
	assert_int_equal(event(1), 28);
	assert_int_equal(pf_get_attribute(0x97, 0, 6), 1);
	assert_int_equal(pf_set_attribute(0x97, 0, 3, 2, 1), 0);
	assert_int_equal(pf_get_attribute(0x97, 0, 6), 0);
}

static void settings_wait_for_a_reset(void **state)
{
	pf_start();
	pf_run(HZ_30);
	pf_set(ADAPTER + 12, 0x1f);
	pf_set(ADAPTER + 3, 9);
	assert_int_equal(pf_get(ADAPTER + 13), 1);
	pf_set(ADAPTER + 9, 1);
	assert_int_equal(pf_get(ADAPTER + 13), 0x1f);
	assert_int_equal(pf_get(ADAPTER + 9), 0);
	assert_int_equal(pf_get(243), 85);
	/* The switches still rule. */
	pf_wait(3000);
	assert_false(pf.device->restart);
	assert_int_equal(pf_get(ADAPTER + 4), 1);

	pf_set(ADAPTER + 9, 2);
	assert_int_equal(pf_get(ADAPTER + 12), 1);
	assert_int_equal(pf_get(ADAPTER + 13), 0x1f);
}

static void without_switches_it_moves_after_answering(void **state)
{
	pf.no_switches = true;
	pf_start();
	assert_int_equal(pf_get(ADAPTER + 24), 0);
	assert_int_equal(item(28), 0xc8);
	pf_set(ADAPTER + 3, 10);
	pf_set(ADAPTER + 25, 3);
	pf_set(ADAPTER + 9, 1);
	assert_non_null(strstr(pf.log, "group 6"));
	assert_int_equal(item(31), 3);
	assert_int_equal(pf_get(ADAPTER + 13), 0);

	pf_set(ADAPTER + 27, 0);
	pf_write(20, WORDS(0x000c, 0x0581, 0x0010, 0x0093, 9, 9, 1));
	pf_wait(1000);
	assert_false(pf.device->restart);
	pf_read(20);
	pf_wait(300);
	assert_true(pf.device->restart);
	assert_int_equal(pf.device->address, 10 * 4 + 3);
	assert_int_equal(pf.device->output_size, 4);
	assert_int_equal(pf_get(ADAPTER + 4), 10);
	assert_int_equal(item(29), 1);
}

static void the_event_queue_keeps_32_across_resets(void **state)
{
	pf_start();
	assert_int_equal(event(1), 20);
	assert_int_equal(event(32), 1);
	for (int i = 0; i < 10; i++)
		pf_set(ADAPTER + 9, 1);
	pf_set(ADAPTER + 9, 2);
	assert_int_equal(pf_get_attribute(0x97, ADAPTER, 2), 32);
	assert_int_equal(pf_get_attribute(0x97, ADAPTER, 6), 32);
	assert_int_equal(event(32), 36);
	assert_int_equal(pf_message(0x0e, 0x97, ADAPTER + 33, 1, NULL, 0), 0x16);
	assert_int_equal(pf_set_attribute(0x97, ADAPTER, 3, 2, 1), 0);
	assert_string_equal(pf_get_text(0x97, ADAPTER + 1, 0, 4, 16), "No Event        ");
}

static unsigned int indicators(void)
{
	return item(30) << 12 | item(31) << 8 | item(32) << 4 | item(33);
}

static void items_and_indicators_follow(void **state)
{
	pf.setup.address = 4 * 011 + 2;
	pf_start();
	assert_int_equal(item(28), 0x4a);
	assert_int_equal(item(29), 9);
	assert_int_equal(indicators(), 0x2101);
	pf_contact(DEVICE_IDLE);
	assert_int_equal(indicators(), 0x2111);
	assert_int_equal(item(1), 0);
	pf_run(HZ_30);
	assert_int_equal(indicators(), 0x2222);
	assert_int_equal(item(1), 1);
	assert_int_equal(item(2), 0x0010);
	assert_int_equal(item(3), HZ_30 << 16);
	assert_int_equal(item(5), 0x0f0f);
	assert_int_equal(item(6), HZ_30 << 16);
	pf_contact(DEVICE_LOST);
	assert_int_equal(indicators(), 0x2103);
}

static void without_io_the_network_has_no_say(void **state)
{
	pf_preset(5, 12, 0);
	pf_start();
	pf_run(HZ_30);
	pf_contact(DEVICE_LOST);
	assert_int_equal(indicators(), 0x1101);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		PF_TEST(ramps_reverses_and_stops),
		PF_TEST(start_is_an_edge_without_stop),
		PF_TEST(jogs_and_selects_references),
		PF_TEST(uses_the_second_times_and_the_mop),
		PF_TEST(masks_and_inputs_take_commands_away),
		PF_TEST(words_of_the_700s),
		PF_TEST(words_of_the_750_and_dc),
		PF_TEST(a_half_rack_ignores_a_block_reference_and_says_so_once),
		PF_TEST(datalinks_write_only_ram_and_only_in_run),
		PF_TEST(wide_datalinks_carry_reals),
		PF_TEST(each_fault_action_on_each_loss),
		PF_TEST(nothing_is_lost_before_the_first_run),
		PF_TEST(a_second_loss_cannot_undo_a_stop),
		PF_TEST(a_fault_configuration_too_wide_faults),
		PF_TEST(a_fault_is_recorded_and_cleared),
		PF_TEST(settings_wait_for_a_reset),
		PF_TEST(without_switches_it_moves_after_answering),
		PF_TEST(the_event_queue_keeps_32_across_resets),
		PF_TEST(items_and_indicators_follow),
		PF_TEST(without_io_the_network_has_no_say),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
