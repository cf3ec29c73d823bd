// SPDX-License-Identifier: GPL-2.0
/* The line discipline: who may attach it, and how a link and its port part. */
// rio-test: smp
#include <kselftest_harness.h>
#include <linux/tty.h>
#include <pthread.h>

#include <rio/tty.h>

#include "config/netlink.h"
#include "peer.h"

struct setting {
	uint16_t length, type;
	uint32_t value;
};

FIXTURE(tty)
{
	int peer, port, number;
	struct netlink *netlink;
	struct error err;
};

static int add(FIXTURE_DATA(tty) * self, struct netlink_object *object, int fd)
{
	self->err = (struct error){};
	netlink_add(self->netlink, object, fd, &self->err);
	return self->err.code;
}

static int add_link(FIXTURE_DATA(tty) * self, const char *name, int fd, uint32_t baud)
{
	struct setting config[] = {
		{ 8, RIO_REMOTEIO_LINK_A_BAUD, baud },
		{ 8, RIO_REMOTEIO_LINK_A_INTERSCAN_US, 0 },
	};
	struct netlink_object link = {
		.kind = RIO_KIND_LINK,
		.bus = RIO_BUS_REMOTEIO,
		.role = RIO_ROLE_SCANNER,
		.config = { config, sizeof(config) },
	};

	strcpy(link.name, name);
	return add(self, &link, fd);
}

static int add_rack(FIXTURE_DATA(tty) * self, uint32_t address, uint32_t quarters)
{
	struct setting config[] = {
		{ 8, RIO_REMOTEIO_NODE_A_ADDRESS, address },
		{ 8, RIO_REMOTEIO_NODE_A_QUARTERS, quarters },
	};
	struct netlink_object rack = {
		.kind = RIO_KIND_RACK,
		.link = "cable",
		.config = { config, sizeof(config) },
	};

	snprintf(rack.name, sizeof(rack.name), "rack%u", address);
	return add(self, &rack, -1);
}

static int discipline_of(int fd)
{
	int number = -1;

	ioctl(fd, TIOCGETD, &number);
	return number;
}

static int open_port(FIXTURE_DATA(tty) * self)
{
	self->peer = peer_open();
	self->port = open(PEER_PORT, O_RDWR | O_NOCTTY);
	return ioctl(self->port, TIOCSETD, &self->number);
}

FIXTURE_SETUP(tty)
{
	FILE *file = fopen(RIO_TTY_DISCIPLINE_PATH, "r");

	ASSERT_NE(NULL, file);
	ASSERT_EQ(1, fscanf(file, "%d", &self->number));
	ASSERT_EQ(0, open_port(self));
	self->netlink = netlink_open(&self->err);
}

FIXTURE_TEARDOWN(tty)
{
	peer_close(self->peer);
}

TEST_F(tty, attaching_needs_privilege)
{
	int usual = N_TTY;

	EXPECT_EQ(29, self->number);
	ASSERT_EQ(0, ioctl(self->port, TIOCSETD, &usual));
	ASSERT_EQ(0, seteuid(65534));
	EXPECT_EQ(-1, ioctl(self->port, TIOCSETD, &self->number));
	EXPECT_EQ(EPERM, errno);
	ASSERT_EQ(0, seteuid(0));
}

TEST_F(tty, only_a_free_port_of_ours_will_do)
{
	EXPECT_EQ(EBADF, add_link(self, "cable", -1, 57600));
	EXPECT_EQ(ENOTTY, add_link(self, "cable", open("/dev/null", O_RDWR), 57600));
	EXPECT_EQ(ENOTTY, add_link(self, "cable", self->peer, 57600));
	EXPECT_EQ(EBADF, add_link(self, "cable", open(PEER_PORT, O_RDONLY | O_NOCTTY), 57600));
	EXPECT_EQ(EINVAL, add_link(self, "cable", self->port, 9600));
	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	EXPECT_EQ(EBUSY, add_link(self, "second", self->port, 57600));
	EXPECT_NE(NULL, strstr(self->err.message, "another link is using that port"));
}

TEST_F(tty, the_master_of_a_pty_will_do)
{
	ASSERT_EQ(0, ioctl(self->peer, TIOCSETD, &self->number));
	EXPECT_EQ(0, add_link(self, "cable", self->peer, 57600));
}

TEST_F(tty, the_kernel_checks_places_itself)
{
	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	ASSERT_EQ(0, add_rack(self, 0, 2));
	EXPECT_EQ(EADDRINUSE, add_rack(self, 1, 1));
	EXPECT_NE(NULL, strstr(self->err.message, "same groups"));
	EXPECT_EQ(EINVAL, add_rack(self, 255, 2));
	EXPECT_EQ(ERANGE, add_rack(self, 256, 1));
	EXPECT_EQ(ERANGE, add_rack(self, 9, 0));
	for (int address = 225; address < 256; address++)
		ASSERT_EQ(0, add_rack(self, address, 1));
	EXPECT_EQ(ENOSPC, add_rack(self, 9, 1));
}

