// SPDX-License-Identifier: GPL-2.0
/* The frame format, as literal bytes. Their check values come from another CRC program. */
#include <stdlib.h>

#include "remoteio_rig.h"

struct bytes {
	const char *data;
	size_t size;
};

#define BYTES(text)                    \
	{                              \
		text, sizeof(text) - 1 \
	}

static const struct example {
	struct rio_frame frame;
	struct bytes wire;
} examples[] = {
	{ { RIO_FRAME_IDENTIFY, 1, 0x1234 }, BYTES("\x7e\x01\x01\x34\x12\xe8\x58\x7e") },
	{ { RIO_FRAME_IDENTITY, 1, 0x1234, .identity = { 3, RIO_REMOTEIO_F_LAST, 0x0400 } },
	  BYTES("\x7e\x01\x81\x34\x12\x03\x01\x00\x04\x85\x57\x7e") },
	{ { RIO_FRAME_RUN, 4, 0x1235, .size = 4, .data = { 1, 0, 0x7e, 0x7d } },
	  BYTES("\x7e\x04\x02\x35\x12\x01\x00\x7d\x5e\x7d\x5d\x84\x0d\x7e") },
	{ { RIO_FRAME_DECIDE, 4, 0x1235, .size = 4 },
	  BYTES("\x7e\x04\x03\x35\x12\x00\x00\x00\x00\x5c\x4c\x7e") },
	{ { RIO_FRAME_RESET, 4, 0x1235, .size = 4 },
	  BYTES("\x7e\x04\x04\x35\x12\x00\x00\x00\x00\x44\x8b\x7e") },
	{ { RIO_FRAME_INPUTS, 4, 0x1235, .size = 4, .data = { 0x34, 0x12, 0xcd, 0xab } },
	  BYTES("\x7e\x04\x82\x35\x12\x34\x12\xcd\xab\xac\x3a\x7e") },
	{ { RIO_FRAME_BLOCK_READ, 1, 0x1236, .slot = 10 },
	  BYTES("\x7e\x01\x05\x36\x12\x0a\x00\xc5\x1f\x7e") },
	{ { RIO_FRAME_BLOCK_WRITE, 1, 0x1236, .slot = 10, .words = 2, .size = 4,
	    .data = { 1, 0, 2, 0 } },
	  BYTES("\x7e\x01\x06\x36\x12\x0a\x02\x01\x00\x02\x00\x86\x89\x7e") },
	{ { RIO_FRAME_BLOCK_POLL, 1, 0x1237, .slot = 10 },
	  BYTES("\x7e\x01\x07\x37\x12\x0a\xc2\x90\x7e") },
	{ { RIO_FRAME_BLOCK_BUSY, 1, 0x1236, .slot = 10 },
	  BYTES("\x7e\x01\x84\x36\x12\x0a\xbd\xc2\x7e") },
	{ { RIO_FRAME_BLOCK_DONE, 1, 0x1237, .slot = 10, .words = 2 },
	  BYTES("\x7e\x01\x83\x37\x12\x0a\x02\xa1\x91\x7e") },
	{ { RIO_FRAME_BLOCK_DONE, 1, 0x1237, .slot = 10, .words = 1, .size = 2,
	    .data = { 0xef, 0xbe } },
	  BYTES("\x7e\x01\x83\x37\x12\x0a\x01\xef\xbe\xa0\xe5\x7e") },
	{ { RIO_FRAME_BLOCK_REFUSED, 1, 0x1237, .slot = 10, .status = -8 },
	  BYTES("\x7e\x01\x85\x37\x12\x0a\xf8\xff\x90\xd2\x7e") },
};

#define EXAMPLES (sizeof(examples) / sizeof(*examples))

static struct rio_deframer deframer;
static struct rio_frame heard;
static unsigned int garbage;

/* Returns the number of good frames. */
static unsigned int feed(const void *bytes, size_t size)
{
	const uint8_t *wire = bytes;
	unsigned int frames = 0;

	garbage = 0;
	while (size--) {
		enum rio_deframed result = rio_deframer_push(&deframer, *wire++, false, &heard);

		frames += result == RIO_DEFRAMED_FRAME;
		garbage += result == RIO_DEFRAMED_GARBAGE;
	}
	return frames;
}

static void every_kind_has_its_bytes(void **state)
{
	uint8_t wire[RIO_FRAME_WIRE];

	for (const struct example *example = examples; example < examples + EXAMPLES; example++) {
		const struct rio_frame *frame = &example->frame;

		assert_int_equal(rio_frame_encode(frame, wire), example->wire.size);
		assert_memory_equal(wire, example->wire.data, example->wire.size);

		assert_int_equal(feed(example->wire.data, example->wire.size), 1);
		assert_int_equal(heard.kind, frame->kind);
		assert_int_equal(heard.address, frame->address);
		assert_int_equal(heard.number, frame->number);
		assert_memory_equal(&heard.identity, &frame->identity, sizeof(heard.identity));
		assert_int_equal(heard.slot, frame->slot);
		assert_int_equal(heard.words, frame->words);
		assert_int_equal(heard.status, frame->status);
		assert_int_equal(heard.size, frame->size);
		assert_memory_equal(heard.data, frame->data, sizeof(heard.data));
	}
}

