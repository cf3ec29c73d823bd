/* SPDX-License-Identifier: GPL-2.0 */
/* The DF1 bus. */
#ifndef _RIO_DF1_H
#define _RIO_DF1_H

#include "core/core.h"

extern const struct rio_bus_ops rio_df1_ops;

#endif
