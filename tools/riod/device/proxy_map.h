/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parameter map: keeps some of a face's parameters equal to a real drive's. The face goes on
 * using its own table, so messages, Datalinks and data words all pass through. It does no I/O.
 */
#ifndef RIOD_PROXY_MAP_H
#define RIOD_PROXY_MAP_H

#include "config/bridge.h"
#include "params.h"

/* Values are raw. */
struct proxy_link {
	struct bridge_pair pair;
	int64_t value; /* the face's, as last seen or set */
	int64_t agreed, real; /* the face's and the drive's, when they were last the same */
	bool known; /* those two */
	bool unwritten; /* the drive has yet to get @value */
	bool cyclic; /* that came with the I/O, so it stands until the controller changes it */
	unsigned int refusal; /* the CIP status of the last write */
	bool complained;
};

/* Begins zeroed. A set of links is a mask, with a bit for each. */
struct proxy_map {
	struct params *params; /* the face's, which fills this in */
	bool reloaded; /* likewise: its table has been through a power cycle */
	const struct device_setup *setup; /* for the log */

	struct proxy_link links[BRIDGE_PAIRS_MAX];
	size_t count;
	bool reachable;
	struct proxy_link *asked; /* of the message that is under way */
	bool writing;
	int64_t sent_value, sent_real;
	size_t next_read, next_write;
	uint64_t sweep_ns;
};

void proxy_map_add(struct proxy_map *map, const struct bridge_pair *pair);
/* What is under way will never be answered, and the drive may be another afterwards. */
void proxy_map_clear(struct proxy_map *map);
void proxy_map_reach(struct proxy_map *map, bool reachable);

/* For a face that has just worked out its own monitor parameters: the drive's go on top. */
void proxy_map_show(const struct proxy_map *map);
/* Refuses a CIP request for a value that the drive has not given. Says whether it did. */
bool proxy_map_refuse(const struct proxy_map *map, struct rio_message *message);

/* After anything that may have written the face's table. Returns the links that were written. */
uint64_t proxy_map_notice(struct proxy_map *map, bool cyclic);
uint64_t proxy_map_unwritten(const struct proxy_map *map);
/* How the last writes of @links ended, as a CIP status. */
unsigned int proxy_map_outcome(const struct proxy_map *map, uint64_t links);

/* True with a message for the drive, whose outcome proxy_map_reply() must have. */
bool proxy_map_next(struct proxy_map *map, uint64_t now_ns, struct rio_message *message);
void proxy_map_reply(struct proxy_map *map, const struct rio_message *reply);

#endif
