// SPDX-License-Identifier: GPL-2.0
/* link discover on DeviceNet: the bit rate and every node, as a configuration. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "config/bus_devicenet.h"
#include "proto/cip.h"
#include "rioctl/devicenet.h"
#include "util/memory.h"

#define LISTEN_MS 1500
#define RATES 3
#define ALLOCATE 0x4b
#define RELEASE 0x4c
#define ATTRIBUTE_ALLOCATION 5
#define ATTRIBUTE_PRODUCED_SIZE 7
#define ATTRIBUTE_CONSUMED_SIZE 8
#define INSTANCE_POLL 2
#define DEVICE_TYPE_SCANNER 12
#define ULTRA100_VENDOR 1
#define ULTRA100_DEVICE_TYPE 115
#define ULTRA100_FIRST_PRODUCT 6
#define ULTRA100_FIRST_INDEXING 9
#define ULTRA100_LAST_PRODUCT 11

struct sighting {
	bool present, identified;
	struct rio_dnet_identity identity;
	int master; /* or -1 */
	unsigned int choice; /* one connection, or 0 */
	uint32_t inputs, outputs;
	char *trouble;
};

static bool doubts_rate(const struct network *network, const struct invocation *call)
{
	return network->interface.controller &&
	       (command_option(call, "listen") || !network->interface.up ||
		network->status.reason == RIO_REASON_BUS_ERROR);
}

/* A controller that only listens disturbs nobody, even at the wrong rate. */
static int find_rate(struct network *network)
{
	struct can_interface trial = network->interface;
	struct error err, ignored;
	int heard = 0;

	trial.up = true;
	trial.listen_only = true;
	for (const struct config_word *rate = devicenet_rates; rate->name && !heard; rate++) {
		output_progress("listening for the bit rate", rate - devicenet_rates, RATES);
		trial.bitrate = rate->value;
		heard = can_interface_set(&trial, &err) ?:
				devicenet_listen(trial.index, LISTEN_MS, &err);
	}
	if (heard > 0) {
		network->interface.up = true;
		network->interface.bitrate = trial.bitrate;
		return can_interface_set(&network->interface, &err) ? fail_error(&err) : 0;
	}
	can_interface_set(&network->interface, &ignored);
	if (heard)
		return fail_error(&err);
	return fail_refused(ENODEV,
			    "%s: nothing is heard at 125, 250 or 500 kbit/s; devices without a scanner keep silent, so set the rate with 'ip link set'",
			    network->device);
}

static bool read_sizes(int fd, unsigned int instance, struct sighting *node)
{
	struct error ignored;

	node->outputs = 0;
	if (node->choice != RIO_DNET_STROBE)
		devicenet_get(fd, CIP_CLASS_CONNECTION, INSTANCE_POLL, ATTRIBUTE_CONSUMED_SIZE,
			      &node->outputs, &ignored);
	else
		node->outputs = 1;
	return !devicenet_get(fd, CIP_CLASS_CONNECTION, instance, ATTRIBUTE_PRODUCED_SIZE,
			      &node->inputs, &ignored);
}

/* Only an allocated connection has sizes. Without a packet rate it carries nothing. */
static void find_connection(const struct network *network, int fd, bool may_allocate,
			    struct sighting *node)
{
	static const struct {
		unsigned int choice, instance;
	} kinds[] = { { RIO_DNET_POLL, INSTANCE_POLL },
		      { RIO_DNET_COS, 4 },
		      { RIO_DNET_CYCLIC, 4 },
		      { RIO_DNET_STROBE, 3 } };
	struct error ignored;
	uint32_t held = 0;
	bool found = false;

	devicenet_get(fd, CIP_CLASS_DEVICENET, 1, ATTRIBUTE_ALLOCATION, &held, &ignored);
	if (held & DEVICENET_KINDS) {
		node->master = held >> 8 & 0xff;
		may_allocate = false;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds) && !found; i++) {
		node->choice = kinds[i].choice;
		if (held & node->choice) {
			found = read_sizes(fd, kinds[i].instance, node);
		} else if (may_allocate &&
			   !devicenet_command(fd, ALLOCATE, node->choice | network->seat.mac << 8,
					      2, &ignored)) {
			found = read_sizes(fd, kinds[i].instance, node);
			devicenet_command(fd, RELEASE, node->choice, 1, &ignored);
		}
	}
	if (!found)
		node->choice = 0;
}

static void examine(const struct network *network, int fd, unsigned int mac, struct sighting *node)
{
	bool scanned = network->link.info.role == RIO_ROLE_SCANNER && network_has(network, mac);
	struct pollfd ready = { .fd = fd, .events = POLLOUT };
	socklen_t size = sizeof(int);
	struct error err;
	int code = 0;

	while (poll(&ready, 1, -1) < 0)
		;
	getsockopt(fd, SOL_SOCKET, SO_ERROR, &code, &size);
	if (code == EHOSTUNREACH)
		return;

	node->present = true;
	fcntl(fd, F_SETFL, 0);
	if (code ? devicenet_unreached(mac, code, &err) :
		   devicenet_identify(fd, &node->identity, &err)) {
		node->trouble = xstrdup(err.message);
		return;
	}
	node->identified = true;
	find_connection(network, fd, !scanned, node);
}

