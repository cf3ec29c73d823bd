// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "cip_server.h"

static const struct cip_attribute *find_attribute(const struct cip_level *level, unsigned int id)
{
	for (const struct cip_attribute *row = level->attributes;
	     row && (row->id || row->size || row->get || row->set); row++)
		if (id == row->id || (id > row->id && id <= row->last))
			return row;
	return NULL;
}

static unsigned int get_attribute(const struct cip_attribute *row, struct cip_call *call)
{
	if (row->get)
		return row->get(call);
	if (row->set)
		return CIP_NOT_GETTABLE;
	cip_put(call->reply, row->value, row->size);
	return CIP_OK;
}

static unsigned int set_attribute(const struct cip_attribute *row, struct cip_call *call)
{
	if (!row->set)
		return CIP_NOT_SETTABLE;
	if (row->size && call->request.size != row->size)
		return call->request.size < row->size ? CIP_NOT_ENOUGH_DATA : CIP_TOO_MUCH_DATA;
	return row->set(call);
}

static unsigned int serve_single(const struct cip_level *level, struct cip_call *call)
{
	const struct rio_cip_address *address = &call->reply->address.cip;
	const struct cip_attribute *row;

	if (!(address->flags & RIO_CIP_F_ATTRIBUTE))
		call->attribute = cip_take(&call->request, 1);
	if (call->request.overrun)
		return CIP_NOT_ENOUGH_DATA;
	row = find_attribute(level, call->attribute);
	if (!row)
		return CIP_ATTRIBUTE_NOT_SUPPORTED;
	/* Data after a get is ignored: scanners that count in words pad the attribute. */
	return address->service == CIP_GET_SINGLE ? get_attribute(row, call) :
						    set_attribute(row, call);
}

static unsigned int serve_all(const struct cip_level *level, struct cip_call *call)
{
	unsigned int status = CIP_OK;

	for (unsigned int id = 1; id <= level->all && !status; id++) {
		const struct cip_attribute *row = find_attribute(level, id);

		call->attribute = id;
		if (row)
			status = get_attribute(row, call);
	}
	return status;
}

static unsigned int dispatch(const struct cip_class *const *classes, struct cip_call *call)
{
	const struct rio_cip_address *address = &call->reply->address.cip;
	const struct cip_class *class;
	const struct cip_level *level;

	while (*classes && (*classes)->id != address->class_id)
		classes++;
	class = *classes;
	if (!class)
		return CIP_NO_OBJECT;
	call->class = class;
	if (call->instance &&
	    !(class->exists ? class->exists(call) : call->instance <= class->instances))
		return CIP_NO_OBJECT;

	level = call->instance ? &class->instance_level : &class->class_level;
	for (const struct cip_service_entry *row = level->services; row && row->handle; row++)
		if (row->code == address->service)
			return row->handle(call);
	if (address->service == CIP_GET_SINGLE || address->service == CIP_SET_SINGLE)
		return serve_single(level, call);
	if (address->service == CIP_GET_ALL && level->all)
		return serve_all(level, call);
	return CIP_SERVICE_NOT_SUPPORTED;
}

unsigned int cip_serve(const struct cip_class *const *classes, void *context,
		       struct rio_message *message)
{
	uint8_t request[RIO_MESSAGE_DATA];
	struct cip_call call = {
		.context = context,
		.instance = message->address.cip.instance,
		.attribute = message->address.cip.attribute,
		.request = { .data = request, .size = message->size },
		.reply = message,
	};
	unsigned int status = CIP_TOO_MUCH_DATA;

	message->error = 0;
	message->status = CIP_OK;
	message->extended_status = 0;
	message->size = 0;
	if (call.request.size <= sizeof(request)) {
		memcpy(request, message->data, call.request.size);
		status = dispatch(classes, &call);
	}
	if (status)
		cip_refuse(message, status);
	return message->status;
}
