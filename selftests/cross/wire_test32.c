// SPDX-License-Identifier: GPL-2.0
/*
 * Each of the kernel's buses against literal bytes, with the C library alone, so that it runs on
 * any machine. Every exchange has a number of more than one byte in it.
 */
#include <net/if.h>
#include <stdlib.h>
#include <termios.h>

#include <linux/can.h>

#include <rio/devicenet.h>
#include <rio/df1.h>
#include <rio/remoteio.h>
#include <rio/tty.h>

#include "../core/rig.h"
#include "kselftest_harness.h"

#define PATIENCE_MS 10000
#define INPUTS 0x1817161514131211

static size_t unhex(const char *text, uint8_t *bytes)
{
	size_t size = 0;

	for (char *rest; *text; text = rest)
		bytes[size++] = strtoul(text, &rest, 16);
	return size;
}

static bool say(int fd, const char *text)
{
	uint8_t bytes[64];
	size_t size = unhex(text, bytes);

	return write(fd, bytes, size) == size;
}

static bool hear(int fd, const char *text)
{
	uint8_t bytes[64], byte;
	size_t size = unhex(text, bytes);

	for (size_t i = 0; i < size; i++)
		if (!ready(fd, POLLIN, PATIENCE_MS) || read(fd, &byte, 1) != 1 || byte != bytes[i])
			return false;
	return true;
}

static bool can_say(int fd, canid_t id, const char *text)
{
	struct can_frame frame = { .can_id = id };

	frame.len = unhex(text, frame.data);
	return write(fd, &frame, sizeof(frame)) > 0;
}

static bool can_hear(int fd, canid_t id, const char *text)
{
	uint8_t bytes[CAN_MAX_DLEN];
	struct can_frame frame;

	return ready(fd, POLLIN, PATIENCE_MS) && read(fd, &frame, sizeof(frame)) > 0 &&
	       frame.can_id == id && frame.len == unhex(text, bytes) &&
	       !memcmp(frame.data, bytes, frame.len);
}

/* What is put in @p from here until send_config() is the bus's own. */
static struct nlattr *start_config(struct packet *p)
{
	struct nlattr *nest = (struct nlattr *)((char *)p + p->header.nlmsg_len);

	packet_put(p, RIO_A_CONFIG | NLA_F_NESTED, "", 0);
	return nest;
}

static int send_config(struct packet *p, struct nlattr *nest)
{
	nest->nla_len = (char *)p + p->header.nlmsg_len - (char *)nest;
	return packet_talk(p);
}

static struct nlattr *start_node(struct packet *p)
{
	packet_named(p, RIO_CMD_NEW, "unit");
	packet_u32(p, RIO_A_KIND, RIO_KIND_RACK);
	packet_string(p, RIO_A_LINK, "net");
	return start_config(p);
}

FIXTURE(wire)
{
	int peer, port, device;
	struct packet p;
};

FIXTURE_SETUP(wire)
{
	FILE *parameter = fopen(RIO_TTY_DISCIPLINE_PATH, "r");
	struct termios termios;
	int discipline;

	ASSERT_TRUE(parameter && fscanf(parameter, "%d", &discipline) == 1);
	fclose(parameter);
	self->peer = posix_openpt(O_RDWR | O_NOCTTY);
	ASSERT_EQ(0, unlockpt(self->peer));
	self->port = open(ptsname(self->peer), O_RDWR | O_NOCTTY);
	ASSERT_EQ(0, tcgetattr(self->port, &termios));
	cfmakeraw(&termios);
	cfsetspeed(&termios, B57600);
	ASSERT_EQ(0, tcsetattr(self->port, TCSANOW, &termios));
	ASSERT_EQ(0, call(self->port, TIOCSETD, &discipline));
}

FIXTURE_TEARDOWN(wire)
{
	EXPECT_EQ(0, rig_delete("net"));
}

/* The frames are those of Documentation/remote-io.rst, checked by another CRC program. */
TEST_F(wire, remote_io)
{
	struct packet *p = &self->p;
	struct nlattr *nest;

	packet_link(p, "net", RIO_BUS_REMOTEIO, RIO_ROLE_ADAPTER);
	packet_u32(p, RIO_A_FD, self->port);
	nest = start_config(p);
	packet_u32(p, RIO_REMOTEIO_LINK_A_BAUD, 57600);
	packet_u32(p, RIO_REMOTEIO_LINK_A_SILENCE_US, RIO_REMOTEIO_TIME_MAX_US);
	ASSERT_EQ(0, send_config(p, nest));
	nest = start_node(p);
	packet_u32(p, RIO_REMOTEIO_NODE_A_ADDRESS, RIO_REMOTEIO_ADDRESS(0, 2));
	packet_u32(p, RIO_REMOTEIO_NODE_A_QUARTERS, 3);
	packet_put(p, RIO_REMOTEIO_NODE_A_BLOCKS, (uint8_t[]){ 7 * 2 }, 1);
	packet_put(p, RIO_REMOTEIO_NODE_A_LAST, "", 0);
	ASSERT_EQ(0, send_config(p, nest));
	self->device = open("/dev/rio/unit", O_RDWR);
	ASSERT_EQ(0, image_write(self->device, RIO_IMAGE_INPUTS, INPUTS, 0));

	ASSERT_TRUE(say(self->peer, "7e 01 01 34 12 e8 58 7e"));
	ASSERT_TRUE(hear(self->peer, "7e 01 81 34 12 03 01 00 04 85 57 7e"));
	ASSERT_TRUE(say(self->peer, "7e 01 02 35 12 01 02 03 04 05 06 07 08 00 00 00 00 fa f2 7e"));
	ASSERT_TRUE(hear(self->peer,
			 "7e 01 82 35 12 11 12 13 14 15 16 17 18 00 00 00 00 95 9c 7e"));
	ASSERT_TRUE(say(self->peer, "7e 01 07 37 12 0a c2 90 7e"));
	ASSERT_TRUE(hear(self->peer, "7e 01 85 37 12 0a f8 ff 90 d2 7e"));
	EXPECT_EQ(0x0807060504030201, image_read(self->device, RIO_IMAGE_OUTPUTS));
}

