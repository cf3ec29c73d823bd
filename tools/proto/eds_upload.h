/* SPDX-License-Identifier: GPL-2.0 */
/* Writes an EDS from what a device says of itself. */
#ifndef PROTO_EDS_UPLOAD_H
#define PROTO_EDS_UPLOAD_H

#include "cip.h"

struct eds_source {
	/* Turns a request into its reply. Returns 0 or a negative errno, as RIO_CALL does. */
	int (*call)(void *context, struct rio_message *message);
	void (*progress)(const char *what, size_t done, size_t total); /* optional */
	void *context;
};

/*
 * Sends only requests that read. What the device refuses to tell is left out, apart
 * from its identity. Returns 0 and the caller's to free() in @text, or the negative
 * errno of the request that failed, which is then in @message.
 */
int eds_upload(const struct eds_source *source, struct rio_message *message, char **text);
/* The same, with the identity and parameter @instance alone, if the device has it. */
int eds_upload_param(const struct eds_source *source, struct rio_message *message,
		     unsigned int instance, char **text);

#endif
