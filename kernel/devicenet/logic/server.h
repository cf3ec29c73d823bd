/* SPDX-License-Identifier: GPL-2.0 */
/* The serving end of explicit connections, and the UCMM that opens them. */
#ifndef _RIO_DNET_SERVER_H
#define _RIO_DNET_SERVER_H

#include "fragment.h"

#define DNET_EXPLICITS 6 /* the predefined one, then those of the UCMM */
#define DNET_ANY_FORMAT DEVICENET_FORMAT_ANY

enum dnet_connection_state {
	DNET_NONEXISTENT = 0,
	DNET_CONFIGURING = 1,
	DNET_ESTABLISHED = 3,
	DNET_TIMED_OUT = 4,
	DNET_DEFERRED = 5,
};

enum dnet_watchdog_action {
	DNET_ACTION_TIME_OUT = 0,
	DNET_ACTION_DELETE = 1,
	DNET_ACTION_RESTART = 2,
	DNET_ACTION_DEFER = 3,
};

/* An instance of the Connection object. */
struct dnet_connection {
	u8 instance, state, action;
	u8 transport, characteristics;
	u16 produced_id, consumed_id;
	u16 produced_size, consumed_size;
	u16 produced_path, consumed_path; /* Assembly instances, or 0 */
	u16 epr, inhibit;
	struct dnet_timer watchdog;
};

struct dnet_explicit {
	struct dnet_connection connection;
	u8 peer, format, token;
	bool pending; /* @request, whose data lies in the channel, awaits its reply */
	bool taken; /* for the server's user; cleared by each new request */
	bool marked; /* likewise; cleared by a new connection */
	struct dnet_request request;
	struct dnet_channel channel;
};

struct dnet_server;

struct dnet_server_ops {
	/* Answer with dnet_server_reply(), now or later. */
	void (*request)(struct dnet_server *server, struct dnet_explicit *conn, ktime_t now);
	/* These two are optional. */
	void (*opened)(struct dnet_server *server, struct dnet_explicit *conn);
	void (*ended)(struct dnet_server *server, struct dnet_explicit *conn,
		      enum rio_dnet_ending how);
};

struct dnet_server {
	const struct dnet_server_ops *ops;
	const struct dnet_wire *wire;
	u8 format; /* or DNET_ANY_FORMAT */
	u16 tick;
	bool ucmm;
	bool closed; /* to new connections */
	bool may_defer; /* an I/O connection is established */
	struct dnet_explicit explicits[DNET_EXPLICITS];
};

/* A request to one of the objects that the stack itself serves, and its reply. */
struct dnet_call {
	const struct dnet_request *request;
	struct dnet_reply reply;
	u8 buffer[64];
};

/* server.c */
u8 dnet_server_predefined_format(const struct dnet_server *server);
void dnet_server_open_predefined(struct dnet_server *server, u8 master, ktime_t now);
void dnet_server_close(struct dnet_server *server, struct dnet_explicit *conn,
		       enum rio_dnet_ending how);
void dnet_server_close_all(struct dnet_server *server, enum rio_dnet_ending how);
/* NULL unless it exists. */
struct dnet_explicit *dnet_server_find(struct dnet_server *server, u32 instance);
void dnet_server_receive(struct dnet_server *server, const struct dnet_frame *frame, ktime_t now);
void dnet_server_reply(struct dnet_server *server, struct dnet_explicit *conn,
		       const struct dnet_reply *reply, ktime_t now);
/* Answers a frame that came on no connection; the reply must fit one. */
void dnet_server_reply_unconnected(const struct dnet_wire *wire, u16 id, u8 header, u8 service,
				   const struct dnet_reply *reply);
/* Like every run function, returns when to call it next, or KTIME_MAX. */
ktime_t dnet_server_run(struct dnet_server *server, ktime_t now);

/* connection.c: functions that serve a call return its status. */
void dnet_call_init(struct dnet_call *call, const struct dnet_request *request);
u16 dnet_call_put(struct dnet_call *call, u32 value, unsigned int size);
/* The value of a Set, which must have @size bytes, 1 or 2. */
u16 dnet_call_take(const struct dnet_call *call, unsigned int size, u16 *value);
void dnet_connection_feed(struct dnet_connection *connection, ktime_t now);
u16 dnet_connection_serve(struct dnet_connection *connection, struct dnet_call *call, u16 tick,
			  ktime_t now);

#endif
