// SPDX-License-Identifier: GPL-2.0
#include "scan.h"

/* Enough to keep the wire full, few enough that an explicit message never waits long. */
#define BACKLOG_FRAMES 16
/* Twice what a full frame takes at 125 kbit/s. */
#define FRAME_MS 2
/* Longer than any frame, so that a bus which is quiet for this long has nothing waiting. */
#define QUIET_US 1200
#define YIELD_MAX_MS 10
#define YIELD_EVERY_MS 500

static struct dnet_master *scanned(const struct dnet_scan *scan, unsigned int mac, u8 choice)
{
	struct dnet_master *master = scan->masters[mac];

	return master && master->running && (master->config.choice & choice) ? master : NULL;
}

static bool strobe(struct dnet_scan *scan, ktime_t now)
{
	u8 command[DNET_FRAME_MAX] = {};
	struct dnet_master *master;
	bool wanted = false;
	unsigned int mac;

	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		master = scanned(scan, mac, RIO_DNET_STROBE);
		if (master && now < dnet_master_free_at(master, DNET_SOURCE_STROBE))
			return false;
		wanted |= !!master;
	}
	if (!wanted)
		return false;

	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		master = scanned(scan, mac, RIO_DNET_STROBE);
		if (master)
			dnet_master_strobe(master, command, now);
	}
	dnet_wire_send(scan->wire, dnet_group2(DNET_G2_STROBE, scan->wire->mac), command,
		       scan->idle ? 0 : sizeof(command));
	return true;
}

static bool is_due(const struct dnet_scan *scan, const struct dnet_master *master, ktime_t now)
{
	const struct dnet_source *source = &master->sources[DNET_SOURCE_POLL];

	if (now < dnet_master_free_at(master, DNET_SOURCE_POLL))
		return false;
	/* However seldom its turn comes, a node's watchdog must not run out. */
	return !master->config.background || !scan->turn || !source->asked_at ||
	       now >= ktime_add_ms(source->asked_at, source->epr);
}

/* When the next scan is to start: KTIME_MAX if there is nothing to scan. */
static ktime_t plan(const struct dnet_scan *scan, ktime_t now)
{
	static const u8 choices[] = {
		[DNET_SOURCE_POLL] = RIO_DNET_POLL, [DNET_SOURCE_STROBE] = RIO_DNET_STROBE
	};
	ktime_t start = KTIME_MAX;
	unsigned int mac, kind;

	for (mac = 0; mac < RIO_DNET_ADDRESSES && start > now; mac++) {
		for (kind = 0; kind < ARRAY_SIZE(choices); kind++) {
			const struct dnet_master *master = scanned(scan, mac, choices[kind]);
			u32 pause_us;

			if (!master)
				continue;
			pause_us = min_t(u32, scan->interscan_us,
					 master->sources[kind].epr * USEC_PER_MSEC);
			/* A scan that found everyone busy is not repeated at once. */
			if (!scan->busy)
				pause_us = max_t(u32, pause_us, USEC_PER_MSEC);
			start = min_t(ktime_t, start, ktime_add_us(now, pause_us));
		}
	}
	return start;
}

/*
 * Polls beat most explicit messages in arbitration, so scans without a pause between them
 * would shut those out for ever, and with them every node that has yet to connect.
 */
static bool must_yield(const struct dnet_scan *scan, ktime_t now)
{
	unsigned int mac;

	if (!scan->busy || scan->interscan_us >= QUIET_US)
		return false;
	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
		if (scan->masters[mac] && scan->masters[mac]->client.busy)
			return true;
	return now >= ktime_add_ms(scan->yielded_at, YIELD_EVERY_MS);
}

bool dnet_scan_step(struct dnet_scan *scan, struct dnet_progress progress, ktime_t now,
		    ktime_t *next)
{
	bool yield;

	*next = KTIME_MAX;
	if (progress.queued - progress.sent >= BACKLOG_FRAMES)
		return false;

	if (scan->phase == DNET_SCAN_PAUSED) {
		if (now < max(scan->start_at, scan->quiet_until)) {
			*next = max(scan->start_at, scan->quiet_until);
			return false;
		}
		scan->phase = DNET_SCAN_POLLING;
		scan->cursor = 0;
		scan->busy = strobe(scan, now);
		if (scan->busy)
			return true;
	}

	if (scan->phase == DNET_SCAN_POLLING) {
		while (scan->cursor < RIO_DNET_ADDRESSES) {
			struct dnet_master *master = scanned(scan, scan->cursor++, RIO_DNET_POLL);

			if (master && is_due(scan, master, now)) {
				dnet_master_poll(master, now);
				scan->busy = true;
				return true;
			}
		}
		scan->phase = DNET_SCAN_DRAINING;
		scan->last_frame = progress.queued;
		scan->count += scan->busy;
		if (++scan->turn >= scan->background)
			scan->turn = 0;
	}

	/* The pause is for others to use the bus, so it starts when our frames have left it. */
	yield = must_yield(scan, now);
	if ((scan->interscan_us || yield) && scan->busy &&
	    (s32)(progress.sent - scan->last_frame) < 0)
		return false;
	if (yield) {
		scan->yielded_at = now;
		scan->quiet_until = ktime_add_us(now, QUIET_US);
	}
	scan->phase = DNET_SCAN_PAUSED;
	scan->start_at = plan(scan, now);
	*next = scan->start_at;
	return false;
}

void dnet_scan_wake(struct dnet_scan *scan)
{
	if (scan->start_at == KTIME_MAX || !scan->interscan_us)
		scan->start_at = 0;
}

void dnet_scan_hear(struct dnet_scan *scan, ktime_t now)
{
	if (now < scan->quiet_until)
		scan->quiet_until = min_t(ktime_t, ktime_add_us(now, QUIET_US),
					  ktime_add_ms(scan->yielded_at, YIELD_MAX_MS));
}

u16 dnet_scan_epr(const struct dnet_scan *scan)
{
	unsigned int mac, frames = 0;

	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		const struct dnet_master *master = scan->masters[mac];

		if (master)
			frames += dnet_io_frames(master->consumed) +
				  dnet_io_frames(master->sources[DNET_SOURCE_POLL].size);
	}
	return clamp_t(u32, scan->interscan_us / USEC_PER_MSEC + frames * FRAME_MS,
		       DNET_USUAL_EPR_MS, U16_MAX);
}
