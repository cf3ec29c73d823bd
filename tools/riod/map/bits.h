/* SPDX-License-Identifier: GPL-2.0 */
/* What a map does to its data, and what its status word says. No I/O. */
#ifndef RIOD_MAP_BITS_H
#define RIOD_MAP_BITS_H

#include "config/map.h"

/* Zero means that the data is not to be trusted, for a safe state zeroes this word too. */
#define MAP_STATUS_CURRENT 0x0001
#define MAP_STATUS_RUN 0x0002 /* the source's link, or its scanner */
#define MAP_STATUS_OLD 0x0004 /* beyond max-age */
#define MAP_STATUS_STATE_SHIFT 4 /* enum rio_state */
#define MAP_STATUS_REASON_SHIFT 8 /* enum rio_reason */

/* The bytes that a place touches, from byte first / 8 of its image on. */
size_t map_span(const struct map_place *place);
/* Takes the bits of @place out of its span, into @value from bit 0 on. */
void map_gather(const struct map_place *place, const uint8_t *span, uint8_t *value);
/* The reverse, with the mask for writing the span. */
void map_scatter(const struct map_place *place, const uint8_t *value, uint8_t *span, uint8_t *mask);
void map_swap(enum map_swap swap, uint8_t *value, size_t size);

#endif
