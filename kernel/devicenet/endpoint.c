// SPDX-License-Identifier: GPL-2.0
/* Where sockets meet a port. */
#include <linux/slab.h>

#include "socket.h"

static const int condition_errors[] = {
	[DNET_ONLINE] = 0,
	[DNET_DETACHED] = ENODEV,
	[DNET_DOWN] = ENETDOWN,
	[DNET_BUS_OFF] = ENETDOWN,
	[DNET_UNHEARD] = ENETUNREACH,
	[DNET_CHECKING] = 0,
	[DNET_DUPLICATE] = EADDRINUSE,
	[DNET_HALTED] = ENETDOWN,
};

void dnet_header_describe(struct devicenet_header *header, const struct rio_cip_address *address)
{
	*header = (struct devicenet_header){
		.class_id = address->class_id,
		.instance = address->instance,
		.attribute = address->attribute,
		.service = address->service,
		.flags = address->flags & RIO_CIP_F_ATTRIBUTE ? DEVICENET_F_ATTRIBUTE : 0,
	};
}

void dnet_sock_report(struct dnet_sock *ds, int error)
{
	WRITE_ONCE(ds->sk.sk_err, error);
	sk_error_report(&ds->sk);
	ds->sk.sk_state_change(&ds->sk);
}

void dnet_sock_end(struct dnet_sock *ds, int error)
{
	if (ds->sk.sk_state == TCP_CLOSE)
		return;

	WRITE_ONCE(ds->sk.sk_state, TCP_CLOSE);
	WRITE_ONCE(ds->sk.sk_shutdown, SHUTDOWN_MASK);
	ds->error = error;
	/* Inputs or commands from before the end must not be acted on after it. */
	if (ds->connection || ds->endpoint->founder != ds)
		skb_queue_purge(&ds->sk.sk_receive_queue);
	if (error)
		dnet_sock_report(ds, error);
	else
		ds->sk.sk_state_change(&ds->sk);
}

void dnet_sock_deliver(struct dnet_sock *ds, const struct devicenet_header *header,
		       const void *data, size_t size)
{
	struct sk_buff *skb = alloc_skb(sizeof(*header) + size, GFP_ATOMIC);
	struct sock *sk = &ds->sk;

	if (!skb) {
		dnet_sock_report(ds, ENOBUFS);
		return;
	}
	if (header)
		skb_put_data(skb, header, sizeof(*header));
	if (size)
		skb_put_data(skb, data, size);

	/* A slow reader loses the oldest, so that what it ends up with is the present. */
	while (sk_rmem_alloc_get(sk) >= READ_ONCE(sk->sk_rcvbuf)) {
		struct sk_buff *oldest = skb_dequeue(&sk->sk_receive_queue);

		if (!oldest)
			break;
		kfree_skb(oldest);
		dnet_sock_report(ds, ENOBUFS);
	}
	__net_timestamp(skb);
	skb_set_owner_r(skb, sk);
	skb_queue_tail(&sk->sk_receive_queue, skb);
	sk->sk_data_ready(sk);
}

void dnet_endpoint_run(struct dnet_endpoint *ep, ktime_t now)
{
	ktime_t next;

	lockdep_assert_held(&ep->lock);
	if (!ep->side || ep->member.condition != DNET_ONLINE)
		return;

	next = ep->side->run(ep, now);
	if (next < ep->timer_at) {
		ep->timer_at = next;
		hrtimer_start(&ep->timer, next, HRTIMER_MODE_ABS_SOFT);
	}
	dnet_port_flush(ep->port);
}

