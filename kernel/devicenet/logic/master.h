/* SPDX-License-Identifier: GPL-2.0 */
/* Our dealings with one remote device: connecting, its messages and I/O, and its proxy. */
#ifndef _RIO_DNET_MASTER_H
#define _RIO_DNET_MASTER_H

#include "client.h"
#include "server.h"

#define DNET_ANY_SIZE (-1)
#define DNET_INPUTS_MAX (2 * RIO_DNET_IO_MAX + RIO_DNET_STROBE_MAX)
#define DNET_OUTPUTS_MAX (RIO_DNET_IO_MAX + 1)
#define DNET_REPLY_MS 2500
#define DNET_USUAL_EPR_MS 75

/* Identity's attributes, in the order in which they are read. */
enum dnet_key_field {
	DNET_KEY_VENDOR,
	DNET_KEY_DEVICE_TYPE,
	DNET_KEY_PRODUCT_CODE,
	DNET_KEY_REVISION,
	DNET_KEY_SERIAL,
	DNET_KEY_FIELDS,
};

struct dnet_master_config {
	u8 mac;
	u8 choice; /* of I/O connections */
	int inputs, outputs; /* or DNET_ANY_SIZE */
	u16 epr, heartbeat, inhibit;
	u32 timeout_us; /* before unanswered outputs are sent again */
	u32 key[DNET_KEY_FIELDS];
	u8 key_fields; /* a bit for each that counts */
	bool compatible, quick, background;
	bool manual; /* for a socket: no identity is read, and only the owner sends outputs */
};

struct dnet_master;

/* None of these may call into the master. */
struct dnet_master_ops {
	/* Set-up is over and the sizes are known. */
	void (*ready)(struct dnet_master *master);
	/* A change for the worse: master->code and master->detail say what. */
	void (*trouble)(struct dnet_master *master);
	/* The next request to send, and its time limit; @done follows for each. */
	bool (*next)(struct dnet_master *master, struct dnet_request *request, u32 *timeout_ms);
	void (*done)(struct dnet_master *master, const struct dnet_outcome *outcome);
	/* Optional: whether another node may send this through the proxy. */
	bool (*permits)(struct dnet_master *master, const struct rio_cip_address *address);

	/* All of master->inputs is current. */
	void (*inputs)(struct dnet_master *master);
	/* The outputs, or NULL for idle. With @take they are being sent. */
	const u8 *(*outputs)(struct dnet_master *master, bool take);
	/* Not called for a manual master: whether outputs wait, and that those taken arrived. */
	bool (*pending)(struct dnet_master *master);
	void (*delivered)(struct dnet_master *master);
};

enum dnet_source_kind {
	DNET_SOURCE_POLL, /* or the acknowledgment of change-of-state outputs */
	DNET_SOURCE_STROBE,
	DNET_SOURCE_COS,
	DNET_SOURCES,
};

/* A connection on which the device produces. */
struct dnet_source {
	bool active, valid, awaited;
	u16 offset, size, epr;
	ktime_t asked_at;
	struct dnet_timer watchdog;
	struct dnet_collector collector;
};

enum dnet_asker {
	DNET_ASKER_SETUP,
	DNET_ASKER_OWNER,
	DNET_ASKER_PROXY,
	DNET_ASKER_KEEPALIVE,
};

struct dnet_master {
	const struct dnet_master_ops *ops;
	struct dnet_master_config config;
	struct dnet_client client;
	enum dnet_asker asker; /* of the request under way */
	bool answered; /* the last request was, and it was not one of set-up */
	bool started;

	u8 step, tries, clashes;
	ktime_t step_at, keepalive_at;
	u8 releasing; /* choice bits still to be released */
	bool released; /* since the last pause */
	bool group2; /* it had no UCMM when last reached */
	bool hurry; /* so do not ask that first */
	bool token; /* DNET_TOKEN_MASTER is ours */
	bool connected; /* explicit messages can be sent */
	bool allocated, deferred, running;

	u32 identity[DNET_KEY_FIELDS];
	char name[RIO_DNET_NAME_MAX + 1];
	bool identified;
	u8 code; /* enum rio_dnet_code, or 0 */
	u16 refusal; /* DNET_STATUS() behind RIO_DNET_CODE_REFUSED */
	char detail[RIO_DETAIL_SIZE];

