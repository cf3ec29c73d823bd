// SPDX-License-Identifier: GPL-2.0
/* PCCC commands and replies, whatever carries them. */
#include <stdio.h>
#include <string.h>

#include "decode/private.h"
#include "proto/pccc_client.h"
#include "proto/pccc_fields.h"

#define CMD_PRIORITY 0x20
#define CMD_REPLY 0x40
#define NO_FNC (-1)
#define SHOWN_VALUES 24

/* A command's fields, in the order of these bits. */
enum {
	BASIC_ADDRESS = 1 << 0,
	SLC_ADDRESS = 1 << 1, /* after a size */
	SLC_SUB = 1 << 2,
	MASK = 1 << 3,
	RANGE = 1 << 4, /* an offset and a total */
	PLC5_ADDRESS = 1 << 5,
	SIZE = 1 << 6,
	COUNT = 1 << 7,
	TYPED = 1 << 8, /* its data, or its reply's, begins with the type */
};

static const struct pccc_layout {
	uint8_t cmd;
	int fnc;
	const char *name;
	unsigned int fields;
} functions[] = {
	{ PCCC_CMD_PROTECTED_WRITE, NO_FNC, "protected write", BASIC_ADDRESS },
	{ PCCC_CMD_READ, NO_FNC, "unprotected read", BASIC_ADDRESS | SIZE },
	{ PCCC_CMD_PROTECTED_BITS, NO_FNC, "protected bit write", BASIC_ADDRESS },
	{ PCCC_CMD_BITS, NO_FNC, "unprotected bit write", BASIC_ADDRESS },
	{ PCCC_CMD_WRITE, NO_FNC, "unprotected write", BASIC_ADDRESS },
	{ PCCC_CMD_DIAGNOSTIC, PCCC_FNC_ECHO, "echo", 0 },
	{ PCCC_CMD_DIAGNOSTIC, 0x01, "read counters", BASIC_ADDRESS | SIZE },
	{ PCCC_CMD_DIAGNOSTIC, PCCC_FNC_STATUS, "diagnostic status", 0 },
	{ PCCC_CMD_DIAGNOSTIC, 0x07, "reset counters", 0 },
	{ PCCC_CMD_FILES, PCCC_FNC_RANGE_WRITE, "word range write", RANGE | PLC5_ADDRESS },
	{ PCCC_CMD_FILES, PCCC_FNC_RANGE_READ, "word range read", RANGE | PLC5_ADDRESS | SIZE },
	{ PCCC_CMD_FILES, PCCC_FNC_MODIFY, "read-modify-write", PLC5_ADDRESS },
	{ PCCC_CMD_FILES, PCCC_FNC_TYPED_WRITE, "typed write", RANGE | PLC5_ADDRESS | TYPED },
	{ PCCC_CMD_FILES, PCCC_FNC_TYPED_READ, "typed read", RANGE | PLC5_ADDRESS | COUNT | TYPED },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_READ2, "read", SLC_ADDRESS },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_READ3, "read", SLC_ADDRESS | SLC_SUB },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE2, "write", SLC_ADDRESS },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE3, "write", SLC_ADDRESS | SLC_SUB },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_MASKED, "masked write", SLC_ADDRESS | SLC_SUB | MASK },
};

static const struct pccc_layout *find_function(unsigned int cmd, const struct pccc_reader *data)
{
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++)
		if (functions[i].cmd == (cmd & ~CMD_PRIORITY) &&
		    (functions[i].fnc == NO_FNC || (data->left && functions[i].fnc == *data->data)))
			return &functions[i];
	return NULL;
}

