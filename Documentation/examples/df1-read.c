// SPDX-License-Identifier: GPL-2.0
/* Read N7:0 to N7:3 from an SLC or a MicroLogix: df1-read LINK STATION */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <librio.h>

#define COMMAND 0x0f
#define TYPED_LOGICAL_READ 0xa2
#define INTEGER_FILE 0x89

int main(int argc, char **argv)
{
	uint8_t reply[8];
	/* Function, bytes, file, its type, element, sub-element. */
	const uint8_t request[] = { TYPED_LOGICAL_READ, sizeof(reply), 7, INTEGER_FILE, 0, 0 };
	struct rio_refusal refusal;
	int fd, size;

	if (argc != 3)
		errx(1, "usage: df1-read LINK STATION");
	fd = rio_open(argv[1], O_RDONLY);
	if (fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(fd));

	size = rio_pccc_call(fd, atoi(argv[2]), COMMAND, request, sizeof(request), reply,
			     sizeof(reply), &refusal);
	if (size == -EREMOTEIO)
		errx(1, "refused with STS %02x, EXT STS %02x", refusal.status,
		     refusal.extended_status);
	if (size < 0)
		errx(1, "station %s: %s", argv[2], rio_strerror(size));

	for (int i = 0; i < size / 2; i++)
		printf("N7:%d = %d\n", i, (int16_t)(reply[2 * i] | reply[2 * i + 1] << 8));
	return 0;
}
