// SPDX-License-Identifier: GPL-2.0
/* However bytes are split, repeated or spoiled on their way, the decoder loses none in silence. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <cmocka.h>

#include "decode/decode.h"
#include "decode/framer.h"
#include "proto/enip.h"

#define ROUNDS 200
#define MESSAGES 300
#define SEGMENT_MAX 100

struct tally {
	size_t bytes, sound, errors;
	size_t messages, losses;
	int64_t last_session;
};

static void count_frame(void *context, const struct wire_frame *frame)
{
	struct tally *tally = context;

	tally->bytes += frame->size;
	tally->sound += !frame->damaged;
	tally->errors += frame->error;
	assert_true(frame->size && frame->began_ns <= frame->ended_ns);
	assert_true(frame->damaged || !frame->error);
}

static void every_serial_byte_is_in_one_frame(void **state)
{
	static const uint8_t likely[] = { 0x10, 0x10, 0x10, 1, 2, 3, 4, 5, 6, 0x15, 0x7e, 0x7d, 0 };
	unsigned int seed = 1;

	for (int round = 0; round < ROUNDS; round++) {
		struct tally tally = {};
		struct framer *framer = framer_create(&(struct framer_settings){
			round % 4 ? RIO_BUS_DF1 : RIO_BUS_REMOTEIO, round % 3, round % 5 % 2,
			.take = count_frame, .context = &tally });
		size_t size = rand_r(&seed) % (3 * WIRE_FRAME_MAX);
		/* Some rounds have nothing that ends a frame. */
		size_t choice = 1 + rand_r(&seed) % sizeof(likely);

		for (size_t i = 0; i < size; i++)
			framer_push(framer, &likely[rand_r(&seed) % choice], 1, false, i);
		framer_flush(framer, UINT64_MAX);
		assert_int_equal(tally.bytes, size);
		free(framer);
	}
}

static void a_parity_error_spoils_its_frame_alone(void **state)
{
	static const uint8_t frame[] = { 0x10, 2, 8, 9, 6, 0, 2, 4, 3, 0x10, 3, 0xe0 };
	struct tally tally = {};
	struct framer *framer = framer_create(&(struct framer_settings){
		RIO_BUS_DF1, RIO_DF1_FULL, RIO_DF1_BCC, .take = count_frame, .context = &tally });

	framer_push(framer, frame, 4, false, 1);
	framer_push(framer, frame + 4, 1, true, 2);
	framer_flush(framer, 1);
	assert_int_equal(tally.bytes, 0);
	framer_push(framer, frame + 5, sizeof(frame) - 5, false, 3);
	framer_push(framer, frame, sizeof(frame), false, 4);
	assert_int_equal(tally.errors, 1);
	assert_int_equal(tally.sound, 1);
	free(framer);
}

static void count_item(void *context, const struct decode_item *item)
{
	struct tally *tally = context;

	tally->losses += !strcmp(item->kind, "loss");
	if (strcmp(item->kind, "request"))
		return;
	assert_string_equal(item->fields[0].key, "session");
	assert_true(item->fields[0].number > tally->last_session);
	tally->last_session = item->fields[0].number;
	tally->messages++;
}

static uint8_t stream[MESSAGES * (ENIP_HEADER_SIZE + SEGMENT_MAX)];
static size_t starts[MESSAGES + 1];

/* NOPs of many sizes, numbered by their sessions. */
static void make_stream(unsigned int *seed)
{
	for (size_t i = 0; i < MESSAGES; i++) {
		size_t length = rand_r(seed) % SEGMENT_MAX;

		starts[i + 1] = starts[i] + ENIP_HEADER_SIZE + length;
		memset(stream + starts[i], 0, ENIP_HEADER_SIZE + length);
		cip_store(stream + starts[i] + 2, 2, length);
		cip_store(stream + starts[i] + 4, 4, i + 1);
	}
}

/* The sequence numbers wrap around early in the stream. */
static void send_segment(struct decoder *decoder, size_t from, size_t to)
{
	uint8_t packet[40 + ENIP_HEADER_SIZE + 2 * SEGMENT_MAX];
	struct enip_writer writer = ENIP_WRITER(packet);
	const uint32_t words[] = {
		0x45000000 + 40 + to - from, 0,		  0x40060000, 1,	  2,
		0xc0000000 | ENIP_PORT,	     from - 1000, 0,	      0x5008ffff, 0
	};

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		enip_put_big(&writer, words[i], 4);
	enip_put_bytes(&writer, stream + from, to - from);
	decoder_packet(decoder, LINK_RAW_IP, 0, packet, writer.size);
}

static void segments_may_swap_overlap_and_repeat(void **state)
{
	for (unsigned int round = 0, seed = 1; round < ROUNDS / 10; round++) {
		struct tally tally = {};
		struct decoder *decoder = decoder_create(count_item, &tally);
		size_t at = 1;

		make_stream(&seed);
		send_segment(decoder, 0, at);
		while (at < starts[MESSAGES]) {
			size_t end = at + 1 + rand_r(&seed) % SEGMENT_MAX, middle;

			end = end < starts[MESSAGES] ? end : starts[MESSAGES];
			middle = at + rand_r(&seed) % (end - at);
			send_segment(decoder, middle, end);
			send_segment(decoder, at - 1, middle);
			send_segment(decoder, at, middle);
			at = end;
		}
		decoder_finish(decoder);
		assert_int_equal(tally.messages, MESSAGES);
		assert_int_equal(tally.losses, 0);
	}
}

static void a_lost_segment_costs_its_message_alone(void **state)
{
	for (unsigned int lost = 1, seed = 1; lost < MESSAGES - 1; lost += 11) {
		struct tally tally = {};
		struct decoder *decoder = decoder_create(count_item, &tally);

		make_stream(&seed);
		for (size_t i = 0; i < MESSAGES; i++)
			if (i != lost)
				send_segment(decoder, starts[i], starts[i + 1]);
		decoder_finish(decoder);
		assert_int_equal(tally.messages, MESSAGES - 1);
		assert_int_equal(tally.losses, 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_serial_byte_is_in_one_frame),
		cmocka_unit_test(a_parity_error_spoils_its_frame_alone),
		cmocka_unit_test(segments_may_swap_overlap_and_repeat),
		cmocka_unit_test(a_lost_segment_costs_its_message_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
