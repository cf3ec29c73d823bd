/* SPDX-License-Identifier: GPL-2.0 */
/* The frames of a link that the module runs, as they pass. */
#ifndef RIOCTL_WIRETAP_H
#define RIOCTL_WIRETAP_H

#include "decode/framer.h"
#include "rioctl/rioctl.h"

/* Call wiretap_read() this often even if the descriptor stays quiet. */
#define WIRETAP_IDLE_MS 250

struct wiretap {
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
int wiretap_open(struct wiretap *tap, const struct target *link);
/* Hands over what has come, without waiting. Returns 0 or a negative errno. */
int wiretap_read(struct wiretap *tap);
/* Hands over any unfinished frame too. */
void wiretap_close(struct wiretap *tap);

#endif
