// SPDX-License-Identifier: GPL-2.0
/* Open connections: producing, consuming, and their watchdogs. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "riod/enip/target_private.h"
#include "util/number.h"

#define ACKNOWLEDGE_MS 16

uint32_t enip_flow_rate(const struct enip_flow *flow)
{
	return howmany(1000000, flow->interval_us);
}

const struct enip_pair *enip_pair_find(const struct enip_target *target, uint32_t instance,
				       bool output)
{
	for (size_t i = 0; i < target->pair_count; i++)
		if (instance == (output ? target->pairs[i].output : target->pairs[i].input))
			return &target->pairs[i];
	return NULL;
}

struct enip_connection *enip_target_find(struct enip_target *target, enum enip_kind kind)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].kind == kind)
			return &target->connections[i];
	return NULL;
}

bool enip_target_has_io(struct enip_target *target)
{
	return enip_target_find(target, ENIP_OWNER) || enip_target_find(target, ENIP_INPUT_ONLY);
}

static void lose_contact(struct enip_target *target)
{
	target->control_until_ns = 0;
	if (target->contact == DEVICE_LOST)
		return;
	target->contact = DEVICE_LOST;
	memset(target->outputs, 0, sizeof(target->outputs));
	target->ops->deliver(target);
}

static void release(struct enip_target *target, struct enip_connection *connection)
{
	struct enip_producer *producer = connection->producer;

	if (producer) {
		target->budget->used -= enip_flow_rate(&connection->open.to_target);
		if (!--producer->users)
			target->budget->used -= enip_flow_rate(&producer->flow);
	}
	free(connection->response);
	*connection = (struct enip_connection){};
}

/* Listeners do not keep a multicast alive. */
static void end_listeners(struct enip_target *target, const struct enip_producer *producer)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].producer == producer &&
		    target->connections[i].kind != ENIP_LISTEN_ONLY)
			return;
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].producer == producer)
			release(target, &target->connections[i]);
}

void enip_connection_end(struct enip_target *target, struct enip_connection *connection,
			 bool timed_out)
{
	const struct enip_producer *producer = connection->producer;
	enum enip_kind kind = connection->kind;

	if (timed_out && connection->timeout_action == ENIP_ACTION_TIMED_OUT && producer)
		target->timed_out = true;
	release(target, connection);
	if (producer)
		end_listeners(target, producer);
	else
		target->ops->ended(target, connection - target->connections + 1);
	if (kind == ENIP_OWNER)
		lose_contact(target);
}

void enip_connection_feed(struct enip_target *target, struct enip_connection *connection)
{
	connection->deadline_ns = connection->timeout_ns ? target->now_ns + connection->timeout_ns :
							   UINT64_MAX;
}

static void take_outputs(struct enip_target *target, const struct enip_connection *connection,
			 struct cip_reader data, bool fresh)
{
	bool run = cip_take(&data, ENIP_RUN_IDLE_SIZE) & ENIP_RUN;
	enum device_contact contact = run ? DEVICE_RUN : DEVICE_IDLE;
	bool changed = fresh && memcmp(target->outputs, data.data, data.size);

	if (!changed && contact == target->contact && connection->heard)
		return;
	if (!connection->heard)
		memset(target->outputs, 0, sizeof(target->outputs));
	if (fresh)
		memcpy(target->outputs, data.data, data.size);
	target->contact = contact;
	target->pair = connection->producer->pair;
	target->control_until_ns = 0;
	target->ops->deliver(target);
}

bool enip_target_consume(struct enip_target *target, uint32_t peer,
			 const struct enip_packet *packet, uint64_t now_ns)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++) {
		struct enip_connection *connection = &target->connections[i];

		if (!connection->producer || connection->open.to_target.id != packet->id ||
		    connection->peer != peer)
			continue;
		if (ENIP_COUNT_SIZE + packet->data.size != connection->open.to_target.size ||
		    (connection->heard && (int32_t)(packet->sequence - connection->sequence) <= 0))
			return true;
		target->now_ns = now_ns;
		enip_connection_feed(target, connection);
		if (connection->kind == ENIP_OWNER)
			take_outputs(target, connection, packet->data,
				     !connection->heard || packet->count != connection->count);
		connection->heard = true;
		connection->sequence = packet->sequence;
		connection->count = packet->count;
		return true;
	}
	return false;
}

