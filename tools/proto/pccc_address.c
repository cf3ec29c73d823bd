// SPDX-License-Identifier: GPL-2.0
/* File types, and addresses as people write them. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/pccc.h"

#define SLOT_WORDS 256
#define WORD_BITS 16
#define NAME_SIZE 8

static const struct pccc_member timer[] = {
	{ "EN", PCCC_BITS, 0, 15 },
	{ "TT", PCCC_BITS, 0, 14 },
	{ "DN", PCCC_BITS, 0, 13 },
	{ "PRE", PCCC_INTEGER, 1, PCCC_NONE },
	{ "ACC", PCCC_INTEGER, 2, PCCC_NONE },
	{},
};

static const struct pccc_member counter[] = {
	{ "CU", PCCC_BITS, 0, 15 },
	{ "CD", PCCC_BITS, 0, 14 },
	{ "DN", PCCC_BITS, 0, 13 },
	{ "OV", PCCC_BITS, 0, 12 },
	{ "UN", PCCC_BITS, 0, 11 },
	{ "UA", PCCC_BITS, 0, 10 },
	{ "PRE", PCCC_INTEGER, 1, PCCC_NONE },
	{ "ACC", PCCC_INTEGER, 2, PCCC_NONE },
	{},
};

static const struct pccc_member control[] = {
	{ "EN", PCCC_BITS, 0, 15 },
	{ "EU", PCCC_BITS, 0, 14 },
	{ "DN", PCCC_BITS, 0, 13 },
	{ "EM", PCCC_BITS, 0, 12 },
	{ "ER", PCCC_BITS, 0, 11 },
	{ "UL", PCCC_BITS, 0, 10 },
	{ "IN", PCCC_BITS, 0, 9 },
	{ "FD", PCCC_BITS, 0, 8 },
	{ "LEN", PCCC_INTEGER, 1, PCCC_NONE },
	{ "POS", PCCC_INTEGER, 2, PCCC_NONE },
	{},
};

static const struct pccc_member string[] = {
	{ "LEN", PCCC_INTEGER, 0, PCCC_NONE },
	{},
};

/* These three are the PLC-5's. */
static const struct pccc_member pid[] = {
	{ "SP", PCCC_FLOAT, 2, PCCC_NONE },  { "KP", PCCC_FLOAT, 4, PCCC_NONE },
	{ "KI", PCCC_FLOAT, 6, PCCC_NONE },  { "KD", PCCC_FLOAT, 8, PCCC_NONE },
	{ "PV", PCCC_FLOAT, 26, PCCC_NONE }, {},
};

static const struct pccc_member block[] = {
	{ "RLEN", PCCC_INTEGER, 1, PCCC_NONE }, { "DLEN", PCCC_INTEGER, 2, PCCC_NONE },
	{ "FILE", PCCC_INTEGER, 3, PCCC_NONE }, { "ELEM", PCCC_INTEGER, 4, PCCC_NONE },
	{ "RGS", PCCC_INTEGER, 5, PCCC_NONE },	{},
};

static const struct pccc_member message[] = {
	{ "ERR", PCCC_INTEGER, 1, PCCC_NONE },
	{ "RLEN", PCCC_INTEGER, 2, PCCC_NONE },
	{ "DLEN", PCCC_INTEGER, 3, PCCC_NONE },
	{},
};

static const struct pccc_type types[] = {
	{ "O", 0x8b, PCCC_BITS, 2, 2, 0, NULL },
	{ "I", 0x8c, PCCC_BITS, 2, 2, 1, NULL },
	{ "S", 0x84, PCCC_BITS, 2, 2, 2, NULL },
	{ "B", 0x85, PCCC_BITS, 2, 2, 3, NULL },
	{ "T", 0x86, PCCC_STRUCTURE, 6, 6, 4, timer },
	{ "C", 0x87, PCCC_STRUCTURE, 6, 6, 5, counter },
	{ "R", 0x88, PCCC_STRUCTURE, 6, 6, 6, control },
	{ "N", 0x89, PCCC_INTEGER, 2, 2, 7, NULL },
	{ "F", 0x8a, PCCC_FLOAT, 4, 4, 8, NULL },
	{ "ST", 0x8d, PCCC_STRING, 84, 84, PCCC_NONE, string },
	{ "A", 0x8e, PCCC_CHARACTERS, 2, 2, PCCC_NONE, NULL },
	{ "D", 0x8f, PCCC_BCD, 2, 2, PCCC_NONE, NULL },
	{ "L", 0x91, PCCC_LONG, 4, 0, PCCC_NONE, NULL },
	{ "MG", 0x92, PCCC_STRUCTURE, 50, 112, PCCC_NONE, message },
	{ "PD", 0x93, PCCC_STRUCTURE, 46, 164, PCCC_NONE, pid },
	{ "PLS", 0x94, PCCC_STRUCTURE, 12, 0, PCCC_NONE, NULL },
	{ "BT", 0, PCCC_STRUCTURE, 0, 12, PCCC_NONE, block },
	{ "SC", 0, PCCC_STRUCTURE, 0, 6, PCCC_NONE, NULL },
};

