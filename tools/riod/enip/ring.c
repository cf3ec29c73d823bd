// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/if_packet.h>
#include <linux/rtnetlink.h>
#include <netlink/attr.h>

#include "riod/enip/ring.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/suggest.h"

#define TYPE_AT 16 /* the frame type, once the kernel has taken the VLAN tag off */
#define BEACON 1
#define VLAN_ID 0x0fff

static void send_frame(struct dlr *dlr, unsigned int port, const uint8_t *frame, size_t size)
{
	send(container_of(dlr, struct ring, dlr)->ports[port].socket.fd, frame, size, 0);
}

static void flush(struct dlr *dlr)
{
	struct ring *ring = container_of(dlr, struct ring, dlr);

	for (unsigned int port = 0; port < DLR_PORTS; port++) {
		struct ifinfomsg header = { AF_BRIDGE, .ifi_index = ring->netifs[port].index };
		struct nl_msg *msg = netif_message(RTM_SETLINK, 0, &header, sizeof(header));
		struct nlattr *nest = nla_nest_start(msg, IFLA_PROTINFO | NLA_F_NESTED);

		nla_put_flag(msg, IFLA_BRPORT_FLUSH);
		nla_nest_end(msg, nest);
		netif_call(msg);
	}
}

static void settle(struct ring *ring)
{
	static const char *const states[] = {
		[DLR_IDLE] = "has no supervisor",
		[DLR_NORMAL] = "is whole",
		[DLR_FAULT] = "is broken",
	};

	net_schedule(ring->timer, dlr_advance(&ring->dlr, number_now_ns()));
	if (ring->dlr.state != ring->logged)
		error_print("%s: the ring %s", ring->bridge.name, states[ring->dlr.state]);
	ring->logged = ring->dlr.state;
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	settle(context);
}

static void on_frame(evutil_socket_t fd, short what, void *context)
{
	struct ring_port *port = context;
	struct tpacket_auxdata extra = {};
	uint8_t frame[DLR_FRAME_MAX];
	union {
		struct cmsghdr header;
		uint8_t room[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
	} control;
	struct msghdr message = {
		.msg_iov = &(struct iovec){ frame, sizeof(frame) },
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	ssize_t size = recvmsg(fd, &message, 0);

	if (size < 0)
		return;
	if (CMSG_FIRSTHDR(&message))
		memcpy(&extra, CMSG_DATA(&control.header), sizeof(extra));
	dlr_receive(&port->ring->dlr, port - port->ring->ports, enip_reader(frame, size),
		    extra.tp_vlan_tci & VLAN_ID, number_now_ns());
	settle(port->ring);
}

static void read_links(struct ring *ring)
{
	struct enip_port_facts facts;

	netif_facts(&ring->bridge, &facts);
	memcpy(ring->dlr.mac, facts.mac, DLR_MAC_SIZE);
	for (unsigned int port = 0; port < DLR_PORTS; port++) {
		netif_facts(&ring->netifs[port], &facts);
		dlr_link(&ring->dlr, port, facts.up);
	}
	settle(ring);
}

/* Looking again is right even when the socket has overflowed and the news is lost. */
static void on_change(evutil_socket_t fd, short what, void *context)
{
	char ignored;

	recv(fd, &ignored, sizeof(ignored), 0);
	read_links(context);
}

static int open_port(struct ring *ring, struct event_base *base, unsigned int index,
		     struct error *err)
{
	/* Beacons come by the thousand each second, and are not for an announce-based node. */
	static struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, 2 * ETH_ALEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DLR_ETHERTYPE, 0, 3),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, TYPE_AT),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, BEACON, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, DLR_FRAME_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	const struct netif *netif = &ring->netifs[index];
	struct ring_port *port = &ring->ports[index];
	int fd = netif_tap(netif, ETH_P_ALL, &(struct sock_fprog){ ARRAY_SIZE(code), code });
	int error;

	if (fd < 0)
		return error_system(err, errno, "ring: cannot listen on %s", netif->name);
	port->ring = ring;
	net_watch(&port->socket, base, fd, on_frame, port);
	port->filtered = true;
	error = ring_filter_add(netif, &ring->netifs[!index]);
	if (error)
		return error_system(err, error,
				    "ring: cannot filter %s, which needs clsact, cls_bpf and act_mirred",
				    netif->name);
	return 0;
}

int ring_open(struct ring *ring, struct event_base *base, const char *bridge, uint32_t address,
	      struct error *err)
{
	static const struct dlr_ops ops = { send_frame, flush };
	struct sockaddr_nl links = { .nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK };
	int fd;

	*ring = (struct ring){ .dlr = { .ops = &ops, .address = address } };
	ring->timer = xcheck(evtimer_new(base, on_timer, ring));
	if (!netif_by_name(&ring->bridge, bridge)) {
		error_refuse(err, ENODEV, "ring: there is no interface '%s'", bridge);
		return suggest_interface(bridge, err);
	}
	if (netif_ports(&ring->bridge, ring->netifs) != DLR_PORTS)
		return error_refuse(err, ENODEV, "ring: %s is not a bridge with two ports", bridge);
	if (open_port(ring, base, 0, err) || open_port(ring, base, 1, err))
		return -1;
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (fd >= 0)
		net_watch(&ring->changes, base, fd, on_change, ring);
	if (fd < 0 || bind(fd, (struct sockaddr *)&links, sizeof(links)))
		return error_system(err, errno, "ring: cannot watch the links");
	read_links(ring);
	return 0;
}

void ring_close(struct ring *ring)
{
	if (!ring->timer)
		return;
	for (unsigned int port = 0; port < DLR_PORTS; port++) {
		if (ring->ports[port].filtered)
			ring_filter_remove(&ring->netifs[port]);
		net_close(&ring->ports[port].socket);
	}
	net_close(&ring->changes);
	event_free(ring->timer);
	ring->timer = NULL;
}
