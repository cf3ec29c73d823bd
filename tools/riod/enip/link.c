// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "config/schema.h"
#include "riod/enip/link.h"
#include "util/number.h"

/* At the 100 Mbit/s that devices have. Around a datagram are UDP, IP, Ethernet and its gap. */
#define BYTE_NS 80
#define DATAGRAM_BYTES 66
#define PACKET_HEADER_BYTES 20

static struct enip_link *link_of(struct riod_task *task)
{
	return (struct enip_link *)task;
}

static bool wants(const struct config_section *section)
{
	return section->object == RIO_KIND_LINK && section->bus->bus == RIO_BUS_ENIP;
}

static int create(struct riod_task *task, struct error *err)
{
	link_of(task)->budget.limit = config_number(task->section, "packet-rate");
	if (task->section->role == RIO_ROLE_SCANNER && !task->riod->netlink)
		return error_refuse(err, ENOENT,
				    "the scanner '%s' needs the rio module, which is not loaded",
				    task->section->name);
	return 0;
}

/* Messages are for nodes. */
static void on_request(struct served *served, uint32_t pending)
{
	struct rio_message message;

	while (served_take(served, &message)) {
		message.error = EOPNOTSUPP;
		message.size = 0;
		served_reply(served, &message);
	}
}

static int start(struct riod_task *task, struct error *err)
{
	const struct config_section *section = task->section;
	const struct config_section *speaker = section->role == RIO_ROLE_SCANNER ? section :
										   section->nodes;
	const char *bridge = config_text(section, "ring");
	struct enip_link *link = link_of(task);

	link->served.ready = on_request;
	if (served_open(&link->served, task, rio_serve, RIO_WATCH_REQUEST, err))
		return -1;
	if (bridge && ring_open(&link->ring, task->riod->base, bridge,
				speaker ? config_number(speaker, "address") : 0, err))
		return config_locate(section, "ring", err);
	served_status(&link->served, RIO_STATE_ONLINE, RIO_REASON_NONE, 0, 0, "");
	return 0;
}

static void stop(struct riod_task *task)
{
	ring_close(&link_of(task)->ring);
	served_close(&link_of(task)->served);
}

static void kick(struct riod_task *task)
{
	struct enip_link *link = link_of(task);
	struct rio_timing timing = {}, sent = {};
	uint64_t now = number_now_ns();

	served_kick(&link->served);
	rio_cycle_meter_read(&link->cycle, now, &timing);
	rio_load_meter_read(&link->received, now, &timing);
	rio_load_meter_read(&link->sent, now, &sent);
	/* Each direction has a pair of wires to itself. */
	if ((double)sent.busy_ns * timing.span_ns > (double)timing.busy_ns * sent.span_ns) {
		timing.busy_ns = sent.busy_ns;
		timing.span_ns = sent.span_ns;
	}
	if (served_is_open(&link->served) && !task->failed)
		hold_check(task, link->served.socket.event,
			   hold_report(link->served.socket.fd, &timing));
}

static const struct riod_service link_service = {
	.task_size = sizeof(struct enip_link),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.kick = kick,
};

REGISTER(riod_service, link_service);

bool enip_link_has(const struct config_section *section, enum rio_role role)
{
	return config_is_node(section) && section->bus && section->bus->bus == RIO_BUS_ENIP &&
	       section->role == role;
}

int enip_link_check(const struct riod_task *node, struct error *err)
{
	const struct config_section *link = node->section->link;

	if (link && !link->external)
		return 0;
	return config_fail(node->section, "link", err,
			   "link: an EtherNet/IP node must be in the same file as its link");
}

struct enip_link *enip_link_find(const struct riod_task *node, struct error *err)
{
	const char *name = node->section->link->name;
	struct riod_task *task = riod_find(node->riod, &link_service, name);

	if (task && task->running && !task->failed)
		return link_of(task);
	error_refuse(err, ENOLINK, "'%s' waits for its link '%s'", node->section->name, name);
	return NULL;
}

void enip_link_sent(struct enip_link *link, size_t size)
{
	rio_load_meter_add(&link->sent, (DATAGRAM_BYTES + size) * BYTE_NS, number_now_ns());
}

void enip_link_received(struct enip_link *link, const struct enip_packet *packet, uint64_t now_ns)
{
	rio_load_meter_add(&link->received,
			   (DATAGRAM_BYTES + PACKET_HEADER_BYTES + packet->data.size) * BYTE_NS,
			   now_ns);
}

void enip_link_cycle(struct enip_link *link, uint64_t *last_ns, uint64_t now_ns)
{
	if (*last_ns)
		rio_cycle_meter_add(&link->cycle, now_ns - *last_ns, now_ns);
	*last_ns = now_ns;
}
