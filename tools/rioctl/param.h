/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands for parameters, faults and backups share. */
#ifndef RIOCTL_PARAM_H
#define RIOCTL_PARAM_H

#include "proto/param.h"
#include "rioctl/rioctl.h"

#define PORT_OPTION                                                                     \
	{                                                                               \
		"port", "N", "a PowerFlex's DPI port: 0 is the drive and 5 its adapter" \
	}

struct param_job {
	const struct invocation *call;
	struct target target;
	struct param_device device;
	unsigned int port;
	bool port_given;
	struct error err;
};

/*
 * Opens the node that @call names and runs @work on it. That returns an exit status, or
 * -1 for job->err to be reported.
 */
int param_job_run(const struct invocation *call, int flags, int (*work)(struct param_job *job));
/* Outputs which parameter it is, and under @prefix one of its values; @value may be NULL. */
void param_show_name(const struct param *param, bool show_port);
void param_show_value(const struct param *param, const struct param_value *value,
		      const char *prefix);

#endif
