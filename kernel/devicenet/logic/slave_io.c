// SPDX-License-Identifier: GPL-2.0
/* A slave's I/O connections, once they are established. */
#include "slave.h"

bool dnet_slave_has_io(const struct dnet_slave *slave)
{
	const struct dnet_connection *connection;

	for (connection = slave->io; connection < slave->io + DNET_IO_CONNECTIONS; connection++)
		if (connection->state == DNET_ESTABLISHED)
			return true;
	return false;
}

void dnet_slave_feed(struct dnet_slave *slave, struct dnet_connection *connection, const u8 *data)
{
	slave->feeder = connection;
	slave->idle = !data;
	if (data)
		memmove(slave->outputs, data, slave->config.outputs);
	else
		memset(slave->outputs, 0, slave->config.outputs);
	slave->ops->outputs(slave, data ? slave->outputs : NULL);
}

void dnet_slave_io_established(struct dnet_slave *slave, struct dnet_connection *connection)
{
	if (slave->ops->opened)
		slave->ops->opened(slave, connection);
	if (connection->instance != DNET_INSTANCE_COS)
		return;

	slave->producer.fresh = true;
	slave->producer.ack_at = 0;
	slave->producer.inhibit_until = 0;
	/* A master that has no outputs for us may never send a message of its own. */
	if (!slave->feeder)
		dnet_slave_feed(slave, connection, slave->config.outputs ? NULL : slave->outputs);
}

static void respond(struct dnet_slave *slave, const struct dnet_connection *connection)
{
	const u8 *data;

	if (connection->produced_id == DNET_NO_ID)
		return;
	data = slave->ops->inputs(slave, connection->produced_size);
	if (data)
		dnet_io_send(slave->server.wire, connection->produced_id, data,
			     connection->produced_size);
}

static void receive_outputs(struct dnet_slave *slave, struct dnet_connection *connection,
			    const struct dnet_frame *frame, ktime_t now)
{
	int size;

	dnet_io_heard(&slave->collector, connection->epr, now);
	size = dnet_io_collect(&slave->collector, frame, connection->consumed_size);
	if (size == -EAGAIN)
		return;
	if (size && size != connection->consumed_size) {
		slave->bad_outputs++;
		return;
	}
	dnet_connection_feed(connection, now);
	dnet_slave_feed(slave, connection,
			size == connection->consumed_size ? slave->collector.data : NULL);
	respond(slave, connection);
}

static void receive_strobe(struct dnet_slave *slave, struct dnet_connection *connection,
			   const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = slave->server.wire->mac;

	if (frame->size && frame->size != DNET_FRAME_MAX) {
		slave->bad_outputs++;
		return;
	}
	dnet_connection_feed(connection, now);
	/* The strobe bit is the outputs only while nothing else carries them. */
	if (!(slave->choice & DNET_CHOICE_IO & ~RIO_DNET_STROBE)) {
		slave->outputs[0] = frame->data[mac / 8] >> (mac % 8) & 1;
		dnet_slave_feed(slave, connection, frame->size ? slave->outputs : NULL);
	}
	respond(slave, connection);
}

bool dnet_slave_io_receive(struct dnet_slave *slave, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_connection *connection, *cos = dnet_slave_io(slave, DNET_INSTANCE_COS);

	for (connection = slave->io; connection < slave->io + DNET_IO_CONNECTIONS; connection++) {
		if (!connection->state || connection->consumed_id != frame->id)
			continue;

		/* Some masters set only the producing connection's rate, and mean it for both. */
		if (connection->state == DNET_CONFIGURING && cos->state == DNET_ESTABLISHED &&
		    connection->instance == DNET_INSTANCE_POLL &&
		    !(slave->choice & RIO_DNET_POLL)) {
			connection->state = DNET_ESTABLISHED;
			connection->epr = cos->epr;
		}
		if (connection->state != DNET_ESTABLISHED)
			return true;

		if (connection == cos) {
			dnet_connection_feed(cos, now);
			slave->producer.ack_at = 0;
		} else if (connection->instance == DNET_INSTANCE_STROBE) {
			receive_strobe(slave, connection, frame, now);
		} else {
			receive_outputs(slave, connection, frame, now);
		}
		return true;
	}
	return false;
}

