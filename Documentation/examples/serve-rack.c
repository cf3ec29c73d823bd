// SPDX-License-Identifier: GPL-2.0
/*
 * Be a rack on an adapter link: serve-rack NAME
 *
 * The first input word counts how often the scanner has turned the first output on. If this
 * program dies or hangs the rack goes silent, so the scanner never sees a frozen count.
 */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdbool.h>

#include <librio.h>

#define WATCHDOG_MS 1000

static int check(int ret, const char *what)
{
	if (ret < 0 && ret != -EAGAIN)
		errx(1, "%s: %s", what, rio_strerror(ret));
	return ret;
}

/* Every change arrives, in order, so that no pulse is missed. */
static unsigned int count_pulses(int claim)
{
	uint8_t outputs[RIO_IMAGE_MAX];
	struct rio_image_stamp stamp;
	unsigned int pulses = 0;
	static bool was_on;

	while (check(rio_image_next(claim, outputs, sizeof(outputs), &stamp), "outputs") > 0) {
		bool obey = stamp.state == RIO_STATE_ONLINE && stamp.mode == RIO_MODE_RUN;
		bool on = obey && outputs[0] & 1;

		pulses += on && !was_on;
		was_on = on;
	}
	return pulses;
}

/* This rack has no block transfers and no objects. Saying so spares the sender a timeout. */
static void refuse_requests(int claim)
{
	struct rio_message message;

	while (!check(rio_message_take(claim, &message), "request")) {
		message.error = EOPNOTSUPP;
		message.size = 0;
		rio_message_reply(claim, &message);
	}
}

int main(int argc, char **argv)
{
	struct pollfd claim = { .events = POLLIN };
	uint16_t count = 0;
	int fd;

	if (argc != 2)
		errx(1, "usage: serve-rack NAME");
	fd = check(rio_open(argv[1], O_RDWR), argv[1]);
	claim.fd = check(rio_claim(fd, "serve-rack", WATCHDOG_MS), "claim");

	for (;;) {
		uint8_t inputs[] = { count & 0xff, count >> 8 };

		/* A write also restarts the watchdog. */
		check(rio_image_write(claim.fd, RIO_IMAGE_INPUTS, 0, inputs, NULL, sizeof(inputs),
				      RIO_IMAGE_F_LEVEL),
		      "inputs");
		poll(&claim, 1, WATCHDOG_MS / 4);
		count += count_pulses(claim.fd);
		refuse_requests(claim.fd);
	}
}
