// SPDX-License-Identifier: GPL-2.0
/* An origin's session: one request at a time, and a new session after any trouble. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "riod/enip/origin.h"
#include "util/number.h"

#define RETRY_NS (500 * NS_PER_MS)
#define ANSWER_NS (3 * NS_PER_S)
/* A probe shows that a device without I/O is there, and keeps any session from lapsing. */
#define PROBE_NS (2 * NS_PER_S)

void enip_origin_report(struct enip_origin *origin, enum rio_state state, enum rio_reason reason,
			uint32_t code, const char *fmt, ...)
{
	char detail[RIO_DETAIL_SIZE];
	va_list args;

	va_start(args, fmt);
	vsnprintf(detail, sizeof(detail), fmt, args);
	va_end(args);
	origin->ops->status(origin, state, reason, code, detail);
}

void enip_origin_new_open(struct enip_origin *origin, struct enip_open *open,
			  struct enip_writer *path)
{
	origin->triad.connection++;
	origin->last_id = origin->last_id % INT32_MAX + 1;
	*open = (struct enip_open){
		.triad = origin->triad,
		.to_target.cast = ENIP_UNICAST,
		.to_origin = { .id = origin->last_id, .cast = ENIP_UNICAST },
	};
	enip_put_bytes(path, origin->route.data, origin->route.size);
}

static void await(struct enip_origin *origin, enum enip_stage stage)
{
	origin->stage = stage;
	origin->stage_ns = origin->now_ns + ANSWER_NS;
}

static void send_frame(struct enip_origin *origin, enum enip_command command,
		       const struct enip_items *items)
{
	uint8_t frame[ENIP_FRAME_MAX];
	struct enip_writer writer = ENIP_WRITER(frame);
	struct enip_header header = {
		.command = command,
		.session = origin->session,
		.context = ++origin->context,
	};

	enip_header_put(&writer, &header);
	if (items)
		enip_items_put(&writer, items);
	else if (command == ENIP_REGISTER_SESSION)
		enip_put(&writer, ENIP_VERSION, 4);
	enip_frame_end(&writer);
	origin->ops->send(origin, frame, writer.size);
}

/* A request for the first device's connection manager. */
static void send_direct(struct enip_origin *origin, const struct enip_writer *request)
{
	send_frame(origin, ENIP_SEND_RR_DATA,
		   &(struct enip_items){ .data = enip_reader(request->data, request->size) });
}

/* A request for the device at the end of the route. */
static void send_message(struct enip_origin *origin, const struct enip_writer *request)
{
	struct enip_items items = { .data = enip_reader(request->data, request->size) };
	uint8_t bytes[ENIP_CONNECTION_MAX];
	struct enip_writer routed = ENIP_WRITER(bytes);

	origin->probe_ns = origin->now_ns + PROBE_NS;
	if (origin->channel == ENIP_CONNECTED) {
		items.connected = true;
		items.id = origin->explicit.to_target.id;
		items.count = ++origin->explicit_count;
		send_frame(origin, ENIP_SEND_UNIT_DATA, &items);
	} else if (origin->route.size) {
		enip_routed_put(&routed, items.data, origin->route);
		send_direct(origin, &routed);
	} else {
		send_direct(origin, request);
	}
}

static void send_close(struct enip_origin *origin, const struct enip_open *open)
{
	uint8_t bytes[ENIP_CONNECTION_MAX];
	struct enip_writer writer = ENIP_WRITER(bytes);

	enip_close_put(&writer, open);
	send_direct(origin, &writer);
}

static void fail_message(struct enip_origin *origin, int error)
{
	origin->message.error = error;
	origin->message.size = 0;
	origin->ops->reply(origin);
}

/* A session that had lasted is replaced at once: the device may just have found it idle. */
static void hang_up(struct enip_origin *origin, int error)
{
	bool lasted = origin->session && origin->now_ns - origin->ready_ns > RETRY_NS;

	if (origin->stage == ENIP_AWAIT_REPLY)
		fail_message(origin, error == ETIMEDOUT ? ETIMEDOUT : ENOLINK);
	if (origin->stage == ENIP_AWAIT_OPEN)
		origin->io_stale = true;
	if (origin->stage != ENIP_DOWN)
		origin->ops->disconnect(origin);
	origin->stage = ENIP_DOWN;
	origin->stage_ns = origin->now_ns + (lasted ? 0 : RETRY_NS);
	origin->session = 0;
}

