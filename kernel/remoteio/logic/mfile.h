/* SPDX-License-Identifier: GPL-2.0 */
/* The 1747-SN's M0 and M1 files, and its indicators, in terms of the scan. */
#ifndef _RIO_REMOTEIO_MFILE_H
#define _RIO_REMOTEIO_MFILE_H

#include "scan.h"

/* The words of a buffer that come before its reserved ones: in M0, and in M1. */
#define RIO_BUFFER_CONTROL_WORDS 3
#define RIO_BUFFER_STATUS_WORDS 4

/* A group of four M0 words as one word of the G file's kind, and back. Other bits are kept. */
u16 rio_mfile_pack(const u16 words[4]);
void rio_mfile_unpack(u16 bits, u16 words[4]);

void rio_mfile_gfile(const struct rio_scan *scan, u16 words[RIO_G_WORDS]);
void rio_mfile_status(const struct rio_scan *scan, u32 baud, u16 words[RIO_M1_STATUS_WORDS]);

/* Whether this change of mode gives M0 its defaults and clears the retry counters. */
bool rio_mfile_mode_restores(enum rio_mode from, enum rio_mode to);

/* A device's reset bits, and what they came to when the scanner left run. */
struct rio_resets {
	bool device, output;
	bool may_hold;
};

/* Call it when the bits change and, with the mode before as @from, when the mode does. */
void rio_resets_update(struct rio_resets *resets, enum rio_mode from, enum rio_mode to);
enum rio_frame_kind rio_resets_command(const struct rio_resets *resets, enum rio_mode mode);

struct rio_buffer {
	struct rio_transfer transfer;
	u16 control[RIO_BUFFER_CONTROL_WORDS];
	bool in_use; /* from the start of a transfer until EN is cleared */
	u8 data[RIO_BLOCK_BYTES];
};

/* Aim @transfer as a buffer's control words say. */
void rio_buffer_aim(const struct rio_scan *scan, const u16 control[RIO_BUFFER_CONTROL_WORDS],
		    struct rio_transfer *transfer);
/* Whether these words would turn a buffer that is in use to another transfer. */
bool rio_buffer_clashes(const struct rio_buffer *buffer,
			const u16 control[RIO_BUFFER_CONTROL_WORDS]);
/* Act on new control words. @data is the buffer's in M0. */
void rio_buffer_control(struct rio_buffer *buffer, struct rio_scan *scan,
			const u16 control[RIO_BUFFER_CONTROL_WORDS], const u8 *data, ktime_t now);
/* End its transfer, if it has one under way, with @code. */
void rio_buffer_abort(struct rio_buffer *buffer, struct rio_scan *scan, enum rio_block_code code);
void rio_buffer_status(const struct rio_buffer *buffer, u16 words[RIO_BUFFER_STATUS_WORDS]);

/* Of @enabled devices that have been tried, @online are communicating. */
enum rio_indicator rio_indicator_comm(unsigned int enabled, unsigned int online);

#endif
