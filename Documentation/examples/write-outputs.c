// SPDX-License-Identifier: GPL-2.0
/*
 * Turn one output on for a while: write-outputs NAME BIT SECONDS
 *
 * The link must be in run. If this program ends, dies or hangs, the kernel turns the rack's
 * outputs off.
 */
#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include <librio.h>

#define WATCHDOG_MS 1000

int main(int argc, char **argv)
{
	int fd, claim, ret;
	unsigned int bit;
	uint8_t mask;

	if (argc != 4)
		errx(1, "usage: write-outputs NAME BIT SECONDS");
	fd = rio_open(argv[1], O_RDWR);
	if (fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(fd));
	claim = rio_claim(fd, "write-outputs", WATCHDOG_MS);
	if (claim < 0)
		errx(1, "cannot claim %s: %s", argv[1], rio_strerror(claim));

	/* Only the bits of the mask change. */
	bit = atoi(argv[2]);
	mask = 1 << bit % 8;
	ret = rio_image_write(claim, RIO_IMAGE_OUTPUTS, bit / 8, &mask, &mask, 1, 0);

	for (int left = 10 * atoi(argv[3]); left > 0 && !ret; left--) {
		usleep(100000);
		ret = rio_kick(claim);
	}
	if (ret)
		errx(1, "%s: %s", argv[1], rio_strerror(ret));
	return 0;
}
