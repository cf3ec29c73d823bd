/* SPDX-License-Identifier: GPL-2.0 */
/* DeviceNet's frames, identifiers and codes, and what all its state machines share. */
#ifndef _RIO_DNET_WIRE_H
#define _RIO_DNET_WIRE_H

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/string.h>
#include <linux/types.h>

#include <rio/devicenet.h>
#include <rio/image.h>
#include <rio/message.h>

#define DNET_MAC_MASK 0x3f
#define DNET_NO_MAC 0xff
#define DNET_NO_ID 0xffff
#define DNET_FRAME_MAX 8
#define DNET_WATCHDOG_PERIODS 4 /* of the expected packet rate */

struct dnet_frame {
	u16 id;
	u8 size;
	u8 data[DNET_FRAME_MAX];
};

enum dnet_message_id {
	DNET_G1_MULTICAST = 0xc,
	DNET_G1_COS = 0xd,
	DNET_G1_STROBE = 0xe,
	DNET_G1_POLL = 0xf,

	DNET_G2_STROBE = 0,
	DNET_G2_MULTICAST = 1,
	DNET_G2_ACK = 2,
	DNET_G2_RESPONSE = 3,
	DNET_G2_REQUEST = 4,
	DNET_G2_POLL = 5,
	DNET_G2_UNCONNECTED = 6,
	DNET_G2_CHECK = 7,

	DNET_G3_RESPONSE = 5,
	DNET_G3_REQUEST = 6,
};

#define DNET_ID_FAULTED_RESPONSE 0x7ec
#define DNET_ID_FAULTED_REQUEST 0x7ed

/* The first byte of an explicit frame, beside a MAC ID. */
#define DNET_FRAGMENTED 0x80
#define DNET_XID 0x40

enum dnet_service {
	DNET_GET_ALL = 0x01,
	DNET_RESET = 0x05,
	DNET_DELETE = 0x09,
	DNET_GET = 0x0e,
	DNET_SET = 0x10,
	DNET_ERROR = 0x14,
	DNET_OPEN = 0x4b, /* of the UCMM */
	DNET_CLOSE = 0x4c,
	DNET_ALLOCATE = 0x4b, /* of the DeviceNet object */
	DNET_RELEASE = 0x4c,
	DNET_HEARTBEAT = 0x4d,
	DNET_SHUTDOWN = 0x4e,
	DNET_RESPONSE = 0x80,
};

enum dnet_class {
	DNET_CLASS_IDENTITY = 0x01,
	DNET_CLASS_ROUTER = 0x02,
	DNET_CLASS_DEVICENET = 0x03,
	DNET_CLASS_ASSEMBLY = 0x04,
	DNET_CLASS_CONNECTION = 0x05,
	DNET_CLASS_PARAMETER = 0x0f,
	DNET_CLASS_ACK_HANDLER = 0x2b,
};

/* Instances of the Connection object. */
enum dnet_instance {
	DNET_INSTANCE_EXPLICIT = 1,
	DNET_INSTANCE_POLL = 2,
	DNET_INSTANCE_STROBE = 3,
	DNET_INSTANCE_COS = 4,
	DNET_INSTANCE_MULTICAST = 5,
	DNET_INSTANCE_UCMM = 6, /* the first */
};

#define DNET_CHOICE_EXPLICIT 0x01
#define DNET_CHOICE_PRODUCER (RIO_DNET_COS | RIO_DNET_CYCLIC)
#define DNET_CHOICE_IO (RIO_DNET_POLL | RIO_DNET_STROBE | RIO_DNET_MULTICAST | DNET_CHOICE_PRODUCER)

/* An outcome: the general code, and the additional one, if any, in the high byte. */
#define DNET_STATUS(general, additional) ((general) | (additional) << 8)
#define DNET_GENERAL(status) ((u8)(status))
#define DNET_ADDITIONAL(status) ((status) >> 8)

