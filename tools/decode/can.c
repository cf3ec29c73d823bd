// SPDX-License-Identifier: GPL-2.0
/* CAN frames: errors, and DeviceNet's frames that belong to no connection. */
#include <linux/can.h>
#include <linux/can/error.h>

#include "decode/devicenet.h"

#define CHECK_SIZE 7
#define CHECK_RESPONSE 0x80
#define ID_OWNERSHIP_RESPONSE 0x7ee
#define ID_OWNERSHIP_REQUEST 0x7ef
#define OFFLINE_WHO 0x4b
#define OFFLINE_IDENTIFY 0x4c
#define OFFLINE_CHANGE_MAC 0x4d

void *decode_dnet_memory(struct decoder *decoder, enum decode_table table, uint32_t key,
			 size_t size)
{
	return table_get(&decoder->tables[table], (struct table_key){ decoder->network, key },
			 size);
}

struct decode_node *decode_dnet_node(struct decoder *decoder, u8 mac)
{
	return decode_dnet_memory(decoder, TABLE_DNET_NODES, mac, sizeof(struct decode_node));
}

void decode_dnet_ends(struct decoder *decoder, u8 source, u8 destination)
{
	if (source != DNET_NO_MAC)
		item_source(decoder, "%u", source);
	if (destination != DNET_NO_MAC)
		item_destination(decoder, "%u", destination);
}

static void take_error(struct decoder *decoder, uint32_t id, const u8 data[CAN_ERR_DLC])
{
	/* With a mask, the class only counts if that byte of the data has one of its bits. */
	static const struct {
		uint32_t class;
		u8 byte, mask;
		const char *text;
	} errors[] = {
		{ CAN_ERR_TX_TIMEOUT, 0, 0, "sending timed out" },
		{ CAN_ERR_LOSTARB, 0, 0, "arbitration lost" },
		{ CAN_ERR_CRTL, 1, CAN_ERR_CRTL_RX_OVERFLOW | CAN_ERR_CRTL_TX_OVERFLOW,
		  "the controller overflowed" },
		{ CAN_ERR_CRTL, 1, CAN_ERR_CRTL_RX_WARNING | CAN_ERR_CRTL_TX_WARNING,
		  "error warning" },
		{ CAN_ERR_CRTL, 1, CAN_ERR_CRTL_RX_PASSIVE | CAN_ERR_CRTL_TX_PASSIVE,
		  "error passive" },
		{ CAN_ERR_CRTL, 1, CAN_ERR_CRTL_ACTIVE, "error active again" },
		{ CAN_ERR_PROT, 2, CAN_ERR_PROT_BIT | CAN_ERR_PROT_BIT0 | CAN_ERR_PROT_BIT1,
		  "bit error" },
		{ CAN_ERR_PROT, 2, CAN_ERR_PROT_FORM, "form error" },
		{ CAN_ERR_PROT, 2, CAN_ERR_PROT_STUFF, "stuffing error" },
		{ CAN_ERR_TRX, 0, 0, "wiring fault" },
		{ CAN_ERR_ACK, 0, 0, "nobody acknowledged" },
		{ CAN_ERR_BUSOFF, 0, 0, "bus-off" },
		{ CAN_ERR_BUSERROR, 0, 0, "bus error" },
		{ CAN_ERR_RESTARTED, 0, 0, "the controller restarted" },
	};
	char mark = ':';

	item_say_problem(decoder, "CAN error frame");
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		if (!(id & errors[i].class) ||
		    (errors[i].mask && !(data[errors[i].byte] & errors[i].mask)))
			continue;
		item_say(decoder, "%c %s", mark, errors[i].text);
		mark = ',';
	}
	if (data[6] || data[7])
		item_say(decoder, "; error counts %u sending, %u receiving", data[6], data[7]);
	item_field(decoder, "data", DECODE_BYTES, data, CAN_ERR_DLC);
	item_end(decoder, "error");
}

