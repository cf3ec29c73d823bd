// SPDX-License-Identifier: GPL-2.0
/* The data analyzer: every byte on a DF1 link, a frame to a line. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include <rio/df1.h>

#include "rioctl/df1.h"
#include "util/memory.h"
#include "util/number.h"

#define NAP_US 10000
/* What has not become a frame by then is shown as it is. */
#define PATIENCE_NS (500 * NS_PER_MS)
#define TICKS_MAX 10
#define FRAME_MAX 1024
#define DLE 0x10
#define STX 0x02
#define REPLY 0x40

enum {
	DST,
	SRC,
	CMD,
	STS,
	TNS,
	HEADER = 6
};

static const char *const symbols[] = {
	[RIO_DF1_SYMBOL_NONE] = "unfinished",
	[RIO_DF1_SYMBOL_NOISE] = "noise",
	[RIO_DF1_SYMBOL_DAMAGED] = "damaged",
	[RIO_DF1_SYMBOL_MESSAGE] = "message",
	[RIO_DF1_SYMBOL_MASTER_MESSAGE] = "master-message",
	[RIO_DF1_SYMBOL_POLL] = "poll",
	[RIO_DF1_SYMBOL_ACK] = "ack",
	[RIO_DF1_SYMBOL_NAK] = "nak",
	[RIO_DF1_SYMBOL_ENQ] = "enq",
	[RIO_DF1_SYMBOL_EOT] = "eot",
};

struct analyzer {
	bool ascii;
	int64_t tick_ns, left;
	uint64_t previous_ns; /* the end of the line before */

	uint64_t began_ns, ended_ns;
	uint16_t flags;
	uint8_t symbol;
	size_t size;
	uint8_t bytes[FRAME_MAX];
};

/* Finds the header of the message in a frame; false if it is not all there. */
static bool find_header(const struct analyzer *frame, uint8_t header[HEADER])
{
	bool inside = false;
	size_t count = 0;

	for (size_t i = 0; i + 1 < frame->size && count < HEADER; i++) {
		if (frame->bytes[i] == DLE && frame->bytes[++i] != DLE)
			inside |= frame->bytes[i] == STX;
		else if (inside)
			header[count++] = frame->bytes[i];
	}
	return count == HEADER;
}

static void describe_meaning(const struct analyzer *frame, FILE *text)
{
	const char *name = frame->symbol < ARRAY_SIZE(symbols) ? symbols[frame->symbol] : "unknown";
	bool message = frame->symbol == RIO_DF1_SYMBOL_MESSAGE ||
		       frame->symbol == RIO_DF1_SYMBOL_MASTER_MESSAGE;
	uint8_t header[HEADER];

	output_string("symbol", name);
	output_bool("line_error", frame->flags & RIO_DF1_TRACE_F_ERROR);
	if (message && find_header(frame, header)) {
		output_int("destination", header[DST]);
		output_int("source", header[SRC]);
		output_int("command", header[CMD]);
		output_int("status", header[STS]);
		output_int("transaction", pccc_word(header + TNS));
		fprintf(text, "  %s from %u to %u", header[CMD] & REPLY ? "reply" : "command",
			header[SRC], header[DST]);
		if (header[STS])
			fprintf(text, ", STS 0x%02x", header[STS]);
	} else if (frame->symbol == RIO_DF1_SYMBOL_POLL && frame->size > 2) {
		output_int("destination", frame->bytes[frame->size - 2]);
		fprintf(text, "  poll of %u", frame->bytes[frame->size - 2]);
	} else {
		fprintf(text, "  %s", name);
	}
	if (frame->flags & RIO_DF1_TRACE_F_ERROR)
		fputs(", with a parity or framing error", text);
}

