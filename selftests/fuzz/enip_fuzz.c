// SPDX-License-Identifier: GPL-2.0
/* EtherNet/IP: our scanner and our adapter, with a stranger who talks to both; and the ring. */
#include <sys/param.h>

#include "fuzz.h"
#include "riod/enip/origin.h"
#include "riod/enip/target.h"
#include "util/number.h"

#define DEVICE 0xc0a80010
#define SCANNER 0xc0a80002
#define OUTSIDER 0xc0a80063
/* Most steps look at every connection that a target can have. */
#define STEPS_MAX 7

enum step {
	CARRY,
	ALTER,
	FRAME,
	REQUEST,
	PACKET,
	RESPONSE,
	MESSAGE,
	WAIT,
	RESUME,
	DATAGRAM,
	RING,
	STEPS
};

struct frame {
	uint8_t data[ENIP_FRAME_MAX];
	size_t size;
};

static struct enip_target target;
static struct enip_origin origin;
static struct enip_session ours, theirs;
static struct frame request, reply;
static struct {
	struct enip_budget budget;
	struct dlr ring;
	bool ours_open, theirs_open, dialling, defers, resets, asking, owed;
	uint64_t now_ns;
} net;

static const struct enip_pair pair = { 150, 100, 4, 6 };

/* All that either side sends is a whole frame. */
static void keep_frame(struct frame *to, const uint8_t *data, size_t size)
{
	struct cip_reader reader = enip_reader(data, size);
	struct enip_header header;
	struct enip_items items;

	assert(size <= ENIP_FRAME_MAX && enip_header_take(&reader, &header));
	assert(header.length == reader.size);
	if (!header.status && header.command >= ENIP_SEND_RR_DATA &&
	    header.command <= ENIP_SEND_UNIT_DATA)
		assert(enip_items_take(&reader, &items) && !reader.size);
	if (!to)
		return;
	memcpy(to->data, data, size);
	to->size = size;
}

static void on_reply(struct enip_session *session, const uint8_t *frame, size_t size)
{
	keep_frame(session == &ours ? &reply : NULL, frame, size);
}

static void drop(struct enip_session *session)
{
	bool *open = session == &ours ? &net.ours_open : &net.theirs_open;

	if (*open)
		enip_session_close(session);
	*open = false;
}

static void produce_inputs(struct enip_target *unused, const struct enip_producer *producer,
			   const uint8_t *bytes, size_t size)
{
	struct enip_packet packet;

	assert(enip_packet_take(enip_reader(bytes, size), &packet));
	assert(packet.data.size == pair.input_size);
	enip_origin_consume(&origin, DEVICE, &packet, net.now_ns);
}

static void read_inputs(struct enip_target *unused, const struct enip_pair *which, uint8_t *data)
{
	memset(data, net.now_ns, which->input_size);
}

/* Outputs run only while somebody owns them. */
static void deliver(struct enip_target *unused)
{
	if (target.contact == DEVICE_RUN)
		assert(enip_target_find(&target, ENIP_OWNER) || target.control_until_ns);
}

static bool serve(struct enip_session *session)
{
	struct rio_message *message = &session->job.message;

	assert(message->size <= sizeof(message->data));
	message->size = message->address.cip.instance % (sizeof(message->data) + 1);
	return !net.defers;
}

static bool forward(struct enip_session *session, bool trusted)
{
	assert(trusted == (session->peer == SCANNER));
	return serve(session);
}

static void on_ended(struct enip_target *unused, uint16_t connection)
{
}

static void ignore(struct enip_target *unused)
{
}

static void on_reset(struct enip_target *unused)
{
	assert(theirs.peer == SCANNER || net.ours_open);
	net.resets = true;
}

static void dial(struct enip_origin *unused)
{
	net.dialling = true;
}

static void hang_up(struct enip_origin *unused)
{
	net.dialling = false;
	request.size = 0;
	reply.size = 0;
	drop(&ours);
}

static void send_request(struct enip_origin *unused, const uint8_t *frame, size_t size)
{
	keep_frame(&request, frame, size);
}

static void produce_outputs(struct enip_origin *unused, const uint8_t *bytes, size_t size)
{
	struct enip_packet packet;

	assert(enip_packet_take(enip_reader(bytes, size), &packet));
	enip_target_consume(&target, SCANNER, &packet, net.now_ns);
}

static int join(struct enip_origin *unused, uint32_t group)
{
	assert(!group || group >> 28 == 0xe);
	return 0;
}

