// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "cip.h"

static const char *const status_names[] = {
	[0x00] = "success",
	[0x01] = "connection failure",
	[0x02] = "resource unavailable",
	[0x03] = "invalid parameter value",
	[0x04] = "path segment error",
	[0x05] = "path destination unknown",
	[0x06] = "partial transfer",
	[0x07] = "connection lost",
	[0x08] = "service not supported",
	[0x09] = "invalid attribute value",
	[0x0a] = "attribute list error",
	[0x0b] = "already in the requested state",
	[0x0c] = "object state conflict",
	[0x0d] = "object already exists",
	[0x0e] = "attribute not settable",
	[0x0f] = "privilege violation",
	[0x10] = "device state conflict",
	[0x11] = "reply data too large",
	[0x12] = "fragmentation of a primitive value",
	[0x13] = "not enough data",
	[0x14] = "attribute not supported",
	[0x15] = "too much data",
	[0x16] = "object does not exist",
	[0x17] = "fragmentation sequence not in progress",
	[0x18] = "no stored attribute data",
	[0x19] = "store operation failure",
	[0x1a] = "request too large to route",
	[0x1b] = "reply too large to route",
	[0x1c] = "missing attribute list entry",
	[0x1d] = "invalid attribute value list",
	[0x1e] = "embedded service error",
	[0x1f] = "vendor specific error",
	[0x20] = "invalid parameter",
	[0x21] = "write-once value already written",
	[0x22] = "invalid reply received",
	[0x25] = "key failure in path",
	[0x26] = "path size invalid",
	[0x27] = "unexpected attribute in list",
	[0x28] = "invalid member ID",
	[0x29] = "member not settable",
	[0x2a] = "group 2 only server failure",
	[0x2c] = "attribute not gettable",
};

const char *cip_status_name(unsigned int status)
{
	if (status < sizeof(status_names) / sizeof(*status_names) && status_names[status])
		return status_names[status];
	return status >= 0xd0 ? "error specific to the object" : "unknown status";
}

static const struct cip_type_info types[] = {
	{ "BOOL", CIP_BOOL, 4, 1, CIP_KIND_UNSIGNED },
	{ "SINT", CIP_SINT, 5, 1, CIP_KIND_SIGNED },
	{ "INT", CIP_INT, 3, 2, CIP_KIND_SIGNED },
	{ "DINT", CIP_DINT, 6, 4, CIP_KIND_SIGNED },
	{ "LINT", CIP_LINT, 7, 8, CIP_KIND_SIGNED },
	{ "USINT", CIP_USINT, 8, 1, CIP_KIND_UNSIGNED },
	{ "UINT", CIP_UINT, 2, 2, CIP_KIND_UNSIGNED },
	{ "UDINT", CIP_UDINT, 9, 4, CIP_KIND_UNSIGNED },
	{ "ULINT", CIP_ULINT, 10, 8, CIP_KIND_UNSIGNED },
	{ "REAL", CIP_REAL, 11, 4, CIP_KIND_FLOAT },
	{ "LREAL", CIP_LREAL, 12, 8, CIP_KIND_FLOAT },
	{ "STIME", 0xcc, 0, 0, CIP_KIND_OTHER },
	{ "DATE", 0xcd, 17, 2, CIP_KIND_UNSIGNED },
	{ "TIME_OF_DAY", 0xce, 18, 4, CIP_KIND_UNSIGNED },
	{ "DATE_AND_TIME", 0xcf, 19, 6, CIP_KIND_OTHER },
	{ "STRING", CIP_STRING, 20, 0, CIP_KIND_TEXT },
	{ "BYTE", CIP_BYTE, 24, 1, CIP_KIND_BITS },
	{ "WORD", CIP_WORD, 1, 2, CIP_KIND_BITS },
	{ "DWORD", CIP_DWORD, 25, 4, CIP_KIND_BITS },
	{ "LWORD", CIP_LWORD, 26, 8, CIP_KIND_BITS },
	{ "STRING2", 0xd5, 21, 0, CIP_KIND_TEXT },
	{ "FTIME", 0xd6, 15, 4, CIP_KIND_SIGNED },
	{ "LTIME", 0xd7, 16, 8, CIP_KIND_SIGNED },
	{ "ITIME", 0xd8, 13, 2, CIP_KIND_SIGNED },
	{ "STRINGN", 0xd9, 22, 0, CIP_KIND_TEXT },
	{ "SHORT_STRING", CIP_SHORT_STRING, 23, 0, CIP_KIND_TEXT },
	{ "TIME", 0xdb, 14, 4, CIP_KIND_SIGNED },
	{ "EPATH", 0xdc, 0, 0, CIP_KIND_OTHER },
	{ "ENGUNIT", 0xdd, 0, 2, CIP_KIND_UNSIGNED },
	{ "STRINGI", 0xde, 0, 0, CIP_KIND_OTHER },
};

