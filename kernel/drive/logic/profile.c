// SPDX-License-Identifier: GPL-2.0
/* What the profiles share. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/stdarg.h>

#include "drive/logic/profile.h"

void rio_script_add(struct rio_drive_script *script, const struct rio_drive_step *step)
{
	if (script->count < RIO_DRIVE_STEPS)
		script->steps[script->count++] = *step;
}

/* @value is within 32 bits, so nothing overflows. */
static s64 rio_scale(s64 value, u32 times, u32 over)
{
	s64 size;

	if (!over)
		return 0;
	size = div_u64((u64)(value < 0 ? -value : value) * times + over / 2, over);
	return value < 0 ? -size : size;
}

s64 rio_speed_to_counts(const struct rio_drive_facts *facts, s64 speed)
{
	return rio_scale(speed, facts->full_counts, facts->full_speed);
}

s64 rio_counts_to_speed(const struct rio_drive_facts *facts, s64 counts)
{
	return rio_scale(counts, facts->full_speed, facts->full_counts);
}

int rio_probe_advise(struct rio_drive_probe *probe, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(probe->advice, sizeof(probe->advice), fmt, args);
	va_end(args);
	return -EPROTO;
}