static void on_status(struct enip_origin *unused, enum rio_state state, enum rio_reason reason,
		      uint32_t code, const char *detail)
{
	assert(state == RIO_STATE_ONLINE || *detail);
}

static void on_inputs(struct enip_origin *unused, const uint8_t *data, size_t size)
{
	assert(origin.io_open && size == pair.input_size);
	memcpy(origin.outputs, data, size);
}

static bool next_message(struct enip_origin *unused)
{
	if (!net.asking)
		return false;
	net.asking = false;
	net.owed = true;
	return true;
}

/* One reply for each message. */
static void on_message_reply(struct enip_origin *unused)
{
	assert(net.owed && origin.message.size <= sizeof(origin.message.data));
	net.owed = false;
}

static void ring_send(struct dlr *dlr, unsigned int port, const uint8_t *frame, size_t size)
{
	assert(port < DLR_PORTS && size <= DLR_FRAME_MAX);
}

static void ring_flush(struct dlr *dlr)
{
}

static void tell_target(struct enip_session *session, const uint8_t *frame, size_t size)
{
	uint8_t *exact = fuzz_exact(frame, size);

	if (!enip_session_receive(session, enip_reader(exact, size), net.now_ns))
		drop(session);
	free(exact);
	if (net.resets)
		enip_target_restart(&target);
	net.resets = false;
}

static void tell_origin(const uint8_t *frame, size_t size)
{
	uint8_t *exact = fuzz_exact(frame, size);

	reply.size = 0;
	if (origin.stage > ENIP_CONNECTING)
		enip_origin_receive(&origin, enip_reader(exact, size), net.now_ns);
	free(exact);
}

/* The reply to the last request, and then the next request. */
static void carry(void)
{
	size_t size;

	if (reply.size)
		tell_origin(reply.data, reply.size);
	assert(enip_origin_advance(&origin, net.now_ns) >= net.now_ns);
	if (net.dialling) {
		net.dialling = false;
		net.ours_open = enip_session_open(&ours, &target, SCANNER, net.now_ns);
		enip_origin_connected(&origin, net.now_ns);
	}
	size = request.size;
	request.size = 0;
	if (size && net.ours_open && !ours.busy)
		tell_target(&ours, request.data, size);
}

/* Any command; or with @items, any data in a sound list of items. */
static struct cip_reader wrap(struct fuzz_input *in, uint32_t session, struct enip_items *items)
{
	static uint8_t frame[ENIP_FRAME_MAX], data[ENIP_CONNECTION_MAX];
	struct enip_writer writer = ENIP_WRITER(frame);
	struct enip_header header = { .session = session };

	header.command = items ? ENIP_SEND_RR_DATA + items->connected : fuzz_byte(in);
	enip_header_put(&writer, &header);
	if (items) {
		items->data = enip_reader(data, fuzz_piece(in, data, sizeof(data)));
		enip_items_put(&writer, items);
	} else {
		enip_put_bytes(&writer, data, fuzz_piece(in, data, sizeof(data)));
	}
	enip_frame_end(&writer);
	return enip_reader(frame, writer.size);
}

static void intrude(struct fuzz_input *in, bool as_items, uint8_t extra)
{
	struct enip_items items = { .connected = extra & 1, .count = extra >> 1 };
	const struct enip_connection *open = extra & 1 ? enip_target_find(&target, ENIP_EXPLICIT) :
							 NULL;
	struct cip_reader frame;

	items.id = open ? open->open.to_target.id : 0;
	frame = wrap(in, theirs.handle, as_items ? &items : NULL);
	if (net.theirs_open && !theirs.busy)
		tell_target(&theirs, frame.data, frame.size);
}

static void datagram(struct fuzz_input *in, enum step kind, uint8_t extra)
{
	uint8_t bytes[DLR_FRAME_MAX], answer[ENIP_FRAME_MAX];
	size_t size = fuzz_piece(in, bytes, sizeof(bytes));
	uint8_t *exact = fuzz_exact(bytes, size);
	struct cip_reader reader = enip_reader(exact, size);
	struct enip_writer writer = ENIP_WRITER(answer);
	struct enip_identity identity;
	struct enip_packet packet;

	if (kind == RING) {
		dlr_link(&net.ring, extra & 1, !(extra & 2));
		dlr_receive(&net.ring, extra >> 2 & 1, reader, extra >> 3, net.now_ns);
	} else if (kind == DATAGRAM) {
		if (enip_target_discover(&target, reader, &writer))
			keep_frame(NULL, answer, writer.size);
		enip_identity_take(&reader, &identity);
	} else if (enip_packet_take(reader, &packet)) {
		enip_target_consume(&target, theirs.peer, &packet, net.now_ns);
		enip_origin_consume(&origin, DEVICE, &packet, net.now_ns);
	}
	free(exact);
}

