// SPDX-License-Identifier: GPL-2.0
/* Serial bytes: finding the frames in them, and DF1's link layer. */
#include <stdlib.h>
#include <string.h>

#include "df1/logic/frame.h"

#include "decode/framer.h"
#include "decode/private.h"

/* Logix controllers carry CIP in these, after two bytes of zero. */
#define CMD_CIP_CONNECTED 0x0a
#define CMD_CIP_UNCONNECTED 0x0b
#define CIP_CONNECTION_SIZE 4

struct reading {
	struct decoder *decoder;
	unsigned int flags;
	struct framer_settings settings;
	size_t penalty;
};

static void end(const struct reading *reading, const char *kind, bool routine)
{
	struct decoder *decoder = reading->decoder;

	if (reading->flags & SERIAL_F_LINE_ERROR) {
		item_bool(decoder, "line_error", true);
		item_say_problem(decoder, ", with a parity, framing or overrun error");
	}
	decoder->item.routine = routine;
	item_end(decoder, kind);
}

static void take_damaged(const struct reading *reading, const char *kind, const uint8_t *data,
			 size_t size)
{
	item_say_problem(reading->decoder, strcmp(kind, "noise") ? "%s frame" : "%s", kind);
	item_bytes(reading->decoder, data, size);
	end(reading, kind, false);
}

static bool take_cip(struct decoder *decoder, struct table_key key, struct cip_reader message)
{
	unsigned int command = cip_take(&message, 1) & ~DF1_CMD_REPLY;
	unsigned int status = cip_take(&message, 1), transaction = cip_take(&message, 2);

	if ((command != CMD_CIP_CONNECTED && command != CMD_CIP_UNCONNECTED) || status ||
	    cip_take(&message, 2))
		return false;
	if (command == CMD_CIP_CONNECTED)
		cip_take(&message, CIP_CONNECTION_SIZE);
	if (message.overrun || !message.size)
		return false;
	item_number(decoder, "transaction", transaction);
	decode_router(decoder, key, message);
	return true;
}

static void take_message(const struct reading *reading, const uint8_t *bytes, size_t size)
{
	struct cip_reader message = enip_reader(bytes + DF1_CMD, size - DF1_CMD);
	struct decoder *decoder = reading->decoder;
	struct table *commands = &decoder->tables[TABLE_PCCC];
	bool reply = decode_pccc_is_reply(message);
	struct table_key key = {
		.high = reply ? bytes[DF1_DST] << 8 | bytes[DF1_SRC] :
				bytes[DF1_SRC] << 8 | bytes[DF1_DST],
		.low = pccc_word(bytes + DF1_TNS),
	};

	item_source(decoder, "%u", bytes[DF1_SRC]);
	item_destination(decoder, "%u", bytes[DF1_DST]);
	item_text(decoder, "check", reading->settings.check == RIO_DF1_CRC ? "crc" : "bcc");
	if (!(reading->flags & SERIAL_F_DAMAGED) && take_cip(decoder, key, message))
		return;
	decode_pccc(decoder, message,
		    reply ? table_find(commands, key) :
			    table_get(commands, key, sizeof(struct pccc_asked)));
	if (reading->flags & SERIAL_F_DAMAGED)
		item_say_problem(decoder, "; damaged for the link, but sound with check = %s%s",
				 reading->settings.check == RIO_DF1_CRC ? "crc" : "bcc",
				 reading->settings.duplex == RIO_DF1_HALF ? ", duplex = half" : "");
	end(reading, reply ? "reply" : "request", false);
}

