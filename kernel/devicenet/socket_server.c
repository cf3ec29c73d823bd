// SPDX-License-Identifier: GPL-2.0
/* A listening socket is a slave, and each socket that it accepts one of its connections. */
#include "socket.h"

static struct dnet_endpoint *endpoint_of(struct dnet_slave *slave)
{
	return container_of(slave, struct dnet_endpoint, server.slave);
}

static unsigned int slot_of(struct dnet_slave *slave, const struct dnet_connection *connection)
{
	unsigned int slot;

	for (slot = 0; slot < DNET_EXPLICITS; slot++)
		if (connection == &slave->server.explicits[slot].connection)
			break;
	return slot;
}

static const u8 *on_inputs(struct dnet_slave *slave, bool take)
{
	struct dnet_server_side *server = &endpoint_of(slave)->server;
	struct dnet_sock *child = server->children[DNET_SLOT_IO];

	if (take && server->new_inputs) {
		server->new_inputs = false;
		if (child)
			child->sk.sk_write_space(&child->sk);
	}
	return server->has_inputs || !slave->config.inputs ? server->inputs : NULL;
}

static bool on_pending(struct dnet_slave *slave)
{
	return endpoint_of(slave)->server.new_inputs;
}

static void tell_outputs(struct dnet_server_side *server)
{
	const struct dnet_slave *slave = &server->slave;
	int size = slave->idle ? 0 : slave->config.outputs;

	if (!server->children[DNET_SLOT_IO] || !slave->feeder ||
	    (size == server->told && !memcmp(server->outputs, slave->outputs, size)))
		return;
	server->told = size;
	memcpy(server->outputs, slave->outputs, size);
	dnet_sock_deliver(server->children[DNET_SLOT_IO], NULL, server->outputs, size);
}

static void offer(struct dnet_endpoint *ep, unsigned int slot)
{
	if (!ep->founder || ep->server.children[slot])
		return;
	__set_bit(slot, &ep->server.waiting);
	ep->founder->sk.sk_data_ready(&ep->founder->sk);
}

static void on_outputs(struct dnet_slave *slave, const u8 *data)
{
	struct dnet_endpoint *ep = endpoint_of(slave);

	if (dnet_slave_has_io(slave))
		offer(ep, DNET_SLOT_IO);
	tell_outputs(&ep->server);
}

static void vacate(struct dnet_server_side *server, unsigned int slot, int error)
{
	if (server->children[slot])
		dnet_sock_end(server->children[slot], error);
	server->children[slot] = NULL;
	__clear_bit(slot, &server->waiting);
	if (slot == DNET_SLOT_IO) {
		server->has_inputs = false;
		server->new_inputs = false;
	}
}

static void tell_request(struct dnet_sock *child, struct dnet_explicit *conn)
{
	struct devicenet_header header;

	/* A request that its client has given up on is not worth reading. */
	skb_queue_purge(&child->sk.sk_receive_queue);
	conn->taken = true;
	dnet_header_describe(&header, &conn->request.address);
	dnet_sock_deliver(child, &header, conn->request.data, conn->request.size);
}

static bool on_forward(struct dnet_slave *slave, struct dnet_explicit *conn)
{
	struct dnet_server_side *server = &endpoint_of(slave)->server;
	unsigned int slot = conn - slave->server.explicits;
	u32 class_id = conn->request.address.class_id;

	/* A socket's MAC ID and bit rate are not the network's to change. */
	if (class_id == DNET_CLASS_DEVICENET ||
	    (class_id == DNET_CLASS_IDENTITY && conn->request.address.instance == 1))
		return false;
	if (server->children[slot])
		tell_request(server->children[slot], conn);
	return server->children[slot] || test_bit(slot, &server->waiting);
}

static void on_opened(struct dnet_slave *slave, struct dnet_connection *connection)
{
	offer(endpoint_of(slave), slot_of(slave, connection));
}

static void on_ended(struct dnet_slave *slave, struct dnet_connection *connection,
		     enum rio_dnet_ending how)
{
	unsigned int slot = slot_of(slave, connection);
	int error = slot == DNET_SLOT_IO ? ECONNRESET : 0;

	if (how != RIO_DNET_END_UNWATCHED)
		vacate(&endpoint_of(slave)->server, slot,
		       how == RIO_DNET_END_TIMED_OUT ? ETIMEDOUT : error);
}

static const struct dnet_slave_ops slave_ops = {
	.inputs = on_inputs,
	.pending = on_pending,
	.outputs = on_outputs,
	.forward = on_forward,
	.opened = on_opened,
	.ended = on_ended,
};

static ktime_t run(struct dnet_endpoint *ep, ktime_t now)
{
	return dnet_slave_run(&ep->server.slave, now);
}

static void receive(struct dnet_endpoint *ep, const struct dnet_frame *frame, ktime_t now)
{
	if (dnet_frame_destination(frame) != ep->member.wire.mac &&
	    (dnet_id_group(frame->id) != 2 || dnet_id_message(frame->id) > DNET_G2_MULTICAST))
		return;
	dnet_slave_receive(&ep->server.slave, frame, now);
	dnet_endpoint_run(ep, now);
}

