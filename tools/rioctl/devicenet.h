/* SPDX-License-Identifier: GPL-2.0 */
/* What rioctl's DeviceNet commands share. Functions that return int return an exit status. */
#ifndef RIOCTL_DEVICENET_H
#define RIOCTL_DEVICENET_H

#include <net/if.h>

#include "config/can.h"
#include "proto/devicenet.h"
#include "rioctl/rioctl.h"

#define DEVICENET_FROM_OPTION                                                            \
	{                                                                                \
		"from", "MAC", "speak from this address, not from a scanner's own or 62" \
	}

/* The network that a command's NAME stands for: a link's, or that of a CAN interface. */
struct network {
	const char *name;
	char device[IF_NAMESIZE];
	struct can_interface interface;
	struct target link; /* its role is 0 if NAME is an interface */
	struct rio_status status;
	struct rio_dnet_heard heard;
	struct devicenet_seat seat;
};

int network_open(struct network *network, const struct invocation *call, int flags);
/* Finds the address to speak from, and keeps it until rioctl exits. */
int network_join(struct network *network, const struct invocation *call);
bool network_has(const struct network *network, unsigned int mac);

void devicenet_describe_identity(const struct rio_dnet_identity *identity);

#endif
