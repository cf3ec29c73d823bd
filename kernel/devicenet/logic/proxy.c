// SPDX-License-Identifier: GPL-2.0
/*
 * A Group 2 only slave has one explicit connection, and its master holds it. So that
 * others can still reach the slave, the master answers for the UCMM that it lacks.
 */
#include "master.h"

static void on_request(struct dnet_server *server, struct dnet_explicit *conn, ktime_t now)
{
	const struct rio_cip_address *address = &conn->request.address;
	struct dnet_explicit *target = NULL;
	struct dnet_call call;

	if (address->class_id == DNET_CLASS_CONNECTION)
		target = dnet_server_find(server, address->instance);

	dnet_call_init(&call, &conn->request);
	if (target)
		call.reply.status = dnet_connection_serve(&target->connection, &call, 1, now);
	else if (address->class_id == DNET_CLASS_DEVICENET &&
		 (address->service == DNET_ALLOCATE || address->service == DNET_RELEASE))
		call.reply.status = DNET_OWNED;
	else
		return;
	dnet_server_reply(server, conn, &call.reply, now);
}

static const struct dnet_server_ops proxy_ops = {
	.request = on_request,
};

void dnet_proxy_init(struct dnet_master *master)
{
	master->proxy.ops = &proxy_ops;
	master->proxy.wire = &master->proxy_wire;
	master->proxied = master->proxy.explicits;
}

void dnet_proxy_enable(struct dnet_master *master, bool enable)
{
	dnet_server_close_all(&master->proxy, RIO_DNET_END_DELETED);
	master->proxy.ucmm = enable;
	master->proxy.format = master->client.format;
	master->proxy_wire = *master->client.wire;
	master->proxy_wire.mac = master->config.mac;
	master->proxy_wire.tokens = master->proxy_tokens;
}

void dnet_proxy_ask(struct dnet_master *master, ktime_t now)
{
	struct dnet_explicit *conn = master->proxied;
	struct dnet_reply refusal = {};
	unsigned int i;

	for (i = 0; i < DNET_EXPLICITS && master->proxy.ucmm && !master->client.busy; i++) {
		if (++conn == master->proxy.explicits + DNET_EXPLICITS)
			conn = master->proxy.explicits;
		if (!conn->pending || conn->taken)
			continue;

		if (master->ops->permits && !master->ops->permits(master, &conn->request.address))
			refusal.status = DNET_NO_PRIVILEGE;
		else if (dnet_master_request(master, &conn->request, DNET_REPLY_MS, now))
			refusal.status = DNET_BAD_PATH;
		if (!master->client.busy) {
			dnet_server_reply(&master->proxy, conn, &refusal, now);
			continue;
		}
		conn->taken = true;
		master->proxied = conn;
		master->asker = DNET_ASKER_PROXY;
		master->count.proxied++;
	}
}

void dnet_proxy_answered(struct dnet_master *master, const struct dnet_outcome *outcome,
			 ktime_t now)
{
	struct dnet_explicit *conn = master->proxied;
	struct dnet_reply reply = outcome->reply;

	if (outcome->err)
		reply.status = outcome->err == -EMSGSIZE ? DNET_TOO_BIG_TO_ROUTE :
							   DNET_PROXY_FAILURE;
	if (conn->pending && conn->taken)
		dnet_server_reply(&master->proxy, conn, &reply, now);
}
