// SPDX-License-Identifier: GPL-2.0
/*
 * The scan. Each device that is online has a turn, in order of address: for each
 * of its logical devices a discrete exchange, and perhaps a block transfer packet.
 * Then the others are asked who they are, until one fails to answer. They get no
 * outputs before they have answered, so a device that we cannot hear times out.
 *
 * Silence must not starve the devices that are there. So a retry waits for the
 * next scan, only one wait in a scan is the whole timeout, and an absent device
 * gets that only now and then. Any other wait is brief. A device that proves too
 * slow for that, by answering late, has the whole timeout the next time.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "scan.h"

#define SCAN_BRIEF_SHARE 10
#define SCAN_PATIENT_PROBE 16 /* one in this many */
#define SCAN_SURVEY_BATCH 8 /* addresses a scan */

s64 rio_scan_brief_ns(const struct rio_scan *scan)
{
	return div_u64(scan->timeout_ns, SCAN_BRIEF_SHARE);
}

static bool rio_scan_wants(const struct rio_scan *scan, const struct rio_station *station,
			   bool online)
{
	return !station->inhibited && !scan->survey_only && station->scan != (u32)scan->scans &&
	       online == (station->health == RIO_HEALTH_ONLINE);
}

static bool rio_scan_pick(struct rio_scan *scan, u16 *cursor, bool online)
{
	struct rio_station *station;
	unsigned int i;

	for (i = 0; i < scan->count; i++) {
		station = scan->stations[i];
		if (station->place.address < *cursor || !rio_scan_wants(scan, station, online))
			continue;

		*cursor = station->place.address + 1;
		station->scan = scan->scans;
		if (station->misses) {
			station->retries[station->missed_part]++;
			station->retries_ever++;
			scan->changed = true;
		}
		scan->station = station;
		scan->step = online ? RIO_STEP_EXCHANGE : RIO_STEP_IDENTIFY;
		scan->part = 0;
		return true;
	}
	return false;
}

static bool rio_scan_pick_probe(struct rio_scan *scan)
{
	if (rio_scan_pick(scan, &scan->probe_cursor, false))
		return true;
	scan->probe_cursor = 0;
	return rio_scan_pick(scan, &scan->probe_cursor, false);
}

static bool rio_scan_pick_survey(struct rio_scan *scan)
{
	const struct rio_station *station;

	while (scan->unsurveyed && scan->surveyed < SCAN_SURVEY_BATCH) {
		scan->address = RIO_REMOTEIO_ADDRESSES - scan->unsurveyed--;
		/* Being asked who it is would make a device forget its block transfer. */
		station = rio_scan_find(scan, scan->address);
		if (station && station->health == RIO_HEALTH_ONLINE)
			continue;
		scan->surveyed++;
		scan->station = NULL;
		scan->step = RIO_STEP_SURVEY;
		return true;
	}
	return false;
}

static bool rio_scan_next_turn(struct rio_scan *scan)
{
	if (scan->phase == RIO_SCAN_POLLING) {
		if (rio_scan_pick(scan, &scan->cursor, true))
			return true;
		scan->phase = RIO_SCAN_PROBING;
	}
	if (scan->phase == RIO_SCAN_PROBING) {
		if (rio_scan_pick_probe(scan))
			return true;
		scan->phase = RIO_SCAN_SURVEYING;
	}
	return rio_scan_pick_survey(scan);
}

static bool rio_scan_has_work(const struct rio_scan *scan)
{
	unsigned int i;

	for (i = 0; i < scan->count && !scan->survey_only; i++)
		if (!scan->stations[i]->inhibited)
			return true;
	return scan->unsurveyed;
}

static void rio_scan_begin(struct rio_scan *scan)
{
	scan->phase = RIO_SCAN_POLLING;
	scan->scans++;
	scan->cursor = 0;
	scan->racks_served = 0;
	scan->surveyed = 0;
	scan->timed_out = false;
}

static void rio_scan_end(struct rio_scan *scan, ktime_t now)
{
	bool foreign = scan->garbled && !scan->answered;
	unsigned int i;

	for (i = 0; i < scan->count; i++)
		foreign &= scan->stations[i]->health != RIO_HEALTH_ONLINE;
	scan->garbled = false;
	scan->answered = false;
	scan->station = NULL;
	scan->phase = RIO_SCAN_PAUSED;
	scan->until = now + scan->interscan_ns;
	/* Nothing but garbage: this may be somebody else's cable. */
	if (foreign)
		rio_scan_listen(scan, now);
}

static void rio_scan_next_part(struct rio_scan *scan)
{
	struct rio_station *station = scan->station;

	scan->transfer = NULL;
	scan->step = RIO_STEP_EXCHANGE;
	if (++scan->part == rio_place_parts(&station->place))
		scan->in_turn = false;
}

