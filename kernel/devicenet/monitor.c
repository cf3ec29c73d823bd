// SPDX-License-Identifier: GPL-2.0
/* A monitor link: it has no MAC ID, and so no way to transmit. */
#include "link.h"

#define DEFAULT_EPR_MS 250

static int node_init(struct dnet_node *dn, const struct rio_setup *setup)
{
	u32 choice = rio_setup_u32(setup, RIO_DNET_NODE_A_CONNECTION, RIO_DNET_POLL) &
		     ~RIO_DNET_NO_ACK;
	u32 outputs = rio_setup_u32(setup, RIO_DNET_NODE_A_OUTPUTS, U32_MAX);
	u32 inputs = rio_setup_u32(setup, RIO_DNET_NODE_A_INPUTS, U32_MAX);
	struct dnet_watch *watch = &dn->watch;

	/* Only the size tells a fragment from a whole message. */
	if (inputs > RIO_DNET_IO_MAX || outputs > RIO_DNET_IO_MAX) {
		NL_SET_ERR_MSG(setup->extack, "a monitor needs both sizes, of at most 255 bytes");
		return -EINVAL;
	}
	if (hweight32(choice) != 1 || choice == RIO_DNET_MULTICAST) {
		NL_SET_ERR_MSG(setup->extack, "a monitor follows one connection of a node");
		return -EINVAL;
	}
	watch->mac = dn->node->address;
	watch->choice = choice;
	watch->input_size = inputs;
	watch->output_size = outputs;
	watch->epr = rio_setup_u32(setup, RIO_DNET_NODE_A_EPR_MS, DEFAULT_EPR_MS);
	rio_image_declare(&dn->node->obj, RIO_IMAGE_INPUTS, inputs, inputs);
	rio_image_declare(&dn->node->obj, RIO_IMAGE_OUTPUTS, outputs, outputs);
	return 0;
}

static void sync(struct dnet_link *dl, enum dnet_condition port, ktime_t now)
{
	dnet_show_condition(&dl->link->obj, port, NULL);
}

static void show_bad_size(struct rio_object *obj, const char *what, u8 expected, int found)
{
	obj->counters[DNET_NODE_BAD_DATA]++;
	rio_set_state(obj, RIO_STATE_FAULTED, RIO_REASON_SIZE, RIO_DNET_CODE_DATA_SIZE,
		      "expected %u %s bytes, but saw %d", expected, what, found);
}

static void observe(struct rio_node *node, const struct dnet_frame *frame, ktime_t now)
{
	struct rio_write write = { .id = RIO_IMAGE_OUTPUTS };
	struct dnet_watch *watch;

	if (!node || !rio_node_enabled(node))
		return;

	watch = &dnet_node_of(node)->watch;
	switch (dnet_watch_receive(watch, frame, now)) {
	case DNET_WATCH_INPUTS:
		node->obj.counters[DNET_NODE_EXCHANGES]++;
		if (watch->choice & (RIO_DNET_POLL | RIO_DNET_STROBE))
			rio_node_cycle(node, now);
		rio_node_receive(node, watch->inputs.data);
		if (!watch->bad_outputs)
			rio_set_online(&node->obj);
		rio_link_schedule(node->obj.link, watch->watchdog.at);
		break;
	case DNET_WATCH_OUTPUTS:
		write.data = watch->outputs.data;
		write.size = watch->output_size;
		rio_image_store(&node->obj, &write);
		rio_node_follow(node, RIO_MODE_RUN, false);
		break;
	case DNET_WATCH_IDLE:
		rio_node_follow(node, RIO_MODE_PROGRAM, false);
		break;
	case DNET_WATCH_BAD_INPUTS:
		show_bad_size(&node->obj, "input", watch->input_size, watch->bad_size);
		break;
	case DNET_WATCH_BAD_OUTPUTS:
		show_bad_size(&node->obj, "output", watch->output_size, watch->bad_size);
		break;
	case DNET_WATCH_NOTHING:
		break;
	}
}

static void receive(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = dnet_id_mac(frame->id);

	if (!rio_is_online(&dl->link->obj))
		return;
	if (frame->id != dnet_group2(DNET_G2_STROBE, mac)) {
		observe(dl->nodes[mac], frame, now);
		return;
	}
	for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
		observe(dl->nodes[mac], frame, now);
}

static void tick(struct dnet_link *dl, ktime_t now)
{
	struct rio_node *node;

	if (!rio_is_online(&dl->link->obj))
		return;

	rio_for_each_node(node, dl->link) {
		struct dnet_timer *watchdog = &dnet_node_of(node)->watch.watchdog;

		if (dnet_timer_expired(watchdog, now)) {
			node->obj.counters[DNET_NODE_LOSSES]++;
			rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT,
				      RIO_DNET_CODE_STOPPED, "its inputs stopped");
		} else if (node->obj.map->reason == RIO_REASON_STARTING) {
			rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_NO_REPLY,
				      RIO_DNET_CODE_ABSENT, "no inputs have been seen");
		}
		rio_link_schedule(dl->link, dnet_sooner(KTIME_MAX, watchdog->at));
	}
}

const struct dnet_role dnet_monitor_role = {
	.node_init = node_init,
	.sync = sync,
	.receive = receive,
	.tick = tick,
};
