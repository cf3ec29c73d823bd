/* SPDX-License-Identifier: GPL-2.0 */
/* DeviceNet links and nodes. Everything here is covered by the core's lock of the link. */
#ifndef _RIO_DNET_LINK_H
#define _RIO_DNET_LINK_H

#include "devicenet.h"
#include "logic/slave.h"
#include "logic/watch.h"
#include "port.h"

enum dnet_link_counter {
	DNET_LINK_SENT,
	DNET_LINK_RECEIVED,
	DNET_LINK_DROPPED,
	DNET_LINK_ERROR_FRAMES,
	DNET_LINK_BUS_OFFS,
	DNET_LINK_TX_ERRORS,
	DNET_LINK_RX_ERRORS,
	DNET_LINK_OVERRUNS,
	DNET_LINK_SCANS,
	DNET_LINK_COUNTERS,
};

enum dnet_node_counter {
	DNET_NODE_EXCHANGES,
	DNET_NODE_RETRIES,
	DNET_NODE_BAD_DATA,
	DNET_NODE_CONNECTS,
	DNET_NODE_LOSSES,
	DNET_NODE_MESSAGES,
	DNET_NODE_MESSAGE_TIMEOUTS,
	DNET_NODE_PROXIED,
	DNET_NODE_COUNTERS,
};

struct dnet_transaction {
	struct list_head list; /* on the queue of responses, once it has one */
	bool used;
	struct rio_dnet_transaction block;
	struct rio_request request;
};

struct dnet_scanner {
	struct dnet_member member;
	struct dnet_slave slave; /* what others see of the scanner */
	struct dnet_scan scan;
	u32 timeout_us;
	ktime_t ping_at, resumed_at;
	struct rio_message scratch;

	struct dnet_transaction transactions[RIO_DNET_TRANSACTIONS];
	struct list_head responses;
	struct rio_dnet_transaction notice; /* shown ahead of them, unless empty */
};

struct dnet_link {
	struct rio_link *link;
	const struct dnet_role *role;
	struct dnet_listener listener;
	struct dnet_port *port;
	char device[IFNAMSIZ];
	u8 rate; /* as the DeviceNet object has it */
	bool active; /* between link_start and link_stop */
	u64 bus_offs, bits;

	struct rio_node *nodes[RIO_DNET_ADDRESSES]; /* on an adapter, those that are on the bus */
	ktime_t heard[RIO_DNET_ADDRESSES];
	struct dnet_scanner scanner;
};

/* Where one of a node's images also appears among the link's. */
struct dnet_map {
	u16 image, offset, size;
};

struct dnet_remote {
	struct dnet_master master;
	struct list_head queue;
	struct rio_request *active; /* NULL too once cancelled */
	bool epr_given;
	struct dnet_map input_map, output_map;
};

/* A request of the stack's to a backend. */
struct dnet_errand {
	struct rio_request request;
	bool answered;
};

struct dnet_local {
	struct dnet_member member;
	struct dnet_slave slave;
	bool restart; /* is wanted, at node->address */
	u16 mask_param;
	bool mask_stale;
	u16 endings[DNET_EXPLICITS]; /* a bit for each enum rio_dnet_ending yet to be told */
	struct dnet_errand forwards[DNET_EXPLICITS], notice, mask;
};

struct dnet_node {
	struct rio_node *node;
	union {
		struct dnet_remote remote;
		struct dnet_local local;
		struct dnet_watch watch;
	};
};

/* What differs between scanner, adapter and monitor. */
struct dnet_role {
	int (*link_init)(struct dnet_link *dl, const struct rio_setup *setup); /* optional */
	int (*node_init)(struct dnet_node *dn, const struct rio_setup *setup);
	void (*node_stop)(struct dnet_node *dn);
	/* The port or a station may have changed. */
	void (*sync)(struct dnet_link *dl, enum dnet_condition port, ktime_t now);
	void (*receive)(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now);
	void (*tick)(struct dnet_link *dl, ktime_t now);
};

extern const struct dnet_role dnet_scanner_role, dnet_adapter_role, dnet_monitor_role;

static inline struct dnet_link *dnet_link_of(const struct rio_object *obj)
{
	return obj->link->priv;
}

static inline struct dnet_node *dnet_node_of(const struct rio_node *node)
{
	return node->priv;
}

/* link.c */
/* Gives @obj the state that goes with @condition; @member may be NULL for a port's. */
void dnet_show_condition(struct rio_object *obj, enum dnet_condition condition,
			 const struct dnet_member *member);
/* A serial number that is the same whenever @obj is made. */
u32 dnet_default_serial(const struct rio_object *obj);
/* A MAC ID that was heard lately and is not configured, the highest first; or DNET_NO_MAC. */
u8 dnet_link_stranger(const struct dnet_link *dl, ktime_t now);

/* settings.c */
extern const struct nla_policy dnet_link_policy[RIO_DNET_LINK_A_MAX + 1];
extern const struct nla_policy dnet_node_policy[RIO_DNET_NODE_A_MAX + 1];

int dnet_settings_check_role(enum rio_role role, const struct rio_setup *setup);
int dnet_settings_master(struct dnet_master_config *config, const struct rio_setup *setup);
int dnet_settings_slave(struct dnet_slave *slave, const struct rio_setup *setup);

/* scanner.c */
void dnet_scanner_resume(struct dnet_link *dl, ktime_t now);
/* The short way for the answer to a poll. False, having done nothing, for any other frame. */
bool dnet_scanner_take_inputs(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now);
void dnet_scanner_leave(struct dnet_link *dl);
int dnet_scanner_submit(struct rio_request *req);
void dnet_scanner_cancel(struct rio_request *req);

/* files.c */
void dnet_files_init(struct dnet_link *dl);
int dnet_files_map(struct dnet_node *dn, const struct rio_setup *setup);
void dnet_files_show_inputs(struct dnet_node *dn);
void dnet_files_show_scans(struct dnet_link *dl);
/* Brings the registers, the tables and the mapped outputs up to date. */
void dnet_files_refresh(struct dnet_link *dl);
int dnet_files_write(struct rio_object *obj, const struct rio_file *writer,
		     const struct rio_write *write);

/* transaction.c: 0 if @writer may give the command. */
int dnet_transaction_check(struct dnet_link *dl, const struct rio_file *writer,
			   const struct rio_dnet_transaction *block);
void dnet_transaction_command(struct dnet_link *dl, const struct rio_dnet_transaction *block);
/* What M1 is to show. */
const struct rio_dnet_transaction *dnet_transaction_response(struct dnet_link *dl);

/* adapter.c */
int dnet_adapter_restart(struct rio_node *node, const u32 *address);

/* backend.c */
bool dnet_backend_forward(struct dnet_node *dn, struct dnet_explicit *conn);
void dnet_backend_ended(struct dnet_node *dn, const struct dnet_connection *connection,
			enum rio_dnet_ending how);
/* Passes answers on, and starts the errands that wait. */
void dnet_backend_run(struct dnet_node *dn, ktime_t now);

#endif
