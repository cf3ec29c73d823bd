// SPDX-License-Identifier: GPL-2.0
/* A port's life: its interface comes and goes, and frames arrive. */
#include <linux/can.h>
#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/can/skb.h>
#include <linux/if_arp.h>
#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "port.h"

#define DATA_MASK (CAN_EFF_FLAG | CAN_RTR_FLAG)
#define ERROR_MASK (CAN_ERR_FLAG | CAN_ERR_MASK)
#define CONTROLLER_OVERFLOWS (CAN_ERR_CRTL_RX_OVERFLOW | CAN_ERR_CRTL_TX_OVERFLOW)
#define RESTART_DELAY (2 * HZ)
#define DRAIN_TIME (HZ / 4)
/* Each is shown every frame. Links count, but only a socket is refused. */
#define LISTENERS_MAX 256

static LIST_HEAD(ports);

static struct proto echo_proto = {
	.name = "DEVICENET_PORT",
	.owner = THIS_MODULE,
	.obj_size = sizeof(struct sock),
};

void dnet_port_arm(struct dnet_port *port, unsigned long ticks)
{
	lockdep_assert_held(&port->lock);
	if (!port->dead)
		timer_reduce(&port->timer, jiffies + ticks);
}

void dnet_port_unlock(struct dnet_port *port) __releases(&port->lock)
{
	struct dnet_listener *listener;
	bool news = port->news;

	port->news = false;
	spin_unlock_bh(&port->lock);
	if (!news)
		return;

	rcu_read_lock();
	list_for_each_entry_rcu(listener, &port->listeners, list)
		listener->changed(listener);
	rcu_read_unlock();
}

static void stir(struct dnet_port *port)
{
	struct dnet_listener *listener;

	rcu_read_lock();
	list_for_each_entry_rcu(listener, &port->listeners, list)
		if (listener->stirred)
			listener->stirred(listener);
	rcu_read_unlock();
}

static void overhear(struct dnet_port *port, const struct can_frame *cf, bool local)
{
	struct dnet_listener *listener;

	list_for_each_entry_rcu(listener, &port->listeners, list)
		if (listener->overhear)
			listener->overhear(listener, cf, local);
}

void dnet_port_set_condition(struct dnet_port *port, enum dnet_condition condition)
{
	lockdep_assert_held(&port->lock);
	if (condition == port->condition)
		return;

	port->condition = condition;
	port->news = true;
	if (condition == DNET_BUS_OFF) {
		port->stats.bus_offs++;
		if (!port->dead)
			mod_delayed_work(system_long_wq, &port->restart, RESTART_DELAY);
	}
	/* What was meant for then must not go out when the bus is back. */
	if (condition != DNET_ONLINE)
		dnet_port_discard(port);
	dnet_stations_follow(port);
	dnet_port_flush_locked(port);
}

static void receive_data(struct sk_buff *skb, void *data)
{
	const struct can_frame *cf = (const struct can_frame *)skb->data;
	struct dnet_port *port = data;
	bool local = skb->sk == port->sk;
	struct dnet_listener *listener;
	struct dnet_frame frame = {};
	ktime_t now = ktime_get();

	if (!can_is_can_skb(skb))
		return;
	overhear(port, cf, local);
	frame.id = cf->can_id & CAN_SFF_MASK;
	frame.size = cf->len;
	memcpy(frame.data, cf->data, cf->len);

	atomic64_add(!local, &port->stats.received);
	atomic64_add(RIO_DNET_FRAME_BITS(frame.size), &port->stats.bits);
	/* Inputs are no concern of the stations. */
	if (local || dnet_id_group(frame.id) != 1) {
		spin_lock_bh(&port->lock);
		if (local)
			dnet_port_echoing(port);
		dnet_stations_receive(port, &frame, local, now);
		dnet_port_unlock(port);
	}

	list_for_each_entry_rcu(listener, &port->listeners, list)
		listener->receive(listener, &frame, now);

	/* An echo that is still to come will send whatever the listeners have queued. */
	if (!local && READ_ONCE(port->in_flight))
		return;

	/* Only now, so that the next frame cannot overtake this one on another processor. */
	spin_lock_bh(&port->lock);
	if (local)
		dnet_port_echoed(port);
	else
		dnet_port_flush_locked(port);
	dnet_port_unlock(port);
}

