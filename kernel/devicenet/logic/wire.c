// SPDX-License-Identifier: GPL-2.0
#include "wire.h"

#define LATE_MS 2
#define EXTENSION_MS 50

u8 dnet_frame_source(const struct dnet_frame *frame)
{
	unsigned int group = dnet_id_group(frame->id);
	u8 message = dnet_id_message(frame->id);

	if (group == 4)
		return DNET_NO_MAC;
	if (group != 2 || message == DNET_G2_STROBE || message == DNET_G2_RESPONSE ||
	    message == DNET_G2_CHECK)
		return dnet_id_mac(frame->id);
	return DNET_NO_MAC;
}

u8 dnet_frame_destination(const struct dnet_frame *frame)
{
	unsigned int group = dnet_id_group(frame->id);

	if (group == 2)
		return dnet_id_mac(frame->id);
	if (group == 4 || !frame->size ||
	    (group == 1 && dnet_id_message(frame->id) >= DNET_GROUP1_IDS))
		return DNET_NO_MAC;
	return frame->data[0] & DNET_MAC_MASK;
}

void dnet_wire_send(const struct dnet_wire *wire, u16 id, const u8 *data, unsigned int size)
{
	struct dnet_frame frame = { .id = id, .size = size };

	if (size)
		memcpy(frame.data, data, size);
	wire->send(wire->context, &frame);
}

void dnet_timer_start(struct dnet_timer *timer, ktime_t now, u32 ms)
{
	timer->at = ms ? ktime_add_ms(now, ms) : 0;
	timer->extended = false;
}

bool dnet_timer_expired(struct dnet_timer *timer, ktime_t now)
{
	if (!timer->at || now < timer->at)
		return false;

	/*
	 * Being this late means that we were held up ourselves, and what the peer sent
	 * meanwhile may be waiting behind the timer. Once, let it arrive.
	 */
	if (!timer->extended && now > ktime_add_ms(timer->at, LATE_MS)) {
		timer->at = ktime_add_ms(now, EXTENSION_MS);
		timer->extended = true;
		return false;
	}
	timer->at = 0;
	return true;
}
