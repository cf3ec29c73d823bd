// SPDX-License-Identifier: GPL-2.0
/* The scanner role: runs the scan, and tells the core what came of it. */

#include "private.h"

enum rio_frame_kind rio_scanner_command(const struct rio_node *node)
{
	if (node->safe)
		return RIO_FRAME_RESET;
	return rio_resets_command(&rio_rack(node)->resets, rio_node_mode(node));
}

static void rio_scanner_show_link(struct rio_link *link)
{
	struct rio_scan *scan = &rio_cable(link)->scan;
	struct rio_object *obj = &link->obj;
	unsigned int i;

	if (scan->phase == RIO_SCAN_STOPPED)
		return;
	if (scan->obstacle == RIO_OBSTACLE_SCANNER) {
		rio_set_state(obj, RIO_STATE_FAULTED, RIO_REASON_DUPLICATE,
			      RIO_REMOTEIO_FAULT_DUPLICATE,
			      "64H: another scanner is on the cable; silent until the mode is changed");
	} else if (scan->obstacle == RIO_OBSTACLE_NOISE) {
		rio_set_state(obj, RIO_STATE_FAULTED, RIO_REASON_PROTOCOL, 0,
			      "silent: hears traffic it cannot decode (a live link, or another baud rate)");
	} else if (scan->phase == RIO_SCAN_LISTENING) {
		rio_set_state(obj, RIO_STATE_CONNECTING, RIO_REASON_STARTING, 0,
			      "listening for other traffic");
	} else if (!rio_is_online(obj)) {
		rio_set_online(obj);
		for (i = 0; i < scan->count; i++)
			scan->stations[i]->has_news = true;
	}
}

static void rio_scanner_show_health(struct rio_node *node)
{
	static const struct {
		enum rio_state state;
		enum rio_reason reason;
		const char *detail;
	} views[] = {
		[RIO_HEALTH_UNKNOWN] = { RIO_STATE_CONNECTING, RIO_REASON_STARTING, "starting" },
		[RIO_HEALTH_ABSENT] = { RIO_STATE_OFFLINE, RIO_REASON_NO_REPLY,
					"no reply: check its address, baud rate, power and cable" },
		[RIO_HEALTH_LOST] = { RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT,
				      "stopped replying, and two retries failed" },
		[RIO_HEALTH_RESTARTED] = { RIO_STATE_OFFLINE, RIO_REASON_TIMEOUT,
					   "it has restarted, or timed out waiting for the scan" },
		[RIO_HEALTH_PRIMARY] = { RIO_STATE_FAULTED, RIO_REASON_REFUSED,
					 "a primary chassis, but complementary I/O is off" },
		[RIO_HEALTH_LOCKOUT] = { RIO_STATE_LOCKOUT, RIO_REASON_TIMEOUT,
					 "restart lockout: it waits to be reset" },
	};
	const struct rio_station *station = &rio_rack(node)->station;
	const struct rio_place *found = &station->found;
	struct rio_place expected;

	if (station->health == RIO_HEALTH_ONLINE)
		return;
	if (rio_is_online(&node->obj))
		node->obj.counters[RIO_RACK_LOSSES]++;
	if (station->health != RIO_HEALTH_WRONG_SIZE) {
		rio_set_state(&node->obj, views[station->health].state,
			      views[station->health].reason, 0, "%s",
			      views[station->health].detail);
		return;
	}
	expected = rio_place_part(&station->place,
				  rio_place_find_part(&station->place, found->address));
	rio_set_state(&node->obj, RIO_STATE_FAULTED, RIO_REASON_SIZE, found->quarters,
		      "%o/%u is configured as %s rack, but the device is %s rack",
		      RIO_REMOTEIO_RACK(found->address), RIO_REMOTEIO_GROUP(found->address),
		      rio_quarters_text(expected.quarters), rio_quarters_text(found->quarters));
}

static void rio_scanner_show_node(struct rio_node *node)
{
	struct rio_rack *rack = rio_rack(node);
	struct rio_station *station = &rack->station;

	node->obj.counters[RIO_RACK_RETRIES] = station->retries_ever;
	if (station->has_inputs && station->health == RIO_HEALTH_ONLINE) {
		node->obj.counters[RIO_RACK_EXCHANGES]++;
		rio_node_cycle(node, ktime_get());
		rio_node_delivered(node);
		rio_node_receive(node, station->inputs);
		rio_set_online(&node->obj);
		rio_images_take_inputs(node);
	}
	station->has_inputs = false;
	if (station->has_news && rio_is_online(&node->obj.link->obj)) {
		station->has_news = false;
		rio_scanner_show_health(node);
	}
	/* A drive that M0 inhibits is first sent its stop. */
	if (rack->m0_inhibit && !node->inhibited && !rio_node_pending(node))
		rio_scanner_inhibit(node, true);
}

static void rio_scanner_show(struct rio_link *link)
{
	struct rio_scan *scan = &rio_cable(link)->scan;
	struct rio_transfer *transfer;
	unsigned int i;

	rio_scanner_show_link(link);
	for (i = 0; i < scan->count; i++)
		rio_scanner_show_node(rio_station_node(scan->stations[i]));
	while ((transfer = rio_scan_collect(scan)))
		transfer->done(transfer);
	rio_files_show_buffers(link);
	if (scan->changed) {
		scan->changed = false;
		rio_files_show_status(link);
	}
	link->obj.counters[RIO_CABLE_SCANS] = scan->scans;
	link->obj.counters[RIO_CABLE_TIMEOUTS] = scan->timeouts;
	link->obj.counters[RIO_CABLE_LATE_REPLIES] = scan->strays;
}

