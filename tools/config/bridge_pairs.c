// SPDX-License-Identifier: GPL-2.0
/* The parameter map: "map.FACE = REAL", perhaps followed by "* FACTOR" or "/ DIVISOR". */
#include <stdlib.h>
#include <string.h>

#include "config/bridge.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

#define PREFIX "map."
#define FACTOR_SCALE 1000000000

struct source {
	double factor;
	char number[PARAM_LABEL_SIZE];
};

static int parse_source(char *text, struct source *source, struct error *err)
{
	static const struct number_unit plain[] = { { "", FACTOR_SCALE }, {} };
	char *sign = strpbrk(text, "*/");
	int64_t factor = FACTOR_SCALE;
	bool divides = sign && *sign == '/';

	if (sign) {
		*sign = '\0';
		if (number_parse_unit(text_trim(sign + 1), plain, &factor, err) < 0)
			return -1;
	}
	if (!factor)
		return error_set(err, "the factor cannot be 0");
	source->factor = divides ? (double)FACTOR_SCALE / factor : (double)factor / FACTOR_SCALE;
	text = text_trim(text);
	if (!*text || strlen(text) >= sizeof(source->number) || text[strspn(text, "0123456789.,")])
		return error_set(err,
				 "give the number of the real drive's parameter, as in '140' or '23.12 * 0.5'");
	strcpy(source->number, text);
	return 0;
}

static int parse_pair(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text);
	struct source source = {};
	int ret = parse_source(copy, &source, err);

	free(copy);
	free(entry->data);
	entry->size = sizeof(source);
	entry->data = xmemdup(&source, sizeof(source));
	return ret;
}

const struct config_type bridge_type_pair = { parse_pair, NULL };

static const struct eds_param *look_up(const struct param_device *device, unsigned int number)
{
	return eds_param(param_sheet(device, 0), number) ?: eds_param(device->builtin[0], number);
}

static bool is_number(const struct eds_param *about)
{
	return about->type->kind <= CIP_KIND_FLOAT && about->size <= 4;
}

static bool locate(const struct param_device *device, const struct eds_param *about,
		   struct rio_cip_address *places)
{
	struct param param = { .number = about->number, .about = *about };

	return device->profile->address(&param, PARAM_ACTIVE, &places[PARAM_ACTIVE]) &&
	       device->profile->address(&param, PARAM_STORED, &places[PARAM_STORED]);
}

/* A real drive has far more parameters than a data sheet of ours, and those go unscaled. */
static int take_real(const struct param_device *real, const char *text, struct bridge_pair *pair,
		     struct error *err)
{
	const struct eds_param *about;
	unsigned int number;

	if (!param_parse_number(real, text, &number))
		return error_set(err, "the real drive cannot have a parameter '%s'", text);
	about = look_up(real, number);
	pair->listed = about;
	pair->real = (struct eds_param){
		.number = number, .type = cip_type_find(CIP_DINT), .size = 4, .units = ""
	};
	if (about)
		pair->real = *about;
	if (!is_number(&pair->real) || !locate(real, &pair->real, pair->real_places))
		return error_set(err, "the real drive's parameter %s is not a number", text);
	return 0;
}

static double rpm_per(const char *units, unsigned int poles)
{
	return !strcasecmp(units, "Hz") ? 120.0 / poles : !strcasecmp(units, "rpm");
}

static int take_pair(const struct config_entry *entry, const struct param_device *face,
		     const struct param_device *real, struct bridge_pair *pair, struct error *err)
{
	unsigned int poles = config_number(entry->section, "poles");
	const struct source *source = entry->data;
	const struct eds_param *about = NULL;

	*pair = (struct bridge_pair){ .key = entry->name, .factor = source->factor };
	if (param_parse_number(face, entry->name + strlen(PREFIX), &pair->face))
		about = look_up(face, pair->face);
	if (!about)
		return error_set(err, "the face has no such parameter");
	if (!is_number(about) || !locate(face, about, pair->face_places))
		return error_set(err, "%s is not a number", about->name);
	if (!real)
		return 0;
	if (take_real(real, source->number, pair, err))
		return -1;
	if (rpm_per(about->units, poles) && rpm_per(pair->real.units, poles))
		pair->factor *= rpm_per(pair->real.units, poles) / rpm_per(about->units, poles);
	pair->real.name = "";
	pair->real.units = "";
	pair->real.help = "";
	pair->real.initial_text = "";
	pair->real.enums = NULL;
	pair->real.enum_count = 0;
	return 0;
}

static bool is_pair(const struct config_entry *entry)
{
	return entry->key && entry->key->type == &bridge_type_pair;
}

static int take_pairs(const struct config_section *node, const struct param_device *face,
		      const struct param_device *real, bridge_pair_fn *visit, void *context,
		      struct error *err)
{
	unsigned int numbers[BRIDGE_PAIRS_MAX];
	struct bridge_pair pair;
	size_t count = 0;

	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		int ret;

		if (!is_pair(entry))
			continue;
		ret = take_pair(entry, face, real, &pair, err);
		for (size_t i = 0; i < count && !ret; i++)
			if (numbers[i] == pair.face)
				ret = error_set(err, "that parameter is mapped already");
		if (!ret && count == BRIDGE_PAIRS_MAX)
			ret = error_set(err, "a face maps at most %d parameters", BRIDGE_PAIRS_MAX);
		if (ret)
			return config_fail(node, entry->name, err, "%s: %s", entry->name,
					   err->message);
		numbers[count++] = pair.face;
		if (visit)
			visit(context, &pair);
		else if (real && !pair.listed)
			config_warn(node, entry->name,
				    "%s: no data sheet has the real drive's parameter, so it is taken as a plain signed number",
				    entry->name);
	}
	return 0;
}

int bridge_each_pair(const struct config_section *node, const struct bridge_drive *drive,
		     bridge_pair_fn *visit, void *context, struct error *err)
{
	const struct config_entry *entry = node->entries;
	static const struct eds_source no_source;
	struct param_device face, real = {};
	int ret;

	while (entry && !is_pair(entry))
		entry = entry->next;
	if (!entry)
		return 0;
	ret = param_open(&face, node->profile->profile, config_variant(node), NULL, &no_source,
			 err);
	if (!ret && drive)
		ret = param_open(&real, drive->profile, drive->variant, drive->eds, &no_source,
				 err);
	if (ret)
		config_locate(node, "backend", err);
	else
		ret = take_pairs(node, &face, drive ? &real : NULL, visit, context, err);
	param_close(&real);
	param_close(&face);
	return ret;
}
