// SPDX-License-Identifier: GPL-2.0
/* The objects that every slave has. */
#include "slave.h"

#define STATUS_OWNED 0x0001
#define STATUS_NO_IO 0x0030
#define STATUS_RUNNING 0x0060
#define STATUS_IDLE 0x0070
#define STATUS_MAJOR_FAULT 0x0400

#define IDENTITY_ALL 7
#define ASSEMBLY_DATA 3
#define ASSEMBLY_SIZE 4

struct visit {
	struct dnet_slave *slave;
	struct dnet_explicit *conn; /* NULL on the unconnected port */
	struct dnet_call *call;
	ktime_t now;
};

/* A class with one instance has @get, and any other @serve. */
struct object {
	u8 class_id, revision;
	u16 (*get)(struct visit *visit, u16 attribute);
	/* Returns DNET_NOT_SETTABLE for an attribute that it does not know. */
	u16 (*set)(struct visit *visit, u16 attribute);
	/* For the services but Get and Set, or without @get for all. */
	u16 (*serve)(struct visit *visit);
};

bool dnet_slave_has_fault(struct dnet_slave *slave)
{
	u16 bit = slave->config.fault_bit;

	return bit / 8 < slave->config.inputs &&
	       slave->ops->inputs(slave, false)[bit / 8] & BIT(bit % 8);
}

static u16 identity_status(struct dnet_slave *slave)
{
	u16 status = slave->choice ? STATUS_OWNED : 0;

	if (dnet_slave_has_fault(slave))
		status |= STATUS_MAJOR_FAULT;
	if (!dnet_slave_has_io(slave))
		return status | STATUS_NO_IO;
	return status | (slave->feeder && !slave->idle ? STATUS_RUNNING : STATUS_IDLE);
}

static u16 identity_get(struct visit *visit, u16 attribute)
{
	const struct rio_dnet_identity *identity = &visit->slave->config.identity;
	struct dnet_call *call = visit->call;
	const char *c;

	switch (attribute) {
	case 1:
		return dnet_call_put(call, identity->vendor, 2);
	case 2:
		return dnet_call_put(call, identity->device_type, 2);
	case 3:
		return dnet_call_put(call, identity->product_code, 2);
	case 4:
		dnet_call_put(call, identity->revision >> 8, 1);
		return dnet_call_put(call, identity->revision, 1);
	case 5:
		return dnet_call_put(call, identity_status(visit->slave), 2);
	case 6:
		return dnet_call_put(call, identity->serial, 4);
	case 7:
		dnet_call_put(call, strlen(identity->name), 1);
		for (c = identity->name; *c; c++)
			dnet_call_put(call, *c, 1);
		return DNET_OK;
	case 8:
		return dnet_call_put(call, dnet_slave_has_fault(visit->slave) ? 4 : 3, 1);
	case 9:
		return dnet_call_put(call, 0, 2);
	case 10:
		return dnet_call_put(call, visit->slave->heartbeat, 1);
	default:
		return DNET_NO_ATTRIBUTE;
	}
}

static u16 identity_set(struct visit *visit, u16 attribute)
{
	u16 seconds = 0;
	u16 status = attribute == 10 ? dnet_call_take(visit->call, 1, &seconds) : DNET_NOT_SETTABLE;

	if (!status) {
		visit->slave->heartbeat = seconds;
		visit->slave->heartbeat_at = visit->now;
	}
	return status;
}

static u16 identity_serve(struct visit *visit)
{
	const struct dnet_request *request = visit->call->request;
	struct dnet_slave *slave = visit->slave;
	u16 attribute;

	if (request->address.service == DNET_GET_ALL) {
		for (attribute = 1; attribute <= IDENTITY_ALL; attribute++)
			identity_get(visit, attribute);
		return DNET_OK;
	}
	if (request->address.service != DNET_RESET || !slave->ops->restart)
		return DNET_NO_SERVICE;
	if (request->size > 1)
		return DNET_TOO_LONG;
	if (request->size && request->data[0] > 1)
		return DNET_BAD_PARAMETER;

	if (request->size && request->data[0])
		slave->heartbeat = 0;
	slave->restart_mac = slave->server.wire->mac;
	return DNET_OK;
}

static struct dnet_connection *find_connection(struct dnet_slave *slave, u32 instance)
{
	struct dnet_explicit *conn = dnet_server_find(&slave->server, instance);

	if (conn)
		return &conn->connection;
	if (instance < DNET_INSTANCE_POLL || instance > DNET_INSTANCE_MULTICAST ||
	    !dnet_slave_io(slave, instance)->state)
		return NULL;
	return dnet_slave_io(slave, instance);
}

