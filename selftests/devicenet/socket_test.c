// SPDX-License-Identifier: GPL-2.0
/* AF_DEVICENET, each case in a network namespace of its own. */
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include <librio.h>
#include <rio/devicenet.h>

#include "kselftest_harness.h"

#define CLIENT 1
#define SERVER 9
#define WAIT_MS 20000
#define ERROR_OF(call) ((call) < 0 ? errno : 0)

struct message {
	struct devicenet_header header;
	uint8_t data[DEVICENET_DATA_MAX];
};

static int ifindex;

static int new_socket(int flags)
{
	return socket(AF_DEVICENET, SOCK_SEQPACKET | flags, 0);
}

static int bind_to(int fd, int mac)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, mac, 0, ifindex };

	return ERROR_OF(bind(fd, (struct sockaddr *)&address, sizeof(address)));
}

static int connect_to(int fd, int mac, int connection)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, mac, connection };

	return ERROR_OF(connect(fd, (struct sockaddr *)&address, sizeof(address)));
}

static int bound(int mac, int flags)
{
	int fd = new_socket(flags);

	return bind_to(fd, mac) ? -1 : fd;
}

static int connected(int from, int to, int connection)
{
	int fd = bound(from, 0);

	return connect_to(fd, to, connection) ? -1 : fd;
}

static int set_number(int fd, int option, uint32_t value)
{
	return ERROR_OF(setsockopt(fd, SOL_DEVICENET, option, &value, sizeof(value)));
}

static int listener(uint32_t ucmm, uint32_t format)
{
	struct devicenet_io io = { RIO_DNET_POLL | RIO_DNET_COS | RIO_DNET_STROBE, 10, 2 };
	int fd = bound(SERVER, 0);

	if (set_number(fd, DEVICENET_UCMM, ucmm) || set_number(fd, DEVICENET_FORMAT, format) ||
	    setsockopt(fd, SOL_DEVICENET, DEVICENET_IO, &io, sizeof(io)) || listen(fd, 0))
		return -1;
	return fd;
}

static int events(int fd, short wanted, int ms)
{
	struct pollfd ready = { .fd = fd, .events = wanted };

	poll(&ready, 1, ms);
	return ready.revents;
}

static int pending_error(int fd)
{
	socklen_t size = sizeof(int);
	int error = -1;

	getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size);
	return error;
}

static int ask(int fd, uint32_t class_id, uint16_t attribute)
{
	struct devicenet_header header = { class_id, 1, attribute, 0x0e, DEVICENET_F_ATTRIBUTE };

	return ERROR_OF(send(fd, &header, sizeof(header), MSG_DONTWAIT));
}

/* Skips the explicit connection that comes with it. */
static int accept_io(int fd)
{
	struct sockaddr_devicenet peer = {};
	socklen_t size = sizeof(peer);
	int child;

	do
		child = accept(fd, (struct sockaddr *)&peer, &size);
	while (child >= 0 && !peer.connection);
	return child;
}

FIXTURE(can)
{
	struct message in, out;
};

FIXTURE_SETUP(can)
{
	ASSERT_EQ(unshare(CLONE_NEWNET), 0);
	ASSERT_EQ(system("ip link add vcan0 up type vcan"), 0);
	ifindex = if_nametoindex("vcan0");
}

FIXTURE_TEARDOWN(can)
{
}

TEST_F(can, creating)
{
	EXPECT_EQ(ERROR_OF(socket(AF_DEVICENET, SOCK_STREAM, 0)), ESOCKTNOSUPPORT);
	EXPECT_EQ(ERROR_OF(socket(AF_DEVICENET, SOCK_SEQPACKET, 1)), EPROTONOSUPPORT);
	ASSERT_EQ(setuid(1000), 0);
	EXPECT_EQ(ERROR_OF(new_socket(0)), EPERM);
}

