// SPDX-License-Identifier: GPL-2.0
/* Remote I/O, in rio's own frames. */
#include "remoteio/logic/frame.h"

#include "decode/private.h"

static const struct {
	const char *kind, *text;
} frames[] = {
	[RIO_FRAME_IDENTIFY] = { "identify", "identify" },
	[RIO_FRAME_RUN] = { "outputs", "run, outputs" },
	[RIO_FRAME_DECIDE] = { "outputs", "reset (adapter decide), outputs" },
	[RIO_FRAME_RESET] = { "outputs", "reset (adapter reset), outputs" },
	[RIO_FRAME_BLOCK_READ] = { "block-read", "block read" },
	[RIO_FRAME_BLOCK_WRITE] = { "block-write", "block write" },
	[RIO_FRAME_BLOCK_POLL] = { "block-poll", "block poll" },
	[RIO_FRAME_IDENTITY] = { "identity", "identity" },
	[RIO_FRAME_INPUTS] = { "inputs", "inputs" },
	[RIO_FRAME_BLOCK_DONE] = { "block-done", "block done" },
	[RIO_FRAME_BLOCK_BUSY] = { "block-busy", "block busy" },
	[RIO_FRAME_BLOCK_REFUSED] = { "block-refused", "block refused" },
};

static void set_ends(struct decoder *decoder, bool request, unsigned int address)
{
	(request ? item_source : item_destination)(decoder, "scanner");
	(request ? item_destination : item_source)(decoder, "%o/%u", RIO_REMOTEIO_RACK(address),
						   RIO_REMOTEIO_GROUP(address));
}

/* The scanner's next frame shows that it gave up on its last. An echo has the same number. */
void decode_remoteio_silence(struct decoder *decoder, const struct rio_frame *next)
{
	bool same = next->address == decoder->awaited_address &&
		    next->number == decoder->awaited_number;
	const char *direction = decoder->item.direction;

	if (!rio_frame_is_request(next)) {
		decoder->awaiting &= !same;
		return;
	}
	if (decoder->awaiting && !same) {
		set_ends(decoder, false, decoder->awaited_address);
		decoder->item.direction = NULL;
		item_number(decoder, "number", decoder->awaited_number);
		item_say_problem(decoder, "no reply");
		item_end(decoder, "no-reply");
		decoder->item.direction = direction;
	}
	decoder->awaiting = true;
	decoder->awaited_address = next->address;
	decoder->awaited_number = next->number;
}

static void say_identity(struct decoder *decoder, const struct rio_frame *frame)
{
	const struct rio_remoteio_sighting *identity = &frame->identity;

	item_number(decoder, "quarters", identity->quarters);
	item_say(decoder, ": %u/4 rack", identity->quarters);
	if (identity->flags & RIO_REMOTEIO_F_LAST)
		item_say(decoder, ", last rack");
	if (identity->flags & RIO_REMOTEIO_F_PRIMARY)
		item_say(decoder, ", primary");
	if (identity->flags & RIO_REMOTEIO_F_LOCKOUT)
		item_say_problem(decoder, ", locked out");
	if (identity->blocks)
		item_say(decoder, ", block transfers at");
	for (unsigned int slot = 0; slot < RIO_RACK_BYTES; slot++)
		if (identity->blocks >> slot & 1)
			item_say(decoder, " %u/%u", RIO_REMOTEIO_GROUP(frame->address) + slot / 2,
				 slot % 2);
}

static void say_block(struct decoder *decoder, const struct rio_frame *frame)
{
	unsigned int group = RIO_REMOTEIO_GROUP(frame->address) + frame->slot / 2;

	item_number(decoder, "group", group);
	item_number(decoder, "slot", frame->slot % 2);
	item_say(decoder, " at %u/%u", group, frame->slot % 2);
	if (frame->kind == RIO_FRAME_BLOCK_REFUSED) {
		item_number(decoder, "status", frame->status);
		item_say_problem(decoder, ": %s (error %d)", rio_block_code_text(frame->status),
				 frame->status);
	} else if (frame->words) {
		item_number(decoder, "count", frame->words);
		item_say(decoder, ", %u word%s", frame->words, frame->words == 1 ? "" : "s");
	}
}

void decode_remoteio(struct decoder *decoder, const struct rio_frame *frame)
{
	bool cyclic = rio_frame_has_outputs(frame) || frame->kind == RIO_FRAME_INPUTS;

	set_ends(decoder, rio_frame_is_request(frame), frame->address);
	item_number(decoder, "number", frame->number);
	item_say(decoder, "%s", frames[frame->kind].text);
	if (rio_frame_has_outputs(frame))
		item_bool(decoder, "run", frame->kind == RIO_FRAME_RUN);
	if (frame->kind == RIO_FRAME_IDENTITY)
		say_identity(decoder, frame);
	else if (!cyclic && frame->kind != RIO_FRAME_IDENTIFY)
		say_block(decoder, frame);
	if (frame->size)
		item_words(decoder, frame->data, frame->size);
	decoder->item.routine = cyclic || frame->kind == RIO_FRAME_BLOCK_POLL ||
				frame->kind == RIO_FRAME_BLOCK_BUSY;
	item_end(decoder, frames[frame->kind].kind);
}
