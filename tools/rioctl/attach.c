// SPDX-License-Identifier: GPL-2.0
/* link attach. It reads no file, so udev can run it while someone is editing one. */
#include <string.h>

#include "config/apply.h"
#include "config/schema.h"
#include "rioctl/rioctl.h"

static bool lacks_port(const struct netlink_object *object, const struct config_section *link)
{
	return object->kind == RIO_KIND_LINK && object->status.state == RIO_STATE_DETACHED &&
	       link && link->bus && link->bus->open_port && config_get(link, "device");
}

static void describe_attempt(const char *name, const char *failure)
{
	output_object(NULL);
	output_string("name", name);
	output_bool("attached", !failure);
	output_string("detail", failure ?: "");
	output_end();
	if (failure)
		output_line("%s stays detached: %s", name, failure);
	else
		output_line("attached link %s", name);
}

/* With a NULL @name, every link: one whose port is still away must not hold up the others. */
static int try_ports(struct netlink *netlink, const struct netlink_dump *live, const char *name)
{
	struct config *config = config_from_kernel(live);
	struct error err;
	size_t tried = 0;
	int ret = 0;

	output_list(NULL);
	for (size_t i = 0; i < live->count; i++) {
		const struct netlink_object *object = &live->objects[i];
		const struct config_section *link = config_find(config, object->name);

		if ((name && strcmp(name, object->name)) || !lacks_port(object, link))
			continue;
		ret = apply_attach(netlink, link, &err);
		describe_attempt(object->name, ret ? err.message : NULL);
		tried++;
	}
	output_end();
	if (!tried)
		output_line("nothing to attach");
	config_release(config);
	return name && ret ? fail_error(&err) : 0;
}

static int run_attach(const struct invocation *call)
{
	struct netlink_dump live;
	struct netlink *netlink;
	struct target link;
	struct error err;
	int status = call->argc ? target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY) : 0;

	if (status)
		return status;
	netlink = netlink_open(&err);
	if (netlink && !netlink_lock(netlink, NETLINK_LOCK_WAIT_MS, &err) &&
	    !netlink_dump(netlink, &live, &err)) {
		status = try_ports(netlink, &live, call->argc ? link.info.name : NULL);
		netlink_dump_free(&live);
	} else {
		status = fail_error(&err);
	}
	netlink_close(netlink);
	return status;
}

static const struct command link_attach = {
	.object = "link",
	.verb = "attach",
	.arguments = "[NAME]",
	.summary = "give detached links their serial ports back",
	.help = "Each keeps the settings and the mode that it had. udev runs this when a port\n"
		"appears. Without a name, a link that stays detached is not a failure.\n",
	.max_args = 1,
	.run = run_attach,
};

REGISTER(command, link_attach);
