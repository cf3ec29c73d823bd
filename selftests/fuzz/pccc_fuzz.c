// SPDX-License-Identifier: GPL-2.0
/* PCCC: commands for the executor, replies for the initiator, and addresses and values as text. */
#include <errno.h>

#include <rio/df1.h>

#include "fuzz.h"
#include "proto/pccc_client.h"
#include "proto/pccc_server.h"

#define FILES 16
#define FILE_BYTES 700
#define PROTECTED_FILE 15

enum job {
	EXECUTE,
	ROUND_TRIP,
	REPLIES,
	VALUE,
	JOBS
};

static uint8_t memory[FILES * FILE_BYTES];
static unsigned int stores;
static struct fuzz_input *replies;

static enum pccc_verdict locate(const struct pccc_server *server, const struct pccc_range *range,
				size_t *at)
{
	int file = range->file == PCCC_NONE ? 9 : range->file;

	assert(file >= 0 && range->size);
	if (file >= FILES || range->offset >= FILE_BYTES)
		return PCCC_NO_SUCH_ADDRESS;
	if (range->size > FILE_BYTES - range->offset)
		return PCCC_RUNS_PAST_END;
	*at = file * FILE_BYTES + range->offset;
	return range->write && file == PROTECTED_FILE ? PCCC_PROTECTED : PCCC_ALLOWED;
}

static void store(struct pccc_server *server, size_t at, const uint8_t *data, const uint8_t *mask,
		  size_t size)
{
	assert(at / FILE_BYTES == (at + size - 1) / FILE_BYTES && at / FILE_BYTES < PROTECTED_FILE);
	stores++;
	if (!mask)
		memcpy(memory + at, data, size);
	for (size_t i = 0; mask && i < size; i++)
		memory[at + i] ^= (memory[at + i] ^ data[i]) & mask[i];
}

static struct pccc_server server = { .memory = memory, .locate = locate, .store = store };

/* A command that is refused has changed nothing. */
static void execute(struct rio_message *message)
{
	stores = 0;
	pccc_server_execute(&server, message);
	assert(message->size <= sizeof(message->data));
	assert(!message->error == !message->status);
	assert(!message->error || (!stores && !message->size));
}

static int call_server(struct pccc_client *client, struct rio_message *message)
{
	assert(message->size <= RIO_DF1_DATA_MAX);
	execute(message);
	return -message->error;
}

static int call_stranger(struct pccc_client *client, struct rio_message *message)
{
	uint8_t status = fuzz_byte(replies);

	assert(message->size <= RIO_DF1_DATA_MAX);
	message->size = fuzz_piece(replies, message->data, sizeof(message->data));
	pccc_set_status(message, status << 8);
	return -message->error;
}

/* An address is printed so that it reads back. */
static bool take_address(struct fuzz_input *in, bool plc5, struct pccc_address *address)
{
	char text[PCCC_ADDRESS_SIZE + 8] = "";
	struct pccc_address again;
	struct error err;

	fuzz_piece(in, text, sizeof(text) - 1);
	if (pccc_address_parse(text, plc5, address, &err))
		return false;
	pccc_address_format(address, text);
	assert(!pccc_address_parse(text, plc5, &again, &err));
	assert(again.type == address->type && again.file == address->file &&
	       again.element == address->element && again.sub == address->sub &&
	       again.bit == address->bit && again.kind == address->kind);
	return true;
}

/* The executor's files have no types, so it offers integers, which the initiator refuses. */
static bool is_typed_float(const struct pccc_client *client, const struct pccc_address *address)
{
	return client->has_set && client->set == PCCC_SET_TYPED && address->kind == PCCC_FLOAT;
}

