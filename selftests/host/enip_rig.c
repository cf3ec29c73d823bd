// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "enip_rig.h"
#include "riod/device/enip_face.h"
#include "util/memory.h"
#include "util/number.h"

struct eip_rig eip;

struct eip_bytes eip_hex(const char *fmt, ...)
{
	struct eip_bytes bytes = {};
	va_list args;
	char *text;

	va_start(args, fmt);
	text = xvasprintf(fmt, args);
	va_end(args);
	for (const char *at = text; *at; at++) {
		if (!isxdigit(*at))
			continue;
		bytes.data[bytes.size++] = strtoul((char[]){ at[0], at[1], 0 }, NULL, 16);
		at++;
	}
	free(text);
	return bytes;
}

void eip_expect(const struct eip_bytes *got, const char *hex)
{
	char wanted[1024] = "", found[1024] = "";
	size_t length = 0;

	for (const char *at = hex; *at; at++)
		if (isxdigit(*at) || *at == 'x')
			wanted[length++] = tolower(*at);
	for (size_t i = 0; i < got->size && 2 * i + 2 < sizeof(found); i++)
		sprintf(found + 2 * i, wanted[2 * i] == 'x' ? "xx" : "%02x", got->data[i]);
	if (strstr(hex, "..."))
		found[length] = '\0';
	assert_string_equal(found, wanted);
}

static void append(struct eip_bytes *bytes, const void *data, size_t size)
{
	memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
}

static void add(struct eip_bytes *bytes, uint64_t value, size_t size)
{
	cip_store(bytes->data + bytes->size, size, value);
	bytes->size += size;
}

static void reply(struct enip_session *session, const uint8_t *frame, size_t size)
{
	size_t at = frame[0] == ENIP_SEND_UNIT_DATA ? 46 : 40;

	eip.frame.size = 0;
	append(&eip.frame, frame, size);
	eip.response.size = 0;
	if ((frame[0] == ENIP_SEND_RR_DATA || frame[0] == ENIP_SEND_UNIT_DATA) && size > at)
		append(&eip.response, frame + at, at == 40 ? cip_load(frame + 38, 2) : size - at);
}

static void drop(struct enip_session *session)
{
	enip_session_close(session);
	eip.open[session - eip.sessions] = false;
}

static void produce(struct enip_target *target, const struct enip_producer *producer,
		    const uint8_t *packet, size_t size)
{
	eip.packets++;
	eip.destination = producer->to;
	eip.packet.size = 0;
	append(&eip.packet, packet, size);
}

static void read_inputs(struct enip_target *target, const struct enip_pair *pair, uint8_t *data)
{
	if (eip.device)
		eip.device->face->ops->read(eip.device->face, pair, data);
	else
		memcpy(data, eip.inputs, pair->input_size);
}

static void deliver(struct enip_target *target)
{
	eip.deliveries++;
	if (!eip.device)
		return;
	eip.device->face->pair = target->pair;
	eip.device->ops->outputs(eip.device, target->contact, target->outputs,
				 eip.device->output_size);
}

/* The rack's answer to everything is how many requests it has had. */
static bool request(struct enip_session *session)
{
	struct rio_message *message = &session->job.message;

	eip.requests++;
	if (eip.device) {
		eip.device->face->owned = enip_target_find(&eip.target, ENIP_OWNER);
		eip.device->ops->request(eip.device, message);
	} else {
		message->size = 0;
		cip_put(message, eip.requests, 1);
	}
	return !eip.defer;
}

static void ended(struct enip_target *target, uint16_t connection)
{
	if (eip.device)
		eip.device->face->ops->ended(eip.device->face, connection);
}

static void ignore(struct enip_target *target)
{
}

static void reset(struct enip_target *target)
{
	eip.reset = true;
	if (eip.device)
		eip.device->face->ops->reset(eip.device->face);
}

static void restart(void)
{
	struct enip_face *face = eip.device ? eip.device->face : NULL;

	enip_target_restart(&eip.target);
	eip.reset = false;
	eip.sending = false;
	if (face) {
		eip.device->restart = false;
		eip.target.pairs = face->pairs;
		eip.target.pair_count = face->pair_count;
		eip.target.identity.device_type = face->device_type;
		face->ops->located(face, EIP_DEVICE, 24, 0);
	}
	eip_dial(0, EIP_PLC, true);
}

