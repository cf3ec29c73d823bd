// SPDX-License-Identifier: GPL-2.0
/* A scanner listens before it transmits, and gives way to anything else on the cable. */

#include <linux/kernel.h>

#include "scan.h"

#define LISTEN_MIN_NS (250 * NSEC_PER_MSEC)
/* Requests heard for this long come from a live scanner, not out of some buffer. */
#define LISTEN_PROOF_NS (50 * NSEC_PER_MSEC)
/* How many requests ago an echo can have been sent. */
#define LISTEN_ECHO_DEPTH 64

/* Twice the longest that a scanner with our settings is ever quiet. */
static s64 rio_scan_window_ns(const struct rio_scan *scan)
{
	return max_t(s64, LISTEN_MIN_NS, 2 * (scan->timeout_ns + scan->interscan_ns));
}

static void rio_scan_fall_silent(struct rio_scan *scan, enum rio_scan_phase phase)
{
	scan->phase = phase;
	scan->obstacle = phase == RIO_SCAN_SILENCED ? RIO_OBSTACLE_SCANNER : RIO_OBSTACLE_NONE;
	scan->in_turn = false;
	scan->waiting = false;
	scan->station = NULL;
	scan->transfer = NULL;
	scan->changed = true;
}

static void rio_scan_give_up(struct rio_scan *scan, enum rio_scan_phase phase)
{
	unsigned int i;

	rio_scan_fall_silent(scan, phase);
	for (i = 0; i < scan->count; i++)
		if (scan->stations[i]->health == RIO_HEALTH_ONLINE)
			rio_station_set_health(scan, scan->stations[i], RIO_HEALTH_LOST);
}

void rio_scan_listen(struct rio_scan *scan, ktime_t now)
{
	rio_scan_fall_silent(scan, RIO_SCAN_LISTENING);
	scan->since = now;
	scan->until = now + rio_scan_window_ns(scan);
}

void rio_scan_start(struct rio_scan *scan, ktime_t now)
{
	unsigned int i;

	rio_scan_listen(scan, now);
	for (i = 0; i < scan->count; i++)
		rio_station_set_health(scan, scan->stations[i], RIO_HEALTH_UNKNOWN);
}

void rio_scan_stop(struct rio_scan *scan)
{
	rio_scan_give_up(scan, RIO_SCAN_STOPPED);
}

void rio_scan_hear_bytes(struct rio_scan *scan, ktime_t now)
{
	s64 window = rio_scan_window_ns(scan);

	if (scan->phase != RIO_SCAN_LISTENING)
		return;
	scan->until = now + window;
	/* The glitch of a plug going in is over by now. */
	if (scan->obstacle == RIO_OBSTACLE_NONE && now - scan->since > window)
		scan->obstacle = RIO_OBSTACLE_NOISE;
}

void rio_scan_hear_garbage(struct rio_scan *scan, ktime_t now)
{
	scan->garbled = true;
	/* That was most likely the reply, but the real one may be right behind it. */
	if (scan->waiting)
		scan->until = min(scan->until, now + scan->reply_ns + rio_scan_brief_ns(scan));
}

bool rio_scan_is_echo(const struct rio_scan *scan, const struct rio_frame *request)
{
	return (u16)(scan->number - request->number) < min_t(u32, scan->recent, LISTEN_ECHO_DEPTH);
}

static void rio_scan_hear_rival(struct rio_scan *scan, ktime_t now)
{
	if (scan->phase == RIO_SCAN_LISTENING && scan->obstacle != RIO_OBSTACLE_SCANNER) {
		scan->obstacle = RIO_OBSTACLE_SCANNER;
		scan->since = now;
	} else if (scan->phase != RIO_SCAN_LISTENING || now - scan->since >= LISTEN_PROOF_NS) {
		/* For good: taking over when it pauses would start machines by surprise. */
		rio_scan_give_up(scan, RIO_SCAN_SILENCED);
	}
}

void rio_scan_hear(struct rio_scan *scan, const struct rio_frame *frame, ktime_t now)
{
	if (scan->phase == RIO_SCAN_STOPPED || scan->phase == RIO_SCAN_SILENCED)
		return;
	if (!rio_frame_is_request(frame)) {
		if (rio_scan_is_running(scan))
			rio_scan_reply(scan, frame);
	} else if (!rio_scan_is_echo(scan, frame)) {
		rio_scan_hear_rival(scan, now);
	}
}
