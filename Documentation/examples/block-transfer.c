// SPDX-License-Identifier: GPL-2.0
/*
 * Write words to a module in a Remote I/O rack, and read as many from it:
 * block-transfer NAME GROUP SLOT WORD...
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include <librio.h>

int main(int argc, char **argv)
{
	int fd, ret, group, slot, count = argc - 4;
	uint16_t words[RIO_BLOCK_WORDS];
	struct rio_refusal refusal;

	if (count < 1 || count > RIO_BLOCK_WORDS)
		errx(1, "usage: block-transfer NAME GROUP SLOT WORD...");
	group = atoi(argv[2]);
	slot = atoi(argv[3]);
	for (int i = 0; i < count; i++)
		words[i] = strtol(argv[4 + i], NULL, 0);
	fd = rio_open(argv[1], O_RDWR);
	if (fd < 0)
		errx(1, "%s: %s", argv[1], rio_strerror(fd));

	ret = rio_block_write(fd, group, slot, words, count, &refusal);
	if (!ret)
		ret = rio_block_read(fd, group, slot, words, count, &refusal);
	/* The code is the 1747-SN's, or 0 if the transfer never began. */
	if (ret < 0)
		errx(1, "%s: %s, code %d", argv[1], rio_strerror(ret), refusal.status);

	for (int i = 0; i < ret; i++)
		printf("%u%c", words[i], i < ret - 1 ? ' ' : '\n');
	return 0;
}
