// SPDX-License-Identifier: GPL-2.0
/* The difference between a configuration and the kernel. */
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <librio.h>

#include "config/apply.h"
#include "config/private.h"
#include "util/memory.h"

static bool same_blob(const struct netlink_blob *a, const struct netlink_blob *b)
{
	return a->size == b->size && (!a->size || !memcmp(a->data, b->data, a->size));
}

static bool same_text(const struct config_section *a, const struct config_section *b,
		      const char *name)
{
	return !strcmp(config_text(a, name) ?: "", config_text(b, name) ?: "");
}

static bool same_port(const struct config_section *section, const struct config_section *before)
{
	const struct config_key *key;
	struct config_walk walk;

	config_walk_start(&walk, section);
	while ((key = config_walk_next(&walk)))
		if (key->flags & CONFIG_PORT && !same_text(section, before, key->name))
			return false;
	return section != section->link || !section->bus->open_port ||
	       same_text(section, before, "device");
}

static bool same_object(const struct netlink_object *a, const struct netlink_object *b)
{
	return a->kind == b->kind && !strcmp(a->link, b->link) && a->bus == b->bus &&
	       a->role == b->role && a->profile == b->profile && a->variant == b->variant &&
	       a->flags == b->flags && same_blob(&a->config, &b->config);
}

static int compare_steps(const void *a, const void *b)
{
	return strcmp(((const struct plan_step *)a)->name, ((const struct plan_step *)b)->name);
}

static struct plan_step *add_step(struct plan *plan, enum plan_action action, const char *name,
				  enum rio_kind kind)
{
	struct plan_step *step = &plan->steps[plan->count++];

	*step = (struct plan_step){ .action = action, .name = name, .kind = kind };
	xcheck(tsearch(step, &plan->index, compare_steps));
	return step;
}

static const struct plan_step *find_step(const struct plan *plan, const char *name)
{
	struct plan_step **found = tfind(&(struct plan_step){ .name = name }, &plan->index,
					 compare_steps);

	return found ? *found : NULL;
}

bool plan_disturbs(const struct plan *plan, const char *name)
{
	const struct plan_step *step = find_step(plan, name);

	return step && (step->action == PLAN_ADD || step->action == PLAN_REPLACE ||
			step->action == PLAN_REMOVE);
}

/*
 * The key "mode" acts when a link is first made and when the key changes. At other times the
 * operator's choice stands, for udev applies the file whenever a port appears.
 */
static void decide_mode(struct plan_step *step, const struct config_section *before)
{
	const struct config_section *link = step->section;
	uint32_t present = step->old->status.mode;

	if (link->role != RIO_ROLE_SCANNER || step->old->role != RIO_ROLE_SCANNER ||
	    step->old->kind != RIO_KIND_LINK || !config_given(link, "mode"))
		return;
	if (!same_text(link, before, "mode")) {
		step->set_mode = step->action != PLAN_REPLACE && step->wanted.mode != present;
		return;
	}
	if (step->wanted.mode > present)
		config_warn(link, "mode",
			    "link '%s' was put in %s mode and stays there; 'rioctl link mode %s %s' changes that",
			    link->name, rio_mode_name(present), link->name,
			    rio_mode_name(step->wanted.mode));
	step->wanted.mode = MIN(step->wanted.mode, present);
}

static int check_owner(const struct plan_step *step, const struct config *previous,
		       struct error *err)
{
	const struct config_section *section = step->section;
	const struct netlink_object *old = step->old;

	if (config_owns(previous, old->name) || config_owns(previous, old->link))
		return 0;
	if (old->kind == RIO_KIND_LINK ? section->object == RIO_KIND_LINK :
					 config_owns(section->config, old->link) ||
						 !strcmp(old->link, step->wanted.link))
		return 0;
	error_refuse(err, EEXIST, "the name '%s' is taken by a %s", old->name,
		     rio_kind_name(old->kind));
	if (old->kind != RIO_KIND_LINK)
		error_append(err, " of link '%s'", old->link);
	error_append(err, ", which this file does not define");
	return config_locate(section, NULL, err);
}

static int plan_section(struct plan *plan, const struct config_section *section,
			const struct config *previous, struct error *err)
{
	bool link_goes = section != section->link && plan_disturbs(plan, section->link->name);
	const struct config_section *before = config_find(plan->before, section->name);
	struct plan_step *step = add_step(plan, PLAN_KEEP, section->name, section->object);

	step->section = section;
	step->old = netlink_find(plan->live, section->name);
	if (config_encode(section, &step->wanted, err) ||
	    (step->old && check_owner(step, previous, err)))
		return -1;
	if (!step->old)
		step->action = PLAN_ADD;
	else if (link_goes || !before || !same_object(step->old, &step->wanted) ||
		 !same_port(section, before))
		step->action = PLAN_REPLACE;
	else if (!same_blob(&step->old->userdata, &step->wanted.userdata))
		step->action = PLAN_UPDATE;
	if (section != section->link)
		return 0;
	if (step->old && before)
		decide_mode(step, before);
	if ((step->action == PLAN_ADD || step->action == PLAN_REPLACE) && section->bus->probe_port)
		return section->bus->probe_port(section, err);
	return 0;
}

static void plan_removals(struct plan *plan, const struct config *config,
			  const struct config *previous)
{
	for (size_t i = 0; i < plan->live->count; i++) {
		const struct netlink_object *old = &plan->live->objects[i];
		const struct config_section *section = config_find(config, old->name);

		if ((section && section->object) || old->flags & RIO_NODE_F_LEARNED)
			continue;
		if (config_owns(config, old->link) || config_owns(previous, old->link) ||
		    config_owns(previous, old->name))
			add_step(plan, PLAN_REMOVE, old->name, old->kind)->old = old;
	}
}

struct plan *plan_make(const struct config *config, const struct netlink_dump *live,
		       const struct config *previous, struct error *err)
{
	struct plan *plan = xcalloc(1, sizeof(*plan));

	plan->steps = xcalloc(config->count + live->count, sizeof(*plan->steps));
	plan->live = live;
	plan->before = config_from_kernel(live);
	/* Links first, wherever the file has them. */
	for (int nodes = 0; nodes <= 1; nodes++) {
		for (const struct config_section *section = config->sections; section;
		     section = section->next) {
			if (!section->object || section->external ||
			    config_is_node(section) != nodes)
				continue;
			if (plan_section(plan, section, previous, err)) {
				plan_free(plan);
				return NULL;
			}
		}
	}
	plan_removals(plan, config, previous);
	return plan;
}

const char *plan_action_name(enum plan_action action)
{
	static const char *const names[] = {
		[PLAN_KEEP] = "unchanged", [PLAN_ADD] = "added",      [PLAN_REPLACE] = "replaced",
		[PLAN_REMOVE] = "removed", [PLAN_UPDATE] = "updated", [PLAN_ATTACH] = "attached",
	};

	return names[action];
}

void plan_free(struct plan *plan)
{
	if (!plan)
		return;
	for (size_t i = 0; i < plan->count; i++)
		netlink_object_free(&plan->steps[i].wanted);
	tdestroy(plan->index, keep_memory);
	config_release(plan->before);
	free(plan->steps);
	free(plan);
}
