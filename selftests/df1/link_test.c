// SPDX-License-Identifier: GPL-2.0
/* A link's device and a database's, as applications use them. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include <kselftest_harness.h>
#include <librio.h>
#include <rio/database.h>
#include <rio/df1.h>

#define MASTER "[link a]\nbus = df1\nrole = master\ndevice = /run/a\n"
#define SLAVE "[link b]\nbus = df1\nrole = slave\ndevice = /run/b\n"
#define LISTED "mode = run\ndatabase = near\ncommands = list.csv\n"
#define QUICK "baud = 115200\nack-timeout = 5ms\ntimeout = 20ms\n"
#define WRITES 1000 /* the host test of the same logic has ten times as many */
#define USERS 4

/* Starts a shell command that prints "ready", and waits for that. */
static pid_t start(const char *command)
{
	char line[8] = {}, *argv[] = { "sh", "-c", (char *)command, NULL };
	posix_spawn_file_actions_t actions;
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return -1;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	if (posix_spawnp(&pid, "sh", &actions, NULL, argv, environ))
		return -1;
	close(ends[1]);
	return read(ends[0], line, sizeof(line)) > 0 ? pid : -1;
}

static void stop(pid_t pid)
{
	if (pid > 0 && !kill(pid, SIGTERM))
		waitpid(pid, NULL, 0);
}

FIXTURE(line)
{
	pid_t wire, riod;
	int master;
};

static bool set_up(FIXTURE_DATA(line) * self, const char *wire, const char *config)
{
	FILE *file = fopen("/run/line.ini", "w");

	fputs(config, file);
	fclose(file);
	self->wire = start(wire);
	self->riod = start("exec riod /run/line.ini");
	self->master = rio_open("a", O_RDWR);
	return self->wire > 0 && self->riod > 0 && self->master >= 0;
}

static bool set_up_database(FIXTURE_DATA(line) * self, const char *commands)
{
	FILE *file = fopen("/run/list.csv", "w");

	fputs(commands, file);
	fclose(file);
	return set_up(self, "exec riowire /run/a /run/b",
		      MASTER LISTED SLAVE "database = far\n[database near]\n[database far]\n");
}

FIXTURE_SETUP(line)
{
}

FIXTURE_TEARDOWN(line)
{
	stop(self->riod);
	EXPECT_EQ(0, system("for n in a b near.db far.db; do rioctl link del $n 2>&-; done; true"));
	stop(self->wire);
}

static struct rio_message command(uint8_t cmd, const void *data, size_t size)
{
	struct rio_message message = {
		.type = RIO_MESSAGE_PCCC,
		.address.pccc = { .station = 1, .command = cmd },
		.size = size,
	};

	memcpy(message.data, data, size);
	return message;
}

#define COMMAND(cmd, ...) \
	command(cmd, (uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ }))

static int call(int fd, struct rio_message message)
{
	return rio_message_call(fd, &message);
}

static uint16_t word_of(int database, unsigned int address)
{
	uint8_t bytes[2] = {};

	rio_image_read(database, RIO_IMAGE_INPUTS, 2 * address, bytes, 2, NULL);
	return bytes[0] | bytes[1] << 8;
}

static int set_word(int database, unsigned int address, uint8_t value)
{
	return rio_image_write(database, RIO_IMAGE_OUTPUTS, 2 * address, &value, NULL, 1, 0);
}

static void await_word(int database, unsigned int address, uint16_t value)
{
	while (word_of(database, address) != value)
		poll(&(struct pollfd){ database, POLLIN }, 1, -1);
}

/* Lets the master's list go round twice more, by the count of its replies. */
static void await_passes(int database)
{
	uint16_t before = word_of(database, 7610);

	while ((uint16_t)(word_of(database, 7610) - before) < 3)
		poll(&(struct pollfd){ database, POLLIN }, 1, -1);
}

static bool echoes_are_its_own(uint8_t user)
{
	int fd = rio_open("a", O_RDONLY);

	for (int i = 0; i < 50; i++) {
		struct rio_message message = COMMAND(0x06, 0x00, user, i);

		if (rio_message_call(fd, &message) || message.data[0] != user ||
		    message.data[1] != i)
			return false;
	}
	return true;
}

