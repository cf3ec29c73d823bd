// SPDX-License-Identifier: GPL-2.0
/* The DPI Device and Time objects, and how every object reads a request. */
#include <stdio.h>

#include "dpi_unit.h"

#define KEY_SIZE 32
#define STATUS_TEXT_SIZE 12
#define LONG_TEXT_SIZE 32
#define GUID_SIZE 36
#define CLASS_REVISION 2
#define BRAND_ALLEN_BRADLEY 1
#define LATIN_1 1
#define CLOCK_INSTANCE 1
#define FIRST_TIMER 2

enum {
	LANGUAGE = 2,
	USER_TEXT = 5,
	LANGUAGE_SELECTED = 19,
	FIRMWARE_GUID = 20
};

unsigned int dpi_take_value(struct cip_call *call, size_t size, uint64_t *value)
{
	*value = cip_take(&call->request, size);
	if (size % 2 && call->request.size == 1 && !call->request.overrun) {
		uint8_t pad = cip_take(&call->request, 1);

		/* Anything but the extension of a sign is part of a value too large. */
		if (pad && !(pad == 0xff && *value >> (8 * size - 1)))
			return CIP_INVALID_VALUE;
	}
	return cip_take_end(&call->request);
}

unsigned int dpi_store_text(struct cip_call *call, const char *key, size_t width)
{
	struct dpi_unit *unit = call->context;
	char text[GUID_SIZE + 1];
	unsigned int status;

	dpi_take_text(&call->request, width, text);
	status = cip_take_end(&call->request);
	if (status)
		return status;
	store_put_text(unit->store, key, text);
	return store_commit(unit->store) ? CIP_OK : CIP_STORE_FAILURE;
}

static unsigned int put_text(struct cip_call *call, const char *text, size_t width)
{
	cip_put_padded(call->reply, text ?: "", width);
	return CIP_OK;
}

static unsigned int put_number(struct cip_call *call, uint64_t value, size_t size)
{
	cip_put(call->reply, value, size);
	return CIP_OK;
}

static struct dpi_unit *unit_of(const struct cip_call *call)
{
	return call->context;
}

static const char *setting_key(const struct cip_call *call, char *key)
{
	snprintf(key, KEY_SIZE, "device.%u.%u", unit_of(call)->kind->port, call->attribute);
	return key;
}

static size_t text_width(const struct cip_call *call)
{
	return call->attribute == FIRMWARE_GUID ? GUID_SIZE : DPI_NAME_SIZE;
}

static unsigned int get_text(struct cip_call *call)
{
	char key[KEY_SIZE];

	return put_text(call, store_get_text(unit_of(call)->store, setting_key(call, key)),
			text_width(call));
}

static unsigned int set_text(struct cip_call *call)
{
	char key[KEY_SIZE];

	return dpi_store_text(call, setting_key(call, key), text_width(call));
}

static unsigned int get_language(struct cip_call *call)
{
	char key[KEY_SIZE];
	int64_t value = 0;

	store_get(unit_of(call)->store, setting_key(call, key), &value);
	return put_number(call, value, 1);
}

/* English, code 0, is the only language. */
static unsigned int set_language(struct cip_call *call)
{
	char key[KEY_SIZE];
	uint64_t value;
	unsigned int status = dpi_take_value(call, 1, &value);

	if (status)
		return status;
	if (value > 1 || (value && call->attribute == LANGUAGE))
		return CIP_INVALID_VALUE;
	store_put(unit_of(call)->store, setting_key(call, key), value);
	return store_commit(unit_of(call)->store) ? CIP_OK : CIP_STORE_FAILURE;
}

static unsigned int get_family_code(struct cip_call *call)
{
	return put_number(call, unit_of(call)->family_code, 1);
}

static unsigned int get_name(struct cip_call *call)
{
	return put_text(call, unit_of(call)->params.eds->product_name,
			call->instance ? LONG_TEXT_SIZE : DPI_NAME_SIZE);
}

static unsigned int get_status_text(struct cip_call *call)
{
	return put_text(call, unit_of(call)->status_text, STATUS_TEXT_SIZE);
}

static unsigned int get_configuration_text(struct cip_call *call)
{
	return put_text(call, "rio", DPI_NAME_SIZE);
}

static unsigned int get_customization_text(struct cip_call *call)
{
	return put_text(call, "", LONG_TEXT_SIZE);
}

static unsigned int get_checksum(struct cip_call *call)
{
	return put_number(call, dpi_unit_checksum(unit_of(call), false), 2);
}

static unsigned int get_revision(struct cip_call *call)
{
	const struct eds *eds = unit_of(call)->params.eds;

	return put_number(call, eds->major_revision | eds->minor_revision << 8, 2);
}

static unsigned int get_serial(struct cip_call *call)
{
	return put_number(call, unit_of(call)->serial, 4);
}

