// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "line.h"

/* A start bit, eight data bits and a stop bit. */
#define BITS_PER_CHARACTER 10

/* Zero, for a cable that takes no time, if @baud is. */
uint64_t line_byte_time(unsigned long baud)
{
	return baud ? BITS_PER_CHARACTER * 1000000000ULL / baud : 0;
}

/* The caller leaves what does not fit with the sender. */
void line_queue_put(struct line_queue *queue, const uint8_t *bytes, size_t len, uint64_t now)
{
	if (!queue->len)
		queue->started = now;
	memcpy(queue->bytes + queue->len, bytes, len);
	queue->len += len;
}

/* Moves the bytes whose stop bit has passed to @bytes, and returns their number. */
size_t line_queue_take(struct line_queue *queue, uint8_t *bytes, uint64_t byte_time, uint64_t now)
{
	size_t len = queue->len;

	if (now - queue->started < len * byte_time)
		len = (now - queue->started) / byte_time;
	memcpy(bytes, queue->bytes, len);
	queue->len -= len;
	memmove(queue->bytes, queue->bytes + len, queue->len);
	queue->started += len * byte_time;
	return len;
}

/* POSIX fixes erand48()'s sequence, so a seed means the same on every machine. */
void line_noise_seed(struct line_noise *noise, uint32_t seed)
{
	noise->random[0] = 0x330e;
	noise->random[1] = seed;
	noise->random[2] = seed >> 16;
	for (int i = 0; i < 3; i++)
		noise->burst_random[i] = ~noise->random[i];
}

/* Damages @bytes in place, and returns how many are left. */
size_t line_noise_apply(struct line_noise *noise, uint8_t *bytes, size_t len)
{
	size_t kept = 0;

	for (size_t i = 0; i < len; i++) {
		if (noise->drop && erand48(noise->random) < noise->drop)
			continue;
		bytes[kept] = bytes[i];
		if (noise->corrupt && erand48(noise->random) < noise->corrupt)
			bytes[kept] ^= 1 << (int)(8 * erand48(noise->random));
		kept++;
	}
	return kept;
}

bool line_noise_repeats(struct line_noise *noise)
{
	return noise->repeat && erand48(noise->burst_random) < noise->repeat;
}
