/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Remote I/O: RIO_A_CONFIG, the 1747-SN's files, and the link's own ioctls.
 * Its port is a tty at 57600, 115200 or 230400 baud: see <rio/tty.h>.
 */
#ifndef _UAPI_RIO_REMOTEIO_H
#define _UAPI_RIO_REMOTEIO_H

#include <rio/device.h>

/* An address is a rack, 0 to 63, and the quarter at which a device starts in it. */
#define RIO_REMOTEIO_ADDRESS(rack, group) (4 * (rack) + (group) / 2)
#define RIO_REMOTEIO_RACK(address) ((address) / 4)
#define RIO_REMOTEIO_GROUP(address) ((address) % 4 * 2)
#define RIO_REMOTEIO_ADDRESSES 256

#define RIO_REMOTEIO_NODES_MAX 32 /* on a link */
#define RIO_REMOTEIO_QUARTERS_MAX 16 /* of a node; each is two words of each image */
#define RIO_REMOTEIO_BLOCK_WORDS 64
/* Buffers in the M files; cyclic transfers on a link; messages waiting for a node. */
#define RIO_REMOTEIO_BUFFERS 32

#define RIO_REMOTEIO_TIME_MAX_US 10000000

enum rio_remoteio_link_attr {
	RIO_REMOTEIO_LINK_A_UNSPEC,
	RIO_REMOTEIO_LINK_A_BAUD, /* u32; required */
	RIO_REMOTEIO_LINK_A_INTERSCAN_US, /* u32, scanner: pause between scans; 10 ms */
	RIO_REMOTEIO_LINK_A_TIMEOUT_US, /* u32, scanner: wait for a reply; 100 ms */
	RIO_REMOTEIO_LINK_A_COMPLEMENTARY, /* flag, scanner: racks 8 to 11 overlap 0 to 3 */
	RIO_REMOTEIO_LINK_A_SILENCE_US, /* u32, adapter, monitor: until a node is lost; 500 ms */
	RIO_REMOTEIO_LINK_A_REPLY_DELAY_US, /* u32, adapter; 0 */
	RIO_REMOTEIO_LINK_A_MONITOR, /* flag, adapter: also learn the other racks */
	__RIO_REMOTEIO_LINK_A_MAX,
};

#define RIO_REMOTEIO_LINK_A_MAX (__RIO_REMOTEIO_LINK_A_MAX - 1)

enum rio_remoteio_node_attr {
	RIO_REMOTEIO_NODE_A_UNSPEC,
	RIO_REMOTEIO_NODE_A_ADDRESS, /* u32; required */
	RIO_REMOTEIO_NODE_A_QUARTERS, /* u32; required. A rack may run on into the next racks */
	/*
	 * binary: the slots that take block transfers, as a byte of group * 2 + slot each.
	 * Without it a scanner may try any slot, and an adapter has none. A drive has its first.
	 */
	RIO_REMOTEIO_NODE_A_BLOCKS,
	RIO_REMOTEIO_NODE_A_ADDRESSING, /* u32: enum rio_remoteio_addressing */
	RIO_REMOTEIO_NODE_A_COMPLEMENTARY, /* flag, scanner: as the link's, for this node */
	RIO_REMOTEIO_NODE_A_DECIDE, /* flag, scanner: remote output reset is off by default */
	RIO_REMOTEIO_NODE_A_CYCLIC, /* nested array, scanner: enum rio_remoteio_cyclic_attr */
	RIO_REMOTEIO_NODE_A_LAST, /* flag, adapter: no other uses a higher group of its rack */
	RIO_REMOTEIO_NODE_A_PRIMARY, /* flag, adapter: the primary of a complementary pair */
	RIO_REMOTEIO_NODE_A_LOCKOUT, /* flag, adapter: once lost, stays down until it is reset */
	__RIO_REMOTEIO_NODE_A_MAX,
};

#define RIO_REMOTEIO_NODE_A_MAX (__RIO_REMOTEIO_NODE_A_MAX - 1)

enum rio_remoteio_addressing {
	RIO_REMOTEIO_2_SLOT = 0, /* a module at slots 0 and 1 of each group */
	RIO_REMOTEIO_1_SLOT = 1, /* at slot 0 of each group */
	RIO_REMOTEIO_HALF_SLOT = 2, /* at slot 0 of each even group */
};

/*
 * A transfer that the scanner runs by itself; its data is RIO_IMAGE_BLOCK(). Here and in
 * struct rio_block_address, groups 8 and up are those of the racks that a node runs on into.
 */
