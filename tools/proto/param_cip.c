// SPDX-License-Identifier: GPL-2.0
/* Parameters of any CIP device: from its EDS, or else from its Parameter objects. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "param.h"

#define PARAMETER_VALUE 1

enum {
	VENDOR = 1,
	DEVICE_TYPE,
	PRODUCT_CODE,
	REVISION,
	PRODUCT_NAME = 7
};

/* Asks the device for one parameter's description, or with a @number of 0 for all. */
static int upload(struct param_device *device, unsigned int number, struct eds **eds,
		  struct error *err)
{
	char cause[512], *text;
	int ret = number ? eds_upload_param(&device->source, &device->message, number, &text) :
			   eds_upload(&device->source, &device->message, &text);

	if (ret)
		return param_fail(device, ret, err);
	eds_free(*eds);
	*eds = eds_parse("the device's description", text, strlen(text), cause, sizeof(cause));
	free(text);
	return *eds ? 0 : error_refuse(err, EPROTO, "%s", cause);
}

static const struct eds_param *look_up(const struct eds *eds, unsigned int number)
{
	return eds ? eds_param(eds, number) : NULL;
}

static int describe_plainly(struct param_device *device, struct param *param, struct error *err)
{
	const struct eds_param *found = look_up(device->sheet, param->number) ?:
						look_up(device->builtin[0], param->number);

	if (found) {
		param->about = *found;
		return 0;
	}
	if (upload(device, param->number, &device->single, err))
		return -1;
	found = eds_param(device->single, param->number);
	if (!found) {
		error_refuse(err, EREMOTEIO, "the device has no such parameter");
		err->status = CIP_NO_OBJECT;
		return -1;
	}
	/* The next upload replaces the sheet, so nothing may point into it. */
	param->about = *found;
	snprintf(param->name, sizeof(param->name), "%s", found->name);
	snprintf(param->units, sizeof(param->units), "%s", found->units);
	param->about.name = param->name;
	param->about.units = param->units;
	param->about.help = "";
	param->about.initial_text = "";
	param->about.enum_count = 0;
	return 0;
}

/* A scaling factor may be the present value of another parameter. */
int param_cip_describe(struct param_device *device, struct param *param, struct error *err)
{
	struct eds_param *about = &param->about;
	int64_t *factors[] = { &about->multiplier, &about->divisor, &about->base, &about->offset };

	if (describe_plainly(device, param, err))
		return -1;
	for (size_t i = 0; about->descriptor & EDS_PARAM_SCALE_LINKS && i < 4; i++) {
		struct param source = { .number = about->links[i] };
		struct param_value value;

		if (!source.number)
			continue;
		snprintf(source.label, sizeof(source.label), "%u", source.number);
		if (describe_plainly(device, &source, err) ||
		    param_read(device, &source, PARAM_ACTIVE, &value, err))
			return -1;
		if (source.about.type->kind > CIP_KIND_BITS ||
		    (!value.raw && factors[i] != &about->offset))
			return error_refuse(err, EPROTO, "parameter %u gives it no usable scale",
					    source.number);
		*factors[i] = value.raw;
	}
	return 0;
}

int param_cip_each(struct param_device *device, unsigned int port, param_visitor *visit,
		   void *context, struct error *err)
{
	const struct eds *eds;
	struct param param;

	if (!param_sheet(device, port) && upload(device, 0, &device->sheet, err))
		return -1;
	eds = param_sheet(device, port);
	for (size_t i = 0; i < eds->param_count; i++) {
		if (param_describe(device, port, eds->params[i].number, &param, err) ||
		    visit(context, &param, err))
			return -1;
		if (device->source.progress)
			device->source.progress("reading parameters", i + 1, eds->param_count);
	}
	return 0;
}

bool param_cip_address(const struct param *param, enum param_memory memory,
		       struct rio_cip_address *address)
{
	if (param->about.path_size)
		return cip_path_parse(param->about.path, param->about.path_size, address) &&
		       address->flags & RIO_CIP_F_ATTRIBUTE;
	address->class_id = CIP_CLASS_PARAMETER;
	address->instance = param->number;
	address->attribute = PARAMETER_VALUE;
	return true;
}

int param_cip_identify(struct param_device *device, unsigned int port,
		       struct param_identity *identity, struct error *err)
{
	struct rio_cip_address address = { .class_id = CIP_CLASS_IDENTITY, .instance = 1 };
	const struct rio_message *reply = &device->message;
	unsigned int values[REVISION + 1];

	for (address.attribute = VENDOR; address.attribute <= REVISION; address.attribute++)
		if (param_get_number(device, address, &values[address.attribute], err))
			return -1;
	address.attribute = PRODUCT_NAME;
	if (param_get(device, address, err))
		return -1;
	snprintf(identity->name, sizeof(identity->name), "%.*s",
		 reply->size && reply->data[0] < reply->size ? reply->data[0] : 0, reply->data + 1);
	snprintf(identity->key, sizeof(identity->key), "%u.%u.%u", values[VENDOR],
		 values[DEVICE_TYPE], values[PRODUCT_CODE]);
	snprintf(identity->revision, sizeof(identity->revision), "%u.%u", values[REVISION] & 0xff,
		 values[REVISION] >> 8 & 0xff);
	return 0;
}

static const struct param_profile rack_params = {
	.backup_ports = 1,
	.describe = param_cip_describe,
	.each = param_cip_each,
	.address = param_cip_address,
	.identify = param_cip_identify,
};

REGISTER(param_profile, rack_params);
