// SPDX-License-Identifier: GPL-2.0
/* The connection manager: which connections are granted, and why the others are not. */
#include "riod/enip/target_private.h"
#include "util/number.h"

#define BACKPLANE 1
#define PORT_MAX 14 /* that fits in a segment's first byte */
#define INTERVAL_MAX_US 60000000
#define EXPLICIT_MIN (ENIP_COUNT_SIZE + 4)
/* Not an extended status: the client is not in "allow". */
#define NOT_ALLOWED 0x10000

/* A Forward_Open while it is considered. */
struct bid {
	struct enip_session *session;
	struct enip_target *target;
	struct enip_open open;
	struct enip_path path;
	struct enip_hop hop;
	enum enip_kind kind;
	const struct enip_pair *pair;
	struct enip_producer *multicast; /* that it would join */
	int size_wanted; /* goes with the refusal, unless it is negative */
};

/* Returns 0 or an enum enip_refusal. */
typedef unsigned int (*check_t)(struct bid *bid);

/* Clients made for Logix add "backplane, slot 0" unasked. */
unsigned int enip_manager_route(const struct enip_target *target, struct cip_reader route,
				struct enip_hop *hop)
{
	struct enip_hop next = {};

	if (route.size && route.data[0] == BACKPLANE && !route.data[1])
		cip_take(&route, 2);
	if (route.size) {
		next.port = cip_take(&route, 1);
		next.address = cip_take(&route, 1);
		if (next.port > PORT_MAX || !(target->ports >> next.port & 1))
			return next.port == BACKPLANE && next.address ? ENIP_BAD_LINK_ADDRESS :
									ENIP_NO_PORT;
	}
	*hop = next;
	return route.size ? ENIP_NO_PORT : 0;
}

static struct enip_connection *find_triad(struct enip_target *target,
					  const struct enip_triad *triad)
{
	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		if (target->connections[i].kind &&
		    enip_triad_equal(&target->connections[i].open.triad, triad))
			return &target->connections[i];
	return NULL;
}

static unsigned int check_size(struct bid *bid, size_t size, size_t wanted, unsigned int refusal)
{
	if (size == wanted)
		return 0;
	bid->size_wanted = wanted;
	return refusal;
}

static unsigned int check_explicit(struct bid *bid)
{
	const struct enip_open *open = &bid->open;

	bid->kind = ENIP_EXPLICIT;
	if (!(open->transport & ENIP_TRANSPORT_SERVER))
		return ENIP_BAD_DIRECTION;
	if (bid->path.class_id != CIP_CLASS_ROUTER || bid->path.points[0] != 1)
		return ENIP_BAD_SEGMENT;
	if (open->to_origin.cast != ENIP_UNICAST)
		return ENIP_BAD_INPUT_TYPE;
	if (open->to_target.interval_us < bid->target->min_interval_us)
		return ENIP_BAD_INTERVAL;
	if (open->to_target.size <= ENIP_CONNECTION_MAX && open->to_origin.size >= EXPLICIT_MIN &&
	    open->to_origin.size <= ENIP_CONNECTION_MAX)
		return 0;
	bid->size_wanted = ENIP_CONNECTION_MAX;
	return ENIP_BAD_SIZE;
}

static unsigned int check_assemblies(struct bid *bid)
{
	const struct enip_target *target = bid->target;
	const struct enip_path *path = &bid->path;
	const struct enip_pair *outputs;
	uint32_t output;

	if (path->class_id != CIP_CLASS_ASSEMBLY || path->point_count < 2)
		return ENIP_BAD_APPLICATION_PATH;
	if (path->point_count > 2 && target->config && path->points[0] != target->config)
		return ENIP_BAD_CONFIG_PATH;
	output = path->points[path->point_count - 2];
	outputs = enip_pair_find(target, output, true);
	if (outputs)
		bid->kind = ENIP_OWNER;
	else if (output == target->input_only)
		bid->kind = ENIP_INPUT_ONLY;
	else if (output == target->listen_only)
		bid->kind = ENIP_LISTEN_ONLY;
	else
		return ENIP_BAD_OUTPUT_PATH;
	bid->pair = enip_pair_find(target, path->points[path->point_count - 1], false);
	if (!bid->pair)
		return ENIP_BAD_INPUT_PATH;
	return outputs && outputs != bid->pair ? ENIP_PATHS_DISAGREE : 0;
}

static unsigned int check_sizes(struct bid *bid)
{
	const struct enip_open *open = &bid->open;
	size_t outputs = ENIP_COUNT_SIZE;

	if (open->to_target.variable)
		return ENIP_OUTPUT_NOT_FIXED;
	if (open->to_origin.variable)
		return ENIP_INPUT_NOT_FIXED;
	/* Some originators give a heartbeat a run/idle header too. */
	if (bid->kind == ENIP_OWNER)
		outputs += ENIP_RUN_IDLE_SIZE + bid->pair->output_size;
	else if (open->to_target.size == outputs + ENIP_RUN_IDLE_SIZE)
		outputs += ENIP_RUN_IDLE_SIZE;
	if (check_size(bid, open->to_target.size, outputs, ENIP_BAD_OUTPUT_SIZE))
		return ENIP_BAD_OUTPUT_SIZE;
	if (check_size(bid, bid->path.data.size, 0, ENIP_BAD_CONFIG_SIZE))
		return ENIP_BAD_CONFIG_SIZE;
	return check_size(bid, open->to_origin.size, ENIP_COUNT_SIZE + bid->pair->input_size,
			  ENIP_BAD_INPUT_SIZE);
}

