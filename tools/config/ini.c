// SPDX-License-Identifier: GPL-2.0
/*
 * The file's syntax, both ways.
 *
 * What inih does with long lines, indentation, comments and empty sections is fixed when it is
 * built, and differs among distributions. So it is given one bare line at a time: a heading is
 * followed by a made-up key, to learn of the section, and a value is taken from the whole line
 * at the place where inih found it.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <ini.h>

#include "config/private.h"
#include "util/memory.h"
#include "util/text.h"

#define HEADING_MAX 49 /* inih keeps no more */

struct reader {
	struct config *config;
	struct config_section *section;
	struct error *err;
	char *line; /* the whole of it */
	unsigned int number;
	const char *buffer; /* inih's copy */
	int calls;
	bool handled;
	int result;
};

static int fail(struct reader *reader, const char *cause)
{
	error_set(reader->err, "%s", cause);
	return error_locate(reader->err, reader->config->path, reader->number);
}

static bool follows_blank(const char *line, const char *at)
{
	return at == line || strchr(" \t]", at[-1]) ||
	       (at - line >= 2 && !strncmp(at - 2, NO_BREAK_SPACE, 2));
}

/* A comment begins at a # or ; that is first or follows a blank, outside double quotes. */
static char *find_comment(const char *line)
{
	for (const char *at = line; *at; at++) {
		if (*at == '"' && strchr(at + 1, '"'))
			at = strchr(at + 1, '"');
		else if ((*at == '#' || *at == ';') && follows_blank(line, at))
			return (char *)at;
	}
	return NULL;
}

static bool is_quoted(const char *text)
{
	size_t length = strlen(text);

	return length >= 2 && text[0] == '"' && text[length - 1] == '"';
}

static char *unquote(char *text)
{
	text = text_trim(text);
	if (!is_quoted(text))
		return text;
	text[strlen(text) - 1] = '\0';
	return text + 1;
}

static char *give_line(char *buffer, int size, void *context)
{
	struct reader *reader = context;
	int call = reader->calls++;

	if (call > (*reader->line == '['))
		return NULL;
	snprintf(buffer, size - 1, "%s", call ? "key=" : reader->line);
	reader->buffer = buffer;
	return buffer;
}

static int begin_section(struct reader *reader, const char *heading)
{
	char *copy = xstrdup(heading), *kind = text_trim(copy);
	char *name = kind + strcspn(kind, " \t");

	if (*name)
		*name++ = '\0';
	reader->section = config_add(reader->config, kind, unquote(name), reader->number,
				     reader->err);
	free(copy);
	return reader->section ? 0 : -1;
}

static int add_key(struct reader *reader, const char *name, char *value)
{
	char *copy;
	int ret;

	if (!reader->section)
		return fail(reader, "this key comes before any section, such as [link NAME]");
	copy = xstrdup(name);
	ret = config_put(reader->section, text_trim(copy), unquote(value), reader->number,
			 reader->err);
	free(copy);
	return ret;
}

static int take_pair(void *context, const char *heading, const char *name, const char *value)
{
	struct reader *reader = context;

	if (!name || !*name || !value)
		return 1;
	reader->handled = true;
	if (*reader->line == '[')
		reader->result = begin_section(reader, heading);
	else
		reader->result = add_key(reader, name, reader->line + (value - reader->buffer));
	return 1;
}

static int parse_line(struct reader *reader, char *line)
{
	char *comment, *end;

	line = text_trim(line);
	comment = find_comment(line);
	if (comment)
		*comment = '\0';
	reader->line = text_trim(line);
	if (!*reader->line)
		return 0;
	if (*reader->line == '[') {
		end = strchr(reader->line, ']');
		if (!end)
			return fail(reader, "the section's heading lacks its ']'");
		if (end[1])
			return fail(reader, "there is text after the section's heading");
		if (end - reader->line - 1 > HEADING_MAX)
			return fail(reader,
				    "the heading is too long: a name has up to 31 characters");
	}
	reader->calls = 0;
	reader->handled = false;
	ini_parse_stream(give_line, reader, take_pair, reader);
	return reader->handled ? reader->result :
				 fail(reader, "expected KEY = VALUE or [KIND NAME]");
}

int config_parse(struct config *config, const char *text, struct error *err)
{
	struct reader reader = { .config = config, .err = err };
	char *copy = xstrdup(text), *rest = copy;
	int ret = text_check_lines(text, CONFIG_LINE_MAX, config->path, err);

	while (rest && !ret) {
		reader.number++;
		ret = parse_line(&reader, strsep(&rest, "\n"));
	}
	free(copy);
	return ret;
}

struct config *config_read(const char *path, struct error *err)
{
	char *text = text_load(strcmp(path, "-") ? path : "/dev/stdin", CONFIG_FILE_MAX, err);
	struct config *config;

	if (!text)
		return NULL;
	config = config_new(path);
	if (config_parse(config, text, err)) {
		config_release(config);
		config = NULL;
	}
	free(text);
	return config;
}

/* What a section is comes first, then where it is, then the rest. */
static int rank(const struct config_entry *entry)
{
	static const char *const order[] = { "bus", "role", "link", "device", "address" };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		if (!strcmp(entry->name, order[i]))
			return i;
	return ARRAY_SIZE(order) + !(entry->key && entry->key->attr);
}

#define RANKS 7

static void print_entry(const struct config_entry *entry, FILE *file)
{
	char *name = text_printable(entry->name), *text = text_printable(entry->text);
	char *copy = xstrdup(text);
	bool bare = *text && !strcmp(text_trim(copy), text) && !find_comment(text) &&
		    !is_quoted(text);

	fprintf(file, bare ? "%s = %s\n" : "%s = \"%s\"\n", name, text);
	free(copy);
	free(name);
	free(text);
}

void config_print(const struct config *config, FILE *file)
{
	const char *gap = "";

	for (const struct config_section *section = config->sections; section;
	     section = section->next) {
		if (section->generated || section->external)
			continue;
		fprintf(file, "%s[%s%s%s]\n", gap, section->kind->name, *section->name ? " " : "",
			section->name);
		for (int pass = 0; pass < RANKS; pass++)
			for (const struct config_entry *entry = section->entries; entry;
			     entry = entry->next)
				if (!entry->implied && rank(entry) == pass)
					print_entry(entry, file);
		gap = "\n";
	}
}
