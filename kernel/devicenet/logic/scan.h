/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The scan: a strobe, then a poll for each node, then a pause. It waits for no answer,
 * so a dead node costs the others nothing; a node that owes one is passed over.
 */
#ifndef _RIO_DNET_SCAN_H
#define _RIO_DNET_SCAN_H

#include "master.h"

/* Frames ever queued for the interface, and how many of them have left. */
struct dnet_progress {
	u32 queued, sent;
};

struct dnet_scan {
	const struct dnet_wire *wire;
	struct dnet_master *masters[RIO_DNET_ADDRESSES];
	u32 interscan_us, background;
	bool idle;

	enum {
		DNET_SCAN_PAUSED,
		DNET_SCAN_POLLING,
		DNET_SCAN_DRAINING
	} phase;
	u8 cursor;
	bool busy; /* this scan has sent something */
	u32 turn; /* scans since the background's */
	u32 last_frame;
	ktime_t start_at;
	ktime_t yielded_at, quiet_until;
	u64 count;
};

/*
 * Sends for at most one node, so that the caller can renew @progress, and then returns
 * true. Otherwise call it again after any frame, or at *@next.
 */
bool dnet_scan_step(struct dnet_scan *scan, struct dnet_progress progress, ktime_t now,
		    ktime_t *next);

/* A node has begun to run, or has answered. */
void dnet_scan_wake(struct dnet_scan *scan);
/* A frame has passed on the bus. */
void dnet_scan_hear(struct dnet_scan *scan, ktime_t now);
/* A packet rate that this scan can keep, even at the slowest bit rate. */
u16 dnet_scan_epr(const struct dnet_scan *scan);

#endif
