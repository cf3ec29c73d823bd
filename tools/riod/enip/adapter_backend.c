// SPDX-License-Identifier: GPL-2.0
/*
 * What stands behind an adapter. An application is reached through the kernel's node. A device
 * is reached directly, so that it needs no module, and the node only shows what it does.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "riod/device/enip_face.h"
#include "riod/enip/adapter.h"
#include "util/number.h"

#define APPLICATION_TIMEOUT_MS 2000
#define CLIENT_TAG (1ULL << 63) /* sets a client's request apart from one of the kernel's */

struct enip_face *adapter_face(const struct adapter *adapter)
{
	return adapter->host ? adapter->host->device->face : NULL;
}

void adapter_read_inputs(struct enip_target *target, const struct enip_pair *pair, uint8_t *data)
{
	struct adapter *adapter = adapter_of(target);
	struct enip_face *face = adapter_face(adapter);

	if (face)
		face->ops->read(face, pair, data);
	else
		memcpy(data, adapter->inputs[0], pair->input_size);
}

/* With the queue of edges full, the latest value matters more than one more edge. */
static void publish(struct host *host)
{
	struct adapter *adapter = host->context;

	if (host->device->ops->edges && adapter->queued < RIO_IMAGE_QUEUE &&
	    !(!adapter->queued && enip_target_has_sent(&adapter->target)))
		adapter->queued++;
	memcpy(adapter->inputs[adapter->queued], host->device->inputs, ENIP_IMAGE_MAX);
	served_write(&adapter->claim, RIO_IMAGE_INPUTS, host->device->inputs,
		     host->setup.input_size);
	adapter_wake(adapter);
}

static void restart(struct host *host)
{
	struct adapter *adapter = host->context;

	adapter->restart = true;
	adapter_wake(adapter);
}

/* Inputs may wait long for their turn; a node that is to go silent must not. */
static bool must_go_silent(struct adapter *adapter)
{
	struct rio_status status;

	return !rio_get_status(adapter->served.socket.fd, &status) &&
	       (status.state == RIO_STATE_INHIBITED || status.reason == RIO_REASON_NO_BACKEND);
}

bool adapter_next_inputs(struct adapter *adapter)
{
	bool sent = (adapter->queued || adapter->news) && enip_target_has_sent(&adapter->target);
	uint8_t shown[ENIP_IMAGE_MAX];
	struct rio_image_stamp stamp;

	if (adapter->queued && sent) {
		memmove(adapter->inputs[0], adapter->inputs[1], adapter->queued-- * ENIP_IMAGE_MAX);
		return true;
	}
	if (!adapter->news || !(adapter->host || sent || must_go_silent(adapter)))
		return false;
	adapter->news = false;
	if (!served_next(&adapter->served, adapter->host ? shown : adapter->inputs[0], &stamp))
		return false;
	adapter->silent = stamp.state != RIO_STATE_ONLINE;
	return true;
}

static void report_absence(struct adapter *adapter)
{
	const struct enip_target *target = &adapter->target;
	const uint8_t *mac = adapter->rival;
	char detail[RIO_DETAIL_SIZE];

	if (target->presence == ENIP_PROBING) {
		served_status(&adapter->served, RIO_STATE_CONNECTING, RIO_REASON_STARTING, 0, 0,
			      "making sure that its address is free");
	} else if (target->presence == ENIP_DUPLICATE) {
		snprintf(detail, sizeof(detail),
			 "duplicate address: %s is in use by %02x:%02x:%02x:%02x:%02x:%02x",
			 enip_dotted(target->network.address).text, mac[0], mac[1], mac[2], mac[3],
			 mac[4], mac[5]);
		if (served_status(&adapter->served, RIO_STATE_FAULTED, RIO_REASON_DUPLICATE, 0, 0,
				  detail))
			error_print("%s: %s", adapter->task.section->name, detail);
	} else if (!target->pair_count &&
		   served_status(&adapter->served, RIO_STATE_OFFLINE, RIO_REASON_REQUESTED, 0, 0,
				 "its protocol is none")) {
		error_print("%s: it is off the network, for 51.02 is NONE or 50.01 is 0",
			    adapter->task.section->name);
	}
}

void adapter_report(struct adapter *adapter)
{
	struct enip_target *target = &adapter->target;

	if (target->presence != ENIP_PRESENT)
		report_absence(adapter);
	else if (target->contact != DEVICE_LOST || enip_target_has_io(target))
		served_status(&adapter->served, RIO_STATE_ONLINE, RIO_REASON_NONE, 0,
			      target->contact == DEVICE_RUN ? RIO_MODE_RUN : RIO_MODE_PROGRAM, "");
	else if (!target->timed_out)
		served_status(&adapter->served, RIO_STATE_OFFLINE, RIO_REASON_NO_SCANNER, 0, 0,
			      "no scanner is connected");
	else if (served_status(&adapter->served, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT,
			       ENIP_TIMED_OUT, 0, "its scanner's packets stopped coming"))
		error_print("%s: its scanner timed out", adapter->task.section->name);
}

