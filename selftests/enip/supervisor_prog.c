// SPDX-License-Identifier: GPL-2.0
/*
 * usage: supervisor PORT PORT. A slow ring supervisor, which passes nothing between its ports.
 * It prints what it learns. SIGUSR1 makes it send Sign_On, and SIGUSR2 Locate_Fault.
 */
#include <arpa/inet.h>
#include <err.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "util/number.h"

#define BEACON_NS (50 * NS_PER_MS)
#define TIMEOUT_NS (500 * NS_PER_MS)
#define ANNOUNCE_NS NS_PER_S
#define MAC "\x02\0\0\0\0\x01"
#define ADDRESS "\x0a\0\0\x01"

enum {
	NORMAL = 1,
	FAULT
};

static struct pollfd ports[2];
static volatile sig_atomic_t asked;

static void on_signal(int number)
{
	asked = number;
}

static void transmit(int port, int group, int type, const void *body, size_t size)
{
	uint8_t frame[60] = "\x01\x21\x6c\0\0\0" MAC "\x81\0\xe0\0\x80\xe1\x02\x01\0\0" ADDRESS;

	frame[5] = group;
	frame[20] = type;
	frame[21] = port + 1;
	memcpy(frame + 30, body, size);
	send(ports[port].fd, frame, sizeof(frame), 0);
}

static void transmit_both(int group, int type, const void *body, size_t size)
{
	transmit(0, group, type, body, size);
	transmit(1, group, type, body, size);
}

/* The kernel has taken the VLAN tag off. */
static void receive(int port, uint64_t *beacon_ns)
{
	uint8_t frame[1518] = {};

	if (recv(ports[port].fd, frame, sizeof(frame), MSG_DONTWAIT) < 26 ||
	    memcmp(frame + 12, "\x80\xe1", 2))
		return;
	if (frame[16] == 1 && frame[17] != port + 1)
		*beacon_ns = number_now_ns();
	if (frame[16] == 2) {
		printf("checked by %u\n", frame[21]);
		transmit(port, 2, 3, frame + 17, 1);
	}
	if (frame[16] == 4)
		printf("status 0x%02x from %u\n", frame[26], frame[21]);
	if (frame[16] == 7) {
		printf("signed on:");
		for (int i = 0; i < frame[27] && i < 100; i++)
			printf(" %u", frame[37 + 10 * i]);
		puts("");
	}
}

static int open_port(const char *name)
{
	struct sockaddr_ll address = { AF_PACKET, htons(ETH_P_ALL), if_nametoindex(name) };
	int fd = socket(AF_PACKET, SOCK_RAW, 0), yes = 1;

	if (fd < 0 || setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &yes, sizeof(yes)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", name);
	return fd;
}

int main(int argc, char **argv)
{
	uint64_t returned_ns = 0, beacon_ns = 0, announce_ns = 0;
	uint8_t state = 0;

	if (argc != 3)
		errx(1, "usage: supervisor PORT PORT");
	for (int port = 0; port < 2; port++)
		ports[port] = (struct pollfd){ open_port(argv[1 + port]), POLLIN };
	signal(SIGUSR1, on_signal);
	signal(SIGUSR2, on_signal);
	setlinebuf(stdout);
	puts("ready");
	for (;;) {
		uint64_t now = number_now_ns();
		uint8_t found = now - returned_ns < TIMEOUT_NS ? NORMAL : FAULT;
		uint8_t beacon[] = { found, 0, 0, 0, 0xc3, 0x50, 0, 0x07, 0xa1, 0x20 };

		if (found != state)
			puts(found == NORMAL ? "normal" : "fault");
		if (found != state || now - announce_ns > ANNOUNCE_NS) {
			transmit(0, 3, 6, &found, 1);
			/* From both sides of a whole ring, it would mislead the nodes' bridges. */
			if (found == FAULT)
				transmit(1, 3, 6, &found, 1);
			announce_ns = now;
		}
		state = found;
		if (now - beacon_ns >= BEACON_NS) {
			transmit_both(1, 1, beacon, sizeof(beacon));
			beacon_ns = now;
		}
		if (asked == SIGUSR1)
			transmit(1, 2, 7, "\0\x01" MAC ADDRESS, 12);
		if (asked == SIGUSR2)
			transmit_both(3, 5, "", 0);
		asked = 0;
		poll(ports, 2, BEACON_NS / NS_PER_MS);
		receive(0, &returned_ns);
		receive(1, &returned_ns);
	}
}
