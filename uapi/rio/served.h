/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* RIO_A_CONFIG of a node on a bus that is served from userspace. Its link has none. */
#ifndef _UAPI_RIO_SERVED_H
#define _UAPI_RIO_SERVED_H

enum rio_served_node_attr {
	RIO_SERVED_NODE_A_UNSPEC,
	RIO_SERVED_NODE_A_ADDRESS, /* u32: an IPv4 address as a number, or 0 */
	RIO_SERVED_NODE_A_INPUTS, /* u32: bytes, and the image's capacity */
	RIO_SERVED_NODE_A_OUTPUTS, /* u32: likewise */
	__RIO_SERVED_NODE_A_MAX,
};

#define RIO_SERVED_NODE_A_MAX (__RIO_SERVED_NODE_A_MAX - 1)

#endif
