// SPDX-License-Identifier: GPL-2.0
/* The FEIP-21 against its manual, through a target as a PLC would see it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "enip_rig.h"
#include "proto/enip_eds.h"

#define SUPERVISOR 0x29
#define DRIVE 0x2a

static int64_t get(unsigned int number)
{
	return eip_get(0x90, number / 100, number % 100);
}

static unsigned int try(unsigned int number, int64_t value)
{
	get(number);
	return eip_set(0x90, number / 100, number % 100, value, eip.response.size - 4);
}

#define set(number, value) assert_int_equal(try(number, value), 0)
#define refresh() set(5127, 1)
#define status() ((uint16_t)eip_word(0))

static int start(void **state)
{
	eip_start_drive(RIO_ABB_ODVA);
	return 0;
}

static void run(int stopped, int running, int reference)
{
	eip_put_word(0, stopped);
	eip_put_word(1, reference);
	eip_put_word(0, running);
	eip_wait(4000);
}

static void the_start_up_example(void **state)
{
	static const int settings[][2] = {
		{ 5001, 1 },	{ 5002, 1 },	{ 5003, 30 },  { 5004, 4 },   { 5102, 100 },
		{ 5103, 0 },	{ 5104, 0 },	{ 5105, 192 }, { 5106, 168 }, { 5107, 0 },
		{ 5108, 16 },	{ 5109, 24 },	{ 5123, 128 }, { 5201, 114 }, { 5203, 111 },
		{ 5301, 2226 }, { 5303, 2227 }, { 5127, 1 },   { 2001, 12 },  { 2211, 4 },
	};

	eip_start_drive(RIO_ABB_DRIVES);
	assert_int_equal(get(5101), 2222);
	assert_int_equal(eip_open((struct eip_open){ 121, 171, 30, 26 }), 0x012a);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		set(settings[i][0], settings[i][1]);
	assert_int_equal(get(5127), 0);
	assert_int_equal(eip_get(1, 1, 2), 2);

	eip_own(121, 171, 24);
	memcpy(eip.outputs, eip_hex("0000 8403 f0490200 1863ffff").data, 12);
	eip_wait(20);
	assert_int_equal(status() >> 8, 3);
	assert_int_equal(get(2226), 150000);
	assert_int_equal(get(2227), -40168);
	assert_int_equal(get(5131), 5);

	eip_put_word(0, 1);
	assert_int_equal(status(), 0x0474);
	eip_wait(1000);
	/* 900 rpm, a quarter of 7.5 kW at 1750 rpm scaled to 1800, and 1.35 times 460 V. */
	eip_expect(&eip.packet,
		   "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx f404 8403 c1000000 94f20000...");
	eip_put_word(0, 2);
	eip_wait(2000);
	assert_int_equal(status(), 0x04f8);
	assert_int_equal(eip_word(1), -900);

	/* The reference is limited by 30.12. */
	run(2, 1, 30000);
	assert_int_equal(eip_word(1), 1800);
}

static void speed_in_scalar_mode(void **state)
{
	set(9904, 1);
	assert_int_equal(eip_get(0x28, 1, 12), 4);
	assert_int_equal(eip_get(0x28, 1, 9), 60);
	eip_own(21, 71, 4);
	run(0, 1, 900);
	assert_int_equal(get(305), 3000);
	assert_int_equal(get(106), 3000);
	assert_int_equal(eip_word(1), 900);
	assert_int_equal(try(9904, 0), 0x10);
}

static void speed_in_vector_mode(void **state)
{
	set(5123, 129);
	assert_int_equal(eip_get(DRIVE, 1, 22), 0);
	refresh();
	eip_own(21, 71, 4);
	run(0, 1, 900);
	assert_int_equal(get(101), 45000);
	assert_int_equal(eip_word(1), 900);

	/* Through the object it needs no refresh. */
	assert_int_equal(eip_set(DRIVE, 1, 22, -1, 1), 0);
	eip_wait(2000);
	assert_int_equal(get(101), 180000);
	assert_int_equal(get(5123), 127);
}

