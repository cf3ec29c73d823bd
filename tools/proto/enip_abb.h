/* SPDX-License-Identifier: GPL-2.0 */
/* What the FEIP-21 is on the network: its identity, and the assemblies of each profile. */
#ifndef PROTO_ENIP_ABB_H
#define PROTO_ENIP_ABB_H

#include "enip.h"

#define ENIP_ABB_VENDOR 46
/* Ours: each real drive has its own. */
#define ENIP_ABB_PRODUCT 980
#define ENIP_ABB_NAME "AC drive with FEIP-21"

#define ENIP_ABB_PAIRS_MAX 8
#define ENIP_ABB_IMAGE_MAX 32
#define ENIP_ABB_MAPPED 10 /* words of drive parameters, each way */
#define ENIP_ABB_PARAMETER_CLASS 0x90
#define ENIP_ABB_FIRST_PROTOCOL 100 /* parameter 51.02, less the variant */
#define ENIP_ABB_EDS "abb-drive"

struct enip_abb_profile {
	uint16_t device_type;
	unsigned int word_size; /* of the control word and each reference */
	/* The first is the usual one. Instances above 100 end with the mapped words. */
	struct enip_pair pairs[ENIP_ABB_PAIRS_MAX];
	size_t pair_count;
};

/* NULL for RIO_ABB_NONE. */
const struct enip_abb_profile *enip_abb_profile(enum rio_abb_variant variant);
/* Copies the pairs, with @offset added to Transparent 32's instances. Returns how many. */
size_t enip_abb_pairs(enum rio_abb_variant variant, unsigned int offset, struct enip_pair *pairs);
/* Whether an ODVA pair has the reverse, network and state fields. */
bool enip_abb_is_extended(const struct enip_pair *pair);
/* The number of parameter @group.@index, or 0. With a @group of 0, @index is the whole number. */
unsigned int enip_abb_number(unsigned int group, unsigned int index);

#endif
