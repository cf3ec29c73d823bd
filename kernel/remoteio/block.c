// SPDX-License-Identifier: GPL-2.0
/* Block transfers that come as messages, from an application or a drive port. */

#include "private.h"

void rio_block_account(const struct rio_transfer *transfer, bool tell)
{
	struct rio_block_address at;
	struct rio_node *node;

	if (!transfer->station)
		return;
	node = rio_station_node(transfer->station);
	node->obj.counters[transfer->code ? RIO_RACK_BLOCK_ERRORS : RIO_RACK_BLOCK_TRANSFERS]++;
	if (!transfer->code || !tell || transfer->byte < 0)
		return;
	at = rio_rack_slot(rio_rack(node), transfer->byte);
	rio_event_add(&node->obj, RIO_EVENT_NOTICE, 0,
		      "block %s, rack %o group %u slot %u: error %d, %s %s",
		      transfer->read ? "read" : "write",
		      RIO_REMOTEIO_RACK(node->address) + at.group / 8, at.group % 8, at.slot,
		      transfer->code, rio_block_code_text(transfer->code),
		      rio_block_stage_text(transfer->stage));
}

static int rio_block_error(const struct rio_transfer *transfer)
{
	static const u8 errors[] = {
		[-RIO_BLOCK_BAD_LENGTH] = EMSGSIZE, [-RIO_BLOCK_NO_CONTACT] = ENOLINK,
		[-RIO_BLOCK_PROTOCOL] = EPROTO,	    [-RIO_BLOCK_TIMEOUT] = ETIMEDOUT,
		[-RIO_BLOCK_NO_CHANNEL] = ENOLINK,  [-RIO_BLOCK_NO_SLOT] = ENXIO,
		[-RIO_BLOCK_INHIBITED] = EHOSTDOWN,
	};

	return transfer->refused ? -EREMOTEIO : -errors[-transfer->code];
}

static void rio_block_done(struct rio_transfer *transfer)
{
	struct rio_call *call = container_of(transfer, struct rio_call, transfer);
	struct rio_request *req = call->req;

	rio_block_account(transfer, transfer->code == RIO_BLOCK_TIMEOUT);
	call->req = NULL;
	req->msg.status = transfer->code;
	req->msg.extended_status = transfer->code ? transfer->stage : 0;
	req->msg.size = transfer->read ? transfer->moved * 2 : 0;
	rio_request_complete(req, rio_block_error(transfer));
}

static int rio_block_aim(struct rio_transfer *transfer, struct rio_rack *rack,
			 struct rio_message *msg)
{
	const struct rio_block_address *at = &msg->address.block;
	unsigned int group = at->group == RIO_BLOCK_FIRST_GROUP ?
				     RIO_REMOTEIO_GROUP(rack->place.address) :
				     at->group;
	bool read = msg->type == RIO_MESSAGE_BLOCK_READ;

	if (read ? msg->size : at->words)
		return -EINVAL;
	*transfer = (struct rio_transfer){
		.station = &rack->station,
		.data = msg->data,
		.byte = rio_place_byte(&rack->place, group, at->slot),
		.read = read,
		/* Half a word is no length at all. */
		.words = read	       ? at->words :
			 msg->size % 2 ? 0 :
					 msg->size / 2,
		.done = rio_block_done,
	};
	return 0;
}

int rio_block_submit(struct rio_request *req)
{
	struct rio_node *node = rio_node_of(req->obj);
	struct rio_call *call;
	int err;

	if (!node || !rio_is_scanner(req->obj) ||
	    (req->msg.type != RIO_MESSAGE_BLOCK_READ && req->msg.type != RIO_MESSAGE_BLOCK_WRITE))
		return -EOPNOTSUPP;
	for (req->scratch = 0; rio_rack(node)->calls[req->scratch].req;)
		if (++req->scratch == RIO_REMOTEIO_BUFFERS)
			return -ENOBUFS;

	call = &rio_rack(node)->calls[req->scratch];
	err = rio_block_aim(&call->transfer, rio_rack(node), &req->msg);
	if (err)
		return err;
	call->req = req;
	rio_scan_submit(&rio_cable(node->obj.link)->scan, &call->transfer, ktime_get());
	return 0;
}

void rio_block_cancel(struct rio_request *req)
{
	struct rio_call *call = &rio_rack(rio_node_of(req->obj))->calls[req->scratch];
	struct rio_link *link = req->obj->link;

	rio_scan_cancel(&rio_cable(link)->scan, &call->transfer);
	call->req = NULL;
	if (req->obj->dead)
		return;
	req->msg.status = rio_is_online(&link->obj) ? RIO_BLOCK_TIMEOUT : RIO_BLOCK_NO_CHANNEL;
	req->msg.extended_status = call->transfer.stage;
}
