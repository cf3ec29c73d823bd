// SPDX-License-Identifier: GPL-2.0
/*
 * Block transfers that the scanner runs by itself. Each read and write has an image
 * of its own, and a read's timestamp moves only when the transfer succeeds.
 */

#include "private.h"

/* A transfer that fails can hold its rack up for seconds, so it is not tried again at once. */
#define RIO_CYCLIC_RETRY_MS 1000

const struct nla_policy rio_cyclic_policy[RIO_REMOTEIO_CYCLIC_A_MAX + 1] = {
	[RIO_REMOTEIO_CYCLIC_A_KIND] = NLA_POLICY_MAX(NLA_U32, RIO_REMOTEIO_CYCLIC_SETUP),
	[RIO_REMOTEIO_CYCLIC_A_GROUP] = NLA_POLICY_MAX(NLA_U32, U8_MAX),
	[RIO_REMOTEIO_CYCLIC_A_SLOT] = NLA_POLICY_MAX(NLA_U32, 1),
	[RIO_REMOTEIO_CYCLIC_A_WORDS] = NLA_POLICY_RANGE(NLA_U32, 1, RIO_REMOTEIO_BLOCK_WORDS),
	[RIO_REMOTEIO_CYCLIC_A_INTERVAL_US] = { .type = NLA_U32 },
	[RIO_REMOTEIO_CYCLIC_A_DATA] = { .type = NLA_BINARY, .len = RIO_BLOCK_BYTES },
};

/* The link's first buffer, or the one after @cyclic; NULL after the last. */
static struct rio_cyclic *rio_cyclic_next(const struct rio_link *link, struct rio_cyclic *cyclic)
{
	struct rio_cyclic *first = rio_cable(link)->cyclics;

	if (!cyclic)
		return first;
	return cyclic + 1 < first + RIO_REMOTEIO_BUFFERS ? cyclic + 1 : NULL;
}

static struct rio_cyclic *rio_cyclic_find(const struct rio_station *station, int byte,
					  enum rio_remoteio_cyclic_kind kind)
{
	struct rio_cyclic *cyclic = NULL;

	while ((cyclic = rio_cyclic_next(rio_station_node(station)->obj.link, cyclic)))
		if (cyclic->transfer.station == station && cyclic->transfer.byte == byte &&
		    cyclic->kind == kind)
			return cyclic;
	return NULL;
}

static void rio_cyclic_done(struct rio_transfer *transfer)
{
	struct rio_cyclic *cyclic = container_of(transfer, struct rio_cyclic, transfer);
	bool online = transfer->station->health == RIO_HEALTH_ONLINE;

	rio_block_account(transfer, online && !cyclic->failing);
	cyclic->pending = false;
	cyclic->succeeded = !transfer->code;
	cyclic->failing = transfer->code && online;
	if (cyclic->failing)
		cyclic->due = max(cyclic->due, ktime_add_ms(ktime_get(), RIO_CYCLIC_RETRY_MS));
	if (!transfer->code && transfer->read)
		rio_cable_put(&rio_station_node(transfer->station)->obj, cyclic->image, 0,
			      cyclic->data, transfer->moved * 2);
}

static u32 rio_cyclic_get(struct nlattr **attrs, unsigned int attr)
{
	return attrs[attr] ? nla_get_u32(attrs[attr]) : 0;
}

/* Returns what is wrong, or NULL. */
static const char *rio_cyclic_fill(struct rio_cyclic *cyclic, struct rio_node *node,
				   struct nlattr **attrs)
{
	u32 kind = rio_cyclic_get(attrs, RIO_REMOTEIO_CYCLIC_A_KIND);
	u32 group = rio_cyclic_get(attrs, RIO_REMOTEIO_CYCLIC_A_GROUP);
	u32 slot = rio_cyclic_get(attrs, RIO_REMOTEIO_CYCLIC_A_SLOT);
	u32 words = rio_cyclic_get(attrs, RIO_REMOTEIO_CYCLIC_A_WORDS);
	const struct nlattr *data = attrs[RIO_REMOTEIO_CYCLIC_A_DATA];
	struct rio_station *station = &rio_rack(node)->station;
	int byte = rio_place_byte(&station->place, group, slot);

	if (!attrs[RIO_REMOTEIO_CYCLIC_A_KIND] || !attrs[RIO_REMOTEIO_CYCLIC_A_GROUP] ||
	    (kind == RIO_REMOTEIO_CYCLIC_SETUP ?
		     words || !data || !nla_len(data) || nla_len(data) % 2 :
		     !words || data))
		return "a cyclic transfer needs a kind, a group, and a length or a setup's words";
	if (byte < 0 || !(station->allowed & BIT_ULL(byte)))
		return "a cyclic transfer is at a slot that takes no block transfers";
	if (rio_cyclic_find(station, byte, kind))
		return "two cyclic transfers would share one buffer";
	if (data)
		words = nla_len(data) / 2;
	if (node->obj.kind == RIO_KIND_DRIVE && words > RIO_DRIVE_CYCLIC_WORDS)
		return "a drive takes more than 18 words as a message, which cannot be cyclic";