static void say_values(struct decoder *decoder, enum pccc_kind kind, const uint8_t *data,
		       size_t size)
{
	size_t width = kind == PCCC_FLOAT || kind == PCCC_LONG ? 4 : 2;
	bool number = width == 4 || kind == PCCC_INTEGER;
	char text[PCCC_TEXT_SIZE];

	item_field(decoder, "data", DECODE_BYTES, data, size);
	if (kind == PCCC_STRING && size == 2 + PCCC_STRING_MAX) {
		pccc_value_text(kind, data, text);
		item_say(decoder, ": \"%s\"", text);
	} else if (number && size % width == 0) {
		for (size_t at = 0; at < size && at < SHOWN_VALUES * width; at += width)
			item_say(decoder, at ? " %.10g" : ": %.10g",
				 pccc_value_number(kind, data + at));
		if (size > SHOWN_VALUES * width)
			item_say(decoder, " ... (%zu values)", size / width);
	} else {
		item_bytes(decoder, data, size);
	}
}

static void say_data(struct decoder *decoder, const struct pccc_asked *asked,
		     struct pccc_reader data)
{
	unsigned int fields = asked && asked->function ? asked->function->fields : 0;
	enum pccc_kind kind = PCCC_STRUCTURE;
	struct pccc_reader rest = data;
	struct pccc_typed typed;

	if (fields & SLC_ADDRESS && asked->address.type) {
		kind = asked->address.kind;
	} else if (fields & TYPED && data.left) {
		pccc_take_typed(&rest, &typed);
		if (!rest.failed && (typed.id == PCCC_ID_INTEGER || typed.id == PCCC_ID_FLOAT)) {
			kind = typed.id == PCCC_ID_FLOAT ? PCCC_FLOAT : PCCC_INTEGER;
			data = rest;
		}
	}
	say_values(decoder, kind, data.data, data.left);
}

static void take_slc_address(struct pccc_reader *data, bool has_sub, struct pccc_address *address)
{
	const struct pccc_member *member;

	address->file = pccc_take_level(data);
	address->type = pccc_type_coded(pccc_take_byte(data));
	address->element = pccc_take_level(data);
	address->sub = (has_sub ? pccc_take_level(data) : 0) ?: PCCC_NONE;
	address->bit = PCCC_NONE;
	if (!address->type)
		return;
	address->kind = address->sub == PCCC_NONE ? address->type->kind : PCCC_BITS;
	for (member = pccc_address_members(address); member && member->name; member++)
		if (member->word == address->sub && member->bit == PCCC_NONE)
			address->kind = member->kind;
}

/* A binary address does not say what type its file has. */
static void format_address(const struct pccc_address *address, char text[PCCC_ADDRESS_SIZE])
{
	if (address->type)
		pccc_address_format(address, text);
	else
		snprintf(text, PCCC_ADDRESS_SIZE,
			 address->sub == PCCC_NONE ? "file %hu:%hu" : "file %hu:%hu.%hu",
			 (uint16_t)address->file, (uint16_t)address->element,
			 (uint16_t)address->sub);
}

/* False, with @data as it was, if the fields are not there or have a form that is not known. */
static bool take_fields(struct decoder *decoder, struct pccc_asked *asked, struct pccc_reader *data)
{
	unsigned int fields = asked->function->fields, offset = 0, total = 0, size = 0, mask = 0;
	char where[PCCC_ADDRESS_SIZE] = "";
	struct pccc_reader rest = *data;

	if (fields & BASIC_ADDRESS)
		snprintf(where, sizeof(where), "address %u", pccc_take_word(&rest));
	if (fields & SLC_ADDRESS) {
		size = pccc_take_byte(&rest);
		take_slc_address(&rest, fields & SLC_SUB, &asked->address);
	}
	if (fields & MASK)
		mask = pccc_take_word(&rest);
	if (fields & RANGE) {
		offset = pccc_take_word(&rest);
		total = pccc_take_word(&rest);
	}
	if (fields & PLC5_ADDRESS && pccc_take_address(&rest, &asked->address))
		return false;
	if (fields & (SIZE | COUNT))
		size = fields & SIZE ? pccc_take_byte(&rest) : pccc_take_word(&rest);
	if (rest.failed)
		return false;

	*data = rest;
	if (fields & (SLC_ADDRESS | PLC5_ADDRESS))
		format_address(&asked->address, where);
	if (*where) {
		item_text(decoder, "address", where);
		item_say(decoder, " %s", where);
		snprintf(asked->text, sizeof(asked->text), "%s %s", asked->function->name, where);
	}
	if (offset)
		item_say(decoder, ", from %u of %u", offset, total);
	if (fields & MASK)
		item_say(decoder, ", mask %04x", mask);
	if (size && !rest.left)
		item_say(decoder, ", %u %s", size, fields & COUNT ? "elements" : "bytes");
	return true;
}

