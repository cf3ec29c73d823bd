/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_MATH_H
#define SHIM_LINUX_MATH_H

#include <stdlib.h>

#ifndef DIV_ROUND_UP
#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))
#endif
#define DIV_ROUND_UP_ULL(n, d) DIV_ROUND_UP((unsigned long long)(n), d)
#define DIV_ROUND_CLOSEST(n, d) \
	(((n) > 0) == ((d) > 0) ? ((n) + (d) / 2) / (d) : ((n) - (d) / 2) / (d))
#define DIV_ROUND_CLOSEST_ULL(n, d) (((unsigned long long)(n) + (d) / 2) / (d))
#define round_up(n, step) (DIV_ROUND_UP(n, step) * (step))
#define round_down(n, step) ((n) / (step) * (step))

/* The kernel's abs() takes any width; the C library's would cut a 64-bit value short. */
#define abs(x) _Generic((x), long : labs, long long : llabs, default : abs)(x)

#endif
