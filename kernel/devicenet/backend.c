// SPDX-License-Identifier: GPL-2.0
/* What a presented node asks of the application that holds it, and tells it. */
#include "link.h"

#define BACKEND_TIMEOUT_MS 2000
#define PARAMETER_VALUE 1

/* The core may call this from deep within a call of ours, so the tick does the work. */
static void errand_done(struct rio_request *req)
{
	struct dnet_node *dn = req->owner;

	container_of(req, struct dnet_errand, request)->answered = true;
	rio_link_schedule(dn->node->obj.link, ktime_get());
}

static void errand_cancel(struct dnet_errand *errand)
{
	rio_request_cancel(&errand->request);
	errand->answered = false;
}

static bool errand_start(struct dnet_node *dn, struct dnet_errand *errand,
			 const struct dnet_request *request)
{
	struct rio_request *req = &errand->request;

	errand_cancel(errand);
	memset(req, 0, sizeof(*req));
	req->done = errand_done;
	req->owner = dn;
	req->msg.type = RIO_MESSAGE_CIP;
	req->msg.timeout_ms = BACKEND_TIMEOUT_MS;
	req->msg.address.cip = request->address;
	req->msg.size = request->size;
	if (request->size)
		memcpy(req->msg.data, request->data, request->size);
	return !rio_request_to_backend(&dn->node->obj, req);
}

bool dnet_backend_forward(struct dnet_node *dn, struct dnet_explicit *conn)
{
	struct dnet_local *local = &dn->local;

	dn->node->obj.counters[DNET_NODE_MESSAGES]++;
	conn->taken = errand_start(dn, &local->forwards[conn - local->slave.server.explicits],
				   &conn->request);
	return conn->taken;
}

void dnet_backend_ended(struct dnet_node *dn, const struct dnet_connection *connection,
			enum rio_dnet_ending how)
{
	struct dnet_local *local = &dn->local;
	unsigned int i;

	for (i = 0; i < DNET_EXPLICITS; i++) {
		struct dnet_explicit *conn = &local->slave.server.explicits[i];
		const struct rio_cip_address *address = &conn->request.address;

		if (connection != &conn->connection)
			continue;
		/* A write that was not answered may have been carried out all the same. */
		if (conn->taken && address->class_id == DNET_CLASS_ASSEMBLY &&
		    address->service == DNET_SET &&
		    (local->forwards[i].request.obj || local->forwards[i].answered))
			conn->marked = true;
		errand_cancel(&local->forwards[i]);
		if (!conn->marked)
			return;
		conn->marked = false;
		local->endings[i] |= BIT(how);
		rio_link_schedule(dn->node->obj.link, ktime_get());
	}
}

static void pass_answer(struct dnet_node *dn, struct dnet_explicit *conn,
			const struct rio_message *msg, ktime_t now)
{
	struct dnet_reply reply = { .data = msg->data, .size = msg->size };

	if (msg->error == EREMOTEIO && (u8)msg->status) {
		reply.status = DNET_STATUS((u8)msg->status, (u8)msg->extended_status);
	} else if (msg->error == EOPNOTSUPP) {
		reply.status = DNET_NO_OBJECT;
	} else if (msg->error) {
		reply.status = DNET_NO_RESOURCE;
		dn->node->obj.counters[DNET_NODE_MESSAGE_TIMEOUTS]++;
	} else if (conn->request.address.service != DNET_GET) {
		dn->local.mask_stale = true;
	}
	if (conn->taken)
		dnet_slave_answer(&dn->local.slave, conn, &reply, now);
}

static void tell_ending(struct dnet_node *dn, unsigned int index)
{
	struct dnet_local *local = &dn->local;
	u8 instance = local->slave.server.explicits[index].connection.instance;
	u8 how = __ffs(local->endings[index]);
	struct dnet_request request = {
		.address = { .class_id = DNET_CLASS_CONNECTION,
			     .instance = instance,
			     .service = DNET_DELETE,
			     .connection = instance },
		.data = &how,
		.size = 1,
	};

	local->endings[index] &= ~BIT(how);
	errand_start(dn, &local->notice, &request);
}

static void follow_mask(struct dnet_node *dn)
{
	struct dnet_local *local = &dn->local;
	const struct rio_message *msg = &local->mask.request.msg;
	struct dnet_request request = {
		.address = { DNET_CLASS_PARAMETER, local->mask_param, PARAMETER_VALUE, DNET_GET,
			     .flags = RIO_CIP_F_ATTRIBUTE },
	};

	if (local->mask.answered && !msg->error)
		memcpy(local->slave.config.cos_mask, msg->data,
		       min_t(u32, msg->size, sizeof(local->slave.config.cos_mask)));
	local->mask.answered = false;
	if (local->mask_stale && (local->slave.choice & RIO_DNET_COS) && !local->mask.request.obj) {
		local->mask_stale = false;
		errand_start(dn, &local->mask, &request);
	}
}

void dnet_backend_run(struct dnet_node *dn, ktime_t now)
{
	struct dnet_local *local = &dn->local;
	unsigned int i;

	for (i = 0; i < DNET_EXPLICITS; i++) {
		struct dnet_errand *errand = &local->forwards[i];

		if (errand->answered) {
			errand->answered = false;
			pass_answer(dn, &local->slave.server.explicits[i], &errand->request.msg,
				    now);
		}
		while (local->endings[i] && !local->notice.request.obj)
			tell_ending(dn, i);
	}
	if (local->mask_param)
		follow_mask(dn);
}
