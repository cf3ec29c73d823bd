// SPDX-License-Identifier: GPL-2.0
/* A 1747-SN's G file as rack sections, and rack sections as a G file. */
#include <string.h>

#include "config/bus_remoteio.h"
#include "util/memory.h"

int remoteio_gfile_parse(const char *text, struct rio_gfile_devices *devices, struct error *err)
{
	uint16_t words[RIO_G_WORDS];
	int count = remoteio_words_parse(text, words, RIO_G_WORDS, err);
	char address[REMOTEIO_TEXT];
	enum rio_rule rule;

	if (count < 0)
		return -1;
	rule = rio_gfile_parse(words, count, devices);
	if (!rule)
		return 0;
	error_set(err, "error %XH: %s", rio_rule_code(rule), rio_rule_text(rule));
	if (devices->culprit >= 0)
		error_append(err, " (at %s, bit %d of words %s)",
			     remoteio_address_text(devices->culprit, address),
			     devices->culprit % (int)RIO_FILE_QUARTERS,
			     rio_address_is_complementary(devices->culprit) ? "3 and 4" :
									      "1 and 2");
	err->status = rio_rule_code(rule);
	return -1;
}

static int parse_gfile(struct config_entry *entry, struct error *err)
{
	entry->size = sizeof(struct rio_gfile_devices);
	entry->data = xcalloc(1, entry->size);
	return remoteio_gfile_parse(entry->text, entry->data, err);
}

static char *format_gfile(const struct config_entry *entry)
{
	uint16_t words[RIO_G_WORDS];
	struct error ignored;

	return remoteio_words_text(words,
				   remoteio_words_parse(entry->text, words, RIO_G_WORDS, &ignored));
}

const struct config_type remoteio_gfile_type = { parse_gfile, format_gfile };

char *remoteio_rack_name(const char *link, unsigned int address)
{
	return xasprintf("%s-%o-%u", link, RIO_REMOTEIO_RACK(address), RIO_REMOTEIO_GROUP(address));
}

/* Nodes have not been parsed yet. Returns -1 for a key that is absent or wrong. */
static int64_t peek(const struct config_section *node, const char *name,
		    const struct config_type *type)
{
	const struct config_entry *entry = config_get(node, name);
	struct config_entry copy = { .text = entry ? entry->text : NULL };
	struct error ignored;

	return entry && !type->parse(&copy, &ignored) ? copy.number : -1;
}

/* The section that the file has for this device, to name it or to say more about it. */
static struct config_section *find_own_section(const struct config_section *link,
					       const struct rio_place *place)
{
	struct config_section *node = link->config->sections;

	for (; node; node = node->next)
		if (config_is_node(node) && !node->external &&
		    !strcmp(config_text(node, "link") ?: "", link->name) &&
		    peek(node, "address", &remoteio_address_type) == place->address)
			break;
	return node;
}

static int adopt_section(struct config_section *node, const struct rio_place *place,
			 struct error *err)
{
	char size[REMOTEIO_TEXT];

	remoteio_size_text(place->quarters, size);
	if (!config_get(node, "size"))
		return config_put(node, "size", size, 0, err);
	if (peek(node, "size", &remoteio_size_type) != place->quarters)
		return config_fail(node, "size", err, "size: the G file has %s there", size);
	return 0;
}

static int generate_rack(struct config_section *link, const struct rio_place *place,
			 struct error *err)
{
	char *name = remoteio_rack_name(link->name, place->address);
	struct config_section *rack = config_generate(link, "gfile", "rack", name, err);
	char text[REMOTEIO_TEXT];

	free(name);
	if (!rack)
		return -1;
	if (config_put(rack, "link", link->name, 0, err) ||
	    config_put(rack, "address", remoteio_address_text(place->address, text), 0, err))
		return -1;
	return config_put(rack, "size", remoteio_size_text(place->quarters, text), 0, err);
}

int remoteio_gfile_expand(struct config_section *link, struct error *err)
{
	const struct config_entry *entry = config_get(link, "gfile");
	const struct rio_gfile_devices *devices = entry ? entry->data : NULL;

	if (!devices)
		return 0;
	if (config_given(link, "complementary") &&
	    config_number(link, "complementary") != devices->complementary)
		return config_fail(link, "complementary", err,
				   "complementary: word 3 of the G file says otherwise");
	if (devices->complementary && config_default(link, "complementary", "yes", err))
		return -1;
	for (unsigned int i = 0; i < devices->count; i++) {
		const struct rio_place *place = &devices->places[i];
		struct config_section *own = find_own_section(link, place);

		if (own ? adopt_section(own, place, err) : generate_rack(link, place, err))
			return -1;
	}
	return 0;
}

int remoteio_gfile_make(const struct config_section *link, uint16_t words[RIO_G_WORDS],
			struct error *err)
{
	if (!link->nodes) {
		config_fail(link, NULL, err, "error %XH: link '%s' has no devices",
			    RIO_REMOTEIO_FAULT_NO_DEVICES, link->name);
		err->status = RIO_REMOTEIO_FAULT_NO_DEVICES;
		return -1;
	}
	rio_gfile_start(words);
	for (const struct config_section *node = link->nodes; node; node = node->next_node) {
		struct rio_place place = remoteio_node_place(node);

		if (rio_place_position(&place) + place.quarters > RIO_FILE_QUARTERS)
			return config_fail(node, "address", err,
					   "'%s' is beyond a G file's racks 0 to 3 and their complements",
					   node->name);
		rio_gfile_add(words, &place);
	}
	rio_gfile_finish(words, config_number(link, "complementary"));
	return 0;
}
