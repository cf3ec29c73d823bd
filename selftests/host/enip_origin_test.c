// SPDX-License-Identifier: GPL-2.0
/* A scanner against a device that is played from literal bytes. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "enip_rig.h"
#include "riod/enip/origin.h"
#include "util/number.h"

#define TRIAD(serial) serial "00 ffff 78563412"

static struct {
	struct enip_origin origin;
	uint64_t now_ns;
	bool dialled, waiting, answered;
	unsigned int packets;
	uint32_t group;
	struct eip_bytes frame, request, packet, inputs;
	struct rio_status status;
} bench;

static struct enip_origin *const origin = &bench.origin;

static void copy(struct eip_bytes *to, const uint8_t *data, size_t size)
{
	memcpy(to->data, data, size);
	to->size = size;
}

static void dial(struct enip_origin *origin)
{
	bench.dialled = true;
}

static void hang_up(struct enip_origin *origin)
{
	bench.dialled = false;
}

static void send_frame(struct enip_origin *origin, const uint8_t *frame, size_t size)
{
	size_t at = frame[0] == ENIP_SEND_UNIT_DATA ? 46 : 40;

	copy(&bench.frame, frame, size);
	if (size > at)
		copy(&bench.request, frame + at, size - at);
}

static void produce(struct enip_origin *origin, const uint8_t *packet, size_t size)
{
	bench.packets++;
	copy(&bench.packet, packet, size);
}

static int join(struct enip_origin *origin, uint32_t group)
{
	bench.group = group;
	return 0;
}

static void status(struct enip_origin *origin, enum rio_state state, enum rio_reason reason,
		   uint32_t code, const char *detail)
{
	bench.status = (struct rio_status){ .state = state, .reason = reason, .code = code };
	snprintf(bench.status.detail, sizeof(bench.status.detail), "%s", detail);
}

static void inputs(struct enip_origin *origin, const uint8_t *data, size_t size)
{
	copy(&bench.inputs, data, size);
}

static void next_outputs(struct enip_origin *origin)
{
	origin->outputs[0]++;
}

static bool next_message(struct enip_origin *origin)
{
	bool waiting = bench.waiting;

	bench.waiting = false;
	return waiting;
}

static void reply(struct enip_origin *origin)
{
	bench.answered = true;
}

static void wait_ms(unsigned int ms)
{
	enip_origin_advance(origin, bench.now_ns);
	while (ms--)
		enip_origin_advance(origin, bench.now_ns += NS_PER_MS);
}

static void receive(struct eip_bytes frame)
{
	cip_store(frame.data + 2, 2, frame.size - ENIP_HEADER_SIZE);
	enip_origin_receive(origin, enip_reader(frame.data, frame.size), bench.now_ns);
	wait_ms(0);
}

static void answer_with(const char *response, const char *item)
{
	receive(eip_hex("6f00 0000 2a000000 00000000 0000000000000000 00000000 00000000 0000\n"
			"%02x00 0000 0000 b200 %02zx00 %s %s",
			*item ? 3 : 2, eip_hex("%s", response).size, response, item));
}

static void answer(const char *response)
{
	answer_with(response, "");
}

static void accept_session(void)
{
	wait_ms(0);
	assert_true(bench.dialled);
	enip_origin_connected(origin, bench.now_ns);
	eip_expect(&bench.frame, "6500 0400 00000000 00000000 xxxxxxxxxxxxxxxx 00000000 01000000");
	receive(eip_hex("6500 0000 2a000000 00000000 0000000000000000 00000000 01000000"));
}

static void send_inputs(unsigned int sequence, const char *data)
{
	struct eip_bytes bytes = eip_hex("0200 0280 0800 01000000 %02x000000 b100 0400 0100 %s",
					 sequence, data);
	struct enip_packet packet;

	assert_true(enip_packet_take(enip_reader(bytes.data, bytes.size), &packet));
	assert_true(enip_origin_consume(origin, EIP_DEVICE, &packet, bench.now_ns));
}

static void go_online(void)
{
	accept_session();
	answer("d4000000 ddccbbaa 01000000" TRIAD("01") "10270000 10270000 0000");
	send_inputs(1, "0102");
}

static int start(void **state)
{
	static const struct enip_origin_ops ops = {
		dial,	hang_up, send_frame,   produce,	     join,
		status, inputs,	 next_outputs, next_message, reply,
	};

	memset(&bench, 0, sizeof(bench));
	bench.now_ns = NS_PER_S;
	*origin = (struct enip_origin){
		.ops = &ops,
		.address = EIP_DEVICE,
		.has_io = true,
		.pair = { 150, 0x301, 2, 2 },
		.config = 1,
		.output_header = true,
		.interval_us = 10000,
		.timeout_ns = 100 * NS_PER_MS,
		.triad = { 0, 0xffff, 0x12345678 },
		.run = true,
	};
	return 0;
}

static void it_opens_with_the_narrowest_segments(void **state)
{
	origin->key = (struct enip_key){ 46, 2, 980, 1, 1, true };
	origin->config_data = enip_reader("\x01\x02\x03", 3);
	accept_session();
	eip_expect(&bench.frame,
		   "6f00 5400 2a000000 00000000 xxxxxxxxxxxxxxxx 00000000 00000000 0000\n"
		   "0200 0000 0000 b200 4400\n"
		   "5402 2006 2401 070e 00000000 01000000" TRIAD("01") "02000000\n"
								       "10270000 0848 10270000 0448 01 0d 3404 2e00 0200 d403 8101\n"
								       "2004 2401 2c96 2d000103 8002 01020300");
}

static void outputs_are_idle_until_inputs_come(void **state)
{
	origin->outputs[0] = 7;
	accept_session();
	answer_with("d4000000 ddccbbaa 01000000" TRIAD("01") "204e0000 10270000 0000",
		    "0080 1000 0002 08af 00000000 0000000000000000");
	eip_expect(&bench.packet, "0200 0280 0800 ddccbbaa 01000000 b100 0800 0100 00000000 0000");
	assert_int_equal(origin->consumer.port, 2223);
	assert_int_equal(bench.status.state, RIO_STATE_CONNECTING);
	send_inputs(9, "0102");
	send_inputs(8, "0304");
	eip_expect(&bench.inputs, "0102");
	assert_int_equal(bench.status.state, RIO_STATE_ONLINE);

	/* At the interval that was granted, and one image to a packet. */
	origin->news = true;
	wait_ms(19);
	assert_int_equal(bench.packets, 1);
	wait_ms(1);
	eip_expect(&bench.packet, "0200 0280 0800 ddccbbaa 02000000 b100 0800 0200 01000000 0800");
}

