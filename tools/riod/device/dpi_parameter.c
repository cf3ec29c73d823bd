// SPDX-License-Identifier: GPL-2.0
/* The DPI Parameter object, and the Diagnostic object, which shows items in the same layout. */
#include <stdio.h>

#include "dpi_unit.h"

#define KEY_SIZE 32
#define CLASS_REVISION 2
#define LINK_SIZE 3
#define SCATTERED_MAX 18
#define SCATTERED_VALUE_SIZE 4

enum nvs_command {
	NVS_NONE,
	NVS_STORE,
	NVS_RECALL,
	NVS_DEFAULTS
};

enum {
	VALUE_CHECKSUM = 3,
	LINK_CHECKSUM = 4
};

static struct dpi_unit *unit_of(const struct cip_call *call)
{
	return call->context;
}

static const struct params *table_of(const struct cip_call *call)
{
	return call->class == &dpi_diagnostic_class ? &unit_of(call)->items :
						      &unit_of(call)->params;
}

static const struct eds_param *param_of(const struct cip_call *call)
{
	return eds_param(table_of(call)->eds, call->instance);
}

static bool param_exists(const struct cip_call *call)
{
	return param_of(call);
}

static unsigned int put_number(struct cip_call *call, uint64_t value, size_t size)
{
	cip_put(call->reply, value, size);
	return CIP_OK;
}

static uint32_t descriptor_of(const struct cip_call *call)
{
	const struct dpi_unit *unit = unit_of(call);
	const struct eds *eds = table_of(call)->eds;
	const struct eds_param *param = param_of(call);
	uint32_t descriptor = dpi_descriptor(param);

	if (!(descriptor & DPI_PARAM_WRITABLE) || dpi_listed(eds, "Commands", param->number))
		descriptor |= DPI_PARAM_NOT_STORED;
	if (dpi_listed(eds, "StoppedOnly", param->number))
		descriptor |= DPI_PARAM_STOPPED_ONLY;
	if (dpi_listed(eds, "Pointers", param->number))
		descriptor |= DPI_PARAM_POINTER;
	if (!dpi_unit_can_sink(unit, param))
		descriptor |= DPI_PARAM_NO_SINK;
	if (!unit->kind->host)
		descriptor |= DPI_PARAM_NO_SOURCE;
	return descriptor;
}

/* The next and previous numbers go round in a ring. */
static struct dpi_param_state state_of(const struct cip_call *call)
{
	const struct params *table = table_of(call);
	const struct eds *eds = table->eds;
	size_t index = param_of(call) - eds->params;

	return (struct dpi_param_state){
		.descriptor = descriptor_of(call),
		.value = table->values[index],
		.next = eds->params[(index + 1) % eds->param_count].number,
		.previous = eds->params[(index ?: eds->param_count) - 1].number,
		.link = table == &unit_of(call)->params ? unit_of(call)->slots[index].link : 0,
	};
}

static unsigned int get_full(struct cip_call *call)
{
	struct dpi_param_state state = state_of(call);

	dpi_put_full(call->reply, param_of(call), &state);
	return CIP_OK;
}

static unsigned int get_basic(struct cip_call *call)
{
	struct dpi_param_state state = state_of(call);

	dpi_put_basic(call->reply, param_of(call), &state);
	return CIP_OK;
}

static unsigned int get_descriptor(struct cip_call *call)
{
	return put_number(call, descriptor_of(call), 4);
}

static unsigned int get_active(struct cip_call *call)
{
	return put_number(call, params_get(table_of(call), call->instance), param_of(call)->size);
}

static unsigned int get_stored(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);

	if (descriptor_of(call) & DPI_PARAM_NOT_STORED)
		return get_active(call);
	return put_number(call, dpi_unit_slot(unit_of(call), param)->stored, param->size);
}

static unsigned int set_value(struct cip_call *call)
{
	const struct eds_param *param = param_of(call);
	unsigned int status;
	uint64_t bits;

	if (param->descriptor & EDS_PARAM_READ_ONLY)
		return CIP_NOT_SETTABLE;
	status = dpi_take_value(call, param->size, &bits);
	if (status)
		return status;
	return dpi_unit_write(unit_of(call), param->number, eds_raw(param, bits),
			      call->attribute == DPI_PARAM_STORED);
}

static unsigned int get_link(struct cip_call *call)
{
	return put_number(call, state_of(call).link, LINK_SIZE);
}

