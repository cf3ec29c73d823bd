// SPDX-License-Identifier: GPL-2.0
/* usage: sniff INTERFACE FILE. Writes the interface's frames to a pcap file, until it is killed. */
#include <arpa/inet.h>
#include <err.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/time.h>

static uint8_t frame[1 << 17];

int main(int argc, char **argv)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t zone, accuracy, longest, link_type;
	} header = { 0xa1b2c3d4, 2, 4, .longest = sizeof(frame), .link_type = 1 };
	struct sockaddr_ll address = { AF_PACKET, htons(ETH_P_ALL) };
	int fd = socket(AF_PACKET, SOCK_RAW, 0), room = 8 << 20;
	FILE *file;

	if (argc != 3)
		errx(1, "usage: sniff INTERFACE FILE");
	address.sll_ifindex = if_nametoindex(argv[1]);
	file = fopen(argv[2], "w");
	if (!file || fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", argv[1]);
	fwrite(&header, sizeof(header), 1, file);
	puts("ready");
	while (!fflush(NULL)) {
		socklen_t length = sizeof(address);
		ssize_t size = recvfrom(fd, frame, sizeof(frame), 0, (void *)&address, &length);
		struct timeval now;

		/* The loopback interface shows each frame twice. */
		if (size < 0 ||
		    (address.sll_ifindex == 1 && address.sll_pkttype == PACKET_OUTGOING))
			continue;
		gettimeofday(&now, NULL);
		fwrite((uint32_t[]){ now.tv_sec, now.tv_usec, size, size }, 4, 4, file);
		fwrite(frame, size, 1, file);
	}
	return 1;
}
