// SPDX-License-Identifier: GPL-2.0
/* What a CIP request asks and what its reply says, on either network. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "decode/private.h"
#include "proto/cip_names.h"

#define PARTIAL_TRANSFER 0x06

static const struct cip_attribute_name *attribute_of(const struct rio_cip_address *address)
{
	if (!address->instance || !(address->flags & RIO_CIP_F_ATTRIBUTE))
		return NULL;
	return cip_attribute_named(address->class_id, address->attribute);
}

static bool is_pccc(const struct cip_asked *asked)
{
	return asked->address.class_id == ENIP_CLASS_PCCC &&
	       asked->address.service == ENIP_EXECUTE_PCCC;
}

/* The command follows the requester's ID, whose first byte is its length. */
static bool say_pccc(struct decoder *decoder, struct cip_asked *asked, struct cip_reader data)
{
	if (!is_pccc(asked) || !data.size || !cip_take_bytes(&data, *data.data))
		return false;
	item_say(decoder, "PCCC ");
	decode_pccc(decoder, data, &asked->pccc);
	return true;
}

static void say_value(struct decoder *decoder, const struct rio_cip_address *address,
		      struct cip_reader data)
{
	const struct cip_attribute_name *attribute = attribute_of(address);
	enum cip_kind kind = attribute ? attribute->kind : CIP_KIND_OTHER;
	bool number = data.size == 1 || data.size == 2 || data.size == 4;

	item_field(decoder, "data", DECODE_BYTES, data.data, data.size);
	if (kind == CIP_KIND_TEXT && data.size && *data.data == data.size - 1)
		item_say(decoder, ": \"%.*s\"", *data.data, (const char *)data.data + 1);
	else if (kind == CIP_KIND_UNSIGNED && number)
		item_say(decoder, ": %" PRIu64, cip_load(data.data, data.size));
	else if (kind == CIP_KIND_SIGNED && number)
		item_say(decoder, ": %" PRId64, cip_load_signed(data.data, data.size));
	else if (kind == CIP_KIND_BITS && number)
		item_say(decoder, ": 0x%0*" PRIx64, 2 * (int)data.size,
			 cip_load(data.data, data.size));
	else
		item_bytes(decoder, data.data, data.size);
}

static void say_service(struct decoder *decoder, uint32_t class_id, unsigned int service)
{
	const char *name = cip_service_name(class_id, service);

	if (name)
		item_say(decoder, "%s", name);
	else
		item_say(decoder, "service 0x%02x", service);
}

static void say_address(struct decoder *decoder, const struct rio_cip_address *address)
{
	const struct cip_attribute_name *attribute = attribute_of(address);
	const char *name = cip_class_name(address->class_id);

	if (name)
		item_say(decoder, " %s", name);
	else
		item_say(decoder, " class 0x%02x", address->class_id);
	item_say(decoder, name ? " %u" : " instance %u", address->instance);
	if (address->flags & RIO_CIP_F_ATTRIBUTE)
		item_say(decoder, " attribute %u", address->attribute);
	if (attribute)
		item_say(decoder, " (%s)", attribute->name);
}

static void put_address(struct decoder *decoder, const struct rio_cip_address *address)
{
	item_number(decoder, "service", address->service);
	if (!address->class_id || (address->class_id == CIP_CLASS_SYMBOL && !address->instance))
		return;
	item_number(decoder, "class", address->class_id);
	item_number(decoder, "instance", address->instance);
	if (address->flags & RIO_CIP_F_ATTRIBUTE)
		item_number(decoder, "attribute", address->attribute);
}

void decode_cip_request(struct decoder *decoder, struct cip_asked *asked, const char *tag,
			struct cip_reader data)
{
	const struct rio_cip_address *address = &asked->address;
	const char *said = strchr(decoder->item.text, '\0');
	bool obvious = address->class_id == ENIP_CLASS_MANAGER ||
		       address->class_id == CIP_CLASS_DEVICENET ||
		       address->class_id == CIP_CLASS_ROUTER;

	put_address(decoder, address);
	if (say_pccc(decoder, asked, data)) {
		strcpy(asked->text, "PCCC");
		return;
	}
	say_service(decoder, address->class_id, address->service);
	/* A service that only one object has names it well enough. */
	obvious &= cip_service_name(address->class_id, address->service) &&
		   (address->service == ENIP_MULTIPLE || !cip_service_name(0, address->service));
	if (tag)
		item_say(decoder, " %s", tag);
	else if (!obvious)
		say_address(decoder, address);
	snprintf(asked->text, sizeof(asked->text), "%.*s", ASKED_TEXT_SIZE - 1, said);
	if (data.size)
		say_value(decoder, address, data);
}

static void say_refusal(struct decoder *decoder, const struct enip_response *response)
{
	unsigned int extended = response->extended[0];
	const char *name = NULL;

	if (response->status == CIP_CONNECTION_FAILURE && response->extended_count)
		name = enip_refusal_name(extended);
	item_say(decoder, ": %s (status 0x%02x", name ?: cip_status_name(response->status),
		 response->status);
	if (response->extended_count) {
		item_number(decoder, "extended_status", extended);
		item_say(decoder, ", extended status 0x%02x", extended);
	}
	item_say(decoder, ")");
	if (name && response->extended_count > 1 && extended >= ENIP_BAD_CONFIG_SIZE &&
	    extended <= ENIP_BAD_INPUT_SIZE)
		item_say(decoder, "; it wants %u bytes, headers included", response->extended[1]);
	decoder->item.problem |= response->status != PARTIAL_TRANSFER;
}

void decode_cip_reply(struct decoder *decoder, struct cip_asked *asked,
		      const struct enip_response *response)
{
	struct cip_reader data = response->data;

	if (*asked->text)
		put_address(decoder, &asked->address);
	item_number(decoder, "service", response->service);
	item_number(decoder, "status", response->status);
	if (!response->status && say_pccc(decoder, asked, data))
		return;

	item_say(decoder, "reply to %s", asked->text);
	if (!*asked->text)
		say_service(decoder, 0, response->service);
	if (response->status)
		say_refusal(decoder, response);
	if (!response->status && !data.size)
		item_say(decoder, ": done");
	else if (!response->status || response->status == PARTIAL_TRANSFER)
		say_value(decoder, &asked->address, data);
}
