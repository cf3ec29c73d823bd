// SPDX-License-Identifier: GPL-2.0
/* A DeviceNet master, its slave and a monitor, with a stranger who adds and alters frames. */
#include "compat.h"

#include "devicenet/logic/access.h"
#include "devicenet/logic/master.h"
#include "devicenet/logic/slave.h"
#include "devicenet/logic/watch.h"
#include "fuzz.h"

#define NODE 9
#define STRANGER 5
#define QUEUE 64
/* The slave's connections and sizes, times how far the master has come with it. */
#define LAYOUTS 8
#define STAGES 8

enum step {
	CARRY,
	FORGE,
	ALTER,
	LOSE,
	WAIT,
	SCAN,
	ASK,
	ANSWER,
	BODY,
	STEPS
};

static struct bus {
	struct dnet_master master;
	struct dnet_slave slave;
	struct dnet_watch watch;
	struct dnet_access access;
	struct dnet_wire master_wire, slave_wire;
	unsigned long master_tokens[RIO_DNET_ADDRESSES], slave_tokens[RIO_DNET_ADDRESSES];
	struct dnet_frame queue[QUEUE];
	unsigned int head, tail;
	ktime_t now, due;

	struct dnet_request request;
	bool asking, owed, idle, changed;
	struct dnet_explicit *forwarded;
} bus;

static u8 data[DNET_DATA_MAX];

static void on_send(void *context, const struct dnet_frame *frame)
{
	assert(frame->id < 0x7f0 && frame->size <= DNET_FRAME_MAX);
	if (bus.tail - bus.head < QUEUE)
		bus.queue[bus.tail++ % QUEUE] = *frame;
}

static void on_ready(struct dnet_master *master)
{
	assert(master->input_size <= DNET_INPUTS_MAX && master->output_size <= DNET_OUTPUTS_MAX);
}

static void on_trouble(struct dnet_master *master)
{
	assert(*master->detail);
}

static bool on_next(struct dnet_master *master, struct dnet_request *request, u32 *timeout_ms)
{
	if (!bus.asking)
		return false;
	assert(!bus.owed);
	bus.asking = false;
	bus.owed = true;
	*request = bus.request;
	*timeout_ms = 1000;
	return true;
}

/* One outcome for each request. */
static void on_done(struct dnet_master *master, const struct dnet_outcome *outcome)
{
	assert(bus.owed && (outcome->err || outcome->reply.size <= DNET_DATA_MAX));
	bus.owed = false;
}

static void on_inputs(struct dnet_master *master)
{
	assert(master->running);
}

static const u8 *give_outputs(struct dnet_master *master, bool take)
{
	return bus.idle ? NULL : data;
}

static bool has_outputs(struct dnet_master *master)
{
	return false;
}

static const u8 *give_inputs(struct dnet_slave *slave, bool take)
{
	bus.changed &= !take;
	return data;
}

static bool has_inputs(struct dnet_slave *slave)
{
	return bus.changed;
}

/* Outputs come only on a connection that is established. */
static void on_outputs(struct dnet_slave *slave, const u8 *outputs)
{
	assert(slave->feeder && slave->feeder->state != DNET_NONEXISTENT);
}

static bool on_forward(struct dnet_slave *slave, struct dnet_explicit *conn)
{
	assert(conn->request.size <= DNET_DATA_MAX);
	if (conn->request.address.class_id < DNET_CLASS_PARAMETER)
		return false;
	bus.forwarded = conn;
	return true;
}

static void on_lost(struct dnet_slave *slave, bool timed_out)
{
}

static void on_restart(struct dnet_slave *slave, u8 mac)
{
	assert(mac < RIO_DNET_ADDRESSES);
}

static void settle(void)
{
	bus.due = dnet_master_run(&bus.master, bus.now);
	bus.due = dnet_sooner(bus.due, dnet_slave_run(&bus.slave, bus.now));
}

static void deliver(const struct dnet_frame *frame)
{
	u8 source = dnet_frame_source(frame), destination = dnet_frame_destination(frame);

	assert(source < RIO_DNET_ADDRESSES || source == DNET_NO_MAC);
	assert(destination < RIO_DNET_ADDRESSES || destination == DNET_NO_MAC);
	dnet_master_receive(&bus.master, frame, bus.now);
	dnet_slave_receive(&bus.slave, frame, bus.now);
	dnet_watch_receive(&bus.watch, frame, bus.now);
	dnet_access_receive(&bus.access, frame, false, bus.now);
}

static void carry(unsigned int frames)
{
	while (frames-- && bus.head != bus.tail) {
		struct dnet_frame frame = bus.queue[bus.head++ % QUEUE];

		deliver(&frame);
		settle();
	}
}