static void receive_error(struct sk_buff *skb, void *data)
{
	const struct can_frame *cf = (const struct can_frame *)skb->data;
	struct dnet_port *port = data;
	u8 controller;

	if (!can_is_can_skb(skb))
		return;
	overhear(port, cf, false);
	controller = cf->can_id & CAN_ERR_CRTL ? cf->data[1] : 0;

	spin_lock_bh(&port->lock);
	if (controller & CAN_ERR_CRTL_RX_OVERFLOW)
		port->stats.overruns++;
	else
		port->stats.error_frames++;
	/* A change of state comes with the counters; an overflow does not. */
	if ((cf->can_id & CAN_ERR_CNT || controller & ~CONTROLLER_OVERFLOWS) &&
	    cf->len == CAN_ERR_DLC) {
		port->stats.tx_errors = cf->data[6];
		port->stats.rx_errors = cf->data[7];
	}
	if (port->dev && netif_running(port->dev)) {
		if (cf->can_id & CAN_ERR_BUSOFF)
			dnet_port_set_condition(port, DNET_BUS_OFF);
		else if (cf->can_id & CAN_ERR_RESTARTED && netif_carrier_ok(port->dev))
			dnet_port_set_condition(port, DNET_ONLINE);
	}
	dnet_port_unlock(port);
	stir(port);
}

static void port_timer(struct timer_list *timer)
{
	struct dnet_port *port = container_of(timer, struct dnet_port, timer);
	bool moved;

	spin_lock_bh(&port->lock);
	dnet_stations_run(port, ktime_get());
	moved = dnet_port_watch(port);
	dnet_port_unlock(port);
	if (moved)
		stir(port);
}

/* As safe_candev_priv() would, without making rio.ko wait for one more module. */
static u32 bit_ns_of(struct net_device *dev)
{
	const struct can_priv *priv;

	if (!dev || !dev->rtnl_link_ops || strcmp(dev->rtnl_link_ops->kind, "can"))
		return 0;
	priv = netdev_priv(dev);
	return priv->bittiming.bitrate ? (u32)NSEC_PER_SEC / priv->bittiming.bitrate : 0;
}

static void follow_interface(struct dnet_port *port)
{
	struct net_device *dev = port->dev;

	WRITE_ONCE(port->bit_ns, bit_ns_of(dev));
	spin_lock_bh(&port->lock);
	if (!dev)
		dnet_port_set_condition(port, DNET_DETACHED);
	else if (!netif_running(dev) || (!netif_carrier_ok(dev) && port->condition != DNET_BUS_OFF))
		dnet_port_set_condition(port, DNET_DOWN);
	else if (netif_carrier_ok(dev) && port->condition != DNET_UNHEARD)
		dnet_port_set_condition(port, DNET_ONLINE);
	dnet_port_unlock(port);
}

/* Unless it has a restart time of its own, a controller stays bus-off until it is reopened. */
static void port_restart(struct work_struct *work)
{
	struct dnet_port *port = container_of(to_delayed_work(work), struct dnet_port, restart);
	struct net_device *dev;
	bool off, wanted;

	rtnl_lock();
	dev = port->dev;
	spin_lock_bh(&port->lock);
	off = port->condition == DNET_BUS_OFF;
	wanted = dnet_stations_recover(port);
	spin_unlock_bh(&port->lock);

	if (off && wanted && !netif_carrier_ok(dev)) {
		dev_close(dev);
		if (dev_open(dev, NULL))
			netdev_warn(dev, "cannot restart after bus-off\n");
	}
	if (off)
		follow_interface(port);
	rtnl_unlock();
}

static bool is_can(struct net_device *dev)
{
	return dev->type == ARPHRD_CAN && can_get_ml_priv(dev);
}

static int attach(struct dnet_port *port, struct net_device *dev)
{
	struct net *net = dev_net(dev);
	int err;

	err = can_rx_register(net, dev, 0, DATA_MASK, receive_data, port, "devicenet", NULL);
	if (err)
		return err;
	err = can_rx_register(net, dev, 0, ERROR_MASK, receive_error, port, "devicenet", NULL);
	if (err) {
		can_rx_unregister(net, dev, 0, DATA_MASK, receive_data, port);
		return err;
	}
	netdev_hold(dev, &port->tracker, GFP_KERNEL);

	spin_lock_bh(&port->lock);
	port->dev = dev;
	port->attachments++;
	spin_unlock_bh(&port->lock);
	follow_interface(port);
	return 0;
}

static void detach(struct dnet_port *port)
{
	struct net_device *dev = port->dev;

	if (!dev)
		return;

	spin_lock_bh(&port->lock);
	port->dev = NULL;
	dnet_port_set_condition(port, DNET_DETACHED);
	dnet_port_unlock(port);

	can_rx_unregister(dev_net(dev), dev, 0, DATA_MASK, receive_data, port);
	can_rx_unregister(dev_net(dev), dev, 0, ERROR_MASK, receive_error, port);
	netdev_put(dev, &port->tracker);
}

