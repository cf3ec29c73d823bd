// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "fault.h"

#define FAIL_NTH "/proc/thread-self/fail-nth"

static unsigned int nth, refusals;
static bool exhausted;
static int control;

static void set(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY);

	MUST(write(fd, value, strlen(value)) > 0);
	close(fd);
}

void faults_enable(void)
{
	if (access(FAIL_NTH, F_OK)) {
		puts("1..0 # SKIP this kernel has no fault injection");
		exit(0);
	}
	set("/sys/kernel/debug/failslab/ignore-gfp-wait", "N");
	set("/sys/kernel/debug/failslab/verbose", "0");
	set("/sys/kernel/debug/fail_page_alloc/verbose", "0");
	set("/sys/kernel/debug/fail_usercopy/verbose", "0");
}

void faults_take_thread(void)
{
	control = open(FAIL_NTH, O_RDWR);
}

void faults_begin(unsigned int first)
{
	nth = first - 1;
	refusals = 0;
	exhausted = false;
}

bool faults_next(void)
{
	if (exhausted) {
		printf("# %s: %u faults, %u refusals\n", context, nth - 1, refusals);
		MUST(nth > 1);
		return false;
	}
	nth++;
	return true;
}

void fault_arm(void)
{
	char text[16];

	MUST(pwrite(control, text, snprintf(text, sizeof(text), "%u", nth), 0) > 0);
}

/* Returns the chances that were passed. Reading and writing are user copies, and may fail too. */
unsigned int fault_disarm(void)
{
	char text[16] = {};
	unsigned int left = pread(control, text, sizeof(text) - 1, 0) > 0 ? atoi(text) : 1;

	while (pwrite(control, "0", 1, 0) < 0)
		MUST(errno == EFAULT);
	return nth - left;
}

int fault_judge(int err)
{
	exhausted = fault_disarm() < nth;
	refusals += !!err;
	if (err &&
	    (exhausted || (err != ENOMEM && err != ENOBUFS && err != EFAULT && err != ENFILE)))
		give_up("fault %u%s gave %s", nth, exhausted ? ", which never came," : "",
			strerrorname_np(err));
	return err;
}

void fault_judge_open(int fd)
{
	if (!fault_judge(ERROR_OF(fd)))
		MUST(!close(fd));
}
