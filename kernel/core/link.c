// SPDX-License-Identifier: GPL-2.0
/* Adding and deleting links. */
#include <linux/module.h>
#include <linux/slab.h>
#include <net/net_namespace.h>

#include "core/internal.h"
#include "core/quota.h"

static int rio_link_check(const struct rio_spec *spec, const struct rio_bus_ops *ops)
{
	struct netlink_ext_ack *extack = spec->setup.extack;

	if (!ops) {
		NL_SET_ERR_MSG(extack, "this module does not have that bus");
		return -EOPNOTSUPP;
	}
	if (!(ops->roles & BIT(spec->role))) {
		NL_SET_ERR_MSG(extack, "the bus does not have that role");
		return -EOPNOTSUPP;
	}
	if (spec->mode != RIO_MODE_PROGRAM && spec->role != RIO_ROLE_SCANNER) {
		NL_SET_ERR_MSG(extack, "only a scanner has a mode of its own");
		return -EINVAL;
	}
	if (spec->setup.fd >= 0 && !ops->link_attach) {
		NL_SET_ERR_MSG(extack, "only a link on a serial port takes a descriptor");
		return -EINVAL;
	}
	return rio_quota_check_object(spec);
}

static int rio_link_build(struct rio_link *link, struct rio_spec *spec)
{
	const struct rio_bus_ops *ops = link->ops;
	int err;

	err = rio_object_init(&link->obj, link, spec);
	if (err)
		return err;
	link->priv = kvzalloc(ops->link_size, GFP_KERNEL);
	link->meters = rio_meters_create();
	if (!link->priv || !link->meters)
		return -ENOMEM;
	err = rio_config_parse(spec, ops->link_policy, ops->link_maxattr);
	if (!err && ops->link_init)
		err = ops->link_init(link, &spec->setup);
	if (!err)
		err = rio_map_create(&link->obj);
	if (err)
		return err;
	link->obj.map->state = RIO_STATE_CONNECTING;
	link->obj.map->mode = spec->mode;
	return 0;
}

int rio_link_create(struct rio_spec *spec)
{
	const struct rio_bus_ops *ops = rio_bus_find(spec->bus);
	struct rio_link *link;
	int err;

	err = rio_link_check(spec, ops);
	if (err)
		return err;
	link = kzalloc(sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;
	if (!try_module_get(THIS_MODULE)) {
		kfree(link);
		return -ENODEV;
	}
	spin_lock_init(&link->lock);
	INIT_LIST_HEAD(&link->nodes);
	INIT_LIST_HEAD(&link->requests);
	INIT_LIST_HEAD(&link->captures);
	rio_timer_init(link);
	link->ops = ops;
	link->role = spec->role;
	link->net_cookie = spec->setup.net->net_cookie;

	err = rio_link_build(link, spec) ?: ops->link_start(link, &spec->setup);
	if (err) {
		rio_object_put(&link->obj);
		module_put(THIS_MODULE);
		return err;
	}

	spin_lock_bh(&link->lock);
	link->started = true;
	rio_timer_arm(link);
	spin_unlock_bh(&link->lock);

	err = rio_object_publish(&link->obj);
	if (err)
		rio_link_delete(link);
	return err;
}

void rio_link_delete(struct rio_link *link)
{
	unsigned long deadline = jiffies + RIO_DRAIN_TIME;
	struct rio_node *node, *next;

	rio_for_each_node(node, link)
		rio_node_close(node);
	rio_for_each_node(node, link)
		rio_node_drain(node, deadline);
	list_for_each_entry_safe(node, next, &link->nodes, list)
		rio_node_delete(node);

	rio_object_unpublish(&link->obj);
	spin_lock_bh(&link->lock);
	rio_object_kill(&link->obj);
	rio_captures_wake(link);
	spin_unlock_bh(&link->lock);

	/* Nothing arms a dead link's timer, so it stays cancelled. */
	hrtimer_cancel(&link->timer);
	if (link->ops->link_stop)
		link->ops->link_stop(link);
	rio_object_put(&link->obj);
	module_put(THIS_MODULE);
}
