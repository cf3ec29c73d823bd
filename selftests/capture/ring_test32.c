// SPDX-License-Identifier: GPL-2.0
/* RIO_CAPTURE and its descriptor, on a DeviceNet monitor that hears what the test sends. */
#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <linux/can.h>

#include <kselftest_harness.h>
#include <rio/rio.h>

#define DELETE "rioctl link del heard >/dev/null"

FIXTURE(ring)
{
	int link, can;
};

FIXTURE_SETUP(ring)
{
	struct sockaddr_can address = { .can_family = AF_CAN };

	ASSERT_EQ(0, system("[ -e /sys/class/net/vcan0 ] || ip link add vcan0 up type vcan"));
	ASSERT_EQ(0, system("rioctl link add heard bus=devicenet role=monitor device=vcan0 >&2"));
	self->link = open("/dev/rio/heard", O_RDONLY | O_NONBLOCK);
	self->can = socket(AF_CAN, SOCK_RAW, CAN_RAW);
	address.can_ifindex = if_nametoindex("vcan0");
	ASSERT_EQ(0, bind(self->can, (struct sockaddr *)&address, sizeof(address)));
}

FIXTURE_TEARDOWN(ring)
{
	EXPECT_EQ(0, system("[ ! -e /dev/rio/heard ] || " DELETE));
}

/* Returns the descriptor or a negative errno. */
static int start(int fd, struct rio_capture_request request)
{
	return ioctl(fd, RIO_CAPTURE, &request) ? -errno : request.fd;
}

#define START(fd, ...) start(fd, (struct rio_capture_request){ __VA_ARGS__ })

static bool send_frame(int can, canid_t id, uint8_t size)
{
	struct can_frame frame = { .can_id = id,
				   .can_dlc = size,
				   .data = { 1, 2, 3, 4, 5, 6, 7, 8 } };

	return write(can, &frame, sizeof(frame)) == sizeof(frame);
}

static int events(int fd, int timeout_ms)
{
	struct pollfd ready = { .fd = fd, .events = POLLIN };

	poll(&ready, 1, timeout_ms);
	return ready.revents;
}

TEST_F(ring, refuses_what_it_does_not_know)
{
	int fd = -1;

	EXPECT_EQ(-EINVAL, START(self->link, .flags = 1));
	EXPECT_EQ(-EINVAL, START(self->link, .padding[4] = 1));
	EXPECT_EQ(-EINVAL, START(self->link, .records = RIO_CAPTURE_RECORDS_MAX + 1));
	EXPECT_TRUE(ioctl(self->link, RIO_CAPTURE, NULL) && errno == EFAULT);
	for (int i = 0; i < RIO_CAPTURES_MAX; i++)
		ASSERT_LE(0, (fd = START(self->link)));
	EXPECT_EQ(-EUSERS, START(self->link));
	EXPECT_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
	close(fd);
	EXPECT_LE(0, START(self->link));
}

TEST_F(ring, keeps_the_newest_and_shows_the_gap)
{
	static const uint8_t data[RIO_CAPTURE_DATA] = { 1, 2, 3, 4, 5 };
	int small = START(self->link, .records = 3), large = START(self->link);
	struct rio_capture_record records[20];

	EXPECT_TRUE(read(small, records, sizeof(records)) < 0 && errno == EAGAIN);
	EXPECT_EQ(0, events(small, 0));
	for (int i = 0; i < 18; i++)
		ASSERT_TRUE(send_frame(self->can, 0x100 + i, i % 9));
	for (size_t i = 0; i < 18; i++) {
		ASSERT_EQ(POLLIN, events(large, 10000));
		ASSERT_EQ(sizeof(*records), read(large, records, sizeof(*records) + 1));
		EXPECT_EQ(i + 1, records[0].sequence);
		EXPECT_EQ(i % 9, records[0].size);
	}

	EXPECT_TRUE(read(small, records, sizeof(*records) - 1) < 0 && errno == EINVAL);
	ASSERT_EQ(4 * sizeof(*records), read(small, records, sizeof(records)));
	EXPECT_EQ(15, records[0].sequence);
	EXPECT_EQ(0x10e, records[0].id);
	EXPECT_EQ(0, records[0].flags | records[0].padding);
	EXPECT_EQ(0, memcmp(data, records[0].data, sizeof(data)));
	EXPECT_LE(records[0].timestamp_ns, records[3].timestamp_ns);
}

TEST_F(ring, outlives_its_link)
{
	int fd = START(self->link), waiting = START(self->link), status;
	struct rio_capture_record record;
	pid_t reader;

	ASSERT_TRUE(send_frame(self->can, 0x100, 0));
	fcntl(waiting, F_SETFL, 0);
	ASSERT_EQ(sizeof(record), read(waiting, &record, sizeof(record)));
	reader = fork();
	if (!reader)
		_exit(read(waiting, &record, sizeof(record)) < 0 ? errno : 0);
	ASSERT_EQ(0, system(DELETE));
	waitpid(reader, &status, 0);
	EXPECT_EQ(ENODEV, WEXITSTATUS(status));

	EXPECT_EQ(-ENODEV, START(self->link));
	close(self->link);
	EXPECT_EQ(POLLIN | POLLHUP, events(fd, 0));
	EXPECT_EQ(sizeof(record), read(fd, &record, sizeof(record)));
	EXPECT_TRUE(read(fd, &record, sizeof(record)) < 0 && errno == ENODEV);
}

TEST_HARNESS_MAIN
