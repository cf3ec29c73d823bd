/* SPDX-License-Identifier: GPL-2.0 */
/* What scanner and adapter say to each other. Only frame.c knows how it looks in bytes. */
#ifndef _RIO_REMOTEIO_FRAME_H
#define _RIO_REMOTEIO_FRAME_H

#include <linux/types.h>

#include "gfile.h"

#define RIO_BLOCK_BYTES (2 * RIO_REMOTEIO_BLOCK_WORDS)
/* Room for any frame: as it is checked, and as it is sent. */
#define RIO_FRAME_PLAIN (RIO_BLOCK_BYTES + 8)
#define RIO_FRAME_WIRE (2 * RIO_FRAME_PLAIN + 2)

enum rio_frame_kind {
	/* From the scanner. */
	RIO_FRAME_IDENTIFY,
	RIO_FRAME_RUN, /* @data: outputs */
	RIO_FRAME_DECIDE, /* likewise: "reset, adapter decide" */
	RIO_FRAME_RESET, /* likewise: "reset, adapter reset" */
	RIO_FRAME_BLOCK_READ, /* @slot, @words */
	RIO_FRAME_BLOCK_WRITE, /* @slot, @words, @data */
	RIO_FRAME_BLOCK_POLL, /* @slot */
	/* From an adapter. */
	RIO_FRAME_IDENTITY, /* @identity */
	RIO_FRAME_INPUTS, /* @data */
	RIO_FRAME_BLOCK_DONE, /* @slot, @words, and for a read @data */
	RIO_FRAME_BLOCK_BUSY, /* @slot */
	RIO_FRAME_BLOCK_REFUSED, /* @slot, @status */
};

struct rio_frame {
	enum rio_frame_kind kind;
	u8 address; /* of the logical device, in both directions */
	u16 number; /* counts the scanner's frames; a reply repeats it */
	struct rio_remoteio_sighting identity;
	u8 slot; /* as a byte of the logical device's image */
	u8 words;
	s16 status;
	u8 size; /* of @data, in bytes */
	u8 data[RIO_BLOCK_BYTES];
};

static inline bool rio_frame_is_request(const struct rio_frame *frame)
{
	return frame->kind < RIO_FRAME_IDENTITY;
}

static inline bool rio_frame_has_outputs(const struct rio_frame *frame)
{
	return frame->kind >= RIO_FRAME_RUN && frame->kind <= RIO_FRAME_RESET;
}

static inline void rio_frame_start(struct rio_frame *frame, enum rio_frame_kind kind, u8 address,
				   u16 number)
{
	*frame = (struct rio_frame){ .kind = kind, .address = address, .number = number };
}

/* Clear the handshake bytes of an image: those whose bit is set in @slots. */
static inline void rio_image_mask_slots(u8 *image, unsigned int size, u64 slots)
{
	unsigned int i;

	for (i = 0; i < size && slots; i++, slots >>= 1)
		if (slots & 1)
			image[i] = 0;
}

/* Returns the number of bytes. */
size_t rio_frame_encode(const struct rio_frame *frame, u8 wire[RIO_FRAME_WIRE]);
/* The most bytes that a frame with @size bytes of data can take on the wire. */
size_t rio_frame_longest(size_t size);

enum rio_deframed {
	RIO_DEFRAMED_NOTHING,
	RIO_DEFRAMED_FRAME,
	RIO_DEFRAMED_GARBAGE,
};

/* Starts zeroed. */
struct rio_deframer {
	u8 plain[RIO_FRAME_PLAIN];
	u8 count;
	bool escaped, spoiled;
};

/* Takes one byte, so that it cannot matter how they arrive. @bad: the UART found fault with it. */
enum rio_deframed rio_deframer_push(struct rio_deframer *deframer, u8 byte, bool bad,
				    struct rio_frame *frame);

enum rio_handshake {
	RIO_HANDSHAKE_NONE,
	RIO_HANDSHAKE_READ,
	RIO_HANDSHAKE_WRITE,
};

/* The control byte in a module's output byte, and the status byte that answers it. */
u8 rio_handshake_encode(enum rio_handshake handshake, unsigned int words);
enum rio_handshake rio_handshake_decode(u8 byte);

#endif