static u16 router_get(struct visit *visit, u16 attribute)
{
	const unsigned int most = DNET_EXPLICITS + DNET_IO_CONNECTIONS;
	unsigned int instance, count = 0;

	if (attribute == 2)
		return dnet_call_put(visit->call, most, 2);
	if (attribute != 3 && attribute != 4)
		return DNET_NO_ATTRIBUTE;

	for (instance = 1; instance <= most; instance++) {
		if (!find_connection(visit->slave, instance))
			continue;
		count++;
		if (attribute == 4)
			dnet_call_put(visit->call, instance, 2);
	}
	return attribute == 3 ? dnet_call_put(visit->call, count, 2) : DNET_OK;
}

static u16 devicenet_get(struct visit *visit, u16 attribute)
{
	const struct dnet_slave *slave = visit->slave;
	const u8 values[] = {
		[1] = slave->server.wire->mac, [2] = slave->config.rate,
		[3] = slave->config.recover,   [4] = slave->config.bus_offs,
		[5] = slave->choice,	       [8] = slave->server.wire->mac,
		[9] = slave->config.rate,      [10] = slave->config.quick_connect,
	};

	if (!attribute || attribute >= ARRAY_SIZE(values))
		return DNET_NO_ATTRIBUTE;
	dnet_call_put(visit->call, values[attribute], 1);
	return attribute == 5 ? dnet_call_put(visit->call, slave->master, 1) : DNET_OK;
}

static u16 devicenet_set(struct visit *visit, u16 attribute)
{
	static const u8 limits[] = {
		[1] = DNET_MAC_MASK, [2] = 2, [3] = 1, [4] = U8_MAX, [10] = 1
	};
	struct dnet_slave *slave = visit->slave;
	u16 status, value = 0;

	if (attribute >= ARRAY_SIZE(limits) || !limits[attribute] || !slave->ops->restart)
		return DNET_NOT_SETTABLE;
	status = dnet_call_take(visit->call, 1, &value);
	if (status || value > limits[attribute])
		return status ?: DNET_BAD_VALUE;

	if (attribute == 1 && value != slave->server.wire->mac)
		slave->restart_mac = value;
	else if (attribute == 2)
		slave->config.rate = value;
	else if (attribute == 3)
		slave->config.recover = value;
	else if (attribute == 4)
		slave->config.bus_offs = 0;
	else if (attribute == 10)
		slave->config.quick_connect = value;
	if (slave->ops->configured)
		slave->ops->configured(slave);
	return DNET_OK;
}

static u16 devicenet_serve(struct visit *visit)
{
	switch (visit->call->request->address.service) {
	case DNET_ALLOCATE:
		return dnet_slave_allocate(visit->slave, visit->call, visit->now);
	case DNET_RELEASE:
		return dnet_slave_release(visit->slave, visit->call);
	default:
		return DNET_NO_SERVICE;
	}
}

/* Outputs may come by explicit message only from a writer whose silence would be noticed. */
static u16 assembly_write(struct visit *visit, unsigned int size)
{
	const struct dnet_request *request = visit->call->request;
	struct dnet_connection *connection = &visit->conn->connection;

	if (request->size != size)
		return request->size < size ? DNET_TOO_SHORT : DNET_TOO_LONG;
	if (dnet_slave_has_io(visit->slave) || !connection->epr)
		return DNET_CONFLICT;

	memcpy(visit->slave->outputs, request->data, size);
	dnet_slave_feed(visit->slave, connection, visit->slave->outputs);
	return DNET_OK;
}

static u16 assembly_serve(struct visit *visit)
{
	const struct rio_cip_address *address = &visit->call->request->address;
	const struct rio_dnet_assembly *assembly = visit->slave->config.assemblies;
	const struct rio_dnet_assembly *end = assembly + RIO_DNET_ASSEMBLIES;
	struct dnet_slave *slave = visit->slave;
	struct dnet_reply *reply = &visit->call->reply;
	bool inputs;
	u16 size;

	while (assembly < end && assembly->instance != address->instance)
		assembly++;
	if (assembly == end || !(slave->config.choices & DNET_CHOICE_IO))
		return DNET_NO_OBJECT;
	if (address->service != DNET_GET && address->service != DNET_SET)
		return DNET_NO_SERVICE;
	if (address->attribute != ASSEMBLY_DATA && address->attribute != ASSEMBLY_SIZE)
		return DNET_NO_ATTRIBUTE;

	inputs = assembly->image == RIO_IMAGE_INPUTS;
	size = min_t(u16, assembly->size, inputs ? slave->config.inputs : slave->config.outputs);
	if (address->service == DNET_SET)
		return inputs || address->attribute != ASSEMBLY_DATA ? DNET_NOT_SETTABLE :
								       assembly_write(visit, size);
	if (address->attribute == ASSEMBLY_SIZE)
		return dnet_call_put(visit->call, size, 2);
	reply->data = inputs ? slave->ops->inputs(slave, false) : slave->outputs;
	reply->size = size;
	return reply->data ? DNET_OK : DNET_CONFLICT;
}

