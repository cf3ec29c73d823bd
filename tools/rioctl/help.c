// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "rioctl/rioctl.h"
#include "util/memory.h"

#define SUMMARY_COLUMN 34

char *help_synopsis(const struct command *command)
{
	const char *arguments = command->arguments ?: "";

	return xasprintf("rioctl %s%s%s%s%s", command->object, command->verb ? " " : "",
			 command->verb ?: "", *arguments ? " " : "", arguments);
}

static void print_row(FILE *file, const char *left, const char *right)
{
	int used = fprintf(file, "  %s", left);

	if (used + 2 > SUMMARY_COLUMN) {
		fputc('\n', file);
		used = 0;
	}
	do {
		int length = terminal_wrap(right, terminal_width(fileno(file)) - SUMMARY_COLUMN);

		fprintf(file, "%*s%.*s\n", SUMMARY_COLUMN - used, "", length, right);
		right += length + !!right[length];
		used = 0;
	} while (*right);
}

static void print_command(FILE *file, const struct command *command)
{
	char *text = help_synopsis(command);

	fprintf(file, "Usage: %s%s\n\n", text, command->options ? " [OPTION...]" : "");
	free(text);
	if (command->bus)
		fprintf(file, "On bus %s: %s.\n", rio_bus_name(command->bus), command->summary);
	else
		fprintf(file, "%c%s.\n", command->summary[0] & ~0x20, command->summary + 1);
	if (command->help)
		fprintf(file, "\n%s", command->help);
	fputs("\nOptions:\n", file);
	for (const struct command_option *option = command->options; option && option->name;
	     option++) {
		text = xasprintf("--%s %s", option->name, option->value ?: "");
		print_row(file, text, option->summary);
		free(text);
	}
	print_row(file, "-j, --json", "print JSON");
}

/* Commands of one word come first, and each group is in alphabetical order. */
static int compare(const void *one, const void *other)
{
	const struct command *a = *(const struct command *const *)one;
	const struct command *b = *(const struct command *const *)other;

	if (!a->verb != !b->verb)
		return a->verb ? 1 : -1;
	return strcmp(a->object, b->object) ?:
		       strcmp(a->verb ?: "", b->verb ?: "") ?:
		       (int)a->bus - (int)b->bus;
}

static void print_list(FILE *file, const struct command **commands, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct command *command = commands[i], *last = i ? commands[i - 1] : NULL;
		bool same_object = last && !strcmp(last->object, command->object);
		char *text;

		if (same_object && !strcmp(last->verb ?: "", command->verb ?: ""))
			continue;
		if (!last || (command->verb && !same_object))
			fputc('\n', file);
		text = help_synopsis(command);
		print_row(file, text + strlen("rioctl "), command->summary);
		free(text);
	}
}

static void describe_command(const struct command *command)
{
	output_object(NULL);
	output_string("object", command->object);
	output_string("verb", command->verb);
	output_string("bus", command->bus ? rio_bus_name(command->bus) : NULL);
	output_string("arguments", command->arguments ?: "");
	output_string("summary", command->summary);
	output_list("options");
	for (const struct command_option *option = command->options; option && option->name;
	     option++) {
		output_object(NULL);
		output_string("name", option->name);
		output_string("value", option->value);
		output_string("summary", option->summary);
		output_end();
	}
	output_end();
	output_end();
}

void help_print(FILE *file, const char *object, const char *verb)
{
	const struct command **commands = xcalloc(REGISTRY_COUNT(command), sizeof(*commands));
	size_t count = 0;

	for (size_t i = 0; i < REGISTRY_COUNT(command); i++) {
		const struct command *command = REGISTRY_ITEM(command, i);

		if ((!object || !strcmp(command->object, object)) &&
		    (!verb || !strcmp(command->verb ?: "", verb)))
			commands[count++] = command;
	}
	qsort(commands, count, sizeof(*commands), compare);
	if (output_json) {
		output_list(NULL);
		for (size_t i = 0; i < count; i++)
			describe_command(commands[i]);
		output_end();
		output_flush();
	} else if (verb || (object && !commands[0]->verb)) {
		for (size_t i = 0; i < count; i++) {
			fputs(i ? "\n" : "", file);
			print_command(file, commands[i]);
		}
	} else {
		fputs("Usage: rioctl [-j] COMMAND [ARGUMENT...]\n", file);
		print_list(file, commands, count);
		fputs("\n-j prints JSON. 'rioctl COMMAND help' says more about a command.\n"
		      "Exit status: 0 done, 1 bad usage or bad file, 2 refused.\n",
		      file);
	}
	free(commands);
}
