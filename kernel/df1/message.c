// SPDX-License-Identifier: GPL-2.0
/* Between the core's requests and the port's transactions, in both directions. */
#include "df1/link.h"

static struct rio_df1 *rio_df1_of(struct df1_port *port)
{
	return container_of(port, struct rio_df1, port);
}

static int rio_df1_check_request(const struct rio_df1 *df1, const struct rio_message *msg)
{
	const struct rio_pccc_address *address = &msg->address.pccc;
	const struct df1_settings *settings = &df1->port.settings;

	if (msg->type == RIO_MESSAGE_DF1_POLL) {
		if (settings->duplex != RIO_DF1_HALF || settings->role != RIO_ROLE_SCANNER)
			return -EOPNOTSUPP;
	} else if (msg->type != RIO_MESSAGE_PCCC) {
		return -EOPNOTSUPP;
	}
	if (msg->size > RIO_DF1_DATA_MAX)
		return -EMSGSIZE;
	if (address->source || address->command & DF1_CMD_REPLY ||
	    (df1_port_is_broadcast(&df1->port, address->station) && rio_message_reads_only(msg)))
		return -EINVAL;
	return 0;
}

int rio_df1_submit(struct rio_request *req)
{
	struct rio_df1 *df1 = req->obj->link->priv;
	int err = rio_df1_check_request(df1, &req->msg);

	if (err)
		return err;
	if (!rio_tty_is_attached(&df1->tty))
		return -ENOLINK;
	if (df1->borrowed && req != df1->probe)
		return -EBUSY;
	/* At 110 baud, a single frame outlasts the core's default. */
	if (!req->msg.timeout_ms)
		req->deadline = ktime_add_ns(req->deadline, df1_port_patience_ns(&df1->port));
	list_add_tail(&req->list, &df1->waiting);
	return 0;
}

void rio_df1_cancel(struct rio_request *req)
{
	struct rio_df1 *df1 = req->obj->link->priv;

	df1_port_cancel(&df1->port, req);
	rio_link_schedule(df1->link, ktime_get());
}

/* A station that is slow or dead holds up only the requests for it, and those stay in order. */
static void rio_df1_admit(struct rio_df1 *df1)
{
	struct rio_request *req, *next;

	list_for_each_entry_safe(req, next, &df1->waiting, list) {
		struct df1_call call = {
			.owner = req,
			.station = req->msg.address.pccc.station,
			.command = req->msg.address.pccc.command,
			.poll = req->msg.type == RIO_MESSAGE_DF1_POLL,
			.probe_us = req == df1->probe ? df1->probe_us : 0,
			.data = req->msg.data,
			.size = req->msg.size,
		};

		if (df1_port_call(&df1->port, &call))
			list_del_init(&req->list);
	}
}

void rio_df1_tick(struct rio_link *link, ktime_t now)
{
	struct rio_df1 *df1 = link->priv;

	if (!rio_tty_is_attached(&df1->tty))
		return;
	df1->port.byte_ns = df1->tty.byte_ns;
	rio_df1_admit(df1);
	rio_link_schedule(link, df1_port_run(&df1->port, now));
}

static u8 rio_df1_local_status(int err)
{
	if (err == -ETIMEDOUT)
		return DF1_STS_NO_REPLY;
	return err == -EIO ? DF1_STS_NO_PORT : DF1_STS_NO_ACK;
}

static void rio_df1_finish(struct df1_port *port, void *owner, int err, const u8 *reply,
			   size_t size)
{
	struct rio_df1 *df1 = rio_df1_of(port);
	struct rio_request *req = owner;
	struct rio_message *msg = &req->msg;
	size_t start = DF1_HEADER;

	msg->size = 0;
	if (err) {
		msg->status = rio_df1_local_status(err);
	} else if (reply) {
		msg->status = reply[DF1_STS];
		if (msg->status == DF1_STS_EXTENDED && size > start)
			msg->extended_status = reply[start++];
		msg->size = size - start;
		memcpy(msg->data, reply + start, msg->size);
		err = msg->status ? -EREMOTEIO : 0;
	}
	rio_request_complete(req, err);
	if (!list_empty(&df1->waiting))
		rio_link_schedule(df1->link, ktime_get());
}

static void rio_df1_executed(struct rio_request *req)
{
	struct rio_df1 *df1 = req->owner;
	struct df1_packet *guest = &df1->port.guests[req - df1->commands];
	const struct rio_message *msg = &req->msg;
	u8 status = msg->status;

	if (msg->error && !status)
		status = DF1_STS_NO_HOST;
	df1_port_answer(&df1->port, guest, status, msg->extended_status, msg->data, msg->size);
	rio_link_schedule(df1->link, ktime_get());
}

static int rio_df1_execute(struct df1_port *port, struct df1_packet *guest)
{
	struct rio_df1 *df1 = rio_df1_of(port);
	struct rio_request *req = &df1->commands[guest - port->guests];
	struct rio_message *msg = &req->msg;

	memset(req, 0, sizeof(*req));
	req->done = rio_df1_executed;
	req->owner = df1;
	msg->type = RIO_MESSAGE_PCCC;
	/* A backend that has stalled must not wake up to run commands long given up on. */
	msg->timeout_ms = port->settings.timeout_us / USEC_PER_MSEC;
	msg->address.pccc.station = guest->broadcast ? RIO_DF1_BROADCAST : guest->message[DF1_DST];
	msg->address.pccc.source = guest->message[DF1_SRC];
	msg->address.pccc.command = guest->message[DF1_CMD];
	msg->size = guest->size - DF1_HEADER;
	memcpy(msg->data, guest->message + DF1_HEADER, msg->size);
	return rio_request_to_backend(&df1->link->obj, req);
}

/* If the queue is full the bytes are lost, which every protocol here is made to survive. */
static void rio_df1_write(struct df1_port *port, enum rio_df1_symbol symbol, const u8 *data,
			  size_t size)
{
	rio_tty_send(&rio_df1_of(port)->tty, data, size);
}

const struct df1_port_ops rio_df1_port_ops = {
	.write = rio_df1_write,
	.execute = rio_df1_execute,
	.finish = rio_df1_finish,
};
