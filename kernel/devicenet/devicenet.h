/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _RIO_DEVICENET_H
#define _RIO_DEVICENET_H

#include "core/core.h"

extern const struct rio_bus_ops rio_devicenet_ops;

int rio_devicenet_init(void);
void rio_devicenet_exit(void);

#endif