static void take_command(struct decoder *decoder, unsigned int cmd, struct pccc_reader data,
			 struct pccc_asked *asked)
{
	*asked = (struct pccc_asked){ .function = find_function(cmd, &data) };
	if (!asked->function) {
		snprintf(asked->text, sizeof(asked->text), "command 0x%02x", cmd);
		item_say(decoder, "%s", asked->text);
		item_bytes(decoder, data.data, data.left);
		return;
	}
	if (asked->function->fnc != NO_FNC)
		item_number(decoder, "function", pccc_take_byte(&data));
	snprintf(asked->text, sizeof(asked->text), "%s", asked->function->name);
	item_say(decoder, "%s", asked->text);
	if (take_fields(decoder, asked, &data))
		say_data(decoder, asked, data);
	else
		item_bytes(decoder, data.data, data.left);
}

static bool say_identity(struct decoder *decoder, const struct pccc_asked *asked,
			 struct pccc_reader data)
{
	struct pccc_identity identity;

	if (!asked || !asked->function || asked->function->cmd != PCCC_CMD_DIAGNOSTIC ||
	    asked->function->fnc != PCCC_FNC_STATUS)
		return false;
	pccc_identity_decode(data.data, data.left, &identity);
	if (!identity.processor)
		return false;
	item_field(decoder, "data", DECODE_BYTES, data.data, data.left);
	item_say(decoder, ": %s", identity.processor->name);
	if (identity.mode)
		item_say(decoder, ", %s", identity.mode);
	if (identity.faulted)
		item_say_problem(decoder, ", faulted");
	return true;
}

static void take_reply(struct decoder *decoder, unsigned int cmd, unsigned int status,
		       struct pccc_reader data, const struct pccc_asked *asked)
{
	struct rio_message reply = { .type = RIO_MESSAGE_PCCC, .status = status };
	char text[ASKED_TEXT_SIZE];

	if (asked && asked->function && asked->function->cmd != (cmd & ~CMD_PRIORITY))
		asked = NULL;
	if (asked && *asked->text)
		item_say(decoder, "reply to %s", asked->text);
	else
		item_say(decoder, "reply to command 0x%02x", cmd);
	item_number(decoder, "status", status);
	if (status == PCCC_EXTENDED >> 8) {
		reply.extended_status = pccc_take_byte(&data);
		item_number(decoder, "extended_status", reply.extended_status);
	}
	if (pccc_explain(&reply, text, sizeof(text)))
		item_say_problem(decoder, ": %s", text);
	else if (!data.left)
		item_say(decoder, ": done");
	else if (!say_identity(decoder, asked, data))
		say_data(decoder, asked, data);
}

bool decode_pccc_is_reply(struct cip_reader message)
{
	return cip_take(&message, 1) & CMD_REPLY;
}

void decode_pccc(struct decoder *decoder, struct cip_reader message, struct pccc_asked *asked)
{
	struct pccc_reader data = { .data = message.data, .left = message.size };
	unsigned int cmd = pccc_take_byte(&data), status = pccc_take_byte(&data);
	unsigned int transaction = pccc_take_word(&data);

	if (data.failed) {
		item_say_problem(decoder, "malformed PCCC");
		item_bytes(decoder, message.data, message.size);
		return;
	}
	item_number(decoder, "command", cmd & ~CMD_REPLY);
	item_number(decoder, "transaction", transaction);
	if (cmd & CMD_REPLY)
		take_reply(decoder, cmd & ~CMD_REPLY, status, data, asked);
	else
		take_command(decoder, cmd, data, asked);
}
