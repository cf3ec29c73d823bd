// SPDX-License-Identifier: GPL-2.0
/* rioctl decode: a few packets of any link type, or lines of text. */
#include <stdio.h>

#include "decode/decode.h"
#include "fuzz.h"

#define PACKET_MAX 512

/* 0 stands for a line. */
static const unsigned int types[] = {
	0, LINK_SERIAL, LINK_CAN, LINK_RAW_IP, LINK_ETHERNET, LINK_COOKED, LINK_COOKED2,
};

/* Copying a field lets the sanitizer see that all of it is there. */
static void take(void *context, const struct decode_item *item)
{
	assert(item->frame && item->bus && *item->kind && *item->text);
	assert(!item->problem || !item->routine);
	for (size_t i = 0; i < item->field_count; i++)
		if (item->fields[i].size)
			free(fuzz_exact(item->fields[i].data, item->fields[i].size));
}

static void run(struct fuzz_input *in)
{
	struct decoder *decoder = decoder_create(take, NULL);

	for (int step = 0; step < FUZZ_STEPS && in->size; step++) {
		unsigned int type = types[fuzz_byte(in) % ARRAY_SIZE(types)];
		uint8_t piece[PACKET_MAX + 1] = {}, *data;
		size_t size = fuzz_piece(in, piece, PACKET_MAX);

		data = fuzz_exact(piece, size + !type);
		if (type)
			decoder_packet(decoder, type, step, data, size);
		else
			decoder_line(decoder, (const char *)data);
		free(data);
	}
	decoder_finish(decoder);
}

/* A SendRRData, in the first segment of a TCP stream. @cip has no spaces. */
static void seed_cip(bool reply, const char *cip)
{
	const char *ends = reply ? "0a000002 0a000001 af12c000" : "0a000001 0a000002 c000af12";
	size_t size = strlen(cip) / 2;
	char hex[PACKET_MAX];

	snprintf(hex, sizeof(hex),
		 "03 <45%014d 40060000 %s %016d 5008ffff%08d 6f00%02zx00 %052d 0200%08d b200%02zx00 %s>",
		 0, ends, 0, 0, 16 + size, 0, 0, size, cip);
	seed_hex(hex);
}

#define TRIAD "0100010078563412"
#define FLOWS "102700000848102700000448"
#define REQUESTER "070100f20c0200"
#define UDP "45000000 00000000 40110000 0a000001 0a000002 08ae08ae 00000000"

static void seed_enip(void)
{
	seed_cip(false,
		 "5402200624010a0e0000000001002211" TRIAD "02000000" FLOWS "010320042c142c46");
	seed_cip(true, "d40000004433221101002211" TRIAD "10270000102700000000");
	seed_hex("03 <" UDP "0200 0280 0800 44332211 01000000 b100 0800 0100 01000000 6100>");
	seed_end();
	seed_cip(false, "4b0220672401" REQUESTER "0f004c09680000020000244e373a30000200");
	seed_cip(true, "cb000000" REQUESTER "4f004c09990905425555aaaa");
	seed_end();
	seed_cip(false, "520220062401070e0a004c03910352756e00010001000100");
	seed_end();
	seed_cip(false, "0a0220022401020006000e000e03202a240130074c03910352756e000100");
	seed_cip(true, "8a001e00020006000c008e00000018fccc000500");
	seed_end();
}

static void seed(void)
{
	static const char *const lines[] = {
		"(1.5) can0 44E#004B03010300 T",
		"can0 44B [3] 00 CB 00",
		"(2001-09-09 01:46:41.5) can0 RX - - 20000040 [0]",
		"10 05 11 EF # a poll",
	};

	seed_hex("01 <72696f01 08010100 7e 21 06 0300 02 02 0100 0200 f0fc 7e>");
	seed_hex("01 <72696f01 08010000 7e 21 81 0100 02 01 0400 15ad 7e>");
	seed_hex("01 <72696f01 08030100 1002 01 00 0f 00 0001 01 0100 0200 07000a1e 02 1003 ba>");
	seed_hex("01 <72696f01 08030000 1006 1002 00 01 4f 00 0001 2100 1003 8e>");
	seed_end();
	seed_hex("02 <00000780 04000000 094b0234> 02 <00000749 06000000 00cb02030600>");
	seed_hex("02 <00000700 07000000 090e0500020007> 02 <000006c9 04000000 008e0a00>");
	seed_hex("02 <000003c9 08000000 0011121314151617> 02 <000003c9 04000000 8118191a>");
	seed_end();
	seed_hex("02 <0000044c 08000000 8000100464030102> 02 <0000044b 03000000 80c000>");
	seed_hex("02 <0000044c 04000000 80810304> 02 <0000044b 04000000 009414ff>");
	seed_end();
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		seed_byte(0);
		seed_piece(lines[i], strlen(lines[i]));
	}
	seed_end();
	seed_enip();
}

const struct fuzz_target fuzz_target = { 1024, seed, run };
