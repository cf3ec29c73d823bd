// SPDX-License-Identifier: GPL-2.0
/* Watching the guest's kernel, with its tracepoints and its profiler. */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/perf_event.h>

#include "bench/bench.h"

#define TRACING "/sys/kernel/debug/tracing/"
#define SAMPLE_NS 37013 /* in step with nothing */
#define RING_PAGES 512
#define SHOWN 25

/* Returns the trace, to be read. */
static FILE *trace(const char *events, int64_t ns)
{
	int fd = must(open(TRACING "tracing_on", O_WRONLY), "tracing");

	must(write(fd, "0", 1), "tracing");
	shell("cd " TRACING " && echo '%s' >set_event && : >trace", events);
	/* Until the shell has been cleared away. */
	sleep_ns(100 * NS_PER_MS);
	must(write(fd, "1", 1), "tracing");
	sleep_ns(ns);
	must(write(fd, "0", 1), "tracing");
	close(fd);
	shell(": >" TRACING "set_event");
	return xcheck(fopen(TRACING "trace", "r"));
}

void trace_allocations(const char *label, int64_t ns)
{
	FILE *file = trace("kmem:kmalloc kmem:kmem_cache_alloc", ns);
	unsigned int buffers = 0, others = 0;
	char line[512], site[128], example[160] = "";

	while (fgets(line, sizeof(line), file)) {
		const char *at = strstr(line, "call_site=");

		if (!at || sscanf(at, "call_site=%127[^+ ]", site) != 1)
			continue;
		if (strstr(site, "skb"))
			buffers++;
		else if (!others++)
			snprintf(example, sizeof(example), ", as in %s", site);
	}
	fclose(file);
	note(label, "in %d ms, %u for socket buffers and %u others%s", (int)(ns / NS_PER_MS),
	     buffers, others, example);
}

struct symbol {
	uint64_t address;
	char name[64];
	bool ours;
	unsigned int samples;
};

static struct symbol *symbols;
static size_t symbol_count;

static int by_address(const void *first, const void *second)
{
	const struct symbol *a = first, *b = second;

	return (a->address > b->address) - (a->address < b->address);
}

static int by_samples(const void *first, const void *second)
{
	return ((const struct symbol *)second)->samples - ((const struct symbol *)first)->samples;
}

/* The first stands for all of userspace. */
static void load_symbols(bool only_ours)
{
	FILE *file = xcheck(fopen("/proc/kallsyms", "r"));
	struct symbol symbol = { .name = "(userspace)" };
	char line[256], *rest;

	free(symbols);
	symbols = xmemdup(&symbol, sizeof(symbol));
	symbol_count = 1;
	while (fgets(line, sizeof(line), file)) {
		symbol.ours = strstr(line, "[rio]");
		if (only_ours && !symbol.ours)
			continue;
		symbol.address = strtoull(line, &rest, 16);
		if ((rest[1] | ' ') != 't')
			continue;
		snprintf(symbol.name, sizeof(symbol.name), "%.*s", (int)strcspn(rest + 3, "\t\n"),
			 rest + 3);
		symbols = xgrow(symbols, symbol_count, sizeof(symbol));
		symbols[symbol_count++] = symbol;
	}
	fclose(file);
	qsort(symbols, symbol_count, sizeof(symbol), by_address);
}

unsigned int trace_wakeups(int64_t ns)
{
	FILE *file = trace("hrtimer_expire_entry timer_expire_entry workqueue_execute_start", ns);
	unsigned int all = 0, ours = 0;
	char line[512], name[64];

	load_symbols(true);
	while (fgets(line, sizeof(line), file)) {
		const char *at = strstr(line, "function");

		if (!at || sscanf(at, "function%*c%63s", name) != 1)
			continue;
		all++;
		for (size_t i = 0; i < symbol_count; i++)
			ours += !strcmp(symbols[i].name, name);
	}
	fclose(file);
	expect(all && symbol_count > 1, "the trace shows not even our own sleep");
	return ours;
}

static struct symbol *find_symbol(uint64_t address)
{
	size_t low = 0, high = symbol_count;

	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		*(symbols[middle].address <= address ? &low : &high) = middle;
	}
	return &symbols[low];
}

/* Code that runs with interrupts off, the models' too, is charged to whatever turns them on. */
void trace_profile(const char *label, int64_t ns)
{
	struct perf_event_attr attr = {
		.type = PERF_TYPE_SOFTWARE,
		.size = sizeof(attr),
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = SAMPLE_NS,
		.sample_type = PERF_SAMPLE_IP,
		.disabled = 1,
	};
	int fd = must(syscall(SYS_perf_event_open, &attr, -1, 0, -1, 0), "the profiler");
	size_t size = (RING_PAGES + 1) * getpagesize();
	struct perf_event_mmap_page *ring = mmap(NULL, size, PROT_WRITE, MAP_SHARED, fd, 0);
	unsigned int total = 0, ours = 0;
	uint64_t until_ns;

	expect(ring != MAP_FAILED, "the profiler has no room");
	load_symbols(false);
	ioctl(fd, PERF_EVENT_IOC_ENABLE, 0);
	for (until_ns = number_now_ns() + ns; number_now_ns() < until_ns;)
		spin(10000);
	ioctl(fd, PERF_EVENT_IOC_DISABLE, 0);
	for (uint64_t at = 0; at < ring->data_head;) {
		struct perf_event_header *header = (void *)ring + ring->data_offset + at;
		struct symbol *symbol = find_symbol(*(uint64_t *)(header + 1));

		at += header->size;
		if (header->type != PERF_RECORD_SAMPLE || symbol == symbols)
			continue;
		symbol->samples++;
		ours += symbol->ours;
		total++;
	}
	qsort(symbols, symbol_count, sizeof(*symbols), by_samples);
	note(label, "%u samples in the kernel, %u of them in rio.ko", total, ours);
	for (size_t i = 0; i < SHOWN; i++)
		note("", "%4u %s%s", symbols[i].samples, symbols[i].name,
		     symbols[i].ours ? " [rio]" : "");
	munmap(ring, size);
	close(fd);
}
