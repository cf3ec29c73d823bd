// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "df1/logic/frame.h"
#include "remoteio/logic/frame.h"

#include "decode/framer.h"
#include "util/memory.h"

/* A DLE and the code after it. */
#define SYMBOL_SIZE 2

struct framer {
	struct framer_settings settings;
	struct df1_decoder df1;
	struct rio_deframer deframer;
	struct rio_frame remoteio;

	size_t size;
	size_t noise; /* how many of the first bytes are */
	uint8_t data[WIRE_FRAME_MAX];
	bool errors[WIRE_FRAME_MAX];
	uint64_t times[WIRE_FRAME_MAX];
};

static void restart(struct framer *framer)
{
	framer->df1 = (struct df1_decoder){
		.duplex = framer->settings.duplex,
		.check = framer->settings.check,
	};
	framer->deframer = (struct rio_deframer){};
}

struct framer *framer_create(const struct framer_settings *settings)
{
	struct framer *framer = xcalloc(1, sizeof(*framer));

	framer->settings = *settings;
	restart(framer);
	return framer;
}

/* Hands over the bytes from @start to before @end as @frame, and closes the gap. */
static void cut(struct framer *framer, size_t start, size_t end, struct wire_frame frame)
{
	size_t rest = framer->size - end;

	if (start == end)
		return;
	frame.sent = framer->settings.sent;
	frame.began_ns = framer->times[start];
	frame.ended_ns = framer->times[end - 1];
	frame.data = framer->data + start;
	frame.size = end - start;
	for (size_t i = start; i < end; i++)
		frame.error |= framer->errors[i];
	framer->settings.take(framer->settings.context, &frame);

	memmove(framer->data + start, framer->data + end, rest);
	memmove(framer->errors + start, framer->errors + end, rest * sizeof(*framer->errors));
	memmove(framer->times + start, framer->times + end, rest * sizeof(*framer->times));
	framer->size = start + rest;
}

static void cut_bad(struct framer *framer, size_t end, const char *kind)
{
	cut(framer, 0, end, (struct wire_frame){ .kind = kind, .damaged = true });
}

void framer_flush_noise(struct framer *framer)
{
	cut_bad(framer, framer->noise, "noise");
	framer->noise = 0;
}

void framer_flush(struct framer *framer, uint64_t before_ns)
{
	if (!framer->size || framer->times[framer->size - 1] > before_ns)
		return;
	framer_flush_noise(framer);
	cut_bad(framer, framer->size, "unfinished");
	restart(framer);
}

static void push_df1(struct framer *framer, uint8_t byte, bool error)
{
	static const char *const kinds[] = {
		[RIO_DF1_SYMBOL_MESSAGE] = "message",
		[RIO_DF1_SYMBOL_MASTER_MESSAGE] = "master-message",
		[RIO_DF1_SYMBOL_POLL] = "poll",
		[RIO_DF1_SYMBOL_ACK] = "ack",
		[RIO_DF1_SYMBOL_NAK] = "nak",
		[RIO_DF1_SYMBOL_ENQ] = "enq",
		[RIO_DF1_SYMBOL_EOT] = "eot",
	};
	enum rio_df1_symbol symbol = df1_frame_decode(&framer->df1, byte, error);
	bool within = framer->df1.state != DF1_HUNTING;
	struct wire_frame frame = { .kind = kinds[symbol] };

	if (symbol == RIO_DF1_SYMBOL_NOISE) {
		framer->noise = framer->size;
		return;
	}
	if (symbol == RIO_DF1_SYMBOL_NONE && !within)
		return;
	framer_flush_noise(framer);

	switch (symbol) {
	case RIO_DF1_SYMBOL_NONE:
		break;
	case RIO_DF1_SYMBOL_DAMAGED:
		/* What broke it off may be the start of the next. */
		cut_bad(framer, framer->size - (within ? SYMBOL_SIZE : 0), "damaged");
		break;
	case RIO_DF1_SYMBOL_MESSAGE:
	case RIO_DF1_SYMBOL_MASTER_MESSAGE:
	case RIO_DF1_SYMBOL_POLL:
		frame.message = symbol == RIO_DF1_SYMBOL_POLL ? NULL : framer->df1.message;
		frame.message_size = framer->df1.size;
		frame.station = framer->df1.station;
		cut(framer, 0, framer->size, frame);
		break;
	default:
		/* A response may be embedded in a message. */
		cut(framer, framer->size - SYMBOL_SIZE, framer->size, frame);
	}
}

static void push_remoteio(struct framer *framer, uint8_t byte, bool error)
{
	struct wire_frame frame = { .kind = "frame", .remoteio = &framer->remoteio };
	bool opened = framer->data[0] == byte;

	switch (rio_deframer_push(&framer->deframer, byte, error, &framer->remoteio)) {
	case RIO_DEFRAMED_FRAME:
		cut(framer, 0, framer->size, frame);
		break;
	case RIO_DEFRAMED_GARBAGE:
		/* The flag that ends noise belongs to the frame after it. */
		cut_bad(framer, framer->size - !opened, opened ? "damaged" : "noise");
		break;
	case RIO_DEFRAMED_NOTHING:
		break;
	}
}

void framer_push(struct framer *framer, const uint8_t *data, size_t size, bool error, uint64_t ns)
{
	for (size_t i = 0; i < size; i++) {
		if (framer->size == WIRE_FRAME_MAX)
			framer_flush_noise(framer);
		if (framer->size == WIRE_FRAME_MAX)
			framer_flush(framer, UINT64_MAX);
		framer->data[framer->size] = data[i];
		framer->errors[framer->size] = error;
		framer->times[framer->size++] = ns;
		if (framer->settings.bus == RIO_BUS_DF1)
			push_df1(framer, data[i], error);
		else
			push_remoteio(framer, data[i], error);
	}
}
