/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A host runs one device: it gives it its setup and the time, and carries out what it asks for.
 * How the device reaches its scanner is up to a port: a kernel node, or a socket of riod's own.
 */
#ifndef RIOD_HOST_H
#define RIOD_HOST_H

#include "riod/device/device.h"
#include "riod/riod.h"

/* Which device a backend stands for. Announce one with REGISTER(). */
struct host_model {
	const char *backend; /* NULL for the name of another node */
	enum rio_profile profile; /* 0 for any node */
	const struct device_ops *ops;
};

REGISTRY_DECLARE(host_model);

struct host;

/* Each reads what it needs from host->device. */
struct host_port {
	void (*publish)(struct host *host); /* the inputs changed */
	void (*reply)(struct host *host, struct rio_message *message); /* optional */
	void (*restart)(struct host *host); /* the inputs are published again afterwards */
	void (*reply_late)(struct host *host, struct rio_message *message);
};

struct host {
	struct device *device;
	const struct host_port *port; /* NULL while there is none */
	void *context; /* the port's */

	const struct config_section *node;
	struct device_setup setup;
	struct device_preset *presets;
	struct event *step;
	uint8_t published[DEVICE_IMAGE_MAX];
};

/* The device of a node's backend, or NULL if that is not a device. */
const struct device_ops *host_find_model(const struct config_section *node);
/* @node must outlive the host. An error has the file and line. */
struct host *host_new(struct riod *riod, const struct config_section *node,
		      const struct device_ops *ops, struct error *err);
void host_free(struct host *host);

/* Time passes for the device from the first connection on, and its inputs are published at once. */
void host_connect(struct host *host, const struct host_port *port, void *context);
/* The device sees its scanner lost, and lives on. */
void host_disconnect(struct host *host);

void host_outputs(struct host *host, enum device_contact contact, const uint8_t *data, size_t size);
/* Turns @message into its reply, which also goes to the port; or sets its error to EINPROGRESS. */
void host_request(struct host *host, struct rio_message *message);
/* The reply that follows EINPROGRESS, with the request's tag. Not from within the device's ops. */
void host_reply(struct host *host, struct rio_message *message);
/* Acts on what the device did outside those two, such as in a callback of its own. */
void host_settle(struct host *host);

#endif
