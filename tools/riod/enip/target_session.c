// SPDX-License-Identifier: GPL-2.0
/* Sessions, and the encapsulation commands. */
#include <stdlib.h>
#include <string.h>

#include "riod/enip/target_private.h"
#include "util/memory.h"
#include "util/number.h"

bool enip_target_trusts(const struct enip_target *target, uint32_t peer)
{
	for (size_t i = 0; i < target->allow_count; i++)
		if ((peer & target->allow[i].mask) == target->allow[i].base)
			return true;
	return false;
}

uint32_t enip_target_new_id(struct enip_target *target)
{
	/* Some clients take an ID for a signed number. */
	target->last_id = target->last_id % INT32_MAX + 1;
	return target->last_id;
}

/* Whose place a newcomer may take: one that never registered, or else a stranger's. */
static int dispensability(const struct enip_session *session, bool for_trusted)
{
	bool trusted = enip_target_trusts(session->target, session->peer);

	if (trusted && !for_trusted)
		return 0;
	return !session->handle * 2 + (for_trusted && !trusted);
}

static bool make_room(struct enip_target *target, uint32_t peer)
{
	bool trusted = enip_target_trusts(target, peer);
	struct enip_session *victim = NULL;
	unsigned int count = 0;
	int best = 1;

	/* The list runs from the newest to the oldest. */
	for (struct enip_session *session = target->sessions; session; session = session->next) {
		count++;
		if (dispensability(session, trusted) >= best) {
			best = dispensability(session, trusted);
			victim = session;
		}
	}
	if (count < target->session_limit)
		return true;
	if (victim)
		target->ops->drop(victim);
	return victim;
}

bool enip_session_open(struct enip_session *session, struct enip_target *target, uint32_t peer,
		       uint64_t now_ns)
{
	target->now_ns = now_ns;
	if (!make_room(target, peer))
		return false;
	*session = (struct enip_session){
		.next = target->sessions,
		.target = target,
		.peer = peer,
		.heard_ns = now_ns,
	};
	target->sessions = session;
	return true;
}

void enip_session_close(struct enip_session *session)
{
	struct enip_target *target = session->target;
	struct enip_session **link = &target->sessions;

	while (*link != session)
		link = &(*link)->next;
	*link = session->next;
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].session == session)
			enip_connection_end(target, &target->connections[i], true);
}

uint64_t enip_sessions_expire(struct enip_target *target)
{
	uint64_t limit = target->settings.inactivity_s * NS_PER_S, next = UINT64_MAX;

	for (struct enip_session *session = target->sessions, *after; session && limit;
	     session = after) {
		after = session->next;
		if (target->now_ns >= session->heard_ns + limit)
			target->ops->drop(session);
		else if (session->heard_ns + limit < next)
			next = session->heard_ns + limit;
	}
	return next;
}

/* False if @command is not one of the three that need no session. */
static bool list(struct enip_target *target, unsigned int command, struct enip_writer *writer)
{
	switch (command) {
	case ENIP_LIST_IDENTITY:
		enip_identity_update(target);
		enip_identity_put(writer, &target->identity, target->network.address);
		return true;
	case ENIP_LIST_SERVICES:
		enip_services_put(writer);
		return true;
	case ENIP_LIST_INTERFACES:
		enip_put(writer, 0, 2);
		return true;
	default:
		return false;
	}
}

/* Anything with data gets no answer: it may be another device's, and the two would never stop. */
bool enip_target_discover(struct enip_target *target, struct cip_reader frame,
			  struct enip_writer *writer)
{
	struct enip_header header;

	if (!enip_header_take(&frame, &header) || header.length || header.status || header.options)
		return false;
	enip_header_put(writer, &header);
	if (!list(target, header.command, writer))
		return false;
	enip_frame_end(writer);
	return true;
}

static void send_frame(struct enip_session *session, struct enip_writer *writer)
{
	enip_frame_end(writer);
	session->target->ops->reply(session, writer->data, writer->size);
}

static void send_response(struct enip_session *session, struct cip_reader response,
			  const struct enip_connection *connection)
{
	struct enip_job *job = &session->job;
	struct enip_items items = { .data = response, .to_origin = job->group };
	uint8_t frame[ENIP_FRAME_MAX];
	struct enip_writer writer = ENIP_WRITER(frame);

	if (connection) {
		items.connected = true;
		items.id = connection->open.to_origin.id;
		items.count = connection->count;
	}
	enip_header_put(&writer, &job->header);
	enip_items_put(&writer, &items);
	send_frame(session, &writer);
}

