/* SPDX-License-Identifier: GPL-2.0 */
/* The adapter's protocol, for one device. Its owner passes in requests and the time. */
#ifndef _RIO_REMOTEIO_RESPONDER_H
#define _RIO_REMOTEIO_RESPONDER_H

#include <linux/bits.h>
#include <linux/ktime.h>

#include "frame.h"

/* Notices that a peer has stopped. Starts zeroed, and idle. */
struct rio_silence {
	ktime_t deadline;
	bool running, last_chance;
};

void rio_silence_feed(struct rio_silence *silence, s64 limit_ns, ktime_t now);
/* True once, when the limit has passed. */
bool rio_silence_expired(struct rio_silence *silence, s64 limit_ns, ktime_t now);

enum rio_block_state {
	RIO_BLOCK_IDLE,
	RIO_BLOCK_OFFERED, /* the handshake is made */
	RIO_BLOCK_WAITING, /* the packet has come */
	RIO_BLOCK_RUNNING, /* the owner has taken it */
	RIO_BLOCK_FINISHED,
};

/* The latest block transfer of a logical device. */
struct rio_block {
	enum rio_block_state state;
	u8 byte; /* its slot in the whole device's image */
	bool read;
	u8 words;
	s16 status;
	u8 data[RIO_BLOCK_BYTES];
};

/* What rio_responder_answer() has to tell. */
#define RIO_ANSWER_REPLY BIT(0)
#define RIO_ANSWER_OUTPUTS BIT(1) /* @command and @outputs are new */
#define RIO_ANSWER_DELIVERED BIT(2) /* the reply has the last of the inputs */

struct rio_responder {
	/* The owner's to set, with the rest zeroed. */
	struct rio_place place;
	u64 modules; /* slots that take block transfers, as bytes of the image */
	u32 flags; /* RIO_REMOTEIO_F_LAST, _PRIMARY and _LOCKOUT */
	s64 silence_ns;

	/* Results. */
	enum rio_frame_kind command; /* the safest that any logical device was given */
	u8 outputs[RIO_PLACE_BYTES];
	bool locked; /* the owner clears it */
	struct rio_silence silence; /* runs while the device is online */
	struct rio_block *running; /* becomes NULL if the scanner gives it up */

	u8 introduced, gathered; /* a bit for each logical device */
	ktime_t gathering_since;
	enum rio_frame_kind commands[RIO_PLACE_PARTS];
	struct rio_block blocks[RIO_PLACE_PARTS];
};

/* Returns RIO_ANSWER_*, or 0 if @request is not for this device. */
unsigned int rio_responder_answer(struct rio_responder *responder, const struct rio_frame *request,
				  const u8 *inputs, ktime_t now, struct rio_frame *reply);
/* True if the scanner has just been lost. Call it at silence.deadline. */
bool rio_responder_expire(struct rio_responder *responder, ktime_t now);
/* Forget the scanner, which will notice. */
void rio_responder_reset(struct rio_responder *responder);
/* The next block transfer to run, unless one is running. */
const struct rio_block *rio_responder_take(struct rio_responder *responder);
/* End it: with a @status other than 0 as a refusal, else for a read with @size bytes. */
void rio_responder_finish(struct rio_responder *responder, int status, const u8 *data, size_t size);

#endif
