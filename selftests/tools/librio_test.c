// SPDX-License-Identifier: GPL-2.0
/* librio against the kernel, with this program as both the application and the bus's server. */
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include <librio.h>
#include <netlink/attr.h>
#include <rio/served.h>

#include "config/netlink.h"
#include "kselftest_harness.h"

#define IMAGE_SIZE 2000

FIXTURE(node)
{
	struct netlink *netlink;
	int fd, server, link_server;
};

static int serve(const char *name)
{
	int fd = rio_open(name, O_RDWR | O_NONBLOCK), server = rio_serve(fd, "server", 0);

	close(fd);
	return server;
}

static int set_online(int server)
{
	return rio_set_status(server, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, 0, NULL);
}

FIXTURE_SETUP(node)
{
	struct {
		struct nlattr header;
		uint32_t value;
	} sizes[] = {
		{ { 8, RIO_SERVED_NODE_A_INPUTS }, IMAGE_SIZE },
		{ { 8, RIO_SERVED_NODE_A_OUTPUTS }, IMAGE_SIZE },
	};
	struct netlink_object link = {
		.name = "bench",
		.kind = RIO_KIND_LINK,
		.bus = RIO_BUS_ENIP,
		.role = RIO_ROLE_SCANNER,
		.mode = RIO_MODE_RUN,
	};
	struct netlink_object rack = {
		.name = "rack",
		.link = "bench",
		.kind = RIO_KIND_RACK,
		.config = { sizes, sizeof(sizes) },
	};
	struct error err;

	self->netlink = netlink_open(&err);
	ASSERT_NE(NULL, self->netlink);
	ASSERT_EQ(0, netlink_add(self->netlink, &link, -1, &err));
	ASSERT_EQ(0, netlink_add(self->netlink, &rack, -1, &err));
	self->link_server = serve("bench");
	self->server = serve("rack");
	self->fd = rio_open("rack", O_RDWR);
	ASSERT_EQ(0, set_online(self->link_server));
	ASSERT_EQ(0, set_online(self->server));
}

FIXTURE_TEARDOWN(node)
{
	struct error err;

	close(self->fd);
	close(self->server);
	close(self->link_server);
	netlink_delete(self->netlink, "bench", &err);
	netlink_close(self->netlink);
}

TEST_F(node, opens_by_name_or_path)
{
	int fd = rio_open("/dev/rio/rack", O_RDONLY);
	struct rio_info info;

	ASSERT_EQ(0, rio_get_info(fd, &info));
	EXPECT_STREQ("bench", info.link);
	EXPECT_STREQ("enip", rio_bus_name(info.bus));
	EXPECT_STREQ("unknown", rio_bus_name(99));
	EXPECT_STREQ("The device is not online", rio_strerror(-ENOLINK));
	EXPECT_STREQ(strerror(ENOMEM), rio_strerror(-ENOMEM));
	EXPECT_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
	EXPECT_EQ(-EBADF, rio_set_inhibit(fd, 1));
	EXPECT_EQ(-ENOENT, rio_open("absent", O_RDONLY));
	EXPECT_EQ(-ENOENT, rio_open("..", O_RDONLY));
	EXPECT_EQ(-EINVAL, rio_open("rack", O_RDWR | O_CREAT));
}

TEST_F(node, writes_whole_and_masked)
{
	static uint8_t data[IMAGE_SIZE];
	struct rio_image_stamp stamp;

	memset(data, 0x55, sizeof(data));
	ASSERT_EQ(0, rio_image_write(self->fd, RIO_IMAGE_OUTPUTS, 0, data, NULL, sizeof(data), 0));
	ASSERT_EQ(0, rio_image_write(self->fd, RIO_IMAGE_OUTPUTS, IMAGE_SIZE - 2, "\xff\x00",
				     "\x0f\xf0", 2, RIO_IMAGE_F_LEVEL));
	ASSERT_EQ(3, rio_image_read(self->fd, RIO_IMAGE_OUTPUTS, IMAGE_SIZE - 3, data, 9, &stamp));
	EXPECT_EQ(0, memcmp(data, "\x55\x5f\x05", 3));
	EXPECT_EQ(IMAGE_SIZE, stamp.image_size);
	ASSERT_EQ(IMAGE_SIZE, rio_image_next(self->server, data, sizeof(data), &stamp));
	EXPECT_EQ(RIO_MODE_RUN, stamp.mode);
}