static void rio_scan_timed_out(struct rio_scan *scan, ktime_t now)
{
	scan->waiting = false;
	scan->timed_out |= scan->patient;
	if (!scan->station) {
		scan->in_turn = false;
		return;
	}

	scan->timeouts++;
	if (scan->step == RIO_STEP_BLOCK) {
		/* That faults nothing, and the packet is sent again in the next scan. */
		rio_scan_next_part(scan);
		return;
	}
	rio_station_missed(scan, scan->station, scan->part, now);
	scan->in_turn = false;
	scan->transfer = NULL;
	if (scan->phase == RIO_SCAN_PROBING)
		scan->phase = RIO_SCAN_SURVEYING;
}

static bool rio_scan_find_turn(struct rio_scan *scan, ktime_t now)
{
	if (scan->phase == RIO_SCAN_LISTENING && now >= scan->until) {
		scan->phase = RIO_SCAN_PAUSED;
		scan->obstacle = RIO_OBSTACLE_NONE;
		scan->garbled = false;
		scan->changed = true;
	}
	if (!rio_scan_is_running(scan))
		return false;

	if (scan->phase != RIO_SCAN_PAUSED) {
		if (rio_scan_next_turn(scan))
			return true;
		rio_scan_end(scan, now);
	}
	if (scan->phase != RIO_SCAN_PAUSED || now < scan->until || !rio_scan_has_work(scan))
		return false;
	rio_scan_begin(scan);
	return rio_scan_next_turn(scan);
}

bool rio_scan_advance(struct rio_scan *scan, ktime_t now)
{
	if (scan->waiting && now >= scan->until)
		rio_scan_timed_out(scan, now);
	rio_transfers_review(scan, now);
	if (scan->waiting)
		return false;

	if (scan->in_turn && scan->step == RIO_STEP_BLOCK && !scan->transfer)
		rio_scan_next_part(scan);
	if (!scan->in_turn)
		scan->in_turn = rio_scan_find_turn(scan, now);
	return scan->in_turn;
}

ktime_t rio_scan_deadline(const struct rio_scan *scan)
{
	const struct rio_transfer *transfer;
	ktime_t deadline = scan->until;

	if (scan->phase == RIO_SCAN_STOPPED || scan->phase == RIO_SCAN_SILENCED ||
	    (scan->phase == RIO_SCAN_PAUSED && !rio_scan_has_work(scan)))
		deadline = KTIME_MAX;
	for (transfer = scan->transfers; transfer; transfer = transfer->next)
		if (!transfer->finished && transfer->stage > RIO_BLOCK_STAGE_QUEUED)
			deadline = min(deadline, transfer->deadline);
	return deadline;
}

/* Where the logical device that has the turn lies in its station's image. */
static unsigned int rio_scan_offset(const struct rio_scan *scan)
{
	return (scan->address - scan->station->place.address) * RIO_QUARTER_BYTES;
}

static unsigned int rio_scan_size(const struct rio_scan *scan)
{
	return rio_place_part(&scan->station->place, scan->part).quarters * RIO_QUARTER_BYTES;
}

static u64 rio_scan_handshake_slots(const struct rio_scan *scan)
{
	return (scan->station->listed | scan->station->modules) >> rio_scan_offset(scan);
}

static enum rio_handshake rio_scan_handshake(const struct rio_transfer *transfer)
{
	return transfer->read ? RIO_HANDSHAKE_READ : RIO_HANDSHAKE_WRITE;
}

static void rio_scan_put_outputs(struct rio_scan *scan, const u8 *outputs, struct rio_frame *frame)
{
	struct rio_transfer *transfer = rio_transfers_current(scan);

	frame->size = rio_scan_size(scan);
	memcpy(frame->data, outputs + rio_scan_offset(scan), frame->size);
	rio_image_mask_slots(frame->data, frame->size, rio_scan_handshake_slots(scan));

	/* Where there is no module to take it, a control byte would switch real outputs. */
	if (transfer && !(scan->station->modules & BIT_ULL(transfer->byte)))
		transfer = NULL;
	if (transfer && transfer->stage == RIO_BLOCK_STAGE_HANDSHAKE)
		frame->data[rio_transfer_slot(transfer, scan->address)] =
			rio_handshake_encode(rio_scan_handshake(transfer), transfer->words);
	scan->transfer = transfer;
}

static bool rio_scan_has_patience(const struct rio_scan *scan)
{
	const struct rio_station *station = scan->station;

	if (!station)
		return false;
	if (station->late)
		return true;
	if (scan->step == RIO_STEP_IDENTIFY &&
	    (station->misses + station->place.address) % SCAN_PATIENT_PROBE != RIO_SCAN_ATTEMPTS)
		return false;
	return !scan->timed_out;
}