void adapter_deliver(struct enip_target *target)
{
	struct adapter *adapter = adapter_of(target);
	struct enip_face *face = adapter_face(adapter);
	size_t size = adapter->host ? adapter->host->setup.output_size : adapter->pair.output_size;

	if (target->contact == DEVICE_RUN) {
		memcpy(adapter->outputs, target->outputs, size);
		served_write(&adapter->served, RIO_IMAGE_OUTPUTS, adapter->outputs, size);
	} else if (!config_number(adapter->task.section, "hold-last-state")) {
		memset(adapter->outputs, 0, size);
	}
	adapter_report(adapter);
	if (face)
		face->pair = target->pair;
	if (adapter->host)
		host_outputs(adapter->host, target->contact, adapter->outputs, size);
}

static void ask_device(struct adapter *adapter, struct rio_message *message)
{
	struct enip_face *face = adapter_face(adapter);

	if (face)
		face->owned = enip_target_find(&adapter->target, ENIP_OWNER);
	host_request(adapter->host, message);
}

bool adapter_request(struct enip_session *session)
{
	struct adapter *adapter = adapter_of(session->target);
	struct rio_message *message = &session->job.message;

	message->tag = ++adapter->last_tag | CLIENT_TAG;
	if (adapter->host) {
		ask_device(adapter, message);
		return message->error != EINPROGRESS;
	}
	message->timeout_ms = APPLICATION_TIMEOUT_MS;
	message->error = -rio_message_submit(adapter->served.socket.fd, message);
	if (message->error)
		message->size = 0;
	return message->error;
}

bool adapter_forward(struct enip_session *session, bool trusted)
{
	struct adapter *adapter = adapter_of(session->target);
	struct enip_job *job = &session->job;

	job->message.tag = ++adapter->last_tag | CLIENT_TAG;
	return router_send(&adapter->router, job->hop.port, job->hop.address, trusted,
			   &job->message);
}

void adapter_ended(struct enip_target *target, uint16_t connection)
{
	struct enip_face *face = adapter_face(adapter_of(target));

	if (face)
		face->ops->ended(face, connection);
}

/* A reply for a client that has gone is dropped. */
static void pass_reply(struct adapter *adapter, const struct rio_message *reply)
{
	struct enip_session *session = adapter->target.sessions;

	while (session && !(session->busy && session->job.message.tag == reply->tag))
		session = session->next;
	if (!session)
		return;
	session->job.message = *reply;
	enip_session_resume(session, number_now_ns());
	stream_hold(&client_of(session)->stream, session->busy);
}

static void on_routed(struct router *router, const struct rio_message *reply)
{
	struct adapter *adapter = container_of(router, struct adapter, router);

	pass_reply(adapter, reply);
	adapter_wake(adapter);
}

static void reply_late(struct host *host, struct rio_message *reply)
{
	struct adapter *adapter = host->context;

	if (reply->tag & CLIENT_TAG)
		pass_reply(adapter, reply);
	else
		served_reply(&adapter->claim, reply);
	adapter_wake(adapter);
}

static void on_served(struct served *served, uint32_t pending)
{
	struct adapter *adapter = container_of(served, struct adapter, served);
	struct rio_message reply;

	if (pending & RIO_WATCH_IMAGE)
		adapter->news = true;
	while (pending & RIO_WATCH_REPLY && served_collect(served, &reply))
		pass_reply(adapter, &reply);
	adapter_wake(adapter);
}

/* Requests from this machine, which reach the device even while it is off the network. */
static void on_claim(struct served *claim, uint32_t pending)
{
	struct adapter *adapter = container_of(claim, struct adapter, claim);
	struct rio_message message;

	adapter->target.now_ns = number_now_ns();
	while (served_take(claim, &message)) {
		if (!enip_target_serve(&adapter->target, &message))
			ask_device(adapter, &message);
		if (message.error != EINPROGRESS)
			served_reply(claim, &message);
	}
	adapter_wake(adapter);
}

int adapter_attach(struct adapter *adapter, struct error *err)
{
	static const struct host_port port = { publish, NULL, restart, reply_late };

	adapter->router.reply = on_routed;
	adapter->served.ready = on_served;
	adapter->claim.ready = on_claim;
	if (served_open(&adapter->served, &adapter->task, rio_serve,
			RIO_WATCH_IMAGE | RIO_WATCH_REPLY, err))
		return -1;
	if (adapter->host) {
		if (served_open(&adapter->claim, &adapter->task, rio_claim, RIO_WATCH_REQUEST, err))
			return -1;
		host_connect(adapter->host, &port, adapter);
	}
	adapter->news = true;
	adapter_next_inputs(adapter);
	return 0;
}

void adapter_detach(struct adapter *adapter)
{
	if (adapter->host)
		host_disconnect(adapter->host);
	router_stop(&adapter->router);
	served_close(&adapter->claim);
	served_close(&adapter->served);
	adapter->queued = 0;
}
