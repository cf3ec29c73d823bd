/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDS_BUILTIN_H
#define EDS_BUILTIN_H

#include <stddef.h>

/* One of the files in tools/devices/, which the build compiles into the tools. */
struct eds_builtin {
	const char *name; /* without ".eds" */
	const char *text; /* followed by a NUL that @size does not count */
	size_t size;
};

/* Sorted by file name. The last entry's name is NULL. */
extern const struct eds_builtin eds_builtins[];

#endif
