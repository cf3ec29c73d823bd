// SPDX-License-Identifier: GPL-2.0
/* Finding, reading and writing a parameter. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "dpi.h"
#include "eds_private.h"
#include "param.h"
#include "util/suggest.h"

#define LINK_SIZE 3

static const struct param_profile *find_profile(unsigned int profile)
{
	for (size_t i = 0; i < REGISTRY_COUNT(param_profile); i++)
		if (REGISTRY_ITEM(param_profile, i)->profile == profile)
			return REGISTRY_ITEM(param_profile, i);
	return NULL;
}

int param_open(struct param_device *device, unsigned int profile, unsigned int variant,
	       const char *eds, const struct eds_source *source, struct error *err)
{
	char cause[sizeof(err->message)];

	*device = (struct param_device){
		.profile = find_profile(profile),
		.variant = variant,
		.source = *source,
	};
	if (!device->profile)
		return error_refuse(err, EOPNOTSUPP, "this program does not know its parameters");
	for (unsigned int port = 0; device->profile->builtin && port < PARAM_PORTS; port++) {
		const char *name = device->profile->builtin(variant, port);

		device->builtin[port] = name ? eds_load_builtin(name, cause, sizeof(cause)) : NULL;
		if (name && !device->builtin[port])
			return error_set(err, "%s", cause);
	}
	device->sheet = eds ? eds_load(eds, cause, sizeof(cause)) : NULL;
	return eds && !device->sheet ? error_set(err, "%s", cause) : 0;
}

void param_close(struct param_device *device)
{
	for (unsigned int port = 0; port < PARAM_PORTS; port++)
		eds_free(device->builtin[port]);
	eds_free(device->sheet);
	eds_free(device->single);
}

const struct eds *param_sheet(const struct param_device *device, unsigned int port)
{
	return !port && device->sheet ? device->sheet : device->builtin[port];
}

int param_fail(struct param_device *device, int ret, struct error *err)
{
	const struct rio_message *message = &device->message;

	device->failure = -ret;
	if (ret != -EREMOTEIO || message->status <= 0)
		return error_refuse(err, -ret, "%s", strerror(-ret));
	if (message->flags & RIO_MESSAGE_F_DPI_STATUS)
		error_refuse(err, EREMOTEIO, "%s (DPI status 0x%02x)",
			     dpi_status_name(message->status), message->status);
	else
		error_refuse(err, EREMOTEIO, "%s (status 0x%02x)", cip_status_name(message->status),
			     message->status);
	err->status = message->status;
	return -1;
}

bool param_refused(const struct error *err)
{
	return err->code == EREMOTEIO && err->status > 0;
}

bool param_absent(const struct param_device *device, const struct error *err)
{
	unsigned int status = err->status;

	if (device->message.flags & RIO_MESSAGE_F_DPI_STATUS)
		status = dpi_status_to_cip(status);
	return param_refused(err) &&
	       (status == CIP_NO_OBJECT || status == CIP_PATH_UNKNOWN ||
		status == CIP_ATTRIBUTE_NOT_SUPPORTED || status == CIP_NOT_GETTABLE);
}

static int call(struct param_device *device, struct rio_cip_address address, const void *data,
		size_t size, struct error *err)
{
	int ret;

	device->failure = 0;
	address.flags = RIO_CIP_F_ATTRIBUTE;
	device->message = (struct rio_message){ .type = RIO_MESSAGE_CIP, .address.cip = address };
	if (size)
		cip_put_bytes(&device->message, data, size);
	ret = device->source.call(device->source.context, &device->message);
	return ret ? param_fail(device, ret, err) : 0;
}

int param_get(struct param_device *device, struct rio_cip_address address, struct error *err)
{
	address.service = CIP_GET_SINGLE;
	return call(device, address, NULL, 0, err);
}

int param_set(struct param_device *device, struct rio_cip_address address, const void *data,
	      size_t size, struct error *err)
{
	address.service = CIP_SET_SINGLE;
	return call(device, address, data, size, err);
}

int param_get_number(struct param_device *device, struct rio_cip_address address,
		     unsigned int *value, struct error *err)
{
	if (param_get(device, address, err))
		return -1;
	if (!device->message.size || device->message.size > 4)
		return error_refuse(err, EPROTO, "the device sent %u bytes for a number",
				    device->message.size);
	*value = cip_load(device->message.data, device->message.size);
	return 0;
}

int param_check_port(const struct param_device *device, unsigned int port, struct error *err)
{
	if (port <= device->profile->last_port)
		return 0;
	if (!device->profile->last_port)
		return error_set(err, "this device has no ports");
	return error_set(err, "its ports are 0 to %u, not %u", device->profile->last_port, port);
}

bool param_parse_number(const struct param_device *device, const char *text, unsigned int *number)
{
	int64_t value;

	if (device->profile->parse_number)
		return device->profile->parse_number(text, number);
	if (!eds_number(text, &value) || value < 1 || value > UINT16_MAX)
		return false;
	*number = value;
	return true;
}

static bool is_command(const struct eds *eds, unsigned int number)
{
	return eds && eds_lists(eds_entry(eds, "Rio", "Commands"), number);
}

static int blame(const struct param *param, struct error *err)
{
	if (param->about.name && *param->about.name)
		return error_prefix(err, "parameter %s (%s): ", param->label, param->about.name);
	return error_prefix(err, "parameter %s: ", param->label);
}

int param_describe(struct param_device *device, unsigned int port, unsigned int number,
		   struct param *param, struct error *err)
{
	*param = (struct param){ .port = port, .number = number };
	if (device->profile->format_number)
		device->profile->format_number(number, param->label);
	else
		snprintf(param->label, sizeof(param->label), "%u", number);
	if (device->profile->describe(device, param, err))
		return blame(param, err);
	param->command |= is_command(device->builtin[port], number) ||
			  is_command(param_sheet(device, port), number);
	return 0;
}

struct search {
	struct suggestion suggestion;
	char partial[PARAM_TEXT_SIZE]; /* the first name that has the word in it */
	unsigned int count, number;
	char first[PARAM_LABEL_SIZE], last[PARAM_LABEL_SIZE];
};

