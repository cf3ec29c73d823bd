/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reaching DeviceNet nodes that no link has configured. Functions return -1 on failure, with
 * EREMOTEIO in the error if the device refused.
 */
#ifndef PROTO_DEVICENET_H
#define PROTO_DEVICENET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rio/devicenet.h>
#include <rio/message.h>

#include "util/error.h"

#define DEVICENET_FACTORY_ADDRESS 63

/* Where on the network we speak from. */
struct devicenet_seat {
	int ifindex;
	unsigned int mac;
};

/* devicenet.c: these return a socket. @flags may be SOCK_NONBLOCK. */
int devicenet_bind(const struct devicenet_seat *seat, int flags, struct error *err);
int devicenet_connect(const struct devicenet_seat *seat, unsigned int peer, int flags,
		      struct error *err);
/* Puts into words the errno that connecting to @peer ended with. */
int devicenet_unreached(unsigned int peer, int code, struct error *err);

/* Turns the request in @message into its reply. */
int devicenet_call(int fd, struct rio_message *message, struct error *err);
/* A service of instance 1 of the DeviceNet object, whose data is @size bytes of @value. */
int devicenet_command(int fd, uint8_t service, uint32_t value, size_t size, struct error *err);
/* An attribute of up to four bytes. */
int devicenet_get(int fd, uint32_t class_id, uint32_t instance, uint16_t attribute, uint32_t *value,
		  struct error *err);
int devicenet_identify(int fd, struct rio_dnet_identity *identity, struct error *err);
/* The device then leaves the bus, and comes back at @mac. */
int devicenet_set_address(int fd, unsigned int mac, struct error *err);

/* devicenet_raw.c */

/* Returns 1 as soon as a frame is heard, or 0 after @ms. */
int devicenet_listen(int ifindex, int ms, struct error *err);

/* A node that failed its duplicate check. */
struct devicenet_faulted {
	unsigned int mac; /* RIO_DNET_ADDRESSES if it does not say */
	uint16_t vendor;
	uint32_t serial;
};

/* Takes the offline connection set, and returns a socket for the next two. */
int devicenet_offline_open(const struct devicenet_seat *seat, struct error *err);
/* Returns how many it found. */
int devicenet_offline_list(int fd, struct devicenet_faulted *nodes, size_t room, struct error *err);
int devicenet_offline_move(int fd, const struct devicenet_faulted *node, unsigned int mac,
			   struct error *err);

#endif
