// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "proto/pccc_fields.h"
#include "proto/pccc_server.h"

#define CMD_PRIORITY 0x20
#define NO_FNC (-1)
/* A size byte can ask for no more, and it fits in any reply. */
#define READ_MAX 255

struct job {
	struct pccc_server *server;
	struct pccc_reader in;
	struct rio_message *reply;
	bool extended; /* its command set has extended status codes */
	bool commit; /* a command with several parts is first run without this */
};

static unsigned int locate(const struct job *job, struct pccc_range range, size_t *at)
{
	static const uint16_t statuses[][2] = {
		[PCCC_NO_SUCH_ADDRESS] = { PCCC_BAD_ADDRESS, PCCC_LEADS_NOWHERE },
		[PCCC_RUNS_PAST_END] = { PCCC_BAD_ADDRESS, PCCC_OVERRUN },
		[PCCC_PROTECTED] = { PCCC_LOCKED_OUT, PCCC_NO_PRIVILEGE },
	};

	if (job->in.failed || !range.size)
		return PCCC_BAD_COMMAND;
	return statuses[job->server->locate(job->server, &range, at)][job->extended];
}

/* The command must end here. */
static unsigned int fetch(struct job *job, int file, size_t offset, size_t size)
{
	unsigned int status;
	size_t at;

	if (job->in.left || size > READ_MAX)
		return PCCC_BAD_COMMAND;
	status = locate(job, (struct pccc_range){ file, offset, size, false }, &at);
	if (!status && job->commit)
		pccc_put_data(job->reply, job->server->memory + at, size);
	return status;
}

static unsigned int store(struct job *job, int file, size_t offset, const uint8_t *data,
			  const uint8_t *mask, size_t size)
{
	size_t at;
	unsigned int status = locate(job, (struct pccc_range){ file, offset, size, true }, &at);

	if (!status && job->commit)
		job->server->store(job->server, at, data, mask, size);
	return status;
}

static unsigned int store_rest(struct job *job, int file, size_t offset)
{
	return store(job, file, offset, job->in.data, NULL, job->in.left);
}

static size_t take_basic_address(struct job *job)
{
	return pccc_take_word(&job->in) * (job->server->word_addresses ? 2 : 1);
}

static unsigned int basic_read(struct job *job)
{
	size_t offset = take_basic_address(job);

	return fetch(job, PCCC_NONE, offset, pccc_take_byte(&job->in));
}

static unsigned int basic_write(struct job *job)
{
	return store_rest(job, PCCC_NONE, take_basic_address(job));
}

static unsigned int basic_bits(struct job *job)
{
	unsigned int status;

	do {
		size_t offset = pccc_take_word(&job->in);
		uint8_t set = pccc_take_byte(&job->in), reset = pccc_take_byte(&job->in);
		uint8_t data = set & ~reset, mask = set | reset;

		status = store(job, PCCC_NONE, offset, &data, &mask, 1);
	} while (!status && job->in.left);
	return status;
}

static unsigned int echo(struct job *job)
{
	if (job->commit)
		pccc_put_data(job->reply, job->in.data, job->in.left);
	return PCCC_OK;
}

static unsigned int report_status(struct job *job)
{
	uint8_t block[24] = { 0x00, 0xee, 0x34, 0x49, 0x00, [23] = 0x3f << 2 };

	if (job->server->half_duplex)
		block[2] = 0x36;
	memcpy(block + 5, "rio        ", 11);
	block[18] = job->server->running ? 0x06 : 0x01;
	if (job->commit)
		pccc_put_data(job->reply, block, sizeof(block));
	return PCCC_OK;
}

static size_t offset_of(const struct pccc_address *address, size_t element_size)
{
	return address->element * element_size + 2 * MAX(address->sub, 0);
}

/* The start of a word range or typed command, whose counts are in some unit. */
struct span {
	size_t skipped, total;
	struct pccc_address address;
};

