/* SPDX-License-Identifier: GPL-2.0 */
/* The host's network interfaces. */
#ifndef RIOD_ENIP_NETIF_H
#define RIOD_ENIP_NETIF_H

#include <linux/filter.h>
#include <net/if.h>

#include "riod/enip/target.h"
#include "util/error.h"

struct nl_msg;

struct netif {
	char name[IF_NAMESIZE];
	int index;
	unsigned int flags; /* IFF_* */
};

bool netif_by_name(struct netif *netif, const char *name);
/* The interface that has @address, and the mask that it has it with. */
bool netif_by_address(struct netif *netif, uint32_t address, uint32_t *mask);
/* Whether it has been removed, as a USB adapter can be. @fd is any socket. */
bool netif_is_gone(const struct netif *netif, int fd);
/* Fills in up to DLR_PORTS of a bridge's ports, sorted by name. Returns how many it has. */
size_t netif_ports(const struct netif *bridge, struct netif *ports);

void netif_facts(const struct netif *netif, struct enip_port_facts *facts);
/* Of the default route, or 0. */
uint32_t netif_gateway(const struct netif *netif);
bool netif_is_own_mac(const uint8_t *mac);

/* These return 0 or an errno. */
int netif_add_address(const struct netif *netif, uint32_t address, uint32_t mask);
int netif_remove_address(const struct netif *netif, uint32_t address, uint32_t mask);

/* A routing message with its fixed header, and the call that sends and frees it. */
struct nl_msg *netif_message(int type, int flags, const void *header, size_t size);
int netif_call(struct nl_msg *msg);

/* A packet socket for the frames of @protocol that arrive and pass @filter; or -1 with errno. */
int netif_tap(const struct netif *netif, int protocol, const struct sock_fprog *filter);

#endif
