// SPDX-License-Identifier: GPL-2.0
/* Setting plants up with the tools that users have. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"
#include "config/estimate.h"

#define PATIENCE_MS 60000

FILE *plant_file(const char *name)
{
	FILE *file = fopen(name, "w");

	if (!file)
		err(1, "%s", name);
	return file;
}

void plant_apply(FILE *file, const char *name)
{
	must(fclose(file), name);
	shell("rioctl apply %s >/dev/null", name);
}

pid_t plant_start(const char *command)
{
	char word[8] = "";
	int pipes[2];
	pid_t child;

	must(pipe2(pipes, O_CLOEXEC), "pipe");
	child = fork_child();
	if (!child) {
		dup2(pipes[1], STDOUT_FILENO);
		execl("/bin/sh", "sh", "-c", xasprintf("exec %s 2>>log", command), NULL);
		_exit(1);
	}
	close(pipes[1]);
	if (read(pipes[0], word, sizeof(word) - 1) < 0 || strcmp(word, "ready\n")) {
		shell("cat log >&2");
		errx(1, "this did not start: %s", command);
	}
	close(pipes[0]);
	return child;
}

pid_t plant_serve(FILE *file, const char *name)
{
	char command[64];

	must(fclose(file), name);
	snprintf(command, sizeof(command), "riod %s", name);
	return plant_start(command);
}

int plant_open(const char *fmt, ...)
{
	struct rio_status status = {};
	char name[RIO_NAME_SIZE];
	va_list args;
	int fd;

	va_start(args, fmt);
	vsnprintf(name, sizeof(name), fmt, args);
	va_end(args);
	fd = must(rio_open(name, O_RDWR), name);
	if (rio_wait_online(fd, PATIENCE_MS)) {
		rio_get_status(fd, &status);
		errx(1, "%s is %s: %s", name, rio_state_name(status.state), status.detail);
	}
	return fd;
}

static struct netlink *fetch(struct netlink_dump *dump)
{
	struct error error;
	struct netlink *netlink = netlink_open(&error);

	expect(netlink && !netlink_dump(netlink, dump, &error), "%s", error.message);
	return netlink;
}

void plant_clear(void)
{
	struct netlink_dump dump;
	struct netlink *netlink = fetch(&dump);
	struct error error;

	for (size_t i = 0; i < dump.count; i++)
		if (dump.objects[i].kind == RIO_KIND_LINK)
			expect(!netlink_delete(netlink, dump.objects[i].name, &error), "%s",
			       error.message);
	netlink_dump_free(&dump);
	netlink_close(netlink);
}

void plant_compare(const char *label, const char *path, const char *link, double measured_ns)
{
	const struct rio_timing *timing;
	struct estimate estimate;
	struct netlink_dump dump;
	struct config *config;
	struct error error;

	netlink_close(fetch(&dump));
	timing = &netlink_find(&dump, link)->timing;
	config = config_load(path, &error);
	expect(config, "%s", error.message);
	expect(estimate_link(config_find(config, link), &estimate), "%s has no estimate", link);
	expect(timing->cycles && timing->span_ns, "%s shows no cycle time", link);
	note(label, "%.2f ms on the wire; rioctl estimates %.2f, and shows %.2f at %.0f%% load",
	     measured_ns / NS_PER_MS, 1e3 * estimate.longest,
	     (double)timing->cycle_total_ns / timing->cycles / NS_PER_MS,
	     100.0 * timing->busy_ns / timing->span_ns);
	config_release(config);
	netlink_dump_free(&dump);
}
