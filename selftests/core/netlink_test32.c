// SPDX-License-Identifier: GPL-2.0
/* The netlink family, privileges, and what deletion leaves behind. */
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "scanner_fixture.h"

#define NOBODY 65534

TEST_F(rack, a_device_is_described_as_it_was_made)
{
	static char notes[RIO_USERDATA_MAX] = "kept";
	struct rio_status status;
	struct rio_info info;
	struct packet p;

	ASSERT_EQ(0, call(NODE, RIO_GET_INFO, &info));
	EXPECT_STREQ("unit", info.name);
	EXPECT_STREQ("net", info.link);
	EXPECT_EQ(RIO_KIND_RACK, info.kind);
	EXPECT_EQ(RIO_BUS_ENIP, info.bus);

	packet_named(&p, RIO_CMD_SET, "unit");
	packet_put(&p, RIO_A_USERDATA, notes, sizeof(notes));
	ASSERT_EQ(0, packet_talk(&p));
	packet_named(&p, RIO_CMD_GET, "unit");
	ASSERT_EQ(0, packet_talk(&p));
	EXPECT_STREQ("kept", packet_find(&p, RIO_A_USERDATA));
	EXPECT_STREQ("net", packet_find(&p, RIO_A_LINK));
	memcpy(&status, packet_find(&p, RIO_A_STATUS), sizeof(status));
	EXPECT_EQ(RIO_STATE_ONLINE, status.state);
}

TEST_F(rack, refusals_say_why)
{
	static const struct {
		const char *name, *link;
		uint32_t kind, attr, value;
		int error;
		const char *why;
	} cases[] = {
		{ "net", "net", RIO_KIND_RACK, 0, 0, EEXIST, "already has that name" },
		{ "../x", "net", RIO_KIND_RACK, 0, 0, EINVAL, "letters and digits" },
		{ "", "net", RIO_KIND_RACK, 0, 0, EINVAL, "letters and digits" },
		{ "x", "nowhere", RIO_KIND_RACK, 0, 0, ENODEV, "no link or node" },
		{ "x", "unit", RIO_KIND_RACK, 0, 0, EINVAL, "not a link" },
		{ "x", "net", RIO_KIND_DRIVE, 0, 0, EINVAL, "has a profile" },
		{ "x", "net", RIO_KIND_RACK, RIO_A_FLAGS, RIO_NODE_F_LEARNED, EINVAL, "flag" },
		{ "x", "net", RIO_KIND_RACK, RIO_A_MODE, 0, EINVAL, "does not belong" },
	};
	struct packet p;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		packet_node(&p, cases[i].name, cases[i].link, cases[i].kind);
		if (cases[i].attr)
			packet_u32(&p, cases[i].attr, cases[i].value);
		EXPECT_EQ(cases[i].error, packet_talk(&p));
		EXPECT_NE(NULL, strstr(rig_why, cases[i].why));
	}
	packet_link(&p, "x", RIO_BUS_ENIP, RIO_ROLE_MONITOR);
	EXPECT_EQ(EOPNOTSUPP, packet_talk(&p));
	EXPECT_NE(NULL, strstr(rig_why, "role"));
	EXPECT_EQ(-1, access("/dev/rio/x", F_OK));
}

TEST_F(rack, events_are_notified)
{
	int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	struct sockaddr_nl self_address = { .nl_family = AF_NETLINK };
	struct rio_event_info event;
	const struct nlattr *group;
	struct packet p;

	family_get(&p);
	group = packet_find(&p, CTRL_ATTR_MCAST_GROUPS);
	ASSERT_EQ(0, bind(sock, (void *)&self_address, sizeof(self_address)));
	ASSERT_EQ(0, setsockopt(sock, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
				attr_find(group + 1, (void *)group + group->nla_len,
					  CTRL_ATTR_MCAST_GRP_ID),
				sizeof(uint32_t)));

	ASSERT_EQ(0, call_u32(LINK, RIO_SET_MODE, RIO_MODE_TEST));
	ASSERT_LT(0, recv(sock, &p, sizeof(p), MSG_DONTWAIT));
	EXPECT_STREQ("net", packet_find(&p, RIO_A_NAME));
	memcpy(&event, packet_find(&p, RIO_A_EVENT), sizeof(event));
	EXPECT_EQ(RIO_EVENT_MODE, event.type);
	EXPECT_EQ(RIO_MODE_TEST, event.mode);
}

