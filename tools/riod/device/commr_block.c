// SPDX-License-Identifier: GPL-2.0
/* The 20-COMM-R's block transfers. Their length says whether they are I/O or a message. */
#include <errno.h>
#include <string.h>

#include "commr_private.h"

#define IO_WORDS 18 /* the speed, then the Datalinks: two words for each */
#define IO_FIELD_SIZE 4
#define ILLEGAL_LENGTH (-6) /* the 1747-SN's code */

#define REQUEST_MARK 0x81
#define REQUEST_HEADER 10 /* bytes that the length counts before the data */
#define REPLY_HEADER 2 /* likewise */
#define REPLY_DATA 6 /* where the data starts */
#define STATUS_DPI 1
#define STATUS_CIP 2
#define STATUS_SIZE 1

/* Lets the last read of a handshake reach the wire before the adapter moves. */
#define MOVE_DELAY_MS 200

static bool is_message(size_t words)
{
	return words == 20 || words == 30 || words == COMMR_MESSAGE_WORDS_MAX;
}

/* Takes the port out of the instance's range, or from the port byte. False if they disagree. */
static bool find_port(struct rio_cip_address *address, unsigned int *port)
{
	*port = address->port;
	if (address->instance < DPI_RANGE_FIRST)
		return true;
	*port = (address->instance - DPI_RANGE_FIRST) / DPI_RANGE_SIZE ?: DPI_PORT_ADAPTER;
	address->instance %= DPI_RANGE_SIZE;
	return *port <= DPI_PORT_MAX && (!address->port || address->port == *port);
}

static void route(struct commr *adapter, struct rio_message *message)
{
	struct rio_cip_address *address = &message->address.cip;
	uint32_t asked = address->instance;
	unsigned int port;

	if (!find_port(address, &port)) {
		cip_refuse(message, CIP_NO_OBJECT);
	} else if (port == DPI_PORT_ADAPTER) {
		commr_update_items(adapter);
		dpi_unit_serve(&adapter->unit, message);
	} else if (port != DPI_PORT_DRIVE) {
		dpi_refuse(message, DPI_ROUTER_ERROR);
	} else if (!adapter->host->connected) {
		dpi_refuse(message, DPI_TRANSPORT_ERROR);
	} else {
		adapter->host->ops->request(adapter->host, message);
	}
	address->instance = asked;
}

/* Makes @message the request in @block, or the refusal of one that is malformed. */
static void decode_request(const struct rio_message *block, struct rio_message *message)
{
	struct cip_reader reader = { .data = block->data, .size = block->size };
	struct rio_cip_address *address = &message->address.cip;
	size_t length = cip_take(&reader, 2);
	unsigned int mark = cip_take(&reader, 1), service;

	address->port = cip_take(&reader, 1);
	service = cip_take(&reader, 2);
	address->service = service;
	address->class_id = cip_take(&reader, 2);
	address->instance = cip_take(&reader, 2);
	address->attribute = cip_take(&reader, 2);
	address->flags = RIO_CIP_F_ATTRIBUTE;

	if (mark != REQUEST_MARK) {
		dpi_refuse(message, DPI_TRANSPORT_ERROR);
	} else if (length < REQUEST_HEADER || length - REQUEST_HEADER > reader.size) {
		cip_refuse(message, CIP_NOT_ENOUGH_DATA);
	} else if (service > UINT8_MAX) {
		cip_refuse(message, CIP_SERVICE_NOT_SUPPORTED);
	} else {
		message->size = length - REQUEST_HEADER;
		memcpy(message->data, reader.data, message->size);
	}
}

static void encode_reply(struct commr *adapter, struct rio_message *message)
{
	uint8_t *reply = adapter->reply;

	if (message->size > sizeof(adapter->reply) - REPLY_DATA)
		cip_refuse(message, CIP_TOO_MUCH_DATA);
	memset(reply, 0, sizeof(adapter->reply));
	reply[0] = REPLY_HEADER + message->size;
	memcpy(reply + REPLY_DATA, message->data, message->size);
	adapter->message_failed = message->error;
	if (!message->error)
		return;
	reply[2] = STATUS_SIZE;
	reply[3] = message->flags & RIO_MESSAGE_F_DPI_STATUS ? STATUS_DPI : STATUS_CIP;
	reply[4] = message->status;
}

static void write_message(struct commr *adapter, const struct rio_message *block)
{
	struct rio_message message = { .type = RIO_MESSAGE_CIP };

	decode_request(block, &message);
	if (!message.error)
		route(adapter, &message);
	encode_reply(adapter, &message);
	adapter->reply_words = block->size / 2;
}

