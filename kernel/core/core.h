/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core offers to buses and drive ports.
 *
 * Locking: rio_config_lock, a mutex, serialises adding and removing. Each link
 * has one spinlock, taken with spin_lock_bh(), that covers the link, its nodes,
 * their images, claims and requests, and the bus's private state. Functions and
 * operations here run under that spinlock unless marked "may sleep", which means
 * under rio_config_lock and without the spinlock.
 *
 * Re-entry: a call into the core may run a drive port or a request's completion,
 * which may call the bus's submit and cancel operations before it returns. So
 * those two only queue and unqueue, and a bus makes its own state consistent
 * before it calls the core. Everything else waits for the next tick.
 */
#ifndef _RIO_CORE_H
#define _RIO_CORE_H

#include <linux/completion.h>
#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <net/netlink.h>

#include <rio/netlink.h>
#include <rio/rio.h>

#define RIO_IMAGES_MAX 40
#define RIO_COUNTERS_MAX 24
#define RIO_EVENTS_KEPT 32

struct rio_backlog;
struct rio_file;
struct rio_link;
struct rio_meters;
struct rio_node;
struct rio_outbox;
struct rio_request;

/* What links and nodes have in common. A bus reads it, and changes it through functions. */
struct rio_object {
	struct kref ref;
	struct rio_link *link; /* a link's own; a node holds a reference */
	char name[RIO_NAME_SIZE];
	enum rio_kind kind;
	bool closing; /* being removed: applications may change nothing more */
	bool dead;

	struct rio_map *map; /* state, reason, code, mode and the images */
	u32 map_size;
	u64 state_ns;
	char detail[RIO_DETAIL_SIZE];
	u64 counters[RIO_COUNTERS_MAX]; /* the bus's to write; named by its operations */

	struct rio_file *claim;
	struct rio_file *server;
	struct rio_event_info *events; /* ring of RIO_EVENTS_KEPT */
	u64 event_count;
	u64 other_changes; /* of images other than the inputs and outputs */
	wait_queue_head_t wait;
	u32 descriptors[2]; /* read-only and writable; see quota.c */

	/* Under rio_config_lock. */
	struct list_head all;
	u32 minor;
	struct nlattr *config, *userdata;
	u32 layout_count;
	struct rio_map_image *layout; /* the images declared, until the map exists */
};

struct rio_link {
	struct rio_object obj;
	spinlock_t lock; /* see the top of this file */
	const struct rio_bus_ops *ops;
	enum rio_role role;
	struct list_head nodes; /* oldest first; changed under both locks */
	void *priv; /* ops->link_size bytes, zeroed, freed with the link */

	bool started;
	u64 net_cookie;
	struct hrtimer timer;
	ktime_t tick_at, expiry_at;
	struct rio_meters *meters;
	struct list_head requests;
	struct list_head captures; /* see core/capture.h */
	u32 messages[2]; /* of read-only and of writable descriptors */
};

struct rio_node {
	struct rio_object obj;
	struct list_head list;
	u32 address; /* the bus's to write */
	u32 flags; /* RIO_NODE_F_* */
	void *priv; /* ops->node_size bytes, zeroed, freed with the node */

	bool inhibited;
	bool safe; /* since a claim ended, until the next write or, on an adapter, claim */
	ktime_t cycle_at;
	struct rio_outbox *outbox;
	struct rio_backlog *backlog;

	u32 profile, variant;
	const struct rio_port_ops *port_ops;
	void *port;
};

/* What a bus gets to set a link or node up with. Nothing in it outlives the call. */
struct rio_setup {
	struct nlattr **attrs; /* RIO_A_CONFIG, parsed by the bus's policy */
	int fd; /* RIO_A_FD, or -1 */
	struct net *net; /* the caller's namespace */
	struct netlink_ext_ack *extack;
};

static inline u32 rio_setup_u32(const struct rio_setup *setup, int type, u32 fallback)
{
	return setup->attrs[type] ? nla_get_u32(setup->attrs[type]) : fallback;
}

/* One write by an application. */
struct rio_write {
	u32 id; /* enum rio_image_id */
	u32 flags; /* RIO_IMAGE_F_LEVEL */
	u32 offset, size;
	const u8 *data;
	const u8 *mask; /* NULL for all bits */
};

