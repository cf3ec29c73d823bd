// SPDX-License-Identifier: GPL-2.0
/* A Remote I/O scanner and two racks, with a stranger on their cable; and G files. */
#include "compat.h"
#include <linux/crc-ccitt.h>

#include "fuzz.h"
#include "remoteio/logic/responder.h"
#include "remoteio/logic/scan.h"

#define RACKS 2
#define FLAG 0x7e
#define ESCAPE 0x7d

enum step {
	ASK,
	ANSWER,
	EXCHANGE,
	NOISE,
	FORGE,
	TRANSFER,
	FINISH,
	WAIT,
	INHIBIT,
	GFILE,
	STEPS
};

static struct cable {
	struct rio_scan scan;
	struct rio_station stations[RACKS];
	struct rio_responder responders[RACKS];
	struct rio_deframer deframer;
	struct rio_transfer transfer;
	struct rio_frame reply;
	bool has_reply, transferring;
	ktime_t now;
} cable;

static u8 image[RIO_PLACE_BYTES], block[RIO_BLOCK_BYTES];

/* Whatever is sent, or was understood, must cross the wire unchanged. */
static void check_codec(const struct rio_frame *frame)
{
	enum rio_deframed result = RIO_DEFRAMED_NOTHING;
	struct rio_deframer deframer = {};
	u8 wire[RIO_FRAME_WIRE];
	struct rio_frame again;
	size_t size = rio_frame_encode(frame, wire);

	assert(size <= rio_frame_longest(frame->size));
	for (size_t i = 0; i < size; i++)
		result = rio_deframer_push(&deframer, wire[i], false, &again);
	assert(result == RIO_DEFRAMED_FRAME);
	assert(again.kind == frame->kind && again.address == frame->address &&
	       again.number == frame->number && again.slot == frame->slot &&
	       again.words == frame->words && again.status == frame->status);
	assert(!memcmp(&again.identity, &frame->identity, sizeof(again.identity)));
	assert(again.size == frame->size && !memcmp(again.data, frame->data, frame->size));
}

static void tell_racks(const struct rio_frame *request, bool forged)
{
	for (int i = 0; i < RACKS; i++) {
		struct rio_responder *rack = &cable.responders[i];
		struct rio_frame reply;
		unsigned int news = rio_responder_answer(rack, request, image, cable.now, &reply);

		if (!news)
			continue;
		assert(reply.address == request->address && reply.number == request->number);
		if (news & RIO_ANSWER_OUTPUTS)
			assert(rack->introduced && !rack->locked && rio_frame_has_outputs(request));
		if (forged)
			check_codec(&reply);
		cable.reply = reply;
		cable.has_reply = true;
	}
}

static void hear(u8 byte, bool bad)
{
	struct rio_frame frame;
	enum rio_deframed result = rio_deframer_push(&cable.deframer, byte, bad, &frame);

	if (result == RIO_DEFRAMED_GARBAGE)
		rio_scan_hear_garbage(&cable.scan, cable.now);
	if (result != RIO_DEFRAMED_FRAME)
		return;
	check_codec(&frame);
	rio_scan_hear(&cable.scan, &frame, cable.now);
	tell_racks(&frame, true);
}

static void noise(struct fuzz_input *in)
{
	u8 bytes[UINT8_MAX], bad = fuzz_byte(in);
	size_t size = fuzz_piece(in, bytes, sizeof(bytes));

	rio_scan_hear_bytes(&cable.scan, cable.now);
	for (size_t i = 0; i < size; i++)
		hear(bytes[i], i + 1 == bad);
}

/* Any bytes with a good check. Their address and number count from those of the last request. */
static void forge(struct fuzz_input *in)
{
	u8 plain[RIO_FRAME_PLAIN + 4] = {};
	size_t size = fuzz_piece(in, plain, sizeof(plain) - 2);

	plain[0] += cable.scan.address;
	put_unaligned_le16(get_unaligned_le16(plain + 2) + cable.scan.number, plain + 2);
	put_unaligned_le16(~crc_ccitt(0xffff, plain, size), plain + size);
	hear(FLAG, false);
	for (size_t i = 0; i < size + 2; i++) {
		bool escaped = plain[i] == FLAG || plain[i] == ESCAPE;

		if (escaped)
			hear(ESCAPE, false);
		hear(escaped ? plain[i] ^ 0x20 : plain[i], false);
	}
	hear(FLAG, false);
}

static void ask(enum rio_frame_kind command)
{
	struct rio_frame request;

	if (!rio_scan_advance(&cable.scan, cable.now)) {
		assert(rio_scan_deadline(&cable.scan) > cable.now);
		if (rio_scan_deadline(&cable.scan) == KTIME_MAX)
			return;
		cable.now = rio_scan_deadline(&cable.scan);
		if (!rio_scan_advance(&cable.scan, cable.now))
			return;
	}
	rio_scan_request(&cable.scan, command, image, &request);
	rio_scan_sent(&cable.scan, cable.now);
	tell_racks(&request, false);
}

static void answer(void)
{
	if (cable.has_reply)
		rio_scan_hear(&cable.scan, &cable.reply, cable.now);
	cable.has_reply = false;
}

