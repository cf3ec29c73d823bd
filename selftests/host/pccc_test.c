// SPDX-License-Identifier: GPL-2.0
/* PCCC: addresses, values, and both ends of each command against literal bytes. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "host/df1_rig.h"
#include "proto/pccc_client.h"
#include "proto/pccc_server.h"

/* Files 0 to 15, of 1000 words each, side by side. File 15 cannot be written. */
#define FILE_BYTES 2000
#define FILES 16
#define LOG_MAX 16

#define STATUS_503 "00 EE 34 49 23 35 2F 30 33 20 20 20 20 20 20 20 00 00 1E 00 00 00 10 FC"
#define STATUS_502 "00 EE 1F 25 00 35 2F 30 32 20 20 20 20 20 20 20 20 00 01 00 00 00 04 FC"
#define STATUS_PLC5 "06 EB 4B"

static uint8_t memory[FILES * FILE_BYTES];
static struct pccc_client client;
static const char *identity;
static char sent[LOG_MAX][1024];
static size_t sent_count;

static enum pccc_verdict locate(const struct pccc_server *server, const struct pccc_range *range,
				size_t *at)
{
	*at = (range->file == PCCC_NONE ? 9 : range->file) * FILE_BYTES + range->offset;
	if (range->file >= FILES || range->offset >= FILE_BYTES)
		return PCCC_NO_SUCH_ADDRESS;
	if (range->offset + range->size > FILE_BYTES)
		return PCCC_RUNS_PAST_END;
	return range->write && range->file == FILES - 1 ? PCCC_PROTECTED : PCCC_ALLOWED;
}

static void store(struct pccc_server *server, size_t at, const uint8_t *data, const uint8_t *mask,
		  size_t size)
{
	for (size_t i = 0; i < size; i++)
		memory[at + i] ^= (memory[at + i] ^ data[i]) & (mask ? mask[i] : 0xff);
}

static struct pccc_server server = { .memory = memory, .locate = locate, .store = store };

/* The executor, posing as @identity. A PLC-5 lacks the SLC set. */
static int call(struct pccc_client *caller, struct rio_message *message)
{
	uint8_t command = message->address.pccc.command;

	assert_true(sent_count < LOG_MAX && message->size <= 250);
	sprintf(sent[sent_count++], "%02X %s", command, df1_hex_text(message->data, message->size));
	if (command == PCCC_CMD_DIAGNOSTIC && message->data[0] == PCCC_FNC_STATUS) {
		message->size = df1_hex(identity, message->data);
		pccc_set_status(message, *identity ? PCCC_OK : PCCC_BAD_COMMAND);
	} else if (!strcmp(identity, STATUS_PLC5) && message->data[0] > PCCC_FNC_TYPED_READ) {
		pccc_set_status(message, PCCC_BAD_COMMAND);
	} else {
		pccc_server_execute(&server, message);
	}
	return -message->error;
}

static void begin(const char *status)
{
	memset(memory, 0, sizeof(memory));
	client = (struct pccc_client){ .call = call };
	server.word_addresses = false;
	identity = status;
	sent_count = 0;
}

static struct pccc_address address_of(const char *text, bool plc5)
{
	struct pccc_address address;
	struct error err;

	if (pccc_address_parse(text, plc5, &address, &err))
		fail_msg("%s", err.message);
	return address;
}

