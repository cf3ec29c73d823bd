// SPDX-License-Identifier: GPL-2.0
/* Chapters 4 and 5 of the 1747-SN's manual: control and status words, and transfer buffers. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "mfile.h"

u16 rio_mfile_pack(const u16 words[4])
{
	unsigned int rack;
	u16 bits = 0;

	for (rack = 0; rack < 4; rack++)
		bits |= (words[rack] & 0xf) << rack * 4;
	return bits;
}

void rio_mfile_unpack(u16 bits, u16 words[4])
{
	unsigned int rack;

	for (rack = 0; rack < 4; rack++)
		words[rack] = (words[rack] & ~0xf) | (bits >> rack * 4 & 0xf);
}

void rio_mfile_gfile(const struct rio_scan *scan, u16 words[RIO_G_WORDS])
{
	unsigned int i;

	rio_gfile_start(words);
	for (i = 0; i < scan->count; i++)
		rio_gfile_add(words, &scan->stations[i]->place);
	rio_gfile_finish(words, scan->complementary);
}

static void rio_mfile_add_station(const struct rio_scan *scan, const struct rio_station *station,
				  u16 *words)
{
	bool complementary = station->place.complementary;
	unsigned int index, position;
	struct rio_place part;

	if (station->faulted && !station->inhibited)
		words[RIO_M1_STATUS] |= RIO_M1_STATUS_FAULT;
	if (scan->attempted && station->health == RIO_HEALTH_ONLINE)
		words[complementary ? RIO_M1_COMPLEMENTARY_ACTIVE : RIO_M1_ACTIVE] |=
			rio_place_start_bits(&station->place);

	for (index = 0; index < rio_place_parts(&station->place); index++) {
		part = rio_place_part(&station->place, index);
		position = rio_place_position(&part);
		if (position >= RIO_FILE_QUARTERS)
			break;
		words[(complementary ? RIO_M1_COMPLEMENTARY_RETRIES : RIO_M1_RETRIES) + position] =
			station->retries[index];
		if (station->faulted)
			words[RIO_M1_FAULT + position / 4] |= (BIT(part.quarters) - 1)
							      << (position % 4 + complementary * 4);
	}
}

void rio_mfile_status(const struct rio_scan *scan, u32 baud, u16 words[RIO_M1_STATUS_WORDS])
{
	u16 gfile[RIO_G_WORDS];
	unsigned int i;

	rio_mfile_gfile(scan, gfile);
	memset(words, 0, RIO_M1_STATUS_WORDS * sizeof(*words));
	words[RIO_M1_STATUS] = scan->attempted ? RIO_M1_STATUS_ATTEMPTED : 0;
	words[RIO_M1_BAUD] = baud == 57600 ? 3 : baud == 115200 ? 1 : 2;
	words[RIO_M1_ADDRESS] = gfile[RIO_G_ADDRESS];
	words[RIO_M1_SIZE] = gfile[RIO_G_SIZE];
	words[RIO_M1_COMPLEMENTARY_ADDRESS] = gfile[RIO_G_COMPLEMENTARY_ADDRESS];
	words[RIO_M1_COMPLEMENTARY_SIZE] = gfile[RIO_G_COMPLEMENTARY_SIZE];
	for (i = 0; i < scan->count; i++)
		rio_mfile_add_station(scan, scan->stations[i], words);
}

bool rio_mfile_mode_restores(enum rio_mode from, enum rio_mode to)
{
	return from != to && (to == RIO_MODE_RUN || from == RIO_MODE_PROGRAM);
}

/* Outputs may be held only if neither bit has been set since run; program ignores both. */
void rio_resets_update(struct rio_resets *resets, enum rio_mode from, enum rio_mode to)
{
	bool clear = !resets->device && !resets->output;

	if (from == RIO_MODE_RUN || to == RIO_MODE_RUN)
		resets->may_hold = clear;
	else if (to == RIO_MODE_TEST)
		resets->may_hold &= clear;
}

enum rio_frame_kind rio_resets_command(const struct rio_resets *resets, enum rio_mode mode)
{
	if (mode == RIO_MODE_RUN)
		return resets->device ? RIO_FRAME_RESET : RIO_FRAME_RUN;
	return resets->may_hold ? RIO_FRAME_DECIDE : RIO_FRAME_RESET;
}

static int rio_buffer_byte(const struct rio_station *station, unsigned int rack, unsigned int group,
			   unsigned int slot)
{
	group += (rack - RIO_REMOTEIO_RACK(station->place.address)) * 8;
	return rio_place_byte(&station->place, group, slot);
}

static bool rio_buffer_try(const struct rio_scan *scan, unsigned int rack, unsigned int group,
			   unsigned int slot, struct rio_transfer *transfer)
{
	struct rio_station *station = rio_scan_find(scan, RIO_REMOTEIO_ADDRESS(rack, group));

	transfer->station = station;
	transfer->byte = station ? rio_buffer_byte(station, rack, group, slot) : -1;
	return transfer->byte >= 0 && station->modules & BIT_ULL(transfer->byte);
}

