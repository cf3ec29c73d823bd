/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between kernels in the socket and netlink interfaces. */
#ifndef _RIO_COMPAT_NET_H
#define _RIO_COMPAT_NET_H

#include <linux/net.h>
#include <linux/version.h>
#include <net/netlink.h>
#include <net/sock.h>

/* A policy's ranges may be const since 6.7. */
#define rio_compat_range typeof(*((struct nla_policy *)0)->range)

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 10, 0)
#define RIO_COMPAT_ACCEPT_ARGS int flags, bool kern
#define rio_compat_accept_flags flags
#else
#define RIO_COMPAT_ACCEPT_ARGS struct proto_accept_arg *arg
#define rio_compat_accept_flags (arg->flags)
#endif

#endif
