// SPDX-License-Identifier: GPL-2.0
/* What reading an image costs, what an idle gateway does, and how large riod is. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench/bench.h"

#define READS 2000
#define IDLE_S 20

static const char idle_plant[] =
	"[link trunk]\nbus = devicenet\nrole = adapter\ndevice = mcan0\n"
	"[rack valves]\nlink = trunk\naddress = 0\ninputs = 8\noutputs = 8\n"
	"[link empty-trunk]\nbus = devicenet\nrole = scanner\ndevice = mcan1\n"
	"[link hose]\nbus = rio\nrole = adapter\ndevice = /dev/ttyM0\n"
	"[rack chassis]\nlink = hose\naddress = 1/0\nsize = 1/2\n"
	"[link empty-hose]\nbus = rio\nrole = scanner\ndevice = /dev/ttyM2\n"
	"[link radio]\nbus = df1\nrole = master\nduplex = half\ndevice = /dev/ttyM4\n";

static const char idle_service[] =
	"[link uplink]\nbus = enip\nrole = adapter\n"
	"[rack face]\nlink = uplink\naddress = 127.0.0.2\ninputs = 8\noutputs = 8\n"
	"backend = loopback\n";

static void measure_reads(void)
{
	int fd = must(rio_open("valves", O_RDONLY), "valves");
	uint64_t began, mapped, called;
	struct rio_image_stamp stamp;
	struct rio_mapping *mapping;
	uint8_t data[8];

	must(rio_mapping_open(fd, &mapping), "mapping");
	began = number_now_ns();
	for (int i = 0; i < READS; i++)
		must(rio_mapping_read(mapping, RIO_IMAGE_OUTPUTS, 0, data, 8, &stamp), "reading");
	mapped = number_now_ns();
	for (int i = 0; i < READS; i++)
		must(rio_image_read(fd, RIO_IMAGE_OUTPUTS, 0, data, 8, &stamp), "reading");
	called = number_now_ns();
	note("Reading 8 bytes", "%.0f ns by mmap, %.0f ns by ioctl",
	     (double)(mapped - began) / READS, (double)(called - mapped) / READS);
	rio_mapping_close(mapping);
	close(fd);
}

static double sleeps_of(pid_t pid)
{
	return read_field("voluntary_ctxt_switches:", "/proc/%d/status", pid);
}

static void measure_idleness(void)
{
	FILE *file = plant_file("idle.ini");
	double sleeps;
	pid_t riod;

	fputs(idle_plant, file);
	plant_apply(file, "idle.ini");
	sleep_ns(5 * NS_PER_S);
	note("Five idle links", "%u timers and work items in %d s",
	     trace_wakeups(IDLE_S * NS_PER_S), IDLE_S);
	measure_reads();

	file = plant_file("served.ini");
	fputs(idle_service, file);
	riod = plant_serve(file, "served.ini");
	sleep_ns(NS_PER_S);
	sleeps = sleeps_of(riod);
	sleep_ns(IDLE_S * NS_PER_S);
	note("An idle riod", "wakes %.1f times a second, to feed its watchdogs",
	     (sleeps_of(riod) - sleeps) / IDLE_S);
	stop(riod);
	plant_clear();
}

static void measure_size(void)
{
	static const char *const examples[] = { "plant", "gateway", "replace-plc", "controller" };
	pid_t wire = plant_start("riowire /run/wire/scanner /run/wire/field");
	pid_t riods[ARRAY_SIZE(examples)];
	double most = 0;

	shell("ip link add vcan0 up type vcan");
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		riods[i] = plant_start(xasprintf("riod \"$RIO_TOP\"/Documentation/examples/%s.ini",
						 examples[i]));
	close(plant_open("axis"));
	close(plant_open("plc-conveyor"));
	for (size_t i = ARRAY_SIZE(examples); i--;) {
		most = fmax(most, read_field("VmHWM:", "/proc/%d/status", riods[i]));
		stop(riods[i]);
	}
	note("riod's resident size", "at most %.1f MiB with the example files (aim: under 8)",
	     most / 1024);
	plant_clear();
	stop(wire);
	shell("ip link del vcan0");
}

void bench_footprint(void)
{
	measure_idleness();
	measure_size();
}
