// SPDX-License-Identifier: GPL-2.0
/*
 * The scanner's block transfers: one at a time for each logical rack, in order.
 *
 * None runs twice. A module runs the first packet that follows a handshake, and
 * answers any later one from memory; the scanner never repeats the handshake
 * once it has sent a packet. A module that has forgotten says so, and the
 * transfer fails.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "scan.h"

static unsigned int rio_transfer_quarter(const struct rio_transfer *transfer)
{
	return transfer->station->place.address + transfer->byte / RIO_QUARTER_BYTES;
}

static unsigned int rio_transfer_rack(const struct rio_transfer *transfer)
{
	return RIO_REMOTEIO_RACK(rio_transfer_quarter(transfer));
}

unsigned int rio_transfer_slot(const struct rio_transfer *transfer, unsigned int address)
{
	return transfer->byte - (address - transfer->station->place.address) * RIO_QUARTER_BYTES;
}

static void rio_transfer_finish(struct rio_transfer *transfer, int code)
{
	transfer->code = code;
	transfer->finished = true;
}

static int rio_transfer_check(const struct rio_scan *scan, const struct rio_transfer *transfer)
{
	const struct rio_station *station = transfer->station;

	if (transfer->words > RIO_REMOTEIO_BLOCK_WORDS || (!transfer->read && !transfer->words))
		return RIO_BLOCK_BAD_LENGTH;
	if (!scan->count)
		return RIO_BLOCK_NO_CHANNEL;
	if (!station || transfer->byte < 0 || !(station->allowed & BIT_ULL(transfer->byte)))
		return RIO_BLOCK_NO_SLOT;
	if (station->place.complementary &&
	    !rio_scan_find(scan, rio_transfer_quarter(transfer) - RIO_COMPLEMENTARY_FIRST))
		return RIO_BLOCK_NO_SLOT;
	return 0;
}

static int rio_transfer_obstacle(const struct rio_scan *scan, const struct rio_transfer *transfer,
				 ktime_t now)
{
	enum rio_health health = transfer->station->health;

	if (transfer->station->inhibited)
		return RIO_BLOCK_INHIBITED;
	if (scan->phase == RIO_SCAN_STOPPED || scan->obstacle != RIO_OBSTACLE_NONE)
		return RIO_BLOCK_NO_CHANNEL;
	/* One that has not touched the wire can wait to see whether the device is there. */
	if (health != RIO_HEALTH_ONLINE &&
	    (health != RIO_HEALTH_UNKNOWN || transfer->stage > RIO_BLOCK_STAGE_HANDSHAKE))
		return RIO_BLOCK_NO_CONTACT;
	if (transfer->stage > RIO_BLOCK_STAGE_QUEUED && now >= transfer->deadline)
		return RIO_BLOCK_TIMEOUT;
	return 0;
}

/* Fail those that cannot go on, and start the oldest of each rack. */
void rio_transfers_review(struct rio_scan *scan, ktime_t now)
{
	struct rio_transfer *transfer;
	u64 busy = 0;
	int code;

	for (transfer = scan->transfers; transfer; transfer = transfer->next) {
		if (transfer->finished)
			continue;
		code = rio_transfer_obstacle(scan, transfer, now);
		if (code) {
			rio_transfer_finish(transfer, code);
			if (scan->transfer == transfer)
				scan->transfer = NULL;
			continue;
		}
		if (transfer->stage <= RIO_BLOCK_STAGE_QUEUED) {
			transfer->stage = busy & BIT_ULL(rio_transfer_rack(transfer)) ?
						  RIO_BLOCK_STAGE_QUEUED :
						  RIO_BLOCK_STAGE_HANDSHAKE;
			transfer->deadline = ktime_add_ms(now, RIO_TRANSFER_TIMEOUT_MS);
		}
		busy |= BIT_ULL(rio_transfer_rack(transfer));
	}
}

/* The one to move along with the exchange that is due. */
struct rio_transfer *rio_transfers_current(struct rio_scan *scan)
{
	unsigned int rack = RIO_REMOTEIO_RACK(scan->address);
	struct rio_transfer *transfer;

	if (scan->racks_served & BIT_ULL(rack) || scan->station->health != RIO_HEALTH_ONLINE)
		return NULL;
	for (transfer = scan->transfers; transfer; transfer = transfer->next)
		if (!transfer->finished && rio_transfer_rack(transfer) == rack)
			return transfer->station == scan->station ? transfer : NULL;
	return NULL;
}

void rio_transfer_request(const struct rio_transfer *transfer, struct rio_frame *frame)
{
	frame->slot = rio_transfer_slot(transfer, frame->address);
	if (transfer->stage == RIO_BLOCK_STAGE_RESULT) {
		frame->kind = RIO_FRAME_BLOCK_POLL;
		return;
	}
	frame->kind = transfer->read ? RIO_FRAME_BLOCK_READ : RIO_FRAME_BLOCK_WRITE;
	frame->words = transfer->words;
	if (!transfer->read) {
		frame->size = transfer->words * 2;
		memcpy(frame->data, transfer->data, frame->size);
	}
}

static bool rio_transfer_is_whole(const struct rio_transfer *transfer,
				  const struct rio_frame *reply)
{
	return (!transfer->words || reply->words == transfer->words) &&
	       reply->size == (transfer->read ? reply->words * 2 : 0);
}

void rio_transfer_reply(struct rio_transfer *transfer, const struct rio_frame *reply)
{
	if (reply->slot != rio_transfer_slot(transfer, reply->address)) {
		rio_transfer_finish(transfer, RIO_BLOCK_PROTOCOL);
	} else if (reply->kind == RIO_FRAME_BLOCK_BUSY) {
		transfer->stage = RIO_BLOCK_STAGE_RESULT;
	} else if (reply->kind == RIO_FRAME_BLOCK_REFUSED) {
		transfer->refused = true;
		rio_transfer_finish(transfer, reply->status ?: RIO_BLOCK_PROTOCOL);
	} else if (rio_transfer_is_whole(transfer, reply)) {
		memcpy(transfer->data, reply->data, reply->size);
		transfer->moved = reply->words;
		rio_transfer_finish(transfer, 0);
	} else {
		rio_transfer_finish(transfer, RIO_BLOCK_PROTOCOL);
	}
}

void rio_scan_submit(struct rio_scan *scan, struct rio_transfer *transfer, ktime_t now)
{
	struct rio_transfer **end = &scan->transfers;

	while (*end)
		end = &(*end)->next;
	*end = transfer;
	transfer->next = NULL;
	transfer->stage = RIO_BLOCK_STAGE_NONE;
	transfer->refused = false;
	transfer->moved = 0;
	transfer->code = rio_transfer_check(scan, transfer);
	transfer->finished = transfer->code;
	rio_transfers_review(scan, now);
}

void rio_scan_cancel(struct rio_scan *scan, struct rio_transfer *transfer)
{
	struct rio_transfer **link = &scan->transfers;

	while (*link && *link != transfer)
		link = &(*link)->next;
	if (*link)
		*link = transfer->next;
	if (scan->transfer == transfer)
		scan->transfer = NULL;
}

struct rio_transfer *rio_scan_collect(struct rio_scan *scan)
{
	struct rio_transfer *transfer = scan->transfers;

	while (transfer && !transfer->finished)
		transfer = transfer->next;
	if (transfer)
		rio_scan_cancel(scan, transfer);
	return transfer;
}
