/* SPDX-License-Identifier: GPL-2.0 */
/* The frames of a link that the module runs, as they pass. */
#ifndef RIOCTL_TAP_H
#define RIOCTL_TAP_H

#include "decode/framer.h"
#include "rioctl/rioctl.h"

/* Call tap_read() this often even if the descriptor stays quiet. */
#define TAP_IDLE_MS 250

struct tap {
	/* The caller's to set. */
	void (*take)(void *context, const struct wire_frame *frame);
	void *context;

	int fd; /* to poll */
	uint64_t lost; /* records, each a CAN frame or a few bytes */
	uint64_t sequence;
	bool after_loss;
	struct framer *received, *sent; /* NULL on CAN */
};

/* Returns 0 or an exit status. */
int tap_open(struct tap *tap, const struct target *link);
/* Hands over what has come, without waiting. Returns 0 or a negative errno. */
int tap_read(struct tap *tap);
/* Hands over any unfinished frame too. */
void tap_close(struct tap *tap);

#endif
