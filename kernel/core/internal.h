/* SPDX-License-Identifier: GPL-2.0 */
/* What the core's files share among themselves. Locking is as in core.h. */
#ifndef _RIO_CORE_INTERNAL_H
#define _RIO_CORE_INTERNAL_H

#include <linux/fs.h>
#include <linux/mutex.h>

#include "core/core.h"

enum rio_file_kind {
	RIO_FILE_PLAIN,
	RIO_FILE_CLAIM,
	RIO_FILE_SERVER,
};

/* One open descriptor; holds a reference to @obj. Under the link's lock. */
struct rio_file {
	struct rio_object *obj;
	struct file *filp;
	enum rio_file_kind kind;
	bool writable;
	u32 watch;
	u64 seen_image, seen_other, seen_event;

	u32 submitted; /* in flight or on @replies */
	struct list_head replies;
	struct list_head offered, taken; /* requests for this file to answer */
	u32 last_tag;

	/* A claim or a server. */
	bool ended, shared;
	char label[RIO_NAME_SIZE];
	struct pid *pid;
	struct hrtimer watchdog;
	u32 watchdog_ms;
	ktime_t deadline;
};

/* What RIO_CMD_NEW asks for. */
struct rio_spec {
	const char *name;
	enum rio_kind kind;
	struct rio_link *link; /* of a node */
	u32 bus, role, mode; /* of a link */
	u32 profile, variant, flags;
	bool learned;
	struct nlattr *config, *userdata;
	struct rio_setup setup;
};

static inline bool rio_is_zero(const void *padding, size_t size)
{
	return !memchr_inv(padding, 0, size);
}

/* module.c */
const struct rio_bus_ops *rio_bus_find(u32 bus);
extern const struct rio_port_ops *rio_drive_port;

/* object.c: may sleep */
extern struct mutex rio_config_lock;
extern struct list_head rio_objects; /* oldest first */
extern u32 rio_generation;
int rio_object_init(struct rio_object *obj, struct rio_link *link, const struct rio_spec *spec);
int rio_object_set_userdata(struct rio_object *obj, const struct nlattr *userdata);
struct rio_object *rio_object_find(const char *name);
int rio_object_publish(struct rio_object *obj);
void rio_object_unpublish(struct rio_object *obj);
int rio_config_parse(struct rio_spec *spec, const struct nla_policy *policy, u32 maxattr);
/* Under the link's lock: end its claims and requests, and wake every waiter. */
void rio_object_kill(struct rio_object *obj);

/* link.c, node.c: may sleep */
int rio_link_create(struct rio_spec *spec);
void rio_link_delete(struct rio_link *link);
int rio_node_create(struct rio_spec *spec);
void rio_node_close(struct rio_node *node);
void rio_node_delete(struct rio_node *node);

/* How long, in jiffies, a last safe image gets to reach the wire. */
#define RIO_DRAIN_TIME (HZ / 2)

/* learn.c: may sleep */
void rio_learn_exit(void);

/* chardev.c: may sleep */
int rio_chardev_init(void);
void rio_chardev_exit(void);
int rio_chardev_add(struct rio_object *obj);
void rio_chardev_remove(struct rio_object *obj);
struct rio_object *rio_chardev_get(u32 minor);

/* timer.c */
void rio_timer_init(struct rio_link *link);
void rio_timer_arm(struct rio_link *link);

/* timing.c: creating may sleep, and kvfree() undoes it */
struct rio_meters *rio_meters_create(void);
void rio_timing_get(const struct rio_link *link, struct rio_timing *timing);

/* state.c */
extern const char *const rio_mode_names[RIO_MODE_RUN + 1];
void rio_state_force(struct rio_object *obj, enum rio_state state, enum rio_reason reason, u32 code,
		     const char *detail);
void rio_node_refresh(struct rio_node *node);
void rio_status_get(const struct rio_object *obj, struct rio_status *status);

/* image.c */
int rio_map_create(struct rio_object *obj);
u8 *rio_image_bytes(const struct rio_object *obj, const struct rio_map_image *image);
void rio_map_begin(struct rio_object *obj);
void rio_map_end(struct rio_object *obj);
void rio_map_end_status(struct rio_object *obj);

/* exchange.c */
int rio_outbox_create(struct rio_node *node);
void rio_outbox_flush(struct rio_node *node);
bool rio_outbox_has_room(const struct rio_node *node);
bool rio_outbox_has_news(const struct rio_node *node);
const u8 *rio_outbox_take(struct rio_node *node);
void rio_node_receive_range(struct rio_node *node, const struct rio_write *write);
void rio_node_kick(struct rio_node *node);
void rio_node_make_safe(struct rio_node *node);

/* backlog.c */
struct rio_backlog *rio_backlog_create(const struct rio_node *node);
void rio_backlog_push(struct rio_node *node);
bool rio_backlog_empty(const struct rio_backlog *backlog);
void rio_backlog_clear(struct rio_backlog *backlog);
int rio_backlog_pop(struct rio_backlog *backlog, struct rio_image_io *io, u8 *data);

/* capture.c: the link is dead. */
void rio_captures_wake(struct rio_link *link);

/* claim.c */
void rio_claim_end(struct rio_file *file, enum rio_event_type why);
bool rio_file_is_backend(const struct rio_file *file);

/* request.c */
int rio_request_to_port(struct rio_node *node, struct rio_request *req);
void rio_requests_fail_object(struct rio_object *obj, int err);
void rio_requests_fail_file(struct rio_file *file, int err);
void rio_requests_fail_bus(struct rio_link *link, int err);
void rio_requests_expire(struct rio_link *link, ktime_t now);

/* message_type.c */
int rio_message_check(const struct rio_message *msg, bool from_network);

/* file.c: creating and destroying may sleep */
extern const struct file_operations rio_file_ops;
struct rio_file *rio_file_create(struct rio_object *obj, enum rio_file_kind kind, bool writable);
void rio_file_destroy(struct rio_file *file);
u32 rio_file_pending(const struct rio_file *file);
/* Take the link's lock, unless the object is dead: then -ENODEV. */
int rio_file_lock(struct rio_file *file);
void rio_file_unlock(struct rio_file *file);

/* The system calls: may sleep, under no lock. */
long rio_file_ioctl(struct file *filp, unsigned int cmd, unsigned long arg);
ssize_t rio_file_read(struct file *filp, char __user *buf, size_t count, loff_t *pos);
ssize_t rio_file_write(struct file *filp, const char __user *buf, size_t count, loff_t *pos);
int rio_ioctl_get_event(struct rio_file *file, void __user *arg);
int rio_ioctl_claim(struct rio_file *file, void __user *arg);
int rio_ioctl_serve(struct rio_file *file, void __user *arg);
int rio_ioctl_capture(struct rio_file *file, void __user *arg);
int rio_ioctl_set_timing(struct rio_file *file, void __user *arg);
int rio_ioctl_read_image(struct rio_file *file, void __user *arg);
int rio_ioctl_write_image(struct rio_file *file, void __user *arg);
int rio_ioctl_next_image(struct rio_file *file, void __user *arg);
int rio_ioctl_call(struct rio_file *file, void __user *arg);
int rio_ioctl_submit(struct rio_file *file, void __user *arg);
int rio_ioctl_collect(struct rio_file *file, void __user *arg);
int rio_ioctl_take_request(struct rio_file *file, void __user *arg);
int rio_ioctl_reply(struct rio_file *file, void __user *arg);

/* netlink.c */
int rio_netlink_init(void);
void rio_netlink_exit(void);
void rio_netlink_notify(const struct rio_object *obj, const struct rio_event_info *event);

#endif
