/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIOCTL_REMOTEIO_H
#define RIOCTL_REMOTEIO_H

#include "config/bus_remoteio.h"
#include "rioctl/rioctl.h"

/* Keys of an item, and as text a section. @blocks has a bit for each byte that is a slot. */
void remoteio_describe_rack(const char *name, const char *link, const struct rio_place *place,
			    uint16_t blocks);

#endif
