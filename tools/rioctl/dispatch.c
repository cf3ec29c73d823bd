// SPDX-License-Identifier: GPL-2.0
/* From a command line to a command. Words are whole: an abbreviation would bar new ones. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/suggest.h"

bool command_is_option(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]) && word[1] != '.';
}

static bool is(const char *word, const char *one, const char *other)
{
	return !strcmp(word, one) || !strcmp(word, other);
}

static int find_option(const struct command *command, const char *name)
{
	for (int i = 0; command->options && command->options[i].name; i++)
		if (!strcmp(command->options[i].name, name))
			return i;
	return -1;
}

const char *command_option(const struct invocation *call, const char *name)
{
	int index = find_option(call->command, name);

	return index < 0 ? NULL : call->options[index];
}

static int unknown_option(const struct command *command, const char *word)
{
	static const char *const common[] = { "json", "help", "version" };
	struct suggestion suggestion = { .word = word + strspn(word, "-") };

	for (int i = 0; command && command->options && command->options[i].name; i++)
		suggest_offer(&suggestion, command->options[i].name);
	for (size_t i = 0; i < ARRAY_SIZE(common); i++)
		suggest_offer(&suggestion, common[i]);
	if (*suggestion.best)
		return fail_usage("unknown option '%s'; did you mean '--%s'?", word,
				  suggestion.best);
	return fail_usage("unknown option '%s'; add --help to see the options", word);
}

/* Takes the option at argv[*at] and its value. */
static int take_option(struct invocation *call, int argc, char **argv, int *at)
{
	const struct command *command = call->command;
	char *value = argv[*at], *word = strsep(&value, "=");
	int index = word[1] == '-' ? find_option(command, word + 2) : -1;

	if (index < 0)
		return unknown_option(command, word);
	if (!command->options[index].value && value)
		return fail_usage("%s takes no value", word);
	if (command->options[index].value && !value) {
		if (++*at == argc)
			return fail_usage("%s needs a value: %s", word,
					  command->options[index].value);
		value = argv[*at];
	}
	call->options[index] = value ?: "";
	return 0;
}

static int invoke(const struct command *command, int argc, char **argv)
{
	struct invocation call = { .command = command, .argv = argv };
	bool options = true;
	char *synopsis;
	int status = 0;

	for (int i = 0; i < argc && !status; i++) {
		if (options && !strcmp(argv[i], "--"))
			options = false;
		else if (options && command_is_option(argv[i]))
			status = take_option(&call, argc, argv, &i);
		else
			argv[call.argc++] = argv[i];
	}
	if (status)
		return status;
	argv[call.argc] = NULL;
	if (call.argc < command->min_args || call.argc > command->max_args) {
		synopsis = help_synopsis(command);
		status = fail_usage("too %s arguments; usage: %s",
				    call.argc < command->min_args ? "few" : "many", synopsis);
		free(synopsis);
		return status;
	}
	status = command->run(&call);
	if (!status)
		output_flush();
	return status;
}

/* With a @bus of 0, any bus's; with a NULL @verb, any verb. */
static const struct command *find_command(const char *object, const char *verb, uint32_t bus)
{
	for (size_t i = 0; i < REGISTRY_COUNT(command); i++) {
		const struct command *command = REGISTRY_ITEM(command, i);

		if (!strcmp(command->object, object) && (!bus || command->bus == bus) &&
		    (!verb || (command->verb && !strcmp(command->verb, verb))))
			return command;
	}
	return NULL;
}

/* Names the objects that have @verb, as for "rioctl start" or "rioctl rack start". */
static bool suggest_objects(const char *verb, struct error *err)
{
	size_t count = 0;

	for (size_t i = 0; i < REGISTRY_COUNT(command); i++) {
		const struct command *command = REGISTRY_ITEM(command, i);

		if (command == find_command(command->object, verb, 0))
			error_append(err, "%s '%s %s'", count++ ? " or" : "; did you mean",
				     command->object, verb);
	}
	if (count)
		error_append(err, "?");
	return count;
}

