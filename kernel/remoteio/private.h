/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Remote I/O between the core, the tty and the protocol logic. The link's spinlock
 * covers all of this, and is held in every function that is not marked "may sleep".
 */
#ifndef _RIO_REMOTEIO_PRIVATE_H
#define _RIO_REMOTEIO_PRIVATE_H

#include <linux/leds.h>

#include "logic/mfile.h"
#include "logic/responder.h"
#include "remoteio.h"
#include "tty/tty.h"

enum rio_cable_counter {
	RIO_CABLE_SENT,
	RIO_CABLE_RECEIVED,
	RIO_CABLE_BAD_FRAMES,
	RIO_CABLE_SEND_ERRORS,
	RIO_CABLE_SCANS,
	RIO_CABLE_TIMEOUTS,
	RIO_CABLE_LATE_REPLIES,
};

enum rio_rack_counter {
	RIO_RACK_EXCHANGES,
	RIO_RACK_RETRIES,
	RIO_RACK_LOSSES,
	RIO_RACK_BLOCK_TRANSFERS,
	RIO_RACK_BLOCK_ERRORS,
};

/* A block transfer for a request of the core's. */
struct rio_call {
	struct rio_transfer transfer;
	struct rio_request *req; /* NULL while it is free */
};

struct rio_cyclic {
	struct rio_transfer transfer; /* its station is NULL while it is free */
	enum rio_remoteio_cyclic_kind kind;
	u32 image;
	s64 interval_ns;
	ktime_t due;
	bool live; /* its node has started */
	bool pending, succeeded, failing;
	u8 data[RIO_BLOCK_BYTES];
};

/* A node's private state; the union goes by what the link does with the node. */
struct rio_rack {
	struct rio_node *node;
	struct rio_place place;
	u8 snapshot[RIO_PLACE_BYTES]; /* the outgoing image, kept whole over its logical devices */
	union {
		struct {
			struct rio_station station;
			struct rio_resets resets;
			enum rio_frame_kind command; /* goes with @snapshot */
			bool decides; /* remote output reset is off by default */
			bool m0_inhibit; /* it is M0 that wants it inhibited */
			struct rio_call calls[RIO_REMOTEIO_BUFFERS];
		};
		struct {
			struct rio_responder responder;
			struct rio_request req; /* with the backend */
			int last_part;
			u32 other_baud; /* what it is set to, if that is not the link's */
			bool restarting, misplaced;
		};
		struct {
			struct rio_silence silence;
			u16 slots; /* at which block transfers have been seen */
		};
	};
};

enum rio_lamp_id {
	RIO_LAMP_FAULT,
	RIO_LAMP_COMM_GREEN,
	RIO_LAMP_COMM_RED,
	RIO_LAMPS
};

struct rio_lamp {
	struct led_trigger trigger;
	struct rio_link *link;
	char name[RIO_NAME_SIZE + sizeof("rio--comm-green")];
	bool registered, lit;
};

/* A link's private state. */
struct rio_cable {
	struct rio_tty port;
	u32 baud;
	struct rio_deframer deframer;
	struct rio_frame heard, spoken;
	u8 wire[RIO_FRAME_WIRE];

	/* Scanner. */
	struct rio_scan scan;
	bool complementary; /* by the link's own setting */
	struct rio_cyclic cyclics[RIO_REMOTEIO_BUFFERS];
	unsigned int cyclic_count; /* those that are live */
	struct rio_buffer buffers[RIO_REMOTEIO_BUFFERS];
	u32 buffers_pending; /* a bit for each whose status may yet change */

	/* Adapter and monitor. */
	s64 silence_ns, reply_delay_ns;
	bool reply_waiting; /* in @spoken, until @reply_at */
	ktime_t reply_at;
	bool monitors;
	struct rio_frame overheard; /* the last request */
	DECLARE_BITMAP(learning, RIO_REMOTEIO_ADDRESSES); /* asked of the core, until @learn_at */
	ktime_t learn_at;

	/* Discovery. */
	struct rio_remoteio_sighting seen[RIO_REMOTEIO_ADDRESSES];
	u32 heard_flags;
	bool discovering, visiting; /* the second at another speed than the link's */

	struct rio_lamp lamps[RIO_LAMPS];
	unsigned int lamp_users;
};

static inline struct rio_cable *rio_cable(const struct rio_link *link)
{
	return link->priv;
}

static inline struct rio_rack *rio_rack(const struct rio_node *node)
{
	return node->priv;
}

static inline struct rio_node *rio_station_node(const struct rio_station *station)
{
	return container_of(station, struct rio_rack, station)->node;
}

static inline u32 rio_rack_size(const struct rio_rack *rack)
{
	return rack->place.quarters * RIO_QUARTER_BYTES;
}

/* A byte of a node's image as group and slot, with groups counted from the node's first rack. */
static inline struct rio_block_address rio_rack_slot(const struct rio_rack *rack, unsigned int byte)
{
	return (struct rio_block_address){
		.group = RIO_REMOTEIO_GROUP(rack->place.address) + byte / 2,
		.slot = byte % 2,
	};
}

