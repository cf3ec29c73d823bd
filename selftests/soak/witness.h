/* SPDX-License-Identifier: GPL-2.0 */
/* Traffic that checks itself: images between two nodes, and messages that must run once. */
#ifndef WITNESS_H
#define WITNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

#define PAYLOAD_MAX 256
#define CHANNELS_MAX 256

enum tally {
	TALLY_IMAGES,
	TALLY_TORN, /* images that nobody wrote */
	TALLY_STALE, /* images older than one that came before */
	TALLY_MESSAGES,
	TALLY_UNANSWERED,
	TALLY_WRONG, /* requests or replies that nobody sent, or that belong to another call */
	TALLY_TWICE,
	TALLIES,
};

extern unsigned long tallies[TALLIES];

/* Counts a broken promise, and shows the first few. */
void witness_accuse(enum tally what, const uint8_t *data, size_t size, const char *format, ...)
	PRINTF_LIKE(4, 5);
/* One descriptor for each name. What an adapter presents is claimed, as by its backend. */
int witness_open(const char *name);

/* A serial number in two bytes, and then bytes that depend on it and on the @channel. */
void payload_fill(uint8_t *data, size_t size, uint32_t channel, uint16_t serial);
/* Returns the serial number, or -1. */
int payload_check(const uint8_t *data, size_t size, uint32_t channel);

/* With @bridged, zeros may come between two images: a safe state is sent even if it has ended. */
void flow_add(const char *writer, const char *reader, size_t offset, size_t size, bool bridged);
void flows_write(void);
void flows_read(void);
/* flows_behind() names a reader that has had nothing written since flows_mark(), or is NULL. */
void flows_mark(void);
const char *flows_behind(void);

void calls_add(const char *client, const char *server, const char *type, unsigned int station);
/* A descriptor that is readable when calls_serve() has work. */
int calls_fd(void);
void calls_serve(void);
/* Answers what was taken, and starts the calls of one channel in @period. */
void calls_tick(unsigned int period);
/* As for flows, with a call that succeeded. */
void calls_mark(void);
const char *calls_behind(void);

#endif
