// SPDX-License-Identifier: GPL-2.0
/* The message router: each request goes to the connection manager, an object or the device. */
#include <errno.h>
#include <string.h>

#include "riod/enip/target_private.h"

/* Where things are in the response to a Multiple Service Packet. */
#define STATUS_AT 2
#define COUNT_AT 4

static bool only_reads(unsigned int service)
{
	return service == CIP_GET_SINGLE || service == CIP_GET_ALL || service == ENIP_GET_LIST;
}

static bool is_for(const struct enip_request *request, uint32_t class_id)
{
	return request->path.class_id == class_id && request->path.points[0] == 1;
}

static void refuse(struct enip_job *job, unsigned int service, unsigned int status)
{
	enip_response_put(&job->writer,
			  &(struct enip_response){ .service = service, .status = status });
}

static unsigned int status_of(const struct rio_message *message)
{
	/* ENOLINK: no application stands behind the node. */
	if (message->error == ENOLINK || message->status == CIP_NO_OBJECT)
		return CIP_PATH_UNKNOWN;
	if (message->error && !(message->status & UINT8_MAX))
		return CIP_RESOURCE_UNAVAILABLE;
	return message->status & UINT8_MAX;
}

static void put_reply(struct enip_job *job)
{
	const struct rio_message *message = &job->message;
	struct enip_response response = {
		.service = message->address.cip.service,
		.status = job->hop.port ? (uint8_t)message->status : status_of(message),
		.extended = { message->extended_status },
		.extended_count = message->extended_status != 0,
		.data = enip_reader(message->data, message->size),
	};

	enip_response_put(&job->writer, &response);
}

static bool is_forwarded(const struct enip_session *session, const struct enip_request *request)
{
	return session->job.hop.port ||
	       (session->target->takes_pccc && request->path.class_id == ENIP_CLASS_PCCC);
}

/* Which requests only read on another network is for whoever forwards them to say. */
static unsigned int admit(struct enip_session *session, const struct enip_request *request)
{
	if (!session->job.hop.port &&
	    enip_key_check(&request->path.key, &session->target->identity))
		return ENIP_KEY_FAILURE;
	if (!only_reads(request->service) && !is_forwarded(session, request) &&
	    !enip_target_trusts(session->target, session->peer))
		return CIP_PRIVILEGE_VIOLATION;
	return request->data.size > RIO_MESSAGE_DATA ? CIP_TOO_MUCH_DATA : CIP_OK;
}

/* One request for an object. False if the device has it and will answer later. */
static bool run(struct enip_session *session, struct cip_reader bytes)
{
	struct enip_target *target = session->target;
	struct enip_job *job = &session->job;
	struct enip_request request;
	unsigned int status = enip_request_parse(bytes, &request);
	bool watched = job->connection && target->connections[job->connection - 1].timeout_ns;
	bool done;

	if (!status)
		status = admit(session, &request);
	if (status) {
		refuse(job, request.service, status);
		return true;
	}
	job->message = (struct rio_message){
		.type = RIO_MESSAGE_CIP,
		.address.cip = {
			.class_id = request.path.class_id,
			.instance = request.path.points[0],
			.attribute = request.path.attribute,
			.service = request.service,
			.flags = (request.path.has_attribute ? RIO_CIP_F_ATTRIBUTE : 0) |
				 (watched ? RIO_CIP_F_WATCHDOG : 0),
			.connection = job->connection,
		},
		.size = request.data.size,
	};
	memcpy(job->message.data, request.data.data, request.data.size);
	if (is_forwarded(session, &request))
		done = target->ops->forward(session, enip_target_trusts(target, session->peer));
	else
		done = enip_target_serve(target, &job->message) || target->ops->request(session);
	if (done)
		put_reply(job);
	return done;
}

