// SPDX-License-Identifier: GPL-2.0
/* A connected socket: a master of one device, which does not reconnect. */
#include "socket.h"

static struct dnet_endpoint *endpoint_of(struct dnet_master *master)
{
	return container_of(master, struct dnet_endpoint, client.master);
}

static void on_ready(struct dnet_master *master)
{
	struct dnet_sock *ds = endpoint_of(master)->founder;

	if (ds->sk.sk_state != TCP_SYN_SENT)
		return;
	WRITE_ONCE(ds->sk.sk_state, TCP_ESTABLISHED);
	ds->sk.sk_state_change(&ds->sk);
}

static void on_trouble(struct dnet_master *master)
{
	struct dnet_sock *ds = endpoint_of(master)->founder;

	switch (master->code) {
	case RIO_DNET_CODE_DEVICE_IDLE:
		dnet_sock_deliver(ds, NULL, NULL, 0);
		break;
	case RIO_DNET_CODE_ABSENT:
		dnet_sock_end(ds, EHOSTUNREACH);
		break;
	case RIO_DNET_CODE_REFUSED:
		dnet_sock_end(ds, master->refusal == DNET_OWNED ? EBUSY : ECONNREFUSED);
		break;
	case RIO_DNET_CODE_STOPPED:
		dnet_sock_end(ds, ds->connection ? ETIMEDOUT : ECONNRESET);
		break;
	default:
		dnet_sock_end(ds, EPROTO);
	}
}

static bool on_next(struct dnet_master *master, struct dnet_request *request, u32 *timeout_ms)
{
	struct dnet_endpoint *ep = endpoint_of(master);

	if (!ep->client.asked || ep->client.taken)
		return false;
	ep->client.taken = true;
	*request = ep->client.request;
	*timeout_ms = READ_ONCE(ep->founder->timeout_ms);
	return true;
}

static void on_done(struct dnet_master *master, const struct dnet_outcome *outcome)
{
	struct dnet_endpoint *ep = endpoint_of(master);
	struct dnet_sock *ds = ep->founder;
	struct devicenet_header header;

	ep->client.asked = false;
	ep->client.taken = false;
	if (outcome->err == -ENOLINK)
		return;
	if (outcome->err) {
		dnet_sock_report(ds, -outcome->err);
		return;
	}
	dnet_header_describe(&header, &ep->client.request.address);
	header.status = DNET_GENERAL(outcome->reply.status);
	header.extended_status = DNET_ADDITIONAL(outcome->reply.status);
	dnet_sock_deliver(ds, &header, outcome->reply.data, outcome->reply.size);
	ds->sk.sk_write_space(&ds->sk);
}

static void on_inputs(struct dnet_master *master)
{
	dnet_sock_deliver(endpoint_of(master)->founder, NULL, master->inputs, master->input_size);
}

static const u8 *on_outputs(struct dnet_master *master, bool take)
{
	struct dnet_client_side *client = &endpoint_of(master)->client;

	return client->idle ? NULL : client->data;
}

static const struct dnet_master_ops master_ops = {
	.ready = on_ready,
	.trouble = on_trouble,
	.next = on_next,
	.done = on_done,
	.inputs = on_inputs,
	.outputs = on_outputs,
};

static ktime_t run(struct dnet_endpoint *ep, ktime_t now)
{
	struct dnet_master *master = &ep->client.master;
	ktime_t next = KTIME_MAX;

	if (!ep->founder)
		return KTIME_MAX;
	if (ep->founder->sk.sk_state != TCP_CLOSE) {
		if (!master->started)
			dnet_master_start(master, now);
		next = dnet_master_run(master, now);
	}
	if (ep->founder->sk.sk_state == TCP_CLOSE && master->started)
		dnet_master_stop(master, now);
	return next;
}

static void receive(struct dnet_endpoint *ep, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_master *master = &ep->client.master;

	if (dnet_frame_source(frame) != master->config.mac &&
	    dnet_frame_destination(frame) != master->config.mac)
		return;
	dnet_master_receive(master, frame, now);
	dnet_endpoint_run(ep, now);
}

