// SPDX-License-Identifier: GPL-2.0
/* Puts each direction of a TCP connection in order, and cuts it into messages. */
#include <netinet/tcp.h>
#include <string.h>
#include <sys/param.h>

#include "decode/private.h"

#define HEADER_SIZE 20
#define HEADER_TAKEN 14
/* Twice the longest message that a device takes. What is longer is passed over. */
#define WINDOW (2 * ENIP_FRAME_MAX)

/* A window on the stream, which starts at a message. Segments may fill it in any order. */
struct stream {
	struct enip_endpoint from, to;
	bool started, finished;
	uint32_t base; /* the sequence number of data[0] */
	size_t whole; /* bytes before the first hole */
	size_t end; /* after the last byte that has come */
	uint8_t data[WINDOW];
	bool have[WINDOW];
};

static struct table_key key_of(struct enip_endpoint from, struct enip_endpoint to)
{
	return (struct table_key){ (uint64_t)from.address << 32 | to.address,
				   (uint32_t)from.port << 16 | to.port };
}

static void advance(struct stream *stream, uint32_t count)
{
	size_t dropped = MIN(count, stream->end), kept = stream->end - dropped;

	memmove(stream->data, stream->data + dropped, kept);
	memmove(stream->have, stream->have + dropped, kept);
	memset(stream->have + kept, 0, dropped);
	stream->base += count;
	stream->end = kept;
	stream->whole -= MIN(count, stream->whole);
}

static void deliver(struct decoder *decoder, struct stream *stream)
{
	for (;;) {
		struct cip_reader bytes;
		struct enip_header header;
		size_t size;

		while (stream->whole < stream->end && stream->have[stream->whole])
			stream->whole++;
		bytes = enip_reader(stream->data, stream->whole);
		if (!enip_header_take(&bytes, &header))
			return;
		size = ENIP_HEADER_SIZE + header.length;
		if (!decode_enip_is_sound(&header)) {
			size = stream->whole;
			item_say_problem(decoder, "not the start of a message");
			item_bytes(decoder, stream->data, size);
			item_end(decoder, "malformed");
		} else if (size > WINDOW) {
			item_say_problem(decoder, "a message of %zu bytes, too long to explain",
					 size);
			item_end(decoder, "malformed");
		} else if (size <= stream->whole) {
			decode_enip(decoder, enip_reader(stream->data, size));
		} else {
			return;
		}
		advance(stream, size);
	}
}

/* What has not come by @sequence never will: say so, and make what can be of the rest. */
static void give_up(struct decoder *decoder, struct stream *stream, uint32_t sequence)
{
	struct enip_endpoint from = decoder->from, to = decoder->to;
	const char *direction = decoder->item.direction;
	int32_t wanted;

	while ((wanted = sequence - stream->base) > (int32_t)stream->whole) {
		size_t next = stream->whole;

		while (next < stream->end && !stream->have[next])
			next++;
		if (next == stream->end || next > (size_t)wanted)
			next = wanted;
		decode_set_endpoints(decoder, stream->from, stream->to);
		decoder->item.direction = NULL;
		item_say_problem(decoder, "the capture lacks %zu bytes of this TCP stream",
				 next - stream->whole);
		item_end(decoder, "loss");
		advance(stream, next);
		deliver(decoder, stream);
	}
	decode_set_endpoints(decoder, from, to);
	decoder->item.direction = direction;
}

static void finish(struct decoder *decoder, struct stream *stream)
{
	give_up(decoder, stream, stream->base + stream->end);
	if (stream->end) {
		item_say_problem(decoder, "unfinished message");
		item_bytes(decoder, stream->data, stream->end);
		item_end(decoder, "unfinished");
		advance(stream, stream->end);
	}
	stream->finished = true;
}

static void take_data(struct decoder *decoder, struct stream *stream, uint32_t sequence,
		      struct cip_reader data)
{
	/* A keep-alive repeats one byte. */
	if (data.size > 1 && (int32_t)(sequence + data.size - stream->base - stream->whole) <= 0) {
		item_say(decoder, "TCP: %zu bytes again", data.size);
		item_end(decoder, "repeat");
		return;
	}
	for (; data.size; sequence++) {
		int32_t offset = sequence - stream->base;

		if (offset >= WINDOW) {
			deliver(decoder, stream);
			if ((int32_t)(sequence - stream->base) >= WINDOW)
				give_up(decoder, stream, sequence);
			offset = sequence - stream->base;
		}
		if (offset >= 0 && offset < WINDOW && !stream->have[offset]) {
			stream->data[offset] = *data.data;
			stream->have[offset] = true;
			stream->end = MAX(stream->end, offset + 1U);
		}
		cip_take(&data, 1);
	}
	deliver(decoder, stream);
}

static void take_flags(struct decoder *decoder, struct stream *stream, unsigned int flags)
{
	if (flags & (TH_FIN | TH_RST))
		finish(decoder, stream);
	if (flags & TH_RST) {
		item_say_problem(decoder, "TCP: reset");
		item_end(decoder, "reset");
	} else if (flags & TH_FIN) {
		item_say(decoder, "TCP: close");
		item_end(decoder, "close");
	} else if (flags & TH_SYN) {
		item_say(decoder, flags & TH_ACK ? "TCP: accept" : "TCP: connect");
		item_end(decoder, flags & TH_ACK ? "accept" : "connect");
	}
}

void decode_tcp(struct decoder *decoder, struct cip_reader bytes)
{
	struct table *streams = &decoder->tables[TABLE_STREAMS];
	struct cip_reader data = bytes;
	uint32_t sequence = enip_take_big(&data, 4), acknowledged = enip_take_big(&data, 4);
	size_t header_size = 4 * (cip_take(&data, 1) >> 4);
	unsigned int flags = cip_take(&data, 1);
	struct stream *stream;

	if (header_size < HEADER_SIZE || !cip_take_bytes(&data, header_size - HEADER_TAKEN)) {
		item_malformed(decoder, "TCP header", bytes);
		return;
	}
	/* One more may be a FIN that is still to be seen. */
	stream = table_find(streams, key_of(decoder->to, decoder->from));
	if (stream && !stream->finished && flags & TH_ACK &&
	    (int32_t)(acknowledged - stream->base - stream->whole) > 1)
		give_up(decoder, stream, acknowledged);

	stream = table_get(streams, key_of(decoder->from, decoder->to), sizeof(*stream));
	if (flags & TH_SYN || !stream->started) {
		finish(decoder, stream);
		sequence += !!(flags & TH_SYN);
		stream->from = decoder->from;
		stream->to = decoder->to;
		stream->started = true;
		stream->finished = false;
		stream->base = sequence;
	}
	if (!(flags & TH_RST))
		take_data(decoder, stream, sequence, data);
	take_flags(decoder, stream, flags);
}

void decode_tcp_finish(struct decoder *decoder)
{
	const struct table *streams = &decoder->tables[TABLE_STREAMS];

	decoder->item.direction = NULL;
	for (size_t i = 0; i < streams->count; i++) {
		struct stream *stream = streams->entries[i].value;

		decode_set_endpoints(decoder, stream->from, stream->to);
		finish(decoder, stream);
	}
}
