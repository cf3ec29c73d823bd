// SPDX-License-Identifier: GPL-2.0
/* The half-duplex master: it takes turns at sending a message and at polling a slave. */
#include <linux/errno.h>
#include <linux/minmax.h>

#include "protocol.h"

/* A slave that misses this many polls is asked only once in so many timeouts. */
#define DF1_MISSES_MAX 3
#define DF1_INACTIVE_TIMEOUTS 10

static void df1_master_start(struct df1_port *port)
{
	unsigned int i;

	for (i = 0; i < RIO_DF1_BROADCAST; i++)
		port->master.peers[i].poll_at = df1_set_has(port->settings.poll, i) ? 0 : KTIME_MAX;
}

/* A call that waits on @station: for a reply or, if @poll, for nothing but a poll. */
static struct df1_packet *df1_master_waiter(struct df1_port *port, u8 station, bool poll)
{
	struct df1_packet *call;

	for (call = port->calls; call < port->calls + DF1_CALLS; call++)
		if (call->state == DF1_AWAITING && call->message[DF1_DST] == station &&
		    poll == !call->size)
			return call;
	return NULL;
}

static void df1_master_poll_ended(struct df1_port *port, enum rio_df1_symbol answer, ktime_t now)
{
	const struct df1_settings *settings = &port->settings;
	u8 station = port->master.polled;
	struct df1_peer *peer = &port->master.peers[station];
	int err = port->stuck ? -EIO : -EHOSTUNREACH;
	struct df1_packet *call;

	port->wait = DF1_IDLE;
	while ((call = df1_master_waiter(port, station, true)))
		df1_packet_finish(port, call, answer ? 0 : err);
	peer->misses = answer ? 0 : min(peer->misses + 1, DF1_MISSES_MAX);
	if (now >= peer->relays_until)
		peer->relays = 0;

	peer->poll_at = now;
	if (answer != RIO_DF1_SYMBOL_MESSAGE)
		peer->poll_at = ktime_add_us(now, settings->interscan_us);
	if (peer->relays || df1_master_waiter(port, station, false))
		return;
	if (!df1_set_has(settings->poll, station))
		peer->poll_at = KTIME_MAX;
	else if (peer->misses == DF1_MISSES_MAX)
		peer->poll_at = ktime_add_us(now, settings->ack_timeout_us * DF1_INACTIVE_TIMEOUTS);
}

static bool df1_master_accept(struct df1_port *port)
{
	struct df1_peer *peer = &port->master.peers[port->master.polled];
	const u8 *message = port->decoder.message;

	/* By its sender, since an answer may come so late that another is being polled. */
	if (message[DF1_SRC] != RIO_DF1_BROADCAST)
		peer = &port->master.peers[message[DF1_SRC]];
	if (df1_message_repeats(port, peer->last_key))
		return true;
	if (message[DF1_DST] == port->settings.address) {
		if (!df1_message_deliver(port, false))
			return false;
	} else {
		if (!df1_message_relay(port))
			return false;
		if (message[DF1_CMD] & DF1_CMD_REPLY && peer->relays)
			peer->relays--;
	}
	peer->last_key = df1_message_key(port);
	return true;
}

static void df1_master_acked(struct df1_port *port, ktime_t now)
{
	const struct df1_packet *packet = port->sending;
	struct df1_peer *peer;

	port->wait = DF1_IDLE;
	if (packet && !(packet->message[DF1_CMD] & DF1_CMD_REPLY)) {
		peer = &port->master.peers[packet->message[DF1_DST]];
		peer->poll_at = ktime_add_us(now, port->settings.enq_delay_us);
		if (!packet->owner) {
			peer->relays++;
			peer->relays_until = df1_packet_reply_deadline(port, packet, now);
		}
	}
	df1_packet_done(port, 0, now);
}

/*
 * A damaged answer is left to time out, as its sender may not have finished. On two wires we may
 * hear ourselves: if a poll came back, so will the ACK after it, which is not the next slave's.
 */
static void df1_master_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now)
{
	bool own_ack = port->master.skip_ack;

	port->master.skip_ack = false;
	if (port->wait == DF1_WAIT_ACK && symbol == RIO_DF1_SYMBOL_ACK && !own_ack)
		df1_master_acked(port, now);
	if (port->wait != DF1_WAIT_POLL)
		return;
	if (symbol == RIO_DF1_SYMBOL_POLL)
		port->master.echoes = true;
	if (symbol == RIO_DF1_SYMBOL_MESSAGE && df1_master_accept(port))
		port->owed = RIO_DF1_SYMBOL_ACK;
	if (symbol == RIO_DF1_SYMBOL_MESSAGE || symbol == RIO_DF1_SYMBOL_EOT)
		df1_master_poll_ended(port, symbol, now);
}

static void df1_master_expire(struct df1_port *port, enum df1_wait what, ktime_t now)
{
	const struct df1_packet *packet = port->sending;

	df1_frame_abandon(&port->decoder);
	port->counters[DF1_ACK_TIMEOUTS] += what != DF1_WAIT_SENT;
	if (what == DF1_WAIT_POLL) {
		df1_master_poll_ended(port, RIO_DF1_SYMBOL_NONE, now);
	} else if (port->stuck || what == DF1_WAIT_SENT) {
		df1_packet_done(port, port->stuck ? -EIO : 0, now);
	} else if (packet && !packet->probe_us && port->timeouts++ < port->settings.ack_retries) {
		port->counters[DF1_RETRIES]++;
	} else if (packet) {
		/* Its buffers may be full of replies, which a poll would free. */
		if (!packet->probe_us)
			port->master.peers[packet->message[DF1_DST]].poll_at = now;
		df1_packet_done(port, -EHOSTUNREACH, now);
	}
}

/* The slave that has been due for longest. */
static u8 df1_master_most_due(const struct df1_port *port)
{
	const struct df1_peer *peers = port->master.peers;
	unsigned int i, best = 0;

	for (i = 1; i < RIO_DF1_BROADCAST; i++)
		if (peers[i].poll_at < peers[best].poll_at)
			best = i;
	return best;
}

static void df1_master_poll(struct df1_port *port, u8 station)
{
	port->master.polled = station;
	port->master.polls_turn = false;
	port->master.echoes = false;
	df1_port_write(port, RIO_DF1_SYMBOL_POLL, station);
	df1_port_await(port, DF1_WAIT_POLL,
		       df1_master_waiter(port, station, true) ?:
			       df1_master_waiter(port, station, false));
}

static ktime_t df1_master_send(struct df1_port *port, ktime_t now)
{
	u8 station = df1_master_most_due(port);
	ktime_t due = port->master.peers[station].poll_at;
	const struct df1_packet *packet;

	if (port->owed) {
		df1_port_write(port, port->owed, 0);
		port->owed = RIO_DF1_SYMBOL_NONE;
		port->master.skip_ack = port->master.echoes;
	}
	if (!port->sending && due <= now && (port->master.polls_turn || !port->queue)) {
		df1_master_poll(port, station);
		return due;
	}
	packet = df1_packet_next(port);
	if (packet) {
		station = packet->message[DF1_DST];
		port->master.polls_turn = true;
		df1_port_write(port, RIO_DF1_SYMBOL_MASTER_MESSAGE, station);
		df1_port_await(port, station == RIO_DF1_BROADCAST ? DF1_WAIT_SENT : DF1_WAIT_ACK,
			       packet);
	}
	return due;
}

const struct df1_protocol df1_master = {
	.start = df1_master_start,
	.hear = df1_master_hear,
	.expire = df1_master_expire,
	.send = df1_master_send,
};
