// SPDX-License-Identifier: GPL-2.0
/* rioctl drive faults. */
#include <errno.h>
#include <inttypes.h>
#include <time.h>

#include "rioctl/param.h"

static void show_time(const struct param_fault *fault)
{
	uint64_t seconds = fault->ms / 1000;
	char text[64];
	struct tm tm;

	if (fault->has_elapsed) {
		output_real("powered", fault->ms / 1000.0);
		output_as("%" PRIu64 ":%02u:%02u", seconds / 3600,
			  (unsigned int)(seconds / 60 % 60), (unsigned int)(seconds % 60));
	} else if (fault->has_date && gmtime_r(&(time_t){ seconds }, &tm) &&
		   strftime(text, sizeof(text), "%FT%T", &tm)) {
		output_string("time", text);
	}
}

static void show_fault(void *count, const struct param_fault *fault)
{
	++*(unsigned int *)count;
	output_object(NULL);
	output_int("code", fault->code);
	output_string("name", fault->name);
	output_bool("active", fault->active);
	show_time(fault);
	output_end();
}

/* The keys that every drive command has. A node on an adapter link has no drive port. */
static void show_drive(const struct target *target)
{
	struct rio_drive_status status;

	if (rio_drive_get_status(target->fd, &status))
		return;
	output_string("name", target->info.name);
	output_hide();
	output_string("state", rio_state_name(status.state));
	output_hide();
	output_bool("running", status.flags & RIO_DRIVE_S_RUNNING);
	output_hide();
	output_real("speed", (double)status.speed / RIO_SPEED_SCALE);
	output_hide();
	output_string("unit", rio_unit_name(status.unit));
	output_hide();
	output_bool("faulted", status.flags & RIO_DRIVE_S_FAULTED);
}

static int faults(struct param_job *job)
{
	enum param_queue queue = command_option(job->call, "alarms") ? PARAM_ALARMS : PARAM_FAULTS;
	const struct param_profile *profile = job->device.profile;
	bool clear = command_option(job->call, "clear");
	unsigned int count = 0;

	if (!profile->faults)
		return error_refuse(&job->err, EOPNOTSUPP, "only a drive has a fault history");
	if (clear && !profile->clear_faults)
		return error_refuse(&job->err, EOPNOTSUPP, "its fault history cannot be cleared");
	show_drive(&job->target);
	output_list(queue == PARAM_ALARMS ? "alarms" : "faults");
	if (profile->faults(&job->device, job->port, queue, show_fault, &count, &job->err))
		return -1;
	output_end();
	if (!count)
		output_as("none");
	return clear ? profile->clear_faults(&job->device, job->port, queue, &job->err) : 0;
}

static int run_faults(const struct invocation *call)
{
	return param_job_run(call, command_option(call, "clear") ? O_RDWR : O_RDONLY, faults);
}

static const struct command_option faults_options[] = {
	PORT_OPTION,
	{ "alarms", NULL, "list alarms instead" },
	{ "clear", NULL, "empty the list after printing it" },
	{},
};

static const struct command faults_command = {
	.object = "drive",
	.verb = "faults",
	.arguments = "NAME",
	.summary = "list a drive's recent faults, the newest first",
	.help = "With --port 5 it lists a 20-COMM-R's events. 'drive reset' clears a fault.\n",
	.min_args = 1,
	.max_args = 1,
	.options = faults_options,
	.run = run_faults,
};

REGISTER(command, faults_command);
