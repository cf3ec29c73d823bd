// SPDX-License-Identifier: GPL-2.0
/* Writes records. The file is plain ASCII, so no editor has a reason to change a value. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "record.h"

#define COMMENT_COLUMN 32
/* So that a line can be read back, however long a name a data sheet gives. */
#define COMMENT_MAX (RECORD_LINE_MAX / 8)
#define BARE_CHARACTERS "+-._0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

static int print_escaped(const char *text, size_t most, FILE *file)
{
	int length = 0;

	for (const unsigned char *c = (const unsigned char *)text; *c && most--; c++) {
		if (*c < ' ' || *c > '~' || *c == '"' || *c == '\\')
			length += fprintf(file, "\\x%02x", *c);
		else
			length += fprintf(file, "%c", *c);
	}
	return length;
}

static void print_entry(const struct record_entry *entry, FILE *file)
{
	bool bare = *entry->value && !entry->value[strspn(entry->value, BARE_CHARACTERS)];
	const char *quote = bare ? "" : "\"";
	int column = fprintf(file, "%s = %s", entry->key, quote);

	column += print_escaped(entry->value, SIZE_MAX, file);
	column += fprintf(file, "%s", quote);
	if (entry->comment) {
		fprintf(file, "%*s# ", column < COMMENT_COLUMN ? COMMENT_COLUMN - column : 1, "");
		print_escaped(entry->comment, COMMENT_MAX, file);
	}
	fputc('\n', file);
}

void record_print(const struct record *record, const struct record_format *format, FILE *file)
{
	fprintf(file, "format = %s\nversion = %u\n", format->name, format->version);
	for (size_t i = 0; i < record->count; i++)
		print_entry(&record->entries[i], file);
	fputs("end\n", file);
}

/* Closes @fd. */
static int write_out(const struct record *record, const struct record_format *format, int fd,
		     bool sync)
{
	FILE *file = fdopen(fd, "w");
	int err = 0;

	if (!file) {
		err = -errno;
		close(fd);
		return err;
	}
	record_print(record, format, file);
	if (fflush(file) || ferror(file) || (sync && fsync(fd)))
		err = errno ? -errno : -EIO;
	if (fclose(file) && !err)
		err = -errno;
	return err;
}

/* The file is in place by now, so a folder that cannot be synced is no reason to fail. */
static void sync_folder(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

static int replace(const struct record *record, const struct record_format *format,
		   const char *path, const struct stat *old)
{
	char draft[PATH_MAX];
	int fd, err;

	if (snprintf(draft, sizeof(draft), "%s.%d.new", path, getpid()) >= (int)sizeof(draft))
		return -ENAMETOOLONG;
	/* An earlier process with our number may have crashed here. */
	unlink(draft);
	fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? old->st_mode & 0777 : 0666);
	if (fd < 0)
		return -errno;
	err = write_out(record, format, fd, true);
	if (!err && rename(draft, path))
		err = -errno;
	if (err)
		unlink(draft);
	else
		sync_folder(draft);
	return err;
}

static int save(const struct record *record, const struct record_format *format, const char *path)
{
	char target[PATH_MAX];
	struct stat old;
	int fd;

	if (stat(path, &old))
		return replace(record, format, path, NULL);
	/* A symbolic link stays one, and a pipe or a terminal is not renamed over. */
	if (S_ISREG(old.st_mode))
		return realpath(path, target) ? replace(record, format, target, &old) : -errno;
	fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
	return fd < 0 ? -errno : write_out(record, format, fd, false);
}

int record_save(const struct record *record, const struct record_format *format, const char *path,
		struct error *err)
{
	int ret = save(record, format, path);

	return ret ? error_set(err, "%s: cannot save: %s", path, strerror(-ret)) : 0;
}
