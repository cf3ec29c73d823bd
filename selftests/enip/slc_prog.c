// SPDX-License-Identifier: GPL-2.0
/*
 * usage: slc NAME. An application behind an adapter's rack: it runs Execute PCCC on a file N7,
 * as an SLC 5/05 does, and gives each output image back as inputs.
 */
#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include <librio.h>

#include "proto/cip.h"
#include "proto/pccc_server.h"

#define REQUESTER 7
#define FUNCTION (REQUESTER + 4) /* after CMD, STS and TNS */

static uint8_t n7[512];

static enum pccc_verdict locate(const struct pccc_server *server, const struct pccc_range *range,
				size_t *at)
{
	*at = range->offset;
	if (range->file != 7)
		return PCCC_NO_SUCH_ADDRESS;
	return range->offset + range->size > sizeof(n7) ? PCCC_RUNS_PAST_END : PCCC_ALLOWED;
}

static void store(struct pccc_server *server, size_t at, const uint8_t *data, const uint8_t *mask,
		  size_t size)
{
	for (size_t i = 0; i < size; i++)
		n7[at + i] ^= (n7[at + i] ^ data[i]) & (mask ? mask[i] : 0xff);
}

static void execute(struct rio_message *message)
{
	struct pccc_server server = { n7, locate, store };
	struct rio_message pccc = { .type = RIO_MESSAGE_PCCC };

	if (message->address.cip.class_id != 0x67 || message->size < FUNCTION) {
		cip_refuse(message, CIP_PATH_UNKNOWN);
		return;
	}
	pccc.address.pccc.command = message->data[REQUESTER];
	cip_put_bytes(&pccc, message->data + FUNCTION, message->size - FUNCTION);
	pccc_server_execute(&server, &pccc);
	message->data[REQUESTER] |= 0x40;
	message->data[REQUESTER + 1] = pccc.status;
	message->size = FUNCTION;
	cip_put(message, pccc.extended_status, pccc.status == 0xf0);
	cip_put_bytes(message, pccc.data, pccc.size);
}

int main(int argc, char **argv)
{
	int fd = argc == 2 ? rio_claim(rio_open(argv[1], O_RDWR), "slc", 0) : -1, size;
	struct rio_message message;
	uint8_t image[512];

	if (fd < 0)
		errx(1, "usage: slc NAME");
	puts("ready");
	fflush(stdout);
	while (poll(&(struct pollfd){ fd, POLLIN }, 1, -1) == 1) {
		size = rio_image_next(fd, image, sizeof(image), NULL);
		if (size >= 0)
			rio_image_write(fd, RIO_IMAGE_INPUTS, 0, image, NULL, size, 0);
		if (!rio_message_take(fd, &message)) {
			execute(&message);
			rio_message_reply(fd, &message);
		}
	}
	return 1;
}
