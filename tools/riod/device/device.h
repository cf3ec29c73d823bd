/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A device that riod presents: what stands behind a node on an adapter link.
 * It does no I/O. riod passes it images, requests and the time, on any bus.
 */
#ifndef RIOD_DEVICE_H
#define RIOD_DEVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/rio.h>

#define DEVICE_IMAGE_MAX 512

/* A "param.N = VALUE" or "param.PORT.N = VALUE" line, in the device's internal units. */
struct device_preset {
	unsigned int port, number;
	int64_t value;
};

struct device_setup {
	const char *name;
	const char *state_dir; /* where stored values go; NULL keeps them in memory */
	enum rio_bus bus;
	unsigned int variant; /* of the profile */
	uint32_t address, baud; /* as the link and node are configured */
	size_t input_size, output_size; /* bytes, likewise */
	const struct device_preset *presets;
	size_t preset_count;
	/* Any other key of the node's section, or NULL. */
	const char *(*option)(const struct device_setup *setup, const char *key);
	void (*log)(const struct device_setup *setup, const char *message);
	void *context; /* of the two functions */
};

/*
 * The first member of each device. After every call riod publishes @inputs if
 * they changed, then sends the reply if there is one, then acts on @restart.
 */
struct device {
	const struct device_ops *ops;
	uint8_t inputs[DEVICE_IMAGE_MAX];
	size_t input_size, output_size; /* a change takes effect at a restart, or the start */
	uint32_t address; /* likewise */
	/* Likewise, with @last_rack; 0 unless it has a Remote I/O adapter's switches. */
	uint32_t baud;
	bool last_rack;
	bool restart; /* asks for a power cycle on the bus; riod clears it */
	struct enip_face *face; /* on EtherNet/IP, of a device with several assemblies; or NULL */
};

/* What the device sees of its scanner. */
enum device_contact {
	DEVICE_LOST,
	DEVICE_IDLE,
	DEVICE_RUN,
};

struct device_ops {
	bool edges; /* every change of the inputs must reach the scanner, not just the latest */
	/* @setup outlives the device. Returns NULL with a message in @error. */
	struct device *(*create)(const struct device_setup *setup, char *error, size_t size);
	void (*destroy)(struct device *device);
	/* Each change of the outputs or the contact, in order. It starts as DEVICE_LOST. */
	void (*outputs)(struct device *device, enum device_contact contact, const uint8_t *data,
			size_t size);
	/* Turn a request into its reply: data, size, and for a refusal error and status. */
	void (*request)(struct device *device, struct rio_message *message);
	/* Optional: let time pass. Called before the two above, and every DEVICE_STEP_NS. */
	void (*advance)(struct device *device, uint64_t now_ns);
};

#define DEVICE_STEP_NS 10000000

extern const struct device_ops abb_device_ops;
extern const struct device_ops loopback_device_ops;
extern const struct device_ops powerflex_device_ops;
extern const struct device_ops ultra100_device_ops;

#endif
