// SPDX-License-Identifier: GPL-2.0
/*
 * witness SEED SECONDS SCAN_MS: runs the plan on its standard input for so long, cutting a wire
 * whenever all has recovered from the last cut. Then it prints a name and a number on each line.
 *
 *	flow WRITER READER OFFSET SIZE		an image, new in each scan
 *	bridged WRITER READER SIZE		likewise, to a rack behind a face
 *	calls CLIENT SERVER TYPE STATION	messages: cip, block or pccc
 *	wire PID				a riowire or a canrelay
 *	daemon PID				its memory is watched, as the kernel's is
 */
#include <err.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "util/number.h"
#include "witness.h"

/* An image stands for a scan, so looking several times in each misses none. */
#define TICKS_A_SCAN 4
#define SCANS_A_CALL 16
/* Long enough for every node's timeout. Other cuts are up to as long, so some lose no node. */
#define LONG_CUT_SCANS 8
#define REST_SCANS 40
#define PATIENCE_SCANS 120
#define PROGRESS_SECONDS 300

struct pids {
	pid_t pid[16];
	size_t count;
};

struct memory {
	long kernel_kb, daemons_kb;
};

static struct pids wires, daemons;
static uint64_t tick_ns, longest_recovery_ns;
static unsigned long cuts;

static void add_pid(struct pids *pids, pid_t pid)
{
	if (pids->count == ARRAY_SIZE(pids->pid))
		errx(2, "too many processes");
	pids->pid[pids->count++] = pid;
}

static void read_plan(void)
{
	char line[256], from[32], to[32], type[8];
	unsigned int offset, size, station;
	pid_t pid;

	while (fgets(line, sizeof(line), stdin)) {
		if (sscanf(line, "flow %31s %31s %u %u", from, to, &offset, &size) == 4)
			flow_add(from, to, offset, size, false);
		else if (sscanf(line, "bridged %31s %31s %u", from, to, &size) == 3)
			flow_add(from, to, 0, size, true);
		else if (sscanf(line, "calls %31s %31s %7s %u", from, to, type, &station) == 4)
			calls_add(from, to, type, station);
		else if (sscanf(line, "wire %d", &pid) == 1)
			add_pid(&wires, pid);
		else if (sscanf(line, "daemon %d", &pid) == 1)
			add_pid(&daemons, pid);
		else
			errx(2, "cannot understand: %s", line);
	}
	if (!wires.count)
		errx(2, "the plan has no wire");
}

static long read_kb(const char *path, const char *field)
{
	FILE *file = fopen(path, "r");
	char line[256];
	long kb = -1;

	if (!file)
		err(1, "%s", path);
	while (kb < 0 && fgets(line, sizeof(line), file))
		if (!strncmp(line, field, strlen(field)))
			kb = atol(line + strlen(field));
	fclose(file);
	if (kb < 0)
		errx(1, "%s has no %s", path, field);
	return kb;
}

/* Objects in use, as the pages that hold them come and go in large steps. */
static long slab_kb(void)
{
	FILE *file = fopen("/proc/slabinfo", "r");
	long objects, size, bytes = 0;
	char line[256];

	if (!file)
		err(1, "/proc/slabinfo");
	while (fgets(line, sizeof(line), file))
		if (sscanf(line, "%*s %ld %*d %ld", &objects, &size) == 2)
			bytes += objects * size;
	fclose(file);
	return bytes / 1024;
}

static struct memory memory_now(void)
{
	struct memory memory = { slab_kb() + read_kb("/proc/meminfo", "VmallocUsed:") };
	char path[64];

	for (size_t i = 0; i < daemons.count; i++) {
		snprintf(path, sizeof(path), "/proc/%d/status", daemons.pid[i]);
		memory.daemons_kb += read_kb(path, "RssAnon:");
	}
	return memory;
}

static void tick(void)
{
	struct pollfd calls = { .fd = calls_fd(), .events = POLLIN };
	uint64_t now, end = number_now_ns() + tick_ns;
	static unsigned int ticks;

	if (ticks++ % TICKS_A_SCAN == 0)
		flows_write();
	calls_tick(SCANS_A_CALL * TICKS_A_SCAN);
	while ((now = number_now_ns()) < end)
		if (poll(&calls, 1, howmany(end - now, NS_PER_MS)) > 0)
			calls_serve();
	flows_read();
}

