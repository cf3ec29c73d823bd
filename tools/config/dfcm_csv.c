// SPDX-License-Identifier: GPL-2.0
/* A command list as spreadsheets save it. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <csv.h>

#include "config/dfcm_list.h"
#include "util/memory.h"
#include "util/text.h"

#define CSV_UNIT_MS 1000
#define CELLS_MAX 64
#define SEPARATORS ",;\t|"
/* Those up to the function code, which a heading must name. */
#define MAIN_COLUMNS 7
#define INTERVAL_COLUMN 2
/* A row with this many numbers is a command, however wrong, and not a title. */
#define COMMAND_NUMBERS 3

/* What each column may be called, in lower case and with letters and digits alone. */
static const char *const titles[DFCM_COLUMNS] = {
	" enable enabled enablecode enabletypeword ",
	" intaddress internaladdress databaseaddress virtualdatabaseaddress dbaddress register ",
	" pollint pollinterval pollintervaltime interval ",
	" count regcount registercount ",
	" swap swapcode swaptypecode ",
	" node nodeaddress station slave ",
	" func function functioncode ",
	" parameter1 param1 p1 ",
	" parameter2 param2 p2 ",
	" parameter3 param3 p3 ",
	" parameter4 param4 p4 ",
};

struct sheet {
	struct dfcm_list *list;
	struct error *err;
	unsigned int line;
	char separator;
	bool failed, has_heading;
	size_t width; /* of the heading, or of a full row */
	int places[DFCM_COLUMNS]; /* the cell of each column, or -1 */
	char *cells[CELLS_MAX];
	size_t count;
};

static int column_titled(const char *cell)
{
	char name[32] = " ", *end = name + 1;
	int column = DFCM_COLUMNS - 1;

	/* "PollInt (s)" is the column PollInt. */
	for (; *cell && *cell != '(' && end < name + sizeof(name) - 2; cell++)
		if (isalnum((unsigned char)*cell))
			*end++ = tolower((unsigned char)*cell);
	*end = ' ';
	while (column >= 0 && !strstr(titles[column], name))
		column--;
	return column;
}

static size_t count_numbers(const struct sheet *sheet)
{
	size_t numbers = 0;

	for (size_t i = 0; i < sheet->count; i++)
		numbers += *sheet->cells[i] &&
			   !sheet->cells[i][strspn(sheet->cells[i], "0123456789.,-")];
	return numbers;
}

/* Without a heading that names the main columns, they are taken in the module's order. */
static int read_title(struct sheet *sheet)
{
	int places[DFCM_COLUMNS], named = 0;
	bool in_order = true;

	memset(places, -1, sizeof(places));
	for (size_t i = 0; i < sheet->count; i++) {
		int column = column_titled(sheet->cells[i]);

		if (column < 0)
			continue;
		if (places[column] >= 0)
			return error_set(sheet->err, "two columns are headed '%.32s'",
					 sheet->cells[i]);
		places[column] = i;
		named += column < MAIN_COLUMNS;
		in_order &= column == (int)i;
	}
	if (named < MAIN_COLUMNS && (in_order || named < COMMAND_NUMBERS))
		return 0;
	if (named < MAIN_COLUMNS)
		return error_set(sheet->err,
				 "the columns are in another order, so head them all: Enable, IntAddress, PollInt, Count, Swap, Node, Func");
	/* Parameters under other names, such as File Type, follow the function. */
	for (int i = MAIN_COLUMNS; i < DFCM_COLUMNS; i++)
		if (places[i] < 0 && places[i - 1] >= 0 && places[i - 1] + 1 < (int)sheet->count &&
		    column_titled(sheet->cells[places[i - 1] + 1]) < 0)
			places[i] = places[i - 1] + 1;
	memcpy(sheet->places, places, sizeof(places));
	sheet->has_heading = true;
	sheet->width = sheet->count;
	return 0;
}

/* A spreadsheet's own errors, such as #REF!, begin in the same way. */
static bool is_comment(const char *cell, size_t numbers)
{
	return *cell == '#' && (!numbers || strchr(" 0123456789", cell[1]));
}

static void forget_cells(struct sheet *sheet, size_t keep)
{
	while (sheet->count > keep)
		free(sheet->cells[--sheet->count]);
}

/* "# note" ends a row. In columns that are not ours, such as a description, it is plain text. */
static void cut_comment(struct sheet *sheet)
{
	for (size_t i = 0; i <= DFCM_COLUMNS; i++) {
		size_t place = i < DFCM_COLUMNS ? (size_t)sheet->places[i] : sheet->width;
		char *cell = place < sheet->count ? sheet->cells[place] : NULL;
		char *mark = cell ? strchr(cell, '#') : NULL, *value;

		/* Not a spreadsheet's #REF!, nor the headings "Node #" and "Parameter #1". */
		if (!mark || mark[1] != ' ' || (mark > cell && !isblank((unsigned char)mark[-1])))
			continue;
		*mark = '\0';
		value = text_trim(cell);
		memmove(cell, value, strlen(value) + 1);
		forget_cells(sheet, place + 1);
	}
}

/* Without a heading, a description may follow the last column. */
static bool has_every_cell(const struct sheet *sheet)
{
	if (sheet->count <= sheet->width)
		return sheet->count == sheet->width;
	return !sheet->has_heading && !isdigit((unsigned char)*sheet->cells[sheet->width]);
}

