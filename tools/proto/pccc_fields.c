// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "proto/pccc_fields.h"

#define LEVEL_EXTENDED 0xff
#define LEVELS 4
#define NIBBLE_COUNTS 0x8

void pccc_put_byte(struct rio_message *message, uint8_t byte)
{
	message->data[message->size++] = byte;
}

void pccc_put_word(struct rio_message *message, uint16_t word)
{
	pccc_put_byte(message, word);
	pccc_put_byte(message, word >> 8);
}

void pccc_put_data(struct rio_message *message, const void *data, size_t size)
{
	memmove(message->data + message->size, data, size);
	message->size += size;
}

void pccc_put_level(struct rio_message *message, uint16_t level)
{
	if (level < LEVEL_EXTENDED) {
		pccc_put_byte(message, level);
		return;
	}
	pccc_put_byte(message, LEVEL_EXTENDED);
	pccc_put_word(message, level);
}

void pccc_put_binary_address(struct rio_message *message, const struct pccc_address *address)
{
	const int levels[LEVELS] = { 0, address->file, address->element, address->sub };
	uint8_t *mask = &message->data[message->size];

	pccc_put_byte(message, 0);
	for (int i = 0; i < LEVELS; i++) {
		if (levels[i] == PCCC_NONE)
			continue;
		*mask |= 1 << i;
		pccc_put_level(message, levels[i]);
	}
}

void pccc_put_ascii_address(struct rio_message *message, const struct pccc_address *address)
{
	struct pccc_address word = *address;
	char text[PCCC_ADDRESS_SIZE];

	word.bit = PCCC_NONE;
	/* The first word of a structure has no name but the element's. */
	if (!word.sub)
		word.sub = PCCC_NONE;
	pccc_address_format(&word, text);
	pccc_put_byte(message, 0);
	pccc_put_byte(message, '$');
	pccc_put_data(message, text, strlen(text) + 1);
}

uint8_t pccc_take_byte(struct pccc_reader *reader)
{
	if (!reader->left) {
		reader->failed = true;
		return 0;
	}
	reader->left--;
	return *reader->data++;
}

uint16_t pccc_take_word(struct pccc_reader *reader)
{
	uint8_t low = pccc_take_byte(reader);

	return low | pccc_take_byte(reader) << 8;
}

uint16_t pccc_take_level(struct pccc_reader *reader)
{
	uint8_t first = pccc_take_byte(reader);

	return first == LEVEL_EXTENDED ? pccc_take_word(reader) : first;
}

static unsigned int take_ascii_address(struct pccc_reader *reader, struct pccc_address *address)
{
	const char *text = (const char *)reader->data;
	struct error ignored;

	while (pccc_take_byte(reader))
		;
	if (reader->failed)
		return PCCC_BAD_COMMAND;
	if (pccc_address_parse(text, true, address, &ignored) || address->bit != PCCC_NONE)
		return PCCC_BAD_SYMBOL;
	return PCCC_OK;
}

unsigned int pccc_take_address(struct pccc_reader *reader, struct pccc_address *address)
{
	int levels[LEVELS] = { 0, 1, 0, PCCC_NONE };
	uint8_t mask = pccc_take_byte(reader);

	if (!mask)
		return take_ascii_address(reader, address);
	if (mask >> LEVELS)
		return PCCC_TOO_MANY_LEVELS;
	for (int i = 0; i < LEVELS; i++)
		if (mask >> i & 1)
			levels[i] = pccc_take_level(reader);
	*address = (struct pccc_address){
		.file = levels[1],
		.element = levels[2],
		.sub = levels[3],
		.bit = PCCC_NONE,
		.kind = PCCC_INTEGER,
		.plc5 = true,
	};
	if (reader->failed)
		return PCCC_BAD_COMMAND;
	return levels[0] ? PCCC_LEADS_NOWHERE : PCCC_OK;
}

bool pccc_typed_of(enum pccc_kind kind, struct pccc_typed *typed)
{
	typed->id = kind == PCCC_FLOAT ? PCCC_ID_FLOAT : PCCC_ID_INTEGER;
	typed->element_size = kind == PCCC_FLOAT ? 4 : 2;
	if (kind == PCCC_BCD)
		typed->id = PCCC_ID_BCD;
	return kind == PCCC_BITS || kind == PCCC_INTEGER || kind == PCCC_FLOAT || kind == PCCC_BCD;
}

/* Always as an array, in the form that a PLC-5 itself sends. */
void pccc_put_typed(struct rio_message *message, const struct pccc_typed *typed)
{
	bool long_id = typed->id >= NIBBLE_COUNTS;
	size_t size = typed->size + 1 + long_id;
	bool long_size = size > UINT8_MAX;

	pccc_put_byte(message, (NIBBLE_COUNTS | 1) << 4 | NIBBLE_COUNTS | (1 + long_size));
	pccc_put_byte(message, PCCC_ID_ARRAY);
	if (long_size)
		pccc_put_word(message, size);
	else
		pccc_put_byte(message, size);
	pccc_put_byte(message,
		      (long_id ? NIBBLE_COUNTS | 1 : typed->id) << 4 | typed->element_size);
	if (long_id)
		pccc_put_byte(message, typed->id);
}

/* A nibble is the value, or counts the bytes that hold it. */
static uint32_t take_nibble(struct pccc_reader *reader, uint8_t nibble)
{
	uint64_t value = 0;

	if (!(nibble & NIBBLE_COUNTS))
		return nibble;
	for (int i = 0; i < (nibble & ~NIBBLE_COUNTS); i++)
		value |= (uint64_t)pccc_take_byte(reader) << 8 * i;
	reader->failed |= value > UINT16_MAX;
	return value;
}

static void take_parameter(struct pccc_reader *reader, struct pccc_typed *typed)
{
	uint8_t flags = pccc_take_byte(reader);

	typed->id = take_nibble(reader, flags >> 4);
	typed->element_size = take_nibble(reader, flags & 0xf);
}

void pccc_take_typed(struct pccc_reader *reader, struct pccc_typed *typed)
{
	size_t before;

	take_parameter(reader, typed);
	typed->size = typed->element_size;
	if (typed->id != PCCC_ID_ARRAY)
		return;
	before = reader->left;
	take_parameter(reader, typed);
	reader->failed |= typed->size < before - reader->left;
	typed->size -= before - reader->left;
}
