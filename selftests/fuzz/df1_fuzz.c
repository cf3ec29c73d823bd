// SPDX-License-Identifier: GPL-2.0
/* Two DF1 stations in each of the link protocols, with a stranger on their line. */
#include "compat.h"

#include "df1/logic/port.h"
#include "fuzz.h"

#define CALLS 3

enum step {
	CARRY,
	NOISE,
	FORGE,
	CALL,
	ANSWER,
	CANCEL,
	WAIT,
	LOSE,
	STEPS
};

static struct station {
	struct df1_port port;
	u64 counters[DF1_COUNTERS];
	u8 out[2 * DF1_FRAME_MAX];
	size_t out_size;
	bool wrote, calling[CALLS];
	struct df1_packet *kept[DF1_GUESTS];
	size_t kept_count;
	ktime_t due;
} stations[2];

static const u8 zeros[RIO_DF1_DATA_MAX];
static ktime_t now;

/* Each thing that a station writes is one whole symbol, and the one that it means. */
static void on_write(struct df1_port *port, enum rio_df1_symbol symbol, const u8 *data, size_t size)
{
	struct df1_decoder decoder = { port->settings.duplex, port->settings.check };
	struct station *station = (struct station *)port;

	assert(size <= DF1_FRAME_MAX);
	for (size_t i = 0; i < size; i++)
		assert(df1_frame_decode(&decoder, data[i], false) ==
		       (i + 1 == size ? symbol : RIO_DF1_SYMBOL_NONE));
	if (symbol == RIO_DF1_SYMBOL_MESSAGE || symbol == RIO_DF1_SYMBOL_MASTER_MESSAGE)
		assert(decoder.size == port->sending->size &&
		       !memcmp(decoder.message, port->sending->message, decoder.size));
	if (station->out_size + size > sizeof(station->out))
		station->out_size = 0;
	memcpy(station->out + station->out_size, data, size);
	station->out_size += size;
	station->wrote = true;
}

static int on_execute(struct df1_port *port, struct df1_packet *guest)
{
	struct station *station = (struct station *)port;

	assert(guest->size >= DF1_HEADER && !(guest->message[DF1_CMD] & DF1_CMD_REPLY));
	if (guest->message[DF1_CMD] == 0x08)
		return -ENOLINK;
	assert(station->kept_count < DF1_GUESTS);
	station->kept[station->kept_count++] = guest;
	return 0;
}

/* A call ends once, and never after it was cancelled. */
static void on_finish(struct df1_port *port, void *owner, int err, const u8 *reply, size_t size)
{
	bool *calling = owner;

	assert(*calling);
	*calling = false;
	if (reply)
		assert(!err && size >= DF1_HEADER && size <= DF1_MESSAGE_MAX &&
		       reply[DF1_CMD] & DF1_CMD_REPLY);
}

/* It must come to rest, and not write for ever at one instant. */
static void settle(struct station *station)
{
	station->due = df1_port_run(&station->port, now);
	for (int writes = 0; station->wrote; writes++) {
		assert(writes <= 2 * (DF1_CALLS + DF1_GUESTS));
		station->wrote = false;
		df1_port_sent(&station->port, now, 0);
		station->due = df1_port_run(&station->port, now);
	}
}

/* @bad counts from 1. */
static void hear(struct station *station, const u8 *data, size_t size, size_t bad)
{
	for (size_t i = 0; i < size; i++)
		df1_port_hear(&station->port,
			      df1_frame_decode(&station->port.decoder, data[i], i + 1 == bad), now);
}

static void carry(struct station *from, struct station *to)
{
	hear(to, from->out, from->out_size, 0);
	from->out_size = 0;
	settle(to);
}

static void noise(struct fuzz_input *in, struct station *station)
{
	u8 bytes[DF1_FRAME_MAX], bad = fuzz_byte(in);

	hear(station, bytes, fuzz_piece(in, bytes, sizeof(bytes)), bad);
}

