// SPDX-License-Identifier: GPL-2.0
/* "backend = NAME": a node on an adapter link that stands in front of a real one. */
#include <strings.h>

#include <rio/database.h>

#include "config/bridge.h"
#include "config/private.h"

#define POLES_MAX 64

bool bridge_is_face(const struct config_section *section)
{
	return section->backend && !section->backend->name;
}

const struct config_section *bridge_find_face(const struct config *config, const char *name)
{
	struct config_reservation wanted = { .topic = CONFIG_BEHIND, .name = name };
	const struct config_reservation *first = config_reserved(config, wanted);

	return first ? first->holder : NULL;
}

void bridge_node_sizes(const struct config_section *node, size_t *inputs, size_t *outputs)
{
	*inputs = config_number(node, "inputs");
	*outputs = config_number(node, "outputs");
	if (node->bus && node->bus->node_sizes)
		node->bus->node_sizes(node, inputs, outputs);
}

static int check_kind(const struct config_section *face, const struct config_section *real,
		      struct error *err)
{
	if (!config_is_node(real))
		return error_set(err, "'%s' is a %s; name a rack or a drive", real->name,
				 real->kind->name);
	if (real->role && real->role != RIO_ROLE_SCANNER)
		return error_set(err, "'%s' is not on a scanner link, so it is no real device",
				 real->name);
	if (face->profile && !real->profile)
		return error_set(err, "'%s' is a %s, and a [drive] needs a drive behind it",
				 real->name, real->kind->name);
	if (!face->profile && real->profile)
		return error_set(err,
				 "'%s' is a drive; put a [drive] in front of it, for a rack would pass on a stale run command",
				 real->name);
	return 0;
}

static int check_sizes(const struct config_section *face, const struct config_section *real,
		       struct error *err)
{
	size_t inputs, outputs, real_inputs, real_outputs;

	bridge_node_sizes(face, &inputs, &outputs);
	bridge_node_sizes(real, &real_inputs, &real_outputs);
	if (real->bus && real->bus->bus == RIO_BUS_DATABASE) {
		if (inputs == 2 * RIO_BACKPLANE_INPUT_WORDS &&
		    outputs == 2 * RIO_BACKPLANE_OUTPUT_WORDS)
			return 0;
		return config_fail(face, "backend", err,
				   "backend: a database's block images need EtherNet/IP, 'inputs = %d' and 'outputs = %d'; for plain words use a [map]",
				   2 * RIO_BACKPLANE_INPUT_WORDS, 2 * RIO_BACKPLANE_OUTPUT_WORDS);
	}
	if ((real_inputs && real_inputs != inputs) || (real_outputs && real_outputs != outputs))
		config_warn(face, "backend",
			    "'%s' has %zu bytes in and %zu out, and '%s' has %zu and %zu; only what both have is copied",
			    face->name, inputs, outputs, real->name, real_inputs, real_outputs);
	return 0;
}

static int check_drive(const struct config_section *face, const struct config_section *real,
		       struct error *err)
{
	struct bridge_drive drive;

	if (config_number(face, "poles") % 2)
		return config_fail(face, "poles", err, "poles: a motor has an even number");
	if (!real)
		return bridge_each_pair(face, NULL, NULL, NULL, err);
	drive = (struct bridge_drive){ real->profile->profile, config_variant(real),
				       config_text(real, "eds") };
	return bridge_each_pair(face, &drive, NULL, NULL, err);
}

static int check(struct config_section *face, struct error *err)
{
	const struct config_section *first;
	struct config_section *real;

	if (config_refer(face, "backend", &real, err))
		return -1;
	if (real && check_kind(face, real, err))
		return config_fail(face, "backend", err, "backend: %s", err->message);
	first = bridge_find_face(face->config, config_text(face, "backend"));
	if (first != face)
		return config_fail(face, "backend", err, "backend: '%s' is already behind '%s'",
				   config_text(face, "backend"), first->name);
	if (face->profile)
		return check_drive(face, real, err);
	return real ? check_sizes(face, real, err) : 0;
}

static const struct config_key keys[] = {
	{ "poles", &config_type_number, CONFIG_DRIVE, 2, POLES_MAX, .fallback = "4" },
	{ "param.*", &config_type_preset, .flags = CONFIG_DRIVE },
	{ "map.*", &bridge_type_pair, .flags = CONFIG_DRIVE },
	{},
};

static const struct config_backend node_backend = { .hosted = true, .keys = keys, .check = check };

REGISTER(config_backend, node_backend);