/**
 * struct rio_bus_ops - one bus; operations are optional unless they say otherwise
 * @bus: which
 * @roles: BIT(RIO_ROLE_*) of those it has
 * @word_size: see struct rio_info
 * @served: a userspace server does the bus's work
 * @keeps_outputs: a node's inputs and outputs are the same words, which the safe
 *	state leaves as they are
 * @link_size: of link->priv
 * @node_size: of node->priv
 * @link_policy: for a link's RIO_A_CONFIG
 * @link_maxattr: its highest attribute
 * @node_policy: for a node's RIO_A_CONFIG
 * @node_maxattr: its highest attribute
 * @link_counters: names of link->obj.counters, ending with NULL
 * @node_counters: likewise for a node
 * @link_init: may sleep. Check and keep the settings and declare images. Must
 *	acquire nothing: there is no undoing it
 * @link_start: may sleep; required. Attach to the port. The link is whole but
 *	not yet visible. On failure, leave nothing behind
 * @link_attach: may sleep. RIO_CMD_SET has brought a new port
 * @link_stop: may sleep. The nodes are gone, the link is dead and no tick will
 *	come: let go of the port, and wait until nothing can call in
 * @node_init: may sleep. As @link_init; also sets node->address, and refuses a
 *	clash with link->nodes. Without it, the bus has no nodes
 * @node_start: the node is on link->nodes
 * @node_stop: it is leaving, and its requests have been cancelled: forget it
 * @node_restart: RIO_RESTART. Check @address, if not NULL, and go through a power
 *	cycle; if that returns 0 the core then applies the new sizes
 * @tick: the time given to rio_link_schedule() has come. The core also asks for
 *	a tick when a mode, an outgoing image, rio_node_enabled() or
 *	rio_node_mode() changes, and after @submit
 * @set_mode: the scanner's mode has just changed from @old
 * @set_inhibit: RIO_SET_INHIBIT has just set node->inhibited, perhaps as it was
 * @write: an application writes a link's image, or a node's other than its
 *	inputs and outputs. The range is within the image, and @writer may change
 *	@obj. Returns 0, an error, or -EAGAIN having changed nothing
 * @submit: queue a request for the wire, or refuse it with an error. May use
 *	req->list. Must not complete it before returning
 * @cancel: forget a submitted request, which the core is about to end. The core
 *	then takes it off req->list, so only list_del_init() may come first
 * @ioctl: may sleep, and runs under no lock: commands that the core does not know
 */
struct rio_bus_ops {
	enum rio_bus bus;
	u32 roles;
	u32 word_size;
	bool served, keeps_outputs;
	size_t link_size, node_size;
	const struct nla_policy *link_policy;
	u32 link_maxattr;
	const struct nla_policy *node_policy;
	u32 node_maxattr;
	const char *const *link_counters;
	const char *const *node_counters;

	int (*link_init)(struct rio_link *link, const struct rio_setup *setup);
	int (*link_start)(struct rio_link *link, const struct rio_setup *setup);
	int (*link_attach)(struct rio_link *link, const struct rio_setup *setup);
	void (*link_stop)(struct rio_link *link);
	int (*node_init)(struct rio_node *node, const struct rio_setup *setup);
	void (*node_start)(struct rio_node *node);
	void (*node_stop)(struct rio_node *node);
	int (*node_restart)(struct rio_node *node, const u32 *address);

	void (*tick)(struct rio_link *link, ktime_t now);
	void (*set_mode)(struct rio_link *link, enum rio_mode old);
	void (*set_inhibit)(struct rio_node *node);
	int (*write)(struct rio_object *obj, const struct rio_file *writer,
		     const struct rio_write *write);
	int (*submit)(struct rio_request *req);
	void (*cancel)(struct rio_request *req);
	long (*ioctl)(struct rio_object *obj, struct rio_file *file, unsigned int cmd,
		      void __user *arg);
};

/**
 * struct rio_port_ops - what stands between applications and a drive on a scanner link
 * @attach: may sleep. Check node->profile and node->variant, and set node->port
 * @detach: may sleep. The node is dead: stop all work. The core frees node->port
 * @changed: the state or mode changed, or inputs arrived
 * @filter: adjust outputs that an application is about to write
 * @make_safe: stop the drive
 * @submit: as the bus's, ahead of it
 * @cancel: likewise
 * @busy: whether a command would have to wait
 * @ioctl: as the bus's, ahead of it
 */