/* Any message with a good check, even one that is too long. */
static void forge(struct fuzz_input *in, struct station *station, bool from_master)
{
	u8 message[DF1_MESSAGE_MAX + 2], frame[DF1_FRAME_MAX + 4];
	u8 to = from_master ? fuzz_byte(in) : 0;
	size_t size = fuzz_piece(in, message, sizeof(message));

	size = df1_frame_encode(frame,
				from_master ? RIO_DF1_SYMBOL_MASTER_MESSAGE :
					      RIO_DF1_SYMBOL_MESSAGE,
				station->port.settings.check, to, message, size);
	hear(station, frame, size, 0);
}

static void call(struct fuzz_input *in, struct station *station, bool *calling, bool poll)
{
	struct df1_call call = { .owner = calling, .command = 0x0f, .data = zeros };

	call.station = fuzz_byte(in);
	call.size = fuzz_byte(in) % 16;
	call.poll = poll && station == stations && station->port.settings.duplex == RIO_DF1_HALF &&
		    call.station != RIO_DF1_BROADCAST;
	if (!*calling)
		*calling = df1_port_call(&station->port, &call);
}

static void step(struct fuzz_input *in)
{
	u8 code = fuzz_byte(in), extra = code >> 5;
	struct station *station = &stations[code >> 4 & 1], *other = &stations[~code >> 4 & 1];

	switch (code % STEPS) {
	case CARRY:
		carry(other, station);
		carry(station, other);
		return;
	case NOISE:
		noise(in, station);
		break;
	case FORGE:
		forge(in, station, extra & 1);
		break;
	case CALL:
		call(in, station, &station->calling[extra % CALLS], extra > CALLS);
		break;
	case ANSWER:
		if (station->kept_count)
			df1_port_answer(&station->port, station->kept[--station->kept_count],
					extra & 1 ? DF1_STS_EXTENDED : 0, 6, zeros,
					extra == 7 ? sizeof(zeros) : extra);
		break;
	case CANCEL:
		df1_port_cancel(&station->port, &station->calling[extra % CALLS]);
		station->calling[extra % CALLS] = false;
		break;
	case WAIT:
		if (station->due != KTIME_MAX && station->due > now)
			now = station->due;
		break;
	default:
		station->out_size = 0;
	}
	settle(station);
}

static void start(struct station *station, u8 choice)
{
	static const struct df1_port_ops ops = { on_write, on_execute, on_finish };

	memset(station, 0, sizeof(*station));
	station->port.settings = (struct df1_settings){
		.role = station == stations ? RIO_ROLE_SCANNER : RIO_ROLE_ADAPTER,
		.duplex = (choice & 3) % 3,
		.check = choice >> 2 & 1,
		.address = station - stations,
		.window = 2,
		.ack_retries = 1,
		.nak_retries = 1,
		.timeout_us = 2000000,
		.ack_timeout_us = 500000,
		.interscan_us = 10000,
		.reply_delay_us = choice & 8,
		.any_station = choice & 0x10,
		.keep_duplicates = choice & 0x20,
		.poll = { choice & 0x40 ? 0x06 : 0 },
		.forward = { choice & 0x80 ? 0x0c : 0 },
	};
	station->port.ops = &ops;
	station->port.counters = station->counters;
	station->port.byte_ns = 520000;
	station->port.tns = 1;
	df1_port_start(&station->port);
}

static void run(struct fuzz_input *in)
{
	u8 choice = fuzz_byte(in);

	now = NSEC_PER_SEC;
	start(&stations[0], choice);
	start(&stations[1], choice);
	for (int i = 0; i < FUZZ_STEPS && in->size; i++)
		step(in);
}

static void seed(void)
{
	static const char *const scripts[] = {
		"03 01 02 10 14 06 10 00 06 10", /* a command and its reply */
		"03 01 02 07 06 10 06 06 06", /* the command is lost */
		"13 00 02 06 10 00 04 10 00",
		"03 01 00 01 00 <1006> 02 <00 01 4f 00 0100 1010>",
		"32 01 <01 00 0f 00 0100 a2> 14 11 00 <1005 01ff> 11 00 <1015>",
		"03 ff 01 10 02 <02 01 06 00 0700 03> 06 01 00 <1004>",
	};

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		for (int duplex = 0; duplex < 3; duplex++) {
			seed_byte(duplex | (i & 1) << 2 | 0xc0);
			seed_hex(scripts[i]);
			seed_end();
		}
	}
}

const struct fuzz_target fuzz_target = { 48, seed, run };