static bool has_news(struct enip_target *target, const struct enip_producer *producer,
		     uint8_t *data)
{
	target->ops->read_inputs(target, producer->pair, data);
	return !producer->sequence || memcmp(data, producer->data, producer->pair->input_size);
}

bool enip_target_has_sent(struct enip_target *target)
{
	uint8_t data[ENIP_IMAGE_MAX];

	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->producers[i].users && has_news(target, &target->producers[i], data))
			return false;
	return true;
}

static void send_inputs(struct enip_target *target, struct enip_producer *producer,
			const uint8_t *data, bool fresh)
{
	uint8_t bytes[ENIP_PACKET_MAX];
	struct enip_writer writer = ENIP_WRITER(bytes);
	struct enip_packet packet = {
		.id = producer->flow.id,
		.sequence = ++producer->sequence,
		.count = producer->count += fresh,
		.data = enip_reader(data, producer->pair->input_size),
	};

	memcpy(producer->data, data, packet.data.size);
	producer->sent_ns = target->now_ns;
	enip_packet_put(&writer, &packet);
	target->ops->produce(target, producer, bytes, writer.size);
}

/* A device with several input assemblies announces the changes of only one. */
static uint64_t next_look(const struct enip_target *target)
{
	return target->pair_count > 1 ? target->now_ns + DEVICE_STEP_NS : UINT64_MAX;
}

/* Each time is counted from the last one planned, so that lateness does not add up. */
static uint64_t produce(struct enip_target *target, struct enip_producer *producer)
{
	uint64_t now = target->now_ns, interval = producer->flow.interval_us * NS_PER_US;
	uint64_t earliest = producer->sent_ns + producer->inhibit_ns;
	uint8_t data[ENIP_IMAGE_MAX];
	bool news;

	if (now < producer->next_ns && !producer->on_change)
		return producer->next_ns;
	news = has_news(target, producer, data);
	if (now < producer->next_ns && (!news || now < earliest))
		return MIN(news ? earliest : next_look(target), producer->next_ns);
	if (now < producer->next_ns)
		producer->next_ns = now;
	producer->next_ns += (now - producer->next_ns) / interval * interval + interval;
	send_inputs(target, producer, data, news || !producer->on_change);
	return producer->on_change ? MIN(next_look(target), producer->next_ns) : producer->next_ns;
}

bool enip_target_is_late(const struct enip_target *target, uint64_t now_ns)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].producer && now_ns >= target->connections[i].deadline_ns)
			return true;
	return false;
}

uint64_t enip_target_advance(struct enip_target *target, uint64_t now_ns)
{
	uint64_t next;

	target->now_ns = now_ns;
	next = enip_sessions_expire(target);
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++) {
		struct enip_connection *connection = &target->connections[i];

		if (connection->kind && now_ns >= connection->deadline_ns)
			enip_connection_end(target, connection, true);
		else if (connection->kind)
			next = MIN(next, connection->deadline_ns);
	}
	if (target->control_until_ns && now_ns >= target->control_until_ns)
		lose_contact(target);
	else if (target->control_until_ns)
		next = MIN(next, target->control_until_ns);
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++) {
		if (target->producers[i].users) {
			uint64_t due = produce(target, &target->producers[i]);

			next = MIN(next, due);
		}
	}
	return next;
}

void enip_target_restart(struct enip_target *target)
{
	while (target->sessions)
		target->ops->drop(target->sessions);
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].kind)
			enip_connection_end(target, &target->connections[i], false);
	lose_contact(target);
	target->pair = NULL;
	target->timed_out = false;
	target->ttl = target->settings.ttl;
	target->acknowledge_ms = ACKNOWLEDGE_MS;
	target->acknowledge_retries = 1;
}
