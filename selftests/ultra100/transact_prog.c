// SPDX-License-Identifier: GPL-2.0
/*
 * transact LINK WORD...: what the ladder logic of the manual's appendix C does. It copies the
 * hexadecimal words to M0:1.224, waits for I:1.0/15, prints M1:1.224 and clears the response.
 */
#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

#include <librio.h>

#include "proto/cip.h"

#define BLOCK (2 * 224)
#define BLOCK_SIZE 64
#define RESPONSE_READY 0x80 /* in the status word's high byte */

static void must(int ret)
{
	if (ret < 0)
		errx(1, "error %d", -ret);
}

static void wait_for_response(int fd, int ready)
{
	uint8_t status[2];

	for (int tries = 0; tries < 2000; tries++) {
		must(rio_image_read(fd, RIO_IMAGE_INPUTS, 0, status, sizeof(status), NULL));
		if ((status[1] & RESPONSE_READY) == ready)
			return;
		poll(NULL, 0, 5);
	}
	errx(1, "the response bit did not change");
}

int main(int argc, char **argv)
{
	uint8_t block[BLOCK_SIZE] = { 0 }, clear[BLOCK_SIZE] = { 4 };
	int fd = argc > 2 ? rio_open(argv[1], O_RDWR) : -1;

	must(fd);
	for (int i = 0; i < argc - 2 && i < BLOCK_SIZE / 2; i++)
		cip_store(block + 2 * i, 2, strtoul(argv[i + 2], NULL, 16));
	must(rio_image_write(fd, RIO_IMAGE_CONTROL, BLOCK, block, NULL, sizeof(block), 0));
	wait_for_response(fd, RESPONSE_READY);

	must(rio_image_read(fd, RIO_IMAGE_STATUS, BLOCK, block, sizeof(block), NULL));
	for (int at = 0; at < 6 + block[2] && at < BLOCK_SIZE; at += 2)
		printf(at ? " %04X" : "%04X", (unsigned int)cip_load(block + at, 2));
	putchar('\n');

	clear[1] = block[1];
	must(rio_image_write(fd, RIO_IMAGE_CONTROL, BLOCK, clear, NULL, sizeof(clear), 0));
	wait_for_response(fd, 0);
	return 0;
}