TEST_F(node, a_mapping_agrees_with_a_read_and_outlives_the_node)
{
	static const char sent[IMAGE_SIZE] = "xabc";
	struct rio_image_stamp mapped, read;
	struct rio_mapping *mapping;
	struct error err;
	char data[4];

	ASSERT_EQ(0, rio_mapping_open(self->fd, &mapping));
	ASSERT_EQ(0, rio_image_write(self->server, RIO_IMAGE_INPUTS, 0, sent, NULL, IMAGE_SIZE, 0));
	ASSERT_EQ(0, rio_image_read(self->fd, RIO_IMAGE_INPUTS, 0, NULL, 0, &read));
	ASSERT_EQ(4, rio_mapping_read(mapping, RIO_IMAGE_INPUTS, 1, data, 4, &mapped));
	EXPECT_STREQ("abc", data);
	EXPECT_EQ(0, memcmp(&mapped, &read, sizeof(read)));
	EXPECT_EQ(0, rio_mapping_read(mapping, RIO_IMAGE_INPUTS, IMAGE_SIZE + 1, data, 4, NULL));
	EXPECT_EQ(-ENOENT, rio_mapping_read(mapping, RIO_IMAGE_STATUS, 0, data, 4, NULL));
	ASSERT_EQ(0, netlink_delete(self->netlink, "rack", &err));
	EXPECT_EQ(-ENODEV, rio_mapping_read(mapping, RIO_IMAGE_INPUTS, 0, data, 4, NULL));
	rio_mapping_close(mapping);
}

TEST_F(node, a_claim_shows_and_shuts_others_out)
{
	int claim = rio_claim(self->fd, "press", 60000);
	struct rio_event_info event;
	struct rio_status status;

	ASSERT_EQ(0, rio_kick(claim));
	ASSERT_EQ(0, rio_get_status(self->fd, &status));
	EXPECT_STREQ("press", status.claim_label);
	EXPECT_EQ(-EBUSY, rio_image_write(self->fd, RIO_IMAGE_OUTPUTS, 0, "a", NULL, 1, 0));
	EXPECT_TRUE(rio_get_pending(self->fd) & RIO_WATCH_EVENT);
	while (!rio_get_event(self->fd, 0, &event) && event.type != RIO_EVENT_CLAIMED)
		;
	EXPECT_STREQ("claimed", rio_event_name(event.type));
	close(claim);
}

TEST_F(node, waits_until_online)
{
	EXPECT_EQ(0, rio_wait_online(self->fd, 0));
	ASSERT_EQ(0,
		  rio_set_status(self->server, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT, 0, 0, "-"));
	EXPECT_EQ(-ETIMEDOUT, rio_wait_online(self->fd, 20));
	if (!fork())
		_exit(set_online(self->server));
	EXPECT_EQ(0, rio_wait_online(self->fd, -1));
}

/* Echoes each request; an empty one gets four bytes, and attribute 99 a refusal. */
static void answer(int server, int count)
{
	struct pollfd request = { .fd = server, .events = POLLIN };
	struct rio_message message;

	rio_set_watch(server, RIO_WATCH_REQUEST);
	while (count-- && poll(&request, 1, -1) == 1 && !rio_message_take(server, &message)) {
		if (message.address.cip.attribute == 99) {
			message.error = EREMOTEIO;
			message.status = 0x14;
		} else if (!message.size) {
			message.size = 4;
			memcpy(message.data, "\x34\x12\x78\x56", 4);
		}
		rio_message_reply(server, &message);
	}
}

TEST_F(node, sends_messages)
{
	struct rio_cip_address address = { .service = 0x4b, .class_id = 0x64, .instance = 1 };
	struct rio_refusal refusal;
	struct rio_message message;
	char data[8] = "";

	if (!fork()) {
		answer(self->server, 6);
		_exit(0);
	}
	EXPECT_EQ(2, rio_cip_call(self->fd, &address, "hi", 2, data, sizeof(data), NULL));
	EXPECT_STREQ("hi", data);
	EXPECT_EQ(4, rio_cip_get(self->fd, 1, 1, 1, data, sizeof(data), NULL));
	EXPECT_EQ(-EMSGSIZE, rio_cip_get(self->fd, 1, 1, 1, data, 3, NULL));
	EXPECT_EQ(0, rio_cip_set(self->fd, 1, 1, 1, "a", 1, NULL));
	EXPECT_EQ(-EREMOTEIO, rio_cip_get(self->fd, 1, 1, 99, data, sizeof(data), &refusal));
	EXPECT_EQ(0x14, refusal.status);
	EXPECT_EQ(3, rio_pccc_call(self->fd, 1, 0x06, "\x00ok", 3, data, sizeof(data), NULL));
	EXPECT_EQ(0, memcmp(data, "\x00ok", 3));
	EXPECT_EQ(-EINVAL, rio_pccc_call(self->fd, 256, 0x06, "\x03", 1, NULL, 0, NULL));
	ASSERT_EQ(0, rio_message_block(&message, 7, 1, (uint16_t[]){ 0x1234 }, 1));
	EXPECT_EQ(0, memcmp(message.data, "\x34\x12", 2));
}

TEST_HARNESS_MAIN
