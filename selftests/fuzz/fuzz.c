// SPDX-License-Identifier: GPL-2.0
/* libFuzzer's entry points, and the two sides of an input: taking it apart and making seeds. */
#include <ctype.h>
#include <err.h>
#include <stdio.h>
#include <sys/param.h>

#include "fuzz.h"
#include "util/memory.h"

#define PLAIN_LENGTHS 240

static struct {
	const char *folder;
	unsigned int number;
	uint8_t data[4096];
	size_t size;
} seed;

void fuzz_fill(struct fuzz_input *in, void *to, size_t size)
{
	size_t have = MIN(size, in->size);

	memcpy(to, in->data, have);
	memset((uint8_t *)to + have, 0, size - have);
	in->data += have;
	in->size -= have;
}

uint8_t fuzz_byte(struct fuzz_input *in)
{
	if (!in->size)
		return 0;
	in->size--;
	return *in->data++;
}

uint16_t fuzz_word(struct fuzz_input *in)
{
	uint8_t low = fuzz_byte(in);

	return low | fuzz_byte(in) << 8;
}

size_t fuzz_piece(struct fuzz_input *in, void *to, size_t room)
{
	size_t size = fuzz_byte(in);

	if (size > PLAIN_LENGTHS && room > PLAIN_LENGTHS)
		size = PLAIN_LENGTHS + (room - PLAIN_LENGTHS) * (size - PLAIN_LENGTHS) /
					       (UINT8_MAX - PLAIN_LENGTHS);
	size = MIN(size, room);
	fuzz_fill(in, to, size);
	return size;
}

void *fuzz_exact(const void *data, size_t size)
{
	return memcpy(xcheck(malloc(size)), data, size);
}

char *fuzz_text(struct fuzz_input *in)
{
	return xcheck(strndup((const char *)in->data, in->size));
}

void seed_bytes(const void *data, size_t size)
{
	assert(seed.size + size <= fuzz_target.longest);
	memcpy(seed.data + seed.size, data, size);
	seed.size += size;
}

void seed_byte(uint8_t byte)
{
	seed_bytes(&byte, 1);
}

void seed_piece(const void *data, size_t size)
{
	assert(size <= PLAIN_LENGTHS);
	seed_byte(size);
	seed_bytes(data, size);
}

void seed_hex(const char *hex)
{
	size_t length_at = 0;

	for (; *hex; hex++) {
		if (*hex == '<') {
			length_at = seed.size;
			seed_byte(0);
		} else if (*hex == '>') {
			seed.data[length_at] = seed.size - length_at - 1;
		} else if (isxdigit(*hex)) {
			seed_byte(strtoul((char[]){ hex[0], hex[1], 0 }, NULL, 16));
			hex++;
		}
	}
}

void seed_text(const char *text)
{
	seed_bytes(text, strlen(text));
}

void seed_end(void)
{
	char *path = xasprintf("%s/seed-%u", seed.folder, seed.number++);
	FILE *file = fopen(path, "we");

	if (!file || fwrite(seed.data, 1, seed.size, file) != seed.size || fclose(file))
		err(2, "%s", path);
	free(path);
	seed.size = 0;
}

/* The seeds go to the folder that FUZZ_SEEDS names, before libFuzzer reads its corpus. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	static char **arguments;

	seed.folder = getenv("FUZZ_SEEDS");
	if (seed.folder)
		fuzz_target.seed();
	arguments = xcalloc(*argc + 2, sizeof(*arguments));
	memcpy(arguments + 1, *argv, *argc * sizeof(*arguments));
	arguments[0] = **argv;
	arguments[1] = xasprintf("-max_len=%zu", fuzz_target.longest);
	*argv = arguments;
	++*argc;
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz_target.run(&(struct fuzz_input){ data, size });
	return 0;
}
