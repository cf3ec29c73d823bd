// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/bridge.h"
#include "config/map.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/text.h"

/* An offset's number is this many times the word or byte, plus the bit or NO_BIT. */
#define OFFSET_SCALE 32
#define NO_BIT 16

static const struct {
	const char *node, *image, *offset;
} end_keys[MAP_ENDS] = {
	[MAP_FROM] = { "from", "from-image", "from-offset" },
	[MAP_TO] = { "to", "to-image", "to-offset" },
	[MAP_STATUS] = { "status", "status-image", "status-offset" },
};

static int parse_offset(struct config_entry *entry, struct error *err)
{
	char *copy = xstrdup(entry->text), *slash = strchr(copy, '/');
	int64_t offset = 0, bit = NO_BIT;
	int ret = 0;

	if (slash) {
		*slash = '\0';
		ret = number_parse(text_trim(slash + 1), 0, NO_BIT - 1, &bit, err);
	}
	ret = ret ?: number_parse(text_trim(copy), 0, RIO_IMAGE_MAX - 1, &offset, err);
	free(copy);
	entry->number = offset * OFFSET_SCALE + bit;
	return ret;
}

static int parse_image(struct config_entry *entry, struct error *err)
{
	static const struct config_word images[] = {
		{ "inputs", RIO_IMAGE_INPUTS },
		{ "outputs", RIO_IMAGE_OUTPUTS },
		{ "m0", RIO_IMAGE_CONTROL },
		{ "m1", RIO_IMAGE_STATUS },
		{},
	};
	char way, group, slot, more;

	if (sscanf(entry->text, "%*1[bB]%*1[tT]%c.%c/%c%c", &way, &group, &slot, &more) == 3 &&
	    strchr("rRwW", way) && strchr("01234567", group) && strchr("01", slot)) {
		entry->number = RIO_IMAGE_BLOCK(group - '0', slot - '0', !!strchr("wW", way));
		return 0;
	}
	if (config_word_parse(images, entry->text, &entry->number, err))
		return error_append(err, "; or a cyclic block transfer, as btr.7/0 or btw.7/0");
	return 0;
}

static const struct config_type offset_type = { parse_offset, NULL };
static const struct config_type image_type = { parse_image, NULL };

static const struct config_word swaps[] = {
	{ "none", MAP_SWAP_NONE },
	{ "words", MAP_SWAP_WORDS },
	{ "words-and-bytes", MAP_SWAP_BOTH },
	{ "bytes", MAP_SWAP_BYTES },
	{ "0", MAP_SWAP_NONE },
	{ "1", MAP_SWAP_WORDS },
	{ "2", MAP_SWAP_BOTH },
	{ "3", MAP_SWAP_BYTES },
	{},
};

static const struct config_word losses[] = { { "zero", 0 }, { "hold", 1 }, {} };

static const struct config_key keys[] = {
	{ "from", &config_type_name, .flags = CONFIG_REQUIRED },
	{ "from-image", &image_type, .flags = 0 },
	{ "from-offset", &offset_type, .fallback = "0" },
	{ "to", &config_type_name, .flags = CONFIG_REQUIRED },
	{ "to-image", &image_type, .flags = 0 },
	{ "to-offset", &offset_type, .fallback = "0" },
	{ "bits", &config_type_number, 0, 1, .max = 8 * RIO_IMAGE_MAX },
	{ "bytes", &config_type_number, 0, 1, .max = RIO_IMAGE_MAX },
	{ "words", &config_type_number, 0, 1, .max = RIO_IMAGE_MAX / 2 },
	{ "swap", &config_type_word, .words = swaps },
	{ "on-loss", &config_type_word, .words = losses },
	{ "max-age", &config_type_ms, 0, 100, .max = 3600000 },
	{ "status", &config_type_name, .flags = 0 },
	{ "status-image", &image_type, .flags = 0 },
	{ "status-offset", &offset_type, .flags = 0 },
	{},
};

const char *map_name(const struct config_section *map, enum map_end end)
{
	if (end != MAP_STATUS)
		return config_text(map, end_keys[end].node);
	if (!config_get(map, "status-offset"))
		return NULL;
	return config_text(map, "status") ?: config_text(map, "to");
}

