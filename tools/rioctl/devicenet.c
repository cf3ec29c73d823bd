// SPDX-License-Identifier: GPL-2.0
/* From a command's NAME to a place on a DeviceNet network, and who has been heard there. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "rioctl/devicenet.h"

#define TOOL_ADDRESS 62

static bool is_interface(const char *name)
{
	int fd = rio_open(name, O_RDONLY);

	if (fd >= 0)
		close(fd);
	return fd == -ENOENT && if_nametoindex(name);
}

static int open_link(struct network *network, int flags)
{
	int ret = target_open(&network->link, network->name, TARGET_LINK, flags);
	char *text;

	if (ret)
		return ret;
	if (ioctl(network->link.fd, RIO_DNET_GET_HEARD, &network->heard) ||
	    ioctl(network->link.fd, RIO_GET_STATUS, &network->status))
		return target_fail(&network->link, -errno);

	text = target_setting(&network->link, "device");
	snprintf(network->device, sizeof(network->device), "%s", text ?: "");
	free(text);
	text = target_setting(&network->link, "address");
	network->seat.mac = text ? atoi(text) : 0;
	free(text);
	return 0;
}

int network_open(struct network *network, const struct invocation *call, int flags)
{
	struct error err;
	int ret = 0;

	*network = (struct network){ .name = call->argv[0] };
	if (is_interface(network->name))
		snprintf(network->device, sizeof(network->device), "%s", network->name);
	else
		ret = open_link(network, flags);
	if (!ret && can_interface_get(network->device, &network->interface, &err))
		return fail_error(&err);
	network->seat.ifindex = network->interface.index;
	return ret;
}

bool network_has(const struct network *network, unsigned int mac)
{
	return network->heard.configured >> mac & 1;
}

int network_join(struct network *network, const struct invocation *call)
{
	bool scanner = network->link.info.role == RIO_ROLE_SCANNER;
	int64_t mac = scanner ? network->seat.mac : TOOL_ADDRESS;
	bool fixed = scanner || command_option(call, "from");
	int ret = option_number(call, "from", 0, RIO_DNET_ADDRESSES - 1, &mac);
	struct error err;

	if (ret)
		return ret;
	if (network->link.info.role == RIO_ROLE_MONITOR)
		return fail_refused(EROFS, "%s is a monitor, which never transmits", network->name);

	for (; mac >= 0; mac--) {
		if (!fixed && network_has(network, mac))
			continue;
		network->seat.mac = mac;
		if (devicenet_bind(&network->seat, 0, &err) >= 0)
			return 0;
		if (fixed || err.code != EADDRINUSE) {
			error_prefix(&err, "%s: ", network->name);
			return fail_error(&err);
		}
	}
	return fail_refused(EADDRINUSE, "%s: no address is free to speak from", network->name);
}

void devicenet_describe_identity(const struct rio_dnet_identity *identity)
{
	output_int("vendor", identity->vendor);
	output_int("device_type", identity->device_type);
	output_int("product_code", identity->product_code);
	output_format("revision", "%u.%u", identity->revision >> 8, identity->revision & 0xff);
	output_hex("serial", identity->serial, 8);
	output_string("product_name", identity->name);
}

static int run_unconfigured(const struct invocation *call)
{
	struct rio_dnet_heard heard;
	struct target link;
	int ret = target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY);

	if (ret)
		return ret;
	if (ioctl(link.fd, RIO_DNET_GET_HEARD, &heard))
		return target_fail(&link, -errno);

	output_list(NULL);
	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		if (!heard.timestamp_ns[mac] || heard.configured >> mac & 1)
			continue;
		output_object(NULL);
		describe_address("address", RIO_BUS_DEVICENET, mac);
		describe_age("age", heard.timestamp_ns[mac]);
		output_end();
	}
	output_end();
	return 0;
}

static const struct command link_unconfigured = {
	.object = "link",
	.verb = "unconfigured",
	.arguments = "NAME",
	.summary = "list DeviceNet nodes that were heard but are not configured",
	.help = "It sends nothing; 'link discover' also finds nodes that keep silent.\n",
	.min_args = 1,
	.max_args = 1,
	.bus = RIO_BUS_DEVICENET,
	.run = run_unconfigured,
};

REGISTER(command, link_unconfigured);
