// SPDX-License-Identifier: GPL-2.0
/* A command's tree as text for people. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <json.h>
#include <libsmartcols.h>

#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/text.h"

#define INDENT 2

static const struct render_hint *hint_of(struct json_object *value)
{
	static const struct render_hint none;

	return json_object_get_userdata(value) ?: &none;
}

static size_t length_of(struct json_object *value)
{
	return json_object_is_type(value, json_type_array) ? json_object_array_length(value) : 0;
}

static void write_inline(FILE *file, struct json_object *value)
{
	const struct render_hint *hint = hint_of(value);
	const char *gap = "";

	if (hint->text) {
		fputs(hint->text, file);
	} else if (json_object_is_type(value, json_type_object)) {
		json_object_object_foreach(value, key, member) {
			if (hint_of(member)->hidden)
				continue;
			fprintf(file, "%s%s=", gap, key);
			write_inline(file, member);
			gap = " ";
		}
	} else if (json_object_is_type(value, json_type_array)) {
		for (size_t i = 0; i < length_of(value); i++) {
			struct json_object *item = json_object_array_get_idx(value, i);

			fputs(gap, file);
			if (hint->word_size)
				fprintf(file, "0x%0*x", 2 * hint->word_size,
					json_object_get_int(item));
			else
				write_inline(file, item);
			gap = hint->word_size ? " " : ", ";
		}
	} else {
		fputs(json_object_get_string(value), file);
	}
}

/* @value on one line, safe for a terminal. The caller frees it. */
static char *inline_text(struct json_object *value)
{
	char *raw = NULL, *safe;
	size_t size;
	FILE *file = xcheck(open_memstream(&raw, &size));

	write_inline(file, value);
	fclose(file);
	safe = text_printable(xcheck(raw));
	free(raw);
	return safe;
}

static char *label_of(const char *key, bool capitals)
{
	char *label = text_printable(key);

	for (char *letter = label; *letter; letter++) {
		if (capitals)
			*letter = toupper((unsigned char)*letter);
		else if (*letter == '_')
			*letter = ' ';
	}
	return label;
}

/* Every key of any row, in order of appearance, and whether any row shows it. */
static struct json_object *find_columns(struct json_object *rows)
{
	struct json_object *columns = xcheck(json_object_new_object());

	for (size_t i = 0; i < length_of(rows); i++) {
		json_object_object_foreach(json_object_array_get_idx(rows, i), key, cell) {
			if (!json_object_get_boolean(json_object_object_get(columns, key)))
				json_object_object_add(columns, key,
						       json_object_new_boolean(!hint_of(cell)
											->hidden));
		}
	}
	return columns;
}

static void add_row(struct libscols_table *table, struct json_object *columns,
		    struct json_object *row)
{
	struct libscols_line *line = xcheck(scols_table_new_line(table, NULL));
	struct json_object *cell;
	size_t column = 0;

	json_object_object_foreach(columns, key, shown) {
		if (!json_object_get_boolean(shown))
			continue;
		if (json_object_object_get_ex(row, key, &cell) && !hint_of(cell)->hidden) {
			const char *colour = terminal_colour(hint_of(cell)->tone);

			scols_line_refer_data(line, column, inline_text(cell));
			if (colour)
				scols_cell_set_color(scols_line_get_cell(line, column), colour);
		}
		column++;
	}
}

static void print_table(struct json_object *rows, int indent)
{
	struct libscols_table *table = xcheck(scols_new_table());
	struct json_object *columns = find_columns(rows);
	char *text = NULL, *rest;

	scols_table_set_column_separator(table, "  ");
	scols_table_set_termforce(table, SCOLS_TERMFORCE_NEVER);
	scols_table_enable_noencoding(table, 1);
	scols_table_enable_colors(table, 1);
	json_object_object_foreach(columns, key, shown) {
		char *label = label_of(key, true);

		if (json_object_get_boolean(shown))
			xcheck(scols_table_new_column(table, label, 0, 0));
		free(label);
	}
	for (size_t i = 0; i < length_of(rows); i++)
		if (!hint_of(json_object_array_get_idx(rows, i))->hidden)
			add_row(table, columns, json_object_array_get_idx(rows, i));
	scols_print_table_to_string(table, &text);
	for (rest = text; rest && *rest;) {
		char *line = strsep(&rest, "\n");
		int length = strlen(line);

		while (length && line[length - 1] == ' ')
			length--;
		printf("%*s%.*s\n", indent, "", length, line);
	}
	free(text);
	json_object_put(columns);
	scols_unref_table(table);
}

/* Each row begins with the offset of its first word, as "rack write" counts. */
static void print_words(struct json_object *words, int indent)
{
	int word_size = hint_of(words)->word_size;
	size_t count = length_of(words), per_row = word_size == 1 ? 10 : 8;

	for (size_t i = 0; i < count; i++) {
		if (!(i % per_row))
			printf("%*s%4zu:", indent, "", i);
		printf(" 0x%0*x", 2 * word_size,
		       json_object_get_int(json_object_array_get_idx(words, i)));
		if (i % per_row == per_row - 1 || i == count - 1)
			putchar('\n');
	}
}

static bool is_table(struct json_object *value)
{
	return length_of(value) &&
	       json_object_is_type(json_object_array_get_idx(value, 0), json_type_object);
}

/* Whether @value takes lines of its own. */
static bool is_block(struct json_object *value)
{
	const struct render_hint *hint = hint_of(value);

	return !hint->text && (json_object_is_type(value, json_type_object) || is_table(value) ||
			       (hint->word_size && length_of(value) > 8));
}

static void print_value(struct json_object *value, int indent);

static void print_object(struct json_object *object, int indent)
{
	int width = 0;

	json_object_object_foreach(object, name, value) {
		if (!hint_of(value)->hidden && !is_block(value))
			width = MAX(width, (int)strlen(name));
	}
	json_object_object_foreach(object, key, member) {
		char *label;

		if (hint_of(member)->hidden)
			continue;
		label = label_of(key, false);
		printf("%*s%s:", indent, "", label);
		if (is_block(member))
			putchar('\n');
		print_value(member,
			    is_block(member) ? indent + INDENT : width - (int)strlen(key) + 1);
		free(label);
	}
}

static void print_value(struct json_object *value, int indent)
{
	const char *colour = terminal_colour(hint_of(value)->tone);
	char *text;

	if (!is_block(value)) {
		text = inline_text(value);
		printf("%*s%s%s%s\n", *text ? indent : 0, "", colour ?: "", text,
		       colour ? TERMINAL_PLAIN : "");
		free(text);
	} else if (is_table(value)) {
		print_table(value, indent);
	} else if (hint_of(value)->word_size) {
		print_words(value, indent);
	} else {
		print_object(value, indent);
	}
}

void render_text(struct json_object *root)
{
	bool empty = json_object_is_type(root, json_type_array) && !length_of(root);

	if (!hint_of(root)->hidden && (!empty || hint_of(root)->text))
		print_value(root, 0);
}