	*cyclic = (struct rio_cyclic){
		.transfer = { .station = station,
			      .data = cyclic->data,
			      .byte = byte,
			      .read = kind == RIO_REMOTEIO_CYCLIC_READ,
			      .words = words,
			      .done = rio_cyclic_done },
		.kind = kind,
		.image = RIO_IMAGE_BLOCK(group, slot, kind != RIO_REMOTEIO_CYCLIC_READ),
		.interval_ns = (s64)rio_cyclic_get(attrs, RIO_REMOTEIO_CYCLIC_A_INTERVAL_US) *
			       NSEC_PER_USEC,
	};
	station->listed |= BIT_ULL(byte);
	if (data)
		memcpy(cyclic->data, nla_data(data), nla_len(data));
	else
		rio_image_declare(&node->obj, cyclic->image, words * 2, words * 2);
	return NULL;
}

static const char *rio_cyclic_add(struct rio_node *node, const struct nlattr *entry)
{
	struct nlattr *attrs[RIO_REMOTEIO_CYCLIC_A_MAX + 1];
	struct rio_cyclic *cyclic = NULL;

	if (nla_parse_nested(attrs, RIO_REMOTEIO_CYCLIC_A_MAX, entry, rio_cyclic_policy, NULL))
		return "a cyclic transfer is not a nest of attributes";
	while ((cyclic = rio_cyclic_next(node->obj.link, cyclic)))
		if (!cyclic->transfer.station)
			return rio_cyclic_fill(cyclic, node, attrs);
	return "a link has only 32 buffers for cyclic transfers";
}

/* The buffers stay free until the node starts, so nothing has to be undone if it never does. */
int rio_cyclic_init(struct rio_node *node, const struct nlattr *list,
		    struct netlink_ext_ack *extack)
{
	struct rio_link *link = node->obj.link;
	const char *problem = NULL;
	const struct nlattr *entry;
	struct rio_cyclic *cyclic = NULL;
	int left;

	spin_lock_bh(&link->lock);
	while ((cyclic = rio_cyclic_next(link, cyclic)))
		if (!cyclic->live)
			cyclic->transfer.station = NULL;
	if (list) {
		nla_for_each_nested(entry, list, left)
			problem = problem ?: rio_cyclic_add(node, entry);
	}
	spin_unlock_bh(&link->lock);

	if (problem && extack)
		extack->_msg = problem;
	return problem ? -EINVAL : 0;
}

void rio_cyclic_start(struct rio_node *node)
{
	struct rio_cyclic *cyclic = NULL;

	while ((cyclic = rio_cyclic_next(node->obj.link, cyclic))) {
		if (cyclic->transfer.station != &rio_rack(node)->station)
			continue;
		cyclic->live = true;
		rio_cable(node->obj.link)->cyclic_count++;
	}
}

void rio_cyclic_stop(struct rio_node *node)
{
	struct rio_cable *cable = rio_cable(node->obj.link);
	struct rio_cyclic *cyclic = NULL;

	while ((cyclic = rio_cyclic_next(node->obj.link, cyclic))) {
		if (!cyclic->live || cyclic->transfer.station != &rio_rack(node)->station)
			continue;
		rio_scan_cancel(&cable->scan, &cyclic->transfer);
		cyclic->live = false;
		cable->cyclic_count--;
	}
}

static bool rio_cyclic_is_due(const struct rio_cyclic *cyclic, ktime_t now)
{
	const struct rio_cyclic *setup;

	if (cyclic->pending || now < cyclic->due)
		return false;
	if (cyclic->kind == RIO_REMOTEIO_CYCLIC_SETUP)
		return !cyclic->succeeded;
	setup = rio_cyclic_find(cyclic->transfer.station, cyclic->transfer.byte,
				RIO_REMOTEIO_CYCLIC_SETUP);
	return !setup || setup->succeeded;
}

static void rio_cyclic_step(struct rio_cyclic *cyclic, struct rio_scan *scan, ktime_t now)
{
	struct rio_node *node = rio_station_node(cyclic->transfer.station);
	bool output = cyclic->kind == RIO_REMOTEIO_CYCLIC_WRITE;

	if (cyclic->transfer.station->health != RIO_HEALTH_ONLINE) {
		cyclic->succeeded = false;
		cyclic->due = 0;
	} else if (output && rio_scanner_command(node) != RIO_FRAME_RUN) {
		rio_scan_cancel(scan, &cyclic->transfer);
		cyclic->pending = false;
		cyclic->due = 0;
	} else if (rio_cyclic_is_due(cyclic, now)) {
		if (output)
			memcpy(cyclic->data, rio_image_data(&node->obj, cyclic->image),
			       cyclic->transfer.words * 2);
		cyclic->pending = true;
		cyclic->due = now + cyclic->interval_ns;
		rio_scan_submit(scan, &cyclic->transfer, now);
	}
}

/* No timer is needed: a node that is online is scanned, which leads here. */
void rio_cyclic_run(struct rio_link *link, ktime_t now)
{
	struct rio_cyclic *cyclic = NULL;

	if (!rio_cable(link)->cyclic_count)
		return;
	while ((cyclic = rio_cyclic_next(link, cyclic)))
		if (cyclic->live)
			rio_cyclic_step(cyclic, &rio_cable(link)->scan, now);
}

int rio_cyclic_write(struct rio_node *node, const struct rio_write *write)
{
	if (!rio_is_scanner(&node->obj) || !rio_is_block_write(write->id))
		return -EACCES;
	rio_image_store(&node->obj, write);
	/* This is an output too, so it ends the safe state as a write of the others would. */
	rio_node_write(node, &(struct rio_write){ .id = RIO_IMAGE_OUTPUTS });
	return 0;
}