static void after_a_timeout_it_closes_and_opens_again(void **state)
{
	go_online();
	wait_ms(159);
	assert_int_equal(bench.status.state, RIO_STATE_ONLINE);
	wait_ms(1);
	assert_int_equal(bench.status.reason, RIO_REASON_TIMEOUT);
	bench.packets = 0;
	wait_ms(500);
	assert_int_equal(bench.packets, 0);
	accept_session();
	eip_expect(&bench.request, "4e02 2006 2401 070e" TRIAD("01") "0a00 3404...");
	answer("ce000101 0701" TRIAD("01") "0000");
	eip_expect(&bench.request, "5402 2006 2401 070e 00000000 02000000" TRIAD("02") "...");
}

static void io_outlives_its_session(void **state)
{
	go_online();
	enip_origin_closed(origin, ECONNRESET, bench.now_ns);
	for (unsigned int i = 2; i < 12; i++) {
		wait_ms(50);
		send_inputs(i, "0102");
	}
	accept_session();
	assert_int_equal(bench.frame.data[0], ENIP_REGISTER_SESSION);
	assert_int_equal(bench.status.state, RIO_STATE_ONLINE);
	assert_int_equal(bench.packets, 51);
}

static void refusals_say_what_to_change(void **state)
{
	static const struct {
		const char *response, *detail;
		unsigned int reason, code;
	} rows[] = {
		{ "d4000102 2701 2600", "outputs: configured 2 bytes, the device has 32",
		  RIO_REASON_SIZE, 0x127 },
		{ "d4000102 2801 2a00", "inputs: configured 2 bytes, the device has 40",
		  RIO_REASON_SIZE, 0x128 },
		{ "d4000101 1601", "revision differs", RIO_REASON_KEY, 0x116 },
		{ "d4000101 0601", "another scanner owns", RIO_REASON_REFUSED, 0x106 },
		{ "d4000f00", "privilege", RIO_REASON_REFUSED, 0x0f },
		{ "d4000000 0000", "makes no sense", RIO_REASON_PROTOCOL, 0 },
	};

	accept_session();
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_int_equal(bench.request.data[0], ENIP_FORWARD_OPEN);
		answer(rows[i].response);
		assert_int_equal(bench.status.state, RIO_STATE_FAULTED);
		assert_int_equal(bench.status.reason, rows[i].reason);
		assert_int_equal(bench.status.code, rows[i].code);
		assert_non_null(strstr(bench.status.detail, rows[i].detail));
		wait_ms(1000);
		if (bench.request.data[0] == CIP_GET_SINGLE)
			answer("8e000000 0100");
	}
}

