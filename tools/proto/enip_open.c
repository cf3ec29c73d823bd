// SPDX-License-Identifier: GPL-2.0
#include "enip_open.h"
#include "util/macros.h"

/* In the 32-bit form of a flow's parameters. The 16-bit form has them 16 places lower. */
#define FLOW_VARIABLE 25
#define FLOW_PRIORITY 26
#define FLOW_CAST 29
#define FLOW_REDUNDANT 31
#define SMALL_SIZE 0x1ff

static const struct {
	uint16_t code;
	const char *name;
} refusals[] = {
	{ ENIP_TRIAD_IN_USE, "that connection is open already" },
	{ 0x0103, "class and trigger not supported" },
	{ ENIP_OWNED, "another scanner owns the outputs" },
	{ ENIP_NO_CONNECTION, "no such connection" },
	{ ENIP_BAD_PARAMETER, "bad connection parameter" },
	{ ENIP_BAD_SIZE, "wrong size" },
	{ 0x0110, "the device is not configured" },
	{ ENIP_BAD_INTERVAL, "the interval is not supported" },
	{ 0x0112, "the interval is not acceptable" },
	{ ENIP_NO_CONNECTIONS_LEFT, "no connections left" },
	{ ENIP_BAD_PRODUCT, "the vendor or product code differs from the key" },
	{ ENIP_BAD_DEVICE_TYPE, "the device type differs from the key" },
	{ ENIP_BAD_REVISION, "the revision differs from the key" },
	{ ENIP_BAD_APPLICATION_PATH, "no such assembly" },
	{ 0x0118, "no such configuration assembly" },
	{ ENIP_NOTHING_TO_HEAR, "there is no connection to listen to" },
	{ 0x011a, "the object has no connections left" },
	{ ENIP_BELOW_INHIBIT, "the interval is below the inhibit time" },
	{ ENIP_BAD_CLASS, "the transport class is not supported" },
	{ ENIP_BAD_TRIGGER, "the trigger is not supported" },
	{ ENIP_BAD_DIRECTION, "the direction is not supported" },
	{ ENIP_OUTPUT_NOT_FIXED, "wrong choice of fixed or variable outputs" },
	{ ENIP_INPUT_NOT_FIXED, "wrong choice of fixed or variable inputs" },
	{ 0x0121, "the outputs' priority is not supported" },
	{ 0x0122, "the inputs' priority is not supported" },
	{ ENIP_BAD_OUTPUT_TYPE, "the outputs' connection type is not supported" },
	{ ENIP_BAD_INPUT_TYPE, "wrong choice of unicast or multicast inputs" },
	{ ENIP_REDUNDANT_OWNER, "redundant owners are not supported" },
	{ ENIP_BAD_CONFIG_SIZE, "wrong configuration size" },
	{ ENIP_BAD_OUTPUT_SIZE, "wrong output size" },
	{ ENIP_BAD_INPUT_SIZE, "wrong input size" },
	{ ENIP_BAD_CONFIG_PATH, "no such configuration assembly" },
	{ ENIP_BAD_OUTPUT_PATH, "no such output assembly" },
	{ ENIP_BAD_INPUT_PATH, "no such input assembly" },
	{ ENIP_PATHS_DISAGREE, "those assemblies do not go together" },
	{ ENIP_NULL_OPEN, "a null Forward_Open is not supported" },
	{ ENIP_TIMED_OUT, "the connection timed out" },
	{ 0x0204, "no answer at the end of the route" },
	{ ENIP_BAD_ROUTED_REQUEST, "bad routed request" },
	{ 0x0206, "too large for an unconnected message" },
	{ 0x0301, "no buffers left" },
	{ ENIP_NO_BANDWIDTH, "no bandwidth left" },
	{ ENIP_NO_PORT, "the route names a port that is not there" },
	{ ENIP_BAD_LINK_ADDRESS, "the route names a bad address" },
	{ ENIP_BAD_SEGMENT, "bad segment in the path" },
	{ 0x0800, "a link on the route is offline" },
	{ ENIP_MULTICAST_DIFFERS, "the running multicast has another interval or trigger" },
	{ ENIP_OFF_SUBNET, "multicast does not leave the device's subnet" },
};

const char *enip_refusal_name(unsigned int extended)
{
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++)
		if (refusals[i].code == extended)
			return refusals[i].name;
	return NULL;
}

unsigned int enip_dscp(enum enip_priority priority)
{
	static const uint8_t marks[] = { 31, 43, 47, 55 };

	return marks[priority];
}

bool enip_triad_equal(const struct enip_triad *a, const struct enip_triad *b)
{
	return a->connection == b->connection && a->vendor == b->vendor && a->serial == b->serial;
}

uint64_t enip_timeout_ns(const struct enip_flow *flow, unsigned int multiplier)
{
	return flow->interval_us * 4000ULL << multiplier;
}

static void triad_take(struct cip_reader *data, struct enip_triad *triad)
{
	triad->connection = cip_take(data, 2);
	triad->vendor = cip_take(data, 2);
	triad->serial = cip_take(data, 4);
}

static void triad_put(struct enip_writer *writer, const struct enip_triad *triad)
{
	enip_put(writer, triad->connection, 2);
	enip_put(writer, triad->vendor, 2);
	enip_put(writer, triad->serial, 4);
}

