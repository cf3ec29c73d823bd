// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <time.h>

#include "dpi.h"
#include "util/macros.h"

#define TYPE_MASK (0x00070007 | DPI_PARAM_SIGNED)
#define DECIMALS_SHIFT 12
#define DECIMALS_MASK 0xf
#define CONTAINER 4
#define CLOCK_EPOCH 72 /* years after 1900 */

static const struct {
	enum cip_type type;
	uint32_t bits;
} types[] = {
	{ CIP_BYTE, 0 },
	{ CIP_WORD, 1 },
	{ CIP_USINT, 2 },
	{ CIP_UINT, 3 },
	{ CIP_UDINT, 4 },
	{ CIP_REAL, 6 | DPI_PARAM_SIGNED },
	{ CIP_DWORD, 0x00010007 },
	{ CIP_SINT, 2 | DPI_PARAM_SIGNED },
	{ CIP_INT, 3 | DPI_PARAM_SIGNED },
	{ CIP_DINT, 4 | DPI_PARAM_SIGNED },
	/* Only read: a character, and a REAL that does not claim a sign. */
	{ CIP_USINT, 5 },
	{ CIP_REAL, 6 },
};

static const uint8_t cip_statuses[] = {
	[DPI_NOT_SUPPORTED] = CIP_NOT_SETTABLE,
	[DPI_INVALID_SERVICE] = CIP_SERVICE_NOT_SUPPORTED,
	[DPI_NO_CLASS] = CIP_NO_OBJECT,
	[DPI_NO_INSTANCE] = CIP_NO_OBJECT,
	[DPI_NO_ATTRIBUTE] = CIP_ATTRIBUTE_NOT_SUPPORTED,
	[DPI_OUT_OF_RANGE] = CIP_INVALID_VALUE,
	[DPI_WRONG_STATE] = CIP_DEVICE_STATE_CONFLICT,
	[DPI_NOT_ENOUGH_DATA] = CIP_NOT_ENOUGH_DATA,
	[DPI_TOO_MUCH_DATA] = CIP_TOO_MUCH_DATA,
};

uint32_t dpi_descriptor(const struct eds_param *param)
{
	uint32_t descriptor = DPI_PARAM_EXISTS;
	size_t i = 0;

	while (i < ARRAY_SIZE(types) && types[i].type != param->type->code)
		i++;
	if (i < ARRAY_SIZE(types))
		descriptor |= types[i].bits;
	if (param->descriptor & EDS_PARAM_EXTENDED_PRECISION)
		descriptor |= param->precision << DECIMALS_SHIFT;
	if (param->descriptor & EDS_PARAM_ENUM)
		descriptor |= DPI_PARAM_ENUM;
	if (!(param->descriptor & EDS_PARAM_READ_ONLY))
		descriptor |= DPI_PARAM_WRITABLE;
	return descriptor;
}

static void put_values(struct rio_message *reply, const struct eds_param *param,
		       const struct dpi_param_state *state)
{
	cip_put(reply, state->descriptor, 4);
	cip_put(reply, state->value, CONTAINER);
	cip_put(reply, param->min, CONTAINER);
	cip_put(reply, param->max, CONTAINER);
	cip_put(reply, param->initial, CONTAINER);
}

void dpi_put_basic(struct rio_message *reply, const struct eds_param *param,
		   const struct dpi_param_state *state)
{
	put_values(reply, param, state);
	cip_put_padded(reply, param->name, DPI_NAME_SIZE);
	cip_put_padded(reply, param->units, DPI_UNITS_SIZE);
}

void dpi_put_full(struct rio_message *reply, const struct eds_param *param,
		  const struct dpi_param_state *state)
{
	put_values(reply, param, state);
	cip_put(reply, state->next, 2);
	cip_put(reply, state->previous, 2);
	cip_put_padded(reply, param->units, DPI_UNITS_SIZE);
	cip_put(reply, param->multiplier, 2);
	cip_put(reply, param->divisor, 2);
	cip_put(reply, param->base, 2);
	cip_put(reply, param->offset, 2);
	cip_put(reply, state->link, 4);
	cip_put_padded(reply, param->name, DPI_NAME_SIZE);
}

void dpi_take_text(struct cip_reader *reader, size_t width, char *text)
{
	const uint8_t *data = cip_take_bytes(reader, width);
	size_t length = data ? strnlen((const char *)data, width) : 0;

	while (length && data[length - 1] == ' ')
		length--;
	if (length)
		memcpy(text, data, length);
	text[length] = '\0';
}

