// SPDX-License-Identifier: GPL-2.0
/* Giving a DeviceNet node its address, whether it is online or has faulted as a duplicate. */
#include <errno.h>
#include <unistd.h>

#include "config/bus_devicenet.h"
#include "proto/cip.h"
#include "rioctl/devicenet.h"
#include "util/number.h"

#define ATTRIBUTE_RATE 2
#define RETURN_TRIES 4 /* of three seconds each */
#define FAULTED_MAX 64

static int argument_address(const char *what, const char *text, int64_t *mac)
{
	return argument_number(what, text, 0, RIO_DNET_ADDRESSES - 1, mac);
}

/* A duplicate would fault the node that is moved, or at the next power-up either of the two. */
static int check_free(const struct network *network, unsigned int mac)
{
	struct error err;
	int fd;

	if (mac == network->seat.mac)
		return fail_refused(EADDRINUSE, "%s: %u is the address that we speak from",
				    network->name, mac);
	fd = devicenet_connect(&network->seat, mac, 0, &err);
	if (fd >= 0)
		close(fd);
	if (fd >= 0 || err.code == EBUSY || err.code == ECONNREFUSED)
		return fail_refused(EADDRINUSE, "%s: there is a node at %u already", network->name,
				    mac);
	return err.code == EHOSTUNREACH ? 0 : fail_error(&err);
}

static int show_node(const struct network *network, unsigned int mac)
{
	struct rio_dnet_identity identity;
	struct error err;
	int fd = -1;

	for (int i = 0; i < RETURN_TRIES && fd < 0; i++)
		fd = devicenet_connect(&network->seat, mac, 0, &err);
	if (fd < 0 || devicenet_identify(fd, &identity, &err)) {
		error_prefix(&err, "%s: the address was sent, but then: ", network->name);
		return fail_error(&err);
	}
	describe_address("address", RIO_BUS_DEVICENET, mac);
	devicenet_describe_identity(&identity);
	return 0;
}

/* The DeviceNet object numbers the rates in order. */
static int option_rate(const struct invocation *call, int *code)
{
	const char *text = command_option(call, "baud");
	struct error err;
	int64_t rate;

	if (!text)
		return 0;
	if (number_parse_rate(text, &rate, &err))
		return fail_usage("--baud: %s", err.message);
	for (*code = 0; devicenet_rates[*code].name; ++*code)
		if (devicenet_rates[*code].value == rate)
			return 0;
	return fail_usage("--baud: DeviceNet runs at 125000, 250000 or 500000");
}

static int run_commission(const struct invocation *call)
{
	struct network network;
	int ret, fd, rate = -1;
	int64_t from, to;
	struct error err;

	ret = argument_address("ADDRESS", call->argv[1], &from)	  ?:
		      argument_address("NEW", call->argv[2], &to) ?:
		      option_rate(call, &rate)			  ?:
		      network_open(&network, call, O_RDWR)	  ?:
								    network_join(&network, call);
	if (ret)
		return ret;
	if (from == network.seat.mac)
		return fail_usage("%u is the address that we speak from", network.seat.mac);
	if (network.link.info.role == RIO_ROLE_SCANNER && network_has(&network, from) &&
	    !command_option(call, "force"))
		return fail_refused(EBUSY, "%s scans node %u; --force changes it even so",
				    network.name, (unsigned int)from);
	ret = from == to ? 0 : check_free(&network, to);
	if (ret)
		return ret;

	fd = devicenet_connect(&network.seat, from, 0, &err);
	if (fd < 0 ||
	    (rate >= 0 &&
	     devicenet_command(fd, CIP_SET_SINGLE, ATTRIBUTE_RATE | rate << 8, 2, &err)) ||
	    (from != to && devicenet_set_address(fd, to, &err))) {
		error_prefix(&err, "%s: ", network.name);
		return fail_error(&err);
	}
	close(fd);
	if (rate < 0)
		return show_node(&network, to);

	/* It may come back at the new rate, where we cannot follow. */
	describe_address("address", RIO_BUS_DEVICENET, to);
	output_int("baud", devicenet_rates[rate].value);
	return 0;
}

