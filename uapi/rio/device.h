/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * /dev/rio/NAME: identity, state, events and claims of a link or a node.
 *
 * Every structure has one layout on all architectures. Padding and unknown
 * flags must be zero (EINVAL). An unknown ioctl gives ENOTTY, a change through
 * a read-only descriptor EBADF, and anything on a deleted device ENODEV.
 * Timestamps are CLOCK_MONOTONIC. Strings end with a zero byte.
 */
#ifndef _UAPI_RIO_DEVICE_H
#define _UAPI_RIO_DEVICE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define RIO_IOCTL_TYPE 0xBB

#define RIO_NAME_SIZE 32
#define RIO_DETAIL_SIZE 128

enum rio_kind {
	RIO_KIND_LINK = 1,
	RIO_KIND_RACK = 2,
	RIO_KIND_DRIVE = 3,
};

enum rio_bus {
	RIO_BUS_REMOTEIO = 1,
	RIO_BUS_DEVICENET = 2,
	RIO_BUS_DF1 = 3,
	RIO_BUS_ENIP = 4, /* served from userspace, see RIO_SERVE */
	RIO_BUS_DATABASE = 5, /* likewise */
};

enum rio_role {
	RIO_ROLE_SCANNER = 1,
	RIO_ROLE_ADAPTER = 2,
	RIO_ROLE_MONITOR = 3,
};

enum rio_mode {
	RIO_MODE_PROGRAM = 0,
	RIO_MODE_TEST = 1,
	RIO_MODE_RUN = 2,
};

/* Only RIO_STATE_ONLINE means that incoming data is current. More may be added. */
enum rio_state {
	RIO_STATE_OFFLINE = 0,
	RIO_STATE_CONNECTING = 1,
	RIO_STATE_ONLINE = 2,
	RIO_STATE_FAULTED = 3, /* the peer is there, and something must be mended */
	RIO_STATE_INHIBITED = 4,
	RIO_STATE_LOCKOUT = 5, /* stays down until it is reset */
	RIO_STATE_DETACHED = 6, /* the link has no port */
	RIO_STATE_REMOVED = 7, /* seen only in a mapping and in notifications */
};

enum rio_reason {
	RIO_REASON_NONE = 0,
	RIO_REASON_STARTING = 1,
	RIO_REASON_NO_REPLY = 2, /* never answered, or still does not */
	RIO_REASON_TIMEOUT = 3, /* was exchanging data and stopped */
	RIO_REASON_NO_SCANNER = 4,
	RIO_REASON_NO_BACKEND = 5,
	RIO_REASON_LINK_DOWN = 6,
	RIO_REASON_BUS_ERROR = 7,
	RIO_REASON_DUPLICATE = 8,
	RIO_REASON_SIZE = 9,
	RIO_REASON_KEY = 10,
	RIO_REASON_REFUSED = 11,
	RIO_REASON_PROTOCOL = 12,
	RIO_REASON_REQUESTED = 13, /* by a user or by the peer */
	RIO_REASON_DRIVE_SETUP = 14, /* online, but set up to ignore its drive port */
};

/**
 * struct rio_info - what a device is; only RIO_RESTART changes anything, its address
 * @name: its name
 * @link: the name of its link (a link's own)
 * @kind: enum rio_kind
 * @bus: enum rio_bus
 * @role: enum rio_role
 * @profile: enum rio_profile of a drive, or 0
 * @address: a node's address on the bus, in the bus's own encoding
 * @word_size: bytes in the unit that people count this bus's images in, 1 or 2
 * @map_size: length to pass to mmap()
 * @variant: the profile's variant
 * @features: RIO_FEATURE_* of this kernel; a new bit announces each addition
 * @padding: reserved
 */
struct rio_info {
	char name[RIO_NAME_SIZE];
	char link[RIO_NAME_SIZE];
	__u32 kind;
	__u32 bus;
	__u32 role;
	__u32 profile;
	__u32 address;
	__u32 word_size;
	__u32 map_size;
	__u32 variant;
	__aligned_u64 features;
	__u32 padding[6];
};

#define RIO_FEATURE_BASE (1ULL << 0)

#define RIO_STATUS_F_CLAIMED (1U << 0)
#define RIO_STATUS_F_SAFE (1U << 1) /* in its safe state since a claim ended */
#define RIO_STATUS_F_INHIBITED (1U << 2)

/**
 * struct rio_status - how a device is doing
 * @timestamp_ns: when it entered @state
 * @state: enum rio_state
 * @reason: enum rio_reason
 * @code: the bus's own code for the reason, or 0
 * @mode: enum rio_mode: the link's on a scanner, the peer's on an adapter
 * @flags: RIO_STATUS_F_*
 * @claim_pid: process that claimed it, or 0
 * @claim_label: that process's label
 * @detail: the reason in words, for people; the wording may change
 * @padding: reserved
 */
struct rio_status {
	__aligned_u64 timestamp_ns;
	__u32 state;
	__u32 reason;
	__u32 code;
	__u32 mode;
	__u32 flags;
	__s32 claim_pid;
	char claim_label[RIO_NAME_SIZE];
	char detail[RIO_DETAIL_SIZE];
	__u32 padding[8];
};

enum rio_event_type {
	RIO_EVENT_STATE = 1,
	RIO_EVENT_MODE = 2,
	RIO_EVENT_CLAIMED = 3,
	RIO_EVENT_RELEASED = 4,
	RIO_EVENT_WATCHDOG = 5,
	RIO_EVENT_DRIVE_FAULT = 6,
	RIO_EVENT_NOTICE = 7, /* something worth knowing that changes no state */
	RIO_EVENT_ADDED = 8,
	RIO_EVENT_REMOVED = 9,
};