static void torque_in_newton_metres(void **state)
{
	set(9912, 1000000);
	set(1912, 3);
	eip_own(23, 73, 6);
	eip_put_word(2, 500);
	run(0, 1, 0);
	assert_int_equal(get(306), 5000);
	assert_int_equal(get(110), 500);
	assert_int_equal(eip_word(2), 500);
	assert_int_equal(eip_get(DRIVE, 1, 11), 500);
	assert_int_equal(eip_set(DRIVE, 1, 24, 1, 1), 0);
	eip_wait(2000);
	assert_int_equal(get(110), 250);
}

static void the_run_stop_matrix(void **state)
{
	/* Run1 and Run2, then Running1 and Running2. */
	static const int rows[][2] = {
		{ 0, 0 }, { 1, 1 }, { 0, 0 }, { 2, 2 }, { 0, 0 }, { 3, 0 },
		{ 2, 2 }, { 3, 2 }, { 1, 1 }, { 3, 1 }, { 0, 0 },
	};

	eip_own(21, 71, 4);
	eip_put_word(1, 100);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		eip_put_word(0, rows[i][0]);
		eip_wait(500);
		assert_int_equal(status() >> 2 & 3, rows[i][1]);
	}
}

static void the_odva_states(void **state)
{
	eip_own(21, 71, 4);
	run(0, 1, 900);
	eip_put_word(0, 0);
	assert_int_equal(status(), 0x0574);
	assert_true(get(107) > 0);
	eip_wait(1000);
	assert_int_equal(status(), 0x0370);

	run(0, 1, 900);
	assert_int_equal(eip_set(SUPERVISOR, 1, 17, 1, 1), 0);
	eip_wait(10);
	assert_int_equal(status(), 0x0661);
	eip_wait(1000);
	assert_int_equal(eip_get(SUPERVISOR, 1, 6), 7);
	assert_int_equal(eip_get(SUPERVISOR, 1, 10), 1);
	eip_put_word(0, 5);
	eip_wait(1000);
	assert_int_equal(status(), 0x0370);
	assert_int_equal((uint16_t)eip_get(SUPERVISOR, 1, 13), 0x9000);
	run(0, 1, 900);
	assert_int_equal(eip_ask(eip_hex("0502 2029 2401")), 0);
	eip_wait(2000);
	assert_int_equal(status(), 0x0370);
}

static void the_stop_function_can_coast(void **state)
{
	set(5122, 1);
	refresh();
	eip_own(21, 71, 4);
	run(0, 1, 900);
	assert_int_equal(try(5127, 1), 0x10);
	eip_put_word(0, 0);
	assert_true(eip_word(1) > 800);
	assert_int_equal(get(107), 0);
}

static void net_bits_take_over_from_local_sources(void **state)
{
	set(2001, 1);
	set(2211, 1);
	eip_own(21, 71, 4);
	run(0, 0x01, 900);
	assert_int_equal(status(), 0x0310);
	run(0x20, 0x21, 900);
	assert_int_equal(status(), 0x04b4);
	assert_int_equal(eip_word(1), 0);
	run(0x61, 0x61, 900);
	assert_int_equal(eip_word(1), 900);
	run(0x41, 0x41, 900);
	assert_int_equal(status(), 0x0350);
}

