// SPDX-License-Identifier: GPL-2.0
/* rioctl drive backup, diff and restore. */
#include <errno.h>
#include <string.h>

#include "proto/backup.h"
#include "rioctl/param.h"

static void show_saved(void *context, const struct param *param, const struct param_value *value)
{
	output_object(NULL);
	param_show_name(param, true);
	param_show_value(param, value, "");
	output_end();
}

static int backup(struct param_job *job)
{
	unsigned int ports = job->port_given ? 1U << job->port : job->device.profile->backup_ports;
	const char *path = job->call->argc > 1 ? job->call->argv[1] : "-";
	struct record record = { 0 };
	int ret;

	output_list(NULL);
	ret = backup_take(&job->device, ports, &record, show_saved, NULL, &job->err);
	output_end();
	output_hide();
	output_progress_end();
	if (!ret && strcmp(path, "-"))
		ret = record_save(&record, &backup_format, path, &job->err);
	else if (!ret && !output_json)
		record_print(&record, &backup_format, stdout);
	record_free(&record);
	return ret;
}

static void show_link(const char *key, int64_t source)
{
	output_int(key, source);
	if (!source)
		output_as("none");
}

static void show_item(const struct backup_item *item, bool show_port)
{
	static const char *const outcomes[] = {
		[BACKUP_DIFFERS] = "differs", [BACKUP_RESTORED] = "restored",
		[BACKUP_REFUSED] = "refused", [BACKUP_MISSING] = "missing",
		[BACKUP_SKIPPED] = "skipped",
	};
	bool missing = item->outcome == BACKUP_MISSING;
	bool found = !missing && item->outcome != BACKUP_SKIPPED;

	output_object(NULL);
	param_show_name(&item->param, show_port);
	output_string("result", outcomes[item->outcome]);
	if (item->memory == PARAM_LINK) {
		show_link("source", item->found.raw);
		show_link("saved_source", item->saved.raw);
	} else {
		param_show_value(&item->param, found ? &item->found : NULL, "");
		output_hide();
		param_show_value(&item->param, missing ? NULL : &item->saved, "saved_");
		output_hide();
	}
	if (missing || item->outcome == BACKUP_REFUSED) {
		output_int("error", item->status);
		output_hide();
		output_string("message", item->cause);
	}
	output_end();
}

static void show_items(const struct param_job *job, const char *key,
		       const struct backup_item *items)
{
	size_t count = 0;

	output_list(key);
	for (; items; items = items->next) {
		if (items->outcome != BACKUP_SAME) {
			show_item(items, job->device.profile->last_port);
			count++;
		}
	}
	output_end();
	if (!count)
		output_hide();
}

static int compare(struct param_job *job, struct backup_item **items)
{
	if (!backup_compare(&job->device, job->call->argv[1],
			    job->port_given ? 1U << job->port : ~0U,
			    command_option(job->call, "force"), items, &job->err))
		return 0;
	if (job->err.code == EMEDIUMTYPE)
		error_append(&job->err, "; --force uses it even so");
	return -1;
}

static int diff(struct param_job *job)
{
	struct backup_item *items;
	int ret = compare(job, &items);

	if (!ret)
		show_items(job, NULL, items);
	backup_free(items);
	return ret;
}

/* Unlike other failures, this one must also tell what was changed. */
static int conclude(struct param_job *job, const struct backup_item *items, bool lost)
{
	struct error *err = &job->err;
	size_t failures = 0;
	int status = 0;

	for (const struct backup_item *item = items; item; item = item->next) {
		if (item->outcome == BACKUP_REFUSED || item->outcome == BACKUP_MISSING) {
			status = status ?: item->status;
			failures++;
		}
	}
	if (!lost && !failures) {
		show_items(job, NULL, items);
		return 0;
	}
	if (lost) {
		error_prefix(err,
			     "%s: the restore stopped part of the way: ", job->target.info.name);
	} else {
		error_refuse(err, EREMOTEIO, "%s: %zu value%s could not be restored",
			     job->target.info.name, failures, failures == 1 ? "" : "s");
		err->status = status;
	}
	if (output_json)
		fail_describe(err, 0);
	show_items(job, output_json ? "parameters" : NULL, items);
	output_flush();
	return output_json ? STATUS_REFUSED : fail_error(err);
}

static int restore(struct param_job *job)
{
	struct backup_item *items;
	int ret = compare(job, &items);

	if (!ret) {
		ret = backup_restore(&job->device, items, &job->err);
		if (!ret || backup_wrote(items))
			ret = conclude(job, items, ret);
	}
	backup_free(items);
	return ret;
}

static int run_backup(const struct invocation *call)
{
	return param_job_run(call, O_RDONLY, backup);
}

static int run_diff(const struct invocation *call)
{
	return param_job_run(call, O_RDONLY, diff);
}

static int run_restore(const struct invocation *call)
{
	return param_job_run(call, O_RDWR, restore);
}

static const struct command_option options[] = {
	{ "force", NULL, "even if the backup is of another kind of device" },
	{ "port", "N", "only this DPI port of a PowerFlex, not the drive and its adapter" },
	{},
};

static const struct command backup_command = {
	.object = "drive",
	.verb = "backup",
	.arguments = "NAME [FILE]",
	.summary = "save a drive's stored settings as text",
	.help = "Without FILE it prints them. An old FILE is replaced only by a whole backup.\n",
	.min_args = 1,
	.max_args = 2,
	.options = options + 1,
	.run = run_backup,
};

static const struct command diff_command = {
	.object = "drive",
	.verb = "diff",
	.arguments = "NAME FILE",
	.summary = "list the settings that differ from a backup",
	.help = "Prints nothing if none does.\n",
	.min_args = 2,
	.max_args = 2,
	.options = options,
	.run = run_diff,
};

static const struct command restore_command = {
	.object = "drive",
	.verb = "restore",
	.arguments = "NAME FILE",
	.summary = "write a backup's settings to a drive",
	.help = "Checks the whole file and the drive's identity first, then writes what differs\n"
		"and lists it. Stop the drive: it refuses some values while it runs. Network\n"
		"settings take effect at its next reset.\n",
	.min_args = 2,
	.max_args = 2,
	.options = options,
	.run = run_restore,
};

REGISTER(command, backup_command);
REGISTER(command, diff_command);
REGISTER(command, restore_command);
