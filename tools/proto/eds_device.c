// SPDX-License-Identifier: GPL-2.0
/* What an EDS says of the device as a whole: identity, groups, assemblies and I/O. */
#include <stdio.h>
#include <sys/param.h>

#include "eds_private.h"

static bool read_identity(struct eds_reader *reader)
{
	struct eds *eds = reader->eds;
	const struct eds_section *section = eds_section(eds, "Device");
	const struct {
		const char *key;
		unsigned int max, *value;
	} numbers[] = {
		{ "VendCode", UINT16_MAX, &eds->vendor },
		{ "ProdType", UINT16_MAX, &eds->device_type },
		{ "ProdCode", UINT16_MAX, &eds->product_code },
		{ "MajRev", UINT8_MAX, &eds->major_revision },
		{ "MinRev", UINT8_MAX, &eds->minor_revision },
	};

	if (!section)
		return eds_fail(reader, 0, "there is no [Device] section; is this an EDS file?");
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++) {
		const struct eds_entry *entry = eds_entry(eds, "Device", numbers[i].key);

		if (!*eds_field(entry, 0))
			return eds_fail(reader, entry ? entry->line : section->line,
					"[Device] needs a value for %s", numbers[i].key);
		if (entry->field_count > 1)
			return eds_fail(reader, entry->line, "%s takes one number", entry->key);
		if (!eds_read_unsigned(reader, entry, 0, "value", numbers[i].max, numbers[i].value))
			return false;
	}
	eds->vendor_name = eds_field(eds_entry(eds, "Device", "VendName"), 0);
	eds->device_type_name = eds_field(eds_entry(eds, "Device", "ProdTypeStr"), 0);
	eds->product_name = eds_field(eds_entry(eds, "Device", "ProdName"), 0);
	eds->catalog = eds_field(eds_entry(eds, "Device", "Catalog"), 0);
	return true;
}

/* The members listed count, not the number stated before them. */
static bool read_group(struct eds_reader *reader, const struct eds_entry *entry,
		       struct eds_group *group)
{
	group->name = eds_field(entry, 0);
	group->members = eds_alloc(reader, entry->field_count, sizeof(*group->members));
	if (!group->members)
		return false;
	for (size_t i = 2; i < entry->field_count; i++) {
		unsigned int *member = &group->members[group->member_count];

		if (!*eds_field(entry, i))
			continue;
		if (!eds_key_number(eds_field(entry, i), "Param", member) &&
		    !eds_read_unsigned(reader, entry, i, "member", UINT32_MAX, member))
			return false;
		group->member_count++;
	}
	return true;
}

static bool read_groups(struct eds_reader *reader)
{
	struct eds *eds = reader->eds;
	struct eds_numbered *list = eds_read_numbered(reader, "Groups", "Group", &eds->group_count);

	eds->groups = list ? eds_alloc(reader, eds->group_count, sizeof(*eds->groups)) : NULL;
	if (!eds->groups)
		return false;
	for (size_t i = 0; i < eds->group_count; i++) {
		eds->groups[i].number = list[i].number;
		if (!read_group(reader, list[i].entry, &eds->groups[i]))
			return false;
	}
	return true;
}

#define ASSEMBLY_SIZE 2
#define ASSEMBLY_MEMBERS 6

static bool set_size(struct eds_reader *reader, const struct eds_entry *entry, uint64_t bytes,
		     unsigned int *size)
{
	*size = bytes;
	return bytes <= UINT16_MAX ||
	       eds_fail(reader, entry->line, "%s: its size is not from 0 to 65535", entry->key);
}

/* Without a size of its own, an assembly is as long as its members: pairs of bits and what. */
static bool read_assembly_size(struct eds_reader *reader, const struct eds_entry *entry,
			       unsigned int *size)
{
	const struct eds_param *param;
	unsigned int number;
	uint64_t total = 0;

	if (eds_key_number(eds_field(entry, ASSEMBLY_SIZE), "Param", &number)) {
		param = eds_param(reader->eds, number);
		if (!param)
			return eds_fail(reader, entry->line, "%s: there is no Param%u", entry->key,
					number);
		return set_size(reader, entry, param->initial, size);
	}
	if (*eds_field(entry, ASSEMBLY_SIZE))
		return eds_read_unsigned(reader, entry, ASSEMBLY_SIZE, "size", UINT16_MAX, size);
	for (size_t i = ASSEMBLY_MEMBERS; i < entry->field_count; i += 2) {
		int64_t bits = 0;

		if (!eds_number(eds_field(entry, i), &bits) &&
		    eds_key_number(eds_field(entry, i + 1), "Param", &number)) {
			param = eds_param(reader->eds, number);
			bits = param ? 8 * param->size : 0;
		}
		total += MIN((uint64_t)bits, UINT32_MAX);
	}
	return set_size(reader, entry, (total + 7) / 8, size);
}

static bool read_assemblies(struct eds_reader *reader)
{
	struct eds *eds = reader->eds;
	struct eds_numbered *list;

	list = eds_read_numbered(reader, "Assembly", "Assem", &eds->assembly_count);
	if (!list)
		return false;
	eds->assemblies = eds_alloc(reader, eds->assembly_count, sizeof(*eds->assemblies));
	if (!eds->assemblies)
		return false;
	for (size_t i = 0; i < eds->assembly_count; i++) {
		eds->assemblies[i].number = list[i].number;
		eds->assemblies[i].name = eds_field(list[i].entry, 0);
		if (!read_assembly_size(reader, list[i].entry, &eds->assemblies[i].size))
			return false;
	}
	return true;
}

/* Field @index of @info is the N of an "InputN" or "OutputN" entry, or 0 for none. */
static bool read_io_size(struct eds_reader *reader, const struct eds_entry *info, size_t index,
			 const char *prefix, unsigned int *size)
{
	const struct eds_entry *entry;
	unsigned int number = 0;
	char key[32];

	if (!eds_read_unsigned(reader, info, index, "default connection", UINT16_MAX, &number))
		return false;
	if (!number)
		return true;
	snprintf(key, sizeof(key), "%s%u", prefix, number);
	entry = eds_entry(reader->eds, "IO_Info", key);
	if (!entry)
		return eds_fail(reader, info->line, "%s: there is no %s", info->key, key);
	return eds_read_unsigned(reader, entry, 0, "size", UINT16_MAX, size);
}

static bool read_io(struct eds_reader *reader)
{
	static const char *const keys[EDS_IO_KINDS] = { "PollInfo", "StrobeInfo", "COSInfo",
							"CyclicInfo" };
	struct eds *eds = reader->eds;

	for (int kind = 0; kind < EDS_IO_KINDS; kind++) {
		const struct eds_entry *info = eds_entry(eds, "IO_Info", keys[kind]);
		struct eds_io *io = &eds->io[kind];

		io->supported = info;
		if (!read_io_size(reader, info, 1, "Input", &io->input_size) ||
		    !read_io_size(reader, info, 2, "Output", &io->output_size))
			return false;
	}
	return eds_read_unsigned(reader, eds_entry(eds, "IO_Info", "Default"), 0, "value",
				 UINT16_MAX, &eds->default_io);
}

bool eds_read_device(struct eds_reader *reader)
{
	return read_identity(reader) && eds_read_params(reader) && read_groups(reader) &&
	       read_assemblies(reader) && read_io(reader);
}
