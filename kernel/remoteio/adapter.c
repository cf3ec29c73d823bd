// SPDX-License-Identifier: GPL-2.0
/* The adapter role: racks that this machine presents, with their backends behind them. */

#include <linux/uaccess.h>

#include "private.h"

void rio_rack_await_scanner(struct rio_node *node)
{
	if (node->obj.map->reason == RIO_REASON_STARTING)
		rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_NO_SCANNER, 0,
			      "no scanner is exchanging data with it");
}

void rio_rack_lose_scanner(struct rio_node *node)
{
	node->obj.counters[RIO_RACK_LOSSES]++;
	rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT, 0,
		      "the exchange with its scanner has stopped");
}

static void rio_adapter_block_done(struct rio_request *req)
{
	struct rio_rack *rack = container_of(req, struct rio_rack, req);
	const struct rio_message *msg = &req->msg;
	int status = 0;

	if (msg->error == EREMOTEIO && msg->status && msg->status == (s16)msg->status)
		status = msg->status;
	else if (msg->error)
		status = RIO_BLOCK_PROTOCOL;
	rack->node->obj.counters[status ? RIO_RACK_BLOCK_ERRORS : RIO_RACK_BLOCK_TRANSFERS]++;
	rio_responder_finish(&rack->responder, status, msg->data, msg->size);
}

/* Withdraw what the scanner has given up, and pass on what it has sent. */
static void rio_adapter_serve(struct rio_rack *rack)
{
	struct rio_message *msg = &rack->req.msg;
	const struct rio_block *block;

	if (!rack->responder.running)
		rio_request_cancel(&rack->req);
	block = rio_responder_take(&rack->responder);
	if (!block)
		return;

	memset(&rack->req, 0, sizeof(rack->req));
	rack->req.done = rio_adapter_block_done;
	msg->type = block->read ? RIO_MESSAGE_BLOCK_READ : RIO_MESSAGE_BLOCK_WRITE;
	msg->address.block = rio_rack_slot(rack, block->byte);
	if (block->read) {
		msg->address.block.words = block->words;
	} else {
		msg->size = block->words * 2;
		memcpy(msg->data, block->data, msg->size);
	}
	msg->error = -rio_request_to_backend(&rack->node->obj, &rack->req);
	if (msg->error)
		rio_adapter_block_done(&rack->req);
}

void rio_adapter_reset(struct rio_node *node)
{
	rio_responder_reset(&rio_rack(node)->responder);
	rio_request_cancel(&rio_rack(node)->req);
}

/* After a restart, which may have brought another address and other sizes. */
static void rio_adapter_settle(struct rio_node *node)
{
	u32 size = rio_image_size(&node->obj, RIO_IMAGE_INPUTS);
	struct rio_place place = { node->address, size / RIO_QUARTER_BYTES };
	struct rio_rack *rack = rio_rack(node);
	enum rio_rule rule = RIO_RULE_SIZE;

	if (size % RIO_QUARTER_BYTES == 0 && size == rio_image_size(&node->obj, RIO_IMAGE_OUTPUTS))
		rule = rio_rack_check_place(node, &place);
	rack->restarting = false;
	rack->misplaced = rule;
	if (rule) {
		rio_set_state(&node->obj, RIO_STATE_FAULTED,
			      rule == RIO_RULE_OVERLAP ? RIO_REASON_DUPLICATE : RIO_REASON_SIZE, 0,
			      "silent: %s", rio_rule_text(rule));
		return;
	}
	rack->place = place;
	rack->responder.place = place;
	rio_monitor_make_room(node->obj.link, &place, node);
}

static bool rio_adapter_is_ready(struct rio_node *node)
{
	struct rio_rack *rack = rio_rack(node);

	if (rack->restarting)
		rio_adapter_settle(node);
	if (rack->misplaced || !rio_node_enabled(node) || !rio_is_online(&node->obj.link->obj))
		return false;
	if (rack->other_baud)
		rio_set_state(&node->obj, RIO_STATE_FAULTED, RIO_REASON_PROTOCOL, 0,
			      "silent: it is set to %u baud, and its link to %u", rack->other_baud,
			      rio_cable(node->obj.link)->baud);
	return !rack->other_baud;
}

/*
 * If the core has taken the node offline, for a moment without its backend say,
 * the scanner must see that too.
 */
static void rio_adapter_follow_core(struct rio_node *node)
{
	struct rio_responder *responder = &rio_rack(node)->responder;

	if (!responder->silence.running || rio_is_online(&node->obj))
		return;
	rio_adapter_reset(node);
	if (!rio_is_online(&node->obj.link->obj))
		responder->locked = responder->flags & RIO_REMOTEIO_F_LOCKOUT;
}

static void rio_adapter_take_outputs(struct rio_node *node)
{
	const struct rio_responder *responder = &rio_rack(node)->responder;

	node->obj.counters[RIO_RACK_EXCHANGES]++;
	if (responder->command == RIO_FRAME_RUN) {
		rio_node_receive(node, responder->outputs);
		rio_node_follow(node, RIO_MODE_RUN, false);
	} else {
		rio_node_follow(node, RIO_MODE_PROGRAM,
				responder->command == RIO_FRAME_DECIDE &&
					node->flags & RIO_NODE_F_HOLD_LAST);
	}
	rio_set_online(&node->obj);
	rio_link_schedule(node->obj.link, responder->silence.deadline);
}

