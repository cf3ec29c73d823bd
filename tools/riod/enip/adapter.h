/* SPDX-License-Identifier: GPL-2.0 */
/* A node on an adapter link: a target, with sockets in front of it and a backend behind. */
#ifndef RIOD_ENIP_ADAPTER_H
#define RIOD_ENIP_ADAPTER_H

#include "riod/bridge/route.h"
#include "riod/device/saver.h"
#include "riod/enip/link.h"
#include "riod/enip/probe.h"
#include "riod/host.h"

#define ADAPTER_ANSWERS 8 /* to broadcasts, waiting for their moment */

struct adapter_answer {
	struct enip_endpoint to; /* no port: unused */
	uint8_t request[ENIP_HEADER_SIZE];
	uint64_t due_ns;
};

struct adapter {
	struct riod_task task;
	struct enip_link *link;
	struct enip_target target;
	struct enip_pair pair; /* the only one, unless the device has a face */
	struct event *timer;
	bool restart; /* is due */

	/* The backend: a device, or with none an application behind the kernel's node. */
	struct host *host;
	struct served served, claim;
	bool silent, news;
	uint8_t inputs[1 + RIO_IMAGE_QUEUE][ENIP_IMAGE_MAX]; /* those being sent, and the next */
	unsigned int queued;
	uint8_t outputs[ENIP_IMAGE_MAX]; /* as the backend has them */
	uint64_t last_tag;
	struct router router;

	struct device_setup setup; /* of the store */
	struct saver saver;
	bool moved; /* a client has given it another address than the file's */

	struct netif netif;
	struct net_socket listener, datagrams, broadcasts[2];
	struct io_user io;
	uint32_t owner_id; /* the connection that was last heard at @heard_ns */
	uint64_t heard_ns;
	struct probe probe;
	bool added; /* the address to the interface */
	uint8_t rival[DLR_MAC_SIZE];
	uint64_t retry_ns, surveyed_ns;
	struct adapter_answer answers[ADAPTER_ANSWERS];
};

struct client {
	struct enip_session session;
	struct stream stream;
};

static inline struct adapter *adapter_of(struct enip_target *target)
{
	return container_of(target, struct adapter, target);
}

static inline struct client *client_of(struct enip_session *session)
{
	return container_of(session, struct client, session);
}

/* adapter.c: has everything looked at again, from the loop. */
void adapter_wake(struct adapter *adapter);

/* adapter_net.c. Appearing fails if the address is not to be had; disappear even then. */
int adapter_appear(struct adapter *adapter, struct error *err);
void adapter_disappear(struct adapter *adapter);
/* Sends the answers that are due, and returns when the next is. */
uint64_t adapter_answer(struct adapter *adapter, uint64_t now_ns);
void adapter_survey(struct enip_target *target);
void client_drop(struct enip_session *session);

/* adapter_backend.c */
int adapter_attach(struct adapter *adapter, struct error *err);
void adapter_detach(struct adapter *adapter);
/* Takes the backend's next inputs, if the last have been sent. Says whether it did. */
bool adapter_next_inputs(struct adapter *adapter);
void adapter_report(struct adapter *adapter);
void adapter_read_inputs(struct enip_target *target, const struct enip_pair *pair, uint8_t *data);
void adapter_deliver(struct enip_target *target);
bool adapter_request(struct enip_session *session);
bool adapter_forward(struct enip_session *session, bool trusted);
void adapter_ended(struct enip_target *target, uint16_t connection);
/* NULL unless the backend is a device with a face. */
struct enip_face *adapter_face(const struct adapter *adapter);

#endif
