// SPDX-License-Identifier: GPL-2.0
/* Explicit messages as a 1747-SDN takes them: ten blocks, behind one window in M0 and M1. */
#include "link.h"

#define ADDRESS_BYTES 6 /* class, instance and attribute */
#define SHORTEST_BODY 4
#define TIMEOUT_MS 5000

static_assert(sizeof(struct rio_dnet_transaction) == 2 * RIO_DNET_TRANSACTION_WORDS);

static struct dnet_transaction *find(struct dnet_scanner *scanner, u8 txid)
{
	struct dnet_transaction *t;

	for (t = scanner->transactions; t < scanner->transactions + RIO_DNET_TRANSACTIONS; t++)
		if (t->used && t->block.txid == txid)
			return t;
	return NULL;
}

static bool is_finished(const struct dnet_transaction *t)
{
	return t->block.code != RIO_DNET_RESULT_IN_PROGRESS;
}

static void discard(struct dnet_transaction *t)
{
	if (!t->used)
		return;
	if (is_finished(t))
		list_del(&t->list);
	rio_request_cancel(&t->request);
	t->used = false;
}

static void answer(struct rio_dnet_transaction *response, const struct rio_dnet_transaction *block,
		   enum rio_dnet_result result)
{
	*response = (struct rio_dnet_transaction){
		.code = result,
		.txid = block->txid,
		.port = block->port,
		.address = block->address,
		.service = block->service,
	};
}

static void finish(struct dnet_scanner *scanner, struct dnet_transaction *t,
		   enum rio_dnet_result result)
{
	t->block.code = result;
	list_add_tail(&t->list, &scanner->responses);
}

static enum rio_dnet_result result_of(const struct dnet_link *dl, int error)
{
	switch (error) {
	case 0:
	case EREMOTEIO:
		return RIO_DNET_RESULT_DONE;
	case ETIMEDOUT:
		return RIO_DNET_RESULT_NO_RESPONSE;
	case EMSGSIZE:
		return RIO_DNET_RESULT_BAD_SIZE;
	case ENODEV:
		return RIO_DNET_RESULT_NOT_LISTED;
	default:
		return rio_is_online(&dl->link->obj) ? RIO_DNET_RESULT_NO_CONNECTION :
						       RIO_DNET_RESULT_PORT_OFFLINE;
	}
}

static void request_done(struct rio_request *req)
{
	struct dnet_transaction *t = container_of(req, struct dnet_transaction, request);
	struct dnet_link *dl = req->owner;
	enum rio_dnet_result result = result_of(dl, req->msg.error);
	struct dnet_reply reply = { .data = req->msg.data, .size = req->msg.size };
	u8 body[1 + sizeof(t->block.body)];

	if (req->msg.error == EREMOTEIO)
		reply.status = DNET_STATUS(req->msg.status, req->msg.extended_status);
	/* An address that the device's body format cannot express is none of its objects. */
	if (req->msg.error == ERANGE) {
		reply.status = DNET_NO_OBJECT;
		result = RIO_DNET_RESULT_DONE;
	}
	if (!reply.status && reply.size > sizeof(t->block.body))
		result = RIO_DNET_RESULT_TOO_LARGE;

	if (result == RIO_DNET_RESULT_DONE) {
		t->block.size = dnet_reply_encode(&reply, t->block.service, body) - 1;
		t->block.service = body[0];
		memcpy(t->block.body, body + 1, t->block.size);
	}
	finish(&dl->scanner, t, result);
	dl->scanner.notice.code = RIO_DNET_RESULT_NONE;
	rio_link_schedule(dl->link, ktime_get());
}

static void translate(struct rio_message *msg, const struct rio_dnet_transaction *block)
{
	u16 attribute = block->size >= ADDRESS_BYTES ? get_unaligned_le16(block->body + 4) : 0;

	memset(msg, 0, sizeof(*msg));
	msg->type = RIO_MESSAGE_CIP;
	msg->timeout_ms = TIMEOUT_MS;
	msg->address.cip = (struct rio_cip_address){
		.class_id = get_unaligned_le16(block->body),
		.instance = get_unaligned_le16(block->body + 2),
		.attribute = attribute,
		.service = block->service & ~DNET_RESPONSE,
		.flags = attribute ? RIO_CIP_F_ATTRIBUTE : 0,
	};
	msg->size = clamp_t(u32, block->size, ADDRESS_BYTES, sizeof(block->body)) - ADDRESS_BYTES;
	memcpy(msg->data, block->body + ADDRESS_BYTES, msg->size);
}