static void the_abb_drives_states(void **state)
{
	/* A control word, how long to wait, the status word, and the speed. */
	static const int rows[][4] = {
		{ 0x047f, 100, 0x1270, 0 },	 { 0x0000, 0, 0x1240, 0 },
		{ 0x0006, 0, 0x1230, 0 },	 { 0x0406, 0, 0x1231, 0 },
		{ 0x000f, 0, 0x1231, 0 },	 { 0x0407, 0, 0x1233, 0 },
		{ 0x040f, 500, 0x1237, 0 },	 { 0x041f, 500, 0x1237, 0 },
		{ 0x043f, 500, 0x1237, 0 },	 { 0x047f, 1000, 0x1337, 10000 },
		{ 0x041f, 500, 0x1237, 10000 },	 { 0x0007, 500, 0x1237, 10000 },
		{ 0x043f, 1000, 0x1237, 0 },	 { 0x047f, 1000, 0x1337, 10000 },
		{ 0x0476, 480, 0x1235, 5100 },	 { 0x0476, 500, 0x1231, 0 },
		{ 0x047f, 1000, 0x1337, 10000 }, { 0x0477, 1000, 0x1233, 0 },
		{ 0x047f, 1000, 0x1337, 10000 }, { 0x047b, 230, 0x1214, 5200 },
		{ 0x047f, 500, 0x1270, 0 },	 { 0x0476, 0, 0x1231, 0 },
		{ 0x047f, 1000, 0x1337, 10000 }, { 0x047d, 1000, 0x1260, 0 },
		{ 0x047f, 500, 0x1270, 0 },	 { 0x0476, 0, 0x1231, 0 },
		{ 0x047f, 1000, 0x1337, 10000 }, { 0x0006, 1000, 0x1231, 0 },
	};

	eip_start_drive(RIO_ABB_DRIVES);
	assert_int_equal(eip_get(1, 1, 2), 0x64);
	assert_int_equal(eip_ask(eip_hex("0e03 2029 2401 3006")), 0x05);
	eip_own(1, 51, 4);
	cip_store(eip.outputs + 2, 2, 10000);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		eip_put_word(0, rows[i][0]);
		eip_wait(rows[i][1]);
		assert_int_equal(status(), rows[i][2]);
		assert_int_equal(eip_word(1), rows[i][3]);
	}

	run(0x0476, 0x047f, -20000);
	assert_int_equal(get(101), -180000);
	assert_int_equal(status(), 0x1737);
	eip.idle = true;
	eip_wait(3000);
	eip.idle = false;
	eip_wait(20);
	assert_int_equal(status(), 0x1278);
	eip_put_word(0, 0x04ff);
	eip_wait(500);
	assert_int_equal(status(), 0x1270);
}

static void transparent_references_are_the_drives_own(void **state)
{
	eip_start_drive(RIO_ABB_TRANSPARENT16);
	eip_own(11, 61, 4);
	run(0x0476, 0x047f, 600);
	assert_int_equal(get(101), 60000);
	assert_int_equal(eip_word(1), 600);

	eip_start_drive(RIO_ABB_TRANSPARENT16);
	set(5004, 1);
	set(5119, 4);
	refresh();
	eip_own(11, 61, 4);
	run(0x0476, 0x047f, 100);
	assert_int_equal(get(101), 50000);

	eip_start_drive(RIO_ABB_TRANSPARENT32);
	eip_own(21, 71, 8);
	cip_store(eip.outputs + 4, 4, -123456);
	run(0x0476, 0x047f, 0);
	assert_int_equal(get(101), -123456);
	assert_memory_equal(eip.packet.data + 20, eip_hex("37130000 c01dfeff").data, 8);
}