enum dnet_general {
	DNET_OK = 0x00,
	DNET_NO_RESOURCE = 0x02,
	DNET_BAD_PATH = 0x04,
	DNET_UNKNOWN_PATH = 0x05,
	DNET_NO_SERVICE = 0x08,
	DNET_BAD_VALUE = 0x09,
	DNET_ALREADY = 0x0b,
	DNET_CONFLICT = 0x0c,
	DNET_NOT_SETTABLE = 0x0e,
	DNET_NO_PRIVILEGE = 0x0f,
	DNET_REPLY_TOO_LARGE = 0x11,
	DNET_TOO_SHORT = 0x13,
	DNET_NO_ATTRIBUTE = 0x14,
	DNET_TOO_LONG = 0x15,
	DNET_NO_OBJECT = 0x16,
	DNET_TOO_BIG_TO_ROUTE = 0x1a,
	DNET_BAD_PARAMETER = 0x20,
	DNET_PROXY_FAILURE = 0x2a,
};

#define DNET_OWNED DNET_STATUS(DNET_CONFLICT, 1)
#define DNET_ID_IN_USE DNET_STATUS(DNET_NO_RESOURCE, 4)

static inline u16 dnet_group1(u8 message, u8 mac)
{
	return message << 6 | mac;
}

static inline u16 dnet_group2(u8 message, u8 mac)
{
	return 0x400 | mac << 3 | message;
}

static inline u16 dnet_group3(u8 message, u8 mac)
{
	return 0x600 | message << 6 | mac;
}

static inline unsigned int dnet_id_group(u16 id)
{
	return id < 0x400 ? 1 : id < 0x600 ? 2 : id < 0x7c0 ? 3 : 4;
}

/* These two are for groups 1 to 3. */
static inline u8 dnet_id_mac(u16 id)
{
	return (dnet_id_group(id) == 2 ? id >> 3 : id) & DNET_MAC_MASK;
}

static inline u8 dnet_id_message(u16 id)
{
	if (dnet_id_group(id) == 1)
		return id >> 6;
	return (dnet_id_group(id) == 2 ? id : id >> 6) & 7;
}

/* Who sent @frame, or DNET_NO_MAC if its identifier does not say. */
u8 dnet_frame_source(const struct dnet_frame *frame);
/* Whom it is for, if it is a request of an explicit connection or of the UCMM. */
u8 dnet_frame_destination(const struct dnet_frame *frame);

/*
 * What the users of one MAC ID take from each other, for each remote MAC ID. They
 * run under different locks, so these bits change atomically.
 */
enum dnet_token {
	DNET_TOKEN_GROUP3 = 0, /* and the next four: message IDs */
	DNET_TOKEN_GROUP1 = 8, /* and the next eleven */
	DNET_TOKEN_OPENING = 30, /* responses of the UCMM do not say who asked */
	DNET_TOKEN_MASTER = 31, /* the predefined connection set */
};

#define DNET_GROUP3_IDS 5
#define DNET_GROUP1_IDS 12

/* The local end of the network, as a state machine sees it. */
struct dnet_wire {
	void (*send)(void *context, const struct dnet_frame *frame);
	void *context;
	unsigned long *tokens; /* RIO_DNET_ADDRESSES of them */
	u8 mac;
};

void dnet_wire_send(const struct dnet_wire *wire, u16 id, const u8 *data, unsigned int size);

static inline bool dnet_wire_take(const struct dnet_wire *wire, u8 peer, unsigned int token)
{
	return !test_and_set_bit(token, &wire->tokens[peer]);
}

static inline void dnet_wire_give(const struct dnet_wire *wire, u8 peer, unsigned int token)
{
	clear_bit(token, &wire->tokens[peer]);
}

/* A limit on a peer's silence. Zeroed, it is stopped. */
struct dnet_timer {
	ktime_t at;
	bool extended;
};

/* 0 milliseconds stop it. */
void dnet_timer_start(struct dnet_timer *timer, ktime_t now, u32 ms);
/* True once, when it has run out. */
bool dnet_timer_expired(struct dnet_timer *timer, ktime_t now);

static inline void dnet_timer_stop(struct dnet_timer *timer)
{
	timer->at = 0;
}

/* The earlier of two times, where 0 means never for @other. */
static inline ktime_t dnet_sooner(ktime_t next, ktime_t other)
{
	return other && other < next ? other : next;
}

#endif
