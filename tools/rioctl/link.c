// SPDX-License-Identifier: GPL-2.0
/* link list, show, mode and indicators. */
#include <errno.h>

#include "config/schema.h"
#include "rioctl/health.h"
#include "rioctl/rioctl.h"

static void describe_link(const struct netlink_dump *dump, const struct netlink_object *link)
{
	struct health_census census = health_count(dump, link);

	output_object(NULL);
	describe_identity(link);
	output_string("mode", rio_mode_name(link->status.mode));
	output_int("node_count", census.nodes);
	output_hide();
	output_int("online", census.online);
	output_as("%zu of %zu", census.online, census.nodes);
	describe_state(&link->status);
	output_end();
}

static int run_list(const struct invocation *call)
{
	struct netlink_dump dump;
	int status = describe_fetch(&dump);

	if (status)
		return status;
	output_list(NULL);
	for (size_t i = 0; i < dump.count; i++)
		if (dump.objects[i].kind == RIO_KIND_LINK)
			describe_link(&dump, &dump.objects[i]);
	output_end();
	netlink_dump_free(&dump);
	return 0;
}

static const struct command link_list = {
	.object = "link",
	.verb = "list",
	.summary = "list the links",
	.run = run_list,
};

REGISTER(command, link_list);

static int run_show(const struct invocation *call)
{
	return call->argc ? describe_show(call->argv[0], TARGET_LINK) : run_list(call);
}

static const struct command link_show = {
	.object = "link",
	.verb = "show",
	.arguments = "[NAME]",
	.summary = "show state, cycle time, load, nodes and events",
	.max_args = 1,
	.run = run_show,
};

REGISTER(command, link_show);

static int run_mode(const struct invocation *call)
{
	bool set = call->argc > 1;
	struct rio_status status;
	struct target link;
	struct error err;
	int64_t mode;
	int ret;

	if (set && config_word_parse(config_modes, call->argv[1], &mode, &err))
		return fail_usage("mode: %s", err.message);
	ret = target_open(&link, call->argv[0], TARGET_LINK, set ? O_RDWR : O_RDONLY);
	if (ret)
		return ret;
	ret = set ? rio_set_mode(link.fd, mode) : 0;
	if (ret && link.info.role != RIO_ROLE_SCANNER)
		return fail_refused(-ret, "%s has the role %s, and follows the mode of its scanner",
				    link.info.name, rio_role_name(link.info.role));
	ret = ret ?: rio_get_status(link.fd, &status);
	if (ret)
		return target_fail(&link, ret);
	output_string("mode", rio_mode_name(status.mode));
	if (set)
		output_hide();
	else
		output_line("%s", rio_mode_name(status.mode));
	return 0;
}

static const struct command link_mode = {
	.object = "link",
	.verb = "mode",
	.arguments = "NAME [MODE]",
	.summary = "print the mode, or set program, test or run",
	.help = "Outputs reach the devices only in run. Leaving run stops the link's drives.\n",
	.min_args = 1,
	.max_args = 2,
	.run = run_mode,
};

REGISTER(command, link_mode);

static void describe_indicators(const struct netlink_dump *dump, const struct netlink_object *link)
{
	struct rio_remoteio_indicators indicators = health_link_indicators(dump, link);

	output_string("fault", health_indicator_name(indicators.fault));
	output_tone(health_indicator_tone(indicators.fault));
	output_string("comm", health_indicator_name(indicators.comm));
	output_tone(health_indicator_tone(indicators.comm));
	output_int("code", indicators.code);
	if (!indicators.code)
		output_hide();
	else if (link->bus == RIO_BUS_REMOTEIO)
		output_as("%XH, %s", indicators.code,
			  indicators.code == RIO_REMOTEIO_FAULT_DUPLICATE ?
				  "another scanner is on the cable" :
				  "no device is configured");
	else
		output_as("%u, %s", indicators.code, link->status.detail);
}

static int run_indicators(const struct invocation *call)
{
	const struct netlink_object *object;
	struct netlink_dump dump;
	struct target link;
	int status = target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY);

	status = status ?: describe_fetch(&dump);
	if (status)
		return status;
	object = netlink_find(&dump, link.info.name);
	if (object)
		describe_indicators(&dump, object);
	else
		status = target_fail(&link, -ENODEV);
	netlink_dump_free(&dump);
	return status;
}

static const struct command link_indicators = {
	.object = "link",
	.verb = "indicators",
	.arguments = "NAME",
	.summary = "print a link's FAULT and COMM indicators",
	.min_args = 1,
	.max_args = 1,
	.run = run_indicators,
};

REGISTER(command, link_indicators);
