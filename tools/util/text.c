// SPDX-License-Identifier: GPL-2.0
/* iconv is not used: its converters are plug-ins that a small gateway image leaves out. */
#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "util/memory.h"
#include "util/text.h"

#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_OF_FILE 0x1a

struct encoding {
	const char *name;
	const char *mark;
	size_t mark_size;
	size_t unit; /* bytes */
	bool big_endian;
	/* Returns the bytes that one character takes, or 0 if they are not a character. */
	size_t (*next)(const struct encoding *encoding, const uint8_t *data, size_t size,
		       uint32_t *code);
};

static bool is_character(uint32_t code)
{
	return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

static size_t next_utf8(const struct encoding *encoding, const uint8_t *data, size_t size,
			uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = data[0] >= 0xf0 ? 4 : data[0] >= 0xe0 ? 3 : 2;

	*code = data[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xc0 || *code > 0xf4 || size < length)
		return 0;
	*code &= 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if ((data[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (data[i] & 0x3f);
	}
	return *code >= least[length] && is_character(*code) ? length : 0;
}

/* UTF-8 where the bytes allow it, so that a file edited in both encodings still reads well. */
static size_t next_mixed(const struct encoding *encoding, const uint8_t *data, size_t size,
			 uint32_t *code)
{
	static const uint16_t windows[32] = {
		0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
		0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
		0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
		0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178,
	};
	size_t length = next_utf8(encoding, data, size, code);

	if (length)
		return length;
	*code = data[0] < 0xa0 ? windows[data[0] - 0x80] : data[0];
	return 1;
}

static uint32_t read_unit(const struct encoding *encoding, const uint8_t *data)
{
	uint32_t value = 0;

	for (size_t i = 0; i < encoding->unit; i++)
		value = value << 8 | data[encoding->big_endian ? i : encoding->unit - 1 - i];
	return value;
}

static size_t next_wide(const struct encoding *encoding, const uint8_t *data, size_t size,
			uint32_t *code)
{
	uint32_t low;

	if (size < encoding->unit)
		return 0;
	*code = read_unit(encoding, data);
	if (is_character(*code))
		return encoding->unit;
	if (encoding->unit != 2 || size < 4 || *code > 0xdbff)
		return 0;
	low = read_unit(encoding, data + 2);
	*code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
	return (low & 0xfc00) == 0xdc00 ? 4 : 0;
}

enum {
	UTF32_LE,
	UTF32_BE,
	UTF16_LE,
	UTF16_BE,
	BYTES
};

static const struct encoding encodings[] = {
	[UTF32_LE] = { "UTF-32", "\xff\xfe\0\0", 4, 4, false, next_wide },
	[UTF32_BE] = { "UTF-32", "\0\0\xfe\xff", 4, 4, true, next_wide },
	[UTF16_LE] = { "UTF-16", "\xff\xfe", 2, 2, false, next_wide },
	[UTF16_BE] = { "UTF-16", "\xfe\xff", 2, 2, true, next_wide },
	[BYTES] = { "UTF-8", "\xef\xbb\xbf", 3, 1, false, next_mixed },
};

static const struct encoding *detect(const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++)
		if (size >= encodings[i].mark_size &&
		    !memcmp(data, encodings[i].mark, encodings[i].mark_size))
			return &encodings[i];
	/* Our formats all begin with ASCII, which in UTF-16 leaves every other byte zero. */
	if (size >= 4 && data[0] && !data[1] && data[2] && !data[3])
		return &encodings[UTF16_LE];
	if (size >= 4 && !data[0] && data[1] && !data[2] && data[3])
		return &encodings[UTF16_BE];
	return &encodings[BYTES];
}

static char *put_utf8(char *out, uint32_t code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*out++ = more ? (0xff80 >> more) | code >> 6 * more : code;
	while (more--)
		*out++ = 0x80 | (code >> 6 * more & 0x3f);
	return out;
}

char *text_decode(const void *data, size_t size, const char *name, struct error *err)
{
	const struct encoding *encoding = detect(data, size);
	char *text = xcalloc(size + 1, 3), *out = text;
	uint32_t code, previous = 0;
	unsigned int line = 1;
	size_t length;

	for (size_t at = 0; at < size; at += length, previous = code) {
		length = encoding->next(encoding, (const uint8_t *)data + at, size - at, &code);
		if (!length || !code) {
			if (length)
				error_set(err, "this is not a text file: it has a zero byte");
			else
				error_set(err, "the %s text is damaged or cut short",
					  encoding->name);
			error_locate(err, name, line);
			free(text);
			return NULL;
		}
		/* Files that were joined together have a mark in the middle too. */
		if (code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r'))
			continue;
		line += code == '\r' || code == '\n';
		out = put_utf8(out, code == '\r' ? '\n' : code);
	}
	while (out > text && out[-1] == DOS_END_OF_FILE)
		*--out = '\0';
	return xcheck(realloc(text, out - text + 1));
}

/* Stops at one byte more than @limit, so an endless input costs no more than a large file. */
static char *read_up_to(FILE *file, size_t limit, size_t *size)
{
	size_t room = 0;
	char *data = NULL;

	for (*size = 0; *size == room && room <= limit;) {
		room = MIN(2 * room + BUFSIZ, limit + 1);
		data = xcheck(realloc(data, room));
		*size += fread(data + *size, 1, room - *size, file);
	}
	return data;
}

char *text_load(const char *path, size_t limit, struct error *err)
{
	FILE *file = fopen(path, "re");
	char *data, *text = NULL;
	size_t size;

	if (!file) {
		error_set(err, "%s: %s", path, strerror(errno));
		return NULL;
	}
	data = read_up_to(file, limit, &size);
	if (ferror(file))
		error_set(err, "%s: %s", path, strerror(errno));
	else if (size > limit)
		error_set(err, "%s: the file is larger than the limit of %zu bytes", path, limit);
	else
		text = text_decode(data, size, path, err);
	free(data);
	fclose(file);
	return text;
}

int text_check_lines(const char *text, size_t limit, const char *name, struct error *err)
{
	for (unsigned int line = 1; *text; line++) {
		size_t length = strchrnul(text, '\n') - text;

		if (length > limit) {
			error_set(err, "the line is longer than the limit of %zu bytes", limit);
			return error_locate(err, name, line);
		}
		text += length + !!text[length];
	}
	return 0;
}

/* Line separators and changes of direction, which can disguise the text around them. */
static bool is_layout_control(uint32_t code)
{
	return (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

static char *clean(const char *text, bool escape)
{
	size_t size = strlen(text);
	char *copy = xcalloc(size + 1, 4), *out = copy;
	uint32_t code;

	for (size_t at = 0; at < size;) {
		at += next_mixed(NULL, (const uint8_t *)text + at, size - at, &code);
		if (escape && (code < 0x20 || (code >= 0x7f && code < 0xa0)))
			out += sprintf(out, "\\x%02x", code);
		else if (escape && is_layout_control(code))
			out += sprintf(out, "\\u%04x", code);
		else
			out = put_utf8(out, code);
	}
	return copy;
}

char *text_valid(const char *text)
{
	return clean(text, false);
}

char *text_printable(const char *text)
{
	return clean(text, true);
}

char *text_trim(char *text)
{
	char *end;

	while (isspace((unsigned char)*text) || !strncmp(text, NO_BREAK_SPACE, 2))
		text += isspace((unsigned char)*text) ? 1 : 2;
	for (end = text + strlen(text); end > text; *--end = '\0') {
		if (end - text >= 2 && !strcmp(end - 2, NO_BREAK_SPACE))
			*--end = '\0';
		else if (!isspace((unsigned char)end[-1]))
			break;
	}
	return text;
}
