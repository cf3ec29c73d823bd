// SPDX-License-Identifier: GPL-2.0
/*
 * Read a parameter of any drive: read-parameter NAME NUMBER
 *
 * The value is in the drive's internal units. Its scale and sign are in the drive's manual.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <librio.h>

int main(int argc, char **argv)
{
	struct rio_drive_param param = { 0 };
	int fd, ret;

	if (argc != 3)
		errx(1, "usage: read-parameter NAME NUMBER");
	param.number = atoi(argv[2]);
	fd = rio_open(argv[1], O_RDONLY);
	ret = fd < 0 ? fd : rio_drive_get_param(fd, &param);
	if (ret == -EREMOTEIO)
		errx(1, "%s refused with status 0x%02x", argv[1], param.status);
	if (ret)
		errx(1, "%s: %s", argv[1], rio_strerror(ret));
	printf("%u\n", param.value);
	return 0;
}
