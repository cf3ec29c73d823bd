/* SPDX-License-Identifier: GPL-2.0 */
/* A device that we present: its objects, and the slave's side of the predefined set. */
#ifndef _RIO_DNET_SLAVE_H
#define _RIO_DNET_SLAVE_H

#include "server.h"

#define DNET_IO_CONNECTIONS 4
#define DNET_NO_FAULT_BIT 0xffff

enum dnet_shutdown {
	DNET_SHUTDOWN_OPERATOR = 1,
	DNET_SHUTDOWN_OPERATOR_RESET = 2,
	DNET_SHUTDOWN_REMOTE_RESET = 4,
};

/* The owner fills it in. A master may change what follows @assemblies. */
struct dnet_slave_config {
	struct rio_dnet_identity identity;
	u8 choices; /* that may be allocated */
	u8 inputs, outputs, cos_inputs;
	u16 fault_bit;
	u8 cos_mask[RIO_DNET_IO_MAX];
	struct rio_dnet_assembly assemblies[RIO_DNET_ASSEMBLIES];

	u8 rate; /* 0 for 125 kbit/s, 1 for 250, 2 for 500 */
	u8 bus_offs;
	bool quick_connect;
	bool recover; /* from bus-off */
};

struct dnet_slave;

/* All but @inputs and @outputs are optional, and those too without I/O. */
struct dnet_slave_ops {
	/* The inputs, or NULL for none yet. With @take they are being sent. */
	const u8 *(*inputs)(struct dnet_slave *slave, bool take);
	/* Whether there are inputs that have not been taken. */
	bool (*pending)(struct dnet_slave *slave);
	/* NULL: the master is idle. */
	void (*outputs)(struct dnet_slave *slave, const u8 *data);
	/* Whoever gave the outputs has gone. */
	void (*lost)(struct dnet_slave *slave, bool timed_out);
	/* True if dnet_slave_answer() will follow. */
	bool (*forward)(struct dnet_slave *slave, struct dnet_explicit *conn);
	void (*opened)(struct dnet_slave *slave, struct dnet_connection *connection);
	void (*ended)(struct dnet_slave *slave, struct dnet_connection *connection,
		      enum rio_dnet_ending how);
	/* A master has changed the config. */
	void (*configured)(struct dnet_slave *slave);
	/* It has asked for a power cycle. The slave has stopped. */
	void (*restart)(struct dnet_slave *slave, u8 mac);
};

/* Change-of-state and cyclic production. */
struct dnet_producer {
	u16 ack_ms;
	u8 retry_limit, retries;
	bool fresh; /* nothing has been sent yet */
	ktime_t ack_at, heartbeat_at, inhibit_until;
	u8 data[RIO_DNET_IO_MAX];
};

struct dnet_slave {
	const struct dnet_slave_ops *ops;
	struct dnet_slave_config config;
	struct dnet_server server;

	u8 master, choice;
	struct dnet_connection io[DNET_IO_CONNECTIONS];
	struct dnet_connection *feeder; /* of the outputs, or NULL */
	bool idle;
	struct dnet_collector collector;
	u8 outputs[RIO_DNET_IO_MAX];
	struct dnet_producer producer;

	u8 heartbeat; /* seconds */
	ktime_t heartbeat_at;
	u8 restart_mac; /* once the reply has gone; else DNET_NO_MAC */
	u64 bad_outputs;
};

static inline struct dnet_connection *dnet_slave_io(struct dnet_slave *slave, u8 instance)
{
	return &slave->io[instance - DNET_INSTANCE_POLL];
}

/* slave.c. Leaves defaults in the config and the server, for the owner to change. */
void dnet_slave_init(struct dnet_slave *slave, const struct dnet_slave_ops *ops,
		     const struct dnet_wire *wire);
/* Ends every connection, without a word on the bus. */
void dnet_slave_stop(struct dnet_slave *slave);
void dnet_slave_announce_shutdown(struct dnet_slave *slave, enum dnet_shutdown code);
void dnet_slave_receive(struct dnet_slave *slave, const struct dnet_frame *frame, ktime_t now);
void dnet_slave_answer(struct dnet_slave *slave, struct dnet_explicit *conn,
		       const struct dnet_reply *reply, ktime_t now);
ktime_t dnet_slave_run(struct dnet_slave *slave, ktime_t now);

/* allocation.c */
/* The choice bits that need each I/O connection. */
extern const u8 dnet_io_choices[DNET_IO_CONNECTIONS];

u16 dnet_slave_allocate(struct dnet_slave *slave, struct dnet_call *call, ktime_t now);
u16 dnet_slave_release(struct dnet_slave *slave, struct dnet_call *call);
void dnet_slave_release_choice(struct dnet_slave *slave, u8 choice, enum rio_dnet_ending how);
/* @connection carries no more, or none that can be relied on. */
void dnet_slave_end(struct dnet_slave *slave, struct dnet_connection *connection,
		    enum rio_dnet_ending how);
/* Gives the set up if nothing keeps it. */
void dnet_slave_review(struct dnet_slave *slave);

/* slave_io.c */
bool dnet_slave_has_io(const struct dnet_slave *slave);
/* @data is NULL for idle. */
void dnet_slave_feed(struct dnet_slave *slave, struct dnet_connection *connection, const u8 *data);
void dnet_slave_io_established(struct dnet_slave *slave, struct dnet_connection *connection);
bool dnet_slave_io_receive(struct dnet_slave *slave, const struct dnet_frame *frame, ktime_t now);
ktime_t dnet_slave_io_run(struct dnet_slave *slave, ktime_t now);

/* objects.c */
bool dnet_slave_has_fault(struct dnet_slave *slave);
/* Whether the application has the first say on @address. */
bool dnet_slave_offers(const struct rio_cip_address *address);
u16 dnet_slave_serve(struct dnet_slave *slave, struct dnet_explicit *conn, struct dnet_call *call,
		     ktime_t now);

#endif
