// SPDX-License-Identifier: GPL-2.0
/* What "link discover" says alike on every bus. */
#include <string.h>

#include "rioctl/rioctl.h"

void discover_describe_link(const char *name, uint32_t bus, uint32_t role)
{
	output_string("name", name);
	output_string("bus", rio_bus_name(bus));
	output_string("role", rio_role_name(role));
	output_line("[link %s]", name);
	output_line("bus = %s", rio_bus_name(bus));
	output_line("role = %s", rio_role_name(role));
}

void discover_begin_node(uint32_t bus, uint32_t address, const char *node)
{
	output_object(NULL);
	describe_address("address", bus, address);
	output_string("name", node);
}

const char *discover_find_node(const struct netlink_dump *dump, const char *link, uint32_t address)
{
	for (size_t i = 0; i < dump->count; i++) {
		const struct netlink_object *node = &dump->objects[i];

		if (node->kind != RIO_KIND_LINK && node->address == address &&
		    !strcmp(node->link, link))
			return node->name;
	}
	return NULL;
}

void discover_comment(const char *what, const char *product_name, unsigned int major,
		      unsigned int minor, uint32_t serial)
{
	char *name = strdupa(product_name);

	for (char *letter = name; *letter; letter++)
		if (*letter < ' ' || *letter > '~')
			*letter = '?';
	output_line("# %s: \"%s\", revision %u.%u, serial 0x%08x", what, name, major, minor,
		    serial);
}