const struct cip_type_info *cip_type_find(unsigned int code)
{
	for (size_t i = 0; code && i < sizeof(types) / sizeof(*types); i++)
		if (types[i].code == code || types[i].old_code == code)
			return &types[i];
	return NULL;
}

uint64_t cip_load(const uint8_t *data, size_t size)
{
	uint64_t value = 0;

	while (size--)
		value = value << 8 | data[size];
	return value;
}

int64_t cip_load_signed(const uint8_t *data, size_t size)
{
	uint64_t value = cip_load(data, size);

	if (size && size < 8 && data[size - 1] & 0x80)
		value |= UINT64_MAX << 8 * size;
	return (int64_t)value;
}

void cip_store(uint8_t *data, size_t size, uint64_t value)
{
	for (size_t i = 0; i < size; i++, value >>= 8)
		data[i] = value;
}

void cip_refuse(struct rio_message *message, unsigned int status)
{
	message->error = EREMOTEIO;
	message->status = status;
	message->size = 0;
}

/* Room for @size more bytes, or NULL once the message is a refusal. */
static uint8_t *extend(struct rio_message *message, size_t size)
{
	if (message->error)
		return NULL;
	if (size > sizeof(message->data) - message->size) {
		cip_refuse(message, CIP_REPLY_TOO_LARGE);
		return NULL;
	}
	message->size += size;
	return message->data + message->size - size;
}

void cip_put(struct rio_message *message, uint64_t value, size_t size)
{
	uint8_t *room = extend(message, size);

	if (room)
		cip_store(room, size, value);
}

void cip_put_bytes(struct rio_message *message, const void *data, size_t size)
{
	uint8_t *room = extend(message, size);

	if (room && size)
		memcpy(room, data, size);
}

void cip_put_short_string(struct rio_message *message, const char *text)
{
	size_t length = strnlen(text, UINT8_MAX);

	cip_put(message, length, 1);
	cip_put_bytes(message, text, length);
}

void cip_put_padded(struct rio_message *message, const char *text, size_t width)
{
	uint8_t *room = extend(message, width);

	if (!room)
		return;
	memset(room, ' ', width);
	memcpy(room, text, strnlen(text, width));
}

const uint8_t *cip_take_bytes(struct cip_reader *reader, size_t size)
{
	if (reader->overrun || size > reader->size) {
		reader->overrun = true;
		return NULL;
	}
	reader->data += size;
	reader->size -= size;
	return reader->data - size;
}

uint64_t cip_take(struct cip_reader *reader, size_t size)
{
	const uint8_t *data = cip_take_bytes(reader, size);

	return data ? cip_load(data, size) : 0;
}

unsigned int cip_take_end(const struct cip_reader *reader)
{
	if (reader->overrun)
		return CIP_NOT_ENOUGH_DATA;
	return reader->size ? CIP_TOO_MUCH_DATA : CIP_OK;
}

#define SEGMENT_WIDTH 0x03
#define SEGMENT_CLASS 0x20
#define SEGMENT_INSTANCE 0x24
#define SEGMENT_ATTRIBUTE 0x30

/* Takes the next segment if it is of this @kind. */
static bool take_segment(struct cip_reader *path, unsigned int kind, bool padded, uint32_t *value)
{
	unsigned int width;

	if (!path->size || (*path->data & ~SEGMENT_WIDTH) != kind)
		return false;
	width = 1U << (cip_take(path, 1) & SEGMENT_WIDTH);
	if (width > 4 || (width > 1 && padded && cip_take(path, 1)))
		path->overrun = true;
	*value = cip_take(path, width);
	return !path->overrun;
}

static bool parse_path(struct cip_reader path, bool padded, struct rio_cip_address *address)
{
	uint32_t class_id, instance, attribute = 0;
	bool has_attribute;

	if (!take_segment(&path, SEGMENT_CLASS, padded, &class_id) ||
	    !take_segment(&path, SEGMENT_INSTANCE, padded, &instance))
		return false;
	has_attribute = take_segment(&path, SEGMENT_ATTRIBUTE, padded, &attribute);
	if (cip_take_end(&path) || attribute > UINT16_MAX)
		return false;
	address->class_id = class_id;
	address->instance = instance;
	address->attribute = attribute;
	address->flags &= ~RIO_CIP_F_ATTRIBUTE;
	if (has_attribute)
		address->flags |= RIO_CIP_F_ATTRIBUTE;
	return true;
}

bool cip_path_parse(const uint8_t *path, size_t size, struct rio_cip_address *address)
{
	struct cip_reader reader = { .data = path, .size = size };

	return parse_path(reader, true, address) || parse_path(reader, false, address);
}