/* Any identifier, or most often one that somebody listens to. */
static void forge(struct fuzz_input *in, u8 choice)
{
	const u16 ids[] = {
		dnet_group2(DNET_G2_REQUEST, NODE),
		dnet_group2(DNET_G2_RESPONSE, NODE),
		dnet_group2(DNET_G2_UNCONNECTED, NODE),
		dnet_group2(DNET_G2_POLL, NODE),
		dnet_group2(DNET_G2_ACK, NODE),
		dnet_group2(DNET_G2_CHECK, NODE),
		dnet_group2(DNET_G2_STROBE, 0),
		dnet_group1(DNET_G1_POLL, NODE),
		dnet_group1(DNET_G1_COS, NODE),
		dnet_group3(DNET_G3_REQUEST, STRANGER),
		dnet_group3(0, STRANGER),
		bus.master.client.tx_id,
		bus.master.client.rx_id,
		DNET_ID_FAULTED_REQUEST,
	};
	struct dnet_frame frame = { (choice < ARRAY_SIZE(ids) ? ids[choice] : fuzz_word(in)) &
				    0x7ff };

	frame.size = fuzz_piece(in, frame.data, DNET_FRAME_MAX);
	deliver(&frame);
}

static void scan(void)
{
	u8 strobe[DNET_FRAME_MAX] = {};

	bus.changed = true;
	if (!bus.master.running)
		return;
	if (bus.master.config.choice & RIO_DNET_POLL)
		dnet_master_poll(&bus.master, bus.now);
	if (bus.master.config.choice & RIO_DNET_STROBE) {
		dnet_master_strobe(&bus.master, strobe, bus.now);
		dnet_wire_send(&bus.master_wire, dnet_group2(DNET_G2_STROBE, 0), strobe,
			       bus.idle ? 0 : sizeof(strobe));
	}
}

static void ask(struct fuzz_input *in)
{
	struct rio_cip_address *address = &bus.request.address;

	if (bus.owed)
		return;
	address->service = fuzz_byte(in) & ~DNET_RESPONSE;
	address->class_id = fuzz_byte(in);
	address->instance = fuzz_byte(in);
	address->attribute = fuzz_byte(in);
	address->flags = address->attribute ? RIO_CIP_F_ATTRIBUTE : 0;
	bus.request.data = data;
	bus.request.size = fuzz_piece(in, data, sizeof(data));
	bus.asking = true;
}

/* A request that can be read is written again, and reads the same. */
static void body(struct fuzz_input *in, u8 format)
{
	u8 bytes[DNET_BODY_MAX], *exact;
	struct dnet_request request, again;
	struct dnet_reply reply;
	int size = fuzz_piece(in, bytes, sizeof(bytes));

	if (!size)
		return;
	exact = fuzz_exact(bytes, size);
	if (dnet_reply_decode(&reply, DNET_GET, exact, size))
		assert(reply.size < size && reply.size <= DNET_DATA_MAX);
	if (!dnet_request_decode(&request, format, exact, size) &&
	    request.address.class_id <= U16_MAX) {
		size = dnet_request_encode(&request, format, bytes);
		assert(size > 0 && !dnet_request_decode(&again, format, bytes, size));
		assert(!memcmp(&again.address, &request.address, sizeof(again.address)));
		assert(again.size == request.size && !memcmp(again.data, request.data, again.size));
	}
	free(exact);
}

static void step(struct fuzz_input *in)
{
	u8 code = fuzz_byte(in), extra = code >> 4;
	struct dnet_frame *next = &bus.queue[bus.head % QUEUE];

	switch ((code & 15) % STEPS) {
	case CARRY:
		carry(1 + extra % 8);
		return;
	case FORGE:
		forge(in, extra);
		break;
	case ALTER:
		if (extra < DNET_FRAME_MAX)
			next->data[extra] = fuzz_byte(in);
		else
			next->size = 16 - extra;
		return;
	case LOSE:
		bus.head += bus.head != bus.tail;
		return;
	case WAIT:
		if (extra)
			bus.now += NSEC_PER_MSEC << extra;
		else if (bus.due != KTIME_MAX && bus.due > bus.now)
			bus.now = bus.due;
		dnet_access_run(&bus.access, bus.now);
		break;
	case SCAN:
		bus.idle = extra & 1;
		data[0] = extra;
		scan();
		break;
	case ASK:
		ask(in);
		break;
	case ANSWER:
		if (bus.forwarded && bus.forwarded->pending)
			dnet_slave_answer(&bus.slave, bus.forwarded,
					  &(struct dnet_reply){ extra & 1, data, extra * extra },
					  bus.now);
		bus.forwarded = NULL;
		break;
	default:
		body(in, extra % (RIO_DNET_FORMAT_PATH + 1));
	}
	settle();
}

