// SPDX-License-Identifier: GPL-2.0
/* A node on a scanner link: an origin between the kernel's node and the network. */
#include <string.h>

#include "config/bus_enip.h"
#include "riod/enip/link.h"
#include "riod/enip/origin.h"
#include "util/memory.h"
#include "util/number.h"

struct scanner {
	struct riod_task task;
	struct enip_link *link;
	uint32_t address; /* our own */
	uint64_t heard_ns;
	struct enip_origin origin;
	struct served served;
	struct stream stream;
	struct io_user unicast, multicast;
	struct event *timer;
};

static struct scanner *scanner_of(struct enip_origin *origin)
{
	return container_of(origin, struct scanner, origin);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct scanner *scanner = context;
	uint64_t now = number_now_ns();

	if (now >= scanner->origin.watchdog_ns) {
		io_drain(&scanner->unicast);
		io_drain(&scanner->multicast);
	}
	/* The kernel's safe states no longer reach us, so the device's own timeout must act. */
	if (!scanner->task.failed)
		net_schedule(scanner->timer, enip_origin_advance(&scanner->origin, now));
}

static void wake(struct scanner *scanner)
{
	event_active(scanner->timer, EV_TIMEOUT, 0);
}

static void on_connected(struct stream *stream)
{
	struct scanner *scanner = container_of(stream, struct scanner, stream);

	enip_origin_connected(&scanner->origin, number_now_ns());
	wake(scanner);
}

static void on_received(struct stream *stream, struct cip_reader frame)
{
	struct scanner *scanner = container_of(stream, struct scanner, stream);

	enip_origin_receive(&scanner->origin, frame, number_now_ns());
	wake(scanner);
}

static void on_ended(struct stream *stream, int error)
{
	struct scanner *scanner = container_of(stream, struct scanner, stream);

	enip_origin_closed(&scanner->origin, error, number_now_ns());
	wake(scanner);
}

static void dial(struct enip_origin *origin)
{
	static const struct stream_ops ops = { on_connected, on_received, on_ended };
	struct scanner *scanner = scanner_of(origin);
	struct error err;
	int fd = net_bind(SOCK_STREAM, (struct enip_endpoint){ scanner->address, 0 }, 0, 0, &err);

	if (fd < 0)
		riod_task_fail(&scanner->task, "%s", err.message);
	else
		stream_connect(&scanner->stream, &ops, scanner->task.riod->base, fd,
			       (struct enip_endpoint){ origin->address, ENIP_PORT });
}

static void disconnect(struct enip_origin *origin)
{
	stream_close(&scanner_of(origin)->stream);
}

static void send_frame(struct enip_origin *origin, const uint8_t *frame, size_t size)
{
	stream_send(&scanner_of(origin)->stream, frame, size);
}

static void produce(struct enip_origin *origin, const uint8_t *packet, size_t size)
{
	enip_link_sent(scanner_of(origin)->link, size);
	io_send(&scanner_of(origin)->unicast, origin->consumer,
		enip_dscp(origin->io.to_target.priority), 0, packet, size);
}

static int join(struct enip_origin *origin, uint32_t group)
{
	struct scanner *scanner = scanner_of(origin);
	struct error err;

	io_leave(&scanner->multicast);
	if (group && io_join(&scanner->multicast, scanner->task.riod->base, scanner->address, group,
			     0, &err))
		return err.code;
	return 0;
}

static void set_status(struct enip_origin *origin, enum rio_state state, enum rio_reason reason,
		       uint32_t code, const char *detail)
{
	served_status(&scanner_of(origin)->served, state, reason, code, 0, detail);
}

static void take_inputs(struct enip_origin *origin, const uint8_t *data, size_t size)
{
	served_write(&scanner_of(origin)->served, RIO_IMAGE_INPUTS, data, size);
}

static void next_outputs(struct enip_origin *origin)
{
	struct rio_image_stamp stamp;

	if (!served_next(&scanner_of(origin)->served, origin->outputs, &stamp))
		return;
	origin->silent = stamp.state != RIO_STATE_ONLINE;
	origin->run = !origin->silent && stamp.mode == RIO_MODE_RUN;
}

static bool next_message(struct enip_origin *origin)
{
	return served_take(&scanner_of(origin)->served, &origin->message);
}

static void reply(struct enip_origin *origin)
{
	served_reply(&scanner_of(origin)->served, &origin->message);
}

static const struct enip_origin_ops origin_ops = {
	.connect = dial,
	.disconnect = disconnect,
	.send = send_frame,
	.produce = produce,
	.join = join,
	.status = set_status,
	.inputs = take_inputs,
	.next_outputs = next_outputs,
	.next_message = next_message,
	.reply = reply,
};