/* Whether the row is also a sound command with its interval and the next cell as one number. */
static bool reads_with_decimal_comma(const struct sheet *sheet)
{
	size_t interval = sheet->places[INTERVAL_COLUMN];
	struct rio_database_command command;
	char *cells[DFCM_COLUMNS];
	struct error ignored;
	bool sound;

	if (sheet->separator != ',' || has_every_cell(sheet) || interval + 1 >= sheet->count ||
	    !isdigit((unsigned char)*sheet->cells[interval + 1]))
		return false;
	for (size_t i = 0; i < DFCM_COLUMNS; i++) {
		size_t place = sheet->places[i] + (sheet->places[i] > (int)interval);

		cells[i] = i == INTERVAL_COLUMN ?
				   xasprintf("%s.%s", sheet->cells[place],
					     sheet->cells[place + 1]) :
				   xstrdup(place < sheet->count ? sheet->cells[place] : "");
	}
	sound = !dfcm_command_parse(cells, CSV_UNIT_MS, &command, &ignored) && command.function &&
		!dfcm_command_check(&command, sheet->list->settings, &ignored);
	for (size_t i = 0; i < DFCM_COLUMNS; i++)
		free(cells[i]);
	return sound;
}

static int add_row(struct sheet *sheet, char *const *cells)
{
	if (!reads_with_decimal_comma(sheet))
		return dfcm_list_add(sheet->list, cells, CSV_UNIT_MS, sheet->line, sheet->err);
	error_set(sheet->err,
		  "poll interval: '%.16s,%.16s' could be one number or two cells; use a decimal point, or give the row all %zu cells",
		  cells[INTERVAL_COLUMN], sheet->cells[sheet->places[INTERVAL_COLUMN] + 1],
		  sheet->width);
	return error_locate(sheet->err, sheet->list->path, sheet->line);
}

static int read_row(struct sheet *sheet)
{
	char *cells[DFCM_COLUMNS], none[] = "";
	bool empty = true;
	size_t numbers;

	cut_comment(sheet);
	numbers = count_numbers(sheet);
	for (size_t i = 0; i < DFCM_COLUMNS; i++) {
		size_t place = sheet->places[i];

		cells[i] = place < sheet->count ? sheet->cells[place] : none;
		empty &= !*cells[i];
	}
	if (!sheet->list->count && !sheet->has_heading && numbers < COMMAND_NUMBERS &&
	    (!*cells[0] || cells[0][strspn(cells[0], "0123456789")]))
		return read_title(sheet) ?
			       error_locate(sheet->err, sheet->list->path, sheet->line) :
			       0;
	/* Pasting one list below another repeats the heading. */
	if (empty || is_comment(cells[0], numbers) || (!numbers && !column_titled(cells[0])))
		return 0;
	return add_row(sheet, cells);
}

static void on_cell(void *data, size_t size, void *context)
{
	struct sheet *sheet = context;
	char *cell, *value;

	if (sheet->count == CELLS_MAX)
		return;
	cell = xmemdup(data, size);
	value = text_trim(cell);
	sheet->cells[sheet->count++] = memmove(cell, value, strlen(value) + 1);
}

static void on_row(int end, void *context)
{
	struct sheet *sheet = context;

	sheet->failed = sheet->failed || read_row(sheet);
	forget_cells(sheet, 0);
}

/* Whichever is commonest outside quotes. Decimal commas can be as many as the semicolons. */
static char find_separator(const char *text)
{
	size_t counts[sizeof(SEPARATORS) - 1] = {}, best = 0;
	bool quoted = false, indenting = true;

	for (; *text; text++) {
		const char *separator = strchr(SEPARATORS, *text);

		quoted = *text != '\n' && quoted != (*text == '"');
		indenting = *text == '\n' || (indenting && isblank((unsigned char)*text));
		if (separator && !quoted && !indenting)
			counts[separator - SEPARATORS] += *text == ',' ? 1 : 2;
	}
	for (size_t i = 1; i < ARRAY_SIZE(counts); i++)
		if (counts[i] > counts[best])
			best = i;
	return SEPARATORS[best];
}

static int is_blank(unsigned char letter)
{
	return letter == ' ';
}

int dfcm_csv_parse(struct dfcm_list *list, char *text, struct error *err)
{
	struct sheet sheet = { .list = list, .err = err, .width = DFCM_COLUMNS };
	struct csv_parser parser;
	unsigned int line = 0;
	bool broken = false;

	for (int i = 0; i < DFCM_COLUMNS; i++)
		sheet.places[i] = i;
	csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
	sheet.separator = find_separator(text);
	csv_set_delim(&parser, sheet.separator);
	/* libcsv passes over tabs too, which is right unless they part the cells. */
	if (sheet.separator == '\t')
		csv_set_space_func(&parser, is_blank);
	/* A line at a time, to know where each row ends. */
	while (*text && !sheet.failed && !broken) {
		size_t length = strcspn(text, "\n");

		length += !!text[length];
		sheet.line = ++line;
		broken = csv_parse(&parser, text, length, on_cell, on_row, &sheet) != length;
		text += length;
	}
	if (!sheet.failed && (broken || csv_fini(&parser, on_cell, on_row, &sheet))) {
		error_set(err, "a quotation mark is out of place, or is not closed");
		sheet.failed = error_locate(err, list->path, line);
	}
	forget_cells(&sheet, 0);
	csv_free(&parser);
	if (!sheet.failed && !list->count && !sheet.has_heading) {
		error_set(err, "there is no command here, nor a heading for one");
		return error_locate(err, list->path, 0);
	}
	return sheet.failed ? -1 : 0;
}