static const struct cip_type_info *find_type(uint32_t descriptor)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (types[i].bits == (descriptor & TYPE_MASK))
			return cip_type_find(types[i].type);
	return NULL;
}

static void take_scaling(struct cip_reader *reader, struct eds_param *param, uint32_t descriptor)
{
	param->multiplier = cip_take(reader, 2) ?: 1;
	param->divisor = cip_take(reader, 2) ?: 1;
	param->base = cip_take(reader, 2) ?: 1;
	param->offset = (int16_t)cip_take(reader, 2);
	param->precision = descriptor >> DECIMALS_SHIFT & DECIMALS_MASK;
	/* A REAL has its own point: its decimal places are only how many to show. */
	if (param->precision && param->type->kind != CIP_KIND_FLOAT)
		param->descriptor |= EDS_PARAM_SCALED | EDS_PARAM_EXTENDED_PRECISION;
	if (param->multiplier * param->base != param->divisor || param->offset)
		param->descriptor |= EDS_PARAM_SCALED;
}

bool dpi_take_full(struct cip_reader *reader, struct eds_param *param,
		   struct dpi_param_state *state, char *name, char *units)
{
	state->descriptor = cip_take(reader, 4);
	*param = (struct eds_param){
		.descriptor = state->descriptor & DPI_PARAM_WRITABLE ? 0 : EDS_PARAM_READ_ONLY,
		.type = find_type(state->descriptor),
		.name = name,
		.units = units,
		.help = "",
		.initial_text = "",
	};
	if (!param->type)
		return false;
	param->size = param->type->size;
	state->value = eds_raw(param, cip_take(reader, CONTAINER));
	param->min = eds_raw(param, cip_take(reader, CONTAINER));
	param->max = eds_raw(param, cip_take(reader, CONTAINER));
	param->initial = eds_raw(param, cip_take(reader, CONTAINER));
	state->next = cip_take(reader, 2);
	state->previous = cip_take(reader, 2);
	dpi_take_text(reader, DPI_UNITS_SIZE, units);
	take_scaling(reader, param, state->descriptor);
	state->link = cip_take(reader, 4);
	dpi_take_text(reader, DPI_NAME_SIZE, name);
	return !reader->overrun;
}

uint64_t dpi_clock_encode(uint64_t ms)
{
	time_t seconds = ms / 1000;
	struct tm tm;

	if (!gmtime_r(&seconds, &tm))
		return 0;
	return cip_load((uint8_t[]){ ms % 1000, ms % 1000 >> 8, tm.tm_sec, tm.tm_min, tm.tm_hour,
				     tm.tm_mday, tm.tm_mon + 1, tm.tm_year - CLOCK_EPOCH },
			8);
}

bool dpi_clock_decode(uint64_t clock, uint64_t *ms)
{
	struct tm tm = {
		.tm_sec = (uint8_t)(clock >> 16),
		.tm_min = (uint8_t)(clock >> 24),
		.tm_hour = (uint8_t)(clock >> 32),
		.tm_mday = (uint8_t)(clock >> 40),
		.tm_mon = (uint8_t)(clock >> 48) - 1,
		.tm_year = (clock >> 56) + CLOCK_EPOCH,
	};

	/* timegm() makes 31 April into 1 May, which then does not encode to the same. */
	*ms = (uint64_t)timegm(&tm) * 1000 + (uint16_t)clock;
	return clock && dpi_clock_encode(*ms) == clock;
}

unsigned int dpi_status_from_cip(unsigned int status)
{
	if (!status)
		return DPI_OK;
	/* From the top, so that a missing object is a missing instance. */
	for (size_t i = ARRAY_SIZE(cip_statuses); i--;)
		if (cip_statuses[i] == status)
			return i;
	return DPI_UNAVAILABLE;
}

unsigned int dpi_status_to_cip(unsigned int status)
{
	return status < ARRAY_SIZE(cip_statuses) ? cip_statuses[status] : 0;
}

const char *dpi_status_name(unsigned int status)
{
	switch (status) {
	case DPI_ROUTER_ERROR:
		return "nothing answers on that port";
	case DPI_UNAVAILABLE:
		return "resource unavailable";
	case DPI_TRANSPORT_ERROR:
		return "the message did not reach the drive";
	default:
		return dpi_status_to_cip(status) ? cip_status_name(dpi_status_to_cip(status)) :
						   "unknown cause";
	}
}

void dpi_refuse(struct rio_message *message, enum dpi_status status)
{
	cip_refuse(message, status);
	message->flags |= RIO_MESSAGE_F_DPI_STATUS;
}
