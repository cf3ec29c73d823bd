// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "riod/device/device.h"
#include "riod/map/share.h"
#include "util/memory.h"

#define WATCH (RIO_WATCH_IMAGE | RIO_WATCH_OTHER_IMAGE | RIO_WATCH_REQUEST)

struct share {
	struct tap tap;
	bool written;

	LIST_ENTRY(share) entry;
	LIST_HEAD(, share_user) users;
};

static LIST_HEAD(, share) shares;

static void tell(struct share *share, const uint8_t *outputs, const struct rio_image_stamp *stamp)
{
	for (struct share_user *user = LIST_FIRST(&share->users); user;
	     user = LIST_NEXT(user, entry))
		if (user->changed)
			user->changed(user, outputs, stamp);
}

static void serve(struct share *share)
{
	uint8_t outputs[DEVICE_IMAGE_MAX] = {};
	struct tap *tap = &share->tap;
	struct rio_image_stamp stamp;
	struct rio_message request;

	for (int i = 0; i < RIO_BACKLOG; i++) {
		if (!tap_check(tap, rio_image_next(tap->fd, outputs, sizeof(outputs), &stamp)))
			break;
		tell(share, outputs, &stamp);
	}
	if (tap_check(tap, rio_message_take(tap->fd, &request)))
		tap_decline(tap, &request);
}

static void on_ready(struct tap *tap, uint32_t pending)
{
	bool adapter = tap->info.role == RIO_ROLE_ADAPTER;
	struct share *share = (struct share *)tap;

	if (adapter && tap->access == TAP_CLAIM) {
		serve(share);
		return;
	}
	/* This tells the kernel that the change has been seen. */
	if (tap_check(tap, rio_image_read(tap->fd, adapter ? RIO_IMAGE_OUTPUTS : RIO_IMAGE_INPUTS,
					  0, NULL, 0, NULL)))
		tell(share, NULL, NULL);
}

static void on_broken(struct tap *tap, const char *why)
{
	for (struct share_user *user = LIST_FIRST(&((struct share *)tap)->users); user;
	     user = LIST_NEXT(user, entry))
		user->broken(user, why);
}

static struct share *open_share(const struct riod *riod, const char *name, bool written,
				struct error *err)
{
	struct share *share = xcalloc(1, sizeof(*share));
	struct tap *tap = &share->tap;
	int ret;

	*tap = (struct tap){ .ready = on_ready, .broken = on_broken };
	ret = tap_open(tap, riod, name, written ? TAP_WRITE : TAP_READ, WATCH, err);
	if (!ret && written && tap->info.bus != RIO_BUS_DATABASE) {
		tap_close(tap);
		ret = tap_open(tap, riod, name, TAP_CLAIM, WATCH, err);
	}
	if (ret) {
		free(share);
		return NULL;
	}
	share->written = written;
	LIST_INSERT_HEAD(&shares, share, entry);
	return share;
}

int share_join(struct share_user *user, const struct riod *riod, const char *name, bool written,
	       struct error *err)
{
	struct share *share = LIST_FIRST(&shares);

	while (share && (share->tap.failed || share->written != written ||
			 strcmp(share->tap.info.name, name)))
		share = LIST_NEXT(share, entry);
	share = share ?: open_share(riod, name, written, err);
	if (!share)
		return -1;
	user->tap = &share->tap;
	LIST_INSERT_HEAD(&share->users, user, entry);
	return 0;
}

void share_leave(struct share_user *user)
{
	struct share *share = (struct share *)user->tap;

	if (!share)
		return;
	user->tap = NULL;
	LIST_REMOVE(user, entry);
	if (!LIST_EMPTY(&share->users))
		return;
	LIST_REMOVE(share, entry);
	tap_close(&share->tap);
	free(share);
}
