// SPDX-License-Identifier: GPL-2.0
/* A scanner link: a master for each node, and the scan over them. */
#include "link.h"

#define DEFAULT_INTERSCAN_US 10000
#define DEFAULT_TIMEOUT_US 50000
#define DEFAULT_BACKGROUND 5
#define DEVICE_TYPE_COMMUNICATIONS 12
#define FACTORY_ADDRESS 63
#define PING_MS 5000
#define JOIN_RETRY_MS 100

static struct dnet_node *node_of(struct dnet_master *master)
{
	return container_of(master, struct dnet_node, remote.master);
}

static void fail_queue(struct dnet_remote *remote)
{
	struct rio_request *req;
	LIST_HEAD(doomed);

	list_splice_init(&remote->queue, &doomed);
	while ((req = list_first_entry_or_null(&doomed, struct rio_request, list)))
		rio_request_complete(req, -ENOLINK);
}

static void on_ready(struct dnet_master *master)
{
	struct rio_object *obj = &node_of(master)->node->obj;

	rio_image_resize(obj, RIO_IMAGE_INPUTS, master->input_size);
	rio_image_resize(obj, RIO_IMAGE_OUTPUTS, master->output_size);
	if (master->running)
		dnet_scan_wake(&dnet_link_of(obj)->scanner.scan);
	else
		rio_set_online(obj);
	rio_link_schedule(obj->link, ktime_get());
}

static void on_trouble(struct dnet_master *master)
{
	static const struct {
		u8 state, reason;
	} meanings[] = {
		[RIO_DNET_CODE_STOPPED] = { RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT },
		[RIO_DNET_CODE_KEY] = { RIO_STATE_FAULTED, RIO_REASON_KEY },
		[RIO_DNET_CODE_SIZE] = { RIO_STATE_FAULTED, RIO_REASON_SIZE },
		[RIO_DNET_CODE_ABSENT] = { RIO_STATE_OFFLINE, RIO_REASON_NO_REPLY },
		[RIO_DNET_CODE_FRAGMENT] = { RIO_STATE_OFFLINE, RIO_REASON_PROTOCOL },
		[RIO_DNET_CODE_REFUSED] = { RIO_STATE_FAULTED, RIO_REASON_REFUSED },
		[RIO_DNET_CODE_DATA_SIZE] = { RIO_STATE_FAULTED, RIO_REASON_SIZE },
		[RIO_DNET_CODE_DEVICE_IDLE] = { RIO_STATE_OFFLINE, RIO_REASON_REQUESTED },
	};
	struct dnet_node *dn = node_of(master);
	struct rio_object *obj = &dn->node->obj;
	u8 stranger = DNET_NO_MAC;
	ktime_t now = ktime_get();
	char hint[48] = "";

	if (master->code == RIO_DNET_CODE_ABSENT)
		stranger = dnet_link_stranger(dnet_link_of(obj), now);
	if (stranger != DNET_NO_MAC)
		snprintf(hint, sizeof(hint), "; node %u is on the bus but not configured",
			 stranger);
	if (obj->map->code != master->code)
		rio_link_schedule(obj->link, now);
	rio_set_state(obj, meanings[master->code].state, meanings[master->code].reason,
		      master->code, "%s%s", master->detail, hint);
	if (!master->connected)
		fail_queue(&dn->remote);
}

static bool on_next(struct dnet_master *master, struct dnet_request *request, u32 *timeout_ms)
{
	struct dnet_remote *remote = &node_of(master)->remote;
	struct rio_request *req = list_first_entry_or_null(&remote->queue, struct rio_request,
							   list);

	if (!req)
		return false;

	list_del_init(&req->list);
	remote->active = req;
	*request = (struct dnet_request){ req->msg.address.cip, req->msg.data, req->msg.size };
	*timeout_ms = clamp_t(s64, ktime_ms_delta(req->deadline, ktime_get()), 1, U32_MAX);
	return true;
}

static void on_done(struct dnet_master *master, const struct dnet_outcome *outcome)
{
	struct dnet_remote *remote = &node_of(master)->remote;
	const struct dnet_reply *reply = &outcome->reply;
	struct rio_request *req = remote->active;

	if (!req)
		return;

	remote->active = NULL;
	req->msg.status = DNET_GENERAL(reply->status);
	req->msg.extended_status = DNET_ADDITIONAL(reply->status);
	req->msg.size = reply->size;
	if (reply->size)
		memcpy(req->msg.data, reply->data, reply->size);
	rio_request_complete(req, outcome->err ?: reply->status ? -EREMOTEIO : 0);
}

