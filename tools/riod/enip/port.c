// SPDX-License-Identifier: GPL-2.0
/* A scanner's nodes share its address, and a gateway with one address may be an adapter too. */
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "riod/enip/net.h"
#include "util/memory.h"

/* Packets at one turn of the loop. A flood must not keep the outputs from being sent. */
#define BATCH 256

struct io_port {
	struct io_port *next;
	uint32_t address, group;
	struct net_socket socket;
	unsigned int dscp, ttl;
	struct io_user *users;
};

static struct io_port *ports;

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct io_port *port = context;

	for (int i = 0; i < BATCH; i++) {
		uint8_t bytes[ENIP_PACKET_MAX];
		struct enip_endpoint from;
		ssize_t size = net_receive(fd, bytes, sizeof(bytes), &from);
		struct io_user *user = port->users;
		struct enip_packet packet;

		if (size < 0)
			return;
		if (!enip_packet_take(enip_reader(bytes, size), &packet))
			continue;
		/* One multicast connection may serve several users. */
		while (user && (!user->consume(user, from.address, &packet) || port->group))
			user = user->next;
	}
}

static int open_socket(uint32_t address, uint32_t group, unsigned int flags, struct error *err)
{
	struct ip_mreq membership = { { htonl(group) }, { htonl(address) } };
	int fd = net_bind(SOCK_DGRAM, (struct enip_endpoint){ group ?: address, ENIP_IO_PORT },
			  group ? NET_SHARED : flags, 0, err);

	if (fd < 0 || !group)
		return fd;
	net_set(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0);
	if (!setsockopt(fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &membership, sizeof(membership)))
		return fd;
	error_system(err, errno, "cannot join %s", enip_dotted(group).text);
	close(fd);
	return -1;
}

int io_join(struct io_user *user, struct event_base *base, uint32_t address, uint32_t group,
	    unsigned int flags, struct error *err)
{
	struct io_port *port = ports;

	while (port && (port->address != address || port->group != group))
		port = port->next;
	if (!port) {
		int fd = open_socket(address, group, flags, err);

		if (fd < 0)
			return -1;
		port = xcalloc(1, sizeof(*port));
		*port = (struct io_port){ .next = ports, .address = address, .group = group };
		net_watch(&port->socket, base, fd, on_readable, port);
		ports = port;
	}
	user->port = port;
	user->next = port->users;
	port->users = user;
	return 0;
}

void io_leave(struct io_user *user)
{
	struct io_port *port = user->port, **place = &ports;
	struct io_user **link;

	if (!port)
		return;
	for (link = &port->users; *link != user; link = &(*link)->next)
		;
	*link = user->next;
	user->port = NULL;
	if (port->users)
		return;
	while (*place != port)
		place = &(*place)->next;
	*place = port->next;
	net_close(&port->socket);
	free(port);
}

void io_drain(struct io_user *user)
{
	if (user->port)
		on_readable(user->port->socket.fd, EV_READ, user->port);
}

/* Multicast from a bound address leaves by that address's interface, and needs no route. */
void io_send(struct io_user *user, struct enip_endpoint to, unsigned int dscp, unsigned int ttl,
	     const uint8_t *packet, size_t size)
{
	struct io_port *port = user->port;

	if (dscp != port->dscp)
		net_set(port->socket.fd, IPPROTO_IP, IP_TOS, dscp << 2);
	port->dscp = dscp;
	if (IN_MULTICAST(to.address) && ttl != port->ttl) {
		net_set(port->socket.fd, IPPROTO_IP, IP_MULTICAST_TTL, ttl);
		port->ttl = ttl;
	}
	net_send(port->socket.fd, to, packet, size);
}
