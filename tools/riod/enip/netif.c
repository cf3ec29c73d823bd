// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/ethtool.h>
#include <linux/if_packet.h>
#include <linux/ip.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <netlink/attr.h>
#include <netlink/msg.h>

#include "riod/enip/net.h"
#include "riod/enip/netif.h"
#include "util/memory.h"

static bool ask(const char *name, unsigned long request, struct ifreq *ifr)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool done;

	if (fd < 0)
		return false;
	snprintf(ifr->ifr_name, sizeof(ifr->ifr_name), "%s", name);
	done = !ioctl(fd, request, ifr);
	close(fd);
	return done;
}

bool netif_by_name(struct netif *netif, const char *name)
{
	struct ifreq ifr = {};

	/* An address's label is its interface's name, and perhaps a colon and more. */
	snprintf(netif->name, sizeof(netif->name), "%.*s", (int)strcspn(name, ":"), name);
	netif->index = if_nametoindex(netif->name);
	if (!netif->index || !ask(netif->name, SIOCGIFFLAGS, &ifr))
		return false;
	netif->flags = (uint16_t)ifr.ifr_flags;
	return true;
}

bool netif_is_gone(const struct netif *netif, int fd)
{
	struct ifreq ifr = { .ifr_ifindex = netif->index };

	return ioctl(fd, SIOCGIFNAME, &ifr) && errno == ENODEV;
}

static uint32_t number_of(const struct sockaddr *address)
{
	return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr);
}

bool netif_by_address(struct netif *netif, uint32_t address, uint32_t *mask)
{
	struct ifaddrs *list;
	bool found = false;

	if (getifaddrs(&list))
		return false;
	for (struct ifaddrs *entry = list; entry && !found; entry = entry->ifa_next) {
		if (!entry->ifa_addr || entry->ifa_addr->sa_family != AF_INET)
			continue;
		*mask = number_of(entry->ifa_netmask);
		/* The loopback interface has every address of its network. */
		if (!((address ^ number_of(entry->ifa_addr)) &
		      (entry->ifa_flags & IFF_LOOPBACK ? *mask : UINT32_MAX)))
			found = netif_by_name(netif, entry->ifa_name);
	}
	freeifaddrs(list);
	return found;
}

bool netif_is_own_mac(const uint8_t *mac)
{
	struct ifaddrs *list;
	bool found = false;

	if (getifaddrs(&list))
		return false;
	for (struct ifaddrs *entry = list; entry; entry = entry->ifa_next)
		if (entry->ifa_addr && entry->ifa_addr->sa_family == AF_PACKET)
			found |= !memcmp(((struct sockaddr_ll *)entry->ifa_addr)->sll_addr, mac,
					 DLR_MAC_SIZE);
	freeifaddrs(list);
	return found;
}

struct port_list {
	struct netif *ports;
	size_t count;
};

static int take_port(struct nl_msg *msg, void *context)
{
	struct nlattr *name = nlmsg_find_attr(nlmsg_hdr(msg), sizeof(struct ifinfomsg),
					      IFLA_IFNAME);
	struct port_list *list = context;

	if (name && (list->count >= DLR_PORTS ||
		     netif_by_name(&list->ports[list->count], nla_get_string(name))))
		list->count++;
	return NL_OK;
}

size_t netif_ports(const struct netif *bridge, struct netif *ports)
{
	struct ifinfomsg header = {};
	struct nl_msg *msg = netif_message(RTM_GETLINK, NLM_F_DUMP, &header, sizeof(header));
	struct nl_sock *socket = xcheck(nl_socket_alloc());
	struct port_list list = { .ports = ports };

	nla_put_u32(msg, IFLA_MASTER, bridge->index);
	nl_socket_modify_cb(socket, NL_CB_VALID, NL_CB_CUSTOM, take_port, &list);
	if (!nl_connect(socket, NETLINK_ROUTE) && nl_send_auto(socket, msg) >= 0)
		nl_recvmsgs_default(socket);
	nl_socket_free(socket);
	nlmsg_free(msg);
	if (list.count == DLR_PORTS && strverscmp(ports[0].name, ports[1].name) > 0) {
		struct netif first = ports[1];

		ports[1] = ports[0];
		ports[0] = first;
	}
	return list.count;
}