static unsigned int take_span(struct job *job, struct span *span)
{
	span->skipped = pccc_take_word(&job->in);
	span->total = pccc_take_word(&job->in);
	return pccc_take_address(&job->in, &span->address);
}

/* No packet is run unless the whole transfer can be. A binary address tells no type. */
static unsigned int place_span(struct job *job, const struct span *span, size_t unit, bool write,
			       size_t *offset)
{
	const struct pccc_address *address = &span->address;
	size_t start = offset_of(address, address->type ? pccc_element_size(address) : unit), at;

	*offset = start + span->skipped * unit;
	return locate(job, (struct pccc_range){ address->file, start, span->total * unit, write },
		      &at);
}

static unsigned int range_read(struct job *job)
{
	struct span span;
	size_t offset;

	return take_span(job, &span)				 ?:
		       place_span(job, &span, 2, false, &offset) ?:
		       fetch(job, span.address.file, offset, pccc_take_byte(&job->in));
}

static unsigned int range_write(struct job *job)
{
	struct span span;
	size_t offset;
	unsigned int status = take_span(job, &span) ?: place_span(job, &span, 2, true, &offset);

	if (status)
		return status;
	return job->in.left % 2 ? PCCC_BAD_COMMAND : store_rest(job, span.address.file, offset);
}

static unsigned int modify(struct job *job)
{
	struct pccc_address address;
	uint8_t data[2], mask[2];
	unsigned int status;
	uint16_t keep;

	do {
		status = pccc_take_address(&job->in, &address);
		if (status)
			break;
		keep = pccc_take_word(&job->in);
		pccc_set_word(data, pccc_take_word(&job->in));
		pccc_set_word(mask, ~keep | pccc_word(data));
		status = store(job, address.file, offset_of(&address, pccc_element_size(&address)),
			       data, mask, sizeof(data));
	} while (!status && job->in.left);
	return status;
}

static unsigned int typed_read(struct job *job)
{
	struct pccc_typed typed;
	struct span span;
	size_t offset;
	unsigned int status = take_span(job, &span);

	if (status)
		return status;
	if (!pccc_typed_of(span.address.kind, &typed))
		return PCCC_BAD_TYPE;
	typed.size = pccc_take_word(&job->in) * typed.element_size;
	if (job->commit)
		pccc_put_typed(job->reply, &typed);
	return place_span(job, &span, typed.element_size, false, &offset) ?:
		       fetch(job, span.address.file, offset, typed.size);
}

static unsigned int typed_write(struct job *job)
{
	struct pccc_typed typed;
	struct span span;
	size_t offset;
	unsigned int status = take_span(job, &span);

	if (status)
		return status;
	pccc_take_typed(&job->in, &typed);
	if (job->in.failed || typed.size != job->in.left)
		return PCCC_BAD_COMMAND;
	if (typed.element_size != (typed.id == PCCC_ID_FLOAT ? 4U : 2U) ||
	    typed.size % typed.element_size ||
	    (span.address.type && typed.element_size != pccc_value_size(&span.address)))
		return PCCC_BAD_TYPE;
	return place_span(job, &span, typed.element_size, true, &offset) ?:
		       store_rest(job, span.address.file, offset);
}

static unsigned int take_slc(struct job *job, bool has_sub, struct pccc_range *range)
{
	struct pccc_address address = {};

	range->size = pccc_take_byte(&job->in);
	range->file = pccc_take_level(&job->in);
	address.type = pccc_type_coded(pccc_take_byte(&job->in));
	address.element = pccc_take_level(&job->in);
	address.sub = has_sub ? pccc_take_level(&job->in) : 0;
	range->offset = offset_of(&address, pccc_element_size(&address));
	return address.type ? PCCC_OK : PCCC_BAD_COMMAND;
}

static unsigned int slc_read(struct job *job, bool has_sub)
{
	struct pccc_range range;

	return take_slc(job, has_sub, &range) ?: fetch(job, range.file, range.offset, range.size);
}

