/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One EtherNet/IP device as its clients see it: sessions, connections and the objects that every
 * such device has. It does no I/O and reads no clock. After any call, enip_target_advance() is due.
 */
#ifndef RIOD_ENIP_TARGET_H
#define RIOD_ENIP_TARGET_H

#include "proto/cip_server.h"
#include "proto/enip_dlr.h"
#include "proto/enip_open.h"
#include "riod/device/device.h"

#define ENIP_CONNECTIONS_MAX 64
#define ENIP_HOST_NAME_MAX 64
#define ENIP_INACTIVITY_MAX 3600

struct enip_target;

/* Where a request goes from here. A port of 0 is this device. */
struct enip_hop {
	uint8_t port, address;
};

/* A request on its way through the message router. */
struct enip_job {
	struct enip_header header;
	struct enip_items items; /* their data is a copy, in @request */
	uint8_t request[ENIP_FRAME_MAX];
	struct enip_endpoint group; /* for the reply: where multicast inputs go */
	uint16_t connection; /* as in struct rio_cip_address */
	struct enip_hop hop;

	uint8_t response[ENIP_CONNECTION_MAX];
	struct enip_writer writer;
	struct cip_reader parts; /* of a Multiple Service Packet */
	size_t part, part_count;
	struct rio_message message;
};

/* A TCP connection. The owner allocates it. */
struct enip_session {
	struct enip_session *next;
	struct enip_target *target;
	uint32_t peer;
	uint32_t handle; /* 0 until it has registered */
	uint64_t heard_ns;
	bool busy; /* its job waits for the device: give it nothing more */
	struct enip_job job;
};

/* Sends one input assembly, for one connection or, by multicast, for several. */
struct enip_producer {
	unsigned int users;
	const struct enip_pair *pair;
	struct enip_flow flow;
	struct enip_endpoint to;
	bool on_change;
	uint64_t inhibit_ns, sent_ns, next_ns;
	uint32_t sequence;
	uint16_t count;
	uint8_t data[ENIP_IMAGE_MAX];
};

enum enip_kind {
	ENIP_UNUSED,
	ENIP_EXPLICIT,
	ENIP_OWNER,
	ENIP_INPUT_ONLY,
	ENIP_LISTEN_ONLY,
};

struct enip_connection {
	enum enip_kind kind;
	struct enip_open open; /* without its path */
	uint32_t peer;
	uint64_t timeout_ns, deadline_ns; /* a timeout of 0 is none */
	uint8_t timeout_action;
	bool heard; /* so the next two are valid */
	uint32_t sequence;
	uint16_t count;

	struct enip_producer *producer;

	struct enip_hop hop; /* of every request on it */
	struct enip_session *session; /* class 3, with the answer to its last request */
	uint8_t *response;
	size_t response_size;
};

/* Packets per second, both ways, of all the targets that share it. */
struct enip_budget {
	uint32_t limit, used;
};

struct enip_port_facts {
	uint32_t speed; /* Mbit/s */
	bool up, full_duplex, negotiated;
	uint8_t mac[DLR_MAC_SIZE];
};

/* What the host's interface is like. */
struct enip_network {
	uint32_t address, mask, gateway;
	struct enip_port_facts ports[DLR_PORTS];
	size_t port_count;
};

/* What clients may set, and the owner keeps. */
struct enip_settings {
	char host_name[ENIP_HOST_NAME_MAX + 1];
	uint8_t ttl;
	uint16_t inactivity_s;
};

enum enip_presence {
	ENIP_SILENT,
	ENIP_PROBING, /* for another holder of its address */
	ENIP_PRESENT,
	ENIP_DUPLICATE,
};

struct enip_target_ops {
	void (*reply)(struct enip_session *session, const uint8_t *frame, size_t size);
	/* The owner must close it, with enip_session_close(). */
	void (*drop)(struct enip_session *session);
	void (*produce)(struct enip_target *target, const struct enip_producer *producer,
			const uint8_t *packet, size_t size);

