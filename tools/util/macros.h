/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UTIL_MACROS_H
#define UTIL_MACROS_H

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define PRINTF_LIKE(string, first) __attribute__((__format__(__printf__, string, first)))

#endif