static void all_twenty_pairs_run_the_motor(void **state)
{
	static const struct {
		enum rio_abb_variant protocol;
		unsigned int output, input, size;
	} rows[] = {
		{ 0, 20, 70, 4 },    { 0, 21, 71, 4 },	  { 0, 22, 72, 6 },    { 0, 23, 73, 6 },
		{ 0, 120, 170, 24 }, { 0, 121, 171, 24 }, { 0, 122, 172, 26 }, { 0, 123, 173, 26 },
		{ 1, 1, 51, 4 },     { 1, 2, 52, 6 },	  { 1, 101, 151, 24 }, { 1, 102, 152, 26 },
		{ 2, 11, 61, 4 },    { 2, 12, 62, 6 },	  { 2, 111, 161, 24 }, { 2, 112, 162, 26 },
		{ 3, 21, 71, 8 },    { 3, 22, 72, 12 },	  { 3, 121, 171, 28 }, { 3, 122, 172, 32 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		bool odva = !rows[i].protocol, mapped = rows[i].output > 100;
		size_t speed = rows[i].protocol == 3 ? 2 : 1, last = rows[i].size / 2 - 1;

		eip_start_drive(rows[i].protocol);
		set(5210, 4721);
		set(5310, 4721);
		refresh();
		eip_own(rows[i].output, rows[i].input, rows[i].size);
		eip_put_word(0, odva ? 0 : 0x0476);
		eip_put_word(last, -7 * mapped);
		eip_put_word(speed, 500);
		eip_put_word(0, odva ? 1 : 0x047f);
		eip_wait(600);
		assert_int_equal(eip_word(speed), 500);
		assert_int_equal(status(), !odva ? 0x1337 : rows[i].output % 2 ? 0x04f4 : 0x0004);
		assert_int_equal(get(4721), -7 * mapped);
		if (mapped)
			assert_int_equal(eip_word(last), -7);
	}
}

static void ten_words_are_mapped_each_way(void **state)
{
	static const int map[] = {
		4721, 4722, 4723, 4724, 4725, 4726, 2226, 2312, 0x10000 + 2227, 0
	};

	for (unsigned int i = 0; i < 10; i++) {
		assert_int_equal(eip_set(0x91, 2, i + 1, map[i], 4), 0);
		assert_int_equal(eip_set(0x91, 3, i + 1, map[i], map[i] >> 16 ? 4 : 2), 0);
	}
	assert_int_equal(get(5307), 2226);
	assert_int_equal(try(5310, 101), 0x09);
	assert_int_equal(try(5310, 5127), 0x09);
	assert_int_equal(try(5210, 9999), 0x09);
	assert_int_equal(eip_set(0x91, 1, 27, 1, 2), 0);
	eip_own(120, 170, 24);
	for (int i = 0; i < 10; i++)
		eip_put_word(2 + i, 1000 * (i + 1));
	for (int i = 0; i < 10; i++)
		assert_int_equal(eip_word(2 + i), i < 9 ? 1000 * (i + 1) : 0);
	/* In one word, 20000 is the scaling speed and a time is in tenths. */
	assert_int_equal(get(2226), 63000);
	assert_int_equal(get(2312), 800000);
	assert_int_equal(get(2227), 81000);
}

static void a_lost_connection_faults_the_drive_for_good(void **state)
{
	eip_wait(5000);
	assert_int_equal(eip_get(SUPERVISOR, 1, 6), 3);
	set(5003, 5);
	eip_own(21, 71, 4);
	run(0, 1, 900);
	eip.sending = false;
	eip_wait(160 + 490);
	assert_int_equal(eip_get(SUPERVISOR, 1, 6), 4);
	assert_int_equal(get(5131), 4);
	eip_wait(10);
	assert_int_equal(get(401), 0x7510);

	eip_own(21, 71, 4);
	memcpy(eip.outputs, "\x05\x00\x84\x03", 4);
	eip_wait(3000);
	assert_int_equal(status(), 0x0370);
	run(0, 1, 900);
	assert_int_equal(eip_word(1), 900);
}

static void a_standing_run_bit_starts_nothing(void **state)
{
	eip_own(21, 71, 4);
	eip_put_word(0, 1);
	assert_int_equal(status(), 0x0370);
	eip_put_word(0, 0);
	eip.idle = true;
	eip_put_word(0, 1);
	eip.idle = false;
	eip_wait(1000);
	assert_int_equal(status(), 0x0370);
}

static void other_loss_actions_keep_it_running(void **state)
{
	/* Parameter 50.02, the speed that it leads to, and whether it warns. */
	static const int rows[][3] = { { 0, 900, 0 }, { 2, 900, 1 }, { 3, 200, 1 }, { 5, 900, 1 } };

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		eip_start_drive(RIO_ABB_ODVA);
		set(5002, rows[i][0]);
		set(2241, 20000);
		eip_own(21, 71, 4);
		run(0, 1, 900);
		eip.idle = true;
		eip_wait(2000);
		assert_int_equal(eip_word(1), rows[i][1]);
		assert_int_equal(eip_get(SUPERVISOR, 1, 11), rows[i][2]);
		eip.idle = false;
		eip_wait(2000);
		assert_int_equal(status(), 0x04f4);
	}
}

static void the_idle_action_can_keep_the_last_command(void **state)
{
	set(5121, 1);
	refresh();
	eip_own(21, 71, 4);
	run(0, 1, 900);
	eip.idle = true;
	run(0, 0, 0);
	assert_int_equal(status(), 0x04f4);
	assert_int_equal(eip_word(1), 900);
}

