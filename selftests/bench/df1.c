// SPDX-License-Identifier: GPL-2.0
/* DF1. The slave is another riod on the same processor, and its time counts too. */
#include <math.h>
#include <string.h>

#include "bench/bench.h"

#define COMMANDS 100
#define WORDS 10
#define PASSES 3

static pid_t serve(const char *name, const char *role, int end, const char *duplex,
		   const char *more)
{
	FILE *file = plant_file(name);

	fprintf(file, "[database %s-words]\n[link %s]\nbus = df1\nrole = %s\n", role, role, role);
	fprintf(file, "device = /dev/ttyM%d\nbaud = 115200\nduplex = %s\naddress = %d\n", end,
		duplex, end);
	fprintf(file, "database = %s-words\n%s", role, more);
	return plant_serve(file, name);
}

/* DLE STX or DLE SOH, perhaps after an ACK. */
static bool has_message(const struct model_record *record)
{
	size_t at = record->size > 2 && !memcmp(record->data, "\x10\x06", 2) ? 2 : 0;

	return record->data[at] == 0x10 && (record->data[at + 1] == 1 || record->data[at + 1] == 2);
}

/* Polls that find nothing are waste, so only the first after each command is the wire's own. */
static bool is_needed(const struct model_record *record, unsigned int *polls)
{
	bool poll = record->size >= 4 && !memcmp(record->data, "\x10\x05", 2);

	if (!record->port && has_message(record))
		*polls = 0;
	return memcmp(record->data, "\x10\x04", 2) && !(poll && (*polls)++);
}

static double run_list(const char *duplex, const char *label)
{
	pid_t slave = serve("slave.ini", "slave", 1, duplex, "");
	pid_t master =
		serve("master.ini", "master", 0, duplex,
		      "commands = list.csv\ninterscan = 0\nmode = run\nerror-pointer = 4000\n");
	unsigned int commands = 0, polls = 0;
	uint64_t began = 0, ended = 0, busy = 0;
	uint16_t errors[COMMANDS];
	struct wire_log log;

	sleep_ns(NS_PER_S / 10);
	log = wire_watch((PASSES + 1) * COMMANDS * 7 * NS_PER_MS);
	for (const struct model_record *record = log.records; record < wire_end(&log); record++) {
		if (!record->port && has_message(record) && commands++ == PASSES * COMMANDS) {
			ended = record->start_ns;
			break;
		}
		began = began ?: commands ? record->start_ns : 0;
		if (began && is_needed(record, &polls))
			busy += record->end_ns - record->start_ns;
	}
	expect(ended, "the list ran only %u commands", commands);
	must(rio_image_read(plant_open("master-words"), RIO_IMAGE_INPUTS, 2 * 4000, errors,
			    sizeof(errors), NULL),
	     "reading the errors");
	for (int i = 0; i < COMMANDS; i++)
		expect(!errors[i], "command %d fails with %#x", i, errors[i]);

	plant_compare(label, "master.ini", "master", (double)(ended - began) / PASSES);
	stop(master);
	stop(slave);
	plant_clear();
	return (double)(ended - began) / busy;
}

void bench_df1(void)
{
	FILE *file = plant_file("list.csv");
	double full, half;

	/* SLC reads and writes in turn. */
	for (int i = 0; i < COMMANDS; i++)
		fprintf(file, "1,%d,0,%d,0,1,%d,N,7,%d,0\n", i * WORDS, WORDS, i % 2 ? 510 : 502,
			i % 20 * WORDS);
	must(fclose(file), "list.csv");
	full = run_list("full", "DF1 list, full duplex");
	half = run_list("half", "DF1 list, half duplex");
	figure("df1_time_over_wire_time", fmax(full, half));
	note("DF1 over wire time", "%.3f in full duplex, %.3f in half", full, half);
}
