// SPDX-License-Identifier: GPL-2.0
/* The bus that the core sees: what the three roles have in common. */
#include <linux/can.h>
#include <linux/jhash.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "core/capture.h"
#include "link.h"
#include "socket.h"

#define STRANGER_MS 15000
#define SLOWEST_BIT_NS 8000

static const char *const link_counters[DNET_LINK_COUNTERS + 1] = {
	[DNET_LINK_SENT] = "frames_sent",
	[DNET_LINK_RECEIVED] = "frames_received",
	[DNET_LINK_DROPPED] = "send_errors",
	[DNET_LINK_ERROR_FRAMES] = "error_frames",
	[DNET_LINK_BUS_OFFS] = "bus_offs",
	[DNET_LINK_TX_ERRORS] = "can_tx_errors",
	[DNET_LINK_RX_ERRORS] = "can_rx_errors",
	[DNET_LINK_OVERRUNS] = "can_overruns",
	[DNET_LINK_SCANS] = "scans",
};

static const char *const node_counters[DNET_NODE_COUNTERS + 1] = {
	[DNET_NODE_EXCHANGES] = "exchanges",
	[DNET_NODE_RETRIES] = "retries",
	[DNET_NODE_BAD_DATA] = "bad_data",
	[DNET_NODE_CONNECTS] = "connects",
	[DNET_NODE_LOSSES] = "losses",
	[DNET_NODE_MESSAGES] = "messages",
	[DNET_NODE_MESSAGE_TIMEOUTS] = "message_timeouts",
	[DNET_NODE_PROXIED] = "proxied",
};

static const struct dnet_role *const roles[] = {
	[RIO_ROLE_SCANNER] = &dnet_scanner_role,
	[RIO_ROLE_ADAPTER] = &dnet_adapter_role,
	[RIO_ROLE_MONITOR] = &dnet_monitor_role,
};

static const struct {
	enum rio_state state;
	enum rio_reason reason;
	enum rio_dnet_code code;
	const char *text;
} conditions[] = {
	[DNET_DETACHED] = { RIO_STATE_DETACHED, RIO_REASON_LINK_DOWN, RIO_DNET_CODE_NO_NETWORK,
			    "the interface is gone" },
	[DNET_DOWN] = { RIO_STATE_OFFLINE, RIO_REASON_LINK_DOWN, RIO_DNET_CODE_NO_NETWORK,
			"the interface is down" },
	[DNET_BUS_OFF] = { RIO_STATE_OFFLINE, RIO_REASON_BUS_ERROR, RIO_DNET_CODE_BUS_OFF,
			   "bus-off: check the bit rate, the wiring and for noise" },
	[DNET_UNHEARD] = { RIO_STATE_OFFLINE, RIO_REASON_BUS_ERROR, RIO_DNET_CODE_NO_TRANSMIT,
			   "nobody acknowledges our frames: check the cable, power and bit rate" },
	[DNET_CHECKING] = { RIO_STATE_CONNECTING, RIO_REASON_STARTING, 0,
			    "checking that the address is free" },
	[DNET_HALTED] = { RIO_STATE_FAULTED, RIO_REASON_BUS_ERROR, RIO_DNET_CODE_BUS_OFF,
			  "held off the bus since a bus-off, as a master asked" },
};

void dnet_show_condition(struct rio_object *obj, enum dnet_condition condition,
			 const struct dnet_member *member)
{
	if (condition == DNET_ONLINE)
		rio_set_online(obj);
	else if (condition == DNET_DUPLICATE)
		rio_set_state(obj, RIO_STATE_FAULTED, RIO_REASON_DUPLICATE, RIO_DNET_CODE_DUPLICATE,
			      "duplicate address: %u is in use by vendor %u, serial number 0x%08x",
			      member->wire.mac, member->rival_vendor, member->rival_serial);
	else
		rio_set_state(obj, conditions[condition].state, conditions[condition].reason,
			      conditions[condition].code, "%s: %s", dnet_link_of(obj)->device,
			      conditions[condition].text);
}

u32 dnet_default_serial(const struct rio_object *obj)
{
	return jhash(obj->name, strlen(obj->name), 0);
}

static u64 configured(const struct dnet_link *dl)
{
	struct rio_node *node;
	u64 addresses = 0;

	if (dl->link->role == RIO_ROLE_SCANNER)
		addresses = BIT_ULL(dl->scanner.member.wire.mac);
	rio_for_each_node(node, dl->link)
		addresses |= BIT_ULL(node->address);
	return addresses;
}