TEST_F(rack, an_ordinary_user_follows_the_files_permissions)
{
	struct packet p;
	int fd;

	ASSERT_EQ(0, chmod("/dev/rio/unit", 0666));
	ASSERT_EQ(0, seteuid(NOBODY));
	ASSERT_EQ(0, setegid(0));
	fd = open("/dev/rio/unit", O_RDWR);
	EXPECT_EQ(0, image_write(fd, RIO_IMAGE_OUTPUTS, 1, 0));
	EXPECT_EQ(-EPERM, rig_hold(fd, RIO_SERVE, 0));
	packet_link(&p, "x", RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	EXPECT_EQ(EPERM, packet_talk(&p));
	packet_named(&p, RIO_CMD_SET, "unit");
	EXPECT_EQ(EPERM, packet_talk(&p));
	EXPECT_EQ(EPERM, rig_delete("net"));
	packet_named(&p, RIO_CMD_GET, "unit");
	EXPECT_EQ(0, packet_talk(&p));

	ASSERT_EQ(0, seteuid(0));
	ASSERT_EQ(0, setegid(NOBODY));
	ASSERT_EQ(0, seteuid(NOBODY));
	EXPECT_EQ(-1, open("/dev/rio/net", O_RDONLY));
	EXPECT_EQ(EACCES, errno);
	ASSERT_EQ(0, seteuid(0));
}

TEST_F(rack, a_namespaces_root_has_no_power)
{
	struct packet p;
	int status;

	if (!fork()) {
		if (unshare(CLONE_NEWUSER | CLONE_NEWNET) || rig_delete("net") != EPERM)
			_exit(1);
		packet_named(&p, RIO_CMD_GET, "unit");
		_exit(packet_talk(&p) != ENODEV);
	}
	wait(&status);
	EXPECT_EQ(0, status);
}

TEST_F(rack, a_deleted_nodes_descriptors_answer_enodev)
{
	int claim = rig_hold(NODE, RIO_CLAIM, 10);
	char byte = 0;

	EXPECT_EQ(-1, syscall(SYS_delete_module, "rio", O_NONBLOCK));
	ASSERT_EQ(0, rig_delete("net"));
	EXPECT_EQ(-1, access("/dev/rio/unit", F_OK));
	EXPECT_EQ(POLLERR | POLLHUP, ready(NODE, POLLIN, 0));
	EXPECT_EQ(-1, read(NODE, &byte, 1));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(-1, write(claim, &byte, 1));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(ENODEV, call_u32(LINK, RIO_SET_MODE, RIO_MODE_RUN));
	EXPECT_EQ(-ENODEV, rig_hold(NODE, RIO_CLAIM, 0));
	EXPECT_EQ(-1, syscall(SYS_delete_module, "rio", O_NONBLOCK));
}

TEST_F(rack, deletion_sends_the_safe_state_first)
{
	struct rio_image_io io;

	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	image_drain(SERVER);
	if (!fork())
		_exit(rig_delete("unit"));
	ASSERT_EQ(POLLIN, ready(SERVER, POLLIN, 5000));
	EXPECT_EQ(ENODEV, image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	EXPECT_EQ(0, image_next(SERVER, &io));
	EXPECT_EQ(RIO_MODE_PROGRAM, io.mode);
	wait(NULL);
}

TEST_HARNESS_MAIN
