// SPDX-License-Identifier: GPL-2.0
/* The life of a task. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "riod/notify.h"
#include "riod/riod.h"
#include "util/memory.h"
#include "util/number.h"

/* A step of a long job may take all of the watchdog's time but this share. */
#define BREATHS_PER_WATCHDOG 16

static int compare_tasks(const void *one, const void *other)
{
	const struct riod_task *a = one, *b = other;

	if (a->service != b->service)
		return (uintptr_t)a->service < (uintptr_t)b->service ? -1 : 1;
	return strcmp(a->section->name, b->section->name);
}

void riod_index_add(void **index, struct riod_task *task)
{
	xcheck(tsearch(task, index, compare_tasks));
}

struct riod_task *riod_index_find(void *const *index, const struct riod_service *service,
				  const char *name)
{
	struct config_section section = {};
	struct riod_task key = { .service = service, .section = &section }, **found;

	snprintf(section.name, sizeof(section.name), "%s", name);
	found = tfind(&key, index, compare_tasks);
	return found ? *found : NULL;
}

struct riod_task *riod_find(const struct riod *riod, const struct riod_service *service,
			    const char *name)
{
	return riod_index_find(&riod->index, service, name);
}

void riod_task_fail(struct riod_task *task, const char *fmt, ...)
{
	struct error cause;
	va_list args;

	if (task->failed)
		return;
	task->failed = true;
	task->complained = true;
	va_start(args, fmt);
	error_vset(&cause, 0, fmt, args);
	va_end(args);
	error_print("%s: %s", task->section->name, cause.message);
}

int riod_task_start(struct riod_task *task, struct error *err)
{
	task->running = true;
	if (!task->service->start || !task->service->start(task, err))
		return 0;
	riod_task_stop(task);
	return -1;
}

void riod_task_stop(struct riod_task *task)
{
	if (task->running && task->service->stop)
		task->service->stop(task);
	task->running = false;
	task->failed = false;
}

void riod_task_free(struct riod_task *task)
{
	riod_task_stop(task);
	if (task->service->destroy)
		task->service->destroy(task);
	config_release(task->section->config);
	free(task);
}

void riod_kick(struct riod *riod)
{
	riod->kicked_ns = number_now_ns();
	notify_alive();
	for (size_t i = 0; i < riod->task_count; i++) {
		struct riod_task *task = riod->tasks[i];

		if (task->running && !task->failed && task->service->kick)
			task->service->kick(task);
	}
}

void riod_breathe(struct riod *riod)
{
	if (number_now_ns() - riod->kicked_ns >
	    riod->watchdog_ms * NS_PER_MS / BREATHS_PER_WATCHDOG)
		riod_kick(riod);
}

void riod_recover(struct riod *riod)
{
	struct error err;

	for (size_t i = 0; i < riod->task_count; i++) {
		struct riod_task *task = riod->tasks[i];

		if (task->failed)
			riod_task_stop(task);
		if (task->running)
			continue;
		riod_breathe(riod);
		if (!riod_task_start(task, &err)) {
			if (task->complained)
				error_print("%s: served again", task->section->name);
			task->complained = false;
		} else if (!task->complained) {
			error_print("%s; riod keeps trying", err.message);
			task->complained = true;
		}
	}
}