TEST_F(tty, unknown_bits_are_refused)
{
	struct rio_remoteio_discovery discovery = { .flags = 1 };
	struct rio_tty_keying bad[] = {
		{ .flags = 1U << 3 },
		{ .rts_on_us = RIO_TTY_DELAY_MAX_US + 1 },
		{ .padding[4] = 1 },
	};
	int link;

	for (int i = 0; i < 3; i++)
		EXPECT_EQ(EINVAL, ioctl(self->port, RIO_TTY_SET_KEYING, &bad[i]) ? errno : 0);
	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	EXPECT_EQ(EBUSY,
		  ioctl(self->port, RIO_TTY_SET_KEYING, &(struct rio_tty_keying){}) ? errno : 0);

	link = rio_open("cable", O_RDWR);
	EXPECT_EQ(EINVAL, ioctl(link, RIO_REMOTEIO_DISCOVER, &discovery) ? errno : 0);
	discovery = (struct rio_remoteio_discovery){ .padding[5] = 1 };
	EXPECT_EQ(EINVAL, ioctl(link, RIO_REMOTEIO_DISCOVER, &discovery) ? errno : 0);
	discovery = (struct rio_remoteio_discovery){ .baud = 9600 };
	EXPECT_EQ(EINVAL, ioctl(link, RIO_REMOTEIO_DISCOVER, &discovery) ? errno : 0);
}

TEST_F(tty, the_link_holds_the_port_and_gives_it_back)
{
	struct packet_on_wire packet;

	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	close(self->port);
	ASSERT_EQ(0, add_rack(self, 0, 1));
	EXPECT_TRUE(peer_receive(self->peer, &packet, 10000));
	ASSERT_EQ(0, netlink_delete(self->netlink, "cable", &self->err));
	EXPECT_EQ(N_TTY, discipline_of(open(PEER_PORT, O_RDWR | O_NOCTTY)));
}

TEST_F(tty, another_discipline_detaches_the_link)
{
	int usual = N_TTY, link;

	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	link = rio_open("cable", O_RDONLY);
	EXPECT_EQ(-1, netlink_set_port(self->netlink, "cable", self->port, &self->err));
	ASSERT_EQ(0, ioctl(self->port, TIOCSETD, &usual));
	EXPECT_EQ(RIO_STATE_DETACHED, status_of(link).state);
	ASSERT_EQ(0, ioctl(self->port, TIOCSETD, &self->number));
	ASSERT_EQ(0, netlink_set_port(self->netlink, "cable", self->port, &self->err));
	EXPECT_TRUE(await_state(link, RIO_STATE_ONLINE));
}

TEST_F(tty, deleting_cuts_a_long_rts_delay_short)
{
	struct rio_tty_keying keying = { RIO_TTY_F_RTS, RIO_TTY_DELAY_MAX_US };
	struct packet_on_wire packet;

	ASSERT_EQ(0, ioctl(self->port, RIO_TTY_SET_KEYING, &keying));
	ASSERT_EQ(0, add_link(self, "cable", self->port, 57600));
	ASSERT_EQ(0, add_rack(self, 0, 1));
	ASSERT_TRUE(await_state(rio_open("cable", O_RDONLY), RIO_STATE_ONLINE));
	EXPECT_FALSE(peer_receive(self->peer, &packet, 100));
	EXPECT_EQ(0, netlink_delete(self->netlink, "cable", &self->err));
}

/* Keeps the receiver and the transmitter busy, and then pulls the plug. */
static void *chatter(void *argument)
{
	int peer = *(int *)argument;

	for (int i = rand() % 40; i; i--)
		peer_send(peer, 0, IDENTIFY, i, BODY(""));
	close(peer);
	return NULL;
}

TEST_F(tty, a_hangup_races_with_deletion)
{
	struct setting baud = { 8, RIO_REMOTEIO_LINK_A_BAUD, 57600 };
	struct netlink_object link = {
		.name = "cable",
		.kind = RIO_KIND_LINK,
		.bus = RIO_BUS_REMOTEIO,
		.role = RIO_ROLE_ADAPTER,
		.config = { &baud, sizeof(baud) },
	};
	pthread_t thread;

	for (int round = 0; round < 30; round++) {
		ASSERT_EQ(0, add(self, &link, self->port));
		ASSERT_EQ(0, add_rack(self, 0, 1));
		close(self->port);
		ASSERT_EQ(0, pthread_create(&thread, NULL, chatter, &self->peer));
		ASSERT_EQ(0, netlink_delete(self->netlink, "cable", &self->err));
		pthread_join(thread, NULL);
		ASSERT_EQ(0, open_port(self));
	}
}

TEST_HARNESS_MAIN
