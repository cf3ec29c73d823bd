// SPDX-License-Identifier: GPL-2.0
/* The 1747-SN's rules for placing devices, and its G file. */

#include "gfile.h"

/* 32 input words and 32 output words. */
#define RIO_G_MIX_FULL 0x2020
#define RIO_G_SHORT_WORDS 3

static const char *const rio_rule_texts[] = {
	[RIO_RULE_NONE] = "no rule is broken",
	[RIO_RULE_MISSING] = "the G file is missing",
	[RIO_RULE_LENGTH] = "a G file has 3 words, or 5 with complementary I/O",
	[RIO_RULE_NO_DEVICE] = "a G file needs at least one primary or complementary device",
	[RIO_RULE_NO_IMAGE] = "a device's address needs image allocated to it in the size word",
	[RIO_RULE_NO_START] = "allocated image must follow a device's address in the same rack",
	[RIO_RULE_SIZE] = "a device takes from 1/4 rack to 4 racks, and ends within rack 77",
	[RIO_RULE_COMPLEMENTARY_RACK] = "a complementary device lies within racks 10 to 13",
	[RIO_RULE_OVERLAP] = "two devices cannot use the same groups of a rack",
	[RIO_RULE_SAME_START] =
		"primary and complementary devices that share image must start at the same group",
	[RIO_RULE_DRIVE_SIZE] = "a drive takes 1/4 or 1/2 rack, and 1/2 cannot start at group 6",
	[RIO_RULE_MONITOR_CROSSING] = "a monitor shows each logical rack as a node of its own",
};

const char *rio_quarters_text(unsigned int quarters)
{
	static const char *const texts[] = { "1/4", "1/2", "3/4", "full" };

	return texts[(quarters - 1) % 4];
}

const char *rio_block_code_text(int code)
{
	static const char *const texts[] = {
		[-RIO_BLOCK_BAD_LENGTH] = "a transfer has 1 to 64 words",
		[-RIO_BLOCK_NO_CONTACT] = "the device is not communicating",
		[-RIO_BLOCK_PROTOCOL] = "the device refused it, or moved another number of words",
		[-RIO_BLOCK_TIMEOUT] = "timed out",
		[-RIO_BLOCK_NO_CHANNEL] = "the link is not scanning",
		[-RIO_BLOCK_NO_SLOT] = "no block transfer slot is configured there",
		[-RIO_BLOCK_INHIBITED] = "the device is inhibited",
	};

	return code <= RIO_BLOCK_BAD_LENGTH && code >= RIO_BLOCK_INHIBITED ? texts[-code] :
									     "refused";
}

const char *rio_block_stage_text(unsigned int stage)
{
	static const char *const texts[] = {
		[RIO_BLOCK_STAGE_NONE] = "before it began",
		[RIO_BLOCK_STAGE_QUEUED] = "in the queue behind another transfer",
		[RIO_BLOCK_STAGE_HANDSHAKE] = "in the handshake, which no module answered",
		[RIO_BLOCK_STAGE_DATA] = "sending the packet",
		[RIO_BLOCK_STAGE_RESULT] = "waiting for the module's result",
	};

	return stage <= RIO_BLOCK_STAGE_RESULT ? texts[stage] : "at an unknown stage";
}

const char *rio_rule_text(enum rio_rule rule)
{
	return rio_rule_texts[rule];
}

enum rio_remoteio_fault rio_rule_code(enum rio_rule rule)
{
	return rule == RIO_RULE_MISSING ? RIO_REMOTEIO_FAULT_NO_DEVICES : RIO_REMOTEIO_FAULT_CONFIG;
}

static unsigned int rio_place_end(const struct rio_place *place)
{
	return place->address + place->quarters;
}

unsigned int rio_place_parts(const struct rio_place *place)
{
	return (place->address % 4 + place->quarters + 3) / 4;
}

struct rio_place rio_place_part(const struct rio_place *place, unsigned int index)
{
	unsigned int start = (RIO_REMOTEIO_RACK(place->address) + index) * 4, end = start + 4;
	struct rio_place part = *place;

	if (index)
		part.address = start;
	part.quarters = (end < rio_place_end(place) ? end : rio_place_end(place)) - part.address;
	return part;
}

int rio_place_find_part(const struct rio_place *place, unsigned int address)
{
	if (address == place->address)
		return 0;
	if (address < place->address || address >= rio_place_end(place) || address % 4)
		return -1;
	return RIO_REMOTEIO_RACK(address) - RIO_REMOTEIO_RACK(place->address);
}

int rio_place_byte(const struct rio_place *place, unsigned int group, unsigned int slot)
{
	unsigned int first = RIO_REMOTEIO_GROUP(place->address);

	if (slot > 1 || group < first || group - first >= place->quarters * 2U)
		return -1;
	return (group - first) * 2 + slot;
}

__u64 rio_place_slots(const struct rio_place *place, enum rio_remoteio_addressing addressing)
{
	static const __u64 patterns[] = {
		[RIO_REMOTEIO_2_SLOT] = 0xffffffffffffffffULL,
		[RIO_REMOTEIO_1_SLOT] = 0x5555555555555555ULL,
		[RIO_REMOTEIO_HALF_SLOT] = 0x1111111111111111ULL,
	};

	return patterns[addressing] >> (RIO_PLACE_BYTES - place->quarters * RIO_QUARTER_BYTES);
}

unsigned int rio_place_position(const struct rio_place *place)
{
	return place->address - (place->complementary ? RIO_COMPLEMENTARY_FIRST : 0);
}

