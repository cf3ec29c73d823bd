/* SPDX-License-Identifier: GPL-2.0 */
/* A DF1 link's private state, all of it under the link's spinlock. */
#ifndef _RIO_DF1_LINK_H
#define _RIO_DF1_LINK_H

#include "df1/logic/port.h"
#include "tty/tty.h"

struct rio_df1 {
	struct rio_link *link;
	struct rio_tty tty;
	struct df1_port port;
	struct list_head waiting; /* requests that the port has no room for yet */
	struct rio_request commands[DF1_GUESTS]; /* port.guests, on their way to the backend */
	bool told_misaddressed;

	const struct rio_request *probe;
	u32 probe_us;
	bool borrowed; /* the probe has the line at another speed or check */
};

/* message.c */
extern const struct df1_port_ops rio_df1_port_ops;

int rio_df1_submit(struct rio_request *req);
void rio_df1_cancel(struct rio_request *req);
void rio_df1_tick(struct rio_link *link, ktime_t now);

/* probe.c: may sleep, under no lock. */
int rio_df1_probe(struct rio_df1 *df1, struct rio_df1_probe __user *arg);

#endif
