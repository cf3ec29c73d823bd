/* SPDX-License-Identifier: GPL-2.0 */
/* Every ioctl of uapi/: a good call, who may make it, and what in its argument must be zero. */
#ifndef GUARD_IOCTLS_H
#define GUARD_IOCTLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Room for any row's argument. */
#define ARGUMENT_MAX 2048

enum need {
	NEEDS_WRITE = 1 << 0, /* or EBADF */
	NEEDS_ADMIN = 1 << 1, /* or EPERM */
	NEEDS_CLAIM = 1 << 2, /* or the row's @outsider */
	NEEDS_SERVER = 1 << 3, /* likewise */
};

struct span {
	size_t offset, size;
};

struct ioctl_row {
	const char *name;
	unsigned long cmd;
	const char *device; /* in the plant, or NULL for a tty that has our discipline */
	unsigned int needs;
	const void *sample; /* NULL for zeros */
	int result; /* the errno for someone who has all that it needs; EINTR to cut it short */
	int outsider;
	struct span reserved[2];
	struct span flags; /* 32 bits, of which only these may be set: */
	uint32_t known;
	struct span text; /* what follows its end must come back zero */
	struct span fd; /* a new descriptor comes back here */
};

extern const struct ioctl_row ioctl_rows[]; /* ends with a NULL name */
extern const size_t ioctl_row_count;

void ioctl_row_fill(const struct ioctl_row *row, void *argument);
/* The descriptor that a successful call has made, or -1. */
int ioctl_row_new_fd(const struct ioctl_row *row, const void *argument);

#endif
