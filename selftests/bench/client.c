// SPDX-License-Identifier: GPL-2.0
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>

#include "bench/bench.h"
#include "proto/cip.h"

#define TCP_PORT 44818
#define UDP_PORT 2222
#define HEADER 24
#define ITEMS 16

static struct sockaddr_in address_of(uint32_t address, uint16_t port)
{
	return (struct sockaddr_in){ AF_INET, htons(port), { htonl(address) } };
}

int client_connect(uint32_t address, uint16_t port)
{
	struct sockaddr_in to = address_of(address, port);
	int fd = must(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "a socket"), on = 1;

	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	must(connect(fd, (struct sockaddr *)&to, sizeof(to)), "connecting");
	return fd;
}

static void call(const struct client *client, uint8_t *frame, size_t size, size_t room)
{
	must(send(client->tcp, frame, size, 0), "a request");
	expect(recv(client->tcp, frame, room, 0) >= HEADER && !cip_load(frame + 8, 4),
	       "a request was refused");
}

void client_open(struct client *client, uint32_t address)
{
	uint8_t frame[HEADER + 4] = { 0x65, 0, 4, 0, [HEADER] = 1 };

	*client = (struct client){ client_connect(address, TCP_PORT), address };
	call(client, frame, sizeof(frame), sizeof(frame));
	client->session = cip_load(frame + 4, 4);
}

size_t client_wrap(const struct client *client, const void *request, size_t size, uint8_t *frame)
{
	const uint8_t start[HEADER + ITEMS] = {
		0x6f, 0, ITEMS + size, [HEADER + 6] = 2, [HEADER + 12] = 0xb2, 0, size,
	};

	memcpy(frame, start, sizeof(start));
	cip_store(frame + 4, 4, client->session);
	memcpy(frame + sizeof(start), request, size);
	return sizeof(start) + size;
}

void client_own(struct client *client, uint8_t outputs, uint8_t inputs, size_t size,
		uint32_t interval_us)
{
	uint8_t id = client->address, frame[256];
	uint8_t open[] = {
		0x54, 2,      0x20, 6,	  0x24,	    1,	  10,	14, /* Forward_Open */
		0,    0,      0,    0,	  id,	    0,	  0,	0, /* the two IDs */
		id,   0,      0xff, 0xff, 1,	    0,	  0,	0, /* its number, and who we are */
		7,    0,      0,    0, /* a timeout of 512 intervals */
		0,    0,      0,    0,	  6 + size, 0x48, /* outputs: point to point */
		0,    0,      0,    0,	  2 + size, 0x48, /* inputs */
		1,    4,      0x20, 4,	  0x24,	    1,	  0x2c, outputs,
		0x2c, inputs, /* class 1, cyclic */
	};
	const uint8_t *reply = frame + HEADER + ITEMS;

	cip_store(open + 28, 4, interval_us);
	cip_store(open + 34, 4, interval_us);
	call(client, frame, client_wrap(client, open, sizeof(open), frame), sizeof(frame));
	expect(!reply[2], "the connection was refused with %#x", (int)cip_load(reply + 4, 2));
	client->id = cip_load(reply + 4, 4);
}

int client_io_socket(void)
{
	struct sockaddr_in at = address_of(INADDR_LOOPBACK, UDP_PORT);
	int fd = must(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), "a socket");

	must(bind(fd, (struct sockaddr *)&at, sizeof(at)), "UDP port 2222");
	return fd;
}

void client_send(struct client *client, int fd, const void *outputs, size_t size)
{
	uint8_t packet[CLIENT_PACKET_MAX] = {
		2, 0, 0x02, 0x80, 8, [14] = 0xb1, 0, 6 + size, [20] = 1, /* run */
	};
	struct sockaddr_in to = address_of(client->address, UDP_PORT);

	cip_store(packet + CLIENT_ID_AT, 4, client->id);
	cip_store(packet + 10, 4, ++client->sequence);
	cip_store(packet + 18, 2, client->sequence);
	memcpy(packet + 24, outputs, size);
	must(sendto(fd, packet, 24 + size, 0, (struct sockaddr *)&to, sizeof(to)), "outputs");
}
