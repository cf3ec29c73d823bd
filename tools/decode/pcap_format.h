/* SPDX-License-Identifier: GPL-2.0 */
/* What is in the packets of a capture file. Documentation/capture.rst describes it. */
#ifndef DECODE_PCAP_FORMAT_H
#define DECODE_PCAP_FORMAT_H

#include <stdint.h>

/* As libpcap numbers them on Linux. */
enum link_type {
	LINK_ETHERNET = 1,
	LINK_RAW_IP = 12,
	LINK_COOKED = 113,
	LINK_SERIAL = 147, /* USER0 */
	LINK_CAN = 227,
	LINK_IPV4 = 228,
	LINK_COOKED2 = 276,
};

#define SERIAL_MAGIC "rio"
/* Goes up only if an older reader would go wrong; a field or flag is added without that. */
#define SERIAL_VERSION 1

#define SERIAL_F_SENT 0x01
#define SERIAL_F_DAMAGED 0x02 /* the link would not take these bytes for a frame */
#define SERIAL_F_LINE_ERROR 0x04 /* one had a parity, framing or overrun error */
#define SERIAL_F_AFTER_LOSS 0x08 /* the capture lost something before them */

/* A packet of LINK_SERIAL is this, and then the bytes as they were on the wire. */
struct serial_header {
	uint8_t magic[3];
	uint8_t version;
	uint8_t size; /* of the header */
	uint8_t bus; /* enum rio_bus */
	uint8_t flags;
	uint8_t reserved;
};

#endif
