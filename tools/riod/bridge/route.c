// SPDX-License-Identifier: GPL-2.0
/*
 * Each request opens its target afresh, as any application would. So the kernel's rules about
 * claims and read-only descriptors apply to it, and nothing here goes stale in a reload.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/bridge.h"
#include "config/netlink.h"
#include "proto/dpi.h"
#include "proto/enip_message.h"
#include "proto/enip_open.h"
#include "riod/bridge/route.h"
#include "riod/bridge/tap.h"
#include "util/memory.h"

#define CALLS_MAX 64
#define TIMEOUT_MS 5000

#define ROUTE_NO_REPLY 0x0204
#define ROUTE_LINK_DOWN 0x0800
#define CIP_REQUEST_TOO_LARGE 0x1a

/* After the requester's ID: CMD, STS and TNS. */
#define PCCC_HEADER 4
#define PCCC_REPLY 0x40
#define PCCC_EXTENDED 0xf0

struct route_call {
	LIST_ENTRY(route_call) entry;
	struct router *router;
	struct tap tap;
	bool routed;
	struct rio_message message; /* the client's request, and then its reply */
};

uint16_t router_ports(const struct router *router)
{
	uint16_t ports = 0;

	for (unsigned int port = 1; port <= BRIDGE_PORT_MAX; port++)
		ports |= !!bridge_port(router->task->section->link, port) << port;
	return ports;
}

bool router_has_pccc(const struct router *router)
{
	return bridge_pccc(router->task->section);
}

/* It is the Unconnected_Send that fails, and it says that one word of the route was left. */
static void fail_route(struct route_call *call, unsigned int extended)
{
	struct rio_message *message = &call->message;

	cip_refuse(message, CIP_CONNECTION_FAILURE);
	message->extended_status = extended;
	if (!call->routed)
		return;
	message->address.cip.service = ENIP_UNCONNECTED_SEND;
	message->size = 2;
	cip_store(message->data, 2, 1);
}

static void fail(struct route_call *call, int code)
{
	static const struct {
		int code;
		uint8_t status;
	} refusals[] = {
		{ EBADF, CIP_PRIVILEGE_VIOLATION },    { EBUSY, CIP_DEVICE_STATE_CONFLICT },
		{ EMSGSIZE, CIP_REQUEST_TOO_LARGE },   { EINVAL, CIP_INVALID_PARAMETER },
		{ ENOBUFS, CIP_RESOURCE_UNAVAILABLE }, { EOPNOTSUPP, CIP_SERVICE_NOT_SUPPORTED },
	};

	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		if (refusals[i].code == code) {
			cip_refuse(&call->message, refusals[i].status);
			return;
		}
	}
	fail_route(call, code == ENOENT || code == ENODEV || code == ENETDOWN ? ROUTE_LINK_DOWN :
										ROUTE_NO_REPLY);
}

/* The reply repeats the requester's ID and the TNS, which are still there from the request. */
static void wrap_pccc(struct rio_message *message, const struct rio_message *reply)
{
	uint8_t *header = message->data + message->data[0];

	header[0] |= PCCC_REPLY;
	header[1] = reply->status;
	message->size = message->data[0] + PCCC_HEADER;
	if (reply->status == PCCC_EXTENDED)
		cip_put(message, reply->extended_status, 1);
	cip_put_bytes(message, reply->data, reply->size);
}

static void wrap_cip(struct rio_message *message, const struct rio_message *reply)
{
	message->error = reply->error;
	message->status = reply->status;
	message->extended_status = reply->extended_status;
	message->size = reply->size;
	memcpy(message->data, reply->data, reply->size);
	if (!(reply->flags & RIO_MESSAGE_F_DPI_STATUS))
		return;
	message->status = dpi_status_to_cip(reply->status) ?: CIP_VENDOR_ERROR;
	message->extended_status = message->status == CIP_VENDOR_ERROR ? reply->status : 0;
}

static void forget(struct route_call *call)
{
	LIST_REMOVE(call, entry);
	call->router->call_count--;
	tap_close(&call->tap);
	free(call);
}

static void on_reply(struct tap *tap, uint32_t pending)
{
	struct route_call *call = container_of(tap, struct route_call, tap);
	struct router *router = call->router;
	struct rio_message reply;
	int ret = rio_message_collect(tap->fd, &reply);

	if (ret == -EAGAIN)
		return;
	if (ret || (reply.error && reply.error != EREMOTEIO))
		fail(call, ret ? -ret : reply.error);
	else if (reply.type == RIO_MESSAGE_PCCC)
		wrap_pccc(&call->message, &reply);
	else
		wrap_cip(&call->message, &reply);
	reply = call->message;
	forget(call);
	router->reply(router, &reply);
}

