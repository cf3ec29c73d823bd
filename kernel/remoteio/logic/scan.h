/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The scanner's protocol: whom to ask next, what to make of the answer, and block
 * transfers. Its owner passes in frames and the time, and looks at the results.
 */
#ifndef _RIO_REMOTEIO_SCAN_H
#define _RIO_REMOTEIO_SCAN_H

#include <linux/ktime.h>

#include "frame.h"

/* A discrete exchange is retried twice. */
#define RIO_SCAN_ATTEMPTS 3
#define RIO_TRANSFER_TIMEOUT_MS 4000

enum rio_health {
	RIO_HEALTH_UNKNOWN, /* not tried enough yet */
	RIO_HEALTH_ONLINE,
	RIO_HEALTH_ABSENT,
	RIO_HEALTH_LOST,
	RIO_HEALTH_RESTARTED, /* was online, and no longer knows us */
	RIO_HEALTH_WRONG_SIZE,
	RIO_HEALTH_PRIMARY, /* but complementary I/O is not selected */
	RIO_HEALTH_LOCKOUT,
};

/* A device as the scanner sees it. */
struct rio_station {
	/* The owner's to set, with the rest zeroed. Slots are bytes of the image. */
	struct rio_place place;
	u64 listed; /* slots that are known to take block transfers */
	u64 allowed; /* slots at which one may be tried */

	/* Results. The owner clears the first two. */
	bool has_news; /* @health has changed */
	bool has_inputs; /* @inputs are new, and the device has the outputs */
	enum rio_health health;
	struct rio_place found; /* the logical device that has the wrong size */
	u8 inputs[RIO_PLACE_BYTES];
	u64 modules; /* slots at which it says that it takes block transfers */
	bool inhibited, faulted, attempted;
	u16 retries[RIO_PLACE_PARTS];
	u64 retries_ever;

	u32 misses; /* turns in a row */
	ktime_t missing_since;
	u32 scan; /* in which it last had a turn */
	u8 missed_part;
	bool late; /* it answered after the wait had ended */
};

struct rio_transfer {
	/* The owner's to set. */
	struct rio_station *station; /* NULL if nothing is at the address */
	u8 *data; /* room for RIO_BLOCK_BYTES */
	int byte; /* the slot, or -1 if the station has none such */
	bool read;
	u16 words;
	void (*done)(struct rio_transfer *transfer); /* for the owner to call */

	/* Results. */
	enum rio_block_stage stage;
	s16 code; /* 0, enum rio_block_code, or the status of a refusal */
	bool refused, finished;
	u8 moved;

	ktime_t deadline;
	struct rio_transfer *next;
};

enum rio_scan_phase {
	RIO_SCAN_STOPPED,
	RIO_SCAN_LISTENING,
	RIO_SCAN_SILENCED, /* by another scanner, until it is started again */
	RIO_SCAN_PAUSED,
	RIO_SCAN_POLLING, /* the devices that are online */
	RIO_SCAN_PROBING, /* the others */
	RIO_SCAN_SURVEYING, /* addresses that have no station */
};

/* What keeps a scanner listening. */
enum rio_obstacle {
	RIO_OBSTACLE_NONE,
	RIO_OBSTACLE_NOISE,
	RIO_OBSTACLE_SCANNER,
};

enum rio_scan_step {
	RIO_STEP_IDENTIFY,
	RIO_STEP_EXCHANGE,
	RIO_STEP_BLOCK,
	RIO_STEP_SURVEY,
};

struct rio_scan {
	/* The owner's to set, with the rest zeroed. */
	s64 interscan_ns, timeout_ns;
	u32 byte_ns;
	bool complementary;
	bool survey_only; /* leave the stations alone */
	u16 unsurveyed; /* addresses still to ask at, counting up to the last */
	u16 number; /* of the last request; best started at random */

	/* Results. The owner clears the first. */
	bool changed; /* something that the M1 file shows */
	bool attempted;
	enum rio_scan_phase phase;
	enum rio_obstacle obstacle;
	u64 scans, timeouts, strays;

	struct rio_station *stations[RIO_REMOTEIO_NODES_MAX]; /* by address */
	unsigned int count;
	struct rio_transfer *transfers; /* oldest first */

