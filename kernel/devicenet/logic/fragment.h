/* SPDX-License-Identifier: GPL-2.0 */
/* Messages longer than a frame: acknowledged for explicit ones, back to back for I/O. */
#ifndef _RIO_DNET_FRAGMENT_H
#define _RIO_DNET_FRAGMENT_H

#include "body.h"

/* One end of an explicit connection. Requests and responses take turns in @body. */
struct dnet_channel {
	u16 tx_id, rx_id;
	u8 tx_mac, rx_mac; /* what the header names in each direction */
	u8 xid; /* DNET_XID or 0 */
	bool server;

	bool sending, resent, receiving;
	u8 tx_count;
	u8 rx_last; /* the fragment byte last acknowledged, or 0xff */
	struct dnet_timer ack;
	u16 size, sent;
	u8 body[DNET_BODY_MAX];
};

enum dnet_channel_event {
	DNET_CHANNEL_FOREIGN, /* the frame is not this channel's */
	DNET_CHANNEL_ALIVE,
	DNET_CHANNEL_BEGUN, /* @body is being overwritten */
	DNET_CHANNEL_MESSAGE, /* @body holds one, of at least a byte */
	DNET_CHANNEL_TOO_LONG, /* for the receiving end, and dropped */
};

/* Forgets any transfer under way. */
void dnet_channel_reset(struct dnet_channel *channel);
void dnet_channel_send(struct dnet_channel *channel, const struct dnet_wire *wire,
		       unsigned int size, ktime_t now);
enum dnet_channel_event dnet_channel_receive(struct dnet_channel *channel,
					     const struct dnet_wire *wire,
					     const struct dnet_frame *frame, ktime_t now);
/* Whether @frame is, once more, the unfragmented message that @body holds. */
bool dnet_channel_repeats(const struct dnet_channel *channel, const struct dnet_frame *frame);
/* Call at channel->ack.at. False when it gives up on the message being sent. */
bool dnet_channel_run(struct dnet_channel *channel, const struct dnet_wire *wire, ktime_t now);

struct dnet_collector {
	bool active;
	u8 count;
	u16 size;
	ktime_t heard_at;
	u8 data[RIO_DNET_IO_MAX];
};

unsigned int dnet_io_frames(unsigned int size);
/* @size is that of the connection. A NULL @data is the idle signal. */
void dnet_io_send(const struct dnet_wire *wire, u16 id, const u8 *data, unsigned int size);
/*
 * Call for each frame, before dnet_io_collect(). Fragments do not say which message they are of, so
 * only time tells that the end of one and the start of the next were both lost.
 */
void dnet_io_heard(struct dnet_collector *collector, u16 epr, ktime_t now);
/*
 * Returns the size of the message that @frame completes, which is then in @data;
 * or -EAGAIN, -EILSEQ for a fragment out of sequence, or -EMSGSIZE.
 */
int dnet_io_collect(struct dnet_collector *collector, const struct dnet_frame *frame,
		    unsigned int size);

#endif
