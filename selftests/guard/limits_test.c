// SPDX-License-Identifier: GPL-2.0
/* The module's rows of Documentation/limits.rst: the last that fits, and the next. */
#include <net/if.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <librio.h>
#include <rio/devicenet.h>

#include "core/scanner_fixture.h"
#include "plant.h"

#define MANY 4097

static const struct rio_message question = {
	.type = RIO_MESSAGE_CIP,
	.timeout_ms = 1000000,
	.address.cip = { 1, 1, .service = 0x01 },
};

/* Outside any case, whose time limit would run out while the guest waits for the host's files. */
static void __attribute__((constructor)) prepare(void)
{
	if (shell("ip link add vcan0 up type vcan"))
		ksft_exit_fail_msg("cannot add a CAN interface\n");
}

static bool allow_many_files(void)
{
	return !setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4 * MANY, 4 * MANY });
}

/* Sends @p under the names x0000 and up until it is refused, and returns how many were taken. */
static int add_until_refused(const struct packet *p, int *error)
{
	size_t at = (const char *)packet_find(p, RIO_A_NAME) - (const char *)p;
	static struct packet copy;
	int count;

	for (count = 0; count < MANY; count++) {
		memcpy(&copy, p, p->header.nlmsg_len);
		sprintf((char *)&copy + at, "x%04d", count);
		*error = packet_talk(&copy);
		if (*error)
			break;
	}
	return count;
}

TEST(links)
{
	struct packet p;
	int error;

	packet_link(&p, "x0000", RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	EXPECT_EQ(256, add_until_refused(&p, &error));
	EXPECT_EQ(ENOSPC, error);
	EXPECT_EQ(0, shell("rioctl link add more bus enip role adapter 2>&1 | grep -q '%s'",
			   "a machine has at most 256 links"));
	ASSERT_EQ(0, rig_delete("x0000"));
	EXPECT_EQ(0, packet_talk(&p));
	ASSERT_EQ(0, shell("cd /dev/rio && rioctl link del x*"));
}

TEST_F_TIMEOUT(rack, nodes, 200)
{
	struct packet p;
	int error;

	if (!getenv("RIO_ALL_LIMITS"))
		SKIP(return, "slow; make test-limits runs it");
	packet_node(&p, "x0000", "net", RIO_KIND_RACK);
	EXPECT_EQ(4096 - 1, add_until_refused(&p, &error));
	EXPECT_EQ(ENOSPC, error);
	EXPECT_STREQ("a machine has at most 4096 nodes", rig_why);
	ASSERT_EQ(0, rig_delete("x0000"));
	EXPECT_EQ(0, packet_talk(&p));
}

TEST_F(rack, settings_and_images)
{
	static const char zeros[16384 + 1];
	struct {
		struct nlattr attr;
		uint32_t value;
	} inputs = { { 8, RIO_SERVED_NODE_A_INPUTS } };
	struct packet p;

	for (int over = 0; over <= 1; over++) {
		packet_named(&p, RIO_CMD_SET, "unit");
		packet_put(&p, RIO_A_USERDATA, zeros, 16384 + over);
		EXPECT_EQ(over ? ERANGE : 0, packet_talk(&p));

		inputs.value = 32767 + over;
		packet_named(&p, RIO_CMD_NEW, over ? "huge" : "large");
		packet_u32(&p, RIO_A_KIND, RIO_KIND_RACK);
		packet_string(&p, RIO_A_LINK, "net");
		packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, &inputs, sizeof(inputs));
		EXPECT_EQ(over ? ERANGE : 0, packet_talk(&p));
	}
	packet_link(&p, "more", RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	packet_put(&p, RIO_A_CONFIG | NLA_F_NESTED, zeros, 4096 + 4);
	EXPECT_EQ(E2BIG, packet_talk(&p));
}

static int open_until_refused(int flags, int *fds)
{
	int count = 0;

	while (count < MANY && (fds[count] = rio_open("unit", flags)) >= 0)
		count++;
	return count;
}

TEST_F(rack, descriptors)
{
	int fds[MANY + 1];
	void *map;

	ASSERT_TRUE(allow_many_files());
	ASSERT_EQ(1024, open_until_refused(O_RDONLY, fds));
	EXPECT_EQ(-EUSERS, fds[1024]);
	map = mmap(NULL, 1, PROT_READ, MAP_SHARED, fds[0], 0);
	close(fds[0]);
	EXPECT_EQ(-EUSERS, rio_open("unit", O_RDONLY));
	munmap(map, 1);
	EXPECT_LE(0, rio_open("unit", O_RDONLY));

	/* Readers have kept no writer out. The fixture has two. */
	ASSERT_EQ(1024 - 2, open_until_refused(O_RDWR, fds));
	EXPECT_EQ(-EUSERS, rig_hold(NODE, RIO_CLAIM, 0));
	close(fds[0]);
	EXPECT_LE(0, rig_hold(NODE, RIO_CLAIM, 0));
}

/* 64 on each of as many descriptors as it takes. Returns how many were taken. */
static int submit_until_refused(int flags, int *fd, int *error)
{
	int count;

	for (count = 0; count < MANY; count++) {
		if (count % 64 == 0)
			fd[count / 64] = rio_open("unit", flags);
		*error = rio_message_submit(fd[count / 64], &question);
		if (*error)
			break;
	}
	return count;
}

TEST_F(rack, messages)
{
	int readers[MANY / 64 + 1], writers[MANY / 64 + 1], error;
	struct rio_message message = question;

	ASSERT_EQ(1024, submit_until_refused(O_RDONLY, readers, &error));
	EXPECT_EQ(-ENOBUFS, error);
	EXPECT_EQ(-ENOBUFS, rio_message_call(readers[16], &message));
	ASSERT_EQ(4096, submit_until_refused(O_RDWR, writers, &error));
	EXPECT_EQ(-ENOBUFS, error);

	/* A reply counts until it is collected, or its descriptor is closed. */
	ASSERT_EQ(0, rio_message_take(SERVER, &message));
	ASSERT_EQ(0, rio_message_reply(SERVER, &message));
	EXPECT_EQ(-ENOBUFS, rio_message_submit(readers[16], &question));
	ASSERT_EQ(0, rio_message_collect(readers[0], &message));
	for (int i = 0; i < 2; i++) {
		message = question;
		message.timeout_ms = 1;
		EXPECT_EQ(-ETIMEDOUT, rio_message_call(readers[16], &message));
	}
	close(readers[1]);
	EXPECT_EQ(1 + 64, submit_until_refused(O_RDONLY, readers, &error));
}

TEST(sockets)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, 1 };
	int fd = -1, last = -1, count;

	address.ifindex = if_nametoindex("vcan0");
	for (count = 0; count < 300; count++) {
		last = fd;
		fd = socket(AF_DEVICENET, SOCK_SEQPACKET | SOCK_NONBLOCK, 0);
		if (bind(fd, (struct sockaddr *)&address, sizeof(address)))
			break;
	}
	EXPECT_EQ(EUSERS, errno);
	EXPECT_EQ(256, count);
	close(last);
	EXPECT_EQ(0, bind(fd, (struct sockaddr *)&address, sizeof(address)));
	EXPECT_EQ(0, shell("rioctl link add dnet bus devicenet role scanner device vcan0"));
	ASSERT_EQ(0, rig_delete("dnet"));
}

