/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzz targets share. Each NAME_fuzz.c is a program, and checks with assert(). */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"

/* Reading past the end gives zeros, so that a short input can stand for a long message. */
struct fuzz_input {
	const uint8_t *data;
	size_t size;
};

struct fuzz_target {
	size_t longest; /* input */
	void (*seed)(void);
	void (*run)(struct fuzz_input *in);
};

extern const struct fuzz_target fuzz_target;

/* A stateful target takes its input as steps, and no more than this many. */
#define FUZZ_STEPS 12

uint8_t fuzz_byte(struct fuzz_input *in);
uint16_t fuzz_word(struct fuzz_input *in);
void fuzz_fill(struct fuzz_input *in, void *to, size_t size);
/* A length, and that many bytes. The lengths above 240 count up to @room in even strides. */
size_t fuzz_piece(struct fuzz_input *in, void *to, size_t room);
/* A copy with no byte to spare, so that the sanitizer sees any read beyond it. To be freed. */
void *fuzz_exact(const void *data, size_t size);
/* All that is left, as a string. To be freed. */
char *fuzz_text(struct fuzz_input *in);

/* A seed is made in pieces, and then ended. */
void seed_byte(uint8_t byte);
void seed_bytes(const void *data, size_t size);
void seed_piece(const void *data, size_t size);
/* Pairs of digits. What stands between < and > becomes a piece. */
void seed_hex(const char *hex);
void seed_text(const char *text);
void seed_end(void);

/* files.c: from now on, any file whose name ends so holds @data. No real file is ever opened. */
void fuzz_file(const char *ending, const void *data, size_t size);
/* A refusal names its file, and says something more. */
void fuzz_check_refusal(const char *message, const char *name);

/* For libFuzzer and the linker. */
struct eds;

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
char *__wrap_text_load(const char *path, size_t limit, struct error *err);
int __wrap_access(const char *path, int mode);
char *__wrap_realpath(const char *path, char *resolved);
void __wrap_error_print(const char *fmt, ...);
struct eds *__wrap_eds_load_builtin(const char *name, char *error, size_t size);
struct eds *__real_eds_load_builtin(const char *name, char *error, size_t size);
void __wrap_eds_free(struct eds *eds);
void __real_eds_free(struct eds *eds);

#endif
