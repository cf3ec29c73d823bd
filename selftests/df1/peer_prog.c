// SPDX-License-Identifier: GPL-2.0
/*
 * usage: peer TTY STEP...
 * A station that is nothing but bytes. A step "> 10 06" sends them, "< 10 06" expects them, and
 * "ready" prints that. In either, "T1 T2" are the bytes of a transaction number, which expecting
 * learns, and "BCC" is the check of the frame so far. It shares no code with the product.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define DLE 0x10
#define PATIENCE_MS 10000

static int tty;
static uint8_t tns[2];

/* The sum of a frame's station and message, from its bytes on the wire. */
static uint8_t sum;
static bool escaped;

static void add(uint8_t byte)
{
	if (!escaped && byte == DLE) {
		escaped = true;
		return;
	}
	if (!escaped || byte == DLE)
		sum += byte;
	escaped = false;
}

static void put(uint8_t byte)
{
	if (write(tty, &byte, 1) != 1)
		exit(2);
	add(byte);
}

static uint8_t get(void)
{
	uint8_t byte;

	if (poll(&(struct pollfd){ tty, POLLIN }, 1, PATIENCE_MS) != 1 ||
	    read(tty, &byte, 1) != 1) {
		puts("nothing came");
		exit(1);
	}
	add(byte);
	return byte;
}

static void transaction_byte(bool sending, uint8_t *byte)
{
	if (sending)
		put(*byte);
	else
		*byte = get();
	if (*byte == DLE && sending)
		put(DLE);
	else if (*byte == DLE)
		get();
}

static void run(char *step)
{
	bool sending = *step == '>';
	char *rest = step + 1, *word;

	sum = 0;
	escaped = false;
	while ((word = strtok_r(rest, " \t\n", &rest))) {
		uint8_t wanted = strcmp(word, "BCC") ? strtoul(word, NULL, 16) : (uint8_t)-sum, got;

		if (*word == 'T') {
			transaction_byte(sending, &tns[word[1] == '2']);
		} else if (sending) {
			put(wanted);
		} else {
			got = get();
			if (got == wanted)
				continue;
			printf("got %02X in place of %02X, before '%s'\n", got, wanted, rest);
			exit(1);
		}
	}
}

int main(int argc, char **argv)
{
	struct termios termios;

	tty = argc > 1 ? open(argv[1], O_RDWR | O_NOCTTY) : -1;
	if (tty < 0 || tcgetattr(tty, &termios))
		return 2;
	cfmakeraw(&termios);
	tcsetattr(tty, TCSANOW, &termios);
	for (int i = 2; i < argc; i++) {
		if (strcmp(argv[i], "ready"))
			run(argv[i]);
		else if (puts("ready") < 0 || fflush(stdout))
			return 2;
	}
	return 0;
}
