// SPDX-License-Identifier: GPL-2.0
/* The parameters of an EDS and their enumerations. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "eds_private.h"

enum field {
	FIELD_PATH = 2,
	FIELD_DESCRIPTOR,
	FIELD_TYPE,
	FIELD_SIZE,
	FIELD_NAME,
	FIELD_UNITS,
	FIELD_HELP,
	FIELD_MIN,
	FIELD_MAX,
	FIELD_DEFAULT,
	FIELD_MULTIPLIER,
	FIELD_DIVISOR,
	FIELD_BASE,
	FIELD_OFFSET,
	FIELD_LINKS,
	FIELD_PRECISION = FIELD_LINKS + 4,
	FIELD_TRANSLATIONS,
};

/* A path that is not plain bytes (it may name a tag or a slot) or is too long is left out. */
static void read_path(const char *text, struct eds_param *param)
{
	size_t size = 0;

	for (text += strspn(text, " \t"); *text; text += strspn(text, " \t")) {
		char digits[3] = { text[0], text[1] };

		if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]) ||
		    size == EDS_PATH_MAX)
			return;
		param->path[size++] = strtoul(digits, NULL, 16);
		text += 2;
	}
	param->path_size = size;
}

void eds_set_type(struct eds_param *param, unsigned int code)
{
	static const struct cip_type_info unknown = { .name = "unknown", .kind = CIP_KIND_OTHER };

	param->type = cip_type_find(code);
	if (!param->type)
		param->type = &unknown;
	/* Some devices carry an integer in more or fewer bytes than its type says. */
	if (param->type->size &&
	    (!param->size || param->size > 8 || param->type->kind == CIP_KIND_FLOAT))
		param->size = param->type->size;
}

static bool read_type(struct eds_reader *reader, const struct eds_entry *entry,
		      struct eds_param *param)
{
	unsigned int code = 0;

	if (!eds_read_unsigned(reader, entry, FIELD_TYPE, "data type", UINT16_MAX, &code) ||
	    !eds_read_unsigned(reader, entry, FIELD_SIZE, "data size", UINT16_MAX, &param->size))
		return false;
	if (!code)
		return eds_fail(reader, entry->line, "%s has no data type", entry->key);
	eds_set_type(param, code);
	return true;
}

static bool read_raw(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
		     const char *what, const struct eds_param *param, int64_t *raw)
{
	const char *text = eds_field(entry, index);

	if (!*text || eds_scan_raw(param, text, raw))
		return true;
	return eds_fail(reader, entry->fields[index].line, "%s: the %s '%.40s' is no %s value",
			entry->key, what, text, param->type->name);
}

static bool read_limits(struct eds_reader *reader, const struct eds_entry *entry,
			struct eds_param *param)
{
	param->initial_text = "";
	eds_type_range(param, &param->min, &param->max);
	if (param->type->kind == CIP_KIND_OTHER)
		return true;
	if (param->type->kind == CIP_KIND_TEXT)
		param->initial_text = eds_field(entry, FIELD_DEFAULT);
	else if (!read_raw(reader, entry, FIELD_DEFAULT, "default", param, &param->initial))
		return false;
	return read_raw(reader, entry, FIELD_MIN, "minimum", param, &param->min) &&
	       read_raw(reader, entry, FIELD_MAX, "maximum", param, &param->max);
}

/* Files write 0 for a factor that they do not use. */
static bool read_factor(struct eds_reader *reader, const struct eds_entry *entry, size_t index,
			const char *what, int64_t *factor)
{
	if (!eds_read_number(reader, entry, index, what, INT32_MIN, UINT32_MAX, factor))
		return false;
	if (!*factor)
		*factor = 1;
	return true;
}

static bool read_scaling(struct eds_reader *reader, const struct eds_entry *entry,
			 struct eds_param *param)
{
	for (size_t i = 0; i < 4; i++)
		if (!eds_key_number(eds_field(entry, FIELD_LINKS + i), "Param", &param->links[i]) &&
		    !eds_read_unsigned(reader, entry, FIELD_LINKS + i, "scaling link", UINT32_MAX,
				       &param->links[i]))
			return false;
	return read_factor(reader, entry, FIELD_MULTIPLIER, "multiplier", &param->multiplier) &&
	       read_factor(reader, entry, FIELD_DIVISOR, "divisor", &param->divisor) &&
	       read_factor(reader, entry, FIELD_BASE, "base", &param->base) &&
	       eds_read_number(reader, entry, FIELD_OFFSET, "offset", INT32_MIN, UINT32_MAX,
			       &param->offset) &&
	       eds_read_unsigned(reader, entry, FIELD_PRECISION, "precision", EDS_PRECISION_MAX,
				 &param->precision);
}

static bool is_joined(const struct eds_entry *entry, size_t index)
{
	return index < entry->field_count && entry->fields[index].joined;
}

