/* SPDX-License-Identifier: GPL-2.0 */
/* [map]: a run of bits that riod copies from one image to another. */
#ifndef CONFIG_MAP_H
#define CONFIG_MAP_H

#include "config/schema.h"

#define MAP_STATUS_BITS 16

/* The MVI56-DFCM's codes. */
enum map_swap {
	MAP_SWAP_NONE,
	MAP_SWAP_WORDS,
	MAP_SWAP_BOTH,
	MAP_SWAP_BYTES,
};

enum map_end {
	MAP_FROM,
	MAP_TO,
	MAP_STATUS,
	MAP_ENDS,
};

/* What a place depends on: the file knows it of most nodes, and the kernel of all. */
struct map_node {
	enum rio_role role;
	unsigned int word_size;
};

struct map_place {
	uint32_t image; /* enum rio_image_id */
	size_t first, bits;
};

bool map_is_map(const struct config_section *section);
/* The link or node at one end, or NULL for a status word that the map does not have. */
const char *map_name(const struct config_section *map, enum map_end end);
int map_place(const struct config_section *map, enum map_end end, const struct map_node *node,
	      struct map_place *place, struct error *err);
/* Fails if @place does not fit into an image of @size bytes. */
int map_check_fit(const struct config_section *map, enum map_end end, const struct map_place *place,
		  size_t size, struct error *err);
/* Whether any map of the file writes to @name. */
bool map_writes(const struct config *config, const char *name);

#endif
