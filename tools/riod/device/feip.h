/* SPDX-License-Identifier: GPL-2.0 */
/* The FEIP-21: the EtherNet/IP face of any struct feip_host. */
#ifndef RIOD_FEIP_H
#define RIOD_FEIP_H

#include "feip_host.h"

/*
 * Takes over @host, even if it fails. The device's ops must be made of the four functions that
 * follow.
 */
struct device *feip_create(const struct device_ops *ops, const struct device_setup *setup,
			   struct feip_host *host, char *error, size_t size);
void feip_destroy(struct device *device);
void feip_outputs(struct device *device, enum device_contact contact, const uint8_t *data,
		  size_t size);
void feip_request(struct device *device, struct rio_message *message);
void feip_advance(struct device *device, uint64_t now_ns);

#endif