static void messages_control_it_only_with_a_timeout(void **state)
{
	assert_int_equal(eip_set(DRIVE, 1, 8, 300, 2), 0);
	assert_int_equal(eip_set(SUPERVISOR, 1, 3, 1, 1), 0);
	eip_wait(1000);
	assert_int_equal(eip_get(SUPERVISOR, 1, 6), 3);

	set(5120, 10);
	refresh();
	assert_int_equal(eip_set(4, 21, 3, 300 << 16 | 1, 4), 0);
	for (int i = 0; i < 3; i++) {
		eip_wait(990);
		assert_int_equal(eip_set(DRIVE, 1, 8, 400, 2), 0);
	}
	eip_wait(1290);
	assert_int_equal(eip_get(4, 71, 3), 400 << 16 | 0x04f4);
	eip_wait(10);
	assert_int_equal(eip_get(SUPERVISOR, 1, 10), 1);

	eip_start_drive(RIO_ABB_ODVA);
	set(5120, 65535);
	refresh();
	assert_int_equal(eip_set(SUPERVISOR, 1, 4, 1, 1), 0);
	eip.now_ns += 7000000000000;
	eip_dial(0, EIP_PLC, true);
	eip_wait(1000);
	assert_int_equal(eip_get(SUPERVISOR, 1, 8), 1);
}

static void a_class_3_connection_is_its_own_timeout(void **state)
{
	struct eip_open open = {
		0, 0, 500, 500, 0x4200, 0x4200, 0xa3, .output_us = 100000, .path = "2002 2401"
	};

	assert_int_equal(eip_open(open), 0);
	assert_int_equal(eip_ask_connected(1, eip_hex("1003 2029 2401 3003 01")), 0);
	eip_wait(1890);
	assert_int_equal(eip_get(SUPERVISOR, 1, 7), 1);
	eip_wait(10);
	assert_int_equal(eip_get(SUPERVISOR, 1, 10), 1);
}

static void objects_and_parameters_agree(void **state)
{
	assert_int_equal(eip_get(0x28, 1, 3), 7);
	assert_int_equal(eip_set(0x28, 1, 6, 345, 2), 0);
	assert_int_equal(eip_set(0x28, 1, 7, 400, 2), 0);
	assert_int_equal(eip_set(0x28, 1, 8, 11000, 4), 0);
	assert_int_equal(eip_set(0x28, 1, 9, 50, 2), 0);
	assert_int_equal(eip_set(0x28, 1, 15, 960, 2), 0);
	assert_int_equal(eip_set(0x28, 1, 15, 0, 2), 0x09);
	assert_int_equal(eip_set(DRIVE, 1, 18, 1500, 2), 0);
	assert_int_equal(get(9906), 345);
	assert_int_equal(get(9907), 4000);
	assert_int_equal(get(9910), 1100);
	assert_int_equal(get(2312), 1500);
	assert_int_equal(eip_get(0x28, 1, 12), 6);
	assert_int_equal(eip_get(SUPERVISOR, 1, 16), 2);
	assert_int_equal(eip_set(DRIVE, 1, 6, 1, 1), 0x09);
	for (unsigned int attribute = 1; attribute <= 33; attribute++)
		assert_int_equal(eip_get(0x91, 1, attribute), get(5100 + attribute));
	assert_int_equal(eip_set(0x91, 1, 28, 1, 2), 0x0e);
	assert_int_equal(eip_set(0x90, 51, 2, 100, 1), 0x13);
	assert_int_equal(eip_set(0x90, 51, 2, 150, 2), 0x09);
	assert_int_equal(eip_ask(eip_hex("0e03 2090 2433 3063")), 0x14);
	assert_int_equal(eip_ask(eip_hex("0e03 2090 2402 3001")), 0x05);
}

static void the_lock_yields_only_to_the_defaults(void **state)
{
	set(5115, 3);
	set(5120, 9);
	set(2226, 1);
	assert_int_equal(try(5115, 0), 0x0f);
	set(9606, 32);
	assert_int_equal(get(5115), 0);
	assert_int_equal(get(5120), 0);
	assert_int_equal(get(5102), 100);
	assert_int_equal(get(2226), 1);
}

static void the_protocol_none_has_no_assemblies(void **state)
{
	set(5102, 200);
	assert_int_equal(eip.target.pair_count, 8);
	assert_int_equal(eip_ask(eip_hex("0502 2001 2401")), 0);
	assert_int_equal(eip.target.pair_count, 0);
	eip_wait(100);
}

