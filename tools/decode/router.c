// SPDX-License-Identifier: GPL-2.0
/* The message router's requests and responses, and those that they wrap. */
#include <stdio.h>
#include <string.h>

#include "decode/private.h"
#include "proto/cip_names.h"

#define REPLY 0x80
#define SEGMENT_MEMBER 0x28
#define SEGMENT_SYMBOL 0x91
#define SEGMENT_WIDTH 0x03
#define TAG_SIZE 96

/* A request, and if it is a Multiple_Service_Packet its first parts. */
struct exchange {
	struct cip_asked whole, parts[ASKED_PARTS];
};

/* "Motor[3].Speed", from symbols and members. */
static bool take_tag(struct cip_reader path, char tag[TAG_SIZE])
{
	size_t length = 0;

	while (path.size && !path.overrun && length < TAG_SIZE) {
		unsigned int type = cip_take(&path, 1), width = 1U << (type & SEGMENT_WIDTH);
		size_t size = type == SEGMENT_SYMBOL ? cip_take(&path, 1) : 0;
		const uint8_t *name = cip_take_bytes(&path, size + size % 2);

		if (size && name) {
			length += snprintf(tag + length, TAG_SIZE - length, "%s%.*s",
					   length ? "." : "", (int)size, (const char *)name);
		} else if (length && (type & ~SEGMENT_WIDTH) == SEGMENT_MEMBER && width <= 4) {
			cip_take(&path, width > 1);
			length += snprintf(tag + length, TAG_SIZE - length, "[%u]",
					   (unsigned int)cip_take(&path, width));
		} else {
			return false;
		}
	}
	return length && !path.overrun;
}

static void say_route(struct decoder *decoder, struct cip_reader route)
{
	if (!route.size)
		return;
	item_field(decoder, "route", DECODE_BYTES, route.data, route.size);
	item_say(decoder, "by route");
	for (size_t i = 0; i < route.size; i++)
		item_say(decoder, "%c%u", i ? ',' : ' ', route.data[i]);
	item_say(decoder, ": ");
}

static void say_flow(struct decoder *decoder, const char *name, const struct enip_flow *flow,
		     unsigned int point)
{
	item_say(decoder, "; %s %u bytes", name, flow->size);
	if (point)
		item_say(decoder, " of assembly %u", point);
	item_say(decoder, " every %g ms%s", flow->interval_us / 1000.0,
		 flow->cast == ENIP_MULTICAST ? ", multicast" : "");
}

static bool say_open(struct decoder *decoder, struct cip_asked *asked, struct cip_reader data)
{
	struct enip_open open;
	struct enip_path path;

	if (enip_open_parse(data, asked->address.service == ENIP_LARGE_FORWARD_OPEN, &open))
		return false;
	if (!enip_path_parse(open.path, &path))
		path = (struct enip_path){};
	if (path.class_id == CIP_CLASS_ASSEMBLY && path.point_count >= 2) {
		asked->output = path.points[path.point_count - 2];
		asked->input = path.points[path.point_count - 1];
	}
	asked->triad = open.triad;
	say_route(decoder, path.route);
	decode_cip_request(decoder, asked, NULL, enip_reader(NULL, 0));
	item_field(decoder, "data", DECODE_BYTES, data.data, data.size);
	item_say(decoder, " 0x%04x, class %u", open.triad.connection,
		 open.transport & ENIP_TRANSPORT_CLASS);
	say_flow(decoder, "O->T", &open.to_target, asked->output);
	say_flow(decoder, "T->O", &open.to_origin, asked->input);
	if (open.multiplier <= ENIP_MULTIPLIER_MAX)
		item_say(decoder, "; timeout after %u intervals", 4U << open.multiplier);
	if (path.key.vendor || path.key.device_type || path.key.product_code || path.key.major)
		item_say(decoder, "; key: vendor %u, type %u, product %u, revision %u.%u",
			 path.key.vendor, path.key.device_type, path.key.product_code,
			 path.key.major, path.key.minor);
	return true;
}

static bool say_close(struct decoder *decoder, struct cip_asked *asked, struct cip_reader data)
{
	if (enip_close_parse(data, &asked->triad))
		return false;
	decode_cip_request(decoder, asked, NULL, enip_reader(NULL, 0));
	item_field(decoder, "data", DECODE_BYTES, data.data, data.size);
	item_say(decoder, " 0x%04x", asked->triad.connection);
	return true;
}

static bool is_manager(const struct cip_asked *asked, unsigned int service)
{
	return asked->address.class_id == ENIP_CLASS_MANAGER && asked->address.service == service;
}

static bool is_open(const struct cip_asked *asked)
{
	return is_manager(asked, ENIP_FORWARD_OPEN) || is_manager(asked, ENIP_LARGE_FORWARD_OPEN);
}

static void take_message(struct decoder *decoder, struct cip_asked *asked, struct cip_asked *parts,
			 struct cip_reader message);

/* Ends the item of a Multiple_Service_Packet, and gives each part its own. */
static void take_parts(struct decoder *decoder, const char *kind, struct cip_asked *parts,
		       struct cip_reader data)
{
	struct cip_reader part;
	size_t count = enip_multiple_part(data, 0, &part);