static void a_good_check_does_not_excuse_a_bad_shape(void **state)
{
	static const struct bytes bad[] = {
		/* A byte too many; part of a quarter; past the end of the rack. */
		BYTES("\x7e\x01\x01\x34\x12\x00\x66\x9b\x7e"),
		BYTES("\x7e\x04\x02\x35\x12\x01\x00\x02\xcc\x9a\x7e"),
		BYTES("\x7e\x03\x02\x35\x12\x00\x00\x00\x00\x00\x00\x00\x00\x20\xca\x7e"),
		/* A full rack from group 2; a module outside the device. */
		BYTES("\x7e\x01\x81\x34\x12\x04\x00\x00\x00\x5c\x1c\x7e"),
		BYTES("\x7e\x01\x81\x34\x12\x01\x00\x10\x00\x9a\xe7\x7e"),
		/* A slot outside the rack; 65 words; a word short; an empty write; no such code. */
		BYTES("\x7e\x01\x05\x36\x12\x0c\x00\x15\x4b\x7e"),
		BYTES("\x7e\x01\x05\x36\x12\x0a\x41\x48\x4c\x7e"),
		BYTES("\x7e\x01\x06\x36\x12\x0a\x02\x01\x00\x2d\x57\x7e"),
		BYTES("\x7e\x01\x06\x36\x12\x0a\x00\x09\x02\x7e"),
		BYTES("\x7e\x01\x08\x34\x12\xf6\xc4\x7e"),
	};

	for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++) {
		assert_int_equal(feed(bad[i].data, bad[i].size), 0);
		assert_int_equal(garbage, 1);
	}
}

static void one_wrong_bit_costs_only_its_frame(void **state)
{
	uint8_t wire[RIO_FRAME_WIRE];

	for (const struct example *example = examples; example < examples + EXAMPLES; example++) {
		for (size_t bit = 8; bit < 8 * example->wire.size; bit++) {
			memcpy(wire, example->wire.data, example->wire.size);
			wire[bit / 8] ^= 1 << bit % 8;
			assert_int_equal(feed(wire, example->wire.size), 0);
			assert_int_equal(feed(examples->wire.data, examples->wire.size), 1);
		}
	}
}

static void a_byte_that_the_uart_rejects_spoils_its_frame(void **state)
{
	for (size_t bad = 1; bad < examples->wire.size; bad++) {
		for (size_t i = 0; i < examples->wire.size; i++)
			assert_int_not_equal(rio_deframer_push(&deframer, examples->wire.data[i],
							       i == bad, &heard),
					     RIO_DEFRAMED_FRAME);
		assert_int_equal(feed(examples->wire.data, examples->wire.size), 1);
	}
}

static void noise_without_flags_is_reported_and_survived(void **state)
{
	uint8_t noise[4096];
	unsigned int seed = 7;

	memset(noise, 0x55, sizeof(noise));
	assert_int_equal(feed(noise, sizeof(noise)), 0);
	assert_true(garbage > 10);
	for (int round = 0; round < 50; round++) {
		for (size_t i = 0; i < sizeof(noise); i++)
			noise[i] = rand_r(&seed) >> 8;
		feed(noise, sizeof(noise));
		assert_int_equal(feed(examples->wire.data, examples->wire.size), 1);
	}
}

static void the_longest_frame_fits(void **state)
{
	struct rio_frame frame = { RIO_FRAME_BLOCK_WRITE, 0x7d, 0x7e7e, .words = 64, .size = 128 };
	uint8_t wire[RIO_FRAME_WIRE];

	memset(frame.data, 0x7e, sizeof(frame.data));
	assert_int_equal(feed(wire, rio_frame_encode(&frame, wire)), 1);
	assert_memory_equal(heard.data, frame.data, sizeof(frame.data));
}

static void control_bytes(void **state)
{
	assert_int_equal(rio_handshake_encode(RIO_HANDSHAKE_READ, 18), 0x92);
	assert_int_equal(rio_handshake_encode(RIO_HANDSHAKE_WRITE, 64), 0x40);
	assert_int_equal(rio_handshake_decode(0x92), RIO_HANDSHAKE_READ);
	assert_int_equal(rio_handshake_decode(0x3f), RIO_HANDSHAKE_NONE);
	assert_int_equal(rio_handshake_decode(0xff), RIO_HANDSHAKE_NONE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_has_its_bytes),
		cmocka_unit_test(a_good_check_does_not_excuse_a_bad_shape),
		cmocka_unit_test(one_wrong_bit_costs_only_its_frame),
		cmocka_unit_test(a_byte_that_the_uart_rejects_spoils_its_frame),
		cmocka_unit_test(noise_without_flags_is_reported_and_survived),
		cmocka_unit_test(the_longest_frame_fits),
		cmocka_unit_test(control_bytes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