struct rio_port_ops {
	int (*attach)(struct rio_node *node, struct netlink_ext_ack *extack);
	void (*detach)(struct rio_node *node);
	void (*changed)(struct rio_node *node);
	void (*filter)(struct rio_node *node, u8 *outputs);
	void (*make_safe)(struct rio_node *node);
	int (*submit)(struct rio_request *req);
	void (*cancel)(struct rio_request *req);
	bool (*busy)(const struct rio_node *node);
	long (*ioctl)(struct rio_node *node, struct rio_file *file, unsigned int cmd,
		      void __user *arg);
};

/*
 * A message on its way. Its owner provides the memory, zeroed, and fills in @msg
 * and @done. Once a start function has returned 0, @done runs exactly once, with
 * the reply in @msg, unless the owner calls rio_request_cancel() first.
 */
struct rio_request {
	struct rio_object *obj; /* NULL unless in flight */
	struct list_head list; /* for whoever has it queued */
	void (*done)(struct rio_request *req);
	void *owner;
	u32 scratch; /* for whoever has it queued */

	struct list_head all;
	void (*cancel)(struct rio_request *req);
	struct completion *waiter;
	ktime_t deadline;
	struct rio_message msg;
};

static inline struct rio_node *rio_node_of(struct rio_object *obj)
{
	return obj->kind == RIO_KIND_LINK ? NULL : container_of(obj, struct rio_node, obj);
}

static inline bool rio_is_online(const struct rio_object *obj)
{
	return obj->map->state == RIO_STATE_ONLINE;
}

static inline bool rio_is_scanner(const struct rio_object *obj)
{
	return obj->link->role == RIO_ROLE_SCANNER;
}

/* The bus only listens to it, and fills both its images with rio_image_store(). */
static inline bool rio_is_observed(const struct rio_object *obj)
{
	return obj->link->role == RIO_ROLE_MONITOR ||
	       (obj->kind != RIO_KIND_LINK &&
		container_of(obj, struct rio_node, obj)->flags & RIO_NODE_F_LEARNED);
}

/* This machine plays it, on an adapter link. */
static inline bool rio_is_presented(const struct rio_object *obj)
{
	return obj->link->role == RIO_ROLE_ADAPTER && !rio_is_observed(obj);
}

static inline enum rio_image_id rio_outgoing_id(const struct rio_object *obj)
{
	return rio_is_presented(obj) ? RIO_IMAGE_INPUTS : RIO_IMAGE_OUTPUTS;
}

static inline enum rio_image_id rio_incoming_id(const struct rio_object *obj)
{
	return rio_is_presented(obj) ? RIO_IMAGE_OUTPUTS : RIO_IMAGE_INPUTS;
}

static inline bool rio_is_block_write(u32 id)
{
	return id >= RIO_IMAGE_BLOCKS && id & 1;
}

#define rio_for_each_node(node, link) list_for_each_entry(node, &(link)->nodes, list)

/* module.c: may sleep. @buses ends with NULL. */
int rio_core_init(const struct rio_bus_ops *const *buses, const struct rio_port_ops *drive_ops);
void rio_core_exit(void);

/* object.c: any context; the last put may sleep. */
void rio_object_get(struct rio_object *obj);
void rio_object_put(struct rio_object *obj);

/* node.c: may sleep, under no lock. Wait until nothing is pending, or for @deadline in jiffies. */
bool rio_node_drain(struct rio_node *node, unsigned long deadline);

/*
 * learn.c: add a rack named LINK-@suffix from the payload of a RIO_A_CONFIG, or
 * delete one so added. Both happen later, and a failure then is dropped.
 */
int rio_node_learn(struct rio_link *link, const char *suffix, const void *config, size_t size);
void rio_node_forget(struct rio_node *node);

/* timer.c: ask for a tick at @when. The earliest request wins, and a tick uses them all up. */
void rio_link_schedule(struct rio_link *link, ktime_t when);

/*
 * state.c. A link that leaves RIO_STATE_ONLINE takes its nodes offline with the
 * same reason and fails their requests; the bus brings each back. The core keeps
 * the state of a node that is not enabled. Repeating the present status is free.
 */
__printf(5, 6) void rio_set_state(struct rio_object *obj, enum rio_state state,
				  enum rio_reason reason, u32 code, const char *fmt, ...);
