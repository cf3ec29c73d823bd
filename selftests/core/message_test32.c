// SPDX-License-Identifier: GPL-2.0
/* Messages: sharing a node, and every way in which a request ends. */
#include <sys/wait.h>

#include "scanner_fixture.h"

#define GET 0x0e
#define SET 0x10

static struct rio_message cip(uint8_t service, uint32_t instance)
{
	return (struct rio_message){
		.tag = 0x100000000 + instance,
		.type = RIO_MESSAGE_CIP,
		.address.cip = { .class_id = 15, .instance = instance, .service = service },
	};
}

static int submit(int fd, uint8_t service, uint32_t instance)
{
	struct rio_message message = cip(service, instance);

	return call(fd, RIO_SUBMIT, &message);
}

static int answer(int server, struct rio_message *request)
{
	request->size = 1;
	request->data[0] = request->address.cip.instance;
	return call(server, RIO_REPLY, request);
}

TEST_F(rack, each_reply_finds_its_asker)
{
	int other = open("/dev/rio/unit", O_RDWR);
	struct rio_message first, second, reply;

	ASSERT_EQ(0, call_u32(other, RIO_SET_WATCH, RIO_WATCH_REPLY));
	ASSERT_EQ(0, submit(NODE, GET, 1));
	ASSERT_EQ(0, submit(other, GET, 2));
	EXPECT_EQ(EAGAIN, call(NODE, RIO_COLLECT, &reply));
	ASSERT_EQ(0, call(SERVER, RIO_TAKE_REQUEST, &first));
	ASSERT_EQ(0, call(SERVER, RIO_TAKE_REQUEST, &second));

	ASSERT_EQ(0, answer(SERVER, &second));
	EXPECT_EQ(POLLIN, ready(other, POLLIN, 0));
	EXPECT_EQ(EAGAIN, call(NODE, RIO_COLLECT, &reply));
	ASSERT_EQ(0, answer(SERVER, &first));
	EXPECT_EQ(ENOENT, answer(SERVER, &first));

	/* A failed copy loses nothing. */
	EXPECT_EQ(EFAULT, call(NODE, RIO_COLLECT, NULL));
	ASSERT_EQ(0, call(NODE, RIO_COLLECT, &reply));
	EXPECT_EQ(0x100000001, reply.tag);
	EXPECT_EQ(1, reply.data[0]);
	ASSERT_EQ(0, call(other, RIO_COLLECT, &reply));
	EXPECT_EQ(2, reply.data[0]);
}

TEST_F(rack, a_refusal_carries_the_devices_code)
{
	struct rio_message message = cip(GET, 1);

	if (!fork()) {
		ready(SERVER, POLLIN, 5000);
		call(SERVER, RIO_TAKE_REQUEST, &message);
		message.error = EREMOTEIO;
		message.status = 0x14;
		_exit(call(SERVER, RIO_REPLY, &message));
	}
	EXPECT_EQ(EREMOTEIO, call(NODE, RIO_CALL, &message));
	EXPECT_EQ(0x14, message.status);
	wait(NULL);
}

TEST_F(rack, an_unanswered_request_times_out)
{
	struct rio_message message = cip(GET, 1);

	message.timeout_ms = 20;
	EXPECT_EQ(ETIMEDOUT, call(NODE, RIO_CALL, &message));
	EXPECT_EQ(EAGAIN, call(SERVER, RIO_TAKE_REQUEST, &message));
}

TEST_F(rack, reading_needs_neither_write_access_nor_the_claim)
{
	int viewer = open("/dev/rio/unit", O_RDONLY), claim = rig_hold(NODE, RIO_CLAIM, 0);

	EXPECT_EQ(0, submit(viewer, GET, 1));
	EXPECT_EQ(EBADF, submit(viewer, SET, 1));
	EXPECT_EQ(0, submit(NODE, GET, 1));
	EXPECT_EQ(EBUSY, submit(NODE, SET, 1));
	EXPECT_EQ(EBUSY, submit(NODE, 0x4c, 1));
	EXPECT_EQ(0, submit(claim, SET, 1));
	close(claim);
}

