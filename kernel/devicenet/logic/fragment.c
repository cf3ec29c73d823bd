// SPDX-License-Identifier: GPL-2.0
#include "fragment.h"

#define TYPE_MASK 0xc0
#define FIRST 0x00
#define MIDDLE 0x40
#define LAST 0x80
#define ACK 0xc0
#define COUNT_MASK 0x3f
#define WHOLE (FIRST | COUNT_MASK)
#define NO_FRAGMENT 0xff

#define ACK_OK 0
#define ACK_TOO_MUCH 1
#define ACK_MS 1000

#define EXPLICIT_PIECE 6U
#define IO_PIECE 7U
/* A busy wire may hold a fragment back for this long, however short the packet rate. */
#define IO_GAP_MS 20

static u8 fragment_byte(unsigned int sent, unsigned int size, unsigned int piece, u8 count)
{
	return (!sent ? FIRST : size - sent > piece ? MIDDLE : LAST) | (count & COUNT_MASK);
}

static bool follows(u8 fragment, u8 previous)
{
	return (fragment & COUNT_MASK) == ((previous + 1) & COUNT_MASK);
}

void dnet_channel_reset(struct dnet_channel *channel)
{
	channel->sending = false;
	channel->receiving = false;
	channel->rx_last = NO_FRAGMENT;
	dnet_timer_stop(&channel->ack);
}

static void send_fragment(struct dnet_channel *channel, const struct dnet_wire *wire, ktime_t now)
{
	unsigned int piece = min_t(unsigned int, channel->size - channel->sent, EXPLICIT_PIECE);
	u8 data[DNET_FRAME_MAX];

	data[0] = DNET_FRAGMENTED | channel->xid | channel->tx_mac;
	data[1] = fragment_byte(channel->sent, channel->size, EXPLICIT_PIECE, channel->tx_count);
	memcpy(data + 2, channel->body + channel->sent, piece);
	dnet_timer_start(&channel->ack, now, ACK_MS);
	dnet_wire_send(wire, channel->tx_id, data, 2 + piece);
}

void dnet_channel_send(struct dnet_channel *channel, const struct dnet_wire *wire,
		       unsigned int size, ktime_t now)
{
	u8 data[DNET_FRAME_MAX];

	channel->size = size;
	channel->receiving = false;
	channel->sending = size >= DNET_FRAME_MAX;
	if (channel->sending) {
		channel->sent = 0;
		channel->tx_count = 0;
		channel->resent = false;
		send_fragment(channel, wire, now);
		return;
	}
	dnet_timer_stop(&channel->ack);
	data[0] = channel->xid | channel->tx_mac;
	memcpy(data + 1, channel->body, size);
	dnet_wire_send(wire, channel->tx_id, data, 1 + size);
}

static enum dnet_channel_event receive_ack(struct dnet_channel *channel,
					   const struct dnet_wire *wire,
					   const struct dnet_frame *frame, ktime_t now)
{
	if (!channel->sending || ((frame->data[1] ^ channel->tx_count) & COUNT_MASK))
		return DNET_CHANNEL_ALIVE;

	if (frame->size > 2 && frame->data[2] != ACK_OK) {
		dnet_channel_reset(channel);
		return DNET_CHANNEL_TOO_LONG;
	}
	channel->sent += EXPLICIT_PIECE;
	channel->tx_count++;
	channel->resent = false;
	channel->sending = channel->sent < channel->size;
	if (channel->sending)
		send_fragment(channel, wire, now);
	else
		dnet_timer_stop(&channel->ack);
	return DNET_CHANNEL_ALIVE;
}

static void send_ack(const struct dnet_channel *channel, const struct dnet_wire *wire, u8 fragment,
		     u8 status)
{
	u8 data[] = { DNET_FRAGMENTED | channel->xid | channel->tx_mac, ACK | fragment, status };

	dnet_wire_send(wire, channel->tx_id, data, sizeof(data));
}

static bool begin(struct dnet_channel *channel, u8 header, u8 service)
{
	if (channel->server == !!(service & DNET_RESPONSE))
		return false;
	/* A client knows the response to a request that it gave up on by its XID. */
	if (!channel->server && (header & DNET_XID) != channel->xid)
		return false;

	dnet_channel_reset(channel);
	channel->xid = header & DNET_XID;
	channel->size = 0;
	return true;
}

