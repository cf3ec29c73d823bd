// SPDX-License-Identifier: GPL-2.0
/* A file of commands, and ProSoft's text format for one. */
#include <stdlib.h>
#include <string.h>

#include "config/dfcm_list.h"
#include "util/memory.h"
#include "util/text.h"

#define TEXT_UNIT_MS 100
#define BLANKS " \t"

int dfcm_list_add(struct dfcm_list *list, char *const *cells, uint32_t unit_ms, unsigned int line,
		  struct error *err)
{
	struct rio_database_command command;

	if (list->count == DFCM_COMMANDS_MAX) {
		error_set(err, "a list can have at most %d commands", DFCM_COMMANDS_MAX);
	} else if (!dfcm_command_parse(cells, list->unit_ms ?: unit_ms, &command, err) &&
		   !dfcm_command_check(&command, list->settings, err)) {
		list->commands = xgrow(list->commands, list->count, sizeof(command));
		list->commands[list->count++] = command;
		return 0;
	}
	return error_locate(err, list->path, line);
}

/* The port of a line "[DF1 Port 1 Commands]", or 0 for any other. */
static unsigned int heading_port(const char *line)
{
	char start[64] = "", word[3][12];
	unsigned int port;
	int end = 0;

	/* sscanf() measures all that it is given, which may be the rest of the file. */
	line += strspn(line, BLANKS);
	memcpy(start, line, strnlen(line, sizeof(start) - 1));
	if (sscanf(start, " [ %11s %11[A-Za-z] %u %11[A-Za-z] ]%n", word[0], word[1], &port,
		   word[2], &end) < 4 ||
	    !end || strcasecmp(word[1], "Port") || strcasecmp(word[2], "Commands"))
		return 0;
	return port;
}

static const char *next_line(const char *line)
{
	line = strchr(line, '\n');
	return line ? line + 1 : NULL;
}

static bool is_start(const char *line)
{
	line += strspn(line, BLANKS);
	if (strncasecmp(line, "START", 5))
		return false;
	line += 5 + strspn(line + 5, BLANKS);
	return !*line || *line == '\n' || *line == '#';
}

/* How many lists are headed, and the port of the last. */
static unsigned int count_headings(const char *text, unsigned int *port)
{
	unsigned int count = 0;

	for (const char *line = text; line; line = next_line(line)) {
		if (line[strspn(line, BLANKS)] != '[' || !heading_port(line))
			continue;
		*port = heading_port(line);
		count++;
	}
	return count;
}

static int add_text_row(struct dfcm_list *list, char *row, unsigned int line, struct error *err)
{
	char *cells[DFCM_COLUMNS], *rest, none[] = "";

	for (size_t i = 0; i < DFCM_COLUMNS; i++)
		cells[i] = strtok_r(i ? NULL : row, BLANKS, &rest) ?: none;
	row = strtok_r(NULL, "", &rest);
	if (!row)
		return dfcm_list_add(list, cells, TEXT_UNIT_MS, line, err);
	error_set(err, "'%.32s' follows the last column; a comment begins with #", row);
	return error_locate(err, list->path, line);
}

enum place {
	ELSEWHERE,
	BEFORE_START,
	IN_LIST,
	AFTER_END
};

/* The file's other sections hold the module's settings, which are not read. */
static int parse_text(struct dfcm_list *list, char *text, struct error *err)
{
	unsigned int port = list->port, only = 0, headings = count_headings(text, &only),
		     number = 0;
	enum place place = headings ? ELSEWHERE : BEFORE_START;
	bool found = false;

	if (headings == 1 && !list->port_given)
		port = only;
	while (text) {
		char *line = strsep(&text, "\n");

		number++;
		line = text_trim(strsep(&line, "#"));
		if (place == IN_LIST && !strcasecmp(line, "END")) {
			place = AFTER_END;
		} else if (place == IN_LIST && *line == '[') {
			break;
		} else if (place == IN_LIST) {
			if (*line && add_text_row(list, line, number, err))
				return -1;
		} else if (*line == '[') {
			place = heading_port(line) == port && !found ? BEFORE_START : ELSEWHERE;
			if (heading_port(line) == port && found) {
				error_set(err, "port %u has a second list", port);
				return error_locate(err, list->path, number);
			}
		} else if (place == BEFORE_START && is_start(line)) {
			place = IN_LIST;
			found = true;
		} else if (place != ELSEWHERE && *line) {
			error_set(err, "'%.32s' is not between START and END", line);
			return error_locate(err, list->path, number);
		}
	}
	if (place == IN_LIST)
		error_set(err, "the list has no END");
	else if (!found)
		error_set(err, "there is no [DF1 Port %u Commands] with a START; see commands-port",
			  port);
	else
		return 0;
	return error_locate(err, list->path, found ? number : 0);
}

static bool is_text_format(const char *text)
{
	unsigned int port;

	for (const char *line = text; line; line = next_line(line))
		if (is_start(line))
			return true;
	return count_headings(text, &port);
}

int dfcm_list_parse(struct dfcm_list *list, char *text, struct error *err)
{
	list->commands = NULL;
	list->count = 0;
	if (text_check_lines(text, DFCM_LINE_MAX, list->path, err))
		return -1;
	if (!(is_text_format(text) ? parse_text : dfcm_csv_parse)(list, text, err))
		return 0;
	free(list->commands);
	list->commands = NULL;
	list->count = 0;
	return -1;
}

int dfcm_list_load(struct dfcm_list *list, struct error *err)
{
	char *text = text_load(list->path, CONFIG_FILE_MAX, err);
	int ret = text ? dfcm_list_parse(list, text, err) : -1;

	free(text);
	return ret;
}
