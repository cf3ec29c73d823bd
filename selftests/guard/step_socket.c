// SPDX-License-Identifier: GPL-2.0
/* Random calls on DeviceNet sockets, which meet each other and the plant's nodes. */
#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <rio/devicenet.h>

#include "chance.h"
#include "plant.h"

static int sockets[16];
static union {
	uint8_t bytes[sizeof(struct devicenet_header) + DEVICENET_DATA_MAX + 8];
	struct devicenet_header header;
	struct devicenet_io io;
	struct sockaddr_devicenet address;
} buffer;

static void keep(int *place, int fd)
{
	if (*place > 0)
		close(*place);
	*place = fd;
}

static struct sockaddr *address_of(uint8_t mac, uint8_t connection)
{
	buffer.address = (struct sockaddr_devicenet){ AF_DEVICENET, mac, connection,
						      if_nametoindex(PLANT_CAN) };
	if (chance_in(8))
		chance_damage(&buffer, sizeof(buffer.address));
	return (struct sockaddr *)&buffer;
}

/* The plant's addresses are online at once, where a new one takes two seconds. */
static void do_bind(int *fd)
{
	static const uint8_t macs[] = { 0, 0, 0, 9, 12, 20, 21 };

	chance_judge("bind", bind(*fd, address_of(PICK(macs), 0), sizeof(buffer.address)));
}

static void do_connect(int *fd)
{
	static const uint8_t macs[] = { 0, 9, 9, 12, 12, 20, 21 };
	uint8_t connection = chance_in(2) ? 0 : 1 << chance_below(7);

	chance_judge("connect",
		     connect(*fd, address_of(PICK(macs), connection), sizeof(buffer.address)));
}

static void do_listen(int *fd)
{
	chance_judge("listen", listen(*fd, chance_number()));
}

static void do_accept(int *fd)
{
	socklen_t size = chance_below(32);
	int child = accept4(*fd, (struct sockaddr *)&buffer, &size, SOCK_NONBLOCK);

	if (!chance_judge("accept", child))
		keep(&PICK(sockets), child);
}

static void do_send(int *fd)
{
	static const uint8_t services[] = { 0x01, 0x0e, 0x0e, 0x10, 0x4b, 0x4c };
	size_t size = chance_in(2) ? sizeof(buffer.header) : 0;

	buffer.header = (struct devicenet_header){ chance_below(16), chance_below(3),
						   chance_below(10), PICK(services),
						   DEVICENET_F_ATTRIBUTE };
	chance_damage(&buffer, chance_in(2) ? 0 : 32);
	size = (size + (chance_in(2) ? 0 : chance_number())) % sizeof(buffer);
	chance_judge("send", send(*fd, &buffer, size, MSG_NOSIGNAL));
}

static void do_receive(int *fd)
{
	static const int flags[] = { 0, 0, 0, MSG_PEEK, MSG_TRUNC, MSG_OOB, MSG_ERRQUEUE };

	chance_judge("recv", recv(*fd, &buffer, chance_number() % sizeof(buffer), PICK(flags)));
}

static void do_set(int *fd)
{
	static const socklen_t sizes[] = {
		4, sizeof(struct rio_dnet_identity), sizeof(struct devicenet_io), 4, 4, 4, 4
	};
	int option = chance_below(ARRAY_SIZE(sizes));

	buffer.io = (struct devicenet_io){ chance_below(option == DEVICENET_IO ? 32 : 3) };
	if (option == DEVICENET_IO)
		buffer.io = (struct devicenet_io){ buffer.io.connection << 1, chance_below(12),
						   chance_below(12), chance_below(300) };
	chance_damage(&buffer, sizes[option]);
	chance_judge("setsockopt", setsockopt(*fd, SOL_DEVICENET, option, &buffer, sizes[option]));
}

static void do_get(int *fd)
{
	struct pollfd poller = { *fd, POLLIN | POLLOUT };
	socklen_t size = chance_below(128);

	chance_judge("getsockopt", getsockopt(*fd, SOL_DEVICENET, chance_below(7), &buffer, &size));
	chance_inspect("getsockopt", &buffer, sizeof(buffer));
	chance_judge("getpeername", getpeername(*fd, (struct sockaddr *)&buffer, &size));
	poll(&poller, 1, 0);
}

static void do_end(int *fd)
{
	if (chance_in(2))
		chance_judge("shutdown", shutdown(*fd, chance_in(4) ? chance_below(4) : SHUT_RDWR));
	else
		keep(fd, 0);
}

void step_socket(void)
{
	static void (*const steps[])(int *) = {
		do_bind, do_bind,    do_connect, do_connect, do_listen, do_accept,  do_accept,
		do_send, do_send,    do_send,	 do_send,    do_set,	do_get,	    do_end,
		do_set,	 do_receive, do_receive, do_receive, do_bind,	do_connect,
	};
	int *fd = &PICK(sockets);

	if (*fd <= 0)
		*fd = socket(AF_DEVICENET, SOCK_SEQPACKET | SOCK_NONBLOCK, 0);
	memset(&buffer, 0, sizeof(buffer));
	PICK(steps)(fd);
	chance_inspect("a socket", &buffer, sizeof(buffer));
}
