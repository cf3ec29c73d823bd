// SPDX-License-Identifier: GPL-2.0
/* Watching racks that others scan and others present, and learning which there are. */

#include "private.h"

/* How soon the core is asked again for a node that has not appeared. */
#define RIO_LEARN_RETRY_MS 1000

static u32 rio_monitor_block_image(const struct rio_rack *rack, unsigned int byte, bool write)
{
	struct rio_block_address at = rio_rack_slot(rack, byte);

	return RIO_IMAGE_BLOCK(at.group, at.slot, write);
}

/* Any slot may turn out to take block transfers. Its images are empty until one is seen. */
void rio_monitor_declare(struct rio_node *node)
{
	unsigned int i;

	for (i = 0; i < rio_rack_size(rio_rack(node)) * 2; i++)
		rio_image_declare(&node->obj, rio_monitor_block_image(rio_rack(node), i / 2, i % 2),
				  0, RIO_BLOCK_BYTES);
}

static bool rio_monitor_overlaps(const struct rio_node *node, const struct rio_place *place)
{
	return rio_place_check_pair(&rio_rack(node)->place, place) == RIO_RULE_OVERLAP;
}

void rio_monitor_make_room(struct rio_link *link, const struct rio_place *place,
			   const struct rio_node *keep)
{
	struct rio_node *node;

	rio_for_each_node(node, link)
		if (node != keep && node->flags & RIO_NODE_F_LEARNED &&
		    rio_monitor_overlaps(node, place))
			rio_node_forget(node);
}

static void rio_monitor_learn(struct rio_link *link, const struct rio_place *place, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);
	struct {
		struct nlattr header;
		u32 value;
	} config[] = {
		{ { sizeof(config[0]), RIO_REMOTEIO_NODE_A_ADDRESS }, place->address },
		{ { sizeof(config[0]), RIO_REMOTEIO_NODE_A_QUARTERS }, place->quarters },
	};
	char suffix[sizeof("77-6")];

	if (now >= cable->learn_at) {
		bitmap_zero(cable->learning, RIO_REMOTEIO_ADDRESSES);
		cable->learn_at = ktime_add_ms(now, RIO_LEARN_RETRY_MS);
	}
	if (__test_and_set_bit(place->address, cable->learning))
		return;
	rio_monitor_make_room(link, place, NULL);
	snprintf(suffix, sizeof(suffix), "%o-%u", RIO_REMOTEIO_RACK(place->address),
		 RIO_REMOTEIO_GROUP(place->address));
	rio_node_learn(link, suffix, config, sizeof(config));
}

static void rio_monitor_show_image(struct rio_node *node, u32 id, const struct rio_frame *frame)
{
	const struct rio_cable *cable = rio_cable(node->obj.link);
	u8 image[RIO_RACK_BYTES];

	memcpy(image, frame->data, frame->size);
	rio_image_mask_slots(image, frame->size,
			     rio_rack(node)->slots | cable->seen[frame->address].blocks);
	rio_cable_put(&node->obj, id, 0, image, frame->size);
}

static void rio_monitor_show_exchange(struct rio_node *node, const struct rio_frame *request,
				      const struct rio_frame *reply, ktime_t now)
{
	struct rio_silence *silence = &rio_rack(node)->silence;
	bool run = request->kind == RIO_FRAME_RUN;

	node->obj.counters[RIO_RACK_EXCHANGES]++;
	rio_node_cycle(node, now);
	if (run)
		rio_monitor_show_image(node, RIO_IMAGE_OUTPUTS, request);
	rio_monitor_show_image(node, RIO_IMAGE_INPUTS, reply);
	rio_node_follow(node, run ? RIO_MODE_RUN : RIO_MODE_PROGRAM,
			request->kind == RIO_FRAME_DECIDE);
	rio_set_online(&node->obj);
	rio_silence_feed(silence, rio_cable(node->obj.link)->silence_ns, now);
	rio_link_schedule(node->obj.link, silence->deadline);
}

