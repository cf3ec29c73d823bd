// SPDX-License-Identifier: GPL-2.0
#include "slave.h"

#define DEFAULT_OUTPUT_ASSEMBLY 100
#define DEFAULT_INPUT_ASSEMBLY 101
#define DEFAULT_ACK_MS 16
#define DEFAULT_RETRIES 1

static struct dnet_slave *slave_of(struct dnet_server *server)
{
	return container_of(server, struct dnet_slave, server);
}

/* A UCMM device speaks unasked as its UCMM, a Group 2 only one on its response identifier. */
static void announce(struct dnet_slave *slave, u8 service, u16 first, u16 second, u16 third)
{
	const struct dnet_wire *wire = slave->server.wire;
	u8 data[DNET_FRAME_MAX] = { wire->mac, service | DNET_RESPONSE };

	put_unaligned_le16(first, data + 2);
	put_unaligned_le16(second, data + 4);
	put_unaligned_le16(third, data + 6);
	dnet_wire_send(wire,
		       slave->server.ucmm ? dnet_group3(DNET_G3_RESPONSE, wire->mac) :
					    dnet_group2(DNET_G2_RESPONSE, wire->mac),
		       data, sizeof(data));
}

void dnet_slave_announce_shutdown(struct dnet_slave *slave, enum dnet_shutdown code)
{
	bool remote = code == DNET_SHUTDOWN_REMOTE_RESET;

	announce(slave, DNET_SHUTDOWN, remote ? DNET_CLASS_IDENTITY : 0, remote, code);
}

static void finish(struct dnet_slave *slave, struct dnet_explicit *conn,
		   const struct dnet_reply *reply, ktime_t now)
{
	u8 mac = slave->restart_mac;

	dnet_server_reply(&slave->server, conn, reply, now);
	if (mac == DNET_NO_MAC)
		return;

	dnet_slave_announce_shutdown(slave, DNET_SHUTDOWN_REMOTE_RESET);
	dnet_slave_stop(slave);
	slave->ops->restart(slave, mac);
}

static void on_request(struct dnet_server *server, struct dnet_explicit *conn, ktime_t now)
{
	struct dnet_slave *slave = slave_of(server);
	struct dnet_call call;

	if (dnet_slave_offers(&conn->request.address) && slave->ops->forward &&
	    slave->ops->forward(slave, conn))
		return;

	dnet_call_init(&call, &conn->request);
	call.reply.status = dnet_slave_serve(slave, conn, &call, now);
	finish(slave, conn, &call.reply, now);
}

static bool is_declined(u16 status)
{
	return status == DNET_NO_OBJECT || status == DNET_UNKNOWN_PATH || status == DNET_NO_SERVICE;
}

void dnet_slave_answer(struct dnet_slave *slave, struct dnet_explicit *conn,
		       const struct dnet_reply *reply, ktime_t now)
{
	const struct rio_cip_address *address = &conn->request.address;
	bool ours = address->class_id == DNET_CLASS_DEVICENET ||
		    (address->class_id == DNET_CLASS_IDENTITY && address->instance == 1);
	struct dnet_call call;

	if (!conn->pending)
		return;

	/* The application agrees to a reset or a new address; the stack carries it out. */
	if (is_declined(reply->status) || (ours && !reply->status)) {
		dnet_call_init(&call, &conn->request);
		call.reply.status = dnet_slave_serve(slave, conn, &call, now);
		if (call.reply.status != DNET_NO_OBJECT)
			reply = &call.reply;
	} else if (!reply->status && address->class_id == DNET_CLASS_ASSEMBLY &&
		   address->service == DNET_SET) {
		conn->marked = true;
	}
	finish(slave, conn, reply, now);
}

static void on_opened(struct dnet_server *server, struct dnet_explicit *conn)
{
	struct dnet_slave *slave = slave_of(server);

	if (slave->ops->opened)
		slave->ops->opened(slave, &conn->connection);
}

static void on_ended(struct dnet_server *server, struct dnet_explicit *conn,
		     enum rio_dnet_ending how)
{
	struct dnet_slave *slave = slave_of(server);

	if (conn == server->explicits)
		slave->choice &= ~DNET_CHOICE_EXPLICIT;
	dnet_slave_end(slave, &conn->connection, how);
	if (conn->peer == slave->master &&
	    (conn == server->explicits || !(slave->choice & DNET_CHOICE_EXPLICIT)))
		dnet_slave_review(slave);
}

