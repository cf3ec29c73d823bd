/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where devices sit in the racks, and the G file that lists them. The tools are
 * built from this too, so it keeps to the types that userspace has.
 */
#ifndef _RIO_REMOTEIO_GFILE_H
#define _RIO_REMOTEIO_GFILE_H

#include <rio/remoteio.h>

#define RIO_QUARTER_BYTES 4U
#define RIO_RACK_BYTES (4 * RIO_QUARTER_BYTES)
#define RIO_PLACE_BYTES (RIO_REMOTEIO_QUARTERS_MAX * RIO_QUARTER_BYTES)
/* The most logical devices in a place: 16 quarters that start in the middle of a rack. */
#define RIO_PLACE_PARTS 5

/* A longer block transfer is a message to a drive, whose replies belong to its drive port. */
#define RIO_DRIVE_CYCLIC_WORDS 18

/* The G and M files describe this many quarters, and as many from RIO_COMPLEMENTARY_FIRST. */
#define RIO_FILE_QUARTERS 16U
#define RIO_COMPLEMENTARY_FIRST RIO_REMOTEIO_ADDRESS(8U, 0)
#define RIO_GFILE_DEVICES (2 * RIO_FILE_QUARTERS)

/* A run of quarters. Its share of each rack, a part, is one logical device on the wire. */
struct rio_place {
	__u8 address;
	__u8 quarters;
	__u8 complementary;
};

enum rio_rule {
	RIO_RULE_NONE,
	RIO_RULE_MISSING,
	RIO_RULE_LENGTH,
	RIO_RULE_NO_DEVICE,
	RIO_RULE_NO_IMAGE,
	RIO_RULE_NO_START,
	RIO_RULE_SIZE,
	RIO_RULE_COMPLEMENTARY_RACK,
	RIO_RULE_OVERLAP,
	RIO_RULE_SAME_START,
	RIO_RULE_DRIVE_SIZE,
	RIO_RULE_MONITOR_CROSSING,
};

static inline int rio_baud_is_valid(__u32 baud)
{
	return baud == 57600 || baud == 115200 || baud == 230400;
}

/* 1 to 4 quarters, as people say it. */
const char *rio_quarters_text(unsigned int quarters);
const char *rio_block_code_text(int code);
const char *rio_block_stage_text(unsigned int stage);
const char *rio_rule_text(enum rio_rule rule);
enum rio_remoteio_fault rio_rule_code(enum rio_rule rule);

unsigned int rio_place_parts(const struct rio_place *place);
struct rio_place rio_place_part(const struct rio_place *place, unsigned int index);
/* The index of the part that starts at @address, or -1. */
int rio_place_find_part(const struct rio_place *place, unsigned int address);
/* The byte of the image that belongs to a slot, or -1. Groups count from the first rack's. */
int rio_place_byte(const struct rio_place *place, unsigned int group, unsigned int slot);
/* A bit for each byte at which a chassis with that addressing can have a module. */
__u64 rio_place_slots(const struct rio_place *place, enum rio_remoteio_addressing addressing);
/* Its first quarter in the scanner's image; RIO_FILE_QUARTERS or more if it has none. */
unsigned int rio_place_position(const struct rio_place *place);
/* Its bits in a G file's size word and address word. */
__u16 rio_place_size_bits(const struct rio_place *place);
__u16 rio_place_start_bits(const struct rio_place *place);
/* Whether complementary I/O, if selected, takes in a device at @address. */
int rio_address_is_complementary(unsigned int address);

enum rio_rule rio_place_check(const struct rio_place *place);
enum rio_rule rio_place_check_drive(const struct rio_place *place);
enum rio_rule rio_place_check_pair(const struct rio_place *a, const struct rio_place *b);

struct rio_gfile_devices {
	struct rio_place places[RIO_GFILE_DEVICES];
	unsigned int count;
	int complementary; /* the mode is selected */
	int culprit; /* the address at which a rule was broken, or -1 */
};

enum rio_rule rio_gfile_parse(const __u16 *words, unsigned int count,
			      struct rio_gfile_devices *devices);
/* To make a G file: start it, add each place, and finish it. */
void rio_gfile_start(__u16 words[RIO_G_WORDS]);
void rio_gfile_add(__u16 words[RIO_G_WORDS], const struct rio_place *place);
void rio_gfile_finish(__u16 words[RIO_G_WORDS], int complementary);

#endif
