// SPDX-License-Identifier: GPL-2.0
#include <linux/crc16.h>

#include "frame.h"

#define DF1_SOH 0x01
#define DF1_STX 0x02
#define DF1_ETX 0x03
#define DF1_EOT 0x04
#define DF1_ENQ 0x05
#define DF1_ACK 0x06
#define DF1_DLE 0x10
#define DF1_NAK 0x15

/* Either check comes out as zero once its own bytes have been added. */
static u16 df1_sum_data(enum rio_df1_check check, u16 sum, u8 byte)
{
	return check == RIO_DF1_CRC ? crc16(sum, &byte, 1) : (u8)(sum + byte);
}

/* Only a CRC covers ETX, and the STX of a master's message. */
static u16 df1_sum_control(enum rio_df1_check check, u16 sum, u8 code)
{
	return check == RIO_DF1_CRC ? crc16(sum, &code, 1) : sum;
}

void df1_frame_abandon(struct df1_decoder *decoder)
{
	decoder->state = DF1_HUNTING;
	decoder->escaped = false;
}

/* Leave the present frame, if there is one, for @state. */
static enum rio_df1_symbol df1_decode_restart(struct df1_decoder *decoder,
					      enum df1_decoder_state state)
{
	bool was_hunting = decoder->state == DF1_HUNTING;

	decoder->state = state;
	decoder->from_master = state == DF1_IN_STATION;
	decoder->damaged = false;
	decoder->size = 0;
	decoder->sum = 0;
	if (!was_hunting)
		return RIO_DF1_SYMBOL_DAMAGED;
	return state == DF1_HUNTING ? RIO_DF1_SYMBOL_NOISE : RIO_DF1_SYMBOL_NONE;
}

static enum rio_df1_symbol df1_decode_control(struct df1_decoder *decoder, u8 code)
{
	bool full = decoder->duplex == RIO_DF1_FULL, half = decoder->duplex == RIO_DF1_HALF;
	bool hunting = decoder->state == DF1_HUNTING;

	switch (code) {
	case DF1_ACK:
	case DF1_NAK:
		/* In full duplex, a response may be embedded in a message. */
		if (full || (half && hunting))
			return code == DF1_ACK ? RIO_DF1_SYMBOL_ACK : RIO_DF1_SYMBOL_NAK;
		break;
	case DF1_SOH:
		if (half)
			return df1_decode_restart(decoder, DF1_IN_STATION);
		break;
	case DF1_STX:
		if (decoder->state == DF1_BEFORE_BODY) {
			decoder->sum = df1_sum_control(decoder->check, decoder->sum, code);
			decoder->state = DF1_IN_BODY;
			return RIO_DF1_SYMBOL_NONE;
		}
		/* In full duplex, the NAK for the broken frame will bring this one again. */
		if (hunting || !full)
			return df1_decode_restart(decoder, DF1_IN_BODY);
		break;
	case DF1_ETX:
		if (decoder->state != DF1_IN_BODY)
			break;
		decoder->sum = df1_sum_control(decoder->check, decoder->sum, code);
		decoder->check_bytes = decoder->check == RIO_DF1_CRC ? 2 : 1;
		decoder->state = DF1_IN_CHECK;
		return RIO_DF1_SYMBOL_NONE;
	case DF1_ENQ:
		if (half)
			return df1_decode_restart(decoder, DF1_IN_POLL);
		if (full && hunting)
			return RIO_DF1_SYMBOL_ENQ;
		break;
	case DF1_EOT:
		if (half && hunting)
			return RIO_DF1_SYMBOL_EOT;
		break;
	}
	return df1_decode_restart(decoder, DF1_HUNTING);
}

static enum rio_df1_symbol df1_decode_data(struct df1_decoder *decoder, u8 byte)
{
	switch (decoder->state) {
	case DF1_IN_STATION:
	case DF1_IN_POLL:
		decoder->station = byte;
		decoder->state = decoder->from_master ? DF1_BEFORE_BODY : DF1_IN_POLL_CHECK;
		break;
	case DF1_IN_BODY:
		if (decoder->size < sizeof(decoder->message))
			decoder->message[decoder->size++] = byte;
		else
			decoder->damaged = true;
		break;
	default:
		return df1_decode_restart(decoder, DF1_HUNTING);
	}
	decoder->sum = df1_sum_data(decoder->check, decoder->sum, byte);
	return RIO_DF1_SYMBOL_NONE;
}

