/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_STRING_H
#define SHIM_LINUX_STRING_H

#include <errno.h>
#include <string.h>
#include <linux/types.h>

static inline ssize_t strscpy(char *to, const char *from, size_t size)
{
	size_t len = 0;

	if (!size)
		return -E2BIG;
	while (len < size && from[len])
		len++;
	memcpy(to, from, len < size ? len : size - 1);
	to[len < size ? len : size - 1] = '\0';
	return len < size ? (ssize_t)len : -E2BIG;
}

static inline void *memchr_inv(const void *start, int c, size_t size)
{
	for (const u8 *p = start; size; p++, size--)
		if (*p != (u8)c)
			return (void *)p;
	return NULL;
}

#endif
