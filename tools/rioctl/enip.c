// SPDX-License-Identifier: GPL-2.0
/* link discover, on EtherNet/IP. */
#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "proto/enip.h"
#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/number.h"

/* Devices spread their answers over the time that the request names. */
#define SPREAD_MS 500
#define STEP_MS 100
#define DEVICES_MAX 4096

struct found {
	uint32_t address;
	struct enip_identity identity;
};

struct search {
	int fd;
	struct netlink_dump live;
	const char *link;
	struct found *found;
	size_t count;
};

static struct sockaddr_in socket_address(uint32_t address, uint16_t port)
{
	return (struct sockaddr_in){ AF_INET, htons(port), .sin_addr = { htonl(address) } };
}

static void ask(const struct search *search, uint32_t address)
{
	struct sockaddr_in to = socket_address(address, ENIP_PORT);
	uint8_t frame[ENIP_HEADER_SIZE];
	struct enip_writer writer = ENIP_WRITER(frame);

	enip_header_put(&writer, &(struct enip_header){ ENIP_LIST_IDENTITY, .context = SPREAD_MS });
	sendto(search->fd, frame, sizeof(frame), 0, (struct sockaddr *)&to, sizeof(to));
}

static bool is_ours(const struct search *search, const struct netlink_object *object)
{
	return object->kind != RIO_KIND_LINK && !strcmp(object->link, search->link);
}

/*
 * A broadcast leaves by the interface of the address that it comes from. The general one reaches
 * a device that is set up for another network, and a configured one may be behind a router.
 */
static void ask_all(const struct search *search, uint32_t own)
{
	struct ifaddrs *list = NULL;

	getifaddrs(&list);
	for (const struct ifaddrs *entry = list; entry; entry = entry->ifa_next) {
		uint32_t address, mask;

		if (!entry->ifa_addr || entry->ifa_addr->sa_family != AF_INET)
			continue;
		address = ntohl(((struct sockaddr_in *)entry->ifa_addr)->sin_addr.s_addr);
		mask = ntohl(((struct sockaddr_in *)entry->ifa_netmask)->sin_addr.s_addr);
		if (!((address ^ own) & mask) && ~mask > 1)
			ask(search, own | ~mask);
	}
	freeifaddrs(list);
	ask(search, INADDR_BROADCAST);
	for (size_t i = 0; i < search->live.count; i++)
		if (is_ours(search, &search->live.objects[i]))
			ask(search, search->live.objects[i].address);
}

/* Two devices with one address are both listed. */
static int compare(const void *first, const void *second)
{
	const struct found *a = first, *b = second;

	if (a->address != b->address)
		return a->address < b->address ? -1 : 1;
	return (a->identity.serial > b->identity.serial) -
	       (a->identity.serial < b->identity.serial);
}

static void take_answer(struct search *search)
{
	uint8_t frame[ENIP_FRAME_MAX];
	struct sockaddr_in from = {};
	socklen_t length = sizeof(from);
	ssize_t size = recvfrom(search->fd, frame, sizeof(frame), MSG_DONTWAIT,
				(struct sockaddr *)&from, &length);
	struct cip_reader reader = { .data = frame, .size = size < 0 ? 0 : size };
	struct found found = { .address = ntohl(from.sin_addr.s_addr) };
	struct enip_header header;

	if (!enip_header_take(&reader, &header) || header.command != ENIP_LIST_IDENTITY ||
	    !enip_identity_take(&reader, &found.identity) || search->count == DEVICES_MAX)
		return;
	for (size_t i = 0; i < search->count; i++)
		if (!compare(&search->found[i], &found))
			return;
	search->found = xgrow(search->found, search->count, sizeof(found));
	search->found[search->count++] = found;
}

static void show(const struct search *search, const struct found *found)
{
	const struct enip_identity *identity = &found->identity;

	discover_begin_node(RIO_BUS_ENIP, found->address,
			    discover_find_node(&search->live, search->link, found->address));
	output_int("vendor", identity->vendor);
	output_int("device_type", identity->device_type);
	output_int("product_code", identity->product_code);
	output_format("revision", "%u.%u", identity->major, identity->minor);
	output_hex("serial", identity->serial, 8);
	output_hex("status", identity->status, 4);
	output_string("product_name", identity->name);
	output_end();
}

