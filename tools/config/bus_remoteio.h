/* SPDX-License-Identifier: GPL-2.0 */
/* Remote I/O as people write it. Parsers return 0, or -1 with the cause in @err. */
#ifndef CONFIG_BUS_REMOTEIO_H
#define CONFIG_BUS_REMOTEIO_H

#include <stdlib.h>

#include "../../kernel/remoteio/logic/gfile.h"
#include "config/schema.h"

/* Room for any address, size or slot in words. */
#define REMOTEIO_TEXT 16

/* The value of a key btr.G/S, btw.G/S or setup.G/S. */
struct remoteio_cyclic {
	enum rio_remoteio_cyclic_kind kind;
	unsigned int group, slot, count;
	uint32_t interval_us;
	uint16_t words[RIO_REMOTEIO_BLOCK_WORDS]; /* of a setup */
};

/* bus_remoteio_types.c */
extern const struct config_type remoteio_address_type;
extern const struct config_type remoteio_size_type; /* the number counts quarters */
extern const struct config_type remoteio_slots_type; /* RIO_REMOTEIO_NODE_A_BLOCKS */
/* The data is a struct remoteio_cyclic, whose kind is the key's min. */
extern const struct config_type remoteio_cyclic_type;

/* These return @text. */
const char *remoteio_address_text(unsigned int address, char text[REMOTEIO_TEXT]);
const char *remoteio_size_text(unsigned int quarters, char text[REMOTEIO_TEXT]);
int remoteio_slot_parse(const char *text, unsigned int *group, unsigned int *slot,
			struct error *err);
/* Numbers between blanks or commas. Returns how many there were, of which @room are stored. */
int remoteio_words_parse(const char *text, uint16_t *words, size_t room, struct error *err);
/* As a file has them. The caller frees it. */
char *remoteio_words_text(const uint16_t *words, size_t count);

/* bus_remoteio_gfile.c */
extern const struct config_type remoteio_gfile_type;

int remoteio_gfile_parse(const char *text, struct rio_gfile_devices *devices, struct error *err);
int remoteio_gfile_expand(struct config_section *link, struct error *err);
/* The G file of a checked scanner link; fails if a device lies beyond what one can say. */
int remoteio_gfile_make(const struct config_section *link, uint16_t words[RIO_G_WORDS],
			struct error *err);
/* LINK-RACK-GROUP. The caller frees it. */
char *remoteio_rack_name(const char *link, unsigned int address);

/* bus_remoteio.c */
struct rio_place remoteio_node_place(const struct config_section *node);

#endif
