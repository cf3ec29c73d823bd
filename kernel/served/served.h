/* SPDX-License-Identifier: GPL-2.0 */
/* Buses whose work a userspace server does, through RIO_SERVE. */
#ifndef _RIO_SERVED_H
#define _RIO_SERVED_H

#include "core/core.h"

extern const struct rio_bus_ops rio_enip_ops;
extern const struct rio_bus_ops rio_database_ops;

#endif
