/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Images: a device's process data, as on the wire (words are little-endian).
 *
 * Inputs and outputs are named from the scanner's side. An application writes
 * the *outgoing* image (outputs on a scanner link, inputs on an adapter link)
 * and the bus delivers the *incoming* one.
 *
 * read() returns the incoming image and write() changes the outgoing one, both
 * at the file offset, which they do not advance. read() never waits, and fails
 * with ENOLINK unless the device is online.
 */
#ifndef _UAPI_RIO_IMAGE_H
#define _UAPI_RIO_IMAGE_H

#include <rio/device.h>

enum rio_image_id {
	RIO_IMAGE_INPUTS = 0,
	RIO_IMAGE_OUTPUTS = 1,
	RIO_IMAGE_CONTROL = 2, /* a scanner's M0 file */
	RIO_IMAGE_STATUS = 3, /* a scanner's M1 file */
	RIO_IMAGE_CONFIG = 4, /* a scanner's G file */
	RIO_IMAGE_BLOCKS = 16, /* and up: see RIO_IMAGE_BLOCK() */
};

/* The data of a cyclic block transfer; @write is 0 or 1. */
#define RIO_IMAGE_BLOCK(group, slot, write) (RIO_IMAGE_BLOCKS + 4 * (group) + 2 * (slot) + (write))

#define RIO_IMAGE_MAX 32768

/* @data is followed by @size bytes of mask, and only the bits set there change. */
#define RIO_IMAGE_F_MASK (1U << 0)
/*
 * Only the latest value matters, as with an analog output. Without this flag, a
 * write that would undo a change not yet sent queues behind it, so that every
 * pulse reaches the wire; when RIO_IMAGE_QUEUE images are waiting, so does the
 * writer (or it gets EAGAIN).
 */
#define RIO_IMAGE_F_LEVEL (1U << 1)

#define RIO_IMAGE_QUEUE 4

/**
 * struct rio_image_io - read or write a range of an image, atomically
 * @id: enum rio_image_id; RIO_NEXT_IMAGE fills it in
 * @flags: RIO_IMAGE_F_*, for a write
 * @offset: first byte
 * @size: bytes to write. For a read, in: room in @data; out: bytes returned
 * @image_size: out: size of the whole image
 * @state: out: enum rio_state, as of this data
 * @mode: out: enum rio_mode, as of this data
 * @padding: reserved
 * @sequence: out: goes up by one whenever the data, state or mode changes
 * @timestamp_ns: out: when the data was last received or written; 0 for never
 * @data: the bytes
 */
struct rio_image_io {
	__u32 id;
	__u32 flags;
	__u32 offset;
	__u32 size;
	__u32 image_size;
	__u32 state;
	__u32 mode;
	__u32 padding[5];
	__aligned_u64 sequence;
	__aligned_u64 timestamp_ns;
	__u8 data[];
};

/**
 * struct rio_map_image - one image of a mapping
 * @id: enum rio_image_id
 * @offset: of its data from the start of the mapping; fixed
 * @capacity: the most that @size can be; fixed
 * @size: in bytes
 * @sequence: as in struct rio_image_io
 * @timestamp_ns: likewise
 */
struct rio_map_image {
	__u32 id;
	__u32 offset;
	__u32 capacity;
	__u32 size;
	__aligned_u64 sequence;
	__aligned_u64 timestamp_ns;
};

/**
 * struct rio_map - the start of a device's read-only mapping
 * @lock: odd during a change. Read it, copy, and read it again: the copy is
 *	whole if both values are the same and even. If it stays odd, sleep: on
 *	PREEMPT_RT the reader may have taken the writer's processor
 * @state: enum rio_state
 * @reason: enum rio_reason
 * @code: the bus's own code
 * @mode: enum rio_mode
 * @count: entries in @images; fixed
 * @padding: reserved
 * @images: inputs, outputs, and then any others
 */
struct rio_map {
	__u32 lock;
	__u32 state;
	__u32 reason;
	__u32 code;
	__u32 mode;
	__u32 count;
	__u32 padding[10];
	struct rio_map_image images[];
};

#define RIO_READ_IMAGE _IOWR(RIO_IOCTL_TYPE, 0x10, struct rio_image_io)
#define RIO_WRITE_IMAGE _IOW(RIO_IOCTL_TYPE, 0x11, struct rio_image_io)
/*
 * For a backend: each change of the outputs, state or mode, in order. One that
 * falls RIO_BACKLOG behind finds a gap in @sequence. For a server: the next
 * image to send, with the @mode to signal; unless @state is online, the node is
 * inhibited or lacks its backend, and must be silent. Never waits: EAGAIN if
 * there is none. EMSGSIZE if @size is less than the image.
 */
#define RIO_NEXT_IMAGE _IOWR(RIO_IOCTL_TYPE, 0x12, struct rio_image_io)

#define RIO_BACKLOG 64

#endif
