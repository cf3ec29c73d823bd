// SPDX-License-Identifier: GPL-2.0
/* Remote I/O's operations for the core and for the tty, each handed on to the link's role. */

#include <linux/random.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

#include "private.h"

ktime_t rio_cable_speak(struct rio_link *link, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);
	size_t count = rio_frame_encode(&cable->spoken, cable->wire);

	/* A frame that has not left yet is out of date. */
	rio_tty_discard(&cable->port);
	if (rio_tty_send(&cable->port, cable->wire, count))
		link->obj.counters[RIO_CABLE_SEND_ERRORS]++;
	else
		link->obj.counters[RIO_CABLE_SENT]++;
	return ktime_add_ns(now, (u64)count * cable->port.byte_ns);
}

static void rio_cable_hear(struct rio_link *link, const struct rio_frame *frame, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);

	link->obj.counters[RIO_CABLE_RECEIVED]++;
	rio_discover_note(link, frame);
	if (link->role == RIO_ROLE_SCANNER) {
		rio_scan_hear(&cable->scan, frame, now);
		return;
	}
	if (cable->visiting)
		return;
	if (link->role == RIO_ROLE_ADAPTER)
		rio_adapter_hear(link, frame, now);
	if (cable->monitors)
		rio_monitor_hear(link, frame, now);
}

static void rio_cable_receive(struct rio_link *link, const u8 *data, const u8 *flags, size_t count,
			      ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);
	bool scanner = link->role == RIO_ROLE_SCANNER;
	enum rio_deframed result;
	size_t i;

	if (scanner)
		rio_scan_hear_bytes(&cable->scan, now);
	for (i = 0; i < count; i++) {
		result = rio_deframer_push(&cable->deframer, data[i],
					   flags && flags[i] != TTY_NORMAL, &cable->heard);
		if (result == RIO_DEFRAMED_FRAME) {
			rio_cable_hear(link, &cable->heard, now);
		} else if (result == RIO_DEFRAMED_GARBAGE) {
			link->obj.counters[RIO_CABLE_BAD_FRAMES]++;
			cable->heard_flags |= RIO_REMOTEIO_HEARD_NOISE;
			if (scanner)
				rio_scan_hear_garbage(&cable->scan, now);
		}
	}
	if (scanner)
		rio_scanner_run(link, now);
	else
		rio_adapter_speak(link, now);
	rio_lamps_update(link, now);
}

static void rio_cable_sent(struct rio_link *link, ktime_t when, int err)
{
	if (err)
		link->obj.counters[RIO_CABLE_SEND_ERRORS]++;
	else if (link->role == RIO_ROLE_SCANNER)
		rio_scan_sent(&rio_cable(link)->scan, when);
}

static void rio_cable_attached(struct rio_link *link, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);

	memset(&cable->deframer, 0, sizeof(cable->deframer));
	if (link->role == RIO_ROLE_SCANNER) {
		cable->scan.number = get_random_u32();
		cable->scan.recent = 0;
		rio_scan_start(&cable->scan, now);
		rio_scanner_run(link, now);
	} else {
		rio_set_online(&link->obj);
	}
	rio_link_schedule(link, now);
}

static void rio_cable_detached(struct rio_link *link)
{
	struct rio_cable *cable = rio_cable(link);

	cable->reply_waiting = false;
	if (link->role == RIO_ROLE_SCANNER)
		rio_scan_stop(&cable->scan);
	rio_link_schedule(link, ktime_get());
}

static const struct rio_tty_ops rio_cable_tty_ops = {
	.attached = rio_cable_attached,
	.detached = rio_cable_detached,
	.receive = rio_cable_receive,
	.sent = rio_cable_sent,
};

static int rio_cable_attach(struct rio_link *link, const struct rio_setup *setup)
{
	struct rio_cable *cable = rio_cable(link);
	int err = rio_tty_attach(&cable->port, link, &rio_cable_tty_ops, setup);

	if (err || READ_ONCE(cable->port.baud) == cable->baud)
		return err;
	err = rio_tty_set_baud(&cable->port, cable->baud);
	if (!err)
		return 0;

	NL_SET_ERR_MSG(setup->extack, "the port cannot run at that baud rate");
	rio_tty_release(&cable->port);
	spin_lock_bh(&link->lock);
	rio_set_state(&link->obj, RIO_STATE_DETACHED, RIO_REASON_LINK_DOWN, 0,
		      "the port cannot run at %u baud", cable->baud);
	rio_cable_detached(link);
	spin_unlock_bh(&link->lock);
	return err;
}

static int rio_cable_start(struct rio_link *link, const struct rio_setup *setup)
{
	int err;

	if (link->role == RIO_ROLE_SCANNER) {
		spin_lock_bh(&link->lock);
		rio_files_restore(link);
		spin_unlock_bh(&link->lock);
	}
	err = rio_cable_attach(link, setup);
	if (!err)
		rio_lamps_register(link);
	return err;
}

static void rio_cable_stop(struct rio_link *link)
{
	rio_tty_release(&rio_cable(link)->port);
	rio_lamps_unregister(link);
}

