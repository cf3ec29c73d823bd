/* SPDX-License-Identifier: GPL-2.0 */
/* The 20-COMM-R: the Remote I/O face of any struct dpi_host. */
#ifndef RIOD_COMMR_H
#define RIOD_COMMR_H

#include "dpi_host.h"
#include "store.h"

/*
 * Takes over @host and @store, even if it fails. The device's ops must be made of the
 * four functions that follow.
 */
struct device *commr_create(const struct device_ops *ops, const struct device_setup *setup,
			    struct dpi_host *host, struct store *store, char *error, size_t size);
void commr_destroy(struct device *device);
void commr_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
		   size_t size);
void commr_request(struct device *device, struct rio_message *message);
void commr_advance(struct device *device, uint64_t now_ns);

/* Whether a request is a message, or the block transfer that brings one, and not I/O. */
bool commr_is_message(const struct rio_message *request);
/* Turns the success that commr_request() made of such a request into a refusal. */
void commr_retract(struct device *device, struct rio_message *reply, unsigned int status);

#endif