static void ask(struct fuzz_input *in, bool pccc)
{
	if (net.owed)
		return;
	origin.message = (struct rio_message){ .type = pccc ? RIO_MESSAGE_PCCC : RIO_MESSAGE_CIP };
	if (pccc)
		origin.message.address.pccc.command = 0x0f;
	else
		origin.message.address.cip = (struct rio_cip_address){ 0x0f, 2, 1, CIP_GET_ALL };
	origin.message.size = MIN(4U * fuzz_byte(in), sizeof(origin.message.data));
	net.asking = true;
}

static void step(struct fuzz_input *in)
{
	uint8_t code = fuzz_byte(in), extra = code >> 4, at;
	enum step kind = (code & 15) % STEPS;
	struct cip_reader frame;

	switch (kind) {
	case CARRY:
		for (int i = 0; i <= extra % 4; i++)
			carry();
		break;
	case ALTER:
		at = fuzz_byte(in);
		reply.data[at] = fuzz_byte(in);
		break;
	case FRAME:
	case REQUEST:
		intrude(in, kind == REQUEST, extra);
		break;
	case RESPONSE:
		frame = wrap(in, 1, extra & 1 ? NULL : &(struct enip_items){});
		tell_origin(frame.data, frame.size);
		break;
	case MESSAGE:
		ask(in, extra & 1);
		break;
	case WAIT:
		net.now_ns += NS_PER_MS << extra;
		assert(enip_target_advance(&target, net.now_ns) > net.now_ns);
		enip_origin_advance(&origin, net.now_ns);
		dlr_advance(&net.ring, net.now_ns);
		break;
	case RESUME:
		net.defers = extra & 1;
		if (net.theirs_open && theirs.busy)
			enip_session_resume(&theirs, net.now_ns);
		if (net.ours_open && ours.busy)
			enip_session_resume(&ours, net.now_ns);
		break;
	default:
		datagram(in, kind, extra);
	}
}

static void start_target(void)
{
	static const struct enip_target_ops ops = {
		on_reply, drop,	    produce_inputs, read_inputs, deliver,  serve,
		forward,  on_ended, ignore,	    ignore,	 on_reset,
	};
	static const struct enip_range allow = { SCANNER, UINT32_MAX };

	memset(&target, 0, sizeof(target));
	target.ops = &ops;
	target.identity = (struct enip_identity){ 46, 2, 980, 2, 3, .name = "Bench" };
	target.pairs = &pair;
	target.pair_count = 1;
	target.config = 1;
	target.input_only = 198;
	target.listen_only = 199;
	target.control_timeout_ns = NS_PER_S;
	target.ports = 1 << 2;
	target.takes_pccc = true;
	target.allow = &allow;
	target.allow_count = 1;
	target.session_limit = 2;
	target.connection_limit = 4;
	target.min_interval_us = 1000;
	target.budget = &net.budget;
	target.network = (struct enip_network){ DEVICE, 0xffffff00, .port_count = 2 };
	target.settings = (struct enip_settings){ "pump", 1, 20 };
	target.ttl = 1;
	target.ring = &net.ring;
	target.presence = ENIP_PRESENT;
}

static void start_origin(uint8_t choice)
{
	static const struct enip_origin_ops ops = {
		dial,	   hang_up,   send_request, produce_outputs, join,
		on_status, on_inputs, NULL,	    next_message,    on_message_reply,
	};

	memset(&origin, 0, sizeof(origin));
	origin.ops = &ops;
	origin.address = DEVICE;
	origin.route = enip_reader("\x02\x05", choice & 0x20 ? 2 : 0);
	origin.has_io = !(choice & 2);
	origin.pair = pair;
	origin.config = 1;
	origin.output_header = true;
	origin.multicast = choice & 4;
	origin.on_change = choice & 8;
	origin.connected_messages = choice & 0x10;
	origin.interval_us = 10000;
	origin.run = true;
}