enum rio_remoteio_cyclic_attr {
	RIO_REMOTEIO_CYCLIC_A_UNSPEC,
	RIO_REMOTEIO_CYCLIC_A_KIND, /* u32: enum rio_remoteio_cyclic_kind; required */
	RIO_REMOTEIO_CYCLIC_A_GROUP, /* u32; required */
	RIO_REMOTEIO_CYCLIC_A_SLOT, /* u32 */
	RIO_REMOTEIO_CYCLIC_A_WORDS, /* u32: 1 to 64, for a read or a write */
	RIO_REMOTEIO_CYCLIC_A_INTERVAL_US, /* u32: from start to start; 0 for as often as it can */
	RIO_REMOTEIO_CYCLIC_A_DATA, /* binary: the little-endian words of a setup */
	__RIO_REMOTEIO_CYCLIC_A_MAX,
};

#define RIO_REMOTEIO_CYCLIC_A_MAX (__RIO_REMOTEIO_CYCLIC_A_MAX - 1)

enum rio_remoteio_cyclic_kind {
	RIO_REMOTEIO_CYCLIC_READ = 0,
	RIO_REMOTEIO_CYCLIC_WRITE = 1, /* an output: sent only while the node runs */
	RIO_REMOTEIO_CYCLIC_SETUP = 2, /* written at each connection, before the slot's others */
};

/* The status of a failed block transfer, and the error that goes with it. */
enum rio_block_code {
	RIO_BLOCK_BAD_LENGTH = -6, /* EMSGSIZE */
	RIO_BLOCK_NO_CONTACT = -7, /* ENOLINK */
	RIO_BLOCK_PROTOCOL = -8, /* EPROTO; EREMOTEIO if the device refused */
	RIO_BLOCK_TIMEOUT = -9, /* ETIMEDOUT */
	RIO_BLOCK_NO_CHANNEL = -10, /* ENOLINK */
	RIO_BLOCK_NO_SLOT = -11, /* ENXIO */
	RIO_BLOCK_INHIBITED = -12, /* EHOSTDOWN */
};

/* Its extended status: how far it got. From RIO_BLOCK_STAGE_DATA on, it may have been run. */
enum rio_block_stage {
	RIO_BLOCK_STAGE_NONE = 0,
	RIO_BLOCK_STAGE_QUEUED = 1, /* behind another for the same logical rack */
	RIO_BLOCK_STAGE_HANDSHAKE = 2, /* no module has said that it is ready */
	RIO_BLOCK_STAGE_DATA = 3, /* the packet has had no answer */
	RIO_BLOCK_STAGE_RESULT = 4, /* the module has it, and is busy */
};

/*
 * A scanner link's images, in little-endian words. Inputs and outputs: 8 words
 * for each of racks 0 to 3. RIO_IMAGE_CONFIG: the G file, in which bit n of a
 * word stands for address n, or n + 32 in the complementary words.
 */
#define RIO_REMOTEIO_IMAGE_WORDS 32

enum rio_g_word {
	RIO_G_MIX = 0,
	RIO_G_ADDRESS = 1,
	RIO_G_SIZE = 2,
	RIO_G_COMPLEMENTARY_ADDRESS = 3,
	RIO_G_COMPLEMENTARY_SIZE = 4,
	RIO_G_WORDS = 5,
};

/* RIO_IMAGE_CONTROL and RIO_IMAGE_STATUS. */
#define RIO_M_WORDS 3300

/* Four words each, for racks 0 to 3, with a bit for each starting quarter. */
enum rio_m0_word {
	RIO_M0_INHIBIT = 8,
	RIO_M0_DEVICE_RESET = 16,
	RIO_M0_OUTPUT_RESET = 24,
};

enum rio_m1_word {
	RIO_M1_STATUS = 0,
	RIO_M1_BAUD = 2, /* 3: 57600, 1: 115200, 2: 230400 */
	RIO_M1_COMPLEMENTARY_ADDRESS = 3,
	RIO_M1_COMPLEMENTARY_SIZE = 4,
	RIO_M1_COMPLEMENTARY_ACTIVE = 5,
	RIO_M1_ADDRESS = 8,
	RIO_M1_SIZE = 9,
	RIO_M1_ACTIVE = 10,
	RIO_M1_FAULT = 12, /* four words; bits 0 to 3 primary, 4 to 7 complementary */
	RIO_M1_RETRIES = 16, /* sixteen words */
	RIO_M1_COMPLEMENTARY_RETRIES = 32, /* likewise */
	RIO_M1_STATUS_WORDS = 48,
};

