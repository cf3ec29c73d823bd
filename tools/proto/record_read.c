// SPDX-License-Identifier: GPL-2.0
/* Reads records, as they were written or as an editor has left them. */
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "record.h"
#include "util/number.h"
#include "util/text.h"

#define COMMENT_MARKS "#;"
#define KEY_CHARACTERS "-._0123456789abcdefghijklmnopqrstuvwxyz"

enum stage {
	WANT_FORMAT,
	WANT_VERSION,
	WANT_ENTRY,
	ENDED
};

struct reader {
	struct record *record;
	const struct record_format *format;
	enum stage stage;
	unsigned int line;
	struct error *err;
};

static char *strip_comment(char *text)
{
	text[strcspn(text, COMMENT_MARKS)] = '\0';
	return text_trim(text);
}

/* Decodes in place the string that starts at @text with its opening quote. */
static int unquote(char *text, struct error *err)
{
	char *in = text + 1;

	for (; *in != '"'; text++) {
		char digits[3] = "";

		if (!*in)
			return error_set(err, "the closing quote is missing");
		*text = *in++;
		if (*text != '\\')
			continue;
		if (*in == 'x' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2]))
			memcpy(digits, in + 1, 2);
		*text = strtoul(digits, NULL, 16);
		if (!*text)
			return error_set(err, "a backslash must start a code from \\x01 to \\xff");
		in += 3;
	}
	*text = '\0';
	return *strip_comment(in + 1) ? error_set(err, "text follows the closing quote") : 0;
}

static int split(char *line, char **key, char **value, struct error *err)
{
	size_t length = strcspn(line, "=" COMMENT_MARKS);

	*key = line;
	*value = line + length;
	if (line[length] != '=')
		return error_set(err, "expected KEY = VALUE");
	line[length] = '\0';
	*key = text_trim(line);
	for (char *c = *key; *c; c++)
		*c = tolower((unsigned char)*c);
	if (!**key || (*key)[strspn(*key, KEY_CHARACTERS)])
		return error_set(err, "'%.40s' is not a key", *key);
	*value = text_trim(line + length + 1);
	if (**value == '"')
		return unquote(*value, err);
	*value = strip_comment(*value);
	return **value ? 0 : error_set(err, "%s has no value", *key);
}

static int not_ours(const struct reader *reader)
{
	return error_set(reader->err, "this is not a %s: it does not start with 'format = %s'",
			 reader->format->noun, reader->format->name);
}

static int read_version(struct reader *reader, const char *key, const char *value)
{
	int64_t version;

	if (strcmp(key, "version") || number_parse(value, 1, INT32_MAX, &version, reader->err))
		return error_set(reader->err, "expected 'version = NUMBER' after the format");
	if (version > reader->format->version)
		return error_set(reader->err, "a newer rio wrote this %s: version %s, not %u",
				 reader->format->noun, value, reader->format->version);
	reader->stage = WANT_ENTRY;
	return 0;
}

static int read_entry(struct reader *reader, const char *key, const char *value)
{
	const struct record_entry *twin = record_find(reader->record, key);

	if (twin)
		return error_set(reader->err, "%s is already on line %u", key, twin->line);
	if (reader->record->count == RECORD_ENTRIES_MAX)
		return error_set(reader->err, "a %s holds at most %d values", reader->format->noun,
				 RECORD_ENTRIES_MAX);
	record_put(reader->record, key, value, NULL)->line = reader->line;
	return 0;
}

static int read_line(struct reader *reader, char *line)
{
	char *key, *value;

	if (!*line || strchr(COMMENT_MARKS, *line))
		return 0;
	if (reader->stage == ENDED)
		return error_set(reader->err, "text follows the line 'end'");
	if (reader->stage == WANT_ENTRY && line[strcspn(line, "=" COMMENT_MARKS)] != '=' &&
	    !strcasecmp(strip_comment(line), "end")) {
		reader->stage = ENDED;
		return 0;
	}
	if (split(line, &key, &value, reader->err))
		return reader->stage == WANT_FORMAT ? not_ours(reader) : -1;
	if (reader->stage == WANT_ENTRY)
		return read_entry(reader, key, value);
	if (reader->stage == WANT_VERSION)
		return read_version(reader, key, value);
	if (strcmp(key, "format") || strcasecmp(value, reader->format->name))
		return not_ours(reader);
	reader->stage = WANT_VERSION;
	return 0;
}

int record_load(struct record *record, const struct record_format *format, const char *path,
		struct error *err)
{
	struct reader reader = { .record = record, .format = format, .err = err };
	char *text = text_load(path, RECORD_FILE_MAX, err), *rest = text;
	int ret = 0;

	if (!text || text_check_lines(text, RECORD_LINE_MAX, path, err)) {
		free(text);
		return -1;
	}
	while (rest && !ret) {
		reader.line++;
		ret = read_line(&reader, text_trim(strsep(&rest, "\n")));
	}
	free(text);
	if (!ret && reader.stage == ENDED)
		return 0;
	if (!ret && reader.stage == WANT_FORMAT)
		not_ours(&reader);
	else if (!ret)
		error_set(err, "the %s is cut short: it has no line 'end'", format->noun);
	record_free(record);
	return error_locate(err, path, ret ? reader.line : 0);
}
