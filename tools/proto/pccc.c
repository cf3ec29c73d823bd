// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>

#include "proto/pccc.h"

static const struct {
	uint16_t status;
	const char *name;
} statuses[] = {
	{ 0x0000, "success" },
	{ 0x0100, "the station has no buffer" },
	{ 0x0200, "the message was not acknowledged" },
	{ 0x0300, "two stations hold the token" },
	{ 0x0400, "the local port is not connected" },
	{ 0x0500, "no reply in time" },
	{ 0x0600, "two stations have one address" },
	{ 0x0700, "the station is offline" },
	{ 0x0800, "the interface has a hardware fault" },
	{ 0x1000, "bad command, format, address or size" },
	{ 0x2000, "the processor will not talk" },
	{ 0x3000, "nothing is running behind the station" },
	{ 0x4000, "the processor has a hardware fault" },
	{ 0x5000, "no such address, or it is protected" },
	{ 0x6000, "the command is locked out" },
	{ 0x7000, "the processor is in program mode" },
	{ 0x8000, "no compatibility file, or a zone error" },
	{ 0x9000, "the station cannot queue the command" },
	{ 0xa000, "the station's buffer is full" },
	{ 0xb000, "a download is under way" },
	{ 0xc000, "the station's buffer is full" },
	{ 0xf001, "a field has a bad value" },
	{ 0xf002, "the address has too few levels" },
	{ 0xf003, "the address has too many levels" },
	{ 0xf004, "unknown symbol" },
	{ 0xf005, "malformed symbol" },
	{ 0xf006, "no such address" },
	{ 0xf007, "the file has the wrong size" },
	{ 0xf008, "the processor's state changed meanwhile" },
	{ 0xf009, "the data or file is too big" },
	{ 0xf00a, "the count runs past the end of the file" },
	{ 0xf00b, "no privilege" },
	{ 0xf00c, "the resource is not available" },
	{ 0xf00d, "the resource is available already" },
	{ 0xf00e, "the command cannot be run" },
	{ 0xf00f, "histogram overflow" },
	{ 0xf010, "no access" },
	{ 0xf011, "bad data type" },
	{ 0xf012, "bad parameter or data" },
	{ 0xf013, "the address is in a deleted area" },
	{ 0xf014, "failed for no known cause" },
	{ 0xf015, "the data could not be converted" },
	{ 0xf016, "the scanner cannot reach the rack's adapter" },
	{ 0xf017, "the types differ" },
	{ 0xf018, "a 1771 module gave a bad answer" },
	{ 0xf019, "a label is used twice" },
	{ 0xf01a, "another station has the file open" },
	{ 0xf01b, "another station owns the program" },
	{ 0xf01e, "the element is protected" },
	{ 0xf01f, "a passing internal fault" },
	{ 0xf022, "pass-through: the rack is faulted" },
	{ 0xf023, "pass-through: timeout" },
	{ 0xf024, "pass-through: unknown error" },
};

const char *pccc_status_name(unsigned int status)
{
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		if (statuses[i].status == status)
			return statuses[i].name;
	return "unknown error";
}

unsigned int pccc_status_of(const struct rio_message *reply)
{
	return (reply->status & 0xff) << 8 | (reply->extended_status & 0xff);
}

void pccc_set_status(struct rio_message *message, unsigned int status)
{
	message->error = status ? EREMOTEIO : 0;
	message->status = status >> 8;
	message->extended_status = status & 0xff;
	if (status)
		message->size = 0;
}

bool pccc_explain(const struct rio_message *message, char *text, size_t size)
{
	unsigned int status = pccc_status_of(message);
	const char *name = pccc_status_name(status);

	if (message->type != RIO_MESSAGE_PCCC || !message->status)
		return false;
	if ((status & 0xff00) == PCCC_EXTENDED)
		snprintf(text, size, "%s (STS 0xf0, EXT STS 0x%02x)", name, status & 0xff);
	else
		snprintf(text, size, "%s (STS 0x%02x)", name, status >> 8);
	return true;
}

void pccc_swap_words(uint8_t *data, size_t size)
{
	for (; size >= 4; data += 4, size -= 4) {
		uint16_t first = pccc_word(data);

		pccc_set_word(data, pccc_word(data + 2));
		pccc_set_word(data + 2, first);
	}
}

void pccc_swap_bytes(uint8_t *data, size_t size)
{
	for (; size >= 2; data += 2, size -= 2)
		pccc_set_word(data, data[0] << 8 | data[1]);
}
