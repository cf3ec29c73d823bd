// SPDX-License-Identifier: GPL-2.0
/* The life of a message: our own commands and their replies, and those of other stations. */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "protocol.h"

#define DF1_CMD_CODE 0x0f
/* Enough for the reply to a probe. */
#define DF1_STATUS_BYTES 64

static void df1_packet_queue(struct df1_port *port, struct df1_packet *packet)
{
	struct df1_packet **end = &port->queue;

	while (*end)
		end = &(*end)->next;
	*end = packet;
	packet->next = NULL;
	packet->state = DF1_QUEUED;
}

static void df1_packet_free(struct df1_port *port, struct df1_packet *packet)
{
	struct df1_packet **place = &port->queue;

	while (*place && *place != packet)
		place = &(*place)->next;
	if (*place)
		*place = packet->next;
	if (port->sending == packet)
		port->sending = NULL;
	packet->state = DF1_FREE;
}

static struct df1_packet *df1_packet_find_free(struct df1_packet *pool, size_t count)
{
	while (count--)
		if (pool[count].state == DF1_FREE)
			return &pool[count];
	return NULL;
}

struct df1_packet *df1_packet_next(struct df1_port *port)
{
	if (!port->sending && port->queue) {
		port->sending = port->queue;
		port->queue = port->sending->next;
		port->sending->state = DF1_SENDING;
		port->naks = 0;
		port->timeouts = 0;
	}
	return port->sending;
}

void df1_packet_finish(struct df1_port *port, struct df1_packet *call, int err)
{
	df1_packet_free(port, call);
	port->ops->finish(port, call->owner, err, NULL, 0);
}

ktime_t df1_packet_reply_deadline(const struct df1_port *port, const struct df1_packet *packet,
				  ktime_t now)
{
	u64 bytes = packet->probe_us ? DF1_STATUS_BYTES : DF1_MESSAGE_MAX;

	now = ktime_add_us(now, packet->probe_us ?: port->settings.timeout_us);
	now = ktime_add_us(now, port->settings.enq_delay_us);
	return ktime_add_ns(now, bytes * port->byte_ns);
}

void df1_packet_done(struct df1_port *port, int err, ktime_t now)
{
	struct df1_packet *packet = port->sending;

	if (!packet)
		return;
	port->sending = NULL;
	port->counters[DF1_UNDELIVERED] += !!err;
	if (packet->owner && (err || packet->broadcast)) {
		df1_packet_finish(port, packet, err);
	} else if (packet->owner) {
		packet->state = DF1_AWAITING;
		packet->deadline = df1_packet_reply_deadline(port, packet, now);
	} else if (err && !(packet->message[DF1_CMD] & DF1_CMD_REPLY)) {
		/* Whoever sent a command that cannot be relayed need not wait for its reply. */
		df1_port_answer(port, packet, DF1_STS_NO_ACK, 0, NULL, 0);
	} else {
		df1_packet_free(port, packet);
	}
}

ktime_t df1_packet_expire(struct df1_port *port, ktime_t now)
{
	ktime_t next = KTIME_MAX;
	struct df1_packet *call;

	for (call = port->calls; call < port->calls + DF1_CALLS; call++) {
		if (call->state != DF1_AWAITING)
			continue;
		if (call->deadline > now) {
			next = min(next, call->deadline);
			continue;
		}
		port->counters[DF1_REPLY_TIMEOUTS]++;
		df1_packet_finish(port, call, -ETIMEDOUT);
	}
	return next;
}

bool df1_port_is_broadcast(const struct df1_port *port, u8 station)
{
	return station == RIO_DF1_BROADCAST && port->settings.duplex != RIO_DF1_FULL;
}

bool df1_port_call(struct df1_port *port, const struct df1_call *call)
{
	struct df1_packet *packet;
	unsigned int ahead = 0;

	for (packet = port->calls; packet < port->calls + DF1_CALLS; packet++)
		ahead += packet->state != DF1_FREE && packet->message[DF1_DST] == call->station;
	packet = df1_packet_find_free(port->calls, DF1_CALLS);
	if (!packet || ahead >= port->settings.window)
		return false;

	packet->owner = call->owner;
	packet->probe_us = call->probe_us;
	packet->broadcast = df1_port_is_broadcast(port, call->station);
	packet->message[DF1_DST] = call->station;
	if (call->poll) {
		packet->size = 0;
		packet->state = DF1_AWAITING;
		packet->deadline = KTIME_MAX;
		port->master.peers[call->station].poll_at = 0;
		return true;
	}
	packet->message[DF1_SRC] = port->settings.address;
	packet->message[DF1_CMD] = call->command;
	packet->message[DF1_STS] = 0;
	/* If the header shifts, this byte takes the place of STS, and must give that away. */
	if (!(port->tns & 0xff))
		port->tns++;
	put_unaligned_le16(port->tns++, packet->message + DF1_TNS);
	memcpy(packet->message + DF1_HEADER, call->data, call->size);
	packet->size = DF1_HEADER + call->size;
	df1_packet_queue(port, packet);
	return true;
}

