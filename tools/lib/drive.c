// SPDX-License-Identifier: LGPL-2.1-or-later
#include <string.h>

#include "private.h"

static int command(int fd, enum rio_drive_action action, int64_t value, uint32_t unit,
		   uint32_t flags)
{
	struct rio_drive_command request = {
		.action = action,
		.flags = flags,
		.value = value,
		.unit = unit,
	};

	return device_ioctl(fd, RIO_DRIVE_COMMAND, &request);
}

int rio_drive_start(int fd)
{
	return command(fd, RIO_DRIVE_START, 0, 0, 0);
}

int rio_drive_stop(int fd)
{
	return command(fd, RIO_DRIVE_STOP, 0, 0, 0);
}

int rio_drive_reset(int fd)
{
	return command(fd, RIO_DRIVE_RESET, 0, 0, 0);
}

int rio_drive_set_speed(int fd, int64_t speed, enum rio_speed_unit unit)
{
	return command(fd, RIO_DRIVE_SPEED, speed, unit, 0);
}

int rio_drive_home(int fd)
{
	return command(fd, RIO_DRIVE_HOME, 0, 0, 0);
}

int rio_drive_move(int fd, int64_t position, uint32_t flags)
{
	return command(fd, RIO_DRIVE_MOVE, position, 0, flags);
}

int rio_drive_get_status(int fd, struct rio_drive_status *status)
{
	return device_ioctl(fd, RIO_DRIVE_GET_STATUS, memset(status, 0, sizeof(*status)));
}

int rio_drive_get_param(int fd, struct rio_drive_param *param)
{
	return device_ioctl(fd, RIO_DRIVE_GET_PARAM, param);
}

int rio_drive_set_param(int fd, struct rio_drive_param *param)
{
	return device_ioctl(fd, RIO_DRIVE_SET_PARAM, param);
}