static void start(void)
{
	static const struct enip_target_ops ops = {
		.reply = reply,
		.drop = drop,
		.produce = produce,
		.read_inputs = read_inputs,
		.deliver = deliver,
		.request = request,
		.ended = ended,
		.survey = ignore,
		.save = ignore,
		.reset = reset,
	};
	static const struct enip_range allow = { EIP_PLC, 0xfffffffe };
	struct device_setup setup = eip.setup;

	eip_stop(NULL);
	eip.setup = setup;
	eip.setup.name = "pump";
	eip.now_ns = NS_PER_S;
	eip.budget.limit = 20000;
	eip.target = (struct enip_target){
		.ops = &ops,
		.identity = { 46, 2, 980, 2, 3, .serial = 0x02000010, .name = "Bench" },
		.config = 1,
		.input_only = 198,
		.listen_only = 199,
		.control_timeout_ns = NS_PER_S,
		.allow = &allow,
		.allow_count = 1,
		.session_limit = 4,
		.connection_limit = 6,
		.min_interval_us = 1000,
		.budget = &eip.budget,
		.network = { EIP_DEVICE,
			     0xffffff00,
			     0xc0a80001,
			     { { 100, true, true, true, { 0, 0x1c, 1, 0, 0x9a, 0x19 } } },
			     1 },
		.settings = { "pump1", 1, 120 },
		.presence = ENIP_PRESENT,
	};
}

void eip_start_rack(size_t inputs, size_t outputs)
{
	static struct enip_pair pair;

	start();
	pair = (struct enip_pair){ 150, 100, outputs, inputs };
	eip.target.pairs = &pair;
	eip.target.pair_count = 1;
	restart();
}

void eip_start_drive(enum rio_abb_variant protocol)
{
	char error[256] = "";

	start();
	eip.setup.variant = protocol;
	eip.device = abb_device_ops.create(&eip.setup, error, sizeof(error));
	assert_string_equal(error, "");
	eip.target.device_controls = true;
	eip.device->ops->advance(eip.device, eip.now_ns);
	restart();
}

int eip_stop(void **state)
{
	if (eip.target.ops)
		enip_target_restart(&eip.target);
	assert_int_equal(eip.budget.used, 0);
	if (eip.device)
		eip.device->ops->destroy(eip.device);
	memset(&eip, 0, sizeof(eip));
	return 0;
}

bool eip_dial(unsigned int index, uint32_t peer, bool and_register)
{
	if (eip.open[index])
		drop(&eip.sessions[index]);
	eip.session = &eip.sessions[index];
	eip.open[index] = enip_session_open(eip.session, &eip.target, peer, eip.now_ns);
	if (eip.open[index] && and_register)
		eip_send(eip_hex("6500 0400 00000000 00000000 0000000000000000 00000000 01000000"));
	return eip.open[index];
}

/* From a buffer of just its size, so that the sanitizer sees any read beyond it. */
void eip_send(struct eip_bytes frame)
{
	uint8_t *copy = memcpy(xcalloc(frame.size ?: 1, 1), frame.data, frame.size);

	eip.frame.size = 0;
	eip.response.size = 0;
	if (!enip_session_receive(eip.session, enip_reader(copy, frame.size), eip.now_ns))
		drop(eip.session);
	free(copy);
	if (eip.reset || (eip.device && eip.device->restart)) {
		struct eip_bytes response = eip.response;

		restart();
		eip.response = response;
	}
}

static unsigned int exchange(unsigned int command, struct eip_bytes items, struct eip_bytes request)
{
	struct eip_bytes frame = {};

	add(&frame, command, 2);
	add(&frame, 8 + items.size + request.size, 2);
	add(&frame, eip.session->handle, 4);
	frame.size += 22;
	add(&frame, 2, 2);
	append(&frame, items.data, items.size);
	append(&frame, request.data, request.size);
	eip_send(frame);
	return eip.response.size ? eip.response.data[2] : UINT8_MAX;
}

unsigned int eip_ask(struct eip_bytes request)
{
	struct eip_bytes items = eip_hex("0000 0000 b200");

	add(&items, request.size, 2);
	return exchange(ENIP_SEND_RR_DATA, items, request);
}

