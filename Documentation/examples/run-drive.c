// SPDX-License-Identifier: GPL-2.0
/*
 * Run any drive through ioctls alone: run-drive /dev/rio/NAME SPEED PARAMETER [SECONDS]
 *
 * SPEED is in the drive's own unit. The link must be in run. If this program dies or hangs, the
 * kernel stops the drive.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <rio/rio.h>

#define CALL(fd, request, arg)                  \
	do {                                    \
		if (ioctl(fd, request, arg))    \
			err(1, "%s", #request); \
	} while (0)

static struct rio_drive_status status;

static void command(int drive, __u32 action, __s64 value, __u32 unit)
{
	struct rio_drive_command command = { .action = action, .value = value, .unit = unit };

	CALL(drive, RIO_DRIVE_COMMAND, &command);
}

/* One cycle of a control loop. */
static void cycle(int drive)
{
	usleep(100000);
	CALL(drive, RIO_KICK, NULL);
	CALL(drive, RIO_DRIVE_GET_STATUS, &status);
	if (status.state != RIO_STATE_ONLINE || status.flags & RIO_DRIVE_S_FAULTED)
		errx(1, "the drive is lost or faulted");
}

int main(int argc, char **argv)
{
	struct rio_claim_request claim = { .label = "run-drive", .watchdog_ms = 3000 };
	struct rio_drive_param param = { 0 };
	int node, drive;
	__s64 speed;

	if (argc < 4)
		errx(1, "usage: run-drive /dev/rio/NAME SPEED PARAMETER [SECONDS]");
	speed = atof(argv[2]) * RIO_SPEED_SCALE;
	param.number = atoi(argv[3]);

	node = open(argv[1], O_RDWR);
	if (node < 0)
		err(1, "%s", argv[1]);
	CALL(node, RIO_CLAIM, &claim);
	drive = claim.fd;

	do
		cycle(drive);
	while (status.flags & RIO_DRIVE_S_BUSY);
	command(drive, RIO_DRIVE_SPEED, speed, status.unit);
	command(drive, RIO_DRIVE_START, 0, 0);
	do {
		cycle(drive);
		if (!(status.flags & RIO_DRIVE_S_RUNNING))
			errx(1, "the drive was stopped");
	} while (!(status.flags & RIO_DRIVE_S_AT_SPEED) ||
		 llabs(status.speed - speed) > llabs(speed) / 100);
	printf("running at %.1f %s\n", (double)status.speed / RIO_SPEED_SCALE,
	       status.unit == RIO_UNIT_HZ ? "Hz" : "rpm");

	CALL(drive, RIO_DRIVE_GET_PARAM, &param);
	printf("parameter %u is %u\n", param.number, param.value);
	fflush(stdout);

	for (int left = argc > 4 ? 10 * atoi(argv[4]) : 0; left > 0; left--)
		cycle(drive);

	command(drive, RIO_DRIVE_STOP, 0, 0);
	do
		cycle(drive);
	while (status.flags & RIO_DRIVE_S_RUNNING || status.speed);
	puts("stopped");
	return 0;
}