void enip_origin_closed(struct enip_origin *origin, int error, uint64_t now_ns)
{
	bool online = !origin->has_io && origin->session;

	origin->now_ns = now_ns;
	hang_up(origin, error);
	if (origin->io_open || (origin->stage_ns == now_ns && error != ETIMEDOUT))
		return;
	if (error == EPROTO)
		enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_PROTOCOL, 0,
				   "%s answers with something that makes no sense",
				   enip_dotted(origin->address).text);
	else
		enip_origin_report(origin, RIO_STATE_OFFLINE,
				   online ? RIO_REASON_TIMEOUT : RIO_REASON_NO_REPLY, 0, "%s: %s",
				   enip_dotted(origin->address).text,
				   error ? strerror(error) : "it closed the connection");
}

void enip_origin_connected(struct enip_origin *origin, uint64_t now_ns)
{
	origin->now_ns = now_ns;
	await(origin, ENIP_AWAIT_SESSION);
	send_frame(origin, ENIP_REGISTER_SESSION, NULL);
}

static void probed(struct enip_origin *origin, const struct enip_response *response)
{
	if (origin->has_io)
		return;
	if (response->status != CIP_CONNECTION_FAILURE)
		enip_origin_report(origin, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, "%s", "");
	else
		enip_origin_report(origin, RIO_STATE_OFFLINE, RIO_REASON_NO_REPLY,
				   response->extended[0], "%s",
				   enip_refusal_name(response->extended[0]) ?: "the route fails");
}

static bool take_answer(struct enip_origin *origin, struct cip_reader data)
{
	struct enip_response response;
	struct enip_items items;

	if (!enip_items_take(&data, &items) || !enip_response_parse(items.data, &response) ||
	    (items.connected && items.count != origin->explicit_count))
		return false;
	switch (origin->stage) {
	case ENIP_AWAIT_CLOSE:
		origin->io_stale = false;
		return true;
	case ENIP_AWAIT_OPEN:
		enip_origin_opened(origin, &response, &items);
		return true;
	case ENIP_AWAIT_CHANNEL:
		enip_origin_channel_opened(origin, &response);
		return true;
	case ENIP_AWAIT_PROBE:
		probed(origin, &response);
		return true;
	case ENIP_AWAIT_REPLY:
		enip_origin_take_reply(origin, &response);
		origin->ops->reply(origin);
		return true;
	default:
		return false;
	}
}

static bool take_session(struct enip_origin *origin, const struct enip_header *header)
{
	origin->session = header->session;
	origin->ready_ns = origin->now_ns;
	origin->probe_ns = origin->now_ns + (origin->has_io ? PROBE_NS : 0);
	origin->channel = origin->connected_messages ? ENIP_WANT_LARGE : ENIP_UNCONNECTED;
	return header->command == ENIP_REGISTER_SESSION && header->session;
}

void enip_origin_receive(struct enip_origin *origin, struct cip_reader frame, uint64_t now_ns)
{
	struct enip_header header;
	bool whole = enip_header_take(&frame, &header) && frame.size == header.length;

	origin->now_ns = now_ns;
	if (whole && header.command == ENIP_NOP)
		return;
	if (whole && header.status) {
		hang_up(origin, 0);
		if (!origin->io_open)
			enip_origin_report(origin, RIO_STATE_FAULTED, RIO_REASON_REFUSED,
					   header.status,
					   "it refuses the session, with status 0x%02x",
					   header.status);
	} else if (whole && (origin->stage == ENIP_AWAIT_SESSION ? take_session(origin, &header) :
								   take_answer(origin, frame))) {
		origin->stage = ENIP_READY;
	} else {
		enip_origin_closed(origin, EPROTO, now_ns);
	}
}

