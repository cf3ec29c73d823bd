/* SPDX-License-Identifier: GPL-2.0 */
/* The client of the kernel's netlink family. Failures return -1 or NULL, with an errno in @err. */
#ifndef CONFIG_NETLINK_H
#define CONFIG_NETLINK_H

#include <stddef.h>
#include <stdint.h>

#include <rio/netlink.h>

#include "util/error.h"

struct netlink;

struct netlink_blob {
	void *data;
	size_t size;
};

struct netlink_counter {
	char name[RIO_NAME_SIZE];
	uint64_t value;
};

/* A link or node. A node has its link's @bus and @role, and a link its own name in @link. */
struct netlink_object {
	char name[RIO_NAME_SIZE];
	char link[RIO_NAME_SIZE];
	uint32_t kind, bus, role, mode, profile, variant, flags;
	struct netlink_blob config, userdata;

	uint32_t address;
	struct rio_status status;
	struct rio_timing timing; /* of a link */
	struct netlink_counter *counters;
	size_t counter_count;
};

/* Everything in the kernel at one moment: links by name, each followed by its nodes by address. */
struct netlink_dump {
	struct netlink_object *objects;
	size_t count;
	void *index; /* by name */
};

/* Fails with ENOENT when the module is not loaded. */
struct netlink *netlink_open(struct error *err);
void netlink_close(struct netlink *netlink);

#define NETLINK_LOCK_WAIT_MS 30000

/*
 * For whoever looks at the configuration and then changes it; closing unlocks too. It fails only
 * with EAGAIN, if another has the lock for all of @wait_ms. A process that may change nothing has
 * no need of it, and succeeds.
 */
int netlink_lock(struct netlink *netlink, unsigned int wait_ms, struct error *err);
void netlink_unlock(struct netlink *netlink);

int netlink_dump(struct netlink *netlink, struct netlink_dump *dump, struct error *err);
/* Sorts and indexes the objects, as netlink_dump() does. */
void netlink_dump_finish(struct netlink_dump *dump);
const struct netlink_object *netlink_find(const struct netlink_dump *dump, const char *name);
void netlink_dump_free(struct netlink_dump *dump);
void netlink_object_free(struct netlink_object *object);

/* @fd is a link's port, or -1. */
int netlink_add(struct netlink *netlink, const struct netlink_object *object, int fd,
		struct error *err);
int netlink_set_userdata(struct netlink *netlink, const struct netlink_object *object,
			 struct error *err);
int netlink_set_port(struct netlink *netlink, const char *name, int fd, struct error *err);
int netlink_delete(struct netlink *netlink, const char *name, struct error *err);

struct netlink_event {
	char name[RIO_NAME_SIZE];
	char link[RIO_NAME_SIZE];
	uint32_t kind;
	struct rio_event_info info;
};

/* Gives this client over to events, and returns a descriptor to poll. */
int netlink_subscribe(struct netlink *netlink, struct error *err);
/* Never waits: returns 1 with an event, or 0. ENOBUFS means that some were lost; carry on. */
int netlink_next_event(struct netlink *netlink, struct netlink_event *event, struct error *err);

#endif
