// SPDX-License-Identifier: GPL-2.0
/* What the link protocols share: writing, waiting and counting. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "protocol.h"

static const struct df1_protocol *df1_protocol_of(const struct df1_settings *settings)
{
	if (settings->role == RIO_ROLE_MONITOR)
		return NULL;
	if (settings->duplex == RIO_DF1_HALF)
		return settings->role == RIO_ROLE_SCANNER ? &df1_master : &df1_slave;
	return settings->duplex == RIO_DF1_FULL ? &df1_full_duplex : &df1_radio;
}

void df1_port_set_check(struct df1_port *port, enum rio_df1_check check)
{
	port->decoder.check = check;
	df1_frame_abandon(&port->decoder);
}

void df1_port_start(struct df1_port *port)
{
	struct df1_packet *guest;

	for (guest = port->guests; guest < port->guests + DF1_GUESTS; guest++)
		if (guest->state != DF1_EXECUTING)
			guest->state = DF1_FREE;
	port->queue = NULL;
	port->sending = NULL;
	port->wait = DF1_IDLE;
	port->owed = RIO_DF1_SYMBOL_NONE;
	port->decoder.duplex = port->settings.duplex;
	df1_port_set_check(port, port->settings.check);
	memset(&port->master, 0, sizeof(port->master));
	port->protocol = df1_protocol_of(&port->settings);
	if (port->protocol && port->protocol->start)
		port->protocol->start(port);
}

void df1_port_write(struct df1_port *port, enum rio_df1_symbol symbol, u8 station)
{
	const struct df1_packet *packet = port->sending;
	size_t size = df1_frame_encode(port->frame, symbol, port->decoder.check, station,
				       packet ? packet->message : NULL, packet ? packet->size : 0);

	if (symbol == RIO_DF1_SYMBOL_MESSAGE || symbol == RIO_DF1_SYMBOL_MASTER_MESSAGE)
		port->counters[DF1_MESSAGES_SENT]++;
	port->counters[DF1_NAKS_SENT] += symbol == RIO_DF1_SYMBOL_NAK;
	port->counters[DF1_ENQS_SENT] += symbol == RIO_DF1_SYMBOL_ENQ;
	port->counters[DF1_POLLS] += symbol == RIO_DF1_SYMBOL_POLL;
	port->ops->write(port, symbol, port->frame, size);
}

void df1_port_await(struct df1_port *port, enum df1_wait what, const struct df1_packet *packet)
{
	port->wait = what;
	port->wait_us = port->settings.ack_timeout_us;
	if (what == DF1_WAIT_SENT)
		port->wait_us = 0;
	else if (packet && packet->probe_us)
		port->wait_us = packet->probe_us;
	port->deadline = KTIME_MAX;
	port->grace = DF1_FRAME_MAX;
	port->stuck = false;
}

void df1_port_sent(struct df1_port *port, ktime_t when, int err)
{
	if (port->wait == DF1_IDLE || port->deadline != KTIME_MAX)
		return;
	port->stuck = err;
	port->deadline = err ? 0 : ktime_add_us(when, port->wait_us);
}

static void df1_port_count(struct df1_port *port, enum rio_df1_symbol symbol)
{
	static const u8 counters[] = {
		[RIO_DF1_SYMBOL_NOISE] = DF1_NOISE,
		[RIO_DF1_SYMBOL_DAMAGED] = DF1_DAMAGED_FRAMES,
		[RIO_DF1_SYMBOL_MESSAGE] = DF1_MESSAGES_RECEIVED,
		[RIO_DF1_SYMBOL_MASTER_MESSAGE] = DF1_MESSAGES_RECEIVED,
		[RIO_DF1_SYMBOL_POLL] = DF1_POLLS,
		[RIO_DF1_SYMBOL_NAK] = DF1_NAKS_RECEIVED,
		[RIO_DF1_SYMBOL_ENQ] = DF1_ENQS_RECEIVED,
	};

	if (symbol != RIO_DF1_SYMBOL_ACK && symbol != RIO_DF1_SYMBOL_EOT)
		port->counters[counters[symbol]]++;
}

void df1_port_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now)
{
	/* On a slow line, a frame that is or precedes the answer can outlast the timeout. */
	if (port->wait != DF1_IDLE && port->deadline != KTIME_MAX && port->grace) {
		port->grace--;
		port->deadline = ktime_add_ns(port->deadline, port->byte_ns);
	}
	if (symbol == RIO_DF1_SYMBOL_NONE)
		return;
	df1_port_count(port, symbol);
	/* A chattering line must not keep us silent for ever. */
	if (symbol != RIO_DF1_SYMBOL_NOISE)
		port->quiet_until = ktime_add_us(now, port->settings.reply_delay_us);
	if (port->protocol)
		port->protocol->hear(port, symbol, now);
}

ktime_t df1_port_run(struct df1_port *port, ktime_t now)
{
	enum df1_wait what = port->wait;
	ktime_t next = KTIME_MAX, replies;

	if (!port->protocol)
		return KTIME_MAX;
	if (what != DF1_IDLE && port->deadline <= now) {
		port->wait = DF1_IDLE;
		port->protocol->expire(port, what, now);
	}
	replies = df1_packet_expire(port, now);
	if (port->wait == DF1_IDLE)
		next = now < port->quiet_until ? port->quiet_until :
						 port->protocol->send(port, now);
	if (port->wait != DF1_IDLE)
		next = port->deadline;
	return min(next, replies);
}

u64 df1_port_patience_ns(const struct df1_port *port)
{
	const struct df1_settings *settings = &port->settings;
	u64 frame_ns = (u64)DF1_FRAME_MAX * port->byte_ns;
	u64 try_ns = frame_ns + (u64)settings->ack_timeout_us * NSEC_PER_USEC;

	return (settings->ack_retries + settings->nak_retries + 1) * try_ns + frame_ns +
	       ((u64)settings->timeout_us + settings->enq_delay_us) * NSEC_PER_USEC;
}
