/* SPDX-License-Identifier: GPL-2.0 */
/* The right to use a MAC ID: the duplicate check, and the offline set after a failed one. */
#ifndef _RIO_DNET_ACCESS_H
#define _RIO_DNET_ACCESS_H

#include "wire.h"

enum dnet_access_state {
	DNET_ACCESS_STOPPED,
	DNET_ACCESS_CHECKING,
	DNET_ACCESS_ONLINE,
	DNET_ACCESS_FAULTED,
};

struct dnet_access_config {
	u32 serial;
	u16 vendor;
	bool quick; /* online as soon as the first request has been sent */
	bool movable; /* takes part in the offline set */
};

struct dnet_access {
	struct dnet_wire wire; /* the offline set may change its MAC ID */
	struct dnet_access_config config;
	enum dnet_access_state state;
	u8 request[7]; /* the last one sent */
	u8 confirmed; /* requests seen on the bus */
	bool sending;
	ktime_t at; /* of the next step, or 0 */
	u16 rival_vendor; /* of whoever else has the MAC ID */
	u32 rival_serial;
};

void dnet_access_start(struct dnet_access *access, ktime_t now);
void dnet_access_stop(struct dnet_access *access);
void dnet_access_fault(struct dnet_access *access, u16 vendor, u32 serial);
/* @local: this machine sent it. */
void dnet_access_receive(struct dnet_access *access, const struct dnet_frame *frame, bool local,
			 ktime_t now);
void dnet_access_run(struct dnet_access *access, ktime_t now);

#endif
