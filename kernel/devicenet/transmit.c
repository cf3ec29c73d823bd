// SPDX-License-Identifier: GPL-2.0
/*
 * Pacing. An interface queues ten frames by default and drops the rest, so frames wait
 * in the port's ring and only a window of them is in flight. While any are, it is their
 * echoes that send more: a virtual interface delivers on the sender's processor, and two
 * processors sending at once would reorder fragments.
 */
#include <linux/can.h>
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <net/sock.h>

#include "port.h"

#define WINDOW_MAX 8U
/* Counted in timer runs, not in time, so that a machine that was held up raises no alarm. */
#define UNHEARD_TICKS (HZ / 2) /* each takes a jiffy or two */
#define UNHEARD_POLL (HZ / 10)

void dnet_port_queue(struct dnet_port *port, const struct dnet_frame *frame)
{
	lockdep_assert_held(&port->lock);
	if (port->condition != DNET_ONLINE || port->head - port->tail == DNET_RING_FRAMES)
		port->stats.dropped++;
	else
		port->ring[port->head++ % DNET_RING_FRAMES] = *frame;
}

void dnet_port_discard(struct dnet_port *port)
{
	port->stats.dropped += port->head - port->tail;
	port->tail = port->head;
	port->idle_ticks = 0;
	/* A controller that stops throws away what it holds. */
	if (port->condition != DNET_UNHEARD)
		port->in_flight = 0;
	wake_up_all(&port->drained);
}

static struct sk_buff *make_skb(struct dnet_port *port, const struct dnet_frame *frame)
{
	struct sk_buff *skb = alloc_skb(sizeof(struct can_skb_priv) + CAN_MTU, GFP_ATOMIC);
	struct can_frame *cf;

	if (!skb)
		return NULL;
	can_skb_reserve(skb);
	memset(can_skb_prv(skb), 0, sizeof(struct can_skb_priv));
	can_skb_prv(skb)->ifindex = port->dev->ifindex;
	skb->dev = port->dev;
	skb_set_owner_w(skb, port->sk);

	cf = skb_put_zero(skb, CAN_MTU);
	cf->can_id = frame->id;
	cf->len = frame->size;
	memcpy(cf->data, frame->data, frame->size);
	return skb;
}

static void pump(struct dnet_port *port)
{
	unsigned int window, held;
	struct sk_buff *skb;

	if (port->head == port->tail)
		return;

	window = min_not_zero(READ_ONCE(port->dev->tx_queue_len), WINDOW_MAX);
	while (port->head != port->tail && port->in_flight < window) {
		held = sk_wmem_alloc_get(port->sk);
		skb = make_skb(port, &port->ring[port->tail % DNET_RING_FRAMES]);
		/* Some drivers echo a frame while it is still in the queue. */
		if (skb && held >= window * skb->truesize) {
			consume_skb(skb);
			break;
		}
		if (!skb || can_send(skb, 1))
			break;
		port->tail++;
		port->in_flight++;
		port->stats.sent++;
	}
	if (port->head == port->tail && wq_has_sleeper(&port->drained))
		wake_up_all(&port->drained);
	dnet_port_arm(port, 1);
}

/* Each of our frames holds the socket until it, or its echo, is freed. */
static bool holds_frames(const struct dnet_port *port)
{
	return sk_wmem_alloc_get(port->sk) || refcount_read(&port->sk->sk_refcnt) > 1;
}

void dnet_port_flush_locked(struct dnet_port *port)
{
	lockdep_assert_held(&port->lock);
	if (!port->in_flight)
		pump(port);
}

void dnet_port_flush(struct dnet_port *port)
{
	spin_lock_bh(&port->lock);
	dnet_port_flush_locked(port);
	spin_unlock_bh(&port->lock);
}

void dnet_port_echoed(struct dnet_port *port)
{
	if (port->in_flight)
		port->in_flight--;
	port->echoing--;
	port->idle_ticks = 0;
	pump(port);
}

bool dnet_port_watch(struct dnet_port *port)
{
	bool lost = false;

	if (!holds_frames(port)) {
		/* Dropped on the way, as by a queueing discipline: no echo will come. */
		lost = port->in_flight;
		port->in_flight = 0;
		port->idle_ticks = 0;
		if (port->condition == DNET_UNHEARD)
			dnet_port_set_condition(port, DNET_ONLINE);
	} else if (port->condition == DNET_ONLINE && ++port->idle_ticks >= UNHEARD_TICKS) {
		dnet_port_set_condition(port, DNET_UNHEARD);
	}

	dnet_port_flush_locked(port);
	if (port->condition == DNET_UNHEARD)
		dnet_port_arm(port, UNHEARD_POLL);
	else if (port->in_flight || port->head != port->tail)
		dnet_port_arm(port, 1);
	return lost;
}

struct dnet_progress dnet_port_progress(struct dnet_port *port)
{
	struct dnet_progress progress;

	spin_lock_bh(&port->lock);
	progress.queued = port->head;
	progress.sent = port->tail - port->in_flight + min(port->echoing, port->in_flight);
	spin_unlock_bh(&port->lock);
	return progress;
}