const struct pccc_type *pccc_type_named(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcasecmp(types[i].name, name))
			return &types[i];
	return NULL;
}

const struct pccc_type *pccc_type_coded(uint8_t code)
{
	/* Some programs have their own codes for outputs and inputs. */
	if (code == 0x82 || code == 0x83)
		return &types[code - 0x82];
	for (size_t i = 0; code && i < ARRAY_SIZE(types); i++)
		if (types[i].code == code)
			return &types[i];
	return NULL;
}

bool pccc_type_is_io(const struct pccc_type *type)
{
	return type == &types[0] || type == &types[1];
}

bool pccc_type_varies(const struct pccc_type *type)
{
	return pccc_type_is_io(type) || type->slc_size != type->plc5_size;
}

size_t pccc_element_size(const struct pccc_address *address)
{
	if (!address->type)
		return 2;
	return address->plc5 ? address->type->plc5_size : address->type->slc_size;
}

size_t pccc_value_size(const struct pccc_address *address)
{
	if (address->kind == PCCC_STRING || address->kind == PCCC_STRUCTURE)
		return pccc_element_size(address);
	return address->kind == PCCC_FLOAT || address->kind == PCCC_LONG ? 4 : 2;
}

bool pccc_address_is_member(const struct pccc_address *address)
{
	return pccc_value_size(address) < pccc_element_size(address);
}

void pccc_address_add_words(struct pccc_address *address, size_t words)
{
	size_t per_element = pccc_element_size(address) / 2;
	size_t sub = address->sub == PCCC_NONE ? 0 : address->sub;

	if (!words)
		return;
	/* An SLC's slot has any number of words, and so may an element of an unknown type. */
	if (address->type ? pccc_type_is_io(address->type) && !address->plc5 : sub > 0) {
		address->sub = sub + words;
		return;
	}
	if (address->element == PCCC_NONE)
		address->element = 0;
	address->element += (sub + words) / per_element;
	if (address->sub != PCCC_NONE || words % per_element)
		address->sub = (sub + words) % per_element;
}

void pccc_address_next(struct pccc_address *address)
{
	if (address->type && address->type->kind == PCCC_STRUCTURE) {
		address->element++;
	} else if (address->bit == PCCC_NONE) {
		pccc_address_add_words(address, pccc_element_size(address) / 2);
	} else if (++address->bit == WORD_BITS) {
		address->bit = 0;
		pccc_address_add_words(address, 1);
	}
}

const struct pccc_member *pccc_address_members(const struct pccc_address *address)
{
	return address->plc5 || !pccc_type_varies(address->type) ? address->type->members : NULL;
}

static bool is_octal(const struct pccc_address *address)
{
	return address->plc5 && pccc_type_is_io(address->type);
}

static void take_name(const char **text, char name[NAME_SIZE])
{
	size_t length = 0;

	while (isalpha((unsigned char)**text) && length < NAME_SIZE - 1)
		name[length++] = *(*text)++;
	name[length] = '\0';
}

static int take_number(const char **text, const char *what, bool octal, long max, int *value,
		       struct error *err)
{
	char *end;
	long number;

	if (!isdigit((unsigned char)**text))
		return error_set(err, "the %s number is missing", what);
	number = strtol(*text, &end, octal ? 8 : 10);
	if (isdigit((unsigned char)*end))
		return error_set(err, "a PLC-5's I/O addresses are octal");
	if (number > max)
		return error_set(err,
				 octal ? "the %s can be at most %lo" : "the %s can be at most %ld",
				 what, max);
	*text = end;
	*value = number;
	return 0;
}

static int take_member(const char **text, struct pccc_address *address, struct error *err)
{
	const struct pccc_member *member, *members = pccc_address_members(address);
	char name[NAME_SIZE];

	take_name(text, name);
	for (member = members; member && member->name; member++) {
		if (strcasecmp(member->name, name))
			continue;
		address->sub = member->word;
		address->bit = member->bit;
		address->kind = member->kind;
		return 0;
	}
	error_set(err, "an element of type %s has no part named %s", address->type->name, name);
	for (member = members; member && member->name; member++)
		error_append(err, "%s%s", member == members ? "; it has " : ", ", member->name);
	return -1;
}

static int take_sub(const char **text, struct pccc_address *address, struct error *err)
{
	bool slot = pccc_type_is_io(address->type) && !address->plc5;
	long words = slot ? SLOT_WORDS : pccc_element_size(address) / 2;

	if (isalpha((unsigned char)**text))
		return take_member(text, address, err);
	if (words == 1 || address->kind == PCCC_FLOAT || address->kind == PCCC_LONG)
		return error_set(err, "an element of type %s has no parts; a bit follows a '/'",
				 address->type->name);
	if (take_number(text, "word", false, words - 1, &address->sub, err))
		return -1;
	address->kind = slot || !address->sub ? PCCC_BITS : PCCC_INTEGER;
	for (const struct pccc_member *known = pccc_address_members(address); known && known->name;
	     known++)
		if (known->word == address->sub)
			address->kind = known->kind;
	return 0;
}