#define RIO_M1_STATUS_FAULT (1U << 0) /* an enabled device is faulted */
#define RIO_M1_STATUS_ATTEMPTED (1U << 1) /* every device has been tried */

/* The first word of block transfer buffer 1 to 32, in both files. */
#define RIO_M_BUFFER(number) (100 * (number))

enum rio_m_buffer_word {
	RIO_M_BUFFER_FLAGS = 0,
	RIO_M_BUFFER_LENGTH = 1, /* M0: asked for; M1: moved */
	RIO_M_BUFFER_ADDRESS = 2, /* rack * 100 + group * 10 + slot */
	RIO_M_BUFFER_ERROR = 3, /* M1: enum rio_block_code */
	RIO_M_BUFFER_DATA = 10,
};

#define RIO_M0_RW (1U << 7) /* set for a read */
#define RIO_M0_TO (1U << 8)
#define RIO_M0_EN (1U << 15)
#define RIO_M1_EW (1U << 10)
#define RIO_M1_ER (1U << 12)
#define RIO_M1_DN (1U << 13)
#define RIO_M1_ST (1U << 14)

/* Why the FAULT indicator flashes. */
enum rio_remoteio_fault {
	RIO_REMOTEIO_FAULT_NO_DEVICES = 0x62,
	RIO_REMOTEIO_FAULT_CONFIG = 0x63, /* only ever a refusal: such a node is not added */
	RIO_REMOTEIO_FAULT_DUPLICATE = 0x64, /* also the link's status code */
};

enum rio_indicator {
	RIO_INDICATOR_OFF = 0,
	RIO_INDICATOR_GREEN = 1,
	RIO_INDICATOR_FLASHING_GREEN = 2,
	RIO_INDICATOR_RED = 3,
	RIO_INDICATOR_FLASHING_RED = 4,
};

/**
 * struct rio_remoteio_indicators - a link's front panel
 * @fault: enum rio_indicator
 * @comm: enum rio_indicator
 * @code: enum rio_remoteio_fault, or 0
 * @padding: reserved
 */
struct rio_remoteio_indicators {
	__u32 fault;
	__u32 comm;
	__u32 code;
	__u32 padding[5];
};

#define RIO_REMOTEIO_F_LAST (1U << 0)
#define RIO_REMOTEIO_F_PRIMARY (1U << 1)
#define RIO_REMOTEIO_F_LOCKOUT (1U << 2) /* it is locked out now */

/**
 * struct rio_remoteio_sighting - what answers at an address
 * @quarters: its size, or 0 for nothing
 * @flags: RIO_REMOTEIO_F_*
 * @blocks: a bit for each byte of its image that is a block transfer slot
 */
struct rio_remoteio_sighting {
	__u8 quarters;
	__u8 flags;
	__u16 blocks;
};

/**
 * struct rio_remoteio_discovery - look for devices, which takes some seconds
 * @baud: in: the speed to try, or 0 for the link's. Out: the speed tried. Another
 *	than the link's needs CAP_NET_ADMIN, and gives EBUSY while a node is online
 * @flags: in: 0. Out: RIO_REMOTEIO_HEARD_*
 * @padding: reserved
 * @found: out: by address
 *
 * A scanner that has the cable to itself asks at every address, which changes no
 * output. Any other link only listens.
 */
struct rio_remoteio_discovery {
	__u32 baud;
	__u32 flags;
	__u32 padding[6];
	struct rio_remoteio_sighting found[RIO_REMOTEIO_ADDRESSES];
};

#define RIO_REMOTEIO_HEARD_SCANNER (1U << 0)
#define RIO_REMOTEIO_HEARD_NOISE (1U << 1)

/**
 * struct rio_remoteio_switches - settings of a presented device that its backend decides
 * @baud: the rate that the device is set to; at any but its link's, it is silent
 * @flags: RIO_REMOTEIO_F_LAST, or 0
 * @padding: reserved
 */
struct rio_remoteio_switches {
	__u32 baud;
	__u32 flags;
	__u32 padding[6];
};

#define RIO_REMOTEIO_GET_INDICATORS _IOR(RIO_IOCTL_TYPE, 0x60, struct rio_remoteio_indicators)
#define RIO_REMOTEIO_DISCOVER _IOWR(RIO_IOCTL_TYPE, 0x61, struct rio_remoteio_discovery)
#define RIO_REMOTEIO_SET_SWITCHES _IOW(RIO_IOCTL_TYPE, 0x62, struct rio_remoteio_switches)

#endif
