/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The character device interface that every bus shares. Each bus has a header for the rest. */
#ifndef _UAPI_RIO_RIO_H
#define _UAPI_RIO_RIO_H

#include <rio/capture.h>
#include <rio/device.h>
#include <rio/drive.h>
#include <rio/image.h>
#include <rio/message.h>

#endif
