/* SPDX-License-Identifier: GPL-2.0 */
/* plant.ini, running, and what the tests of this folder need besides. */
#ifndef GUARD_PLANT_H
#define GUARD_PLANT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "util/macros.h"

#define PLANT_CAN "vcan0"
/* The link "idle" is served by nobody, and has the rack "unserved". */
#define PLANT_DEVICES                                                                            \
	"line", "filler", "conveyor", "hose", "sim-filler", "sim-conveyor", "panel", "tap",      \
		"tap-2-0", "spare", "dnet", "valves", "axis", "trunk", "sim-valves", "sim-axis", \
		"store", "host", "plc", "eth", "pump", "field-eth", "sim-pump", "idle", "unserved"
/* Ends of the Remote I/O and the DF1 cable that no link has. */
#define PLANT_EARS "/run/wire/line-ear", "/run/wire/host-ear"

/* These two return the exit status, and the process. Standard output is dropped. */
PRINTF_LIKE(1, 2) int shell(const char *fmt, ...);
pid_t spawn(const char *command);

bool plant_lay_cables(void);
/* Returns riod's process once everything is online, or 0. */
pid_t plant_start(void);
/* A pty with our line discipline, or -1. The other side is in *@far. */
int plant_new_port(int *far);

/* Whether @data shows what the guests fill free and new kernel memory with. */
bool has_poison(const void *data, size_t size);
bool is_zero(const void *data, size_t size);

#endif
