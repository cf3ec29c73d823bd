// SPDX-License-Identifier: GPL-2.0
/*
 * The lifetime and the name space of links and nodes.
 *
 * Removal marks an object dead under its link's lock, and every system call
 * checks that mark under the same lock. The memory, the lock and the mapping
 * last as long as any descriptor does, because a descriptor holds its object
 * and a node holds its link.
 */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "core/internal.h"
#include "core/quota.h"

/* Covers rio_objects, rio_generation, and adding or removing anything. */
DEFINE_MUTEX(rio_config_lock);
LIST_HEAD(rio_objects);
u32 rio_generation = 1;

static void rio_object_release(struct kref *ref)
{
	struct rio_object *obj = container_of(ref, struct rio_object, ref);
	struct rio_node *node = rio_node_of(obj);
	struct rio_link *link = obj->link;

	vfree(obj->map);
	kfree(obj->layout);
	kfree(obj->events);
	kfree(obj->config);
	kfree(obj->userdata);
	if (!node) {
		kvfree(link->meters);
		kvfree(link->priv);
		kfree(link);
		return;
	}
	kvfree(node->outbox);
	kvfree(node->backlog);
	kvfree(node->priv);
	kfree(node->port);
	kfree(node);
	rio_object_put(&link->obj);
}

void rio_object_get(struct rio_object *obj)
{
	kref_get(&obj->ref);
}

void rio_object_put(struct rio_object *obj)
{
	kref_put(&obj->ref, rio_object_release);
}

static int rio_attr_keep(struct nlattr **copy, const struct nlattr *attr)
{
	struct nlattr *fresh;

	if (!attr)
		return 0;
	fresh = kmemdup(attr, nla_attr_size(nla_len(attr)), GFP_KERNEL);
	if (!fresh)
		return -ENOMEM;
	kfree(*copy);
	*copy = fresh;
	return 0;
}

int rio_object_set_userdata(struct rio_object *obj, const struct nlattr *userdata)
{
	return rio_attr_keep(&obj->userdata, userdata);
}

/* Whatever this returns, rio_object_put() undoes it. */
int rio_object_init(struct rio_object *obj, struct rio_link *link, const struct rio_spec *spec)
{
	kref_init(&obj->ref);
	obj->link = link;
	obj->kind = spec->kind;
	if (obj != &link->obj)
		rio_object_get(&link->obj);
	strscpy(obj->name, spec->name, sizeof(obj->name));
	init_waitqueue_head(&obj->wait);
	INIT_LIST_HEAD(&obj->all);
	obj->state_ns = ktime_get_ns();

	obj->events = kcalloc(RIO_EVENTS_KEPT, sizeof(*obj->events), GFP_KERNEL);
	obj->layout = kcalloc(RIO_IMAGES_MAX, sizeof(*obj->layout), GFP_KERNEL);
	if (!obj->events || !obj->layout)
		return -ENOMEM;
	rio_image_declare(obj, RIO_IMAGE_INPUTS, 0, 0);
	rio_image_declare(obj, RIO_IMAGE_OUTPUTS, 0, 0);

	return rio_attr_keep(&obj->config, spec->config) ?:
		       rio_object_set_userdata(obj, spec->userdata);
}

/* Fills in spec->setup.attrs, which the caller of the create function frees. */
int rio_config_parse(struct rio_spec *spec, const struct nla_policy *policy, u32 maxattr)
{
	struct rio_setup *setup = &spec->setup;

	setup->attrs = kcalloc(maxattr + 1, sizeof(*setup->attrs), GFP_KERNEL);
	if (!setup->attrs)
		return -ENOMEM;
	if (!spec->config)
		return 0;
	return nla_parse_nested(setup->attrs, maxattr, spec->config, policy, setup->extack);
}

struct rio_object *rio_object_find(const char *name)
{
	struct rio_object *obj;

	lockdep_assert_held(&rio_config_lock);
	list_for_each_entry(obj, &rio_objects, all)
		if (!strcmp(obj->name, name))
			return obj;
	return NULL;
}

int rio_object_publish(struct rio_object *obj)
{
	int err = rio_chardev_add(obj);

	if (err)
		return err;
	list_add_tail(&obj->all, &rio_objects);
	rio_quota_count_object(obj, 1);
	rio_generation++;

	spin_lock_bh(&obj->link->lock);
	rio_event_add(obj, RIO_EVENT_ADDED, 0, "added");
	spin_unlock_bh(&obj->link->lock);
	return 0;
}

void rio_object_unpublish(struct rio_object *obj)
{
	if (list_empty(&obj->all))
		return;
	list_del_init(&obj->all);
	rio_quota_count_object(obj, -1);
	rio_generation++;
	rio_chardev_remove(obj);
}

void rio_object_kill(struct rio_object *obj)
{
	obj->closing = true;
	obj->dead = true;
	rio_requests_fail_object(obj, -ENODEV);
	rio_state_force(obj, RIO_STATE_REMOVED, RIO_REASON_REQUESTED, 0, "removed");
	obj->claim = NULL;
	obj->server = NULL;
}
