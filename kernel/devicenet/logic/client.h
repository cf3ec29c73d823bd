/* SPDX-License-Identifier: GPL-2.0 */
/* The asking end of an explicit connection. One request is under way at a time. */
#ifndef _RIO_DNET_CLIENT_H
#define _RIO_DNET_CLIENT_H

#include "fragment.h"

enum dnet_client_state {
	DNET_CLIENT_CLOSED,
	DNET_CLIENT_OPENING,
	DNET_CLIENT_UCMM,
	DNET_CLIENT_PREDEFINED,
};

struct dnet_client {
	const struct dnet_wire *wire;
	u8 peer;
	enum dnet_client_state state;
	u8 format;
	u16 instance; /* of the peer's Connection object */
	u16 tx_id, rx_id;
	u8 message; /* our message ID in group 3 */
	u8 skip; /* message IDs that the peer says are in use */

	bool busy;
	u8 service;
	struct dnet_timer timer;
	struct dnet_channel channel;
};

/* How an open or a request ended. The reply's data lasts until the next request. */
struct dnet_outcome {
	int err; /* 0 with a reply, -ETIMEDOUT or -EMSGSIZE */
	struct dnet_reply reply;
};

/* Asks the peer's UCMM. -EBUSY while other users of our MAC ID are in the way. */
int dnet_client_open(struct dnet_client *client, ktime_t now);
/* Turns to the predefined explicit connection, which is then for the caller to allocate. */
void dnet_client_use_predefined(struct dnet_client *client);
/* With @polite it tells the peer, and waits for no answer. */
void dnet_client_close(struct dnet_client *client, bool polite);
/* On the predefined set, Allocate and Release go to the unconnected port. */
int dnet_client_request(struct dnet_client *client, const struct dnet_request *request,
			u32 timeout_ms, ktime_t now);
/* To the unconnected port, whatever the connection. The request must fit a frame. */
int dnet_client_request_unconnected(struct dnet_client *client, const struct dnet_request *request,
				    u32 timeout_ms, ktime_t now);
void dnet_client_abandon(struct dnet_client *client);

/* Both return true with an @outcome. */
bool dnet_client_receive(struct dnet_client *client, const struct dnet_frame *frame, ktime_t now,
			 struct dnet_outcome *outcome);
bool dnet_client_run(struct dnet_client *client, ktime_t now, struct dnet_outcome *outcome);
ktime_t dnet_client_deadline(const struct dnet_client *client);

/* Has @peer, if it is there, answer in a way that changes nothing and that clients ignore. */
void dnet_client_ping(const struct dnet_wire *wire, u8 peer);

#endif