	if (count)
		item_say(decoder, ", in %zu part%s", count, count == 1 ? "" : "s");
	else
		item_bytes(decoder, data.data, data.size);
	item_end(decoder, kind);
	for (size_t i = 0; enip_multiple_part(data, i, &part); i++) {
		struct cip_asked unknown = {};

		item_number(decoder, "part", i + 1);
		item_say(decoder, "part %zu: ", i + 1);
		take_message(decoder, i < ASKED_PARTS ? &parts[i] : &unknown, NULL, part);
	}
}

static void take_request(struct decoder *decoder, struct cip_asked *asked, struct cip_asked *parts,
			 struct cip_reader message)
{
	struct cip_reader data = message, segments = {}, inner, route;
	struct rio_cip_address *address = &asked->address;
	char tag[TAG_SIZE] = "";
	struct enip_path path;

	*asked = (struct cip_asked){ .address.service = cip_take(&data, 1) };
	segments.size = 2 * cip_take(&data, 1);
	segments.data = cip_take_bytes(&data, segments.size);
	if (data.overrun) {
		item_malformed(decoder, "CIP request", message);
		return;
	}
	if (enip_path_parse(segments, &path) && path.class_id) {
		address->class_id = path.class_id;
		address->instance = path.points[0];
		address->attribute = path.attribute;
		address->flags = path.has_attribute ? RIO_CIP_F_ATTRIBUTE : 0;
	} else if (take_tag(segments, tag)) {
		address->class_id = CIP_CLASS_SYMBOL;
		item_text(decoder, "tag", tag);
	} else {
		strcpy(tag, "at a path of another form");
		item_field(decoder, "path", DECODE_BYTES, segments.data, segments.size);
	}

	if (is_manager(asked, ENIP_UNCONNECTED_SEND) && decoder->depth < DECODE_DEPTH_MAX &&
	    enip_routed_parse(data, &inner, &route)) {
		say_route(decoder, route);
		take_message(decoder, asked, parts, inner);
	} else if (address->service == ENIP_MULTIPLE && parts) {
		memset(parts, 0, ASKED_PARTS * sizeof(*parts));
		decode_cip_request(decoder, asked, *tag ? tag : NULL, enip_reader(NULL, 0));
		take_parts(decoder, "request", parts, data);
	} else {
		if (!(is_open(asked) && say_open(decoder, asked, data)) &&
		    !(is_manager(asked, ENIP_FORWARD_CLOSE) && say_close(decoder, asked, data)))
			decode_cip_request(decoder, asked, *tag ? tag : NULL, data);
		item_end(decoder, "request");
	}
}

static void put_reply(struct decoder *decoder, const struct enip_response *response)
{
	item_number(decoder, "service", response->service);
	item_number(decoder, "status", response->status);
	item_field(decoder, "data", DECODE_BYTES, response->data.data, response->data.size);
}

static bool say_opened(struct decoder *decoder, const struct cip_asked *asked,
		       const struct enip_response *response)
{
	uint32_t target = decoder->from.address, origin = decoder->to.address;
	struct enip_open open = { .triad = asked->triad };

	if (!is_open(asked) || response->status || !enip_opened_parse(response->data, &open))
		return false;
	put_reply(decoder, response);
	item_say(decoder, "reply to %s 0x%04x: O->T 0x%08x every %g ms; T->O 0x%08x every %g ms",
		 asked->text, open.triad.connection, open.to_target.id,
		 open.to_target.interval_us / 1000.0, open.to_origin.id,
		 open.to_origin.interval_us / 1000.0);
	*decode_connection(decoder, open.to_target.id, origin, target) =
		(struct decode_connection){ .kind = "outputs", .point = asked->output };
	*decode_connection(decoder, open.to_origin.id, target, origin) =
		(struct decode_connection){ .kind = "inputs", .point = asked->input };
	*decode_connection(decoder, open.to_origin.id, target, 0) =
		(struct decode_connection){ .kind = "inputs", .point = asked->input };
	return true;
}

static void take_response(struct decoder *decoder, struct cip_asked *asked, struct cip_asked *parts,
			  struct cip_reader message)
{
	struct enip_response response;
	struct cip_asked unknown = {};

	if (!enip_response_parse(message, &response)) {
		item_malformed(decoder, "CIP response", message);
		return;
	}
	/* A bridge that fails answers in its own name. */
	if (response.service != asked->address.service && response.service != ENIP_UNCONNECTED_SEND)
		asked = &unknown;

	if (response.service == ENIP_MULTIPLE && parts &&
	    (!response.status || response.status == ENIP_EMBEDDED_ERROR)) {
		put_reply(decoder, &response);
		item_say(decoder, "reply to %s", cip_service_name(0, ENIP_MULTIPLE));
		take_parts(decoder, "reply", parts, response.data);
		return;
	}
	if (is_manager(asked, ENIP_FORWARD_CLOSE))
		response.data.size = 0;
	if (!say_opened(decoder, asked, &response))
		decode_cip_reply(decoder, asked, &response);
	item_end(decoder, "reply");
}

static void take_message(struct decoder *decoder, struct cip_asked *asked, struct cip_asked *parts,
			 struct cip_reader message)
{
	decoder->depth++;
	if (message.size && *message.data & REPLY)
		take_response(decoder, asked, parts, message);
	else
		take_request(decoder, asked, parts, message);
	decoder->depth--;
}

void decode_router(struct decoder *decoder, struct table_key key, struct cip_reader message)
{
	struct exchange *exchange = table_get(&decoder->tables[TABLE_CIP], key, sizeof(*exchange));

	take_message(decoder, &exchange->whole, exchange->parts, message);
}
