/* SPDX-License-Identifier: GPL-2.0 */
/*
 * riod is an event loop and a set of tasks. A service, announced with REGISTER(), has one task
 * for each section that it wants. A reload keeps the tasks whose sections have not changed.
 */
#ifndef RIOD_RIOD_H
#define RIOD_RIOD_H

#include <event2/event.h>

#include "config/config.h"
#include "util/registry.h"

struct netlink;

struct riod {
	const char *path;
	const char *state_dir; /* or NULL */
	unsigned int watchdog_ms; /* for every claim */
	struct event_base *base;
	struct netlink *netlink; /* NULL without the module; then every link is of a served bus */
	struct config *config; /* as last loaded */
	struct riod_task **tasks; /* in the order of starting */
	size_t task_count;
	void *index; /* of the tasks: see riod_index_add() */
	uint64_t kicked_ns;
	bool reload_waits; /* for another program to finish its changes */
};

#define RIOD_LABEL "riod" /* of its claims */

/* The first member of a service's own structure, which begins zeroed. */
struct riod_task {
	const struct riod_service *service;
	struct riod *riod;
	const struct config_section *section; /* lives as long as the task */
	bool running;
	bool failed; /* to be stopped, and started again when that works */
	bool complained;
};

/* Hooks other than @wants are optional. Those that can fail return 0 or -1. */
struct riod_service {
	int order; /* lower ones are created and started first, and stopped last */
	size_t task_size;
	bool (*wants)(const struct config_section *section);
	/*
	 * Load and check all that can be, and touch nothing: the task that this one replaces is
	 * still running, and the reload may yet be given up. After a failure comes @destroy.
	 */
	int (*create)(struct riod_task *task, struct error *err);
	/* The kernel matches the file: claim, bind, connect. After a failure comes @stop. */
	int (*start)(struct riod_task *task, struct error *err);
	/* Also before its link or node is removed from the kernel; @start may follow again. */
	void (*stop)(struct riod_task *task);
	void (*destroy)(struct riod_task *task);
	/* Its section and its link's are unchanged in @next; must it be replaced even so? */
	bool (*stale)(const struct riod_task *task, const struct config_section *next);
	/* While running, several times in each watchdog period. */
	void (*kick)(struct riod_task *task);
};

REGISTRY_DECLARE(riod_service);

/* task.c. A task that is found may be gone after the next reload, unless @stale ties the two. */
struct riod_task *riod_find(const struct riod *riod, const struct riod_service *service,
			    const char *name);
/* Safe from any callback: the task is stopped later, from the loop. */
PRINTF_LIKE(2, 3) void riod_task_fail(struct riod_task *task, const char *fmt, ...);

/* An index is a search tree, by service and name. */
void riod_index_add(void **index, struct riod_task *task);
struct riod_task *riod_index_find(void *const *index, const struct riod_service *service,
				  const char *name);

int riod_task_start(struct riod_task *task, struct error *err);
void riod_task_stop(struct riod_task *task);
void riod_task_free(struct riod_task *task);
void riod_kick(struct riod *riod);
/* Between the steps of a long job: kicks, unless that was done a moment ago. */
void riod_breathe(struct riod *riod);
/* Starts what is not running. */
void riod_recover(struct riod *riod);

/* load.c: the first load and each reload. A failure changes nothing; EAGAIN is for now. */
int riod_load(struct riod *riod, struct error *err);
void riod_unload(struct riod *riod);

#endif