void df1_port_cancel(struct df1_port *port, void *owner)
{
	struct df1_packet *call;

	for (call = port->calls; call < port->calls + DF1_CALLS; call++)
		if (call->state != DF1_FREE && call->owner == owner)
			df1_packet_free(port, call);
}

void df1_port_answer(struct df1_port *port, struct df1_packet *guest, u8 status, u8 extended,
		     const u8 *data, size_t size)
{
	u8 *message = guest->message, station = message[DF1_DST];

	if (guest->broadcast) {
		df1_packet_free(port, guest);
		return;
	}
	message[DF1_DST] = message[DF1_SRC];
	message[DF1_SRC] = station;
	message[DF1_CMD] |= DF1_CMD_REPLY;
	message[DF1_STS] = status;
	guest->size = DF1_HEADER;
	if (status == DF1_STS_EXTENDED)
		message[guest->size++] = extended;
	size = min_t(size_t, size, DF1_MESSAGE_MAX - guest->size);
	if (size)
		memcpy(message + guest->size, data, size);
	guest->size += size;
	df1_packet_queue(port, guest);
}

u64 df1_message_key(const struct df1_port *port)
{
	const u8 *message = port->decoder.message;

	return 1ULL << 32 | (u32)message[DF1_SRC] << 24 | message[DF1_CMD] << 16 |
	       get_unaligned_le16(message + DF1_TNS);
}

bool df1_message_repeats(struct df1_port *port, u64 key)
{
	if (port->settings.keep_duplicates || key != df1_message_key(port))
		return false;
	port->counters[DF1_DUPLICATES]++;
	return true;
}

/* Interface modules on a full-duplex line put in station numbers of their own. */
static bool df1_message_answers(const struct df1_port *port, const struct df1_packet *call)
{
	const u8 *reply = port->decoder.message;

	return (call->state == DF1_SENDING || call->state == DF1_AWAITING) && call->size &&
	       !((reply[DF1_CMD] ^ call->message[DF1_CMD]) & DF1_CMD_CODE) &&
	       !memcmp(reply + DF1_TNS, call->message + DF1_TNS, 2) &&
	       (port->settings.duplex == RIO_DF1_FULL || reply[DF1_SRC] == call->message[DF1_DST]);
}

static void df1_message_reply(struct df1_port *port)
{
	struct df1_packet *call;

	for (call = port->calls; call < port->calls + DF1_CALLS; call++) {
		if (!df1_message_answers(port, call))
			continue;
		/* The reply is as good as the ACK that was lost. */
		if (call == port->sending)
			port->wait = DF1_IDLE;
		df1_packet_free(port, call);
		port->ops->finish(port, call->owner, 0, port->decoder.message, port->decoder.size);
		return;
	}
	port->counters[DF1_STRAY_REPLIES]++;
}

static struct df1_packet *df1_message_keep(struct df1_port *port, bool broadcast)
{
	struct df1_packet *guest = df1_packet_find_free(port->guests, DF1_GUESTS);

	if (!guest) {
		port->counters[DF1_NO_ROOM]++;
		return NULL;
	}
	guest->state = DF1_EXECUTING;
	guest->broadcast = broadcast;
	guest->size = port->decoder.size;
	memcpy(guest->message, port->decoder.message, guest->size);
	return guest;
}

bool df1_message_deliver(struct df1_port *port, bool broadcast)
{
	struct df1_packet *guest;

	if (port->decoder.message[DF1_CMD] & DF1_CMD_REPLY) {
		df1_message_reply(port);
		return true;
	}
	guest = df1_message_keep(port, broadcast);
	if (guest && port->ops->execute(port, guest))
		df1_port_answer(port, guest, DF1_STS_NO_HOST, 0, NULL, 0);
	return guest;
}

bool df1_message_relay(struct df1_port *port)
{
	struct df1_packet *guest = df1_message_keep(port, port->decoder.message[DF1_DST] ==
								  RIO_DF1_BROADCAST);

	if (!guest)
		return false;
	port->counters[DF1_RELAYED]++;
	df1_packet_queue(port, guest);
	return true;
}
