/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The whole character device interface of rio. */
#ifndef _UAPI_RIO_RIO_H
#define _UAPI_RIO_RIO_H

#include <rio/device.h>
#include <rio/drive.h>
#include <rio/image.h>
#include <rio/message.h>

#endif
