/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_CRC_CCITT_H
#define SHIM_LINUX_CRC_CCITT_H

#include <linux/types.h>

static inline u16 crc_ccitt_byte(u16 crc, u8 byte)
{
	crc ^= byte;
	for (int bit = 0; bit < 8; bit++)
		crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
	return crc;
}

static inline u16 crc_ccitt(u16 crc, const u8 *data, size_t len)
{
	while (len--)
		crc = crc_ccitt_byte(crc, *data++);
	return crc;
}

#endif
