// SPDX-License-Identifier: GPL-2.0
/* A parameter's value as people type and read it. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "param.h"
#include "util/memory.h"
#include "util/suggest.h"

bool param_is_readable(const struct param *param)
{
	return param->about.type->kind != CIP_KIND_OTHER;
}

bool param_same(const struct param_value *a, const struct param_value *b)
{
	return a->raw == b->raw && !strcmp(a->text, b->text);
}

static bool is_text(const struct param *param)
{
	return param->about.type->kind == CIP_KIND_TEXT;
}

static struct eds_param as_raw(struct eds_param about)
{
	about.descriptor &= ~(EDS_PARAM_SCALED | EDS_PARAM_EXTENDED_PRECISION);
	about.precision = 0;
	about.enum_count = 0;
	about.units = "";
	return about;
}

int param_scan(const struct param *param, const char *text, bool raw, struct param_value *value,
	       struct error *err)
{
	struct eds_param about = raw ? as_raw(param->about) : param->about;
	struct suggestion suggestion = { .word = text };
	char cause[512];

	*value = (struct param_value){ 0 };
	if (!is_text(param)) {
		if (eds_scan(&about, text, &value->raw, cause, sizeof(cause)))
			return 0;
		error_set(err, "%s", cause);
		for (size_t i = 0; about.type->kind != CIP_KIND_BITS && i < about.enum_count; i++)
			suggest_offer(&suggestion, about.enums[i].text);
		suggest_append(&suggestion, err);
		return -1;
	}
	if (strlen(text) >= sizeof(value->text))
		return error_set(err, "the text for %s is too long", about.name);
	strcpy(value->text, text);
	return 0;
}

void param_format(const struct param *param, const struct param_value *value, bool raw, char *text)
{
	struct eds_param about = raw ? as_raw(param->about) : param->about;

	if (is_text(param))
		strcpy(text, value->text);
	else
		eds_format(&about, value->raw, text, PARAM_TEXT_SIZE);
}

char *param_display(const struct param *param, const struct param_value *value)
{
	const struct eds_param *about = &param->about;
	const char *choice = eds_enum_text(about, value->raw);
	char text[PARAM_TEXT_SIZE];

	if (about->type->kind == CIP_KIND_BITS)
		return xasprintf("0x%0*" PRIx64, 2 * about->size, (uint64_t)value->raw);
	param_format(param, value, false, text);
	if (choice)
		return xasprintf("%s (%s)", text, choice);
	return xasprintf("%s%s%s", text, *about->units ? " " : "", about->units);
}
