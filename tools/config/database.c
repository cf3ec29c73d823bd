// SPDX-License-Identifier: GPL-2.0
/* [database], and the keys that make a DF1 link one of its ports. */
#include <stdlib.h>
#include <string.h>

#include <netlink/attr.h>
#include <rio/served.h>

#include "config/dfcm.h"
#include "util/memory.h"
#include "util/number.h"

#define USER RIO_DATABASE_USER_WORDS
#define LINK_SUFFIX ".db"
#define NAME_MAX_LENGTH (RIO_NAME_SIZE - sizeof(LINK_SUFFIX))
#define PORTS (CONFIG_SCANNER | CONFIG_ADAPTER)

/* A value left out is that of dfcm_setup.c, and so are these limits. */
static const struct config_key database_keys[] = {
	{ "remote-config", &config_type_bool, .flags = 0 },
	{ "stop-ports", &config_type_bool, .flags = 0 },
	{ "status-pointer", &config_type_number, .min = -1, .max = USER - DFCM_STATUS_WORDS },
	{ "write-start", &config_type_number, .max = USER - 1 },
	{ "write-count", &config_type_number, .max = USER },
	{ "read-start", &config_type_number, .max = USER - 1 },
	{ "read-count", &config_type_number, .max = USER },
	{},
};

static const struct config_kind database_kind;

/* Every node has a link. This one's mode is that of the module's processor. */
static int expand_database(struct config_section *database, struct error *err)
{
	char name[RIO_NAME_SIZE];
	struct config_section *link;

	if (strlen(database->name) > NAME_MAX_LENGTH)
		return config_fail(database, NULL, err,
				   "a database's name has at most %zu characters", NAME_MAX_LENGTH);
	if (config_get(database, "link"))
		return config_fail(database, "link", err,
				   "a database has no link; give each DF1 link 'database = %s'",
				   database->name);
	strcpy(stpcpy(name, database->name), LINK_SUFFIX);
	link = config_generate(database, NULL, "link", name, err);
	if (!link || config_put(link, "bus", "database", 0, err) ||
	    config_put(link, "role", "scanner", 0, err) ||
	    config_put(link, "mode", "run", 0, err) || config_put(database, "link", name, 0, err))
		return -1;
	config_get(database, "link")->implied = true;
	return 0;
}

static int check_database(struct config_section *database, struct error *err)
{
	struct dfcm_module_setup setup;
	const char *key;
	uint16_t errors;

	dfcm_module_setup_get(database, &setup);
	errors = dfcm_module_errors(setup.settings);
	if (!errors)
		return 0;
	key = errors & dfcm_module_settings[DFCM_READ_COUNT].error ? "read-count" : "write-count";
	return config_fail(database, key, err, "%s: the blocks run past register %d", key,
			   USER - 1);
}

static const struct config_kind database_kind = {
	.name = "database",
	.object = RIO_KIND_RACK,
	.keys = database_keys,
	.expand = expand_database,
	.check = check_database,
};

REGISTER(config_kind, database_kind);

static int check_own_link(struct config_section *link, struct error *err)
{
	if (!link->generated)
		return config_fail(link, "bus", err,
				   "bus: write [database NAME], which needs no link");
	for (const struct config_section *node = link->nodes; node; node = node->next_node)
		if (node->kind != &database_kind)
			return config_fail(node, "link", err, "link: '%s' is only for its database",
					   link->name);
	return 0;
}

static int encode(const struct config_section *section, struct nl_msg *msg, struct error *err)
{
	if (config_is_node(section) &&
	    (nla_put_u32(msg, RIO_SERVED_NODE_A_INPUTS, 2 * RIO_DATABASE_WORDS) ||
	     nla_put_u32(msg, RIO_SERVED_NODE_A_OUTPUTS, 2 * RIO_DATABASE_WORDS)))
		return config_fail(section, NULL, err, "its settings do not fit");
	return 0;
}

static void node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs)
{
	*inputs = 2 * RIO_DATABASE_WORDS;
	*outputs = *inputs;
}

