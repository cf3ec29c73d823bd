/* SPDX-License-Identifier: GPL-2.0 */
/*
 * AF_DEVICENET. A bound socket has an endpoint: a member of a station, and the master
 * or slave that connect() or listen() makes of it. Accepted sockets share their
 * listener's endpoint, which lasts until all are closed.
 *
 * Locking: the socket's lock serialises binding, connecting, listening and options.
 * The endpoint's spinlock covers the endpoint, and in its sockets sk_state, the
 * errors and what follows @endpoint.
 */
#ifndef _RIO_DNET_SOCKET_H
#define _RIO_DNET_SOCKET_H

#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <net/sock.h>
#include <net/tcp_states.h>

#include "logic/slave.h"
#include "port.h"

/* What can be accepted: each explicit connection, and the I/O connections as one. */
#define DNET_SLOT_IO DNET_EXPLICITS
#define DNET_SLOTS (DNET_EXPLICITS + 1)

#define DNET_SOCKET_EPR_MS 250

struct dnet_sock {
	struct sock sk;
	struct rio_dnet_identity identity;
	struct devicenet_io io;
	u32 timeout_ms, format, ucmm;

	struct dnet_endpoint *endpoint; /* set once */
	u8 peer, connection, slot;
	int error; /* why it is in TCP_CLOSE after having been connected */
};

struct dnet_client_side {
	struct dnet_master master;
	bool asked, taken; /* a request awaits its response; the master has it */
	struct dnet_request request;
	bool idle;
	u8 data[DNET_DATA_MAX]; /* of the request, or the outputs */
};

struct dnet_server_side {
	struct dnet_slave slave;
	unsigned long waiting; /* slots that are yet to be accepted */
	struct dnet_sock *children[DNET_SLOTS];
	bool has_inputs, new_inputs;
	u8 inputs[RIO_DNET_IO_MAX];
	int told; /* bytes of outputs last given to the application, or -1 */
	u8 outputs[RIO_DNET_IO_MAX];
};

struct dnet_endpoint;

/* What differs between the two sides. All run under the endpoint's lock. */
struct dnet_side {
	void (*receive)(struct dnet_endpoint *ep, const struct dnet_frame *frame, ktime_t now);
	ktime_t (*run)(struct dnet_endpoint *ep, ktime_t now);
	/* The station has left the bus. */
	void (*reset)(struct dnet_endpoint *ep, int err);
	/* These three are for a connected socket. @data is a whole message. */
	bool (*writable)(const struct dnet_sock *ds);
	int (*send)(struct dnet_sock *ds, const void *data, size_t size, ktime_t now);
	void (*describe)(struct dnet_sock *ds);
	void (*close)(struct dnet_sock *ds);
};

struct dnet_endpoint {
	struct kref ref;
	struct dnet_listener listener;
	struct dnet_port *port;
	struct hrtimer timer;
	int ifindex;

	spinlock_t lock; /* see the top of this file */
	bool active;
	int error; /* what the member's condition means to a caller, or 0 */
	ktime_t timer_at;
	struct dnet_member member;
	struct dnet_sock *founder; /* the socket that was bound, until it closes */
	const struct dnet_side *side;
	union {
		struct dnet_client_side client;
		struct dnet_server_side server;
	};
};

static inline struct dnet_sock *dnet_sk(const struct sock *sk)
{
	return container_of(sk, struct dnet_sock, sk);
}

static inline struct dnet_endpoint *dnet_endpoint_of(const struct dnet_sock *ds)
{
	/* Pairs with the release in bind(): the endpoint is whole. */
	return smp_load_acquire(&ds->endpoint);
}

/* socket.c */
int dnet_socket_init(void);
void dnet_socket_exit(void);
struct dnet_sock *dnet_socket_alloc(struct net *net, struct socket *sock, int kern);

/* socket_io.c */
int dnet_socket_sendmsg(struct socket *sock, struct msghdr *msg, size_t size);
int dnet_socket_recvmsg(struct socket *sock, struct msghdr *msg, size_t size, int flags);
__poll_t dnet_socket_poll(struct file *file, struct socket *sock, poll_table *wait);
int dnet_socket_setsockopt(struct socket *sock, int level, int option, sockptr_t value,
			   unsigned int size);
int dnet_socket_getsockopt(struct socket *sock, int level, int option, char __user *value,
			   int __user *size);
/* Without the socket's lock: sleeps until @ready, which runs under the endpoint's. */
int dnet_socket_wait(struct dnet_sock *ds, bool (*ready)(const struct dnet_sock *ds), long *timeo);

/* endpoint.c: the first two may sleep. */
int dnet_endpoint_create(struct dnet_sock *ds, int ifindex, u8 mac);
void dnet_endpoint_put(struct dnet_endpoint *ep);
/* The rest need its lock. */
void dnet_endpoint_sync(struct dnet_endpoint *ep);
void dnet_endpoint_run(struct dnet_endpoint *ep, ktime_t now);
/* Queues a message for recv(); @header is NULL for I/O. */
void dnet_sock_deliver(struct dnet_sock *ds, const struct devicenet_header *header,
		       const void *data, size_t size);
/* Reported once. */
void dnet_sock_report(struct dnet_sock *ds, int error);
/* The connection is over; 0 is an orderly end. */
void dnet_sock_end(struct dnet_sock *ds, int error);
void dnet_header_describe(struct devicenet_header *header, const struct rio_cip_address *address);

/* socket_client.c and socket_server.c, with the endpoint's lock. */
void dnet_client_side_start(struct dnet_sock *ds);
int dnet_server_side_start(struct dnet_sock *ds);
void dnet_server_side_accept(struct dnet_endpoint *ep, struct dnet_sock *child);

#endif
