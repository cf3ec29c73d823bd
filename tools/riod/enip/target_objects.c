// SPDX-License-Identifier: GPL-2.0
/* The Identity and Assembly objects, and which requests are a target's own. */
#include <string.h>

#include "riod/enip/target_private.h"

#define STATUS_OWNED 0x0001
#define STATUS_CONFIGURED 0x0004
#define STATUS_IO_FAULTED 0x0020
#define STATUS_NO_IO 0x0030
#define STATUS_MAJOR_FAULT 0x0450
#define STATUS_IO_RUN 0x0060
#define STATUS_IO_IDLE 0x0070

#define STATE_OPERATIONAL 3
#define STATE_RECOVERABLE_FAULT 4

/* The FEIP-21's three indicators, which we give attributes of their own. */
enum {
	HOST_INDICATOR = 100,
	MODULE_INDICATOR,
	NETWORK_INDICATOR
};

enum {
	OFF,
	FLASHING_GREEN,
	GREEN,
	FLASHING_RED,
	RED
};

static uint16_t io_status(struct enip_target *target)
{
	if (target->host_lost)
		return STATUS_MAJOR_FAULT;
	if (target->timed_out)
		return STATUS_IO_FAULTED;
	if (!enip_target_has_io(target))
		return STATUS_NO_IO;
	return target->contact == DEVICE_RUN ? STATUS_IO_RUN : STATUS_IO_IDLE;
}

void enip_identity_update(struct enip_target *target)
{
	target->identity.status = STATUS_CONFIGURED | io_status(target) |
				  (enip_target_find(target, ENIP_OWNER) ? STATUS_OWNED : 0);
	target->identity.state = target->host_lost ? STATE_RECOVERABLE_FAULT : STATE_OPERATIONAL;
}

static unsigned int get_identity(struct cip_call *call)
{
	static const uint8_t sizes[] = { 0, 2, 2, 2, 2, 2, 4, 0, 1 };
	struct enip_target *target = enip_target_of(call);
	const struct enip_identity *identity = &target->identity;

	enip_identity_update(target);
	if (sizes[call->attribute]) {
		const uint32_t values[] = {
			[1] = identity->vendor,	      [2] = identity->device_type,
			[3] = identity->product_code, [4] = identity->major | identity->minor << 8,
			[5] = identity->status,	      [6] = identity->serial,
			[8] = identity->state,
		};

		cip_put(call->reply, values[call->attribute], sizes[call->attribute]);
	} else {
		cip_put_short_string(call->reply, identity->name);
	}
	return CIP_OK;
}

static unsigned int network_indicator(struct enip_target *target)
{
	if (target->presence != ENIP_PRESENT)
		return target->presence == ENIP_DUPLICATE ? RED : OFF;
	if (target->timed_out)
		return FLASHING_RED;
	return enip_target_has_io(target) || enip_target_find(target, ENIP_EXPLICIT) ?
		       GREEN :
		       FLASHING_GREEN;
}

static unsigned int get_indicator(struct cip_call *call)
{
	static const uint8_t module[] = {
		[ENIP_SILENT] = OFF,
		[ENIP_PROBING] = FLASHING_GREEN,
		[ENIP_PRESENT] = GREEN,
		[ENIP_DUPLICATE] = FLASHING_RED,
	};
	struct enip_target *target = enip_target_of(call);
	const uint8_t states[] = {
		target->host_lost ? FLASHING_RED : GREEN,
		module[target->presence],
		network_indicator(target),
	};

	cip_put(call->reply, states[call->attribute - HOST_INDICATOR], 1);
	return CIP_OK;
}

/* Types 1 and 2, which would also bring back the defaults, are not in the FEIP-21 either. */
static unsigned int reset(struct cip_call *call)
{
	if (call->request.size > 1)
		return CIP_TOO_MUCH_DATA;
	if (cip_take(&call->request, 1))
		return CIP_INVALID_PARAMETER;
	enip_target_of(call)->ops->reset(enip_target_of(call));
	return CIP_OK;
}

