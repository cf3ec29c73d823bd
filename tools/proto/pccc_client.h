/* SPDX-License-Identifier: GPL-2.0 */
/* Reading and writing a processor's files, in whichever commands it knows. */
#ifndef PROTO_PCCC_CLIENT_H
#define PROTO_PCCC_CLIENT_H

#include "proto/pccc_transfer.h"

/* pccc_identity.c */

/* A list ends with a NULL name. */
struct pccc_processor {
	const char *key; /* as typed in an option */
	const char *name;
	uint8_t code; /* in the status of an SLC or a MicroLogix */
	bool plc5;
	uint8_t limit; /* as in struct pccc_transfer */
};

extern const struct pccc_processor pccc_processors[];

struct pccc_identity {
	const struct pccc_processor *processor; /* NULL for a device of another family */
	char catalog[12]; /* what it calls itself: any bytes, or none */
	char series; /* 0 if it does not say, nor then @revision */
	unsigned int revision;
	const char *mode; /* NULL if it is not known */
	bool faulted;
	uint16_t fault;
};

const struct pccc_processor *pccc_processor_named(const char *key);
/* From the data of a diagnostic status reply. */
void pccc_identity_decode(const uint8_t *data, size_t size, struct pccc_identity *identity);

/* pccc_client.c. Functions return 0 or a negative errno, which @message goes with. */

struct pccc_client {
	/* Sends @message, which its reply overwrites. */
	int (*call)(struct pccc_client *client, struct rio_message *message);
	const struct pccc_processor *processor; /* NULL until it is known */
	bool has_set; /* use @set, whatever the processor: not the basic or the short one */
	enum pccc_set set;
	bool word_addresses; /* see struct pccc_transfer */
	bool swap_words; /* floats and longs have their words the other way round */

	bool asked; /* for its identity */
	size_t done; /* bytes of the last transfer that got through */
	struct rio_message message; /* the last reply */
};

int pccc_client_identify(struct pccc_client *client, struct pccc_identity *identity);
/* Sets @processor, unless the station refuses to say. Asks once at most. */
int pccc_client_learn(struct pccc_client *client);
/* Whether addresses are to be read as a PLC-5's. */
bool pccc_client_is_plc5(const struct pccc_client *client);
/* -EBADMSG if other data came back. */
int pccc_client_echo(struct pccc_client *client, const uint8_t *data, size_t size);
/*
 * @data is laid out as in the SLC set, and @mask is for PCCC_WRITE_BITS. Errors of its own:
 * -EBADMSG for a reply of the wrong size or type, -ERANGE for a count that runs past the last
 * address, and -EPROTOTYPE if the command set cannot do this.
 */
int pccc_client_transfer(struct pccc_client *client, const struct pccc_address *address,
			 enum pccc_action action, uint8_t *data, size_t size, uint16_t mask);

#endif
