/* SPDX-License-Identifier: GPL-2.0 */
/* Cuts one direction of a serial line into frames, exactly where the module would. */
#ifndef DECODE_FRAMER_H
#define DECODE_FRAMER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/df1.h>

#define WIRE_FRAME_MAX 1024

struct rio_frame;

/* A CAN frame; or on a serial line a frame, a control symbol or bytes that are neither. */
struct wire_frame {
	const char *kind; /* serial: "message", "ack", "noise", "damaged", "unfinished"... */
	bool sent, damaged;
	bool error; /* RIO_CAPTURE_F_ERROR */
	bool after_loss;
	uint32_t id;
	uint64_t began_ns, ended_ns;
	const uint8_t *data;
	size_t size;

	/* What the codec made of a sound frame. */
	const uint8_t *message; /* DF1: from DST on, or NULL */
	size_t message_size;
	uint8_t station; /* DF1: whom a poll is for */
	const struct rio_frame *remoteio; /* or NULL */
};

struct framer_settings {
	enum rio_bus bus;
	enum rio_df1_duplex duplex;
	enum rio_df1_check check;
	bool sent;
	/* Nothing in @frame outlasts the call. */
	void (*take)(void *context, const struct wire_frame *frame);
	void *context;
};

struct framer;

/* The result is for free(). */
struct framer *framer_create(const struct framer_settings *settings);
/* @error: the UART found fault with each of these bytes. */
void framer_push(struct framer *framer, const uint8_t *data, size_t size, bool error, uint64_t ns);
/* Hands over what has not become a frame, unless a byte of it came after @before_ns. */
void framer_flush(struct framer *framer, uint64_t before_ns);
/* The same for noise alone, which no later byte can mend. */
void framer_flush_noise(struct framer *framer);

#endif
