// SPDX-License-Identifier: GPL-2.0
/*
 * Sample an input word every 10 ms, and print each change: map-inputs NAME WORD
 *
 * The node is mapped, so a sample takes no system call.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <librio.h>

int main(int argc, char **argv)
{
	struct rio_mapping *mapping;
	int fd, ret, last = -1;
	size_t offset;

	if (argc != 3)
		errx(1, "usage: map-inputs NAME WORD");
	offset = 2 * strtoul(argv[2], NULL, 0);
	fd = rio_open(argv[1], O_RDONLY);
	ret = fd < 0 ? fd : rio_mapping_open(fd, &mapping);
	if (ret)
		errx(1, "%s: %s", argv[1], rio_strerror(ret));
	close(fd);

	for (;; usleep(10000)) {
		struct rio_image_stamp stamp;
		uint8_t bytes[2];
		int word;

		ret = rio_mapping_read(mapping, RIO_IMAGE_INPUTS, offset, bytes, 2, &stamp);
		if (ret != 2)
			errx(1, "%s: %s", argv[1], ret < 0 ? rio_strerror(ret) : "no such word");
		if (stamp.state != RIO_STATE_ONLINE)
			errx(1, "%s is %s", argv[1], rio_state_name(stamp.state));
		word = bytes[0] | bytes[1] << 8;
		if (word != last) {
			printf("%d\n", word);
			fflush(stdout);
		}
		last = word;
	}
}