void rio_scan_request(struct rio_scan *scan, enum rio_frame_kind command, const u8 *outputs,
		      struct rio_frame *frame)
{
	size_t reply_size = 0;

	if (scan->station)
		scan->address = rio_place_part(&scan->station->place, scan->part).address;
	rio_frame_start(frame, RIO_FRAME_IDENTIFY, scan->address, ++scan->number);
	if (scan->step == RIO_STEP_EXCHANGE) {
		frame->kind = command;
		rio_scan_put_outputs(scan, outputs, frame);
		reply_size = frame->size;
	} else if (scan->step == RIO_STEP_BLOCK) {
		rio_transfer_request(scan->transfer, frame);
		scan->racks_served |= BIT_ULL(RIO_REMOTEIO_RACK(scan->address));
		reply_size = scan->transfer->read ? RIO_BLOCK_BYTES : 0;
	}

	scan->recent += scan->recent < U16_MAX;
	scan->reply_ns = (s64)rio_frame_longest(reply_size) * scan->byte_ns;
	scan->patient = rio_scan_has_patience(scan);
	if (scan->station)
		scan->station->late = false;
	scan->waiting = true;
}

void rio_scan_sent(struct rio_scan *scan, ktime_t when)
{
	if (scan->waiting)
		scan->until = when + scan->reply_ns +
			      (scan->patient ? scan->timeout_ns : rio_scan_brief_ns(scan));
}

static void rio_scan_take_identity(struct rio_scan *scan, const struct rio_frame *reply)
{
	struct rio_station *station = scan->station;
	enum rio_health health = rio_station_identified(scan, station, scan->part, reply);

	/* A device answers anything else so only when it has been away. */
	if (health == RIO_HEALTH_ONLINE && scan->step != RIO_STEP_IDENTIFY)
		health = RIO_HEALTH_RESTARTED;
	if (health != RIO_HEALTH_ONLINE) {
		station->misses = 0;
		rio_station_set_health(scan, station, health);
		scan->transfer = NULL;
		scan->in_turn = false;
	} else if (++scan->part == rio_place_parts(&station->place)) {
		scan->part = 0;
		scan->step = RIO_STEP_EXCHANGE;
	}
}

static void rio_scan_take_inputs(struct rio_scan *scan, const struct rio_frame *reply)
{
	struct rio_transfer *transfer = scan->transfer;
	struct rio_station *station = scan->station;
	u8 *inputs = scan->inputs + rio_scan_offset(scan);

	if (transfer && transfer->stage == RIO_BLOCK_STAGE_HANDSHAKE &&
	    rio_handshake_decode(reply->data[rio_transfer_slot(transfer, scan->address)]) ==
		    rio_scan_handshake(transfer))
		transfer->stage = RIO_BLOCK_STAGE_DATA;

	memcpy(inputs, reply->data, reply->size);
	rio_image_mask_slots(inputs, reply->size, rio_scan_handshake_slots(scan));
	if (scan->part + 1 == rio_place_parts(&station->place)) {
		memcpy(station->inputs, scan->inputs, station->place.quarters * RIO_QUARTER_BYTES);
		station->has_inputs = true;
		station->misses = 0;
		rio_station_set_health(scan, station, RIO_HEALTH_ONLINE);
	}

	if (transfer && transfer->stage > RIO_BLOCK_STAGE_HANDSHAKE)
		scan->step = RIO_STEP_BLOCK;
	else
		rio_scan_next_part(scan);
}

static bool rio_scan_expects(const struct rio_scan *scan, const struct rio_frame *reply)
{
	if (!scan->waiting || reply->number != scan->number || reply->address != scan->address)
		return false;
	if (!scan->station || reply->kind == RIO_FRAME_IDENTITY)
		return true;
	if (reply->kind == RIO_FRAME_INPUTS)
		return scan->step == RIO_STEP_EXCHANGE && reply->size == rio_scan_size(scan);
	return scan->step == RIO_STEP_BLOCK;
}

void rio_scan_reply(struct rio_scan *scan, const struct rio_frame *reply)
{
	struct rio_station *station;

	scan->answered = true;
	if (!rio_scan_expects(scan, reply)) {
		scan->strays++;
		station = rio_scan_find(scan, reply->address);
		if (station)
			station->late = true;
		return;
	}

	scan->waiting = false;
	if (!scan->station) {
		scan->in_turn = false;
	} else if (reply->kind == RIO_FRAME_IDENTITY) {
		rio_scan_take_identity(scan, reply);
	} else if (reply->kind == RIO_FRAME_INPUTS) {
		rio_scan_take_inputs(scan, reply);
	} else {
		if (scan->transfer)
			rio_transfer_reply(scan->transfer, reply);
		rio_scan_next_part(scan);
	}
}
