/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of commands and replies, for the initiator and the executor. */
#ifndef PROTO_PCCC_FIELDS_H
#define PROTO_PCCC_FIELDS_H

#include "proto/pccc.h"

/* Adding to a message, which has room for any command. */
void pccc_put_byte(struct rio_message *message, uint8_t byte);
void pccc_put_word(struct rio_message *message, uint16_t word);
void pccc_put_data(struct rio_message *message, const void *data, size_t size);
/* A file, element or sub-element: one byte up to 254, and otherwise three. */
void pccc_put_level(struct rio_message *message, uint16_t level);
void pccc_put_binary_address(struct rio_message *message, const struct pccc_address *address);
void pccc_put_ascii_address(struct rio_message *message, const struct pccc_address *address);

/* Reading past the end gives zeros, and sets @failed. */
struct pccc_reader {
	const uint8_t *data;
	size_t left;
	bool failed;
};

uint8_t pccc_take_byte(struct pccc_reader *reader);
uint16_t pccc_take_word(struct pccc_reader *reader);
uint16_t pccc_take_level(struct pccc_reader *reader);
/* In either form of the PLC-5 set. Returns an enum pccc_status. */
unsigned int pccc_take_address(struct pccc_reader *reader, struct pccc_address *address);

enum pccc_type_id {
	PCCC_ID_INTEGER = 4,
	PCCC_ID_FLOAT = 8,
	PCCC_ID_ARRAY = 9,
	PCCC_ID_BCD = 0x10,
};

/* What the type/data parameter of a typed read or write says. */
struct pccc_typed {
	uint32_t id, element_size;
	size_t size; /* of all the data */
};

/* False for a kind that typed commands cannot carry. Sets all but @size. */
bool pccc_typed_of(enum pccc_kind kind, struct pccc_typed *typed);
void pccc_put_typed(struct rio_message *message, const struct pccc_typed *typed);
void pccc_take_typed(struct pccc_reader *reader, struct pccc_typed *typed);

#endif
