/* SPDX-License-Identifier: GPL-2.0 */
/* Kinds of value that the CIP buses share. */
#ifndef CONFIG_TYPES_CIP_H
#define CONFIG_TYPES_CIP_H

#include "config/schema.h"

extern const struct config_type config_type_revision; /* MAJOR.MINOR, as major << 8 | minor */
extern const struct config_type config_type_bytes; /* at most max numbers, in entry->data */

#endif