unsigned int eip_ask_connected(uint16_t count, struct eip_bytes request)
{
	struct eip_bytes items = eip_hex("a100 0400");

	add(&items, eip.id, 4);
	add(&items, 0xb1, 2);
	add(&items, 2 + request.size, 2);
	add(&items, count, 2);
	return exchange(ENIP_SEND_UNIT_DATA, items, request);
}

int64_t eip_get(unsigned int class_id, unsigned int instance, unsigned int attribute)
{
	size_t size;

	assert_int_equal(eip_ask(eip_hex("0e03 20%02x 24%02x 30%02x", class_id, instance,
					 attribute)),
			 0);
	size = eip.response.size - 4;
	assert_in_range(size, 1, 4);
	return size == 1 ? eip.response.data[4] : cip_load_signed(eip.response.data + 4, size);
}

unsigned int eip_set(unsigned int class_id, unsigned int instance, unsigned int attribute,
		     int64_t value, size_t size)
{
	struct eip_bytes request = eip_hex("1003 20%02x 24%02x 30%02x", class_id, instance,
					   attribute);

	add(&request, value, size);
	return eip_ask(request);
}

static unsigned int refusal(unsigned int status)
{
	return status == 1 ? cip_load(eip.response.data + 4, 2) : status;
}

unsigned int eip_open(struct eip_open open)
{
	struct eip_bytes request = eip_hex("5402 2006 2401 0a0e 00000000 01002211");
	struct eip_bytes path = eip_hex("2004 2401 2c%02x 2c%02x", open.output, open.input);
	unsigned int status;

	if (open.path)
		path = eip_hex("%s", open.path);
	add(&request, ++eip.serial, 2);
	add(&request, 0x123456780001, 6);
	add(&request, open.multiplier ?: 2, 4);
	add(&request, open.output_us ?: 10000, 4);
	add(&request, (open.output_parameters ?: 0x4800) | open.output_size, 2);
	add(&request, open.input_us ?: 10000, 4);
	add(&request, (open.input_parameters ?: 0x4800) | open.input_size, 2);
	add(&request, open.transport ?: 1, 1);
	add(&request, path.size / 2, 1);
	append(&request, path.data, path.size);
	status = eip_ask(request);
	if (!status)
		eip.id = cip_load(eip.response.data + 4, 4);
	return refusal(status);
}

unsigned int eip_close(uint16_t serial)
{
	return refusal(eip_ask(eip_hex("4e02 2006 2401 0a0e %02x%02x 0100 78563412 0200 2002 2401",
				       serial & 0xff, serial >> 8)));
}

void eip_own(unsigned int output, unsigned int input, size_t size)
{
	assert_int_equal(eip_open((struct eip_open){ output, input, size + 6, size + 2 }), 0);
	memset(eip.outputs, 0, sizeof(eip.outputs));
	eip.output_size = size;
	eip.sending = true;
	eip.idle = false;
}

bool eip_packet(uint32_t peer, struct eip_bytes bytes)
{
	struct enip_packet packet;

	return enip_packet_take(enip_reader(bytes.data, bytes.size), &packet) &&
	       enip_target_consume(&eip.target, peer, &packet, eip.now_ns);
}

static void send_outputs(void)
{
	struct eip_bytes packet = eip_hex("0200 0280 0800");

	add(&packet, eip.id, 4);
	add(&packet, ++eip.sequence, 4);
	add(&packet, 0xb1, 2);
	add(&packet, 6 + eip.output_size, 2);
	add(&packet, eip.sequence, 2);
	add(&packet, !eip.idle, 4);
	append(&packet, eip.outputs, eip.output_size);
	assert_true(eip_packet(EIP_PLC, packet));
}

void eip_wait(unsigned int ms)
{
	while (ms--) {
		eip.now_ns += NS_PER_MS;
		if (eip.now_ns % (10 * NS_PER_MS) == 0 && eip.device)
			eip.device->ops->advance(eip.device, eip.now_ns);
		if (eip.now_ns % (10 * NS_PER_MS) == 0 && eip.sending)
			send_outputs();
		enip_target_advance(&eip.target, eip.now_ns);
	}
}

void eip_put_word(size_t index, int value)
{
	cip_store(eip.outputs + 2 * index, 2, value);
	eip_wait(20);
}

int16_t eip_word(size_t index)
{
	assert_true(22 + 2 * index <= eip.packet.size);
	return cip_load(eip.packet.data + 20 + 2 * index, 2);
}
