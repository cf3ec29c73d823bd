// SPDX-License-Identifier: GPL-2.0
/* The syntax of an EDS: "[Section]", "Key = field, field;" and "$ comment". */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "eds_private.h"

#define BLANKS " \t\f\v"

struct scanner {
	struct eds_reader *reader;
	const char *at;
	unsigned int line;
	char *out; /* where the next piece of text goes; none is longer than its source */
	struct eds_entry *next_entry;
	struct eds_field *next_field;
	size_t entries, fields;
};

/* Text that is pasted from a manual or a web page has them. */
static bool at_no_break_space(const struct scanner *s)
{
	return s->at[0] == '\xc2' && s->at[1] == '\xa0';
}

static void skip_space(struct scanner *s)
{
	for (;; s->at++) {
		if (*s->at == '$')
			s->at += strcspn(s->at, "\n");
		if (*s->at == '\n')
			s->line++;
		else if (at_no_break_space(s))
			s->at++;
		else if (!*s->at || !strchr(BLANKS, *s->at))
			return;
	}
}

static void copy_letter(struct scanner *s)
{
	bool blank = at_no_break_space(s);

	*s->out++ = blank ? ' ' : *s->at;
	s->at += 1 + blank;
}

/* Copies text up to one of @ends or the end of the line, without outer blanks. */
static void copy_word(struct scanner *s, const char *ends)
{
	const char *start = s->out;

	s->at += strspn(s->at, BLANKS);
	while (*s->at && *s->at != '\n' && !strchr(ends, *s->at))
		copy_letter(s);
	while (s->out > start && strchr(BLANKS, s->out[-1]))
		s->out--;
}

static void put_character(struct scanner *s, unsigned int code)
{
	if (!code || (code >= 0xd800 && code < 0xe000))
		code = '?';
	if (code < 0x80) {
		*s->out++ = code;
		return;
	}
	if (code < 0x800) {
		*s->out++ = 0xc0 | code >> 6;
	} else {
		*s->out++ = 0xe0 | code >> 12;
		*s->out++ = 0x80 | (code >> 6 & 0x3f);
	}
	*s->out++ = 0x80 | (code & 0x3f);
}

/* A backslash that starts no escape stands for itself, as in a Windows path. */
static void copy_escape(struct scanner *s)
{
	static const char letters[] = "\\\"'ntvbrfa", meanings[] = "\\\"'\n\t\v\b\r\f\a";
	const char *letter = s->at[1] ? strchr(letters, s->at[1]) : NULL;
	size_t wanted = s->at[1] == 'x' ? 2 : s->at[1] == 'u' ? 4 : 0;
	char digits[5] = "";

	if (letter) {
		*s->out++ = meanings[letter - letters];
		s->at += 2;
	} else if (wanted && strspn(s->at + 2, "0123456789abcdefABCDEF") >= wanted) {
		memcpy(digits, s->at + 2, wanted);
		put_character(s, strtoul(digits, NULL, 16));
		s->at += 2 + wanted;
	} else {
		*s->out++ = *s->at++;
	}
}

static bool at_string(const struct scanner *s)
{
	return s->at[0] == '"' || (s->at[0] == 'L' && s->at[1] == '"');
}

static bool copy_string(struct scanner *s)
{
	s->at = strchr(s->at, '"') + 1;
	while (*s->at != '"') {
		if (!*s->at || *s->at == '\n')
			return eds_fail(s->reader, s->line, "a string has no closing quote");
		if (*s->at == '\\')
			copy_escape(s);
		else
			copy_letter(s);
	}
	s->at++;
	return true;
}

/* A field in braces is kept whole, as it was written but for blanks and comments. */
static bool copy_braces(struct scanner *s)
{
	unsigned int line = s->line, depth = 0;

	do {
		skip_space(s);
		if (!*s->at || *s->at == ';')
			return eds_fail(s->reader, line, "'{' has no '}'");
		if (at_string(s)) {
			*s->out++ = '"';
			if (!copy_string(s))
				return false;
			*s->out++ = '"';
			continue;
		}
		depth += (*s->at == '{') - (*s->at == '}');
		*s->out++ = *s->at++;
	} while (depth);
	return true;
}

static bool fail_limit(struct scanner *s, int limit, const char *things)
{
	return eds_fail(s->reader, s->line, "more than %d %s", limit, things);
}

