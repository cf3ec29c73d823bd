// SPDX-License-Identifier: GPL-2.0
/*
 * rio's own frame format. Allen-Bradley never published theirs, so every byte
 * value, the order of the fields and the check are invented, and all of that is
 * in this file. Documentation/remote-io.rst has it as a table.
 *
 *	flag  address  code  number(2)  fields  data  FCS(2)  flag
 *
 * Flag, escape and FCS are those of asynchronous HDLC (RFC 1662).
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "frame.h"

#define FRAME_FLAG 0x7e
#define FRAME_ESCAPE 0x7d
#define FRAME_ESCAPE_XOR 0x20
#define FRAME_HEADER 4
#define FRAME_FCS 2

#define HANDSHAKE_READ 0x80
#define HANDSHAKE_WRITE 0x40
#define HANDSHAKE_LENGTH 0x3f

enum frame_fields {
	FIELDS_NONE,
	FIELDS_SLOT,
	FIELDS_SLOT_WORDS,
	FIELDS_SLOT_STATUS,
	FIELDS_IDENTITY,
};

enum frame_data {
	DATA_NONE,
	DATA_IMAGE, /* whole quarters, within the rack */
	DATA_WORDS, /* as many as the field says, and at least one */
	DATA_WORDS_OR_NONE,
};

static const u8 rio_fields_size[] = {
	[FIELDS_SLOT] = 1,
	[FIELDS_SLOT_WORDS] = 2,
	[FIELDS_SLOT_STATUS] = 3,
	[FIELDS_IDENTITY] = 4,
};

static const struct frame_format {
	u8 code;
	enum frame_fields fields;
	enum frame_data data;
} rio_formats[] = {
	[RIO_FRAME_IDENTIFY] = { 0x01, FIELDS_NONE, DATA_NONE },
	[RIO_FRAME_RUN] = { 0x02, FIELDS_NONE, DATA_IMAGE },
	[RIO_FRAME_DECIDE] = { 0x03, FIELDS_NONE, DATA_IMAGE },
	[RIO_FRAME_RESET] = { 0x04, FIELDS_NONE, DATA_IMAGE },
	[RIO_FRAME_BLOCK_READ] = { 0x05, FIELDS_SLOT_WORDS, DATA_NONE },
	[RIO_FRAME_BLOCK_WRITE] = { 0x06, FIELDS_SLOT_WORDS, DATA_WORDS },
	[RIO_FRAME_BLOCK_POLL] = { 0x07, FIELDS_SLOT, DATA_NONE },
	[RIO_FRAME_IDENTITY] = { 0x81, FIELDS_IDENTITY, DATA_NONE },
	[RIO_FRAME_INPUTS] = { 0x82, FIELDS_NONE, DATA_IMAGE },
	[RIO_FRAME_BLOCK_DONE] = { 0x83, FIELDS_SLOT_WORDS, DATA_WORDS_OR_NONE },
	[RIO_FRAME_BLOCK_BUSY] = { 0x84, FIELDS_SLOT, DATA_NONE },
	[RIO_FRAME_BLOCK_REFUSED] = { 0x85, FIELDS_SLOT_STATUS, DATA_NONE },
};

/* The flags of an identity, from bit 0 up. */
static const u8 rio_identity_flags[] = {
	RIO_REMOTEIO_F_LAST,
	RIO_REMOTEIO_F_PRIMARY,
	RIO_REMOTEIO_F_LOCKOUT,
};

/* crc_ccitt() is the same, but would make rio.ko wait for one more module. */
static u16 rio_frame_fcs(const u8 *bytes, size_t count)
{
	u16 fcs = 0xffff;
	u8 mix;

	while (count--) {
		mix = *bytes++ ^ fcs;
		mix ^= mix << 4;
		fcs = fcs >> 8 ^ mix << 8 ^ mix << 3 ^ mix >> 4;
	}
	return ~fcs;
}

static void rio_frame_put_fields(const struct rio_frame *frame, enum frame_fields fields, u8 *to)
{
	unsigned int bit;

	if (fields == FIELDS_IDENTITY) {
		to[0] = frame->identity.quarters;
		to[1] = 0;
		for (bit = 0; bit < ARRAY_SIZE(rio_identity_flags); bit++)
			to[1] |= frame->identity.flags & rio_identity_flags[bit] ? BIT(bit) : 0;
		put_unaligned_le16(frame->identity.blocks, to + 2);
	} else if (fields != FIELDS_NONE) {
		to[0] = frame->slot;
		if (fields == FIELDS_SLOT_WORDS)
			to[1] = frame->words;
		if (fields == FIELDS_SLOT_STATUS)
			put_unaligned_le16(frame->status, to + 1);
	}
}

size_t rio_frame_encode(const struct rio_frame *frame, u8 wire[RIO_FRAME_WIRE])
{
	const struct frame_format *format = &rio_formats[frame->kind];
	size_t count = FRAME_HEADER + rio_fields_size[format->fields], length = 0, i;
	u8 plain[RIO_FRAME_PLAIN];

	plain[0] = frame->address;
	plain[1] = format->code;
	put_unaligned_le16(frame->number, plain + 2);
	rio_frame_put_fields(frame, format->fields, plain + FRAME_HEADER);
	if (format->data != DATA_NONE) {
		memcpy(plain + count, frame->data, frame->size);
		count += frame->size;
	}
	put_unaligned_le16(rio_frame_fcs(plain, count), plain + count);

	wire[length++] = FRAME_FLAG;
	for (i = 0; i < count + FRAME_FCS; i++) {
		if (plain[i] == FRAME_FLAG || plain[i] == FRAME_ESCAPE) {
			wire[length++] = FRAME_ESCAPE;
			plain[i] ^= FRAME_ESCAPE_XOR;
		}
		wire[length++] = plain[i];
	}
	wire[length++] = FRAME_FLAG;
	return length;
}

