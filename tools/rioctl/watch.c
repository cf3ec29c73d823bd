// SPDX-License-Identifier: GPL-2.0
/* wait and monitor. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rioctl/rioctl.h"
#include "util/number.h"
#include "util/suggest.h"

#define RETRY_MS 20

static int ms_until(uint64_t deadline)
{
	uint64_t now = number_now_ns();

	return deadline > now ? (deadline - now + NS_PER_MS - 1) / NS_PER_MS : 0;
}

/* The device may be yet to come, or be replaced meanwhile. Failures are reported later. */
static void await(const char *name, uint64_t deadline)
{
	for (;;) {
		int fd = strchr(name, '/') ? -EINVAL : rio_open(name, O_RDONLY);
		int ret = fd < 0 ? fd : rio_wait_online(fd, ms_until(deadline));

		if (fd >= 0)
			close(fd);
		if (!ret || ret == -EINVAL || !ms_until(deadline))
			return;
		poll(NULL, 0, RETRY_MS);
	}
}

static int run_wait(const struct invocation *call)
{
	int64_t timeout = 10 * NS_PER_S;
	int status = option_time(call, "timeout", &timeout);
	uint64_t deadline = number_now_ns() + timeout;

	for (int i = 0; i < call->argc && !status;) {
		struct rio_status now;
		struct target target;
		char *trouble;

		await(call->argv[i], deadline);
		status = target_open(&target, call->argv[i], TARGET_ANY, O_RDONLY);
		if (status)
			break;
		rio_get_status(target.fd, &now);
		close(target.fd);
		if (now.state == RIO_STATE_ONLINE) {
			i++;
		} else if (!ms_until(deadline)) {
			trouble = describe_trouble(&now);
			status = fail_refused(ETIMEDOUT, "timed out: %s is %s", call->argv[i],
					      trouble);
			free(trouble);
		} else {
			poll(NULL, 0, RETRY_MS);
		}
	}
	return status;
}

static const struct command_option wait_options[] = {
	{ "timeout", "TIME", "give up after this long; 10s by default" },
	{},
};

static const struct command wait_command = {
	.object = "wait",
	.arguments = "NAME...",
	.summary = "wait until links and nodes are online",
	.help = "A name need not exist yet. After the timeout, says why and exits with 2.\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.options = wait_options,
	.run = run_wait,
};

REGISTER(command, wait_command);

static bool is_wanted(const struct invocation *call, const struct netlink_event *event)
{
	for (int i = 0; i < call->argc; i++)
		if (!strcmp(call->argv[i], event->name) || !strcmp(call->argv[i], event->link))
			return true;
	return !call->argc;
}

static void print_event(const struct netlink_event *event)
{
	char when[64], *words = describe_happening(&event->info);

	output_string("name", event->name);
	output_string("kind", rio_kind_name(event->kind));
	output_string("link", event->link);
	describe_event(&event->info);
	describe_clock(event->info.timestamp_ns, when, sizeof(when), false);
	output_line("%s  %s  %s", when, event->name, words);
	output_flush();
	free(words);
}

static int print_states(const struct invocation *call)
{
	struct netlink_dump dump;
	int status = describe_fetch(&dump);

	if (status)
		return status;
	for (size_t i = 0; i < dump.count; i++) {
		const struct netlink_object *object = &dump.objects[i];
		struct netlink_event event = {
			.kind = object->kind,
			.info.type = RIO_EVENT_STATE,
			.info.timestamp_ns = object->status.timestamp_ns,
			.info.state = object->status.state,
			.info.reason = object->status.reason,
			.info.code = object->status.code,
			.info.mode = object->status.mode,
		};

		strcpy(event.name, object->name);
		strcpy(event.link, object->link);
		memcpy(event.info.detail, object->status.detail, RIO_DETAIL_SIZE);
		if (is_wanted(call, &event))
			print_event(&event);
	}
	netlink_dump_free(&dump);
	return 0;
}

/* A @count or @timeout of -1 is no limit. */
static int follow(const struct invocation *call, struct netlink *netlink, int fd, int64_t count,
		  int64_t timeout)
{
	struct pollfd readable = { .fd = fd, .events = POLLIN };
	uint64_t deadline = number_now_ns() + timeout;
	struct netlink_event event;
	struct error err;

	while (count && !ferror(stdout) && (timeout < 0 || ms_until(deadline))) {
		int ret = netlink_next_event(netlink, &event, &err);

		if (ret < 0 && err.code != ENOBUFS)
			return fail_error(&err);
		if (ret < 0) {
			error_print("%s", err.message);
		} else if (!ret) {
			poll(&readable, 1, timeout < 0 ? -1 : ms_until(deadline));
		} else if (is_wanted(call, &event)) {
			print_event(&event);
			count -= count > 0;
		}
	}
	return count > 0 ? fail_refused(ETIMEDOUT, "timed out before enough events came") : 0;
}

/* Such a name is no failure, since it may be yet to come. */
static void warn_of_absent(const char *name)
{
	struct suggestion suggestion = { .word = name };
	struct error err;

	target_suggest(&suggestion);
	if (!strcmp(suggestion.best, name))
		return;
	error_set(&err, "warning: there is no '%s' yet", name);
	suggest_append(&suggestion, &err);
	error_print("%s", err.message);
}

static int run_monitor(const struct invocation *call)
{
	int64_t count = -1, timeout = -1;
	struct netlink *netlink;
	struct error err;
	int status, fd;

	status = option_number(call, "count", 1, INT_MAX, &count) ?:
			 option_time(call, "timeout", &timeout);
	if (status)
		return status;
	netlink = netlink_open(&err);
	fd = netlink ? netlink_subscribe(netlink, &err) : -1;
	output_stream();
	for (int i = 0; fd >= 0 && i < call->argc; i++)
		warn_of_absent(call->argv[i]);
	if (fd < 0)
		status = fail_error(&err);
	else if (command_option(call, "initial"))
		status = print_states(call);
	status = status ?: follow(call, netlink, fd, count, timeout);
	netlink_close(netlink);
	return status;
}

static const struct command_option monitor_options[] = {
	{ "count", "N", "stop after N events" },
	{ "timeout", "TIME", "stop after this long" },
	{ "initial", NULL, "begin with each present state" },
	{},
};

static const struct command monitor_command = {
	.object = "monitor",
	.arguments = "[NAME...]",
	.summary = "print events as they happen",
	.help = "Naming a link takes in its nodes. With -j, each line is one JSON object.\n",
	.max_args = INT_MAX,
	.options = monitor_options,
	.run = run_monitor,
};

REGISTER(command, monitor_command);