static void addresses_are_read_as_people_write_them(void **state)
{
	static const struct {
		const char *text;
		bool plc5;
		const char *usual, *next;
		int file, element, sub, bit;
	} cases[] = {
		{ "N7:0", false, "N7:0", "N7:1", 7, 0, -1, -1 },
		{ "#n10:007", false, "N10:7", "N10:8", 10, 7, -1, -1 },
		{ "n7:0/15", false, "N7:0/15", "N7:1/0", 7, 0, -1, 15 },
		{ "B3/17", false, "B3:1/1", "B3:1/2", 3, 1, -1, 1 },
		{ "F8:2", false, "F8:2", "F8:3", 8, 2, -1, -1 },
		{ "T4:0.acc", false, "T4:0.ACC", "T4:1.ACC", 4, 0, 2, -1 },
		{ "T4:3.DN", false, "T4:3/DN", "T4:4/DN", 4, 3, 0, 13 },
		{ "C5:1/12", false, "C5:1/OV", "C5:2/OV", 5, 1, 0, 12 },
		{ "R6:0.1", false, "R6:0.LEN", "R6:1.LEN", 6, 0, 1, -1 },
		{ "ST9:1", false, "ST9:1", "ST9:2", 9, 1, -1, -1 },
		{ "st9:1.len", false, "ST9:1.LEN", "ST9:2.LEN", 9, 1, 0, -1 },
		{ "L10:0/31", false, "L10:0/31", "L10:1/0", 10, 0, 1, 15 },
		{ "S:1/5", false, "S:1/5", "S:1/6", 2, 1, -1, 5 },
		{ "I:1.0", false, "I:1.0", "I:1.1", 1, 1, 0, -1 },
		{ "O0:12/19", false, "O:12.1/3", "O:12.1/4", 0, 12, 1, 3 },
		{ "I:012/17", true, "I:012/17", "I:013/00", 1, 10, -1, 15 },
		{ "PD9:2.PV", true, "PD9:2.PV", "PD9:3.PV", 9, 2, 26, -1 },
		{ "BT11:0.RGS", true, "BT11:0.RGS", "BT11:1.RGS", 11, 0, 5, -1 },
		{ "MG12:0.DLEN", true, "MG12:0.DLEN", "MG12:1.DLEN", 12, 0, 3, -1 },
	};
	char text[PCCC_ADDRESS_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct pccc_address address = address_of(cases[i].text, cases[i].plc5);

		assert_int_equal(address.file, cases[i].file);
		assert_int_equal(address.element, cases[i].element);
		assert_int_equal(address.sub, cases[i].sub);
		assert_int_equal(address.bit, cases[i].bit);
		pccc_address_format(&address, text);
		assert_string_equal(text, cases[i].usual);
		pccc_address_next(&address);
		pccc_address_format(&address, text);
		assert_string_equal(text, cases[i].next);
	}
}

static void bad_addresses_say_why(void **state)
{
	static const char *const cases[][2] = {
		{ "", "file type" },
		{ "Q7:0", "file type" },
		{ "N7", "a ':'" },
		{ "N7:", "element number is missing" },
		{ "N7:65536", "65535" },
		{ "N7:0/16", "at most 15" },
		{ "N7:0.1", "no parts" },
		{ "F8:0/1", "no bits" },
		{ "T4:0.LEN", "PRE, ACC" },
		{ "T4:0/ACC", "not a bit" },
		{ "T4:0.3", "at most 2" },
		{ "ST:0", "file number" },
		{ "N7:0x", "left over" },
		{ "BT9:0", "no files of type BT" },
		{ "PD9:0.SP", "no part" },
		{ "N7:99999999999999999999", "65535" },
		{ "I:5/4096", "at most 4095" },
		{ "O:5.255/16", "at most 15" },
	};
	struct pccc_address address;
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(pccc_address_parse(cases[i][0], false, &address, &err), -1);
		if (!strstr(err.message, cases[i][1]))
			fail_msg("%s", err.message);
	}
	assert_int_equal(pccc_address_parse("I:018", true, &address, &err), -1);
	assert_non_null(strstr(err.message, "octal"));
}

