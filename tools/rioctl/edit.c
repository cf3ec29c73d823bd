// SPDX-License-Identifier: GPL-2.0
/* Adding and removing single links and nodes. */
#include <string.h>

#include "config/config.h"
#include "rioctl/rioctl.h"

#define ADD_HELP "The keys are those of a file, as KEY VALUE or KEY=VALUE:\n\n"

static int put_words(struct config_section *section, char *const *words, struct error *err)
{
	while (*words) {
		char *value = *words++, *name = strsep(&value, "=");

		if (!value && !*words)
			return error_set(err, "'%s' needs a value", name);
		if (config_put(section, name, value ?: *words++, 0, err))
			return -1;
	}
	return 0;
}

static int run_add(const struct invocation *call)
{
	struct config *config = config_new(NULL);
	struct error err;
	struct config_section *section = config_add(config, call->command->object, call->argv[0], 0,
						    &err);

	if (section && !put_words(section, call->argv + 1, &err))
		return configure(config, CONFIGURE_ADD);
	config_release(config);
	return fail_error(&err);
}

/* Through netlink alone, so that CAP_NET_ADMIN is all that it takes. */
static int run_del(const struct invocation *call)
{
	bool link = !strcmp(call->command->object, "link");
	struct netlink *netlink;
	struct netlink_dump live;
	struct target target;
	struct error err;
	int status = describe_fetch(&live);

	if (status)
		return status;
	for (int i = 0; i < call->argc && !status; i++) {
		const struct netlink_object *object = netlink_find(&live, call->argv[i]);

		if (!object || link != !strcmp(object->name, object->link))
			status = target_open(&target, call->argv[i],
					     link ? TARGET_LINK : TARGET_NODE, O_RDONLY);
	}
	netlink_dump_free(&live);
	if (status)
		return status;
	netlink = netlink_open(&err);
	if (!netlink)
		return fail_error(&err);
	if (netlink_lock(netlink, NETLINK_LOCK_WAIT_MS, &err))
		status = fail_error(&err);
	for (int i = 0; i < call->argc && !status; i++)
		if (netlink_delete(netlink, call->argv[i], &err))
			status = fail_refused(err.code, "%s: %s", call->argv[i], err.message);
	netlink_close(netlink);
	return status;
}

static const struct command link_add = {
	.object = "link",
	.verb = "add",
	.arguments = "NAME KEY VALUE...",
	.summary = "add a link",
	.help = ADD_HELP
	"  rioctl link add dnet bus devicenet role scanner device can0 address 0\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_add,
};

static const struct command rack_add = {
	.object = "rack",
	.verb = "add",
	.arguments = "NAME KEY VALUE...",
	.summary = "add a rack",
	.help = ADD_HELP "  rioctl rack add filler link line1 address 0/2 size 3/4\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_add,
};

static const struct command drive_add = {
	.object = "drive",
	.verb = "add",
	.arguments = "NAME KEY VALUE...",
	.summary = "add a drive",
	.help = ADD_HELP "  rioctl drive add axis link dnet address 20 profile ultra100\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_add,
};

static const struct command link_del = {
	.object = "link",
	.verb = "del",
	.arguments = "NAME...",
	.summary = "make safe and remove links, with their nodes",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_del,
};

static const struct command rack_del = {
	.object = "rack",
	.verb = "del",
	.arguments = "NAME...",
	.summary = "make safe and remove racks",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_del,
};

static const struct command drive_del = {
	.object = "drive",
	.verb = "del",
	.arguments = "NAME...",
	.summary = "make safe and remove drives",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_del,
};

REGISTER(command, link_add);
REGISTER(command, rack_add);
REGISTER(command, drive_add);
REGISTER(command, link_del);
REGISTER(command, rack_del);
REGISTER(command, drive_del);