/* A device does not tell its assemblies, so its section gives it only messages. */
static void print_section(const struct search *search, const struct found *found)
{
	const struct enip_identity *identity = &found->identity;

	output_line("%s", "");
	discover_comment(enip_dotted(found->address).text, identity->name, identity->major,
			 identity->minor, identity->serial);
	if (found > search->found && found[-1].address == found->address) {
		output_line("# It has the address of the one before.");
		return;
	}
	output_line("[rack %.15s-%s]", search->link, enip_dotted(found->address).text);
	output_line("link = %s", search->link);
	output_line("address = %s", enip_dotted(found->address).text);
}

static int search_from(struct search *search, const char *own, int64_t wait_ns)
{
	struct sockaddr_in address = socket_address(ntohl(inet_addr(own)), 0);
	uint64_t end = number_now_ns() + wait_ns;
	int yes = 1;

	search->fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (search->fd < 0 || setsockopt(search->fd, SOL_SOCKET, SO_BROADCAST, &yes, sizeof(yes)) ||
	    bind(search->fd, (struct sockaddr *)&address, sizeof(address)))
		return fail_refused(errno, "%s: cannot send from %s: %m", search->link, own);
	ask_all(search, ntohl(address.sin_addr.s_addr));
	for (uint64_t now = number_now_ns(); now < end; now = number_now_ns()) {
		size_t left_ms = (end - now) / NS_PER_MS + 1, all_ms = wait_ns / NS_PER_MS + 1;

		output_progress("listening for devices", all_ms - left_ms, all_ms);
		if (poll(&(struct pollfd){ search->fd, POLLIN, 0 }, 1, MIN(left_ms, STEP_MS)) > 0)
			take_answer(search);
	}
	close(search->fd);

	if (search->count)
		qsort(search->found, search->count, sizeof(*search->found), compare);
	discover_describe_link(search->link, RIO_BUS_ENIP, RIO_ROLE_SCANNER);
	output_line("address = %s", own);
	if (!search->count)
		output_line("# No device answers.");
	output_list("nodes");
	for (size_t i = 0; i < search->count; i++) {
		show(search, &search->found[i]);
		print_section(search, &search->found[i]);
	}
	output_end();
	return 0;
}

static int discover(const struct invocation *call)
{
	int64_t wait_ns = 3 * SPREAD_MS * NS_PER_MS;
	struct search search = {};
	struct netlink *netlink;
	struct target target;
	struct error err;
	char *own;
	int ret;

	ret = option_time(call, "timeout", &wait_ns) ?:
		      target_open(&target, call->argv[0], TARGET_LINK, O_RDONLY);
	if (ret)
		return ret;
	own = target_setting(&target, "address");
	if (!own)
		return fail_refused(EOPNOTSUPP, "%s: only a scanner link looks for devices",
				    target.info.name);
	search.link = target.info.name;
	netlink = netlink_open(&err);
	if (netlink && !netlink_dump(netlink, &search.live, &err))
		ret = search_from(&search, own, wait_ns);
	else
		ret = fail_error(&err);
	netlink_dump_free(&search.live);
	netlink_close(netlink);
	free(search.found);
	free(own);
	return ret;
}

static const struct command discover_command = {
	.object = "link",
	.verb = "discover",
	.arguments = "NAME",
	.summary = "find what is on a link, and print a configuration",
	.help = "On EtherNet/IP it lists the devices that answer a broadcast or are configured.\n"
		"Add their assemblies and sizes, or an EDS file, for I/O.\n",
	.min_args = 1,
	.max_args = 1,
	.options =
		(const struct command_option[]){
			{ "timeout", "TIME", "how long to wait for answers; 1.5s by default" },
			{},
		},
	.bus = RIO_BUS_ENIP,
	.run = discover,
};

REGISTER(command, discover_command);
