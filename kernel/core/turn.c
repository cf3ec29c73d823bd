// SPDX-License-Identifier: GPL-2.0
/*
 * Whose turn it is to change the configuration. A lock file would not do: any user could hold one
 * that all may open, and a confined service could not make one that only root may.
 */
#include <linux/mutex.h>
#include <linux/notifier.h>

#include "core/turn.h"

/* Covers the two below, which name a socket. No socket of userspace has the port 0. */
static DEFINE_MUTEX(rio_turn_lock);
static u64 rio_turn_net;
static u32 rio_turn_port;

int rio_turn_take(struct genl_info *info)
{
	int err = 0;

	mutex_lock(&rio_turn_lock);
	if (rio_turn_port) {
		GENL_SET_ERR_MSG(info, "another program is changing the configuration");
		err = -EBUSY;
	} else {
		rio_turn_net = genl_info_net(info)->net_cookie;
		rio_turn_port = info->snd_portid;
	}
	mutex_unlock(&rio_turn_lock);
	return err;
}

static bool rio_turn_give_up(const struct net *net, u32 port)
{
	bool had;

	mutex_lock(&rio_turn_lock);
	had = rio_turn_port == port && rio_turn_net == net->net_cookie;
	if (had)
		rio_turn_port = 0;
	mutex_unlock(&rio_turn_lock);
	return had;
}

int rio_turn_end(struct genl_info *info)
{
	if (rio_turn_give_up(genl_info_net(info), info->snd_portid))
		return 0;
	GENL_SET_ERR_MSG(info, "this socket does not have the lock");
	return -ENOLCK;
}

static int rio_turn_notify(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *closed = data;

	if (event == NETLINK_URELEASE && closed->protocol == NETLINK_GENERIC)
		rio_turn_give_up(closed->net, closed->portid);
	return NOTIFY_DONE;
}

static struct notifier_block rio_turn_notifier = {
	.notifier_call = rio_turn_notify,
};

int rio_turn_init(void)
{
	return netlink_register_notifier(&rio_turn_notifier);
}

void rio_turn_exit(void)
{
	netlink_unregister_notifier(&rio_turn_notifier);
}
