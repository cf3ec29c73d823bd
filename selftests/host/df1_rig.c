// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/df1_rig.h"
#include "riowire/line.h"

ktime_t df1_rig_now = NSEC_PER_SEC;

size_t df1_hex(const char *text, uint8_t *data)
{
	size_t size = 0;
	char *end;

	for (;; text = end) {
		unsigned long byte = strtoul(text, &end, 16);

		if (end == text)
			return size;
		data[size++] = byte;
	}
}

const char *df1_hex_text(const uint8_t *data, size_t size)
{
	static char text[3 * DF1_RIG_BYTES];
	char *end = text;

	*end = '\0';
	for (size_t i = 0; i < size; i++)
		end += sprintf(end, "%s%02X", i ? " " : "", data[i]);
	return text;
}

static void on_write(struct df1_port *port, enum rio_df1_symbol symbol, const u8 *data, size_t size)
{
	struct df1_rig *rig = (struct df1_rig *)port;

	assert_true(rig->out_size + size <= sizeof(rig->out));
	memcpy(rig->out + rig->out_size, data, size);
	rig->out_size += size;
	rig->wrote = true;
}

static int on_execute(struct df1_port *port, struct df1_packet *guest)
{
	struct df1_rig *rig = (struct df1_rig *)port;

	if (rig->refuses)
		return -ENOLINK;
	rig->executed++;
	rig->last = guest;
	if (rig->on_command)
		rig->on_command(guest);
	if (!rig->keeps)
		df1_port_answer(port, guest, 0, 0, NULL, 0);
	return 0;
}

static void on_finish(struct df1_port *port, void *owner, int err, const u8 *reply, size_t size)
{
	struct df1_rig_result *result = owner;

	assert_int_equal(result->err, DF1_RIG_PENDING);
	result->err = err;
	result->size = size;
	if (reply)
		memcpy(result->reply, reply, size);
}

void df1_rig_init(struct df1_rig *rig, enum rio_role role, enum rio_df1_duplex duplex,
		  enum rio_df1_check check, uint8_t address)
{
	static const struct df1_port_ops ops = { on_write, on_execute, on_finish };

	memset(rig, 0, sizeof(*rig));
	rig->port.settings = (struct df1_settings){
		.role = role,
		.duplex = duplex,
		.check = check,
		.address = address,
		.window = 1,
		.ack_retries = duplex == RIO_DF1_HALF ? 2 : 3,
		.nak_retries = 3,
		.timeout_us = 2000000,
		.ack_timeout_us = duplex == RIO_DF1_HALF ? 500000 : 1000000,
		.interscan_us = 10000,
	};
	rig->port.ops = &ops;
	rig->port.counters = rig->counters;
	rig->port.tns = 1;
	df1_port_start(&rig->port);
}

void df1_rig_run(struct df1_rig *rig)
{
	rig->due = df1_port_run(&rig->port, df1_rig_now);
	while (rig->wrote) {
		rig->wrote = false;
		df1_port_sent(&rig->port, df1_rig_now, 0);
		rig->due = df1_port_run(&rig->port, df1_rig_now);
	}
}

void df1_rig_hear(struct df1_rig *rig, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		df1_port_hear(&rig->port, df1_frame_decode(&rig->port.decoder, data[i], false),
			      df1_rig_now);
	df1_rig_run(rig);
}

void df1_rig_feed(struct df1_rig *rig, const char *hex)
{
	uint8_t data[DF1_RIG_BYTES];

	df1_rig_hear(rig, data, df1_hex(hex, data));
}

void df1_rig_feed_message(struct df1_rig *rig, int station, const char *hex)
{
	uint8_t message[DF1_MESSAGE_MAX], frame[DF1_FRAME_MAX];
	size_t size = df1_hex(hex, message);

	df1_rig_hear(rig, frame,
		     df1_frame_encode(frame,
				      station < 0 ? RIO_DF1_SYMBOL_MESSAGE :
						    RIO_DF1_SYMBOL_MASTER_MESSAGE,
				      rig->port.settings.check, station, message, size));
}

const char *df1_rig_take(struct df1_rig *rig)
{
	size_t size = rig->out_size;

	rig->out_size = 0;
	return df1_hex_text(rig->out, size);
}

void df1_rig_wait(struct df1_rig *rig, unsigned int ms)
{
	ktime_t end = ktime_add_ms(df1_rig_now, ms);

	for (df1_rig_run(rig); rig->due <= end; df1_rig_run(rig))
		df1_rig_now = rig->due > df1_rig_now ? rig->due : df1_rig_now;
	df1_rig_now = end;
}

bool df1_rig_call(struct df1_rig *rig, struct df1_rig_result *result, uint8_t station,
		  const char *hex)
{
	uint8_t data[DF1_MESSAGE_MAX] = {};
	struct df1_call call = { .owner = result, .station = station, .poll = !hex };

	call.size = hex ? df1_hex(hex, data) - 1 : 0;
	call.command = data[0];
	call.data = data + 1;
	if (!df1_port_call(&rig->port, &call))
		return false;
	result->err = DF1_RIG_PENDING;
	df1_rig_run(rig);
	return true;
}

void df1_rig_step(struct df1_rig *rigs, size_t count, struct line_noise *noise)
{
	uint8_t sent[DF1_RIG_BYTES], heard[DF1_RIG_BYTES];
	ktime_t due = KTIME_MAX;
	bool moved = false;

	for (size_t from = 0; from < count; from++) {
		size_t size = rigs[from].out_size;

		memcpy(sent, rigs[from].out, size);
		rigs[from].out_size = 0;
		moved |= size;
		/* Each listener has errors of its own. */
		for (size_t to = 0; size && to < count; to++) {
			memcpy(heard, sent, size);
			if (to != from)
				df1_rig_hear(&rigs[to], heard,
					     noise ? line_noise_apply(noise, heard, size) : size);
		}
	}
	if (moved)
		return;
	for (size_t i = 0; i < count; i++)
		due = rigs[i].due < due ? rigs[i].due : due;
	assert_true(due != KTIME_MAX);
	df1_rig_now = due > df1_rig_now ? due : df1_rig_now;
	for (size_t i = 0; i < count; i++)
		df1_rig_run(&rigs[i]);
}
