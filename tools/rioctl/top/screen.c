// SPDX-License-Identifier: GPL-2.0
/* The live view's loop: keys, signals and the clock. */
#include <curses.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "rioctl/top/top.h"
#include "util/number.h"

/* A bit that changed is marked for one or two of these. */
#define FADE_NS NS_PER_S
#define FAR (INT_MAX / 2)

static volatile sig_atomic_t ended;

static void end(int number)
{
	ended = 1;
}

/* Returns how far the selection is to move. */
static long take_key(struct top_view *view, int key)
{
	switch (key) {
	case KEY_UP:
	case 'k':
		return -1;
	case KEY_DOWN:
	case 'j':
		return 1;
	case KEY_PPAGE:
		return -top_page();
	case KEY_NPAGE:
		return top_page();
	case KEY_HOME:
	case 'g':
		return -FAR;
	case KEY_END:
	case 'G':
		return FAR;
	case 't':
		view->only_trouble = !view->only_trouble;
		break;
	case 'p':
	case ' ':
		view->paused = !view->paused;
		break;
	case '\f':
		clearok(curscr, TRUE);
		break;
	case 'q':
	case 'Q':
		ended = 1;
	}
	return 0;
}

/* Returns at @deadline, a key or a signal. Meanwhile @row, unless NULL, misses no input. */
static void await(struct top_row *row, uint64_t deadline)
{
	struct pollfd fds[] = {
		{ .fd = STDIN_FILENO, .events = POLLIN },
		{ .fd = row && row->readable ? rio_open(row->object->name, O_RDONLY) : -1,
		  .events = POLLIN },
	};
	int node = fds[1].fd;

	for (uint64_t now = number_now_ns(); now < deadline && !ended; now = number_now_ns()) {
		if (poll(fds, ARRAY_SIZE(fds), (deadline - now) / NS_PER_MS + 1) < 0 ||
		    fds[0].revents)
			break;
		if (fds[1].revents == POLLIN)
			top_read_images(row, node);
		else if (fds[1].revents)
			fds[1].fd = -1;
	}
	if (fds[0].revents & ~POLLIN)
		ended = 1;
	if (node >= 0)
		close(node);
}

static void watch(struct top *top)
{
	uint64_t due = top->sampled_ns + top->interval_ns, faded = top->sampled_ns;
	struct top_view view = {};
	struct error err;

	while (!ended) {
		int key = getch();
		struct top_row *row = top_draw(top, &view, take_key(&view, key));

		if (key == ERR)
			await(view.paused ? NULL : row, due);
		if (number_now_ns() < due)
			continue;
		due = number_now_ns() + top->interval_ns;
		if (view.paused)
			continue;
		if (top->count > 0 && !--top->count)
			return;
		if (top->sampled_ns - faded >= FADE_NS) {
			top_fade(top);
			faded = top->sampled_ns;
		}
		view.failure = top_sample(top, &err) ? err.message : NULL;
	}
}

bool top_screen(struct top *top)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	SCREEN *screen = newterm(NULL, stdout, stdin);

	if (!screen)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &(struct sigaction){ .sa_handler = end }, NULL);
	cbreak();
	noecho();
	nodelay(stdscr, TRUE);
	keypad(stdscr, TRUE);
	curs_set(0);
	paint_start();
	watch(top);
	endwin();
	delscreen(screen);
	return true;
}
