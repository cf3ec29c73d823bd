/* SPDX-License-Identifier: GPL-2.0 */
/* A bus and a clock for DeviceNet's state machines, with frames written as candump does. */
#ifndef DEVICENET_RIG_H
#define DEVICENET_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "compat.h"
#include "devicenet/logic/wire.h"

struct dnet_rig {
	ktime_t now;
	struct dnet_wire wire;
	unsigned long tokens[RIO_DNET_ADDRESSES];
	/* What is being tested. */
	void (*receive)(const struct dnet_frame *frame);
	ktime_t (*run)(void);

	struct dnet_frame sent[4096];
	size_t count;
};

extern struct dnet_rig dnet_rig;

void dnet_rig_start(u8 mac, void (*receive)(const struct dnet_frame *frame), ktime_t (*run)(void));
struct dnet_frame dnet_rig_frame(const char *text);
/* What was sent since the last look, with blanks between. */
const char *dnet_rig_take(void);
const char *dnet_rig_feed(const char *frames);
/* Runs it at exactly the times that it asks for. */
const char *dnet_rig_wait(unsigned int ms);

#define EXCHANGE(frames, answer) assert_string_equal(dnet_rig_feed(frames), answer)
#define AFTER(ms, frames) assert_string_equal(dnet_rig_wait(ms), frames)

#endif
