// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "decode/private.h"

/* The text shows this many bytes; the field has them all. */
#define SHOWN_BYTES 48

void item_next_frame(struct decoder *decoder, int64_t time_ns)
{
	struct decode_item *item = &decoder->item;

	item->frame++;
	item->time_ns = time_ns;
	item->direction = NULL;
	*item->source = '\0';
	*item->destination = '\0';
	*decoder->interface = '\0';
	decoder->network = 0;
}

void item_source(struct decoder *decoder, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(decoder->item.source, DECODE_NAME_SIZE, fmt, args);
	va_end(args);
}

void item_destination(struct decoder *decoder, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(decoder->item.destination, DECODE_NAME_SIZE, fmt, args);
	va_end(args);
}

PRINTF_LIKE(2, 0) static void append(struct decode_item *item, const char *fmt, va_list args)
{
	size_t length = strlen(item->text);

	vsnprintf(item->text + length, sizeof(item->text) - length, fmt, args);
}

void item_say(struct decoder *decoder, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	append(&decoder->item, fmt, args);
	va_end(args);
}

void item_say_problem(struct decoder *decoder, const char *fmt, ...)
{
	va_list args;

	decoder->item.problem = true;
	va_start(args, fmt);
	append(&decoder->item, fmt, args);
	va_end(args);
}

static void put(struct decode_item *item, struct decode_field field)
{
	size_t i = 0;

	while (i < item->field_count && strcmp(item->fields[i].key, field.key))
		i++;
	if (i == DECODE_FIELDS_MAX)
		return;
	item->fields[i] = field;
	item->field_count += i == item->field_count;
}

void item_number(struct decoder *decoder, const char *key, int64_t number)
{
	put(&decoder->item, (struct decode_field){ key, DECODE_NUMBER, .number = number });
}

void item_bool(struct decoder *decoder, const char *key, bool value)
{
	put(&decoder->item, (struct decode_field){ key, DECODE_BOOL, .number = value });
}

void item_field(struct decoder *decoder, const char *key, enum decode_type type, const void *data,
		size_t size)
{
	put(&decoder->item, (struct decode_field){ key, type, .data = data, .size = size });
}

void item_text(struct decoder *decoder, const char *key, const char *text)
{
	char *copy = decoder->strings + decoder->strings_size;
	size_t length = strlen(text);

	if (length >= sizeof(decoder->strings) - decoder->strings_size)
		return;
	decoder->strings_size += length + 1;
	item_field(decoder, key, DECODE_TEXT, strcpy(copy, text), length);
}

static void say_hex(struct decoder *decoder, const uint8_t *data, size_t size, int width)
{
	for (size_t at = 0; at + width <= size && at < SHOWN_BYTES; at += width)
		item_say(decoder, at ? " %0*x" : ": %0*x", 2 * width,
			 (unsigned int)cip_load(data + at, width));
	if (size > SHOWN_BYTES)
		item_say(decoder, " ... (%zu %s)", size / width, width > 1 ? "words" : "bytes");
}

void item_bytes(struct decoder *decoder, const uint8_t *data, size_t size)
{
	item_field(decoder, "data", DECODE_BYTES, data, size);
	say_hex(decoder, data, size, 1);
}

void item_words(struct decoder *decoder, const uint8_t *data, size_t size)
{
	item_field(decoder, "words", DECODE_WORDS, data, size);
	say_hex(decoder, data, size, 2);
}

void item_drop(struct decoder *decoder)
{
	struct decode_item *item = &decoder->item;

	item->problem = false;
	item->routine = false;
	*item->text = '\0';
	item->field_count = 0;
	decoder->strings_size = 0;
}

void item_end(struct decoder *decoder, const char *kind)
{
	struct decode_item *item = &decoder->item;

	item->kind = kind;
	item->routine &= !item->problem;
	if (*decoder->interface)
		item_text(decoder, "interface", decoder->interface);
	decoder->take(decoder->context, item);
	item_drop(decoder);
}

void item_end_routine(struct decoder *decoder, const char *kind)
{
	decoder->item.routine = true;
	item_end(decoder, kind);
}

void item_malformed(struct decoder *decoder, const char *what, struct cip_reader bytes)
{
	item_say_problem(decoder, "malformed %s", what);
	item_bytes(decoder, bytes.data, bytes.size);
	item_end(decoder, "malformed");
}
