// SPDX-License-Identifier: GPL-2.0
/* An adapter link: each node is a slave, with a MAC ID of its own. */
#include "link.h"

#define JOIN_RETRY_MS 100

static struct dnet_node *node_of(struct dnet_slave *slave)
{
	return container_of(slave, struct dnet_node, local.slave);
}

static const u8 *on_inputs(struct dnet_slave *slave, bool take)
{
	struct rio_node *node = node_of(slave)->node;
	const u8 *data;

	if (!take)
		return rio_image_data(&node->obj, RIO_IMAGE_INPUTS);
	data = rio_node_outgoing(node);
	rio_node_delivered(node);
	return data;
}

static bool on_pending(struct dnet_slave *slave)
{
	return rio_node_pending(node_of(slave)->node);
}

static void on_outputs(struct dnet_slave *slave, const u8 *data)
{
	struct rio_node *node = node_of(slave)->node;

	node->obj.counters[DNET_NODE_EXCHANGES]++;
	node->obj.counters[DNET_NODE_CONNECTS] += !rio_is_online(&node->obj);
	rio_node_cycle(node, ktime_get());
	if (data)
		rio_node_receive(node, data);
	rio_node_follow(node, data ? RIO_MODE_RUN : RIO_MODE_PROGRAM, false);
	rio_set_online(&node->obj);
}

static void on_lost(struct dnet_slave *slave, bool timed_out)
{
	struct rio_object *obj = &node_of(slave)->node->obj;

	if (!rio_is_online(obj))
		return;
	obj->counters[DNET_NODE_LOSSES] += timed_out;
	if (timed_out)
		rio_set_state(obj, RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT, 0,
			      "its scanner fell silent");
	else
		rio_set_state(obj, RIO_STATE_OFFLINE, RIO_REASON_NO_SCANNER, 0,
			      "its scanner released it");
}

static bool on_forward(struct dnet_slave *slave, struct dnet_explicit *conn)
{
	return dnet_backend_forward(node_of(slave), conn);
}

static void on_opened(struct dnet_slave *slave, struct dnet_connection *connection)
{
	if (connection->instance == DNET_INSTANCE_COS)
		node_of(slave)->local.mask_stale = true;
}

static void on_ended(struct dnet_slave *slave, struct dnet_connection *connection,
		     enum rio_dnet_ending how)
{
	dnet_backend_ended(node_of(slave), connection, how);
}

static void on_configured(struct dnet_slave *slave)
{
	dnet_member_configure(&node_of(slave)->local.member, slave->config.quick_connect,
			      slave->config.recover);
}

static void set_address(struct rio_node *node, u8 mac)
{
	struct dnet_link *dl = dnet_link_of(&node->obj);

	if (dl->nodes[node->address] == node)
		dl->nodes[node->address] = NULL;
	if (mac != node->address)
		rio_event_add(&node->obj, RIO_EVENT_NOTICE, 0, "its address changed from %u to %u",
			      node->address, mac);
	node->address = mac;
}

static void on_restart(struct dnet_slave *slave, u8 mac)
{
	struct dnet_node *dn = node_of(slave);

	set_address(dn->node, mac);
	dn->local.restart = true;
	rio_set_state(&dn->node->obj, RIO_STATE_CONNECTING, RIO_REASON_STARTING, 0, "restarting");
}

static const struct dnet_slave_ops slave_ops = {
	.inputs = on_inputs,
	.pending = on_pending,
	.outputs = on_outputs,
	.lost = on_lost,
	.forward = on_forward,
	.opened = on_opened,
	.ended = on_ended,
	.configured = on_configured,
	.restart = on_restart,
};

static int node_init(struct dnet_node *dn, const struct rio_setup *setup)
{
	struct dnet_slave *slave = &dn->local.slave;
	struct rio_object *obj = &dn->node->obj;
	int err;

	dnet_slave_init(slave, &slave_ops, &dn->local.member.wire);
	slave->config.identity.serial = dnet_default_serial(obj);
	slave->config.rate = dnet_link_of(obj)->rate;
	dn->local.mask_param = rio_setup_u32(setup, RIO_DNET_NODE_A_COS_MASK_PARAM, 0);
	err = dnet_settings_slave(slave, setup);
	if (err)
		return err;

	rio_image_declare(obj, RIO_IMAGE_INPUTS, slave->config.inputs, RIO_DNET_IO_MAX);
	rio_image_declare(obj, RIO_IMAGE_OUTPUTS, slave->config.outputs, RIO_DNET_IO_MAX);
	return 0;
}

static void power_off(struct dnet_node *dn)
{
	set_address(dn->node, dn->node->address);
	dnet_slave_stop(&dn->local.slave);
	dnet_member_leave(&dn->local.member);
	dn->local.restart = false;
}

static void node_stop(struct dnet_node *dn)
{
	if (dn->local.member.station && rio_node_enabled(dn->node))
		dnet_slave_announce_shutdown(&dn->local.slave, DNET_SHUTDOWN_OPERATOR);
	if (dn->local.member.station)
		power_off(dn);
}