static void take_control(const struct reading *reading, const struct wire_frame *frame)
{
	static const struct {
		const char *kind, *text;
		bool problem;
	} symbols[] = {
		{ "poll", "poll", false },
		{ "ack", "ACK", false },
		{ "nak", "NAK: the last frame was not taken", true },
		{ "enq", "ENQ: no answer to the last frame was heard", true },
		{ "eot", "EOT: nothing to send", false },
	};
	struct decoder *decoder = reading->decoder;

	if (!strcmp(frame->kind, "poll"))
		item_destination(decoder, "%u", frame->station);
	for (size_t i = 0; i < ARRAY_SIZE(symbols); i++) {
		if (strcmp(symbols[i].kind, frame->kind))
			continue;
		item_say(decoder, "%s", symbols[i].text);
		decoder->item.problem = symbols[i].problem;
	}
	if (reading->flags & SERIAL_F_DAMAGED)
		item_say_problem(decoder,
				 "; of no use to the link, which may have the wrong duplex");
	end(reading, frame->kind, true);
}

static void take_frame(void *context, const struct wire_frame *frame)
{
	const struct reading *reading = context;
	struct decoder *decoder = reading->decoder;

	*decoder->item.source = '\0';
	*decoder->item.destination = '\0';
	if (frame->damaged) {
		take_damaged(reading, frame->kind, frame->data, frame->size);
	} else if (frame->remoteio) {
		decode_remoteio_silence(decoder, frame->remoteio);
		decode_remoteio(decoder, frame->remoteio);
	} else if (frame->message) {
		take_message(reading, frame->message, frame->message_size);
	} else {
		take_control(reading, frame);
	}
}

/* Bytes count most. Of two readings that lose the same, one whole frame is the likelier. */
static void weigh_frame(void *context, const struct wire_frame *frame)
{
	struct reading *reading = context;

	if (frame->damaged)
		reading->penalty += 4 * frame->size + 1 + !!strcmp(frame->kind, "damaged");
}

static void run_framer(struct reading *reading, struct cip_reader bytes,
		       void (*take)(void *context, const struct wire_frame *frame))
{
	struct framer *framer;

	reading->settings.take = take;
	reading->settings.context = reading;
	framer = framer_create(&reading->settings);
	framer_push(framer, bytes.data, bytes.size, false, 0);
	framer_flush(framer, UINT64_MAX);
	free(framer);
}

/* The bytes themselves tell the duplex and the check, so a link that was set wrongly shows. */
static struct reading choose_reading(struct reading trial, struct cip_reader bytes)
{
	static const struct {
		enum rio_df1_duplex duplex;
		enum rio_df1_check check;
	} ways[] = {
		{ RIO_DF1_FULL, RIO_DF1_CRC },
		{ RIO_DF1_FULL, RIO_DF1_BCC },
		{ RIO_DF1_HALF, RIO_DF1_CRC },
		{ RIO_DF1_HALF, RIO_DF1_BCC },
	};
	struct reading best = { .penalty = SIZE_MAX };

	for (size_t i = 0; i < ARRAY_SIZE(ways) && best.penalty; i++) {
		trial.settings.duplex = ways[i].duplex;
		trial.settings.check = ways[i].check;
		trial.penalty = 0;
		run_framer(&trial, bytes, weigh_frame);
		if (trial.penalty < best.penalty)
			best = trial;
	}
	return best;
}

void decode_serial(struct decoder *decoder, enum rio_bus bus, unsigned int flags,
		   struct cip_reader bytes)
{
	struct reading reading = { decoder, flags, .settings.bus = bus };

	decoder->item.bus = bus;
	decoder->from = (struct enip_endpoint){};
	decoder->to = decoder->from;
	if (flags & SERIAL_F_AFTER_LOSS) {
		decoder->awaiting = false;
		item_say_problem(decoder, "the capture lost some traffic here");
		item_end(decoder, "loss");
	}
	reading = choose_reading(reading, bytes);
	if (flags & SERIAL_F_LINE_ERROR ||
	    (flags & SERIAL_F_DAMAGED && !reading.penalty && bus != RIO_BUS_DF1))
		take_damaged(&reading, "damaged", bytes.data, bytes.size);
	else
		run_framer(&reading, bytes, take_frame);
}
