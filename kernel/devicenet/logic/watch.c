// SPDX-License-Identifier: GPL-2.0
#include "watch.h"

static u16 input_id(const struct dnet_watch *watch)
{
	if (watch->choice & RIO_DNET_POLL)
		return dnet_group1(DNET_G1_POLL, watch->mac);
	return dnet_group1(watch->choice & RIO_DNET_STROBE ? DNET_G1_STROBE : DNET_G1_COS,
			   watch->mac);
}

static enum dnet_watch_event receive_strobe(struct dnet_watch *watch,
					    const struct dnet_frame *frame)
{
	if (frame->id != dnet_group2(DNET_G2_STROBE, dnet_id_mac(frame->id)))
		return DNET_WATCH_NOTHING;
	if (frame->size != DNET_FRAME_MAX)
		return frame->size ? DNET_WATCH_NOTHING : DNET_WATCH_IDLE;
	watch->outputs.data[0] = frame->data[watch->mac / 8] >> (watch->mac % 8) & 1;
	return DNET_WATCH_OUTPUTS;
}

enum dnet_watch_event dnet_watch_receive(struct dnet_watch *watch, const struct dnet_frame *frame,
					 ktime_t now)
{
	bool inputs = frame->id == input_id(watch);
	struct dnet_collector *collector = inputs ? &watch->inputs : &watch->outputs;
	u8 expected = inputs ? watch->input_size : watch->output_size;
	int size;

	if (!inputs && (watch->choice & RIO_DNET_STROBE))
		return receive_strobe(watch, frame);
	if (!inputs && frame->id != dnet_group2(DNET_G2_POLL, watch->mac))
		return DNET_WATCH_NOTHING;

	dnet_io_heard(collector, watch->epr, now);
	size = dnet_io_collect(collector, frame, expected);
	if (size < 0 || (inputs && !size && expected))
		return DNET_WATCH_NOTHING;
	if (!inputs)
		watch->bad_outputs = size && size != expected;
	if (size && size != expected) {
		watch->bad_size = size;
		return inputs ? DNET_WATCH_BAD_INPUTS : DNET_WATCH_BAD_OUTPUTS;
	}
	if (!inputs)
		return size == expected ? DNET_WATCH_OUTPUTS : DNET_WATCH_IDLE;
	dnet_timer_start(&watch->watchdog, now, DNET_WATCHDOG_PERIODS * watch->epr);
	return DNET_WATCH_INPUTS;
}
