// SPDX-License-Identifier: GPL-2.0
/* What flows and calls share: payloads, descriptors and the score. */
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <librio.h>

#include "util/number.h"
#include "witness.h"

#define ACCUSATIONS_SHOWN 10

unsigned long tallies[TALLIES];

void witness_accuse(enum tally what, const uint8_t *data, size_t size, const char *format, ...)
{
	va_list args;

	if (tallies[what]++ >= ACCUSATIONS_SHOWN)
		return;
	fprintf(stderr, "at %.3f s: ", (double)number_now_ns() / NS_PER_S);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	while (size--)
		fprintf(stderr, " %02x", *data++);
	fputc('\n', stderr);
}

static int open_anew(const char *name)
{
	int claim, fd = rio_open(name, O_RDWR | O_NONBLOCK);
	struct rio_info info;

	if (fd < 0 || rio_get_info(fd, &info))
		errx(1, "cannot open %s", name);
	if (info.role != RIO_ROLE_ADAPTER || info.bus == RIO_BUS_DATABASE)
		return fd;
	claim = (info.kind == RIO_KIND_LINK ? rio_claim_shared : rio_claim)(fd, "witness", 0);
	if (claim < 0)
		errx(1, "cannot claim %s: %s", name, strerror(-claim));
	close(fd);
	return claim;
}

int witness_open(const char *name)
{
	static struct device {
		char name[RIO_NAME_SIZE];
		int fd;
	} devices[2 * CHANNELS_MAX];
	struct device *device;

	for (device = devices; *device->name; device++)
		if (!strcmp(device->name, name))
			return device->fd;
	if (device == devices + ARRAY_SIZE(devices) - 1)
		errx(1, "too many devices");
	snprintf(device->name, sizeof(device->name), "%s", name);
	device->fd = open_anew(name);
	return device->fd;
}

void payload_fill(uint8_t *data, size_t size, uint32_t channel, uint16_t serial)
{
	uint64_t state = (uint64_t)(channel + 1) << 16 | serial;

	data[0] = serial;
	data[1] = serial >> 8;
	for (size_t i = 2; i < size; i++) {
		state = (state ^ state >> 29) * 0x9e3779b97f4a7c15;
		data[i] = state >> 56;
	}
}

int payload_check(const uint8_t *data, size_t size, uint32_t channel)
{
	uint8_t expected[PAYLOAD_MAX];
	uint16_t serial;

	if (size < 2 || size > sizeof(expected))
		return -1;
	serial = data[0] | data[1] << 8;
	payload_fill(expected, size, channel, serial);
	return memcmp(data, expected, size) ? -1 : serial;
}