TEST_F(line, each_reply_returns_to_its_asker)
{
	pid_t users[USERS];
	int status;

	ASSERT_TRUE(set_up_database(self, "1,0,0,10,0,1,502,N,7,0,0\n"));
	for (int user = 0; user < USERS; user++) {
		users[user] = fork();
		if (!users[user])
			_exit(!echoes_are_its_own(user));
	}
	for (int user = 0; user < USERS; user++) {
		waitpid(users[user], &status, 0);
		EXPECT_EQ(0, status);
	}
}

TEST_F(line, bad_requests_are_refused)
{
	struct rio_df1_probe probe = { .check = RIO_DF1_CRC, .station = 1, .timeout_ms = 500 }, bad;
	struct rio_message message = COMMAND(0x06, 0x00);
	int reader, claim;

	ASSERT_TRUE(set_up(self, "exec riowire /run/a /run/b", MASTER SLAVE));
	reader = rio_open("a", O_RDONLY);
	EXPECT_EQ(-EREMOTEIO, call(reader, COMMAND(0x0f, 0xa2, 2, 7, 0x89, 0, 0)));
	EXPECT_EQ(-EBADF, call(reader, COMMAND(0x08, 0, 0, 1, 0)));
	EXPECT_EQ(-EINVAL, call(self->master, COMMAND(0x46, 0x03)));
	EXPECT_EQ(-EOPNOTSUPP, call(self->master, (struct rio_message){ .type = RIO_MESSAGE_CIP }));
	EXPECT_EQ(-EOPNOTSUPP, call(reader, (struct rio_message){ .type = RIO_MESSAGE_DF1_POLL }));
	message.size = RIO_DF1_DATA_MAX + 1;
	EXPECT_EQ(-EMSGSIZE, call(self->master, message));

	EXPECT_EQ(0, ioctl(reader, RIO_DF1_PROBE, &probe));
	for (int i = 0; i < 5; i++) {
		uint32_t *fields[] = { &bad.check, &bad.station, &bad.timeout_ms, &bad.flags,
				       bad.padding };

		bad = probe;
		*fields[i] = 1 << 16;
		EXPECT_TRUE(ioctl(reader, RIO_DF1_PROBE, &bad) && errno == EINVAL);
	}

	claim = rio_claim(self->master, "test", 0);
	probe.baud = 9600;
	EXPECT_EQ(-EBUSY, call(self->master, COMMAND(0x08, 0, 0, 1, 0)));
	EXPECT_TRUE(ioctl(reader, RIO_DF1_PROBE, &probe) && errno == EBUSY);
	close(claim);
	EXPECT_EQ(0, ioctl(reader, RIO_DF1_PROBE, &probe));
	ASSERT_EQ(0, seteuid(1));
	EXPECT_TRUE(ioctl(reader, RIO_DF1_PROBE, &probe) && errno == EPERM);
	ASSERT_EQ(0, seteuid(0));
}

TEST_F(line, deleting_a_link_ends_its_requests)
{
	struct rio_message message = COMMAND(0x06, 0x03);
	int slave;

	ASSERT_TRUE(set_up(self, "exec riowire /run/a /run/b", MASTER "window = 4\n" SLAVE));
	slave = rio_claim(rio_open("b", O_RDWR), "test", 0);
	for (int i = 0; i < 12; i++)
		ASSERT_EQ(0, rio_message_submit(self->master, &message));
	while (rio_message_take(slave, &message))
		poll(&(struct pollfd){ slave, POLLIN }, 1, 10);
	EXPECT_EQ(0, message.address.pccc.source);
	ASSERT_EQ(0, system("rioctl link del b a"));
	EXPECT_EQ(-ENODEV, rio_message_reply(slave, &message));
	EXPECT_EQ(-ENODEV, call(self->master, COMMAND(0x06, 0x03)));
}

