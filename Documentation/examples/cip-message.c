// SPDX-License-Identifier: GPL-2.0
/* Read an attribute of a CIP object: cip-message NAME CLASS INSTANCE ATTRIBUTE */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <librio.h>

int main(int argc, char **argv)
{
	uint8_t data[RIO_MESSAGE_DATA];
	struct rio_refusal refusal;
	int fd, size;

	if (argc != 5)
		errx(1, "usage: cip-message NAME CLASS INSTANCE ATTRIBUTE");
	/* A message that only reads needs no more than this. */
	fd = rio_open(argv[1], O_RDONLY);
	if (fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(fd));

	size = rio_cip_get(fd, strtoul(argv[2], NULL, 0), strtoul(argv[3], NULL, 0),
			   strtoul(argv[4], NULL, 0), data, sizeof(data), &refusal);
	if (size == -EREMOTEIO)
		errx(1, "%s refused with status 0x%02x", argv[1], refusal.status);
	if (size < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(size));

	for (int i = 0; i < size; i++)
		printf("%02x%c", data[i], i < size - 1 ? ' ' : '\n');
	return 0;
}
