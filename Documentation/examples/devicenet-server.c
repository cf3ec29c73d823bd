// SPDX-License-Identifier: GPL-2.0
/* A DeviceNet node with one object of its own, class 0x64, which counts a client's reads. */
#include <err.h>
#include <net/if.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include <rio/devicenet.h>

static void serve(int fd)
{
	struct {
		struct devicenet_header header;
		unsigned char data[DEVICENET_DATA_MAX];
	} message;
	unsigned char reads = 0;

	while (recv(fd, &message, sizeof(message), 0) > 0) {
		if (message.header.class_id != 0x64)
			message.header.status = 0x16; /* no such object */
		else if (message.header.service != 0x0e)
			message.header.status = 0x08; /* service not supported */
		else
			message.data[0] = ++reads;
		send(fd, &message, sizeof(message.header) + 1, 0);
	}
}

int main(int argc, char **argv)
{
	struct rio_dnet_identity identity = { .serial = 1, .name = "example server" };
	struct sockaddr_devicenet address = { .family = AF_DEVICENET };
	int fd, client;

	if (argc != 3)
		errx(2, "usage: devicenet-server INTERFACE MAC");

	fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
	address.ifindex = if_nametoindex(argv[1]);
	address.mac = atoi(argv[2]);
	if (fd < 0 ||
	    setsockopt(fd, SOL_DEVICENET, DEVICENET_IDENTITY, &identity, sizeof(identity)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, 0))
		err(1, "cannot join the network");
	puts("ready");
	fflush(stdout);

	signal(SIGCHLD, SIG_IGN);
	while ((client = accept(fd, NULL, NULL)) >= 0) {
		if (!fork()) {
			close(fd);
			serve(client);
			return 0;
		}
		close(client);
	}
	err(1, "cannot accept");
}