void rio_set_online(struct rio_object *obj);
/* Adapter, monitor: the scanner's mode. Out of run, outputs are zeroed unless @hold. */
void rio_node_follow(struct rio_node *node, enum rio_mode mode, bool hold);
/* False while inhibited or, on an adapter, without its backend: send it, or as it, nothing. */
bool rio_node_enabled(const struct rio_node *node);
/* Scanner: the mode to signal to this node: the link's, or program in a rack's safe state. */
enum rio_mode rio_node_mode(const struct rio_node *node);
void rio_node_inhibit(struct rio_node *node, bool inhibit);
void rio_link_set_mode(struct rio_link *link, enum rio_mode mode);

/* timing.c: once in each of a node's regular exchanges, and for each frame on the bus. */
void rio_node_cycle(struct rio_node *node, ktime_t now);
void rio_link_busy(struct rio_link *link, u64 busy_ns, ktime_t now);

/* event.c */
__printf(4, 5) void rio_event_add(struct rio_object *obj, enum rio_event_type type, u32 code,
				  const char *fmt, ...);

/* image.c. Declaring is for link_init and node_init; inputs and outputs exist anyway, empty. */
void rio_image_declare(struct rio_object *obj, u32 id, u32 size, u32 capacity);
struct rio_map_image *rio_image_find(const struct rio_object *obj, u32 id);
u32 rio_image_size(const struct rio_object *obj, u32 id);
const u8 *rio_image_data(const struct rio_object *obj, u32 id);
/* Within the capacity. A change zeroes the image. */
int rio_image_resize(struct rio_object *obj, u32 id, u32 size);
/* Store and timestamp a range of any image but a node's outgoing one. True if it changed. */
bool rio_image_store(struct rio_object *obj, const struct rio_write *write);
/* Apply @write to a copy of an image. True if it changed. */
bool rio_write_apply(u8 *image, const struct rio_write *write);

/*
 * exchange.c: a node's I/O. Call rio_node_receive() with the whole incoming image
 * and then rio_set_online(), so that nobody sees old data as good.
 */
void rio_node_receive(struct rio_node *node, const void *data);
/*
 * The image to send now. It stays the same until rio_node_delivered(), except to
 * become safe. Call both for every exchange, also when signalling idle or reset.
 */
const u8 *rio_node_outgoing(struct rio_node *node);
/* The peer has what rio_node_outgoing() last returned (an adapter: it was sent). */
void rio_node_delivered(struct rio_node *node);
/* Whether a node that is being driven has yet to get something that was written. */
bool rio_node_pending(const struct rio_node *node);
/* For a link's images: would rio_node_write() succeed? Else -EBUSY, -EAGAIN... */
int rio_node_check_write(struct rio_node *node, const struct rio_file *writer,
			 const struct rio_write *write);
void rio_node_write(struct rio_node *node, const struct rio_write *write);
/* For a drive port: write past its filter. @urgent drops whatever is still queued. */
void rio_node_put(struct rio_node *node, const struct rio_write *write, bool urgent);

/* claim.c: 0 if @writer may change @obj, else -EBADF, -EBUSY, -ESTALE or -EROFS. */
int rio_may_change(const struct rio_object *obj, const struct rio_file *writer);
void rio_claim_kick(struct rio_file *file);

/* file.c */
bool rio_file_writable(const struct rio_file *file);
bool rio_file_nonblocking(const struct rio_file *file);
/* The file's owner has now seen the incoming image. */
void rio_file_seen(struct rio_file *file);

/* request.c: start @req towards the wire, past any drive port. */
int rio_request_to_bus(struct rio_object *obj, struct rio_request *req);
/* Start it towards whoever has claimed @obj; -ENOLINK if nobody has. */
int rio_request_to_backend(struct rio_object *obj, struct rio_request *req);
/* End a request that was submitted to you, with 0 or a negative errno. Takes it off req->list. */
void rio_request_complete(struct rio_request *req, int err);
/* Withdraw a request of your own; harmless if it is not in flight. */
void rio_request_cancel(struct rio_request *req);
/* Start it towards the server of @obj: a served bus's whole submit operation. */
int rio_request_offer_server(struct rio_request *req);

/* message.c. May sleep, under no lock: send @req for @file (NULL: the kernel) and wait. */
int rio_message_call(struct rio_object *obj, struct rio_file *file, struct rio_request *req);

/* message_type.c */
bool rio_message_reads_only(const struct rio_message *msg);

#endif
