/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making the kernel match a configuration. A file owns the links and nodes that it defines and
 * every node of those links. @previous, if not NULL, is an earlier version of the same file, and
 * what it owned is owned too.
 */
#ifndef CONFIG_APPLY_H
#define CONFIG_APPLY_H

#include "config/config.h"
#include "config/netlink.h"

/* config_check(), with what the file does not own in @live taken in as external sections. */
int config_check_live(struct config *config, const struct netlink_dump *live,
		      const struct config *previous, struct error *err);
/* All of @live, as a file would say it. */
struct config *config_from_kernel(const struct netlink_dump *live);

enum plan_action {
	PLAN_KEEP,
	PLAN_ADD,
	PLAN_REPLACE,
	PLAN_REMOVE,
	PLAN_UPDATE, /* only what the tools keep; the scan goes on */
	PLAN_ATTACH, /* a detached link got its port back */
};

struct plan_step {
	enum plan_action action;
	const char *name;
	enum rio_kind kind;
	const struct config_section *section; /* NULL for a removal */
	const struct netlink_object *old; /* NULL for an addition */
	struct netlink_object wanted;
	bool set_mode; /* of a link that stays, to wanted.mode */
};

/* It points into the configuration and the dump that it was made from. */
struct plan {
	struct plan_step *steps;
	size_t count;
	void *index; /* of the steps, by name */
	const struct netlink_dump *live;
	struct config *before;
	/* Optional: called between steps, for removing waits for the wire. */
	void (*breathe)(void *context);
	void *context;
};

/* Works out what must change and probes the ports. Changes nothing. */
struct plan *plan_make(const struct config *config, const struct netlink_dump *live,
		       const struct config *previous, struct error *err);
/* On failure, what was changed is put back. */
int plan_run(struct plan *plan, struct netlink *netlink, struct error *err);
/* Whether the kernel's object of this name is, or would be, a different one afterwards. */
bool plan_disturbs(const struct plan *plan, const char *name);
/* "added" and so on. */
const char *plan_action_name(enum plan_action action);
void plan_free(struct plan *plan);

/* Hands a detached link its port again. */
int apply_attach(struct netlink *netlink, const struct config_section *link, struct error *err);

#endif
