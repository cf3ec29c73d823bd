// SPDX-License-Identifier: GPL-2.0
/*
 * An adapter's device. Until a scanner has asked who it is, it answers everything
 * with its identity and obeys nothing, so no power cycle or timeout goes unseen.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "responder.h"

/*
 * The last quarter of the limit counts from when the rest was seen to be over. If
 * this machine stalled, what has queued up meanwhile can then still arrive.
 */
void rio_silence_feed(struct rio_silence *silence, s64 limit_ns, ktime_t now)
{
	*silence = (struct rio_silence){ now + limit_ns - (limit_ns >> 2), true, false };
}

bool rio_silence_expired(struct rio_silence *silence, s64 limit_ns, ktime_t now)
{
	if (!silence->running || now < silence->deadline)
		return false;
	silence->running = !silence->last_chance;
	silence->last_chance = true;
	silence->deadline = now + (limit_ns >> 2);
	return !silence->running;
}

static void rio_responder_drop_block(struct rio_responder *responder, struct rio_block *block)
{
	block->state = RIO_BLOCK_IDLE;
	if (responder->running == block)
		responder->running = NULL;
}

void rio_responder_reset(struct rio_responder *responder)
{
	unsigned int part;

	responder->introduced = 0;
	responder->gathered = 0;
	responder->silence.running = false;
	for (part = 0; part < RIO_PLACE_PARTS; part++)
		rio_responder_drop_block(responder, &responder->blocks[part]);
}

bool rio_responder_expire(struct rio_responder *responder, ktime_t now)
{
	if (!rio_silence_expired(&responder->silence, responder->silence_ns, now))
		return false;
	rio_responder_reset(responder);
	responder->locked = responder->flags & RIO_REMOTEIO_F_LOCKOUT;
	return true;
}

/* A logical device, and where it lies in the whole device's image. */
struct responder_part {
	unsigned int index, offset, size;
	u16 modules;
	bool last;
};

static void rio_responder_identify(const struct rio_responder *responder,
				   const struct responder_part *part, struct rio_frame *reply)
{
	reply->kind = RIO_FRAME_IDENTITY;
	reply->identity.quarters = part->size / RIO_QUARTER_BYTES;
	reply->identity.blocks = part->modules;
	reply->identity.flags = responder->flags & RIO_REMOTEIO_F_PRIMARY;
	if (part->last)
		reply->identity.flags |= responder->flags & RIO_REMOTEIO_F_LAST;
	if (responder->locked)
		reply->identity.flags |= RIO_REMOTEIO_F_LOCKOUT;
}

static void rio_responder_handshake(struct rio_responder *responder,
				    const struct responder_part *part,
				    const struct rio_frame *request, struct rio_frame *reply)
{
	struct rio_block *block = &responder->blocks[part->index];
	enum rio_handshake handshake;
	unsigned int slot;

	for (slot = 0; slot < part->size; slot++) {
		handshake = rio_handshake_decode(request->data[slot]);
		if (!(part->modules & BIT(slot)) || handshake == RIO_HANDSHAKE_NONE)
			continue;
		rio_responder_drop_block(responder, block);
		block->state = RIO_BLOCK_OFFERED;
		block->byte = part->offset + slot;
		block->read = handshake == RIO_HANDSHAKE_READ;
		reply->data[slot] = rio_handshake_encode(handshake, 0);
		return;
	}
}

/* Outputs change when every logical device has had its share; a reset does not wait for that. */
static bool rio_responder_gather(struct rio_responder *responder, const struct responder_part *part,
				 const struct rio_frame *request, ktime_t now)
{
	unsigned int parts = rio_place_parts(&responder->place), i;

	if (!part->index || now - responder->gathering_since > responder->silence_ns) {
		responder->gathered = 0;
		responder->gathering_since = now;
	}
	responder->gathered |= BIT(part->index);
	responder->commands[part->index] = request->kind;
	memcpy(responder->outputs + part->offset, request->data, part->size);
	rio_image_mask_slots(responder->outputs + part->offset, part->size, part->modules);

	responder->command = RIO_FRAME_RUN;
	for (i = 0; i < parts; i++)
		responder->command = max(responder->command, responder->commands[i]);
	if (responder->gathered != BIT(parts) - 1)
		return responder->silence.running && request->kind != RIO_FRAME_RUN;
	responder->gathered = 0;
	rio_silence_feed(&responder->silence, responder->silence_ns, now);
	return true;
}