static void values_have_the_processors_layout(void **state)
{
	static const struct {
		enum pccc_kind kind;
		const char *text, *hex;
		double number;
	} cases[] = {
		{ PCCC_INTEGER, "-2", "FE FF", -2 },
		{ PCCC_INTEGER, "0x8000", "00 80", -32768 },
		{ PCCC_BITS, "65535", "FF FF", 65535 },
		{ PCCC_LONG, "-100000", "60 79 FE FF", -100000 },
		{ PCCC_FLOAT, "1000.0", "00 00 7A 44", 1000 },
		{ PCCC_FLOAT, "0.1", "CD CC CC 3D", 0.1 },
		{ PCCC_BCD, "1234", "34 12", 1234 },
	};
	char text[PCCC_TEXT_SIZE];
	uint8_t data[84];
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(pccc_value_parse(cases[i].kind, cases[i].text, data, &err), 0);
		assert_hex(data, (strlen(cases[i].hex) + 1) / 3, cases[i].hex);
		assert_true(pccc_value_number(cases[i].kind, data) == cases[i].number);
	}
	assert_int_equal(pccc_value_parse(PCCC_STRING, "ABC", data, &err), 0);
	assert_hex(data, 8, "03 00 42 41 00 43 00 00");
	pccc_value_text(PCCC_STRING, data, text);
	assert_string_equal(text, "ABC");
	memset(data, 'x', sizeof(data));
	pccc_value_text(PCCC_STRING, data, text);
	assert_int_equal(strlen(text), PCCC_STRING_MAX);
	assert_int_equal(pccc_value_parse(PCCC_STRING, strcat(text, "x"), data, &err), -1);
	assert_int_equal(pccc_value_parse(PCCC_INTEGER, "40000", data, &err), -1);
	assert_int_equal(pccc_value_parse(PCCC_FLOAT, "1e39", data, &err), -1);
	assert_int_equal(pccc_value_parse(PCCC_FLOAT, "1,5", data, &err), -1);
}

static void requests_match_the_worked_frames(void **state)
{
	static const struct {
		unsigned int code;
		const char *address, *data;
		uint16_t mask;
		const char *request;
	} cases[] = {
		{ 1, "N9:10", "34 12", 0, "00 14 00 34 12" },
		{ 2, "N9:9", "00 00 00 00 00 00 00 00 00 00 00 00", 0, "01 12 00 0C" },
		{ 3, "N9:10", "08 00", 0x8008, "02 14 00 08 00 15 00 00 80" },
		{ 4, "N9:10", "08 00", 0x8008, "05 14 00 08 00 15 00 00 80" },
		{ 5, "N9:10", "34 12", 0, "08 14 00 34 12" },
		{ 100, "N7:0", "34 12", 0, "0F 00 00 00 01 00 07 00 07 00 34 12" },
		{ 101, "T4:2.ACC", "00 00", 0, "0F 01 00 00 01 00 0F 00 04 02 02 02" },
		{ 102, "N7:300", "01 00", 3, "0F 26 07 00 07 FF 2C 01 FD FF 01 00" },
		{ 150, "N7:0", "34 12", 0, "0F 00 00 00 01 00 00 24 4E 37 3A 30 00 34 12" },
		{ 151, "N7:0", "00 00", 0, "0F 01 00 00 01 00 00 24 4E 37 3A 30 00 02" },
		{ 152, "N10:360", "01 00", 3, "0F 26 00 24 4E 31 30 3A 33 36 30 00 FD FF 01 00" },
		{ 501, "N7:1", "00 00", 0, "0F A1 02 07 89 01" },
		{ 502, "N7:255", "00 00", 0, "0F A2 02 07 89 FF FF 00 00" },
		{ 509, "N7:1", "10 00", 0, "0F A9 02 07 89 01 10 00" },
		{ 510, "N7:0", "10 00 03 10 FE FF", 0, "0F AA 06 07 89 00 00 10 00 03 10 FE FF" },
		{ 510, "F8:0", "00 00 7A 44", 0, "0F AA 04 08 8A 00 00 00 00 7A 44" },
		{ 511, "N7:30", "08 00", 8, "0F AB 02 07 89 1E 00 08 00 08 00" },
		{ 0, "N7:0", "34 12", 0, "0F 67 00 00 01 00 07 00 07 00 99 09 03 42 34 12" },
	};
	struct rio_message message;
	uint8_t data[16];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct pccc_transfer transfer = {
			.function = pccc_function_coded(cases[i].code) ?:
					    pccc_function_for(PCCC_SET_TYPED, PCCC_WRITE),
			.address = address_of(cases[i].address, false),
			.data = data,
			.size = df1_hex(cases[i].data, data),
			.mask = cases[i].mask,
		};

		begin("");
		pccc_transfer_request(&transfer, &message);
		assert_int_equal(call(&client, &message), 0);
		assert_string_equal(sent[0], cases[i].request);
		assert_true(pccc_transfer_reply(&transfer, &message));
		assert_true(pccc_transfer_is_done(&transfer));
	}
}

