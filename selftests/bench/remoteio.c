// SPDX-License-Identifier: GPL-2.0
/* Remote I/O. The racks are rio's own adapter, on the same processor, and its time counts too. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "bench/bench.h"

#define FILE_NAME "remoteio.ini"
#define RACKS 16
#define WRITES 2000

struct rack {
	const char *address, *size;
	const char *slots, *transfers; /* for block transfers, or NULL */
};

static void put_side(FILE *file, bool scanner, int baud, const struct rack *racks)
{
	const char *link = scanner ? "s" : "a";

	fprintf(file, "[link %s]\nbus = rio\nrole = %s\ndevice = /dev/ttyM%d\nbaud = %d\n%s", link,
		scanner ? "scanner" : "adapter", !scanner, baud,
		scanner ? "interscan = 0\nmode = run\n" : "");
	for (const struct rack *rack = racks; rack->address; rack++) {
		fprintf(file, "[rack %s%d]\nlink = %s\naddress = %s\nsize = %s\n", link,
			(int)(rack - racks), link, rack->address, rack->size);
		if (rack->slots)
			fprintf(file, "blocks = %s\n%s\n", rack->slots,
				scanner ? rack->transfers : "backend = loopback");
	}
}

/* Returns the riod that answers the block transfers, if there are any. */
static pid_t start_racks(int baud, const struct rack *racks)
{
	FILE *file = plant_file("racks.ini");
	pid_t riod = 0;

	put_side(file, false, baud, racks);
	if (racks->slots)
		riod = plant_serve(file, "racks.ini");
	else
		plant_apply(file, "racks.ini");
	file = plant_file(FILE_NAME);
	put_side(file, true, baud, racks);
	plant_apply(file, FILE_NAME);
	for (int i = 0; racks[i].address; i++)
		close(plant_open("s%d", i));
	sleep_ns(100 * NS_PER_MS);
	return riod;
}

void remoteio_apply(void)
{
	struct rack racks[RACKS + 1] = {};

	for (int i = 0; i < RACKS; i++)
		racks[i] = (struct rack){ xasprintf("%d/%d", i / 4, i % 4 * 2), "1/4" };
	start_racks(230400, racks);
}

/* Returns the rack that a frame carries outputs to, or -1. */
static int take_outputs(const struct model_record *record, uint32_t *outputs)
{
	uint8_t plain[sizeof(record->data)];

	if (record->port || wire_unescape(record, plain) < REMOTEIO_DATA + sizeof(*outputs) ||
	    plain[1] != REMOTEIO_RUN)
		return -1;
	memcpy(outputs, plain + REMOTEIO_DATA, sizeof(*outputs));
	return plain[0];
}

/* Of each whole scan in the log: how long it took, and how long its frames did. */
static void find_scans(struct wire_log log, struct samples *scans, struct samples *frames)
{
	uint64_t began = 0, busy = 0;
	uint32_t outputs;

	for (const struct model_record *record = log.records; record < wire_end(&log); record++) {
		if (!take_outputs(record, &outputs)) {
			if (began) {
				samples_add(scans, record->start_ns - began);
				samples_add(frames, busy);
			}
			began = record->start_ns;
			busy = 0;
		}
		busy += record->end_ns - record->start_ns;
	}
}

/* A rack's turn comes when the reply before its frame has ended. */
static double find_delay(struct wire_log log, int rack, uint32_t value, uint64_t written_ns)
{
	uint64_t turn = 0;
	uint32_t outputs;

	for (const struct model_record *record = log.records; record < wire_end(&log); record++) {
		if (take_outputs(record, &outputs) != rack)
			continue;
		if (!turn && record[-1].end_ns >= written_ns)
			turn = record[-1].end_ns;
		if (outputs == value)
			return record->start_ns - (turn ?: written_ns);
	}
	errx(1, "a write to rack %d never left", rack);
}

static void measure_delay(void)
{
	static uint64_t written_ns[WRITES];
	struct samples delays = {};
	struct wire_log log;
	int fds[RACKS];

	for (int i = 0; i < RACKS; i++)
		fds[i] = plant_open("s%d", i);
	wire_start();
	/* At any moment of the scan, but never twice to a rack within one. */
	for (uint32_t value = 1; value <= WRITES; value++) {
		sleep_ns(1200 * NS_PER_US + lrand48() % NS_PER_MS);
		written_ns[value - 1] = number_now_ns();
		must(rio_image_write(fds[value % RACKS], RIO_IMAGE_OUTPUTS, 0, &value, NULL,
				     sizeof(value), 0),
		     "writing outputs");
	}
	sleep_ns(50 * NS_PER_MS);
	log = wire_take();
	for (uint32_t value = 1; value <= WRITES; value++) {
		for (; log.count && log.records->start_ns < written_ns[value - 1]; log.count--)
			log.records++;
		samples_add(&delays, find_delay(log, value % RACKS, value, written_ns[value - 1]));
	}
	figure("rio_output_delay_us", samples_rank(&delays, 99) / NS_PER_US);
	for (int i = 0; i < RACKS; i++)
		close(fds[i]);
}

void bench_remoteio(void)
{
	struct samples scans = {}, frames = {};
	struct wire_log log;

	remoteio_apply();
	log = wire_watch(NS_PER_S);
	find_scans(log, &scans, &frames);
	expect(log.count / (2 * RACKS) - scans.count <= 2, "a scan is not 16 exchanges");
	figure("rio_scan_over_wire_time", samples_mean(&scans) / samples_mean(&frames));
	plant_compare("Remote I/O scan", FILE_NAME, "s", samples_mean(&scans));
	measure_delay();
	trace_allocations("Remote I/O allocations", 100 * NS_PER_MS);
	plant_clear();
}

static void run_example(const char *label, const struct rack *racks)
{
	struct samples scans = {}, frames = {};
	pid_t riod = start_racks(115200, racks);

	find_scans(wire_watch(NS_PER_S), &scans, &frames);
	plant_compare(label, FILE_NAME, "s", samples_mean(&scans));
	if (riod) {
		note("  its longest scan", "%.2f ms", samples_rank(&scans, 100) / NS_PER_MS);
		stop(riod);
	}
	plant_clear();
}

/* The two examples of the 1747-SN manual's appendix A, with each rack's longest transfer. */
void bench_manual(void)
{
	static const struct rack discrete[] = {
		{ "0/0", "1/2" },
		{ "1/0", "1" },
		{ "2/0", "1" },
		{ "3/0", "1/4" },
		{ "3/2", "1/4" },
		{ "3/4", "1/4" },
		{},
	};
	static const struct rack blocks[] = {
		{ "0/0", "1", "0/0", "btr.0/0 = 8" },
		{ "1/0", "1/2", "0/0", "btr.0/0 = 2" },
		{ "2/0", "1/4", "0/0", "btr.0/0 = 64" },
		{ "2/2", "1/4" },
		{},
	};

	run_example("1747-SN example, 25.5 ms", discrete);
	run_example("  with blocks, 38.1 ms", blocks);
	note("", "The manual's are for Allen-Bradley's frames and adapters. Our frames differ.");
}