static void build(unsigned int layout)
{
	static const struct dnet_master_ops master_ops = {
		on_ready,  on_trouble,	 on_next,     on_done,	NULL,
		on_inputs, give_outputs, has_outputs, on_ready,
	};
	static const struct dnet_slave_ops slave_ops = {
		give_inputs, has_inputs, on_outputs, on_lost, on_forward, .restart = on_restart,
	};
	static const u8 choices[] = { RIO_DNET_POLL, RIO_DNET_POLL | RIO_DNET_STROBE, RIO_DNET_COS,
				      RIO_DNET_CYCLIC | RIO_DNET_NO_ACK };
	u8 size = layout & 2 ? 4 : layout & 4 ? 8 : 12;

	memset(&bus, 0, sizeof(bus));
	bus.now = 100 * NSEC_PER_SEC;
	bus.master_wire = (struct dnet_wire){ on_send, NULL, bus.master_tokens, 0 };
	bus.slave_wire = (struct dnet_wire){ on_send, NULL, bus.slave_tokens, NODE };
	bus.watch = (struct dnet_watch){ NODE,
					 choices[layout / 2] & ~RIO_DNET_POLL ?: RIO_DNET_POLL,
					 size, size, 75 };
	bus.access.wire = bus.slave_wire;
	bus.access.wire.mac = layout & 1 ? NODE + 1 : NODE;
	bus.access.config = (struct dnet_access_config){ .movable = true };
	dnet_access_fault(&bus.access, 1, 1);
	if (!(layout & 1))
		bus.access.state = DNET_ACCESS_ONLINE;

	dnet_slave_init(&bus.slave, &slave_ops, &bus.slave_wire);
	bus.slave.config.identity = (struct rio_dnet_identity){ 1, 2, 3, 4, 0x101, "valves" };
	bus.slave.config.choices = DNET_CHOICE_EXPLICIT | DNET_CHOICE_IO;
	bus.slave.config.inputs = size;
	bus.slave.config.outputs = size;
	bus.slave.config.assemblies[0] = (struct rio_dnet_assembly){ 1, RIO_IMAGE_INPUTS, size };
	bus.slave.config.assemblies[1] = (struct rio_dnet_assembly){ 2, RIO_IMAGE_OUTPUTS, size };
	bus.slave.server.ucmm = layout & 1;
	bus.slave.server.format = layout % (RIO_DNET_FORMAT_PATH + 1);

	dnet_master_init(&bus.master, &master_ops, &bus.master_wire);
	bus.master.config.mac = NODE;
	bus.master.config.choice = choices[layout / 2];
	bus.master.config.quick = layout & 4;
	dnet_master_start(&bus.master, bus.now);
	settle();
}

/* Connecting is done once, and remembered at several points. The last is a running node. */
static void start(u8 choice)
{
	static struct bus saved[LAYOUTS][STAGES];
	struct bus *stages = saved[choice % LAYOUTS];

	memset(data, 0, sizeof(data));
	if (!stages->now) {
		build(choice % LAYOUTS);
		for (unsigned int frames = 0; frames < 4 * STAGES || !bus.master.running;
		     frames++) {
			assert(frames < 200);
			if (frames % 4 == 0 && frames < 4 * STAGES)
				stages[frames / 4] = bus;
			if (bus.head == bus.tail && !bus.master.running) {
				bus.now = bus.due;
				settle();
			}
			carry(1);
		}
		stages[STAGES - 1] = bus;
	}
	bus = stages[choice / LAYOUTS < STAGES ? choice / LAYOUTS : STAGES - 1];
}

static void run(struct fuzz_input *in)
{
	start(fuzz_byte(in));
	for (int i = 0; i < FUZZ_STEPS && in->size; i++)
		step(in);
}

static void seed(void)
{
	static const char *const scripts[] = {
		"05 70 15 70 04 30 a4 30",
		"06 0e 01 01 07 <> 70 06 10 05 02 09 <6400> 70",
		"06 10 0f 01 01 <0102030405060708> 70 47 70",
		"91 <09 4b 00 30> 10 a1 <09 0e 01 01 01> 30",
		"21 <00 4c 03 01 02> 21 <00 4b 03 01 08 00> 01 <00 05 01 01> 30",
		"51 <00 0100 02000000> d1 <3f 4b 00 00> 04 d1 <3f 4d 07 0000 00000000>",
		"48 <0e 03 2001 2401 3007> 08 <94 08 ff> 28 <10 0500 0100 09 6400>",
	};

	for (int layout = 0; layout < LAYOUTS; layout++) {
		for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
			seed_byte((STAGES - 1) * LAYOUTS + layout);
			seed_hex(scripts[i]);
			seed_end();
		}
		seed_byte(layout * LAYOUTS + layout);
		seed_hex("30 22 01 70 04 70");
		seed_end();
	}
}

const struct fuzz_target fuzz_target = { 48, seed, run };