/* With @runs_on, the count may pass the end of the word, as in B3/17. */
static int take_bit(const char **text, struct pccc_address *address, bool runs_on,
		    struct error *err)
{
	long max = address->kind == PCCC_LONG ? 2 * WORD_BITS - 1 : WORD_BITS - 1;
	int bit;

	if (isalpha((unsigned char)**text) && address->sub == PCCC_NONE) {
		if (take_member(text, address, err))
			return -1;
		return address->bit == PCCC_NONE ? error_set(err, "that part is not a bit") : 0;
	}
	if (address->kind == PCCC_FLOAT || address->kind == PCCC_STRING)
		return error_set(err, "a float or a string has no bits to address");
	if (runs_on && pccc_type_is_io(address->type))
		max = (SLOT_WORDS - (address->sub == PCCC_NONE ? 0 : address->sub)) * WORD_BITS - 1;
	else if (runs_on)
		max = UINT16_MAX;
	if (take_number(text, "bit", is_octal(address), max, &bit, err))
		return -1;
	if (address->kind == PCCC_STRUCTURE || address->kind == PCCC_LONG)
		address->sub = 0;
	pccc_address_add_words(address, bit / WORD_BITS);
	address->bit = bit % WORD_BITS;
	address->kind = PCCC_BITS;
	return 0;
}

static int take_file(const char **text, struct pccc_address *address, struct error *err)
{
	const struct pccc_type *type;
	char name[NAME_SIZE];

	take_name(text, name);
	type = pccc_type_named(name);
	if (!type)
		return error_set(err, "it must begin with a file type, as N7:0 and F8:2 do");
	address->type = type;
	address->kind = type->kind;
	address->file = type->file;
	if (!pccc_element_size(address))
		return error_set(err, "%s has no files of type %s",
				 address->plc5 ? "a PLC-5" : "an SLC or MicroLogix", type->name);
	if (type->file != PCCC_NONE && !isdigit((unsigned char)**text))
		return 0;
	return take_number(text, "file", false, UINT16_MAX, &address->file, err);
}

static bool take(const char **text, char mark)
{
	if (**text != mark)
		return false;
	++*text;
	return true;
}

static int take_address(const char *text, struct pccc_address *address, struct error *err)
{
	bool runs_on;

	if (!take(&text, '#'))
		take(&text, '$');
	if (take_file(&text, address, err))
		return -1;
	runs_on = pccc_type_is_io(address->type) && !address->plc5;
	if (*text == '/' && !pccc_type_is_io(address->type) && pccc_element_size(address) == 2)
		runs_on = true;
	else if (!take(&text, ':'))
		return error_set(err, "a ':' and an element must follow the file, as in N7:0");
	else if (take_number(&text, "element", is_octal(address), UINT16_MAX, &address->element,
			     err))
		return -1;
	if (take(&text, '.') && take_sub(&text, address, err))
		return -1;
	if (address->bit == PCCC_NONE && take(&text, '/') && take_bit(&text, address, runs_on, err))
		return -1;
	return *text ? error_set(err, "'%.32s' is left over", text) : 0;
}

int pccc_address_parse(const char *text, bool plc5, struct pccc_address *address, struct error *err)
{
	*address = (struct pccc_address){ .sub = PCCC_NONE, .bit = PCCC_NONE, .plc5 = plc5 };
	if (take_address(text, address, err))
		return error_prefix(err, "bad address '%.64s': ", text);
	return 0;
}

static const struct pccc_member *member_at(const struct pccc_address *address, int bit)
{
	for (const struct pccc_member *member = pccc_address_members(address);
	     member && member->name; member++)
		if (member->word == address->sub && member->bit == bit)
			return member;
	return NULL;
}

void pccc_address_format(const struct pccc_address *address, char text[PCCC_ADDRESS_SIZE])
{
	const struct pccc_type *type = address->type;
	const struct pccc_member *part;
	int bit = address->bit;

	if (!type) {
		sprintf(text, bit == PCCC_NONE ? "%hu" : "%hu/%d", (unsigned short)address->element,
			bit);
		return;
	}
	text = stpcpy(text, type->name);
	if (address->file != type->file || type->file > 2)
		text += sprintf(text, "%hu", (unsigned short)address->file);
	text += sprintf(text, is_octal(address) ? ":%03ho" : ":%hu",
			(unsigned short)address->element);
	part = member_at(address, bit);
	if (part && bit != PCCC_NONE) {
		sprintf(text, "/%s", part->name);
		return;
	}
	part = member_at(address, PCCC_NONE);
	if (part)
		text += sprintf(text, ".%s", part->name);
	else if (type->kind == PCCC_LONG && bit != PCCC_NONE)
		bit += address->sub * WORD_BITS;
	else if (address->sub != PCCC_NONE)
		text += sprintf(text, ".%hu", (unsigned short)address->sub);
	if (bit != PCCC_NONE)
		sprintf(text, is_octal(address) ? "/%02o" : "/%d", bit);
}
