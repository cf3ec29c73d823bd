/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a configuration file may say. Each bus, profile, backend and kind of section is one
 * descriptor in a file of its own, announced with REGISTER(). Hooks are optional, return 0 or -1,
 * and report with config_fail().
 *
 * config_check() runs, in this order: each kind's expand; the parsing of links; each bus's
 * expand; the parsing of the rest; the checks of each node and other section; check_link.
 */
#ifndef CONFIG_SCHEMA_H
#define CONFIG_SCHEMA_H

#include "config/config.h"
#include "util/registry.h"

struct nl_msg;

/* How a value travels in RIO_A_CONFIG. */
enum config_wire {
	CONFIG_WIRE_U32, /* entry->number, as are the next three */
	CONFIG_WIRE_U16,
	CONFIG_WIRE_U8,
	CONFIG_WIRE_FLAG, /* present unless zero */
	CONFIG_WIRE_STRING, /* entry->text */
	CONFIG_WIRE_BINARY, /* entry->data and entry->size */
};

struct config_type {
	/* entry->text to entry->number or entry->data. The caller adds the file, line and key. */
	int (*parse)(struct config_entry *entry, struct error *err);
	/* The reverse, from malloc(). Without it, the text stays as it was typed. */
	char *(*format)(const struct config_entry *entry);
};

extern const struct config_type config_type_number; /* min to max */
extern const struct config_type config_type_hex; /* the same, printed in hexadecimal */
extern const struct config_type config_type_bool; /* yes/no, on/off, true/false, 1/0 */
extern const struct config_type config_type_word; /* one of words */
extern const struct config_type config_type_ms; /* a time with a unit; the number, min and max... */
extern const struct config_type config_type_us; /* ...count these units */
extern const struct config_type config_type_rate; /* 115.2K: one of words' values, or min to max */
extern const struct config_type config_type_text; /* of at most max bytes, unless that is 0 */
extern const struct config_type config_type_path; /* made absolute, from the file's folder */
extern const struct config_type config_type_name; /* of a link or node */
extern const struct config_type config_type_preset; /* for "param.*" */

/* A list ends with a NULL name. Of the words for one value, the first is the usual one. */
struct config_word {
	const char *name;
	int64_t value;
};

extern const struct config_word config_modes[];

#define CONFIG_REQUIRED (1U << 0)
/* Where a key may stand. With none of the three roles, in any; likewise the two kinds. */
#define CONFIG_SCANNER (1U << RIO_ROLE_SCANNER)
#define CONFIG_ADAPTER (1U << RIO_ROLE_ADAPTER)
#define CONFIG_MONITOR (1U << RIO_ROLE_MONITOR)
#define CONFIG_RACK (1U << 4)
#define CONFIG_DRIVE (1U << 5)
/* A setting of the port: a change makes the link anew, though it has no attribute. */
#define CONFIG_PORT (1U << 6)
/* Its type's parser is given an empty value too. */
#define CONFIG_MAY_BE_EMPTY (1U << 7)

/* A table ends with a NULL name. One name may have several rows, for different roles or kinds. */
struct config_key {
	const char *name; /* "port.*" stands for every key that begins with "port." */
	const struct config_type *type;
	unsigned int flags;
	int64_t min, max;
	const struct config_word *words;
	const char *fallback; /* the default, as it would be typed */
	/*
	 * The attribute in RIO_A_CONFIG. With 0 the text is kept in RIO_A_USERDATA, where it can
	 * change without disturbing the link or node.
	 */
	uint16_t attr;
	enum config_wire wire;
};

struct config_bus {
	enum rio_bus bus; /* its name is rio_bus_name()'s */
	const char *alias; /* another, or NULL */
	unsigned int roles; /* CONFIG_SCANNER and so on */
	bool served; /* riod does its work, and hosts its devices itself */
	const struct config_key *link_keys;
	/* The number of the "address" key is that of struct rio_info, and its type prints one. */
	const struct config_key *node_keys;

