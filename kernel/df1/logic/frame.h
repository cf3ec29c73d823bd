/* SPDX-License-Identifier: GPL-2.0 */
/* DF1's symbols and frames, to and from the bytes on the wire. */
#ifndef _RIO_DF1_FRAME_H
#define _RIO_DF1_FRAME_H

#include <linux/types.h>

#include <rio/df1.h>

/* A message's header. */
enum {
	DF1_DST,
	DF1_SRC,
	DF1_CMD,
	DF1_STS,
	DF1_TNS,
	DF1_HEADER = 6
};

#define DF1_CMD_REPLY 0x40
#define DF1_MESSAGE_MAX (DF1_HEADER + RIO_DF1_DATA_MAX)
/* Every byte doubled, a station, three symbols and a CRC. */
#define DF1_FRAME_MAX (2 * DF1_MESSAGE_MAX + 10)

enum rio_df1_symbol {
	RIO_DF1_SYMBOL_NONE,
	RIO_DF1_SYMBOL_NOISE, /* bytes outside any frame */
	RIO_DF1_SYMBOL_DAMAGED, /* a frame that fails its check, or breaks off */
	RIO_DF1_SYMBOL_MESSAGE,
	RIO_DF1_SYMBOL_MASTER_MESSAGE,
	RIO_DF1_SYMBOL_POLL,
	RIO_DF1_SYMBOL_ACK,
	RIO_DF1_SYMBOL_NAK,
	RIO_DF1_SYMBOL_ENQ,
	RIO_DF1_SYMBOL_EOT,
};

enum df1_decoder_state {
	DF1_HUNTING,
	DF1_IN_STATION,
	DF1_BEFORE_BODY,
	DF1_IN_BODY,
	DF1_IN_CHECK,
	DF1_IN_POLL,
	DF1_IN_POLL_CHECK,
};

/* Starts zeroed, but for the settings. */
struct df1_decoder {
	enum rio_df1_duplex duplex;
	enum rio_df1_check check;

	enum df1_decoder_state state;
	bool escaped; /* the last byte was a DLE that begins a symbol */
	bool damaged, from_master;
	u8 check_bytes;
	u16 sum;

	/* The message or poll just returned, until the next byte. */
	u8 station;
	u16 size;
	u8 message[DF1_MESSAGE_MAX];
};

/* @damaged: the UART found fault with this byte. */
enum rio_df1_symbol df1_frame_decode(struct df1_decoder *decoder, u8 byte, bool damaged);
/* Give up on a frame that has broken off. */
void df1_frame_abandon(struct df1_decoder *decoder);
/*
 * Fills @frame, of DF1_FRAME_MAX bytes, and returns its length. @station is for a poll or a
 * master's message, and @message for either kind of message.
 */
size_t df1_frame_encode(u8 *frame, enum rio_df1_symbol symbol, enum rio_df1_check check, u8 station,
			const u8 *message, size_t size);

#endif
