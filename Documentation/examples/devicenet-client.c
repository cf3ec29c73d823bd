// SPDX-License-Identifier: GPL-2.0
/* Prints the product name of a DeviceNet node. */
#include <err.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include <rio/devicenet.h>

int main(int argc, char **argv)
{
	struct sockaddr_devicenet address = { .family = AF_DEVICENET };
	struct {
		struct devicenet_header header;
		unsigned char data[DEVICENET_DATA_MAX];
	} message = {
		/* Get_Attribute_Single of the Identity object's name */
		.header = { .service = 0x0e, .class_id = 1, .instance = 1, .attribute = 7 },
		.header.flags = DEVICENET_F_ATTRIBUTE,
	};
	int fd;

	if (argc != 4)
		errx(2, "usage: devicenet-client INTERFACE OWN-MAC NODE-MAC");

	fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
	address.ifindex = if_nametoindex(argv[1]);
	address.mac = atoi(argv[2]);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "cannot join the network");
	address.mac = atoi(argv[3]);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "cannot connect");

	if (send(fd, &message, sizeof(message.header), 0) < 0 ||
	    recv(fd, &message, sizeof(message), 0) < 0)
		err(1, "no response");
	if (message.header.status)
		errx(1, "refused with code 0x%02x", message.header.status);

	for (int i = 1; i <= message.data[0]; i++)
		putchar(message.data[i] >= ' ' && message.data[i] <= '~' ? message.data[i] : '?');
	putchar('\n');
	return 0;
}
