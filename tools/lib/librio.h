/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * librio: a thin layer over /dev/rio/NAME. The headers in <rio/> say what each call means.
 *
 * A device is a plain descriptor: poll() it and close() it. Every function returns a negative
 * errno on failure, and otherwise 0 unless it says more. The library keeps no state.
 */
#ifndef LIBRIO_H
#define LIBRIO_H

#include <fcntl.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/rio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RIO_DEVICE_DIR "/dev/rio"

/* Devices */

/* @name is a link, a node or a path. @flags: O_RDONLY or O_RDWR, and perhaps O_NONBLOCK. */
int rio_open(const char *name, int flags);
int rio_get_info(int fd, struct rio_info *info);
int rio_get_status(int fd, struct rio_status *status);
/* The event numbered @sequence or the first kept after it; with 0, the next unread one. */
int rio_get_event(int fd, uint64_t sequence, struct rio_event_info *event);
int rio_set_watch(int fd, uint32_t watch);
/* Returns RIO_WATCH_* bits. */
int rio_get_pending(int fd);
int rio_set_mode(int fd, enum rio_mode mode);
int rio_set_inhibit(int fd, int inhibit);
/*
 * Waits until the device is online, and a drive port has checked its drive. -ETIMEDOUT after
 * @timeout_ms, unless that is negative. Uses up this descriptor's events.
 */
int rio_wait_online(int fd, int timeout_ms);

/* Claims: the first three return a new descriptor, and @fd may then be closed. */

int rio_claim(int fd, const char *label, unsigned int watchdog_ms);
int rio_claim_shared(int fd, const char *label, unsigned int watchdog_ms);
int rio_serve(int fd, const char *label, unsigned int watchdog_ms);
int rio_kick(int fd);
int rio_restart(int fd, const struct rio_restart *restart);
int rio_set_status(int fd, enum rio_state state, enum rio_reason reason, uint32_t code,
		   enum rio_mode mode, const char *detail);

/* Images */

/* What held when an image was copied; see struct rio_image_io. */
struct rio_image_stamp {
	uint32_t id;
	uint32_t image_size;
	uint32_t state;
	uint32_t mode;
	uint64_t sequence;
	uint64_t timestamp_ns;
	uint32_t padding[8];
};

/* Those that read return the bytes copied, whatever the state: check @stamp, which may be NULL. */
int rio_image_read(int fd, uint32_t id, size_t offset, void *data, size_t size,
		   struct rio_image_stamp *stamp);
int rio_image_next(int fd, void *data, size_t size, struct rio_image_stamp *stamp);
/* With a @mask of @size bytes, only its set bits change. @flags: 0 or RIO_IMAGE_F_LEVEL. */
int rio_image_write(int fd, uint32_t id, size_t offset, const void *data, const void *mask,
		    size_t size, uint32_t flags);

/* A mapping outlives @fd, and is read with no system call. */
struct rio_mapping;

int rio_mapping_open(int fd, struct rio_mapping **mapping);
int rio_mapping_read(const struct rio_mapping *mapping, uint32_t id, size_t offset, void *data,
		     size_t size, struct rio_image_stamp *stamp);
void rio_mapping_close(struct rio_mapping *mapping);

/* Messages */

int rio_message_call(int fd, struct rio_message *message);
int rio_message_submit(int fd, const struct rio_message *message);
int rio_message_collect(int fd, struct rio_message *message);
int rio_message_take(int fd, struct rio_message *message);
int rio_message_reply(int fd, const struct rio_message *message);

/* These fill in a request. @words are in the host's byte order; NULL makes it a read. */
int rio_message_block(struct rio_message *message, unsigned int group, unsigned int slot,
		      const uint16_t *words, size_t count);
int rio_message_cip(struct rio_message *message, const struct rio_cip_address *address,
		    const void *data, size_t size);
/* @data starts at FNC. */
int rio_message_pccc(struct rio_message *message, unsigned int station, unsigned int command,
		     const void *data, size_t size);

/* Why a call failed, as in struct rio_message. Wherever one is asked for, NULL will do. */
struct rio_refusal {
	int32_t status;
	uint32_t extended_status;
	uint32_t flags;
	uint32_t padding[5];
};

#define RIO_BLOCK_WORDS 64

/* Returns the words read. With a @count of 0 the device chooses, up to RIO_BLOCK_WORDS. */
int rio_block_read(int fd, unsigned int group, unsigned int slot, uint16_t *words, size_t count,
		   struct rio_refusal *refusal);
int rio_block_write(int fd, unsigned int group, unsigned int slot, const uint16_t *words,
		    size_t count, struct rio_refusal *refusal);

/* Calls and gets return the size of the reply, or -EMSGSIZE if it exceeds @room. */
int rio_cip_call(int fd, const struct rio_cip_address *address, const void *request, size_t size,
		 void *reply, size_t room, struct rio_refusal *refusal);
int rio_cip_get(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, void *data,
		size_t room, struct rio_refusal *refusal);
int rio_cip_set(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, const void *data,
		size_t size, struct rio_refusal *refusal);
int rio_pccc_call(int fd, unsigned int station, unsigned int command, const void *request,
		  size_t size, void *reply, size_t room, struct rio_refusal *refusal);

/* Drives */

int rio_drive_start(int fd);
int rio_drive_stop(int fd);
int rio_drive_reset(int fd);
/* @speed is in RIO_SPEED_SCALE parts of @unit. */
int rio_drive_set_speed(int fd, int64_t speed, enum rio_speed_unit unit);
int rio_drive_home(int fd);
int rio_drive_move(int fd, int64_t position, uint32_t flags);
int rio_drive_get_status(int fd, struct rio_drive_status *status);
int rio_drive_get_param(int fd, struct rio_drive_param *param);
int rio_drive_set_param(int fd, struct rio_drive_param *param);

/* Names, as configuration files and rioctl spell them; "unknown" for a value that has none. */

const char *rio_kind_name(uint32_t kind);
const char *rio_bus_name(uint32_t bus);
const char *rio_role_name(uint32_t role);
const char *rio_mode_name(uint32_t mode);
const char *rio_state_name(uint32_t state);
const char *rio_reason_name(uint32_t reason);
const char *rio_event_name(uint32_t type);
const char *rio_profile_name(uint32_t profile);
const char *rio_unit_name(uint32_t unit);
/* What the negative result of any function here means, in rio's terms. */
const char *rio_strerror(int ret);

#ifdef __cplusplus
}
#endif

#endif
