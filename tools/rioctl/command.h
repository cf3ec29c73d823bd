/* SPDX-License-Identifier: GPL-2.0 */
/* A command of rioctl: fill in a struct command in any file here, and REGISTER(command, it). */
#ifndef RIOCTL_COMMAND_H
#define RIOCTL_COMMAND_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include <librio.h>

#include "util/error.h"
#include "util/registry.h"

enum {
	STATUS_DONE,
	STATUS_USAGE,
	STATUS_REFUSED
};

/* A list ends with a NULL name. */
struct command_option {
	const char *name; /* without the dashes */
	const char *value; /* what help calls its value; NULL if it takes none */
	const char *summary;
};

#define COMMAND_OPTIONS_MAX 16

struct invocation {
	const struct command *command;
	int argc; /* the words after the verb, less the options; -450rpm is such a word */
	char **argv;
	const char *options[COMMAND_OPTIONS_MAX];
};

struct command {
	const char *object; /* "drive" */
	const char *verb; /* "start", or NULL when the object is the whole command */
	const char *arguments; /* "NAME [COUNT]" */
	const char *summary; /* one short line, in lower case */
	const char *help; /* optional: more, in lines that end with a newline */
	int min_args, max_args; /* INT_MAX for any number */
	const struct command_option *options;
	/* Not 0: each bus has a command of this name, and the device named decides which runs. */
	enum rio_bus bus;
	/* Describes its result through output.h and returns 0, or what a failure gave it. */
	int (*run)(const struct invocation *call);
};

REGISTRY_DECLARE(command);

/* The option's value, "" for one that takes none, or NULL if it was not given. */
const char *command_option(const struct invocation *call, const char *name);

/*
 * Failures. Each reports, as text or JSON, and returns the exit status. What was described and
 * not yet flushed is dropped.
 */
PRINTF_LIKE(1, 2) int fail_usage(const char *fmt, ...);
/* @code is a positive errno. */
PRINTF_LIKE(2, 3) int fail_refused(int code, const char *fmt, ...);
/* The device refused with a @status of its own. */
PRINTF_LIKE(3, 4) int fail_status(int status, uint32_t extended_status, const char *fmt, ...);
/* Bad usage or a refusal, as err->code has it. */
int fail_error(const struct error *err);

/* Arguments. These too return 0 or an exit status, having reported. @what names the argument. */
int argument_number(const char *what, const char *text, int64_t min, int64_t max, int64_t *value);
/* These two leave the value alone if the option was not given. */
int option_number(const struct invocation *call, const char *name, int64_t min, int64_t max,
		  int64_t *value);
int option_time(const struct invocation *call, const char *name, int64_t *ns);
/* Stores @count words of @word_size bytes, little-endian. A negative one is two's complement. */
int argument_words(char *const *texts, size_t count, size_t word_size, uint8_t *data);

/* The link or node that a command works on. It stays open until rioctl exits. */
struct target {
	int fd;
	struct rio_info info;
};

enum target_kind {
	TARGET_ANY,
	TARGET_LINK,
	TARGET_NODE,
	TARGET_DRIVE
};

/* Ask for O_RDONLY unless the command changes something, so that file permissions work. */
int target_open(struct target *target, const char *name, enum target_kind kind, int flags);
/* A key of the device's section, such as "eds", for the caller to free; or NULL. */
char *target_setting(const struct target *target, const char *name);
/* Explains librio's negative @ret: who holds the claim, why the node is offline, and so on. */
int target_fail(const struct target *target, int ret);
/* The same for a message that failed, with the device's status in words. */
int target_fail_message(const struct target *target, int ret, const struct rio_message *message);
/* Sends @message and waits for the reply, or reports as above. */
int target_call(const struct target *target, struct rio_message *message);

#endif