	struct dnet_source sources[DNET_SOURCES];
	u16 consumed; /* bytes on the poll connection */
	u16 input_size, output_size;
	bool sent_idle, disordered;
	u8 inputs[DNET_INPUTS_MAX];

	struct dnet_server proxy;
	struct dnet_wire proxy_wire;
	unsigned long proxy_tokens[RIO_DNET_ADDRESSES];
	struct dnet_explicit *proxied; /* whose request went out last */

	struct {
		u64 exchanges, retries, bad_inputs, losses, connects, messages, timeouts, proxied;
	} count;
};

static inline bool dnet_master_can_use(u32 choice)
{
	u32 producer = choice & DNET_CHOICE_PRODUCER;

	return !(choice & ~(RIO_DNET_POLL | RIO_DNET_STROBE | producer | RIO_DNET_NO_ACK)) &&
	       producer != DNET_CHOICE_PRODUCER && (producer || !(choice & RIO_DNET_NO_ACK));
}

/* master.c. Leaves defaults in the config, for the owner to change. */
void dnet_master_init(struct dnet_master *master, const struct dnet_master_ops *ops,
		      const struct dnet_wire *wire);
/* From now on it connects, and reconnects, by itself. */
void dnet_master_start(struct dnet_master *master, ktime_t now);
/* Releases the device, without waiting for an answer. */
void dnet_master_stop(struct dnet_master *master, ktime_t now);
/* Takes the frames from the device, and those of other clients for it. Follow with a run. */
void dnet_master_receive(struct dnet_master *master, const struct dnet_frame *frame, ktime_t now);
ktime_t dnet_master_run(struct dnet_master *master, ktime_t now);

/* For the other files. */
__printf(3, 4) void dnet_master_report(struct dnet_master *master, u8 code, const char *fmt, ...);
/* Ends the explicit connection, and unless @keep_io the I/O too. */
void dnet_master_disconnect(struct dnet_master *master, bool keep_io);
/* The device has stopped answering: start again. */
int dnet_master_request(struct dnet_master *master, const struct dnet_request *request,
			u32 timeout_ms, ktime_t now);
void dnet_master_lose(struct dnet_master *master, u8 code, const char *why, ktime_t now);

/* setup.c */
void dnet_setup_begin(struct dnet_master *master, ktime_t when);
bool dnet_setup_is_done(const struct dnet_master *master);
/* Sends the request of the step that is due, if there is one. */
void dnet_setup_ask(struct dnet_master *master, ktime_t now);
void dnet_setup_answered(struct dnet_master *master, const struct dnet_outcome *outcome,
			 ktime_t now);
void dnet_setup_release(struct dnet_master *master, u8 choice, ktime_t now);

/* key.c: both report what is wrong. The second also lays the images out. */
bool dnet_master_check_key(struct dnet_master *master);
bool dnet_master_check_sizes(struct dnet_master *master);

/* master_io.c */
void dnet_master_io_start(struct dnet_master *master, ktime_t now);
void dnet_master_io_receive(struct dnet_master *master, const struct dnet_frame *frame,
			    ktime_t now);
ktime_t dnet_master_io_run(struct dnet_master *master, ktime_t now);
/* When @kind may be asked again: 0 unless an answer is awaited. */
ktime_t dnet_master_free_at(const struct dnet_master *master, enum dnet_source_kind kind);
void dnet_master_poll(struct dnet_master *master, ktime_t now);
/* Sets its bit in a strobe command that is about to be sent. */
void dnet_master_strobe(struct dnet_master *master, u8 *command, ktime_t now);

/* proxy.c */
void dnet_proxy_init(struct dnet_master *master);
void dnet_proxy_enable(struct dnet_master *master, bool enable);
/* Sends a waiting request on, if there is one. */
void dnet_proxy_ask(struct dnet_master *master, ktime_t now);
void dnet_proxy_answered(struct dnet_master *master, const struct dnet_outcome *outcome,
			 ktime_t now);

#endif
