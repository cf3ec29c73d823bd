/* SPDX-License-Identifier: GPL-2.0 */
/* riod's hold on a link or node in the kernel, as its server or its backend. */
#ifndef RIOD_ENIP_SERVED_H
#define RIOD_ENIP_SERVED_H

#include <librio.h>

#include "riod/enip/net.h"
#include "riod/hold.h"

/*
 * Begins zeroed. Without the module it stays closed, and every call does nothing. When the kernel
 * takes it away, the task fails.
 */
struct served {
	struct riod_task *task;
	struct net_socket socket;
	uint32_t watch;
	struct rio_status status; /* as last set */
	bool has_status;
	/* What this reports is not watched again until served_next(), or until none is left. */
	void (*ready)(struct served *served, uint32_t pending);
};

/* @watch: RIO_WATCH_*. */
int served_open(struct served *served, struct riod_task *task, hold_fn *hold, uint32_t watch,
		struct error *err);
void served_close(struct served *served);
bool served_is_open(const struct served *served);
void served_kick(struct served *served);

/* Returns whether it differs from the last. */
bool served_status(struct served *served, enum rio_state state, enum rio_reason reason,
		   uint32_t code, enum rio_mode mode, const char *detail);
void served_write(struct served *served, enum rio_image_id id, const uint8_t *data, size_t size);
/* These three say whether there was one. @data has room for ENIP_IMAGE_MAX. */
bool served_next(struct served *served, uint8_t *data, struct rio_image_stamp *stamp);
bool served_take(struct served *served, struct rio_message *message);
bool served_collect(struct served *served, struct rio_message *message);
void served_reply(struct served *served, const struct rio_message *message);

#endif
