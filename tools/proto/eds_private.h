/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the EDS reader share. */
#ifndef PROTO_EDS_PRIVATE_H
#define PROTO_EDS_PRIVATE_H

#include "eds.h"

struct eds_reader {
	struct eds *eds;
	const char *name;
	char *error;
	size_t error_size;
};

/* Sets the error, without a line if @line is 0. Returns false. */
bool eds_fail(struct eds_reader *reader, unsigned int line, const char *format, ...)
	__attribute__((__format__(printf, 3, 4)));
/* Zeroed memory that lives as long as the sheet; NULL after setting the error. */
void *eds_alloc(struct eds_reader *reader, size_t count, size_t size);

/* Splits UTF-8 @text into sections, entries and fields. */
bool eds_read_syntax(struct eds_reader *reader, const char *text);
/* Fills in identity, groups, assemblies and I/O from those. */
bool eds_read_device(struct eds_reader *reader);
bool eds_read_params(struct eds_reader *reader);

/* Whether two names differ only in letter case, blanks and punctuation. */
bool eds_same_name(const char *a, const char *b);
/* True if @key is @prefix and then a number, as in "Param12". */
bool eds_key_number(const char *key, const char *prefix, unsigned int *number);
/* A field that is a number from @min to @max. An empty one leaves @value as it is. */
bool eds_read_number(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
		     const char *what, int64_t min, int64_t max, int64_t *value);
/* The same, from 0. */
bool eds_read_unsigned(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
		       const char *what, unsigned int max, unsigned int *value);

struct eds_numbered {
	unsigned int number;
	const struct eds_entry *entry;
};

/* The entries "@prefix N" of @section, by rising N. NULL if a number comes twice. */
struct eds_numbered *eds_read_numbered(struct eds_reader *reader, const char *section,
				       const char *prefix, size_t *count);

/* Also mends param->size, if the type cannot have it. */
void eds_set_type(struct eds_param *param, unsigned int code);
/* All that the parameter's type can hold. */
void eds_type_range(const struct eds_param *param, int64_t *min, int64_t *max);
/* Reads a number as a file gives it: without scaling. */
bool eds_scan_raw(const struct eds_param *param, const char *text, int64_t *raw);

#endif
