/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as people type them. Each parser returns 0, or -1 with the cause in @err. */
#ifndef UTIL_NUMBER_H
#define UTIL_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

#include <rio/drive.h>

#include "util/error.h"

#define NS_PER_US 1000LL
#define NS_PER_MS 1000000LL
#define NS_PER_S 1000000000LL

/* Decimal (010 is ten), or hexadecimal with 0x. */
int number_parse(const char *text, int64_t min, int64_t max, int64_t *value, struct error *err);

/* Whether @text begins as 1,500 does, where @mark may part thousands or begin a fraction. */
bool number_may_be_grouped(const char *text, char mark);

/* A list of units ends with a NULL name. A unit named "" lets the number stand alone. */
struct number_unit {
	const char *name;
	int64_t scale;
};

/*
 * A number with a decimal point or comma, and a unit in any letter case. @value is the number
 * times the unit's scale, and must come out whole. Returns the index of the unit.
 */
int number_parse_unit(const char *text, const struct number_unit *units, int64_t *value,
		      struct error *err);
/* 75ms, 1.5s, 250us, 2min. Only 0 needs no unit. */
int number_parse_time(const char *text, int64_t *ns, struct error *err);
/* 115200, 115.2K, 500 kbit/s. */
int number_parse_rate(const char *text, int64_t *rate, struct error *err);
/* 30Hz, -450rpm, in RIO_SPEED_SCALE parts of the unit. */
int number_parse_speed(const char *text, int64_t *speed, enum rio_speed_unit *unit,
		       struct error *err);

/* In the largest unit that keeps it whole. The caller frees it. */
char *number_format_time(int64_t ns);

/* CLOCK_MONOTONIC, which the kernel's timestamps use. */
uint64_t number_now_ns(void);

#endif
