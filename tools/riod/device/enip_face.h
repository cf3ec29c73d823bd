/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a device adds to struct device when it has a choice of assemblies on EtherNet/IP. Explicit
 * messages for its output assemblies reach it as requests.
 */
#ifndef RIOD_ENIP_FACE_H
#define RIOD_ENIP_FACE_H

#include "proto/enip.h"

struct enip_face {
	const struct enip_face_ops *ops;

	/* The device's. All but the last take effect at a restart. */
	uint16_t device_type;
	const struct enip_pair *pairs;
	size_t pair_count; /* with none, it is off the network */
	uint32_t address; /* that it would like */
	unsigned int prefix;
	bool host_lost; /* the drive behind it does not answer */

	/* The adapter's. */
	const struct enip_pair *pair; /* during ops->outputs(): whose outputs they are */
	bool owned; /* during ops->request(): a connection owns the outputs */
};

struct enip_face_ops {
	void (*read)(struct enip_face *face, const struct enip_pair *pair, uint8_t *inputs);
	/* A class 3 connection is gone. */
	void (*ended)(struct enip_face *face, uint16_t connection);
	/* The Identity object's Reset service. */
	void (*reset)(struct enip_face *face);
	/* Where it really is. */
	void (*located)(struct enip_face *face, uint32_t address, unsigned int prefix,
			uint32_t gateway);
};

#endif
