/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _RIO_REMOTEIO_H
#define _RIO_REMOTEIO_H

#include "core/core.h"

extern const struct rio_bus_ops rio_remoteio_ops;

#endif
