/* SPDX-License-Identifier: GPL-2.0 */
/* One end of the cable: a pty, and the link that names it. */
#ifndef RIOWIRE_END_H
#define RIOWIRE_END_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct end {
	const char *path;
	char pty[32];
	int master;
	struct evbuffer *backlog; /* bytes for this end that its pty had no room for */
	bool linked;
	bool in_use; /* somebody had the pty open when we last looked */
};

int end_create(struct end *end, const char *path);
int end_clear_path(const char *path);
int end_link(struct end *end);
void end_destroy(struct end *end);

size_t end_read(struct end *end, uint8_t *bytes, size_t size);
bool end_write(struct end *end, const uint8_t *bytes, size_t len);
bool end_flush(struct end *end);
int end_discard_input(struct end *end);

#endif
