// SPDX-License-Identifier: GPL-2.0
/* The Ultra 100's objects, apart from those that the DeviceNet stack serves. */
#include <string.h>

#include "ultra.h"

#define FIND_NEXT_INSTANCE 0x11
#define DELETE 0x09

#define NAME_MAX_LENGTH 16
#define UNITS_MAX_LENGTH 4

static struct ultra *ultra_of(const struct cip_call *call)
{
	return call->context;
}

static unsigned int answer(struct cip_call *call, uint64_t value, size_t size)
{
	cip_put(call->reply, value, size);
	return CIP_OK;
}

static unsigned int answer_text(struct cip_call *call, const char *text, size_t most)
{
	size_t length = strnlen(text, most);

	cip_put(call->reply, length, 1);
	cip_put_bytes(call->reply, text, length);
	return CIP_OK;
}

/* Identity: the drive, and the four programs in it. */

#define IDENTITIES 5
#define TYPE_COMPONENT 105
#define STATUS_OWNED 0x0001
#define STATUS_MAJOR_FAULT 0x0400
#define SERIAL_BASE 0x13980000

static unsigned int identity_get(struct cip_call *call)
{
	static const struct {
		const char *name;
		unsigned int version;
	} parts[IDENTITIES + 1] = {
		[1] = { NULL, ULTRA_MAIN_VERSION },
		[2] = { "Drive Main Firmware", ULTRA_MAIN_VERSION },
		[3] = { "Drive Boot Firmware", ULTRA_BOOT_VERSION },
		[4] = { "DeviceNet Boot Firmware", ULTRA_BOOT_VERSION },
		[5] = { "DeviceNet Main Firmware", ULTRA_MAIN_VERSION },
	};
	const struct ultra *ultra = ultra_of(call);
	const struct eds *eds = ultra->params.eds;
	unsigned int version = ultra_get(ultra, parts[call->instance].version);
	const char *part = parts[call->instance].name;

	switch (call->attribute) {
	case 1:
		return answer(call, eds->vendor, 2);
	case 2:
		return answer(call, part ? TYPE_COMPONENT : eds->device_type, 2);
	case 3:
		return answer(call, part ? 1 : eds->product_code, 2);
	case 4:
		return answer(call, version / 100 | version % 100 << 8, 2);
	case 5:
		return answer(call,
			      (ultra->contact != DEVICE_LOST ? STATUS_OWNED : 0) |
				      (ultra->state.faulted ? STATUS_MAJOR_FAULT : 0),
			      2);
	case 6:
		return answer(call, SERIAL_BASE + ultra->setup->address, 4);
	default:
		return answer_text(call, part ? part : eds->product_name, UINT8_MAX);
	}
}

/* Type 0 is a power cycle, and type 1 a return to the factory's settings first. */
static unsigned int identity_reset(struct cip_call *call)
{
	unsigned int type = call->request.size ? cip_take(&call->request, 1) : 0;
	unsigned int status = cip_take_end(&call->request);

	if (!status && type > 1)
		status = CIP_INVALID_PARAMETER;
	if (!status && type == 1)
		status = ultra_restore_factory(ultra_of(call));
	if (!status)
		ultra_reset(ultra_of(call));
	return status;
}

/* The instances after the one addressed. A 0 ends the list, if there is room for it. */
static unsigned int identity_find_next(struct cip_call *call)
{
	unsigned int room = cip_take(&call->request, 1), left = IDENTITIES - call->instance + 1;
	unsigned int count = room < left ? room : left;

	cip_put(call->reply, count, 1);
	for (unsigned int i = 1; i <= count; i++)
		cip_put(call->reply, (call->instance + i) % (IDENTITIES + 1), 2);
	return cip_take_end(&call->request);
}

static const struct cip_attribute identity_class_attributes[] = {
	{ .id = 1, .size = 2, .value = 1 },
	{ .id = 2, .size = 2, .value = IDENTITIES },
	{},
};

static const struct cip_service_entry identity_class_services[] = {
	{ FIND_NEXT_INSTANCE, identity_find_next },
	{},
};

static const struct cip_attribute identity_attributes[] = {
	{ .id = 1, .last = 7, .get = identity_get },
	{},
};