u8 dnet_link_stranger(const struct dnet_link *dl, ktime_t now)
{
	u64 known = configured(dl);
	u8 mac = RIO_DNET_ADDRESSES;

	while (mac--)
		if (dl->heard[mac] && !(known & BIT_ULL(mac)) &&
		    now < ktime_add_ms(dl->heard[mac], STRANGER_MS))
			return mac;
	return DNET_NO_MAC;
}

static void note_heard(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = dnet_frame_source(frame);
	bool first;

	if (mac == DNET_NO_MAC)
		return;
	first = !dl->heard[mac];
	dl->heard[mac] = now;
	if (first && dl->link->role == RIO_ROLE_SCANNER && rio_is_online(&dl->link->obj) &&
	    !(configured(dl) & BIT_ULL(mac)))
		rio_event_add(&dl->link->obj, RIO_EVENT_NOTICE, 0,
			      "node %u is on the bus but not configured", mac);
}

/* Returns the port's condition. */
static enum dnet_condition read_port(struct dnet_link *dl)
{
	u64 *counters = dl->link->obj.counters;
	struct dnet_port *port = dl->port;
	u64 bits = atomic64_read(&port->stats.bits);
	u32 bit_ns = READ_ONCE(port->bit_ns) ?: SLOWEST_BIT_NS >> dl->rate;
	enum dnet_condition condition;

	if (dl->active && bits != dl->bits)
		rio_link_busy(dl->link, (bits - dl->bits) * bit_ns, ktime_get());
	dl->bits = bits;

	spin_lock_bh(&port->lock);
	counters[DNET_LINK_SENT] = port->stats.sent;
	counters[DNET_LINK_RECEIVED] = atomic64_read(&port->stats.received);
	counters[DNET_LINK_DROPPED] = port->stats.dropped;
	counters[DNET_LINK_ERROR_FRAMES] = port->stats.error_frames;
	counters[DNET_LINK_BUS_OFFS] = port->stats.bus_offs;
	counters[DNET_LINK_TX_ERRORS] = port->stats.tx_errors;
	counters[DNET_LINK_RX_ERRORS] = port->stats.rx_errors;
	counters[DNET_LINK_OVERRUNS] = port->stats.overruns;
	condition = port->condition;
	dnet_port_flush_locked(port);
	spin_unlock_bh(&port->lock);
	return condition;
}

/* Takes the lock. Returns NULL if the link is not there for the port to call. */
static struct dnet_link *enter(struct dnet_listener *listener) __acquires(link_lock)
{
	struct dnet_link *dl = container_of(listener, struct dnet_link, listener);

	spin_lock_bh(&dl->link->lock);
	return dl->active && !dl->link->obj.dead ? dl : NULL;
}

static void leave(struct dnet_listener *listener, bool refresh) __releases(link_lock)
{
	struct dnet_link *dl = container_of(listener, struct dnet_link, listener);

	if (refresh)
		read_port(dl);
	spin_unlock_bh(&dl->link->lock);
}

static void on_receive(struct dnet_listener *listener, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_link *dl = enter(listener);
	bool inputs = dl && dl->link->role == RIO_ROLE_SCANNER &&
		      dnet_scanner_take_inputs(dl, frame, now);

	if (dl && !inputs) {
		note_heard(dl, frame, now);
		dl->role->receive(dl, frame, now);
	}
	/* After inputs, the counters can wait for the next echo or tick. */
	leave(listener, !inputs);
}

static void on_overhear(struct dnet_listener *listener, const struct can_frame *cf, bool local)
{
	struct rio_link *link = container_of(listener, struct dnet_link, listener)->link;
	bool error = cf->can_id & CAN_ERR_FLAG;

	if (!rio_capture_wanted(link))
		return;
	spin_lock_bh(&link->lock);
	rio_capture_add(link, (local ? RIO_CAPTURE_F_SENT : 0) | (error ? RIO_CAPTURE_F_ERROR : 0),
			cf->can_id & (error ? CAN_ERR_MASK : CAN_SFF_MASK), cf->data, cf->len,
			ktime_get());
	spin_unlock_bh(&link->lock);
}

static bool spares_echoes(struct dnet_listener *listener)
{
	struct rio_link *link = container_of(listener, struct dnet_link, listener)->link;

	return link->role == RIO_ROLE_SCANNER && !rio_capture_wanted(link);
}

