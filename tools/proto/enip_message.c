// SPDX-License-Identifier: GPL-2.0
#include "enip_message.h"

#define REPLY 0x80

#define SEGMENT_TYPE 0xe0
#define SEGMENT_WIDTH 0x03
#define SEGMENT_KEY 0x34
#define SEGMENT_INHIBIT 0x43
#define SEGMENT_DATA 0x80
#define PORT_LONG_ADDRESS 0x10
#define PORT_EXTENDED 0x0f
#define KEY_PLAIN 4
#define KEY_WITH_SERIAL 5
#define KEY_COMPATIBLE 0x80

static struct cip_reader take_part(struct cip_reader *reader, size_t size)
{
	const uint8_t *data = cip_take_bytes(reader, size);

	return enip_reader(data, data ? size : 0);
}

static void skip_hop(struct cip_reader *bytes)
{
	unsigned int first = cip_take(bytes, 1);
	size_t size = first & PORT_LONG_ADDRESS ? cip_take(bytes, 1) : 1;

	if ((first & PORT_EXTENDED) == PORT_EXTENDED)
		cip_take(bytes, 2);
	cip_take_bytes(bytes, size + (first & PORT_LONG_ADDRESS ? size % 2 : 0));
}

static bool take_key(struct cip_reader *bytes, struct enip_key *key)
{
	unsigned int format = cip_take(bytes, 1), major;

	key->vendor = cip_take(bytes, 2);
	key->device_type = cip_take(bytes, 2);
	key->product_code = cip_take(bytes, 2);
	major = cip_take(bytes, 1);
	key->major = major & ~KEY_COMPATIBLE;
	key->compatible = major & KEY_COMPATIBLE;
	key->minor = cip_take(bytes, 1);
	if (format == KEY_WITH_SERIAL)
		key->serial = cip_take(bytes, 4);
	return format == KEY_PLAIN || format == KEY_WITH_SERIAL;
}

static bool take_logical(struct cip_reader *bytes, unsigned int first, struct enip_path *path)
{
	size_t width = 1U << (first & SEGMENT_WIDTH);
	uint32_t value;

	if (width > 4 || path->has_attribute || (width > 1 && cip_take(bytes, 1)))
		return false;
	value = cip_take(bytes, width);
	switch (first & ~SEGMENT_WIDTH) {
	case ENIP_SEGMENT_CLASS:
		/* Some originators name the class again before each connection point. */
		if (path->class_id && path->class_id != value)
			return false;
		path->class_id = value;
		return true;
	case ENIP_SEGMENT_INSTANCE:
	case ENIP_SEGMENT_POINT:
		if (!path->class_id || path->point_count == ENIP_POINTS_MAX)
			return false;
		path->points[path->point_count++] = value;
		return true;
	case ENIP_SEGMENT_ATTRIBUTE:
		path->attribute = value;
		path->has_attribute = true;
		return value <= UINT16_MAX;
	default:
		return false;
	}
}

static bool take_segment(struct cip_reader *bytes, struct enip_path *path)
{
	unsigned int first = cip_take(bytes, 1);

	switch (first) {
	case SEGMENT_KEY:
		return take_key(bytes, &path->key);
	case SEGMENT_INHIBIT:
		path->inhibit_ms = cip_take(bytes, 1);
		path->has_inhibit = true;
		return true;
	case SEGMENT_DATA:
		path->data = take_part(bytes, 2 * cip_take(bytes, 1));
		return true;
	default:
		return take_logical(bytes, first, path);
	}
}

bool enip_path_parse(struct cip_reader bytes, struct enip_path *path)
{
	*path = (struct enip_path){ .route = bytes };
	while (bytes.size && !bytes.overrun && !(*bytes.data & SEGMENT_TYPE))
		skip_hop(&bytes);
	path->route.size -= bytes.size;
	while (bytes.size && !bytes.overrun)
		if (!take_segment(&bytes, path))
			return false;
	return !bytes.overrun;
}

void enip_segment_put(struct enip_writer *writer, enum enip_segment segment, uint32_t value)
{
	unsigned int width = (value > UINT8_MAX) + (value > UINT16_MAX);

	enip_put(writer, segment | width, width ? 2 : 1);
	enip_put(writer, value, 1U << width);
}

void enip_key_put(struct enip_writer *writer, const struct enip_key *key)
{
	enip_put(writer, SEGMENT_KEY, 1);
	enip_put(writer, KEY_PLAIN, 1);
	enip_put(writer, key->vendor, 2);
	enip_put(writer, key->device_type, 2);
	enip_put(writer, key->product_code, 2);
	enip_put(writer, key->major | (key->compatible ? KEY_COMPATIBLE : 0), 1);
	enip_put(writer, key->minor, 1);
}