static void transfer(struct fuzz_input *in, int rack, bool read)
{
	struct rio_station *station = &cable.stations[rack];

	if (cable.transferring)
		rio_scan_cancel(&cable.scan, &cable.transfer);
	cable.transfer = (struct rio_transfer){ .station = station, .data = block, .read = read };
	cable.transfer.byte = fuzz_byte(in) % (station->place.quarters * RIO_QUARTER_BYTES);
	cable.transfer.words = fuzz_byte(in);
	cable.transferring = true;
	rio_scan_submit(&cable.scan, &cable.transfer, cable.now);
}

static void collect(void)
{
	const struct rio_transfer *done = rio_scan_collect(&cable.scan);

	if (!done)
		return;
	assert(cable.transferring && done->moved <= RIO_REMOTEIO_BLOCK_WORDS);
	assert(done->code || !done->words || done->moved == done->words);
	cable.transferring = false;
}

/* The devices of a G file make that G file again. */
static void gfile(struct fuzz_input *in)
{
	struct rio_gfile_devices devices;
	u16 words[RIO_G_WORDS], again[RIO_G_WORDS];
	size_t count = fuzz_piece(in, words, sizeof(words)) / 2;

	if (rio_gfile_parse(words, count, &devices))
		return;
	rio_gfile_start(again);
	for (unsigned int i = 0; i < devices.count; i++) {
		assert(!rio_place_check(&devices.places[i]));
		rio_gfile_add(again, &devices.places[i]);
	}
	rio_gfile_finish(again, devices.complementary);
	assert(!memcmp(words + 1, again + 1, 2 * (count - 1)));
}

static void start(u8 choice)
{
	static const struct rio_place places[RACKS] = { { 4, 1 }, { 11, 6 } };

	cable = (struct cable){
		.scan = { .interscan_ns = NSEC_PER_MSEC,
			  .timeout_ns = 100 * NSEC_PER_MSEC,
			  .number = 0xfffa,
			  .unsurveyed = choice & 8 },
		.now = NSEC_PER_SEC,
	};
	for (int i = 0; i < RACKS; i++) {
		cable.responders[i].place = places[i];
		cable.responders[i].modules = i ? 0x100011 : 1;
		cable.responders[i].flags = choice & 7;
		cable.responders[i].silence_ns = 500 * NSEC_PER_MSEC;
		cable.stations[i].place = places[i];
		cable.stations[i].allowed = rio_place_slots(&places[i], RIO_REMOTEIO_1_SLOT);
		rio_scan_add(&cable.scan, &cable.stations[i]);
	}
	rio_scan_start(&cable.scan, cable.now);
}

static void step(struct fuzz_input *in)
{
	u8 code = fuzz_byte(in), extra = code >> 4;
	struct rio_responder *rack = &cable.responders[extra & 1];

	switch ((code & 15) % STEPS) {
	case ASK:
		ask(RIO_FRAME_RUN + extra % 3);
		break;
	case ANSWER:
		answer();
		break;
	case EXCHANGE:
		for (int i = 0; i <= extra % 8; i++) {
			ask(RIO_FRAME_RUN);
			answer();
		}
		break;
	case NOISE:
		noise(in);
		break;
	case FORGE:
		forge(in);
		break;
	case TRANSFER:
		transfer(in, extra & 1, extra & 2);
		break;
	case FINISH:
		if (rio_responder_take(rack))
			rio_responder_finish(rack, -(extra >> 2), block,
					     fuzz_byte(in) % (sizeof(block) + 1));
		break;
	case WAIT:
		cable.now += NSEC_PER_MSEC << extra;
		for (int i = 0; i < RACKS; i++)
			rio_responder_expire(&cable.responders[i], cable.now);
		break;
	case INHIBIT:
		rio_scan_inhibit(&cable.scan, &cable.stations[extra & 1], extra & 2);
		break;
	default:
		gfile(in);
	}
	collect();
}

static void run(struct fuzz_input *in)
{
	start(fuzz_byte(in));
	for (int i = 0; i < FUZZ_STEPS && in->size; i++)
		step(in);
}

static void seed(void)
{
	static const char *const scripts[] = {
		"00 72 05 00 04 22 06 00 72", /* a block write */
		"00 72 35 04 00 72 16 20 72", /* a block read */
		"00 00 04 <00 81 0000 01 00 0100> 00 04 <00 82 0000 11223344>",
		"00 72 25 00 02 00 01 00 04 <00 83 0000 00 02 11223344>",
		"07 72 a7 a7 72 28 08 72",
		"00 09 <2020 1100 f100> 09 <2020 0100 0f00 0100 0300>",
	};

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		seed_hex(scripts[i]);
		seed_end();
	}
	for (int kind = 0; kind <= RIO_FRAME_BLOCK_REFUSED; kind++) {
		struct rio_frame frame = { kind, 4, .identity.quarters = 1, .words = 2, .size = 4 };
		u8 wire[RIO_FRAME_WIRE];

		seed_hex("00 12 03 00");
		seed_piece(wire, rio_frame_encode(&frame, wire));
		seed_end();
	}
}

const struct fuzz_target fuzz_target = { 64, seed, run };
