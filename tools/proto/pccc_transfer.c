// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "proto/pccc_fields.h"
#include "proto/pccc_transfer.h"

/* FNC and the four fields of an SLC command, when none is extended. */
#define SLC_HEADER 6
/* FNC, offset and total. */
#define PLC5_HEADER 5

/* Where processors differ, the limit is the 5/03's. Of two alike, the first is the usual one. */
static const struct pccc_function functions[] = {
	{ 2, PCCC_SET_BASIC, PCCC_READ, PCCC_CMD_READ, 0, 236, false },
	{ 5, PCCC_SET_BASIC, PCCC_WRITE, PCCC_CMD_WRITE, 0, 234, false },
	{ 1, PCCC_SET_BASIC, PCCC_WRITE, PCCC_CMD_PROTECTED_WRITE, 0, 244, false },
	{ 4, PCCC_SET_BASIC, PCCC_WRITE_BITS, PCCC_CMD_BITS, 0, 60, false },
	{ 3, PCCC_SET_BASIC, PCCC_WRITE_BITS, PCCC_CMD_PROTECTED_BITS, 0, 60, false },
	{ 100, PCCC_SET_PLC5, PCCC_WRITE, PCCC_CMD_FILES, PCCC_FNC_RANGE_WRITE, 240, true },
	{ 101, PCCC_SET_PLC5, PCCC_READ, PCCC_CMD_FILES, PCCC_FNC_RANGE_READ, 244, false },
	{ 102, PCCC_SET_PLC5, PCCC_WRITE_BITS, PCCC_CMD_FILES, PCCC_FNC_MODIFY, 243, true },
	{ 150, PCCC_SET_ASCII, PCCC_WRITE, PCCC_CMD_FILES, PCCC_FNC_RANGE_WRITE, 240, true },
	{ 151, PCCC_SET_ASCII, PCCC_READ, PCCC_CMD_FILES, PCCC_FNC_RANGE_READ, 244, false },
	{ 152, PCCC_SET_ASCII, PCCC_WRITE_BITS, PCCC_CMD_FILES, PCCC_FNC_MODIFY, 243, true },
	{ 0, PCCC_SET_TYPED, PCCC_READ, PCCC_CMD_FILES, PCCC_FNC_TYPED_READ, 230, false },
	{ 0, PCCC_SET_TYPED, PCCC_WRITE, PCCC_CMD_FILES, PCCC_FNC_TYPED_WRITE, 226, true },
	{ 501, PCCC_SET_SLC_SHORT, PCCC_READ, PCCC_CMD_FILES, PCCC_FNC_SLC_READ2, 236, false },
	{ 502, PCCC_SET_SLC, PCCC_READ, PCCC_CMD_FILES, PCCC_FNC_SLC_READ3, 236, false },
	{ 509, PCCC_SET_SLC_SHORT, PCCC_WRITE, PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE2, 230, true },
	{ 510, PCCC_SET_SLC, PCCC_WRITE, PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE3, 230, true },
	{ 511, PCCC_SET_SLC, PCCC_WRITE_BITS, PCCC_CMD_FILES, PCCC_FNC_SLC_MASKED, 228, true },
};

const struct pccc_function *pccc_function_coded(unsigned int code)
{
	for (size_t i = 0; code && i < ARRAY_SIZE(functions); i++)
		if (functions[i].code == code)
			return &functions[i];
	return NULL;
}

const struct pccc_function *pccc_function_for(enum pccc_set set, enum pccc_action action)
{
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++)
		if (functions[i].set == set && functions[i].action == action)
			return &functions[i];
	return NULL;
}

bool pccc_transfer_fits(const struct pccc_transfer *transfer)
{
	struct pccc_address last = transfer->address;
	bool bytes = transfer->function->set == PCCC_SET_BASIC &&
		     (!transfer->word_addresses || transfer->function->action == PCCC_WRITE_BITS);

	pccc_address_add_words(&last, transfer->size / 2 - 1);
	return transfer->size / 2 <= UINT16_MAX && last.sub <= UINT16_MAX &&
	       last.element <= (bytes ? UINT16_MAX / 2 : UINT16_MAX);
}

/* As much as fits beside @address_size bytes of address, without cutting a value in two. */
static void choose_piece(struct pccc_transfer *transfer, size_t address_size)
{
	const struct pccc_function *function = transfer->function;
	size_t unit = pccc_element_size(&transfer->address);
	size_t room = function->limit;

	if (transfer->limit)
		room = MIN(room, transfer->limit);
	if (function->counts_address)
		room -= MIN(address_size, room - 2);
	/* Without a sub-element, a packet cannot begin within an element. */
	if (function->set == PCCC_SET_SLC_SHORT)
		room = MAX(room, unit);
	if (unit > room)
		unit = room >= 4 ? 4 : 2;
	transfer->piece = transfer->size - transfer->done;
	if (transfer->piece > room)
		transfer->piece = room - room % unit;
}

static void put_piece(const struct pccc_transfer *transfer, struct rio_message *message)
{
	pccc_put_data(message, transfer->data + transfer->done, transfer->piece);
}

