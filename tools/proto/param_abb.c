// SPDX-License-Identifier: GPL-2.0
/* An ABB drive's parameters, by group and index; port 1 is what its FEIP-21 keeps elsewhere. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "enip_abb.h"
#include "param.h"

#define TRIPPING_FAULT 401
#define ACTIVE_WARNING 406
#define LATEST_FAULT 411
#define LATEST_FAULTS 3
#define REFRESH 5127

static const char *builtin(unsigned int variant, unsigned int port)
{
	return port ? "feip-21-settings" : ENIP_ABB_EDS;
}

/* 51.2 is refused: it may be 51.02, or 51.20 after a spreadsheet has had it. */
static bool parse_number(const char *text, unsigned int *number)
{
	char group[4], index[3], more;

	if (*text && strlen(text) <= 5 && !text[strspn(text, "0123456789")])
		*number = atoi(text);
	else if (sscanf(text, "%3[0-9]%*1[.,]%2[0-9]%c", group, index, &more) == 2 && atoi(group) &&
		 strlen(index) == 2)
		*number = enip_abb_number(atoi(group), atoi(index));
	else
		return false;
	return *number;
}

static void format_number(unsigned int number, char *label)
{
	if (number < 100)
		snprintf(label, PARAM_LABEL_SIZE, "%u", number);
	else
		snprintf(label, PARAM_LABEL_SIZE, "%02u.%02u", number / 100, number % 100);
}

static struct rio_cip_address address_of(unsigned int number)
{
	return (struct rio_cip_address){ .class_id = ENIP_ABB_PARAMETER_CLASS,
					 .instance = number / 100,
					 .attribute = number % 100 };
}

static bool address(const struct param *param, enum param_memory memory,
		    struct rio_cip_address *address)
{
	*address = address_of(param->number);
	return !param->about.path_size || param_cip_address(param, memory, address);
}

/* A real drive has a thousand more than any sheet of ours, and tells only their size. */
static int describe_unlisted(struct param_device *device, struct param *param, struct error *err)
{
	struct eds_param *about = &param->about;
	size_t size;

	if (param_get(device, address_of(param->number), err))
		return -1;
	size = device->message.size;
	if (size != 2 && size != 4)
		return error_refuse(err, EPROTO, "it has %zu bytes, and no data sheet", size);
	*about = (struct eds_param){
		.number = param->number,
		.type = cip_type_find(size == 2 ? CIP_UINT : CIP_DINT),
		.size = size,
		.name = "",
		.units = "",
		.help = "",
		.initial_text = "",
		.min = size == 2 ? 0 : INT32_MIN,
		.max = size == 2 ? UINT16_MAX : INT32_MAX,
		.multiplier = 1,
		.divisor = 1,
		.base = 1,
	};
	return 0;
}

static int describe(struct param_device *device, struct param *param, struct error *err)
{
	const struct eds_param *found = eds_param(param_sheet(device, param->port), param->number);

	if (!found)
		found = eds_param(device->builtin[param->port], param->number);
	if (found) {
		param->about = *found;
		return 0;
	}
	if (!param->port && param->number > 100)
		return describe_unlisted(device, param, err);
	error_refuse(err, EREMOTEIO, "the device has no such parameter");
	err->status = CIP_NO_OBJECT;
	return -1;
}

/* The device type follows the protocol, which a backup may well be about to change. */
static int identify(struct param_device *device, unsigned int port, struct param_identity *identity,
		    struct error *err)
{
	unsigned int vendor, product;

	if (param_cip_identify(device, port, identity, err))
		return -1;
	if (sscanf(identity->key, "%u.%*u.%u", &vendor, &product) == 2)
		snprintf(identity->key, sizeof(identity->key), "%u.%u", vendor, product);
	return 0;
}

static int restored(struct param_device *device, struct error *err)
{
	static const uint8_t refresh[] = { 1, 0 };

	if (param_set(device, address_of(REFRESH), refresh, sizeof(refresh), err))
		return error_prefix(err, "the values are written, but 51.27 (refresh) failed: ");
	return 0;
}

static int faults(struct param_device *device, unsigned int port, enum param_queue queue,
		  param_fault_visitor *visit, void *context, struct error *err)
{
	bool warnings = queue == PARAM_ALARMS;
	unsigned int first = warnings ? ACTIVE_WARNING : LATEST_FAULT, standing;

	if (param_get_number(device, address_of(warnings ? first : TRIPPING_FAULT), &standing, err))
		return -1;
	for (unsigned int i = 0; i < (warnings ? 1 : LATEST_FAULTS); i++) {
		struct param_fault fault = { 0 };

		if (param_get_number(device, address_of(first + i), &fault.code, err))
			return -1;
		fault.active = !i && fault.code == standing;
		fault.name = eds_enum_text(eds_param(device->builtin[0], first), fault.code) ?: "";
		if (fault.code)
			visit(context, &fault);
	}
	return 0;
}

static const struct param_profile abb_params = {
	.profile = RIO_PROFILE_ABB,
	.last_port = 1,
	.backup_ports = 3,
	.describe = describe,
	.each = param_cip_each,
	.address = address,
	.identify = identify,
	.builtin = builtin,
	.parse_number = parse_number,
	.format_number = format_number,
	.restored = restored,
	.faults = faults,
};

REGISTER(param_profile, abb_params);
