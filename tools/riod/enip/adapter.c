// SPDX-License-Identifier: GPL-2.0
/* The life of a node on an adapter link, and the settings that it keeps. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "config/bus_enip.h"
#include "riod/device/enip_face.h"
#include "riod/enip/adapter.h"
#include "util/memory.h"
#include "util/number.h"

#define INACTIVITY_S 120
#define SAVE_POLL_NS (10 * NS_PER_MS)

void adapter_wake(struct adapter *adapter)
{
	event_active(adapter->timer, EV_TIMEOUT, 0);
}

static void reply(struct enip_session *session, const uint8_t *frame, size_t size)
{
	stream_send(&client_of(session)->stream, frame, size);
}

static void produce(struct enip_target *target, const struct enip_producer *producer,
		    const uint8_t *packet, size_t size)
{
	enip_link_sent(adapter_of(target)->link, size);
	io_send(&adapter_of(target)->io, producer->to, enip_dscp(producer->flow.priority),
		target->ttl, packet, size);
}

static void save(struct enip_target *target)
{
	adapter_of(target)->saver.dirty = true;
}

static void reset(struct enip_target *target)
{
	struct adapter *adapter = adapter_of(target);
	struct enip_face *face = adapter_face(adapter);

	if (face)
		face->ops->reset(face);
	adapter->restart = true;
}

static const struct enip_target_ops target_ops = {
	.reply = reply,
	.drop = client_drop,
	.produce = produce,
	.read_inputs = adapter_read_inputs,
	.deliver = adapter_deliver,
	.request = adapter_request,
	.forward = adapter_forward,
	.ended = adapter_ended,
	.survey = adapter_survey,
	.save = save,
	.reset = reset,
};

static bool may_move(const struct adapter *adapter)
{
	return config_get(adapter->task.section->link, "set-addresses");
}

/* A client's choice of address holds until the file's is edited. */
static void fill_store(struct saver *saver)
{
	struct adapter *adapter = container_of(saver, struct adapter, saver);
	const struct enip_target *target = &adapter->target;

	store_put(saver->store, "ttl", target->settings.ttl);
	store_put(saver->store, "inactivity", target->settings.inactivity_s);
	store_put_text(saver->store, "host-name", target->settings.host_name);
	store_remove(saver->store, "moved.");
	if (!adapter->moved)
		return;
	store_put(saver->store, "moved.from", config_number(adapter->task.section, "address"));
	store_put(saver->store, "moved.to", target->network.address);
	store_put(saver->store, "moved.prefix", __builtin_popcount(target->network.mask));
}

static int64_t stored(const struct store *store, const char *key, int64_t min, int64_t max,
		      int64_t fallback)
{
	int64_t value;

	return store_get(store, key, &value) && value >= min && value <= max ? value : fallback;
}

static void log_message(const struct device_setup *setup, const char *message)
{
	error_print("%s: %s", setup->name, message);
}

static int load_settings(struct adapter *adapter, struct error *err)
{
	const struct config_section *node = adapter->task.section;
	struct enip_settings *settings = &adapter->target.settings;
	struct enip_network *network = &adapter->target.network;
	struct store *store;
	char cause[512];

	adapter->setup = (struct device_setup){
		.name = node->name,
		.state_dir = adapter->task.riod->state_dir,
		.log = log_message,
	};
	store = store_open(&adapter->setup, "network", cause, sizeof(cause));
	if (!store)
		return config_fail(node, NULL, err, "%s: %s", node->name, cause);
	adapter->saver = (struct saver){ .store = store, .fill = fill_store };
	settings->ttl = stored(store, "ttl", 1, UINT8_MAX, 1);
	settings->inactivity_s = stored(store, "inactivity", 0, ENIP_INACTIVITY_MAX, INACTIVITY_S);
	snprintf(settings->host_name, sizeof(settings->host_name), "%s",
		 store_get_text(store, "host-name") ?: node->name);

	network->address = config_number(node, "address");
	network->mask = enip_mask(config_number(node->link, "prefix"));
	adapter->moved = may_move(adapter) &&
			 stored(store, "moved.from", 1, UINT32_MAX, 0) == network->address;
	if (adapter->moved) {
		network->address = stored(store, "moved.to", 1, UINT32_MAX, network->address);
		network->mask = enip_mask(stored(store, "moved.prefix", 1, 31,
						 config_number(node->link, "prefix")));
	}
	return 0;
}