static void rio_scanner_ask(struct rio_link *link, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_scan *scan = &cable->scan;
	struct rio_rack *rack;

	if (scan->step == RIO_STEP_EXCHANGE) {
		rack = rio_rack(rio_station_node(scan->station));
		if (!scan->part)
			memcpy(rack->snapshot, rio_node_outgoing(rack->node), rio_rack_size(rack));
		/* A reset goes out at once; run only with an image that was taken in run. */
		rack->command = max(rio_scanner_command(rack->node),
				    scan->part ? rack->command : RIO_FRAME_RUN);
		rio_scan_request(scan, rack->command, rack->snapshot, &cable->spoken);
	} else {
		rio_scan_request(scan, RIO_FRAME_RESET, NULL, &cable->spoken);
	}
	rio_scan_sent(scan, rio_cable_speak(link, now));
}

void rio_scanner_run(struct rio_link *link, ktime_t now)
{
	struct rio_cable *cable = rio_cable(link);
	struct rio_scan *scan = &cable->scan;

	scan->byte_ns = cable->port.byte_ns;
	/* First, because what has been delivered decides what is sent next. */
	rio_scanner_show(link);
	rio_cyclic_run(link, now);
	if (rio_scan_advance(scan, now))
		rio_scanner_ask(link, now);
	rio_scanner_show(link);
	rio_link_schedule(link, rio_scan_deadline(scan));
}

/* Whether the two are a primary and its complementary, which share their control bits. */
static bool rio_scanner_are_paired(const struct rio_node *a, const struct rio_node *b)
{
	return a != b && rio_place_start_bits(&rio_rack(a)->place) &
				 rio_place_start_bits(&rio_rack(b)->place);
}

static void rio_scanner_select_complementary(struct rio_cable *cable)
{
	unsigned int i;

	cable->scan.complementary = cable->complementary;
	for (i = 0; i < cable->scan.count; i++)
		cable->scan.complementary |= cable->scan.stations[i]->place.complementary;
}

void rio_scanner_start_node(struct rio_node *node)
{
	struct rio_link *link = node->obj.link;
	enum rio_mode mode = link->obj.map->mode;
	struct rio_rack *rack = rio_rack(node);
	struct rio_node *other;

	rio_scan_add(&rio_cable(link)->scan, &rack->station);
	rio_scanner_select_complementary(rio_cable(link));
	rack->resets.output = !rack->decides;
	rio_for_each_node(other, link) {
		if (!rio_scanner_are_paired(node, other))
			continue;
		rack->resets.device |= rio_rack(other)->resets.device;
		rack->m0_inhibit |= rio_rack(other)->m0_inhibit;
		if (other->inhibited)
			rio_scanner_inhibit(node, true);
	}
	rio_resets_update(&rack->resets, mode, mode);
	rio_cyclic_start(node);
	rio_files_show_control(link);
	rio_files_show_status(link);
}

void rio_scanner_stop_node(struct rio_node *node)
{
	struct rio_link *link = node->obj.link;
	struct rio_station *station = &rio_rack(node)->station;

	rio_cyclic_stop(node);
	rio_files_cancel(link, station, RIO_BLOCK_NO_SLOT);
	rio_scan_remove(&rio_cable(link)->scan, station);
	rio_scanner_select_complementary(rio_cable(link));
	rio_images_take_inputs(node);
	rio_files_forget_node(node);
}

void rio_scanner_set_mode(struct rio_link *link, enum rio_mode old)
{
	struct rio_scan *scan = &rio_cable(link)->scan;
	enum rio_mode mode = link->obj.map->mode;
	struct rio_node *node;

	if (mode == RIO_MODE_PROGRAM)
		rio_files_cancel(link, NULL, RIO_BLOCK_TIMEOUT);
	if (rio_mfile_mode_restores(old, mode)) {
		rio_scan_clear_status(scan);
		rio_files_restore(link);
	}
	rio_for_each_node(node, link)
		rio_resets_update(&rio_rack(node)->resets, old, mode);
	if (scan->phase == RIO_SCAN_SILENCED)
		rio_scan_start(scan, ktime_get());
}

void rio_scanner_inhibit(struct rio_node *node, bool inhibit)
{
	rio_scan_inhibit(&rio_cable(node->obj.link)->scan, &rio_rack(node)->station, inhibit);
	rio_node_inhibit(node, inhibit);
}

/* Its partner goes along, as on the 1747-SN, unless that is somebody's claim. */
void rio_scanner_set_inhibit(struct rio_node *node)
{
	struct rio_node *other;

	rio_for_each_node(other, node->obj.link) {
		if (other != node && (!rio_scanner_are_paired(node, other) || other->obj.claim))
			continue;
		rio_rack(other)->m0_inhibit = false;
		rio_scanner_inhibit(other, node->inhibited);
	}
	rio_files_show_control(node->obj.link);
}
