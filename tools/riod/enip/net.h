/* SPDX-License-Identifier: GPL-2.0 */
/* Sockets and timers on riod's loop. Nothing here ever waits. */
#ifndef RIOD_ENIP_NET_H
#define RIOD_ENIP_NET_H

#include <netinet/in.h>

#include <event2/event.h>

#include "proto/enip.h"
#include "util/error.h"

/* A descriptor and its event. A zeroed one is closed. */
struct net_socket {
	struct event *event;
	int fd;
};

/* net.c */
uint32_t net_random(void);
struct sockaddr_in net_address(uint32_t address, uint16_t port);
void net_set(int fd, int level, int option, int value);

#define NET_SHARED (1U << 0) /* others may bind it too */
#define NET_FREE (1U << 1) /* the host need not have the address yet */

/* Returns a bound socket, or -1 with advice in @err. @index, if not 0, ties it to an interface. */
int net_bind(int type, struct enip_endpoint at, unsigned int flags, int index, struct error *err);
void net_watch(struct net_socket *socket, struct event_base *base, int fd, event_callback_fn ready,
	       void *context);
void net_close(struct net_socket *socket);
/* Returns the size, or -1 if there is nothing. */
ssize_t net_receive(int fd, void *data, size_t size, struct enip_endpoint *from);
void net_send(int fd, struct enip_endpoint to, const void *data, size_t size);
/* Fires @timer at @when_ns, or with UINT64_MAX, never. */
void net_schedule(struct event *timer, uint64_t when_ns);

/* stream.c: encapsulation messages on a TCP socket. */
struct stream;

/* Each may close the stream. */
struct stream_ops {
	void (*connected)(struct stream *stream);
	/* Of a message that is too long, just the header. */
	void (*received)(struct stream *stream, struct cip_reader frame);
	/* @error is an errno, or 0 if the peer closed. */
	void (*ended)(struct stream *stream, int error);
};

struct stream {
	const struct stream_ops *ops;
	struct net_socket socket;
	struct event *writable;
	bool connecting, held;
	int error;
	size_t in_size, out_size;
	size_t in_taken; /* the start of @in that has been handed on */
	uint8_t in[ENIP_FRAME_MAX], out[ENIP_FRAME_MAX];
};

void stream_adopt(struct stream *stream, const struct stream_ops *ops, struct event_base *base,
		  int fd);
/* @fd is bound. The outcome comes later, even if it is known at once. */
void stream_connect(struct stream *stream, const struct stream_ops *ops, struct event_base *base,
		    int fd, struct enip_endpoint to);
/* Nothing more is received until this has gone, so a peer that does not read costs nothing. */
void stream_send(struct stream *stream, const uint8_t *frame, size_t size);
void stream_hold(struct stream *stream, bool held);
void stream_close(struct stream *stream);

/* port.c: ENIP_IO_PORT of an address or a multicast group, shared by all who need it. */
struct io_port;

struct io_user {
	struct io_user *next;
	struct io_port *port; /* NULL while it has none */
	/* Says whether the packet was its own. It must not join or leave a port. */
	bool (*consume)(struct io_user *user, uint32_t peer, const struct enip_packet *packet);
};

/* @group is 0, or one to join on the interface of @address. @flags: NET_FREE or 0. */
int io_join(struct io_user *user, struct event_base *base, uint32_t address, uint32_t group,
	    unsigned int flags, struct error *err);
void io_leave(struct io_user *user);
/* Takes in what has arrived, so that a watchdog does not blame the peer for our own delay. */
void io_drain(struct io_user *user);
/* @ttl is for multicast. */
void io_send(struct io_user *user, struct enip_endpoint to, unsigned int dscp, unsigned int ttl,
	     const uint8_t *packet, size_t size);

#endif
