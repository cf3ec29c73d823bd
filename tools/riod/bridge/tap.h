/* SPDX-License-Identifier: GPL-2.0 */
/* riod as an application: an open link or node, which need not be in its file. */
#ifndef RIOD_BRIDGE_TAP_H
#define RIOD_BRIDGE_TAP_H

#include <librio.h>

#include "riod/riod.h"

enum tap_access {
	TAP_READ,
	TAP_WRITE,
	TAP_CLAIM,
};

/* Begins zeroed, but for the two functions. */
struct tap {
	/* @pending: RIO_WATCH_*, each of which it must deal with. It may close the tap. */
	void (*ready)(struct tap *tap, uint32_t pending);
	/* It is of no more use. This comes from the loop, or from within tap_check(). */
	void (*broken)(struct tap *tap, const char *why);

	struct event *readable; /* NULL while it is closed */
	int fd;
	struct rio_info info;
	enum tap_access access;
	uint32_t watch;
	bool failed;
};

int tap_open(struct tap *tap, const struct riod *riod, const char *name, enum tap_access access,
	     uint32_t watch, struct error *err);
/* The end of a claim makes the node safe. */
void tap_close(struct tap *tap);
bool tap_is_open(const struct tap *tap);
void tap_kick(struct tap *tap);

/* Whether @ret, from librio, is a success. If the device or claim is gone, the tap breaks. */
bool tap_check(struct tap *tap, int ret);
/* As rio_image_write(), and never waits. */
bool tap_write(struct tap *tap, uint32_t id, size_t offset, const void *data, const void *mask,
	       size_t size);
/* Answers a request of the scanner's with "there is no such thing here". */
void tap_decline(struct tap *tap, struct rio_message *request);

#endif
