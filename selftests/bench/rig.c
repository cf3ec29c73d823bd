// SPDX-License-Identifier: GPL-2.0
/* Results, statistics and processes. */
#include <errno.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench/bench.h"

void figure(const char *key, double value)
{
	printf("=\t%s\t%.6g\n", key, value);
}

void note(const char *label, const char *fmt, ...)
{
	va_list args;

	printf("#\t%s\t", label);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	putchar('\n');
}

void expect(bool truth, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	if (!truth)
		verrx(1, fmt, args);
	va_end(args);
}

long must(long ret, const char *what)
{
	if (ret < 0)
		errx(1, "%s: %s", what, strerror(ret == -1 ? errno : -ret));
	return ret;
}

void samples_add(struct samples *samples, double value)
{
	samples->values = xgrow(samples->values, samples->count, sizeof(value));
	samples->values[samples->count++] = value;
}

static int compare(const void *first, const void *second)
{
	double a = *(const double *)first, b = *(const double *)second;

	return (a > b) - (a < b);
}

double samples_rank(struct samples *samples, double percent)
{
	expect(samples->count, "nothing was measured");
	qsort(samples->values, samples->count, sizeof(*samples->values), compare);
	return samples->values[(size_t)fmax(ceil(samples->count * percent / 100) - 1, 0)];
}

double samples_mean(const struct samples *samples)
{
	double sum = 0;

	expect(samples->count, "nothing was measured");
	for (size_t i = 0; i < samples->count; i++)
		sum += samples->values[i];
	return sum / samples->count;
}

void sleep_ns(int64_t ns)
{
	nanosleep(&(struct timespec){ ns / NS_PER_S, ns % NS_PER_S }, NULL);
}

void spin(long rounds)
{
	while (rounds--)
		asm volatile(".rept 498\nnop\n.endr");
}

pid_t fork_child(void)
{
	pid_t child = must(fork(), "fork");

	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return child;
}

void stop(pid_t child)
{
	expect(!waitpid(child, NULL, WNOHANG), "a program that was being measured has died");
	kill(child, SIGTERM);
	waitpid(child, NULL, 0);
}

bool become_realtime(pid_t pid)
{
	return !sched_setscheduler(pid, SCHED_FIFO, &(struct sched_param){ .sched_priority = 10 });
}

void shell(const char *fmt, ...)
{
	va_list args;
	char *command;

	va_start(args, fmt);
	command = xvasprintf(fmt, args);
	va_end(args);
	expect(!system(command), "this failed: %s", command);
	free(command);
}

double read_field(const char *key, const char *path_fmt, ...)
{
	char line[256], *path;
	double value = NAN;
	va_list args;
	FILE *file;

	va_start(args, path_fmt);
	path = xvasprintf(path_fmt, args);
	va_end(args);
	file = fopen(path, "r");
	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			value = atof(line + strlen(key));
	expect(!isnan(value), "%s has no %s", path, key);
	fclose(file);
	free(path);
	return value;
}
