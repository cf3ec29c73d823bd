/* SPDX-License-Identifier: GPL-2.0 */
/* What went wrong, in words, on its way up to whoever prints it. */
#ifndef UTIL_ERROR_H
#define UTIL_ERROR_H

#include <stdarg.h>

#include "util/macros.h"

struct error {
	int code; /* 0: the input is at fault. Otherwise the errno that the system refused with */
	int status; /* a bus's own code for it, or 0; set it after the message */
	char message[1024];
};

/* All of these return -1, so that "return error_set(...)" fails a function. */
PRINTF_LIKE(2, 3) int error_set(struct error *err, const char *fmt, ...);
PRINTF_LIKE(3, 4) int error_refuse(struct error *err, int code, const char *fmt, ...);
int error_vset(struct error *err, int code, const char *fmt, va_list args);
/* The message, a colon and strerror(@code). */
PRINTF_LIKE(3, 4) int error_system(struct error *err, int code, const char *fmt, ...);
PRINTF_LIKE(2, 3) int error_prefix(struct error *err, const char *fmt, ...);
PRINTF_LIKE(2, 3) int error_append(struct error *err, const char *fmt, ...);
/* Puts "FILE:LINE: " in front, leaving out a NULL @file or a @line of 0. */
int error_locate(struct error *err, const char *file, unsigned int line);

/* Prints "PROGRAM: MESSAGE" on standard error, made safe for a terminal. */
PRINTF_LIKE(1, 2) void error_print(const char *fmt, ...);

#endif