static void transmit(struct dnet_slave *slave, const struct dnet_connection *cos, ktime_t now)
{
	struct dnet_producer *producer = &slave->producer;

	if (cos->consumed_id != DNET_NO_ID)
		producer->ack_at = ktime_add_ms(now, producer->ack_ms);
	dnet_io_send(slave->server.wire, cos->produced_id, producer->data, cos->produced_size);
}

static void produce(struct dnet_slave *slave, const struct dnet_connection *cos, const u8 *data,
		    ktime_t now)
{
	struct dnet_producer *producer = &slave->producer;

	memcpy(producer->data, data, cos->produced_size);
	producer->fresh = false;
	producer->retries = 0;
	producer->heartbeat_at = cos->epr ? ktime_add_ms(now, cos->epr) : 0;
	producer->inhibit_until = ktime_add_ms(now, cos->inhibit);
	transmit(slave, cos, now);
}

static bool has_changed(const struct dnet_slave *slave, const u8 *data, unsigned int size)
{
	while (size--)
		if ((data[size] ^ slave->producer.data[size]) & slave->config.cos_mask[size])
			return true;
	return false;
}

static ktime_t run_producer(struct dnet_slave *slave, const struct dnet_connection *cos,
			    ktime_t now)
{
	struct dnet_producer *producer = &slave->producer;
	const u8 *data;

	if (producer->ack_at && now >= producer->ack_at) {
		producer->ack_at = 0;
		if (producer->retries < producer->retry_limit) {
			producer->retries++;
			transmit(slave, cos, now);
		}
	}
	if (producer->fresh || (producer->heartbeat_at && now >= producer->heartbeat_at)) {
		data = slave->ops->inputs(slave, true);
		if (!data)
			return KTIME_MAX;
		produce(slave, cos, data, now);
	}
	/* One image at a time, each after the last one's acknowledgment: no edge is lost. */
	while ((slave->choice & RIO_DNET_COS) && !producer->ack_at && slave->ops->pending(slave)) {
		if (now < producer->inhibit_until)
			return dnet_sooner(producer->inhibit_until, producer->heartbeat_at);
		data = slave->ops->inputs(slave, true);
		if (has_changed(slave, data, cos->produced_size))
			produce(slave, cos, data, now);
	}
	return dnet_sooner(dnet_sooner(KTIME_MAX, producer->ack_at), producer->heartbeat_at);
}

static void time_out(struct dnet_slave *slave, struct dnet_connection *connection, ktime_t now)
{
	if (connection->action == DNET_ACTION_DELETE) {
		dnet_slave_release_choice(slave, dnet_io_choices[connection - slave->io],
					  RIO_DNET_END_TIMED_OUT);
	} else {
		if (connection->action == DNET_ACTION_RESTART)
			dnet_connection_feed(connection, now);
		else
			connection->state = DNET_TIMED_OUT;
		/* Whatever becomes of the connection, outputs that nobody renews are dropped. */
		dnet_slave_end(slave, connection, RIO_DNET_END_TIMED_OUT);
	}
	dnet_slave_review(slave);
}

ktime_t dnet_slave_io_run(struct dnet_slave *slave, ktime_t now)
{
	struct dnet_connection *connection;
	ktime_t next = KTIME_MAX;

	for (connection = slave->io; connection < slave->io + DNET_IO_CONNECTIONS; connection++) {
		if (connection->state == DNET_ESTABLISHED &&
		    dnet_timer_expired(&connection->watchdog, now))
			time_out(slave, connection, now);
		if (connection->state != DNET_ESTABLISHED)
			continue;
		next = dnet_sooner(next, connection->watchdog.at);
		if (connection->instance == DNET_INSTANCE_COS)
			next = dnet_sooner(next, run_producer(slave, connection, now));
	}
	return next;
}
