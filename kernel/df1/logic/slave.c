// SPDX-License-Identifier: GPL-2.0
/* The half-duplex slave, which speaks only when it is spoken to. */
#include <linux/errno.h>

#include "protocol.h"

static void df1_slave_accept(struct df1_port *port)
{
	bool broadcast = port->decoder.station == RIO_DF1_BROADCAST;

	if (!broadcast && port->decoder.station != port->settings.address)
		return;
	if (!df1_message_repeats(port, port->last_key) && !df1_message_deliver(port, broadcast))
		return;
	port->last_key = df1_message_key(port);
	if (!broadcast)
		port->owed = RIO_DF1_SYMBOL_ACK;
}

static void df1_slave_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now)
{
	bool spoke_last = port->slave.spoke_last;

	/* On two wires, our own frame may come back. */
	if (symbol == RIO_DF1_SYMBOL_MESSAGE &&
	    port->decoder.message[DF1_SRC] == port->settings.address)
		return;
	port->slave.spoke_last = false;
	/* The line is someone else's now. A modem's trailing noise is not such a sign. */
	if (symbol != RIO_DF1_SYMBOL_NOISE)
		port->owed = RIO_DF1_SYMBOL_NONE;

	switch (symbol) {
	case RIO_DF1_SYMBOL_MASTER_MESSAGE:
		df1_slave_accept(port);
		break;
	case RIO_DF1_SYMBOL_POLL:
		if (port->decoder.station == port->settings.address)
			port->owed = RIO_DF1_SYMBOL_MESSAGE;
		break;
	case RIO_DF1_SYMBOL_ACK:
		/* It has no address, so it is ours only if it follows our frame. */
		if (spoke_last)
			df1_packet_done(port, 0, now);
		break;
	case RIO_DF1_SYMBOL_NAK:
		while (df1_packet_next(port))
			df1_packet_done(port, -ECOMM, now);
		break;
	default:
		break;
	}
}

static void df1_slave_answer_poll(struct df1_port *port, ktime_t now)
{
	if (port->sending && port->timeouts++ < port->settings.ack_retries)
		port->counters[DF1_RETRIES]++;
	else
		df1_packet_done(port, -EHOSTUNREACH, now);

	if (df1_packet_next(port)) {
		df1_port_write(port, RIO_DF1_SYMBOL_MESSAGE, 0);
		port->slave.spoke_last = true;
	} else if (!port->settings.suppress_eot) {
		df1_port_write(port, RIO_DF1_SYMBOL_EOT, 0);
	}
}

static ktime_t df1_slave_send(struct df1_port *port, ktime_t now)
{
	if (port->owed == RIO_DF1_SYMBOL_MESSAGE)
		df1_slave_answer_poll(port, now);
	else if (port->owed)
		df1_port_write(port, port->owed, 0);
	port->owed = RIO_DF1_SYMBOL_NONE;
	return KTIME_MAX;
}

const struct df1_protocol df1_slave = {
	.hear = df1_slave_hear,
	.send = df1_slave_send,
};