static int match_name(void *context, struct param *param, struct error *err)
{
	struct search *search = context;

	suggest_offer(&search->suggestion, param->about.name);
	if (!*search->partial && strcasestr(param->about.name, search->suggestion.word))
		snprintf(search->partial, sizeof(search->partial), "%s", param->about.name);
	if (!eds_same_name(param->about.name, search->suggestion.word))
		return 0;
	memcpy(search->count++ ? search->last : search->first, param->label, PARAM_LABEL_SIZE);
	search->number = param->number;
	return 0;
}

int param_find(struct param_device *device, unsigned int port, const char *text,
	       struct param *param, struct error *err)
{
	const struct eds *eds = param_sheet(device, port);
	const struct eds_param *listed = eds ? eds_param_find(eds, text) : NULL;
	struct search search = { .suggestion.word = text };

	if (param_parse_number(device, text, &search.number))
		return param_describe(device, port, search.number, param, err);
	if (!text[strspn(text, "+-.0123456789")])
		return error_set(err, "'%s' is neither a parameter's number nor its name", text);
	/* The sheet is a short cut: in another model, that number may be something else. */
	if (listed && !param_describe(device, port, listed->number, param, err) &&
	    eds_same_name(param->about.name, text))
		return 0;

	if (device->profile->each(device, port, match_name, &search, err))
		return -1;
	if (search.count == 1)
		return param_describe(device, port, search.number, param, err);
	if (search.count)
		return error_set(err,
				 "several parameters are called '%s'; give a number, as %s or %s",
				 text, search.first, search.last);
	error_set(err, "there is no parameter '%s'", text);
	for (unsigned int other = 0; other < PARAM_PORTS; other++)
		if (other != port && device->builtin[other] &&
		    eds_param_find(device->builtin[other], text))
			return error_append(err, " on port %u; it is on port %u", port, other);
	if (!suggest_append(&search.suggestion, err) && *search.partial)
		error_append(err, "; did you mean '%s'?", search.partial);
	return -1;
}

static int locate(const struct param_device *device, const struct param *param,
		  enum param_memory memory, struct rio_cip_address *address, struct error *err)
{
	*address = (struct rio_cip_address){ .port = param->port };
	if (!param_is_readable(param))
		return error_refuse(err, EOPNOTSUPP, "its type is neither a number nor text");
	if (!device->profile->address(param, memory, address))
		return error_refuse(err, EOPNOTSUPP, "its link path is not an attribute's");
	return 0;
}

/* How many bytes count the characters of a text, or 0 for a number. */
static size_t length_size(const struct param *param)
{
	if (param->about.type->kind != CIP_KIND_TEXT)
		return 0;
	return param->about.type->code == CIP_SHORT_STRING ? 1 : 2;
}

static int decode(const struct rio_message *reply, const struct param *param,
		  struct param_value *value, struct error *err)
{
	struct cip_reader reader = { .data = reply->data, .size = reply->size };
	const uint8_t *text;
	size_t length;

	if (!length_size(param)) {
		if (reply->size != param->about.size)
			return error_refuse(err, EPROTO,
					    "the device sent %u bytes where %u were expected",
					    reply->size, param->about.size);
		value->raw = eds_raw(&param->about, cip_load(reply->data, reply->size));
		return 0;
	}
	length = cip_take(&reader, length_size(param));
	text = cip_take_bytes(&reader, length);
	if (!text || length >= sizeof(value->text))
		return error_refuse(err, EPROTO, "the device's text is cut short or too long");
	memcpy(value->text, text, length);
	return 0;
}

int param_read(struct param_device *device, const struct param *param, enum param_memory memory,
	       struct param_value *value, struct error *err)
{
	struct rio_cip_address address;

	*value = (struct param_value){ 0 };
	if (memory == PARAM_LINK || (memory == PARAM_ACTIVE && param->has_active)) {
		value->raw = memory == PARAM_LINK ? param->link : param->active;
		return 0;
	}
	if (locate(device, param, memory, &address, err) || param_get(device, address, err) ||
	    decode(&device->message, param, value, err))
		return blame(param, err);
	return 0;
}

int param_write(struct param_device *device, const struct param *param, enum param_memory memory,
		const struct param_value *value, struct error *err)
{
	size_t size = memory == PARAM_LINK ? LINK_SIZE : param->about.size;
	uint8_t data[2 + PARAM_TEXT_SIZE];
	struct rio_cip_address address;

	if (locate(device, param, memory, &address, err))
		return blame(param, err);
	if (length_size(param)) {
		size = strlen(value->text);
		cip_store(data, length_size(param), size);
		memcpy(data + length_size(param), value->text, size);
		size += length_size(param);
	} else {
		cip_store(data, size, value->raw);
	}
	return param_set(device, address, data, size, err) ? blame(param, err) : 0;
}
