// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config/bus_devicenet.h"
#include "config/bus_enip.h"
#include "config/bus_remoteio.h"
#include "config/dfcm.h"
#include "config/estimate.h"
#include "util/memory.h"

/* Flags, address, code, number and check. A block transfer's frames also name slot and length. */
#define REMOTEIO_FRAME 8
#define REMOTEIO_BLOCK_FIELDS 2
#define REMOTEIO_BYTE_BITS 10

#define DEVICENET_USUAL_RATE 125000
#define DEVICENET_FRAGMENT 7

/* DLE STX, the header and DLE ETX; what a master puts before that; and two shorter symbols. */
#define DF1_FRAME 10
#define DF1_STATION 3
#define DF1_ACK 2
#define DF1_POLL 4

static double seconds(const struct config_section *section, const char *key_in_us)
{
	return config_number(section, key_in_us) / 1e6;
}

/* Each logical rack has at most one block transfer in a scan. */
static void note_transfers(const struct config_section *node, unsigned int *rack_bytes)
{
	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		const struct remoteio_cyclic *cyclic = entry->data;
		unsigned int rack, words;

		if (!entry->key || entry->key->type != &remoteio_cyclic_type ||
		    cyclic->kind == RIO_REMOTEIO_CYCLIC_SETUP)
			continue;
		rack = RIO_REMOTEIO_RACK(remoteio_node_place(node).address) + cyclic->group / 8;
		words = cyclic->count ?: RIO_REMOTEIO_BLOCK_WORDS;
		rack_bytes[rack] = fmax(rack_bytes[rack],
					2 * (REMOTEIO_FRAME + REMOTEIO_BLOCK_FIELDS + words));
	}
}

static bool estimate_remoteio(const struct config_section *link, struct estimate *estimate)
{
	double byte = (double)REMOTEIO_BYTE_BITS / config_number(link, "baud");
	unsigned int rack_bytes[RIO_REMOTEIO_RACK(RIO_REMOTEIO_ADDRESSES - 1) + 1] = {};

	estimate->cycle = seconds(link, "interscan");
	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		struct rio_place place = remoteio_node_place(node);

		estimate->cycle += 2 * byte *
				   (rio_place_parts(&place) * REMOTEIO_FRAME +
				    place.quarters * RIO_QUARTER_BYTES);
		note_transfers(node, rack_bytes);
	}
	estimate->longest = estimate->cycle;
	for (size_t i = 0; i < ARRAY_SIZE(rack_bytes); i++)
		estimate->longest += rack_bytes[i] * byte;
	return link->nodes;
}

static unsigned int devicenet_bits(const struct config_section *node, const char *key,
				   struct estimate *estimate)
{
	unsigned int size = config_number(node, key), bits = 0;

	if (!config_get(node, key)) {
		size = 8;
		estimate->assumption = estimate->assumption ?: "8 bytes where no size is given";
	}
	if (size <= 8)
		return RIO_DNET_FRAME_BITS(size);
	for (; size > DEVICENET_FRAGMENT; size -= DEVICENET_FRAGMENT)
		bits += RIO_DNET_FRAME_BITS(1 + DEVICENET_FRAGMENT);
	return bits + RIO_DNET_FRAME_BITS(1 + size);
}

/* What devices send by themselves is left out: nobody knows how often their inputs change. */
static bool estimate_devicenet(const struct config_section *link, struct estimate *estimate)
{
	double rate = config_number(link, "baud") ?: DEVICENET_USUAL_RATE;
	unsigned int every = 0, background = 0, strobe = 0, reply = 0;

	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		unsigned int choice = config_get(node, "connection") ?
					      config_number(node, "connection") :
					      RIO_DNET_POLL;
		unsigned int bits;

		if (!(choice & (RIO_DNET_POLL | RIO_DNET_STROBE)))
			continue;
		bits = devicenet_bits(node, "inputs", estimate);
		reply = choice & RIO_DNET_POLL ? bits : reply;
		if (choice & RIO_DNET_STROBE)
			strobe = RIO_DNET_FRAME_BITS(8);
		if (choice & RIO_DNET_POLL)
			bits += devicenet_bits(node, "outputs", estimate);
		if (choice & RIO_DNET_POLL && config_number(node, "background"))
			background += bits;
		else
			every += bits;
	}
	if (!config_get(link, "baud"))
		estimate->assumption = estimate->assumption ?
					       "125 kbit/s, and 8 bytes where no size is given" :
					       "125 kbit/s";
	/* The last reply falls into the pause. */
	estimate->cycle = (every + strobe) / rate +
			  fmax(seconds(link, "interscan") - reply / rate, 0);
	estimate->longest = estimate->cycle + background / rate;
	return every || background;
}

