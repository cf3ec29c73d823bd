// SPDX-License-Identifier: GPL-2.0
/* The limits on links, nodes, descriptors and messages. */
#include <linux/stringify.h>

#include "core/quota.h"

#define RIO_LINKS_MAX 256
#define RIO_NODES_MAX 4096
/* Of each kind, on one device. */
#define RIO_DESCRIPTORS_MAX 1024
/* On one link. Besides their memory, these bound the walks that are made under its lock. */
#define RIO_READERS_MESSAGES_MAX 1024
#define RIO_WRITERS_MESSAGES_MAX 4096

static u32 rio_link_count, rio_node_count;

int rio_quota_check_object(const struct rio_spec *spec)
{
	struct netlink_ext_ack *extack = spec->setup.extack;

	lockdep_assert_held(&rio_config_lock);
	if (spec->kind == RIO_KIND_LINK && rio_link_count == RIO_LINKS_MAX) {
		NL_SET_ERR_MSG(extack,
			       "a machine has at most " __stringify(RIO_LINKS_MAX) " links");
		return -ENOSPC;
	}
	if (spec->kind != RIO_KIND_LINK && rio_node_count == RIO_NODES_MAX) {
		NL_SET_ERR_MSG(extack,
			       "a machine has at most " __stringify(RIO_NODES_MAX) " nodes");
		return -ENOSPC;
	}
	return 0;
}

void rio_quota_count_object(const struct rio_object *obj, int change)
{
	lockdep_assert_held(&rio_config_lock);
	if (obj->kind == RIO_KIND_LINK)
		rio_link_count += change;
	else
		rio_node_count += change;
}

int rio_quota_get_descriptor(struct rio_file *file)
{
	u32 *count = &file->obj->descriptors[file->writable];

	lockdep_assert_held(&file->obj->link->lock);
	if (*count == RIO_DESCRIPTORS_MAX)
		return -EUSERS;
	++*count;
	return 0;
}

void rio_quota_put_descriptor(struct rio_file *file)
{
	lockdep_assert_held(&file->obj->link->lock);
	file->obj->descriptors[file->writable]--;
	file->obj->link->messages[file->writable] -= file->submitted;
}

int rio_quota_get_message(struct rio_file *file)
{
	u32 *count = &file->obj->link->messages[file->writable];

	lockdep_assert_held(&file->obj->link->lock);
	if (*count == (file->writable ? RIO_WRITERS_MESSAGES_MAX : RIO_READERS_MESSAGES_MAX))
		return -ENOBUFS;
	++*count;
	return 0;
}

void rio_quota_put_message(struct rio_file *file)
{
	lockdep_assert_held(&file->obj->link->lock);
	file->obj->link->messages[file->writable]--;
}
