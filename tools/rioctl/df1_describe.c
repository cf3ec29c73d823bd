// SPDX-License-Identifier: GPL-2.0
/* Values, processors and errors, for people and as JSON. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "rioctl/df1.h"
#include "util/memory.h"

static void add_line(const struct pccc_address *address, const char *value)
{
	char text[PCCC_ADDRESS_SIZE];

	pccc_address_format(address, text);
	output_line("%-11s %s", text, value);
}

void df1_describe_bit(const struct pccc_address *address, bool value)
{
	output_int(NULL, value);
	add_line(address, value ? "1" : "0");
}

static void describe_number(const char *key, enum pccc_kind kind, const uint8_t *data, FILE *text)
{
	double value = pccc_value_number(kind, data);

	if (kind == PCCC_FLOAT)
		output_real(key, value);
	else
		output_int(key, value);
	if (kind == PCCC_BITS)
		fprintf(text, "0x%04x", pccc_word(data));
	else
		fprintf(text, "%.15g", value);
}

static void describe_member(const struct pccc_member *member, const uint8_t *element, FILE *text)
{
	char key[8] = {};
	uint8_t data[4];

	for (size_t i = 0; member->name[i]; i++)
		key[i] = tolower((unsigned char)member->name[i]);
	memcpy(data, element + 2 * member->word, member->kind == PCCC_FLOAT ? 4 : 2);
	/* Only a PLC-5 has floats in a structure, and it keeps their high words first. */
	if (member->kind == PCCC_FLOAT)
		pccc_swap_words(data, sizeof(data));
	if (member->bit != PCCC_NONE)
		pccc_set_word(data, pccc_word(data) >> member->bit & 1);
	fprintf(text, "%s=", member->name);
	describe_number(key, member->bit == PCCC_NONE ? member->kind : PCCC_INTEGER, data, text);
}

static void describe_structure(const struct pccc_address *address, const uint8_t *data, FILE *text)
{
	const struct pccc_member *members = pccc_address_members(address);
	size_t size = pccc_element_size(address);

	output_object(NULL);
	for (const struct pccc_member *member = members; member && member->name; member++) {
		fputs(member == members ? "" : " ", text);
		describe_member(member, data, text);
	}
	for (size_t at = 0; !members && at < size; at += 2)
		fprintf(text, "%s0x%04x", at ? " " : "", pccc_word(data + at));
	output_words("words", data, size, 2);
	output_end();
}

void df1_describe_value(const struct pccc_address *address, const uint8_t *data)
{
	char characters[PCCC_TEXT_SIZE], *line = NULL;
	size_t length;
	FILE *text = xcheck(open_memstream(&line, &length));

	if (address->kind == PCCC_STRUCTURE) {
		describe_structure(address, data, text);
	} else if (address->kind == PCCC_STRING || address->kind == PCCC_CHARACTERS) {
		pccc_value_text(address->kind, data, characters);
		output_string(NULL, characters);
		fprintf(text, "\"%s\"", characters);
	} else {
		describe_number(NULL, address->kind, data, text);
	}
	fclose(text);
	add_line(address, xcheck(line));
	free(line);
}

void df1_describe_identity(const struct pccc_identity *identity)
{
	char series[] = { identity->series, '\0' };

	output_string("processor", identity->processor ? identity->processor->name : NULL);
	if (!identity->processor) {
		output_as("not an SLC, MicroLogix or PLC-5");
		return;
	}
	if (identity->series) {
		output_string("catalog", identity->catalog);
		output_string("series", series);
		output_format("revision", "%u", identity->revision);
	}
	output_string("mode", identity->mode);
	output_bool("faulted", identity->faulted);
	if (identity->fault)
		output_hex("fault", identity->fault, 4);
}

void df1_describe_error(const char *key, uint16_t error)
{
	static const char *const names[] = {
		[-RIO_COMMAND_NO_CTS] = "CTS did not come",
		[-RIO_COMMAND_STUCK] = "the port is stuck",
		[-RIO_COMMAND_NO_ACK] = "no ACK",
		[-RIO_COMMAND_NO_REPLY] = "no reply",
		[-RIO_COMMAND_WRONG_SIZE] = "a reply of the wrong size",
		[-RIO_COMMAND_NAK] = "NAK",
	};
	uint16_t own = -error;

	output_int(key, error);
	if (own < ARRAY_SIZE(names) && names[own])
		output_as("-%u (%s)", own, names[own]);
	else if (error)
		output_as("0x%04x (%s)", error, pccc_status_name(error));
}

int df1_link_open(struct target *link, const char *name)
{
	int status = target_open(link, name, TARGET_LINK, O_RDONLY);

	if (!status && link->info.bus != RIO_BUS_DF1)
		return fail_usage("'%s' is not a DF1 link", name);
	return status;
}