TEST_F(can, bad_calls)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, 1, 0, ifindex, { 0, 1 } };
	struct devicenet_io io = { .padding[3] = 1 };
	int fd = new_socket(SOCK_NONBLOCK);

	EXPECT_EQ(connect_to(fd, SERVER, 0), EADDRNOTAVAIL);
	EXPECT_EQ(ERROR_OF(listen(fd, 0)), EADDRNOTAVAIL);
	EXPECT_EQ(ask(fd, 1, 1), ENOTCONN);
	EXPECT_EQ(bind_to(fd, 64), EINVAL);
	EXPECT_EQ(ERROR_OF(bind(fd, (struct sockaddr *)&address, sizeof(address))), EINVAL);
	EXPECT_EQ(ERROR_OF(bind(fd, (struct sockaddr *)&address, 8)), EINVAL);
	EXPECT_EQ(ERROR_OF(setsockopt(fd, SOL_DEVICENET, DEVICENET_IO, &io, sizeof(io))), EINVAL);
	EXPECT_EQ(set_number(fd, DEVICENET_FORMAT, 5), EINVAL);
	EXPECT_EQ(set_number(fd, DEVICENET_IO, 0), EINVAL);
	EXPECT_EQ(set_number(fd, 99, 0), ENOPROTOOPT);
	ifindex = if_nametoindex("lo");
	EXPECT_EQ(bind_to(fd, CLIENT), ENODEV);

	ifindex = address.ifindex;
	ASSERT_EQ(bind_to(fd, CLIENT), 0);
	EXPECT_EQ(bind_to(fd, CLIENT), EINVAL);
	EXPECT_EQ(connect_to(fd, CLIENT, 0), EINVAL);
	EXPECT_EQ(connect_to(fd, SERVER, RIO_DNET_POLL | RIO_DNET_COS), EINVAL);
	EXPECT_EQ(ERROR_OF(accept(fd, NULL, NULL)), EINVAL);
	EXPECT_EQ(ERROR_OF(recv(fd, &self->in, 1, 0)), ENOTCONN);
}

TEST_F(can, binding_checks_the_address)
{
	struct rio_dnet_identity identity = { .serial = 0x2345, .vendor = 0x1234 };
	FILE *rival = popen("canpeer vcan0 ready 44F#00341245230000 '>44F#80010078563412'", "r");
	int fd = new_socket(0), other = new_socket(SOCK_NONBLOCK);

	ASSERT_EQ(fgetc(rival), 'r');
	ASSERT_EQ(setsockopt(fd, SOL_DEVICENET, DEVICENET_IDENTITY, &identity, sizeof(identity)),
		  0);
	EXPECT_EQ(bind_to(fd, SERVER), EADDRINUSE);
	EXPECT_EQ(pclose(rival), 0);

	ASSERT_EQ(bind_to(other, CLIENT), 0);
	EXPECT_EQ(events(other, POLLOUT, 0), 0);
	EXPECT_EQ(events(other, POLLOUT, WAIT_MS), POLLOUT);
}

TEST_F(can, whole_messages_in_every_format)
{
	for (int format = 0; format <= RIO_DNET_FORMAT_PATH; format++) {
		int server = listener(format % 2, format), client = connected(CLIENT, SERVER, 0);
		struct sockaddr_devicenet peer;
		socklen_t size = sizeof(peer);
		int child;

		ASSERT_GE(client, 0);
		self->out.header = (struct devicenet_header){ 0x64, 2, .service = 0x32 };
		for (size_t i = 0; i < sizeof(self->out.data); i++)
			self->out.data[i] = i * 13 + format;
		ASSERT_EQ(send(client, &self->out, sizeof(self->out), 0), sizeof(self->out));
		EXPECT_EQ(ask(client, 1, 1), EAGAIN);

		child = accept(server, (struct sockaddr *)&peer, &size);
		EXPECT_EQ(peer.mac, CLIENT);
		close(server);
		ASSERT_EQ(recv(child, &self->in, sizeof(self->in), 0), sizeof(self->in));
		ASSERT_EQ(send(child, &self->in, sizeof(self->in), 0), sizeof(self->in));
		EXPECT_EQ(ERROR_OF(send(child, &self->in, sizeof(self->in), 0)), ENOMSG);
		memset(&self->in, 0, sizeof(self->in));
		ASSERT_EQ(recv(client, &self->in, sizeof(self->in), 0), sizeof(self->in));
		EXPECT_EQ(memcmp(&self->in, &self->out, sizeof(self->in)), 0);

		close(client);
		EXPECT_EQ(recv(child, &self->in, sizeof(self->in), 0), 0);
		close(child);
	}
}