static bool on_permits(struct dnet_master *master, const struct rio_cip_address *address)
{
	struct rio_object *obj = &node_of(master)->node->obj;
	struct rio_message *msg = &dnet_link_of(obj)->scanner.scratch;

	msg->type = RIO_MESSAGE_CIP;
	msg->address.cip = *address;
	return !(obj->claim || obj->link->obj.claim) || rio_message_reads_only(msg);
}

static void on_inputs(struct dnet_master *master)
{
	struct dnet_node *dn = node_of(master);

	rio_node_receive(dn->node, master->inputs);
	dnet_files_show_inputs(dn);
	rio_set_online(&dn->node->obj);
}

static const u8 *on_outputs(struct dnet_master *master, bool take)
{
	struct rio_node *node = node_of(master)->node;
	const u8 *data = take ? rio_node_outgoing(node) :
				rio_image_data(&node->obj, RIO_IMAGE_OUTPUTS);

	if (take && master->config.choice & (RIO_DNET_POLL | RIO_DNET_STROBE) &&
	    !master->config.background)
		rio_node_cycle(node, dnet_link_of(&node->obj)->scanner.resumed_at);
	return rio_node_mode(node) == RIO_MODE_RUN ? data : NULL;
}

static bool on_pending(struct dnet_master *master)
{
	return rio_node_pending(node_of(master)->node);
}

static void on_delivered(struct dnet_master *master)
{
	rio_node_delivered(node_of(master)->node);
}

static const struct dnet_master_ops master_ops = {
	.ready = on_ready,
	.trouble = on_trouble,
	.next = on_next,
	.done = on_done,
	.permits = on_permits,
	.inputs = on_inputs,
	.outputs = on_outputs,
	.pending = on_pending,
	.delivered = on_delivered,
};

int dnet_scanner_submit(struct rio_request *req)
{
	struct rio_node *node = rio_node_of(req->obj);
	struct dnet_remote *remote;

	if (!node || !rio_is_scanner(req->obj) || req->msg.type != RIO_MESSAGE_CIP ||
	    req->msg.address.cip.port)
		return -EOPNOTSUPP;

	/* Wait for a connection only if one is to be expected. */
	remote = &dnet_node_of(node)->remote;
	if (!rio_node_enabled(node) || !rio_is_online(&req->obj->link->obj))
		return -ENOLINK;
	if (!remote->master.connected && !remote->master.running &&
	    req->obj->map->reason != RIO_REASON_STARTING)
		return -ENOLINK;
	list_add_tail(&req->list, &remote->queue);
	return 0;
}

void dnet_scanner_cancel(struct rio_request *req)
{
	struct dnet_remote *remote = &dnet_node_of(rio_node_of(req->obj))->remote;

	if (remote->active == req)
		remote->active = NULL;
}

static const struct dnet_slave_ops own_ops;

static int link_init(struct dnet_link *dl, const struct rio_setup *setup)
{
	struct dnet_scanner *scanner = &dl->scanner;
	struct rio_dnet_identity *identity = &scanner->slave.config.identity;

	scanner->member.wire.mac = rio_setup_u32(setup, RIO_DNET_LINK_A_ADDRESS, 0);
	scanner->timeout_us = rio_setup_u32(setup, RIO_DNET_LINK_A_TIMEOUT_US, DEFAULT_TIMEOUT_US);
	scanner->scan.wire = &scanner->member.wire;
	scanner->scan.interscan_us = rio_setup_u32(setup, RIO_DNET_LINK_A_INTERSCAN_US,
						   DEFAULT_INTERSCAN_US);
	scanner->scan.background = rio_setup_u32(setup, RIO_DNET_LINK_A_BACKGROUND,
						 DEFAULT_BACKGROUND);

	dnet_slave_init(&scanner->slave, &own_ops, &scanner->member.wire);
	scanner->slave.config.rate = dl->rate;
	identity->vendor = rio_setup_u32(setup, RIO_DNET_LINK_A_VENDOR, 0);
	identity->serial = rio_setup_u32(setup, RIO_DNET_LINK_A_SERIAL,
					 dnet_default_serial(&dl->link->obj));
	identity->device_type = DEVICE_TYPE_COMMUNICATIONS;
	strscpy(identity->name, "rio scanner", sizeof(identity->name));
	dnet_files_init(dl);
	return 0;
}

static void declare(struct rio_object *obj, u32 id, int size, u32 most)
{
	if (size == DNET_ANY_SIZE)
		rio_image_declare(obj, id, 0, most);
	else
		rio_image_declare(obj, id, size, size);
}

