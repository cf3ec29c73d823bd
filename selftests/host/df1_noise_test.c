// SPDX-License-Identifier: GPL-2.0
/* Ten thousand writes over a bad wire: each runs at most once, and no loss goes unreported. */
#include <stdio.h>
#include <string.h>

#include "host/df1_rig.h"
#include "riowire/line.h"
#include "util/macros.h"

#define WRITES 10000
#define STATIONS 4
/* Number, two bytes that need stuffing, and the number inverted. */
#define WRITE "0F AA 06 07 89 00 00 %02X %02X 10 10 %02X %02X"
#define WRITE_SIZE (DF1_HEADER + 12)

static struct df1_rig rigs[STATIONS];
static unsigned int runs[WRITES];
static struct df1_rig_result results[WRITES];

struct flow {
	size_t from, to;
};

static void count_run(const struct df1_packet *command)
{
	const uint8_t *data = command->message + WRITE_SIZE - 6;
	uint16_t number = data[0] | data[1] << 8;

	assert_int_equal(command->size, WRITE_SIZE);
	assert_int_equal(data[4] | data[5] << 8, (uint16_t)~number);
	runs[number]++;
}

static bool all_ended(size_t *oldest, size_t sent)
{
	while (*oldest < sent && results[*oldest].err != DF1_RIG_PENDING)
		++*oldest;
	return *oldest == WRITES;
}

/* Returns how many were reported done. */
static size_t move_writes(size_t count, const struct flow *flows, size_t flow_count, double corrupt,
			  double drop)
{
	struct line_noise noise = { .corrupt = corrupt, .drop = drop };
	size_t sent = 0, oldest = 0, done = 0;
	char write[64];

	line_noise_seed(&noise, 5);
	memset(runs, 0, sizeof(runs));
	for (size_t i = 0; i < count; i++) {
		rigs[i].on_command = count_run;
		df1_port_start(&rigs[i].port);
		df1_rig_run(&rigs[i]);
	}
	while (!all_ended(&oldest, sent)) {
		const struct flow *flow = &flows[sent % flow_count];
		uint8_t low = sent, high = sent >> 8;

		sprintf(write, WRITE, low, high, low ^ 0xff, high ^ 0xff);
		if (sent < WRITES &&
		    df1_rig_call(&rigs[flow->from], &results[sent], flow->to, write))
			sent++;
		else
			df1_rig_step(rigs, count, &noise);
	}
	for (size_t i = 0; i < WRITES; i++) {
		bool succeeded = !results[i].err && !results[i].reply[DF1_STS];

		assert_in_range(runs[i], succeeded, 1);
		done += succeeded;
	}
	return done;
}

static void set_up(size_t count, enum rio_df1_duplex duplex, enum rio_df1_check check)
{
	for (size_t i = 0; i < count; i++)
		df1_rig_init(&rigs[i], i ? RIO_ROLE_ADAPTER : RIO_ROLE_SCANNER, duplex, check, i);
}

static void full_duplex_both_ways(void **state)
{
	static const struct flow flows[] = { { 0, 1 }, { 1, 0 } };

	set_up(2, RIO_DF1_FULL, RIO_DF1_CRC);
	rigs[0].port.settings.window = 3;
	assert_in_range(move_writes(2, flows, 2, 0.005, 0.005), WRITES * 95 / 100, WRITES - 1);
	assert_true(rigs[0].counters[DF1_DUPLICATES] + rigs[1].counters[DF1_DUPLICATES] > 0);
	assert_true(rigs[0].counters[DF1_ENQS_SENT] > 100);
}

static void full_duplex_with_bcc(void **state)
{
	static const struct flow flow = { 0, 1 };

	/* A BCC is blind to a lost zero, so only bits are spoilt, and too few to pair up. */
	set_up(2, RIO_DF1_FULL, RIO_DF1_BCC);
	assert_true(move_writes(2, &flow, 1, 0.0005, 0) > WRITES * 99 / 100);
	assert_true(rigs[0].counters[DF1_RETRIES] > 50);
}

static void half_duplex_with_relays(void **state)
{
	static const struct flow flows[] = { { 0, 1 }, { 0, 2 }, { 3, 0 }, { 2, 3 }, { 0, 3 } };

	set_up(STATIONS, RIO_DF1_HALF, RIO_DF1_CRC);
	rigs[0].port.settings.poll[0] = 1 << 2 | 1 << 3;
	rigs[0].port.settings.ack_timeout_us = 50000;
	assert_in_range(move_writes(STATIONS, flows, ARRAY_SIZE(flows), 0.005, 0.005),
			WRITES * 90 / 100, WRITES - 1);
	assert_true(rigs[0].counters[DF1_RELAYED] > WRITES / 4);
	assert_true(rigs[3].counters[DF1_DUPLICATES] > 10);
}

static void radio_with_a_repeater(void **state)
{
	static const struct flow flows[] = { { 0, 1 }, { 1, 0 } };

	set_up(3, RIO_DF1_RADIO, RIO_DF1_CRC);
	rigs[2].port.settings.forward[0] = 1 << 0 | 1 << 1;
	assert_in_range(move_writes(3, flows, 2, 0.005, 0.005), WRITES * 80 / 100, WRITES - 1);
	assert_true(rigs[1].counters[DF1_DUPLICATES] > WRITES / 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(full_duplex_both_ways),
		cmocka_unit_test(full_duplex_with_bcc),
		cmocka_unit_test(half_duplex_with_relays),
		cmocka_unit_test(radio_with_a_repeater),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
