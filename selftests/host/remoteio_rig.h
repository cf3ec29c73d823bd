/* SPDX-License-Identifier: GPL-2.0 */
/* A scanner and its racks on a simulated cable, in simulated time. */
#ifndef REMOTEIO_RIG_H
#define REMOTEIO_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "remoteio/logic/mfile.h"
#include "remoteio/logic/responder.h"

#define AT(rack, group) RIO_REMOTEIO_ADDRESS(rack, group)
#define MS NSEC_PER_MSEC
#define CABLE_IN_FLIGHT 64

/* One device, as the scanner is configured for it and as it really is. */
struct device_pair {
	struct rio_station station;
	struct rio_responder responder;
	uint8_t outputs[RIO_PLACE_BYTES], inputs[RIO_PLACE_BYTES];
	uint8_t applied[RIO_PLACE_BYTES]; /* the last outputs that it was told to act on */
	bool absent, mute, stuck; /* the last: its module never finishes a transfer */
	ktime_t latency;
	unsigned int requests, exchanges, silences, faults, transfers_run;
	/* Its module: a read returns the last write. */
	uint8_t memory[RIO_BLOCK_BYTES];
	size_t memory_size;
	int refusal;
};

struct cable {
	struct rio_scan scan;
	struct device_pair devices[RIO_REMOTEIO_NODES_MAX];
	unsigned int count;
	enum rio_frame_kind command;
	ktime_t now;
	unsigned int sent, loss_percent, late_percent, seed;
	bool echo;
	/* Sees each request. */
	void (*watch)(struct cable *cable, const struct rio_frame *request);

	struct {
		struct rio_frame frame;
		ktime_t at;
	} replies[CABLE_IN_FLIGHT];
	unsigned int reply_count;
};

/* The one cable, afresh and with the default times, its scanner listening. */
struct cable *cable_new(void);
struct device_pair *cable_add(struct cable *cable, unsigned int address, unsigned int quarters);
void cable_run(struct cable *cable, ktime_t duration);
/* Long enough for every device to be online or given up. */
void cable_settle(struct cable *cable);
/* Submits the transfer, runs until it is over, and returns its code. */
int cable_transfer(struct cable *cable, struct rio_transfer *transfer);

#endif
