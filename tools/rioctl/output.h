/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A command describes its result once, as a tree, and that is printed as text or as JSON.
 *
 * In text an object is "key: value" lines, and a list of objects is a table. @key is NULL inside
 * a list, and for a list that is the whole result. Strings may hold any bytes.
 */
#ifndef RIOCTL_OUTPUT_H
#define RIOCTL_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "rioctl/terminal.h"
#include "util/macros.h"

extern bool output_json;

void output_object(const char *key);
void output_list(const char *key);
void output_end(void);

void output_string(const char *key, const char *value); /* NULL is JSON's null */
PRINTF_LIKE(2, 3) void output_format(const char *key, const char *fmt, ...);
void output_int(const char *key, int64_t value);
void output_hex(const char *key, uint64_t value, int digits);
void output_real(const char *key, double value);
void output_bool(const char *key, bool value);
/* @size bytes of little-endian words, 1 or 2 bytes each: an array of unsigned numbers. */
void output_words(const char *key, const void *data, size_t size, size_t word_size);

/* How the value just given, or the object or list just ended, reads in text: "30 Hz". */
PRINTF_LIKE(1, 2) void output_as(const char *fmt, ...);
/* Leaves that value out of the text. */
void output_hide(void);
/* Its colour, on a terminal. */
void output_tone(enum tone tone);
/* Adds a line, without its newline, to a text that is printed in place of the whole tree. */
PRINTF_LIKE(1, 2) void output_line(const char *fmt, ...);
/* Colours the first @length characters of that line, which are plain ASCII. */
void output_line_tone(enum tone tone, int length);

/* Prints the tree and starts another. rioctl does so at the end; a stream does after each item. */
void output_flush(void);
void output_discard(void);
/* With -j, a command that describes nothing prints {}, unless it says that it is a stream. */
void output_stream(void);

/* Progress of long work, on standard error if that is a terminal. Equal numbers end it. */
void output_progress(const char *what, size_t done, size_t total);
/* Erases it. Printing the tree or a failure does that too. */
void output_progress_end(void);

#endif
