// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "rioctl/rioctl.h"

void fail_describe(const struct error *err, uint32_t extended_status)
{
	int code = err->code ?: EINVAL;

	output_int("error", err->status ?: code);
	output_string("errno", strerrorname_np(code));
	if (err->status)
		output_int("status", err->status);
	if (extended_status)
		output_int("extended_status", extended_status);
	output_string("message", err->message);
}

static int report(const struct error *err, uint32_t extended_status)
{
	output_discard();
	if (output_json) {
		fail_describe(err, extended_status);
		output_flush();
	} else {
		fflush(stdout);
		error_print("%s", err->message);
	}
	return err->code ? STATUS_REFUSED : STATUS_USAGE;
}

int fail_error(const struct error *err)
{
	return report(err, 0);
}

int fail_usage(const char *fmt, ...)
{
	struct error err;
	va_list args;

	va_start(args, fmt);
	error_vset(&err, 0, fmt, args);
	va_end(args);
	return report(&err, 0);
}

int fail_refused(int code, const char *fmt, ...)
{
	struct error err;
	va_list args;

	va_start(args, fmt);
	error_vset(&err, code ?: EIO, fmt, args);
	va_end(args);
	return report(&err, 0);
}

int fail_status(int status, uint32_t extended_status, const char *fmt, ...)
{
	struct error err;
	va_list args;

	va_start(args, fmt);
	error_vset(&err, EREMOTEIO, fmt, args);
	va_end(args);
	err.status = status;
	return report(&err, extended_status);
}