static void execute_all(int slave, uint8_t *runs)
{
	struct rio_message message;

	while (!rio_message_take(slave, &message)) {
		unsigned int number = message.data[2] | message.data[3] << 8;

		runs[message.size == 4 && number < WRITES ? number : WRITES]++;
		message.size = 0;
		rio_message_reply(slave, &message);
	}
}

TEST_F(line, no_write_is_lost_unreported_or_run_twice)
{
	static uint8_t runs[WRITES + 1];
	struct rio_message message;
	int slave, done = 0;

	ASSERT_TRUE(set_up(self, "exec riowire --corrupt 0.5% --drop 0.5% --seed 5 /run/a /run/b",
			   MASTER QUICK SLAVE QUICK));
	slave = rio_claim(rio_open("b", O_RDWR), "test", 0);
	ASSERT_EQ(0, rio_set_watch(slave, RIO_WATCH_REQUEST));
	ASSERT_EQ(0, rio_set_watch(self->master, RIO_WATCH_REPLY));
	for (int number = 0; number < WRITES; number++) {
		message = COMMAND(0x08, 0x10, 0x10, number, number >> 8);
		ASSERT_EQ(0, rio_message_submit(self->master, &message));
		while (rio_message_collect(self->master, &message)) {
			poll((struct pollfd[]){ { self->master, POLLIN }, { slave, POLLIN } }, 2,
			     -1);
			execute_all(slave, runs);
		}
		ASSERT_TRUE(message.error || runs[number]);
		done += !message.error;
	}
	for (int number = 0; number < WRITES; number++)
		ASSERT_LE(runs[number], 1);
	EXPECT_EQ(0, runs[WRITES]);
	EXPECT_GT(done, WRITES * 95 / 100);
}

TEST_F(line, ports_and_applications_lose_no_update)
{
	struct rio_message message;
	int far;

	ASSERT_TRUE(set_up_database(self, "1,0,0,10,0,1,502,N,7,0,0\n"));
	far = rio_open("far", O_RDWR);
	/* The station counts in the high byte of a word, and the application in the low one. */
	for (int i = 1; i <= 200; i++) {
		message = COMMAND(0x0f, 0xab, 2, 7, 0x89, 0, 0, 0x00, 0xff, 0, i);
		ASSERT_EQ(0, rio_message_submit(self->master, &message));
		usleep(i * 3);
		ASSERT_EQ(0, set_word(far, 0, i));
		while (rio_message_collect(self->master, &message))
			usleep(100);
		ASSERT_EQ(i * 0x101, word_of(far, 0));
		message = COMMAND(0x01, 0, 0, 2);
		ASSERT_EQ(0, rio_message_call(self->master, &message));
		ASSERT_EQ(i * 0x101, message.data[0] | message.data[1] << 8);
	}
}

TEST_F(line, a_pulse_reaches_the_slave)
{
	int near, far;

	ASSERT_TRUE(set_up_database(self, "2,100,0,1,0,1,5,0\n"));
	near = rio_open("near", O_RDWR);
	far = rio_open("far", O_RDONLY);
	kill(self->riod, SIGSTOP);
	ASSERT_EQ(0, set_word(near, 100, 1));
	ASSERT_EQ(0, set_word(near, 100, 0));
	kill(self->riod, SIGCONT);
	await_word(far, 7613, 2);
	EXPECT_EQ(0, word_of(far, 0));
}

TEST_F(line, a_lost_claim_holds_the_writes)
{
	int near, far, claim;

	ASSERT_TRUE(set_up_database(self, "1,0,0,1,0,1,2,1\n1,100,0,1,0,1,5,0\n"));
	near = rio_open("near", O_RDWR);
	far = rio_open("far", O_RDWR);
	claim = rio_claim(near, "test", 0);
	ASSERT_EQ(0, set_word(claim, 100, 7));
	await_word(far, 0, 7);
	close(claim);
	await_passes(near);
	ASSERT_EQ(0, set_word(far, 0, 9));
	await_passes(near);
	EXPECT_EQ(9, word_of(far, 0));
	EXPECT_EQ(7, word_of(near, 100));
	ASSERT_EQ(0, set_word(near, 100, 8));
	await_word(far, 0, 8);
}

TEST_HARNESS_MAIN