static void on_changed(struct dnet_listener *listener)
{
	struct dnet_link *dl = enter(listener);

	if (dl) {
		ktime_t now = ktime_get();

		dl->role->sync(dl, read_port(dl), now);
		rio_link_schedule(dl->link, now);
	}
	leave(listener, true);
}

static void on_stirred(struct dnet_listener *listener)
{
	struct dnet_link *dl = enter(listener);

	if (dl && dl->link->role == RIO_ROLE_SCANNER)
		dnet_scanner_resume(dl, ktime_get());
	leave(listener, true);
}

static int link_init(struct rio_link *link, const struct rio_setup *setup)
{
	u32 rate = rio_setup_u32(setup, RIO_DNET_LINK_A_BAUD, 125000);
	struct dnet_link *dl = link->priv;

	if (!setup->attrs[RIO_DNET_LINK_A_DEVICE]) {
		NL_SET_ERR_MSG(setup->extack, "a DeviceNet link needs the name of a CAN interface");
		return -EINVAL;
	}
	if (rate != 125000 && rate != 250000 && rate != 500000) {
		NL_SET_ERR_MSG(setup->extack, "the bit rate is 125000, 250000 or 500000");
		return -EINVAL;
	}
	nla_strscpy(dl->device, setup->attrs[RIO_DNET_LINK_A_DEVICE], sizeof(dl->device));
	dl->rate = rate / 250000;
	dl->link = link;
	dl->role = roles[link->role];
	dl->listener.receive = on_receive;
	dl->listener.overhear = on_overhear;
	dl->listener.spares_echoes = spares_echoes;
	dl->listener.changed = on_changed;
	dl->listener.stirred = on_stirred;
	return dl->role->link_init ? dl->role->link_init(dl, setup) : 0;
}

static int link_start(struct rio_link *link, const struct rio_setup *setup)
{
	struct dnet_link *dl = link->priv;
	int err = dnet_port_open(setup->net, dl->device, 0, &dl->listener, &dl->port);

	if (err == -ENODEV)
		NL_SET_ERR_MSG(setup->extack, "there is no such interface");
	else if (err == -EPROTOTYPE)
		NL_SET_ERR_MSG(setup->extack, "the interface is not a CAN interface");
	if (err)
		return err;

	spin_lock_bh(&link->lock);
	read_port(dl);
	dl->active = true;
	spin_unlock_bh(&link->lock);
	on_changed(&dl->listener);
	return 0;
}

static void link_stop(struct rio_link *link)
{
	struct dnet_link *dl = link->priv;

	spin_lock_bh(&link->lock);
	if (link->role == RIO_ROLE_SCANNER)
		dnet_scanner_leave(dl);
	spin_unlock_bh(&link->lock);
	dnet_port_close(dl->port, &dl->listener);
}

/* Only the role's part of the union, and in pages: kmalloc() would round up to 32 KiB. */
static struct dnet_node *node_alloc(enum rio_role role)
{
	static const size_t sizes[] = {
		[RIO_ROLE_SCANNER] = offsetofend(struct dnet_node, remote),
		[RIO_ROLE_ADAPTER] = offsetofend(struct dnet_node, local),
		[RIO_ROLE_MONITOR] = offsetofend(struct dnet_node, watch),
	};

	return vzalloc(sizes[role]);
}

static int node_init(struct rio_node *node, const struct rio_setup *setup)
{
	struct dnet_link *dl = dnet_link_of(&node->obj);
	struct dnet_node *dn = node_alloc(dl->link->role);
	bool taken;

	/* The core frees it, whatever follows. */
	node->priv = dn;
	if (!dn)
		return -ENOMEM;
	if (!setup->attrs[RIO_DNET_NODE_A_ADDRESS]) {
		NL_SET_ERR_MSG(setup->extack, "a DeviceNet node needs an address");
		return -EINVAL;
	}
	node->address = rio_setup_u32(setup, RIO_DNET_NODE_A_ADDRESS, 0);
	dn->node = node;

	spin_lock_bh(&dl->link->lock);
	taken = configured(dl) & BIT_ULL(node->address);
	spin_unlock_bh(&dl->link->lock);
	if (taken) {
		NL_SET_ERR_MSG(setup->extack, "the link or another of its nodes has that address");
		return -EADDRINUSE;
	}
	return dnet_settings_check_role(dl->link->role, setup) ?: dl->role->node_init(dn, setup);
}

