// SPDX-License-Identifier: GPL-2.0
/* The life of a task. */
#include <stdlib.h>
#include <string.h>

#include "riod/notify.h"
#include "riod/riod.h"

struct riod_task *riod_find(const struct riod *riod, const struct riod_service *service,
			    const char *name)
{
	for (size_t i = 0; i < riod->task_count; i++)
		if (riod->tasks[i]->service == service &&
		    !strcmp(riod->tasks[i]->section->name, name))
			return riod->tasks[i];
	return NULL;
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
	notify_alive();
	for (size_t i = 0; i < riod->task_count; i++) {
		struct riod_task *task = riod->tasks[i];

		if (task->running && !task->failed && task->service->kick)
			task->service->kick(task);
	}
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
