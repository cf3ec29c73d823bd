// SPDX-License-Identifier: GPL-2.0
/* decode: reading a file of any kind for the decoder, and printing what it finds. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "decode/decode.h"
#include "rioctl/libpcap.h"
#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

#define MAGIC_SIZE 4
#define LINE_SIZE 8192
/* Text with wide characters is read whole. */
#define WIDE_TEXT_MAX (64 << 20)
/* An earlier time counts from the start of something, not from 1970. */
#define FIRST_DATE_NS (100000000 * NS_PER_S)

struct reader {
	const char *name;
	FILE *file;
	struct decoder *decoder;
	bool only_messages, only_problems;
	int64_t first_ns;
	char date[16]; /* the last one printed */
	uint64_t items;
};

static void describe_time(struct reader *reader, int64_t ns, char *text, size_t size)
{
	unsigned int us = ns % NS_PER_S / NS_PER_US;
	char date[sizeof(reader->date)], clock[16], zone[8];
	time_t seconds = ns / NS_PER_S;
	struct tm parts;

	if (ns < FIRST_DATE_NS || !localtime_r(&seconds, &parts)) {
		snprintf(text, size, "%4" PRId64 ".%06u ", (int64_t)seconds, us);
		return;
	}
	strftime(date, sizeof(date), "%F", &parts);
	strftime(clock, sizeof(clock), "%T", &parts);
	strftime(zone, sizeof(zone), "%z", &parts);
	output_format("time", "%sT%s.%06u%.3s:%.2s", date, clock, us, zone, zone + 3);
	snprintf(text, size, "%s.%06u ", clock, us);
	if (strcmp(date, reader->date))
		output_line("%s", strcpy(reader->date, date));
}

static void describe_field(const struct decode_field *field)
{
	switch (field->type) {
	case DECODE_NUMBER:
		output_int(field->key, field->number);
		break;
	case DECODE_BOOL:
		output_bool(field->key, field->number);
		break;
	case DECODE_TEXT:
		output_string(field->key, field->data);
		break;
	case DECODE_BYTES:
	case DECODE_WORDS:
		output_words(field->key, field->data, field->size,
			     1 + (field->type == DECODE_WORDS));
		break;
	}
}

static void describe_item(const struct reader *reader, const struct decode_item *item)
{
	if (item->time_ns != DECODE_NO_TIME)
		output_real("elapsed", (double)(item->time_ns - reader->first_ns) / NS_PER_S);
	output_string("bus", rio_bus_name(item->bus));
	if (item->direction)
		output_string("direction", item->direction);
	if (*item->source)
		output_string("source", item->source);
	if (*item->destination)
		output_string("destination", item->destination);
	output_string("kind", item->kind);
	output_bool("problem", item->problem);
	output_string("text", item->text);
	for (size_t i = 0; i < item->field_count; i++)
		describe_field(&item->fields[i]);
}

static void show(void *context, const struct decode_item *item)
{
	const char *way = !item->direction ? "  " : *item->direction == 's' ? "tx" : "rx";
	char clock[32] = "", ends[2 * DECODE_NAME_SIZE + 4] = "", head[128];
	struct reader *reader = context;
	int length;

	if (!reader->items++ || reader->first_ns == DECODE_NO_TIME)
		reader->first_ns = item->time_ns;
	if ((reader->only_messages && item->routine) || (reader->only_problems && !item->problem))
		return;
	output_int("frame", item->frame);
	if (item->time_ns != DECODE_NO_TIME)
		describe_time(reader, item->time_ns, clock, sizeof(clock));
	if (output_json)
		describe_item(reader, item);
	if (*item->source || *item->destination)
		snprintf(ends, sizeof(ends), "%s > %s", *item->source ? item->source : "?",
			 *item->destination ? item->destination : "?");
	length = snprintf(head, sizeof(head), "%5" PRIu64 " %s%s %-*s %c", item->frame, clock, way,
			  item->bus == RIO_BUS_REMOTEIO ? 14 : 7, ends, item->problem ? '!' : ' ');
	output_line("%s %s", head, item->text);
	if (item->problem)
		output_line_tone(TONE_BAD, length);
	output_flush();
}

static int read_packets(struct reader *reader, pcap_t *pcap, struct error *err)
{
	int type = libpcap.datalink(pcap), ret = 0;
	struct pcap_pkthdr *header;
	const u_char *data;
	uint64_t count = 0;

	if (!decoder_knows(type))
		return error_set(err, "it is a capture of %s, which carries none of the buses",
				 libpcap.datalink_val_to_description_or_dlt(type));
	while (!ferror(stdout) && (ret = libpcap.next_ex(pcap, &header, &data)) > 0) {
		/* The second field holds nanoseconds. */
		int64_t ns = (uint32_t)header->ts.tv_sec * NS_PER_S + (uint32_t)header->ts.tv_usec;

		decoder_packet(reader->decoder, type, ns, data, header->caplen);
		count++;
	}
	if (ret != PCAP_ERROR)
		return 0;
	return error_set(err, "it is %s after frame %" PRIu64 " (%s)",
			 feof(reader->file) ? "cut short" : "unreadable", count,
			 libpcap.geterr(pcap));
}