static void configure(struct adapter *adapter)
{
	const struct config_section *node = adapter->task.section, *link = node->link;
	const struct config_entry *allow = config_get(link, "allow");
	unsigned int revision = config_number(node, "revision");
	struct enip_target *target = &adapter->target;

	adapter->pair = enip_node_pair(node);
	target->ops = &target_ops;
	target->identity = (struct enip_identity){
		.vendor = config_number(node, "vendor"),
		.device_type = enip_node_device_type(node),
		.product_code = config_number(node, "product-code"),
		.major = revision >> 8,
		.minor = revision,
		.serial = config_number(node, "serial"),
	};
	snprintf(target->identity.name, sizeof(target->identity.name), "%s",
		 config_text(node, "product-name"));
	target->pairs = &adapter->pair;
	target->pair_count = 1;
	target->config = config_number(node, "config-assembly");
	target->input_only = config_number(node, "input-only-assembly");
	target->listen_only = config_number(node, "listen-only-assembly");
	target->device_controls = adapter_face(adapter);
	target->control_timeout_ns = config_number(node, "control-timeout") * NS_PER_MS;
	adapter->router.task = &adapter->task;
	target->ports = router_ports(&adapter->router);
	target->takes_pccc = router_has_pccc(&adapter->router);
	target->allow = allow ? allow->data : NULL;
	target->allow_count = allow ? allow->size / sizeof(*target->allow) : 0;
	target->session_limit = config_number(link, "sessions");
	target->connection_limit = config_number(link, "connections");
	target->min_interval_us = config_number(link, "min-rpi");
	target->last_id = net_random();
}

/* Only while there are no connections, which point at the pairs. */
static void take_face(struct adapter *adapter)
{
	struct enip_face *face = adapter_face(adapter);
	struct enip_target *target = &adapter->target;

	if (!face)
		return;
	target->pairs = face->pairs;
	target->pair_count = face->pair_count;
	if (!config_get(adapter->task.section, "device-type"))
		target->identity.device_type = face->device_type;
}

static void tell_face(struct adapter *adapter)
{
	const struct enip_network *network = &adapter->target.network;
	struct enip_face *face = adapter_face(adapter);

	if (face)
		face->ops->located(face, network->address, __builtin_popcount(network->mask),
				   network->gateway);
}

static void move(struct adapter *adapter, uint32_t address, unsigned int prefix)
{
	struct enip_network *network = &adapter->target.network;
	const char *name = adapter->task.section->name;

	if (address == network->address && enip_mask(prefix) == network->mask)
		return;
	if (!may_move(adapter)) {
		error_print("%s: it keeps its address, for its link has no 'set-addresses'", name);
	} else if (!enip_is_host(address, prefix)) {
		error_print("%s: it keeps its address, for %s/%u is not one that a device can have",
			    name, enip_dotted(address).text, prefix);
	} else {
		error_print("%s: its address is now %s/%u", name, enip_dotted(address).text,
			    prefix);
		adapter_disappear(adapter);
		network->address = address;
		network->mask = enip_mask(prefix);
		adapter->moved = true;
		adapter->saver.dirty = true;
	}
}

static void restart(struct adapter *adapter)
{
	struct enip_face *face = adapter_face(adapter);

	adapter->restart = false;
	enip_target_restart(&adapter->target);
	if (adapter->target.presence == ENIP_DUPLICATE)
		adapter_disappear(adapter);
	take_face(adapter);
	if (face)
		move(adapter, face->address, face->prefix);
	tell_face(adapter);
}

/* Is on the network if it should be, and otherwise not. */
static int keep_presence(struct adapter *adapter, uint64_t now_ns, struct error *err)
{
	struct enip_target *target = &adapter->target;
	bool wanted = !adapter->silent && target->pair_count;
	bool retry = adapter->retry_ns && now_ns >= adapter->retry_ns;

	if (retry && target->presence == ENIP_PRESENT) {
		adapter->retry_ns = 0;
		event_add(adapter->listener.event, NULL);
	} else if (target->presence != ENIP_SILENT && (!wanted || retry)) {
		adapter_disappear(adapter);
	}
	if (!wanted || target->presence != ENIP_SILENT)
		return 0;
	if (adapter_appear(adapter, err))
		return -1;
	tell_face(adapter);
	return 0;
}

