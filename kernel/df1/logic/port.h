/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One station on a DF1 line: transactions, over the link protocol that its settings choose.
 *
 * Its user feeds it what the decoder finds and calls df1_port_run() after anything has
 * happened, and again at the time which that returns. From within an operation it may call
 * df1_port_cancel() and df1_port_answer(), which only queue and unqueue.
 */
#ifndef _RIO_DF1_PORT_H
#define _RIO_DF1_PORT_H

#include <linux/ktime.h>

#include "frame.h"

#define DF1_CALLS RIO_DF1_WINDOW_MAX
/* Messages of other stations, while they are being answered or relayed. */
#define DF1_GUESTS 16
/* How many frames a radio remembers. */
#define DF1_HISTORY 20

#define DF1_STS_NO_ACK 0x02
#define DF1_STS_NO_PORT 0x04
#define DF1_STS_NO_REPLY 0x05
#define DF1_STS_NO_HOST 0x30
#define DF1_STS_EXTENDED 0xf0

enum df1_counter {
	DF1_MESSAGES_SENT,
	DF1_MESSAGES_RECEIVED,
	DF1_DAMAGED_FRAMES,
	DF1_NOISE,
	DF1_NAKS_SENT,
	DF1_NAKS_RECEIVED,
	DF1_ENQS_SENT,
	DF1_ENQS_RECEIVED,
	DF1_POLLS,
	DF1_ACK_TIMEOUTS,
	DF1_RETRIES,
	DF1_UNDELIVERED,
	DF1_REPLY_TIMEOUTS,
	DF1_DUPLICATES,
	DF1_STRAY_REPLIES,
	DF1_MISADDRESSED,
	DF1_NO_ROOM,
	DF1_RELAYED,
	DF1_COUNTERS,
};

enum df1_packet_state {
	DF1_FREE,
	DF1_EXECUTING,
	DF1_QUEUED,
	DF1_SENDING,
	DF1_AWAITING, /* its reply, or if it has no message, a poll of its DST */
};

struct df1_packet {
	struct df1_packet *next;
	enum df1_packet_state state;
	void *owner; /* of a call; NULL for a guest */
	u32 probe_us;
	bool broadcast;
	ktime_t deadline;
	u16 size;
	u8 message[DF1_MESSAGE_MAX];
};

struct df1_call {
	void *owner;
	u8 station, command;
	bool poll; /* and send nothing */
	u32 probe_us; /* unless 0, the time to wait at each step, with the fewest retries */
	const u8 *data;
	size_t size;
};

struct df1_port;

/**
 * struct df1_port_ops - what a port asks of its user
 * @write: send a symbol's bytes, and call df1_port_sent() once all have gone
 * @execute: a command has come. Unless this fails, call df1_port_answer() later
 * @finish: a call has ended with an error, or with its reply if it is to have one
 */
struct df1_port_ops {
	void (*write)(struct df1_port *port, enum rio_df1_symbol symbol, const u8 *data,
		      size_t size);
	int (*execute)(struct df1_port *port, struct df1_packet *guest);
	void (*finish)(struct df1_port *port, void *owner, int err, const u8 *reply, size_t size);
};

/* See enum rio_df1_link_attr. */
struct df1_settings {
	enum rio_role role;
	enum rio_df1_duplex duplex;
	enum rio_df1_check check;
	u8 address, window, ack_retries, nak_retries;
	u32 timeout_us, ack_timeout_us, reply_delay_us, enq_delay_us, interscan_us;
	bool any_station, keep_duplicates, suppress_eot;
	u8 poll[RIO_DF1_SET_SIZE], forward[RIO_DF1_SET_SIZE];
};

/* What a half-duplex master knows of a slave. */
struct df1_peer {
	u64 last_key;
	ktime_t poll_at;
	ktime_t relays_until;
	u8 relays; /* commands of other slaves that it has yet to answer */
	u8 misses;
};

enum df1_wait {
	DF1_IDLE,
	DF1_WAIT_ACK,
	DF1_WAIT_POLL,
	DF1_WAIT_SENT
};

struct df1_port {
	/* The user's to set before df1_port_start(). */
	struct df1_settings settings;
	const struct df1_port_ops *ops;
	u64 *counters;
	u32 byte_ns;
	u16 tns;

	const struct df1_protocol *protocol;
	struct df1_decoder decoder;
	struct df1_packet calls[DF1_CALLS], guests[DF1_GUESTS];
	struct df1_packet *queue;
	struct df1_packet *sending; /* NULL during a wait if it was cancelled */
	u8 naks, timeouts; /* that it has met with */

	enum df1_wait wait;
	u32 wait_us;
	ktime_t deadline; /* KTIME_MAX until the last byte has left */
	u16 grace; /* bytes that may yet put the deadline off */
	bool stuck; /* what is waited for never left */
	ktime_t quiet_until;
	enum rio_df1_symbol owed; /* half duplex: what to send when the quiet ends */
	u64 last_key;

	union {
		struct {
			bool acked; /* the response to repeat after ENQ */
		} full;
		struct {
			struct df1_peer peers[RIO_DF1_BROADCAST];
			u8 polled;
			bool polls_turn, echoes, skip_ack;
		} master;
		struct {
			bool spoke_last;
		} slave;
		struct {
			u64 keys[DF1_HISTORY];
			ktime_t heard[DF1_HISTORY];
			u8 next;
		} radio;
	};
	u8 frame[DF1_FRAME_MAX];
};

/* Also begins afresh, once every call has been cancelled. Commands being executed may end later. */
void df1_port_start(struct df1_port *port);
void df1_port_set_check(struct df1_port *port, enum rio_df1_check check);
/* For every byte: what df1_frame_decode() of port->decoder made of it. */
void df1_port_hear(struct df1_port *port, enum rio_df1_symbol symbol, ktime_t now);
void df1_port_sent(struct df1_port *port, ktime_t when, int err);
ktime_t df1_port_run(struct df1_port *port, ktime_t now);

bool df1_port_is_broadcast(const struct df1_port *port, u8 station);
/* False if it must wait for others to end. */
bool df1_port_call(struct df1_port *port, const struct df1_call *call);
void df1_port_cancel(struct df1_port *port, void *owner);
/* About the longest that a call can take, once it has begun. */
u64 df1_port_patience_ns(const struct df1_port *port);
/* @data does not include @extended. */
void df1_port_answer(struct df1_port *port, struct df1_packet *guest, u8 status, u8 extended,
		     const u8 *data, size_t size);

#endif
