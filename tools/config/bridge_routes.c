// SPDX-License-Identifier: GPL-2.0
/* Where an EtherNet/IP adapter sends the messages that are not for itself. */
#include <stdio.h>
#include <string.h>

#include "config/bridge.h"

#define PORT_PREFIX "port."
#define STATION_MAX 254

static void port_key(unsigned int port, char *key, size_t size)
{
	snprintf(key, size, PORT_PREFIX "%u", port);
}

const char *bridge_port(const struct config_section *link, unsigned int port)
{
	char key[sizeof(PORT_PREFIX) + 10];

	port_key(port, key, sizeof(key));
	return config_text(link, key);
}

static bool is_on(const struct config_section *section, enum rio_bus bus)
{
	return section && section->bus && section->bus->bus == bus;
}

const char *bridge_pccc(const struct config_section *node)
{
	const char *backend = bridge_is_face(node) ? config_text(node, "backend") : NULL;
	bool is_database = backend && is_on(config_find(node->config, backend), RIO_BUS_DATABASE);

	return config_text(node, "pccc") ?: is_database ? backend : NULL;
}

bool bridge_routes(const struct config_section *node)
{
	for (unsigned int port = 1; port <= BRIDGE_PORT_MAX; port++)
		if (bridge_port(node->link, port))
			return true;
	return config_get(node, "pccc");
}

static bool takes_pccc(const struct config_section *target)
{
	if (target->object == RIO_KIND_LINK)
		return is_on(target, RIO_BUS_DF1) && target->role != RIO_ROLE_MONITOR;
	return is_on(target, RIO_BUS_DATABASE);
}

static bool takes_cip(const struct config_section *target)
{
	/* Without the kernel to ask, the link of a drive may be unknown. */
	if (target->profile)
		return target->profile->profile == RIO_PROFILE_POWERFLEX &&
		       (!target->role || target->role == RIO_ROLE_SCANNER);
	return target->object == RIO_KIND_LINK && is_on(target, RIO_BUS_DEVICENET) &&
	       target->role == RIO_ROLE_SCANNER;
}

static bool is_port_key(const char *name)
{
	char key[sizeof(PORT_PREFIX) + 10];

	for (unsigned int port = 1; port <= BRIDGE_PORT_MAX; port++) {
		port_key(port, key, sizeof(key));
		if (!strcmp(name, key))
			return true;
	}
	return false;
}

static int check_ports(struct config_section *link, struct error *err)
{
	for (const struct config_entry *entry = link->entries; entry; entry = entry->next) {
		struct config_section *target;

		if (strncmp(entry->name, PORT_PREFIX, strlen(PORT_PREFIX)))
			continue;
		if (!is_port_key(entry->name))
			return config_fail(link, entry->name, err,
					   "%s: the ports are port.1 to port.%d", entry->name,
					   BRIDGE_PORT_MAX);
		if (config_refer(link, entry->name, &target, err))
			return -1;
		if (target && !takes_cip(target) && !takes_pccc(target))
			return config_fail(link, entry->name, err,
					   "%s: '%s' is not a DeviceNet scanner, a scanned PowerFlex, a DF1 link or a database",
					   entry->name, target->name);
	}
	return 0;
}

static int check_pccc(struct config_section *node, struct error *err)
{
	bool has_station = config_get(node, "pccc-station");
	struct config_section *target = NULL;

	if (!config_get(node, "pccc"))
		return has_station ? config_fail(node, "pccc-station", err,
						 "'pccc-station' needs 'pccc'") :
				     0;
	if (config_refer(node, "pccc", &target, err))
		return -1;
	if (target && !takes_pccc(target))
		return config_fail(node, "pccc", err, "pccc: '%s' is not a DF1 link or a database",
				   target->name);
	if (has_station && is_on(target, RIO_BUS_DATABASE))
		return config_fail(node, "pccc-station", err,
				   "pccc-station: a database has no stations");
	return config_default(node, "pccc-station", "1", err);
}

static bool is_enip_link(const struct config_section *section)
{
	return section->object == RIO_KIND_LINK && is_on(section, RIO_BUS_ENIP);
}

static bool is_enip_node(const struct config_section *section)
{
	return config_is_node(section) && is_on(section, RIO_BUS_ENIP);
}

static const struct config_key link_keys[] = {
	{ PORT_PREFIX "*", &config_type_name, .flags = CONFIG_ADAPTER },
	{},
};

static const struct config_key node_keys[] = {
	{ "pccc", &config_type_name, .flags = CONFIG_ADAPTER },
	{ "pccc-station", &config_type_number, CONFIG_ADAPTER, .max = STATION_MAX },
	{},
};

static const struct config_extension ports = { is_enip_link, link_keys, check_ports };
static const struct config_extension pccc = { is_enip_node, node_keys, check_pccc };

REGISTER(config_extension, ports);
REGISTER(config_extension, pccc);
