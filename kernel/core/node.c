// SPDX-License-Identifier: GPL-2.0
/* Adding and deleting nodes. */
#include <linux/slab.h>

#include "core/internal.h"
#include "core/quota.h"

static int rio_node_check(const struct rio_spec *spec)
{
	struct netlink_ext_ack *extack = spec->setup.extack;
	u32 allowed = 0;

	if (!spec->link->ops->node_init) {
		NL_SET_ERR_MSG(extack, "this bus has no nodes");
		return -EOPNOTSUPP;
	}
	if (spec->kind != (spec->profile ? RIO_KIND_DRIVE : RIO_KIND_RACK)) {
		NL_SET_ERR_MSG(extack, "a drive has a profile, and a rack has none");
		return -EINVAL;
	}
	if (spec->link->role == RIO_ROLE_ADAPTER)
		allowed = RIO_NODE_F_NEEDS_BACKEND | RIO_NODE_F_HOLD_LAST;
	else if (spec->link->role == RIO_ROLE_SCANNER)
		allowed = RIO_NODE_F_SAFE_ON_LOSS;
	if (spec->flags & ~allowed) {
		NL_SET_ERR_MSG(extack, "a flag is unknown, or is not for a link of this role");
		return -EINVAL;
	}
	return rio_quota_check_object(spec);
}

static int rio_node_build(struct rio_node *node, struct rio_spec *spec)
{
	const struct rio_bus_ops *ops = spec->link->ops;
	int err;

	err = rio_object_init(&node->obj, spec->link, spec);
	if (err)
		return err;
	node->flags = spec->flags | (spec->learned ? RIO_NODE_F_LEARNED : 0);
	node->profile = spec->profile;
	node->variant = spec->variant;
	node->priv = kvzalloc(ops->node_size, GFP_KERNEL);
	if (!node->priv)
		return -ENOMEM;

	err = rio_config_parse(spec, ops->node_policy, ops->node_maxattr);
	if (!err)
		err = ops->node_init(node, &spec->setup);
	if (!err)
		err = rio_map_create(&node->obj);
	if (!err)
		err = rio_outbox_create(node);
	if (err || spec->kind != RIO_KIND_DRIVE || !rio_is_scanner(&node->obj))
		return err;

	node->port_ops = rio_drive_port;
	return node->port_ops->attach(node, spec->setup.extack);
}

int rio_node_create(struct rio_spec *spec)
{
	struct rio_link *link = spec->link;
	struct rio_node *node;
	int err;

	err = rio_node_check(spec);
	if (err)
		return err;
	node = kzalloc(sizeof(*node), GFP_KERNEL);
	if (!node)
		return -ENOMEM;
	err = rio_node_build(node, spec);
	if (err) {
		rio_object_put(&node->obj);
		return err;
	}

	spin_lock_bh(&link->lock);
	list_add_tail(&node->list, &link->nodes);
	node->obj.map->mode = link->obj.map->mode;
	rio_node_refresh(node);
	if (node->port_ops)
		node->port_ops->make_safe(node);
	if (link->ops->node_start)
		link->ops->node_start(node);
	spin_unlock_bh(&link->lock);

	err = rio_object_publish(&node->obj);
	if (err)
		rio_node_delete(node);
	return err;
}

/* A device may be set to hold its outputs when its scanner goes quiet, so tell it first. */
void rio_node_close(struct rio_node *node)
{
	spin_lock_bh(&node->obj.link->lock);
	node->obj.closing = true;
	rio_node_make_safe(node);
	spin_unlock_bh(&node->obj.link->lock);
}

static bool rio_node_drained(struct rio_node *node)
{
	bool drained;

	spin_lock_bh(&node->obj.link->lock);
	drained = !rio_node_pending(node);
	spin_unlock_bh(&node->obj.link->lock);
	return drained;
}

bool rio_node_drain(struct rio_node *node, unsigned long deadline)
{
	long left = deadline - jiffies;

	return wait_event_timeout(node->obj.wait, rio_node_drained(node), max(left, 0L));
}

void rio_node_delete(struct rio_node *node)
{
	struct rio_link *link = node->obj.link;

	rio_object_unpublish(&node->obj);

	spin_lock_bh(&link->lock);
	rio_object_kill(&node->obj);
	if (link->ops->node_stop)
		link->ops->node_stop(node);
	list_del(&node->list);
	rio_link_schedule(link, ktime_get());
	spin_unlock_bh(&link->lock);

	if (node->port_ops)
		node->port_ops->detach(node);
	rio_object_put(&node->obj);
}