static struct enip_connection *connection_of(struct enip_session *session)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++) {
		struct enip_connection *connection = &session->target->connections[i];

		if (connection->session == session &&
		    connection->open.to_target.id == session->job.items.id)
			return connection;
	}
	return NULL;
}

static void finish(struct enip_session *session)
{
	struct enip_job *job = &session->job;
	struct cip_reader response = { .data = job->response, .size = job->writer.size };
	struct enip_connection *connection = job->items.connected ? connection_of(session) : NULL;

	session->busy = false;
	if (connection) {
		free(connection->response);
		connection->response = xmemdup(response.data, response.size);
		connection->response_size = response.size;
	}
	if (connection || !job->items.connected)
		send_response(session, response, connection);
}

void enip_session_resume(struct enip_session *session, uint64_t now_ns)
{
	session->target->now_ns = now_ns;
	if (enip_router_resume(session))
		finish(session);
}

/* False if there is nothing new to do: the connection is unknown, or the request a repeat. */
static bool take_connected(struct enip_session *session)
{
	struct enip_connection *connection = connection_of(session);
	struct enip_job *job = &session->job;

	if (!connection)
		return false;
	enip_connection_feed(session->target, connection);
	if (connection->response && connection->count == job->items.count) {
		send_response(session, enip_reader(connection->response, connection->response_size),
			      connection);
		return false;
	}
	connection->count = job->items.count;
	job->connection = connection - session->target->connections + 1;
	job->hop = connection->hop;
	job->writer.room = connection->open.to_origin.size - ENIP_COUNT_SIZE;
	return true;
}

static unsigned int take_request(struct enip_session *session, const struct enip_header *header,
				 struct cip_reader data)
{
	struct enip_job *job = &session->job;

	if (!session->handle || header->session != session->handle)
		return ENIP_BAD_SESSION;
	data.data = memcpy(job->request, data.data, data.size);
	if (!enip_items_take(&data, &job->items) || !job->items.data.size ||
	    header->command != (job->items.connected ? ENIP_SEND_UNIT_DATA : ENIP_SEND_RR_DATA))
		return ENIP_MALFORMED;
	job->header = *header;
	job->group = (struct enip_endpoint){};
	job->connection = 0;
	job->hop = (struct enip_hop){};
	job->writer = ENIP_WRITER(job->response);
	if (job->items.connected && !take_connected(session))
		return ENIP_OK;
	session->busy = true;
	if (enip_router_start(session))
		finish(session);
	return ENIP_OK;
}

static unsigned int register_session(struct enip_session *session, struct cip_reader data,
				     struct enip_writer *writer)
{
	if (data.size != 4)
		return ENIP_BAD_LENGTH;
	enip_put(writer, ENIP_VERSION, 4);
	if (cip_take(&data, 4) != ENIP_VERSION)
		return ENIP_BAD_VERSION;
	if (session->handle)
		return ENIP_BAD_COMMAND;
	session->handle = enip_target_new_id(session->target);
	enip_patch(writer, 4, session->handle, 4);
	return ENIP_OK;
}

bool enip_session_receive(struct enip_session *session, struct cip_reader frame, uint64_t now_ns)
{
	uint8_t answer[ENIP_FRAME_MAX];
	struct enip_writer writer = ENIP_WRITER(answer);
	unsigned int status = ENIP_OK;
	struct enip_header header;

	session->target->now_ns = now_ns;
	session->heard_ns = now_ns;
	if (!enip_header_take(&frame, &header) || header.command == ENIP_UNREGISTER_SESSION)
		return false;
	if (header.options || header.status || header.command == ENIP_NOP)
		return true;

	enip_header_put(&writer, &header);
	if (frame.size != header.length || frame.size > ENIP_FRAME_MAX) {
		status = ENIP_BAD_LENGTH;
	} else if (header.command == ENIP_REGISTER_SESSION) {
		status = register_session(session, frame, &writer);
	} else if (header.command == ENIP_SEND_RR_DATA || header.command == ENIP_SEND_UNIT_DATA) {
		status = take_request(session, &header, frame);
		if (!status)
			return true;
	} else if (!list(session->target, header.command, &writer)) {
		status = ENIP_BAD_COMMAND;
	}
	enip_patch(&writer, 8, status, 4);
	send_frame(session, &writer);
	return true;
}