/* Nothing here calls tap_check(), so this comes only from the loop, which is done with the tap. */
static void on_broken(struct tap *tap, const char *why)
{
	on_reply(tap, RIO_WATCH_REPLY);
}

/* Returns a CIP status. */
static unsigned int unwrap_pccc(const struct rio_message *message, unsigned int station,
				struct rio_message *request)
{
	const struct rio_cip_address *address = &message->address.cip;
	size_t start = message->data[0] + PCCC_HEADER;

	if (address->class_id != ENIP_CLASS_PCCC || address->instance != 1)
		return CIP_PATH_UNKNOWN;
	if (address->service != ENIP_EXECUTE_PCCC)
		return CIP_SERVICE_NOT_SUPPORTED;
	if (!message->size || !message->data[0] || message->size < start)
		return CIP_NOT_ENOUGH_DATA;
	request->type = RIO_MESSAGE_PCCC;
	request->address.pccc.station = station;
	request->address.pccc.command = message->data[message->data[0]];
	request->size = message->size - start;
	memcpy(request->data, message->data + start, request->size);
	return CIP_OK;
}

static void unwrap_cip(const struct rio_message *message, unsigned int port,
		       struct rio_message *request)
{
	request->type = RIO_MESSAGE_CIP;
	request->address.cip = message->address.cip;
	request->address.cip.port = port;
	request->address.cip.flags &= RIO_CIP_F_ATTRIBUTE;
	request->address.cip.connection = 0;
	request->size = message->size;
	memcpy(request->data, message->data, message->size);
}

static bool find_node(const struct riod *riod, const char *link, unsigned int address, char *name)
{
	struct netlink_dump dump;
	struct error ignored;

	*name = '\0';
	if (netlink_dump(riod->netlink, &dump, &ignored))
		return false;
	for (const struct netlink_object *node = dump.objects; node < dump.objects + dump.count;
	     node++)
		if (node->kind != RIO_KIND_LINK && node->address == address &&
		    !strcmp(node->link, link))
			strcpy(name, node->name);
	netlink_dump_free(&dump);
	return *name;
}

static bool open_target(struct route_call *call, const char *name, bool trusted)
{
	struct error err;

	tap_close(&call->tap);
	if (!tap_open(&call->tap, call->router->task->riod, name, trusted ? TAP_WRITE : TAP_READ,
		      RIO_WATCH_REPLY, &err))
		return true;
	fail(call, err.code);
	return false;
}

/* Opens the last hop, and makes the request that it takes. False after a refusal. */
static bool prepare(struct route_call *call, unsigned int address, bool trusted,
		    struct rio_message *request)
{
	const struct rio_info *info = &call->tap.info;
	char node[RIO_NAME_SIZE];
	unsigned int status;

	if (info->bus == RIO_BUS_DF1 || info->bus == RIO_BUS_DATABASE) {
		status = unwrap_pccc(&call->message, info->bus == RIO_BUS_DF1 ? address : 0,
				     request);
		if (status)
			cip_refuse(&call->message, status);
		return !status;
	}
	if (info->profile == RIO_PROFILE_POWERFLEX && address <= DPI_PORT_MAX) {
		unwrap_cip(&call->message, address, request);
		return true;
	}
	if (info->kind == RIO_KIND_LINK && call->router->task->riod->netlink &&
	    find_node(call->router->task->riod, info->name, address, node)) {
		unwrap_cip(&call->message, 0, request);
		return open_target(call, node, trusted);
	}
	fail_route(call, ENIP_BAD_LINK_ADDRESS);
	return false;
}

bool router_send(struct router *router, unsigned int port, unsigned int address, bool trusted,
		 struct rio_message *message)
{
	const struct config_section *node = router->task->section;
	struct rio_message request = { .timeout_ms = TIMEOUT_MS };
	struct route_call *call;

	if (router->call_count == CALLS_MAX) {
		cip_refuse(message, CIP_RESOURCE_UNAVAILABLE);
		return true;
	}
	call = xcalloc(1, sizeof(*call));
	call->router = router;
	call->tap = (struct tap){ .ready = on_reply, .broken = on_broken };
	call->routed = port && !message->address.cip.connection;
	call->message = *message;
	LIST_INSERT_HEAD(&router->calls, call, entry);
	router->call_count++;
	if (open_target(call, port ? bridge_port(node->link, port) : bridge_pccc(node), trusted) &&
	    prepare(call, port ? address : config_number(node, "pccc-station"), trusted,
		    &request)) {
		int ret = rio_message_submit(call->tap.fd, &request);

		if (!ret)
			return false;
		fail(call, -ret);
	}
	*message = call->message;
	forget(call);
	return true;
}

void router_stop(struct router *router)
{
	while (!LIST_EMPTY(&router->calls))
		forget(LIST_FIRST(&router->calls));
}