__u16 rio_place_size_bits(const struct rio_place *place)
{
	unsigned int position = rio_place_position(place);

	return position < RIO_FILE_QUARTERS ? ((1U << place->quarters) - 1) << position : 0;
}

__u16 rio_place_start_bits(const struct rio_place *place)
{
	unsigned int bits = rio_place_size_bits(place);

	/* The lowest, and the first of each later rack. */
	return (bits & -bits) | (bits & 0x1111);
}

int rio_address_is_complementary(unsigned int address)
{
	return address - RIO_COMPLEMENTARY_FIRST < RIO_FILE_QUARTERS;
}

enum rio_rule rio_place_check(const struct rio_place *place)
{
	if (!place->quarters || place->quarters > RIO_REMOTEIO_QUARTERS_MAX ||
	    rio_place_end(place) > RIO_REMOTEIO_ADDRESSES)
		return RIO_RULE_SIZE;
	if (place->complementary && (!rio_address_is_complementary(place->address) ||
				     !rio_address_is_complementary(rio_place_end(place) - 1)))
		return RIO_RULE_COMPLEMENTARY_RACK;
	return RIO_RULE_NONE;
}

enum rio_rule rio_place_check_drive(const struct rio_place *place)
{
	if (place->quarters > 2 || rio_place_parts(place) > 1)
		return RIO_RULE_DRIVE_SIZE;
	return RIO_RULE_NONE;
}

enum rio_rule rio_place_check_pair(const struct rio_place *a, const struct rio_place *b)
{
	unsigned int shared = rio_place_size_bits(a) & rio_place_size_bits(b);

	if (a->address < rio_place_end(b) && b->address < rio_place_end(a))
		return RIO_RULE_OVERLAP;
	/* Within the image that they share, one must start wherever the other does. */
	if (shared & (rio_place_start_bits(a) ^ rio_place_start_bits(b)))
		return RIO_RULE_SAME_START;
	return RIO_RULE_NONE;
}

static enum rio_rule rio_gfile_parse_half(unsigned int starts, unsigned int sizes,
					  int complementary, struct rio_gfile_devices *devices)
{
	unsigned int first = complementary ? RIO_COMPLEMENTARY_FIRST : 0, bit;

	for (bit = 0; bit < RIO_FILE_QUARTERS; bit++) {
		devices->culprit = first + bit;
		if (starts >> bit & 1) {
			if (!(sizes >> bit & 1))
				return RIO_RULE_NO_IMAGE;
			devices->places[devices->count++] = (struct rio_place){ first + bit, 1,
										complementary };
		} else if (sizes >> bit & 1) {
			if (bit % 4 == 0 || !(sizes >> (bit - 1) & 1))
				return RIO_RULE_NO_START;
			devices->places[devices->count - 1].quarters++;
		}
	}
	return RIO_RULE_NONE;
}

static enum rio_rule rio_gfile_check_pairs(struct rio_gfile_devices *devices)
{
	const struct rio_place *a, *b, *end = devices->places + devices->count;
	enum rio_rule rule;

	for (a = devices->places; a < end; a++) {
		for (b = a + 1; b < end; b++) {
			rule = rio_place_check_pair(a, b);
			if (!rule)
				continue;
			devices->culprit = rio_place_position(a) > rio_place_position(b) ?
						   a->address :
						   b->address;
			return rule;
		}
	}
	devices->culprit = -1;
	return devices->count ? RIO_RULE_NONE : RIO_RULE_NO_DEVICE;
}

enum rio_rule rio_gfile_parse(const __u16 *words, unsigned int count,
			      struct rio_gfile_devices *devices)
{
	unsigned int starts = 0, sizes = 0;
	enum rio_rule rule;

	*devices = (struct rio_gfile_devices){ .culprit = -1 };
	if (!count)
		return RIO_RULE_MISSING;
	if (count != RIO_G_SHORT_WORDS && count != RIO_G_WORDS)
		return RIO_RULE_LENGTH;

	if (count == RIO_G_WORDS) {
		starts = words[RIO_G_COMPLEMENTARY_ADDRESS];
		sizes = words[RIO_G_COMPLEMENTARY_SIZE];
	}
	devices->complementary = starts != 0;
	/* This pair selects the mode without any device. */
	if (starts == 1 && !sizes)
		starts = 0;

	rule = rio_gfile_parse_half(words[RIO_G_ADDRESS], words[RIO_G_SIZE], 0, devices);
	if (!rule)
		rule = rio_gfile_parse_half(starts, sizes, 1, devices);
	return rule ? rule : rio_gfile_check_pairs(devices);
}

void rio_gfile_start(__u16 words[RIO_G_WORDS])
{
	unsigned int i;

	for (i = 0; i < RIO_G_WORDS; i++)
		words[i] = i == RIO_G_MIX ? RIO_G_MIX_FULL : 0;
}

void rio_gfile_add(__u16 words[RIO_G_WORDS], const struct rio_place *place)
{
	__u16 *pair = &words[place->complementary ? RIO_G_COMPLEMENTARY_ADDRESS : RIO_G_ADDRESS];

	pair[0] |= rio_place_start_bits(place);
	pair[1] |= rio_place_size_bits(place);
}

void rio_gfile_finish(__u16 words[RIO_G_WORDS], int complementary)
{
	if (complementary && !words[RIO_G_COMPLEMENTARY_ADDRESS])
		words[RIO_G_COMPLEMENTARY_ADDRESS] = 1;
}