static bool is_on_change(const struct enip_open *open)
{
	return open->transport & ENIP_TRANSPORT_TRIGGER;
}

static bool can_keep(const struct enip_target *target, const struct enip_flow *flow)
{
	return flow->interval_us >= target->min_interval_us && flow->interval_us <= INTERVAL_MAX_US;
}

static unsigned int check_intervals(struct bid *bid)
{
	const struct enip_open *open = &bid->open;

	if (!can_keep(bid->target, &open->to_target) || !can_keep(bid->target, &open->to_origin))
		return ENIP_BAD_INTERVAL;
	if (is_on_change(open) && bid->path.inhibit_ms * 1000U > open->to_origin.interval_us)
		return ENIP_BELOW_INHIBIT;
	return 0;
}

static unsigned int check_delivery(struct bid *bid)
{
	const struct enip_network *network = &bid->target->network;
	const struct enip_flow *flow = &bid->open.to_origin;
	struct enip_producer *running = NULL;

	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++) {
		struct enip_producer *producer = &bid->target->producers[i];

		if (producer->users && producer->pair == bid->pair &&
		    producer->flow.cast == ENIP_MULTICAST)
			running = producer;
	}
	if (bid->kind == ENIP_LISTEN_ONLY && !running)
		return ENIP_NOTHING_TO_HEAR;
	if (flow->cast == ENIP_UNICAST && bid->kind != ENIP_LISTEN_ONLY)
		return 0;
	if (flow->cast != ENIP_MULTICAST)
		return ENIP_BAD_INPUT_TYPE;
	if ((bid->session->peer ^ network->address) & network->mask && bid->target->ttl == 1)
		return ENIP_OFF_SUBNET;
	bid->multicast = running;
	if (running && (running->flow.interval_us != flow->interval_us ||
			running->on_change != is_on_change(&bid->open)))
		return ENIP_MULTICAST_DIFFERS;
	return 0;
}

static unsigned int check_rights(struct bid *bid)
{
	struct enip_target *target = bid->target;

	if (bid->kind != ENIP_OWNER)
		return 0;
	if (!enip_target_trusts(target, bid->session->peer))
		return NOT_ALLOWED;
	return enip_target_find(target, ENIP_OWNER) ? ENIP_OWNED : 0;
}

/* Half of everything is kept for those who may control, so that others cannot lock them out. */
static unsigned int check_room(struct bid *bid)
{
	const struct enip_target *target = bid->target;
	bool limited = target->allow_count && !enip_target_trusts(target, bid->session->peer);
	uint32_t rate = target->budget->used;
	unsigned int count = 0;

	for (size_t i = 0; i < ENIP_CONNECTIONS_MAX; i++)
		count += target->connections[i].kind != ENIP_UNUSED;
	if (count >= target->connection_limit >> limited)
		return ENIP_NO_CONNECTIONS_LEFT;
	if (bid->kind == ENIP_EXPLICIT)
		return 0;
	rate += enip_flow_rate(&bid->open.to_target);
	if (!bid->multicast)
		rate += enip_flow_rate(&bid->open.to_origin);
	return rate > target->budget->limit >> limited ? ENIP_NO_BANDWIDTH : 0;
}

static unsigned int check_request(struct bid *bid)
{
	const struct enip_open *open = &bid->open;
	unsigned int class = open->transport & ENIP_TRANSPORT_CLASS, refusal;

	if (!open->to_target.cast && !open->to_origin.cast)
		return ENIP_NULL_OPEN;
	if (find_triad(bid->target, &open->triad))
		return ENIP_TRIAD_IN_USE;
	if (!enip_path_parse(open->path, &bid->path) || bid->path.has_attribute)
		return ENIP_BAD_SEGMENT;
	refusal = enip_manager_route(bid->target, bid->path.route, &bid->hop);
	/* Only messages are routed, and a key is then not ours to match. */
	if (!refusal && bid->hop.port && class != 3)
		return ENIP_BAD_CLASS;
	if (!refusal && !bid->hop.port)
		refusal = enip_key_check(&bid->path.key, &bid->target->identity);
	if (refusal)
		return refusal;
	if (class != 1 && class != 3)
		return ENIP_BAD_CLASS;
	if ((open->transport & ENIP_TRANSPORT_TRIGGER) > ENIP_TRIGGER_APPLICATION)
		return ENIP_BAD_TRIGGER;
	if (open->multiplier > ENIP_MULTIPLIER_MAX)
		return ENIP_BAD_PARAMETER;
	if (open->to_target.redundant)
		return ENIP_REDUNDANT_OWNER;
	return open->to_target.cast == ENIP_UNICAST ? 0 : ENIP_BAD_OUTPUT_TYPE;
}