static inline bool rio_cable_put(struct rio_object *obj, u32 id, u32 offset, const void *data,
				 u32 size)
{
	return rio_image_store(obj,
			       &(struct rio_write){
				       .id = id, .offset = offset, .size = size, .data = data });
}

/* bus.c: send cable->spoken, and return when it will have left. */
ktime_t rio_cable_speak(struct rio_link *link, ktime_t now);

/* settings.c: may sleep. */
extern const struct nla_policy rio_cable_policy[RIO_REMOTEIO_LINK_A_MAX + 1];
extern const struct nla_policy rio_rack_policy[RIO_REMOTEIO_NODE_A_MAX + 1];
int rio_cable_init(struct rio_link *link, const struct rio_setup *setup);
int rio_rack_init(struct rio_node *node, const struct rio_setup *setup);
/* In either context: the rule that @node would break at @place. */
enum rio_rule rio_rack_check_place(const struct rio_node *node, const struct rio_place *place);

/* scanner.c */
void rio_scanner_run(struct rio_link *link, ktime_t now);
void rio_scanner_start_node(struct rio_node *node);
void rio_scanner_stop_node(struct rio_node *node);
void rio_scanner_set_mode(struct rio_link *link, enum rio_mode old);
void rio_scanner_inhibit(struct rio_node *node, bool inhibit);
void rio_scanner_set_inhibit(struct rio_node *node);
enum rio_frame_kind rio_scanner_command(const struct rio_node *node);

/* block.c */
int rio_block_submit(struct rio_request *req);
void rio_block_cancel(struct rio_request *req);
/* Count a finished transfer and, if it failed and @tell, say so in an event. */
void rio_block_account(const struct rio_transfer *transfer, bool tell);

/* cyclic.c. The first may sleep. */
extern const struct nla_policy rio_cyclic_policy[RIO_REMOTEIO_CYCLIC_A_MAX + 1];
int rio_cyclic_init(struct rio_node *node, const struct nlattr *list,
		    struct netlink_ext_ack *extack);
void rio_cyclic_start(struct rio_node *node);
void rio_cyclic_stop(struct rio_node *node);
void rio_cyclic_run(struct rio_link *link, ktime_t now);
int rio_cyclic_write(struct rio_node *node, const struct rio_write *write);

/* images.c: the scanner link's inputs and outputs. */
void rio_images_take_inputs(struct rio_node *node);
void rio_images_take_outputs(struct rio_link *link);
int rio_images_write(struct rio_link *link, const struct rio_file *writer,
		     const struct rio_write *write);

/* files.c: its G, M0 and M1 files. */
void rio_files_restore(struct rio_link *link);
void rio_files_show_control(struct rio_link *link);
void rio_files_show_status(struct rio_link *link);
void rio_files_show_buffers(struct rio_link *link);
void rio_files_cancel(struct rio_link *link, const struct rio_station *only, int code);
void rio_files_forget_node(struct rio_node *node);
int rio_files_write(struct rio_link *link, const struct rio_file *writer,
		    const struct rio_write *write);

/* adapter.c */
void rio_adapter_hear(struct rio_link *link, const struct rio_frame *frame, ktime_t now);
void rio_adapter_tick(struct rio_node *node, ktime_t now);
void rio_adapter_speak(struct rio_link *link, ktime_t now);
void rio_adapter_reset(struct rio_node *node);
void rio_adapter_set_inhibit(struct rio_node *node);
int rio_adapter_restart(struct rio_node *node, const u32 *address);
/* May sleep, under no lock. */
int rio_adapter_set_switches(struct rio_object *obj, struct rio_file *file, const void __user *arg);
/* For a node that is presented or observed: say that it has not been scanned, or no longer is. */
void rio_rack_await_scanner(struct rio_node *node);
void rio_rack_lose_scanner(struct rio_node *node);

/* monitor.c. The first may sleep. */
void rio_monitor_declare(struct rio_node *node);
void rio_monitor_hear(struct rio_link *link, const struct rio_frame *frame, ktime_t now);
void rio_monitor_tick(struct rio_node *node, ktime_t now);
/* Delete the learned nodes that lie in the way of @place, other than @keep. */
void rio_monitor_make_room(struct rio_link *link, const struct rio_place *place,
			   const struct rio_node *keep);

/* discover.c. The second may sleep, under no lock. */
void rio_discover_note(struct rio_link *link, const struct rio_frame *frame);
int rio_discover_ioctl(struct rio_link *link, struct rio_file *file, void __user *arg);

/* indicator.c. Registering and unregistering may sleep. */
void rio_indicators_get(const struct rio_link *link, struct rio_remoteio_indicators *indicators);
#ifdef CONFIG_LEDS_TRIGGERS
void rio_lamps_register(struct rio_link *link);
void rio_lamps_unregister(struct rio_link *link);
void rio_lamps_update(struct rio_link *link, ktime_t now);
#else
#define rio_lamps_register(link) ((void)(link))
#define rio_lamps_unregister(link) ((void)(link))
#define rio_lamps_update(link, now) ((void)(link))
#endif

#endif
