// SPDX-License-Identifier: GPL-2.0
/* DeviceNet: the cycle, what it costs, and how that grows. */
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"

#define FILE_NAME "devicenet.ini"
#define HOGS 4
#define SPIN_ROUNDS 1000000

void devicenet_apply(unsigned int links)
{
	FILE *file = plant_file(FILE_NAME);

	for (unsigned int link = 0; link < links; link++) {
		fprintf(file, "[link d%u]\nbus = devicenet\nrole = scanner\ndevice = mcan%u\n",
			link, link);
		fprintf(file, "baud = 500k\ninterscan = 0\nmode = run\n");
		for (unsigned int mac = 1; mac <= MODEL_CAN_SLAVES; mac++)
			fprintf(file,
				"[rack d%u-%u]\nlink = d%u\naddress = %u\ninputs = 8\noutputs = 8\n",
				link, mac, link, mac);
	}
	plant_apply(file, FILE_NAME);
	for (unsigned int i = 0; i < links * MODEL_CAN_SLAVES; i++) {
		unsigned int mac = i % MODEL_CAN_SLAVES + 1;
		int fd = plant_open("d%u-%u", i / MODEL_CAN_SLAVES, mac);
		uint64_t outputs = MODEL_OUTPUTS(mac);

		must(rio_image_write(fd, RIO_IMAGE_OUTPUTS, 0, &outputs, NULL, sizeof(outputs), 0),
		     "writing outputs");
		close(fd);
	}
	sleep_ns(200 * NS_PER_MS);
}

static bool is_poll(const struct model_record *record)
{
	return record->id == MODEL_POLL_ID(record->id >> 3 & 63);
}

/* From each poll to the same node's next. Returns the time that one cycle's frames take. */
static double find_cycles(struct wire_log log, struct samples *cycles)
{
	uint64_t polled[MODEL_CAN_BUSES][MODEL_CAN_SLAVES + 1] = {};
	struct samples polls = {}, replies = {};

	for (const struct model_record *record = log.records; record < wire_end(&log); record++) {
		unsigned int mac = record->id >> 3 & 63;
		uint64_t outputs = MODEL_OUTPUTS(mac), *last = &polled[record->port][mac];

		expect(record->size == 8, "frame %03x is not part of a scan", record->id);
		samples_add(is_poll(record) ? &polls : &replies, record->end_ns - record->start_ns);
		if (!is_poll(record))
			continue;
		expect(!memcmp(record->data, &outputs, 8), "node %u has the wrong outputs", mac);
		if (*last)
			samples_add(cycles, record->start_ns - *last);
		*last = record->start_ns;
	}
	for (unsigned int mac = 1; mac <= MODEL_CAN_SLAVES; mac++)
		expect(polled[0][mac], "node %u is not polled", mac);
	return MODEL_CAN_SLAVES * (samples_mean(&polls) + samples_mean(&replies));
}

/* The time of a round that nothing interrupts, without that of reading the clock. */
static double time_spin(void)
{
	double least[2] = { INFINITY, INFINITY };

	for (int i = 0; i < 40; i++) {
		uint64_t began = number_now_ns();

		spin(100 * (1 + i % 2));
		least[i % 2] = fmin(least[i % 2], number_now_ns() - began);
	}
	return round((least[1] - least[0]) / 100);
}

/*
 * All that the machine does for one node in one cycle, interrupts included: the time that is
 * taken from a loop that would otherwise have the processor to itself.
 */
static double cpu_per_poll(double round_ns)
{
	struct samples cycles = {};
	uint64_t began, ended;
	struct wire_log log;
	size_t polls = 0;
	double frames_ns;

	wire_start();
	began = number_now_ns();
	spin(SPIN_ROUNDS);
	ended = number_now_ns();
	log = wire_take();
	for (const struct model_record *record = log.records; record < wire_end(&log); record++)
		polls += is_poll(record);
	frames_ns = find_cycles(log, &cycles);
	expect(samples_mean(&cycles) < 1.05 * frames_ns, "this scanner does not keep the bus full");
	return (ended - began - SPIN_ROUNDS * round_ns) / polls;
}

static double cpu_of_model(double round_ns, unsigned int buses, enum model_play play)
{
	double cpu;

	wire_play(buses, play);
	cpu = cpu_per_poll(round_ns);
	wire_play(buses, MODEL_PLAY_OFF);
	return cpu;
}

static double cpu_of_userspace(double round_ns, enum scanner_style style)
{
	pid_t scanner = scanner_start(style);
	double cpu = cpu_per_poll(round_ns);

	stop(scanner);
	sleep_ns(10 * NS_PER_MS);
	return cpu;
}

