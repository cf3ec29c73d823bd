// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include <systemd/sd-daemon.h>

#include "riod/notify.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

void notify_ready(const char *path, const char *refusal)
{
	char *status = refusal ? xasprintf("Not reloaded: %s", refusal) :
				 xasprintf("Serving %s", path);
	/* A newline would begin another assignment. */
	char *line = text_printable(status);

	sd_notifyf(0, "READY=1\nSTATUS=%s", line);
	free(line);
	free(status);
}

void notify_reloading(void)
{
	sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64, number_now_ns() / 1000);
}

void notify_stopping(void)
{
	sd_notify(0, "STOPPING=1");
}

void notify_alive(void)
{
	static uint64_t due;
	uint64_t now = number_now_ns(), limit_us;

	if (now < due || sd_watchdog_enabled(0, &limit_us) <= 0)
		return;
	sd_notify(0, "WATCHDOG=1");
	due = now + limit_us / 4 * 1000;
}
