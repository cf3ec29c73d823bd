/* SPDX-License-Identifier: GPL-2.0 */
/* The initiator: one read or write, in as many packets as it takes. No I/O. */
#ifndef PROTO_PCCC_TRANSFER_H
#define PROTO_PCCC_TRANSFER_H

#include "proto/pccc.h"

enum pccc_set {
	PCCC_SET_BASIC,
	PCCC_SET_PLC5,
	PCCC_SET_ASCII, /* the PLC-5's commands, with addresses as text */
	PCCC_SET_TYPED,
	PCCC_SET_SLC,
	PCCC_SET_SLC_SHORT, /* without the sub-element */
};

enum pccc_action {
	PCCC_READ,
	PCCC_WRITE,
	PCCC_WRITE_BITS,
};

struct pccc_function {
	uint16_t code; /* the MVI56-DFCM's number for it, or 0 */
	enum pccc_set set;
	enum pccc_action action;
	uint8_t cmd, fnc;
	uint8_t limit; /* bytes in a packet; see @counts_address */
	bool counts_address; /* the address comes out of @limit too */
};

/* Both return NULL if there is none. */
const struct pccc_function *pccc_function_coded(unsigned int code);
const struct pccc_function *pccc_function_for(enum pccc_set set, enum pccc_action action);

struct pccc_transfer {
	const struct pccc_function *function;
	struct pccc_address address; /* for the basic set, @element is the word */
	uint8_t *data; /* as on the wire */
	size_t size; /* even */
	uint16_t mask; /* PCCC_WRITE_BITS: the bits of each word that are written */
	bool mask_pairs; /* read-modify-write: @data is an AND and an OR mask for each word */
	bool word_addresses; /* the basic set counts words, as most SLCs do, and not bytes */
	size_t limit; /* the station takes no more data bytes in a packet; 0 if it is not known */

	size_t done, piece; /* bytes; both start at zero */
};

/* Whether every address that it will name fits its field. */
bool pccc_transfer_fits(const struct pccc_transfer *transfer);
/* Fills in all of the next command but its station; after a failure, the same one again. */
void pccc_transfer_request(struct pccc_transfer *transfer, struct rio_message *message);
/* Takes a successful reply. False if it is not what was asked for. */
bool pccc_transfer_reply(struct pccc_transfer *transfer, const struct rio_message *reply);

static inline bool pccc_transfer_is_done(const struct pccc_transfer *transfer)
{
	return transfer->done == transfer->size;
}

#endif
