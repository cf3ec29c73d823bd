/* SPDX-License-Identifier: GPL-2.0 */
/* The body of an explicit message: everything from the service byte on. */
#ifndef _RIO_DNET_BODY_H
#define _RIO_DNET_BODY_H

#include "wire.h"

#define DNET_DATA_MAX RIO_MESSAGE_DATA
#define DNET_BODY_MAX (DNET_DATA_MAX + 16)

struct dnet_request {
	struct rio_cip_address address;
	const u8 *data;
	unsigned int size;
};

struct dnet_reply {
	u16 status; /* DNET_STATUS() */
	const u8 *data;
	unsigned int size;
};

/* Both return the size of the body. A request's is -ERANGE if @format cannot address it. */
int dnet_request_encode(const struct dnet_request *request, u8 format, u8 *body);
int dnet_reply_encode(const struct dnet_reply *reply, u8 service, u8 *body);

/* Returns DNET_OK or the status to refuse it with. @size is at least 1 for both. */
u16 dnet_request_decode(struct dnet_request *request, u8 format, const u8 *body, unsigned int size);
/* False unless it answers @service. */
bool dnet_reply_decode(struct dnet_reply *reply, u8 service, const u8 *body, unsigned int size);

#endif
