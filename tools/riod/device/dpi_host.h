/* SPDX-License-Identifier: GPL-2.0 */
/* A drive as its 20-COMM-R sees it. This is all that the adapter knows of what is behind it. */
#ifndef RIOD_DPI_HOST_H
#define RIOD_DPI_HOST_H

#include "device.h"

#define DPI_DATALINKS 8 /* A1, A2, B1 and so on to D2 */

/* Every family has these bits in its logic command. */
#define DPI_LOGIC_STOP 0x0001
#define DPI_LOGIC_START 0x0002
#define DPI_LOGIC_JOG 0x0004
#define DPI_LOGIC_CLEAR 0x0008
#define DPI_LOGIC_FORWARD 0x0010
#define DPI_LOGIC_REVERSE 0x0020

/* What goes either way. A 16-bit value is in the low half, and the other half is zero. */
struct dpi_io {
	uint16_t logic;
	uint32_t speed;
	uint32_t datalinks[DPI_DATALINKS];
	uint8_t valid; /* towards the drive: a bit for each of @datalinks that carries a value */
};

enum dpi_trip {
	DPI_TRIP_NETWORK, /* the adapter's fault action */
	DPI_TRIP_ADAPTER_LOST, /* the adapter was reset under a running drive */
};

enum dpi_indicator {
	DPI_OFF,
	DPI_FLASHING_GREEN,
	DPI_STEADY_GREEN,
	DPI_FLASHING_RED,
	DPI_STEADY_RED,
	DPI_FLASHING_YELLOW,
	DPI_STEADY_YELLOW,
};

/* The host keeps every field current, and the adapter only reads them. */
struct dpi_host {
	const struct dpi_host_ops *ops;
	bool wide_speed, wide_datalinks, wide_scattered; /* 32 bits; the last: 0x4d and 0x4e */
	uint16_t motion_bits; /* of the logic command: those that can set the motor going */

	struct dpi_io status;
	bool connected; /* false makes the data invalid and refuses messages for the drive */
	bool running, faulted;
	enum dpi_indicator indicator;
	unsigned int resets; /* goes up at each power cycle */
};

struct dpi_host_ops {
	/* Called for every change, in order. */
	void (*command)(struct dpi_host *host, const struct dpi_io *command);
	void (*trip)(struct dpi_host *host, enum dpi_trip cause);
	/* A CIP request for port 0. */
	void (*request)(struct dpi_host *host, struct rio_message *message);
	void (*advance)(struct dpi_host *host, uint64_t now_ns);
	void (*destroy)(struct dpi_host *host);
};

#endif