static const struct cip_service_entry identity_services[] = {
	{ CIP_RESET, identity_reset },
	{ FIND_NEXT_INSTANCE, identity_find_next },
	{},
};

static const struct cip_class identity_class = {
	.id = CIP_CLASS_IDENTITY,
	.class_level = { identity_class_attributes, identity_class_services },
	.instance_level = { identity_attributes, identity_services, 7 },
	.instances = IDENTITIES,
};

/* Assembly */

static unsigned int assembly_get(struct cip_call *call)
{
	const struct ultra *ultra = ultra_of(call);
	bool input = call->instance == ULTRA_ASSEMBLY_FEEDBACK;

	if (call->instance == ULTRA_ASSEMBLY_STATUS)
		return answer(call, ultra_get(ultra, ULTRA_IO_STATUS), 4);
	cip_put_bytes(call->reply, input ? ultra->device.inputs : ultra->state.outputs,
		      ultra_assembly_size(call->instance));
	return CIP_OK;
}

static unsigned int assembly_set(struct cip_call *call)
{
	size_t size = ultra_assembly_size(call->instance);
	const uint8_t *data = cip_take_bytes(&call->request, size);
	unsigned int status = cip_take_end(&call->request);

	if (call->instance != ULTRA_ASSEMBLY_COMMAND && call->instance < ULTRA_ASSEMBLY_POINTER)
		return CIP_NOT_SETTABLE;
	if (status)
		return status;
	return ultra_io_write(ultra_of(call), &call->reply->address.cip, data, size);
}

static const struct cip_attribute assembly_class_attributes[] = {
	{ .id = 1, .size = 2, .value = 2 },
	{ .id = 2, .size = 2, .value = ULTRA_ASSEMBLY_DATA },
	{},
};

static const struct cip_attribute assembly_attributes[] = {
	{ .id = 3, .get = assembly_get, .set = assembly_set },
	{},
};

static const struct cip_class assembly_class = {
	.id = CIP_CLASS_ASSEMBLY,
	.class_level = { assembly_class_attributes },
	.instance_level = { assembly_attributes },
	.instances = ULTRA_ASSEMBLY_DATA,
};

/* Connection: the stack serves this class, and sends only word that one has ended. */

static unsigned int connection_ended(struct cip_call *call)
{
	ultra_io_connection_ended(ultra_of(call), call->instance, cip_take(&call->request, 1));
	return CIP_OK;
}

static const struct cip_service_entry connection_services[] = {
	{ DELETE, connection_ended },
	{},
};

static const struct cip_class connection_class = {
	.id = CIP_CLASS_CONNECTION,
	.instance_level = { .services = connection_services },
	.instances = UINT16_MAX,
};

/* Parameter */

/* It has instances, they have all attributes, and a write is stored at once. */
#define PARAMETER_CLASS_DESCRIPTOR 0x000b

static const struct eds_param *param_of(const struct cip_call *call)
{
	return eds_param(ultra_of(call)->params.eds, call->instance);
}

static bool parameter_exists(const struct cip_call *call)
{
	return param_of(call);
}

static unsigned int parameter_count(struct cip_call *call)
{
	return answer(call, ultra_of(call)->params.eds->param_count, 2);
}

static unsigned int parameter_get(struct cip_call *call)
{
	return answer(call, params_get(&ultra_of(call)->params, call->instance),
		      param_of(call)->size);
}

static unsigned int parameter_set(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);
	int64_t value = eds_raw(param, cip_take(&call->request, param->size));
	unsigned int status = cip_take_end(&call->request);

	if (param->descriptor & EDS_PARAM_READ_ONLY)
		return CIP_NOT_SETTABLE;
	return status ? status : ultra_write(ultra_of(call), param->number, value);
}

