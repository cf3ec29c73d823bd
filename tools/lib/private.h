/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRIO_PRIVATE_H
#define LIBRIO_PRIVATE_H

#include <errno.h>
#include <sys/ioctl.h>

#include "librio.h"

static inline int device_ioctl(int fd, unsigned long request, const void *argument)
{
	return ioctl(fd, request, argument) < 0 ? -errno : 0;
}

#endif
