/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Electronic data sheets, for DeviceNet and EtherNet/IP. All text is UTF-8 and
 * never NULL, and lives as long as its struct eds.
 *
 * A raw value is an int64_t: the number itself for an integer type, and the IEEE
 * bits for REAL and LREAL. A ULINT or LWORD is its bits too.
 */
#ifndef PROTO_EDS_H
#define PROTO_EDS_H

#include "cip.h"

#define EDS_FILE_MAX (16 << 20) /* bytes */
#define EDS_SECTIONS_MAX 1024
#define EDS_ENTRIES_MAX 100000
#define EDS_FIELDS_MAX 2000000
#define EDS_PATH_MAX 32 /* bytes in a link path */
#define EDS_PRECISION_MAX 15 /* decimal places */
#define EDS_VALUE_SIZE 128 /* holds any formatted number */

struct eds_field {
	const char *text; /* empty if left out; strings are joined and unescaped */
	bool quoted;
	bool joined; /* it follows a digit and a comma, and is digits too, as in 1,5 */
	unsigned int line;
};

struct eds_entry {
	const char *key;
	unsigned int line;
	struct eds_field *fields;
	size_t field_count;
};

struct eds_section {
	const char *name;
	unsigned int line;
	struct eds_entry *entries;
	size_t entry_count;
};

/* Bits of a parameter's descriptor. */
#define EDS_PARAM_ENUM 0x0002
#define EDS_PARAM_SCALED 0x0004 /* value = (raw + offset) * multiplier * base / divisor */
#define EDS_PARAM_SCALE_LINKS 0x0008
#define EDS_PARAM_READ_ONLY 0x0010
#define EDS_PARAM_MONITOR 0x0020
#define EDS_PARAM_EXTENDED_PRECISION 0x0040 /* and that, divided by 10 ^ precision */

/* For a type of CIP_KIND_BITS, @value is a bit's number. */
struct eds_enum {
	int64_t value;
	const char *text;
};

struct eds_param {
	unsigned int number, line;
	unsigned int descriptor;
	const struct cip_type_info *type; /* never NULL */
	unsigned int size; /* bytes */
	const char *name, *units, *help;
	int64_t min, max, initial; /* raw; the type's own range if left out. Lengths for text */
	const char *initial_text; /* the default of a text parameter */
	int64_t multiplier, divisor, base, offset;
	unsigned int links[4]; /* parameters that supply those four instead, or 0 */
	unsigned int precision; /* decimal places */
	uint8_t path[EDS_PATH_MAX];
	size_t path_size;
	struct eds_enum *enums;
	size_t enum_count;
};

struct eds_group {
	unsigned int number;
	const char *name;
	unsigned int *members; /* parameter numbers */
	size_t member_count;
};

enum eds_io_kind {
	EDS_IO_POLL,
	EDS_IO_STROBE,
	EDS_IO_COS,
	EDS_IO_CYCLIC,
	EDS_IO_KINDS,
};

/* A DeviceNet connection's default sizes, in bytes, named from the scanner's side. */
struct eds_io {
	bool supported;
	unsigned int input_size, output_size;
};

struct eds_assembly {
	unsigned int number;
	const char *name;
	unsigned int size; /* bytes */
};

struct eds {
	struct eds_section *sections;
	size_t section_count;

	unsigned int vendor, device_type, product_code, major_revision, minor_revision;
	const char *vendor_name, *device_type_name, *product_name, *catalog;

	struct eds_param *params; /* by rising number */
	size_t param_count;
	struct eds_group *groups; /* likewise */
	size_t group_count;
	struct eds_assembly *assemblies; /* likewise */
	size_t assembly_count;
	struct eds_io io[EDS_IO_KINDS];
	unsigned int default_io; /* a bit for each enum eds_io_kind */

	struct eds_block *memory; /* private */
};

/* These three return NULL with "NAME:LINE: cause" or "NAME: cause" in @error. */
struct eds *eds_parse(const char *name, const void *data, size_t size, char *error,
		      size_t error_size);
/* A file of tools/devices, with or without ".eds". */
struct eds *eds_load_builtin(const char *name, char *error, size_t error_size);
/* A file, or if there is none of that name, a built-in one. */
struct eds *eds_load(const char *path, char *error, size_t error_size);
void eds_free(struct eds *eds);

/* Look-ups give NULL for what is not there, and ignore letter case. */
const struct eds_section *eds_section(const struct eds *eds, const char *name);
const struct eds_entry *eds_entry(const struct eds *eds, const char *section, const char *key);
/* "" for a field that is not there, or a NULL @entry. */
const char *eds_field(const struct eds_entry *entry, size_t index);
/* Whether one of the fields of @entry, which may be NULL, is @number. */
bool eds_lists(const struct eds_entry *entry, unsigned int number);
/* Decimal (leading zeros too), 0x or 0b. */
bool eds_number(const char *text, int64_t *value);

const struct eds_param *eds_param(const struct eds *eds, unsigned int number);
/*
 * By number or name; in a name only letters, digits, '+' and '%' count, unless it
 * matches exactly. NULL too if several parameters have the name.
 */
const struct eds_param *eds_param_find(const struct eds *eds, const char *text);
const char *eds_enum_text(const struct eds_param *param, int64_t value);

/* The raw value of the low param->size bytes of @bits: sign-extends if need be. */
int64_t eds_raw(const struct eds_param *param, uint64_t bits);
bool eds_in_range(const struct eds_param *param, int64_t raw);
/*
 * May a user write this? CIP_OK, or CIP_NO_OBJECT, CIP_NOT_SETTABLE or CIP_INVALID_VALUE
 * with the cause in @error, which may be NULL if @error_size is 0.
 */
unsigned int eds_check_write(const struct eds *eds, unsigned int number, int64_t raw, char *error,
			     size_t error_size);
double eds_to_value(const struct eds_param *param, int64_t raw);
/* Rounds to the nearest. False if the type cannot hold it; the limits are not checked. */
bool eds_from_value(const struct eds_param *param, double value, int64_t *raw);
/* The value as a bare number, with enough decimals to give the same raw value back. */
void eds_format(const struct eds_param *param, int64_t raw, char *text, size_t size);
/*
 * Reads a value as a person types it: an enum's text, or a number in engineering
 * units, with a decimal point or comma, which the unit may follow. The limits are not checked.
 * False with the cause in @error.
 */
bool eds_scan(const struct eds_param *param, const char *text, int64_t *raw, char *error,
	      size_t error_size);

#endif