static void flow_take(struct cip_reader *data, bool large, struct enip_flow *flow)
{
	uint32_t bits;

	flow->interval_us = cip_take(data, 4);
	bits = cip_take(data, large ? 4 : 2);
	flow->size = large ? bits : bits & SMALL_SIZE;
	if (!large)
		bits <<= 16;
	flow->variable = bits >> FLOW_VARIABLE & 1;
	flow->priority = bits >> FLOW_PRIORITY & 3;
	flow->cast = bits >> FLOW_CAST & 3;
	flow->redundant = bits >> FLOW_REDUNDANT;
}

static void flow_put(struct enip_writer *writer, bool large, const struct enip_flow *flow)
{
	uint32_t bits = (uint32_t)flow->redundant << FLOW_REDUNDANT | flow->cast << FLOW_CAST |
			flow->priority << FLOW_PRIORITY | flow->variable << FLOW_VARIABLE;

	enip_put(writer, flow->interval_us, 4);
	enip_put(writer, (large ? bits : bits >> 16) | flow->size, large ? 4 : 2);
}

unsigned int enip_open_parse(struct cip_reader data, bool large, struct enip_open *open)
{
	*open = (struct enip_open){ .large = large };
	cip_take(&data, 2);
	open->to_target.id = cip_take(&data, 4);
	open->to_origin.id = cip_take(&data, 4);
	triad_take(&data, &open->triad);
	open->multiplier = cip_take(&data, 4);
	flow_take(&data, large, &open->to_target);
	flow_take(&data, large, &open->to_origin);
	open->transport = cip_take(&data, 1);
	open->path.size = 2 * cip_take(&data, 1);
	open->path.data = cip_take_bytes(&data, open->path.size);
	return cip_take_end(&data);
}

/* The path does not matter: some originators close with another than they opened. */
unsigned int enip_close_parse(struct cip_reader data, struct enip_triad *triad)
{
	cip_take(&data, 2);
	triad_take(&data, triad);
	return data.overrun ? CIP_NOT_ENOUGH_DATA : CIP_OK;
}

static void manager_put(struct enip_writer *writer, enum enip_service service)
{
	struct rio_cip_address manager = { ENIP_CLASS_MANAGER, 1, .service = service };

	enip_request_put(writer, &manager);
	enip_ticks_put(writer);
}

void enip_open_put(struct enip_writer *writer, const struct enip_open *open)
{
	manager_put(writer, open->large ? ENIP_LARGE_FORWARD_OPEN : ENIP_FORWARD_OPEN);
	enip_put(writer, open->to_target.id, 4);
	enip_put(writer, open->to_origin.id, 4);
	triad_put(writer, &open->triad);
	enip_put(writer, open->multiplier, 4);
	flow_put(writer, open->large, &open->to_target);
	flow_put(writer, open->large, &open->to_origin);
	enip_put(writer, open->transport, 1);
	enip_put(writer, open->path.size / 2, 1);
	enip_put_bytes(writer, open->path.data, open->path.size);
}

void enip_close_put(struct enip_writer *writer, const struct enip_open *open)
{
	manager_put(writer, ENIP_FORWARD_CLOSE);
	triad_put(writer, &open->triad);
	enip_put(writer, open->path.size / 2, 2);
	enip_put_bytes(writer, open->path.data, open->path.size);
}

void enip_opened_put(struct enip_writer *writer, const struct enip_open *open)
{
	enip_put(writer, open->to_target.id, 4);
	enip_put(writer, open->to_origin.id, 4);
	triad_put(writer, &open->triad);
	enip_put(writer, open->to_target.interval_us, 4);
	enip_put(writer, open->to_origin.interval_us, 4);
	enip_put(writer, 0, 2);
}

bool enip_opened_parse(struct cip_reader data, struct enip_open *open)
{
	struct enip_triad triad;

	open->to_target.id = cip_take(&data, 4);
	open->to_origin.id = cip_take(&data, 4);
	triad_take(&data, &triad);
	open->to_target.interval_us = cip_take(&data, 4);
	open->to_origin.interval_us = cip_take(&data, 4);
	return !data.overrun && enip_triad_equal(&triad, &open->triad);
}

void enip_triad_reply_put(struct enip_writer *writer, const struct enip_triad *triad)
{
	triad_put(writer, triad);
	enip_put(writer, 0, 2);
}

static bool differs(uint32_t wanted, uint32_t found)
{
	return wanted && wanted != found;
}

unsigned int enip_key_check(const struct enip_key *key, const struct enip_identity *identity)
{
	bool revision_fits;

	if (differs(key->vendor, identity->vendor) ||
	    differs(key->product_code, identity->product_code) ||
	    differs(key->serial, identity->serial))
		return ENIP_BAD_PRODUCT;
	if (differs(key->device_type, identity->device_type))
		return ENIP_BAD_DEVICE_TYPE;
	if (key->compatible)
		revision_fits = key->major == identity->major && key->minor &&
				key->minor <= identity->minor;
	else
		revision_fits = !key->major || (key->major == identity->major &&
						!differs(key->minor, identity->minor));
	return revision_fits ? 0 : ENIP_BAD_REVISION;
}
