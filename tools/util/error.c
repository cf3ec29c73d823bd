// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/memory.h"
#include "util/text.h"

int error_vset(struct error *err, int code, const char *fmt, va_list args)
{
	char message[sizeof(err->message)];

	/* An argument may be the old message. */
	vsnprintf(message, sizeof(message), fmt, args);
	strcpy(err->message, message);
	err->code = code;
	err->status = 0;
	return -1;
}

int error_set(struct error *err, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	error_vset(err, 0, fmt, args);
	va_end(args);
	return -1;
}

int error_refuse(struct error *err, int code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	error_vset(err, code, fmt, args);
	va_end(args);
	return -1;
}

int error_system(struct error *err, int code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	error_vset(err, code, fmt, args);
	va_end(args);
	return error_append(err, ": %s", strerror(code));
}

int error_prefix(struct error *err, const char *fmt, ...)
{
	struct error front;
	va_list args;

	va_start(args, fmt);
	error_vset(&front, 0, fmt, args);
	va_end(args);
	error_append(&front, "%s", err->message);
	strcpy(err->message, front.message);
	return -1;
}

int error_append(struct error *err, const char *fmt, ...)
{
	size_t used = strlen(err->message);
	va_list args;

	va_start(args, fmt);
	vsnprintf(err->message + used, sizeof(err->message) - used, fmt, args);
	va_end(args);
	return -1;
}

int error_locate(struct error *err, const char *file, unsigned int line)
{
	if (file && line)
		return error_prefix(err, "%s:%u: ", file, line);
	if (file)
		return error_prefix(err, "%s: ", file);
	return line ? error_prefix(err, "line %u: ", line) : -1;
}

void error_print(const char *fmt, ...)
{
	char *message, *safe;
	va_list args;

	va_start(args, fmt);
	message = xvasprintf(fmt, args);
	va_end(args);
	safe = text_printable(message);
	fprintf(stderr, "%s: %s\n", program_invocation_short_name, safe);
	free(safe);
	free(message);
}
