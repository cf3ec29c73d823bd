/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* DeviceNet: the settings of links and nodes, status codes, a scanner's files, and sockets. */
#ifndef _UAPI_RIO_DEVICENET_H
#define _UAPI_RIO_DEVICENET_H

#include <linux/socket.h>
#include <rio/device.h>

#define RIO_DNET_ADDRESSES 64
#define RIO_DNET_IO_MAX 255 /* bytes each way on one connection */
#define RIO_DNET_STROBE_MAX 8
#define RIO_DNET_NAME_MAX 32 /* characters in a product name */
/* Bits that a frame of @size data bytes keeps the bus for, if one in 24 needs a stuff bit. */
#define RIO_DNET_FRAME_BITS(size) (13 + (34 + 8 * (size)) * 25 / 24)

/* I/O connections: the bits of an allocation choice. */
#define RIO_DNET_POLL (1U << 1)
#define RIO_DNET_STROBE (1U << 2)
#define RIO_DNET_MULTICAST (1U << 3) /* served, but not scanned */
#define RIO_DNET_COS (1U << 4)
#define RIO_DNET_CYCLIC (1U << 5)
#define RIO_DNET_NO_ACK (1U << 6) /* for a scanner, with one of the two above */

/* Bits of the class and of the instance in an explicit request. */
enum rio_dnet_format {
	RIO_DNET_FORMAT_8_8 = 0,
	RIO_DNET_FORMAT_8_16 = 1,
	RIO_DNET_FORMAT_16_16 = 2,
	RIO_DNET_FORMAT_16_8 = 3,
	RIO_DNET_FORMAT_PATH = 4,
};

#define RIO_DNET_REVISION(major, minor) ((major) << 8 | (minor))

/* RIO_A_CONFIG of a link. Each is a u32 unless it says otherwise. */
enum rio_dnet_link_attr {
	RIO_DNET_LINK_A_UNSPEC,
	RIO_DNET_LINK_A_DEVICE, /* string: a CAN interface in the caller's namespace; required */
	RIO_DNET_LINK_A_ADDRESS, /* a scanner's MAC ID */
	RIO_DNET_LINK_A_INTERSCAN_US, /* from a scan's last frame to the next scan */
	RIO_DNET_LINK_A_TIMEOUT_US, /* before unanswered outputs are sent again */
	RIO_DNET_LINK_A_BACKGROUND, /* scans to one background poll */
	RIO_DNET_LINK_A_VENDOR, /* a scanner's own identity */
	RIO_DNET_LINK_A_SERIAL,
	RIO_DNET_LINK_A_BAUD, /* bit/s that nodes report; the interface is set up apart */
	__RIO_DNET_LINK_A_MAX,
};

#define RIO_DNET_LINK_A_MAX (__RIO_DNET_LINK_A_MAX - 1)

/*
 * RIO_A_CONFIG of a node, likewise; switches are 0 or 1.
 *
 * A scanner's image of a node with several connections holds the poll's bytes,
 * then the strobe's, then those of change of state or cyclic. Its outputs end
 * with a byte for the strobe bit, unless the size given leaves no room for it.
 */
enum rio_dnet_node_attr {
	RIO_DNET_NODE_A_UNSPEC,
	RIO_DNET_NODE_A_ADDRESS, /* required */
	RIO_DNET_NODE_A_CONNECTION, /* RIO_DNET_POLL...: to use, or on an adapter to offer */
	RIO_DNET_NODE_A_INPUTS, /* bytes; without it a scanner asks the device */
	RIO_DNET_NODE_A_OUTPUTS,
	/* An adapter's identity. On a scanner, those of the first five given are the key. */
	RIO_DNET_NODE_A_VENDOR,
	RIO_DNET_NODE_A_DEVICE_TYPE,
	RIO_DNET_NODE_A_PRODUCT_CODE,
	RIO_DNET_NODE_A_REVISION, /* RIO_DNET_REVISION() */
	RIO_DNET_NODE_A_SERIAL,
	RIO_DNET_NODE_A_PRODUCT_NAME, /* string */
	RIO_DNET_NODE_A_QUICK_CONNECT,

