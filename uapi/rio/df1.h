/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * DF1: RIO_A_CONFIG, messages, and the link's own ioctl. Its port is a tty: see <rio/tty.h>.
 *
 * A DF1 link has no nodes. Any number of processes send RIO_MESSAGE_PCCC on the link's device,
 * in every mode; the kernel numbers the transactions. @error in the reply is one of:
 *
 * EREMOTEIO	the station refused: @status is STS and @extended_status EXT STS
 * ETIMEDOUT	no reply came (STS 05, unless @timeout_ms ran out first)
 * EHOSTUNREACH	no acknowledgment came (STS 02)
 * ECOMM	every try was met with NAK (STS 02)
 * EIO		CTS did not come, or the port took no bytes (STS 04)
 * ENOLINK	the link has no port
 *
 * After any but the first, the command may or may not have been run. The kernel never sends it
 * under a second number, so a station that detects duplicates runs it at most once.
 *
 * RIO_MESSAGE_DF1_POLL makes a half-duplex master poll one station, and relay what it hands over.
 *
 * Commands that arrive go to whoever has claimed the link, usually with RIO_CLAIM_F_SHARED. It
 * answers with @status, @extended_status and @data. Without an answer the sender gets STS 30.
 */
#ifndef _UAPI_RIO_DF1_H
#define _UAPI_RIO_DF1_H

#include <rio/device.h>

/* In half duplex and over radio: for every station. Only writes go there, and none is answered. */
#define RIO_DF1_BROADCAST 255
#define RIO_DF1_STATIONS 256
/* A set of stations has bit n % 8 of byte n / 8 for station n. */
#define RIO_DF1_SET_SIZE 32

/* The most that may follow a message's header. */
#define RIO_DF1_DATA_MAX 314
#define RIO_DF1_WINDOW_MAX 8
#define RIO_DF1_TIME_MAX_US 65535000

enum rio_df1_duplex {
	RIO_DF1_FULL = 0,
	RIO_DF1_HALF = 1, /* a scanner is the master, and an adapter a slave */
	RIO_DF1_RADIO = 2,
};

enum rio_df1_check {
	RIO_DF1_BCC = 0,
	RIO_DF1_CRC = 1,
};

enum rio_df1_link_attr {
	RIO_DF1_LINK_A_UNSPEC,
	RIO_DF1_LINK_A_DUPLEX, /* u32: enum rio_df1_duplex; full */
	RIO_DF1_LINK_A_CHECK, /* u32: enum rio_df1_check; CRC */
	RIO_DF1_LINK_A_ADDRESS, /* u32: this station, 0 to 254; 0 */
	RIO_DF1_LINK_A_TIMEOUT_US, /* u32: wait for a reply; 2 s */
	RIO_DF1_LINK_A_ACK_TIMEOUT_US, /* u32: for ACK or a poll's answer; 1 s, half duplex 0.5 s */
	RIO_DF1_LINK_A_ACK_RETRIES, /* u32: ENQs, 3; or in half duplex repetitions, 2 */
	RIO_DF1_LINK_A_NAK_RETRIES, /* u32: repetitions after NAK; 3 */
	RIO_DF1_LINK_A_REPLY_DELAY_US, /* u32: from hearing a frame to sending one; 0 */
	RIO_DF1_LINK_A_ENQ_DELAY_US, /* u32, master: from a command's ACK to the first poll; 0 */
	RIO_DF1_LINK_A_INTERSCAN_US, /* u32, master: between polls of one station; 10 ms */
	RIO_DF1_LINK_A_WINDOW, /* u32: commands that may await one station's replies; 1 */
	RIO_DF1_LINK_A_POLL, /* set, master: stations that are polled all the time */
	RIO_DF1_LINK_A_FORWARD, /* set, radio: repeat the frames between these stations */
	RIO_DF1_LINK_A_ANY_STATION, /* flag, full duplex: take commands whatever their DST */
	RIO_DF1_LINK_A_KEEP_DUPLICATES, /* flag: take a message that repeats the last one's TNS */
	RIO_DF1_LINK_A_SUPPRESS_EOT, /* flag, slave: be silent when there is nothing to send */
	__RIO_DF1_LINK_A_MAX,
};

#define RIO_DF1_LINK_A_MAX (__RIO_DF1_LINK_A_MAX - 1)

#define RIO_DF1_PROBE_F_POLL (1U << 0) /* half duplex: only poll */

/**
 * struct rio_df1_probe - ask a station for its diagnostic status, with little patience
 * @baud: the speed to try, or 0 for the link's
 * @check: enum rio_df1_check to try
 * @station: whom to ask
 * @timeout_ms: in place of both of the link's timeouts; 1 to 65535
 * @flags: RIO_DF1_PROBE_F_*
 * @size: out: bytes in @data; 0 if the station refused
 * @padding: reserved
 * @data: out: the start of its status
 *
 * Succeeds if any reply comes, and otherwise fails as a message does. Another speed or check
 * than the link's needs CAP_NET_ADMIN, and gives EBUSY while the link is claimed or in use.
 */
struct rio_df1_probe {
	__u32 baud;
	__u32 check;
	__u32 station;
	__u32 timeout_ms;
	__u32 flags;
	__u32 size;
	__u32 padding[6];
	__u8 data[64];
};

#define RIO_DF1_PROBE _IOWR(RIO_IOCTL_TYPE, 0x71, struct rio_df1_probe)

#endif
