// SPDX-License-Identifier: GPL-2.0
/* Claims, watchdogs, backends and safe states. */
#include <sys/mman.h>

#include "scanner_fixture.h"

TEST_F(rack, a_claim_keeps_others_out)
{
	int claim = rig_hold(NODE, RIO_CLAIM, 0);
	struct rio_status status = rig_status(NODE);

	ASSERT_LE(0, claim);
	EXPECT_EQ(FD_CLOEXEC, fcntl(claim, F_GETFD));
	EXPECT_EQ(RIO_STATUS_F_CLAIMED, status.flags);
	EXPECT_EQ(getpid(), status.claim_pid);
	EXPECT_STREQ("rig", status.claim_label);

	EXPECT_EQ(EBUSY, image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	EXPECT_EQ(EBUSY, call_u32(NODE, RIO_SET_INHIBIT, 1));
	EXPECT_EQ(-EBUSY, rig_hold(NODE, RIO_CLAIM, 0));
	EXPECT_EQ(-EBUSY, rig_hold(LINK, RIO_CLAIM, 0));
	EXPECT_EQ(1, pwrite(claim, "\x01", 1, 1));
	EXPECT_EQ(0x100, image_read(NODE, RIO_IMAGE_OUTPUTS));
	EXPECT_EQ(MAP_FAILED, mmap(NULL, 1, PROT_READ, MAP_SHARED, claim, 0));
	close(claim);
}

TEST_F(rack, closing_a_claim_zeroes_and_signals_ahead_of_the_queue)
{
	int claim = rig_hold(NODE, RIO_CLAIM, 0);
	struct rio_image_io io;

	ASSERT_EQ(0, image_write(claim, RIO_IMAGE_OUTPUTS, 1, 0));
	ASSERT_EQ(0, image_write(claim, RIO_IMAGE_OUTPUTS, 2, 0));
	close(claim);
	EXPECT_EQ(0, image_next(SERVER, &io));
	EXPECT_EQ(RIO_MODE_PROGRAM, io.mode);
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
	EXPECT_EQ(RIO_STATUS_F_SAFE, rig_status(NODE).flags);

	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 4, 0));
	EXPECT_EQ(4, image_next(SERVER, &io));
	EXPECT_EQ(RIO_MODE_RUN, io.mode);
}

TEST_F(rack, unclaimed_writes_stay)
{
	int other = open("/dev/rio/unit", O_RDWR);

	ASSERT_EQ(0, image_write(other, RIO_IMAGE_OUTPUTS, 7, 0));
	close(other);
	EXPECT_EQ(7, image_next(SERVER, NULL));
	EXPECT_EQ(NO_IMAGE, image_next(SERVER, NULL));
}

TEST_F(rack, a_missed_watchdog_ends_the_claim_for_good)
{
	struct rio_event_info event = { 0 };
	int claim = rig_hold(NODE, RIO_CLAIM, 100);

	ASSERT_EQ(0, image_write(claim, RIO_IMAGE_OUTPUTS, 9, 0));
	for (int i = 0; i < 10; i++) {
		usleep(30000);
		ASSERT_EQ(0, call(claim, RIO_KICK, NULL));
	}
	EXPECT_EQ(9, image_read(NODE, RIO_IMAGE_OUTPUTS));

	EXPECT_EQ(POLLERR, ready(claim, 0, 5000));
	EXPECT_EQ(0, image_read(NODE, RIO_IMAGE_OUTPUTS));
	EXPECT_EQ(ESTALE, image_write(claim, RIO_IMAGE_OUTPUTS, 9, 0));
	EXPECT_EQ(ESTALE, call(claim, RIO_KICK, NULL));
	ASSERT_EQ(0, call(claim, RIO_GET_EVENT, &event));
	EXPECT_EQ(RIO_EVENT_WATCHDOG, event.type);

	/* Its late close must not stop whoever came next. */
	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 3, 0));
	close(claim);
	EXPECT_EQ(3, image_read(NODE, RIO_IMAGE_OUTPUTS));
}

TEST_F(rack, a_claim_on_a_link_covers_its_nodes_but_anyone_may_leave_run)
{
	int claim;

	ASSERT_EQ(0, image_write(NODE, RIO_IMAGE_OUTPUTS, 1, 0));
	claim = rig_hold(LINK, RIO_CLAIM, 0);
	EXPECT_EQ(EBUSY, image_write(NODE, RIO_IMAGE_OUTPUTS, 2, 0));
	EXPECT_EQ(-EBUSY, rig_hold(NODE, RIO_CLAIM, 0));
	EXPECT_EQ(0, call_u32(LINK, RIO_SET_MODE, RIO_MODE_PROGRAM));
	EXPECT_EQ(EBUSY, call_u32(LINK, RIO_SET_MODE, RIO_MODE_RUN));
	EXPECT_EQ(0, call_u32(claim, RIO_SET_MODE, RIO_MODE_RUN));
	close(claim);
	EXPECT_EQ(0, image_read(NODE, RIO_IMAGE_OUTPUTS));
}

