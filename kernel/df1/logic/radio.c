// SPDX-License-Identifier: GPL-2.0
/* Radio modem mode: bare messages, which a station in between may repeat. */
#include <linux/errno.h>
#include <linux/string.h>

#include "protocol.h"

static void df1_radio_start(struct df1_port *port)
{
	memset(&port->radio, 0, sizeof(port->radio));
}

/*
 * A frame may be heard from its sender and again from each repeater. The memory of it fades, so
 * that a station which has restarted can use its first numbers again.
 */
static bool df1_radio_heard_before(struct df1_port *port, ktime_t now)
{
	u64 key = (u64)port->decoder.message[DF1_DST] << 40 | df1_message_key(port);
	u64 memory_ns = df1_port_patience_ns(port);
	unsigned int i;

	for (i = 0; i < DF1_HISTORY; i++)
		if (port->radio.keys[i] == key &&
		    now < ktime_add_ns(port->radio.heard[i], memory_ns))
			return true;
	port->radio.keys[port->radio.next] = key;
	port->radio.heard[port->radio.next] = now;
	port->radio.next = (port->radio.next + 1) % DF1_HISTORY;
	return false;
}

static void df1_radio_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now)
{
	const struct df1_settings *settings = &port->settings;
	u8 to = port->decoder.message[DF1_DST], from = port->decoder.message[DF1_SRC];
	bool ours = to == settings->address || to == RIO_DF1_BROADCAST;
	bool forward = to != settings->address && df1_set_has(settings->forward, from) &&
		       df1_set_has(settings->forward, to);

	if (symbol != RIO_DF1_SYMBOL_MESSAGE || from == settings->address || (!ours && !forward))
		return;
	if (df1_radio_heard_before(port, now)) {
		if (!settings->keep_duplicates) {
			port->counters[DF1_DUPLICATES]++;
			return;
		}
		forward = false;
	}
	if (forward)
		df1_message_relay(port);
	if (ours)
		df1_message_deliver(port, to == RIO_DF1_BROADCAST);
}

static void df1_radio_expire(struct df1_port *port, enum df1_wait what, ktime_t now)
{
	df1_packet_done(port, port->stuck ? -EIO : 0, now);
}

static ktime_t df1_radio_send(struct df1_port *port, ktime_t now)
{
	if (df1_packet_next(port)) {
		df1_port_write(port, RIO_DF1_SYMBOL_MESSAGE, 0);
		df1_port_await(port, DF1_WAIT_SENT, port->sending);
	}
	return KTIME_MAX;
}

const struct df1_protocol df1_radio = {
	.start = df1_radio_start,
	.hear = df1_radio_hear,
	.expire = df1_radio_expire,
	.send = df1_radio_send,
};