static const struct cip_attribute device_attributes[] = {
	{ .id = DPI_DEVICE_FAMILY_CODE, .get = get_family_code },
	{ .id = DPI_DEVICE_FAMILY_TEXT, .get = get_name },
	{ .id = LANGUAGE, .get = get_language, .set = set_language },
	{ .id = 3, .size = 1, .value = 1 }, /* series A */
	{ .id = 4, .size = 1, .value = 1 }, /* components */
	{ .id = USER_TEXT, .get = get_text, .set = set_text },
	{ .id = 6, .get = get_status_text },
	{ .id = 7, .size = 1 }, /* configuration code */
	{ .id = 8, .get = get_configuration_text },
	{ .id = 9, .size = 2, .value = BRAND_ALLEN_BRADLEY },
	{ .id = 11, .get = get_checksum },
	{ .id = 12, .size = 2, .value = CLASS_REVISION },
	{ .id = 13, .size = 1, .value = LATIN_1 },
	{ .id = 15, .size = 2, .value = 1 }, /* one language, and its code */
	{ .id = 16, .size = 4, .value = 2000 | 1 << 16 | 1 << 24 }, /* made on 1 January 2000 */
	{ .id = DPI_DEVICE_REVISION, .get = get_revision },
	{ .id = 18, .get = get_serial },
	{ .id = LANGUAGE_SELECTED, .get = get_language, .set = set_language },
	{ .id = FIRMWARE_GUID, .get = get_text, .set = set_text },
	{ .id = 128, .last = 129, .size = 2 }, /* customization code and revision */
	{ .id = 130, .get = get_customization_text },
	{}
};

static const struct cip_attribute component_attributes[] = {
	{ .id = 3, .get = get_name },	{ .id = 4, .get = get_revision },
	{ .id = 5, .size = 1 }, /* hardware change number */
	{ .id = 6, .size = 2 }, /* first Flash object, */
	{ .id = 7, .size = 1 }, /* and how many */
	{ .id = 8, .get = get_serial }, {}
};

const struct cip_class dpi_device_class = {
	.id = DPI_CLASS_DEVICE,
	.class_level.attributes = device_attributes,
	.instance_level.attributes = component_attributes,
	.instances = 1,
};

static unsigned int get_timer_name(struct cip_call *call)
{
	static const char *const names[] = { "Real Time Clock", "Run Time", "Power Time" };

	return put_text(call, names[call->instance - 1], DPI_NAME_SIZE);
}

static unsigned int get_timer_value(struct cip_call *call)
{
	const struct dpi_unit *unit = unit_of(call);

	if (call->instance != CLOCK_INSTANCE)
		return put_number(call, unit->timers[call->instance - FIRST_TIMER], 8);
	return put_number(call, unit->clock_ms ? dpi_clock_encode(unit->clock_ms) : 0, 8);
}

static unsigned int set_timer_value(struct cip_call *call)
{
	struct dpi_unit *unit = unit_of(call);
	uint64_t value = cip_take(&call->request, 8);

	if (call->instance != CLOCK_INSTANCE) {
		unit->timers[call->instance - FIRST_TIMER] = value;
		return dpi_unit_remember(unit);
	}
	if (!dpi_clock_decode(value, &value))
		return CIP_INVALID_VALUE;
	unit->clock_ms = value;
	return CIP_OK;
}

static unsigned int get_timer_flags(struct cip_call *call)
{
	if (call->instance != CLOCK_INSTANCE)
		return put_number(call, DPI_TIME_VALID, 2);
	return put_number(call, DPI_TIME_REAL | (unit_of(call)->clock_ms ? DPI_TIME_VALID : 0), 2);
}

static unsigned int get_timer_full(struct cip_call *call)
{
	get_timer_name(call);
	get_timer_value(call);
	return get_timer_flags(call);
}

static unsigned int set_time_command(struct cip_call *call)
{
	struct dpi_unit *unit = unit_of(call);
	uint64_t command;
	unsigned int status = dpi_take_value(call, 1, &command);

	if (status || !command)
		return status;
	if (command > 1)
		return CIP_INVALID_VALUE;
	for (size_t i = 0; i < DPI_TIMERS; i++)
		unit->timers[i] = 0;
	return dpi_unit_remember(unit);
}

static const struct cip_attribute time_attributes[] = {
	{ .id = 1, .size = 2, .value = CLASS_REVISION },
	{ .id = 2, .size = 2, .value = DPI_TIMERS },
	{ .id = 3, .size = 2, .value = FIRST_TIMER },
	{ .id = 4, .set = set_time_command },
	{}
};

static const struct cip_attribute timer_attributes[] = {
	{ .id = 0, .get = get_timer_full },
	{ .id = 1, .get = get_timer_name },
	{ .id = 2, .size = 8, .get = get_timer_value, .set = set_timer_value },
	{ .id = 3, .get = get_timer_flags },
	{}
};

const struct cip_class dpi_time_class = {
	.id = DPI_CLASS_TIME,
	.class_level.attributes = time_attributes,
	.instance_level.attributes = timer_attributes,
	.instances = CLOCK_INSTANCE + DPI_TIMERS,
};
