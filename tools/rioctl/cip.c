// SPDX-License-Identifier: GPL-2.0
/* Raw CIP messages. */
#include <errno.h>
#include <string.h>

#include "proto/cip.h"
#include "rioctl/rioctl.h"
#include "util/number.h"

/* @words are CLASS, INSTANCE and, unless it is NULL, @attribute. */
static int parse_address(const struct invocation *call, char *const *words, const char *attribute,
			 struct rio_message *message)
{
	int64_t class_id, instance, number = 0, port = 0, timeout = 0;
	struct rio_cip_address *address = &message->address.cip;

	if (argument_number("CLASS", words[0], 0, UINT16_MAX, &class_id) ||
	    argument_number("INSTANCE", words[1], 0, UINT32_MAX, &instance) ||
	    (attribute && argument_number("ATTRIBUTE", attribute, 0, UINT16_MAX, &number)) ||
	    option_number(call, "port", 0, UINT8_MAX, &port) ||
	    option_time(call, "timeout", &timeout))
		return STATUS_USAGE;
	message->type = RIO_MESSAGE_CIP;
	message->timeout_ms = timeout / NS_PER_MS;
	address->class_id = class_id;
	address->instance = instance;
	address->attribute = number;
	address->flags = attribute ? RIO_CIP_F_ATTRIBUTE : 0;
	address->port = port;
	return 0;
}

static int send_request(const struct invocation *call, uint8_t service, char *const *path,
			const char *attribute)
{
	struct rio_message message = { .address.cip.service = service, .size = call->argc - 4 };
	bool reads = service == CIP_GET_SINGLE || service == CIP_GET_ALL;
	struct target node;
	int status, fd;

	if (message.size > RIO_MESSAGE_DATA)
		return fail_usage("a message has at most %d bytes", RIO_MESSAGE_DATA);
	status = parse_address(call, path, attribute, &message)			       ?:
			 argument_words(call->argv + 4, message.size, 1, message.data) ?:
			 target_open(&node, call->argv[0], TARGET_ANY, O_RDONLY);
	if (status)
		return status;
	/* The kernel knows which other services only read, so lacking permission is its call. */
	fd = reads ? -EBADF : rio_open(node.info.name, O_RDWR);
	if (fd >= 0)
		node.fd = fd;
	status = target_call(&node, &message);
	if (status)
		return status;
	output_words("data", message.data, message.size, 1);
	if (!message.size)
		output_hide();
	return 0;
}

static int run_attribute(const struct invocation *call)
{
	return send_request(call, call->argc > 4 ? CIP_SET_SINGLE : CIP_GET_SINGLE, call->argv + 1,
			    call->argv[3]);
}

static int run_call(const struct invocation *call)
{
	int64_t service;

	return argument_number("SERVICE", call->argv[1], 0, 0x7f, &service) ?:
		       send_request(call, service, call->argv + 2,
				    command_option(call, "attribute"));
}

static const struct command_option options[] = {
	{ "attribute", "N", "add an attribute to the path" },
	{ "port", "N", "the DPI port of a PowerFlex" },
	{ "timeout", "TIME", "give up after this long" },
	{},
};

static const struct command cip_get = {
	.object = "cip",
	.verb = "get",
	.arguments = "NAME CLASS INSTANCE ATTRIBUTE",
	.summary = "read an attribute",
	.help = "'rioctl cip get NAME 1 1 7' reads the product's name.\n",
	.min_args = 4,
	.max_args = 4,
	.options = options + 1,
	.run = run_attribute,
};

static const struct command cip_set = {
	.object = "cip",
	.verb = "set",
	.arguments = "NAME CLASS INSTANCE ATTRIBUTE BYTE...",
	.summary = "write an attribute",
	.help = "Give the bytes in the order of the wire: the least significant first.\n",
	.min_args = 5,
	.max_args = INT_MAX,
	.options = options + 1,
	.run = run_attribute,
};

static const struct command cip_call = {
	.object = "cip",
	.verb = "call",
	.arguments = "NAME SERVICE CLASS INSTANCE [BYTE...]",
	.summary = "send any service",
	.min_args = 4,
	.max_args = INT_MAX,
	.options = options,
	.run = run_call,
};

REGISTER(command, cip_get);
REGISTER(command, cip_set);
REGISTER(command, cip_call);
