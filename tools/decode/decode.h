/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Puts the traffic of all four buses into words. It does no I/O, takes any bytes at all, and
 * remembers a bounded amount however long the capture is.
 */
#ifndef DECODE_DECODE_H
#define DECODE_DECODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/device.h>

#include "decode/pcap_format.h"

#define DECODE_NO_TIME (-1)
#define DECODE_FIELDS_MAX 24
#define DECODE_NAME_SIZE 24
#define DECODE_TEXT_SIZE 1024

enum decode_type {
	DECODE_NUMBER,
	DECODE_BOOL,
	DECODE_TEXT,
	DECODE_BYTES,
	DECODE_WORDS,
};

struct decode_field {
	const char *key;
	enum decode_type type;
	int64_t number;
	const void *data; /* a string, or @size bytes */
	size_t size;
};

/* One thing that was said or went wrong. Strings may hold any bytes that a device sent. */
struct decode_item {
	uint64_t frame; /* the packet or line that completed it, from 1 */
	int64_t time_ns; /* or DECODE_NO_TIME */
	enum rio_bus bus;
	const char *direction; /* "sent", "received" or NULL */
	char source[DECODE_NAME_SIZE], destination[DECODE_NAME_SIZE]; /* empty if unknown */

	const char *kind;
	bool problem;
	bool routine; /* cyclic data, or a step of the link's own protocol */
	char text[DECODE_TEXT_SIZE];
	struct decode_field fields[DECODE_FIELDS_MAX];
	size_t field_count;
};

struct decoder;

/* Nothing in @item outlasts the call. */
struct decoder *decoder_create(void (*take)(void *context, const struct decode_item *item),
			       void *context);
/* Tells of what was left unfinished. Returns how many frames belonged to none of the buses. */
uint64_t decoder_finish(struct decoder *decoder);

bool decoder_knows(unsigned int link_type);
void decoder_packet(struct decoder *decoder, unsigned int link_type, int64_t time_ns,
		    const uint8_t *data, size_t size);
/* A line that candump printed, or serial bytes in hexadecimal. False if it is neither. */
bool decoder_line(struct decoder *decoder, const char *line);

#endif