static void rio_monitor_exchange(struct rio_link *link, const struct rio_frame *request,
				 const struct rio_frame *reply, ktime_t now)
{
	struct rio_place place = { reply->address, reply->size / RIO_QUARTER_BYTES };
	struct rio_node *node, *configured = NULL;
	const struct rio_place *own;

	rio_for_each_node(node, link) {
		if (!rio_monitor_overlaps(node, &place))
			continue;
		/* One of ours, so this is our own echo. */
		if (rio_is_presented(&node->obj))
			return;
		own = &rio_rack(node)->place;
		if (own->address == place.address && own->quarters == place.quarters) {
			rio_monitor_show_exchange(node, request, reply, now);
			return;
		}
		if (!(node->flags & RIO_NODE_F_LEARNED))
			configured = node;
	}
	if (configured)
		rio_set_state(&configured->obj, RIO_STATE_FAULTED, RIO_REASON_SIZE, place.quarters,
			      "the device on the cable is %s rack at %o/%u",
			      rio_quarters_text(place.quarters), RIO_REMOTEIO_RACK(place.address),
			      RIO_REMOTEIO_GROUP(place.address));
	else
		rio_monitor_learn(link, &place, now);
}

static void rio_monitor_show_block(struct rio_node *node, const struct rio_frame *frame, bool write)
{
	u32 id = rio_monitor_block_image(rio_rack(node), frame->slot, write);

	rio_image_resize(&node->obj, id, frame->size);
	rio_cable_put(&node->obj, id, 0, frame->data, frame->size);
}

static void rio_monitor_block(struct rio_node *node, const struct rio_frame *request,
			      const struct rio_frame *reply)
{
	struct rio_rack *rack = rio_rack(node);
	struct rio_block_address at = rio_rack_slot(rack, reply->slot);

	if (reply->slot != request->slot || reply->slot >= rio_rack_size(rack))
		return;
	if (reply->kind == RIO_FRAME_BLOCK_REFUSED) {
		node->obj.counters[RIO_RACK_BLOCK_ERRORS]++;
		return;
	}
	if (!(rack->slots & BIT(reply->slot)))
		rio_event_add(&node->obj, RIO_EVENT_NOTICE, 0,
			      "group %u slot %u takes block transfers", at.group, at.slot);
	rack->slots |= BIT(reply->slot);
	if (request->kind == RIO_FRAME_BLOCK_WRITE)
		rio_monitor_show_block(node, request, true);
	if (reply->kind == RIO_FRAME_BLOCK_DONE) {
		node->obj.counters[RIO_RACK_BLOCK_TRANSFERS]++;
		if (reply->size)
			rio_monitor_show_block(node, reply, false);
	}
}

void rio_monitor_hear(struct rio_link *link, const struct rio_frame *frame, ktime_t now)
{
	struct rio_frame *request = &rio_cable(link)->overheard;
	struct rio_node *node;

	if (rio_frame_is_request(frame)) {
		*request = *frame;
		return;
	}
	if (frame->kind == RIO_FRAME_IDENTITY || frame->address != request->address ||
	    frame->number != request->number)
		return;

	if (frame->kind == RIO_FRAME_INPUTS) {
		if (rio_frame_has_outputs(request) && request->size == frame->size)
			rio_monitor_exchange(link, request, frame, now);
		return;
	}
	rio_for_each_node(node, link)
		if (rio_is_observed(&node->obj) && node->address == frame->address)
			rio_monitor_block(node, request, frame);
}

void rio_monitor_tick(struct rio_node *node, ktime_t now)
{
	struct rio_silence *silence = &rio_rack(node)->silence;
	struct rio_link *link = node->obj.link;

	if (!rio_is_online(&link->obj))
		silence->running = false;
	else if (rio_silence_expired(silence, rio_cable(link)->silence_ns, now))
		rio_rack_lose_scanner(node);
	else if (silence->running)
		rio_link_schedule(link, silence->deadline);
	else
		rio_rack_await_scanner(node);
}