static unsigned int slc_write(struct job *job, bool has_sub, bool masked)
{
	uint8_t mask[UINT8_MAX + 1];
	struct pccc_range range;
	unsigned int status = take_slc(job, has_sub, &range);
	uint16_t bits = masked ? pccc_take_word(&job->in) : UINT16_MAX;

	if (status || range.size != job->in.left)
		return PCCC_BAD_COMMAND;
	for (size_t i = 0; i < range.size; i += 2)
		pccc_set_word(mask + i, bits);
	return store(job, range.file, range.offset, job->in.data, masked ? mask : NULL, range.size);
}

static unsigned int slc_read2(struct job *job)
{
	return slc_read(job, false);
}

static unsigned int slc_read3(struct job *job)
{
	return slc_read(job, true);
}

static unsigned int slc_write2(struct job *job)
{
	return slc_write(job, false, false);
}

static unsigned int slc_write3(struct job *job)
{
	return slc_write(job, true, false);
}

static unsigned int slc_masked(struct job *job)
{
	return slc_write(job, true, true);
}

static const struct handler {
	uint8_t cmd;
	int fnc;
	bool extended;
	unsigned int (*run)(struct job *job);
} handlers[] = {
	{ PCCC_CMD_PROTECTED_WRITE, NO_FNC, false, basic_write },
	{ PCCC_CMD_READ, NO_FNC, false, basic_read },
	{ PCCC_CMD_PROTECTED_BITS, NO_FNC, false, basic_bits },
	{ PCCC_CMD_BITS, NO_FNC, false, basic_bits },
	{ PCCC_CMD_WRITE, NO_FNC, false, basic_write },
	{ PCCC_CMD_DIAGNOSTIC, PCCC_FNC_ECHO, false, echo },
	{ PCCC_CMD_DIAGNOSTIC, PCCC_FNC_STATUS, false, report_status },
	{ PCCC_CMD_FILES, PCCC_FNC_RANGE_WRITE, true, range_write },
	{ PCCC_CMD_FILES, PCCC_FNC_RANGE_READ, true, range_read },
	{ PCCC_CMD_FILES, PCCC_FNC_MODIFY, true, modify },
	{ PCCC_CMD_FILES, PCCC_FNC_TYPED_WRITE, true, typed_write },
	{ PCCC_CMD_FILES, PCCC_FNC_TYPED_READ, true, typed_read },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_READ2, false, slc_read2 },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_READ3, false, slc_read3 },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE2, false, slc_write2 },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_WRITE3, false, slc_write3 },
	{ PCCC_CMD_FILES, PCCC_FNC_SLC_MASKED, false, slc_masked },
};

static const struct handler *find_handler(const struct rio_message *command)
{
	for (size_t i = 0; i < ARRAY_SIZE(handlers); i++)
		if (handlers[i].cmd == (command->address.pccc.command & ~CMD_PRIORITY) &&
		    (handlers[i].fnc == NO_FNC ||
		     (command->size && handlers[i].fnc == command->data[0])))
			return &handlers[i];
	return NULL;
}

void pccc_server_execute(struct pccc_server *server, struct rio_message *message)
{
	const struct handler *handler = find_handler(message);
	unsigned int status = handler ? PCCC_OK : PCCC_BAD_COMMAND;
	uint8_t command[RIO_MESSAGE_DATA];
	size_t size = message->size;

	memcpy(command, message->data, size);
	message->size = 0;
	for (int commit = 0; commit <= 1 && !status; commit++) {
		struct job job = {
			.server = server,
			.in = { .data = command, .left = size },
			.reply = message,
			.extended = handler->extended,
			.commit = commit,
		};

		if (handler->fnc != NO_FNC)
			pccc_take_byte(&job.in);
		status = handler->run(&job);
	}
	pccc_set_status(message, status);
}
