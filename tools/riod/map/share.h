/* SPDX-License-Identifier: GPL-2.0 */
/* A node has one claim, so the maps that use it share one tap. */
#ifndef RIOD_MAP_SHARE_H
#define RIOD_MAP_SHARE_H

#include <sys/queue.h>

#include "riod/bridge/tap.h"

/* Begins zeroed, but for the first two. */
struct share_user {
	/* The node has changed. For its backend, @outputs is each image in turn; otherwise NULL. */
	void (*changed)(struct share_user *user, const uint8_t *outputs,
			const struct rio_image_stamp *stamp);
	void (*broken)(struct share_user *user, const char *why);

	struct tap *tap; /* NULL unless it has joined */

	LIST_ENTRY(share_user) entry;
};

/* A node that is @written is claimed, unless it is a database, which has other writers. */
int share_join(struct share_user *user, const struct riod *riod, const char *name, bool written,
	       struct error *err);
void share_leave(struct share_user *user);

#endif
