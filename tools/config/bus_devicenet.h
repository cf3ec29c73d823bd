/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that describe DeviceNet share, and what commands use of them. */
#ifndef CONFIG_BUS_DEVICENET_H
#define CONFIG_BUS_DEVICENET_H

#include <rio/devicenet.h>

#include "config/schema.h"

#define DEVICENET_PRODUCER (RIO_DNET_COS | RIO_DNET_CYCLIC)
#define DEVICENET_KINDS (RIO_DNET_POLL | RIO_DNET_STROBE | RIO_DNET_MULTICAST | DEVICENET_PRODUCER)

enum devicenet_keying {
	DEVICENET_KEYING_EXACT,
	DEVICENET_KEYING_COMPATIBLE,
	DEVICENET_KEYING_NONE,
};

/* bus_devicenet_types.c */
extern const struct config_type devicenet_type_interface;
extern const struct config_type devicenet_type_connection; /* RIO_DNET_POLL... */
extern const struct config_type devicenet_type_map; /* RIO_DNET_MAP() in image min or max */
extern const struct config_word devicenet_rates[];
extern const struct config_word devicenet_formats[];

/* As a file has it. The caller frees it. */
char *devicenet_format_connection(unsigned int choice);

/* bus_devicenet_device.c: what a node's EDS file and profile say of it. */
int devicenet_supply_defaults(struct config_section *node, struct error *err);
int devicenet_encode_profile(const struct config_section *node, struct nl_msg *msg);

#endif
