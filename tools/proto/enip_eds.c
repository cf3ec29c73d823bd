// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "enip_eds.h"
#include "enip_message.h"
#include "util/memory.h"

enum field {
	FIELD_TRANSPORT,
	FIELD_PARAMETERS,
	FIELD_OUTPUT_SIZE = 3, /* each size is followed by its format */
	FIELD_INPUT_SIZE = 6,
	FIELD_PATH = 14,
};

#define CLASS_1 0x2
#define KINDS_SHIFT 24
#define OUTPUT_FORMAT_SHIFT 8
#define INPUT_FORMAT_SHIFT 12
#define FORMAT_RUN_IDLE 4

/* The N of a name such as ParamN, or 0. */
static unsigned int numbered(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncasecmp(text, prefix, length) ? 0 : strtoul(text + length, NULL, 10);
}

static int compare_assembly(const void *number, const void *assembly)
{
	unsigned int a = *(const unsigned int *)number;
	unsigned int b = ((const struct eds_assembly *)assembly)->number;

	return (a > b) - (a < b);
}

static int64_t size_of(const struct eds *eds, const struct eds_entry *entry, enum field field)
{
	const char *size = eds_field(entry, field), *format = eds_field(entry, field + 1);
	const struct eds_param *param = eds_param(eds, numbered(size, "Param"));
	unsigned int number = numbered(format, "Assem");
	const struct eds_assembly *assembly;
	int64_t value;

	if (param)
		return param->initial;
	if (*size)
		return eds_number(size, &value) ? value : -1;
	assembly = bsearch(&number, eds->assemblies, eds->assembly_count, sizeof(*assembly),
			   compare_assembly);
	if (assembly)
		return assembly->size;
	param = eds_param(eds, numbered(format, "Param"));
	if (param)
		return param->size;
	return *format ? -1 : 0;
}

static void put_word(const struct eds *eds, const char *word, struct enip_writer *writer)
{
	const struct eds_param *param = eds_param(eds, numbered(word, "Param"));
	char *end;
	unsigned long byte = strtoul(word, &end, 16);

	if (param && param->size <= sizeof(uint32_t))
		enip_put(writer, param->initial, param->size);
	else if (!*end && byte <= UINT8_MAX)
		enip_put(writer, byte, 1);
	else
		writer->overrun = true;
}

static bool read_path(const struct eds *eds, const char *text, struct enip_listed *listed)
{
	char *copy = xstrdup(text), *rest;
	uint8_t bytes[EDS_PATH_MAX];
	struct enip_writer writer = ENIP_WRITER(bytes);
	struct enip_path path;

	for (char *word = strtok_r(copy, " []", &rest); word; word = strtok_r(NULL, " []", &rest))
		put_word(eds, word, &writer);
	free(copy);
	if (writer.overrun || !enip_path_parse(enip_reader(bytes, writer.size), &path) ||
	    path.class_id != CIP_CLASS_ASSEMBLY || path.point_count < 2)
		return false;
	listed->config = path.point_count > 2 ? path.points[0] : 0;
	listed->pair.output = path.points[path.point_count - 2];
	listed->pair.input = path.points[path.point_count - 1];
	return true;
}

static bool read_entry(const struct eds *eds, const struct eds_entry *entry,
		       struct enip_listed *listed)
{
	uint64_t outputs = size_of(eds, entry, FIELD_OUTPUT_SIZE);
	uint64_t inputs = size_of(eds, entry, FIELD_INPUT_SIZE);
	int64_t transport, parameters;

	if (!numbered(entry->key, "Connection") ||
	    !eds_number(eds_field(entry, FIELD_TRANSPORT), &transport) || !(transport & CLASS_1) ||
	    !eds_number(eds_field(entry, FIELD_PARAMETERS), &parameters) ||
	    outputs > ENIP_IMAGE_MAX || inputs > ENIP_IMAGE_MAX)
		return false;
	*listed = (struct enip_listed){
		.kinds = transport >> KINDS_SHIFT & 7,
		.pair = { .output_size = outputs, .input_size = inputs },
		.output_header = (parameters >> OUTPUT_FORMAT_SHIFT & 7) == FORMAT_RUN_IDLE,
		.input_header = (parameters >> INPUT_FORMAT_SHIFT & 7) == FORMAT_RUN_IDLE,
	};
	return read_path(eds, eds_field(entry, FIELD_PATH), listed);
}

bool enip_eds_connection(const struct eds *eds, size_t *index, struct enip_listed *listed)
{
	const struct eds_section *section = eds_section(eds, "Connection Manager");

	while (section && *index < section->entry_count)
		if (read_entry(eds, &section->entries[(*index)++], listed))
			return true;
	return false;
}
