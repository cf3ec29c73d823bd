/* SPDX-License-Identifier: GPL-2.0 */
/* How a link or node is doing, in terms that hold on every bus. */
#ifndef RIOCTL_HEALTH_H
#define RIOCTL_HEALTH_H

#include <rio/remoteio.h>

#include "config/netlink.h"
#include "rioctl/terminal.h"

enum tone health_tone(uint32_t state);

/* 0 for a counter that its bus does not keep. */
uint64_t health_counter(const struct netlink_object *object, const char *name);
bool health_is_error(const struct netlink_counter *counter);
/* The sum of those counters. */
uint64_t health_errors(const struct netlink_object *object);

/* The nodes that follow a link in its dump. */
struct health_census {
	size_t nodes, online;
	size_t expected; /* less those that are inhibited or still starting */
};

struct health_census health_count(const struct netlink_dump *dump,
				  const struct netlink_object *link);

/* A link's FAULT and COMM, which mean what a 1747-SN's do. */
struct rio_remoteio_indicators health_link_indicators(const struct netlink_dump *dump,
						      const struct netlink_object *link);
/* What the network indicator of a device in that state would show. */
enum rio_indicator health_node_indicator(const struct rio_status *status);
const char *health_indicator_name(uint32_t indicator);
enum tone health_indicator_tone(uint32_t indicator);

#endif
