// SPDX-License-Identifier: GPL-2.0
/* Drawing that suits the terminal: with or without colour, and with or without UTF-8. */
#include <curses.h>
#include <langinfo.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "rioctl/top/top.h"
#include "util/memory.h"

static bool coloured, unicode;

void paint_start(void)
{
	static const short colours[] = {
		[TONE_GOOD] = COLOR_GREEN,
		[TONE_DOUBTFUL] = COLOR_YELLOW,
		[TONE_BAD] = COLOR_RED,
	};
	short background;

	unicode = !strcmp(nl_langinfo(CODESET), "UTF-8");
	coloured = terminal_has_colour(STDOUT_FILENO) && has_colors() && start_color() == OK;
	if (!coloured)
		return;
	background = use_default_colors() == OK ? -1 : COLOR_BLACK;
	for (size_t tone = TONE_GOOD; tone < ARRAY_SIZE(colours); tone++)
		init_pair(tone, colours[tone], background);
}

unsigned int paint_tone(enum tone tone)
{
	return (coloured ? COLOR_PAIR(tone) : 0) | (tone == TONE_BAD ? A_BOLD : 0);
}

/* The last column stays empty, for the cursor would leave the line after it. */
int paint_room(void)
{
	return MAX(COLS - 1 - getcurx(stdscr), 0);
}

void paint(unsigned int attributes, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = xvasprintf(fmt, args);
	va_end(args);
	for (const char *letter = text; *letter && paint_room(); letter++)
		addch((*letter >= ' ' && *letter <= '~' ? *letter : '?') | attributes);
	free(text);
}

void paint_bar(int eighths)
{
	static const char *const blocks[] = {
		" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█",
	};

	if (!unicode)
		paint(0, "%c", " _..--==#"[eighths]);
	else if (paint_room())
		addstr(blocks[eighths]);
}

void paint_rule(void)
{
	for (int room = paint_room(); room; room--)
		addstr(unicode ? "─" : "-");
}