static void rio_responder_packet(struct rio_block *block, const struct responder_part *part,
				 const struct rio_frame *request, struct rio_frame *reply)
{
	bool poll = request->kind == RIO_FRAME_BLOCK_POLL;
	bool read = request->kind == RIO_FRAME_BLOCK_READ;

	reply->slot = request->slot;
	if (block->state == RIO_BLOCK_IDLE || block->byte != part->offset + request->slot ||
	    (poll ? block->state == RIO_BLOCK_OFFERED : block->read != read)) {
		reply->kind = RIO_FRAME_BLOCK_REFUSED;
		reply->status = RIO_BLOCK_PROTOCOL;
		return;
	}

	if (block->state == RIO_BLOCK_OFFERED) {
		block->state = RIO_BLOCK_WAITING;
		block->words = request->words;
		memcpy(block->data, request->data, request->size);
	}
	if (block->state != RIO_BLOCK_FINISHED) {
		reply->kind = RIO_FRAME_BLOCK_BUSY;
	} else if (block->status) {
		reply->kind = RIO_FRAME_BLOCK_REFUSED;
		reply->status = block->status;
	} else {
		reply->kind = RIO_FRAME_BLOCK_DONE;
		reply->words = block->words;
		reply->size = block->read ? block->words * 2 : 0;
		memcpy(reply->data, block->data, reply->size);
	}
}

static struct responder_part rio_responder_part(const struct rio_responder *responder,
						unsigned int index)
{
	struct rio_place place = rio_place_part(&responder->place, index);
	struct responder_part part = {
		.index = index,
		.offset = (place.address - responder->place.address) * RIO_QUARTER_BYTES,
		.size = place.quarters * RIO_QUARTER_BYTES,
		.last = index + 1 == rio_place_parts(&responder->place),
	};

	part.modules = responder->modules >> part.offset & (BIT(part.size) - 1);
	return part;
}

unsigned int rio_responder_answer(struct rio_responder *responder, const struct rio_frame *request,
				  const u8 *inputs, ktime_t now, struct rio_frame *reply)
{
	int index = rio_place_find_part(&responder->place, request->address);
	unsigned int answer = RIO_ANSWER_REPLY;
	struct responder_part part;

	if (index < 0 || !rio_frame_is_request(request))
		return 0;
	part = rio_responder_part(responder, index);
	rio_frame_start(reply, RIO_FRAME_INPUTS, request->address, request->number);

	if (request->kind == RIO_FRAME_IDENTIFY) {
		if (!responder->locked)
			responder->introduced |= BIT(index);
		rio_responder_drop_block(responder, &responder->blocks[index]);
		rio_responder_identify(responder, &part, reply);
	} else if (!(responder->introduced & BIT(index)) ||
		   (rio_frame_has_outputs(request) && request->size != part.size)) {
		rio_responder_identify(responder, &part, reply);
	} else if (rio_frame_has_outputs(request)) {
		reply->size = part.size;
		memcpy(reply->data, inputs + part.offset, part.size);
		rio_image_mask_slots(reply->data, part.size, part.modules);
		rio_responder_handshake(responder, &part, request, reply);
		if (rio_responder_gather(responder, &part, request, now))
			answer |= RIO_ANSWER_OUTPUTS;
		if (part.last)
			answer |= RIO_ANSWER_DELIVERED;
	} else {
		rio_responder_packet(&responder->blocks[index], &part, request, reply);
	}
	return answer;
}

const struct rio_block *rio_responder_take(struct rio_responder *responder)
{
	unsigned int part;

	for (part = 0; part < RIO_PLACE_PARTS && !responder->running; part++) {
		if (responder->blocks[part].state != RIO_BLOCK_WAITING)
			continue;
		responder->running = &responder->blocks[part];
		responder->running->state = RIO_BLOCK_RUNNING;
		return responder->running;
	}
	return NULL;
}

void rio_responder_finish(struct rio_responder *responder, int status, const u8 *data, size_t size)
{
	struct rio_block *block = responder->running;

	if (!block)
		return;
	responder->running = NULL;
	block->state = RIO_BLOCK_FINISHED;
	block->status = status;
	if (block->read && !status) {
		block->words = min_t(size_t, size / 2, block->words ?: RIO_REMOTEIO_BLOCK_WORDS);
		memcpy(block->data, data, block->words * 2);
	}
}
