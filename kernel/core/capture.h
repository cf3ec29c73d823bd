/* SPDX-License-Identifier: GPL-2.0 */
/* How a port shows its traffic to captures and to the rio_frame tracepoint. */
#ifndef _RIO_CORE_CAPTURE_H
#define _RIO_CORE_CAPTURE_H

#include "core/core.h"

/* Under no lock: whether anybody would see what rio_capture_add() is given. */
bool rio_capture_wanted(const struct rio_link *link);
/* Under the link's lock. @flags and @id are as in struct rio_capture_record. */
void rio_capture_add(struct rio_link *link, u32 flags, u32 id, const u8 *data, size_t size,
		     ktime_t when);

#endif