/*
 * A BCC does not notice that a zero byte is lost, nor a CRC if that is the first. The header then
 * shifts, and a reply to station 0 reads as a protected write; but it has a status, as no real
 * command does.
 */
static bool df1_header_is_sound(const struct df1_decoder *decoder)
{
	return decoder->size >= DF1_HEADER &&
	       (decoder->message[DF1_CMD] & DF1_CMD_REPLY || !decoder->message[DF1_STS]);
}

static enum rio_df1_symbol df1_decode_check(struct df1_decoder *decoder, u8 byte)
{
	decoder->sum = df1_sum_data(decoder->check, decoder->sum, byte);
	if (--decoder->check_bytes)
		return RIO_DF1_SYMBOL_NONE;
	decoder->state = DF1_HUNTING;
	if (decoder->damaged || decoder->sum || !df1_header_is_sound(decoder))
		return RIO_DF1_SYMBOL_DAMAGED;
	return decoder->from_master ? RIO_DF1_SYMBOL_MASTER_MESSAGE : RIO_DF1_SYMBOL_MESSAGE;
}

enum rio_df1_symbol df1_frame_decode(struct df1_decoder *decoder, u8 byte, bool damaged)
{
	bool escaped = decoder->escaped;

	decoder->escaped = false;
	decoder->damaged |= damaged;
	if (decoder->state == DF1_IN_CHECK)
		return df1_decode_check(decoder, byte);
	if (decoder->state == DF1_IN_POLL_CHECK) {
		decoder->state = DF1_HUNTING;
		if (decoder->damaged || (u8)(decoder->station + byte))
			return RIO_DF1_SYMBOL_DAMAGED;
		return RIO_DF1_SYMBOL_POLL;
	}

	/* A damaged byte is no part of any symbol, whatever it looks like. */
	if (!damaged && !escaped && byte == DF1_DLE) {
		decoder->escaped = true;
		return RIO_DF1_SYMBOL_NONE;
	}
	if (!damaged && escaped && byte != DF1_DLE)
		return df1_decode_control(decoder, byte);
	return df1_decode_data(decoder, byte);
}

static u8 *df1_put_control(u8 *to, u8 code)
{
	*to++ = DF1_DLE;
	*to++ = code;
	return to;
}

static u8 *df1_put_data(u8 *to, u8 byte)
{
	if (byte == DF1_DLE)
		*to++ = DF1_DLE;
	*to++ = byte;
	return to;
}

static u8 *df1_put_body(u8 *to, enum rio_df1_check check, u16 sum, const u8 *message, size_t size)
{
	size_t i;

	to = df1_put_control(to, DF1_STX);
	for (i = 0; i < size; i++) {
		to = df1_put_data(to, message[i]);
		sum = df1_sum_data(check, sum, message[i]);
	}
	to = df1_put_control(to, DF1_ETX);
	sum = df1_sum_control(check, sum, DF1_ETX);
	if (check == RIO_DF1_BCC) {
		*to++ = -sum;
	} else {
		*to++ = sum;
		*to++ = sum >> 8;
	}
	return to;
}

size_t df1_frame_encode(u8 *frame, enum rio_df1_symbol symbol, enum rio_df1_check check, u8 station,
			const u8 *message, size_t size)
{
	static const u8 codes[] = {
		[RIO_DF1_SYMBOL_MASTER_MESSAGE] = DF1_SOH,
		[RIO_DF1_SYMBOL_POLL] = DF1_ENQ,
		[RIO_DF1_SYMBOL_ACK] = DF1_ACK,
		[RIO_DF1_SYMBOL_NAK] = DF1_NAK,
		[RIO_DF1_SYMBOL_ENQ] = DF1_ENQ,
		[RIO_DF1_SYMBOL_EOT] = DF1_EOT,
	};
	u16 sum;
	u8 *to;

	if (symbol == RIO_DF1_SYMBOL_MESSAGE)
		return df1_put_body(frame, check, 0, message, size) - frame;

	to = df1_put_control(frame, codes[symbol]);
	if (symbol == RIO_DF1_SYMBOL_POLL) {
		to = df1_put_data(to, station);
		*to++ = -station;
	} else if (symbol == RIO_DF1_SYMBOL_MASTER_MESSAGE) {
		sum = df1_sum_control(check, df1_sum_data(check, 0, station), DF1_STX);
		to = df1_put_body(df1_put_data(to, station), check, sum, message, size);
	}
	return to - frame;
}
