/* SPDX-License-Identifier: GPL-2.0 */
/*
 * PCCC's vocabulary: commands, status codes, file types and addresses. Commands and replies are
 * struct rio_message, so none of this depends on what carries them.
 */
#ifndef PROTO_PCCC_H
#define PROTO_PCCC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/rio.h>

#include "util/error.h"

enum pccc_cmd {
	PCCC_CMD_PROTECTED_WRITE = 0x00,
	PCCC_CMD_READ = 0x01,
	PCCC_CMD_PROTECTED_BITS = 0x02,
	PCCC_CMD_BITS = 0x05,
	PCCC_CMD_DIAGNOSTIC = 0x06,
	PCCC_CMD_WRITE = 0x08,
	PCCC_CMD_FILES = 0x0f,
};

enum pccc_fnc {
	PCCC_FNC_ECHO = 0x00, /* these two, of PCCC_CMD_DIAGNOSTIC */
	PCCC_FNC_STATUS = 0x03,
	PCCC_FNC_RANGE_WRITE = 0x00,
	PCCC_FNC_RANGE_READ = 0x01,
	PCCC_FNC_MODIFY = 0x26,
	PCCC_FNC_TYPED_WRITE = 0x67,
	PCCC_FNC_TYPED_READ = 0x68,
	PCCC_FNC_SLC_READ2 = 0xa1,
	PCCC_FNC_SLC_READ3 = 0xa2,
	PCCC_FNC_SLC_WRITE2 = 0xa9,
	PCCC_FNC_SLC_WRITE3 = 0xaa,
	PCCC_FNC_SLC_MASKED = 0xab,
};

/* STS * 256 + EXT STS. */
enum pccc_status {
	PCCC_OK = 0x0000,
	PCCC_BAD_COMMAND = 0x1000,
	PCCC_BAD_ADDRESS = 0x5000,
	PCCC_LOCKED_OUT = 0x6000,
	PCCC_IN_PROGRAM = 0x7000,
	PCCC_EXTENDED = 0xf000,
	PCCC_TOO_MANY_LEVELS = 0xf003,
	PCCC_BAD_SYMBOL = 0xf005,
	PCCC_LEADS_NOWHERE = 0xf006,
	PCCC_OVERRUN = 0xf00a,
	PCCC_NO_PRIVILEGE = 0xf00b,
	PCCC_BAD_TYPE = 0xf011,
};

/* In words, for people. Never NULL. */
const char *pccc_status_name(unsigned int status);
unsigned int pccc_status_of(const struct rio_message *reply);
/* Makes @message a reply with this status; a failure has no data. */
void pccc_set_status(struct rio_message *message, unsigned int status);
/* A failed message in words. False unless it is PCCC and has a status. */
bool pccc_explain(const struct rio_message *message, char *text, size_t size);

static inline uint16_t pccc_word(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static inline void pccc_set_word(uint8_t *bytes, uint16_t word)
{
	bytes[0] = word;
	bytes[1] = word >> 8;
}

/* Exchange the words of each pair, or the bytes of each word. What is left over stays. */
void pccc_swap_words(uint8_t *data, size_t size);
void pccc_swap_bytes(uint8_t *data, size_t size);

/* pccc_address.c */

enum pccc_kind {
	PCCC_BITS, /* an unsigned word */
	PCCC_INTEGER,
	PCCC_LONG,
	PCCC_FLOAT,
	PCCC_BCD,
	PCCC_CHARACTERS, /* two in a word */
	PCCC_STRING,
	PCCC_STRUCTURE,
};

#define PCCC_NONE (-1)

/* A list ends with a NULL name. */
struct pccc_member {
	const char *name;
	enum pccc_kind kind;
	int word, bit;
};

struct pccc_type {
	const char *name;
	uint8_t code; /* in the SLC set; 0 if only a PLC-5 has it */
	enum pccc_kind kind;
	uint8_t slc_size, plc5_size; /* of an element, in bytes; 0 where there is none */
	int file; /* the number that may be left out, or PCCC_NONE */
	const struct pccc_member *members;
};

/* All return NULL if there is none. @name is in either letter case. */
const struct pccc_type *pccc_type_named(const char *name);
const struct pccc_type *pccc_type_coded(uint8_t code);
/* The two families address I/O differently, and lay out some structures differently. */
bool pccc_type_is_io(const struct pccc_type *type);
bool pccc_type_varies(const struct pccc_type *type);

struct pccc_address {
	const struct pccc_type *type; /* NULL for the basic set, and where it is not known */
	int file, element, sub, bit; /* each may be PCCC_NONE */
	enum pccc_kind kind; /* of one value there */
	bool plc5;
};

#define PCCC_ADDRESS_SIZE 32

/* N7:0, n7:0/3, B3/17, T4:0.ACC, T4:0/DN, I:1.0; on a PLC-5, I:012/07 in octal. */
int pccc_address_parse(const char *text, bool plc5, struct pccc_address *address,
		       struct error *err);
void pccc_address_format(const struct pccc_address *address, char text[PCCC_ADDRESS_SIZE]);
/* Those of its type, if they hold for the processor; or NULL. */
const struct pccc_member *pccc_address_members(const struct pccc_address *address);
/* Bytes in an element of the file, and in one value at the address. */
size_t pccc_element_size(const struct pccc_address *address);
size_t pccc_value_size(const struct pccc_address *address);
/* Whether it names a part of each element, so that its values do not lie side by side. */
bool pccc_address_is_member(const struct pccc_address *address);
void pccc_address_add_words(struct pccc_address *address, size_t words);
/* To the value after it: the next bit, word or element, or the same part of the next element. */
void pccc_address_next(struct pccc_address *address);

/* pccc_value.c: values are laid out as the SLC set has them. */

#define PCCC_STRING_MAX 82
#define PCCC_TEXT_SIZE (3 * PCCC_STRING_MAX + 1)

/* Any kind but a structure. */
int pccc_value_parse(enum pccc_kind kind, const char *text, uint8_t *data, struct error *err);
/* Any kind of number. A float is rounded to the fewest digits that still tell it. */
double pccc_value_number(enum pccc_kind kind, const uint8_t *data);
/* Characters or a string. The result may hold any bytes. */
void pccc_value_text(enum pccc_kind kind, const uint8_t *data, char text[PCCC_TEXT_SIZE]);

#endif
