// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "riod/enip/net.h"
#include "util/memory.h"
#include "util/number.h"

uint32_t net_random(void)
{
	uint32_t value;

	if (getrandom(&value, sizeof(value), GRND_NONBLOCK) == sizeof(value))
		return value;
	/* Early in a boot. The value need only differ from the last run's. */
	return (number_now_ns() ^ getpid()) * 2654435761U;
}

struct sockaddr_in net_address(uint32_t address, uint16_t port)
{
	return (struct sockaddr_in){
		.sin_family = AF_INET,
		.sin_port = htons(port),
		.sin_addr.s_addr = htonl(address),
	};
}

void net_set(int fd, int level, int option, int value)
{
	setsockopt(fd, level, option, &value, sizeof(value));
}

int net_bind(int type, struct enip_endpoint at, unsigned int flags, int index, struct error *err)
{
	struct sockaddr_in address = net_address(at.address, at.port);
	int fd = socket(AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), code;

	if (fd < 0)
		return error_system(err, errno, "cannot make a socket");
	net_set(fd, SOL_SOCKET, SO_REUSEADDR, !!(flags & NET_SHARED));
	net_set(fd, IPPROTO_IP, IP_FREEBIND, !!(flags & NET_FREE));
	if (index)
		net_set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, index);
	if (!bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	code = errno;
	close(fd);
	error_system(err, code, "cannot use %s port %u of %s", type == SOCK_STREAM ? "TCP" : "UDP",
		     at.port, enip_dotted(at.address).text);
	if (code == EADDRINUSE)
		error_append(err, "; is another EtherNet/IP program running?");
	return -1;
}

void net_watch(struct net_socket *socket, struct event_base *base, int fd, event_callback_fn ready,
	       void *context)
{
	socket->fd = fd;
	socket->event = xcheck(event_new(base, fd, EV_READ | EV_PERSIST, ready, context));
	event_add(socket->event, NULL);
}

void net_close(struct net_socket *socket)
{
	if (!socket->event)
		return;
	event_free(socket->event);
	close(socket->fd);
	socket->event = NULL;
}

ssize_t net_receive(int fd, void *data, size_t size, struct enip_endpoint *from)
{
	struct sockaddr_in address = {};
	socklen_t length = sizeof(address);
	ssize_t got = recvfrom(fd, data, size, 0, (struct sockaddr *)&address, &length);

	*from = (struct enip_endpoint){ ntohl(address.sin_addr.s_addr), ntohs(address.sin_port) };
	return got;
}

/* A datagram that cannot go is one that was lost, which the peer's watchdog deals with. */
void net_send(int fd, struct enip_endpoint to, const void *data, size_t size)
{
	struct sockaddr_in address = net_address(to.address, to.port);

	sendto(fd, data, size, 0, (struct sockaddr *)&address, sizeof(address));
}

void net_schedule(struct event *timer, uint64_t when_ns)
{
	uint64_t now, wait_us;

	if (when_ns == UINT64_MAX) {
		event_del(timer);
		return;
	}
	event_base_update_cache_time(event_get_base(timer));
	now = number_now_ns();
	wait_us = when_ns > now ? (when_ns - now) / NS_PER_US + 1 : 0;
	event_add(timer, &(struct timeval){ wait_us / 1000000, wait_us % 1000000 });
}