static void end_part(struct enip_job *job)
{
	size_t entry = COUNT_AT + 2 + 2 * job->part++;

	if (!job->writer.overrun &&
	    job->response[COUNT_AT + cip_load(job->response + entry, 2) + STATUS_AT])
		enip_patch(&job->writer, STATUS_AT, ENIP_EMBEDDED_ERROR, 1);
}

static bool run_parts(struct enip_session *session)
{
	struct enip_job *job = &session->job;
	struct cip_reader part;

	while (job->part < job->part_count && !job->writer.overrun) {
		enip_multiple_part(job->parts, job->part, &part);
		enip_patch(&job->writer, COUNT_AT + 2 + 2 * job->part, job->writer.size - COUNT_AT,
			   2);
		if (!run(session, part))
			return false;
		end_part(job);
	}
	return true;
}

/* The whole table is checked first, so that a malformed packet does nothing. */
static bool start_parts(struct enip_session *session, struct cip_reader data)
{
	struct enip_job *job = &session->job;
	struct cip_reader part;
	size_t count = enip_multiple_part(data, 0, &part);

	for (size_t i = 1; i < count; i++)
		count = enip_multiple_part(data, i, &part);
	refuse(job, ENIP_MULTIPLE, count ? CIP_OK : CIP_INVALID_PARAMETER);
	if (!count)
		return true;
	enip_put(&job->writer, count, 2);
	for (size_t i = 0; i < count; i++)
		enip_put(&job->writer, 0, 2);
	job->parts = data;
	job->part_count = count;
	return run_parts(session);
}

/* Takes the request and its hop out of an Unconnected_Send, or refuses it. */
static bool unwrap(struct enip_session *session, struct cip_reader data, struct cip_reader *inner)
{
	struct enip_job *job = &session->job;
	struct cip_reader route;
	uint8_t words_left[2] = {};
	struct enip_response response = {
		.service = ENIP_UNCONNECTED_SEND,
		.status = CIP_CONNECTION_FAILURE,
		.extended = { ENIP_BAD_ROUTED_REQUEST },
		.extended_count = 1,
		.data = enip_reader(words_left, sizeof(words_left)),
	};

	if (enip_routed_parse(data, inner, &route) && inner->size) {
		response.extended[0] = enip_manager_route(session->target, route, &job->hop);
		words_left[0] = route.size / 2;
	}
	if (response.extended[0])
		enip_response_put(&job->writer, &response);
	return !response.extended[0];
}

static bool dispatch(struct enip_session *session, struct cip_reader bytes)
{
	struct enip_job *job = &session->job;
	struct enip_request request;

	while (!enip_request_parse(bytes, &request)) {
		bool manager = !job->hop.port && is_for(&request, ENIP_CLASS_MANAGER);

		if (is_for(&request, CIP_CLASS_ROUTER) && request.service == ENIP_MULTIPLE)
			return start_parts(session, request.data);
		if (manager && (request.service == ENIP_FORWARD_OPEN ||
				request.service == ENIP_LARGE_FORWARD_OPEN))
			enip_manager_open(session, &request);
		else if (manager && request.service == ENIP_FORWARD_CLOSE)
			enip_manager_close(session, &request);
		else if (!manager || request.service != ENIP_UNCONNECTED_SEND)
			break;
		else if (unwrap(session, request.data, &bytes))
			continue;
		return true;
	}
	return run(session, bytes);
}

static bool conclude(struct enip_job *job, bool done)
{
	if (done && job->writer.overrun) {
		job->writer = ENIP_WRITER(job->response);
		refuse(job, *job->items.data.data, CIP_REPLY_TOO_LARGE);
	}
	return done;
}

bool enip_router_start(struct enip_session *session)
{
	struct enip_job *job = &session->job;

	job->part = 0;
	job->part_count = 0;
	return conclude(job, dispatch(session, job->items.data));
}

bool enip_router_resume(struct enip_session *session)
{
	struct enip_job *job = &session->job;

	put_reply(job);
	if (job->part_count)
		end_part(job);
	return conclude(job, run_parts(session));
}