static void node_start(struct rio_node *node)
{
	struct dnet_link *dl = dnet_link_of(&node->obj);

	if (dl->link->role != RIO_ROLE_ADAPTER)
		dl->nodes[node->address] = node;
	rio_link_schedule(dl->link, ktime_get());
}

static void node_stop(struct rio_node *node)
{
	struct dnet_link *dl = dnet_link_of(&node->obj);

	if (dl->role->node_stop)
		dl->role->node_stop(node->priv);
	if (dl->nodes[node->address] == node)
		dl->nodes[node->address] = NULL;
	dnet_port_flush(dl->port);
}

static void tick(struct rio_link *link, ktime_t now)
{
	struct dnet_link *dl = link->priv;

	dl->role->tick(dl, now);
	read_port(dl);
}

static long get_heard(struct dnet_link *dl, void __user *arg)
{
	struct rio_dnet_heard heard = {};
	unsigned int mac;

	spin_lock_bh(&dl->link->lock);
	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
		heard.timestamp_ns[mac] = ktime_to_ns(dl->heard[mac]);
	heard.configured = configured(dl);
	spin_unlock_bh(&dl->link->lock);
	return copy_to_user(arg, &heard, sizeof(heard)) ? -EFAULT : 0;
}

static long get_identity(struct rio_node *node, void __user *arg)
{
	const struct dnet_master *master = &dnet_node_of(node)->remote.master;
	struct rio_link *link = node->obj.link;
	struct rio_dnet_identity identity = {};
	int err = 0;

	spin_lock_bh(&link->lock);
	if (link->role == RIO_ROLE_ADAPTER) {
		identity = dnet_node_of(node)->local.slave.config.identity;
	} else if (link->role == RIO_ROLE_SCANNER && master->identified) {
		identity.vendor = master->identity[DNET_KEY_VENDOR];
		identity.device_type = master->identity[DNET_KEY_DEVICE_TYPE];
		identity.product_code = master->identity[DNET_KEY_PRODUCT_CODE];
		identity.revision = master->identity[DNET_KEY_REVISION];
		identity.serial = master->identity[DNET_KEY_SERIAL];
		strscpy(identity.name, master->name, sizeof(identity.name));
	} else {
		err = -ENODATA;
	}
	spin_unlock_bh(&link->lock);
	return err ?: copy_to_user(arg, &identity, sizeof(identity)) ? -EFAULT : 0;
}

static long bus_ioctl(struct rio_object *obj, struct rio_file *file, unsigned int cmd,
		      void __user *arg)
{
	struct rio_node *node = rio_node_of(obj);

	static_assert(sizeof(struct rio_dnet_heard) == 544);
	static_assert(sizeof(struct rio_dnet_identity) == 64);

	switch (cmd) {
	case RIO_DNET_GET_HEARD:
		return node ? -EOPNOTSUPP : get_heard(dnet_link_of(obj), arg);
	case RIO_DNET_GET_IDENTITY:
		return node ? get_identity(node, arg) : -EOPNOTSUPP;
	default:
		return -ENOTTY;
	}
}

const struct rio_bus_ops rio_devicenet_ops = {
	.bus = RIO_BUS_DEVICENET,
	.roles = BIT(RIO_ROLE_SCANNER) | BIT(RIO_ROLE_ADAPTER) | BIT(RIO_ROLE_MONITOR),
	.word_size = 1,
	.link_size = sizeof(struct dnet_link),
	.link_policy = dnet_link_policy,
	.link_maxattr = RIO_DNET_LINK_A_MAX,
	.node_policy = dnet_node_policy,
	.node_maxattr = RIO_DNET_NODE_A_MAX,
	.link_counters = link_counters,
	.node_counters = node_counters,
	.link_init = link_init,
	.link_start = link_start,
	.link_stop = link_stop,
	.node_init = node_init,
	.node_start = node_start,
	.node_stop = node_stop,
	.node_restart = dnet_adapter_restart,
	.tick = tick,
	.write = dnet_files_write,
	.submit = dnet_scanner_submit,
	.cancel = dnet_scanner_cancel,
	.ioctl = bus_ioctl,
};

int rio_devicenet_init(void)
{
	int err = dnet_port_init();

	if (err)
		return err;
	err = dnet_socket_init();
	if (err)
		dnet_port_exit();
	return err;
}

void rio_devicenet_exit(void)
{
	dnet_socket_exit();
	dnet_port_exit();
}