static void pass_time(unsigned int ticks)
{
	while (ticks--)
		tick();
}

/* The least within a scan, which leaves out frames that are on their way. */
static struct memory memory_at_rest(void)
{
	struct memory now, least = memory_now();

	for (int i = 1; i < TICKS_A_SCAN; i++) {
		tick();
		now = memory_now();
		least.kernel_kb = MIN(least.kernel_kb, now.kernel_kb);
	}
	return least;
}

static void await(const char *(*behind)(void), const char *what)
{
	for (unsigned int ticks = 0; behind(); ticks++) {
		if (ticks == PATIENCE_SCANS * TICKS_A_SCAN)
			errx(1, "%s has had no %s for %d scans", behind(), what, PATIENCE_SCANS);
		tick();
	}
}

static void signal_wires(size_t first, size_t count, int number)
{
	while (count--)
		if (kill(wires.pid[first++], number))
			err(1, "a wire");
}

static void cut(size_t first, size_t count, unsigned int ticks)
{
	uint64_t mended;

	signal_wires(first, count, SIGUSR1);
	pass_time(ticks);
	signal_wires(first, count, SIGUSR2);
	mended = number_now_ns();
	flows_mark();
	await(flows_behind, "new image");
	longest_recovery_ns = MAX(longest_recovery_ns, number_now_ns() - mended);
	cuts++;
}

static void show_progress(uint64_t elapsed_ns)
{
	static uint64_t due_ns;
	struct memory memory;

	if (elapsed_ns < due_ns)
		return;
	due_ns += PROGRESS_SECONDS * NS_PER_S;
	memory = memory_now();
	fprintf(stderr, "after %lld s: %lu images, %lu messages, kernel %ld KiB, riod %ld KiB\n",
		(long long)(elapsed_ns / NS_PER_S), tallies[TALLY_IMAGES], tallies[TALLY_MESSAGES],
		memory.kernel_kb, memory.daemons_kb);
}

static void report(struct memory before, struct memory after)
{
	static const char *const names[TALLIES] = {
		[TALLY_IMAGES] = "images",	   [TALLY_TORN] = "torn",
		[TALLY_STALE] = "stale",	   [TALLY_MESSAGES] = "messages",
		[TALLY_UNANSWERED] = "unanswered", [TALLY_WRONG] = "wrong",
		[TALLY_TWICE] = "twice",
	};

	for (int i = 0; i < TALLIES; i++)
		printf("%s %lu\n", names[i], tallies[i]);
	printf("cuts %lu\n", cuts);
	printf("longest_recovery_ms %lld\n", (long long)(longest_recovery_ns / NS_PER_MS));
	printf("kernel_growth_kb %ld\n", after.kernel_kb - before.kernel_kb);
	printf("riod_growth_kb %ld\n", after.daemons_kb - before.daemons_kb);
}

int main(int argc, char **argv)
{
	uint64_t start, length, elapsed;
	struct memory before;

	if (argc != 4)
		errx(2, "usage: witness SEED SECONDS SCAN_MS <PLAN");
	srand48(atol(argv[1]));
	length = atol(argv[2]) * NS_PER_S;
	tick_ns = atol(argv[3]) * NS_PER_MS / TICKS_A_SCAN;
	read_plan();

	await(flows_behind, "first image");
	before = memory_at_rest();
	start = number_now_ns();
	cut(0, wires.count, LONG_CUT_SCANS * TICKS_A_SCAN);
	while ((elapsed = number_now_ns() - start) < length) {
		show_progress(elapsed);
		pass_time(lrand48() % (REST_SCANS * TICKS_A_SCAN));
		cut(lrand48() % wires.count, 1, 1 + lrand48() % (LONG_CUT_SCANS * TICKS_A_SCAN));
	}
	calls_mark();
	await(calls_behind, "message");
	report(before, memory_at_rest());
	return 0;
}
