/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_CRC16_H
#define SHIM_LINUX_CRC16_H

#include <linux/types.h>

static inline u16 crc16_byte(u16 crc, u8 byte)
{
	crc ^= byte;
	for (int bit = 0; bit < 8; bit++)
		crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
	return crc;
}

static inline u16 crc16(u16 crc, const u8 *data, size_t len)
{
	while (len--)
		crc = crc16_byte(crc, *data++);
	return crc;
}

#endif