static void sync_node(struct dnet_link *dl, struct dnet_node *dn)
{
	struct dnet_member *member = &dn->local.member;
	struct rio_node *node = dn->node;
	bool renewed;

	if (!member->station || dn->local.restart)
		return;

	renewed = dnet_member_sync(member);
	set_address(node, member->wire.mac);
	if (rio_is_online(&dl->link->obj) && (member->condition != DNET_ONLINE || renewed))
		dnet_show_condition(&node->obj, member->condition ?: DNET_CHECKING, member);
	if (renewed)
		dnet_slave_stop(&dn->local.slave);
	if (member->condition != DNET_ONLINE)
		return;

	dl->nodes[node->address] = node;
	if (node->obj.map->reason == RIO_REASON_STARTING)
		rio_set_state(&node->obj, RIO_STATE_OFFLINE, RIO_REASON_NO_SCANNER, 0,
			      "waiting for a scanner");
}

static void power_on(struct dnet_link *dl, struct dnet_node *dn, ktime_t now)
{
	struct dnet_slave_config *config = &dn->local.slave.config;
	struct dnet_access_config access = {
		.serial = config->identity.serial,
		.vendor = config->identity.vendor,
		.quick = config->quick_connect,
		.movable = true,
	};

	config->inputs = rio_image_size(&dn->node->obj, RIO_IMAGE_INPUTS);
	config->outputs = rio_image_size(&dn->node->obj, RIO_IMAGE_OUTPUTS);
	if (dnet_member_join(&dn->local.member, dl->port, dn->node->address, &access, true)) {
		rio_link_schedule(dl->link, ktime_add_ms(now, JOIN_RETRY_MS));
		return;
	}
	on_configured(&dn->local.slave);
	sync_node(dl, dn);
}

static void run_node(struct dnet_link *dl, struct dnet_node *dn, ktime_t now)
{
	struct dnet_local *local = &dn->local;
	bool enabled = rio_node_enabled(dn->node);

	if (enabled)
		dnet_backend_run(dn, now);
	if (local->member.station && (!enabled || local->restart))
		power_off(dn);
	if (!enabled)
		return;
	if (!local->member.station)
		power_on(dl, dn, now);
	if (local->member.station && local->member.condition == DNET_ONLINE)
		rio_link_schedule(dl->link, dnet_slave_run(&local->slave, now));
	dn->node->obj.counters[DNET_NODE_BAD_DATA] = local->slave.bad_outputs;
}

int dnet_adapter_restart(struct rio_node *node, const u32 *address)
{
	struct dnet_node *dn = node->priv;

	if (address && *address > DNET_MAC_MASK)
		return -EINVAL;

	/* The reply to whatever caused the restart may still be waiting. */
	dnet_backend_run(dn, ktime_get());
	if (dn->local.member.station && !dn->local.restart)
		dnet_slave_announce_shutdown(&dn->local.slave, DNET_SHUTDOWN_OPERATOR_RESET);
	on_restart(&dn->local.slave, address ? *address : node->address);
	/* The next tick powers it on, by when the core has set the new sizes. */
	power_off(dn);
	return 0;
}

static void sync(struct dnet_link *dl, enum dnet_condition port, ktime_t now)
{
	u64 bus_offs = dl->link->obj.counters[DNET_LINK_BUS_OFFS];
	struct rio_node *node;

	dnet_show_condition(&dl->link->obj, port, NULL);
	rio_for_each_node(node, dl->link) {
		u8 *count = &dnet_node_of(node)->local.slave.config.bus_offs;

		*count = min_t(u64, *count + bus_offs - dl->bus_offs, U8_MAX);
		sync_node(dl, node->priv);
	}
	dl->bus_offs = bus_offs;
}

static void deliver(struct dnet_link *dl, struct rio_node *node, const struct dnet_frame *frame,
		    ktime_t now)
{
	if (!node || !rio_node_enabled(node))
		return;
	dnet_slave_receive(&dnet_node_of(node)->local.slave, frame, now);
	run_node(dl, node->priv, now);
}

static void receive(struct dnet_link *dl, const struct dnet_frame *frame, ktime_t now)
{
	u8 mac = dnet_frame_destination(frame), message = dnet_id_message(frame->id);

	if (dnet_id_group(frame->id) == 2 && message <= DNET_G2_MULTICAST) {
		for (mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
			deliver(dl, dl->nodes[mac], frame, now);
	} else if (mac != DNET_NO_MAC) {
		deliver(dl, dl->nodes[mac], frame, now);
	}
}

static void tick(struct dnet_link *dl, ktime_t now)
{
	struct rio_node *node;

	rio_for_each_node(node, dl->link)
		run_node(dl, node->priv, now);
}

const struct dnet_role dnet_adapter_role = {
	.node_init = node_init,
	.node_stop = node_stop,
	.sync = sync,
	.receive = receive,
	.tick = tick,
};
