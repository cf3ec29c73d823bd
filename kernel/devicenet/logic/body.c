// SPDX-License-Identifier: GPL-2.0
#include "body.h"

#define NO_ADDITIONAL 0xff

/* Logical segments; the low two bits give the width. */
#define SEGMENT_CLASS 0x20
#define SEGMENT_INSTANCE 0x24
#define SEGMENT_ATTRIBUTE 0x30
#define SEGMENT_WIDTH 0x03

static const struct {
	u8 class_id, instance;
} widths[] = {
	[RIO_DNET_FORMAT_8_8] = { 1, 1 },
	[RIO_DNET_FORMAT_8_16] = { 1, 2 },
	[RIO_DNET_FORMAT_16_16] = { 2, 2 },
	[RIO_DNET_FORMAT_16_8] = { 2, 1 },
};

static u8 *put_number(u8 *to, u32 value, unsigned int width)
{
	for (; width; width--, value >>= 8)
		*to++ = value;
	return to;
}

static u32 get_number(const u8 *from, unsigned int width)
{
	u32 value = 0;

	while (width--)
		value = value << 8 | from[width];
	return value;
}

static u8 *put_segment(u8 *to, u8 type, u32 value)
{
	unsigned int order = value > U16_MAX ? 2 : value > U8_MAX ? 1 : 0;

	*to++ = type | order;
	return put_number(to, value, 1 << order);
}

static u8 *put_path(u8 *start, const struct rio_cip_address *address)
{
	u8 *to = put_segment(start + 1, SEGMENT_CLASS, address->class_id);

	to = put_segment(to, SEGMENT_INSTANCE, address->instance);
	if (address->flags & RIO_CIP_F_ATTRIBUTE)
		to = put_segment(to, SEGMENT_ATTRIBUTE, address->attribute);
	if ((to - start - 1) & 1)
		*to++ = 0;
	*start = (to - start - 1) / 2;
	return to;
}

int dnet_request_encode(const struct dnet_request *request, u8 format, u8 *body)
{
	const struct rio_cip_address *address = &request->address;
	u8 *to = body;

	*to++ = address->service;
	if (format == RIO_DNET_FORMAT_PATH) {
		if (address->class_id > U16_MAX)
			return -ERANGE;
		to = put_path(to, address);
	} else {
		if (address->class_id >> 8 * widths[format].class_id ||
		    address->instance >> 8 * widths[format].instance || address->attribute > U8_MAX)
			return -ERANGE;
		to = put_number(to, address->class_id, widths[format].class_id);
		to = put_number(to, address->instance, widths[format].instance);
		if (address->flags & RIO_CIP_F_ATTRIBUTE)
			*to++ = address->attribute;
	}
	if (request->size)
		memcpy(to, request->data, request->size);
	return to - body + request->size;
}

/* Takes the segment of @type if it comes next. */
static bool take_segment(const u8 **from, const u8 *end, u8 type, bool padded, u32 *value)
{
	unsigned int order, skip;

	if (*from == end || (**from & ~SEGMENT_WIDTH) != type)
		return false;

	order = **from & SEGMENT_WIDTH;
	skip = padded && order ? 2 : 1;
	if (order > 2 || end - *from < skip + (1 << order))
		return false;
	*value = get_number(*from + skip, 1 << order);
	*from += skip + (1 << order);
	return true;
}

static bool take_path(struct rio_cip_address *address, const u8 *from, const u8 *end, bool padded)
{
	u32 attribute = 0;

	if (!take_segment(&from, end, SEGMENT_CLASS, padded, &address->class_id) ||
	    !take_segment(&from, end, SEGMENT_INSTANCE, padded, &address->instance))
		return false;

	address->flags = 0;
	if (take_segment(&from, end, SEGMENT_ATTRIBUTE, padded, &attribute))
		address->flags = RIO_CIP_F_ATTRIBUTE;
	address->attribute = attribute;
	return attribute <= U16_MAX && (from == end || (from + 1 == end && !*from));
}

u16 dnet_request_decode(struct dnet_request *request, u8 format, const u8 *body, unsigned int size)
{
	struct rio_cip_address *address = &request->address;
	const u8 *from = body + 1, *end = body + size;

	memset(request, 0, sizeof(*request));
	address->service = body[0];
	if (format == RIO_DNET_FORMAT_PATH) {
		const u8 *path = from + 1;

		if (from == end || end - path < 2 * *from)
			return DNET_TOO_SHORT;
		from = path + 2 * *from;
		if (!take_path(address, path, from, false) && !take_path(address, path, from, true))
			return DNET_BAD_PATH;
	} else {
		if (end - from < widths[format].class_id + widths[format].instance)
			return DNET_TOO_SHORT;
		address->class_id = get_number(from, widths[format].class_id);
		from += widths[format].class_id;
		address->instance = get_number(from, widths[format].instance);
		from += widths[format].instance;
	}

	if ((body[0] == DNET_GET || body[0] == DNET_SET) && !address->flags) {
		if (from == end)
			return DNET_TOO_SHORT;
		address->attribute = *from++;
		address->flags = RIO_CIP_F_ATTRIBUTE;
	}
	request->data = from;
	request->size = end - from;
	return request->size > DNET_DATA_MAX ? DNET_TOO_LONG : DNET_OK;
}

int dnet_reply_encode(const struct dnet_reply *reply, u8 service, u8 *body)
{
	if (reply->status) {
		body[0] = DNET_ERROR | DNET_RESPONSE;
		body[1] = DNET_GENERAL(reply->status);
		body[2] = DNET_ADDITIONAL(reply->status) ?: NO_ADDITIONAL;
		return 3;
	}
	if (reply->size)
		memmove(body + 1, reply->data, reply->size);
	body[0] = service | DNET_RESPONSE;
	return 1 + reply->size;
}

bool dnet_reply_decode(struct dnet_reply *reply, u8 service, const u8 *body, unsigned int size)
{
	memset(reply, 0, sizeof(*reply));
	reply->data = body + 1;
	if (body[0] == (DNET_ERROR | DNET_RESPONSE)) {
		if (size < 2 || !body[1])
			return false;
		reply->status = DNET_STATUS(body[1],
					    size > 2 && body[2] != NO_ADDITIONAL ? body[2] : 0);
		return true;
	}
	if (size - 1 > DNET_DATA_MAX)
		reply->status = DNET_REPLY_TOO_LARGE;
	else
		reply->size = size - 1;
	return body[0] == (service | DNET_RESPONSE);
}
