// SPDX-License-Identifier: GPL-2.0
/* Loading the file: everything that can fail is tried before anything running is touched. */
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/apply.h"
#include "config/schema.h"
#include "riod/riod.h"
#include "util/memory.h"

struct load {
	struct riod *riod;
	struct config *config;
	struct netlink_dump live;
	struct plan *plan;
	struct riod_task **tasks; /* new ones, and old ones that stay */
	size_t task_count;
	void *index;
};

static bool is_new(const struct load *load, const struct riod_task *task)
{
	return task->section->config == load->config;
}

static int check_without_module(const struct config *config, const struct error *absent,
				struct error *err)
{
	for (const struct config_section *section = config->sections; section;
	     section = section->next)
		if (section->bus && !section->bus->served)
			return error_refuse(err, absent->code, "%s", absent->message);
	return 0;
}

static int check_claims(const struct load *load, struct error *err)
{
	for (size_t i = 0; i < load->plan->count; i++) {
		const struct plan_step *step = &load->plan->steps[i];
		const struct config_section *section = step->section;
		const struct rio_status *status = step->old ? &step->old->status : NULL;
		bool hosted = section && section->backend && section->backend->hosted, by_riod;

		if (!status || !(status->flags & RIO_STATUS_F_CLAIMED) ||
		    status->claim_pid == getpid())
			continue;
		by_riod = !strcmp(status->claim_label, RIOD_LABEL);
		if (by_riod && (hosted || plan_disturbs(load->plan, step->name)))
			return error_refuse(err, EBUSY,
					    "another riod (process %d) is serving '%s'; stop it, or send it SIGHUP to reload",
					    status->claim_pid, step->name);
		if (hosted)
			return error_refuse(err, EBUSY, "'%s' is claimed by '%s' (process %d)",
					    step->name, status->claim_label, status->claim_pid);
	}
	return 0;
}

static bool can_stay(const struct riod_task *task, const struct config_section *next)
{
	const struct config_section *now = task->section;

	return config_equal(now, next) && (!now->link || config_equal(now->link, next->link)) &&
	       !(task->service->stale && task->service->stale(task, next));
}

static int add_task(struct load *load, const struct riod_service *service,
		    const struct config_section *section, struct error *err)
{
	struct riod_task *task = riod_find(load->riod, service, section->name);
	bool stays = task && can_stay(task, section);

	if (!stays) {
		task = xcalloc(1, service->task_size ?: sizeof(*task));
		task->service = service;
		task->riod = load->riod;
		task->section = section;
		config_hold(load->config);
	}
	load->tasks = xgrow(load->tasks, load->task_count, sizeof(*load->tasks));
	load->tasks[load->task_count++] = task;
	riod_index_add(&load->index, task);
	if (stays || !service->create)
		return 0;
	riod_breathe(load->riod);
	return service->create(task, err);
}

static int by_order(const void *a, const void *b)
{
	return (*(const struct riod_service *const *)a)->order -
	       (*(const struct riod_service *const *)b)->order;
}

static int create_tasks(struct load *load, struct error *err)
{
	size_t count = REGISTRY_COUNT(riod_service);
	const struct riod_service **services = xcalloc(count, sizeof(*services));
	int ret = 0;

	for (size_t i = 0; i < count; i++)
		services[i] = REGISTRY_ITEM(riod_service, i);
	qsort(services, count, sizeof(*services), by_order);
	for (size_t i = 0; i < count; i++)
		for (const struct config_section *section = load->config->sections; section && !ret;
		     section = section->next)
			if (!section->external && services[i]->wants(section))
				ret = add_task(load, services[i], section, err);
	free(services);
	return ret;
}

static void breathe(void *riod)
{
	riod_breathe(riod);
}

static int prepare(struct load *load, struct error *err)
{
	struct riod *riod = load->riod;
	struct error absent;

	load->config = config_read(riod->path, err);
	if (!load->config)
		return -1;
	/* A file caught halfway through being saved must not take the plant down. */
	if (!load->config->sections)
		return error_set(err, "%s: the file defines nothing", riod->path);
	if (!riod->netlink)
		riod->netlink = netlink_open(&absent);
	/* While it serves, riod cannot stand and wait. */
	if (riod->netlink &&
	    (netlink_lock(riod->netlink, riod->config ? 0 : NETLINK_LOCK_WAIT_MS, err) ||
	     netlink_dump(riod->netlink, &load->live, err)))
		return -1;
	if (config_check_live(load->config, &load->live, riod->config, err))
		return -1;
	if (!riod->netlink)
		return check_without_module(load->config, &absent, err) ?: create_tasks(load, err);
	load->plan = plan_make(load->config, &load->live, riod->config, err);
	if (!load->plan || check_claims(load, err) || create_tasks(load, err))
		return -1;
	/* If the kernel refuses, riod_recover() starts these again. */
	for (size_t i = riod->task_count; i--;)
		if (plan_disturbs(load->plan, riod->tasks[i]->section->name))
			riod_task_stop(riod->tasks[i]);
	load->plan->breathe = breathe;
	load->plan->context = riod;
	return plan_run(load->plan, riod->netlink, err);
}

static bool stays(const struct load *load, const struct riod_task *task)
{
	return riod_index_find(&load->index, task->service, task->section->name) == task;
}

static void commit(struct load *load)
{
	struct riod *riod = load->riod;

	while (riod->task_count) {
		struct riod_task *task = riod->tasks[--riod->task_count];

		if (!stays(load, task))
			riod_task_free(task);
	}
	free(riod->tasks);
	tdestroy(riod->index, keep_memory);
	riod->index = load->index;
	riod->tasks = load->tasks;
	riod->task_count = load->task_count;
	config_release(riod->config);
	riod->config = config_hold(load->config);
}

static void give_up(struct load *load)
{
	while (load->task_count--)
		if (is_new(load, load->tasks[load->task_count]))
			riod_task_free(load->tasks[load->task_count]);
	free(load->tasks);
	tdestroy(load->index, keep_memory);
}

int riod_load(struct riod *riod, struct error *err)
{
	struct load load = { .riod = riod };
	int ret = prepare(&load, err);

	netlink_unlock(riod->netlink);
	if (ret)
		give_up(&load);
	else
		commit(&load);
	plan_free(load.plan);
	netlink_dump_free(&load.live);
	config_release(load.config);
	return ret;
}

void riod_unload(struct riod *riod)
{
	while (riod->task_count)
		riod_task_free(riod->tasks[--riod->task_count]);
	free(riod->tasks);
	tdestroy(riod->index, keep_memory);
	config_release(riod->config);
	netlink_close(riod->netlink);
}
