/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic netlink family: configuration, statistics and notifications.
 *
 * A refusal carries an extended ACK message that says what is wrong. Changes
 * need CAP_NET_ADMIN in the initial user namespace. An attribute is aligned to
 * only four bytes, so copy a structure out of it.
 *
 * RIO_CMD_NEW
 *	A link: NAME, KIND, BUS, ROLE, and optionally MODE, FD, CONFIG, USERDATA.
 *	A node: NAME, KIND, LINK, and optionally FLAGS, CONFIG, USERDATA; a drive
 *	also has PROFILE and optionally VARIANT. EEXIST if the name is taken.
 * RIO_CMD_SET
 *	NAME, and either or both of USERDATA and, to give a detached link its port
 *	back, FD. Anything else is changed by deleting and adding.
 * RIO_CMD_DEL
 *	NAME. A link's nodes go with it. Outputs are made safe first, and that is
 *	given a moment to reach the wire.
 * RIO_CMD_GET
 *	One device by NAME, or a dump in which a link precedes its nodes and
 *	NLM_F_DUMP_INTR reveals a concurrent change. Returns what NEW was given,
 *	except FD and with the present MODE, and ADDRESS, STATUS, COUNTERS and
 *	a link's TIMING.
 *	Outside the initial network namespace, only links made there are seen.
 * RIO_CMD_EVENT
 *	Sent to the RIO_GENL_EVENTS group of the initial network namespace:
 *	NAME, KIND, LINK and EVENT.
 * RIO_CMD_LOCK, RIO_CMD_UNLOCK
 *	No attributes. For programs that look at the configuration and then change
 *	it in several steps: one socket at a time has the lock, until it unlocks or
 *	closes. LOCK never waits (EBUSY); UNLOCK without it gives ENOLCK. The lock
 *	is advisory, and stops no other command.
 */
#ifndef _UAPI_RIO_NETLINK_H
#define _UAPI_RIO_NETLINK_H

#include <rio/device.h>
#include <rio/timing.h>

#define RIO_GENL_NAME "rio"
#define RIO_GENL_VERSION 1
#define RIO_GENL_EVENTS "events"

#define RIO_CONFIG_MAX 4096
#define RIO_USERDATA_MAX 16384

enum rio_cmd {
	RIO_CMD_UNSPEC,
	RIO_CMD_NEW,
	RIO_CMD_SET,
	RIO_CMD_DEL,
	RIO_CMD_GET,
	RIO_CMD_EVENT,
	RIO_CMD_LOCK,
	RIO_CMD_UNLOCK,
};

enum rio_attr {
	RIO_A_UNSPEC,
	RIO_A_NAME, /* string: letters, digits, and after the first also - _ . */
	RIO_A_KIND, /* u32: enum rio_kind */
	RIO_A_LINK, /* string */
	RIO_A_BUS, /* u32: enum rio_bus */
	RIO_A_ROLE, /* u32: enum rio_role */
	RIO_A_MODE, /* u32: enum rio_mode */
	RIO_A_FD, /* s32: an open tty, which the module then holds */
	RIO_A_PROFILE, /* u32: enum rio_profile */
	RIO_A_VARIANT, /* u32 */
	RIO_A_FLAGS, /* u32: RIO_NODE_F_* */
	RIO_A_CONFIG, /* nested: the bus's own attributes, returned byte for byte */
	RIO_A_USERDATA, /* binary: kept for the tools, never read by the kernel */
	RIO_A_ADDRESS, /* u32: as in struct rio_info */
	RIO_A_STATUS, /* struct rio_status */
	RIO_A_COUNTERS, /* nested: RIO_A_COUNTER each */
	RIO_A_COUNTER, /* nested: enum rio_counter_attr */
	RIO_A_EVENT, /* struct rio_event_info */
	RIO_A_TIMING, /* struct rio_timing */
	__RIO_A_MAX,
};

#define RIO_A_MAX (__RIO_A_MAX - 1)

/* On an adapter link: silent until a backend claims it. */
#define RIO_NODE_F_NEEDS_BACKEND (1U << 0)
/* On an adapter link: outputs keep their last state when the scanner is lost. */
#define RIO_NODE_F_HOLD_LAST (1U << 1)
/* On a scanner link: a rack that was lost returns in its safe state. */
#define RIO_NODE_F_SAFE_ON_LOSS (1U << 2)
/* Only reported: the bus found it by listening. Its images are read-only. */
#define RIO_NODE_F_LEARNED (1U << 3)

/* A counter keeps its name and meaning in every release. */
enum rio_counter_attr {
	RIO_COUNTER_A_UNSPEC,
	RIO_COUNTER_A_NAME, /* string */
	RIO_COUNTER_A_VALUE, /* u64 */
	RIO_COUNTER_A_PAD,
};

#endif
