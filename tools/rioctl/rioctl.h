/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of rioctl's frame and its basic commands share. */
#ifndef RIOCTL_RIOCTL_H
#define RIOCTL_RIOCTL_H

#include <stdio.h>

#include "config/netlink.h"
#include "rioctl/command.h"
#include "rioctl/output.h"

#define MODULE_PATH "/sys/module/rio"

struct config;
struct json_object;
struct suggestion;

/* dispatch.c: runs a whole command line, and returns the exit status. */
int rioctl_run(int argc, char **argv);
/* A negative number is not one. */
bool command_is_option(const char *word);

/* help.c: of everything, of an object, or of one command. */
void help_print(FILE *file, const char *object, const char *verb);
/* "rioctl drive speed NAME SPEED". The caller frees it. */
char *help_synopsis(const struct command *command);

/* fail.c: the keys of a failure, for a command that has more to say beside them. */
void fail_describe(const struct error *err, uint32_t extended_status);

/* configure.c: applies @config, which is not checked yet, and releases it. */
enum configure_style {
	CONFIGURE_APPLY,
	CONFIGURE_DRY_RUN,
	CONFIGURE_ADD
};

int configure(struct config *config, enum configure_style style);

/* discover.c: what 'link discover' says alike on every bus, as keys and as a file's lines. */
void discover_describe_link(const char *name, uint32_t bus, uint32_t role);
/* Opens an item of the list "nodes". @node is the configured one at that address, or NULL. */
void discover_begin_node(uint32_t bus, uint32_t address, const char *node);
const char *discover_find_node(const struct netlink_dump *dump, const char *link, uint32_t address);
/* A comment that quotes a device, whose text must not be able to end the line. */
void discover_comment(const char *what, const char *product_name, unsigned int major,
		      unsigned int minor, uint32_t serial);

/* render.c: the text form of a tree. A value's user data is NULL or one of these. */
struct render_hint {
	char *text;
	bool hidden;
	enum tone tone;
	int word_size; /* of an array of words */
};

void render_text(struct json_object *root);

/* describe.c. The first two return 0 or an exit status. */
int describe_fetch(struct netlink_dump *dump);
int describe_show(const char *name, enum target_kind kind);
void describe_identity(const struct netlink_object *object);
/* The items of a list: the nodes of @link, or of all if that is NULL. */
void describe_nodes(const struct netlink_dump *dump, const char *link);
/* A kernel timestamp as local time; with the zone, as RFC 3339 writes it. */
void describe_clock(uint64_t timestamp_ns, char *text, size_t size, bool with_zone);
/* An address as a file has it. Every bus's is a string. */
void describe_address(const char *key, uint32_t bus, uint32_t address);
void describe_state(const struct rio_status *status);
void describe_event(const struct rio_event_info *event);
void describe_age(const char *key, uint64_t timestamp_ns);
/* The event on one line, without its time. The caller frees it. */
char *describe_happening(const struct rio_event_info *event);
/* "offline (no-reply, code 78): DETAIL". The caller frees it. */
char *describe_trouble(const struct rio_status *status);

/* timing.c: the mean cycle time in seconds, and the bus load from 0 to 1; negative if unknown. */
double timing_cycle(const struct rio_timing *timing);
double timing_load(const struct rio_timing *timing);
void describe_timing(const struct rio_timing *timing);

/* target.c: offers the name of every link and node. */
void target_suggest(struct suggestion *suggestion);
/* Reports that there is no @name, and returns the exit status. */
int target_fail_missing(const char *name);

#endif
