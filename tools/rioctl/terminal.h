/* SPDX-License-Identifier: GPL-2.0 */
/* What the terminal on a descriptor can do, if there is one. */
#ifndef RIOCTL_TERMINAL_H
#define RIOCTL_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>

/* Colour never says anything that the words do not. */
enum tone {
	TONE_PLAIN,
	TONE_GOOD,
	TONE_DOUBTFUL,
	TONE_BAD,
};

#define TERMINAL_PLAIN "\033[0m"

/* A terminal that can do more than print lines. */
bool terminal_is_capable(int fd);
/* The same, unless NO_COLOR is set to something. */
bool terminal_has_colour(int fd);
/* What switches standard output to @tone, or NULL if it is to stay plain. */
const char *terminal_colour(enum tone tone);
/* 80 where that is unknown. */
int terminal_width(int fd);
/* The length of the first line of @text, broken at a space. A longer word is left whole. */
int terminal_wrap(const char *text, int width);

#endif