size_t rio_frame_longest(size_t size)
{
	return 2 * (FRAME_HEADER + rio_fields_size[FIELDS_IDENTITY] + size + FRAME_FCS) + 2;
}

static bool rio_frame_get_fields(struct rio_frame *frame, enum frame_fields fields, const u8 *from)
{
	unsigned int quarters_left = 4 - frame->address % 4, bit;

	if (fields == FIELDS_NONE)
		return true;
	if (fields == FIELDS_IDENTITY) {
		frame->identity.quarters = from[0];
		for (bit = 0; bit < ARRAY_SIZE(rio_identity_flags); bit++)
			frame->identity.flags |= from[1] & BIT(bit) ? rio_identity_flags[bit] : 0;
		frame->identity.blocks = get_unaligned_le16(from + 2);
		return from[0] && from[0] <= quarters_left &&
		       !(frame->identity.blocks >> from[0] * RIO_QUARTER_BYTES);
	}
	frame->slot = from[0];
	if (fields == FIELDS_SLOT_WORDS)
		frame->words = from[1];
	if (fields == FIELDS_SLOT_STATUS)
		frame->status = get_unaligned_le16(from + 1);
	return frame->slot < quarters_left * RIO_QUARTER_BYTES &&
	       frame->words <= RIO_REMOTEIO_BLOCK_WORDS;
}

static bool rio_frame_data_fits(const struct rio_frame *frame, enum frame_data data, size_t size)
{
	if (!size)
		return data == DATA_NONE || data == DATA_WORDS_OR_NONE;
	if (data == DATA_IMAGE)
		return size % RIO_QUARTER_BYTES == 0 &&
		       frame->address % 4 + size / RIO_QUARTER_BYTES <= 4;
	return data != DATA_NONE && size == frame->words * 2U;
}

static bool rio_frame_decode(const u8 *plain, size_t count, struct rio_frame *frame)
{
	const struct frame_format *format;
	unsigned int kind;
	size_t start;

	if (count < FRAME_HEADER + FRAME_FCS)
		return false;
	count -= FRAME_FCS;
	if (get_unaligned_le16(plain + count) != rio_frame_fcs(plain, count))
		return false;
	for (kind = 0; rio_formats[kind].code != plain[1]; kind++)
		if (kind == ARRAY_SIZE(rio_formats) - 1)
			return false;

	format = &rio_formats[kind];
	start = FRAME_HEADER + rio_fields_size[format->fields];
	rio_frame_start(frame, kind, plain[0], get_unaligned_le16(plain + 2));
	if (count < start || !rio_frame_get_fields(frame, format->fields, plain + FRAME_HEADER) ||
	    !rio_frame_data_fits(frame, format->data, count - start))
		return false;
	frame->size = count - start;
	memcpy(frame->data, plain + start, frame->size);
	return true;
}

static enum rio_deframed rio_deframer_end(struct rio_deframer *deframer, struct rio_frame *frame)
{
	enum rio_deframed result = RIO_DEFRAMED_GARBAGE;

	if (!deframer->spoiled && !deframer->escaped) {
		if (!deframer->count)
			result = RIO_DEFRAMED_NOTHING;
		else if (rio_frame_decode(deframer->plain, deframer->count, frame))
			result = RIO_DEFRAMED_FRAME;
	}
	deframer->count = 0;
	deframer->escaped = false;
	deframer->spoiled = false;
	return result;
}

enum rio_deframed rio_deframer_push(struct rio_deframer *deframer, u8 byte, bool bad,
				    struct rio_frame *frame)
{
	if (!bad && byte == FRAME_FLAG)
		return rio_deframer_end(deframer, frame);
	if (deframer->count == sizeof(deframer->plain)) {
		/* Say so now, for a flag may never come, and spoil the rest. */
		deframer->count = 0;
		deframer->spoiled = true;
		return RIO_DEFRAMED_GARBAGE;
	}

	deframer->spoiled |= bad;
	if (byte == FRAME_ESCAPE && !deframer->escaped) {
		deframer->escaped = true;
	} else {
		deframer->plain[deframer->count++] = deframer->escaped ? byte ^ FRAME_ESCAPE_XOR :
									 byte;
		deframer->escaped = false;
	}
	return RIO_DEFRAMED_NOTHING;
}

u8 rio_handshake_encode(enum rio_handshake handshake, unsigned int words)
{
	return (handshake == RIO_HANDSHAKE_READ ? HANDSHAKE_READ : HANDSHAKE_WRITE) |
	       (words & HANDSHAKE_LENGTH);
}

enum rio_handshake rio_handshake_decode(u8 byte)
{
	switch (byte & ~HANDSHAKE_LENGTH) {
	case HANDSHAKE_READ:
		return RIO_HANDSHAKE_READ;
	case HANDSHAKE_WRITE:
		return RIO_HANDSHAKE_WRITE;
	default:
		return RIO_HANDSHAKE_NONE;
	}
}