static bool has_bit(const struct config_section *map, enum map_end end)
{
	return config_number(map, end_keys[end].offset) % OFFSET_SCALE != NO_BIT;
}

static size_t length(const struct config_section *map)
{
	size_t bits = config_number(map, "bits") + 8 * config_number(map, "bytes") +
		      16 * config_number(map, "words");

	return bits ?: has_bit(map, MAP_FROM) || has_bit(map, MAP_TO) ? 1 : 16;
}

static bool can_write(uint32_t image, uint32_t outgoing)
{
	return image == outgoing || (image >= RIO_IMAGE_BLOCKS && image % 2);
}

int map_place(const struct config_section *map, enum map_end end, const struct map_node *node,
	      struct map_place *place, struct error *err)
{
	const char *image_key = end_keys[end].image, *offset_key = end_keys[end].offset;
	uint32_t outgoing = node->role == RIO_ROLE_ADAPTER ? RIO_IMAGE_INPUTS : RIO_IMAGE_OUTPUTS;
	size_t offset = config_number(map, offset_key);
	size_t bit = has_bit(map, end) ? offset % OFFSET_SCALE : 0;

	*place = (struct map_place){
		.image = end == MAP_FROM ? !outgoing : outgoing,
		.first = offset / OFFSET_SCALE * 8 * node->word_size + bit,
		.bits = end == MAP_STATUS ? MAP_STATUS_BITS : length(map),
	};
	if (config_get(map, image_key))
		place->image = config_number(map, image_key);
	if (end != MAP_FROM && node->role && !can_write(place->image, outgoing))
		return config_fail(map, image_key, err, "%s: of '%s', a map can write only %s",
				   image_key, map_name(map, end),
				   outgoing ? "outputs and btw.GROUP/SLOT" : "inputs");
	if (bit >= 8 * node->word_size)
		return config_fail(map, offset_key, err,
				   "%s: '%s' counts in bytes, whose bits are 0 to 7", offset_key,
				   map_name(map, end));
	return 0;
}

int map_check_fit(const struct config_section *map, enum map_end end, const struct map_place *place,
		  size_t size, struct error *err)
{
	if (place->first + place->bits <= 8 * size)
		return 0;
	return config_fail(map, end_keys[end].offset, err,
			   "map '%s' needs %zu bytes of an image of '%s', which has %zu", map->name,
			   (place->first + place->bits + 7) / 8, map_name(map, end), size);
}

bool map_writes(const struct config *config, const char *name)
{
	for (const struct config_section *map = config->sections; map; map = map->next)
		for (enum map_end end = MAP_TO; map_is_map(map) && end < MAP_ENDS; end++)
			if (!strcmp(map_name(map, end) ?: "", name))
				return true;
	return false;
}

/* Of a node that only the kernel could know, words leave the fewest overlaps to complain of. */
static int place_in_file(const struct config_section *map, enum map_end end,
			 struct map_place *place, struct error *err)
{
	const struct config_section *node = config_find(map->config, map_name(map, end));
	enum rio_bus bus = node && node->bus ? node->bus->bus : 0;
	struct map_node facts = {
		.role = node ? node->role : 0,
		.word_size = bus == RIO_BUS_DEVICENET || bus == RIO_BUS_ENIP ? 1 : 2,
	};

	return map_place(map, end, &facts, place, err);
}

static bool overlap(const struct map_place *a, const struct map_place *b)
{
	return a->image == b->image && a->first < b->first + b->bits &&
	       b->first < a->first + a->bits;
}

static int check_overlaps(const struct config_section *map, enum map_end end,
			  const struct map_place *place, struct error *err)
{
	uint64_t first = ((uint64_t)place->image << 32) + place->first;
	struct config_reservation wanted = {
		"mapped bits", map_name(map, end), first, first + place->bits - 1, .note = end,
	};
	const struct config_reservation *other = config_reserve(map, wanted);

	if (!other)
		return 0;
	return config_fail(map, end_keys[end].offset, err,
			   "map '%s' writes a place in '%s' that %smap '%s' (line %u) writes too",
			   map->name, map_name(map, end),
			   other->note == MAP_STATUS ? "the status word of " : "",
			   other->holder->name, other->holder->line);
}

