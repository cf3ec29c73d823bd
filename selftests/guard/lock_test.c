// SPDX-License-Identifier: GPL-2.0
/* Programs that change the configuration take turns. */
#include "kselftest_harness.h"

#include "config/netlink.h"
#include "plant.h"

#define SETTLE_US 2000000

static struct netlink *take_lock(void)
{
	struct error err;
	struct netlink *netlink = netlink_open(&err);

	if (netlink && !netlink_lock(netlink, 0, &err))
		return netlink;
	netlink_close(netlink);
	return NULL;
}

/* The link "net" at 127.0.0.@version, with @racks named after @version. */
static bool write_file(const char *path, int version, int racks)
{
	FILE *file = fopen(path, "w");

	if (!file)
		return false;
	fprintf(file, "[link net]\nbus = enip\nrole = adapter\nallow = 127.0.0.%d\n", version);
	for (int i = 0; i < racks; i++)
		fprintf(file,
			"[rack r%d-%d]\nlink = net\naddress = 127.0.1.%d\ninputs = 2\noutputs = 2\n",
			version, i, i + 1);
	return !fclose(file);
}

static int status_of(pid_t pid)
{
	int status = -1;

	waitpid(pid, &status, 0);
	return status;
}

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

TEST(one_socket_has_it_until_it_unlocks_or_closes)
{
	struct netlink *first = take_lock(), *second;
	struct error err;

	ASSERT_NE(NULL, first);
	second = netlink_open(&err);
	netlink_unlock(second);
	EXPECT_EQ(-1, netlink_lock(second, 100, &err));
	EXPECT_EQ(EAGAIN, err.code);
	netlink_unlock(first);
	EXPECT_EQ(0, netlink_lock(second, 0, &err));
	netlink_close(first);
	EXPECT_EQ(NULL, take_lock());
	netlink_close(second);
	EXPECT_NE(NULL, take_lock());
}

TEST(apply_and_del_wait_their_turn)
{
	static const char *const commands[] = { "exec rioctl apply /run/a.ini 2>&1",
						"exec rioctl link del net" };

	ASSERT_TRUE(write_file("/run/a.ini", 1, 0));
	for (int i = 0; i < 2; i++) {
		struct netlink *lock = take_lock();
		pid_t pid = spawn(commands[i]);

		usleep(SETTLE_US);
		EXPECT_EQ(i, exists("/dev/rio/net"));
		netlink_close(lock);
		EXPECT_EQ(0, status_of(pid));
		EXPECT_EQ(!i, exists("/dev/rio/net"));
	}
}

TEST(riod_serves_on_while_its_reload_waits)
{
	struct netlink *lock;
	pid_t riod;

	ASSERT_TRUE(write_file("/run/a.ini", 1, 1));
	riod = spawn("exec riod --watchdog 1s /run/a.ini");
	usleep(SETTLE_US);
	lock = take_lock();
	ASSERT_NE(NULL, lock);
	ASSERT_TRUE(write_file("/run/a.ini", 1, 2));
	kill(riod, SIGHUP);
	usleep(SETTLE_US);
	EXPECT_FALSE(exists("/dev/rio/r1-1"));
	EXPECT_EQ(0, shell("rioctl wait net --timeout 100ms"));
	netlink_close(lock);
	usleep(SETTLE_US);
	EXPECT_TRUE(exists("/dev/rio/r1-1"));
	kill(riod, SIGTERM);
	EXPECT_EQ(0, status_of(riod));
}

TEST(simultaneous_applies_leave_one_file_whole)
{
	char path[32], command[64];
	pid_t pids[4];

	for (int i = 0; i < ARRAY_SIZE(pids); i++) {
		sprintf(path, "/run/%d.ini", i);
		ASSERT_TRUE(write_file(path, i + 1, 12));
	}
	for (int i = 0; i < ARRAY_SIZE(pids); i++) {
		sprintf(command, "exec rioctl apply /run/%d.ini 2>&1", i);
		pids[i] = spawn(command);
	}
	for (int i = 0; i < ARRAY_SIZE(pids); i++)
		EXPECT_EQ(0, status_of(pids[i]));
	EXPECT_EQ(0,
		  shell("for i in 0 1 2 3; do %s; done | %s | grep -qx 1",
			"rioctl apply --dry-run /run/$i.ini 2>&1", "grep -c 'nothing to change'"));
}

TEST_HARNESS_MAIN
