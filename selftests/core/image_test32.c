// SPDX-License-Identifier: GPL-2.0
/* Images: read, write, poll, mmap, and that edges survive. */
#include <sys/mman.h>
#include <sys/wait.h>

#include "scanner_fixture.h"

TEST_F(rack, read_and_write_keep_their_offset)
{
	char data[16];

	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_INPUTS, 0x6867666564636261, 0));
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(RIG_SIZE, read(NODE, data, sizeof(data)));
		EXPECT_EQ(0, memcmp(data, "abcdefgh", RIG_SIZE));
		EXPECT_EQ(2, write(NODE, "\x01\x02", 2));
	}
	EXPECT_EQ(2, pread(NODE, data, sizeof(data), 6));
	EXPECT_EQ('g', data[0]);
	EXPECT_EQ(1, pwrite(NODE, "\x07", 1, 7));
	EXPECT_EQ(0x0700000000000201, image_next(SERVER, NULL));
}

TEST_F(rack, a_write_past_the_end_changes_nothing)
{
	EXPECT_EQ(-1, pwrite(NODE, "ab", 2, 7));
	EXPECT_EQ(ERANGE, errno);
	EXPECT_EQ(0, image_read(NODE, RIO_IMAGE_OUTPUTS));
	EXPECT_EQ(EACCES, image_write(NODE, RIO_IMAGE_INPUTS, 1, 0));
	EXPECT_EQ(ENOENT, image_write(NODE, RIO_IMAGE_CONTROL, 1, 0));
}

TEST_F(rack, stale_inputs_are_never_read_as_good)
{
	struct image image = { .io.size = RIG_SIZE };
	char data[RIG_SIZE];

	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_INPUTS, 5, 0));
	close(SERVER);
	EXPECT_EQ(-1, read(NODE, data, sizeof(data)));
	EXPECT_EQ(ENOLINK, errno);
	ASSERT_EQ(0, call(NODE, RIO_READ_IMAGE, &image));
	EXPECT_EQ(RIO_STATE_OFFLINE, image.io.state);
	EXPECT_EQ(5, image.data[0]);
	EXPECT_NE(0, image.io.timestamp_ns);
}

TEST_F(rack, a_masked_write_changes_only_its_bits)
{
	struct image image = {
		.io = { .id = RIO_IMAGE_OUTPUTS,
			.flags = RIO_IMAGE_F_MASK,
			.offset = 1,
			.size = 2 },
		.data = { 0x00, 0xff, 0x0f, 0x81 },
	};

	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 0x1122334455, 0));
	ASSERT_EQ(0, call(NODE, RIO_WRITE_IMAGE, &image));
	EXPECT_EQ(0x1122b34055, image_read(NODE, RIO_IMAGE_OUTPUTS));
}

TEST_F(rack, poll_wakes_on_change_only)
{
	EXPECT_EQ(POLLIN, ready(NODE, POLLIN, 0));
	image_read(NODE, RIO_IMAGE_INPUTS);
	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_INPUTS, 0, 0));
	EXPECT_EQ(0, ready(NODE, POLLIN, 0));
	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_INPUTS, 1, 0));
	EXPECT_EQ(POLLIN, ready(NODE, POLLIN, 0));
	ASSERT_EQ(0, call_u32(NODE, RIO_SET_WATCH, RIO_WATCH_REPLY));
	EXPECT_EQ(0, ready(NODE, POLLIN, 0));
}

TEST_F(rack, pulses_are_sent_in_order_and_the_writer_waits)
{
	static const uint64_t sent[] = { 1, 0, 1, 0 };
	int impatient = open("/dev/rio/unit", O_RDWR | O_NONBLOCK), status;

	for (size_t i = 0; i < ARRAY_SIZE(sent); i++)
		ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, sent[i], 0));
	EXPECT_EQ(EAGAIN, image_write(impatient, RIO_IMAGE_OUTPUTS, 1, 0));
	EXPECT_EQ(0, ready(NODE, POLLOUT, 0));
	if (!fork())
		_exit(image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	usleep(10000);

	for (size_t i = 0; i < ARRAY_SIZE(sent); i++)
		EXPECT_EQ(sent[i], image_next(SERVER, NULL));
	wait(&status);
	EXPECT_EQ(0, status);
	EXPECT_EQ(1, image_next(SERVER, NULL));
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
}

TEST_F(rack, changes_that_undo_nothing_travel_together)
{
	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 3, 0));
	EXPECT_EQ(3, image_next(SERVER, NULL));
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
}

TEST_F(rack, a_level_never_queues)
{
	for (int i = 1; i <= 100; i++)
		ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, i, RIO_IMAGE_F_LEVEL));
	EXPECT_EQ(100, image_next(SERVER, NULL));
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
}

TEST_F(rack, pulses_do_not_play_back_after_an_outage)
{
	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 3, 0));
	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 2, 0));
	ASSERT_EQ(0, rig_set_state(SERVER, RIO_STATE_OFFLINE, 0));
	ASSERT_EQ(0, rig_set_state(SERVER, RIO_STATE_ONLINE, 0));
	EXPECT_EQ(2, image_next(SERVER, NULL));
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
}

