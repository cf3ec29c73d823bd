// SPDX-License-Identifier: GPL-2.0
/*
 * The linker puts these in place of whatever would touch the machine, since a fuzzed file can name
 * any path. Built-in data sheets are read once, for speed.
 */
#include <errno.h>

#include "fuzz.h"
#include "proto/eds.h"
#include "util/memory.h"
#include "util/text.h"

#define FILES_MAX 4
#define SHEETS_MAX 32

static struct file {
	const char *ending;
	const void *data;
	size_t size;
} files[FILES_MAX + 1];

static struct sheet {
	char *name;
	struct eds *eds;
} sheets[SHEETS_MAX + 1];

static struct file *find_file(const char *path)
{
	struct file *file = files;

	while (file->ending && strcmp(strrchr(path, '.') ?: "", file->ending))
		file++;
	return file;
}

void fuzz_file(const char *ending, const void *data, size_t size)
{
	assert(find_file(ending) < files + FILES_MAX);
	*find_file(ending) = (struct file){ ending, data, size };
}

void fuzz_check_refusal(const char *message, const char *name)
{
	assert(!strncmp(message, name, strlen(name)));
	assert(strlen(message) > strlen(name) + sizeof(":1: "));
}

char *__wrap_text_load(const char *path, size_t limit, struct error *err)
{
	const struct file *file = find_file(path);

	if (file->ending)
		return text_decode(file->data, file->size, path, err);
	error_set(err, "%s: %s", path, strerror(ENOENT));
	return NULL;
}

int __wrap_access(const char *path, int mode)
{
	errno = ENOENT;
	return find_file(path)->ending ? 0 : -1;
}

char *__wrap_realpath(const char *path, char *resolved)
{
	assert(!resolved);
	return xstrdup(*path == '/' ? path : "/etc");
}

void __wrap_error_print(const char *fmt, ...)
{
}

struct eds *__wrap_eds_load_builtin(const char *name, char *error, size_t size)
{
	struct sheet *sheet = sheets;

	while (sheet->name && strcmp(sheet->name, name))
		sheet++;
	if (!sheet->name) {
		assert(sheet < sheets + SHEETS_MAX);
		sheet->eds = __real_eds_load_builtin(name, error, size);
		sheet->name = sheet->eds ? xstrdup(name) : NULL;
	}
	return sheet->eds;
}

void __wrap_eds_free(struct eds *eds)
{
	for (const struct sheet *sheet = sheets; sheet->name; sheet++)
		if (sheet->eds == eds)
			return;
	__real_eds_free(eds);
}