static const struct cip_class identity_class = {
	.id = CIP_CLASS_IDENTITY,
	.class_level = { .attributes = ENIP_CLASS_ATTRIBUTES(1), .all = 1 },
	.instance_level = {
		.attributes = (const struct cip_attribute[]){
			{ 1, 8, .get = get_identity },
			{ HOST_INDICATOR, NETWORK_INDICATOR, .get = get_indicator },
			{},
		},
		.services = (const struct cip_service_entry[]){ { CIP_RESET, reset }, {} },
		.all = 7,
	},
	.instances = 1,
};

static bool assembly_exists(const struct cip_call *call)
{
	const struct enip_target *target = enip_target_of(call);

	return enip_pair_find(target, call->instance, true) ||
	       enip_pair_find(target, call->instance, false) || call->instance == target->config ||
	       call->instance == target->input_only || call->instance == target->listen_only;
}

static unsigned int get_assembly(struct cip_call *call)
{
	struct enip_target *target = enip_target_of(call);
	const struct enip_pair *inputs = enip_pair_find(target, call->instance, false);
	const struct enip_pair *outputs = enip_pair_find(target, call->instance, true);
	size_t size = inputs ? inputs->input_size : outputs ? outputs->output_size : 0;
	uint8_t data[ENIP_IMAGE_MAX];

	if (inputs)
		target->ops->read_inputs(target, inputs, data);
	if (call->attribute == ENIP_ASSEMBLY_DATA)
		cip_put_bytes(call->reply, inputs ? data : target->outputs, size);
	else
		cip_put(call->reply, size, 2);
	return CIP_OK;
}

/* A message has no watchdog, so what it writes lasts only for the control timeout. */
static unsigned int set_assembly(struct cip_call *call)
{
	struct enip_target *target = enip_target_of(call);
	const struct enip_pair *pair = enip_pair_find(target, call->instance, true);
	const uint8_t *data;

	if (!pair)
		return CIP_NOT_SETTABLE;
	data = cip_take_bytes(&call->request, pair->output_size);
	if (cip_take_end(&call->request))
		return cip_take_end(&call->request);
	if (enip_target_find(target, ENIP_OWNER))
		return CIP_OBJECT_STATE_CONFLICT;
	memcpy(target->outputs, data, pair->output_size);
	target->pair = pair;
	target->contact = DEVICE_RUN;
	target->control_until_ns = target->now_ns + target->control_timeout_ns;
	target->ops->deliver(target);
	return CIP_OK;
}

static const struct cip_class assembly_class = {
	.id = CIP_CLASS_ASSEMBLY,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(2),
	.instance_level.attributes =
		(const struct cip_attribute[]){
			{ ENIP_ASSEMBLY_DATA, .get = get_assembly, .set = set_assembly },
			{ 4, .get = get_assembly },
			{},
		},
	.exists = assembly_exists,
};

/* The router has taken their services before a request gets here. */
static const struct cip_class router_class = {
	.id = CIP_CLASS_ROUTER,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instances = 1,
};

static const struct cip_class manager_class = {
	.id = ENIP_CLASS_MANAGER,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(1),
	.instances = 1,
};

static bool is_for_device(const struct enip_target *target, const struct rio_cip_address *address)
{
	return target->device_controls && address->class_id == CIP_CLASS_ASSEMBLY &&
	       enip_pair_find(target, address->instance, true);
}

bool enip_target_serve(struct enip_target *target, struct rio_message *message)
{
	static const struct cip_class *const classes[] = {
		&identity_class,	&router_class,
		&assembly_class,	&manager_class,
		&enip_connection_class, &enip_acknowledge_class,
		&enip_tcp_ip_class,	&enip_link_class,
		&enip_ring_class,	NULL,
	};
	const struct rio_cip_address *address = &message->address.cip;
	size_t i = 0;

	while (classes[i] && classes[i]->id != address->class_id)
		i++;
	if (message->type != RIO_MESSAGE_CIP || !classes[i] || is_for_device(target, address))
		return false;
	if (classes[i] == &enip_ring_class && !target->ring)
		cip_refuse(message, CIP_NO_OBJECT);
	else
		cip_serve(classes, target, message);
	return true;
}
