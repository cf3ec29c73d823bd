/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* Messages: one request and its reply, on any bus. */
#ifndef _UAPI_RIO_MESSAGE_H
#define _UAPI_RIO_MESSAGE_H

#include <rio/device.h>

#define RIO_MESSAGE_DATA 1024
#define RIO_MESSAGES_MAX 64 /* submitted and not collected, per descriptor */

enum rio_message_type {
	RIO_MESSAGE_CIP = 1,
	RIO_MESSAGE_BLOCK_READ = 2,
	RIO_MESSAGE_BLOCK_WRITE = 3,
	RIO_MESSAGE_PCCC = 4,
	RIO_MESSAGE_DF1_POLL = 5, /* of the slave at address.pccc.station; see <rio/df1.h> */
	RIO_MESSAGE_BACKPLANE = 6, /* see <rio/database.h> */
	RIO_MESSAGE_DATABASE_QUERY = 7, /* likewise */
};

/**
 * struct rio_cip_address - where a CIP request goes
 * @class_id: the class
 * @instance: the instance, or 0 for the class itself
 * @attribute: the attribute, with RIO_CIP_F_ATTRIBUTE
 * @service: the service code, without the reply bit
 * @port: the DPI port of a PowerFlex, otherwise 0
 * @flags: RIO_CIP_F_*
 * @connection: for a backend: the connection that carried it, or 0
 */
struct rio_cip_address {
	__u32 class_id;
	__u32 instance;
	__u16 attribute;
	__u8 service;
	__u8 port;
	__u16 flags;
	__u16 connection;
};

#define RIO_CIP_F_ATTRIBUTE (1U << 0)
#define RIO_CIP_F_WATCHDOG (1U << 1) /* for a backend: @connection can time out */

/**
 * struct rio_block_address - where a block transfer goes
 * @group: 0 to 7 within the logical rack, or RIO_BLOCK_FIRST_GROUP
 * @slot: 0 or 1
 * @words: words to read, or 0 to let the device choose; 0 for a write
 */
struct rio_block_address {
	__u8 group;
	__u8 slot;
	__u16 words;
};

#define RIO_BLOCK_FIRST_GROUP 0xff /* whichever group the node starts at */

/**
 * struct rio_pccc_address - where a PCCC command goes; the data starts at FNC
 * @station: the destination
 * @source: for a backend: the sender
 * @command: CMD, without the reply bit
 * @padding: reserved
 */
struct rio_pccc_address {
	__u8 station;
	__u8 source;
	__u8 command;
	__u8 padding;
};

/**
 * struct rio_database_address - which part of a database a message is for
 * @port: counts from 1; 0 for none
 * @flags: RIO_BACKPLANE_F_* for a block, otherwise 0
 */
struct rio_database_address {
	__u32 port;
	__u32 flags;
};

/* The block came over a network: EACCES if it would reconfigure, unless remote-config is set. */
#define RIO_BACKPLANE_F_REMOTE (1U << 0)

/* @status is a DPI status, not a CIP one. */
#define RIO_MESSAGE_F_DPI_STATUS (1U << 0)

/**
 * struct rio_message - a request, which its reply overwrites
 * @tag: the submitter's own, returned as it was; for a taken request, the
 *	number to reply with
 * @type: enum rio_message_type
 * @flags: RIO_MESSAGE_F_* of a reply; 0 in a request
 * @timeout_ms: the longest to wait for the reply, or 0 for the default
 * @error: in a reply: 0, or a positive errno. EREMOTEIO: the device refused
 * @status: in a reply: the CIP general status, the PCCC STS byte, or the
 *	1747-SN's block transfer code (-6 to -12)
 * @extended_status: in a reply: what goes with @status, or 0
 * @address: by @type, the rest zero
 * @address.cip: for RIO_MESSAGE_CIP
 * @address.block: for block transfers
 * @address.pccc: for RIO_MESSAGE_PCCC
 * @address.database: for a database's messages
 * @address.raw: sets the size
 * @size: bytes in @data
 * @padding: reserved
 * @data: service data, without addresses and headers
 */
struct rio_message {
	__aligned_u64 tag;
	__u32 type;
	__u32 flags;
	__u32 timeout_ms;
	__s32 error;
	__s32 status;
	__u32 extended_status;
	union {
		struct rio_cip_address cip;
		struct rio_block_address block;
		struct rio_pccc_address pccc;
		struct rio_database_address database;
		__u8 raw[64];
	} address;
	__u32 size;
	__u32 padding[7];
	__u8 data[RIO_MESSAGE_DATA];
};

/*
 * RIO_CALL sends a request and waits for its reply; it fails with @error, and
 * fills in the structure even so. Only a fatal signal ends the wait, so that no
 * request runs twice. RIO_SUBMIT never waits, and each one that succeeds yields
 * exactly one reply for RIO_COLLECT on the same descriptor.
 *
 * On an adapter link requests go to the node's backend, which gets them from
 * RIO_TAKE_REQUEST and answers with RIO_REPLY (ENOENT: no longer wanted). A reply
 * is its @tag, @error, @status, @extended_status, @flags, @size and @data.
 * RIO_COLLECT and RIO_TAKE_REQUEST never wait: EAGAIN if there is nothing.
 */
#define RIO_CALL _IOWR(RIO_IOCTL_TYPE, 0x20, struct rio_message)
#define RIO_SUBMIT _IOW(RIO_IOCTL_TYPE, 0x21, struct rio_message)
#define RIO_COLLECT _IOR(RIO_IOCTL_TYPE, 0x22, struct rio_message)
#define RIO_TAKE_REQUEST _IOR(RIO_IOCTL_TYPE, 0x23, struct rio_message)
#define RIO_REPLY _IOW(RIO_IOCTL_TYPE, 0x24, struct rio_message)

#endif