static unsigned int set_link(struct cip_call *call)
{
	uint64_t source;
	unsigned int status = dpi_take_value(call, LINK_SIZE, &source);

	return status ?: dpi_unit_link(unit_of(call), call->instance, source);
}

static unsigned int get_name(struct cip_call *call)
{
	cip_put_padded(call->reply, param_of(call)->name, DPI_NAME_SIZE);
	return CIP_OK;
}

static const char *alias_key(const struct cip_call *call, char *key)
{
	snprintf(key, KEY_SIZE, "alias.%u.%u", unit_of(call)->kind->port, call->instance);
	return key;
}

static unsigned int get_alias(struct cip_call *call)
{
	char key[KEY_SIZE];

	cip_put_padded(call->reply,
		       store_get_text(unit_of(call)->store, alias_key(call, key)) ?: "",
		       DPI_NAME_SIZE);
	return CIP_OK;
}

static unsigned int set_alias(struct cip_call *call)
{
	char key[KEY_SIZE];

	return dpi_store_text(call, alias_key(call, key), DPI_NAME_SIZE);
}

static unsigned int get_limit(struct cip_call *call)
{
	return put_number(call, dpi_unit_slot(unit_of(call), param_of(call))->limit, 1);
}

/* The highest number, so that a client which counts up to it finds every one. */
static unsigned int get_count(struct cip_call *call)
{
	const struct eds *eds = table_of(call)->eds;

	return put_number(call, eds->params[eds->param_count - 1].number, 2);
}

static unsigned int get_first(struct cip_call *call)
{
	return put_number(call, table_of(call)->eds->params[0].number, 2);
}

static const char *password_key(const struct cip_call *call, char *key)
{
	snprintf(key, KEY_SIZE, "password.%u", unit_of(call)->kind->port);
	return key;
}

static unsigned int get_password(struct cip_call *call)
{
	char key[KEY_SIZE];
	int64_t password = 0;

	store_get(unit_of(call)->store, password_key(call, key), &password);
	return put_number(call, password, 2);
}

static unsigned int set_password(struct cip_call *call)
{
	char key[KEY_SIZE];

	store_put(unit_of(call)->store, password_key(call, key), cip_take(&call->request, 2));
	return store_commit(unit_of(call)->store) ? CIP_OK : CIP_STORE_FAILURE;
}

static unsigned int set_nvs_command(struct cip_call *call)
{
	struct dpi_unit *unit = unit_of(call);
	uint64_t command;
	unsigned int status = dpi_take_value(call, 1, &command);

	if (status || command == NVS_NONE)
		return status;
	if (command > NVS_DEFAULTS)
		return CIP_INVALID_VALUE;
	if (command == NVS_STORE)
		return dpi_unit_save(unit);
	if (unit->running)
		return CIP_DEVICE_STATE_CONFLICT;
	dpi_unit_recall(unit);
	if (command == NVS_DEFAULTS)
		params_reset(&unit->params);
	return CIP_OK;
}

static unsigned int get_checksum(struct cip_call *call)
{
	return put_number(call, dpi_unit_checksum(unit_of(call), call->attribute == LINK_CHECKSUM),
			  2);
}

static unsigned int get_first_error(struct cip_call *call)
{
	const struct dpi_unit *unit = unit_of(call);

	for (size_t i = 0; i < unit->params.eds->param_count; i++)
		if (unit->slots[i].limit)
			return put_number(call, unit->params.eds->params[i].number, 2);
	return put_number(call, 0, 2);
}

static unsigned int set_link_command(struct cip_call *call)
{
	uint64_t command;
	unsigned int status = dpi_take_value(call, 1, &command);

	if (status || !command)
		return status;
	return command == 1 ? dpi_unit_unlink_all(unit_of(call)) : CIP_INVALID_VALUE;
}

/* One parameter of a scattered service. @value is the request's, and becomes the reply's. */
static unsigned int scatter_one(struct cip_call *call, bool set, uint32_t number, uint32_t *value)
{
	struct dpi_unit *unit = unit_of(call);
	const struct eds_param *param = eds_param(unit->params.eds, number);
	bool links = call->attribute == DPI_PARAM_LINK;
	uint32_t bits = *value;
	int64_t raw;

	*value = 0;
	if (!param)
		return CIP_NO_OBJECT;
	if (!set) {
		*value = links ? dpi_unit_slot(unit, param)->link :
				 params_get(&unit->params, number);
		return CIP_OK;
	}
	if (links)
		return dpi_unit_link(unit, number, bits);
	/* A short value may come with its sign extended or not. Anything more is out of range. */
	raw = eds_raw(param, bits);
	if ((uint32_t)raw != bits && (uint64_t)bits >> 8 * param->size)
		raw = bits;
	return dpi_unit_write(unit, number, raw, true);
}