static void request_basic(struct pccc_transfer *transfer, struct rio_message *message)
{
	size_t at = 2 * transfer->address.element + transfer->done;

	choose_piece(transfer, 0);
	if (transfer->function->action != PCCC_WRITE_BITS) {
		pccc_put_word(message, transfer->word_addresses ? at / 2 : at);
		if (transfer->function->action == PCCC_READ)
			pccc_put_byte(message, transfer->piece);
		else
			put_piece(transfer, message);
		return;
	}
	/* Each block alters one byte, so only a byte's address can name it. */
	for (size_t i = 0; i < transfer->piece; i++) {
		uint8_t byte = transfer->data[transfer->done + i];
		uint8_t mask = transfer->mask >> 8 * (i % 2);

		pccc_put_word(message, at + i);
		pccc_put_byte(message, byte & mask);
		pccc_put_byte(message, ~byte & mask);
	}
}

static void put_address(const struct pccc_transfer *transfer, const struct pccc_address *address,
			struct rio_message *message)
{
	if (transfer->function->set == PCCC_SET_ASCII)
		pccc_put_ascii_address(message, address);
	else
		pccc_put_binary_address(message, address);
}

static void request_modify(struct pccc_transfer *transfer, struct rio_message *message)
{
	size_t step = transfer->mask_pairs ? 4 : 2, at;

	for (at = transfer->done; at < transfer->size; at += step) {
		struct pccc_address address = transfer->address;
		uint16_t word = pccc_word(transfer->data + at);
		size_t before = message->size;

		pccc_address_add_words(&address, at / step);
		put_address(transfer, &address, message);
		if (transfer->mask_pairs) {
			pccc_put_data(message, transfer->data + at, step);
		} else {
			pccc_put_word(message, word | ~transfer->mask);
			pccc_put_word(message, word & transfer->mask);
		}
		if (message->size - 1 > transfer->function->limit) {
			message->size = before;
			break;
		}
	}
	transfer->piece = at - transfer->done;
}

/* Every packet names the start, and says how far from it this one is. */
static void request_plc5(struct pccc_transfer *transfer, struct rio_message *message)
{
	bool is_typed = transfer->function->set == PCCC_SET_TYPED;
	struct pccc_typed typed = { .element_size = 2 };

	if (is_typed)
		pccc_typed_of(transfer->address.kind, &typed);
	pccc_put_word(message, transfer->done / typed.element_size);
	pccc_put_word(message, transfer->size / typed.element_size);
	put_address(transfer, &transfer->address, message);
	choose_piece(transfer, message->size - PLC5_HEADER);
	typed.size = transfer->piece;

	if (transfer->function->action == PCCC_WRITE) {
		if (is_typed)
			pccc_put_typed(message, &typed);
		put_piece(transfer, message);
	} else if (is_typed) {
		pccc_put_word(message, transfer->piece / typed.element_size);
	} else {
		pccc_put_byte(message, transfer->piece);
	}
}

static void request_slc(struct pccc_transfer *transfer, struct rio_message *message)
{
	struct pccc_address address = transfer->address;
	uint8_t *size = &message->data[message->size++];

	pccc_address_add_words(&address, transfer->done / 2);
	pccc_put_level(message, address.file);
	pccc_put_byte(message, address.type->code);
	pccc_put_level(message, address.element);
	if (transfer->function->set == PCCC_SET_SLC)
		pccc_put_level(message, MAX(address.sub, 0));
	choose_piece(transfer, MAX(message->size, SLC_HEADER) - SLC_HEADER);
	*size = transfer->piece;
	if (transfer->function->action == PCCC_WRITE_BITS)
		pccc_put_word(message, transfer->mask);
	if (transfer->function->action != PCCC_READ)
		put_piece(transfer, message);
}

void pccc_transfer_request(struct pccc_transfer *transfer, struct rio_message *message)
{
	const struct pccc_function *function = transfer->function;

	memset(message, 0, sizeof(*message));
	message->type = RIO_MESSAGE_PCCC;
	message->address.pccc.command = function->cmd;
	if (function->set == PCCC_SET_BASIC) {
		request_basic(transfer, message);
		return;
	}
	pccc_put_byte(message, function->fnc);
	if (function->set == PCCC_SET_SLC || function->set == PCCC_SET_SLC_SHORT)
		request_slc(transfer, message);
	else if (function->fnc == PCCC_FNC_MODIFY)
		request_modify(transfer, message);
	else
		request_plc5(transfer, message);
}

/* A file of floats that is read as integers has the right size, for twice the count. */
static bool take_matching_type(const struct pccc_transfer *transfer, struct pccc_reader *reader)
{
	struct pccc_typed wanted, found;

	pccc_typed_of(transfer->address.kind, &wanted);
	pccc_take_typed(reader, &found);
	return !reader->failed && found.element_size == wanted.element_size &&
	       found.size == reader->left;
}

bool pccc_transfer_reply(struct pccc_transfer *transfer, const struct rio_message *reply)
{
	struct pccc_reader reader = { .data = reply->data, .left = reply->size };

	if (transfer->function->action == PCCC_READ) {
		if (transfer->function->set == PCCC_SET_TYPED &&
		    !take_matching_type(transfer, &reader))
			return false;
		if (reader.left != transfer->piece)
			return false;
		memcpy(transfer->data + transfer->done, reader.data, reader.left);
	}
	transfer->done += transfer->piece;
	return true;
}
