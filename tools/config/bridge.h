/* SPDX-License-Identifier: GPL-2.0 */
/* Nodes that stand in front of other nodes, and the places that messages are routed to. */
#ifndef CONFIG_BRIDGE_H
#define CONFIG_BRIDGE_H

#include "config/schema.h"
#include "proto/param.h"

#define BRIDGE_PAIRS_MAX 64
#define BRIDGE_PORT_MAX 14

/* A "map.N" key: a parameter of the face, and the real drive's. */
struct bridge_pair {
	const char *key;
	unsigned int face;
	struct eds_param real; /* without its texts */
	bool listed; /* in a data sheet; otherwise @real is a plain number of unknown size */
	double factor; /* the face's value over the real one, each in its own units */
	struct rio_cip_address face_places[PARAM_STORED + 1], real_places[PARAM_STORED + 1];
};

struct bridge_drive {
	uint32_t profile, variant;
	const char *eds; /* a file, or NULL */
};

typedef void bridge_pair_fn(void *context, const struct bridge_pair *pair);

/* bridge.c: whether @section has "backend = NAME". */
bool bridge_is_face(const struct config_section *section);
/* The first face whose backend is @name, or NULL. */
const struct config_section *bridge_find_face(const struct config *config, const char *name);
/* Of a node's images, in bytes; 0 where only the device knows. */
void bridge_node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs);

/* bridge_pairs.c. With a NULL @real only the face's side is checked. @visit may be NULL. */
extern const struct config_type bridge_type_pair;

int bridge_each_pair(const struct config_section *face, const struct bridge_drive *real,
		     bridge_pair_fn *visit, void *context, struct error *err);

/* bridge_routes.c: the name behind a port of an EtherNet/IP link, or NULL. */
const char *bridge_port(const struct config_section *link, unsigned int port);
/* And that of the DF1 link or database which answers a node's own PCCC commands. */
const char *bridge_pccc(const struct config_section *node);
/* Whether the node passes on any messages, and so has a use without images. */
bool bridge_routes(const struct config_section *node);

#endif