/* Returns STS, any EXT STS, and the data. */
static const char *execute(const char *hex)
{
	struct rio_message message = { .type = RIO_MESSAGE_PCCC };
	uint8_t bytes[RIO_MESSAGE_DATA + 2];
	size_t size = df1_hex(hex, bytes);

	message.address.pccc.command = bytes[0];
	message.size = size - 1;
	memcpy(message.data, bytes + 1, message.size);
	pccc_server_execute(&server, &message);
	bytes[0] = message.status;
	bytes[1] = message.extended_status;
	size = 1 + (message.status == 0xf0);
	memcpy(bytes + size, message.data, message.size);
	return df1_hex_text(bytes, size + message.size);
}

static void the_executor_answers_literal_commands(void **state)
{
	static const char *const steps[][2] = {
		{ "06 00 01 10 02 03", "00 01 10 02 03" },
		{ "00 14 00 34 92", "00" },
		{ "02 14 00 08 00 15 00 00 80", "00" },
		{ "01 14 00 02", "00 3C 12" },
		{ "21 15 00 01", "00 12" },
		{ "0F A2 02 09 89 0A 00", "00 3C 12" },
		{ "0F AA 04 0A 89 1E 00 07 00 21 00", "00" },
		{ "0F 01 01 00 02 00 07 00 0A 1E 02", "00 21 00" },
		{ "0F 01 00 00 01 00 06 0A 1F 02", "00 21 00" },
		{ "0F AB 03 0A 89 1E 00 0C F0 FF FF 00", "00" },
		{ "0F A1 04 0A 89 1E", "00 0F F0 21 00" },
		{ "0F 26 07 00 0A 1E FD FF 10 00 00 24 4E 31 30 3A 33 31 00 FE FF 00 01", "00" },
		{ "0F 68 00 00 02 00 00 24 4E 31 30 3A 33 30 00 02 00",
		  "00 99 09 05 42 1D F0 20 01" },
		{ "0F 67 00 00 01 00 07 00 07 00 42 34 12", "00" },
		{ "0F 67 01 00 02 00 07 00 07 00 4A 02 00 78 56", "00" },
		{ "0F 67 00 00 01 00 07 00 07 02 9A 09 03 00 42 BC 9A", "00" },
		{ "0F A2 06 07 89 00 00", "00 34 12 78 56 BC 9A" },
		{ "0F 67 00 00 01 00 07 00 08 01 99 09 06 94 08 00 00 7A 44", "00" },
		{ "0F A2 04 08 8A 01 00", "00 00 00 7A 44" },
		{ "0F 68 00 00 01 00 00 24 46 38 3A 31 00 01 00", "00 99 09 06 94 08 00 00 7A 44" },
		/* Refusals, none of which changes N7:0. */
		{ "0A 00", "10" },
		{ "0F", "10" },
		{ "0F 80", "10" },
		{ "0F AA 04 07 89 00 00 FF FF", "10" },
		{ "0F A2 02 07 89 00", "10" },
		{ "0F A2 02 07 77 00 00", "10" },
		{ "0F A2 02 63 89 00 00", "50" },
		{ "0F AA 02 0F 89 00 00 01 00", "60" },
		{ "01 CF 07 02", "50" },
		{ "0F 01 72 00 56 01 2C 08 0A 00 E4", "F0 03" },
		{ "0F 01 00 00 01 00 07 00 63 00 02", "F0 06" },
		{ "0F 00 00 00 E9 03 07 00 07 00 FF FF", "F0 0A" },
		{ "0F 01 00 00 01 00 00 24 51 37 00 02", "F0 05" },
		{ "0F 26 07 00 07 00 00 00 00 00 07 00 0F 00 00 00 00 00", "F0 0B" },
		{ "0F 67 00 00 01 00 00 24 4E 37 3A 30 00 94 08 00 00 7A 44", "F0 11" },
		{ "0F A2 02 07 89 00 00", "00 34 12" },
	};

	begin("");
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		if (strcmp(execute(steps[i][0]), steps[i][1]))
			fail_msg("%s gave %s", steps[i][0], execute(steps[i][0]));
	server.word_addresses = true;
	assert_string_equal(execute("01 0A 00 02"), "00 3C 12");
}