static unsigned int scatter(struct cip_call *call)
{
	unsigned int service = call->reply->address.cip.service;
	bool wide = service == DPI_GET_SCATTERED_WIDE || service == DPI_SET_SCATTERED_WIDE;
	bool set = service == DPI_SET_SCATTERED || service == DPI_SET_SCATTERED_WIDE;
	size_t number_size = wide ? 4 : 2, step = number_size + SCATTERED_VALUE_SIZE;

	if ((wide && !unit_of(call)->wide_scattered) ||
	    (call->instance && call->attribute != DPI_PARAM_LINK))
		return CIP_SERVICE_NOT_SUPPORTED;
	if (call->attribute && call->attribute != DPI_PARAM_LINK)
		return CIP_ATTRIBUTE_NOT_SUPPORTED;
	if (!call->request.size || call->request.size % step)
		return CIP_NOT_ENOUGH_DATA;
	if (call->request.size > SCATTERED_MAX * step)
		return CIP_TOO_MUCH_DATA;

	while (call->request.size) {
		uint32_t number = cip_take(&call->request, number_size);
		uint32_t value = cip_take(&call->request, SCATTERED_VALUE_SIZE);
		unsigned int status = scatter_one(call, set, number, &value);

		if (status) {
			number |= 1U << (8 * number_size - 1);
			value = dpi_status_from_cip(status);
		}
		cip_put(call->reply, number, number_size);
		cip_put(call->reply, value, SCATTERED_VALUE_SIZE);
	}
	return CIP_OK;
}

static const struct cip_service_entry scattered_services[] = { { DPI_GET_SCATTERED, scatter },
							       { DPI_SET_SCATTERED, scatter },
							       { DPI_GET_SCATTERED_WIDE, scatter },
							       { DPI_SET_SCATTERED_WIDE, scatter },
							       {} };

static const struct cip_attribute params_attributes[] = {
	{ .id = DPI_PARAMS_COUNT, .get = get_count },
	{ .id = 1, .size = 2, .get = get_password, .set = set_password },
	{ .id = 2, .set = set_nvs_command },
	{ .id = VALUE_CHECKSUM, .last = LINK_CHECKSUM, .get = get_checksum },
	{ .id = DPI_PARAMS_FIRST, .get = get_first },
	{ .id = 7, .size = 2, .value = CLASS_REVISION },
	{ .id = 8, .get = get_first_error },
	{ .id = 9, .set = set_link_command },
	{}
};

static const struct cip_attribute param_attributes[] = {
	{ .id = DPI_PARAM_FULL, .get = get_full },
	{ .id = 8, .get = get_descriptor },
	{ .id = DPI_PARAM_STORED, .get = get_stored, .set = set_value },
	{ .id = DPI_PARAM_ACTIVE, .get = get_active, .set = set_value },
	{ .id = DPI_PARAM_LINK, .get = get_link, .set = set_link },
	{ .id = 12, .size = 2 }, /* no help text */
	{ .id = 13, .get = get_basic },
	{ .id = 14, .get = get_name },
	{ .id = 15, .get = get_alias, .set = set_alias },
	{ .id = 16, .get = get_limit },
	{}
};

const struct cip_class dpi_parameter_class = {
	.id = DPI_CLASS_PARAMETER,
	.class_level = { .attributes = params_attributes, .services = scattered_services },
	.instance_level = { .attributes = param_attributes, .services = scattered_services },
	.exists = param_exists,
};

static const struct cip_attribute items_attributes[] = {
	{ .id = 1, .size = 2, .value = CLASS_REVISION },
	{ .id = DPI_ITEMS_COUNT, .get = get_count },
	{}
};

static const struct cip_attribute item_attributes[] = { { .id = DPI_ITEM_FULL, .get = get_full },
							{ .id = 1, .get = get_active },
							{} };

const struct cip_class dpi_diagnostic_class = {
	.id = DPI_CLASS_DIAGNOSTIC,
	.class_level.attributes = items_attributes,
	.instance_level.attributes = item_attributes,
	.exists = param_exists,
};