static int node_init(struct dnet_node *dn, const struct rio_setup *setup)
{
	struct dnet_scanner *scanner = &dnet_link_of(&dn->node->obj)->scanner;
	struct dnet_master_config *config = &dn->remote.master.config;
	int err;

	INIT_LIST_HEAD(&dn->remote.queue);
	dnet_master_init(&dn->remote.master, &master_ops, &scanner->member.wire);
	config->timeout_us = scanner->timeout_us;
	dn->remote.epr_given = setup->attrs[RIO_DNET_NODE_A_EPR_MS];
	err = dnet_settings_master(config, setup);
	if (err)
		return err;

	declare(&dn->node->obj, RIO_IMAGE_INPUTS, config->inputs, DNET_INPUTS_MAX);
	declare(&dn->node->obj, RIO_IMAGE_OUTPUTS, config->outputs, DNET_OUTPUTS_MAX);
	return dnet_files_map(dn, setup);
}

static void node_stop(struct dnet_node *dn)
{
	if (!dn->remote.master.started)
		return;

	dnet_link_of(&dn->node->obj)->scanner.scan.masters[dn->node->address] = NULL;
	dnet_master_stop(&dn->remote.master, ktime_get());
	fail_queue(&dn->remote);
}

static void run_node(struct dnet_link *dl, struct dnet_node *dn, ktime_t now)
{
	struct dnet_master *master = &dn->remote.master;
	struct rio_node *node = dn->node;
	u64 *counters = node->obj.counters;

	if (!rio_node_enabled(node) || !rio_is_online(&dl->link->obj)) {
		node_stop(dn);
		return;
	}
	if (!master->started) {
		dl->scanner.scan.masters[node->address] = master;
		dnet_master_start(master, now);
		rio_set_state(&node->obj, RIO_STATE_CONNECTING, RIO_REASON_STARTING,
			      RIO_DNET_CODE_STARTING, "connecting");
	}
	if (master->connected && !master->running && !dn->remote.epr_given)
		master->config.epr = dnet_scan_epr(&dl->scanner.scan);
	rio_link_schedule(dl->link, dnet_master_run(master, now));

	counters[DNET_NODE_EXCHANGES] = master->count.exchanges;
	counters[DNET_NODE_RETRIES] = master->count.retries;
	counters[DNET_NODE_BAD_DATA] = master->count.bad_inputs;
	counters[DNET_NODE_CONNECTS] = master->count.connects;
	counters[DNET_NODE_LOSSES] = master->count.losses;
	counters[DNET_NODE_MESSAGES] = master->count.messages;
	counters[DNET_NODE_MESSAGE_TIMEOUTS] = master->count.timeouts;
	counters[DNET_NODE_PROXIED] = master->count.proxied;
}

/* Returns when to go on. */
static ktime_t scan_on(struct dnet_link *dl, ktime_t now)
{
	struct dnet_progress progress = dnet_port_progress(dl->port);
	ktime_t next;

	while (dnet_scan_step(&dl->scanner.scan, progress, now, &next)) {
		/* A frame that somebody else is just queueing may count or not. */
		progress.queued = data_race(dl->port->head);
	}
	return next;
}

void dnet_scanner_resume(struct dnet_link *dl, ktime_t now)
{
	struct dnet_scan *scan = &dl->scanner.scan;
	ktime_t next;

	dl->scanner.resumed_at = now;
	scan->idle = dl->link->obj.map->mode != RIO_MODE_RUN;
	next = scan_on(dl, now);
	/* Without a pause, the next scan need not wait for a tick. */
	if (next <= now)
		next = scan_on(dl, now);
	rio_link_schedule(dl->link, next);
	if (dl->link->obj.counters[DNET_LINK_SCANS] == scan->count)
		return;
	dl->link->obj.counters[DNET_LINK_SCANS] = scan->count;
	dnet_files_show_scans(dl);
}

static void sync(struct dnet_link *dl, enum dnet_condition port, ktime_t now)
{
	struct dnet_scanner *scanner = &dl->scanner;
	struct dnet_member *member = &scanner->member;
	struct dnet_access_config config = {
		.vendor = scanner->slave.config.identity.vendor,
		.serial = scanner->slave.config.identity.serial,
	};
	struct rio_node *node;
	bool renewed;

	if (!member->station &&
	    dnet_member_join(member, dl->port, member->wire.mac, &config, true)) {
		rio_link_schedule(dl->link, ktime_add_ms(now, JOIN_RETRY_MS));
		return;
	}
	renewed = dnet_member_sync(member);
	if (renewed || !member->may_serve)
		dnet_slave_stop(&scanner->slave);
	if (renewed) {
		dnet_show_condition(&dl->link->obj, member->condition ?: DNET_CHECKING, member);
		rio_for_each_node(node, dl->link)
			node_stop(node->priv);
	}
	dnet_show_condition(&dl->link->obj, member->condition, member);
	scanner->slave.config.bus_offs = min_t(u64, dl->link->obj.counters[DNET_LINK_BUS_OFFS],
					       U8_MAX);
}

