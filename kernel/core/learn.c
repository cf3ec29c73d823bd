// SPDX-License-Identifier: GPL-2.0
/* Nodes that a bus finds by listening. It cannot sleep, so a work item adds and deletes them. */
#include <linux/slab.h>
#include <net/net_namespace.h>

#include "core/internal.h"

#define RIO_LESSONS_MAX 256

/* Holds a reference to @obj: the link of a node to add, or the node to delete. */
struct rio_lesson {
	struct list_head list;
	struct rio_object *obj;
	char name[RIO_NAME_SIZE];
	u8 config[] __aligned(NLA_ALIGNTO); /* a whole RIO_A_CONFIG */
};

/* Covers the list and its length; nests inside a link's lock. */
static DEFINE_SPINLOCK(rio_lessons_lock);
static LIST_HEAD(rio_lessons);
static u32 rio_lesson_count;

static void rio_lesson_apply(struct rio_lesson *lesson)
{
	struct rio_spec spec = {
		.name = lesson->name,
		.kind = RIO_KIND_RACK,
		.link = lesson->obj->link,
		.learned = true,
		.config = (struct nlattr *)lesson->config,
		.setup = { .fd = -1, .net = &init_net },
	};

	if (lesson->obj->dead)
		return;
	if (rio_node_of(lesson->obj))
		rio_node_delete(rio_node_of(lesson->obj));
	else if (!rio_object_find(lesson->name))
		rio_node_create(&spec);
	kfree(spec.setup.attrs);
}

static void rio_learn_work(struct work_struct *work)
{
	struct rio_lesson *lesson, *next;
	LIST_HEAD(lessons);

	spin_lock_bh(&rio_lessons_lock);
	list_splice_init(&rio_lessons, &lessons);
	rio_lesson_count = 0;
	spin_unlock_bh(&rio_lessons_lock);

	mutex_lock(&rio_config_lock);
	list_for_each_entry_safe(lesson, next, &lessons, list) {
		rio_lesson_apply(lesson);
		rio_object_put(lesson->obj);
		kfree(lesson);
	}
	mutex_unlock(&rio_config_lock);
}

static DECLARE_WORK(rio_learn, rio_learn_work);

static int rio_lesson_add(struct rio_object *obj, const char *name, const void *config, size_t size)
{
	struct nlattr header = { nla_attr_size(size), RIO_A_CONFIG | NLA_F_NESTED };
	struct rio_lesson *lesson;

	if (obj->dead || !obj->link->started)
		return -ENODEV;
	if (READ_ONCE(rio_lesson_count) >= RIO_LESSONS_MAX)
		return -ENOBUFS;
	lesson = kzalloc(struct_size(lesson, config, nla_total_size(size)), GFP_ATOMIC);
	if (!lesson)
		return -ENOMEM;
	rio_object_get(obj);
	lesson->obj = obj;
	strscpy(lesson->name, name, sizeof(lesson->name));
	memcpy(lesson->config, &header, NLA_HDRLEN);
	if (size)
		memcpy(lesson->config + NLA_HDRLEN, config, size);

	spin_lock(&rio_lessons_lock);
	list_add_tail(&lesson->list, &rio_lessons);
	rio_lesson_count++;
	spin_unlock(&rio_lessons_lock);
	queue_work(system_long_wq, &rio_learn);
	return 0;
}

int rio_node_learn(struct rio_link *link, const char *suffix, const void *config, size_t size)
{
	char name[RIO_NAME_SIZE];

	if (snprintf(name, sizeof(name), "%s-%s", link->obj.name, suffix) >= sizeof(name))
		return -ENAMETOOLONG;
	return rio_lesson_add(&link->obj, name, config, size);
}

void rio_node_forget(struct rio_node *node)
{
	rio_lesson_add(&node->obj, "", NULL, 0);
}

void rio_learn_exit(void)
{
	flush_work(&rio_learn);
}
