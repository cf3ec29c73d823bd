// SPDX-License-Identifier: GPL-2.0
/*
 * stopwatch CAUSE NEAR FAR SCAN_MS [PID]: how long the far end of a wire takes to become safe.
 *
 * NEAR is a node on a scanner, and FAR the node on an adapter that its outputs reach. In each round
 * a child process sets NEAR going; once FAR shows that, the cause is brought about at another point
 * in the scan. Prints the shortest and the longest time, in microseconds.
 */
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <librio.h>

#include "util/macros.h"
#include "util/number.h"

#define ROUNDS 4
#define SLOW_ROUNDS 2 /* where each ends in a new connection */
#define PATIENCE_NS (60 * NS_PER_S)
#define RETRY_US 50000
#define WATCHDOG_MS 100 /* safe_test.sh knows this */
#define KICK_US 20000

/* From each manual: the bit of the outputs that tells a running drive from a stopped one. */
static const struct sign {
	uint8_t byte, mask, going;
} signs[] = {
	[0] = { 0, 0xff, 0xff }, /* a rack */
	[RIO_PROFILE_POWERFLEX] = { 2, 0x01, 0x00 }, /* Stop */
	[RIO_PROFILE_ULTRA100] = { 1, 0x80, 0x80 }, /* Enable */
	[RIO_PROFILE_ABB] = { 0, 0x01, 0x01 }, /* Run Forward */
};

static struct end {
	int fd;
	struct rio_info info;
} near, far;

static pid_t claimant, backend, other;

static void end_open(struct end *end, const char *name)
{
	end->fd = rio_open(name, O_RDWR);
	if (end->fd < 0 || rio_get_info(end->fd, &end->info))
		errx(1, "cannot open %s", name);
}

static bool far_is_going(void)
{
	const struct sign *sign = &signs[near.info.profile];
	struct rio_image_stamp stamp;
	uint8_t byte = 0;

	rio_image_read(far.fd, RIO_IMAGE_OUTPUTS, sign->byte, &byte, 1, &stamp);
	/* A rack is judged by its outputs alone, which must really be off. */
	if (near.info.profile && (stamp.state != RIO_STATE_ONLINE || stamp.mode != RIO_MODE_RUN))
		return false;
	return (byte & sign->mask) == sign->going;
}

static bool near_is_online(void)
{
	struct rio_image_stamp stamp;

	return !rio_image_read(near.fd, RIO_IMAGE_INPUTS, 0, NULL, 0, &stamp) &&
	       stamp.state == RIO_STATE_ONLINE;
}

static void await(const struct end *end, bool (*holds)(void), bool wanted)
{
	struct pollfd change = { .fd = end->fd, .events = POLLIN };
	uint64_t deadline = number_now_ns() + PATIENCE_NS;

	while (holds() != wanted) {
		if (number_now_ns() > deadline)
			errx(1, "%s never %s", end->info.name, wanted ? "started" : "stopped");
		poll(&change, 1, 1000);
	}
}

static int claim_or_exit(const struct end *end, unsigned int watchdog_ms)
{
	int claim = rio_claim(rio_open(end->info.name, O_RDWR | O_NONBLOCK), "stopwatch",
			      watchdog_ms);

	if (claim < 0)
		errx(1, "cannot claim %s: %s", end->info.name, strerror(-claim));
	return claim;
}

/* One that has lost its scanner before is faulted. */
static void start_drive(int claim)
{
	uint64_t deadline = number_now_ns() + PATIENCE_NS;
	int ret;

	while ((ret = rio_drive_start(claim))) {
		if (number_now_ns() > deadline)
			errx(1, "%s does not start: %s", near.info.name, strerror(-ret));
		if (ret == -EIO)
			rio_drive_reset(claim);
		usleep(RETRY_US);
	}
}

/* Returns once the child has its claim. It kicks until SIGUSR1, which is its last. */
static pid_t start_child(const struct end *end, unsigned int watchdog_ms)
{
	struct timespec pause = { .tv_nsec = KICK_US * NS_PER_US };
	int claim, ready[2];
	sigset_t last;
	pid_t child;
	char byte;

	if (pipe(ready))
		err(1, "pipe");
	child = fork();
	if (child) {
		close(ready[1]);
		if (child < 0 || read(ready[0], &byte, 1) != 1)
			errx(1, "no claim on %s", end->info.name);
		close(ready[0]);
		return child;
	}

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	sigemptyset(&last);
	sigaddset(&last, SIGUSR1);
	sigprocmask(SIG_BLOCK, &last, NULL);
	claim = claim_or_exit(end, watchdog_ms);
	if (end->info.profile)
		start_drive(claim);
	else if (write(claim, "\xff", 1) != 1)
		err(1, "write");
	if (write(ready[1], "", 1) != 1)
		err(1, "write");
	while (sigtimedwait(&last, NULL, watchdog_ms ? &pause : NULL) < 0)
		rio_kick(claim);
	rio_kick(claim);
	for (;;)
		sleep(1000);
}

