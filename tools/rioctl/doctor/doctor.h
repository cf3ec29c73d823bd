/* SPDX-License-Identifier: GPL-2.0 */
/*
 * rioctl doctor. A check only looks: it opens no port, sends no frame and loads no module.
 * One that finds a cause keeps its consequences quiet, so the first finding is the one to mend.
 */
#ifndef RIOCTL_DOCTOR_H
#define RIOCTL_DOCTOR_H

#include "config/schema.h"
#include "rioctl/health.h"
#include "rioctl/rioctl.h"

enum severity {
	SEVERITY_NONE,
	SEVERITY_NOTE, /* as somebody asked, but it may be why nothing moves */
	SEVERITY_WARNING, /* it works, but not well */
	SEVERITY_ERROR,
};

struct finding {
	const struct check *check;
	enum severity severity;
	char *name; /* of the link or node, or NULL */
	char *message, *advice;
};

struct patient {
	const char *path; /* or NULL */
	struct config *file; /* NULL without a path, or if the file has a mistake */
	struct error file_error;

	bool has_module;
	struct netlink_dump live;
	struct config *running; /* @live as sections */

	const struct check *check; /* the one under way */
	struct finding *findings;
	size_t count;
};

/* Each has one of the three functions. */
struct check {
	const char *name, *summary;
	void (*whole)(struct patient *patient);
	/* For each link of the file, and each other that is running. */
	void (*link)(struct patient *patient, const struct config_section *link);
	/* For each running link, and each node of one that is online. */
	void (*device)(struct patient *patient, const struct netlink_object *object);
};

/* patient.c. Says what is wrong with @name, which may be NULL. doctor_advise() must follow. */
PRINTF_LIKE(4, 5)
void doctor_find(struct patient *patient, enum severity severity, const char *name, const char *fmt,
		 ...);
PRINTF_LIKE(2, 3) void doctor_advise(struct patient *patient, const char *fmt, ...);
/* Whether an earlier check has found an error in @name. */
bool doctor_knows(const struct patient *patient, const char *name);
void doctor_discharge(struct patient *patient);

/* host.c */
void doctor_check_file(struct patient *patient);
void doctor_check_module(struct patient *patient);
void doctor_check_permissions(struct patient *patient);
void doctor_check_applied(struct patient *patient);

/* serial.c */
void doctor_check_port(struct patient *patient, const struct config_section *link);
void doctor_check_port_users(struct patient *patient, const struct config_section *link);
void doctor_check_latency(struct patient *patient, const struct config_section *link);

/* interface.c */
void doctor_check_interface(struct patient *patient, const struct config_section *link);
void doctor_check_bit_rate(struct patient *patient, const struct config_section *link);

/* states.c: reports the states that its table gives to the check under way. */
void doctor_check_state(struct patient *patient, const struct netlink_object *object);

/* symptoms.c: what is wrong with a link or node that is online. */
void doctor_check_silence(struct patient *patient, const struct netlink_object *object);
void doctor_check_strangers(struct patient *patient, const struct netlink_object *object);
void doctor_check_drive(struct patient *patient, const struct netlink_object *object);
void doctor_check_blocks(struct patient *patient, const struct netlink_object *object);
void doctor_check_commands(struct patient *patient, const struct netlink_object *object);
void doctor_check_overruns(struct patient *patient, const struct netlink_object *object);
void doctor_check_noise(struct patient *patient, const struct netlink_object *object);
void doctor_check_dropouts(struct patient *patient, const struct netlink_object *object);
void doctor_check_outputs(struct patient *patient, const struct netlink_object *object);

#endif