void enip_hop_put(struct enip_writer *writer, uint16_t port, const void *address, size_t size)
{
	bool extended = port >= PORT_EXTENDED;

	enip_put(writer, (extended ? PORT_EXTENDED : port) | (size > 1 ? PORT_LONG_ADDRESS : 0), 1);
	if (size > 1)
		enip_put(writer, size, 1);
	if (extended)
		enip_put(writer, port, 2);
	enip_put_bytes(writer, address, size);
	enip_put(writer, 0, size > 1 ? size % 2 : 0);
}

unsigned int enip_request_parse(struct cip_reader bytes, struct enip_request *request)
{
	struct enip_path *path = &request->path;
	struct cip_reader segments;

	*request = (struct enip_request){ .service = cip_take(&bytes, 1) };
	segments = take_part(&bytes, 2 * cip_take(&bytes, 1));
	if (bytes.overrun)
		return ENIP_BAD_PATH_SIZE;
	if (!enip_path_parse(segments, path) || path->route.size || path->data.data ||
	    !path->class_id || path->point_count > 1)
		return CIP_PATH_SEGMENT_ERROR;
	request->data = bytes;
	return request->service & REPLY ? CIP_SERVICE_NOT_SUPPORTED : CIP_OK;
}

void enip_request_put(struct enip_writer *writer, const struct rio_cip_address *address)
{
	size_t start = writer->size;

	enip_put(writer, address->service, 2);
	enip_segment_put(writer, ENIP_SEGMENT_CLASS, address->class_id);
	enip_segment_put(writer, ENIP_SEGMENT_INSTANCE, address->instance);
	if (address->flags & RIO_CIP_F_ATTRIBUTE)
		enip_segment_put(writer, ENIP_SEGMENT_ATTRIBUTE, address->attribute);
	enip_patch(writer, start + 1, (writer->size - start - 2) / 2, 1);
}

bool enip_response_parse(struct cip_reader bytes, struct enip_response *response)
{
	unsigned int service = cip_take(&bytes, 2) & UINT8_MAX;

	*response = (struct enip_response){ .service = service & ~REPLY };
	response->status = cip_take(&bytes, 1);
	for (unsigned int words = cip_take(&bytes, 1); words; words--) {
		uint16_t word = cip_take(&bytes, 2);

		if (response->extended_count < ENIP_EXTENDED_MAX)
			response->extended[response->extended_count++] = word;
	}
	response->data = bytes;
	return service & REPLY && !bytes.overrun;
}

void enip_response_put(struct enip_writer *writer, const struct enip_response *response)
{
	enip_put(writer, response->service | REPLY, 2);
	enip_put(writer, response->status, 1);
	enip_put(writer, response->extended_count, 1);
	for (size_t i = 0; i < response->extended_count; i++)
		enip_put(writer, response->extended[i], 2);
	enip_put_bytes(writer, response->data.data, response->data.size);
}

/* 14 ticks of 128 ms: a bridge reports a silent node before we give up on the bridge. */
void enip_ticks_put(struct enip_writer *writer)
{
	enip_put(writer, 7, 1);
	enip_put(writer, 14, 1);
}

void enip_routed_put(struct enip_writer *writer, struct cip_reader request, struct cip_reader route)
{
	struct rio_cip_address manager = { ENIP_CLASS_MANAGER, 1,
					   .service = ENIP_UNCONNECTED_SEND };

	enip_request_put(writer, &manager);
	enip_ticks_put(writer);
	enip_put(writer, request.size, 2);
	enip_put_bytes(writer, request.data, request.size);
	enip_put(writer, 0, request.size % 2);
	enip_put(writer, route.size / 2, 2);
	enip_put_bytes(writer, route.data, route.size);
}

bool enip_routed_parse(struct cip_reader data, struct cip_reader *request, struct cip_reader *route)
{
	cip_take(&data, 2);
	*request = take_part(&data, cip_take(&data, 2));
	if (data.size)
		cip_take(&data, request->size % 2);
	/* pycomm3 may leave out an empty route altogether. */
	*route = take_part(&data, data.size ? 2 * (cip_take(&data, 2) & UINT8_MAX) : 0);
	return !data.overrun;
}

size_t enip_multiple_part(struct cip_reader data, size_t index, struct cip_reader *part)
{
	struct cip_reader table = data;
	size_t count = cip_take(&table, 2), start, end;

	cip_take_bytes(&table, 2 * index);
	start = cip_take(&table, 2);
	end = index + 1 < count ? cip_take(&table, 2) : data.size;
	if (table.overrun || index >= count || start < 2 + 2 * count || start >= end ||
	    end > data.size)
		return 0;
	*part = enip_reader(data.data + start, end - start);
	return count;
}
