/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What links and sockets share: a port for each CAN interface, and on it a station
 * for each MAC ID in use. A port outlives its interface, and takes the next one of
 * the same name in the same namespace.
 *
 * Locking: RTNL covers the list of ports, their listeners and their interfaces. A
 * port's spinlock nests inside the locks of links and sockets, so listeners are
 * called without it, under RCU.
 */
#ifndef _RIO_DNET_PORT_H
#define _RIO_DNET_PORT_H

#include <linux/netdevice.h>
#include <linux/timer.h>
#include <linux/workqueue.h>

#include "logic/access.h"
#include "logic/scan.h"

/* Room for the longest poll response of every node at once. */
#define DNET_RING_FRAMES 4096

/* The first five are a port's. */
enum dnet_condition {
	DNET_ONLINE,
	DNET_DETACHED,
	DNET_DOWN,
	DNET_BUS_OFF,
	DNET_UNHEARD, /* nobody acknowledges our frames */
	DNET_CHECKING,
	DNET_DUPLICATE,
	DNET_HALTED, /* by a bus-off that it was told not to recover from */
};

struct dnet_port_stats {
	u64 sent, dropped, error_frames, bus_offs, overruns;
	atomic64_t received, bits; /* the second: for how long all frames have kept the bus */
	u8 tx_errors, rx_errors; /* the controller's counters, as last reported */
};

struct can_frame;

struct dnet_listener {
	struct list_head list;
	u32 attachment; /* the port's count of interfaces, when it was opened */
	/* Every frame on the bus, our own too. */
	void (*receive)(struct dnet_listener *listener, const struct dnet_frame *frame,
			ktime_t now);
	/* Optional: those and error frames too, before anything acts on them. */
	void (*overhear)(struct dnet_listener *listener, const struct can_frame *cf, bool local);
	/* Optional, under the port's lock: whether it can do without some of its own polls. */
	bool (*spares_echoes)(struct dnet_listener *listener);
	/* The condition of the port or of a station may have changed. */
	void (*changed)(struct dnet_listener *listener);
	/* Optional: the statistics or the transmit queue changed without a frame. */
	void (*stirred)(struct dnet_listener *listener);
};

struct dnet_port {
	struct list_head list, listeners;
	u64 net_cookie;
	char name[IFNAMSIZ];
	netdevice_tracker tracker;
	struct sock *sk; /* owns our frames, so that their echoes can be told and counted */
	struct timer_list timer;
	struct delayed_work restart;
	wait_queue_head_t drained;

	spinlock_t lock; /* covers the rest, and the stations */
	struct net_device *dev; /* changes under RTNL too */
	enum dnet_condition condition;
	bool dead;
	bool news; /* for the listeners */
	u32 attachments;
	u32 bit_ns; /* 0 on a virtual interface; may be read without the lock */
	struct list_head stations;
	struct dnet_port_stats stats;

	u32 head, tail; /* of the ring: frames ever queued, and ever handed on */
	u32 in_flight; /* handed on and not yet echoed */
	u32 echoing; /* of those, being shown to the listeners */
	u32 silent; /* a bit for each of those, the oldest lowest, that will have no echo */
	u32 idle_ticks; /* of the timer, with frames in flight and no echo */
	struct dnet_frame ring[DNET_RING_FRAMES];
};

/* One user of a MAC ID. It belongs to its link or socket, under whose lock it is used. */
struct dnet_member {
	struct dnet_port *port;
	struct dnet_station *station; /* NULL unless it has joined */
	struct dnet_wire wire; /* drops frames unless the station is online */
	bool owner, listening;

	/* As of the last dnet_member_sync(). */
	enum dnet_condition condition;
	u32 epoch;
	bool may_serve; /* the UCMM is this member's to answer */
	u16 rival_vendor;
	u32 rival_serial;
};

/*
 * port.c: these may sleep. The interface goes by @name, or if that is NULL by @ifindex.
 * *@result is set before the listener is first called.
 */
int dnet_port_open(struct net *net, const char *name, int ifindex, struct dnet_listener *listener,
		   struct dnet_port **result);
/* Afterwards the listener is called no more. */
void dnet_port_close(struct dnet_port *port, struct dnet_listener *listener);
int dnet_port_init(void);
void dnet_port_exit(void);

/* The port's own, among those that the CAN core has for the interface. */
#define DNET_PORT_RECEIVERS 2

/* With the port's lock; the second drops it, and tells the listeners any news. */
void dnet_port_set_condition(struct dnet_port *port, enum dnet_condition condition);
void dnet_port_unlock(struct dnet_port *port);
/* With the lock: run the timer within @ticks jiffies. */
void dnet_port_arm(struct dnet_port *port, unsigned long ticks);

/* transmit.c: queued frames go out at the next flush. */
void dnet_port_flush(struct dnet_port *port);
struct dnet_progress dnet_port_progress(struct dnet_port *port);
/* With the port's lock. */
void dnet_port_queue(struct dnet_port *port, const struct dnet_frame *frame);
void dnet_port_flush_locked(struct dnet_port *port);
void dnet_port_discard(struct dnet_port *port);
/* An echo has come, and once the listeners have seen it, is done with. */
void dnet_port_echoing(struct dnet_port *port);
void dnet_port_echoed(struct dnet_port *port);
/* From the timer. True if it moved the queue along. */
bool dnet_port_watch(struct dnet_port *port);

/*
 * station.c. A scanner or a presented node is an @owner: it shares its station with
 * sockets, but meets another owner of its MAC ID on the bus, as a duplicate.
 */
int dnet_member_join(struct dnet_member *member, struct dnet_port *port, u8 mac,
		     const struct dnet_access_config *config, bool owner);
void dnet_member_leave(struct dnet_member *member);
/* True if connections made before the call are void. */
bool dnet_member_sync(struct dnet_member *member);
/* For an owner: quick connect, and whether to come back from bus-off. */
void dnet_member_configure(struct dnet_member *member, bool quick, bool recover);
/* For a socket: take over the serving of connections from a scanner, or from nobody. */
int dnet_member_listen(struct dnet_member *member);
bool dnet_member_has_owner(struct dnet_member *member);

/* With the port's lock. */
void dnet_stations_follow(struct dnet_port *port);
void dnet_stations_receive(struct dnet_port *port, const struct dnet_frame *frame, bool local,
			   ktime_t now);
void dnet_stations_run(struct dnet_port *port, ktime_t now);
/* Whether any station wants the controller back after a bus-off. */
bool dnet_stations_recover(struct dnet_port *port);

#endif