static bool explain(const struct rio_info *info, const struct rio_message *message, char *text,
		    size_t size)
{
	return pccc_explain(message, text, size);
}

static const struct config_bus database_bus = {
	.bus = RIO_BUS_DATABASE,
	.roles = CONFIG_SCANNER,
	.served = true,
	.check_link = check_own_link,
	.encode = encode,
	.node_sizes = node_sizes,
	.explain = explain,
};

REGISTER(config_bus, database_bus);

/* "N20:0, 50, 1000": fifty words from N20:0 on are the registers from 1000 on. */
static int parse_map_fields(char *text, struct config_entry *entry, struct error *err)
{
	char *rest, *first = strtok_r(text, ", ", &rest), *length = strtok_r(NULL, ", ", &rest);
	char *target = strtok_r(NULL, ", ", &rest);
	struct pccc_address address;
	int64_t words, at;
	size_t element;

	if (!target || strtok_r(NULL, ", ", &rest))
		return error_set(err,
				 "give an address, a count of words and a register: N20:0, 50, 1000");
	if (pccc_address_parse(first, false, &address, err) ||
	    number_parse(target, 0, RIO_DATABASE_WORDS - 1, &at, err) ||
	    number_parse(length, 1, RIO_DATABASE_WORDS - at, &words, err))
		return -1;
	element = address.element * pccc_element_size(&address) / 2;
	if (address.sub != PCCC_NONE || address.bit != PCCC_NONE || element > UINT16_MAX)
		return error_set(err, "a map cannot begin at %s", first);
	entry->size = sizeof(struct dfcm_map);
	entry->data = xmemdup(&(struct dfcm_map){ at, address.file, element, words }, entry->size);
	return 0;
}

static int parse_map(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text);
	int ret = parse_map_fields(copy, entry, err);

	free(copy);
	return ret;
}

static const struct config_type map_type = { parse_map, NULL };

static const struct config_word basic_addresses[] = {
	{ "bytes", 0 },
	{ "words", 1 },
	{},
};

static const struct config_key port_keys[] = {
	{ "database", &config_type_name, .flags = PORTS },
	{ "first-file", &config_type_number, PORTS, .max = 999 },
	{ "file-size", &config_type_number, PORTS, .min = 1, .max = RIO_DATABASE_WORDS },
	{ "file-offset", &config_type_number, PORTS, .max = USER - 1 },
	{ "file-overrun", &config_type_bool, .flags = PORTS },
	{ "map.*", &map_type, .flags = PORTS },
	{ "basic-addresses", &config_type_word, PORTS, .words = basic_addresses },
	{ "commands", &config_type_path, .flags = CONFIG_SCANNER },
	{ "commands-port", &config_type_number, CONFIG_SCANNER, .min = 1, .max = 4 },
	{ "interval-unit", &config_type_ms, CONFIG_SCANNER, .min = 1, .max = 1000 },
	{ "command-delay", &config_type_ms, CONFIG_SCANNER, .max = UINT16_MAX },
	{ "retries", &config_type_number, CONFIG_SCANNER, .max = 10 },
	{ "error-delay", &config_type_number, CONFIG_SCANNER, .max = UINT16_MAX },
	{ "error-pointer", &config_type_number, CONFIG_SCANNER, .min = -1, .max = USER - 1 },
	{ "slave-pointer", &config_type_number, CONFIG_SCANNER, .min = -1,
	  .max = USER - RIO_DF1_STATIONS },
	{ "packet-size", &config_type_number, CONFIG_SCANNER, .min = 16, .max = 244 },
	{},
};

static bool is_port_key(const struct config_key *key)
{
	for (const struct config_key *row = port_keys; row->name; row++)
		if (row == key)
			return true;
	return false;
}

static bool overlap(int first, int count, int other_first, int other_count)
{
	return first < other_first + other_count && other_first < first + count;
}

