/* SPDX-License-Identifier: GPL-2.0 */
/* A Device Level Ring node on a Linux bridge with two ports. */
#ifndef RIOD_ENIP_RING_H
#define RIOD_ENIP_RING_H

#include "riod/enip/net.h"
#include "riod/enip/netif.h"

struct ring_port {
	struct ring *ring;
	struct net_socket socket;
	bool filtered;
};

/* Begins zeroed. */
struct ring {
	struct dlr dlr;
	struct netif bridge, netifs[DLR_PORTS];
	struct ring_port ports[DLR_PORTS];
	struct net_socket changes;
	struct event *timer; /* NULL while it is closed */
	enum dlr_state logged;
};

/* @address is the one that it gives the supervisor. Close it even after a failure. */
int ring_open(struct ring *ring, struct event_base *base, const char *bridge, uint32_t address,
	      struct error *err);
void ring_close(struct ring *ring);

/* ring_filter.c: what the bridge must not see of @port's frames. Returns 0 or an errno. */
int ring_filter_add(const struct netif *port, const struct netif *other);
void ring_filter_remove(const struct netif *port);

#endif