static int unknown_word(const char *object, const char *word)
{
	struct suggestion suggestion = { .word = word };
	struct error err;

	if (command_is_option(word))
		return unknown_option(NULL, word);
	suggest_offer(&suggestion, "help");
	for (size_t i = 0; i < REGISTRY_COUNT(command); i++) {
		const struct command *command = REGISTRY_ITEM(command, i);

		if (!object)
			suggest_offer(&suggestion, command->object);
		else if (command->verb && !strcmp(command->object, object))
			suggest_offer(&suggestion, command->verb);
	}
	error_set(&err, "unknown command '%s%s%s'", object ?: "", object ? " " : "", word);
	if (!suggest_objects(word, &err) && !suggest_append(&suggestion, &err))
		error_append(&err, "; try 'rioctl %s%shelp'", object ?: "", object ? " " : "");
	return fail_error(&err);
}

static bool takes_options(const struct command *command, int argc, char **argv)
{
	for (int i = 0; i < argc && strcmp(argv[i], "--"); i++)
		if (!strncmp(argv[i], "--", 2) &&
		    find_option(command, strndupa(argv[i] + 2, strcspn(argv[i] + 2, "="))) < 0)
			return false;
	return true;
}

/*
 * No word is a device. It is a CAN interface, which only DeviceNet's commands take, or else it is
 * mistyped, which any bus's command will say if it gets past the options.
 */
static const struct command *guess_bus(const struct command *any, int argc, char **argv)
{
	const struct command *first = find_command(any->object, any->verb, RIO_BUS_DEVICENET) ?:
												any;

	for (uint32_t bus = 1; !takes_options(first, argc, argv) && bus <= RIO_BUS_DATABASE;
	     bus++) {
		const struct command *command = find_command(any->object, any->verb, bus);

		if (command && takes_options(command, argc, argv))
			return command;
	}
	return first;
}

/* Which words are options' values depends on the command, so look for one that is a device. */
static int invoke_for_bus(const struct command *any, int argc, char **argv)
{
	for (int i = 0; i < argc; i++) {
		int fd = strchr(argv[i], '/') ? -1 : rio_open(argv[i], O_RDONLY);
		const struct command *command;
		struct rio_info info;
		int ret;

		if (fd < 0)
			continue;
		ret = rio_get_info(fd, &info);
		close(fd);
		if (ret)
			continue;
		command = find_command(any->object, any->verb, info.bus);
		if (command)
			return invoke(command, argc, argv);
		return fail_usage("'%s' is on bus %s, which has no such command", argv[i],
				  rio_bus_name(info.bus));
	}
	return invoke(guess_bus(any, argc, argv), argc, argv);
}

/* Removes the options that may stand anywhere. */
static int take_common(int argc, char **argv, bool *help, bool *version)
{
	bool options = true;
	int kept = 0;

	for (int i = 0; i < argc; i++) {
		options = options && strcmp(argv[i], "--");
		if (options && is(argv[i], "-j", "--json"))
			output_json = true;
		else if (options && is(argv[i], "-h", "--help"))
			*help = true;
		else if (options && is(argv[i], "-V", "--version"))
			*version = true;
		else
			argv[kept++] = argv[i];
	}
	argv[kept] = NULL;
	return kept;
}

static int fail_unfinished(const char *object)
{
	if (output_json)
		return fail_usage("the command is incomplete; try 'rioctl help'");
	help_print(stderr, object, NULL);
	return STATUS_USAGE;
}

int rioctl_run(int argc, char **argv)
{
	bool help = false, version = false;
	const struct command *command;
	const char *verb = NULL;
	int words = 1;

	argc = take_common(argc, argv, &help, &version);
	if (version) {
		output_string("version", RIO_VERSION);
		output_line("rioctl %s", RIO_VERSION);
		output_flush();
		return 0;
	}
	if (argc && !strcmp(argv[0], "help")) {
		help = true;
		argc--;
		argv++;
	}
	if (!argc && !help)
		return fail_unfinished(NULL);
	if (!argc) {
		help_print(stdout, NULL, NULL);
		return 0;
	}
	command = find_command(argv[0], NULL, 0);
	if (!command)
		return unknown_word(NULL, argv[0]);
	if (command->verb && argc > 1 && strcmp(argv[1], "help")) {
		verb = argv[words++];
		command = find_command(argv[0], verb, 0);
		if (!command)
			return unknown_word(argv[0], verb);
	}
	if (help || (argc > words && !strcmp(argv[words], "help"))) {
		help_print(stdout, argv[0], verb);
		return 0;
	}
	if (command->verb && !verb)
		command = find_command(argv[0], "list", 0);
	if (!command)
		return fail_unfinished(argv[0]);
	return (command->bus ? invoke_for_bus : invoke)(command, argc - words, argv + words);
}