TEST_F(can, refusals_and_timeouts)
{
	int server = listener(1, RIO_DNET_FORMAT_8_8), client = connected(CLIENT, SERVER, 0);
	int child = accept(server, NULL, NULL);

	ASSERT_EQ(ask(client, 0x64, 1), 0);
	ASSERT_EQ(recv(child, &self->in, sizeof(self->in), 0), sizeof(self->in.header));
	self->out.header = (struct devicenet_header){ .status = 0x1f, .extended_status = 7 };
	ASSERT_EQ(ERROR_OF(send(child, &self->out, sizeof(self->out.header), 0)), 0);
	ASSERT_EQ(recv(client, &self->in, sizeof(self->in), 0), sizeof(self->in.header));
	EXPECT_EQ(self->in.header.status, 0x1f);
	EXPECT_EQ(self->in.header.extended_status, 7);

	ASSERT_EQ(ask(client, 0x300, 1), 0);
	EXPECT_EQ(ERROR_OF(recv(client, &self->in, sizeof(self->in), 0)), ERANGE);
	ASSERT_EQ(set_number(client, DEVICENET_TIMEOUT, 100), 0);
	ASSERT_EQ(ask(client, 0x64, 1), 0);
	EXPECT_EQ(ERROR_OF(recv(client, &self->in, sizeof(self->in), 0)), ETIMEDOUT);

	ASSERT_EQ(set_number(client, DEVICENET_TIMEOUT, WAIT_MS), 0);
	ASSERT_EQ(ask(client, 1, 7), 0);
	EXPECT_EQ(recv(client, &self->in, 17, MSG_PEEK | MSG_TRUNC), 16 + sizeof("rio socket"));
	EXPECT_EQ(recv(client, &self->in, 17, 0), 17);
	self->out.header = (struct devicenet_header){ .padding = 1 };
	EXPECT_EQ(ERROR_OF(send(client, &self->out, 16, 0)), EINVAL);
	EXPECT_EQ(ERROR_OF(send(client, &self->out, 15, 0)), EINVAL);

	close(child);
	EXPECT_EQ(ERROR_OF(recv(client, &self->in, sizeof(self->in), 0)), ECONNRESET);
	EXPECT_EQ(ask(client, 1, 1), EPIPE);
}

TEST_F(can, connecting_without_blocking)
{
	int server = listener(1, DEVICENET_FORMAT_ANY), fd = bound(CLIENT, SOCK_NONBLOCK);

	EXPECT_EQ(ERROR_OF(listen(bound(SERVER, 0), 0)), EADDRINUSE);
	ASSERT_EQ(connect_to(fd, 8, 0), EINPROGRESS);
	EXPECT_EQ(connect_to(fd, 8, 0), EALREADY);
	EXPECT_TRUE(events(fd, POLLOUT, WAIT_MS) & POLLERR);
	EXPECT_EQ(pending_error(fd), EHOSTUNREACH);

	EXPECT_EQ(events(server, POLLIN, 0), 0);
	connect_to(fd, SERVER, 0);
	EXPECT_EQ(events(fd, POLLOUT, WAIT_MS), POLLOUT);
	EXPECT_EQ(connect_to(fd, SERVER, 0), EISCONN);
	EXPECT_EQ(events(server, POLLIN, 0), POLLIN);
}