static bool consume_unicast(struct io_user *user, uint32_t peer, const struct enip_packet *packet)
{
	struct scanner *scanner = container_of(user, struct scanner, unicast);
	uint64_t now = number_now_ns();

	if (!scanner->origin.io_heard)
		scanner->heard_ns = 0;
	if (!enip_origin_consume(&scanner->origin, peer, packet, now))
		return false;
	enip_link_received(scanner->link, packet, now);
	if (!scanner->origin.on_change)
		enip_link_cycle(scanner->link, &scanner->heard_ns, now);
	return true;
}

static bool consume_multicast(struct io_user *user, uint32_t peer, const struct enip_packet *packet)
{
	return consume_unicast(&container_of(user, struct scanner, multicast)->unicast, peer,
			       packet);
}

static void on_kernel(struct served *served, uint32_t pending)
{
	struct scanner *scanner = container_of(served, struct scanner, served);

	if (pending & RIO_WATCH_IMAGE)
		scanner->origin.news = true;
	wake(scanner);
}

static struct cip_reader bytes_of(const struct config_section *node, const char *key)
{
	const struct config_entry *entry = config_get(node, key);

	return entry ? enip_reader(entry->data, entry->size) : (struct cip_reader){};
}

static struct enip_key key_of(const struct config_section *node)
{
	enum enip_keying_key keying = config_number(node, "keying");
	unsigned int revision = config_number(node, "revision");

	if (keying == ENIP_KEY_ANY)
		return (struct enip_key){};
	return (struct enip_key){
		.vendor = config_number(node, "vendor"),
		.device_type = config_number(node, "device-type"),
		.product_code = config_number(node, "product-code"),
		.major = revision >> 8,
		.minor = revision,
		.compatible = keying == ENIP_KEY_COMPATIBLE && revision,
	};
}

static void configure(struct enip_origin *origin, const struct config_section *node)
{
	const struct config_entry *run_idle = config_get(node, "run-idle");
	unsigned int headers = run_idle ? run_idle->number : ENIP_KEY_OUTPUT_HEADER;

	*origin = (struct enip_origin){
		.ops = &origin_ops,
		.address = config_number(node, "address"),
		.route = bytes_of(node, "route"),
		.key = key_of(node),
		.has_io = node->profile || config_number(node, "connection") != ENIP_KEY_NONE,
		.heartbeat = !enip_node_owns(node),
		.pair = enip_node_pair(node),
		.config = config_number(node, "config-assembly"),
		.config_data = bytes_of(node, "config-data"),
		.output_header = headers & ENIP_KEY_OUTPUT_HEADER,
		.input_header = headers & ENIP_KEY_INPUT_HEADER,
		.multicast = config_number(node, "multicast"),
		.on_change = config_number(node, "trigger"),
		.connected_messages = config_number(node, "messages"),
		.interval_us = config_number(node, "rpi"),
		.timeout_ns = config_number(node, "timeout") * NS_PER_MS,
		.triad = { net_random(), ENIP_OWN_VENDOR, net_random() },
		.last_id = net_random(),
	};
}

static bool wants(const struct config_section *section)
{
	return enip_link_has(section, RIO_ROLE_SCANNER);
}

static int create(struct riod_task *task, struct error *err)
{
	return enip_link_check(task, err);
}

static int start(struct riod_task *task, struct error *err)
{
	struct scanner *scanner = (struct scanner *)task;
	const struct config_section *node = task->section;

	configure(&scanner->origin, node);
	scanner->address = config_number(node->link, "address");
	scanner->served.ready = on_kernel;
	scanner->unicast.consume = consume_unicast;
	scanner->multicast.consume = consume_multicast;
	scanner->timer = xcheck(evtimer_new(task->riod->base, on_timer, scanner));
	scanner->link = enip_link_find(task, err);
	if (!scanner->link || served_open(&scanner->served, task, rio_serve,
					  RIO_WATCH_IMAGE | RIO_WATCH_REQUEST, err))
		return -1;
	if (scanner->origin.has_io &&
	    io_join(&scanner->unicast, task->riod->base, scanner->address, 0, 0, err))
		return config_locate(node->link, "address", err);
	next_outputs(&scanner->origin);
	wake(scanner);
	return 0;
}

/*
 * A drive may be set to run on without its scanner, so its last outputs are its stop command,
 * which takes effect only if they say run. A rack's last outputs say idle.
 */
static void stop(struct riod_task *task)
{
	struct scanner *scanner = (struct scanner *)task;
	struct enip_origin *origin = &scanner->origin;

	if (origin->io_open && task->section->profile && !task->failed &&
	    !rio_drive_stop(scanner->served.socket.fd))
		next_outputs(origin);
	else
		origin->run = false;
	enip_origin_stop(origin);
	io_leave(&scanner->unicast);
	served_close(&scanner->served);
	event_free(scanner->timer);
}

static void kick(struct riod_task *task)
{
	served_kick(&((struct scanner *)task)->served);
}

static const struct riod_service scanner_service = {
	.order = ENIP_NODE_ORDER,
	.task_size = sizeof(struct scanner),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.kick = kick,
};

REGISTER(riod_service, scanner_service);