TEST_F(rack, a_dead_claimants_requests_are_never_sent)
{
	int claim = rig_hold(NODE, RIO_CLAIM, 10);
	struct rio_message message;

	ASSERT_EQ(0, submit(claim, SET, 1));
	ASSERT_EQ(POLLERR, ready(claim, 0, 5000));
	EXPECT_EQ(EAGAIN, call(SERVER, RIO_TAKE_REQUEST, &message));
	ASSERT_EQ(0, call(claim, RIO_COLLECT, &message));
	EXPECT_EQ(ESTALE, message.error);
}

TEST_F(rack, a_servers_death_fails_what_it_had)
{
	struct rio_message message;

	ASSERT_EQ(0, submit(NODE, GET, 1));
	ASSERT_EQ(0, submit(NODE, GET, 2));
	ASSERT_EQ(0, call(SERVER, RIO_TAKE_REQUEST, &message));
	close(SERVER);
	for (int i = 0; i < 2; i++) {
		ASSERT_EQ(0, call(NODE, RIO_COLLECT, &message));
		EXPECT_EQ(ENOLINK, message.error);
	}
	EXPECT_EQ(ENOLINK, submit(NODE, GET, 3));
}

TEST_F(rack, deleting_the_node_wakes_a_caller)
{
	struct rio_message message = cip(GET, 1);

	if (!fork()) {
		ready(SERVER, POLLIN, 5000);
		_exit(rig_delete("unit"));
	}
	EXPECT_EQ(ENODEV, call(NODE, RIO_CALL, &message));
	wait(NULL);
}

TEST_F(rack, a_descriptor_has_a_limit)
{
	for (int i = 0; i < RIO_MESSAGES_MAX; i++)
		ASSERT_EQ(0, submit(NODE, GET, i));
	EXPECT_EQ(ENOBUFS, submit(NODE, GET, 0));
}

TEST_F(rack, malformed_messages_are_refused)
{
	static struct rio_message bad[] = {
		{ .type = 0 },
		{ .type = 99 },
		{ .type = RIO_MESSAGE_CIP, .flags = 1 },
		{ .type = RIO_MESSAGE_CIP, .padding[6] = 1 },
		{ .type = RIO_MESSAGE_CIP, .address.raw[63] = 1 },
		{ .type = RIO_MESSAGE_CIP, .address.cip.service = 0x8e },
		{ .type = RIO_MESSAGE_CIP, .address.cip.flags = 4 },
		{ .type = RIO_MESSAGE_CIP, .address.cip.connection = 1 },
		{ .type = RIO_MESSAGE_BLOCK_READ, .address.raw[4] = 1 },
		{ .type = RIO_MESSAGE_PCCC, .address.pccc.padding = 1 },
	};
	struct rio_message large = { .type = RIO_MESSAGE_CIP, .size = RIO_MESSAGE_DATA + 1 };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, call(NODE, RIO_SUBMIT, &bad[i]));
	EXPECT_EQ(EMSGSIZE, call(NODE, RIO_CALL, &large));
}

TEST(the_networks_requests_reach_the_backend)
{
	struct rio_message message;
	struct rig rig;
	int backend;

	ASSERT_EQ(0, rig_create(&rig, RIO_ROLE_ADAPTER, 0, 0));
	EXPECT_EQ(ENOLINK, submit(rig.server, SET, 7));
	backend = rig_hold(rig.node, RIO_CLAIM, 0);
	EXPECT_EQ(0, submit(rig.server, SET, 7));
	EXPECT_EQ(0, call(backend, RIO_TAKE_REQUEST, &message));
	EXPECT_EQ(0, answer(backend, &message));
	EXPECT_EQ(0, call(rig.server, RIO_COLLECT, &message));
	EXPECT_EQ(7, message.data[0]);
	close(backend);
	rig_destroy(&rig);
}

TEST_HARNESS_MAIN