static int check_maps(struct config_section *link, struct error *err)
{
	const struct config_entry *maps[DFCM_MAPS_MAX];
	size_t count = 0;

	for (const struct config_entry *entry = link->entries; entry; entry = entry->next) {
		const struct dfcm_map *map = entry->data;

		if (entry->key->type != &map_type)
			continue;
		if (count == DFCM_MAPS_MAX)
			return config_fail(link, entry->name, err, "a port has at most %d maps",
					   DFCM_MAPS_MAX);
		for (size_t i = 0; i < count; i++) {
			const struct dfcm_map *other = maps[i]->data;

			if (map->file == other->file &&
			    overlap(map->element, map->length, other->element, other->length))
				return config_fail(link, entry->name, err, "%s: it overlaps %s",
						   entry->name, maps[i]->name);
		}
		maps[count++] = entry;
	}
	return 0;
}

static int load_commands(struct config_section *link, const struct dfcm_port_setup *setup,
			 struct error *err)
{
	struct config_entry *entry = config_get(link, "commands");
	struct dfcm_list list = {
		.path = entry->text,
		.settings = setup->settings,
		.port = config_number(link, "commands-port") ?: dfcm_port_number(link),
		.port_given = config_given(link, "commands-port"),
		.unit_ms = config_number(link, "interval-unit"),
	};

	if (dfcm_list_load(&list, err)) {
		err->code = 0;
		return config_fail(link, "commands", err, "commands: %s", err->message);
	}
	entry->data = list.commands;
	entry->size = list.count * sizeof(*list.commands);
	return 0;
}

/* A write command may well send a table on, but a read would fight with it. */
static int check_table(struct config_section *link, const struct dfcm_port_setup *setup,
		       enum dfcm_port_setting pointer, int words, struct error *err)
{
	const char *key = dfcm_port_settings[pointer].key;
	int first = setup->settings[pointer];

	if (first < 0)
		return 0;
	if (first + words > USER)
		return config_fail(link, key, err, "%s: %d words from %d run past register %d", key,
				   words, first, USER - 1);
	for (int i = 0; i < setup->settings[DFCM_COMMAND_COUNT]; i++) {
		const struct rio_database_command *command = &setup->commands[i];
		const struct pccc_function *function = pccc_function_coded(command->function);

		if (function && function->action == PCCC_READ &&
		    overlap(first, words, command->address, command->count))
			config_warn(link, key, "%s: command %d reads into the same registers", key,
				    i);
	}
	return 0;
}

static int check_master(struct config_section *link, struct dfcm_port_setup *setup,
			struct error *err)
{
	dfcm_port_setup_get(link, setup);
	if (config_get(link, "commands") && load_commands(link, setup, err))
		return -1;
	dfcm_port_setup_get(link, setup);
	if (check_table(link, setup, DFCM_ERROR_POINTER, setup->settings[DFCM_COMMAND_COUNT], err))
		return -1;
	return check_table(link, setup, DFCM_SLAVE_POINTER, RIO_DF1_STATIONS, err);
}

static int check_port(struct config_section *link, struct error *err)
{
	struct config_section *database;
	struct dfcm_port_setup *setup;
	int ret;

	if (!config_get(link, "database")) {
		for (const struct config_entry *entry = link->entries; entry; entry = entry->next)
			if (is_port_key(entry->key))
				return config_fail(link, entry->name, err,
						   "'%s' needs 'database = NAME'", entry->name);
		return 0;
	}
	if (config_refer(link, "database", &database, err) || check_maps(link, err))
		return -1;
	if (database && database->kind != &database_kind)
		return config_fail(link, "database", err, "database: '%s' is a %s, not a database",
				   database->name, database->kind->name);
	setup = xcalloc(1, sizeof(*setup));
	ret = check_master(link, setup, err);
	free(setup);
	return ret;
}

static bool is_df1_link(const struct config_section *section)
{
	return section->object == RIO_KIND_LINK && section->bus->bus == RIO_BUS_DF1;
}

static const struct config_extension port_extension = {
	.applies = is_df1_link,
	.keys = port_keys,
	.check = check_port,
};

REGISTER(config_extension, port_extension);
