/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UTIL_MACROS_H
#define UTIL_MACROS_H

#include <stddef.h>
#include <stdint.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#ifndef container_of
#define container_of(pointer, type, member) \
	((type *)(-offsetof(type, member) + (uintptr_t)(pointer)))
#endif

#define PRINTF_LIKE(string, first) __attribute__((__format__(__printf__, string, first)))

#endif
