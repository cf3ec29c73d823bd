// SPDX-License-Identifier: GPL-2.0
/* The tree that a command builds. */
#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <json.h>

#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/text.h"

#define DEPTH_MAX 8

struct line {
	char *text;
	enum tone tone;
	int toned; /* characters */
};

bool output_json;

static struct json_object *root, *open_values[DEPTH_MAX], *last;
static size_t depth;
static struct line *lines;
static size_t line_count;
static bool flushed;

static void add(const char *key, struct json_object *value)
{
	last = value;
	if (!root && !key) {
		root = value;
		return;
	}
	if (!root) {
		root = xcheck(json_object_new_object());
		open_values[depth++] = root;
	}
	assert(depth);
	if (json_object_is_type(open_values[depth - 1], json_type_array)) {
		json_object_array_add(open_values[depth - 1], value);
	} else {
		char *valid = text_valid(key);

		json_object_object_add(open_values[depth - 1], valid, value);
		free(valid);
	}
}

static void begin(const char *key, struct json_object *value)
{
	add(key, xcheck(value));
	assert(depth < DEPTH_MAX);
	open_values[depth++] = value;
}

void output_object(const char *key)
{
	begin(key, json_object_new_object());
}

void output_list(const char *key)
{
	begin(key, json_object_new_array());
}

void output_end(void)
{
	assert(depth);
	last = open_values[--depth];
}

static void free_hint(struct json_object *value, void *data)
{
	struct render_hint *hint = data;

	free(hint->text);
	free(hint);
}

/* For text alone: json-c has its own use for the user data of a number that it prints. */
static struct render_hint *last_hint(void)
{
	struct render_hint *hint = json_object_get_userdata(last);

	if (!hint) {
		hint = xcalloc(1, sizeof(*hint));
		json_object_set_userdata(last, hint, free_hint);
	}
	return hint;
}

void output_as(const char *fmt, ...)
{
	va_list args;

	if (output_json || !last)
		return;
	free(last_hint()->text);
	va_start(args, fmt);
	last_hint()->text = xvasprintf(fmt, args);
	va_end(args);
}

void output_hide(void)
{
	if (!output_json && last)
		last_hint()->hidden = true;
}

void output_tone(enum tone tone)
{
	if (!output_json && last)
		last_hint()->tone = tone;
}

/* A null cannot carry a hint, so in text it is a dash. */
void output_string(const char *key, const char *value)
{
	char *valid;

	if (!value && output_json) {
		add(key, NULL);
		return;
	}
	valid = text_valid(value ?: "-");
	add(key, xcheck(json_object_new_string(valid)));
	free(valid);
}

void output_format(const char *key, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = xvasprintf(fmt, args);
	va_end(args);
	output_string(key, text);
	free(text);
}

void output_int(const char *key, int64_t value)
{
	add(key, xcheck(json_object_new_int64(value)));
}

void output_hex(const char *key, uint64_t value, int digits)
{
	add(key, xcheck(json_object_new_uint64(value)));
	output_as("0x%0*" PRIx64, digits, value);
}

void output_real(const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.15g", value);
	/* JSON has no infinity and no NaN. */
	if (!output_json || !isfinite(value))
		output_string(key, output_json ? NULL : text);
	else
		add(key, xcheck(json_object_new_double_s(value, text)));
}

void output_bool(const char *key, bool value)
{
	add(key, xcheck(json_object_new_boolean(value)));
	output_as(value ? "yes" : "no");
}

void output_words(const char *key, const void *data, size_t size, size_t word_size)
{
	const uint8_t *bytes = data;

	output_list(key);
	for (size_t at = 0; at < size; at += word_size)
		output_int(NULL,
			   bytes[at] | (word_size > 1 && at + 1 < size ? bytes[at + 1] << 8 : 0));
	output_end();
	if (!output_json)
		last_hint()->word_size = word_size;
}

void output_line(const char *fmt, ...)
{
	va_list args;

	lines = xgrow(lines, line_count, sizeof(*lines));
	va_start(args, fmt);
	lines[line_count++].text = xvasprintf(fmt, args);
	va_end(args);
}

void output_line_tone(enum tone tone, int length)
{
	lines[line_count - 1].tone = tone;
	lines[line_count - 1].toned = length;
}

static void print_line(const struct line *line)
{
	const char *colour = terminal_colour(line->tone);
	char *safe = text_printable(line->text);

	if (colour)
		printf("%s%.*s" TERMINAL_PLAIN "%s\n", colour, line->toned, safe,
		       safe + line->toned);
	else
		puts(safe);
	free(safe);
}

void output_discard(void)
{
	json_object_put(root);
	root = NULL;
	last = NULL;
	depth = 0;
	while (line_count)
		free(lines[--line_count].text);
	free(lines);
	lines = NULL;
	output_progress_end();
}

void output_flush(void)
{
	output_progress_end();
	if (output_json && root) {
		puts(json_object_to_json_string_ext(root, JSON_C_TO_STRING_PLAIN |
								  JSON_C_TO_STRING_NOSLASHESCAPE));
	} else if (output_json && !flushed) {
		puts("{}");
	} else if (!output_json && root && !line_count) {
		render_text(root);
	}
	for (size_t i = 0; !output_json && i < line_count; i++)
		print_line(&lines[i]);
	flushed = true;
	fflush(stdout);
	output_discard();
}

void output_stream(void)
{
	flushed = true;
}