static void run(struct fuzz_input *in)
{
	static const uint8_t greeting[ENIP_HEADER_SIZE + 4] = { 0x65, 0, 4, [24] = ENIP_VERSION };
	static const struct dlr_ops ring_ops = { ring_send, ring_flush };
	uint8_t choice = fuzz_byte(in);

	memset(&net, 0, sizeof(net));
	net.now_ns = NS_PER_S;
	net.budget.limit = 2000;
	net.ring = (struct dlr){ &ring_ops, { 2, 0, 0, 0, 0, 1 }, DEVICE };
	request.size = 0;
	reply.size = 0;
	start_target();
	start_origin(choice);
	net.theirs_open = enip_session_open(&theirs, &target, choice & 1 ? OUTSIDER : SCANNER,
					    net.now_ns);
	tell_target(&theirs, greeting, sizeof(greeting));
	for (int i = 0; i < STEPS_MAX && in->size; i++)
		step(in);
	/* Whoever is not allowed moves nothing, and all that was reserved is given back. */
	assert(!(choice & 1) || origin.context || target.contact == DEVICE_LOST);
	enip_target_restart(&target);
	assert(!net.budget.used);
}

static void seed_open(uint8_t transport, uint8_t point, enum enip_cast cast, const char *then)
{
	uint8_t bytes[128], io[] = { 0x20, 4, 0x24, 1, 0x2c, point, 0x2c, 100 };
	struct enip_writer writer = ENIP_WRITER(bytes);
	struct enip_open open = {
		.large = !point,
		.triad = { point, 1, 2 },
		.transport = transport,
		.to_target = { 0, 10000,
			       point == 150 ? 10 :
			       point	    ? 2 :
					      500,
			       .cast = ENIP_UNICAST },
		.to_origin = { 7, 10000, point ? 8 : 500, .cast = cast },
		.path = point ? enip_reader(io, sizeof(io)) : enip_reader("\x20\x02\x24\x01", 4),
	};

	enip_open_put(&writer, &open);
	seed_hex("00 03");
	seed_piece(bytes, writer.size);
	seed_hex(then);
	seed_end();
}

static void seed(void)
{
	static const char *const scripts[] = {
		"00 20 47 47 06 01 10 a7 30",
		"14 30 47 16 02 10 e7 30",
		"32 30 06 00 00 01 2a 01 10",
		"00 10 05 <d4 00 01 02 2701 0800>",
		"02 20 16 00 00 05 <cb 00 00 00 07 0000 00000000 4f 00 0100 aa>",
		"00 02 63 <> 02 04 <> 02 6f <00000000 0000 0200 0000 0000 b200 0600 0102 2001 2401>",
		"00 03 <0e03 20f5 2401 3005> 03 <0102 20f6 2401> 03 <0102 2047 2401>",
		"00 03 <1003 2004 2496 3003 01020304> b7 03 <0502 2001 2401>",
		"00 03 <1003 20f5 2401 3006 0200 6162> 03 <0302 2001 2401 0200 0100 0700>",
		"00 18 03 <0a02 2002 2401 0200 0600 0c00 0102 200f 2401 0102 2001 2401> 08",
		"01 03 <5202 2006 2401 070e 0600 0102 2001 2401 0100 0205>",
		"00 03 <4b02 2067 2401 07 0100 02000000 0f00 0100 a2>",
		"00 09 <6300 0000 00000000 00000000 0000000000000000 00000000>",
		"00 09 <0100 0c00 2400 0100 0002af12 c0a80010 0000000000000000 2e00 0200 d403 0203\n"
		"0000 10000002 02 6162 03>",
		"00 0a <01216c000003 020000000009 80e1 0201 06 01 c0a80001 00000001 01> c7",
		"00 0a <01216c000002 020000000009 80e1 0201 07 01 c0a80001 00000001 0001\n"
		"020000000009 c0a80001>",
	};

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		seed_hex(scripts[i]);
		seed_end();
	}
	seed_open(ENIP_TRANSPORT_IO, 150, ENIP_UNICAST,
		  "04 <0200 0280 0800 02000000 01000000 b100 0a00 0100 01000000 01020304> 47 97");
	seed_open(ENIP_TRANSPORT_IO | ENIP_TRIGGER_CHANGE, 198, ENIP_MULTICAST,
		  "47 03 <4e02 2006 2401 070e c600 0100 02000000>");
	seed_open(ENIP_TRANSPORT_EXPLICIT, 0, ENIP_UNICAST,
		  "13 <0102 2001 2401> 33 <0102 2006 2401>");
}

const struct fuzz_target fuzz_target = { 112, seed, run };