static void measure_cycles(void)
{
	struct samples idle = {}, loaded = {};
	double frames_ns = find_cycles(wire_watch(2 * NS_PER_S), &idle);
	pid_t hogs[HOGS];

	figure("devicenet_cycle_over_bus_time", samples_mean(&idle) / frames_ns);
	for (int i = 0; i < HOGS; i++) {
		hogs[i] = fork_child();
		while (!hogs[i])
			spin(SPIN_ROUNDS);
	}
	find_cycles(wire_watch(6 * NS_PER_S), &loaded);
	for (int i = 0; i < HOGS; i++)
		stop(hogs[i]);
	plant_compare("DeviceNet cycle", FILE_NAME, "d0", samples_mean(&idle));
	figure("devicenet_loaded_cycle_over_idle",
	       samples_rank(&loaded, 99) / samples_rank(&idle, 50));
}

void bench_devicenet(void)
{
	double round_ns = time_spin(), us = MODEL_CAN_SLAVES / 1e3, ours;
	double model = cpu_of_model(round_ns, 1, MODEL_PLAY_UNHEARD);
	double driver = cpu_of_model(round_ns, 1, MODEL_PLAY_HEARD);
	double plain = cpu_of_userspace(round_ns, SCANNER_PLAIN);
	double theirs = cpu_of_userspace(round_ns, SCANNER_NO_LOOPBACK);
	double batched = cpu_of_userspace(round_ns, SCANNER_BATCHED);

	devicenet_apply(1);
	measure_cycles();
	ours = cpu_per_poll(round_ns);
	figure("devicenet_cpu_over_userspace", (ours - driver) / (theirs - driver));
	note("DeviceNet CPU a cycle", "rio %.0f us, userspace %.0f us", (ours - driver) * us,
	     (theirs - driver) * us);
	note("  with the driver's receiving", "%.0f us more for each, a ratio of %.2f",
	     (driver - model) * us, (ours - model) / (theirs - model));
	note("  other userspace scanners",
	     "%.0f us with loopback left on; %.0f us reading inputs only every 3 ms",
	     (plain - driver) * us, (batched - driver) * us);
	trace_allocations("DeviceNet allocations", 100 * NS_PER_MS);
	plant_clear();
}

void bench_profile(void)
{
	pid_t scanner = scanner_start(SCANNER_NO_LOOPBACK);

	trace_profile("Userspace scanner", NS_PER_S);
	stop(scanner);
	devicenet_apply(1);
	trace_profile("rio's scanner", NS_PER_S);
	plant_clear();
}

/* Objects in use, and not the pages that hold them: those grow in steps. */
static double slab_bytes(void)
{
	double bytes = 1024 * read_field("Slab:", "/proc/meminfo");
	FILE *file = xcheck(fopen("/proc/slabinfo", "r"));
	double active, size, pages, slabs;
	char line[256];

	while (fgets(line, sizeof(line), file))
		if (sscanf(line,
			   "%*s %lf %*d %lf %*d %lf : tunables %*d %*d %*d : slabdata %*d %lf",
			   &active, &size, &pages, &slabs) == 4)
			bytes += active * size - slabs * pages * getpagesize();
	fclose(file);
	return bytes;
}

static double kernel_bytes(void)
{
	glob_t caches;

	sleep_ns(100 * NS_PER_MS);
	expect(!glob("/sys/kernel/slab/*/shrink", 0, NULL, &caches), "there are no slab caches");
	for (size_t i = 0; i < caches.gl_pathc; i++) {
		int fd = must(open(caches.gl_pathv[i], O_WRONLY), caches.gl_pathv[i]);

		must(write(fd, "1", 1), caches.gl_pathv[i]);
		close(fd);
	}
	globfree(&caches);
	return slab_bytes() + 1024 * read_field("VmallocUsed:", "/proc/meminfo");
}

static void measure_nodes(double round_ns, unsigned int links, double *cpu, double *bytes)
{
	double driver = cpu_of_model(round_ns, links, MODEL_PLAY_HEARD), with;

	devicenet_apply(links);
	*cpu = cpu_per_poll(round_ns) - driver;
	/* The first look fills caches of its own. */
	kernel_bytes();
	with = kernel_bytes();
	plant_clear();
	sleep_ns(NS_PER_S);
	*bytes = (with - kernel_bytes()) / (links * MODEL_CAN_SLAVES);
}

void bench_growth(void)
{
	double round_ns = time_spin(), cpu[2], bytes[2];

	measure_nodes(round_ns, 1, &cpu[0], &bytes[0]);
	measure_nodes(round_ns, MODEL_CAN_BUSES, &cpu[1], &bytes[1]);
	figure("cost_per_node_growth", fmax(cpu[1] / cpu[0], bytes[1] / bytes[0]));
	note("CPU a node and cycle", "%.2f us at 63 nodes, %.2f us at 630", cpu[0] / 1e3,
	     cpu[1] / 1e3);
	note("Kernel memory a node", "%.1f KiB at 63 nodes, %.1f KiB at 630 (aim: under 16)",
	     bytes[0] / 1024, bytes[1] / 1024);
}
