/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that explain DeviceNet share. */
#ifndef DECODE_DEVICENET_H
#define DECODE_DEVICENET_H

#include "devicenet/logic/fragment.h"

#include "decode/private.h"

/* What has been learned of the slave at a MAC ID. */
struct decode_node {
	bool has_master, has_format;
	u8 master, format;
};

/* can.c */
void *decode_dnet_memory(struct decoder *decoder, enum decode_table table, uint32_t key,
			 size_t size);
struct decode_node *decode_dnet_node(struct decoder *decoder, u8 mac);
/* Either may be DNET_NO_MAC. */
void decode_dnet_ends(struct decoder *decoder, u8 source, u8 destination);

/* devicenet_explicit.c: false if @frame belongs to no explicit connection. */
bool decode_dnet_explicit(struct decoder *decoder, const struct dnet_frame *frame);

/* devicenet_io.c: likewise, to no I/O connection of the predefined set. */
bool decode_dnet_io(struct decoder *decoder, const struct dnet_frame *frame);
/* A slave has told the size of what a connection produces or consumes. */
void decode_dnet_io_size(struct decoder *decoder, u8 mac, uint32_t instance, bool produced,
			 unsigned int size);

#endif
