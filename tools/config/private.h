/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the configuration's frame share. */
#ifndef CONFIG_PRIVATE_H
#define CONFIG_PRIVATE_H

#include "config/netlink.h"
#include "config/schema.h"

#define CONFIG_TABLES_MAX 24

/* model.c */
bool config_name_valid(const char *name);
/* The one section of the file whose name differs from @name in letter case alone, or NULL. */
struct config_section *config_find_any_case(const struct config *config, const char *name);
const char *config_variant_key(const struct config_section *section);
void config_entry_clear(struct config_entry *entry);
/* Whether @name is a link or node that the file itself has. @config may be NULL. */
bool config_owns(const struct config *config, const char *name);

/* sections.c: the keys of every link and every node. */
extern const struct config_key config_link_keys[];
extern const struct config_key config_node_keys[];

/* The topic under which a node reserves the one that its key "backend" names. */
#define CONFIG_BEHIND "backend"

/* identity.c: from the keys that decide which other keys a section has. */
int config_identify(struct config_section *section, struct error *err);

/* keys.c */
struct config_walk {
	const struct config_section *section;
	const struct config_key *tables[CONFIG_TABLES_MAX];
	size_t count, table, row;
};

void config_walk_start(struct config_walk *walk, const struct config_section *section);
/* Each key that the section may have, in a fixed order, and then NULL. */
const struct config_key *config_walk_next(struct config_walk *walk);
int config_entry_parse(struct config_entry *entry, const struct config_key *key, struct error *err);
int config_parse_keys(struct config_section *section, struct error *err);

/* encode.c: the caller frees @object with netlink_object_free(), even after a failure. */
int config_encode(const struct config_section *section, struct netlink_object *object,
		  struct error *err);

/* decode.c: add @object as an external section; then, once identified, its attributes as keys. */
struct config_section *config_decode(struct config *config, const struct netlink_object *object);
void config_decode_attributes(struct config_section *section, const struct netlink_object *object);

/* RIO_A_USERDATA is this line and then "KEY=VALUE" lines. Keys with an @ are the frame's. */
#define CONFIG_USERDATA_HEADER "rio-config 1\n"

#endif
