// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <librio.h>

#include "daemon.h"

#define SIZES "inputs = 8\noutputs = 8\n"

_Static_assert(RIG_SIZE == 8, "SIZES says so");

static void describe(int file, const struct plant *plant, unsigned int number)
{
	const char *far = plant->names[FAR_LINK], *near = plant->names[NEAR_LINK];
	char net[16];

	snprintf(net, sizeof(net), "127.%u.%u", 1 + number / 256 % 250, number % 256);
	dprintf(file, "[link %s]\nrole = adapter\n", far);
	if (plant->bus == REMOTEIO)
		dprintf(file, "bus = rio\ndevice = %s\nbaud = 230400\ntimeout = 10s\n",
			ptsname(plant->near_port));
	else if (plant->bus == DEVICENET)
		dprintf(file, "bus = devicenet\ndevice = %s\n", plant->interface);
	else
		dprintf(file, "bus = enip\nallow = %s.1\n", net);

	dprintf(file, "[rack %s]\nlink = %s\nbackend = loopback\n", plant->names[FAR_NODE], far);
	if (plant->bus == REMOTEIO)
		dprintf(file, "address = 0/0\nsize = 1/2\nblocks = 0/0\n");
	else if (plant->bus == DEVICENET)
		dprintf(file, "address = %d\nquick-connect = on\n" SIZES, DEVICE_MAC);
	else
		dprintf(file,
			"address = %s.2\n" SIZES "[link %s]\nbus = enip\nrole = scanner\n"
			"address = %s.1\nmode = run\n[rack %s]\nlink = %s\naddress = %s.2\n"
			"rpi = 50ms\ntimeout = 20s\n" SIZES,
			net, near, net, plant->near, near, net);
}

static pid_t start(const struct plant *plant, unsigned int number)
{
	char said[16] = {};
	int ends[2];
	pid_t riod;

	MUST(!pipe2(ends, O_CLOEXEC));
	riod = fork();
	MUST(riod >= 0);
	if (!riod) {
		int file = memfd_create("plant", 0);

		describe(file, plant, number);
		dup2(file, STDIN_FILENO);
		dup2(ends[1], STDOUT_FILENO);
		closefrom(STDERR_FILENO + 1);
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		execlp("riod", "riod", "--watchdog", "60s", "/dev/stdin", NULL);
		_exit(127);
	}
	close(ends[1]);
	MUST(read(ends[0], said, sizeof(said) - 1) > 0 && !strcmp(said, "ready\n"));
	close(ends[0]);
	return riod;
}

/* A loopback answers a block read with what was last written. */
static void teach_answer(int near)
{
	const struct rio_message write = { .type = RIO_MESSAGE_BLOCK_WRITE,
					   .size = ANSWER_SIZE,
					   .data = ANSWER };
	struct rio_message message;

	EVENTUALLY((message = write, !rio_message_call(near, &message)));
}

pid_t daemon_build(struct plant *plant, unsigned int number)
{
	int master = plant->far_port, near;
	pid_t riod;

	/* riod opens its port by name, which a pty's master has not. */
	plant->far_port = plant->near_port;
	plant->near_port = master;
	plant->drive &= plant->bus == DEVICENET;
	riod = start(plant, number);
	if (plant->bus != ENIP)
		MUST(!plant_add(plant, NEAR_LINK) && !plant_add(plant, NEAR_NODE));

	near = rio_open(plant->near, O_RDWR);
	await_online(near);
	if (plant->bus == REMOTEIO)
		teach_answer(near);
	close(near);
	return riod;
}