void dnet_scanner_leave(struct dnet_link *dl)
{
	dnet_slave_stop(&dl->scanner.slave);
	dnet_member_leave(&dl->scanner.member);
}

static void deliver(struct dnet_link *dl, u8 mac, const struct dnet_frame *frame, ktime_t now)
{
	struct dnet_node *dn;

	if (mac == DNET_NO_MAC || !dl->nodes[mac])
		return;
	dn = dl->nodes[mac]->priv;
	dnet_master_receive(&dn->remote.master, frame, now);
	run_node(dl, dn, now);
}

bool dnet_scanner_take_inputs(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = frame->id & DNET_MAC_MASK;
	struct dnet_scan *scan = &dl->scanner.scan;
	struct dnet_master *master = scan->masters[mac];
	u64 *counters;

	if (frame->id != dnet_group1(DNET_G1_POLL, mac) || !master || !master->running ||
	    master->config.choice != RIO_DNET_POLL || !rio_is_online(&node_of(master)->node->obj))
		return false;

	/* This only puts the watchdog off, so the tick that is planned comes soon enough. */
	dnet_master_io_receive(master, frame, now);
	dl->heard[mac] = now;
	counters = node_of(master)->node->obj.counters;
	counters[DNET_NODE_EXCHANGES] = master->count.exchanges;
	counters[DNET_NODE_RETRIES] = master->count.retries;
	counters[DNET_NODE_BAD_DATA] = master->count.bad_inputs;
	/* A scan that is under way waits only for echoes. */
	if (scan->phase == DNET_SCAN_PAUSED) {
		dnet_scan_hear(scan, now);
		dnet_scan_wake(scan);
		dnet_scanner_resume(dl, now);
	}
	return true;
}

static void receive(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now)
{
	u8 source = dnet_frame_source(frame), destination = dnet_frame_destination(frame);
	struct dnet_scanner *scanner = &dl->scanner;

	if (!rio_is_online(&dl->link->obj))
		return;

	dnet_scan_hear(&scanner->scan, now);
	deliver(dl, source, frame, now);
	if (destination == scanner->member.wire.mac && scanner->member.may_serve) {
		dnet_slave_receive(&scanner->slave, frame, now);
		rio_link_schedule(dl->link, dnet_slave_run(&scanner->slave, now));
	} else if (dnet_id_group(frame->id) != 2 && destination != source) {
		deliver(dl, destination, frame, now);
	}
	if (source != DNET_NO_MAC && dl->nodes[source] && dnet_id_group(frame->id) == 1)
		dnet_scan_wake(&scanner->scan);
	dnet_scanner_resume(dl, now);
}

/* A spare comes from the factory at one address, and says nothing there unless it is asked. */
static void look_for_spare(struct dnet_link *dl, ktime_t now)
{
	struct dnet_scanner *scanner = &dl->scanner;

	if (now < scanner->ping_at || dl->nodes[FACTORY_ADDRESS] ||
	    scanner->member.wire.mac == FACTORY_ADDRESS)
		return;
	scanner->ping_at = ktime_add_ms(now, PING_MS);
	dnet_client_ping(&scanner->member.wire, FACTORY_ADDRESS);
}

static void tick(struct dnet_link *dl, ktime_t now)
{
	struct rio_node *node;

	if (!dl->scanner.member.station)
		sync(dl, DNET_ONLINE, now);
	rio_for_each_node(node, dl->link) {
		run_node(dl, node->priv, now);
		if (node->obj.map->code == RIO_DNET_CODE_ABSENT)
			look_for_spare(dl, now);
	}
	if (rio_is_online(&dl->link->obj)) {
		rio_link_schedule(dl->link, dnet_slave_run(&dl->scanner.slave, now));
		dnet_scanner_resume(dl, now);
	}
	dnet_files_refresh(dl);
}

const struct dnet_role dnet_scanner_role = {
	.link_init = link_init,
	.node_init = node_init,
	.node_stop = node_stop,
	.sync = sync,
	.receive = receive,
	.tick = tick,
};
