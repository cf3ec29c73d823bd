// SPDX-License-Identifier: GPL-2.0
/* Completion for shells, worked out from the commands' own synopses and options. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "config/schema.h"
#include "rioctl/rioctl.h"
#include "util/memory.h"

struct completion {
	const char *partial;
	char **words;
	size_t count;
	bool files;
};

/* What NAME stands for in each object's commands; in the others', any link or node. */
static const struct name_rule {
	const char *object;
	unsigned int kinds; /* a bit for each enum rio_kind */
	uint32_t bus;
} name_rules[] = {
	{ "link", 1 << RIO_KIND_LINK, 0 },
	{ "rack", 1 << RIO_KIND_RACK | 1 << RIO_KIND_DRIVE, 0 },
	{ "drive", 1 << RIO_KIND_DRIVE, 0 },
	{ "database", 1 << RIO_KIND_RACK, RIO_BUS_DATABASE },
	{ "df1", 1 << RIO_KIND_LINK, RIO_BUS_DF1 },
};

static bool is(const char *word, const char *other)
{
	return word && !strcmp(word, other);
}

static void offer(struct completion *completion, const char *prefix, const char *rest)
{
	char *word = xasprintf("%s%s", prefix, rest);

	if (strncmp(word, completion->partial, strlen(completion->partial))) {
		free(word);
		return;
	}
	completion->words = xgrow(completion->words, completion->count, sizeof(word));
	completion->words[completion->count++] = word;
}

/* Without the module there are no names, and nothing to complain of. */
static void offer_names(struct completion *completion, const struct command *command, bool links)
{
	struct name_rule rule = { .kinds = ~0U };
	struct netlink_dump live;
	struct error err;
	struct netlink *netlink = netlink_open(&err);

	for (size_t i = 0; i < ARRAY_SIZE(name_rules); i++)
		if (is(command->object, name_rules[i].object))
			rule = name_rules[i];
	if (links)
		rule.kinds = 1 << RIO_KIND_LINK;
	if (command->bus)
		rule.bus = command->bus;
	if (netlink && !netlink_dump(netlink, &live, &err)) {
		for (size_t i = 0; i < live.count; i++) {
			const struct netlink_object *object = &live.objects[i];

			if (rule.kinds & 1 << object->kind &&
			    (!rule.bus || rule.bus == object->bus))
				offer(completion, "", object->name);
		}
		netlink_dump_free(&live);
	}
	netlink_close(netlink);
}

/* @choices is a word of a synopsis: NAME, say, or warm|cold. */
static void offer_argument(struct completion *completion, const struct command *command,
			   char *choices)
{
	for (const char *word; (word = strsep(&choices, "|"));) {
		if (is(word, "FILE"))
			completion->files = true;
		else if (is(word, "LINK") || (is(word, "NAME") && !is(command->verb, "add")))
			offer_names(completion, command, is(word, "LINK"));
		else if (is(word, "MODE"))
			for (const struct config_word *mode = config_modes; mode->name; mode++)
				offer(completion, "", mode->name);
		else if (islower((unsigned char)*word))
			offer(completion, "", word);
	}
}

static void offer_position(struct completion *completion, const struct command *command,
			   int position)
{
	char *synopsis = xstrdup(command->arguments ?: ""), *rest;
	char *word = strtok_r(synopsis, " []", &rest);

	while (word && position-- && !strstr(word, "..."))
		word = strtok_r(NULL, " []", &rest);
	if (word)
		offer_argument(completion, command, strsep(&word, "."));
	free(synopsis);
}

static const char *value_of(const struct command *command, const char *word)
{
	for (const struct command_option *option = command->options; option && option->name;
	     option++)
		if (!strncmp(word, "--", 2) && is(word + 2, option->name))
			return option->value;
	return NULL;
}

/* @words are the @count whole ones that follow the command's name. */
static void offer_after(struct completion *completion, const struct command *command,
			char *const *words, int count)
{
	const char *value = NULL;
	int position = 0;

	for (int i = 0; i < count; i++) {
		position += !value && !command_is_option(words[i]);
		value = value ? NULL : value_of(command, words[i]);
	}
	if (value) {
		completion->files |= is(value, "FILE");
	} else if (*completion->partial == '-') {
		for (const struct command_option *option = command->options; option && option->name;
		     option++)
			offer(completion, "--", option->name);
	} else {
		offer_position(completion, command, position);
	}
}

static void offer_command(struct completion *completion, const struct command *command,
			  char *const *words, int count)
{
	const char *const name[] = { command->object, command->verb, NULL };
	bool help = false;
	int matched = 0, i;

	for (i = 0; i < count && name[matched]; i++) {
		if (!matched && is(words[i], "help"))
			help = true;
		else if (!command_is_option(words[i]) && !is(words[i], name[matched++]))
			return;
	}
	if (name[matched])
		offer(completion, "", name[matched]);
	else if (!help)
		offer_after(completion, command, words + i, count - i);
	if (!matched && !help)
		offer(completion, "", "help");
}

static int compare(const void *one, const void *other)
{
	return strcmp(*(char *const *)one, *(char *const *)other);
}

static void describe(const struct completion *completion)
{
	char *const *words = completion->words;

	output_list("words");
	for (size_t i = 0; i < completion->count; i++) {
		if (i && is(words[i], words[i - 1]))
			continue;
		output_string(NULL, words[i]);
		output_line("%s", words[i]);
	}
	output_end();
	output_hide();
	output_bool("files", completion->files);
	output_hide();
	if (completion->files)
		output_line("/");
}

static int run_complete(const struct invocation *call)
{
	struct completion completion = { .partial = call->argv[call->argc - 1] };

	for (size_t i = 0; i < REGISTRY_COUNT(command); i++)
		offer_command(&completion, REGISTRY_ITEM(command, i), call->argv, call->argc - 1);
	if (*completion.partial == '-') {
		offer(&completion, "--", "help");
		offer(&completion, "--", "json");
	}
	if (completion.count)
		qsort(completion.words, completion.count, sizeof(*completion.words), compare);
	describe(&completion);
	while (completion.count)
		free(completion.words[--completion.count]);
	free(completion.words);
	return 0;
}

static const struct command complete_command = {
	.object = "complete",
	.arguments = "WORD...",
	.summary = "list what the last word could be, for a shell",
	.help = "Put -- before the words. A line with only / means that a file would do.\n\n"
		"  rioctl complete -- drive start con\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_complete,
};

REGISTER(command, complete_command);