/* A write as libpccc sends it, and the answer that df1d gives. */
TEST_F(wire, df1)
{
	struct packet *p = &self->p;
	struct rio_message message;
	struct nlattr *nest;
	int claim;

	packet_link(p, "net", RIO_BUS_DF1, RIO_ROLE_ADAPTER);
	packet_u32(p, RIO_A_FD, self->port);
	nest = start_config(p);
	packet_u32(p, RIO_DF1_LINK_A_ADDRESS, 1);
	ASSERT_EQ(0, send_config(p, nest));
	self->device = open("/dev/rio/net", O_RDWR);
	claim = rig_hold(self->device, RIO_CLAIM, 0);

	ASSERT_TRUE(say(self->peer, "10 02 01 00 0f 00 34 64 aa 06 07 89 00 00 10 10 00 03 10 10"));
	ASSERT_TRUE(say(self->peer, "fe ff 10 03 35 ac"));
	ASSERT_TRUE(hear(self->peer, "10 06"));
	ASSERT_EQ(0, call(claim, RIO_TAKE_REQUEST, &message));
	ASSERT_EQ(12, message.size);
	EXPECT_EQ(0, memcmp(message.data, "\xaa\x06\x07\x89\0\0\x10\0\x03\x10\xfe\xff", 12));
	message.size = 0;
	ASSERT_EQ(0, call(claim, RIO_REPLY, &message));
	EXPECT_TRUE(hear(self->peer, "10 02 00 01 4f 00 34 64 10 03 7f 10"));
}

TEST_F(wire, devicenet)
{
	struct sockaddr_can address = { .can_family = AF_CAN };
	int bus = socket(AF_CAN, SOCK_RAW, CAN_RAW);
	struct packet *p = &self->p;
	struct nlattr *nest;

	ASSERT_EQ(0, system("ip link add vcan0 type vcan && ip link set vcan0 up"));
	address.can_ifindex = if_nametoindex("vcan0");
	ASSERT_EQ(0, bind(bus, (struct sockaddr *)&address, sizeof(address)));
	packet_link(p, "net", RIO_BUS_DEVICENET, RIO_ROLE_ADAPTER);
	nest = start_config(p);
	packet_string(p, RIO_DNET_LINK_A_DEVICE, "vcan0");
	ASSERT_EQ(0, send_config(p, nest));
	nest = start_node(p);
	packet_u32(p, RIO_DNET_NODE_A_ADDRESS, 9);
	packet_u32(p, RIO_DNET_NODE_A_INPUTS, RIG_SIZE);
	packet_u32(p, RIO_DNET_NODE_A_OUTPUTS, RIG_SIZE);
	packet_u32(p, RIO_DNET_NODE_A_VENDOR, 0x1234);
	packet_u32(p, RIO_DNET_NODE_A_SERIAL, 0x11223344);
	ASSERT_EQ(0, send_config(p, nest));
	self->device = open("/dev/rio/unit", O_RDWR);
	ASSERT_EQ(0, image_write(self->device, RIO_IMAGE_INPUTS, INPUTS, 0));

	for (int check = 0; check < 2; check++)
		ASSERT_TRUE(can_hear(bus, 0x44f, "00 34 12 44 33 22 11"));
	while (rig_status(self->device).reason != RIO_REASON_NO_SCANNER)
		usleep(10000);
	ASSERT_TRUE(can_say(bus, 0x44e, "00 4b 03 01 03 00") && can_hear(bus, 0x44b, "00 cb 00"));
	ASSERT_TRUE(can_say(bus, 0x44c, "00 0e 01 01 06"));
	ASSERT_TRUE(can_hear(bus, 0x44b, "00 8e 44 33 22 11"));
	ASSERT_TRUE(can_say(bus, 0x44c, "00 10 05 02 09 10 27"));
	ASSERT_TRUE(can_hear(bus, 0x44b, "00 90 10 27"));
	ASSERT_TRUE(can_say(bus, 0x44d, "01 02 03 04 05 06 07 08"));
	ASSERT_TRUE(can_hear(bus, 0x3c9, "11 12 13 14 15 16 17 18"));
	EXPECT_EQ(0x0807060504030201, image_read(self->device, RIO_IMAGE_OUTPUTS));
}

TEST_HARNESS_MAIN
