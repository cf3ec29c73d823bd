/* SPDX-License-Identifier: GPL-2.0 */
/* Included before every source file: lets code written for the newest kernel build on 6.1. */
#ifndef _RIO_COMPAT_H
#define _RIO_COMPAT_H

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/device.h>
#include <linux/mm.h>
#include <linux/version.h>

#ifdef RIO_HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* class_create() was a macro for as long as it took an owner. */
#ifdef class_create
#define rio_compat_class_create(name) class_create(THIS_MODULE, name)
#else
#define rio_compat_class_create(name) class_create(name)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define rio_compat_const_device struct device
#else
#define rio_compat_const_device const struct device
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define vm_flags_clear(vma, flags) ((vma)->vm_flags &= ~(flags))
#endif

#endif
