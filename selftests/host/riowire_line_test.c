// SPDX-License-Identifier: GPL-2.0
/* riowire's pacing and noise. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <cmocka.h>

#include "riowire/line.h"

#define SAMPLE 100000

static void a_byte_is_ten_bits(void **state)
{
	assert_int_equal(line_byte_time(9600), 1041666);
	assert_int_equal(line_byte_time(57600), 173611);
	assert_int_equal(line_byte_time(0), 0);
}

static void bytes_arrive_after_their_stop_bit(void **state)
{
	struct line_queue queue = {};
	uint8_t out[LINE_QUEUE_SIZE];

	line_queue_put(&queue, (const uint8_t *)"abc", 3, 5000);
	assert_int_equal(line_queue_take(&queue, out, 100, 5099), 0);
	assert_int_equal(line_queue_take(&queue, out, 100, 5150), 1);
	/* Neither a late look nor a further write shifts the bytes that are waiting. */
	line_queue_put(&queue, (const uint8_t *)"d", 1, 5190);
	assert_int_equal(line_queue_take(&queue, out, 100, 5300), 2);
	assert_memory_equal(out, "bc", 2);
	assert_int_equal(line_queue_take(&queue, out, 100, 9000), 1);
	assert_int_equal(out[0], 'd');
}

static void idle_time_is_not_saved_up(void **state)
{
	struct line_queue queue = {};
	uint8_t out[LINE_QUEUE_SIZE];

	line_queue_put(&queue, (const uint8_t *)"a", 1, 0);
	assert_int_equal(line_queue_take(&queue, out, 100, 100), 1);
	line_queue_put(&queue, (const uint8_t *)"bc", 2, 1000000);
	assert_int_equal(line_queue_take(&queue, out, 100, 1000099), 0);
}

static void an_unpaced_line_takes_no_time(void **state)
{
	struct line_queue queue = {};
	uint8_t out[LINE_QUEUE_SIZE];

	line_queue_put(&queue, (const uint8_t *)"abc", 3, 7);
	assert_int_equal(line_queue_take(&queue, out, 0, 7), 3);
}

static void corruption_inverts_single_bits_at_its_rate(void **state)
{
	struct line_noise noise = { .corrupt = 0.1 };
	static uint8_t bytes[SAMPLE];
	unsigned int damaged = 0, bits = 0;

	line_noise_seed(&noise, 1);
	assert_int_equal(line_noise_apply(&noise, bytes, SAMPLE), SAMPLE);
	for (size_t i = 0; i < SAMPLE; i++) {
		assert_in_range(__builtin_popcount(bytes[i]), 0, 1);
		damaged += !!bytes[i];
		bits |= bytes[i];
	}
	assert_in_range(damaged, 9500, 10500);
	assert_int_equal(bits, 0xff);
}

static void bytes_are_dropped_at_their_rate(void **state)
{
	struct line_noise noise = { .drop = 0.25 };
	static uint8_t bytes[SAMPLE];

	line_noise_seed(&noise, 1);
	assert_in_range(line_noise_apply(&noise, bytes, SAMPLE), 74000, 76000);
	noise.drop = 1;
	assert_int_equal(line_noise_apply(&noise, bytes, SAMPLE), 0);
}

static void faults_follow_the_seed_and_not_the_chunks(void **state)
{
	struct line_noise noise = { .corrupt = 0.5 };
	uint8_t whole[64] = {}, pieces[64] = {}, other[64] = {};

	line_noise_seed(&noise, 7);
	line_noise_apply(&noise, whole, sizeof(whole));
	line_noise_seed(&noise, 7);
	for (size_t i = 0; i < sizeof(pieces); i++)
		line_noise_apply(&noise, pieces + i, 1);
	line_noise_seed(&noise, 8);
	line_noise_apply(&noise, other, sizeof(other));

	assert_memory_equal(whole, pieces, sizeof(whole));
	assert_memory_not_equal(whole, other, sizeof(whole));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_byte_is_ten_bits),
		cmocka_unit_test(bytes_arrive_after_their_stop_bit),
		cmocka_unit_test(idle_time_is_not_saved_up),
		cmocka_unit_test(an_unpaced_line_takes_no_time),
		cmocka_unit_test(corruption_inverts_single_bits_at_its_rate),
		cmocka_unit_test(bytes_are_dropped_at_their_rate),
		cmocka_unit_test(faults_follow_the_seed_and_not_the_chunks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