void netif_facts(const struct netif *netif, struct enip_port_facts *facts)
{
	struct ethtool_cmd settings = { .cmd = ETHTOOL_GSET };
	struct ifreq ifr = { .ifr_data = (void *)&settings };

	/* An interface that will not say, such as the loopback, passes for an ordinary one. */
	*facts = (struct enip_port_facts){ .speed = 100, .full_duplex = true, .negotiated = true };
	if (ask(netif->name, SIOCETHTOOL, &ifr) && settings.duplex != DUPLEX_UNKNOWN) {
		facts->speed = ethtool_cmd_speed(&settings);
		facts->full_duplex = settings.duplex == DUPLEX_FULL;
		facts->negotiated = settings.autoneg;
	}
	if (ask(netif->name, SIOCGIFFLAGS, &ifr))
		facts->up = ifr.ifr_flags & IFF_RUNNING;
	if (ask(netif->name, SIOCGIFHWADDR, &ifr))
		memcpy(facts->mac, ifr.ifr_hwaddr.sa_data, sizeof(facts->mac));
}

uint32_t netif_gateway(const struct netif *netif)
{
	FILE *routes = fopen("/proc/net/route", "re");
	unsigned int destination, via;
	char line[256], name[32];
	uint32_t gateway = 0;

	while (routes && !gateway && fgets(line, sizeof(line), routes))
		if (sscanf(line, "%31s %x %x", name, &destination, &via) == 3 && !destination &&
		    !strcmp(name, netif->name))
			gateway = ntohl(via);
	if (routes)
		fclose(routes);
	return gateway;
}

struct nl_msg *netif_message(int type, int flags, const void *header, size_t size)
{
	struct nl_msg *msg = xcheck(nlmsg_alloc_simple(type, NLM_F_REQUEST | NLM_F_ACK | flags));

	memcpy(xcheck(nlmsg_reserve(msg, size, NLMSG_ALIGNTO)), header, size);
	return msg;
}

/* Not through libnl's sockets, whose error codes lose the errno. */
int netif_call(struct nl_msg *msg)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), error;
	const struct nlmsghdr *request = nlmsg_hdr(msg);
	struct {
		struct nlmsghdr header;
		struct nlmsgerr body;
	} answer;

	if (fd < 0 || send(fd, request, request->nlmsg_len, 0) < 0 ||
	    recv(fd, &answer, sizeof(answer), 0) < 0)
		error = errno;
	else
		error = -answer.body.error;
	if (fd >= 0)
		close(fd);
	nlmsg_free(msg);
	return error;
}

static int change_address(int type, int flags, const struct netif *netif, uint32_t address,
			  uint32_t mask)
{
	struct ifaddrmsg header = {
		.ifa_family = AF_INET,
		.ifa_prefixlen = __builtin_popcount(mask),
		.ifa_index = netif->index,
	};
	struct nl_msg *msg = netif_message(type, flags, &header, sizeof(header));

	nla_put_u32(msg, IFA_LOCAL, htonl(address));
	return netif_call(msg);
}

int netif_add_address(const struct netif *netif, uint32_t address, uint32_t mask)
{
	return change_address(RTM_NEWADDR, NLM_F_CREATE | NLM_F_EXCL, netif, address, mask);
}

/* Otherwise a network's first address takes the others with it. */
static void promote_secondaries(const struct netif *netif)
{
	struct ifinfomsg header = { .ifi_index = netif->index };
	struct nl_msg *msg = netif_message(RTM_SETLINK, 0, &header, sizeof(header));
	struct nlattr *families = nla_nest_start(msg, IFLA_AF_SPEC);
	struct nlattr *family = nla_nest_start(msg, AF_INET);
	struct nlattr *settings = nla_nest_start(msg, IFLA_INET_CONF);

	nla_put_u32(msg, IPV4_DEVCONF_PROMOTE_SECONDARIES, 1);
	nla_nest_end(msg, settings);
	nla_nest_end(msg, family);
	nla_nest_end(msg, families);
	netif_call(msg);
}

int netif_remove_address(const struct netif *netif, uint32_t address, uint32_t mask)
{
	promote_secondaries(netif);
	return change_address(RTM_DELADDR, 0, netif, address, mask);
}

int netif_tap(const struct netif *netif, int protocol, const struct sock_fprog *filter)
{
	struct sockaddr_ll address = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(protocol),
		.sll_ifindex = netif->index,
	};
	int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), error;

	if (fd < 0)
		return -1;
	net_set(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	net_set(fd, SOL_PACKET, PACKET_AUXDATA, 1);
	if (!setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, filter, sizeof(*filter)) &&
	    !bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}