static const struct dnet_server_ops server_ops = {
	.request = on_request,
	.opened = on_opened,
	.ended = on_ended,
};

void dnet_slave_init(struct dnet_slave *slave, const struct dnet_slave_ops *ops,
		     const struct dnet_wire *wire)
{
	struct dnet_slave_config *config = &slave->config;

	memset(slave, 0, sizeof(*slave));
	slave->ops = ops;
	slave->master = DNET_NO_MAC;
	slave->restart_mac = DNET_NO_MAC;
	slave->server.ops = &server_ops;
	slave->server.wire = wire;
	slave->server.format = DNET_ANY_FORMAT;
	slave->server.tick = 1;
	slave->server.ucmm = true;
	slave->producer.ack_ms = DEFAULT_ACK_MS;
	slave->producer.retry_limit = DEFAULT_RETRIES;

	config->identity.revision = RIO_DNET_REVISION(1, 1);
	memcpy(config->identity.name, "rio", sizeof("rio"));
	config->cos_inputs = RIO_DNET_IO_MAX;
	config->fault_bit = DNET_NO_FAULT_BIT;
	config->recover = true;
	memset(config->cos_mask, 0xff, sizeof(config->cos_mask));
	config->assemblies[0] = (struct rio_dnet_assembly){ DEFAULT_OUTPUT_ASSEMBLY,
							    RIO_IMAGE_OUTPUTS, RIO_DNET_WHOLE };
	config->assemblies[1] = (struct rio_dnet_assembly){ DEFAULT_INPUT_ASSEMBLY,
							    RIO_IMAGE_INPUTS, RIO_DNET_WHOLE };
}

void dnet_slave_stop(struct dnet_slave *slave)
{
	dnet_slave_release_choice(slave, slave->choice, RIO_DNET_END_TIMED_OUT);
	dnet_server_close_all(&slave->server, RIO_DNET_END_TIMED_OUT);
	slave->restart_mac = DNET_NO_MAC;
}

static void receive_unconnected(struct dnet_slave *slave, const struct dnet_frame *frame,
				ktime_t now)
{
	const struct dnet_wire *wire = slave->server.wire;
	u8 service = frame->data[1];
	struct dnet_request request;
	struct dnet_call call;
	u16 status;

	if (frame->size < 2 || (frame->data[0] & DNET_FRAGMENTED) || (service & DNET_RESPONSE))
		return;

	dnet_call_init(&call, &request);
	status = dnet_request_decode(&request, RIO_DNET_FORMAT_8_8, frame->data + 1,
				     frame->size - 1);
	if (service != DNET_ALLOCATE && service != DNET_RELEASE)
		status = DNET_STATUS(DNET_NO_RESOURCE, 3);
	else if (!status && request.address.class_id != DNET_CLASS_DEVICENET)
		status = DNET_NO_OBJECT;
	else if (!status)
		status = dnet_slave_serve(slave, NULL, &call, now);
	call.reply.status = status;
	dnet_server_reply_unconnected(wire, dnet_group2(DNET_G2_RESPONSE, wire->mac),
				      frame->data[0], service, &call.reply);
}

void dnet_slave_receive(struct dnet_slave *slave, const struct dnet_frame *frame, ktime_t now)
{
	if (dnet_slave_io_receive(slave, frame, now))
		return;

	if (frame->id != dnet_group2(DNET_G2_UNCONNECTED, slave->server.wire->mac))
		dnet_server_receive(&slave->server, frame, now);
	else if (slave->config.choices)
		receive_unconnected(slave, frame, now);
}

ktime_t dnet_slave_run(struct dnet_slave *slave, ktime_t now)
{
	ktime_t next = dnet_slave_io_run(slave, now);

	slave->server.may_defer = dnet_slave_has_io(slave);
	next = dnet_sooner(next, dnet_server_run(&slave->server, now));
	if (!slave->heartbeat)
		return next;

	if (now >= slave->heartbeat_at) {
		/* Identity's state, and above it the flag for a device fault. */
		announce(slave, DNET_HEARTBEAT, 1, dnet_slave_has_fault(slave) ? 0x0104 : 3, 0);
		slave->heartbeat_at = ktime_add_ms(now, slave->heartbeat * MSEC_PER_SEC);
	}
	return dnet_sooner(next, slave->heartbeat_at);
}
