/* SPDX-License-Identifier: GPL-2.0 */
/* A task's hold on a link or node in the kernel. */
#ifndef RIOD_HOLD_H
#define RIOD_HOLD_H

#include "../../kernel/core/logic/meter.h"
#include "riod/riod.h"

/* rio_claim(), rio_claim_shared() or rio_serve(). */
typedef int hold_fn(int fd, const char *label, unsigned int watchdog_ms);

/* Returns a descriptor for the device of @section, which never waits, or a negative errno. */
int hold_take(const struct riod *riod, const struct config_section *section, hold_fn *hold);
/*
 * Whether @ret, from librio, is a success. Anything but that or "not now" fails @task, and
 * silences @readable unless that is NULL.
 */
bool hold_check(struct riod_task *task, struct event *readable, int ret);
/* Tells the kernel how the link that @fd holds is doing. Returns 0 or a negative errno. */
int hold_report(int fd, const struct rio_timing *timing);

#endif