	/* Scanner */
	RIO_DNET_NODE_A_COMPATIBLE, /* the key also takes a later revision */
	RIO_DNET_NODE_A_EPR_MS, /* packet rate of poll and strobe; without it, to suit the scan */
	RIO_DNET_NODE_A_HEARTBEAT_MS, /* that of change of state and cyclic */
	RIO_DNET_NODE_A_INHIBIT_MS, /* least time between changes of state */
	RIO_DNET_NODE_A_BACKGROUND,
	RIO_DNET_NODE_A_INPUT_MAP, /* RIO_DNET_MAP(): where the link's images hold the node's */
	RIO_DNET_NODE_A_OUTPUT_MAP,

	/* Adapter */
	RIO_DNET_NODE_A_UCMM, /* 0 for a Group 2 only slave */
	RIO_DNET_NODE_A_FORMAT, /* without it, 8/8 or whichever a UCMM client asks for */
	RIO_DNET_NODE_A_TICK_MS, /* what packet rates are rounded up to */
	RIO_DNET_NODE_A_COS_INPUTS, /* change of state and cyclic send only the first so many */
	RIO_DNET_NODE_A_COS_MASK, /* binary: the input bits whose change counts */
	RIO_DNET_NODE_A_COS_MASK_PARAM, /* or the backend's parameter that holds them */
	RIO_DNET_NODE_A_FAULT_BIT, /* the input bit that Identity reports as a major fault */
	RIO_DNET_NODE_A_ASSEMBLIES, /* binary: up to RIO_DNET_ASSEMBLIES struct rio_dnet_assembly */
	__RIO_DNET_NODE_A_MAX,
};

#define RIO_DNET_NODE_A_MAX (__RIO_DNET_NODE_A_MAX - 1)

#define RIO_DNET_MAP(image, byte) ((image) << 16 | (byte))

/**
 * struct rio_dnet_assembly - an Assembly instance that stands for an adapter's image
 * @instance: its number
 * @image: RIO_IMAGE_INPUTS or RIO_IMAGE_OUTPUTS
 * @size: how many of the image's first bytes, or RIO_DNET_WHOLE
 * @padding: reserved
 */
struct rio_dnet_assembly {
	__u16 instance;
	__u16 image;
	__u16 size;
	__u16 padding;
};

#define RIO_DNET_ASSEMBLIES 8
#define RIO_DNET_WHOLE 0xffff

/*
 * When an explicit connection that has written to an Assembly ends, the backend
 * gets a Delete (0x09) for that Connection (0x05) instance, with one of these.
 */
enum rio_dnet_ending {
	RIO_DNET_END_DELETED = 0,
	RIO_DNET_END_TIMED_OUT = 1,
	RIO_DNET_END_UNWATCHED = 2, /* it goes on, but its packet rate is now zero */
};

/* The code of a state: the number that an Allen-Bradley scanner would display. */
enum rio_dnet_code {
	RIO_DNET_CODE_DUPLICATE = 70,
	RIO_DNET_CODE_STOPPED = 72,
	RIO_DNET_CODE_KEY = 73,
	RIO_DNET_CODE_SIZE = 77,
	RIO_DNET_CODE_ABSENT = 78,
	RIO_DNET_CODE_NO_TRANSMIT = 79,
	RIO_DNET_CODE_SCANNER_IDLE = 80,
	RIO_DNET_CODE_FRAGMENT = 82,
	RIO_DNET_CODE_REFUSED = 83,
	RIO_DNET_CODE_STARTING = 84,
	RIO_DNET_CODE_DATA_SIZE = 85,
	RIO_DNET_CODE_DEVICE_IDLE = 86,
	RIO_DNET_CODE_RESTORE_FAILED = 89,
	RIO_DNET_CODE_DISABLED = 90,
	RIO_DNET_CODE_BUS_OFF = 91,
	RIO_DNET_CODE_NO_NETWORK = 92,
};