static void it_joins_the_group_that_the_reply_names(void **state)
{
	origin->multicast = true;
	accept_session();
	answer_with("d4000000 ddccbbaa 01000000" TRIAD("01") "10270000 10270000 0000",
		    "0180 1000 0002 08ae efc002e0 0000000000000000");
	assert_int_equal(bench.group, 0xefc002e0);
	origin->silent = true;
	wait_ms(5000);
	assert_int_equal(bench.request.data[0], ENIP_FORWARD_CLOSE);
	assert_int_equal(bench.group, 0);
	assert_false(bench.dialled);
}

static void submit(struct rio_message message)
{
	origin->message = message;
	bench.waiting = true;
	bench.answered = false;
	wait_ms(0);
}

static const struct rio_message get_name = {
	.type = RIO_MESSAGE_CIP,
	.address.cip = { 1, 1, 7, CIP_GET_SINGLE, .flags = RIO_CIP_F_ATTRIBUTE },
};

static void a_refused_large_open_falls_back(void **state)
{
	origin->has_io = false;
	origin->connected_messages = true;
	accept_session();
	eip_expect(&bench.request,
		   "5b02 2006 2401 070e 00000000 01000000" TRIAD("01") "02000000\n"
								       "80841e00 40040042 80841e00 40040042 a3 02 2002 2401");
	answer("db000800");
	eip_expect(&bench.request,
		   "5402 2006 2401 070e 00000000 02000000" TRIAD("02") "02000000\n"
								       "80841e00 f843 80841e00 f843 a3 02 2002 2401");
	origin->message = get_name;
	bench.waiting = true;
	answer("d4000000 ddccbbaa 02000000" TRIAD("02") "80841e00 80841e00 0000");
	eip_expect(&bench.frame,
		   "7000 1e00 2a000000 00000000 xxxxxxxxxxxxxxxx 00000000 00000000 0000\n"
		   "0200 a100 0400 ddccbbaa b100 0a00 0100 0e03 2001 2401 3007");
	receive(eip_hex("7000 0000 2a000000 00000000 0000000000000000 00000000 00000000 0000\n"
			"0200 a100 0400 02000000 b100 0800 0100 8e000000 0141"));
	assert_true(bench.answered);
	assert_memory_equal(origin->message.data, "\001A", 2);

	enip_origin_closed(origin, 0, bench.now_ns);
	wait_ms(500);
	accept_session();
	answer("db000101 0901");
	answer("d4000101 1301");
	assert_int_equal(bench.frame.data[0], ENIP_SEND_RR_DATA);
	answer("8e000000 0100");
	assert_int_equal(bench.status.state, RIO_STATE_ONLINE);
}