	ktime_t since; /* when listening began, or the obstacle was first heard */
	ktime_t until; /* the end of listening, of the pause, or of the wait for a reply */
	u32 recent; /* requests whose echo may yet come */

	/* This scan. */
	u16 cursor, probe_cursor;
	u64 racks_served; /* those that have had their block transfer */
	u8 surveyed;
	bool answered, garbled, timed_out;

	/* This turn. */
	bool in_turn, waiting, patient;
	struct rio_station *station; /* NULL for a survey, or if it has been removed */
	struct rio_transfer *transfer;
	enum rio_scan_step step;
	u8 part, address;
	u8 inputs[RIO_PLACE_BYTES];
	s64 reply_ns; /* the longest that the reply can be on the wire */
};

/* listen.c: whether the cable is ours. */
void rio_scan_start(struct rio_scan *scan, ktime_t now);
void rio_scan_stop(struct rio_scan *scan);
/* Call these for any bytes, and then for each frame or piece of garbage among them. */
void rio_scan_hear_bytes(struct rio_scan *scan, ktime_t now);
void rio_scan_hear_garbage(struct rio_scan *scan, ktime_t now);
void rio_scan_hear(struct rio_scan *scan, const struct rio_frame *frame, ktime_t now);
bool rio_scan_is_echo(const struct rio_scan *scan, const struct rio_frame *request);

static inline bool rio_scan_is_running(const struct rio_scan *scan)
{
	return scan->phase >= RIO_SCAN_PAUSED;
}

/* station.c. There must be room for the station, and it must have no transfers when it goes. */
void rio_scan_add(struct rio_scan *scan, struct rio_station *station);
void rio_scan_remove(struct rio_scan *scan, struct rio_station *station);
void rio_scan_inhibit(struct rio_scan *scan, struct rio_station *station, bool inhibit);
/* Clear the retry counters, and try every device afresh for the "attempted" bit. */
void rio_scan_clear_status(struct rio_scan *scan);
/* The station that has the quarter @address, or NULL. */
struct rio_station *rio_scan_find(const struct rio_scan *scan, unsigned int address);

/* scan.c. True if a request is due now, for scan->station if that is not NULL. */
bool rio_scan_advance(struct rio_scan *scan, ktime_t now);
/* Make that request. @command is RIO_FRAME_RUN, _DECIDE or _RESET. */
void rio_scan_request(struct rio_scan *scan, enum rio_frame_kind command, const u8 *outputs,
		      struct rio_frame *frame);
/* Its last byte leaves at @when: the wait for the reply counts from then. */
void rio_scan_sent(struct rio_scan *scan, ktime_t when);
/* When to call rio_scan_advance() if nothing is heard or changed; KTIME_MAX for never. */
ktime_t rio_scan_deadline(const struct rio_scan *scan);

/* transfer.c. Every transfer comes back from rio_scan_collect(), unless it is cancelled. */
void rio_scan_submit(struct rio_scan *scan, struct rio_transfer *transfer, ktime_t now);
void rio_scan_cancel(struct rio_scan *scan, struct rio_transfer *transfer);
struct rio_transfer *rio_scan_collect(struct rio_scan *scan);

/* Between the files above. */
void rio_scan_listen(struct rio_scan *scan, ktime_t now);
void rio_scan_reply(struct rio_scan *scan, const struct rio_frame *reply);
s64 rio_scan_brief_ns(const struct rio_scan *scan);
void rio_station_set_health(struct rio_scan *scan, struct rio_station *station,
			    enum rio_health health);
void rio_station_missed(struct rio_scan *scan, struct rio_station *station, unsigned int part,
			ktime_t now);
enum rio_health rio_station_identified(struct rio_scan *scan, struct rio_station *station,
				       unsigned int part, const struct rio_frame *reply);
void rio_transfers_review(struct rio_scan *scan, ktime_t now);
struct rio_transfer *rio_transfers_current(struct rio_scan *scan);
void rio_transfer_request(const struct rio_transfer *transfer, struct rio_frame *frame);
void rio_transfer_reply(struct rio_transfer *transfer, const struct rio_frame *reply);
/* The transfer's slot as a byte of its logical device, which starts at @address. */
unsigned int rio_transfer_slot(const struct rio_transfer *transfer, unsigned int address);

#endif