static void no_command_that_breaks_off_is_run(void **state)
{
	static const char *const writes[] = {
		"0F AB 02 07 89 FF 2C 01 00 FF FF 01 01",
		"0F 26 00 24 4E 37 3A 30 00 00 00 01 01",
		"0F 67 00 00 01 00 07 00 07 00 99 09 03 42 01 01",
		"0F 00 00 00 01 00 07 00 07 00 01 01",
		"05 00 00 01 00",
	};
	static const uint8_t zeros[sizeof(memory)];
	char part[64];

	begin("");
	for (size_t i = 0; i < ARRAY_SIZE(writes); i++) {
		for (int length = 2; writes[i][length]; length += 3) {
			sprintf(part, "%.*s", length, writes[i]);
			assert_string_not_equal(execute(part), "00");
		}
	}
	assert_memory_equal(memory, zeros, sizeof(zeros));
}

static int transfer(const char *text, enum pccc_action action, uint8_t *data, size_t size)
{
	struct pccc_address address = address_of(text, false);

	return pccc_client_transfer(&client, &address, action, data, size, UINT16_MAX);
}

static void a_503_gives_256_words_in_three_packets(void **state)
{
	uint8_t data[512];

	begin(STATUS_503);
	assert_int_equal(transfer("N7:0", PCCC_READ, data, sizeof(data)), 0);
	assert_int_equal(sent_count, 4);
	assert_string_equal(sent[1], "0F A2 EC 07 89 00 00");
	assert_string_equal(sent[2], "0F A2 EC 07 89 76 00");
	assert_string_equal(sent[3], "0F A2 28 07 89 EC 00");

	begin(STATUS_502);
	assert_int_equal(transfer("F8:0", PCCC_READ, data, 100), 0);
	assert_string_equal(sent[1], "0F A2 50 08 8A 00 00");
	assert_string_equal(sent[2], "0F A2 14 08 8A 14 00");

	begin(STATUS_PLC5);
	assert_int_equal(transfer("N7:1", PCCC_READ, data, 300), 0);
	assert_string_equal(sent[1], "0F 01 00 00 96 00 07 00 07 01 F4");
	assert_string_equal(sent[2], "0F 01 7A 00 96 00 07 00 07 01 38");
}

static void floats_suit_the_processor(void **state)
{
	uint8_t data[4];

	df1_hex("00 00 7A 44", data);
	begin(STATUS_503);
	assert_int_equal(transfer("F8:0", PCCC_WRITE, data, 4), 0);
	assert_int_equal(sent_count, 1);
	assert_hex(memory + 8 * FILE_BYTES, 4, "00 00 7A 44");

	begin(STATUS_PLC5);
	assert_int_equal(transfer("F8:0", PCCC_WRITE, data, 4), 0);
	assert_string_equal(sent[2], "0F 00 00 00 02 00 07 00 08 00 7A 44 00 00");
	memset(data, 0, sizeof(data));
	assert_int_equal(transfer("F8:0", PCCC_READ, data, 4), 0);
	assert_hex(data, 4, "00 00 7A 44");

	client.has_set = true;
	client.set = PCCC_SET_TYPED;
	assert_int_equal(transfer("F8:0", PCCC_WRITE, data, 4), 0);
	assert_hex(memory + 8 * FILE_BYTES, 4, "00 00 7A 44");
	/* By a binary address, the executor takes the file for integers. */
	assert_int_equal(transfer("F8:0", PCCC_READ, data, 4), -EBADMSG);
}

