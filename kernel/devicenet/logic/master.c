// SPDX-License-Identifier: GPL-2.0
/* Shares a device's one explicit connection among set-up, the owner and the proxy. */
#include <linux/stdarg.h>

#include "master.h"

#define DEFAULT_HEARTBEAT_MS 250
#define DEFAULT_TIMEOUT_US 50000
#define KEEPALIVE_MS 4000 /* a device drops an explicit connection after 10 s of silence */

void dnet_master_init(struct dnet_master *master, const struct dnet_master_ops *ops,
		      const struct dnet_wire *wire)
{
	memset(master, 0, sizeof(*master));
	master->ops = ops;
	master->client.wire = wire;
	master->config.inputs = DNET_ANY_SIZE;
	master->config.outputs = DNET_ANY_SIZE;
	master->config.epr = DNET_USUAL_EPR_MS;
	master->config.heartbeat = DEFAULT_HEARTBEAT_MS;
	master->config.timeout_us = DEFAULT_TIMEOUT_US;
	dnet_proxy_init(master);
}

void dnet_master_report(struct dnet_master *master, u8 code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(master->detail, sizeof(master->detail), fmt, args);
	va_end(args);
	master->code = code;
	master->ops->trouble(master);
}

void dnet_master_start(struct dnet_master *master, ktime_t now)
{
	master->started = true;
	master->client.peer = master->config.mac;
	master->hurry = master->config.quick && master->group2;
	master->code = RIO_DNET_CODE_STARTING;
	dnet_setup_begin(master, now);
}

void dnet_master_disconnect(struct dnet_master *master, bool keep_io)
{
	bool owed = master->client.busy && master->asker == DNET_ASKER_OWNER;
	struct dnet_outcome outcome = { .err = -ENOLINK };

	master->connected = false;
	master->deferred = false;
	dnet_proxy_enable(master, false);
	dnet_client_close(&master->client, true);
	if (!keep_io) {
		master->running = false;
		master->allocated = false;
		if (master->token)
			dnet_wire_give(master->client.wire, master->config.mac, DNET_TOKEN_MASTER);
		master->token = false;
	}
	if (owed)
		master->ops->done(master, &outcome);
}

void dnet_master_lose(struct dnet_master *master, u8 code, const char *why, ktime_t now)
{
	/* No release: should the device still hear us, it is to take its fault action. */
	master->count.losses++;
	dnet_master_disconnect(master, false);
	master->hurry = master->config.quick && master->group2;
	dnet_setup_begin(master, now);
	dnet_master_report(master, code, "%s", why);
}

void dnet_master_stop(struct dnet_master *master, ktime_t now)
{
	u8 choice = master->allocated ? master->config.choice & DNET_CHOICE_IO : 0;
	bool owed = master->client.busy && master->asker == DNET_ASKER_OWNER;
	struct dnet_outcome outcome = { .err = -ENOLINK };

	if (master->client.state == DNET_CLIENT_PREDEFINED)
		choice |= DNET_CHOICE_EXPLICIT;
	if (master->connected && choice) {
		dnet_client_abandon(&master->client);
		dnet_setup_release(master, choice, now);
	}
	master->started = false;
	master->asker = DNET_ASKER_SETUP;
	dnet_master_disconnect(master, false);
	if (owed)
		master->ops->done(master, &outcome);
}

/*
 * For all but set-up. CAN may deliver a response twice, and the copy would pass for the answer to
 * the next request, so that has the other XID.
 */
int dnet_master_request(struct dnet_master *master, const struct dnet_request *request,
			u32 timeout_ms, ktime_t now)
{
	if (master->answered)
		master->client.channel.xid ^= DNET_XID;
	master->answered = false;
	return dnet_client_request(&master->client, request, timeout_ms, now);
}

