// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "rioctl/terminal.h"

#define USUAL_WIDTH 80

bool terminal_is_capable(int fd)
{
	const char *type = getenv("TERM");

	return isatty(fd) && type && *type && strcmp(type, "dumb");
}

bool terminal_has_colour(int fd)
{
	const char *refusal = getenv("NO_COLOR");

	return terminal_is_capable(fd) && !(refusal && *refusal);
}

const char *terminal_colour(enum tone tone)
{
	static const char *const escapes[] = {
		[TONE_GOOD] = "\033[32m",
		[TONE_DOUBTFUL] = "\033[33m",
		[TONE_BAD] = "\033[31m",
	};

	return tone && terminal_has_colour(STDOUT_FILENO) ? escapes[tone] : NULL;
}

int terminal_width(int fd)
{
	struct winsize size;

	return !ioctl(fd, TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

int terminal_wrap(const char *text, int width)
{
	int length = strcspn(text, " ");

	while (text[length]) {
		int longer = length + 1 + strcspn(text + length + 1, " ");

		if (longer > width)
			break;
		length = longer;
	}
	return length;
}