/*
 * A decimal comma in the limits or the default makes two fields of one, and moves all the rest.
 * It shows in commas of which only some have a blank, in a number where a text belongs, or in a
 * default outside the limits.
 */
static bool check_commas(struct eds_reader *reader, const struct eds_entry *entry,
			 const struct eds_param *param)
{
	size_t index = FIELD_MAX;
	int64_t number;

	while (index <= FIELD_MULTIPLIER && !is_joined(entry, index))
		index++;
	if (param->type->kind != CIP_KIND_FLOAT || index > FIELD_MULTIPLIER)
		return true;
	/* Files that use no blanks may leave a limit or the default out. */
	for (size_t i = FIELD_MAX; i <= FIELD_DEFAULT; i++)
		if (!*eds_field(entry, i - 1) || !*eds_field(entry, i))
			return true;
	if (is_joined(entry, FIELD_MAX) && is_joined(entry, FIELD_DEFAULT) &&
	    !eds_number(eds_field(entry, FIELD_TRANSLATIONS), &number) &&
	    eds_in_range(param, param->initial))
		return true;
	/* Whoever writes a decimal point writes no decimal comma. */
	for (size_t i = FIELD_MIN; i <= FIELD_DEFAULT; i++)
		if (strchr(eds_field(entry, i), '.'))
			return true;
	return eds_fail(reader, entry->fields[index].line,
			"%s: '%.20s,%.20s' could be one number or two; use a decimal point, or a blank after the comma",
			entry->key, eds_field(entry, index - 1), eds_field(entry, index));
}

static bool read_param(struct eds_reader *reader, const struct eds_entry *entry,
		       struct eds_param *param)
{
	param->line = entry->line;
	param->name = eds_field(entry, FIELD_NAME);
	param->units = eds_field(entry, FIELD_UNITS);
	param->help = eds_field(entry, FIELD_HELP);
	read_path(eds_field(entry, FIELD_PATH), param);
	return eds_read_unsigned(reader, entry, FIELD_DESCRIPTOR, "descriptor", UINT16_MAX,
				 &param->descriptor) &&
	       read_type(reader, entry, param) && read_limits(reader, entry, param) &&
	       check_commas(reader, entry, param) && read_scaling(reader, entry, param);
}

/* "EnumN = value, text, value, text;" */
static bool read_pairs(struct eds_reader *reader, const struct eds_entry *entry,
		       struct eds_param *param)
{
	for (size_t i = 0; i < entry->field_count; i += 2) {
		struct eds_enum *item = &param->enums[param->enum_count];

		if (!*eds_field(entry, i))
			continue;
		if (i + 1 == entry->field_count)
			return eds_fail(reader, entry->fields[i].line,
					"%s: the last value has no text", entry->key);
		if (!read_raw(reader, entry, i, "choice", param, &item->value))
			return false;
		item->text = eds_field(entry, i + 1);
		param->enum_count++;
	}
	return true;
}

/* The older "ParamN = text, text;" counts up from the minimum, or from bit 0. */
static void read_list(const struct eds_entry *entry, struct eds_param *param)
{
	uint64_t first = param->type->kind == CIP_KIND_BITS ? 0 : param->min;

	for (size_t i = 0; i < entry->field_count; i++)
		if (*eds_field(entry, i))
			param->enums[param->enum_count++] =
				(struct eds_enum){ first + i, eds_field(entry, i) };
}

/* Texts for a parameter that the file does not have are of no use, and do no harm. */
static bool read_enums(struct eds_reader *reader, const char *section, const char *prefix,
		       bool pairs)
{
	struct eds *eds = reader->eds;
	struct eds_numbered *list;
	size_t count;

	list = eds_read_numbered(reader, section, prefix, &count);
	for (size_t i = 0; list && i < count; i++) {
		const struct eds_param *found = eds_param(eds, list[i].number);
		struct eds_param *param;

		if (!found)
			continue;
		param = &eds->params[found - eds->params];
		param->enum_count = 0;
		param->enums = eds_alloc(reader, list[i].entry->field_count, sizeof(*param->enums));
		if (!param->enums)
			return false;
		if (!pairs)
			read_list(list[i].entry, param);
		else if (!read_pairs(reader, list[i].entry, param))
			return false;
	}
	return list;
}

bool eds_read_params(struct eds_reader *reader)
{
	struct eds *eds = reader->eds;
	struct eds_numbered *list = eds_read_numbered(reader, "Params", "Param", &eds->param_count);

	eds->params = list ? eds_alloc(reader, eds->param_count, sizeof(*eds->params)) : NULL;
	if (!eds->params)
		return false;
	for (size_t i = 0; i < eds->param_count; i++) {
		eds->params[i].number = list[i].number;
		if (!read_param(reader, list[i].entry, &eds->params[i]))
			return false;
	}
	return read_enums(reader, "EnumPar", "Param", false) &&
	       read_enums(reader, "Params", "Enum", true);
}
