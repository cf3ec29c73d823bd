/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_COMPAT_H
#define SHIM_COMPAT_H

/* Stands in for kernel/compat/compat.h when protocol logic is compiled for the host. */
#include <linux/compiler.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/unaligned.h>

#endif