static struct rio_node *target(struct dnet_link *dl, const struct rio_dnet_transaction *block)
{
	return block->address < RIO_DNET_ADDRESSES ? dl->nodes[block->address] : NULL;
}

int dnet_transaction_check(struct dnet_link *dl, const struct rio_file *writer,
			   const struct rio_dnet_transaction *block)
{
	struct rio_node *node = target(dl, block);

	if (block->code != RIO_DNET_COMMAND_EXECUTE || !node)
		return 0;
	translate(&dl->scanner.scratch, block);
	return rio_message_reads_only(&dl->scanner.scratch) ? 0 :
							      rio_may_change(&node->obj, writer);
}

static enum rio_dnet_result start(struct dnet_link *dl, struct dnet_transaction *t,
				  const struct rio_dnet_transaction *block)
{
	struct rio_node *node = target(dl, block);

	if (block->code != RIO_DNET_COMMAND_EXECUTE)
		return RIO_DNET_RESULT_BAD_COMMAND;
	if (block->port)
		return RIO_DNET_RESULT_BAD_PORT;
	if (block->size > sizeof(block->body) ||
	    (block->size < ADDRESS_BYTES && block->size != SHORTEST_BODY))
		return RIO_DNET_RESULT_BAD_SIZE;
	if (!rio_is_online(&dl->link->obj))
		return RIO_DNET_RESULT_PORT_OFFLINE;
	if (!node)
		return RIO_DNET_RESULT_NOT_LISTED;

	memset(&t->request, 0, sizeof(t->request));
	translate(&t->request.msg, block);
	t->request.done = request_done;
	t->request.owner = dl;
	if (!rio_request_to_bus(&node->obj, &t->request))
		return RIO_DNET_RESULT_IN_PROGRESS;
	return node->obj.map->code == RIO_DNET_CODE_REFUSED ? RIO_DNET_RESULT_NO_CONNECTION :
							      RIO_DNET_RESULT_NODE_OFFLINE;
}

static void execute(struct dnet_link *dl, const struct rio_dnet_transaction *block)
{
	struct dnet_scanner *scanner = &dl->scanner;
	struct dnet_transaction *t = find(scanner, block->txid);
	enum rio_dnet_result result;

	if (t && !is_finished(t)) {
		answer(&scanner->notice, block, RIO_DNET_RESULT_TXID_IN_USE);
		return;
	}
	if (t)
		discard(t);
	for (t = scanner->transactions; t < scanner->transactions + RIO_DNET_TRANSACTIONS; t++) {
		if (t->used)
			continue;
		t->used = true;
		answer(&t->block, block, RIO_DNET_RESULT_IN_PROGRESS);
		result = start(dl, t, block);
		if (result != RIO_DNET_RESULT_IN_PROGRESS)
			finish(scanner, t, result);
		return;
	}
	answer(&scanner->notice, block, RIO_DNET_RESULT_NO_BUFFER);
}

void dnet_transaction_command(struct dnet_link *dl, const struct rio_dnet_transaction *block)
{
	struct dnet_scanner *scanner = &dl->scanner;
	struct dnet_transaction *t = find(scanner, block->txid);

	if (block->code == RIO_DNET_COMMAND_NONE)
		return;

	scanner->notice.code = RIO_DNET_RESULT_NONE;
	switch (block->code) {
	case RIO_DNET_COMMAND_STATUS:
		if (!t)
			answer(&scanner->notice, block, RIO_DNET_RESULT_UNKNOWN_TXID);
		else if (is_finished(t))
			list_move(&t->list, &scanner->responses);
		else
			scanner->notice = t->block;
		break;
	case RIO_DNET_COMMAND_RESET:
		for (t = scanner->transactions; t < scanner->transactions + RIO_DNET_TRANSACTIONS;
		     t++)
			discard(t);
		break;
	case RIO_DNET_COMMAND_DELETE:
		if (t)
			discard(t);
		break;
	default:
		execute(dl, block);
	}
}

const struct rio_dnet_transaction *dnet_transaction_response(struct dnet_link *dl)
{
	static const struct rio_dnet_transaction empty;
	struct dnet_scanner *scanner = &dl->scanner;

	if (scanner->notice.code)
		return &scanner->notice;
	if (list_empty(&scanner->responses))
		return &empty;
	return &list_first_entry(&scanner->responses, struct dnet_transaction, list)->block;
}
