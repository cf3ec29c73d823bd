/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scanner's dealings with one device: a session for messages, and a class 1 connection that
 * does not depend on it. It does no I/O and reads no clock. After any call,
 * enip_origin_advance() is due.
 */
#ifndef RIOD_ENIP_ORIGIN_H
#define RIOD_ENIP_ORIGIN_H

#include "proto/enip_open.h"
#include "util/macros.h"

struct enip_origin;

struct enip_origin_ops {
	/* enip_origin_connected() or enip_origin_closed() follows, but not from within. */
	void (*connect)(struct enip_origin *origin);
	void (*disconnect)(struct enip_origin *origin);
	void (*send)(struct enip_origin *origin, const uint8_t *frame, size_t size);
	void (*produce)(struct enip_origin *origin, const uint8_t *packet, size_t size);
	/* Listen to this multicast group alone; 0 for none. Returns 0 or an errno. */
	int (*join)(struct enip_origin *origin, uint32_t group);

	void (*status)(struct enip_origin *origin, enum rio_state state, enum rio_reason reason,
		       uint32_t code, const char *detail);
	void (*inputs)(struct enip_origin *origin, const uint8_t *data, size_t size);
	/* Move @outputs, @run and @silent on to the next image, which is about to be sent. */
	void (*next_outputs)(struct enip_origin *origin);
	/* Fill in @message if one is waiting. */
	bool (*next_message)(struct enip_origin *origin);
	/* @message has become its reply. */
	void (*reply)(struct enip_origin *origin);
};

enum enip_stage {
	ENIP_DOWN,
	ENIP_CONNECTING,
	ENIP_READY, /* registered, and awaiting nothing */
	ENIP_AWAIT_SESSION,
	ENIP_AWAIT_CLOSE,
	ENIP_AWAIT_OPEN,
	ENIP_AWAIT_CHANNEL,
	ENIP_AWAIT_PROBE,
	ENIP_AWAIT_REPLY,
};

/* How messages travel. The two that are wanted fall back, each to the one before it. */
enum enip_channel {
	ENIP_UNCONNECTED,
	ENIP_WANT_SMALL,
	ENIP_WANT_LARGE,
	ENIP_CONNECTED,
};

#define ENIP_PATH_MAX 510

struct enip_origin {
	/* The owner's to fill in; the rest begins zeroed. */
	const struct enip_origin_ops *ops;
	uint32_t address;
	struct cip_reader route;
	struct enip_key key;
	bool has_io, heartbeat; /* the second: there are no outputs */
	struct enip_pair pair;
	uint16_t config; /* the assembly, or 0 */
	struct cip_reader config_data;
	bool output_header, input_header; /* run/idle */
	bool multicast, on_change, connected_messages;
	uint32_t interval_us;
	uint64_t timeout_ns; /* the least that the watchdogs are to allow */
	struct enip_triad triad; /* with a random connection number */
	uint32_t last_id; /* random too */

	/* Also the owner's. */
	uint8_t outputs[ENIP_IMAGE_MAX];
	bool run, silent;
	bool news; /* another image is waiting; cleared before @next_outputs */
	struct rio_message message;

	uint64_t now_ns;
	enum enip_stage stage;
	uint64_t stage_ns; /* when it runs out; when down, when to try again */
	uint64_t ready_ns, probe_ns;
	uint32_t session;
	uint64_t context;
	uint16_t transaction; /* of PCCC */
	enum enip_channel channel;
	struct enip_open explicit;
	uint16_t explicit_count;

	struct enip_open io;
	uint8_t io_path[ENIP_PATH_MAX], explicit_path[ENIP_PATH_MAX];
	struct enip_endpoint consumer; /* where the outputs go */
	bool io_open, io_heard;
	bool io_stale; /* the device may hold it still */
	uint64_t open_ns, watchdog_ns, send_ns, sent_ns;
	uint32_t sequence_out, sequence_in;
	uint16_t count_out;
};

/* origin.c */
void enip_origin_connected(struct enip_origin *origin, uint64_t now_ns);
/* @error is an errno, or 0 if the device closed it. */
void enip_origin_closed(struct enip_origin *origin, int error, uint64_t now_ns);
void enip_origin_receive(struct enip_origin *origin, struct cip_reader frame, uint64_t now_ns);
/* Returns when to call it again, or UINT64_MAX. */
uint64_t enip_origin_advance(struct enip_origin *origin, uint64_t now_ns);
/* Sends the outputs one last time, and takes leave without waiting for an answer. */
void enip_origin_stop(struct enip_origin *origin);

/* origin_io.c: whether the packet was for this origin. */
bool enip_origin_consume(struct enip_origin *origin, uint32_t peer,
			 const struct enip_packet *packet, uint64_t now_ns);

/* The rest is for those files and origin_message.c alone. */
PRINTF_LIKE(5, 6)
void enip_origin_report(struct enip_origin *origin, enum rio_state state, enum rio_reason reason,
			uint32_t code, const char *fmt, ...);
/* Starts a Forward_Open with a new triad, and @path with the route. */
void enip_origin_new_open(struct enip_origin *origin, struct enip_open *open,
			  struct enip_writer *path);

void enip_origin_put_open(struct enip_origin *origin, struct enip_writer *writer);
void enip_origin_opened(struct enip_origin *origin, const struct enip_response *response,
			const struct enip_items *items);
void enip_origin_send_outputs(struct enip_origin *origin);
void enip_origin_end_io(struct enip_origin *origin);
/* Returns when to call it again. */
uint64_t enip_origin_produce(struct enip_origin *origin);

void enip_origin_put_channel(struct enip_origin *origin, struct enip_writer *writer);
void enip_origin_channel_opened(struct enip_origin *origin, const struct enip_response *response);
/* Returns 0, or a negative errno for a message that cannot be sent. */
int enip_origin_put_message(struct enip_origin *origin, struct enip_writer *writer);
void enip_origin_take_reply(struct enip_origin *origin, const struct enip_response *response);

#endif