static int check_owner(const struct config_section *node, const struct map_place *place,
		       struct error *err)
{
	bool second = node->profile && node->profile->profile == RIO_PROFILE_POWERFLEX;
	const struct map_place command = { RIO_IMAGE_OUTPUTS, second ? 16 : 0, 16 };

	if (node->object == RIO_KIND_LINK)
		return error_set(err, "'%s' is a link; a map writes to a rack or drive",
				 node->name);
	if (node->role == RIO_ROLE_MONITOR)
		return error_set(err, "'%s' is on a monitor, which cannot send", node->name);
	if (node->backend && node->backend->hosted)
		return error_set(err, "the inputs of '%s' come from its backend", node->name);
	if (node->profile && node->role == RIO_ROLE_SCANNER && overlap(place, &command))
		return error_set(err,
				 "that is the command word of '%s', and a stale run bit would restart it; put a [drive] with 'backend = %s' in front of it",
				 node->name, node->name);
	return 0;
}

static int check_end(struct config_section *map, enum map_end end, struct error *err)
{
	const char *key = config_get(map, end_keys[end].node) ? end_keys[end].node : "to";
	const struct config_section *face;
	struct config_section *node;
	struct map_place place;
	size_t sizes[2] = {};

	if (config_refer(map, key, &node, err))
		return -1;
	if (node && !node->object)
		return config_fail(map, key, err, "%s: '%s' is a %s, which has no images", key,
				   node->name, node->kind->name);
	if (place_in_file(map, end, &place, err))
		return -1;
	if (node && config_is_node(node))
		bridge_node_sizes(node, &sizes[RIO_IMAGE_INPUTS], &sizes[RIO_IMAGE_OUTPUTS]);
	if (place.image < ARRAY_SIZE(sizes) && sizes[place.image] &&
	    map_check_fit(map, end, &place, sizes[place.image], err))
		return -1;
	if (end == MAP_FROM)
		return 0;
	if (node && check_owner(node, &place, err))
		return config_fail(map, key, err, "%s: %s", key, err->message);
	face = bridge_find_face(map->config, map_name(map, end));
	if (face)
		return config_fail(map, key, err, "%s: '%s' is behind '%s', which has sole charge",
				   key, map_name(map, end), face->name);
	return check_overlaps(map, end, &place, err);
}

static int check_shape(struct config_section *map, struct error *err)
{
	enum map_swap swap = config_number(map, "swap");
	size_t unit = swap == MAP_SWAP_BYTES ? 16 : 32;

	if (!!config_get(map, "bits") + !!config_get(map, "bytes") + !!config_get(map, "words") > 1)
		return config_fail(map, NULL, err, "give only one of 'bits', 'bytes' and 'words'");
	if (swap && length(map) % unit)
		return config_fail(map, "swap", err, "swap: '%s' needs whole %s",
				   config_text(map, "swap"),
				   unit == 16 ? "words" : "pairs of words");
	if (!config_get(map, "status-offset") &&
	    (config_get(map, "status") || config_get(map, "status-image")))
		return config_fail(map, "status", err, "a status word needs 'status-offset'");
	return 0;
}

static int check(struct config_section *map, struct error *err)
{
	if (check_shape(map, err))
		return -1;
	for (enum map_end end = MAP_FROM; end < MAP_ENDS; end++)
		if (map_name(map, end) && check_end(map, end, err))
			return -1;
	/* A rack stays online when one of its block transfers stops working. */
	if (config_number(map, "from-image") >= RIO_IMAGE_BLOCKS)
		return config_default(map, "max-age", "5s", err);
	return 0;
}

static const struct config_kind map_kind = { .name = "map", .keys = keys, .check = check };

REGISTER(config_kind, map_kind);

bool map_is_map(const struct config_section *section)
{
	return section->kind == &map_kind;
}
