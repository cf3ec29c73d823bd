// SPDX-License-Identifier: GPL-2.0
/* The TCP/IP Interface, Ethernet Link and Device Level Ring objects. */
#include <ctype.h>
#include <string.h>

#include "riod/enip/target_private.h"

#define INTERFACE_CONFIGURED 0x01
#define MULTICAST_PENDING 0x10

#define LINK_UP 0x01
#define LINK_FULL_DUPLEX 0x02
#define LINK_NEGOTIATED 0x0c
#define LINK_FORCED 0x10

#define RING_ANNOUNCE_BASED 0x01
#define RING_FLUSH_TABLES 0x80

static const struct enip_network *survey(const struct cip_call *call)
{
	struct enip_target *target = enip_target_of(call);

	target->ops->survey(target);
	return &target->network;
}

static unsigned int save(const struct cip_call *call)
{
	enip_target_of(call)->ops->save(enip_target_of(call));
	return CIP_OK;
}

static void put_string(struct rio_message *reply, const char *text)
{
	size_t length = strlen(text);

	cip_put(reply, length, 2);
	cip_put_bytes(reply, text, length + length % 2);
}

static unsigned int get_status(struct cip_call *call)
{
	const struct enip_target *target = enip_target_of(call);

	cip_put(call->reply,
		INTERFACE_CONFIGURED |
			(target->ttl != target->settings.ttl ? MULTICAST_PENDING : 0),
		4);
	return CIP_OK;
}

static unsigned int get_link_path(struct cip_call *call)
{
	static const uint8_t path[] = { 2, 0, 0x20, ENIP_CLASS_LINK, 0x24, 1 };

	cip_put_bytes(call->reply, path, sizeof(path));
	return CIP_OK;
}

static unsigned int get_configuration(struct cip_call *call)
{
	const struct enip_network *network = survey(call);

	cip_put(call->reply, network->address, 4);
	cip_put(call->reply, network->mask, 4);
	cip_put(call->reply, network->gateway, 4);
	cip_put(call->reply, 0, 8);
	put_string(call->reply, "");
	return CIP_OK;
}

static unsigned int get_host_name(struct cip_call *call)
{
	put_string(call->reply, enip_target_of(call)->settings.host_name);
	return CIP_OK;
}

static unsigned int set_host_name(struct cip_call *call)
{
	char *name = enip_target_of(call)->settings.host_name;
	size_t length = cip_take(&call->request, 2);
	const uint8_t *text = cip_take_bytes(&call->request, length);

	if (call->request.size)
		cip_take(&call->request, length % 2);
	if (cip_take_end(&call->request))
		return cip_take_end(&call->request);
	if (length > ENIP_HOST_NAME_MAX)
		return CIP_INVALID_VALUE;
	for (size_t i = 0; i < length; i++)
		if (!isascii(text[i]) || !isprint(text[i]))
			return CIP_INVALID_VALUE;
	memcpy(name, text, length);
	name[length] = '\0';
	return save(call);
}

static unsigned int get_ttl(struct cip_call *call)
{
	cip_put(call->reply, enip_target_of(call)->settings.ttl, 1);
	return CIP_OK;
}

static unsigned int set_ttl(struct cip_call *call)
{
	unsigned int ttl = cip_take(&call->request, 1);

	if (!ttl)
		return CIP_INVALID_VALUE;
	enip_target_of(call)->settings.ttl = ttl;
	return save(call);
}

static unsigned int get_groups(struct cip_call *call)
{
	const struct enip_network *network = &enip_target_of(call)->network;

	cip_put(call->reply, 0, 2);
	cip_put(call->reply, ENIP_GROUPS, 2);
	cip_put(call->reply, enip_first_group(network->address, network->mask), 4);
	return CIP_OK;
}

static unsigned int get_inactivity(struct cip_call *call)
{
	cip_put(call->reply, enip_target_of(call)->settings.inactivity_s, 2);
	return CIP_OK;
}

static unsigned int set_inactivity(struct cip_call *call)
{
	unsigned int seconds = cip_take(&call->request, 2);

	if (seconds > ENIP_INACTIVITY_MAX)
		return CIP_INVALID_VALUE;
	enip_target_of(call)->settings.inactivity_s = seconds;
	return save(call);
}

/* Attributes 2 and 3 say that the address is static, and not set through this object. */
const struct cip_class enip_tcp_ip_class = {
	.id = ENIP_CLASS_TCP_IP,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(4),
	.instance_level = {
		.attributes = (const struct cip_attribute[]){
			{ 1, .get = get_status },
			{ 2, 3, .size = 4 },
			{ 4, .get = get_link_path },
			{ 5, .get = get_configuration },
			{ 6, .get = get_host_name, .set = set_host_name },
			{ 8, .size = 1, .get = get_ttl, .set = set_ttl },
			{ 9, .get = get_groups },
			{ 13, .size = 2, .get = get_inactivity, .set = set_inactivity },
			{},
		},
		.all = 6,
	},
	.instances = 1,
};

static bool link_exists(const struct cip_call *call)
{
	return call->instance <= survey(call)->port_count;
}

static unsigned int get_link(struct cip_call *call)
{
	const struct enip_port_facts *port =
		&enip_target_of(call)->network.ports[call->instance - 1];
	uint32_t flags = (port->up ? LINK_UP : 0) | (port->full_duplex ? LINK_FULL_DUPLEX : 0) |
			 (port->negotiated ? LINK_NEGOTIATED : LINK_FORCED);

	if (call->attribute == 3)
		cip_put_bytes(call->reply, port->mac, sizeof(port->mac));
	else
		cip_put(call->reply, call->attribute == 1 ? port->speed : flags, 4);
	return CIP_OK;
}

const struct cip_class enip_link_class = {
	.id = ENIP_CLASS_LINK,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(4),
	.instance_level = {
		.attributes = (const struct cip_attribute[]){ { 1, 3, .get = get_link }, {} },
		.all = 3,
	},
	.exists = link_exists,
};

static unsigned int get_ring(struct cip_call *call)
{
	const struct dlr *ring = enip_target_of(call)->ring;

	cip_put(call->reply,
		call->attribute == 1 ? ring->state != DLR_IDLE : ring->state == DLR_FAULT, 1);
	return CIP_OK;
}

static unsigned int get_supervisor(struct cip_call *call)
{
	const struct dlr *ring = enip_target_of(call)->ring;

	cip_put(call->reply, ring->supervisor_address, 4);
	cip_put_bytes(call->reply, ring->supervisor_mac, DLR_MAC_SIZE);
	return CIP_OK;
}

const struct cip_class enip_ring_class = {
	.id = ENIP_CLASS_RING,
	.class_level.attributes = ENIP_CLASS_ATTRIBUTES(3),
	.instance_level = {
		.attributes = (const struct cip_attribute[]){
			{ 1, 2, .get = get_ring },
			{ 10, .get = get_supervisor },
			{ 12, .size = 4, .value = RING_ANNOUNCE_BASED | RING_FLUSH_TABLES },
			{},
		},
		.all = 12,
	},
	.instances = 1,
};