/* A reply is read once: one from an earlier request must never pass for a fresh one. */
static void read_message(struct commr *adapter, struct rio_message *block)
{
	if (!adapter->reply_words) {
		struct rio_message none = { 0 };

		dpi_refuse(&none, DPI_UNAVAILABLE);
		encode_reply(adapter, &none);
	}
	memcpy(block->data, adapter->reply, block->size);
	adapter->reply_words = 0;
	if (adapter->restart_ms > adapter->unit.now_ms + MOVE_DELAY_MS)
		adapter->restart_ms = adapter->unit.now_ms + MOVE_DELAY_MS;
}

/* A short block sets the words that it has. False if it has none of this field. */
static bool take_field(const struct rio_message *block, size_t index, uint32_t *value)
{
	size_t offset = index * IO_FIELD_SIZE;

	if (block->size <= offset)
		return false;
	if (block->size >= offset + IO_FIELD_SIZE)
		*value = cip_load(block->data + offset, IO_FIELD_SIZE);
	else
		*value = (*value & 0xffff0000) | cip_load(block->data + offset, 2);
	return true;
}

static void write_io(struct commr *adapter, const struct rio_message *block)
{
	struct dpi_io *io = &adapter->network;

	if (!adapter->half_rack) {
		take_field(block, 0, &io->speed);
	} else if (!adapter->told_of_reference && cip_load(block->data, block->size > 2 ? 4 : 2)) {
		commr_log(adapter,
			  "ignoring the speed reference in a block transfer: a 1/2 rack takes it from output words 2 and 3");
		adapter->told_of_reference = true;
	}
	for (int i = 0; i < DPI_DATALINKS; i++)
		io->valid |= take_field(block, 1 + i, &io->datalinks[i]) << i;
	commr_forward(adapter);
}

static void read_io(const struct commr *adapter, struct rio_message *block)
{
	const struct dpi_io *status = &adapter->host->status;
	uint8_t enabled = commr_datalink_mask(adapter);

	cip_store(block->data, IO_FIELD_SIZE, status->speed);
	for (int i = 0; i < DPI_DATALINKS; i++)
		cip_store(block->data + (1 + i) * IO_FIELD_SIZE, IO_FIELD_SIZE,
			  enabled >> i & 1 ? status->datalinks[i] : 0);
}

static void refuse_length(struct commr *adapter, struct rio_message *block)
{
	adapter->message_failed = true;
	block->error = EREMOTEIO;
	block->status = ILLEGAL_LENGTH;
	block->size = 0;
}

static void write_block(struct commr *adapter, struct rio_message *block)
{
	size_t words = block->size % 2 ? 0 : block->size / 2;

	if (is_message(words))
		write_message(adapter, block);
	else if (words && words <= IO_WORDS)
		write_io(adapter, block);
	else
		refuse_length(adapter, block);
	block->size = 0;
}

static void read_block(struct commr *adapter, struct rio_message *block)
{
	size_t words = block->address.block.words ?: adapter->reply_words ?: IO_WORDS;

	block->size = 2 * words;
	if (is_message(words))
		read_message(adapter, block);
	else if (words <= IO_WORDS)
		read_io(adapter, block);
	else
		refuse_length(adapter, block);
}

bool commr_is_message(const struct rio_message *request)
{
	return request->type == RIO_MESSAGE_CIP ||
	       (request->type == RIO_MESSAGE_BLOCK_WRITE && is_message(request->size / 2));
}

void commr_retract(struct device *device, struct rio_message *reply, unsigned int status)
{
	struct commr *adapter = (struct commr *)device;
	struct rio_message inner = { .type = RIO_MESSAGE_CIP };

	if (reply->type == RIO_MESSAGE_CIP) {
		cip_refuse(reply, status);
		return;
	}
	cip_refuse(&inner, status);
	encode_reply(adapter, &inner);
	commr_publish(adapter);
}

void commr_request(struct device *device, struct rio_message *message)
{
	struct commr *adapter = (struct commr *)device;

	if (message->type == RIO_MESSAGE_BLOCK_WRITE) {
		write_block(adapter, message);
	} else if (message->type == RIO_MESSAGE_BLOCK_READ) {
		read_block(adapter, message);
	} else if (message->type == RIO_MESSAGE_CIP) {
		route(adapter, message);
	} else {
		message->error = EOPNOTSUPP;
		message->size = 0;
	}
	commr_publish(adapter);
}
