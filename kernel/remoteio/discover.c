// SPDX-License-Identifier: GPL-2.0
/* RIO_REMOTEIO_DISCOVER: what is on the cable, by asking where that is safe, else by listening. */

#include <linux/capability.h>
#include <linux/delay.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "private.h"

#define RIO_DISCOVER_LISTEN_MS 1500
#define RIO_DISCOVER_POLL_MS 20
/* Among the flags in cable->seen: heard since the discovery began. */
#define RIO_SIGHTING_FRESH BIT(7)

void rio_discover_note(struct rio_link *link, const struct rio_frame *frame)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_remoteio_sighting *seen = &cable->seen[frame->address];

	if (rio_frame_is_request(frame)) {
		if (!rio_scan_is_echo(&cable->scan, frame))
			cable->heard_flags |= RIO_REMOTEIO_HEARD_SCANNER;
	} else if (frame->kind == RIO_FRAME_IDENTITY) {
		*seen = frame->identity;
		seen->flags |= RIO_SIGHTING_FRESH;
	} else if (frame->kind == RIO_FRAME_INPUTS) {
		if (seen->quarters != frame->size / RIO_QUARTER_BYTES)
			*seen = (struct rio_remoteio_sighting){ frame->size / RIO_QUARTER_BYTES };
		seen->flags |= RIO_SIGHTING_FRESH;
	} else if (frame->kind != RIO_FRAME_BLOCK_REFUSED) {
		seen->blocks |= BIT(frame->slot);
	}
}

/* At another speed, the link's own nodes must not come to life. */
static void rio_discover_visit(struct rio_link *link, bool visiting)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_scan *scan = &cable->scan;

	cable->visiting = visiting;
	cable->reply_waiting = false;
	scan->survey_only = visiting;
	if (scan->phase != RIO_SCAN_STOPPED && scan->phase != RIO_SCAN_SILENCED)
		rio_scan_start(scan, ktime_get());
	rio_link_schedule(link, ktime_get());
}

static int rio_discover_begin(struct rio_link *link, struct rio_file *file, bool visiting)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_node *node;
	int err = 0;

	if (link->obj.dead)
		return -ENODEV;
	if (link->role == RIO_ROLE_SCANNER)
		err = rio_may_change(&link->obj, file);
	if (err)
		return err;
	if (!rio_tty_is_attached(&cable->port))
		return -ENOLINK;
	if (cable->discovering)
		return -EBUSY;
	rio_for_each_node(node, link)
		if (visiting && rio_is_online(&node->obj))
			return -EBUSY;

	cable->discovering = true;
	if (visiting)
		rio_discover_visit(link, true);
	return 0;
}

static void rio_discover_clear(struct rio_link *link)
{
	struct rio_cable *cable = rio_cable(link);
	unsigned int i;

	for (i = 0; i < RIO_REMOTEIO_ADDRESSES; i++)
		cable->seen[i].flags &= ~RIO_SIGHTING_FRESH;
	cable->heard_flags = 0;
	if (link->role == RIO_ROLE_SCANNER)
		cable->scan.unsurveyed = RIO_REMOTEIO_ADDRESSES;
	rio_link_schedule(link, ktime_get());
}

/* Goes on for as long as the scanner is asking, and then for the last of the replies. */
static int rio_discover_wait(struct rio_link *link)
{
	ktime_t now = ktime_get(), end = ktime_add_ms(now, RIO_DISCOVER_LISTEN_MS);
	struct rio_cable *cable = rio_cable(link);
	const struct rio_scan *scan = &cable->scan;
	int err = 0;

	while (!err && now < end) {
		if (msleep_interruptible(RIO_DISCOVER_POLL_MS))
			return -EINTR;
		spin_lock_bh(&link->lock);
		now = ktime_get();
		if (link->obj.dead)
			err = -ENODEV;
		else if (!rio_tty_is_attached(&cable->port))
			err = -ENOLINK;
		else if (scan->unsurveyed && scan->obstacle == RIO_OBSTACLE_NONE)
			end = max(end, now + 2 * (scan->timeout_ns + scan->interscan_ns));
		spin_unlock_bh(&link->lock);
	}
	return err;
}

static void rio_discover_report(const struct rio_cable *cable, struct rio_remoteio_discovery *out)
{
	unsigned int i;

	out->flags = cable->heard_flags;
	if (cable->scan.obstacle == RIO_OBSTACLE_NOISE)
		out->flags |= RIO_REMOTEIO_HEARD_NOISE;
	memset(out->found, 0, sizeof(out->found));
	for (i = 0; i < RIO_REMOTEIO_ADDRESSES; i++) {
		if (!(cable->seen[i].flags & RIO_SIGHTING_FRESH))
			continue;
		out->found[i] = cable->seen[i];
		out->found[i].flags &= ~RIO_SIGHTING_FRESH;
	}
}

static int rio_discover(struct rio_link *link, struct rio_file *file,
			struct rio_remoteio_discovery *discovery)
{
	struct rio_cable *cable = rio_cable(link);
	bool visiting = discovery->baud != cable->baud;
	int err;

	if (visiting && !capable(CAP_NET_ADMIN))
		return -EPERM;
	spin_lock_bh(&link->lock);
	err = rio_discover_begin(link, file, visiting);
	spin_unlock_bh(&link->lock);
	if (err)
		return err;

	if (visiting)
		err = rio_tty_set_baud(&cable->port, discovery->baud);
	if (!err) {
		spin_lock_bh(&link->lock);
		rio_discover_clear(link);
		spin_unlock_bh(&link->lock);
		err = rio_discover_wait(link);
	}

	spin_lock_bh(&link->lock);
	rio_discover_report(cable, discovery);
	cable->scan.unsurveyed = 0;
	spin_unlock_bh(&link->lock);
	if (visiting)
		rio_tty_set_baud(&cable->port, cable->baud);

	spin_lock_bh(&link->lock);
	if (visiting)
		rio_discover_visit(link, false);
	cable->discovering = false;
	spin_unlock_bh(&link->lock);
	return err;
}

int rio_discover_ioctl(struct rio_link *link, struct rio_file *file, void __user *arg)
{
	struct rio_remoteio_discovery *discovery = memdup_user(arg, sizeof(*discovery));
	int err = -EINVAL;

	if (IS_ERR(discovery))
		return PTR_ERR(discovery);
	discovery->baud = discovery->baud ?: rio_cable(link)->baud;
	if (rio_baud_is_valid(discovery->baud) && !discovery->flags &&
	    !memchr_inv(discovery->padding, 0, sizeof(discovery->padding)))
		err = rio_discover(link, file, discovery);
	if (!err && copy_to_user(arg, discovery, sizeof(*discovery)))
		err = -EFAULT;
	kfree(discovery);
	return err;
}