static void a_route_wraps_each_message(void **state)
{
	origin->has_io = false;
	origin->route = enip_reader("\x03\x05", 2);
	accept_session();
	answer("d2000101 0402 0100");
	assert_int_equal(bench.status.state, RIO_STATE_OFFLINE);
	submit(get_name);
	eip_expect(&bench.request,
		   "52 02 20 06 24 01 07 0E 08 00 0E 03 20 01 24 01 30 07 01 00 03 05");
	answer("D2 00 01 01 15 03 01 00");
	assert_int_equal(origin->message.error, EREMOTEIO);
	assert_int_equal(origin->message.extended_status, 0x0315);
}

static void pccc_travels_inside_cip(void **state)
{
	static const struct rio_message read = {
		.type = RIO_MESSAGE_PCCC,
		.address.pccc.command = 0x0f,
		.size = 6,
		.data = { 0xa2, 2, 7, 0x89, 0, 0 },
	};

	go_online();
	submit(read);
	eip_expect(&bench.request, "4b02 2067 2401 07 ffff 78563412 0f00 0100 a2 02 07 89 00 00");
	answer("cb000000 07 ffff 78563412 4f00 0100 3412");
	assert_int_equal(origin->message.size, 2);
	assert_memory_equal(origin->message.data, "\x34\x12", 2);
	submit(read);
	answer("cb000000 07 ffff 78563412 4ff0 0200 06");
	assert_int_equal(origin->message.error, EREMOTEIO);
	assert_int_equal(origin->message.status, 0xf0);
	assert_int_equal(origin->message.extended_status, 6);
	submit(read);
	answer("cb000000 07 ffff 78563412 4f00 0100 3412");
	assert_int_equal(origin->message.error, EPROTO);
	submit(read);
	answer("cb000500");
	assert_int_equal(origin->message.error, EOPNOTSUPP);
}

static void a_message_is_never_sent_twice(void **state)
{
	origin->has_io = false;
	accept_session();
	answer("8e000000 0100");
	submit(get_name);
	wait_ms(3000);
	assert_int_equal(origin->message.error, ETIMEDOUT);
	assert_int_equal(bench.status.reason, RIO_REASON_TIMEOUT);
	accept_session();
	eip_expect(&bench.request, "0e03 2001 2401 3001");
	enip_origin_closed(origin, ECONNRESET, bench.now_ns);
	submit(get_name);
	assert_int_equal(origin->message.error, ENOLINK);
}

static void damaged_answers_do_no_harm(void **state)
{
	static const char good[] =
		"6f00 0000 2a000000 00000000 0000000000000000 00000000 00000000 0000 0300\n"
		"0000 0000 b200 1e00 d4000000 ddccbbaa 01000000 0100 ffff 78563412\n"
		"10270000 10270000 0000 0180 1000 0002 08ae efc002e0 0000000000000000";
	uint32_t random = 6;

	for (int round = 0; round < 5000; round++) {
		struct eip_bytes frame = eip_hex("%s", good);

		start(NULL);
		origin->multicast = round & 1;
		accept_session();
		random = random * 1664525 + 1013904223;
		frame.data[(random >> 8) % frame.size] = random >> 24;
		receive(frame);
		wait_ms(2);
		assert_int_not_equal(bench.status.state, RIO_STATE_ONLINE);
	}
}

#define TEST(name) cmocka_unit_test_setup(name, start)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(it_opens_with_the_narrowest_segments),
		TEST(outputs_are_idle_until_inputs_come),
		TEST(after_a_timeout_it_closes_and_opens_again),
		TEST(io_outlives_its_session),
		TEST(refusals_say_what_to_change),
		TEST(it_joins_the_group_that_the_reply_names),
		TEST(a_refused_large_open_falls_back),
		TEST(a_route_wraps_each_message),
		TEST(pccc_travels_inside_cip),
		TEST(a_message_is_never_sent_twice),
		TEST(damaged_answers_do_no_harm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