static int find_faulted(struct network *network, struct devicenet_faulted *nodes, int *count,
			int *fd)
{
	struct error err;

	*fd = devicenet_offline_open(&network->seat, &err);
	*count = *fd < 0 ? -1 : devicenet_offline_list(*fd, nodes, FAULTED_MAX, &err);
	if (*count >= 0)
		return 0;
	error_prefix(&err, "%s: ", network->name);
	return fail_error(&err);
}

static int run_faulted(const struct invocation *call)
{
	struct devicenet_faulted nodes[FAULTED_MAX];
	struct network network;
	int fd, count = 0;
	int ret = network_open(&network, call, O_RDWR) ?:
			  network_join(&network, call) ?:
							 find_faulted(&network, nodes, &count, &fd);

	if (ret)
		return ret;
	output_list(NULL);
	for (int i = 0; i < count; i++) {
		output_object(NULL);
		if (nodes[i].mac < RIO_DNET_ADDRESSES)
			describe_address("address", RIO_BUS_DEVICENET, nodes[i].mac);
		else
			output_string("address", NULL);
		output_int("vendor", nodes[i].vendor);
		output_hex("serial", nodes[i].serial, 8);
		output_end();
	}
	output_end();
	return 0;
}

static int run_recover(const struct invocation *call)
{
	struct devicenet_faulted nodes[FAULTED_MAX];
	int64_t vendor, serial, to;
	struct network network;
	int ret, fd, count = 0;
	struct error err;

	ret = argument_number("VENDOR", call->argv[1], 0, UINT16_MAX, &vendor)	       ?:
		      argument_number("SERIAL", call->argv[2], 0, UINT32_MAX, &serial) ?:
		      argument_address("NEW", call->argv[3], &to)		       ?:
		      network_open(&network, call, O_RDWR)			       ?:
		      network_join(&network, call)				       ?:
		      check_free(&network, to)					       ?:
		      find_faulted(&network, nodes, &count, &fd);
	if (ret)
		return ret;

	for (int i = 0; i < count; i++)
		if (nodes[i].vendor == vendor && nodes[i].serial == serial)
			return devicenet_offline_move(fd, &nodes[i], to, &err) ?
				       fail_error(&err) :
				       show_node(&network, to);
	return fail_refused(ENODEV, "%s: no faulted node has that vendor and serial number",
			    network.name);
}

static const struct command_option options[] = {
	{ "baud", "RATE", "also set the bit rate, which it takes up at its next reset" },
	{ "force", NULL, "even if the link scans that node" },
	DEVICENET_FROM_OPTION,
	{},
};

static const struct command link_commission = {
	.object = "link",
	.verb = "commission",
	.arguments = "NAME ADDRESS NEW",
	.summary = "give a DeviceNet node a new address",
	.help = "NAME is a link or a CAN interface. A new device is at 63.\n",
	.min_args = 3,
	.max_args = 3,
	.options = options,
	.bus = RIO_BUS_DEVICENET,
	.run = run_commission,
};

static const struct command link_faulted = {
	.object = "link",
	.verb = "faulted",
	.arguments = "NAME",
	.summary = "list the DeviceNet nodes that found their address in use",
	.help = "NAME is a link or a CAN interface. Not every device answers this.\n",
	.min_args = 1,
	.max_args = 1,
	.options = options + 2,
	.bus = RIO_BUS_DEVICENET,
	.run = run_faulted,
};

static const struct command link_recover = {
	.object = "link",
	.verb = "recover",
	.arguments = "NAME VENDOR SERIAL NEW",
	.summary = "give a new address to a node that 'link faulted' lists",
	.min_args = 4,
	.max_args = 4,
	.options = options + 2,
	.bus = RIO_BUS_DEVICENET,
	.run = run_recover,
};

REGISTER(command, link_commission);
REGISTER(command, link_faulted);
REGISTER(command, link_recover);
