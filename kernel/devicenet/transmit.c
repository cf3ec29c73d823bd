// SPDX-License-Identifier: GPL-2.0
/*
 * Pacing. An interface queues ten frames by default and drops the rest, so frames wait
 * in the port's ring and only a window of them is in flight. While any are, it is their
 * echoes that send more: a virtual interface delivers on the sender's processor, and two
 * processors sending at once would reorder fragments.
 *
 * An echo costs more than its frame did. Frames leave in order, so while nobody else is
 * listening, only enough polls ask for one to refill the window before it runs empty.
 */
#include <linux/can.h>
#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <net/sock.h>

#include "port.h"

#define WINDOW_MAX 8U
#define WINDOW_ALONE 10U /* with nobody to leave room for */
#define BUFFER_SIZE SKB_DATA_ALIGN(sizeof(struct can_skb_priv) + CAN_MTU)
#define FRAGMENT_SIZE (BUFFER_SIZE + SKB_DATA_ALIGN(sizeof(struct skb_shared_info)))
/* Counted in timer runs, not in time, so that a machine that was held up raises no alarm. */
#define UNHEARD_TICKS (HZ / 2) /* each takes a jiffy or two */
#define UNHEARD_POLL (HZ / 10)
/* While echoes keep coming. */
#define FLOWING_POLL (HZ / 50)

void dnet_port_queue(struct dnet_port *port, const struct dnet_frame *frame)
{
	lockdep_assert_held(&port->lock);
	if (port->condition != DNET_ONLINE || port->head - port->tail == DNET_RING_FRAMES)
		port->stats.dropped++;
	else
		port->ring[port->head++ % DNET_RING_FRAMES] = *frame;
}

static void forget_in_flight(struct dnet_port *port)
{
	WRITE_ONCE(port->in_flight, 0);
	port->silent = 0;
}

static void retire(struct dnet_port *port)
{
	WRITE_ONCE(port->in_flight, port->in_flight - 1);
	port->silent >>= 1;
}

void dnet_port_discard(struct dnet_port *port)
{
	port->stats.dropped += port->head - port->tail;
	port->tail = port->head;
	port->idle_ticks = 0;
	/* A controller that stops throws away what it holds. */
	if (port->condition != DNET_UNHEARD)
		forget_in_flight(port);
	wake_up_all(&port->drained);
}

static struct sk_buff *make_skb(struct dnet_port *port, const struct dnet_frame *frame)
{
	/* Bottom halves are off, so their caches may be used, at half the cost of alloc_skb(). */
	void *buffer = napi_alloc_frag(FRAGMENT_SIZE);
	struct can_frame *cf;
	struct sk_buff *skb;

	if (!buffer)
		return NULL;
	skb = napi_build_skb(buffer, FRAGMENT_SIZE);
	if (!skb) {
		skb_free_frag(buffer);
		return NULL;
	}
	can_skb_reserve(skb);
	memset(can_skb_prv(skb), 0, sizeof(struct can_skb_priv));
	can_skb_prv(skb)->ifindex = port->dev->ifindex;
	skb->dev = port->dev;

	cf = skb_put_zero(skb, CAN_MTU);
	cf->can_id = frame->id;
	cf->len = frame->size;
	memcpy(cf->data, frame->data, sizeof(frame->data));
	return skb;
}

static bool may_spare_echoes(struct dnet_port *port)
{
	struct dnet_listener *listener;
	bool spare;

	/* Without the driver's own echoes, it is our socket's count of frames that paces them. */
	if (!(port->dev->flags & IFF_ECHO))
		return false;
	/* A receiver that is just being added starts a few frames later. */
	if (READ_ONCE(can_get_ml_priv(port->dev)->dev_rcv_lists.entries) > DNET_PORT_RECEIVERS ||
	    READ_ONCE(dev_net(port->dev)->can.rx_alldev_list->entries))
		return false;

	rcu_read_lock();
	listener = list_first_or_null_rcu(&port->listeners, struct dnet_listener, list);
	spare = listener &&
		rcu_access_pointer(list_next_rcu(&listener->list)) == &port->listeners &&
		listener->spares_echoes && listener->spares_echoes(listener);
	rcu_read_unlock();
	return spare;
}

/* Whether the frame at the tail may go without an echo, because one will soon follow. */
static bool can_be_silent(const struct dnet_port *port, unsigned int window)
{
	u16 id = port->ring[port->tail % DNET_RING_FRAMES].id;

	return id == dnet_group2(DNET_G2_POLL, dnet_id_mac(id)) && port->tail + 1 != port->head &&
	       (port->tail + 1) % max(window * 4 / 5, 1U);
}

static bool send_one(struct dnet_port *port, unsigned int window, bool silent)
{
	const struct dnet_frame *frame = &port->ring[port->tail % DNET_RING_FRAMES];
	unsigned int held = sk_wmem_alloc_get(port->sk);
	struct sk_buff *skb = make_skb(port, frame);

	/* Some drivers echo a frame while it is still in the queue. */
	if (skb && held >= window * skb->truesize) {
		consume_skb(skb);
		return false;
	}
	if (!skb)
		return false;
	if (!silent)
		skb_set_owner_w(skb, port->sk);
	if (can_send(skb, !silent))
		return false;
	if (silent) {
		port->silent |= BIT(port->in_flight);
		atomic64_add(RIO_DNET_FRAME_BITS(frame->size), &port->stats.bits);
	}
	port->tail++;
	WRITE_ONCE(port->in_flight, port->in_flight + 1);
	port->stats.sent++;
	return true;
}

static void pump(struct dnet_port *port)
{
	/* The timer is running if frames are in flight, and need not hurry unless one fails. */
	bool flowing = port->in_flight, spare;
	unsigned int window;

	if (port->head == port->tail)
		return;

	spare = may_spare_echoes(port);
	window = min_not_zero(READ_ONCE(port->dev->tx_queue_len),
			      spare ? WINDOW_ALONE : WINDOW_MAX);
	while (port->head != port->tail && port->in_flight < window) {
		if (!send_one(port, window, spare && can_be_silent(port, window))) {
			flowing = false;
			break;
		}
	}
	if (port->head == port->tail && wq_has_sleeper(&port->drained))
		wake_up_all(&port->drained);
	if (!flowing)
		dnet_port_arm(port, 1);
}

/* Each frame that asks for an echo holds the socket until both are freed. */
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

void dnet_port_echoing(struct dnet_port *port)
{
	while (port->silent & 1)
		retire(port);
	port->echoing++;
}

void dnet_port_echoed(struct dnet_port *port)
{
	/* Those too that another processor's echo has shown to be gone. */
	while (port->silent & 1)
		retire(port);
	if (port->in_flight)
		retire(port);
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
		forget_in_flight(port);
		port->idle_ticks = 0;
		if (port->condition == DNET_UNHEARD)
			dnet_port_set_condition(port, DNET_ONLINE);
	} else if (port->condition == DNET_ONLINE && ++port->idle_ticks >= UNHEARD_TICKS) {
		dnet_port_set_condition(port, DNET_UNHEARD);
	}

	dnet_port_flush_locked(port);
	if (port->condition == DNET_UNHEARD)
		dnet_port_arm(port, UNHEARD_POLL);
	else if (port->in_flight && port->idle_ticks == 1)
		dnet_port_arm(port, FLOWING_POLL);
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