static bool read_field(struct scanner *s, struct eds_field *field)
{
	bool joined = isdigit((unsigned char)s->at[-2]) && s->at[-1] == ',' &&
		      isdigit((unsigned char)*s->at);

	if (s->fields++ == EDS_FIELDS_MAX)
		return fail_limit(s, EDS_FIELDS_MAX, "fields");
	skip_space(s);
	*field = (struct eds_field){ s->out, at_string(s), joined, s->line };
	if (field->quoted) {
		for (; at_string(s); skip_space(s))
			if (!copy_string(s))
				return false;
	} else if (*s->at == '{') {
		if (!copy_braces(s))
			return false;
	} else {
		copy_word(s, ",;$=[\"");
	}
	*s->out++ = '\0';
	skip_space(s);
	return true;
}

/* Says why the entry's last field is followed by neither ',' nor ';'. */
static bool fail_entry(struct scanner *s, const struct eds_entry *entry)
{
	const struct eds_field *last = &entry->fields[entry->field_count - 1];
	size_t length = strcspn(s->at, "=,;\"$\n");
	bool next_key = s->at[length] == '=';

	if (entry->field_count == 1 && !last->quoted && (!*last->text || *s->at == '='))
		return eds_fail(s->reader, entry->line, "%s has no value and no closing ';'",
				entry->key);
	if (!*s->at || *s->at == '[' || next_key)
		return eds_fail(s->reader, entry->line, "%s has no closing ';'", entry->key);
	return eds_fail(s->reader, s->line, "expected ',' or ';' after field %zu of %s",
			entry->field_count, entry->key);
}

static bool read_entry(struct scanner *s)
{
	struct eds *eds = s->reader->eds;
	struct eds_entry entry = { .key = s->out, .line = s->line, .fields = s->next_field };

	if (!eds->section_count)
		return eds_fail(s->reader, s->line,
				"expected a section such as [File]; is this an EDS file?");
	if (s->entries++ == EDS_ENTRIES_MAX)
		return fail_limit(s, EDS_ENTRIES_MAX, "entries");
	copy_word(s, "=,;$\"[");
	*s->out++ = '\0';
	skip_space(s);
	if (*s->at != '=' || !*entry.key)
		return eds_fail(s->reader, entry.line, "expected 'Keyword = value;' or [Section]");
	do {
		s->at++;
		entry.field_count++;
		if (!read_field(s, s->next_field++))
			return false;
	} while (*s->at == ',');
	if (*s->at != ';')
		return fail_entry(s, &entry);
	s->at++;
	*s->next_entry++ = entry;
	eds->sections[eds->section_count - 1].entry_count++;
	return true;
}

static bool read_section(struct scanner *s)
{
	struct eds *eds = s->reader->eds;

	if (eds->section_count == EDS_SECTIONS_MAX)
		return fail_limit(s, EDS_SECTIONS_MAX, "sections");
	eds->sections[eds->section_count++] =
		(struct eds_section){ .name = s->out, .line = s->line, .entries = s->next_entry };
	s->at++;
	copy_word(s, "]$");
	*s->out++ = '\0';
	if (*s->at != ']')
		return eds_fail(s->reader, s->line, "a section's name has no closing ']'");
	s->at++;
	return true;
}

static size_t count(const char *text, char wanted)
{
	size_t found = 0;

	for (; (text = strchr(text, wanted)); text++)
		found++;
	return found;
}

bool eds_read_syntax(struct eds_reader *reader, const char *text)
{
	struct scanner s = { .reader = reader, .at = text, .line = 1 };
	/* Each thing has a character of its own in the text, which bounds their number. */
	size_t sections = count(text, '['), entries = count(text, '=');
	size_t fields = entries + count(text, ',');

	reader->eds->sections = eds_alloc(reader, MIN(sections, EDS_SECTIONS_MAX),
					  sizeof(struct eds_section));
	s.next_entry = eds_alloc(reader, MIN(entries, EDS_ENTRIES_MAX), sizeof(*s.next_entry));
	s.next_field = eds_alloc(reader, MIN(fields, EDS_FIELDS_MAX), sizeof(*s.next_field));
	s.out = eds_alloc(reader, strlen(text) + 2, 1);
	if (!reader->eds->sections || !s.next_entry || !s.next_field || !s.out)
		return false;

	for (skip_space(&s); *s.at; skip_space(&s))
		if (!(*s.at == '[' ? read_section(&s) : read_entry(&s)))
			return false;
	return true;
}