static void reset(struct dnet_endpoint *ep, int err)
{
	if (ep->founder)
		dnet_sock_end(ep->founder, err);
	if (ep->client.master.started)
		dnet_master_stop(&ep->client.master, ktime_get());
}

static bool writable(const struct dnet_sock *ds)
{
	return !ds->endpoint->client.asked;
}

static int send_request(struct dnet_client_side *client, const struct devicenet_header *header,
			size_t size)
{
	if (header->status || header->extended_status)
		return -EINVAL;

	memcpy(client->data, header + 1, size);
	client->request = (struct dnet_request){
		.address = {
			.class_id = header->class_id,
			.instance = header->instance,
			.attribute = header->attribute,
			.service = header->service,
			.flags = header->flags & DEVICENET_F_ATTRIBUTE ? RIO_CIP_F_ATTRIBUTE : 0,
		},
		.data = client->data,
		.size = size,
	};
	client->asked = true;
	return 0;
}

static int send_outputs(struct dnet_endpoint *ep, const u8 *data, size_t size, ktime_t now)
{
	struct dnet_master *master = &ep->client.master;
	const struct dnet_wire *wire = &ep->member.wire;
	struct dnet_progress progress = dnet_port_progress(ep->port);
	bool strobe = master->config.choice & RIO_DNET_STROBE;
	size_t whole = strobe ? DNET_FRAME_MAX : master->consumed;

	if (size && size != whole)
		return -EMSGSIZE;
	/* However fast a program sends, the links on the interface keep their room. */
	if (progress.queued - progress.sent > DNET_RING_FRAMES / 16)
		return -ENOBUFS;
	/* One strobe speaks to all the slaves of this MAC ID, so to a scanner's as well. */
	if (strobe && dnet_member_has_owner(&ep->member))
		return -EBUSY;

	if (strobe) {
		dnet_wire_send(wire, dnet_group2(DNET_G2_STROBE, wire->mac), data, size);
		return 0;
	}
	ep->client.idle = size != whole;
	memcpy(ep->client.data, data, size);
	dnet_master_poll(master, now);
	return 0;
}

static int send(struct dnet_sock *ds, const void *data, size_t size, ktime_t now)
{
	if (ds->connection)
		return send_outputs(ds->endpoint, data, size, now);
	return send_request(&ds->endpoint->client, data, size - sizeof(struct devicenet_header));
}

static void describe(struct dnet_sock *ds)
{
	const struct dnet_master *master = &ds->endpoint->client.master;
	unsigned int i;

	ds->format = master->client.format;
	ds->ucmm = master->client.state == DNET_CLIENT_UCMM;
	ds->io.connection = ds->connection;
	ds->io.inputs = master->input_size;
	ds->io.outputs = ds->connection & RIO_DNET_STROBE ? DNET_FRAME_MAX : master->consumed;
	for (i = 0; i < DNET_SOURCES; i++)
		if (master->sources[i].active)
			ds->io.epr_ms = master->sources[i].epr;
}

static void close(struct dnet_sock *ds)
{
	reset(ds->endpoint, 0);
}

static const struct dnet_side client_side = {
	.receive = receive,
	.run = run,
	.reset = reset,
	.writable = writable,
	.send = send,
	.describe = describe,
	.close = close,
};

void dnet_client_side_start(struct dnet_sock *ds)
{
	struct dnet_endpoint *ep = ds->endpoint;
	struct dnet_master_config *config = &ep->client.master.config;

	memset(&ep->client, 0, sizeof(ep->client));
	dnet_master_init(&ep->client.master, &master_ops, &ep->member.wire);
	config->manual = true;
	config->mac = ds->peer;
	config->choice = ds->connection;
	config->epr = ds->io.epr_ms;
	config->heartbeat = ds->io.epr_ms;
	ep->side = &client_side;
}
