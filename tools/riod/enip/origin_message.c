// SPDX-License-Identifier: GPL-2.0
/* An origin's messages: CIP as it is, PCCC inside CIP, and the class 3 connection for both. */
#include <errno.h>
#include <string.h>

#include "riod/enip/origin.h"

#define CHANNEL_INTERVAL_US 2000000
#define CHANNEL_MULTIPLIER 2
#define CHANNEL_LARGE (RIO_MESSAGE_DATA + 64)

#define REQUESTER_SIZE 7
#define PCCC_REPLY 0x40
#define PCCC_EXTENDED 0xf0

void enip_origin_put_channel(struct enip_origin *origin, struct enip_writer *writer)
{
	struct enip_writer path = ENIP_WRITER(origin->explicit_path);
	struct enip_open *open = &origin->explicit;
	struct enip_flow *flows[] = { &open->to_target, &open->to_origin };

	enip_origin_new_open(origin, open, &path);
	enip_segment_put(&path, ENIP_SEGMENT_CLASS, CIP_CLASS_ROUTER);
	enip_segment_put(&path, ENIP_SEGMENT_INSTANCE, 1);
	open->path = enip_reader(path.data, path.size);
	open->large = origin->channel == ENIP_WANT_LARGE;
	open->transport = ENIP_TRANSPORT_EXPLICIT;
	open->multiplier = CHANNEL_MULTIPLIER;
	for (size_t i = 0; i < ARRAY_SIZE(flows); i++) {
		flows[i]->interval_us = CHANNEL_INTERVAL_US;
		flows[i]->size = open->large ? CHANNEL_LARGE : ENIP_UNCONNECTED_MAX;
		flows[i]->variable = true;
	}
	enip_open_put(writer, open);
}

/* Old bridges refuse the large form in many ways, so any refusal leads to the next best thing. */
void enip_origin_channel_opened(struct enip_origin *origin, const struct enip_response *response)
{
	if (!response->status && enip_opened_parse(response->data, &origin->explicit))
		origin->channel = ENIP_CONNECTED;
	else
		origin->channel--;
}

static void put_pccc(struct enip_origin *origin, struct enip_writer *writer)
{
	static const struct rio_cip_address execute = { ENIP_CLASS_PCCC, 1,
							.service = ENIP_EXECUTE_PCCC };

	enip_request_put(writer, &execute);
	enip_put(writer, REQUESTER_SIZE, 1);
	enip_put(writer, origin->triad.vendor, 2);
	enip_put(writer, origin->triad.serial, 4);
	enip_put(writer, origin->message.address.pccc.command, 2);
	enip_put(writer, ++origin->transaction, 2);
}

int enip_origin_put_message(struct enip_origin *origin, struct enip_writer *writer)
{
	const struct rio_message *message = &origin->message;
	const struct rio_cip_address *cip = &message->address.cip;

	if (message->type == RIO_MESSAGE_PCCC)
		put_pccc(origin, writer);
	else if (message->type == RIO_MESSAGE_CIP && !cip->port && cip->class_id <= UINT16_MAX)
		enip_request_put(writer, cip);
	else
		return -EOPNOTSUPP;
	enip_put_bytes(writer, message->data, message->size);
	if (origin->channel == ENIP_CONNECTED &&
	    ENIP_COUNT_SIZE + writer->size > origin->explicit.to_target.size)
		return -EMSGSIZE;
	return 0;
}

/* A CIP status would be taken for an STS, so a refusal of the wrapping is an errno alone. */
static int unwrap_pccc(struct enip_origin *origin, const struct enip_response *response,
		       struct cip_reader *data)
{
	struct rio_message *message = &origin->message;
	size_t requester = cip_take(data, 1);
	unsigned int command, status;

	if (response->status == CIP_CONNECTION_FAILURE)
		return -EHOSTUNREACH;
	if (response->status)
		return response->status == CIP_PRIVILEGE_VIOLATION ? -EACCES : -EOPNOTSUPP;
	cip_take_bytes(data, requester - 1);
	command = cip_take(data, 1);
	status = cip_take(data, 1);
	if (cip_take(data, 2) != origin->transaction || data->overrun ||
	    command != (message->address.pccc.command | PCCC_REPLY))
		return -EPROTO;
	message->status = status;
	if (status == PCCC_EXTENDED)
		message->extended_status = cip_take(data, 1);
	return status ? -EREMOTEIO : 0;
}

void enip_origin_take_reply(struct enip_origin *origin, const struct enip_response *response)
{
	struct rio_message *message = &origin->message;
	struct cip_reader data = response->data;

	if (message->type == RIO_MESSAGE_PCCC) {
		message->error = -unwrap_pccc(origin, response, &data);
	} else {
		message->error = response->status ? EREMOTEIO : 0;
		message->status = response->status;
		message->extended_status = response->extended[0];
	}
	if (data.size > sizeof(message->data))
		message->error = EMSGSIZE;
	message->size = !message->error || message->error == EREMOTEIO ? data.size : 0;
	memcpy(message->data, data.data, message->size);
}
