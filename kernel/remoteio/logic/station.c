// SPDX-License-Identifier: GPL-2.0
/* The scanner's list of devices, and what it believes of each. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "scan.h"

static void rio_scan_check_attempted(struct rio_scan *scan)
{
	unsigned int i;

	if (scan->attempted)
		return;
	for (i = 0; i < scan->count; i++)
		if (!scan->stations[i]->attempted && !scan->stations[i]->inhibited)
			return;
	scan->attempted = true;
	scan->changed = true;
}

void rio_station_set_health(struct rio_scan *scan, struct rio_station *station,
			    enum rio_health health)
{
	if (health == RIO_HEALTH_UNKNOWN) {
		station->misses = 0;
	} else {
		station->faulted = health != RIO_HEALTH_ONLINE;
		station->attempted = true;
		rio_scan_check_attempted(scan);
	}
	if (station->health != health) {
		station->health = health;
		station->has_news = true;
		scan->changed = true;
	}
}

void rio_station_missed(struct rio_scan *scan, struct rio_station *station, unsigned int part,
			ktime_t now)
{
	bool was_there = station->health == RIO_HEALTH_ONLINE || station->health == RIO_HEALTH_LOST;

	station->missed_part = part;
	if (!station->misses++)
		station->missing_since = now;
	/* The waits may all have been brief, with a slow device's first reply still to come. */
	if (station->misses >= RIO_SCAN_ATTEMPTS &&
	    now - station->missing_since >= scan->timeout_ns)
		rio_station_set_health(scan, station,
				       was_there ? RIO_HEALTH_LOST : RIO_HEALTH_ABSENT);
}

/* Returns what is wrong with it, or RIO_HEALTH_ONLINE if it may be sent outputs. */
enum rio_health rio_station_identified(struct rio_scan *scan, struct rio_station *station,
				       unsigned int part, const struct rio_frame *reply)
{
	struct rio_place expected = rio_place_part(&station->place, part);
	const struct rio_remoteio_sighting *identity = &reply->identity;

	if (identity->quarters != expected.quarters) {
		expected.quarters = identity->quarters;
		if (memcmp(&station->found, &expected, sizeof(expected)))
			station->has_news = true;
		station->found = expected;
		return RIO_HEALTH_WRONG_SIZE;
	}
	if (!part)
		station->modules = 0;
	station->modules |= (u64)identity->blocks
			    << (expected.address - station->place.address) * RIO_QUARTER_BYTES;
	if (identity->flags & RIO_REMOTEIO_F_LOCKOUT)
		return RIO_HEALTH_LOCKOUT;
	if (identity->flags & RIO_REMOTEIO_F_PRIMARY && !scan->complementary)
		return RIO_HEALTH_PRIMARY;
	return RIO_HEALTH_ONLINE;
}

/* A reply that is on its way is still waited for, so that the next request does not hit it. */
static void rio_scan_abandon_turn(struct rio_scan *scan, const struct rio_station *station)
{
	if (scan->station != station)
		return;
	scan->station = NULL;
	scan->transfer = NULL;
	scan->in_turn = false;
}

void rio_scan_add(struct rio_scan *scan, struct rio_station *station)
{
	unsigned int i = scan->count++;

	for (; i && scan->stations[i - 1]->place.address > station->place.address; i--)
		scan->stations[i] = scan->stations[i - 1];
	scan->stations[i] = station;
	station->has_news = true;
	scan->changed = true;
}

void rio_scan_remove(struct rio_scan *scan, struct rio_station *station)
{
	unsigned int from, to = 0;

	rio_scan_abandon_turn(scan, station);
	for (from = 0; from < scan->count; from++)
		if (scan->stations[from] != station)
			scan->stations[to++] = scan->stations[from];
	scan->count = to;
	scan->changed = true;
}

void rio_scan_inhibit(struct rio_scan *scan, struct rio_station *station, bool inhibit)
{
	if (station->inhibited == inhibit)
		return;
	rio_scan_abandon_turn(scan, station);
	station->inhibited = inhibit;
	station->has_news = true;
	scan->changed = true;
	rio_station_set_health(scan, station, RIO_HEALTH_UNKNOWN);
	if (rio_scan_is_running(scan))
		rio_scan_check_attempted(scan);
}

void rio_scan_clear_status(struct rio_scan *scan)
{
	unsigned int i;

	for (i = 0; i < scan->count; i++) {
		memset(scan->stations[i]->retries, 0, sizeof(scan->stations[i]->retries));
		scan->stations[i]->attempted = false;
	}
	scan->attempted = false;
	scan->changed = true;
}

struct rio_station *rio_scan_find(const struct rio_scan *scan, unsigned int address)
{
	unsigned int i;

	for (i = 0; i < scan->count; i++)
		if (address - scan->stations[i]->place.address < scan->stations[i]->place.quarters)
			return scan->stations[i];
	return NULL;
}
