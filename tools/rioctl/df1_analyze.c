// SPDX-License-Identifier: GPL-2.0
/* The data analyzer: every byte on a DF1 link, a frame to a line. */
#include <ctype.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "rioctl/df1.h"
#include "rioctl/wiretap.h"
#include "util/memory.h"
#include "util/number.h"

#define TICKS_MAX 10
#define REPLY 0x40

enum {
	DST,
	SRC,
	CMD,
	STS,
	TNS
};

struct analyzer {
	bool ascii;
	int64_t tick_ns, left;
	uint64_t previous_ns; /* the end of the line before */
};

static void describe_meaning(const struct wire_frame *frame, FILE *text)
{
	const char *name = frame->kind;
	const uint8_t *header = frame->message;

	output_string("symbol", name);
	output_bool("line_error", frame->error);
	if (header) {
		output_int("destination", header[DST]);
		output_int("source", header[SRC]);
		output_int("command", header[CMD]);
		output_int("status", header[STS]);
		output_int("transaction", pccc_word(header + TNS));
		fprintf(text, "  %s from %u to %u", header[CMD] & REPLY ? "reply" : "command",
			header[SRC], header[DST]);
		if (header[STS])
			fprintf(text, ", STS 0x%02x", header[STS]);
	} else if (!strcmp(name, "poll")) {
		output_int("destination", frame->station);
		fprintf(text, "  poll of %u", frame->station);
	} else {
		fprintf(text, "  %s", name);
	}
	if (frame->error)
		fputs(", with a parity or framing error", text);
}

static void show(void *context, const struct wire_frame *frame)
{
	struct analyzer *analyzer = context;
	int64_t gap = MAX((int64_t)(frame->began_ns - (analyzer->previous_ns ?: frame->began_ns)),
			  0);
	bool sent = frame->sent;
	char clock[64], *line = NULL;
	size_t length;
	FILE *text;

	if (!analyzer->left)
		return;
	if (frame->after_loss)
		error_print("bytes were missed here: the output is too slow");
	text = xcheck(open_memstream(&line, &length));
	for (int64_t i = 0; analyzer->tick_ns && i < MIN(gap / analyzer->tick_ns, TICKS_MAX); i++)
		fputs("_TT_", text);
	for (size_t i = 0; i < frame->size; i++) {
		fputc(sent ? '<' : '[', text);
		fprintf(text, analyzer->ascii && isprint(frame->data[i]) ? "%c" : "%02X",
			frame->data[i]);
		fputc(sent ? '>' : ']', text);
	}
	describe_clock(frame->began_ns, clock, sizeof(clock), output_json);
	output_string("time", clock);
	output_real("gap", (double)gap / NS_PER_S);
	output_string("direction", sent ? "sent" : "received");
	output_words("data", frame->data, frame->size, 1);
	describe_meaning(frame, text);
	fclose(text);
	output_line("%s %+9.1fms  %s", clock, (double)gap / NS_PER_MS, (char *)xcheck(line));
	output_flush();
	free(line);
	analyzer->previous_ns = frame->ended_ns;
	analyzer->left--;
}

static int run_analyze(const struct invocation *call)
{
	struct analyzer analyzer = { .ascii = command_option(call, "ascii"), .left = INT64_MAX };
	struct wiretap tap = { .take = show, .context = &analyzer };
	int64_t duration = INT64_MAX;
	struct target link;
	uint64_t now, until;
	int ret = option_number(call, "count", 1, INT_MAX, &analyzer.left) ?:
			  option_time(call, "timeout", &duration)	   ?:
			  option_time(call, "tick", &analyzer.tick_ns)	   ?:
			  df1_link_open(&link, call->argv[0])		   ?:
			  wiretap_open(&tap, &link);

	if (ret)
		return ret;
	output_stream();
	now = number_now_ns();
	for (until = now + duration; !ret && analyzer.left && now < until; now = number_now_ns()) {
		poll(&(struct pollfd){ .fd = tap.fd, .events = POLLIN }, 1,
		     MIN((until - now) / NS_PER_MS + 1, WIRETAP_IDLE_MS));
		ret = wiretap_read(&tap);
	}
	wiretap_close(&tap);
	return ret ? target_fail(&link, ret) : 0;
}

static const struct command_option options[] = {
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
