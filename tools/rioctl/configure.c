// SPDX-License-Identifier: GPL-2.0
/* The commands that check, change and show the configuration. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config/apply.h"
#include "config/estimate.h"
#include "config/schema.h"
#include "rioctl/rioctl.h"

static void describe_plan(const struct plan *plan)
{
	bool changed = false;

	output_list("changes");
	for (const struct plan_step *step = plan->steps; step < plan->steps + plan->count; step++) {
		if (step->action == PLAN_KEEP)
			continue;
		output_object(NULL);
		output_string("action", plan_action_name(step->action));
		output_string("kind", rio_kind_name(step->kind));
		output_string("name", step->name);
		output_end();
		output_line("%s %s %s", plan_action_name(step->action), rio_kind_name(step->kind),
			    step->name);
		changed = true;
	}
	output_end();
	if (!changed)
		output_line("nothing to change");
}

static void mention_riod(const struct config *config, const struct plan *plan)
{
	for (const struct config_section *section = config->sections; section;
	     section = section->next) {
		if (section->object)
			continue;
		config_warn(section, NULL, "a [%s] does nothing until riod serves this file",
			    section->kind->name);
		break;
	}
	for (const struct plan_step *step = plan->steps; step < plan->steps + plan->count; step++) {
		const struct config_section *section = step->section;

		if (step->action != PLAN_ADD ||
		    !(section->bus->served || (section->backend && section->backend->hosted)))
			continue;
		config_warn(section, NULL, "'%s' stays silent until riod serves it", step->name);
		return;
	}
}

static int apply_to(struct config *config, const struct netlink_dump *live, struct netlink *netlink,
		    enum configure_style style, struct error *err)
{
	struct plan *plan;
	int ret = 0;

	if (style == CONFIGURE_ADD && netlink_find(live, config->sections->name))
		return error_refuse(err, EEXIST, "'%s' exists already", config->sections->name);
	if (config_check_live(config, live, NULL, err))
		return -1;
	plan = plan_make(config, live, NULL, err);
	if (!plan)
		return -1;
	if (style != CONFIGURE_DRY_RUN)
		ret = plan_run(plan, netlink, err);
	if (!ret) {
		describe_plan(plan);
		mention_riod(config, plan);
	}
	plan_free(plan);
	return ret;
}

int configure(struct config *config, enum configure_style style)
{
	struct error err, mistake;
	struct netlink *netlink = netlink_open(&err);
	struct netlink_dump live;
	int ret = -1;

	if (!netlink && config_check(config, &mistake)) {
		err = mistake;
	} else if (netlink && !netlink_lock(netlink, NETLINK_LOCK_WAIT_MS, &err) &&
		   !netlink_dump(netlink, &live, &err)) {
		ret = apply_to(config, &live, netlink, style, &err);
		netlink_dump_free(&live);
	}
	netlink_close(netlink);
	config_release(config);
	return ret ? fail_error(&err) : 0;
}

static int run_apply(const struct invocation *call)
{
	struct error err;
	struct config *config = config_read(call->argv[0], &err);

	if (!config)
		return fail_error(&err);
	return configure(config,
			 command_option(call, "dry-run") ? CONFIGURE_DRY_RUN : CONFIGURE_APPLY);
}

static const struct command_option apply_options[] = {
	{ "dry-run", NULL, "list the changes and make none" },
	{},
};

static const struct command apply_command = {
	.object = "apply",
	.arguments = "FILE",
	.summary = "make the file's links and nodes match it",
	.help = "What matches already is left alone, and so are links that the file does not\n"
		"define. A file with a mistake changes nothing. FILE may be - for standard input.\n",
	.min_args = 1,
	.max_args = 1,
	.options = apply_options,
	.run = run_apply,
};

REGISTER(command, apply_command);

static void describe_section(const struct config_section *section)
{
	output_object(NULL);
	output_string("kind", section->kind->name);
	output_string("name", section->name);
	output_object("settings");
	for (const struct config_entry *entry = section->entries; entry; entry = entry->next)
		if (!entry->implied)
			output_string(entry->name, entry->text);
	output_end();
	output_end();
}

static void describe_config(const struct config *config)
{
	output_list("sections");
	for (const struct config_section *section = config->sections; section;
	     section = section->next)
		if (!section->generated && !section->external)
			describe_section(section);
	output_end();
}

static void describe_estimate(const char *link, const struct estimate *estimate)
{
	char longest[48] = "";

	output_object(NULL);
	output_string("link", link);
	output_real("cycle_time", round(1e6 * estimate->cycle) / 1e6);
	output_real("longest_cycle_time", round(1e6 * estimate->longest) / 1e6);
	output_string("assumption", estimate->assumption);
	output_end();
	if (estimate->longest > estimate->cycle)
		snprintf(longest, sizeof(longest), " to %.1f", 1e3 * estimate->longest);
	output_line("%s: a cycle takes about %.1f%s ms%s%s", link, 1e3 * estimate->cycle, longest,
		    estimate->assumption ? ", assuming " : "", estimate->assumption ?: "");
}

static void describe_estimates(const struct config *config)
{
	struct estimate estimate;

	output_list("estimates");
	for (const struct config_section *section = config->sections; section;
	     section = section->next)
		if (section->object == RIO_KIND_LINK && estimate_link(section, &estimate))
			describe_estimate(section->name, &estimate);
	output_end();
}

static int run_check(const struct invocation *call)
{
	size_t links = 0, nodes = 0;
	struct error err;
	struct config *config = config_load(call->argv[0], &err);

	if (!config)
		return fail_error(&err);
	for (const struct config_section *section = config->sections; section;
	     section = section->next) {
		links += section->object == RIO_KIND_LINK;
		nodes += config_is_node(section);
	}
	output_int("link_count", links);
	output_int("node_count", nodes);
	describe_config(config);
	output_line("%s: no mistakes; %zu link%s, %zu node%s", call->argv[0], links,
		    links == 1 ? "" : "s", nodes, nodes == 1 ? "" : "s");
	describe_estimates(config);
	config_release(config);
	return 0;
}

static const struct command check_command = {
	.object = "check",
	.arguments = "FILE",
	.summary = "check a file, and estimate its cycle times",
	.help = "A name that the file does not define may exist already, so it only warns.\n",
	.min_args = 1,
	.max_args = 1,
	.run = run_check,
};

REGISTER(command, check_command);

static int run_showconf(const struct invocation *call)
{
	struct netlink_dump live;
	struct config *config;
	struct target link;
	int status = call->argc ? target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY) : 0;

	status = status ?: describe_fetch(&live);
	if (status)
		return status;
	config = config_from_kernel(&live);
	for (struct config_section *section = config->sections; call->argc && section;
	     section = section->next)
		section->external = !section->link || strcmp(section->link->name, link.info.name);
	if (output_json)
		describe_config(config);
	else
		config_print(config, stdout);
	config_release(config);
	netlink_dump_free(&live);
	return 0;
}

static const struct command showconf_command = {
	.object = "showconf",
	.arguments = "[LINK]",
	.summary = "print the configuration as a file",
	.max_args = 1,
	.run = run_showconf,
};

REGISTER(command, showconf_command);
