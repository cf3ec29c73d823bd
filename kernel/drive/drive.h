/* SPDX-License-Identifier: GPL-2.0 */
/* Drive ports. Everything is under the link's lock unless it says that it may sleep. */
#ifndef _RIO_DRIVE_H
#define _RIO_DRIVE_H

#include "core/core.h"
#include "drive/logic/dpi.h"
#include "drive/logic/profile.h"

#define RIO_DRIVE_WATCHED 12

enum rio_drive_verdict {
	RIO_DRIVE_UNCHECKED,
	RIO_DRIVE_PASSED,
	RIO_DRIVE_FAILED,
};

enum rio_dpi_phase {
	RIO_DPI_AWAIT_WRITE,
	RIO_DPI_WRITING,
	RIO_DPI_AWAIT_READ,
	RIO_DPI_READING,
};

/* A 20-COMM-R's block transfers. */
struct rio_dpi {
	struct list_head queue; /* messages waiting for their turn */
	struct rio_request *active; /* the one in the handshake */
	enum rio_dpi_phase phase;
	u64 written_ns;
	ktime_t raw_until; /* an application's own handshake has the adapter */
	struct rio_request transfer;

	/* A quarter rack's speed, which the discrete images have no room for. */
	u32 reference, feedback;
	bool feedback_valid;
	ktime_t retry_at;
	struct rio_request reference_write, feedback_read;
};

struct rio_drive_waiter {
	struct completion done;
	int result;
};

struct rio_drive {
	struct rio_node *node;
	const struct rio_drive_profile *profile;
	s64 reference;
	u64 heard;

	/* As last seen, to find the edges. */
	bool online, in_run, faulted, running;
	bool started; /* by this port, with no raw write since */
	u32 stops; /* counts disarmings, which void the commands that were waiting */

	struct rio_drive_facts facts;
	enum rio_drive_verdict verdict;
	bool checking, stale;
	u32 check_round;
	ktime_t checked_at;
	u32 watched[RIO_DRIVE_WATCHED], watched_count; /* the instances that it read */
	struct delayed_work check_work;

	enum rio_drive_action action; /* of the script being played, or 0 */
	struct rio_drive_script script;
	u32 step;
	ktime_t step_at, held_at;
	struct rio_drive_waiter *waiter;

	struct rio_dpi dpi[]; /* one, if the profile has it */
};

extern const struct rio_port_ops rio_drive_ops;

/* port.c */
void rio_drive_view(const struct rio_drive *drive, struct rio_drive_view *view);
void rio_drive_status(const struct rio_drive *drive, struct rio_drive_status *status);
void rio_drive_put(struct rio_drive *drive, u64 mask, u64 value, bool urgent);
/* End any script with @why, and clear every motion command. */
void rio_drive_disarm(struct rio_drive *drive, int why);
void rio_drive_stop(struct rio_drive *drive);

/* script.c: play drive->script for @action; @waiter, if any, hears how it went. */
void rio_script_start(struct rio_drive *drive, enum rio_drive_action action,
		      struct rio_drive_waiter *waiter);
void rio_script_advance(struct rio_drive *drive);
void rio_script_end(struct rio_drive *drive, int result);

/* check.c */
void rio_check_init(struct rio_drive *drive);
void rio_check_start(struct rio_drive *drive);
void rio_check_forget(struct rio_drive *drive);
void rio_check_notice(struct rio_drive *drive, const struct rio_message *msg);
void rio_check_advise(struct rio_drive *drive, const char *advice);

/* param.c */
int rio_param_address(const struct rio_drive *drive, const struct rio_drive_param *param,
		      struct rio_cip_address *cip);
/* These two may sleep. @file is NULL for the port's own reads. */
int rio_param_get(struct rio_drive *drive, struct rio_file *file, struct rio_drive_param *param);
int rio_param_set(struct rio_drive *drive, struct rio_file *file, struct rio_drive_param *param);

/* command.c: may sleep */
long rio_drive_ioctl(struct rio_node *node, struct rio_file *file, unsigned int cmd,
		     void __user *arg);

/* dpi.c */
void rio_dpi_init(struct rio_drive *drive);
int rio_dpi_submit(struct rio_drive *drive, struct rio_request *req);
/* False if the bus has the request. */
bool rio_dpi_cancel(struct rio_drive *drive, struct rio_request *req);
void rio_dpi_advance(struct rio_drive *drive);
bool rio_dpi_is_quarter(const struct rio_drive *drive);
u32 rio_dpi_reference(const struct rio_drive *drive);
int rio_dpi_send_reference(struct rio_drive *drive, u32 reference);

#endif
