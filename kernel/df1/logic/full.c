// SPDX-License-Identifier: GPL-2.0
/* Full duplex: a transmitter and a receiver that know nothing of each other. */
#include <linux/errno.h>

#include "protocol.h"

static bool df1_full_accept(struct df1_port *port)
{
	const u8 *message = port->decoder.message;

	if (df1_message_repeats(port, port->last_key))
		return true;
	if (!(message[DF1_CMD] & DF1_CMD_REPLY) && !port->settings.any_station &&
	    message[DF1_DST] != port->settings.address)
		port->counters[DF1_MISADDRESSED]++;
	else if (!df1_message_deliver(port, false))
		return false;
	port->last_key = df1_message_key(port);
	return true;
}

static void df1_full_respond(struct df1_port *port, bool ack)
{
	port->full.acked = ack;
	df1_port_write(port, ack ? RIO_DF1_SYMBOL_ACK : RIO_DF1_SYMBOL_NAK, 0);
}

static void df1_full_response(struct df1_port *port, bool ack, ktime_t now)
{
	if (port->wait != DF1_WAIT_ACK)
		return;
	port->wait = DF1_IDLE;
	if (ack)
		df1_packet_done(port, 0, now);
	else if (port->naks++ >= port->settings.nak_retries)
		df1_packet_done(port, -ECOMM, now);
	else
		port->counters[DF1_RETRIES] += !!port->sending;
}

static void df1_full_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now)
{
	switch (symbol) {
	case RIO_DF1_SYMBOL_MESSAGE:
		df1_full_respond(port, df1_full_accept(port));
		break;
	case RIO_DF1_SYMBOL_DAMAGED:
		df1_full_respond(port, false);
		break;
	case RIO_DF1_SYMBOL_ENQ:
		df1_full_respond(port, port->full.acked);
		break;
	case RIO_DF1_SYMBOL_ACK:
	case RIO_DF1_SYMBOL_NAK:
		df1_full_response(port, symbol == RIO_DF1_SYMBOL_ACK, now);
		break;
	default:
		/* It may have been a message, so the last ACK no longer holds. */
		port->full.acked = false;
	}
}

static void df1_full_expire(struct df1_port *port, enum df1_wait what, ktime_t now)
{
	const struct df1_packet *packet = port->sending;

	if (!packet)
		return;
	port->counters[DF1_ACK_TIMEOUTS]++;
	/* Even a probe sends one ENQ, which frees a receiver that waits for a longer check. */
	if (port->stuck ||
	    port->timeouts++ >= (packet->probe_us ? 1 : port->settings.ack_retries)) {
		df1_packet_done(port, port->stuck ? -EIO : -EHOSTUNREACH, now);
		return;
	}
	df1_port_write(port, RIO_DF1_SYMBOL_ENQ, 0);
	df1_port_await(port, DF1_WAIT_ACK, packet);
}

static ktime_t df1_full_send(struct df1_port *port, ktime_t now)
{
	if (df1_packet_next(port)) {
		df1_port_write(port, RIO_DF1_SYMBOL_MESSAGE, 0);
		df1_port_await(port, DF1_WAIT_ACK, port->sending);
	}
	return KTIME_MAX;
}

const struct df1_protocol df1_full_duplex = {
	.hear = df1_full_hear,
	.expire = df1_full_expire,
	.send = df1_full_send,
};