	/* Adds sections with config_generate() and config_put(). */
	int (*expand)(struct config_section *link, struct error *err);
	int (*check_node)(struct config_section *node, struct error *err);
	/* After its nodes, which are link->nodes: the place to find clashes. */
	int (*check_link)(struct config_section *link, struct error *err);
	/* Adds attributes that are no single key's to a link's or node's RIO_A_CONFIG. */
	int (*encode)(const struct config_section *section, struct nl_msg *msg, struct error *err);
	/* In bytes, for a device behind the node. By default, the keys "inputs" and "outputs". */
	void (*node_sizes)(const struct config_section *node, size_t *inputs, size_t *outputs);

	/* Before anything changes: is the port there? An old link may still be running on it. */
	int (*probe_port)(const struct config_section *link, struct error *err);
	/* Opens and sets up the tty in the key "device"; returns the descriptor for RIO_A_FD. */
	int (*open_port)(const struct config_section *link, struct error *err);
	/* The kernel refused that descriptor, which is about to be closed. */
	void (*undo_port)(int fd);

	/* Puts a failed message of the bus's own type into words; false if it has none for it. */
	bool (*explain)(const struct rio_info *info, const struct rio_message *message, char *text,
			size_t size);
};

struct config_profile {
	enum rio_profile profile; /* its name is rio_profile_name()'s */
	unsigned int buses; /* 1 << RIO_BUS_* of those that it is found on */
	const struct config_key *keys;
	const char *variant_key; /* the one whose number is the variant; NULL for "family" */
	int (*check)(struct config_section *node, struct error *err);
};

struct config_backend {
	const char *name; /* NULL for the one that takes the name of another node */
	bool hosted; /* by riod, so the node is silent without it */
	const struct config_key *keys;
	int (*check)(struct config_section *node, struct error *err);
};

struct config_kind {
	const char *name; /* the first word between the brackets */
	enum rio_kind object; /* or 0, for a section that the kernel does not hear of */
	bool unnamed; /* may stand without a name, once */
	const struct config_key *keys;
	/* Before any value is parsed. A node of a new kind can make its link here. */
	int (*expand)(struct config_section *section, struct error *err);
	int (*check)(struct config_section *section, struct error *err);
};

/* More keys or checks for sections that others describe. */
struct config_extension {
	/* May look at the kind, bus, role, profile and backend, but not at values. */
	bool (*applies)(const struct config_section *section);
	const struct config_key *keys;
	int (*check)(struct config_section *section, struct error *err);
};

REGISTRY_DECLARE(config_bus);
REGISTRY_DECLARE(config_profile);
REGISTRY_DECLARE(config_backend);
REGISTRY_DECLARE(config_kind);
REGISTRY_DECLARE(config_extension);

const struct config_bus *config_bus_find(uint32_t bus);

/* Whether riod presents @node as a drive of @profile, with a motor or a real drive behind it. */
bool config_takes_presets(const struct config_section *node, enum rio_profile profile);

/* For expand: a section that stands for part of the key @key of @parent, and shares its line. */
struct config_section *config_generate(struct config_section *parent, const char *key,
				       const char *kind, const char *name, struct error *err);
/* For checks: gives a key that is absent a default that depends on other keys. */
int config_default(struct config_section *section, const char *name, const char *text,
		   struct error *err);
/*
 * For checks: the link or node that the key @name refers to, in the file or the kernel. If there
 * is none, that is an error; or, without the kernel to ask, a warning and a NULL *@target.
 */
int config_refer(const struct config_section *section, const char *name,
		 struct config_section **target, struct error *err);

/* Something that only one section can have: the units @first to @last of @name. */
struct config_reservation {
	const char *topic; /* a constant */
	const char *name;
	uint64_t first, last;
	unsigned int note; /* the holder's own */
	const struct config_section *holder;
};

/* An earlier reservation that overlaps @wanted, or NULL; then the second gives it to @section. */
const struct config_reservation *config_reserved(const struct config *config,
						 struct config_reservation wanted);
const struct config_reservation *config_reserve(const struct config_section *section,
						struct config_reservation wanted);

/* For types: the value of one of @words, in any letter case. */
int config_word_parse(const struct config_word *words, const char *text, int64_t *value,
		      struct error *err);

#endif
