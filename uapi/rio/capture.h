/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* A copy of what a link sends and hears. */
#ifndef _UAPI_RIO_CAPTURE_H
#define _UAPI_RIO_CAPTURE_H

#include <rio/device.h>

#define RIO_CAPTURES_MAX 4 /* of one link at a time */
#define RIO_CAPTURE_RECORDS_DEFAULT 1024
#define RIO_CAPTURE_RECORDS_MAX 16384

/**
 * struct rio_capture_request - start to capture a link's traffic
 * @flags: reserved
 * @records: how many to keep until they are read, or 0 for the default. It is
 *	rounded up to a power of two
 * @fd: out: a close-on-exec descriptor that is the capture
 * @padding: reserved
 *
 * A read-only descriptor may ask. A node, or a link that is served from
 * userspace, gives EOPNOTSUPP, and one capture too many EUSERS.
 *
 * read() on the new descriptor returns whole records (EINVAL if not one fits),
 * and waits for the first unless it has O_NONBLOCK, which is inherited. A slow
 * reader loses the oldest records and never holds up the link. Once the link is
 * deleted it polls POLLHUP, and read() gives what is left and then ENODEV.
 */
struct rio_capture_request {
	__u32 flags;
	__u32 records;
	__s32 fd;
	__u32 padding[5];
};

#define RIO_CAPTURE_F_SENT (1U << 0) /* by this machine's port; otherwise received */
/* Each of these bytes had a parity, framing or overrun error; or it is a CAN error frame. */
#define RIO_CAPTURE_F_ERROR (1U << 1)

#define RIO_CAPTURE_DATA 32

/**
 * struct rio_capture_record - a CAN frame, or a run of bytes on a serial line
 * @sequence: counts from 1, so that a gap shows what was lost
 * @timestamp_ns: when it was received, or handed to a serial port
 * @flags: RIO_CAPTURE_F_*
 * @id: a CAN frame's identifier or an error frame's class; otherwise 0
 * @size: bytes in @data
 * @padding: reserved
 * @data: as on the wire
 *
 * Serial bytes come as the port delivers them, whatever frames they make.
 */
struct rio_capture_record {
	__aligned_u64 sequence;
	__aligned_u64 timestamp_ns;
	__u32 flags;
	__u32 id;
	__u32 size;
	__u32 padding;
	__u8 data[RIO_CAPTURE_DATA];
};

#define RIO_CAPTURE _IOWR(RIO_IOCTL_TYPE, 0x0c, struct rio_capture_request)

#endif
