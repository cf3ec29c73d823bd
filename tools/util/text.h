/* SPDX-License-Identifier: GPL-2.0 */
/* Text as people save it and as devices send it. Every result is the caller's to free(). */
#ifndef UTIL_TEXT_H
#define UTIL_TEXT_H

#include <stddef.h>

#include "util/error.h"

#define NO_BREAK_SPACE "\xc2\xa0"

/*
 * Decodes UTF-8, UTF-16 or UTF-32 (with a byte-order mark; UTF-16 also without) or Windows-1252.
 * The result is valid UTF-8 with no zero byte inside, whose lines end in "\n" alone, and without
 * a DOS end-of-file mark. Returns NULL for what is not text, with "NAME:LINE: cause" in @err.
 */
char *text_decode(const void *data, size_t size, const char *name, struct error *err);
/* Reads a whole file or pipe of at most @limit bytes, and decodes it. */
char *text_load(const char *path, size_t limit, struct error *err);
/* Returns -1, with "NAME:LINE: cause" in @err, if a line has more than @limit bytes. */
int text_check_lines(const char *text, size_t limit, const char *name, struct error *err);

/* Valid UTF-8 from bytes that may be anything: a stray byte is read as Windows-1252. */
char *text_valid(const char *text);
/* The same, with what a terminal would obey (newlines too) written as \xNN or \uNNNN. */
char *text_printable(const char *text);
/* Drops white space, no-break spaces included, from both ends, in place. Returns the new start. */
char *text_trim(char *text);

#endif