static bool start_message(struct enip_origin *origin, struct enip_writer *writer)
{
	while (origin->ops->next_message(origin)) {
		int error = -enip_origin_put_message(origin, writer);

		if (!error) {
			await(origin, ENIP_AWAIT_REPLY);
			origin->stage_ns =
				MAX(origin->stage_ns,
				    origin->now_ns + origin->message.timeout_ms * NS_PER_MS);
			send_message(origin, writer);
			return true;
		}
		writer->size = 0;
		fail_message(origin, error);
	}
	return false;
}

static void start_request(struct enip_origin *origin)
{
	static const struct rio_cip_address vendor = { CIP_CLASS_IDENTITY, 1, 1, CIP_GET_SINGLE,
						       .flags = RIO_CIP_F_ATTRIBUTE };
	uint8_t bytes[RIO_MESSAGE_DATA + 64];
	struct enip_writer writer = ENIP_WRITER(bytes);

	if (origin->io_stale) {
		await(origin, ENIP_AWAIT_CLOSE);
		send_close(origin, &origin->io);
	} else if (origin->has_io && !origin->io_open && origin->now_ns >= origin->open_ns) {
		await(origin, ENIP_AWAIT_OPEN);
		enip_origin_put_open(origin, &writer);
		send_direct(origin, &writer);
	} else if (origin->channel == ENIP_WANT_LARGE || origin->channel == ENIP_WANT_SMALL) {
		await(origin, ENIP_AWAIT_CHANNEL);
		enip_origin_put_channel(origin, &writer);
		send_direct(origin, &writer);
	} else if (!start_message(origin, &writer) && origin->now_ns >= origin->probe_ns) {
		await(origin, ENIP_AWAIT_PROBE);
		enip_request_put(&writer, &vendor);
		send_message(origin, &writer);
	}
}

void enip_origin_stop(struct enip_origin *origin)
{
	if (origin->io_open) {
		enip_origin_send_outputs(origin);
		enip_origin_end_io(origin);
	}
	if (origin->session && origin->io_stale)
		send_close(origin, &origin->io);
	if (origin->session && origin->channel == ENIP_CONNECTED)
		send_close(origin, &origin->explicit);
	if (origin->session)
		send_frame(origin, ENIP_UNREGISTER_SESSION, NULL);
	hang_up(origin, 0);
}

/* The session shares the cable, and a new one recovers sooner than TCP's retries would. */
static void time_out(struct enip_origin *origin)
{
	if (origin->io_heard)
		enip_origin_report(origin, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT, ENIP_TIMED_OUT,
				   "its inputs stopped coming");
	else
		enip_origin_report(origin, RIO_STATE_OFFLINE, RIO_REASON_NO_REPLY, ENIP_TIMED_OUT,
				   "it grants the connection, but nothing reaches UDP port %d",
				   ENIP_IO_PORT);
	enip_origin_end_io(origin);
	hang_up(origin, 0);
}

static uint64_t advance_session(struct enip_origin *origin)
{
	if (origin->stage != ENIP_DOWN && origin->stage != ENIP_READY &&
	    origin->now_ns >= origin->stage_ns)
		enip_origin_closed(origin, ETIMEDOUT, origin->now_ns);
	if (origin->stage == ENIP_DOWN && !origin->silent && origin->now_ns >= origin->stage_ns) {
		await(origin, ENIP_CONNECTING);
		origin->ops->connect(origin);
	}
	if (origin->stage == ENIP_READY)
		start_request(origin);
	while (origin->stage == ENIP_DOWN && origin->ops->next_message(origin))
		fail_message(origin, ENOLINK);

	if (origin->silent)
		return UINT64_MAX;
	if (origin->stage != ENIP_READY)
		return origin->stage_ns;
	return origin->has_io && !origin->io_open ? MIN(origin->open_ns, origin->probe_ns) :
						    origin->probe_ns;
}

uint64_t enip_origin_advance(struct enip_origin *origin, uint64_t now_ns)
{
	uint64_t io_next, session_next;

	origin->now_ns = now_ns;
	if (origin->io_open && now_ns >= origin->watchdog_ns)
		time_out(origin);
	io_next = enip_origin_produce(origin);
	if (origin->silent && (origin->io_open || origin->stage != ENIP_DOWN))
		enip_origin_stop(origin);
	session_next = advance_session(origin);
	return MIN(io_next, session_next);
}
