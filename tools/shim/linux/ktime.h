/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_KTIME_H
#define SHIM_LINUX_KTIME_H

#include <linux/time64.h>
#include <linux/types.h>

/* There is no ktime_get(): protocol logic is told the time. */
#define KTIME_MAX INT64_MAX
#define ns_to_ktime(ns) ((ktime_t)(ns))
#define ms_to_ktime(ms) ((ktime_t)(ms) * NSEC_PER_MSEC)
#define ktime_to_ns(t) ((s64)(t))
#define ktime_to_us(t) ((s64)(t) / NSEC_PER_USEC)
#define ktime_to_ms(t) ((s64)(t) / NSEC_PER_MSEC)
#define ktime_add(a, b) ((a) + (b))
#define ktime_sub(a, b) ((a) - (b))
#define ktime_add_ns(t, ns) ((t) + (ktime_t)(ns))
#define ktime_add_us(t, us) ((t) + (ktime_t)(us) * NSEC_PER_USEC)
#define ktime_add_ms(t, ms) ((t) + ms_to_ktime(ms))
#define ktime_us_delta(later, earlier) ktime_to_us((later) - (earlier))
#define ktime_ms_delta(later, earlier) ktime_to_ms((later) - (earlier))
#define ktime_before(a, b) ((ktime_t)(a) < (ktime_t)(b))
#define ktime_after(a, b) ((ktime_t)(a) > (ktime_t)(b))

#endif