void dnet_endpoint_sync(struct dnet_endpoint *ep)
{
	bool renewed;
	int error;

	if (ep->error == ENODEV)
		return;

	renewed = dnet_member_sync(&ep->member);
	error = condition_errors[ep->member.condition];
	if (!READ_ONCE(ep->port->dev) ||
	    READ_ONCE(ep->port->attachments) != ep->listener.attachment)
		error = ENODEV;

	if (ep->side && (renewed || error))
		ep->side->reset(ep, error ?: ENETRESET);
	if (error == ENODEV)
		dnet_member_leave(&ep->member);
	if (ep->founder && error && error != ep->error && !ep->founder->error)
		dnet_sock_report(ep->founder, error);
	else if (ep->founder)
		ep->founder->sk.sk_state_change(&ep->founder->sk);
	ep->error = error;
	dnet_endpoint_run(ep, ktime_get());
}

static void on_changed(struct dnet_listener *listener)
{
	struct dnet_endpoint *ep = container_of(listener, struct dnet_endpoint, listener);

	spin_lock_bh(&ep->lock);
	if (ep->active)
		dnet_endpoint_sync(ep);
	spin_unlock_bh(&ep->lock);
}

static void on_receive(struct dnet_listener *listener, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_endpoint *ep = container_of(listener, struct dnet_endpoint, listener);

	spin_lock_bh(&ep->lock);
	if (ep->active && ep->side && ep->member.condition == DNET_ONLINE)
		ep->side->receive(ep, frame, now);
	spin_unlock_bh(&ep->lock);
}

static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	struct dnet_endpoint *ep = container_of(timer, struct dnet_endpoint, timer);

	spin_lock_bh(&ep->lock);
	ep->timer_at = KTIME_MAX;
	if (ep->active)
		dnet_endpoint_run(ep, ktime_get());
	spin_unlock_bh(&ep->lock);
	return HRTIMER_NORESTART;
}

static void endpoint_free(struct kref *ref)
{
	struct dnet_endpoint *ep = container_of(ref, struct dnet_endpoint, ref);

	/* Once it is inactive, neither a frame nor the timer starts the timer. */
	spin_lock_bh(&ep->lock);
	ep->active = false;
	if (ep->side)
		ep->side->reset(ep, 0);
	dnet_member_leave(&ep->member);
	spin_unlock_bh(&ep->lock);

	dnet_port_close(ep->port, &ep->listener);
	hrtimer_cancel(&ep->timer);
	kvfree(ep);
}

void dnet_endpoint_put(struct dnet_endpoint *ep)
{
	kref_put(&ep->ref, endpoint_free);
}

/* Errors that are known at once fail the bind, which may then be tried again. */
static int join(struct dnet_endpoint *ep, struct dnet_sock *ds, u8 mac)
{
	struct dnet_access_config config = { ds->identity.serial, ds->identity.vendor };
	int err = dnet_member_join(&ep->member, ep->port, mac, &config, false);

	if (err)
		return err;
	dnet_endpoint_sync(ep);
	if (ep->error)
		return -ep->error;

	ep->active = true;
	ep->founder = ds;
	/* Pairs with dnet_endpoint_of(), for callers that do not take the socket's lock. */
	smp_store_release(&ds->endpoint, ep);
	return 0;
}

int dnet_endpoint_create(struct dnet_sock *ds, int ifindex, u8 mac)
{
	struct dnet_endpoint *ep = kvzalloc(sizeof(*ep), GFP_KERNEL_ACCOUNT);
	int err;

	if (!ep)
		return -ENOMEM;
	kref_init(&ep->ref);
	spin_lock_init(&ep->lock);
	hrtimer_init(&ep->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	ep->timer.function = on_timer;
	ep->timer_at = KTIME_MAX;
	ep->ifindex = ifindex;
	ep->listener.receive = on_receive;
	ep->listener.changed = on_changed;

	err = dnet_port_open(sock_net(&ds->sk), NULL, ifindex, &ep->listener, &ep->port);
	if (err) {
		kvfree(ep);
		return err == -EPROTOTYPE ? -ENODEV : err;
	}
	spin_lock_bh(&ep->lock);
	err = join(ep, ds, mac);
	spin_unlock_bh(&ep->lock);
	if (err)
		dnet_endpoint_put(ep);
	return err;
}
