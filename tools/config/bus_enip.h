/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that describe EtherNet/IP share, and what riod and rioctl use of them. */
#ifndef CONFIG_BUS_ENIP_H
#define CONFIG_BUS_ENIP_H

#include "config/schema.h"
#include "proto/enip.h"

/* rio has no vendor ID, and this one is nobody's. */
#define ENIP_OWN_VENDOR 0xffff

/* The numbers of the key "connection". */
enum enip_connection_key {
	ENIP_KEY_NONE,
	ENIP_KEY_OWNER,
	ENIP_KEY_INPUT_ONLY,
	ENIP_KEY_LISTEN_ONLY,
};

/* And of "keying". */
enum enip_keying_key {
	ENIP_KEY_EXACT,
	ENIP_KEY_COMPATIBLE,
	ENIP_KEY_ANY,
};

#define ENIP_INPUT_ONLY_DEFAULT "198"
#define ENIP_LISTEN_ONLY_DEFAULT "199"

/* The bits of the key "run-idle". */
#define ENIP_KEY_OUTPUT_HEADER 1
#define ENIP_KEY_INPUT_HEADER 2

/* bus_enip_types.c */
extern const struct config_type enip_type_address;
extern const struct config_type enip_type_ranges; /* struct enip_range, in entry->data */
extern const struct config_type enip_type_route; /* port segments, likewise */
extern const struct config_type enip_type_interface;

/* bus_enip_node.c */
int enip_node_check(struct config_section *node, struct error *err);
/* The assemblies of a checked node. */
struct enip_pair enip_node_pair(const struct config_section *node);
/* Those of its images in the kernel, which have room for any pair that it may offer. */
void enip_node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs);
bool enip_node_owns(const struct config_section *node);
uint16_t enip_node_device_type(const struct config_section *node);

#endif