void rio_buffer_aim(const struct rio_scan *scan, const u16 control[RIO_BUFFER_CONTROL_WORDS],
		    struct rio_transfer *transfer)
{
	unsigned int address = control[RIO_M_BUFFER_ADDRESS];
	unsigned int rack = address / 100, group = address / 10 % 10, slot = address % 10;
	struct rio_transfer other;

	transfer->read = control[RIO_M_BUFFER_FLAGS] & RIO_M0_RW;
	transfer->words = control[RIO_M_BUFFER_LENGTH];
	if (!transfer->read && !transfer->words)
		transfer->words = RIO_REMOTEIO_BLOCK_WORDS;
	transfer->station = NULL;
	transfer->byte = -1;
	if (group > 7 || rio_buffer_try(scan, rack, group, slot, transfer))
		return;

	/* A pair shares one address, and the module may be in either chassis. */
	if (rack < 4 && rio_buffer_try(scan, rack + 8, group, slot, &other) &&
	    other.station->place.complementary) {
		transfer->station = other.station;
		transfer->byte = other.byte;
	}
}

bool rio_buffer_clashes(const struct rio_buffer *buffer,
			const u16 control[RIO_BUFFER_CONTROL_WORDS])
{
	return buffer->in_use && control[RIO_M_BUFFER_FLAGS] & RIO_M0_EN &&
	       ((control[RIO_M_BUFFER_FLAGS] ^ buffer->control[RIO_M_BUFFER_FLAGS]) & RIO_M0_RW ||
		control[RIO_M_BUFFER_LENGTH] != buffer->control[RIO_M_BUFFER_LENGTH] ||
		control[RIO_M_BUFFER_ADDRESS] != buffer->control[RIO_M_BUFFER_ADDRESS]);
}

void rio_buffer_abort(struct rio_buffer *buffer, struct rio_scan *scan, enum rio_block_code code)
{
	if (!buffer->in_use)
		return;
	rio_scan_cancel(scan, &buffer->transfer);
	if (!buffer->transfer.finished) {
		buffer->transfer.code = code;
		buffer->transfer.finished = true;
	}
}

void rio_buffer_control(struct rio_buffer *buffer, struct rio_scan *scan,
			const u16 control[RIO_BUFFER_CONTROL_WORDS], const u8 *data, ktime_t now)
{
	u16 flags = control[RIO_M_BUFFER_FLAGS];
	bool rising = flags & ~buffer->control[RIO_M_BUFFER_FLAGS] & RIO_M0_EN;

	memcpy(buffer->control, control, sizeof(buffer->control));
	if (!(flags & RIO_M0_EN) || flags & RIO_M0_TO) {
		rio_buffer_abort(buffer, scan, RIO_BLOCK_TIMEOUT);
		if (!(flags & RIO_M0_EN))
			buffer->in_use = false;
	} else if (rising) {
		buffer->in_use = true;
		buffer->transfer.data = buffer->data;
		memcpy(buffer->data, data, sizeof(buffer->data));
		rio_buffer_aim(scan, control, &buffer->transfer);
		rio_scan_submit(scan, &buffer->transfer, now);
	}
}

void rio_buffer_status(const struct rio_buffer *buffer, u16 words[RIO_BUFFER_STATUS_WORDS])
{
	const struct rio_transfer *transfer = &buffer->transfer;

	memset(words, 0, RIO_BUFFER_STATUS_WORDS * sizeof(*words));
	if (!buffer->in_use)
		return;
	if (transfer->stage >= RIO_BLOCK_STAGE_QUEUED)
		words[RIO_M_BUFFER_FLAGS] |= RIO_M1_EW;
	if (transfer->stage >= RIO_BLOCK_STAGE_HANDSHAKE)
		words[RIO_M_BUFFER_FLAGS] |= RIO_M1_ST;
	if (transfer->finished)
		words[RIO_M_BUFFER_FLAGS] |= transfer->code ? RIO_M1_ER : RIO_M1_DN;
	words[RIO_M_BUFFER_LENGTH] = transfer->moved;
	words[RIO_M_BUFFER_ADDRESS] = buffer->control[RIO_M_BUFFER_ADDRESS];
	words[RIO_M_BUFFER_ERROR] = transfer->code;
}

enum rio_indicator rio_indicator_comm(unsigned int enabled, unsigned int online)
{
	if (!enabled)
		return RIO_INDICATOR_OFF;
	if (online == enabled)
		return RIO_INDICATOR_GREEN;
	return online ? RIO_INDICATOR_FLASHING_GREEN : RIO_INDICATOR_FLASHING_RED;
}
