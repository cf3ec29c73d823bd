// SPDX-License-Identifier: GPL-2.0
/* RIO_SET_TIMING and RIO_A_TIMING. */
#include "scanner_fixture.h"

static const struct rio_timing sample = { 3, 60, 10, 30, 30, 1, 4 };

static struct rio_timing timing_of(int fd)
{
	struct rio_timing timing = { .cycles = -1 };
	static struct packet packet;
	struct rio_info info;
	const void *found;

	call(fd, RIO_GET_INFO, &info);
	packet_named(&packet, RIO_CMD_GET, info.name);
	found = packet_talk(&packet) ? NULL : packet_find(&packet, RIO_A_TIMING);
	if (found)
		memcpy(&timing, found, sizeof(timing));
	return timing;
}

TEST_F(rack, a_report_is_shown_for_a_while)
{
	int claim = rig_hold(LINK, RIO_CLAIM, 0);
	struct rio_timing timing = sample;

	EXPECT_EQ(0, timing_of(LINK).cycles);
	ASSERT_EQ(0, call(claim, RIO_SET_TIMING, &timing));
	timing = timing_of(LINK);
	EXPECT_EQ(0, memcmp(&timing, &sample, sizeof(timing)));
	usleep(1000 * RIO_TIMING_VALID_MS);
	EXPECT_EQ(0, timing_of(LINK).cycles);
	close(claim);
}

TEST_F(rack, only_the_holder_of_a_link_reports_and_only_sense)
{
	struct rio_timing timing = sample;
	struct rio_timing nonsense[] = {
		{ 3, 60, 31, 30, 30 }, { 3, 60, 10, 31, 30 }, { 3, 29, 10, 30, 30 },
		{ 0, 60, 10, 30, 30 }, { .busy_ns = 1 },      { .padding[9] = 1 },
	};
	int claim;

	EXPECT_EQ(EOPNOTSUPP, call(LINK, RIO_SET_TIMING, &timing));
	EXPECT_EQ(EOPNOTSUPP, call(SERVER, RIO_SET_TIMING, &timing));
	claim = rig_hold(LINK, RIO_CLAIM, 0);
	for (size_t i = 0; i < sizeof(nonsense) / sizeof(*nonsense); i++)
		EXPECT_EQ(EINVAL, call(claim, RIO_SET_TIMING, &nonsense[i]));
	EXPECT_EQ(0, timing_of(LINK).cycles);
	close(claim);
}

TEST_HARNESS_MAIN
