// SPDX-License-Identifier: GPL-2.0
/*
 * canrelay INTERFACE INTERFACE SEED LOST REPEATED: a bad cable between two CAN interfaces.
 *
 * LOST and REPEATED are frames in a million. CAN's own check turns corruption into loss, and a
 * frame comes twice when only its sender saw an error in its last bit. The signals and the lines
 * that it prints are riowire's.
 */
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/can.h>

#define MILLION 1000000
#define RECEIVE_BUFFER (8 << 20)

static struct {
	long lost, repeated;
} chance;

static struct {
	unsigned long frames, lost, repeated;
} count;

static bool cut;

static int open_interface(const char *name)
{
	struct sockaddr_can address = { .can_family = AF_CAN, .can_ifindex = if_nametoindex(name) };
	int fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW), size = RECEIVE_BUFFER;

	if (!address.can_ifindex || bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		err(1, "%s", name);
	return fd;
}

static void send_frame(int fd, const struct can_frame *frame)
{
	if (write(fd, frame, sizeof(*frame)) < 0)
		err(1, "write");
}

static void relay(int from, int to)
{
	struct can_frame frame;

	while (read(from, &frame, sizeof(frame)) > 0) {
		if (cut)
			continue;
		count.frames++;
		if (lrand48() % MILLION < chance.lost) {
			count.lost++;
			continue;
		}
		send_frame(to, &frame);
		if (lrand48() % MILLION < chance.repeated) {
			count.repeated++;
			/* The copy takes time, in which a program may act on the first. */
			poll(NULL, 0, 1);
			send_frame(to, &frame);
		}
	}
	if (errno != EAGAIN)
		err(1, "read");
}

static void obey(int fd)
{
	struct signalfd_siginfo info;

	if (read(fd, &info, sizeof(info)) < 0)
		err(1, "signal");
	if (info.ssi_signo == SIGTERM) {
		printf("frames %lu\nlost %lu\nrepeated %lu\n", count.frames, count.lost,
		       count.repeated);
		exit(0);
	}
	cut = info.ssi_signo == SIGUSR1;
	puts(cut ? "cut" : "connected");
}

int main(int argc, char **argv)
{
	struct pollfd fds[] = { { .events = POLLIN }, { .events = POLLIN }, { .events = POLLIN } };
	sigset_t signals;

	if (argc != 6)
		errx(2, "usage: canrelay INTERFACE INTERFACE SEED LOST REPEATED");
	srand48(atol(argv[3]));
	chance.lost = atol(argv[4]);
	chance.repeated = atol(argv[5]);

	sigemptyset(&signals);
	sigaddset(&signals, SIGUSR1);
	sigaddset(&signals, SIGUSR2);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fds[0].fd = open_interface(argv[1]);
	fds[1].fd = open_interface(argv[2]);
	fds[2].fd = signalfd(-1, &signals, 0);
	setlinebuf(stdout);
	puts("ready");

	while (poll(fds, 3, -1) > 0) {
		if (fds[2].revents)
			obey(fds[2].fd);
		for (int i = 0; i < 2; i++)
			if (fds[i].revents)
				relay(fds[i].fd, fds[!i].fd);
	}
	err(1, "poll");
}