static void say_owner(struct decoder *decoder, const u8 *vendor_and_serial)
{
	unsigned int vendor = cip_load(vendor_and_serial, 2);
	uint32_t serial = cip_load(vendor_and_serial + 2, 4);

	item_number(decoder, "vendor", vendor);
	item_number(decoder, "serial", serial);
	item_say(decoder, ": vendor %u, serial 0x%08x", vendor, serial);
}

static void take_check(struct decoder *decoder, const struct dnet_frame *frame)
{
	decode_dnet_ends(decoder, dnet_id_mac(frame->id), DNET_NO_MAC);
	if (frame->size != CHECK_SIZE) {
		item_malformed(decoder, "duplicate MAC ID check",
			       enip_reader(frame->data, frame->size));
		return;
	}
	if (frame->data[0] & CHECK_RESPONSE)
		item_say_problem(decoder, "duplicate MAC ID: the address is taken");
	else
		item_say(decoder, "duplicate MAC ID check");
	say_owner(decoder, frame->data + 1);
	item_end(decoder, "address-check");
}

static const char *offline_name(const struct dnet_frame *frame)
{
	static const struct {
		u16 id;
		u8 service; /* or 0 for any */
		const char *name;
	} names[] = {
		{ ID_OWNERSHIP_REQUEST, 0, "ownership request" },
		{ ID_OWNERSHIP_RESPONSE, 0, "ownership response" },
		{ DNET_ID_FAULTED_REQUEST, OFFLINE_WHO, "who is faulted" },
		{ DNET_ID_FAULTED_REQUEST, OFFLINE_IDENTIFY, "identify" },
		{ DNET_ID_FAULTED_REQUEST, OFFLINE_CHANGE_MAC, "change MAC ID" },
		{ DNET_ID_FAULTED_RESPONSE, 0, "a faulted node answers" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].id == frame->id &&
		    (!names[i].service || names[i].service == frame->data[1]))
			return names[i].name;
	return NULL;
}

static bool take_offline(struct decoder *decoder, const struct dnet_frame *frame)
{
	const char *name = offline_name(frame);

	if (!name)
		return false;
	item_say(decoder, "offline set, %s", name);
	if (frame->id == DNET_ID_FAULTED_REQUEST && frame->data[1] == OFFLINE_CHANGE_MAC)
		item_say(decoder, " to %u", frame->data[0] & DNET_MAC_MASK);
	if (frame->size >= CHECK_SIZE)
		say_owner(decoder, frame->data + frame->size - (CHECK_SIZE - 1));
	item_end(decoder, "offline");
	return true;
}

static void take_other(struct decoder *decoder, const struct dnet_frame *frame)
{
	unsigned int group = dnet_id_group(frame->id);

	decode_dnet_ends(decoder, dnet_frame_source(frame), DNET_NO_MAC);
	if (group == 4)
		item_say(decoder, "reserved identifier 0x%03x", frame->id);
	else
		item_say(decoder, "group %u message %u", group, dnet_id_message(frame->id));
	item_bytes(decoder, frame->data, frame->size);
	item_end(decoder, "other");
}

void decode_can(struct decoder *decoder, uint32_t id, const uint8_t *data, size_t size)
{
	struct dnet_frame frame = { .id = id & CAN_SFF_MASK, .size = size };

	if (id & (CAN_EFF_FLAG | CAN_RTR_FLAG) || size > DNET_FRAME_MAX) {
		decoder->foreign++;
		return;
	}
	decoder->item.bus = RIO_BUS_DEVICENET;
	memcpy(frame.data, data, size);
	item_number(decoder, "id", id & (id & CAN_ERR_FLAG ? CAN_ERR_MASK : CAN_SFF_MASK));
	if (id & CAN_ERR_FLAG)
		take_error(decoder, id, frame.data);
	else if (frame.id == dnet_group2(DNET_G2_CHECK, dnet_id_mac(frame.id)))
		take_check(decoder, &frame);
	else if (!take_offline(decoder, &frame) && !decode_dnet_explicit(decoder, &frame) &&
		 !decode_dnet_io(decoder, &frame))
		take_other(decoder, &frame);
}
