/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* A link's cycle time and bus load, which RIO_CMD_GET returns as RIO_A_TIMING. */
#ifndef _UAPI_RIO_TIMING_H
#define _UAPI_RIO_TIMING_H

#include <rio/device.h>

/**
 * struct rio_timing - how a link has been doing lately
 * @cycles: how many ended in the last minute or two; with none, the next four are 0
 * @cycle_total_ns: their sum
 * @cycle_min_ns: the shortest
 * @cycle_p99_ns: 99 in 100 took no longer; rounded up by at most 1/32
 * @cycle_max_ns: the longest
 * @busy_ns: for how much of @span_ns the bus carried frames
 * @span_ns: the last few seconds; 0 if the load is not known
 * @padding: reserved
 *
 * A cycle is the time from one of a node's regular exchanges to its next, and all
 * nodes' cycles count together. On DF1 it is a pass through the command list.
 */
struct rio_timing {
	__aligned_u64 cycles;
	__aligned_u64 cycle_total_ns;
	__aligned_u64 cycle_min_ns;
	__aligned_u64 cycle_p99_ns;
	__aligned_u64 cycle_max_ns;
	__aligned_u64 busy_ns;
	__aligned_u64 span_ns;
	__u32 padding[10];
};

/* For how long RIO_SET_TIMING holds. */
#define RIO_TIMING_VALID_MS 3000

/*
 * A link's server or claimant reports what the kernel cannot see. Cycles and load
 * each stand only where the kernel has measured none. Others get EOPNOTSUPP.
 */
#define RIO_SET_TIMING _IOW(RIO_IOCTL_TYPE, 0x0d, struct rio_timing)

#endif
