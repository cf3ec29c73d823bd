/* SPDX-License-Identifier: GPL-2.0 */
/* Duplicate address detection by ARP, after RFC 5227: first a probe, and then a standing watch. */
#ifndef RIOD_ENIP_PROBE_H
#define RIOD_ENIP_PROBE_H

#include "riod/enip/net.h"
#include "riod/enip/netif.h"

/* Begins zeroed. */
struct probe {
	/* @rival is the MAC address of the other holder, or NULL: the address is free. */
	void (*verdict)(struct probe *probe, const uint8_t *rival);
	struct net_socket socket;
	struct event *timer;
	struct netif netif;
	uint32_t address;
	unsigned int step;
	uint64_t defended_ns;
};

/* Returns 0 or an errno. @verdict may stop it. */
int probe_start(struct probe *probe, struct event_base *base, const struct netif *netif,
		uint32_t address);
void probe_stop(struct probe *probe);

#endif
