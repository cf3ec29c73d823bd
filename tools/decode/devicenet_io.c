// SPDX-License-Identifier: GPL-2.0
/*
 * The I/O of the predefined connection set. Only a connection's size tells a fragment from a
 * whole message, so where the capture has not shown it, the frames are watched for a pattern.
 */
#include <errno.h>

#include "decode/devicenet.h"

/* Two full fragments, which 8 bytes of data would look like if the first went from 0 to 0x81. */
#define DOUBTFUL_SIZE 14
#define DOUBTFUL_RUN 4

struct flow {
	bool has_size;
	u8 size;
	bool fragmented; /* by its size or by the pattern */
	bool whole; /* a frame that looked like a first fragment was not */
	u8 doubtful; /* such messages in a row */
	struct dnet_collector collector;
};

static const struct purpose {
	u8 group, message;
	const char *kind, *text, *empty;
} purposes[] = {
	{ 1, DNET_G1_MULTICAST, "inputs", "multicast poll response, inputs", NULL },
	{ 1, DNET_G1_COS, "inputs", "change of state or cyclic, inputs", NULL },
	{ 1, DNET_G1_STROBE, "inputs", "strobe response, inputs", "strobe response" },
	{ 1, DNET_G1_POLL, "inputs", "poll response, inputs", "poll response or acknowledgment" },
	{ 2, DNET_G2_STROBE, "outputs", "strobe", "strobe, idle" },
	{ 2, DNET_G2_MULTICAST, "outputs", "multicast poll, outputs", "multicast poll" },
	{ 2, DNET_G2_ACK, "ack", "acknowledgment", "acknowledgment" },
	{ 2, DNET_G2_POLL, "outputs", "poll, outputs", "poll" },
};

static struct flow *flow_of(struct decoder *decoder, u16 id)
{
	return decode_dnet_memory(decoder, TABLE_DNET_IO, id, sizeof(struct flow));
}

void decode_dnet_io_size(struct decoder *decoder, u8 mac, uint32_t instance, bool produced,
			 unsigned int size)
{
	static const u8 messages[] = {
		[DNET_INSTANCE_POLL] = DNET_G1_POLL,
		[DNET_INSTANCE_STROBE] = DNET_G1_STROBE,
		[DNET_INSTANCE_COS] = DNET_G1_COS,
		[DNET_INSTANCE_MULTICAST] = DNET_G1_MULTICAST,
	};
	struct flow flow = { .has_size = true, .size = size, .fragmented = size > DNET_FRAME_MAX };

	if (instance >= ARRAY_SIZE(messages) || !messages[instance] || size > RIO_DNET_IO_MAX)
		return;
	if (produced)
		*flow_of(decoder, dnet_group1(messages[instance], mac)) = flow;
	else if (instance == DNET_INSTANCE_POLL)
		*flow_of(decoder, dnet_group2(DNET_G2_POLL, mac)) = flow;
}

/* Given what collecting a frame came to, if the flow were fragmented. */
static void guess(struct flow *flow, bool was_collecting, int size)
{
	bool broken = size == -EILSEQ ||
		      (was_collecting && size == -EAGAIN && !flow->collector.count);

	flow->whole |= broken && was_collecting;
	if (broken)
		flow->doubtful = 0;
	else if (size == DOUBTFUL_SIZE)
		flow->fragmented = ++flow->doubtful == DOUBTFUL_RUN;
	else if (size > DNET_FRAME_MAX)
		flow->fragmented = true;
}

static void set_ends(struct decoder *decoder, const struct dnet_frame *frame)
{
	u8 mac = dnet_id_mac(frame->id), message = dnet_id_message(frame->id);
	const struct decode_node *node = decode_dnet_node(decoder, mac);
	u8 master = node->has_master ? node->master : DNET_NO_MAC;

	if (dnet_id_group(frame->id) == 1)
		decode_dnet_ends(decoder, mac, master);
	else if (message == DNET_G2_STROBE)
		decode_dnet_ends(decoder, mac, DNET_NO_MAC);
	else if (message != DNET_G2_MULTICAST)
		decode_dnet_ends(decoder, master, mac);
}

static void say_empty(struct decoder *decoder, const struct purpose *purpose,
		      const struct flow *flow)
{
	item_say(decoder, "%s", purpose->empty ?: purpose->text);
	if (flow->has_size && flow->size && *purpose->kind == 'o')
		item_say(decoder, ", idle");
	else if (!flow->has_size && purpose->group == 2 && purpose->message == DNET_G2_POLL)
		item_say(decoder, ", idle or without outputs");
	item_bytes(decoder, NULL, 0);
}

static void take(struct decoder *decoder, const struct purpose *purpose,
		 const struct dnet_frame *frame)
{
	struct flow *flow = flow_of(decoder, frame->id);
	bool was_collecting = flow->collector.active;
	int size = dnet_io_collect(&flow->collector, frame, RIO_DNET_IO_MAX);

	if (!flow->has_size && !flow->fragmented)
		guess(flow, was_collecting, size);
	if (flow->fragmented && size == -EAGAIN) {
		if (!was_collecting || flow->collector.count) {
			item_drop(decoder);
			return;
		}
		item_say_problem(decoder, "%s: the last message was left unfinished",
				 purpose->text);
	} else if (flow->fragmented && size < 0) {
		item_say_problem(decoder, "%s, a fragment out of sequence", purpose->text);
		item_bytes(decoder, frame->data, frame->size);
	} else if (!frame->size) {
		say_empty(decoder, purpose, flow);
	} else {
		item_say(decoder, "%s", purpose->text);
		if (!flow->fragmented)
			size = frame->size;
		item_bytes(decoder, flow->fragmented ? flow->collector.data : frame->data, size);
		if (flow->has_size && size != flow->size)
			item_say_problem(decoder, "; %d bytes, but its connection has %u", size,
					 flow->size);
		else if (!flow->has_size && !flow->whole && flow->collector.active &&
			 size == DNET_FRAME_MAX)
			item_say(decoder, " (perhaps a fragment)");
	}
	item_end_routine(decoder, purpose->kind);
}

bool decode_dnet_io(struct decoder *decoder, const struct dnet_frame *frame)
{
	for (size_t i = 0; i < ARRAY_SIZE(purposes); i++) {
		if (purposes[i].group != dnet_id_group(frame->id) ||
		    purposes[i].message != dnet_id_message(frame->id))
			continue;
		set_ends(decoder, frame);
		take(decoder, &purposes[i], frame);
		return true;
	}
	return false;
}