static enum dnet_channel_event receive_fragment(struct dnet_channel *channel,
						const struct dnet_wire *wire,
						const struct dnet_frame *frame)
{
	unsigned int piece = frame->size - 2;
	u8 fragment = frame->data[1];

	if (fragment == FIRST || fragment == WHOLE) {
		if (!piece || !begin(channel, frame->data[0], frame->data[2]))
			return DNET_CHANNEL_ALIVE;
	} else if (fragment == channel->rx_last) {
		send_ack(channel, wire, fragment, ACK_OK);
		return DNET_CHANNEL_ALIVE;
	} else if (!channel->receiving || (fragment & TYPE_MASK) == FIRST ||
		   !follows(fragment, channel->rx_last)) {
		channel->receiving = false;
		channel->rx_last = NO_FRAGMENT;
		return DNET_CHANNEL_ALIVE;
	}

	if (channel->size + piece > sizeof(channel->body)) {
		dnet_channel_reset(channel);
		send_ack(channel, wire, fragment, ACK_TOO_MUCH);
		return DNET_CHANNEL_TOO_LONG;
	}
	memcpy(channel->body + channel->size, frame->data + 2, piece);
	channel->size += piece;
	channel->rx_last = fragment;
	channel->receiving = fragment != WHOLE && (fragment & TYPE_MASK) != LAST;
	send_ack(channel, wire, fragment, ACK_OK);
	return channel->receiving ? DNET_CHANNEL_BEGUN : DNET_CHANNEL_MESSAGE;
}

enum dnet_channel_event dnet_channel_receive(struct dnet_channel *channel,
					     const struct dnet_wire *wire,
					     const struct dnet_frame *frame, ktime_t now)
{
	if (frame->id != channel->rx_id || frame->size < 2 ||
	    (frame->data[0] & DNET_MAC_MASK) != channel->rx_mac)
		return DNET_CHANNEL_FOREIGN;

	if (frame->data[0] & DNET_FRAGMENTED) {
		if ((frame->data[1] & TYPE_MASK) == ACK)
			return receive_ack(channel, wire, frame, now);
		return receive_fragment(channel, wire, frame);
	}
	if (!begin(channel, frame->data[0], frame->data[1]))
		return DNET_CHANNEL_ALIVE;
	channel->size = frame->size - 1;
	memcpy(channel->body, frame->data + 1, channel->size);
	return DNET_CHANNEL_MESSAGE;
}

bool dnet_channel_repeats(const struct dnet_channel *channel, const struct dnet_frame *frame)
{
	return frame->id == channel->rx_id && frame->size == 1 + channel->size &&
	       frame->data[0] == (channel->xid | channel->rx_mac) &&
	       !memcmp(frame->data + 1, channel->body, channel->size);
}

bool dnet_channel_run(struct dnet_channel *channel, const struct dnet_wire *wire, ktime_t now)
{
	if (!dnet_timer_expired(&channel->ack, now))
		return true;

	if (channel->resent) {
		dnet_channel_reset(channel);
		return false;
	}
	channel->resent = true;
	send_fragment(channel, wire, now);
	return true;
}

unsigned int dnet_io_frames(unsigned int size)
{
	return size <= DNET_FRAME_MAX ? 1 : DIV_ROUND_UP(size, IO_PIECE);
}

void dnet_io_send(const struct dnet_wire *wire, u16 id, const u8 *data, unsigned int size)
{
	u8 frame[DNET_FRAME_MAX];
	unsigned int sent, piece;
	u8 count = 0;

	if (!data || size <= DNET_FRAME_MAX) {
		dnet_wire_send(wire, id, data, data ? size : 0);
		return;
	}
	for (sent = 0; sent < size; sent += piece) {
		piece = min(size - sent, IO_PIECE);
		frame[0] = fragment_byte(sent, size, IO_PIECE, count++);
		memcpy(frame + 1, data + sent, piece);
		dnet_wire_send(wire, id, frame, 1 + piece);
	}
}

void dnet_io_heard(struct dnet_collector *collector, u16 epr, ktime_t now)
{
	if (epr && now > ktime_add_ms(collector->heard_at, max(epr / 2, IO_GAP_MS)))
		collector->active = false;
	collector->heard_at = now;
}

int dnet_io_collect(struct dnet_collector *collector, const struct dnet_frame *frame,
		    unsigned int size)
{
	bool active = collector->active;
	u8 fragment = frame->data[0];
	unsigned int piece;

	collector->active = false;
	if (size <= DNET_FRAME_MAX || !frame->size) {
		memcpy(collector->data, frame->data, frame->size);
		return frame->size;
	}

	if (fragment == FIRST || fragment == WHOLE)
		collector->size = 0;
	else if (!active || ((fragment & TYPE_MASK) != MIDDLE && (fragment & TYPE_MASK) != LAST) ||
		 !follows(fragment, collector->count))
		return -EILSEQ;

	piece = frame->size - 1;
	if (collector->size + piece > sizeof(collector->data))
		return -EMSGSIZE;
	memcpy(collector->data + collector->size, frame->data + 1, piece);
	collector->size += piece;
	collector->count = fragment;
	collector->active = fragment != WHOLE && (fragment & TYPE_MASK) != LAST;
	return collector->active ? -EAGAIN : collector->size;
}
