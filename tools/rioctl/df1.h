/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands of DF1 and of databases share. */
#ifndef RIOCTL_DF1_H
#define RIOCTL_DF1_H

#include <rio/database.h>

#include "proto/pccc_client.h"
#include "rioctl/rioctl.h"

/* df1_describe.c. The first two add an item to a list, and a line to the text. */
void df1_describe_value(const struct pccc_address *address, const uint8_t *data);
void df1_describe_bit(const struct pccc_address *address, bool value);
void df1_describe_identity(const struct pccc_identity *identity);
/* A command's error word, and what it means. */
void df1_describe_error(const char *key, uint16_t error);

/* These return 0 or an exit status. */
int df1_link_open(struct target *link, const char *name);

/* database.c */
int database_open(struct target *database, const char *name, int flags);
/* In JSON a port has the roles of every other link; the text keeps the manual's words. */
void database_describe_role(const struct rio_database_port *port);
/* Copies @size bytes of the answer. Returns a negative errno, and reports nothing. */
int database_query(const struct target *database, uint32_t port, enum rio_database_subject subject,
		   uint32_t index, void *answer, size_t size);
/* Sends a block of @count words, for @port unless that is 0. The reply is in @message. */
int database_exchange(const struct target *database, uint32_t port, const uint16_t *words,
		      size_t count, struct rio_message *message);

#endif