/*
 * A scanner link's images are a 1747-SDN's files, in words. Word 0 of its outputs
 * is the command register, and word 0 of its inputs the status register.
 */
#define RIO_DNET_DISCRETE_WORDS 32
#define RIO_DNET_FILE_WORDS 256
#define RIO_DNET_DATA_WORDS 150 /* at the start of M0 and M1, for mapped nodes */
#define RIO_DNET_M1_ACTIVE 206 /* this and the other tables: four words, a bit a node */
#define RIO_DNET_M1_DISPLAY 210 /* a code, and in the high byte the node that it is about */
#define RIO_DNET_M1_SCANS 211
#define RIO_DNET_M1_IDLE 212
#define RIO_DNET_M1_FAILED 216
#define RIO_DNET_M1_MISMATCHED 220
#define RIO_DNET_TRANSACTION 224 /* a request in M0, a response in M1 */
#define RIO_DNET_TRANSACTION_WORDS 32
#define RIO_DNET_TRANSACTIONS 10

#define RIO_DNET_SCANNER_RUN (1U << 0) /* in both registers */
#define RIO_DNET_SCANNER_NODE_FAILED (1U << 6)
#define RIO_DNET_SCANNER_MISMATCH (1U << 8)
#define RIO_DNET_SCANNER_NO_NETWORK (1U << 10)
#define RIO_DNET_SCANNER_DUPLICATE (1U << 12)
#define RIO_DNET_SCANNER_RESPONSE (1U << 15)

/**
 * struct rio_dnet_transaction - a transaction block
 * @code: enum rio_dnet_command in a request, enum rio_dnet_result in a response
 * @txid: names the transaction
 * @size: bytes in @body
 * @port: 0
 * @address: the node's MAC ID
 * @service: the service, with 0x80 in a response; 0x94 for a refusal
 * @body: class, instance and attribute (or 0) as little-endian words, then data.
 *	In a response, the data alone
 */
struct rio_dnet_transaction {
	__u8 code;
	__u8 txid;
	__u8 size;
	__u8 port;
	__u8 address;
	__u8 service;
	__u8 body[58];
};

enum rio_dnet_command {
	RIO_DNET_COMMAND_NONE = 0,
	RIO_DNET_COMMAND_EXECUTE = 1,
	RIO_DNET_COMMAND_STATUS = 2,
	RIO_DNET_COMMAND_RESET = 3,
	RIO_DNET_COMMAND_DELETE = 4,
};

enum rio_dnet_result {
	RIO_DNET_RESULT_NONE = 0,
	RIO_DNET_RESULT_DONE = 1,
	RIO_DNET_RESULT_IN_PROGRESS = 2,
	RIO_DNET_RESULT_NOT_LISTED = 3,
	RIO_DNET_RESULT_NODE_OFFLINE = 4,
	RIO_DNET_RESULT_PORT_OFFLINE = 5,
	RIO_DNET_RESULT_UNKNOWN_TXID = 6,
	RIO_DNET_RESULT_NO_RESPONSE = 7,
	RIO_DNET_RESULT_BAD_COMMAND = 8,
	RIO_DNET_RESULT_NO_BUFFER = 9,
	RIO_DNET_RESULT_TXID_IN_USE = 10,
	RIO_DNET_RESULT_NO_CONNECTION = 11,
	RIO_DNET_RESULT_TOO_LARGE = 12,
	RIO_DNET_RESULT_BAD_PORT = 13,
	RIO_DNET_RESULT_BAD_SIZE = 14,
	RIO_DNET_RESULT_BUSY = 15,
};

/**
 * struct rio_dnet_identity - who a device is
 * @serial: its serial number
 * @vendor: its maker's number
 * @device_type: its profile
 * @product_code: its model
 * @revision: RIO_DNET_REVISION()
 * @name: its product name, as the device gave it; ends with a zero byte
 * @padding: reserved
 */
