// SPDX-License-Identifier: GPL-2.0
/* A MAC ID in use on a port, and those who share it. */
#include <linux/slab.h>

#include "port.h"

/* Covered by its port's lock, except for the tokens. */
struct dnet_station {
	struct list_head list;
	struct dnet_access access;
	unsigned int members;
	bool owned, listened;
	bool recover, halted;
	u32 epoch; /* goes up whenever it leaves the bus */
	unsigned long tokens[RIO_DNET_ADDRESSES];
};

#define for_each_station(station, port) list_for_each_entry(station, &(port)->stations, list)

static void send_as_station(void *port, const struct dnet_frame *frame)
{
	dnet_port_queue(port, frame);
}

static void send_as_member(void *context, const struct dnet_frame *frame)
{
	struct dnet_member *member = context;
	struct dnet_station *station = member->station;

	if (!station)
		return;
	spin_lock_bh(&member->port->lock);
	if (station->access.state == DNET_ACCESS_ONLINE && station->epoch == member->epoch)
		dnet_port_queue(member->port, frame);
	spin_unlock_bh(&member->port->lock);
}

/* After anything that may have moved @station on from @before. */
static void review(struct dnet_port *port, struct dnet_station *station,
		   enum dnet_access_state before, ktime_t now)
{
	ktime_t at = station->access.at;

	if (station->access.state != before) {
		station->epoch += before == DNET_ACCESS_ONLINE;
		port->news = true;
	}
	/* Timers far ahead are coarse, so come close first. */
	if (at)
		dnet_port_arm(port, at > now ? nsecs_to_jiffies(at - now) * 7 / 8 + 1 : 1);
}

static void follow(struct dnet_port *port, struct dnet_station *station, ktime_t now)
{
	enum dnet_access_state before = station->access.state;

	/* Taking the interface down and up stands for cycling the network's power. */
	if (port->condition == DNET_DOWN || port->condition == DNET_DETACHED)
		station->halted = false;
	else if (before == DNET_ACCESS_FAULTED)
		return;
	else if (port->condition == DNET_BUS_OFF && !station->recover)
		station->halted = true;

	if (port->condition == DNET_ONLINE && !station->halted)
		dnet_access_start(&station->access, now);
	else
		dnet_access_stop(&station->access);
	review(port, station, before, now);
}

void dnet_stations_follow(struct dnet_port *port)
{
	struct dnet_station *station;
	ktime_t now = ktime_get();

	for_each_station(station, port)
		follow(port, station, now);
}

bool dnet_stations_recover(struct dnet_port *port)
{
	struct dnet_station *station;

	for_each_station(station, port)
		if (!station->halted)
			return true;
	return false;
}

void dnet_stations_receive(struct dnet_port *port, const struct dnet_frame *frame, bool local,
			   ktime_t now)
{
	struct dnet_station *station;

	if (frame->id != DNET_ID_FAULTED_REQUEST &&
	    frame->id != dnet_group2(DNET_G2_CHECK, dnet_id_mac(frame->id)))
		return;

	for_each_station(station, port) {
		enum dnet_access_state before = station->access.state;

		dnet_access_receive(&station->access, frame, local, now);
		review(port, station, before, now);
	}
}

void dnet_stations_run(struct dnet_port *port, ktime_t now)
{
	struct dnet_station *station;

	for_each_station(station, port) {
		enum dnet_access_state before = station->access.state;

		dnet_access_run(&station->access, now);
		review(port, station, before, now);
	}
}

static struct dnet_station *find_station(struct dnet_port *port, u8 mac, bool owner, bool server)
{
	struct dnet_station *station, *found = NULL;

	for_each_station(station, port) {
		if (station->access.wire.mac != mac || (owner && station->owned) ||
		    (server && station->listened))
			continue;
		if (station->access.state != DNET_ACCESS_FAULTED)
			return station;
		if (!owner)
			found = station;
	}
	return found;
}

/* The check tells our own frames by the identity in them, so it cannot tell twins apart. */
static bool has_twin(struct dnet_port *port, const struct dnet_access *access)
{
	struct dnet_station *other;

	for_each_station(other, port)
		if (other->access.wire.mac == access->wire.mac &&
		    other->access.state != DNET_ACCESS_FAULTED &&
		    other->access.config.vendor == access->config.vendor &&
		    other->access.config.serial == access->config.serial)
			return true;
	return false;
}

