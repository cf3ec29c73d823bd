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
/* A row with this many numbers is a command, however wrong, and not a title. */
#define COMMAND_NUMBERS 3

/* What each column may be called, in lower case and with letters and digits alone. */
static const char *const titles[DFCM_COLUMNS] = {
	"enable enabled enablecode enabletypeword",
	"intaddress internaladdress databaseaddress virtualdatabaseaddress dbaddress register",
	"pollint pollinterval pollintervaltime interval",
	"count regcount registercount",
	"swap swapcode swaptypecode",
	"node nodeaddress station slave",
	"func function functioncode",
	"parameter1 param1 p1",
	"parameter2 param2 p2",
	"parameter3 param3 p3",
	"parameter4 param4 p4",
};

struct sheet {
	struct dfcm_list *list;
	struct error *err;
	unsigned int line;
	bool failed, has_heading;
	int places[DFCM_COLUMNS]; /* the cell of each column, or -1 */
	char *cells[CELLS_MAX];
	size_t count;
};

static int column_titled(const char *cell)
{
	char name[32] = " ", *end = name + 1, *padded;
	int column = DFCM_COLUMNS;
	bool found = false;

	/* "PollInt (s)" is the column PollInt. */
	for (; *cell && *cell != '(' && end < name + sizeof(name) - 2; cell++)
		if (isalnum((unsigned char)*cell))
			*end++ = tolower((unsigned char)*cell);
	*end = ' ';
	while (!found && column--) {
		padded = xasprintf(" %s ", titles[column]);
		found = strstr(padded, name);
		free(padded);
	}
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
	return 0;
}

/* A spreadsheet's own errors, such as #REF!, begin in the same way. */
static bool is_comment(const char *cell, size_t numbers)
{
	return *cell == '#' && (!numbers || strchr(" 0123456789", cell[1]));
}

static int read_row(struct sheet *sheet)
{
	char *cells[DFCM_COLUMNS], none[] = "";
	size_t numbers = count_numbers(sheet);
	bool empty = true;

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
	return dfcm_list_add(sheet->list, cells, CSV_UNIT_MS, sheet->line, sheet->err);
}

static void on_cell(void *data, size_t size, void *context)
{
	struct sheet *sheet = context;
	char *cell = size ? xmemdup(data, size) : xstrdup("");

	if (sheet->count < CELLS_MAX)
		sheet->cells[sheet->count++] = xstrdup(text_trim(cell));
	free(cell);
}

static void forget_row(struct sheet *sheet)
{
	while (sheet->count)
		free(sheet->cells[--sheet->count]);
}

static void on_row(int end, void *context)
{
	struct sheet *sheet = context;

	sheet->failed = sheet->failed || read_row(sheet);
	forget_row(sheet);
}

/* Whichever is commonest outside quotes. Decimal commas can be as many as the semicolons. */
static char find_separator(const char *text)
{
	size_t counts[sizeof(SEPARATORS) - 1] = {}, best = 0;
	bool quoted = false;

	for (; *text; text++) {
		const char *separator = strchr(SEPARATORS, *text);

		quoted = *text != '\n' && quoted != (*text == '"');
		if (separator && !quoted)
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
	struct sheet sheet = { .list = list, .err = err };
	struct csv_parser parser;
	unsigned int line = 0;
	bool broken = false;

	for (int i = 0; i < DFCM_COLUMNS; i++)
		sheet.places[i] = i;
	csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
	csv_set_delim(&parser, find_separator(text));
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
	forget_row(&sheet);
	csv_free(&parser);
	if (!sheet.failed && !list->count && !sheet.has_heading) {
		error_set(err, "there is no command here, nor a heading for one");
		return error_locate(err, list->path, 0);
	}
	return sheet.failed ? -1 : 0;
}