TEST_F(can, polled_io)
{
	int server = listener(0, 0), client = connected(CLIENT, SERVER, RIO_DNET_POLL);
	int child = accept_io(server);
	struct devicenet_io io;
	socklen_t size = sizeof(io);
	char data[16];

	ASSERT_EQ(getsockopt(client, SOL_DEVICENET, DEVICENET_IO, &io, &size), 0);
	EXPECT_EQ(io.inputs, 10);
	EXPECT_EQ(io.outputs, 2);
	EXPECT_EQ(ERROR_OF(send(client, "abc", 3, 0)), EMSGSIZE);
	ASSERT_EQ(send(child, "0123456789", 10, 0), 10);
	ASSERT_EQ(send(client, "ab", 2, 0), 2);
	ASSERT_EQ(recv(client, data, sizeof(data), 0), 10);
	EXPECT_EQ(memcmp(data, "0123456789", 10), 0);
	ASSERT_EQ(recv(child, data, sizeof(data), 0), 2);
	EXPECT_EQ(memcmp(data, "ab", 2), 0);

	ASSERT_EQ(send(client, "", 0, 0), 0);
	EXPECT_EQ(recv(child, data, sizeof(data), 0), 0);
	EXPECT_EQ(recv(client, data, sizeof(data), 0), 10);
	EXPECT_EQ(ERROR_OF(recv(child, data, sizeof(data), 0)), ETIMEDOUT);
	EXPECT_EQ(ERROR_OF(recv(client, data, sizeof(data), 0)), ETIMEDOUT);
}

TEST_F(can, change_of_state_keeps_every_edge)
{
	int server = listener(1, 0), other = bound(2, 0);
	int client = connected(CLIENT, SERVER, RIO_DNET_COS), child = accept_io(server);
	char data[10] = {};

	EXPECT_EQ(connect_to(other, SERVER, RIO_DNET_POLL), EBUSY);
	for (*data = 1; *data <= 20; ++*data)
		ASSERT_EQ(send(child, data, sizeof(data), 0), sizeof(data));
	for (int last = 0; last < 20; last = *data) {
		ASSERT_EQ(recv(client, data, sizeof(data), 0), sizeof(data));
		ASSERT_TRUE(*data == last || *data == last + 1);
	}
	close(client);
	EXPECT_TRUE(events(child, POLLRDHUP, WAIT_MS) & POLLHUP);
	EXPECT_EQ(ERROR_OF(recv(child, data, sizeof(data), 0)), ECONNRESET);
}

TEST_F(can, strobed_io)
{
	int server = listener(1, 0), client = connected(CLIENT, SERVER, RIO_DNET_STROBE);
	int child = accept_io(server);
	char data[16];

	ASSERT_EQ(send(child, "0123456789", 10, 0), 10);
	ASSERT_EQ(send(client, "\0\2\0\0\0\0\0", 8, 0), 8);
	EXPECT_EQ(recv(client, data, sizeof(data), 0), RIO_DNET_STROBE_MAX);
	ASSERT_EQ(recv(child, data, sizeof(data), 0), 2);
	EXPECT_EQ(data[0], 1);
}