static void show(struct analyzer *frame)
{
	int64_t gap = frame->previous_ns ? MAX((int64_t)(frame->began_ns - frame->previous_ns), 0) :
					   0;
	bool sent = frame->flags & RIO_DF1_TRACE_F_SENT;
	char clock[64], *line = NULL;
	size_t length;
	FILE *text;

	if (!frame->size || !frame->left)
		return;
	text = xcheck(open_memstream(&line, &length));
	for (int64_t i = 0; frame->tick_ns && i < MIN(gap / frame->tick_ns, TICKS_MAX); i++)
		fputs("_TT_", text);
	for (size_t i = 0; i < frame->size; i++) {
		fputc(sent ? '<' : '[', text);
		fprintf(text, frame->ascii && isprint(frame->bytes[i]) ? "%c" : "%02X",
			frame->bytes[i]);
		fputc(sent ? '>' : ']', text);
	}
	describe_clock(frame->began_ns, clock, sizeof(clock), output_json);
	output_string("time", clock);
	output_int("timestamp_ns", frame->began_ns);
	output_string("direction", sent ? "sent" : "received");
	output_words("data", frame->bytes, frame->size, 1);
	describe_meaning(frame, text);
	fclose(text);
	output_line("%s %+9.1fms  %s", clock, (double)gap / NS_PER_MS, (char *)xcheck(line));
	output_flush();
	free(line);
	frame->previous_ns = frame->ended_ns;
	frame->size = 0;
	frame->left--;
}

/* Each byte of noise is a symbol, but a run of them is one line. */
static void add(struct analyzer *frame, const struct rio_df1_trace *record)
{
	if ((frame->flags ^ record->flags) & RIO_DF1_TRACE_F_SENT ||
	    frame->size + record->size > FRAME_MAX ||
	    (frame->symbol == RIO_DF1_SYMBOL_NOISE && record->symbol != RIO_DF1_SYMBOL_NOISE))
		show(frame);
	if (!frame->left)
		return;
	if (!frame->size) {
		frame->began_ns = record->timestamp_ns;
		frame->flags = 0;
	}
	frame->ended_ns = record->timestamp_ns;
	frame->flags |= record->flags;
	frame->symbol = record->symbol;
	memcpy(frame->bytes + frame->size, record->data, record->size);
	frame->size += record->size;
	if (record->symbol > RIO_DF1_SYMBOL_NOISE)
		show(frame);
}

/* Shows what came after @from_ns, until @until_ns has passed and there is no more. */
static int follow(const struct target *link, struct analyzer *frame, uint64_t from_ns,
		  uint64_t until_ns)
{
	uint64_t next = 0;

	while (frame->left) {
		struct rio_df1_trace record = { .sequence = next };
		uint64_t now = number_now_ns();

		if (!ioctl(link->fd, RIO_DF1_GET_TRACE, &record)) {
			if (record.timestamp_ns > until_ns)
				break;
			if (next && record.sequence != next && record.timestamp_ns >= from_ns) {
				show(frame);
				error_print("bytes were missed here: the output is too slow");
			}
			if (record.timestamp_ns >= from_ns)
				add(frame, &record);
			next = record.sequence + 1;
		} else if (errno != EAGAIN) {
			return target_fail(link, -errno);
		} else if (now > until_ns) {
			break;
		} else if (frame->size && now > frame->ended_ns + PATIENCE_NS) {
			show(frame);
		} else {
			usleep(NAP_US);
		}
	}
	show(frame);
	return 0;
}

static int run_analyze(const struct invocation *call)
{
	struct analyzer frame = { .ascii = command_option(call, "ascii"), .left = INT64_MAX };
	bool recent = command_option(call, "recent");
	int64_t duration = -1;
	struct target link;
	uint64_t now;
	int status = option_number(call, "count", 1, INT_MAX, &frame.left) ?:
			     option_time(call, "timeout", &duration)	   ?:
			     option_time(call, "tick", &frame.tick_ns)	   ?:
			     df1_link_open(&link, call->argv[0]);

	if (status)
		return status;
	if (recent && duration < 0)
		duration = 0;
	output_stream();
	now = number_now_ns();
	return follow(&link, &frame, recent ? 0 : now, duration < 0 ? UINT64_MAX : now + duration);
}

static const struct command_option options[] = {
	{ "recent", NULL, "show the traffic that the link remembers, and end" },
	{ "count", "N", "end after this many lines" },
	{ "timeout", "TIME", "end after this long" },
	{ "ascii", NULL, "show printable bytes as characters" },
	{ "tick", "TIME", "mark each such stretch of silence with _TT_" },
	{},
};

static const struct command df1_analyze = {
	.object = "df1",
	.verb = "analyze",
	.arguments = "LINK",
	.summary = "show every byte on a link, with its timing",
	.help = "<10> was sent and [10] received. Each line has the time since the line before.\n",
	.min_args = 1,
	.max_args = 1,
	.options = options,
	.run = run_analyze,
};

REGISTER(command, df1_analyze);