TEST_F(rack, an_inhibited_node_stays_so_whatever_its_bus_says)
{
	struct rio_image_io io;

	ASSERT_EQ(0, call_u32(NODE, RIO_SET_INHIBIT, 1));
	image_next(SERVER, &io);
	EXPECT_EQ(RIO_STATE_INHIBITED, io.state);
	rig_set_state(SERVER, RIO_STATE_ONLINE, 0);
	EXPECT_EQ(RIO_STATE_INHIBITED, rig_status(NODE).state);
	ASSERT_EQ(0, call_u32(NODE, RIO_SET_INHIBIT, 0));
	image_next(SERVER, &io);
	EXPECT_EQ(RIO_STATE_ONLINE, io.state);
}

TEST(a_rack_can_be_set_to_return_safe_from_a_loss)
{
	struct rio_image_io io;
	struct rig rig;

	ASSERT_EQ(0, rig_create(&rig, RIO_ROLE_SCANNER, 0, RIO_NODE_F_SAFE_ON_LOSS));
	EXPECT_EQ(0, image_write(rig.node, RIO_IMAGE_OUTPUTS, 1, 0));
	rig_set_state(rig.server, RIO_STATE_OFFLINE, 0);
	rig_set_state(rig.server, RIO_STATE_ONLINE, 0);
	EXPECT_EQ(0, image_next(rig.server, &io));
	EXPECT_EQ(RIO_MODE_PROGRAM, io.mode);
	rig_destroy(&rig);
}

FIXTURE(adapter)
{
	struct rig rig;
	int backend;
};

FIXTURE_SETUP(adapter)
{
	ASSERT_EQ(0, rig_create(&self->rig, RIO_ROLE_ADAPTER, 0, 0));
	self->backend = rig_hold(NODE, RIO_CLAIM, 0);
	ASSERT_EQ(0, image_next(self->backend, NULL));
}

FIXTURE_TEARDOWN(adapter)
{
	close(self->backend);
	rig_destroy(&self->rig);
}

TEST_F(adapter, a_backend_gets_each_image_in_order_and_then_the_loss)
{
	struct rio_image_io io;

	for (int i = 1; i <= 20; i++)
		ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_OUTPUTS, i, 0));
	rig_set_state(SERVER, RIO_STATE_OFFLINE, 0);
	for (int i = 1; i <= 20; i++) {
		EXPECT_EQ(i, image_next(self->backend, &io));
		EXPECT_EQ(RIO_MODE_RUN, io.mode);
	}
	EXPECT_EQ(0, image_next(self->backend, &io));
	EXPECT_EQ(RIO_STATE_OFFLINE, io.state);
	EXPECT_EQ(0, ready(self->backend, POLLIN, 0));
}

TEST_F(adapter, a_backend_that_falls_behind_sees_the_gap)
{
	struct rio_image_io before, after;

	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_OUTPUTS, 1000, 0));
	image_next(self->backend, &before);
	for (int i = 1; i <= RIO_BACKLOG + 3; i++)
		ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_OUTPUTS, i, 0));
	EXPECT_EQ(4, image_next(self->backend, &after));
	EXPECT_EQ(before.sequence + 4, after.sequence);
}

TEST_F(adapter, an_idle_scanner_zeroes_the_outputs)
{
	ASSERT_EQ(0, image_write(SERVER, RIO_IMAGE_OUTPUTS, 5, 0));
	rig_set_state(SERVER, RIO_STATE_ONLINE, RIO_MODE_PROGRAM);
	EXPECT_EQ(0, image_read(NODE, RIO_IMAGE_OUTPUTS));
}

TEST_F(adapter, a_node_is_silent_from_its_backends_death_until_the_next)
{
	struct rio_image_io io;

	ASSERT_EQ(0, image_write(self->backend, RIO_IMAGE_INPUTS, 6, 0));
	close(self->backend);
	EXPECT_EQ(0, image_next(SERVER, &io));
	EXPECT_EQ(RIO_STATE_OFFLINE, io.state);
	EXPECT_EQ(RIO_REASON_NO_BACKEND, rig_status(NODE).reason);

	self->backend = rig_hold(NODE, RIO_CLAIM, 0);
	EXPECT_EQ(0, image_next(SERVER, &io));
	EXPECT_EQ(RIO_STATE_ONLINE, io.state);
}

TEST_HARNESS_MAIN
