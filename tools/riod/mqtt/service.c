// SPDX-License-Identifier: GPL-2.0
/*
 * An [mqtt] section's task. Name servers, TLS and files can all keep a caller waiting, so the
 * publisher has a thread of its own, and riod's loop never waits long for that.
 */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include <mosquitto.h>

#include "riod/mqtt/publisher.h"
#include "riod/riod.h"
#include "util/memory.h"
#include "util/number.h"

#define JOIN_NS (20 * NS_PER_MS)

struct mqtt_task {
	struct riod_task task;
	bool has_thread;
	pthread_t thread;
	int stop_fd; /* closing it ends the thread */
};

/* The thread's own, which it frees. */
struct errand {
	struct publisher *publisher;
	int stop_fd;
};

static void *work(void *context)
{
	struct errand *errand = context;

	publisher_run(errand->publisher, errand->stop_fd);
	publisher_free(errand->publisher);
	close(errand->stop_fd);
	free(errand);
	return NULL;
}

static void init_library(void)
{
	mosquitto_lib_init();
}

/* Signals are the loop's, and a thread starts with the mask of the one that made it. */
static int spawn(struct mqtt_task *task, struct publisher *publisher)
{
	struct errand *errand;
	sigset_t all, before;
	int ends[2], code;

	if (pipe2(ends, O_CLOEXEC))
		return errno;
	errand = xmemdup(&(struct errand){ publisher, ends[0] }, sizeof(*errand));
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	code = pthread_create(&task->thread, NULL, work, errand);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	task->has_thread = !code;
	task->stop_fd = ends[1];
	if (code) {
		close(ends[0]);
		close(ends[1]);
		free(errand);
	}
	return code;
}

static int start(struct riod_task *task, struct error *err)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct publisher *publisher = publisher_new(task->section, task->riod->netlink, err);
	int code;

	if (!publisher)
		return -1;
	if (!task->riod->netlink)
		config_warn(task->section, NULL,
			    "without the rio module, only the gateway's own status is published");
	pthread_once(&once, init_library);
	code = spawn((struct mqtt_task *)task, publisher);
	if (!code)
		return 0;
	publisher_free(publisher);
	return error_system(err, code, "cannot run the MQTT publisher");
}

static void stop(struct riod_task *base)
{
	struct mqtt_task *task = (struct mqtt_task *)base;
	uint64_t until_ns = number_now_ns() + JOIN_NS;
	struct timespec until = { until_ns / NS_PER_S, until_ns % NS_PER_S };

	if (!task->has_thread)
		return;
	task->has_thread = false;
	close(task->stop_fd);
	if (pthread_clockjoin_np(task->thread, NULL, CLOCK_MONOTONIC, &until))
		pthread_detach(task->thread);
}

static const struct riod_service mqtt_service = {
	.order = -2, /* first, to hear of all that the others do */
	.task_size = sizeof(struct mqtt_task),
	.wants = mqtt_is_broker,
	.start = start,
	.stop = stop,
};

REGISTER(riod_service, mqtt_service);