static void rio_adapter_answer(struct rio_node *node, const struct rio_frame *request, int part,
			       ktime_t now)
{
	struct rio_cable *cable = rio_cable(node->obj.link);
	struct rio_rack *rack = rio_rack(node);
	unsigned int answer;

	rio_adapter_follow_core(node);
	if (rio_frame_has_outputs(request)) {
		if (!part || part <= rack->last_part)
			memcpy(rack->snapshot, rio_node_outgoing(node), rio_rack_size(rack));
		rack->last_part = part;
	}
	answer = rio_responder_answer(&rack->responder, request, rack->snapshot, now,
				      &cable->spoken);
	cable->reply_waiting = true;
	cable->reply_at = now + cable->reply_delay_ns;
	if (answer & RIO_ANSWER_DELIVERED)
		rio_node_delivered(node);
	if (answer & RIO_ANSWER_OUTPUTS) {
		rio_node_cycle(node, now);
		rio_adapter_take_outputs(node);
	}
	rio_adapter_serve(rack);
}

void rio_adapter_hear(struct rio_link *link, const struct rio_frame *frame, ktime_t now)
{
	struct rio_node *node;
	int part;

	if (!rio_frame_is_request(frame))
		return;
	/* The scanner has moved on, and a reply now would run into the next one. */
	rio_cable(link)->reply_waiting = false;
	rio_for_each_node(node, link) {
		if (!rio_is_presented(&node->obj) || !rio_adapter_is_ready(node))
			continue;
		part = rio_place_find_part(&rio_rack(node)->place, frame->address);
		if (part >= 0) {
			rio_adapter_answer(node, frame, part, now);
			return;
		}
	}
}

void rio_adapter_speak(struct rio_link *link, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);

	if (!cable->reply_waiting)
		return;
	if (now < cable->reply_at) {
		rio_link_schedule(link, cable->reply_at);
		return;
	}
	cable->reply_waiting = false;
	rio_cable_speak(link, now);
}

void rio_adapter_tick(struct rio_node *node, ktime_t now)
{
	struct rio_responder *responder = &rio_rack(node)->responder;

	rio_adapter_follow_core(node);
	if (!rio_adapter_is_ready(node))
		return;
	if (rio_responder_expire(responder, now)) {
		rio_request_cancel(&rio_rack(node)->req);
		rio_rack_lose_scanner(node);
	}
	if (responder->locked)
		rio_set_state(&node->obj, RIO_STATE_LOCKOUT, RIO_REASON_TIMEOUT, 0,
			      "restart lockout: it lost its scanner, and waits to be resumed");
	else if (responder->silence.running)
		rio_link_schedule(node->obj.link, responder->silence.deadline);
	else
		rio_rack_await_scanner(node);
}

static void rio_adapter_unlock(struct rio_node *node)
{
	rio_rack(node)->responder.locked = false;
	rio_adapter_reset(node);
	if (rio_is_online(&node->obj.link->obj))
		rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_STARTING, 0, "restarting");
}

void rio_adapter_set_inhibit(struct rio_node *node)
{
	if (!node->inhibited && rio_rack(node)->responder.locked)
		rio_adapter_unlock(node);
}

int rio_adapter_restart(struct rio_node *node, const u32 *address)
{
	struct rio_place first_quarter = { address ? *address : 0, 1 };

	if (address) {
		if (*address >= RIO_REMOTEIO_ADDRESSES)
			return -EINVAL;
		if (rio_rack_check_place(node, &first_quarter))
			return -EADDRINUSE;
		node->address = *address;
	}
	rio_rack(node)->restarting = true;
	rio_adapter_unlock(node);
	return 0;
}

static void rio_adapter_switch(struct rio_node *node, const struct rio_remoteio_switches *switches)
{
	struct rio_rack *rack = rio_rack(node);
	u32 other_baud = switches->baud == rio_cable(node->obj.link)->baud ? 0 : switches->baud;

	rack->responder.flags = (rack->responder.flags & ~RIO_REMOTEIO_F_LAST) | switches->flags;
	if (other_baud == rack->other_baud)
		return;
	rack->other_baud = other_baud;
	rio_adapter_unlock(node);
	rio_link_schedule(node->obj.link, ktime_get());
}

int rio_adapter_set_switches(struct rio_object *obj, struct rio_file *file, const void __user *arg)
{
	struct rio_remoteio_switches switches;
	int err;

	if (!rio_node_of(obj) || !rio_is_presented(obj))
		return -EOPNOTSUPP;
	if (copy_from_user(&switches, arg, sizeof(switches)))
		return -EFAULT;
	if (!rio_baud_is_valid(switches.baud) || switches.flags & ~RIO_REMOTEIO_F_LAST ||
	    memchr_inv(switches.padding, 0, sizeof(switches.padding)))
		return -EINVAL;

	spin_lock_bh(&obj->link->lock);
	err = rio_may_change(obj, file);
	if (!err)
		rio_adapter_switch(rio_node_of(obj), &switches);
	spin_unlock_bh(&obj->link->lock);
	return err;
}