TEST(a_sockets_queue)
{
	struct sockaddr_devicenet own = { AF_DEVICENET, 1 },
				  peer = { AF_DEVICENET, 9, RIO_DNET_POLL };
	int fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0), room = 4096, kept = 0;
	uint8_t bytes[2] = {};

	ASSERT_EQ(0, shell("rioctl link add field bus devicenet role adapter device vcan0"));
	ASSERT_EQ(0, shell("rioctl rack add sim link field address 9 inputs 2 outputs 2"));
	own.ifindex = if_nametoindex("vcan0");
	ASSERT_EQ(0, setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof(room)));
	ASSERT_EQ(0, bind(fd, (struct sockaddr *)&own, sizeof(own)));
	ASSERT_EQ(0, connect(fd, (struct sockaddr *)&peer, sizeof(peer)));
	for (int i = 0; i < 200; i++) {
		ASSERT_EQ(sizeof(bytes), send(fd, bytes, sizeof(bytes), 0));
		usleep(1000);
	}
	EXPECT_EQ(-1, recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT));
	EXPECT_EQ(ENOBUFS, errno);
	while (recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT) > 0)
		kept++;
	EXPECT_TRUE(kept > 0 && kept < 50);
	ASSERT_EQ(0, rig_delete("field"));
}

TEST(captures)
{
	struct rio_capture_request request = { .records = 16384 + 1 };
	int fd;

	ASSERT_EQ(0, shell("rioctl link add ear bus devicenet role monitor device vcan0"));
	fd = rio_open("ear", O_RDONLY);
	EXPECT_EQ(EINVAL, call(fd, RIO_CAPTURE, &request));
	request.records--;
	for (int i = 0; i <= 4; i++)
		EXPECT_EQ(i < 4 ? 0 : EUSERS, call(fd, RIO_CAPTURE, &request));
	ASSERT_EQ(0, rig_delete("ear"));
}

TEST_HARNESS_MAIN
