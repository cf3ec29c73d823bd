/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The executor: it runs the basic, PLC-5 and SLC commands on a memory, and presents itself as an
 * SLC 5/03. A file is only bytes to it, and takes on whichever type a command names. No I/O.
 */
#ifndef PROTO_PCCC_SERVER_H
#define PROTO_PCCC_SERVER_H

#include "proto/pccc.h"

enum pccc_verdict {
	PCCC_ALLOWED,
	PCCC_NO_SUCH_ADDRESS,
	PCCC_RUNS_PAST_END,
	PCCC_PROTECTED,
};

/* In bytes. */
struct pccc_range {
	int file; /* PCCC_NONE for the basic set */
	size_t offset, size;
	bool write;
};

struct pccc_server {
	const uint8_t *memory;
	/* Finds where @range lies in @memory. */
	enum pccc_verdict (*locate)(const struct pccc_server *server,
				    const struct pccc_range *range, size_t *at);
	/* Unless @mask is NULL, it has @size bytes and only its set bits change. */
	void (*store)(struct pccc_server *server, size_t at, const uint8_t *data,
		      const uint8_t *mask, size_t size);
	bool word_addresses; /* the basic set counts words, and not bytes */
	bool half_duplex, running; /* for its status */
};

/* Turns a command into its reply. One that is refused has changed nothing. */
void pccc_server_execute(struct pccc_server *server, struct rio_message *message);

#endif
