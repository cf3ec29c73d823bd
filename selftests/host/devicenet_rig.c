// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>

#include "host/devicenet_rig.h"

struct dnet_rig dnet_rig;

static void keep(void *context, const struct dnet_frame *frame)
{
	assert_in_range(dnet_rig.count, 0, ARRAY_SIZE(dnet_rig.sent) - 1);
	assert_in_range(frame->size, 0, DNET_FRAME_MAX);
	dnet_rig.sent[dnet_rig.count++] = *frame;
}

void dnet_rig_start(u8 mac, void (*receive)(const struct dnet_frame *frame), ktime_t (*run)(void))
{
	memset(&dnet_rig, 0, sizeof(dnet_rig));
	dnet_rig.now = 100 * NSEC_PER_SEC;
	dnet_rig.wire = (struct dnet_wire){ keep, NULL, dnet_rig.tokens, mac };
	dnet_rig.receive = receive;
	dnet_rig.run = run;
}

struct dnet_frame dnet_rig_frame(const char *text)
{
	struct dnet_frame frame = { .id = strtoul(text, NULL, 16) };

	assert_int_equal(text[3], '#');
	for (text += 4; isxdigit(*text); text += 2) {
		char digits[] = { text[0], text[1], 0 };

		assert_in_range(frame.size, 0, DNET_FRAME_MAX - 1);
		frame.data[frame.size++] = strtoul(digits, NULL, 16);
	}
	return frame;
}

const char *dnet_rig_take(void)
{
	static char text[ARRAY_SIZE(dnet_rig.sent) * sizeof(" 7FF#0011223344556677")];
	char *end = text;

	*end = 0;
	for (size_t i = 0; i < dnet_rig.count; i++) {
		end += sprintf(end, "%s%03X#", i ? " " : "", dnet_rig.sent[i].id);
		for (size_t byte = 0; byte < dnet_rig.sent[i].size; byte++)
			end += sprintf(end, "%02X", dnet_rig.sent[i].data[byte]);
	}
	dnet_rig.count = 0;
	return text;
}

const char *dnet_rig_feed(const char *frames)
{
	while (*frames) {
		struct dnet_frame frame = dnet_rig_frame(frames);

		dnet_rig.receive(&frame);
		dnet_rig.run();
		frames += strcspn(frames, " ");
		frames += strspn(frames, " ");
	}
	return dnet_rig_take();
}

const char *dnet_rig_wait(unsigned int ms)
{
	ktime_t next, end = ktime_add_ms(dnet_rig.now, ms);

	for (int runs = 0; (next = dnet_rig.run()) <= end; runs++) {
		assert_in_range(runs, 0, 100000);
		dnet_rig.now = max(next, dnet_rig.now);
	}
	dnet_rig.now = end;
	return dnet_rig_take();
}
