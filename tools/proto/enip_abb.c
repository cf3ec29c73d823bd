// SPDX-License-Identifier: GPL-2.0
#include "enip_abb.h"
#include "util/macros.h"

#define ODVA_AC_DRIVE 0x02
#define ABB_AC_DRIVE 0x64

/* clang-format off */
static const struct enip_abb_profile profiles[] = {
	[RIO_ABB_ODVA] = { ODVA_AC_DRIVE, 2,
		{ { 21, 71, 4, 4 }, { 20, 70, 4, 4 }, { 22, 72, 6, 6 }, { 23, 73, 6, 6 },
		  { 120, 170, 24, 24 }, { 121, 171, 24, 24 }, { 122, 172, 26, 26 },
		  { 123, 173, 26, 26 } },
		8 },
	[RIO_ABB_DRIVES] = { ABB_AC_DRIVE, 2,
		{ { 1, 51, 4, 4 }, { 2, 52, 6, 6 }, { 101, 151, 24, 24 }, { 102, 152, 26, 26 } },
		4 },
	[RIO_ABB_TRANSPARENT16] = { ABB_AC_DRIVE, 2,
		{ { 11, 61, 4, 4 }, { 12, 62, 6, 6 }, { 111, 161, 24, 24 }, { 112, 162, 26, 26 } },
		4 },
	[RIO_ABB_TRANSPARENT32] = { ABB_AC_DRIVE, 4,
		{ { 21, 71, 8, 8 }, { 22, 72, 12, 12 },
		  { 121, 171, 28, 28 }, { 122, 172, 32, 32 } },
		4 },
};

/* clang-format on */

const struct enip_abb_profile *enip_abb_profile(enum rio_abb_variant variant)
{
	return variant < ARRAY_SIZE(profiles) ? &profiles[variant] : NULL;
}

size_t enip_abb_pairs(enum rio_abb_variant variant, unsigned int offset, struct enip_pair *pairs)
{
	const struct enip_abb_profile *profile = enip_abb_profile(variant);

	if (!profile)
		return 0;
	for (size_t i = 0; i < profile->pair_count; i++) {
		pairs[i] = profile->pairs[i];
		if (variant == RIO_ABB_TRANSPARENT32) {
			pairs[i].output += offset;
			pairs[i].input += offset;
		}
	}
	return profile->pair_count;
}

bool enip_abb_is_extended(const struct enip_pair *pair)
{
	return pair->output % 2;
}

unsigned int enip_abb_number(unsigned int group, unsigned int index)
{
	if (!group)
		return index;
	return group <= UINT8_MAX && index && index < 100 ? 100 * group + index : 0;
}