TEST_F(can, the_interface_goes)
{
	int server = listener(1, 0), client = connected(CLIENT, SERVER, 0);
	int child = accept(server, NULL, NULL);

	ASSERT_EQ(system("ip link set vcan0 down"), 0);
	EXPECT_EQ(ERROR_OF(recv(client, &self->in, 1, 0)), ENETDOWN);
	EXPECT_EQ(ERROR_OF(recv(child, &self->in, 1, 0)), ENETDOWN);
	EXPECT_EQ(ERROR_OF(accept(server, NULL, NULL)), ENETDOWN);
	EXPECT_EQ(bind_to(new_socket(0), 2), ENETDOWN);

	ASSERT_EQ(system("ip link set vcan0 up"), 0);
	ASSERT_EQ(connect_to(client, SERVER, 0), 0);
	EXPECT_GE(accept(server, NULL, NULL), 0);

	ASSERT_EQ(system("ip link del vcan0 && ip link add vcan0 up type vcan"), 0);
	EXPECT_TRUE(events(server, POLLIN, 0) & POLLHUP);
	EXPECT_EQ(ERROR_OF(accept(server, NULL, NULL)), ENODEV);
	EXPECT_EQ(ERROR_OF(accept(server, NULL, NULL)), ENODEV);
	EXPECT_EQ(connect_to(client, SERVER, 0), ENODEV);
}

TEST_F(can, sharing_a_scanners_address)
{
	struct rio_dnet_transaction block = { 1, 1, 7, 0, 5, 0x10, { 1, 0, 1, 0, 10, 0, 0 } };
	struct devicenet_header reset = { 1, 1, .service = 5 };
	int fd, server, claim, link;

	ASSERT_EQ(system("exec >/dev/null; set -e;"
			 "rioctl link add dnet bus devicenet role scanner device vcan0 address 9;"
			 "rioctl link add field bus devicenet role adapter device vcan0;"
			 "rioctl rack add sim link field address 5 ucmm no vendor 5 outputs 1;"
			 "rioctl rack add node link dnet address 5 outputs 1 output-map O:1;"
			 "rioctl wait node"),
		  0);
	fd = bound(SERVER, SOCK_NONBLOCK);
	EXPECT_EQ(events(fd, POLLOUT, 0), POLLOUT);
	fd = connected(SERVER, 5, 0);
	ASSERT_EQ(ask(fd, 1, 1), 0);
	ASSERT_EQ(recv(fd, &self->in, sizeof(self->in), 0), 18);
	EXPECT_EQ(self->in.data[0], 5);
	EXPECT_EQ(connect_to(bound(SERVER, 0), 5, RIO_DNET_POLL), EBUSY);
	EXPECT_EQ(ERROR_OF(listen(bound(5, 0), 0)), EADDRINUSE);

	/* A claim covers the proxy and the link's files. */
	link = rio_open("dnet", O_RDWR);
	claim = rio_claim(rio_open("node", O_RDWR), "test", 0);
	ASSERT_EQ(send(fd, &reset, sizeof(reset), 0), sizeof(reset));
	ASSERT_EQ(recv(fd, &self->in, sizeof(self->in), 0), sizeof(reset));
	EXPECT_EQ(self->in.header.status, 0x0f);
	EXPECT_EQ(rio_image_write(link, RIO_IMAGE_OUTPUTS, 2, "x", NULL, 1, 0), -EBUSY);
	EXPECT_EQ(rio_image_write(link, RIO_IMAGE_CONTROL, 448, &block, NULL, 64, 0), -EBUSY);
	EXPECT_EQ(rio_image_write(link, RIO_IMAGE_STATUS, 0, "x", NULL, 1, 0), -EACCES);
	close(claim);
	EXPECT_EQ(rio_image_write(link, RIO_IMAGE_CONTROL, 448, &block, NULL, 64, 0), 0);
	EXPECT_EQ(rio_image_write(link, RIO_IMAGE_OUTPUTS, 0, "\1\0x", NULL, 3, 0), 0);
	EXPECT_EQ(system("canpeer vcan0 '~42D#78'"), 0);

	server = listener(1, 0);
	ASSERT_GE(connected(CLIENT, SERVER, 0), 0);
	EXPECT_EQ(events(server, POLLIN, 0), POLLIN);
	ASSERT_EQ(system("rioctl link del dnet >/dev/null"), 0);
	ASSERT_GE(connected(SERVER, 5, 0), 0);
	EXPECT_EQ(system("rioctl link del field >/dev/null"), 0);
}

TEST_HARNESS_MAIN
