// SPDX-License-Identifier: GPL-2.0
/* Print a node's inputs, if they are current: read-inputs NAME */
#include <err.h>
#include <stdio.h>

#include <librio.h>

int main(int argc, char **argv)
{
	struct rio_image_stamp stamp;
	uint8_t inputs[RIO_IMAGE_MAX];
	int fd, size;

	if (argc != 2)
		errx(1, "usage: read-inputs NAME");
	fd = rio_open(argv[1], O_RDONLY);
	if (fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(fd));

	size = rio_image_read(fd, RIO_IMAGE_INPUTS, 0, inputs, sizeof(inputs), &stamp);
	if (size < 0)
		errx(1, "cannot read: %s", rio_strerror(size));
	/* A node that has gone keeps its last inputs. */
	if (stamp.state != RIO_STATE_ONLINE)
		errx(1, "%s is %s", argv[1], rio_state_name(stamp.state));

	for (int i = 0; i < size; i++)
		printf("%02x%c", inputs[i], i < size - 1 ? ' ' : '\n');
	return 0;
}
