// SPDX-License-Identifier: GPL-2.0
/*
 * A PLC program for three kinds of drive, in the words of their manuals. It uses no drive port,
 * so its run bits stay set through anything, as a real PLC's would.
 *
 *   plc run RPM NAME...	set the speed, and the run bit
 *   plc stop NAME...		clear it
 *   plc reset NAME...		pulse the fault reset, whatever the run bit is
 *   plc await STATE NAME...	until the inputs show a speed in rpm, or "stopped", "faulted",
 *				"idle" (stopped, and not faulted) or "offline"
 *   plc stays STATE NAME...	and for a second they never show anything else
 *
 * A name is ROLE-KIND-ANYTHING. The last two also read what a simulated drive sends.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "proto/cip.h"
#include "util/macros.h"
#include "util/number.h"

#define PATIENCE_NS (30 * NS_PER_S)
#define POLL_US 20000
#define TOLERANCE_RPM 2

#define POWERFLEX_PER_RPM (32767 / 130.0 / 30) /* full scale is 130 Hz, and it has four poles */
#define ULTRA_PER_RPM 65536.0
#define ULTRA_WRITE 0x80
#define ULTRA_WRITE_BUSY 0x1000

struct drive {
	const char *name;
	const struct kind *kind;
	int fd;
	uint64_t inputs;
	bool online;
};

/* Bits of the first eight bytes of an image. */
struct kind {
	const char *name;
	uint64_t run, stop, reset, running, faulted;
	void (*start)(struct drive *drive, double rpm);
	double (*speed)(uint64_t inputs);
};

static uint64_t deadline_ns;

static void give_up(const struct drive *drive, const char *why)
{
	printf("%s: %s; it is %s, with the inputs %016llx\n", drive->name, why,
	       drive->online ? "online" : "offline", (unsigned long long)drive->inputs);
	exit(1);
}

static void look(struct drive *drive)
{
	struct rio_image_stamp stamp;
	uint8_t data[8] = {};

	if (rio_image_read(drive->fd, RIO_IMAGE_INPUTS, 0, data, sizeof(data), &stamp) < 0)
		give_up(drive, "cannot read");
	drive->inputs = cip_load(data, sizeof(data));
	drive->online = stamp.state == RIO_STATE_ONLINE;
}

static void pause_for(struct drive *drive, const char *what)
{
	if (number_now_ns() > deadline_ns)
		give_up(drive, what);
	usleep(POLL_US);
	look(drive);
}

static void put(struct drive *drive, uint64_t mask, uint64_t value)
{
	size_t size = mask >> 32 ? 8 : 4;
	uint8_t data[8], bits[8];

	cip_store(data, size, value);
	cip_store(bits, size, mask);
	if (rio_image_write(drive->fd, RIO_IMAGE_OUTPUTS, 0, data, bits, size, 0))
		give_up(drive, "cannot write");
}

static void powerflex_start(struct drive *drive, double rpm)
{
	uint64_t logic = rpm < 0 ? 0x0022 : 0x0012;

	put(drive, ~0xffffULL, logic << 16 | (uint64_t)lround(fabs(rpm) * POWERFLEX_PER_RPM) << 32);
}

static double powerflex_speed(uint64_t inputs)
{
	return (int16_t)(inputs >> 32) / POWERFLEX_PER_RPM * (inputs >> 16 & 0x0008 ? 1 : -1);
}

static void ultra_write(struct drive *drive, uint64_t pointer, int32_t value)
{
	put(drive, ~0xffffULL, 2 << 16 | (ULTRA_WRITE | pointer) << 24 | (uint64_t)value << 32);
	while (!(drive->inputs & ULTRA_WRITE_BUSY))
		pause_for(drive, "it takes no command data");
	put(drive, (uint64_t)ULTRA_WRITE << 24, 0);
	while (drive->inputs & ULTRA_WRITE_BUSY)
		pause_for(drive, "it stays busy");
}

static void ultra_start(struct drive *drive, double rpm)
{
	ultra_write(drive, 2, rpm * ULTRA_PER_RPM);
	ultra_write(drive, 1, 1);
	put(drive, 0x8000, 0x8000);
}

static double ultra_speed(uint64_t inputs)
{
	return (int32_t)(inputs >> 32) / ULTRA_PER_RPM;
}

static void odva_start(struct drive *drive, double rpm)
{
	put(drive, UINT32_MAX, (rpm < 0 ? 0x62 : 0x61) | (uint64_t)fabs(rpm) << 16);
}

static double odva_speed(uint64_t inputs)
{
	return abs((int16_t)(inputs >> 16)) * (inputs & 0x08 ? -1 : 1);
}

static const struct kind kinds[] = {
	{ "-pf-", 0x20000, 0x10000, 0x80000, 0x20000, 0x800000, powerflex_start, powerflex_speed },
	{ "-ultra-", 0x8000, 0, 0x4000, 0x80, 0x200, ultra_start, ultra_speed },
	{ "-abb-", 0x03, 0, 0x04, 0x0c, 0x01, odva_start, odva_speed },
};

static bool shows(const struct drive *drive, const char *state)
{
	const struct kind *kind = drive->kind;
	bool running = drive->inputs & kind->running, faulted = drive->inputs & kind->faulted;
	bool stopped = !running && !kind->speed(drive->inputs);

	if (!strcmp(state, "offline"))
		return !drive->online;
	if (!strcmp(state, "stopped"))
		return stopped;
	if (!strcmp(state, "faulted"))
		return drive->online && faulted && stopped;
	if (!strcmp(state, "idle"))
		return drive->online && !faulted && stopped;
	return drive->online && running && !faulted &&
	       fabs(kind->speed(drive->inputs) - atof(state)) <= TOLERANCE_RPM;
}

static void open_drive(struct drive *drive, const char *name)
{
	*drive = (struct drive){ .name = name, .fd = rio_open(name, O_RDWR) };
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strstr(name, kinds[i].name) == strchr(name, '-'))
			drive->kind = &kinds[i];
	if (!drive->kind)
		give_up(drive, "the name tells no kind");
	look(drive);
}

static void act(struct drive *drive, const char *verb, const char *argument)
{
	const struct kind *kind = drive->kind;

	look(drive);
	if (!strcmp(verb, "run")) {
		kind->start(drive, atof(argument));
	} else if (!strcmp(verb, "stop")) {
		put(drive, kind->run | kind->stop, kind->stop);
	} else if (!strcmp(verb, "reset")) {
		put(drive, kind->reset, kind->reset);
		put(drive, kind->reset, 0);
	} else if (!strcmp(verb, "await")) {
		while (!shows(drive, argument))
			pause_for(drive, "that never came");
	} else if (!shows(drive, argument)) {
		give_up(drive, "that did not last");
	}
}

int main(int argc, char **argv)
{
	bool has_argument = argc > 1 && strcmp(argv[1], "stop") && strcmp(argv[1], "reset");
	int first = 2 + has_argument, count = argc - first;
	struct drive drives[32];
	uint64_t until_ns;

	if (count < 1 || count > ARRAY_SIZE(drives))
		return 2;
	for (int i = 0; i < count; i++)
		open_drive(&drives[i], argv[first + i]);
	deadline_ns = number_now_ns() + PATIENCE_NS;
	until_ns = strcmp(argv[1], "stays") ? 0 : number_now_ns() + NS_PER_S;
	do {
		for (int i = 0; i < count; i++)
			act(&drives[i], argv[1], argv[2]);
	} while (number_now_ns() < until_ns && !usleep(POLL_US));
	return 0;
}
