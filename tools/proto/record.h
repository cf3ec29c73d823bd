/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Records: the text files that hold stored values and backups. A record is
 * "KEY = VALUE" lines between a header, which names its format and version, and
 * a line "end", which shows that nothing was cut off.
 */
#ifndef PROTO_RECORD_H
#define PROTO_RECORD_H

#include <stddef.h>
#include <stdio.h>

#include "util/error.h"

#define RECORD_FILE_MAX (4 << 20)
#define RECORD_LINE_MAX 4096
#define RECORD_ENTRIES_MAX 20000

struct record_format {
	const char *name; /* as in the header */
	const char *noun; /* for messages */
	unsigned int version; /* the one written, and the newest read */
};

struct record_entry {
	char *key, *value;
	char *comment; /* written, and not read back; may be NULL */
	unsigned int line;
};

/* A zeroed record is empty. */
struct record {
	struct record_entry *entries;
	size_t count;
	void *index; /* private */
};

void record_free(struct record *record);
/* Replaces what @copy holds. */
void record_copy(struct record *copy, const struct record *record);
const struct record_entry *record_find(const struct record *record, const char *key);
/* Adds or replaces. @value may hold any bytes; @comment may be NULL. */
struct record_entry *record_put(struct record *record, const char *key, const char *value,
				const char *comment);
void record_remove_at(struct record *record, size_t index);

/* Fills an empty @record. This and record_save() return 0 or -1. */
int record_load(struct record *record, const struct record_format *format, const char *path,
		struct error *err);
void record_print(const struct record *record, const struct record_format *format, FILE *file);
/* After a crash, @path holds either all of the old file or all of the new. */
int record_save(const struct record *record, const struct record_format *format, const char *path,
		struct error *err);

#endif
