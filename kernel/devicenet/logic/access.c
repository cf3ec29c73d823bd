// SPDX-License-Identifier: GPL-2.0
#include "access.h"

#define CHECK_SIZE 7
#define CHECK_RESPONSE 0x80
#define CHECK_REQUESTS 2
#define CHECK_WAIT_MS 1000
#define LOST_REQUEST_MS 2000

#define WHO 0x4b
#define IDENTIFY 0x4c
#define CHANGE_MAC 0x4d
#define SELECT_EXACT 0x40
#define WHO_SLOT_MS 50

static void describe(const struct dnet_access *access, u8 first, u8 data[CHECK_SIZE])
{
	data[0] = first;
	put_unaligned_le16(access->config.vendor, data + 1);
	put_unaligned_le32(access->config.serial, data + 3);
}

static bool is_me(const struct dnet_access *access, const u8 *vendor_and_serial)
{
	return get_unaligned_le16(vendor_and_serial) == access->config.vendor &&
	       get_unaligned_le32(vendor_and_serial + 2) == access->config.serial;
}

static u16 check_id(const struct dnet_access *access)
{
	return dnet_group2(DNET_G2_CHECK, access->wire.mac);
}

static void send_request(struct dnet_access *access, ktime_t now)
{
	describe(access, 0, access->request);
	access->sending = true;
	access->at = ktime_add_ms(now, LOST_REQUEST_MS);
	dnet_wire_send(&access->wire, check_id(access), access->request, CHECK_SIZE);
}

void dnet_access_start(struct dnet_access *access, ktime_t now)
{
	access->state = DNET_ACCESS_CHECKING;
	access->confirmed = 0;
	send_request(access, now);
}

void dnet_access_stop(struct dnet_access *access)
{
	access->state = DNET_ACCESS_STOPPED;
	access->sending = false;
	access->at = 0;
}

void dnet_access_fault(struct dnet_access *access, u16 vendor, u32 serial)
{
	dnet_access_stop(access);
	access->state = DNET_ACCESS_FAULTED;
	access->rival_vendor = vendor;
	access->rival_serial = serial;
}

static void receive_check(struct dnet_access *access, const u8 *data, bool local, ktime_t now)
{
	u8 response[CHECK_SIZE];

	/* The wait runs from the echo, so a node that nobody acknowledges never goes online. */
	if (local && access->sending && !memcmp(data, access->request, CHECK_SIZE)) {
		access->sending = false;
		access->confirmed++;
		access->at = ktime_add_ms(now, CHECK_WAIT_MS);
		if (access->config.quick)
			access->state = DNET_ACCESS_ONLINE;
		return;
	}
	if (local && is_me(access, data + 1))
		return;

	if (access->state == DNET_ACCESS_ONLINE && !(data[0] & CHECK_RESPONSE)) {
		describe(access, CHECK_RESPONSE, response);
		dnet_wire_send(&access->wire, check_id(access), response, CHECK_SIZE);
		return;
	}
	dnet_access_fault(access, get_unaligned_le16(data + 1), get_unaligned_le32(data + 3));
}

static bool is_selected(const struct dnet_access *access, u8 selector)
{
	u8 value = selector & DNET_MAC_MASK;

	if (selector & SELECT_EXACT)
		return access->wire.mac == value;
	return (access->wire.mac & value) == access->wire.mac;
}

static void receive_offline(struct dnet_access *access, const struct dnet_frame *frame, ktime_t now)
{
	const u8 *data = frame->data;
	bool named = frame->size == DNET_FRAME_MAX && is_me(access, data + 2);
	u8 reply[CHECK_SIZE];

	if (data[1] == CHANGE_MAC && named) {
		access->wire.mac = data[0] & DNET_MAC_MASK;
		dnet_access_start(access, now);
	} else if (!is_selected(access, data[0])) {
		return;
	} else if (data[1] == WHO && frame->size >= 3 && data[2] < CHECK_SIZE) {
		/* All answer on one identifier, so each waits by a byte of its own identity. */
		describe(access, 0, reply);
		access->at = ktime_add_ms(now, WHO_SLOT_MS * reply[data[2]]);
	} else if (data[1] == IDENTIFY && (frame->size == 2 || named)) {
		reply[0] = data[0];
		reply[1] = IDENTIFY | DNET_RESPONSE;
		dnet_wire_send(&access->wire, DNET_ID_FAULTED_RESPONSE, reply, 2);
	}
}

void dnet_access_receive(struct dnet_access *access, const struct dnet_frame *frame, bool local,
			 ktime_t now)
{
	if (access->state == DNET_ACCESS_STOPPED)
		return;

	if (access->state != DNET_ACCESS_FAULTED) {
		if (frame->id == check_id(access) && frame->size == CHECK_SIZE)
			receive_check(access, frame->data, local, now);
	} else if (access->config.movable && frame->id == DNET_ID_FAULTED_REQUEST &&
		   frame->size >= 2) {
		receive_offline(access, frame, now);
	}
}

void dnet_access_run(struct dnet_access *access, ktime_t now)
{
	u8 reply[CHECK_SIZE];

	if (!access->at || now < access->at)
		return;

	access->at = 0;
	if (access->state == DNET_ACCESS_FAULTED) {
		describe(access, 0, reply);
		dnet_wire_send(&access->wire, DNET_ID_FAULTED_RESPONSE, reply, CHECK_SIZE);
	} else if (access->confirmed < CHECK_REQUESTS) {
		send_request(access, now);
	} else {
		access->state = DNET_ACCESS_ONLINE;
	}
}