/* There is no link path and no help, and types have the numbers of early DeviceNet. */
static unsigned int parameter_describe(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);
	const struct {
		int64_t value;
		unsigned int size;
	} numbers[] = {
		[2] = { 0, 1 },
		[4] = { param->descriptor, 2 },
		[5] = { param->type->old_code, 1 },
		[6] = { param->size, 1 },
		[9] = { 0, 1 },
		[10] = { param->min, param->size },
		[11] = { param->max, param->size },
		[12] = { param->initial, param->size },
		[13] = { param->multiplier, 2 },
		[14] = { param->divisor, 2 },
		[15] = { param->base, 2 },
		[16] = { param->offset, 2 },
		[17] = { param->links[0], 2 },
		[18] = { param->links[1], 2 },
		[19] = { param->links[2], 2 },
		[20] = { param->links[3], 2 },
		[21] = { param->precision, 1 },
	};

	if (call->attribute == 7)
		return answer_text(call, param->name, NAME_MAX_LENGTH);
	if (call->attribute == 8)
		return answer_text(call, param->units, UNITS_MAX_LENGTH);
	return answer(call, numbers[call->attribute].value, numbers[call->attribute].size);
}

static unsigned int parameter_enum_string(struct cip_call *call)
{
	const struct rio_cip_address *address = &call->reply->address.cip;
	const struct eds_param *param = param_of(call);
	unsigned int number, status;
	const char *text;

	/* On DeviceNet an attribute and a first data byte are the same thing. */
	if (address->flags & RIO_CIP_F_ATTRIBUTE && !call->request.size)
		number = address->attribute;
	else
		number = cip_take(&call->request, 1);
	status = cip_take_end(&call->request);
	text = eds_enum_text(param, number);
	if (!(param->descriptor & EDS_PARAM_ENUM))
		return CIP_SERVICE_NOT_SUPPORTED;
	if (status)
		return status;
	return text ? answer_text(call, text, NAME_MAX_LENGTH) : CIP_INVALID_PARAMETER;
}

static const struct cip_attribute parameter_class_attributes[] = {
	{ .id = 1, .size = 2, .value = 1 },
	{ .id = 2, .get = parameter_count },
	{ .id = 8, .size = 2, .value = PARAMETER_CLASS_DESCRIPTOR },
	{ .id = 9, .size = 2, .value = 0 },
	{},
};

static const struct cip_attribute parameter_attributes[] = {
	{ .id = 1, .get = parameter_get, .set = parameter_set },
	{ .id = 2, .last = 21, .get = parameter_describe },
	{},
};

static const struct cip_service_entry parameter_services[] = {
	{ CIP_GET_ENUM_STRING, parameter_enum_string },
	{},
};

static const struct cip_class parameter_class = {
	.id = CIP_CLASS_PARAMETER,
	.class_level = { parameter_class_attributes },
	.instance_level = { parameter_attributes, parameter_services, 21 },
	.exists = parameter_exists,
};

/* Parameter Group. The EDS numbers them from 1, without gaps. */

static bool group_exists(const struct cip_call *call)
{
	return call->instance <= ultra_of(call)->params.eds->group_count;
}

static unsigned int group_count(struct cip_call *call)
{
	return answer(call, ultra_of(call)->params.eds->group_count, 2);
}

static unsigned int group_get(struct cip_call *call)
{
	const struct eds_group *group = &ultra_of(call)->params.eds->groups[call->instance - 1];

	if (call->attribute == 1)
		return answer_text(call, group->name, NAME_MAX_LENGTH);
	if (call->attribute == 2)
		return answer(call, group->member_count, 2);
	if (call->attribute - 3U >= group->member_count)
		return CIP_ATTRIBUTE_NOT_SUPPORTED;
	return answer(call, group->members[call->attribute - 3], 2);
}

static const struct cip_attribute group_class_attributes[] = {
	{ .id = 2, .get = group_count },
	{},
};

static const struct cip_attribute group_attributes[] = {
	{ .id = 1, .last = UINT8_MAX, .get = group_get },
	{},
};

static const struct cip_class group_class = {
	.id = CIP_CLASS_PARAMETER_GROUP,
	.class_level = { group_class_attributes },
	.instance_level = { group_attributes },
	.exists = group_exists,
};

void ultra_serve(struct ultra *ultra, struct rio_message *message)
{
	static const struct cip_class *const classes[] = {
		&ultra_bench_class,
		&identity_class,
		&assembly_class,
		&connection_class,
		&parameter_class,
		&group_class,
		NULL,
	};

	/* Make-believe terminals must not run a real drive. */
	cip_serve(classes + !!ultra->proxy, ultra, message);
}