static int port_notify(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct dnet_port *port;

	if (!is_can(dev))
		return NOTIFY_DONE;

	list_for_each_entry(port, &ports, list) {
		if (port->dev == dev && event == NETDEV_UNREGISTER)
			detach(port);
		else if (port->dev == dev &&
			 (event == NETDEV_UP || event == NETDEV_DOWN || event == NETDEV_CHANGE))
			follow_interface(port);
		else if (!port->dev && port->net_cookie == dev_net(dev)->net_cookie &&
			 (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME ||
			  event == NETDEV_UP) &&
			 !strcmp(port->name, dev->name) && attach(port, dev))
			netdev_warn(dev, "cannot resume DeviceNet\n");
	}
	return NOTIFY_DONE;
}

static struct notifier_block port_notifier = {
	.notifier_call = port_notify,
};

static struct dnet_port *port_create(struct net_device *dev)
{
	struct dnet_port *port = kvzalloc(sizeof(*port), GFP_KERNEL);

	if (!port)
		return NULL;
	/* In the initial namespace, which outlasts any frame that still refers to it. */
	port->sk = sk_alloc(&init_net, AF_UNSPEC, GFP_KERNEL, &echo_proto, 1);
	if (!port->sk)
		goto free_port;
	sock_init_data(NULL, port->sk);

	INIT_LIST_HEAD(&port->listeners);
	INIT_LIST_HEAD(&port->stations);
	INIT_DELAYED_WORK(&port->restart, port_restart);
	timer_setup(&port->timer, port_timer, 0);
	init_waitqueue_head(&port->drained);
	spin_lock_init(&port->lock);
	port->net_cookie = dev_net(dev)->net_cookie;
	port->condition = DNET_DETACHED;
	strscpy(port->name, dev->name, sizeof(port->name));
	if (attach(port, dev))
		goto put_sock;
	list_add(&port->list, &ports);
	return port;

put_sock:
	sock_put(port->sk);
	synchronize_rcu();
free_port:
	kvfree(port);
	return NULL;
}

static struct dnet_port *port_find(const struct net_device *dev)
{
	struct dnet_port *port;

	list_for_each_entry(port, &ports, list)
		if (port->dev == dev)
			return port;
	return NULL;
}

static bool is_full(const struct dnet_port *port)
{
	const struct dnet_listener *listener;
	unsigned int count = 0;

	list_for_each_entry(listener, &port->listeners, list)
		count++;
	return count >= LISTENERS_MAX;
}

int dnet_port_open(struct net *net, const char *name, int ifindex, struct dnet_listener *listener,
		   struct dnet_port **result)
{
	struct net_device *dev;
	int err = 0;

	rtnl_lock();
	dev = name ? __dev_get_by_name(net, name) : __dev_get_by_index(net, ifindex);
	if (!dev || !is_can(dev)) {
		err = dev ? -EPROTOTYPE : -ENODEV;
		goto unlock;
	}
	*result = port_find(dev) ?: port_create(dev);
	if (!*result) {
		err = -ENOMEM;
		goto unlock;
	}
	if (!name && is_full(*result)) {
		err = -EUSERS;
		goto unlock;
	}
	if (name)
		strscpy((*result)->name, dev->name, IFNAMSIZ);
	listener->attachment = (*result)->attachments;
	list_add_tail_rcu(&listener->list, &(*result)->listeners);
unlock:
	rtnl_unlock();
	return err;
}

static bool is_drained(struct dnet_port *port)
{
	bool drained;

	spin_lock_bh(&port->lock);
	drained = port->head == port->tail;
	spin_unlock_bh(&port->lock);
	return drained;
}

void dnet_port_close(struct dnet_port *port, struct dnet_listener *listener)
{
	bool last;

	/* Parting words, such as releases, are in the ring. */
	dnet_port_flush(port);
	wait_event_timeout(port->drained, is_drained(port), DRAIN_TIME);

	rtnl_lock();
	list_del_rcu(&listener->list);
	last = list_empty(&port->listeners);
	if (last) {
		list_del(&port->list);
		spin_lock_bh(&port->lock);
		port->dead = true;
		spin_unlock_bh(&port->lock);
		detach(port);
	}
	rtnl_unlock();

	synchronize_net();
	if (!last)
		return;

	/* No receiver is left to arm these, and on a dead port they do not arm each other. */
	del_timer_sync(&port->timer);
	cancel_delayed_work_sync(&port->restart);
	sock_put(port->sk);
	kvfree(port);
}

int dnet_port_init(void)
{
	return register_netdevice_notifier(&port_notifier);
}

void dnet_port_exit(void)
{
	unregister_netdevice_notifier(&port_notifier);
}
