// SPDX-License-Identifier: GPL-2.0
/* The line that shows long work. It needs nothing of a terminal but the carriage return. */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "rioctl/output.h"
#include "util/number.h"

#define BAR "####################"
/* A serial console must not be what makes the work long. */
#define PAUSE_NS (100 * NS_PER_MS)

void output_progress(const char *what, size_t done, size_t total)
{
	static char shown[128];
	static uint64_t shown_at;
	int old = strlen(shown), size = strlen(BAR);
	uint64_t now = number_now_ns();

	if (done >= total) {
		if (old)
			fprintf(stderr, "\r%*s\r", old, "");
		*shown = '\0';
		return;
	}
	if ((old && now - shown_at < PAUSE_NS) || !isatty(STDERR_FILENO))
		return;
	snprintf(shown, MIN(sizeof(shown), (size_t)terminal_width(STDERR_FILENO)),
		 "[%-*.*s] %3d%%  %s", size, (int)(size * done / total), BAR,
		 (int)(100 * done / total), what);
	fprintf(stderr, "\r%-*s", old, shown);
	shown_at = now;
}

void output_progress_end(void)
{
	output_progress("", 0, 0);
}
