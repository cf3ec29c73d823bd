/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A gateway's configuration: sections of keys, checked against the tables of schema.h.
 * A function that takes an error returns -1 or NULL on failure.
 */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <rio/netlink.h>
#include <rio/rio.h>

#include "util/error.h"

#define CONFIG_FILE_MAX (4 << 20)
#define CONFIG_LINE_MAX 4096
#define CONFIG_SECTIONS_MAX 8192
#define CONFIG_LINKS_MAX 256 /* as in the kernel */
#define CONFIG_KEYS_MAX 1024 /* in a section */

struct config_backend;
struct config_bus;
struct config_key;
struct config_kind;
struct config_profile;

struct config_entry {
	struct config_entry *next;
	struct config_section *section;
	const struct config_key *key; /* NULL until parsed */
	char *name; /* in lower case */
	char *text; /* in its usual spelling once parsed; a path is then absolute */
	unsigned int line;
	bool implied; /* a default, which nobody wrote */
	int64_t number;
	void *data; /* from malloc(), for a value that is more than a number */
	size_t size;
};

struct config_section {
	struct config_section *next;
	struct config *config;
	const struct config_kind *kind;
	enum rio_kind object; /* what it is in the kernel, or 0 */
	char name[RIO_NAME_SIZE]; /* empty for a kind that has none */
	bool has_twin; /* another's name differs in letter case alone */
	unsigned int line;
	struct config_entry *entries;
	bool generated; /* made from another section, as a G file's racks are */
	bool external; /* not in the file, but in the kernel already */

	/* Links and nodes. @link and @bus are NULL on a link that only the kernel could know. */
	struct config_section *link; /* a link's own */
	const struct config_bus *bus;
	enum rio_role role;
	struct config_section *nodes, *next_node; /* a link's list, external nodes first */
	struct config_section *last_node;
	const struct config_profile *profile; /* of a drive */
	const struct config_backend *backend; /* of a node on an adapter link */
};

struct config {
	char *path; /* NULL unless it comes from a file */
	struct config_section *sections; /* the file's in order, among external ones */
	bool offline; /* the kernel was not asked, so an unknown name may yet exist */

	struct config_section **tail;
	size_t count, links, unknown_names;
	void *names, *reservations;
	unsigned int references;
};

/* model.c */
struct config *config_new(const char *path);
struct config *config_hold(struct config *config);
void config_release(struct config *config);
struct config_section *config_find(const struct config *config, const char *name);
/* @kind is a word such as "rack". */
struct config_section *config_add(struct config *config, const char *kind, const char *name,
				  unsigned int line, struct error *err);
/* Adds a key, which config_check() will parse. A @line of 0 means the section's. */
int config_put(struct config_section *section, const char *name, const char *text,
	       unsigned int line, struct error *err);

/* NULL, NULL and 0 for a key that is neither given nor has a default. */
struct config_entry *config_get(const struct config_section *section, const char *name);
const char *config_text(const struct config_section *section, const char *name);
int64_t config_number(const struct config_section *section, const char *name);
bool config_given(const struct config_section *section, const char *name);
/* Of a drive's profile; otherwise 0. */
uint32_t config_variant(const struct config_section *section);
bool config_is_node(const struct config_section *section);
/* Whether two sections have the same kind, name, keys and values. */
bool config_equal(const struct config_section *a, const struct config_section *b);

/* These say "FILE:LINE: ", at the key @name or, if that is NULL or absent, at the section. */
PRINTF_LIKE(4, 5)
int config_fail(const struct config_section *section, const char *name, struct error *err,
		const char *fmt, ...);
int config_locate(const struct config_section *section, const char *name, struct error *err);
PRINTF_LIKE(3, 4)
void config_warn(const struct config_section *section, const char *name, const char *fmt, ...);

/* ini.c: the syntax alone. @text is as text_decode() returns it. */
int config_parse(struct config *config, const char *text, struct error *err);
struct config *config_read(const char *path, struct error *err);
/* Prints what a file would need: no defaults, and no generated or external sections. */
void config_print(const struct config *config, FILE *file);

/* check.c: parse every value, expand, and check the whole. Once only. */
int config_check(struct config *config, struct error *err);
/* Reads and checks a file without the kernel. */
struct config *config_load(const char *path, struct error *err);

/* Splits "param.N" or "param.PORT.N"; false for any other key. */
bool config_param(const char *name, unsigned int *port, unsigned int *number);
/* An address as @bus writes it. The caller frees it. */
char *config_format_address(uint32_t bus, uint32_t address);

#endif