static unsigned int consider(struct bid *bid)
{
	static const check_t for_io[] = {
		check_request, check_assemblies, check_sizes, check_intervals,
		check_rights,  check_delivery,	 check_room,  NULL,
	};
	static const check_t for_messages[] = { check_request, check_explicit, check_room, NULL };
	bool explicit = (bid->open.transport & ENIP_TRANSPORT_CLASS) == 3;
	unsigned int refusal = 0;

	for (const check_t *check = explicit ? for_messages : for_io; *check && !refusal; check++)
		refusal = (*check)(bid);
	return refusal;
}

static struct enip_producer *start_producer(const struct bid *bid)
{
	struct enip_target *target = bid->target;
	struct enip_producer *producer = target->producers;
	uint64_t inhibit_ns = bid->open.to_origin.interval_us * NS_PER_US / 4;
	uint64_t least_ns = target->min_interval_us * NS_PER_US;

	if (bid->path.has_inhibit)
		inhibit_ns = bid->path.inhibit_ms * NS_PER_MS;
	while (producer->users)
		producer++;
	*producer = (struct enip_producer){
		.pair = bid->pair,
		.flow = bid->open.to_origin,
		.to = { bid->session->peer,
			bid->session->job.items.to_origin.port ?: ENIP_IO_PORT },
		.on_change = is_on_change(&bid->open),
		.inhibit_ns = inhibit_ns > least_ns ? inhibit_ns : least_ns,
		.next_ns = target->now_ns,
	};
	if (producer->flow.cast == ENIP_MULTICAST) {
		producer->flow.id = enip_target_new_id(target);
		producer->to.port = ENIP_IO_PORT;
		producer->to.address = enip_first_group(target->network.address,
							target->network.mask) +
				       (bid->pair - target->pairs);
	}
	target->budget->used += enip_flow_rate(&producer->flow);
	return producer;
}

static void grant(struct bid *bid)
{
	struct enip_target *target = bid->target;
	struct enip_connection *connection = enip_target_find(target, ENIP_UNUSED);
	uint64_t timeout = enip_timeout_ns(&bid->open.to_target, bid->open.multiplier);
	struct enip_producer *producer = NULL;

	bid->open.to_target.id = enip_target_new_id(target);
	bid->open.path = (struct cip_reader){};
	if (bid->kind != ENIP_EXPLICIT) {
		producer = bid->multicast ?: start_producer(bid);
		producer->users++;
		bid->open.to_origin.id = producer->flow.id;
		if (producer->flow.cast == ENIP_MULTICAST)
			bid->session->job.group = producer->to;
		target->budget->used += enip_flow_rate(&bid->open.to_target);
		target->timed_out = false;
	}
	*connection = (struct enip_connection){
		.kind = bid->kind,
		.open = bid->open,
		.peer = bid->session->peer,
		.timeout_ns = timeout,
		.deadline_ns = target->now_ns +
			       (timeout > ENIP_FIRST_TIMEOUT_NS ? timeout : ENIP_FIRST_TIMEOUT_NS),
		.timeout_action = producer ? ENIP_ACTION_TIMED_OUT : ENIP_ACTION_DELETE,
		.producer = producer,
		.hop = bid->hop,
		.session = producer ? NULL : bid->session,
	};
}

static void describe(struct enip_response *response, unsigned int refusal, int size_wanted)
{
	if (refusal == NOT_ALLOWED) {
		response->status = CIP_PRIVILEGE_VIOLATION;
	} else if (refusal) {
		response->status = CIP_CONNECTION_FAILURE;
		response->extended[response->extended_count++] = refusal;
		if (size_wanted >= 0)
			response->extended[response->extended_count++] = size_wanted;
	}
}

void enip_manager_open(struct enip_session *session, const struct enip_request *request)
{
	struct bid bid = { .session = session, .target = session->target, .size_wanted = -1 };
	struct enip_response response = { .service = request->service };
	struct enip_writer *writer = &session->job.writer;

	response.status = enip_open_parse(request->data,
					  request->service == ENIP_LARGE_FORWARD_OPEN, &bid.open);
	if (!response.status) {
		unsigned int refusal = consider(&bid);

		describe(&response, refusal, bid.size_wanted);
	}
	enip_response_put(writer, &response);
	if (response.status) {
		enip_triad_reply_put(writer, &bid.open.triad);
		return;
	}
	grant(&bid);
	enip_opened_put(writer, &bid.open);
}

void enip_manager_close(struct enip_session *session, const struct enip_request *request)
{
	struct enip_response response = { .service = request->service };
	struct enip_connection *connection;
	struct enip_triad triad;

	response.status = enip_close_parse(request->data, &triad);
	if (!response.status) {
		connection = find_triad(session->target, &triad);
		if (!connection)
			describe(&response, ENIP_NO_CONNECTION, -1);
		else if (connection->peer != session->peer)
			describe(&response, NOT_ALLOWED, -1);
		else
			enip_connection_end(session->target, connection, false);
	}
	enip_response_put(&session->job.writer, &response);
	enip_triad_reply_put(&session->job.writer, &triad);
}