/**
 * struct rio_event_info - one entry of a device's recent history
 * @sequence: counts from 1. In: the first number wanted, or 0 for the first
 *	that this descriptor has not read. Out: higher if events were lost
 * @timestamp_ns: when it happened
 * @type: enum rio_event_type
 * @state: the device's state after it
 * @reason: enum rio_reason
 * @code: the bus's own code, or 0
 * @mode: the device's mode after it
 * @padding: reserved
 * @detail: in words
 *
 * RIO_GET_EVENT never waits: EAGAIN means that there is none yet.
 */
struct rio_event_info {
	__aligned_u64 sequence;
	__aligned_u64 timestamp_ns;
	__u32 type;
	__u32 state;
	__u32 reason;
	__u32 code;
	__u32 mode;
	__u32 padding[3];
	char detail[RIO_DETAIL_SIZE];
};

/**
 * struct rio_claim_request - take sole charge of a device
 * @label: who claims it, in printable ASCII
 * @watchdog_ms: longest time between writes, commands or RIO_KICKs; 0 for none
 * @flags: RIO_CLAIM_F_*
 * @fd: out: a close-on-exec descriptor that is the claim
 * @padding: reserved
 *
 * The new descriptor takes every call but mmap(), which would prolong it, and
 * inherits O_NONBLOCK.
 * Changes through any other descriptor get EBUSY, except those that
 * stop things. Claiming a link claims all its nodes. When the claim closes or
 * its watchdog runs out, the device goes to its safe state and is free again;
 * an expired claim polls POLLERR and answers changes with ESTALE.
 *
 * The claimant of a node on an adapter link is its backend: it writes the
 * inputs, and gets RIO_NEXT_IMAGE, RIO_TAKE_REQUEST and RIO_RESTART.
 *
 * RIO_SERVE takes the same structure, on a bus that is served from userspace.
 * It needs CAP_NET_ADMIN, and its descriptor stands for the bus: it writes the
 * incoming image, takes the outgoing one with RIO_NEXT_IMAGE, takes the
 * applications' requests, submits the network's, and calls RIO_SET_STATUS.
 * When it ends, the device goes offline.
 */
struct rio_claim_request {
	char label[RIO_NAME_SIZE];
	__u32 watchdog_ms;
	__u32 flags;
	__s32 fd;
	__u32 padding[5];
};

/* On a link: only answer the requests that arrive. Keeps nobody out, and stops nothing. */
#define RIO_CLAIM_F_SHARED (1U << 0)

/**
 * struct rio_restart - a backend's device goes through a power cycle
 * @flags: RIO_RESTART_F_*: which of the other fields take effect
 * @input_size: new size in bytes, within the image's capacity
 * @output_size: likewise
 * @address: new address on the bus
 * @padding: reserved
 */
struct rio_restart {
	__u32 flags;
	__u32 input_size;
	__u32 output_size;
	__u32 address;
	__u32 padding[4];
};

#define RIO_RESTART_F_SIZES (1U << 0)
#define RIO_RESTART_F_ADDRESS (1U << 1)

/*
 * What makes poll() report POLLIN. A new descriptor watches the image,
 * replies and requests; an unread event is always POLLPRI. Reading the incoming
 * image, even zero bytes of it, clears RIO_WATCH_IMAGE.
 * POLLOUT: a write or command will not wait.
 */
#define RIO_WATCH_IMAGE (1U << 0) /* the incoming image or the state changed */
#define RIO_WATCH_EVENT (1U << 1)
#define RIO_WATCH_REPLY (1U << 2) /* RIO_COLLECT has something */
#define RIO_WATCH_REQUEST (1U << 3) /* RIO_TAKE_REQUEST has something */
#define RIO_WATCH_OTHER_IMAGE (1U << 4) /* an M file or block changed since RIO_GET_PENDING */

#define RIO_GET_INFO _IOR(RIO_IOCTL_TYPE, 0x00, struct rio_info)
#define RIO_GET_STATUS _IOR(RIO_IOCTL_TYPE, 0x01, struct rio_status)
#define RIO_GET_EVENT _IOWR(RIO_IOCTL_TYPE, 0x02, struct rio_event_info)
#define RIO_SET_WATCH _IOW(RIO_IOCTL_TYPE, 0x03, __u32)
#define RIO_GET_PENDING _IOR(RIO_IOCTL_TYPE, 0x04, __u32) /* RIO_WATCH_*, watched or not */
#define RIO_SET_MODE _IOW(RIO_IOCTL_TYPE, 0x05, __u32) /* on a scanner link */
#define RIO_SET_INHIBIT _IOW(RIO_IOCTL_TYPE, 0x06, __u32) /* on a node: 1 or 0 */
#define RIO_CLAIM _IOWR(RIO_IOCTL_TYPE, 0x07, struct rio_claim_request)
#define RIO_KICK _IO(RIO_IOCTL_TYPE, 0x08)
#define RIO_RESTART _IOW(RIO_IOCTL_TYPE, 0x09, struct rio_restart)
#define RIO_SERVE _IOWR(RIO_IOCTL_TYPE, 0x0a, struct rio_claim_request)
/* Sets @state, @reason, @code, @detail and, on an adapter, @mode; the rest must be zero. */
#define RIO_SET_STATUS _IOW(RIO_IOCTL_TYPE, 0x0b, struct rio_status)

#endif
