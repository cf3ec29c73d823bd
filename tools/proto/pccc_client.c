// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "proto/pccc_client.h"
#include "proto/pccc_fields.h"

static struct rio_message *begin_diagnostic(struct pccc_client *client, uint8_t fnc)
{
	client->message = (struct rio_message){
		.type = RIO_MESSAGE_PCCC,
		.address.pccc.command = PCCC_CMD_DIAGNOSTIC,
	};
	pccc_put_byte(&client->message, fnc);
	return &client->message;
}

int pccc_client_identify(struct pccc_client *client, struct pccc_identity *identity)
{
	int ret = client->call(client, begin_diagnostic(client, PCCC_FNC_STATUS));

	if (!ret)
		pccc_identity_decode(client->message.data, client->message.size, identity);
	return ret;
}

int pccc_client_learn(struct pccc_client *client)
{
	struct pccc_identity identity;
	int ret;

	if (client->processor || client->asked)
		return 0;
	client->asked = true;
	ret = pccc_client_identify(client, &identity);
	if (!ret)
		client->processor = identity.processor;
	return ret == -EREMOTEIO ? 0 : ret;
}

int pccc_client_echo(struct pccc_client *client, const uint8_t *data, size_t size)
{
	struct rio_message *message = begin_diagnostic(client, PCCC_FNC_ECHO);
	int ret;

	pccc_put_data(message, data, size);
	ret = client->call(client, message);
	if (!ret && (message->size != size || memcmp(message->data, data, size)))
		return -EBADMSG;
	return ret;
}

bool pccc_client_is_plc5(const struct pccc_client *client)
{
	if (client->has_set)
		return client->set != PCCC_SET_SLC;
	return client->processor && client->processor->plc5;
}

static const struct pccc_function *choose_function(const struct pccc_client *client,
						   const struct pccc_address *address,
						   enum pccc_action action)
{
	enum pccc_set set = pccc_client_is_plc5(client) ? PCCC_SET_PLC5 : PCCC_SET_SLC;
	struct pccc_typed typed;

	if (!address->type)
		return pccc_function_for(PCCC_SET_BASIC, action);
	if (client->has_set)
		set = client->set;
	if (set == PCCC_SET_TYPED && !pccc_typed_of(address->kind, &typed))
		return NULL;
	return pccc_function_for(set, action);
}

/* A PLC-5 keeps the high word of a float first, which only its typed commands hide. */
static void order_words(const struct pccc_client *client, const struct pccc_transfer *transfer)
{
	const struct pccc_address *address = &transfer->address;
	enum pccc_set set = transfer->function->set;
	bool wide = address->kind == PCCC_FLOAT || address->kind == PCCC_LONG;

	if (wide && client->swap_words != (set == PCCC_SET_PLC5 || set == PCCC_SET_ASCII))
		pccc_swap_words(transfer->data, transfer->size);
}

static int run(struct pccc_client *client, struct pccc_transfer transfer, enum pccc_action action)
{
	int ret = 0;

	memset(&client->message, 0, sizeof(client->message));
	transfer.function = choose_function(client, &transfer.address, action);
	if (!transfer.function)
		return -EPROTOTYPE;
	if (!pccc_transfer_fits(&transfer))
		return -ERANGE;
	transfer.address.plc5 = pccc_client_is_plc5(client);
	transfer.limit = client->processor ? client->processor->limit : 0;

	order_words(client, &transfer);
	while (!ret && !pccc_transfer_is_done(&transfer)) {
		pccc_transfer_request(&transfer, &client->message);
		ret = client->call(client, &client->message);
		if (!ret && !pccc_transfer_reply(&transfer, &client->message))
			ret = -EBADMSG;
	}
	order_words(client, &transfer);
	client->done = transfer.done;
	return ret;
}

/*
 * Most processors know the SLC set, so a short transfer tries that without asking first: on a
 * radio each exchange is dear. Only a refusal makes it look whether this is a PLC-5.
 */
int pccc_client_transfer(struct pccc_client *client, const struct pccc_address *address,
			 enum pccc_action action, uint8_t *data, size_t size, uint16_t mask)
{
	struct pccc_transfer transfer = {
		.address = *address,
		.data = data,
		.size = size,
		.mask = mask,
		.word_addresses = client->word_addresses,
	};
	struct rio_message refusal;
	int ret;

	client->done = 0;
	ret = size > pccc_processors->limit ? pccc_client_learn(client) : 0;
	if (!ret)
		ret = run(client, transfer, action);
	if (ret != -EREMOTEIO || client->processor || client->asked || client->has_set ||
	    !address->type)
		return ret;

	refusal = client->message;
	if (!pccc_client_learn(client) && pccc_client_is_plc5(client))
		return run(client, transfer, action);
	client->message = refusal;
	return ret;
}
