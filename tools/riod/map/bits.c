// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "proto/pccc.h"
#include "riod/map/bits.h"

size_t map_span(const struct map_place *place)
{
	return (place->first % 8 + place->bits + 7) / 8;
}

/* Into bits that are zero. A NULL @from stands for all ones. */
static void copy_bits(uint8_t *to, size_t at, const uint8_t *from, size_t first, size_t bits)
{
	size_t done = at || first ? 0 : bits / 8 * 8;

	if (from)
		memcpy(to, from, done / 8);
	else
		memset(to, 0xff, done / 8);
	for (; done < bits; done++)
		if (!from || from[(first + done) / 8] >> (first + done) % 8 & 1)
			to[(at + done) / 8] |= 1 << (at + done) % 8;
}

void map_gather(const struct map_place *place, const uint8_t *span, uint8_t *value)
{
	memset(value, 0, (place->bits + 7) / 8);
	copy_bits(value, 0, span, place->first % 8, place->bits);
}

void map_scatter(const struct map_place *place, const uint8_t *value, uint8_t *span, uint8_t *mask)
{
	memset(span, 0, map_span(place));
	memset(mask, 0, map_span(place));
	copy_bits(span, place->first % 8, value, 0, place->bits);
	copy_bits(mask, place->first % 8, NULL, 0, place->bits);
}

void map_swap(enum map_swap swap, uint8_t *value, size_t size)
{
	if (swap == MAP_SWAP_WORDS || swap == MAP_SWAP_BOTH)
		pccc_swap_words(value, size);
	if (swap == MAP_SWAP_BYTES || swap == MAP_SWAP_BOTH)
		pccc_swap_bytes(value, size);
}