/* Of the commands, replies and acknowledgments, without the DLEs that data may double. */
static double df1_command_time(const struct config_section *link,
			       const struct dfcm_port_setup *setup,
			       const struct rio_database_command *command)
{
	bool half = config_number(link, "duplex") == RIO_DF1_HALF;
	bool radio = config_number(link, "duplex") == RIO_DF1_RADIO;
	unsigned int frame = DF1_FRAME + (config_number(link, "check") == RIO_DF1_CRC ? 2 : 1);
	unsigned int bits = 1 + config_number(link, "data-bits") + !!config_number(link, "parity") +
			    config_number(link, "stop-bits");
	double turn = seconds(link, "reply-delay") + seconds(link, "rts-on-delay") +
		      seconds(link, "rts-off-delay");
	double byte = (double)bits / config_number(link, "baud"), time = 0;
	uint8_t data[2 * DFCM_COUNT_MAX] = {};
	struct pccc_transfer transfer;
	struct rio_message message;
	struct error ignored;

	if (command->enable == RIO_COMMAND_POLL_ONLY)
		return (DF1_POLL + DF1_ACK) * byte + turn;
	if (dfcm_command_transfer(command, &transfer, &ignored))
		return 0;
	transfer.data = data;
	transfer.limit = setup->packet_size;
	do {
		pccc_transfer_request(&transfer, &message);
		transfer.done += transfer.piece;
		time += (2 * frame + message.size + (radio ? 0 : 2 * DF1_ACK)) * byte + turn;
		if (transfer.function->action == PCCC_READ)
			time += transfer.piece * byte;
		if (half)
			time += (DF1_STATION + DF1_POLL) * byte + turn + seconds(link, "enq-delay");
	} while (transfer.piece && !pccc_transfer_is_done(&transfer));
	return fmax(time, setup->settings[DFCM_COMMAND_DELAY] / 1e3);
}

static bool estimate_df1(const struct config_section *link, struct estimate *estimate)
{
	struct dfcm_port_setup *setup;
	double pause;

	if (!config_get(link, "commands"))
		return false;
	setup = xcalloc(1, sizeof(*setup));
	dfcm_port_setup_get(link, setup);
	for (int i = 0; i < setup->settings[DFCM_COMMAND_COUNT]; i++) {
		const struct rio_database_command *command = &setup->commands[i];
		double time = command->enable ? df1_command_time(link, setup, command) : 0;

		estimate->longest += time;
		if (command->enable != RIO_COMMAND_ON_CHANGE && !command->interval_ms)
			estimate->cycle += time;
	}
	pause = fmax(setup->interscan_ms, 1) / 1e3;
	free(setup);
	if (!estimate->longest)
		return false;
	estimate->cycle = (estimate->cycle ?: estimate->longest) + pause;
	estimate->longest += pause;
	return true;
}

static bool estimate_enip(const struct config_section *link, struct estimate *estimate)
{
	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		double interval = seconds(node, "rpi");

		if (!node->profile && config_number(node, "connection") == ENIP_KEY_NONE)
			continue;
		estimate->cycle = fmin(estimate->cycle ?: interval, interval);
		estimate->longest = fmax(estimate->longest, interval);
	}
	return estimate->cycle;
}

bool estimate_link(const struct config_section *link, struct estimate *estimate)
{
	static bool (*const estimators[])(const struct config_section *, struct estimate *) = {
		[RIO_BUS_REMOTEIO] = estimate_remoteio,
		[RIO_BUS_DEVICENET] = estimate_devicenet,
		[RIO_BUS_DF1] = estimate_df1,
		[RIO_BUS_ENIP] = estimate_enip,
	};

	*estimate = (struct estimate){};
	return link->bus && link->role == RIO_ROLE_SCANNER &&
	       link->bus->bus < ARRAY_SIZE(estimators) &&
	       estimators[link->bus->bus](link, estimate);
}