static uint64_t advance(struct adapter *adapter, uint64_t now_ns)
{
	struct enip_face *face = adapter_face(adapter);
	uint64_t next, answers;

	adapter->target.host_lost = face && face->host_lost;
	next = enip_target_advance(&adapter->target, now_ns);
	answers = adapter_answer(adapter, now_ns);
	adapter_report(adapter);
	if (adapter_next_inputs(adapter))
		return now_ns;
	if (saver_poll(&adapter->saver))
		next = MIN(next, now_ns + SAVE_POLL_NS);
	return MIN(MIN(next, answers), adapter->retry_ns ?: UINT64_MAX);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct adapter *adapter = context;
	uint64_t now = number_now_ns();
	struct error err;

	if (enip_target_is_late(&adapter->target, now))
		io_drain(&adapter->io);
	if (adapter->restart)
		restart(adapter);
	if (!adapter->task.failed && keep_presence(adapter, now, &err))
		riod_task_fail(&adapter->task, "%s", err.message);
	if (!adapter->task.failed)
		net_schedule(adapter->timer, advance(adapter, now));
}

static bool wants(const struct config_section *section)
{
	return enip_link_has(section, RIO_ROLE_ADAPTER);
}

static int create(struct riod_task *task, struct error *err)
{
	struct adapter *adapter = (struct adapter *)task;
	const struct config_section *node = task->section;
	const struct device_ops *ops = host_find_model(node);

	if (enip_link_check(task, err))
		return -1;
	/* For a rack in front of another, riod is itself the application. */
	if (node->backend->hosted && node->backend->name && !ops)
		return config_fail(node, "backend", err, "riod has no such backend for this node");
	if (!ops && !task->riod->netlink)
		return error_refuse(err, ENOENT,
				    "'%s' is for an application, so it needs the rio module, which is not loaded",
				    node->name);
	adapter->host = ops ? host_new(task->riod, node, ops, err) : NULL;
	if (ops && !adapter->host)
		return -1;
	configure(adapter);
	adapter->timer = xcheck(evtimer_new(task->riod->base, on_timer, adapter));
	return load_settings(adapter, err);
}

static int start(struct riod_task *task, struct error *err)
{
	struct adapter *adapter = (struct adapter *)task;
	struct enip_target *target = &adapter->target;

	adapter->link = enip_link_find(task, err);
	if (!adapter->link)
		return -1;
	target->budget = &adapter->link->budget;
	target->ring = adapter->link->ring.timer ? &adapter->link->ring.dlr : NULL;
	enip_target_restart(target);
	take_face(adapter);
	tell_face(adapter);
	if (adapter_attach(adapter, err))
		return -1;
	if (keep_presence(adapter, number_now_ns(), err))
		return config_locate(task->section, "address", err);
	adapter_wake(adapter);
	return 0;
}

static void stop(struct riod_task *task)
{
	struct adapter *adapter = (struct adapter *)task;

	adapter_disappear(adapter);
	adapter_detach(adapter);
	event_del(adapter->timer);
}

static void destroy(struct riod_task *task)
{
	struct adapter *adapter = (struct adapter *)task;

	saver_close(&adapter->saver);
	host_free(adapter->host);
	if (adapter->timer)
		event_free(adapter->timer);
}

static void kick(struct riod_task *task)
{
	struct adapter *adapter = (struct adapter *)task;

	served_kick(&adapter->served);
	served_kick(&adapter->claim);
	/* One that returns is another interface, without our address or our sockets. */
	if (adapter->datagrams.event && netif_is_gone(&adapter->netif, adapter->datagrams.fd))
		riod_task_fail(task, "the interface %s is gone", adapter->netif.name);
}

static const struct riod_service adapter_service = {
	.order = ENIP_NODE_ORDER,
	.task_size = sizeof(struct adapter),
	.wants = wants,
	.create = create,
	.start = start,
	.stop = stop,
	.destroy = destroy,
	.kick = kick,
};

REGISTER(riod_service, adapter_service);

static const struct host_model abb_model = { "motor", RIO_PROFILE_ABB, &abb_device_ops };

REGISTER(host_model, abb_model);
