/* SPDX-License-Identifier: GPL-2.0 */
/* What DF1's parts of the tools share. */
#ifndef CONFIG_DF1_H
#define CONFIG_DF1_H

#include <rio/df1.h>

#include "config/schema.h"

#define DF1_BAUD_MIN 110
#define DF1_BAUD_MAX 115200

extern const struct config_word df1_duplex_words[], df1_check_words[];

/* False for a key of a link that only another duplex has. */
bool df1_key_suits(const char *key, enum rio_df1_duplex duplex);
/* "1-5, 9" into a set of RIO_DF1_SET_SIZE bytes. Returns 0 or -1. */
int df1_stations_parse(const char *text, int max, uint8_t *set, struct error *err);

static inline bool df1_stations_have(const uint8_t *set, unsigned int station)
{
	return set[station / 8] >> station % 8 & 1;
}

#endif