TEST_F(rack, the_mapping_is_read_only_and_outlives_the_node)
{
	const volatile struct rio_map *map;
	struct rio_info info;
	uint64_t sequence;

	ASSERT_EQ(0, call(NODE, RIO_GET_INFO, &info));
	EXPECT_EQ(MAP_FAILED, mmap(NULL, info.map_size, PROT_WRITE, MAP_SHARED, NODE, 0));
	EXPECT_EQ(MAP_FAILED, mmap(NULL, 2 * info.map_size, PROT_READ, MAP_SHARED, NODE, 0));
	map = mmap(NULL, info.map_size, PROT_READ, MAP_SHARED, NODE, 0);
	ASSERT_NE(MAP_FAILED, map);
	EXPECT_EQ(-1, mprotect((void *)map, info.map_size, PROT_WRITE));

	sequence = map->images[RIO_IMAGE_INPUTS].sequence;
	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_INPUTS, 0x42, 0));
	EXPECT_EQ(0, map->lock & 1);
	EXPECT_EQ(RIO_STATE_ONLINE, map->state);
	EXPECT_EQ(sequence + 1, map->images[RIO_IMAGE_INPUTS].sequence);
	EXPECT_EQ(0x42, ((const volatile uint8_t *)map)[map->images[RIO_IMAGE_INPUTS].offset]);

	rig_destroy(&self->rig);
	EXPECT_EQ(RIO_STATE_REMOVED, map->state);
}

TEST_F(rack, events_are_numbered_so_that_a_loss_shows)
{
	struct rio_event_info event = { 0 };
	int watcher = open("/dev/rio/unit", O_RDONLY);
	uint64_t first;

	EXPECT_EQ(EAGAIN, call(watcher, RIO_GET_EVENT, &event));
	ASSERT_EQ(0, rig_set_state(SERVER, RIO_STATE_FAULTED, 0));
	EXPECT_EQ(POLLPRI, ready(watcher, POLLPRI, 0));
	ASSERT_EQ(0, call(watcher, RIO_GET_EVENT, &event));
	EXPECT_EQ(RIO_EVENT_STATE, event.type);
	EXPECT_EQ(RIO_STATE_FAULTED, event.state);
	EXPECT_EQ(0, ready(watcher, POLLPRI, 0));

	first = event.sequence;
	for (int i = 0; i < 40; i++)
		ASSERT_EQ(0, rig_set_state(SERVER, i & 1, 0));
	event.sequence = 0;
	ASSERT_EQ(0, call(watcher, RIO_GET_EVENT, &event));
	EXPECT_EQ(first + 40 - 31, event.sequence);
}

TEST_F(rack, a_read_only_descriptor_changes_nothing)
{
	int viewer = open("/dev/rio/unit", O_RDONLY), link = open("/dev/rio/net", O_RDONLY);

	EXPECT_EQ(0, image_read(viewer, RIO_IMAGE_OUTPUTS));
	EXPECT_EQ(EBADF, image_write(viewer, RIO_IMAGE_OUTPUTS, 1, 0));
	EXPECT_EQ(EBADF, call_u32(viewer, RIO_SET_INHIBIT, 1));
	EXPECT_EQ(EBADF, call_u32(link, RIO_SET_MODE, RIO_MODE_PROGRAM));
	EXPECT_EQ(-EBADF, rig_hold(viewer, RIO_CLAIM, 0));
}

TEST_F(rack, padding_and_unknown_flags_are_refused)
{
	struct image padded = { .io.padding[4] = 1 };
	struct rio_event_info event = { .padding[2] = 1 };
	struct rio_claim_request claims[] = {
		{ .flags = 1 },
		{ .padding[4] = 1 },
		{ .label = "\033[2J" },
	};
	struct rio_restart restarts[] = { { .flags = 4 }, { .padding[3] = 1 } };
	struct rio_status statuses[] = { { .padding[7] = 1 }, { .flags = 1 }, { .state = 99 } };

	EXPECT_EQ(EINVAL, call(NODE, RIO_READ_IMAGE, &padded));
	EXPECT_EQ(EINVAL, call(NODE, RIO_WRITE_IMAGE, &padded));
	EXPECT_EQ(EINVAL, call(SERVER, RIO_NEXT_IMAGE, &padded));
	EXPECT_EQ(EINVAL, image_write(NODE, RIO_IMAGE_OUTPUTS, 0, 4));
	EXPECT_EQ(EINVAL, call(NODE, RIO_GET_EVENT, &event));
	EXPECT_EQ(EINVAL, call_u32(NODE, RIO_SET_WATCH, 1U << 31));
	EXPECT_EQ(EINVAL, call_u32(NODE, RIO_SET_INHIBIT, 2));
	EXPECT_EQ(EINVAL, call_u32(LINK, RIO_SET_MODE, 3));
	for (size_t i = 0; i < ARRAY_SIZE(claims); i++)
		EXPECT_EQ(EINVAL, call(NODE, RIO_CLAIM, &claims[i]));
	for (size_t i = 0; i < ARRAY_SIZE(restarts); i++)
		EXPECT_EQ(EINVAL, call(NODE, RIO_RESTART, &restarts[i]));
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		EXPECT_EQ(EINVAL, call(SERVER, RIO_SET_STATUS, &statuses[i]));
	EXPECT_EQ(ENOTTY, call(NODE, _IO(RIO_IOCTL_TYPE, 0xff), NULL));
	EXPECT_EQ(EFAULT, call(NODE, RIO_GET_STATUS, NULL));
}

TEST_HARNESS_MAIN
