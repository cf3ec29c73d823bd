// SPDX-License-Identifier: GPL-2.0
/*
 * canpeer INTERFACE WORD...: another device on the bus, which knows nothing but frames.
 *
 *	>FRAME		send it
 *	FRAME		the next frame with that identifier must be this one
 *	ID		a frame must come with that identifier
 *	~FRAME		wait for this one
 *	!ID		no frame may come with that identifier for a while
 *	FRAME=FRAME,...	from now on, answer the first with the others
 *	ready		print that
 *	serve		answer for ever, and print each frame that differs from the last of its ID
 *
 * Frames are written as candump does. Those that arrive early wait their turn.
 */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/can.h>

#include "util/number.h"

#define PATIENCE_MS 20000
#define SILENCE_MS 500
#define TEXT_SIZE sizeof("7FF#0011223344556677")
#define ID_LENGTH 3

static int fd;
static char *rules[256];
static size_t rule_count;
static char early[65536][TEXT_SIZE];
static size_t early_count;

static void send_frames(const char *text)
{
	do {
		struct can_frame frame = { .can_id = strtoul(++text, NULL, 16) };

		for (text += ID_LENGTH + 1; isxdigit(*text) && frame.len < CAN_MAX_DLEN; text += 2)
			frame.data[frame.len++] = strtoul((char[]){ text[0], text[1], 0 }, NULL,
							  16);
		while (write(fd, &frame, sizeof(frame)) < 0)
			if (errno != ENOBUFS || poll(NULL, 0, 1))
				err(1, "write");
	} while (*text == ',');
}

static bool receive(char *text, uint64_t deadline)
{
	struct pollfd ready = { .fd = fd, .events = POLLIN };
	uint64_t now = number_now_ns();
	struct can_frame frame;
	int length;

	if (now >= deadline || poll(&ready, 1, (deadline - now) / NS_PER_MS + 1) <= 0)
		return false;
	if (read(fd, &frame, sizeof(frame)) < 0)
		err(1, "read");

	length = sprintf(text, "%03X#", frame.can_id & CAN_SFF_MASK);
	for (int i = 0; i < frame.len; i++)
		length += sprintf(text + length, "%02X", frame.data[i]);
	for (size_t i = 0; i < rule_count; i++)
		if (!strncmp(rules[i], text, length) && rules[i][length] == '=')
			send_frames(rules[i] + length);
	return true;
}

/* The next frame with the identifier that @word starts with, or NULL. */
static const char *next(const char *word, uint64_t deadline)
{
	static char text[TEXT_SIZE];

	for (size_t i = 0; i < early_count; i++) {
		if (strncmp(early[i], word, ID_LENGTH))
			continue;
		strcpy(text, early[i]);
		*early[i] = 0;
		return text;
	}
	while (receive(text, deadline)) {
		if (!strncmp(text, word, ID_LENGTH))
			return text;
		if (early_count == ARRAY_SIZE(early))
			errx(1, "too many other frames before %s", word);
		strcpy(early[early_count++], text);
	}
	return NULL;
}

static void expect(const char *word)
{
	char kind = isxdigit(*word) ? 0 : *word++;
	uint64_t deadline = number_now_ns() + (kind == '!' ? SILENCE_MS : PATIENCE_MS) * NS_PER_MS;
	const char *text;

	do
		text = next(word, deadline);
	while (kind == '~' && text && strcmp(text, word));

	if (kind == '!' ? !!text : !text || (word[ID_LENGTH] && strcmp(text, word)))
		errx(1, "expected %s, got %s", kind == '!' ? "silence" : word, text ?: "nothing");
}

static void serve(void)
{
	static char last[CAN_SFF_MASK + 1][TEXT_SIZE];
	char text[TEXT_SIZE];

	for (;;) {
		if (!receive(text, number_now_ns() + PATIENCE_MS * NS_PER_MS) ||
		    !strcmp(last[strtoul(text, NULL, 16)], text))
			continue;
		puts(strcpy(last[strtoul(text, NULL, 16)], text));
	}
}

int main(int argc, char **argv)
{
	struct sockaddr_can address = { .can_family = AF_CAN };

	if (argc < 2)
		errx(2, "usage: canpeer INTERFACE WORD...");
	setlinebuf(stdout);
	address.can_ifindex = if_nametoindex(argv[1]);
	fd = socket(AF_CAN, SOCK_RAW, CAN_RAW);
	if (!address.can_ifindex || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(2, "%s", argv[1]);

	for (argv += 2; *argv; argv++) {
		if (!strcmp(*argv, "ready"))
			puts("ready");
		else if (!strcmp(*argv, "serve"))
			serve();
		else if (**argv == '>')
			send_frames(*argv);
		else if (strchr(*argv, '=') && rule_count < ARRAY_SIZE(rules))
			rules[rule_count++] = *argv;
		else
			expect(*argv);
	}
	return 0;
}
