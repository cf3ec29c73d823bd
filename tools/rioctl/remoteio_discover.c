// SPDX-License-Identifier: GPL-2.0
/* link discover on Remote I/O: the baud rate and the racks, as a configuration. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "config/apply.h"
#include "rioctl/remoteio.h"
#include "util/memory.h"

void remoteio_describe_rack(const char *name, const char *link, const struct rio_place *place,
			    uint16_t blocks)
{
	char text[REMOTEIO_TEXT], slots[RIO_RACK_BYTES * sizeof(" 7/0")] = "", *end = slots;

	output_line("[rack %s]", name);
	output_line("link = %s", link);
	output_line("address = %s", remoteio_address_text(place->address, text));
	output_string("size", remoteio_size_text(place->quarters, text));
	output_line("size = %s", text);
	output_bool("complementary", place->complementary);
	if (place->complementary)
		output_line("complementary = yes");

	output_list("blocks");
	for (unsigned int byte = 0; byte < RIO_RACK_BYTES; byte++) {
		if (!(blocks >> byte & 1))
			continue;
		snprintf(text, sizeof(text), "%u/%u", RIO_REMOTEIO_GROUP(place->address) + byte / 2,
			 byte % 2);
		output_string(NULL, text);
		end += sprintf(end, " %s", text);
	}
	output_end();
	if (blocks)
		output_line("blocks =%s", slots);
}

static bool found_any(const struct rio_remoteio_discovery *discovery)
{
	for (int address = 0; address < RIO_REMOTEIO_ADDRESSES; address++)
		if (discovery->found[address].quarters)
			return true;
	return discovery->flags & RIO_REMOTEIO_HEARD_SCANNER;
}

/* The link's own speed first. Returns 0 or a negative errno; @noise tells of any speed. */
static int search(const struct target *link, struct rio_remoteio_discovery *discovery, bool *noise)
{
	static const uint32_t bauds[] = { 0, 57600, 115200, 230400 };
	uint32_t own = 0;
	int ret = 0;

	for (size_t i = 0; i < ARRAY_SIZE(bauds) && !ret; i++) {
		if (i && bauds[i] == own)
			continue;
		output_progress("looking for racks", i, ARRAY_SIZE(bauds));
		*discovery = (struct rio_remoteio_discovery){ .baud = bauds[i] };
		/* Not every port can make every speed. */
		if (ioctl(link->fd, RIO_REMOTEIO_DISCOVER, discovery) && (!i || errno != EINVAL))
			ret = -errno;
		own = own ?: discovery->baud;
		*noise |= discovery->flags & RIO_REMOTEIO_HEARD_NOISE;
		if (found_any(discovery))
			break;
	}
	output_progress_end();
	return ret;
}

static void describe_port(const struct netlink_dump *dump, const char *name)
{
	struct config *config = config_from_kernel(dump);
	const struct config_section *link = config_find(config, name);
	const char *device = link ? config_text(link, "device") : NULL;

	output_string("device", device);
	if (device)
		output_line("device = %s", device);
	if (link && config_number(link, "rs485"))
		output_line("rs485 = %s", config_text(link, "rs485"));
	config_release(config);
}

static void describe_racks(const struct netlink_dump *dump, const char *link,
			   const struct rio_remoteio_discovery *discovery)
{
	bool complementary = false;

	for (int address = 0; address < RIO_REMOTEIO_ADDRESSES; address++)
		complementary |= discovery->found[address].flags & RIO_REMOTEIO_F_PRIMARY;
	output_bool("complementary", complementary);
	if (complementary)
		output_line("complementary = yes");

	output_list("nodes");
	for (int address = 0; address < RIO_REMOTEIO_ADDRESSES; address++) {
		const struct rio_remoteio_sighting *found = &discovery->found[address];
		struct rio_place place = {
			address,
			found->quarters,
			complementary && rio_address_is_complementary(address),
		};
		char *name;

		if (!found->quarters)
			continue;
		output_line("%s", "");
		if (found->flags & RIO_REMOTEIO_F_LAST)
			output_line("# It says that it is the last of its rack.");
		if (found->flags & RIO_REMOTEIO_F_LOCKOUT)
			output_line("# It is in restart lockout.");
		name = remoteio_rack_name(link, address);
		discover_begin_node(RIO_BUS_REMOTEIO, address,
				    discover_find_node(dump, link, address));
		remoteio_describe_rack(name, link, &place, found->blocks);
		output_end();
		free(name);
	}
	output_end();
}

static int run_discover(const struct invocation *call)
{
	static struct rio_remoteio_discovery discovery;
	struct netlink_dump dump;
	bool noise = false, scanned;
	struct target link;
	int ret = target_open(&link, call->argv[0], TARGET_LINK, O_RDWR);

	if (ret)
		return ret;
	ret = search(&link, &discovery, &noise);
	if (ret)
		return target_fail(&link, ret);
	if (!found_any(&discovery))
		return fail_refused(ENODEV, "%s: %s at 57600, 115200 or 230400 baud",
				    link.info.name,
				    noise ? "only undecodable traffic" :
				    link.info.role == RIO_ROLE_SCANNER ? "no rack answers" :
									 "nothing is heard");
	ret = describe_fetch(&dump);
	if (ret)
		return ret;

	scanned = discovery.flags & RIO_REMOTEIO_HEARD_SCANNER;
	if (scanned)
		output_line("# Another scanner runs this cable.");
	discover_describe_link(link.info.name, RIO_BUS_REMOTEIO,
			       scanned ? RIO_ROLE_MONITOR : RIO_ROLE_SCANNER);
	output_bool("other_scanner", scanned);
	describe_port(&dump, link.info.name);
	output_int("baud", discovery.baud);
	output_line("baud = %u", discovery.baud);
	describe_racks(&dump, link.info.name, &discovery);
	netlink_dump_free(&dump);
	return 0;
}

static const struct command remoteio_discover = {
	.object = "link",
	.verb = "discover",
	.arguments = "NAME",
	.summary = "find what is on a link, and print a configuration",
	.help = "On Remote I/O a scanner asks at every address, which changes no output, and\n"
		"tries the other baud rates if nothing answers. Other roles only listen.\n",
	.min_args = 1,
	.max_args = 1,
	.bus = RIO_BUS_REMOTEIO,
	.run = run_discover,
};

REGISTER(command, remoteio_discover);
