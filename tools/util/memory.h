/* SPDX-License-Identifier: GPL-2.0 */
/* Allocation that ends the program when memory runs out; its claims then make the plant safe. */
#ifndef UTIL_MEMORY_H
#define UTIL_MEMORY_H

#include <stdarg.h>
#include <stddef.h>

#include "util/macros.h"

/* Returns what another library allocated, unless that is NULL. */
void *xcheck(void *pointer);
void *xcalloc(size_t count, size_t size);
void *xmemdup(const void *data, size_t size);
char *xstrdup(const char *text);
char *xvasprintf(const char *fmt, va_list args);
PRINTF_LIKE(1, 2) char *xasprintf(const char *fmt, ...);
/* Makes room for one more, zeroed, element in an array of @count that only this function sizes. */
void *xgrow(void *array, size_t count, size_t size);
/* Does nothing: for tdestroy() of a tree that does not own its keys. */
void keep_memory(void *pointer);

#endif
