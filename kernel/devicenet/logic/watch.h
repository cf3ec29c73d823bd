/* SPDX-License-Identifier: GPL-2.0 */
/* Follows the I/O between some other master and one slave, and sends nothing. */
#ifndef _RIO_DNET_WATCH_H
#define _RIO_DNET_WATCH_H

#include "fragment.h"

/* The owner fills in the first five. */
struct dnet_watch {
	u8 mac;
	u8 choice; /* one connection */
	u8 input_size, output_size;
	u16 epr;

	struct dnet_collector inputs, outputs;
	struct dnet_timer watchdog;
	int bad_size; /* of the last message that did not fit */
	bool bad_outputs; /* the last ones did not */
};

enum dnet_watch_event {
	DNET_WATCH_NOTHING,
	DNET_WATCH_INPUTS, /* are in inputs.data */
	DNET_WATCH_OUTPUTS, /* likewise */
	DNET_WATCH_IDLE, /* the master is */
	DNET_WATCH_BAD_INPUTS,
	DNET_WATCH_BAD_OUTPUTS,
};

enum dnet_watch_event dnet_watch_receive(struct dnet_watch *watch, const struct dnet_frame *frame,
					 ktime_t now);

#endif
