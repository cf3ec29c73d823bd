/* SPDX-License-Identifier: GPL-2.0 */
/* riod's tasks: one for each database, and one for each port, so that each reloads by itself. */
#ifndef RIOD_DFCM_SERVICE_H
#define RIOD_DFCM_SERVICE_H

#include "riod/dfcm/dfcm.h"
#include "riod/riod.h"

struct dfcm_task {
	struct riod_task task;
	struct dfcm dfcm;
	int link_fd, fd; /* as their server; -1 without the module */
	struct event *readable, *scan;
};

struct dfcm_port_task {
	struct riod_task task;
	struct dfcm_port port;
	struct dfcm_task *database; /* NULL unless running */
	int fd; /* a shared claim */
	struct event *readable, *wake, *retune;
	bool awaiting; /* the reply to the master's message */
	enum rio_image_id incoming; /* until this image is read, the claim stays readable */
	uint64_t sequence; /* of the link's state and mode */
	int32_t line[DFCM_PORT_SETTINGS]; /* what the kernel's link is set to */
};

/* service.c */
extern const struct riod_service dfcm_service;

/* Catch up with what applications have written. False if the database is lost. */
bool dfcm_task_sync(struct dfcm_task *task);

/* port.c */
struct dfcm_port_task *dfcm_port_task_of(struct dfcm_port *port);
/* Let its master send what is due. */
void dfcm_port_task_pump(struct dfcm_port_task *task);
void dfcm_port_task_reconfigured(struct dfcm_port *port);

/* retune.c: make the kernel's link anew from its section, with the port's settings on top. */
int dfcm_retune(struct dfcm_port_task *task, struct error *err);

#endif