/* An absent node takes three seconds to be sure of, so all are called at once. */
static int survey(const struct network *network, struct sighting *nodes)
{
	int fds[RIO_DNET_ADDRESSES];
	struct error err;

	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		if (mac == network->seat.mac)
			continue;
		fds[mac] = devicenet_connect(&network->seat, mac, SOCK_NONBLOCK, &err);
		if (fds[mac] < 0)
			return fail_error(&err);
	}
	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		output_progress("looking for nodes", mac, RIO_DNET_ADDRESSES);
		if (mac == network->seat.mac)
			continue;
		examine(network, fds[mac], mac, &nodes[mac]);
		shutdown(fds[mac], SHUT_RDWR);
	}
	output_progress_end();
	/* If the network went away meanwhile, what was found is not all. */
	return devicenet_bind(&network->seat, SOCK_NONBLOCK, &err) < 0 ? fail_error(&err) : 0;
}

static bool is_ultra100(const struct rio_dnet_identity *identity)
{
	return identity->vendor == ULTRA100_VENDOR &&
	       identity->device_type == ULTRA100_DEVICE_TYPE &&
	       identity->product_code >= ULTRA100_FIRST_PRODUCT &&
	       identity->product_code <= ULTRA100_LAST_PRODUCT;
}

static void print_section(const char *link, unsigned int mac, const struct sighting *node)
{
	const struct rio_dnet_identity *identity = &node->identity;
	char *connection = devicenet_format_connection(node->choice);

	output_line("[%s %.28s-%u]", is_ultra100(identity) ? "drive" : "rack", link, mac);
	output_line("link = %s", link);
	output_line("address = %u", mac);
	if (is_ultra100(identity))
		output_line("profile = ultra100");
	if (is_ultra100(identity) && identity->product_code < ULTRA100_FIRST_INDEXING)
		output_line("family = non-indexing");
	if (node->choice) {
		output_line("connection = %s", connection);
		output_line("inputs = %u", node->inputs);
		output_line("outputs = %u", node->outputs);
	}
	output_line("vendor = %u", identity->vendor);
	output_line("device-type = %u", identity->device_type);
	output_line("product-code = %u", identity->product_code);
	free(connection);
}

static void describe_node(const struct network *network, unsigned int mac,
			  const struct sighting *node, const char *name)
{
	const struct rio_dnet_identity *identity = &node->identity;
	char *connection = devicenet_format_connection(node->choice);
	char what[16];

	discover_begin_node(RIO_BUS_DEVICENET, mac, name);
	output_line("%s", "");
	if (node->identified)
		devicenet_describe_identity(identity);
	else
		output_string("message", node->trouble);
	if (node->master >= 0)
		describe_address("owner", RIO_BUS_DEVICENET, node->master);
	if (node->choice) {
		output_string("connection", connection);
		output_int("input_size", node->inputs);
		output_int("output_size", node->outputs);
	}
	output_end();
	free(connection);

	if (!node->identified) {
		output_line("# %s", node->trouble);
		return;
	}
	snprintf(what, sizeof(what), "Node %u", mac);
	discover_comment(what, identity->name, identity->revision >> 8, identity->revision & 0xff,
			 identity->serial);
	if (node->master >= 0 && (unsigned int)node->master != network->seat.mac)
		output_line("# Node %d is its master.", node->master);
	if (network->link.info.role == RIO_ROLE_SCANNER && !network_has(network, mac))
		output_line("# It is not configured.");
	if (node->choice || identity->device_type != DEVICE_TYPE_SCANNER)
		print_section(network->name, mac, node);
}

static int describe(const struct network *network, const struct sighting *nodes)
{
	struct netlink_dump dump;
	unsigned int own = 0;
	int status = describe_fetch(&dump);

	if (status)
		return status;
	if (network->link.info.role == RIO_ROLE_SCANNER)
		own = network->seat.mac;
	while (own < RIO_DNET_ADDRESSES - 1 && nodes[own].present)
		own++;

	discover_describe_link(network->name, RIO_BUS_DEVICENET, RIO_ROLE_SCANNER);
	output_string("device", network->device);
	output_line("device = %s", network->device);
	output_line("address = %u", own);
	if (network->interface.bitrate) {
		output_int("baud", network->interface.bitrate);
		output_line("baud = %u", network->interface.bitrate);
	} else {
		output_string("baud", NULL);
	}
	output_list("nodes");
	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++)
		if (nodes[mac].present)
			describe_node(network, mac, &nodes[mac],
				      discover_find_node(&dump, network->name, mac));
	output_end();
	netlink_dump_free(&dump);
	return 0;
}

static int run_discover(const struct invocation *call)
{
	static struct sighting nodes[RIO_DNET_ADDRESSES];
	struct network network;
	int ret = network_open(&network, call, O_RDWR);
	bool monitor = network.link.info.role == RIO_ROLE_MONITOR;

	if (!ret && doubts_rate(&network, call))
		ret = find_rate(&network);
	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		nodes[mac].master = -1;
		nodes[mac].present = monitor && network.heard.timestamp_ns[mac];
		if (nodes[mac].present)
			nodes[mac].trouble =
				xasprintf("node %u was heard; a monitor cannot ask who it is", mac);
	}
	if (!ret && !monitor)
		ret = network_join(&network, call) ?: survey(&network, nodes);
	return ret ?: describe(&network, nodes);
}

static const struct command_option options[] = {
	DEVICENET_FROM_OPTION,
	{ "listen", NULL, "find the bit rate, though that takes the interface down for a moment" },
	{},
};

static const struct command devicenet_discover = {
	.object = "link",
	.verb = "discover",
	.arguments = "NAME",
	.summary = "find what is on a link, and print a configuration",
	.help = "On DeviceNet NAME may also be a CAN interface. Every address is asked for its\n"
		"identity and sizes, which changes no output. If the interface is down or has bus\n"
		"errors, its bit rate is first found by listening, and it stays up at that rate.\n",
	.min_args = 1,
	.max_args = 1,
	.options = options,
	.bus = RIO_BUS_DEVICENET,
	.run = run_discover,
};

REGISTER(command, devicenet_discover);