static void rio_cable_tick(struct rio_link *link, ktime_t now)
{
	struct rio_node *node;

	if (link->role == RIO_ROLE_SCANNER) {
		rio_scanner_run(link, now);
		rio_images_take_outputs(link);
	} else {
		rio_for_each_node(node, link) {
			if (rio_is_observed(&node->obj))
				rio_monitor_tick(node, now);
			else
				rio_adapter_tick(node, now);
		}
		rio_adapter_speak(link, now);
	}
	rio_lamps_update(link, now);
}

static void rio_rack_start(struct rio_node *node)
{
	if (rio_is_scanner(&node->obj))
		rio_scanner_start_node(node);
	else
		rio_monitor_make_room(node->obj.link, &rio_rack(node)->place, node);
}

static void rio_rack_stop(struct rio_node *node)
{
	if (rio_is_scanner(&node->obj))
		rio_scanner_stop_node(node);
	else if (rio_is_presented(&node->obj))
		rio_adapter_reset(node);
}

static void rio_rack_set_inhibit(struct rio_node *node)
{
	if (rio_is_scanner(&node->obj))
		rio_scanner_set_inhibit(node);
	else
		rio_adapter_set_inhibit(node);
	rio_link_schedule(node->obj.link, ktime_get());
}

static int rio_cable_write(struct rio_object *obj, const struct rio_file *writer,
			   const struct rio_write *write)
{
	if (rio_node_of(obj))
		return rio_cyclic_write(rio_node_of(obj), write);
	if (!rio_is_scanner(obj))
		return -EACCES;
	if (write->id == RIO_IMAGE_OUTPUTS)
		return rio_images_write(obj->link, writer, write);
	return write->id == RIO_IMAGE_CONTROL ? rio_files_write(obj->link, writer, write) : -EACCES;
}

static int rio_cable_get_indicators(struct rio_link *link, void __user *arg)
{
	struct rio_remoteio_indicators indicators;

	spin_lock_bh(&link->lock);
	rio_indicators_get(link, &indicators);
	spin_unlock_bh(&link->lock);
	return copy_to_user(arg, &indicators, sizeof(indicators)) ? -EFAULT : 0;
}

static long rio_cable_ioctl(struct rio_object *obj, struct rio_file *file, unsigned int cmd,
			    void __user *arg)
{
	if (cmd == RIO_REMOTEIO_SET_SWITCHES)
		return rio_adapter_set_switches(obj, file, arg);
	if (cmd != RIO_REMOTEIO_GET_INDICATORS && cmd != RIO_REMOTEIO_DISCOVER)
		return -ENOTTY;
	if (READ_ONCE(obj->dead))
		return -ENODEV;
	if (rio_node_of(obj))
		return -EOPNOTSUPP;
	if (cmd == RIO_REMOTEIO_DISCOVER)
		return rio_discover_ioctl(obj->link, file, arg);
	return rio_cable_get_indicators(obj->link, arg);
}

static const char *const rio_cable_counters[] = {
	[RIO_CABLE_SENT] = "frames_sent",
	[RIO_CABLE_RECEIVED] = "frames_received",
	[RIO_CABLE_BAD_FRAMES] = "bad_frames",
	[RIO_CABLE_SEND_ERRORS] = "send_errors",
	[RIO_CABLE_SCANS] = "scans",
	[RIO_CABLE_TIMEOUTS] = "timeouts",
	[RIO_CABLE_LATE_REPLIES] = "late_replies",
	NULL,
};

static const char *const rio_rack_counters[] = {
	[RIO_RACK_EXCHANGES] = "exchanges",
	[RIO_RACK_RETRIES] = "retries",
	[RIO_RACK_LOSSES] = "losses",
	[RIO_RACK_BLOCK_TRANSFERS] = "block_transfers",
	[RIO_RACK_BLOCK_ERRORS] = "block_errors",
	NULL,
};

const struct rio_bus_ops rio_remoteio_ops = {
	.bus = RIO_BUS_REMOTEIO,
	.roles = BIT(RIO_ROLE_SCANNER) | BIT(RIO_ROLE_ADAPTER) | BIT(RIO_ROLE_MONITOR),
	.word_size = 2,
	.link_size = sizeof(struct rio_cable),
	.node_size = sizeof(struct rio_rack),
	.link_policy = rio_cable_policy,
	.link_maxattr = RIO_REMOTEIO_LINK_A_MAX,
	.node_policy = rio_rack_policy,
	.node_maxattr = RIO_REMOTEIO_NODE_A_MAX,
	.link_counters = rio_cable_counters,
	.node_counters = rio_rack_counters,
	.link_init = rio_cable_init,
	.link_start = rio_cable_start,
	.link_attach = rio_cable_attach,
	.link_stop = rio_cable_stop,
	.node_init = rio_rack_init,
	.node_start = rio_rack_start,
	.node_stop = rio_rack_stop,
	.node_restart = rio_adapter_restart,
	.tick = rio_cable_tick,
	.set_mode = rio_scanner_set_mode,
	.set_inhibit = rio_rack_set_inhibit,
	.write = rio_cable_write,
	.submit = rio_block_submit,
	.cancel = rio_block_cancel,
	.ioctl = rio_cable_ioctl,
};