static u16 connection_serve(struct visit *visit)
{
	struct dnet_slave *slave = visit->slave;
	u32 instance = visit->call->request->address.instance;
	struct dnet_connection *connection = find_connection(slave, instance);
	bool messaging = dnet_server_find(&slave->server, instance);
	u16 status, epr;
	u8 state;

	if (!connection)
		return DNET_NO_OBJECT;

	state = connection->state;
	epr = connection->epr;
	status = dnet_connection_serve(connection, visit->call, slave->server.tick, visit->now);
	if (messaging && epr && !connection->epr)
		dnet_slave_end(slave, connection, RIO_DNET_END_UNWATCHED);
	else if (!messaging && connection->state != state)
		dnet_slave_io_established(slave, connection);
	else if (instance == DNET_INSTANCE_COS && connection->epr != epr)
		slave->producer.fresh = true;
	return status;
}

static u16 ack_handler_get(struct visit *visit, u16 attribute)
{
	switch (attribute) {
	case 1:
		return dnet_call_put(visit->call, visit->slave->producer.ack_ms, 2);
	case 2:
		return dnet_call_put(visit->call, visit->slave->producer.retry_limit, 1);
	case 3:
		return dnet_call_put(visit->call, DNET_INSTANCE_COS, 2);
	default:
		return DNET_NO_ATTRIBUTE;
	}
}

static u16 ack_handler_set(struct visit *visit, u16 attribute)
{
	u16 status, value = 0;

	if (attribute != 1 && attribute != 2)
		return DNET_NOT_SETTABLE;
	status = dnet_call_take(visit->call, attribute == 1 ? 2 : 1, &value);
	if (status)
		return status;

	if (attribute == 2)
		visit->slave->producer.retry_limit = value;
	else if (value)
		visit->slave->producer.ack_ms = value;
	else
		return DNET_BAD_VALUE;
	return DNET_OK;
}

static const struct object objects[] = {
	{ DNET_CLASS_IDENTITY, 1, identity_get, identity_set, identity_serve },
	{ DNET_CLASS_ROUTER, 1, router_get },
	{ DNET_CLASS_DEVICENET, 2, devicenet_get, devicenet_set, devicenet_serve },
	{ DNET_CLASS_ASSEMBLY, 2, .serve = assembly_serve },
	{ DNET_CLASS_CONNECTION, 1, .serve = connection_serve },
	{ DNET_CLASS_ACK_HANDLER, 1, ack_handler_get, ack_handler_set },
};

static const struct object *find_object(u32 class_id)
{
	const struct object *object;

	for (object = objects; object < objects + ARRAY_SIZE(objects); object++)
		if (object->class_id == class_id)
			return object;
	return NULL;
}

bool dnet_slave_offers(const struct rio_cip_address *address)
{
	switch (address->class_id) {
	case DNET_CLASS_IDENTITY:
		return address->instance != 1 || address->service == DNET_RESET;
	case DNET_CLASS_DEVICENET:
		return address->service == DNET_SET && address->instance == 1 &&
		       (address->attribute == 1 || address->attribute == 2);
	case DNET_CLASS_ASSEMBLY:
		return true;
	default:
		return !find_object(address->class_id);
	}
}

static u16 serve_class(const struct object *object, struct dnet_call *call)
{
	const struct rio_cip_address *address = &call->request->address;

	if (address->service != DNET_GET)
		return DNET_NO_SERVICE;
	if (address->attribute == 1)
		return dnet_call_put(call, object->revision, 2);
	return address->attribute == 2 && object->get ? dnet_call_put(call, 1, 2) :
							DNET_NO_ATTRIBUTE;
}

u16 dnet_slave_serve(struct dnet_slave *slave, struct dnet_explicit *conn, struct dnet_call *call,
		     ktime_t now)
{
	const struct rio_cip_address *address = &call->request->address;
	const struct object *object = find_object(address->class_id);
	struct visit visit = { slave, conn, call, now };
	u16 status;

	if (!object)
		return DNET_NO_OBJECT;
	if (!address->instance)
		return serve_class(object, call);
	if (!object->get)
		return object->serve(&visit);
	if (address->instance != 1 || (object->class_id == DNET_CLASS_ACK_HANDLER &&
				       !(slave->config.choices & DNET_CHOICE_PRODUCER)))
		return DNET_NO_OBJECT;

	if (address->service == DNET_GET)
		return call->request->size ? DNET_TOO_LONG :
					     object->get(&visit, address->attribute);
	if (address->service != DNET_SET)
		return object->serve ? object->serve(&visit) : DNET_NO_SERVICE;

	status = object->set ? object->set(&visit, address->attribute) : DNET_NOT_SETTABLE;
	if (status == DNET_NOT_SETTABLE)
		return object->get(&visit, address->attribute) ?: status;
	return status;
}
