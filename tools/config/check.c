// SPDX-License-Identifier: GPL-2.0
/* The passes over a whole configuration. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/apply.h"
#include "config/private.h"
#include "util/memory.h"

typedef int pass_fn(struct config_section *section, struct error *err);

/* Over the file's sections, including those that the pass itself adds. */
static int run_pass(struct config *config, pass_fn *pass, struct error *err)
{
	for (struct config_section *section = config->sections; section; section = section->next)
		if (!section->external && pass(section, err))
			return -1;
	return 0;
}

static int expand_kind(struct config_section *section, struct error *err)
{
	return section->kind->expand ? section->kind->expand(section, err) : 0;
}

static int parse_link(struct config_section *section, struct error *err)
{
	if (section->object != RIO_KIND_LINK)
		return 0;
	return config_identify(section, err) ?: config_parse_keys(section, err);
}

static int expand_link(struct config_section *section, struct error *err)
{
	if (section->object != RIO_KIND_LINK || !section->bus->expand)
		return 0;
	return section->bus->expand(section, err);
}

static int parse_other(struct config_section *section, struct error *err)
{
	if (section->object == RIO_KIND_LINK)
		return 0;
	return config_identify(section, err) ?: config_parse_keys(section, err);
}

static int check_section(struct config_section *section, struct error *err)
{
	const char *eds = config_is_node(section) ? config_text(section, "eds") : NULL;
	pass_fn *const checks[] = {
		section->kind->check,
		section->profile ? section->profile->check : NULL,
		section->bus && config_is_node(section) ? section->bus->check_node : NULL,
		section->backend ? section->backend->check : NULL,
	};

	if (eds && access(eds, R_OK))
		return config_fail(section, "eds", err, "eds: cannot read %s: %m", eds);
	if (section->object && !section->bus)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		if (checks[i] && checks[i](section, err))
			return -1;
	for (size_t i = 0; i < REGISTRY_COUNT(config_extension); i++) {
		const struct config_extension *extension = REGISTRY_ITEM(config_extension, i);

		if (extension->check && extension->applies(section) &&
		    extension->check(section, err))
			return -1;
	}
	return 0;
}

static char *real_port(const struct config_section *section)
{
	const char *path;

	if (section->object != RIO_KIND_LINK || !section->bus || !section->bus->open_port)
		return NULL;
	path = config_text(section, "device");
	return path ? realpath(path, NULL) ?: xstrdup(path) : NULL;
}

static int check_ports(struct config *config, struct error *err)
{
	struct port {
		const struct config_section *link;
		char *path;
	} *ports = xcalloc(config->count, sizeof(*ports));
	size_t count = 0;
	int ret = 0;

	for (struct config_section *link = config->sections; link && !ret; link = link->next) {
		char *path = real_port(link);

		for (size_t i = 0; path && i < count && !ret; i++) {
			const struct config_section *mine = link->external ? ports[i].link : link;
			const struct config_section *other = link->external ? link : ports[i].link;

			if (!mine->external && !strcmp(path, ports[i].path))
				ret = config_fail(mine, "device", err,
						  "device: %s is already the port of link '%s'",
						  config_text(mine, "device"), other->name);
		}
		if (path)
			ports[count++] = (struct port){ link, path };
	}
	while (count--)
		free(ports[count].path);
	free(ports);
	return ret;
}

static int check_links(struct config *config, struct error *err)
{
	for (struct config_section *link = config->sections; link; link = link->next) {
		bool touched = !link->external;

		if (link->object != RIO_KIND_LINK || !link->bus || !link->bus->check_link)
			continue;
		for (const struct config_section *node = link->nodes; node; node = node->next_node)
			touched |= !node->external;
		if (touched && link->bus->check_link(link, err))
			return -1;
	}
	return check_ports(config, err);
}

static int try_encoding(struct config_section *section, struct error *err)
{
	struct netlink_object object;
	int ret;

	if (!section->object || !section->bus)
		return 0;
	ret = config_encode(section, &object, err);
	netlink_object_free(&object);
	return ret;
}

static void import(struct config *config, const struct netlink_object *object)
{
	struct config_section *section;
	struct error ignored;

	/* What a monitor has heard is an observation, not a setting. */
	if (object->flags & RIO_NODE_F_LEARNED)
		return;
	section = config_decode(config, object);
	if (!section)
		return;
	config_identify(section, &ignored);
	config_decode_attributes(section, object);
	config_parse_keys(section, &ignored);
}

int config_check_live(struct config *config, const struct netlink_dump *live,
		      const struct config *previous, struct error *err)
{
	config->offline = !live;
	if (!config->sections)
		error_print("%s: warning: the file defines nothing", config->path);
	if (run_pass(config, expand_kind, err))
		return -1;
	for (size_t i = 0; live && i < live->count; i++) {
		const struct netlink_object *object = &live->objects[i];

		if (!config_owns(config, object->name) && !config_owns(config, object->link) &&
		    !config_owns(previous, object->name) && !config_owns(previous, object->link))
			import(config, object);
	}
	if (run_pass(config, parse_link, err) || run_pass(config, expand_link, err) ||
	    run_pass(config, parse_other, err) || run_pass(config, check_section, err) ||
	    check_links(config, err))
		return -1;
	return run_pass(config, try_encoding, err);
}

int config_check(struct config *config, struct error *err)
{
	return config_check_live(config, NULL, NULL, err);
}

struct config *config_load(const char *path, struct error *err)
{
	struct config *config = config_read(path, err);

	if (config && config_check(config, err)) {
		config_release(config);
		return NULL;
	}
	return config;
}

struct config *config_from_kernel(const struct netlink_dump *live)
{
	struct config *config = config_new(NULL);

	for (size_t i = 0; i < live->count; i++)
		import(config, &live->objects[i]);
	for (struct config_section *section = config->sections; section; section = section->next)
		section->external = false;
	return config;
}