struct rio_dnet_identity {
	__u32 serial;
	__u16 vendor;
	__u16 device_type;
	__u16 product_code;
	__u16 revision;
	char name[RIO_DNET_NAME_MAX + 4];
	__u32 padding[4];
};

/**
 * struct rio_dnet_heard - who a scanner or monitor link has heard
 * @timestamp_ns: for each MAC ID, when it last sent a frame; 0 for never
 * @configured: a bit for each MAC ID that is the link's own or a node's
 * @padding: reserved
 */
struct rio_dnet_heard {
	__aligned_u64 timestamp_ns[RIO_DNET_ADDRESSES];
	__aligned_u64 configured;
	__u32 padding[6];
};

#define RIO_DNET_GET_HEARD _IOR(RIO_IOCTL_TYPE, 0x50, struct rio_dnet_heard)
/* On a node: an adapter's own, or the one that the scanner last read (ENODATA if none). */
#define RIO_DNET_GET_IDENTITY _IOR(RIO_IOCTL_TYPE, 0x51, struct rio_dnet_identity)

/*
 * Sockets: socket(AF_DEVICENET, SOCK_SEQPACKET, 0). The module's parameter
 * devicenet_family holds the number in use.
 */
#define AF_DEVICENET 19
#define PF_DEVICENET AF_DEVICENET
#define SOL_DEVICENET 0x444e

/**
 * struct sockaddr_devicenet - a node, and a connection with it
 * @family: AF_DEVICENET
 * @mac: its MAC ID
 * @connection: 0 for explicit messages, or RIO_DNET_POLL...; 0 in bind()
 * @ifindex: the CAN interface; may be 0 in connect()
 * @padding: reserved
 */
struct sockaddr_devicenet {
	__kernel_sa_family_t family;
	__u8 mac;
	__u8 connection;
	__s32 ifindex;
	__u32 padding[2];
};

/**
 * struct devicenet_header - what precedes the data of each explicit message
 * @class_id: the class; a response to a client repeats the request's address
 * @instance: the instance
 * @attribute: the attribute, with DEVICENET_F_ATTRIBUTE
 * @service: the service, without the response bit
 * @flags: DEVICENET_F_*
 * @status: in a response: 0, or the general code of a refusal
 * @extended_status: in a refusal: the additional code, 0 for none
 * @padding: reserved
 */
struct devicenet_header {
	__u32 class_id;
	__u32 instance;
	__u16 attribute;
	__u8 service;
	__u8 flags;
	__u8 status;
	__u8 extended_status;
	__u16 padding;
};

#define DEVICENET_F_ATTRIBUTE (1U << 0)
#define DEVICENET_DATA_MAX 1024 /* bytes after the header */

/**
 * struct devicenet_io - I/O connections
 * @connection: those that a listener offers, or a connected socket's
 * @inputs: bytes that the slave produces
 * @outputs: bytes that it consumes
 * @epr_ms: the packet rate that a master asks for (0 for 250), or that is in use
 * @padding: reserved
 */
struct devicenet_io {
	__u32 connection;
	__u32 inputs;
	__u32 outputs;
	__u32 epr_ms;
	__u32 padding[4];
};

#define DEVICENET_FORMAT_ANY 0xff /* a listener grants what its client asks for */

/* Options at SOL_DEVICENET. */
enum devicenet_option {
	DEVICENET_IDENTITY = 1, /* struct rio_dnet_identity; before bind() */
	DEVICENET_IO = 2, /* struct devicenet_io; before connect() or listen() */
	DEVICENET_TIMEOUT = 3, /* __u32: milliseconds that a request waits for its response */
	DEVICENET_FORMAT = 4, /* __u32: enum rio_dnet_format; before listen(), or once connected */
	DEVICENET_UCMM = 5, /* __u32: 0 for Group 2 only; likewise */
};

#endif