static int read_capture(struct reader *reader, struct error *err)
{
	char message[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = libpcap.fopen_offline_with_tstamp_precision(reader->file,
								   PCAP_TSTAMP_PRECISION_NANO,
								   message);
	int ret;

	if (!pcap)
		return error_set(err, "its header is cut short or damaged (%s)", message);
	ret = read_packets(reader, pcap, err);
	libpcap.close(pcap);
	reader->file = NULL;
	return ret;
}

/* False at the end of the file. A line that is too long or holds a zero byte comes back as "?". */
static bool read_line(FILE *file, char line[LINE_SIZE])
{
	size_t length = 0;
	bool bad = false;
	int byte;

	while ((byte = getc(file)) != EOF && byte != '\n') {
		bad |= !byte || length == LINE_SIZE - 1;
		if (!bad)
			line[length++] = byte;
	}
	line[length] = '\0';
	if (bad)
		strcpy(line, "?");
	return byte != EOF || *line;
}

static int read_lines(struct reader *reader, FILE *file, struct error *err)
{
	static const char mark[] = "\xef\xbb\xbf";
	uint64_t count = 0, bad = 0, first = 0;
	char line[LINE_SIZE];

	while (!ferror(stdout) && read_line(file, line)) {
		size_t skip = !count++ && !strncmp(line, mark, strlen(mark)) ? strlen(mark) : 0;

		if (!decoder_line(reader->decoder, line + skip) && !bad++)
			first = count;
	}
	if (ferror(file))
		return error_set(err, "%s", strerror(errno));
	if (!count)
		return error_set(err, "it is empty");
	if (bad && !reader->items)
		return error_set(err,
				 "it is not pcap, pcapng, a candump log or bytes in hexadecimal");
	if (!bad)
		return 0;
	error_set(err, "line %" PRIu64 " is neither a CAN frame nor bytes in hexadecimal", first);
	return bad == 1 ? -1 : error_append(err, ", nor are %" PRIu64 " more", bad - 1);
}

static int read_wide_text(struct reader *reader, struct error *err)
{
	char *data = xcalloc(1, WIDE_TEXT_MAX), *text;
	size_t size = fread(data, 1, WIDE_TEXT_MAX, reader->file);
	FILE *file;
	int ret;

	text = size < WIDE_TEXT_MAX ? text_decode(data, size, NULL, err) : NULL;
	free(data);
	if (!text)
		return error_set(err, "it is not UTF-16 text of less than %d MB",
				 WIDE_TEXT_MAX >> 20);
	file = xcheck(fmemopen(text, strlen(text), "r"));
	ret = read_lines(reader, file, err);
	fclose(file);
	free(text);
	return ret;
}

enum form {
	FORM_TEXT,
	FORM_WIDE_TEXT,
	FORM_CAPTURE,
	FORM_COMPRESSED,
};

/* Puts back what it reads, since a pipe cannot be rewound. */
static enum form find_form(FILE *file)
{
	static const struct {
		const char *magic;
		enum form form;
	} forms[] = {
		{ "\xa1\xb2", FORM_CAPTURE },	      { "\xd4\xc3\xb2\xa1", FORM_CAPTURE },
		{ "\x4d\x3c\xb2\xa1", FORM_CAPTURE }, { "\x34\xcd\xb2\xa1", FORM_CAPTURE },
		{ "\x0a\x0d\x0d\x0a", FORM_CAPTURE }, { "\xff\xfe", FORM_WIDE_TEXT },
		{ "\xfe\xff", FORM_WIDE_TEXT },	      { "\x1f\x8b", FORM_COMPRESSED },
	};
	unsigned char magic[MAGIC_SIZE] = {};

	for (size_t size = fread(magic, 1, sizeof(magic), file); size;)
		ungetc(magic[--size], file);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		if (!memcmp(magic, forms[i].magic, strlen(forms[i].magic)))
			return forms[i].form;
	return FORM_TEXT;
}

static int read_form(struct reader *reader, enum form form, struct error *err)
{
	switch (form) {
	case FORM_CAPTURE:
		return read_capture(reader, err);
	case FORM_WIDE_TEXT:
		return read_wide_text(reader, err);
	case FORM_COMPRESSED:
		return error_set(err, "it is compressed: pipe it through zcat");
	default:
		return read_lines(reader, reader->file, err);
	}
}

static int run_decode(const struct invocation *call)
{
	bool piped = !strcmp(call->argv[0], "-");
	struct reader reader = {
		.name = piped ? "standard input" : call->argv[0],
		.file = piped ? stdin : fopen(call->argv[0], "re"),
		.only_messages = command_option(call, "messages"),
		.only_problems = command_option(call, "problems"),
	};
	struct error err;
	uint64_t foreign;
	enum form form;
	int ret;

	if (!reader.file)
		return fail_usage("%s: %s", reader.name, strerror(errno));
	form = find_form(reader.file);
	ret = form == FORM_CAPTURE ? libpcap_load() : 0;
	if (ret)
		return ret;

	output_stream();
	reader.decoder = decoder_create(show, &reader);
	ret = read_form(&reader, form, &err);
	foreign = decoder_finish(reader.decoder);
	if (reader.file && !piped)
		fclose(reader.file);
	if (foreign)
		error_print("left out %" PRIu64 " frame%s of other protocols or later formats",
			    foreign, foreign == 1 ? "" : "s");
	return ret ? fail_usage("%s: %s", reader.name, err.message) : 0;
}

static const struct command_option options[] = {
	{ "messages", NULL, "leave out cyclic data, polls and acknowledgments" },
	{ "problems", NULL, "show only refusals, damage and losses" },
	{},
};

static const struct command decode_command = {
	.object = "decode",
	.arguments = "FILE",
	.summary = "explain a capture or a candump log",
	.help = "FILE is pcap, pcapng, candump's output, or lines of serial bytes in hexadecimal;\n"
		"- is standard input. ! marks a problem. With -j, each line is one JSON object.\n",
	.min_args = 1,
	.max_args = 1,
	.options = options,
	.run = run_decode,
};

REGISTER(command, decode_command);