static void every_function_splits_and_comes_back(void **state)
{
	static const unsigned int pairs[][2] = {
		{ 1, 2 },     { 3, 2 },	    { 4, 2 },	  { 5, 2 },	{ 100, 101 }, { 102, 101 },
		{ 150, 151 }, { 152, 151 }, { 509, 501 }, { 510, 502 }, { 511, 502 }, { 0, 0 },
	};
	uint8_t written[600], read[sizeof(written)];
	struct rio_message message;

	for (size_t i = 0; i < sizeof(written); i++)
		written[i] = i * 7 + i / 256;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(pairs); i++) {
		struct pccc_transfer job = {
			.function = pccc_function_coded(pairs[i / 2][i % 2]) ?:
					    pccc_function_for(PCCC_SET_TYPED,
							      i % 2 ? PCCC_READ : PCCC_WRITE),
			.address = address_of("N9:200", false),
			.data = i % 2 ? read : written,
			.size = sizeof(written),
			.mask = UINT16_MAX,
		};

		if (!(i % 2))
			begin("");
		while (!pccc_transfer_is_done(&job)) {
			sent_count = 0;
			pccc_transfer_request(&job, &message);
			assert_int_equal(call(&client, &message), 0);
			assert_true(pccc_transfer_reply(&job, &message));
		}
		assert_memory_equal(job.data, written, sizeof(written));
		assert_memory_equal(memory + 9 * FILE_BYTES + 400, written, sizeof(written));
	}
}

static void a_refusal_is_reported_as_it_came(void **state)
{
	uint8_t data[400] = {};

	begin("");
	assert_int_equal(transfer("N99:0", PCCC_READ, data, 2), -EREMOTEIO);
	assert_int_equal(pccc_status_of(&client.message), PCCC_BAD_ADDRESS);
	assert_int_equal(transfer("N7:850", PCCC_WRITE, data, sizeof(data)), -EREMOTEIO);
	assert_int_equal(client.done, 228);
	assert_int_equal(transfer("N7:65535", PCCC_READ, data, 4), -ERANGE);
}

static void processors_are_identified(void **state)
{
	struct pccc_identity found;

	begin(STATUS_503);
	assert_int_equal(pccc_client_identify(&client, &found), 0);
	assert_string_equal(found.processor->name, "SLC 5/03");
	assert_string_equal(found.catalog, "5/03");
	assert_int_equal(found.series, 'B');
	assert_int_equal(found.revision, 4);
	assert_string_equal(found.mode, "run");
	begin(STATUS_502);
	assert_int_equal(pccc_client_identify(&client, &found), 0);
	assert_int_equal(found.fault, 0x20);
	begin(STATUS_PLC5);
	assert_int_equal(pccc_client_identify(&client, &found), 0);
	assert_true(found.processor->plc5);
	assert_string_equal(found.mode, "remote run");
	begin("00 EE");
	assert_int_equal(pccc_client_identify(&client, &found), 0);
	assert_null(found.processor);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(addresses_are_read_as_people_write_them),
		cmocka_unit_test(bad_addresses_say_why),
		cmocka_unit_test(values_have_the_processors_layout),
		cmocka_unit_test(requests_match_the_worked_frames),
		cmocka_unit_test(the_executor_answers_literal_commands),
		cmocka_unit_test(no_command_that_breaks_off_is_run),
		cmocka_unit_test(a_503_gives_256_words_in_three_packets),
		cmocka_unit_test(floats_suit_the_processor),
		cmocka_unit_test(every_function_splits_and_comes_back),
		cmocka_unit_test(a_refusal_is_reported_as_it_came),
		cmocka_unit_test(processors_are_identified),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