static void reset(struct dnet_endpoint *ep, int err)
{
	unsigned int slot;

	for (slot = 0; slot < DNET_SLOTS; slot++)
		vacate(&ep->server, slot, err);
	dnet_slave_stop(&ep->server.slave);
}

/* Only change of state sends every image; the other kinds send whichever is the latest. */
static bool writable(const struct dnet_sock *ds)
{
	const struct dnet_server_side *server = &ds->endpoint->server;

	return !ds->connection || !server->new_inputs || !(server->slave.choice & RIO_DNET_COS);
}

static int send_response(struct dnet_sock *ds, const struct devicenet_header *header, size_t size,
			 ktime_t now)
{
	struct dnet_slave *slave = &ds->endpoint->server.slave;
	struct dnet_explicit *conn = &slave->server.explicits[ds->slot];
	struct dnet_reply reply = { .data = (const u8 *)(header + 1), .size = size };

	/* With a request unread, this answers an earlier one that is no longer wanted. */
	if (!conn->pending || !skb_queue_empty_lockless(&ds->sk.sk_receive_queue))
		return -ENOMSG;
	if (header->status)
		reply.status = DNET_STATUS(header->status, header->extended_status);
	dnet_server_reply(&slave->server, conn, &reply, now);
	return 0;
}

static int send(struct dnet_sock *ds, const void *data, size_t size, ktime_t now)
{
	struct dnet_server_side *server = &ds->endpoint->server;

	if (!ds->connection)
		return send_response(ds, data, size - sizeof(struct devicenet_header), now);
	if (size != server->slave.config.inputs)
		return -EMSGSIZE;

	memcpy(server->inputs, data, size);
	server->has_inputs = true;
	server->new_inputs = true;
	return 0;
}

static void describe(struct dnet_sock *ds)
{
	struct dnet_slave *slave = &ds->endpoint->server.slave;
	unsigned int i;

	ds->io.connection = ds->connection;
	if (!ds->connection) {
		ds->format = slave->server.explicits[ds->slot].format;
		ds->ucmm = !!ds->slot;
		ds->io.epr_ms = slave->server.explicits[ds->slot].connection.epr;
		return;
	}
	for (i = 0; i < DNET_IO_CONNECTIONS; i++)
		if (slave->io[i].state == DNET_ESTABLISHED)
			ds->io.epr_ms = slave->io[i].epr;
}

static void hang_up(struct dnet_server_side *server, unsigned int slot)
{
	struct dnet_slave *slave = &server->slave;

	vacate(server, slot, 0);
	if (slot == DNET_SLOT_IO)
		dnet_slave_release_choice(slave, DNET_CHOICE_IO, RIO_DNET_END_DELETED);
	else
		dnet_server_close(&slave->server, &slave->server.explicits[slot],
				  RIO_DNET_END_DELETED);
}

static void close(struct dnet_sock *ds)
{
	struct dnet_server_side *server = &ds->endpoint->server;

	if (ds != ds->endpoint->founder) {
		if (server->children[ds->slot] == ds)
			hang_up(server, ds->slot);
		return;
	}
	while (server->waiting)
		hang_up(server, __ffs(server->waiting));
	server->slave.server.closed = true;
}

static const struct dnet_side server_side = {
	.receive = receive,
	.run = run,
	.reset = reset,
	.writable = writable,
	.send = send,
	.describe = describe,
	.close = close,
};

int dnet_server_side_start(struct dnet_sock *ds)
{
	struct dnet_endpoint *ep = ds->endpoint;
	struct dnet_slave *slave = &ep->server.slave;
	int err = dnet_member_listen(&ep->member);

	if (err)
		return err;

	memset(&ep->server, 0, sizeof(ep->server));
	dnet_slave_init(slave, &slave_ops, &ep->member.wire);
	slave->config.identity = ds->identity;
	slave->config.choices = DNET_CHOICE_EXPLICIT | ds->io.connection;
	slave->config.inputs = ds->io.inputs;
	slave->config.outputs = ds->io.outputs;
	memset(slave->config.assemblies, 0, sizeof(slave->config.assemblies));
	slave->server.format = ds->format;
	slave->server.ucmm = ds->ucmm;
	ep->side = &server_side;
	return 0;
}

void dnet_server_side_accept(struct dnet_endpoint *ep, struct dnet_sock *child)
{
	struct dnet_server_side *server = &ep->server;
	unsigned int slot = __ffs(server->waiting);
	struct dnet_explicit *conn;

	__clear_bit(slot, &server->waiting);
	server->children[slot] = child;
	kref_get(&ep->ref);
	child->endpoint = ep;
	child->slot = slot;
	child->sk.sk_state = TCP_ESTABLISHED;

	if (slot == DNET_SLOT_IO) {
		child->peer = server->slave.master;
		child->connection = server->slave.choice & ~DNET_CHOICE_EXPLICIT;
		server->told = -1;
		tell_outputs(server);
		return;
	}
	conn = &server->slave.server.explicits[slot];
	child->peer = conn->peer;
	if (conn->pending)
		tell_request(child, conn);
}