static struct dnet_station *add_station(struct dnet_port *port, u8 mac,
					const struct dnet_access_config *config)
{
	struct dnet_station *station = kzalloc(sizeof(*station), GFP_ATOMIC);

	if (!station)
		return NULL;
	station->access.wire = (struct dnet_wire){ send_as_station, port, station->tokens, mac };
	station->access.config = *config;
	station->recover = true;
	if (has_twin(port, &station->access))
		dnet_access_fault(&station->access, config->vendor, config->serial);
	else
		follow(port, station, ktime_get());
	list_add_tail(&station->list, &port->stations);
	dnet_port_flush_locked(port);
	return station;
}

int dnet_member_join(struct dnet_member *member, struct dnet_port *port, u8 mac,
		     const struct dnet_access_config *config, bool owner)
{
	struct dnet_station *station;

	spin_lock_bh(&port->lock);
	station = find_station(port, mac, owner, config->movable) ?: add_station(port, mac, config);
	if (station) {
		station->members++;
		station->owned |= owner;
		if (owner)
			station->access.config = *config;
		*member = (struct dnet_member){
			.port = port,
			.station = station,
			.wire = { send_as_member, member, station->tokens, mac },
			.owner = owner,
			.condition = DNET_CHECKING,
			.epoch = station->epoch,
		};
	}
	spin_unlock_bh(&port->lock);
	return station ? 0 : -ENOMEM;
}

/* Listeners cannot be told from here, under the lock of one of them. The timer does it. */
static void spread_news(struct dnet_port *port)
{
	port->news = true;
	dnet_port_arm(port, 0);
}

void dnet_member_leave(struct dnet_member *member)
{
	struct dnet_station *station = member->station;
	struct dnet_port *port = member->port;

	if (!station)
		return;

	spin_lock_bh(&port->lock);
	if (member->listening) {
		station->listened = false;
		spread_news(port);
	}
	if (member->owner) {
		station->owned = false;
		station->recover = true;
		station->access.config.movable = false;
	}
	if (!--station->members) {
		list_del(&station->list);
		kfree(station);
	}
	dnet_port_flush_locked(port);
	spin_unlock_bh(&port->lock);
	member->station = NULL;
	member->condition = DNET_CHECKING;
}

static enum dnet_condition condition_of(const struct dnet_port *port,
					const struct dnet_station *station)
{
	if (station->access.state == DNET_ACCESS_FAULTED)
		return DNET_DUPLICATE;
	if (station->halted)
		return DNET_HALTED;
	if (port->condition != DNET_ONLINE)
		return port->condition;
	return station->access.state == DNET_ACCESS_ONLINE ? DNET_ONLINE : DNET_CHECKING;
}

bool dnet_member_sync(struct dnet_member *member)
{
	struct dnet_station *station = member->station;
	bool renewed;

	spin_lock_bh(&member->port->lock);
	renewed = member->epoch != station->epoch;
	member->epoch = station->epoch;
	member->condition = condition_of(member->port, station);
	member->wire.mac = station->access.wire.mac;
	member->may_serve = member->listening || (member->owner && !station->listened);
	member->rival_vendor = station->access.rival_vendor;
	member->rival_serial = station->access.rival_serial;
	spin_unlock_bh(&member->port->lock);
	return renewed;
}

void dnet_member_configure(struct dnet_member *member, bool quick, bool recover)
{
	spin_lock_bh(&member->port->lock);
	member->station->access.config.quick = quick;
	member->station->recover = recover;
	spin_unlock_bh(&member->port->lock);
}

int dnet_member_listen(struct dnet_member *member)
{
	struct dnet_station *station = member->station;

	spin_lock_bh(&member->port->lock);
	/* Only a presented node is movable, and its backend is its server. */
	member->listening = !station->listened && !station->access.config.movable;
	if (member->listening) {
		station->listened = true;
		spread_news(member->port);
	}
	spin_unlock_bh(&member->port->lock);
	return member->listening ? 0 : -EADDRINUSE;
}

bool dnet_member_has_owner(struct dnet_member *member)
{
	return READ_ONCE(member->station->owned);
}