static void settings_persist_and_mapped_words_do_not(void **state)
{
	char folder[] = "/tmp/feip-XXXXXX", file[64];

	eip.setup.state_dir = mkdtemp(folder);
	eip_start_drive(RIO_ABB_DRIVES);
	set(5102, 100);
	set(5301, 4721);
	set(5108, 99);
	refresh();
	assert_int_equal(get(5108), 16);
	eip_own(121, 171, 24);
	eip_put_word(2, 77);
	set(2312, 4000);

	eip_start_drive(RIO_ABB_DRIVES);
	assert_int_equal(eip_get(DRIVE, 1, 18), 4000);
	assert_int_equal(get(4721), 0);
	eip_own(121, 171, 24);
	eip_put_word(2, 78);
	set(9607, 1);

	/* An edited file outranks what was stored. */
	eip_start_drive(RIO_ABB_TRANSPARENT16);
	assert_int_equal(get(5102), 102);
	assert_int_equal(get(4721), 78);
	eip_stop(NULL);
	snprintf(file, sizeof(file), "%s/pump.abb.state", folder);
	assert_int_equal(unlink(file) | rmdir(folder), 0);
}

/* A listener needs another connection to listen to. */
static void open_listed(const struct eds *eds, const struct enip_listed *listed)
{
	struct eip_open open = { 198, listed->pair.input, 2, 2 + listed->pair.input_size,
				 .input_parameters = 0x2800 };
	char path[64];

	assert_int_equal(eip_open(open), 0);
	snprintf(path, sizeof(path), "3404 %02x00 %02x00 %04x 8201 2004 24%02x 2c%02x 2c%02x",
		 eds->vendor, eds->device_type, __builtin_bswap16(eds->product_code),
		 listed->config, listed->pair.output, listed->pair.input);
	open.path = path;
	open.output_size = 2 + 4 * listed->output_header + listed->pair.output_size;
	assert_int_equal(eip_open(open), 0);
	assert_int_equal(eip_close(eip.serial) | eip_close(eip.serial - 1), 0);
}

static void every_connection_of_each_eds_opens(void **state)
{
	static const char *const names[] = { "feip-21-odva", "feip-21-abb", "feip-21-transparent16",
					     "feip-21-transparent32" };

	for (size_t protocol = 0; protocol < ARRAY_SIZE(names); protocol++) {
		char error[256];
		struct eds *eds = eds_load_builtin(names[protocol], error, sizeof(error));
		struct enip_listed listed;
		size_t index = 0, count = 0;

		assert_non_null(eds);
		eip_start_drive(protocol);
		for (; enip_eds_connection(eds, &index, &listed); count++)
			open_listed(eds, &listed);
		assert_int_equal(count, 3 * eip.target.pair_count);
		assert_int_equal(count + 2, eds_section(eds, "Connection Manager")->entry_count);
		for (size_t i = 0; i < eds->assembly_count; i++)
			assert_int_equal(eip_get(4, eds->assemblies[i].number, 4),
					 eds->assemblies[i].size);
		eds_free(eds);
	}
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, eip_stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(the_start_up_example),
		TEST(speed_in_scalar_mode),
		TEST(speed_in_vector_mode),
		TEST(torque_in_newton_metres),
		TEST(the_run_stop_matrix),
		TEST(the_odva_states),
		TEST(the_stop_function_can_coast),
		TEST(net_bits_take_over_from_local_sources),
		TEST(the_abb_drives_states),
		TEST(transparent_references_are_the_drives_own),
		TEST(all_twenty_pairs_run_the_motor),
		TEST(ten_words_are_mapped_each_way),
		TEST(a_lost_connection_faults_the_drive_for_good),
		TEST(a_standing_run_bit_starts_nothing),
		TEST(other_loss_actions_keep_it_running),
		TEST(the_idle_action_can_keep_the_last_command),
		TEST(messages_control_it_only_with_a_timeout),
		TEST(a_class_3_connection_is_its_own_timeout),
		TEST(objects_and_parameters_agree),
		TEST(the_lock_yields_only_to_the_defaults),
		TEST(the_protocol_none_has_no_assemblies),
		TEST(settings_persist_and_mapped_words_do_not),
		TEST(every_connection_of_each_eds_opens),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
