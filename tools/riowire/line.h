/* SPDX-License-Identifier: GPL-2.0 */
/* What a cable does to the bytes on it: their timing and their faults. No I/O. */
#ifndef RIOWIRE_LINE_H
#define RIOWIRE_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINE_QUEUE_SIZE 256

/* The bytes that one end is sending. Times are in nanoseconds. */
struct line_queue {
	uint8_t bytes[LINE_QUEUE_SIZE];
	size_t len;
	uint64_t started; /* when bytes[0] began to be sent */
};

struct line_noise {
	double corrupt; /* each byte's chance of having one bit inverted */
	double drop; /* and of being lost */
	double repeat; /* each burst's chance of arriving twice */
	unsigned short random[3];
	unsigned short burst_random[3]; /* apart, as bursts depend on timing */
};

uint64_t line_byte_time(unsigned long baud);

void line_queue_put(struct line_queue *queue, const uint8_t *bytes, size_t len, uint64_t now);
size_t line_queue_take(struct line_queue *queue, uint8_t *bytes, uint64_t byte_time, uint64_t now);

void line_noise_seed(struct line_noise *noise, uint32_t seed);
size_t line_noise_apply(struct line_noise *noise, uint8_t *bytes, size_t len);
bool line_noise_repeats(struct line_noise *noise);

#endif