/* What our executor lets us write, we read back. A stranger's replies stay within the buffer. */
static void transfer(struct fuzz_input *in, bool stranger)
{
	static const enum pccc_set sets[] = { PCCC_SET_SLC, PCCC_SET_PLC5, PCCC_SET_ASCII,
					      PCCC_SET_TYPED };
	uint8_t choice = fuzz_byte(in), count = fuzz_byte(in), *data, *found;
	struct pccc_client client = {
		.call = stranger ? call_stranger : call_server,
		.set = sets[choice & 3],
		.has_set = choice & 4,
		.swap_words = choice & 8,
	};
	enum pccc_action action = choice & 0x10 ? PCCC_WRITE_BITS : PCCC_WRITE;
	struct pccc_address address;
	size_t size;

	if (!take_address(in, pccc_client_is_plc5(&client), &address))
		return;
	size = pccc_value_size(&address);
	size *= 1 + count % (action == PCCC_WRITE ? FILE_BYTES / size : 8);
	data = malloc(size);
	found = calloc(size, 1);
	replies = in;
	if (stranger) {
		pccc_client_transfer(&client, &address, PCCC_READ, found, size, 0);
		assert(client.done <= size);
	} else {
		fuzz_fill(in, data, size);
		if (!pccc_client_transfer(&client, &address, action, data, size, UINT16_MAX) &&
		    action == PCCC_WRITE && !is_typed_float(&client, &address)) {
			assert(!pccc_client_transfer(&client, &address, PCCC_READ, found, size, 0));
			assert(!memcmp(data, found, size));
		}
	}
	free(data);
	free(found);
}

static void value(struct fuzz_input *in)
{
	enum pccc_kind kind = fuzz_byte(in) % PCCC_STRUCTURE;
	uint8_t data[2 + PCCC_STRING_MAX];
	char *text = fuzz_text(in), again[PCCC_TEXT_SIZE];
	struct error err;
	bool good = !pccc_value_parse(kind, text, data, &err);

	if (kind >= PCCC_CHARACTERS) {
		if (!good)
			fuzz_fill(in, data, sizeof(data));
		pccc_value_text(kind, data, again);
		assert(!good || !strcmp(text, again));
	} else if (good && kind != PCCC_FLOAT && !strpbrk(text, "xX-")) {
		assert(pccc_value_number(kind, data) == strtod(text, NULL));
	}
	free(text);
}

static void run(struct fuzz_input *in)
{
	uint8_t code = fuzz_byte(in);
	struct rio_message message;

	server.word_addresses = code & 0x10;
	switch (code % JOBS) {
	case EXECUTE:
		message = (struct rio_message){ .type = RIO_MESSAGE_PCCC };
		message.address.pccc.command = fuzz_byte(in);
		message.size = fuzz_piece(in, message.data, sizeof(message.data));
		execute(&message);
		break;
	case VALUE:
		value(in);
		break;
	default:
		transfer(in, code % JOBS == REPLIES);
	}
}

static void seed_command(enum pccc_set set, enum pccc_action action)
{
	uint8_t data[4] = { 1, 2, 3, 4 };
	struct pccc_transfer transfer = { pccc_function_for(set, action), .data = data, .size = 4 };
	struct rio_message message;
	struct error err;

	if (!transfer.function)
		return;
	pccc_address_parse("N7:300", false, &transfer.address, &err);
	pccc_transfer_request(&transfer, &message);
	seed_byte(EXECUTE);
	seed_byte(message.address.pccc.command);
	seed_piece(message.data, message.size);
	seed_end();
}

static void seed(void)
{
	static const char *const addresses[] = { "N7:0",   "f8:2",   "B3/17", "T4:0.ACC", "C5:1/DN",
						 "ST9:0",  "L10:3",  "I:1.0", "O:012/07", "S:1",
						 "PD12:0", "R6:0.1", "A11:0", "D13:0" };
	static const char *const values[] = { "0xffff", "-12", "70000", "1e3", "99", "ab", "abc" };

	for (int set = 0; set <= PCCC_SET_SLC_SHORT; set++)
		for (int action = 0; action <= PCCC_WRITE_BITS; action++)
			seed_command(set, action);
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		for (int job = ROUND_TRIP; job <= REPLIES; job++) {
			seed_bytes((uint8_t[]){ job, i, 9 * i }, 3);
			seed_piece(addresses[i], strlen(addresses[i]));
			seed_hex("00 <00ee344923 352f303320202020202020 00001e00000010fc>");
			seed_end();
		}
	}
	for (size_t kind = 0; kind < ARRAY_SIZE(values); kind++) {
		seed_bytes((uint8_t[]){ VALUE, kind }, 2);
		seed_text(values[kind]);
		seed_end();
	}
	seed_hex("02 07 01 <4e373a30> 00 <99 09 05 42 01000200>");
	seed_end();
}

const struct fuzz_target fuzz_target = { 64, seed, run };
