/* SPDX-License-Identifier: GPL-2.0 */
/* The parameters of a line discipline's receive_buf(), which changed type in 6.6. */
#ifndef _RIO_COMPAT_LDISC_H
#define _RIO_COMPAT_LDISC_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define rio_compat_tty_flag char
#define rio_compat_tty_count int
#else
#define rio_compat_tty_flag u8
#define rio_compat_tty_count size_t
#endif

#endif
