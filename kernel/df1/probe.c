// SPDX-License-Identifier: GPL-2.0
/* Trying one station, at a speed and check that need not be the link's. */
#include <linux/capability.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "df1/link.h"

#define DF1_CMD_DIAGNOSTIC 0x06
#define DF1_FNC_STATUS 0x03

static_assert(sizeof(struct rio_df1_probe) == 112);

static int rio_df1_probe_begin(struct rio_df1 *df1, const struct rio_df1_probe *probe,
			       const struct rio_request *req)
{
	struct rio_link *link = df1->link;
	bool retune = probe->check != df1->port.settings.check ||
		      (probe->baud && probe->baud != df1->tty.baud);

	if (rio_is_observed(&link->obj))
		return -EROFS;
	if (retune && !capable(CAP_NET_ADMIN))
		return -EPERM;
	if (df1->probe || (retune && (link->obj.claim || !list_empty(&link->requests))))
		return -EBUSY;
	df1->probe = req;
	df1->probe_us = probe->timeout_ms * USEC_PER_MSEC;
	df1->borrowed = retune;
	if (retune)
		df1_port_set_check(&df1->port, probe->check);
	return 0;
}

static int rio_df1_probe_run(struct rio_df1 *df1, const struct rio_df1_probe *probe,
			     struct rio_request *req)
{
	struct rio_link *link = df1->link;
	bool other_speed;
	u32 baud;
	int err;

	spin_lock_bh(&link->lock);
	baud = df1->tty.baud;
	err = rio_df1_probe_begin(df1, probe, req);
	spin_unlock_bh(&link->lock);
	if (err)
		return err;

	other_speed = probe->baud && probe->baud != baud;
	if (other_speed)
		err = rio_tty_set_baud(&df1->tty, probe->baud);
	if (!err)
		err = rio_message_call(&link->obj, NULL, req);
	if (other_speed)
		rio_tty_set_baud(&df1->tty, baud);

	spin_lock_bh(&link->lock);
	if (df1->borrowed)
		df1_port_set_check(&df1->port, df1->port.settings.check);
	df1->borrowed = false;
	df1->probe = NULL;
	spin_unlock_bh(&link->lock);
	return err;
}

int rio_df1_probe(struct rio_df1 *df1, struct rio_df1_probe __user *arg)
{
	struct rio_df1_probe probe;
	struct rio_request *req;
	int err;

	if (copy_from_user(&probe, arg, sizeof(probe)))
		return -EFAULT;
	if (probe.check > RIO_DF1_CRC || probe.station >= RIO_DF1_BROADCAST || !probe.timeout_ms ||
	    probe.timeout_ms > U16_MAX || probe.flags & ~RIO_DF1_PROBE_F_POLL ||
	    memchr_inv(probe.padding, 0, sizeof(probe.padding)))
		return -EINVAL;
	req = kzalloc(sizeof(*req), GFP_KERNEL);
	if (!req)
		return -ENOMEM;
	req->msg.address.pccc.station = probe.station;
	if (probe.flags & RIO_DF1_PROBE_F_POLL) {
		req->msg.type = RIO_MESSAGE_DF1_POLL;
	} else {
		req->msg.type = RIO_MESSAGE_PCCC;
		req->msg.address.pccc.command = DF1_CMD_DIAGNOSTIC;
		req->msg.data[req->msg.size++] = DF1_FNC_STATUS;
	}

	err = rio_df1_probe_run(df1, &probe, req);
	probe.size = err ? 0 : min_t(u32, req->msg.size, sizeof(probe.data));
	memset(probe.data, 0, sizeof(probe.data));
	memcpy(probe.data, req->msg.data, probe.size);
	kfree(req);
	if (err && err != -EREMOTEIO)
		return err;
	return copy_to_user(arg, &probe, sizeof(probe)) ? -EFAULT : 0;
}
