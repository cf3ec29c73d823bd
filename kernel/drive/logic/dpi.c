// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/string.h>

#include "drive/logic/dpi.h"

#define REQUEST_HEADER 12
#define REPLY_HEADER 6
#define LONGEST_WORDS 60
#define SHORTEST_WORDS 20
#define STATUS_TYPE_DPI 1

int rio_dpi_check(const struct rio_message *cip)
{
	const struct rio_cip_address *to = &cip->address.cip;

	if (to->class_id > U16_MAX || to->instance > U16_MAX || to->port > RIO_DPI_LAST_PORT)
		return -EINVAL;
	return cip->size > 2 * LONGEST_WORDS - REQUEST_HEADER ? -EMSGSIZE : 0;
}

void rio_dpi_encode(const struct rio_message *cip, struct rio_message *block)
{
	static const u8 lengths[] = { SHORTEST_WORDS, 30, LONGEST_WORDS };
	const struct rio_cip_address *to = &cip->address.cip;
	const u8 *words = lengths;

	while (2U * *words < REQUEST_HEADER + cip->size)
		words++;
	block->size = 2 * *words;
	memset(block->data, 0, block->size);

	/* The length leaves out its own word. */
	block->data[0] = REQUEST_HEADER - 2 + cip->size;
	block->data[2] = 0x81;
	block->data[3] = to->port;
	block->data[4] = to->service;
	put_unaligned_le16(to->class_id, block->data + 6);
	put_unaligned_le16(to->instance, block->data + 8);
	put_unaligned_le16(to->flags & RIO_CIP_F_ATTRIBUTE ? to->attribute : 0, block->data + 10);
	memcpy(block->data + REQUEST_HEADER, cip->data, cip->size);
}

u16 rio_dpi_reply_words(const struct rio_message *cip)
{
	const struct rio_cip_address *to = &cip->address.cip;

	if (to->class_id == RIO_DPI_PARAMETER_CLASS &&
	    (to->attribute == RIO_DPI_VALUE || to->attribute == RIO_DPI_RAM_VALUE))
		return SHORTEST_WORDS;
	return LONGEST_WORDS;
}

int rio_dpi_decode(const struct rio_message *block, struct rio_message *cip)
{
	u32 length = block->data[0];

	cip->size = 0;
	if (block->size < REPLY_HEADER)
		return -EBADMSG;
	if (block->data[2] || block->data[3]) {
		cip->flags = block->data[3] == STATUS_TYPE_DPI ? RIO_MESSAGE_F_DPI_STATUS : 0;
		cip->status = block->data[4];
		return -EREMOTEIO;
	}
	/* A reply's length counts one of its two status words. */
	if (length < 2 || length - 2 > block->size - REPLY_HEADER)
		return -EBADMSG;
	cip->size = length - 2;
	memcpy(cip->data, block->data + REPLY_HEADER, cip->size);
	return 0;
}