static void end_child(pid_t *child)
{
	kill(*child, SIGKILL);
	waitpid(*child, NULL, 0);
	*child = 0;
}

static void kill_claimant(bool on)
{
	if (on)
		kill(claimant, SIGKILL);
}

static void hang_claimant(bool on)
{
	if (on)
		kill(claimant, SIGUSR1);
}

static void kill_backend(bool on)
{
	if (on)
		kill(backend, SIGKILL);
	else
		end_child(&backend);
}

static void leave_run(bool on)
{
	int link = rio_open(near.info.link, O_RDWR);

	if (rio_set_mode(link, on ? RIO_MODE_PROGRAM : RIO_MODE_RUN))
		errx(1, "cannot change the mode of %s", near.info.link);
	close(link);
}

static void cut_wire(bool on)
{
	kill(other, on ? SIGUSR1 : SIGUSR2);
}

static void cut_loopback(bool on)
{
	struct ifreq request = { .ifr_name = "lo", .ifr_flags = on ? 0 : IFF_UP };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	if (ioctl(fd, SIOCSIFFLAGS, &request))
		err(1, "lo");
	close(fd);
}

static void hang_daemon(bool on)
{
	kill(other, on ? SIGSTOP : SIGCONT);
}

static void kill_daemon(bool on)
{
	if (on)
		kill(other, SIGKILL);
}

static const struct cause {
	const char *name;
	void (*bring_about)(bool on);
	unsigned int rounds;
	bool loses_node, needs_pid;
} causes[] = {
	{ "claimant-dead", kill_claimant, ROUNDS },
	{ "watchdog", hang_claimant, ROUNDS },
	{ "idle", leave_run, ROUNDS },
	{ "cable", cut_wire, SLOW_ROUNDS, true, true },
	{ "ethernet", cut_loopback, SLOW_ROUNDS, true },
	{ "riod-hung", hang_daemon, SLOW_ROUNDS, true, true },
	{ "riod-dead", kill_daemon, 1, true, true },
	/* The other way: until NEAR no longer takes FAR's inputs for current. */
	{ "backend-dead", kill_backend, SLOW_ROUNDS, true },
};

static uint64_t measure(const struct cause *cause, unsigned int delay_us)
{
	bool backwards = cause->bring_about == kill_backend;
	uint64_t start, taken;

	if (!far.info.profile && !backend)
		backend = start_child(&far, 0);
	await(&near, near_is_online, true);
	claimant = start_child(&near, cause->bring_about == hang_claimant ? WATCHDOG_MS : 0);
	await(&far, far_is_going, true);
	usleep(delay_us);
	if (!far_is_going() || !near_is_online())
		errx(1, "%s stopped without cause", far.info.name);

	start = number_now_ns();
	cause->bring_about(true);
	await(backwards ? &near : &far, backwards ? near_is_online : far_is_going, false);
	taken = number_now_ns() - start;

	/* Both ends are to know of a loss before the next round. */
	if (cause->loses_node)
		await(&near, near_is_online, false);
	end_child(&claimant);
	cause->bring_about(false);
	return taken;
}

int main(int argc, char **argv)
{
	const struct cause *cause = causes;
	uint64_t least = UINT64_MAX, most = 0;

	while (argc > 1 && cause < causes + ARRAY_SIZE(causes) && strcmp(cause->name, argv[1]))
		cause++;
	if (cause == causes + ARRAY_SIZE(causes) || argc != 5 + cause->needs_pid)
		errx(2, "usage: stopwatch CAUSE NEAR FAR SCAN_MS [PID]");
	end_open(&near, argv[2]);
	end_open(&far, argv[3]);
	other = cause->needs_pid ? atoi(argv[5]) : 0;

	/* The first round is the worst, for the outputs have only just left. */
	for (unsigned int round = 0; round < cause->rounds; round++) {
		uint64_t taken = measure(cause, round * atoi(argv[4]) * 1000 / cause->rounds);

		least = MIN(least, taken);
		most = MAX(most, taken);
	}
	if (backend) {
		end_child(&backend);
		await(&near, near_is_online, false);
	}
	printf("%lld %lld\n", (long long)(least / NS_PER_US), (long long)(most / NS_PER_US));
	return 0;
}
