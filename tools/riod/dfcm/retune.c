// SPDX-License-Identifier: GPL-2.0
/* Giving a port's line the settings that came through the registers. */
#include <stdlib.h>
#include <string.h>

#include "config/apply.h"
#include "riod/dfcm/service.h"
#include "util/memory.h"

#define ROLES (CONFIG_SCANNER | CONFIG_ADAPTER | CONFIG_MONITOR)

static enum rio_role role_of(const int32_t *settings)
{
	return settings[DFCM_IS_SLAVE] ? RIO_ROLE_ADAPTER : RIO_ROLE_SCANNER;
}

/* As it would be typed, for the caller to free. */
static char *format_setting(const char *name, int32_t value)
{
	const struct config_key *key = config_bus_find(RIO_BUS_DF1)->link_keys;

	while (strcmp(key->name, name))
		key++;
	return key->type->format(&(struct config_entry){
		.key = key,
		.number = key->type == &config_type_us ? value * 1000LL : value,
	});
}

/* The station's number always, since its default goes by the role. */
static int put_changes(struct config_section *link, const struct dfcm_port *port, struct error *err)
{
	const int32_t *settings = port->setup.settings;
	int ret = config_put(link, "role", settings[DFCM_IS_SLAVE] ? "slave" : "master", 0, err);

	for (int i = 0; !ret && i < DFCM_PORT_SETTINGS; i++) {
		const struct dfcm_setting *setting = &dfcm_port_settings[i];
		char *text;

		if (!setting->of_line || !setting->key ||
		    (i == DFCM_ENQ_DELAY && settings[DFCM_IS_SLAVE]) ||
		    (i != DFCM_STATION && settings[i] == port->file.settings[i]))
			continue;
		text = format_setting(setting->key, settings[i]);
		ret = config_put(link, setting->key, text, 0, err);
		free(text);
	}
	return ret;
}

/* The command list is left out, for the one in force need no longer be that file's. */
static bool still_applies(const struct config_entry *entry, const int32_t *settings)
{
	unsigned int roles = entry->key->flags & ROLES;

	return !entry->implied && (!roles || roles & 1U << role_of(settings)) &&
	       df1_key_suits(entry->name, settings[DFCM_DUPLEX]) && strcmp(entry->name, "commands");
}

static struct config *describe_link(const struct dfcm_port_task *task, struct error *err)
{
	struct config *config = config_new(NULL);
	struct config_section *link = config_add(config, "link", task->port.link, 0, err);
	int ret = link ? put_changes(link, &task->port, err) : -1;

	for (const struct config_entry *entry = task->task.section->entries; entry && !ret;
	     entry = entry->next)
		if (!config_get(link, entry->name) &&
		    still_applies(entry, task->port.setup.settings))
			ret = config_put(link, entry->name, entry->text, 0, err);
	if (!ret)
		return config;
	config_release(config);
	return NULL;
}

int dfcm_retune(struct dfcm_port_task *task, struct error *err)
{
	struct netlink *netlink = task->task.riod->netlink;
	struct config *config = describe_link(task, err);
	struct netlink_dump live = {};
	struct plan *plan = NULL;
	int ret = -1;

	if (config && !netlink_dump(netlink, &live, err) &&
	    !config_check_live(config, &live, NULL, err))
		plan = plan_make(config, &live, NULL, err);
	if (plan)
		ret = plan_run(plan, netlink, err);
	plan_free(plan);
	netlink_dump_free(&live);
	config_release(config);
	return ret;
}
