/* SPDX-License-Identifier: GPL-2.0 */
/* The exerciser's dice, and its three kinds of step. */
#ifndef GUARD_CHANCE_H
#define GUARD_CHANCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

#define PICK(...) ((__VA_ARGS__)[chance_below(ARRAY_SIZE(__VA_ARGS__))])

void chance_seed(unsigned long seed);
uint32_t chance_below(uint32_t limit);
bool chance_in(uint32_t cases);
/* Mostly small, or next to a power of two. */
uint32_t chance_number(void);
/* Changes a few of the bytes, or none. */
void chance_damage(void *data, size_t size);

/* Counts a call that returned @result, and complains of an errno that none may give. */
int chance_judge(const char *what, long result);
/* Complains of poison. */
void chance_inspect(const char *what, const void *data, size_t size);
PRINTF_LIKE(1, 2) void chance_complain(const char *fmt, ...);
/* Prints the counts, and returns the number of complaints. */
unsigned long chance_report(void);

/* Of the plant's devices, or of those that netlink steps make. */
const char *chance_name(void);

void step_device(void);
void step_netlink(void);
void step_socket(void);

#endif