	void (*read_inputs)(struct enip_target *target, const struct enip_pair *pair,
			    uint8_t *data);
	/* The target's @contact or @outputs changed. */
	void (*deliver)(struct enip_target *target);
	/*
	 * Gives session->job.message to the device. True if that is now the reply; otherwise
	 * enip_session_resume() follows, unless the session is closed first.
	 */
	bool (*request)(struct enip_session *session);
	/* The same for one with a hop, or for PCCC. Unless @trusted, it may only read. */
	bool (*forward)(struct enip_session *session, bool trusted);
	/* A class 3 connection is gone. */
	void (*ended)(struct enip_target *target, uint16_t connection);

	/* Bring @network up to date. */
	void (*survey)(struct enip_target *target);
	void (*save)(struct enip_target *target);
	/* Once the reply has gone, call enip_target_restart(). */
	void (*reset)(struct enip_target *target);
};

struct enip_target {
	/* The owner's to fill in, before enip_target_restart(). */
	const struct enip_target_ops *ops;
	struct enip_identity identity;
	const struct enip_pair *pairs;
	size_t pair_count;
	uint16_t config, input_only, listen_only; /* assembly instances */
	bool device_controls; /* explicit messages for output assemblies are the device's affair */
	uint64_t control_timeout_ns; /* otherwise, how long outputs written that way last */
	uint16_t ports; /* a bit for each that ops->forward() leads to */
	bool takes_pccc; /* through that too */
	const struct enip_range *allow;
	size_t allow_count;
	unsigned int session_limit, connection_limit;
	uint32_t min_interval_us;
	struct enip_budget *budget;
	struct enip_network network;
	struct enip_settings settings;
	const struct dlr *ring; /* or NULL */
	enum enip_presence presence;
	bool host_lost; /* the drive behind it does not answer */
	uint32_t last_id; /* start it at a random number */

	/* The owner's to read. */
	enum device_contact contact;
	const struct enip_pair *pair; /* of @outputs */
	uint8_t outputs[ENIP_IMAGE_MAX];
	bool timed_out; /* an I/O connection did, and none has been opened since */
	uint8_t ttl; /* in force */

	uint64_t now_ns;
	uint64_t control_until_ns; /* or 0 */
	uint16_t acknowledge_ms;
	uint8_t acknowledge_retries;
	struct enip_session *sessions;
	struct enip_connection connections[ENIP_CONNECTIONS_MAX];
	struct enip_producer producers[ENIP_CONNECTIONS_MAX];
};

/* target_session.c. Opening fails if there is no room. */
bool enip_session_open(struct enip_session *session, struct enip_target *target, uint32_t peer,
		       uint64_t now_ns);
void enip_session_close(struct enip_session *session);
/* One message, or the start of one that is too long. False: close the session. */
bool enip_session_receive(struct enip_session *session, struct cip_reader frame, uint64_t now_ns);
void enip_session_resume(struct enip_session *session, uint64_t now_ns);
/* A datagram on ENIP_PORT. True with an answer in @writer. */
bool enip_target_discover(struct enip_target *target, struct cip_reader frame,
			  struct enip_writer *writer);

/* target_io.c. Consuming says whether the packet was for this target. */
bool enip_target_consume(struct enip_target *target, uint32_t peer,
			 const struct enip_packet *packet, uint64_t now_ns);
/* Returns when to call it again, or UINT64_MAX. */
uint64_t enip_target_advance(struct enip_target *target, uint64_t now_ns);
/* Whether a watchdog is about to run out, unless a packet is waiting to be consumed. */
bool enip_target_is_late(const struct enip_target *target, uint64_t now_ns);
/* As after a power cycle: no sessions and no connections. */
void enip_target_restart(struct enip_target *target);
/* Whether the inputs as they are now have gone to everyone who takes them. */
bool enip_target_has_sent(struct enip_target *target);
/* The first connection of a kind, or NULL. */
struct enip_connection *enip_target_find(struct enip_target *target, enum enip_kind kind);
bool enip_target_has_io(struct enip_target *target);

/* target_objects.c: answers a request, or returns false if it is one for the device. */
bool enip_target_serve(struct enip_target *target, struct rio_message *message);

#endif
