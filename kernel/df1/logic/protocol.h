/* SPDX-License-Identifier: GPL-2.0 */
/* Between a port and its link protocol. */
#ifndef _RIO_DF1_PROTOCOL_H
#define _RIO_DF1_PROTOCOL_H

#include "port.h"

/**
 * struct df1_protocol - how messages get across the line
 * @start: optional: set the private state, which has been zeroed
 * @hear: a symbol has come
 * @expire: the wait for @what has run out. Needed by those that wait
 * @send: nothing is waited for and the quiet has ended: send what is due. Returns when more
 *	will be, unless it has begun a wait
 */
struct df1_protocol {
	void (*start)(struct df1_port *port);
	void (*hear)(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now);
	void (*expire)(struct df1_port *port, enum df1_wait what, ktime_t now);
	ktime_t (*send)(struct df1_port *port, ktime_t now);
};

extern const struct df1_protocol df1_full_duplex, df1_master, df1_slave, df1_radio;

static inline bool df1_set_has(const u8 *set, u8 station)
{
	return set[station / 8] >> station % 8 & 1;
}

/* port.c */
/* A message is port->sending, and @station is that of a poll or of a master's message. */
void df1_port_write(struct df1_port *port, enum rio_df1_symbol symbol, u8 station);
/* Wait for the answer to what was just written for @packet, which may be NULL. */
void df1_port_await(struct df1_port *port, enum df1_wait what, const struct df1_packet *packet);

/* packet.c */
/* Make the head of the queue port->sending, unless there is one already. */
struct df1_packet *df1_packet_next(struct df1_port *port);
/* port->sending, if any, has got across or never will. */
void df1_packet_done(struct df1_port *port, int err, ktime_t now);
void df1_packet_finish(struct df1_port *port, struct df1_packet *call, int err);
/* Fail the calls whose replies are overdue, and return when the next will be. */
ktime_t df1_packet_expire(struct df1_port *port, ktime_t now);
ktime_t df1_packet_reply_deadline(const struct df1_port *port, const struct df1_packet *packet,
				  ktime_t now);

/* These concern the message in the decoder. Its key tells a repetition, and is never 0. */
u64 df1_message_key(const struct df1_port *port);
bool df1_message_repeats(struct df1_port *port, u64 key);
/* Both return false if there is no room for it. */
bool df1_message_deliver(struct df1_port *port, bool broadcast);
bool df1_message_relay(struct df1_port *port);

#endif