static void answered(struct dnet_master *master, const struct dnet_outcome *outcome, ktime_t now)
{
	bool silent = outcome->err == -ETIMEDOUT;

	master->answered = !silent && master->asker != DNET_ASKER_SETUP;
	/* After a silence, find out at once whether the connection still exists. */
	master->keepalive_at = silent ? now : ktime_add_ms(now, KEEPALIVE_MS);
	if (!silent && master->deferred && master->running)
		master->keepalive_at = 0;

	switch (master->asker) {
	case DNET_ASKER_SETUP:
		dnet_setup_answered(master, outcome, now);
		break;
	case DNET_ASKER_OWNER:
		master->count.messages++;
		master->count.timeouts += silent;
		master->ops->done(master, outcome);
		break;
	case DNET_ASKER_PROXY:
		dnet_proxy_answered(master, outcome, now);
		break;
	case DNET_ASKER_KEEPALIVE:
		if (silent && master->running) {
			dnet_master_disconnect(master, true);
			dnet_setup_begin(master, now);
		} else if (silent) {
			dnet_master_lose(master, RIO_DNET_CODE_STOPPED, "it stopped answering",
					 now);
		}
		break;
	}
}

static bool is_shutdown(const struct dnet_frame *frame, u8 mac)
{
	return (frame->id == dnet_group2(DNET_G2_RESPONSE, mac) ||
		frame->id == dnet_group3(DNET_G3_RESPONSE, mac)) &&
	       frame->size == DNET_FRAME_MAX && frame->data[0] == mac &&
	       frame->data[1] == (DNET_SHUTDOWN | DNET_RESPONSE);
}

void dnet_master_receive(struct dnet_master *master, const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = master->config.mac;
	struct dnet_outcome outcome;

	if (!master->started)
		return;

	if (master->running && dnet_id_group(frame->id) == 1)
		dnet_master_io_receive(master, frame, now);
	if (master->proxy.ucmm)
		dnet_server_receive(&master->proxy, frame, now);

	if (dnet_client_receive(&master->client, frame, now, &outcome)) {
		answered(master, &outcome, now);
	} else if (master->connected && is_shutdown(frame, mac)) {
		dnet_master_lose(master, RIO_DNET_CODE_STOPPED, "it announced its shutdown", now);
	} else if (master->config.quick && !master->connected && !master->running &&
		   frame->id == dnet_group2(DNET_G2_CHECK, mac)) {
		dnet_master_disconnect(master, false);
		master->hurry = master->group2;
		dnet_setup_begin(master, now);
	}
}

static void ask_for_owner(struct dnet_master *master, ktime_t now)
{
	struct dnet_outcome outcome = {};
	struct dnet_request request;
	u32 timeout_ms;

	while (!master->client.busy && master->ops->next(master, &request, &timeout_ms)) {
		master->asker = DNET_ASKER_OWNER;
		outcome.err = dnet_master_request(master, &request, timeout_ms, now);
		if (outcome.err)
			master->ops->done(master, &outcome);
	}
}

static void ask(struct dnet_master *master, ktime_t now)
{
	static const struct dnet_request keepalive = {
		.address = { DNET_CLASS_IDENTITY, 1, 1, DNET_GET, .flags = RIO_CIP_F_ATTRIBUTE },
	};

	dnet_setup_ask(master, now);
	if (master->client.busy || !master->connected)
		return;

	if (master->keepalive_at && now >= master->keepalive_at) {
		master->asker = DNET_ASKER_KEEPALIVE;
		dnet_master_request(master, &keepalive, DNET_REPLY_MS, now);
		return;
	}
	/* The owner and the proxy take turns. */
	if (master->asker != DNET_ASKER_PROXY)
		dnet_proxy_ask(master, now);
	ask_for_owner(master, now);
	dnet_proxy_ask(master, now);
}

ktime_t dnet_master_run(struct dnet_master *master, ktime_t now)
{
	struct dnet_outcome outcome;
	ktime_t next = KTIME_MAX;

	if (!master->started)
		return KTIME_MAX;

	if (dnet_client_run(&master->client, now, &outcome))
		answered(master, &outcome, now);
	if (!master->client.busy)
		ask(master, now);
	if (master->running)
		next = dnet_master_io_run(master, now);
	if (master->proxy.ucmm)
		next = dnet_sooner(next, dnet_server_run(&master->proxy, now));

	if (master->client.busy)
		return dnet_sooner(next, dnet_client_deadline(&master->client));
	if (master->connected)
		next = dnet_sooner(next, master->keepalive_at);
	return dnet_setup_is_done(master) ? next : dnet_sooner(next, master->step_at);
}
