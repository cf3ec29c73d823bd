// SPDX-License-Identifier: GPL-2.0
/* rioctl drive get, set, params and diagnostics. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "rioctl/param.h"

#define DROP_TIMEOUT_MS 5000
#define DROP_POLL_MS 20
#define RETURN_TIMEOUT_MS 60000

static int call_node(void *target, struct rio_message *message)
{
	return rio_message_call(((const struct target *)target)->fd, message);
}

/* The scanner takes a moment to notice, and until then the node still counts as online. */
static int await_restart(void *context)
{
	const struct target *target = context;
	struct rio_status status;

	for (int waited = 0; waited < DROP_TIMEOUT_MS; waited += DROP_POLL_MS) {
		if (rio_get_status(target->fd, &status) || status.state != RIO_STATE_ONLINE)
			break;
		poll(NULL, 0, DROP_POLL_MS);
	}
	return rio_wait_online(target->fd, RETURN_TIMEOUT_MS);
}

static int report(struct param_job *job)
{
	const struct rio_message *message = &job->device.message;

	/* If the device was not reached, the node knows why. */
	if (job->err.code && !param_refused(&job->err) && job->device.failure == job->err.code)
		return target_fail_message(&job->target, -job->err.code, message);
	if (job->err.code)
		error_prefix(&job->err, "%s: ", job->target.info.name);
	return fail_error(&job->err);
}

int param_job_run(const struct invocation *call, int flags, int (*work)(struct param_job *job))
{
	struct param_job job = { .call = call, .port_given = command_option(call, "port") };
	struct eds_source source = { call_node, output_progress, &job.target };
	const struct rio_info *info = &job.target.info;
	int64_t port = 0;
	char *eds;
	int ret;

	ret = option_number(call, "port", 0, UINT8_MAX, &port) ?:
		      target_open(&job.target, call->argv[0], TARGET_NODE, flags);
	if (ret)
		return ret;
	job.port = port;
	eds = target_setting(&job.target, "eds");
	ret = param_open(&job.device, info->profile, info->variant, eds, &source, &job.err) ?:
		      param_check_port(&job.device, job.port, &job.err);
	free(eds);
	job.device.await_restart = await_restart;
	ret = ret ?: work(&job);
	if (ret < 0)
		ret = report(&job);
	param_close(&job.device);
	return ret;
}

void param_show_name(const struct param *param, bool show_port)
{
	output_int("port", param->port);
	if (!show_port)
		output_hide();
	output_int("number", param->number);
	output_as("%s", param->label);
	output_string("name", param->about.name);
}

static void show_number(const char *prefix, const char *name, const struct param *param,
			const struct param_value *value, bool raw)
{
	char key[32], text[PARAM_TEXT_SIZE];
	int64_t whole;

	snprintf(key, sizeof(key), "%s%s", prefix, name);
	if (!value) {
		output_string(key, NULL);
		return;
	}
	param_format(param, value, raw, text);
	if (param->about.type->kind == CIP_KIND_TEXT)
		output_string(key, text);
	else if (eds_number(text, &whole) && (whole < 0) == (*text == '-'))
		output_int(key, whole);
	else
		output_real(key, strtod(text, NULL));
}

void param_show_value(const struct param *param, const struct param_value *value,
		      const char *prefix)
{
	char *shown = value ? param_display(param, value) : NULL;

	show_number(prefix, "value", param, value, false);
	if (shown)
		output_as("%s", shown);
	free(shown);
	show_number(prefix, "raw", param, value, true);
}

static void show_limit(const char *key, const struct param *param, int64_t raw)
{
	struct param_value value = { .raw = raw };

	if (param->about.type->kind < CIP_KIND_TEXT) {
		show_number("", key, param, &value, false);
		output_hide();
	}
}

static void show_param(const struct param *param, const struct param_value *value)
{
	const struct eds_param *about = &param->about;
	bool chosen = value && about->type->kind != CIP_KIND_BITS;

	param_show_name(param, false);
	param_show_value(param, value, "");
	output_string("unit", about->units);
	output_hide();
	output_string("choice", chosen ? eds_enum_text(about, value->raw) : NULL);
	output_hide();
	show_limit("min", param, about->min);
	show_limit("max", param, about->max);
	show_limit("default", param, about->initial);
	output_string("access", about->descriptor & EDS_PARAM_READ_ONLY ? "ro" : "rw");
}

/* One line, with the raw value wherever it is another number, so that no scale goes unseen. */
static void show_one(const struct param *param, const struct param_value *value)
{
	char raw[PARAM_TEXT_SIZE], plain[PARAM_TEXT_SIZE], *shown = param_display(param, value);

	show_param(param, value);
	param_format(param, value, true, raw);
	param_format(param, value, false, plain);
	if (strtod(raw, NULL) != strtod(plain, NULL) && strcmp(raw, plain))
		output_line("%s %s = %s (raw %s)", param->label, param->about.name, shown, raw);
	else
		output_line("%s %s = %s", param->label, param->about.name, shown);
	free(shown);
}

static enum param_memory memory_to_read(const struct param_job *job)
{
	return command_option(job->call, "stored") ? PARAM_STORED : PARAM_ACTIVE;
}

static int get(struct param_job *job)
{
	struct param_value value;
	struct param param;

	if (param_find(&job->device, job->port, job->call->argv[1], &param, &job->err) ||
	    param_read(&job->device, &param, memory_to_read(job), &value, &job->err))
		return -1;
	show_one(&param, &value);
	return 0;
}

/* The likely slip is a raw value where units were expected. It is pointed out, never guessed. */
static int suggest_raw(struct param_job *job, const struct param *param)
{
	struct param_value value;
	struct error ignored;
	char *shown;

	if (command_option(job->call, "raw") ||
	    !(param->about.descriptor & (EDS_PARAM_SCALED | EDS_PARAM_EXTENDED_PRECISION)) ||
	    param_scan(param, job->call->argv[2], true, &value, &ignored) ||
	    !eds_in_range(&param->about, value.raw))
		return -1;
	shown = param_display(param, &value);
	error_append(&job->err, "; if you meant the raw value, which is %s, add --raw", shown);
	free(shown);
	return -1;
}

static void list_choices(const struct eds_param *about, struct error *err)
{
	for (size_t i = 0; i < about->enum_count; i++)
		error_append(err, "%s %" PRId64 " (%s)", i ? "," : "; the choices are",
			     about->enums[i].value, about->enums[i].text);
}

static int explain_range(struct param_job *job, const struct param *param,
			 const struct param_value *value)
{
	const struct eds_param *about = &param->about;
	char min[PARAM_TEXT_SIZE], *max;

	if (!param_refused(&job->err) || about->type->kind == CIP_KIND_TEXT ||
	    about->descriptor & EDS_PARAM_READ_ONLY)
		return -1;
	if (eds_in_range(about, value->raw)) {
		if (job->err.status == CIP_DEVICE_STATE_CONFLICT)
			error_append(&job->err, "; stop the drive first");
		else if (!eds_enum_text(about, value->raw) && about->type->kind != CIP_KIND_BITS)
			list_choices(about, &job->err);
		return -1;
	}
	param_format(param, &(struct param_value){ .raw = about->min }, false, min);
	max = param_display(param, &(struct param_value){ .raw = about->max });
	error_append(&job->err, "; it takes %s to %s", min, max);
	free(max);
	return suggest_raw(job, param);
}

static int set(struct param_job *job)
{
	enum param_memory memory = command_option(job->call, "volatile") ? PARAM_ACTIVE :
									   PARAM_STORED;
	struct param_device *device = &job->device;
	struct param_value value;
	struct param param;

	if (memory == PARAM_ACTIVE && !device->profile->has_memories)
		return error_refuse(&job->err, EOPNOTSUPP,
				    "it has no volatile values: all are stored");
	if (param_find(device, job->port, job->call->argv[1], &param, &job->err))
		return -1;
	if (param_scan(&param, job->call->argv[2], command_option(job->call, "raw"), &value,
		       &job->err))
		return suggest_raw(job, &param);
	if (param_write(device, &param, memory, &value, &job->err))
		return explain_range(job, &param, &value);
	/* What the device kept is what counts. A command or a restart leaves nothing to read. */
	param.has_active = false;
	if (!param.command && param.number != device->profile->restarts &&
	    param_read(device, &param, memory, &value, &job->err))
		return error_prefix(&job->err, "the value was written, but not read back: ");
	show_one(&param, &value);
	return 0;
}

static int list_one(void *context, struct param *param, struct error *err)
{
	struct param_job *job = context;
	struct param_value value;
	bool known = param_is_readable(param);

	if (known && param_read(&job->device, param, memory_to_read(job), &value, err)) {
		if (!param_refused(err) && job->device.failure == err->code)
			return -1;
		known = false;
	}
	output_object(NULL);
	show_param(param, known ? &value : NULL);
	output_end();
	return 0;
}

static int list(struct param_job *job)
{
	output_list(NULL);
	if (job->device.profile->each(&job->device, job->port, list_one, job, &job->err))
		return -1;
	output_end();
	return 0;
}

static int list_item(void *context, struct param *param, struct error *err)
{
	output_object(NULL);
	param_show_name(param, false);
	param_show_value(param, &(struct param_value){ .raw = param->active }, "");
	output_hide();
	output_end();
	return 0;
}

static int list_items(struct param_job *job)
{
	if (!job->device.profile->each_item)
		return error_refuse(&job->err, EOPNOTSUPP, "it has no diagnostic items");
	output_list(NULL);
	if (job->device.profile->each_item(&job->device, list_item, job, &job->err))
		return -1;
	output_end();
	return 0;
}

static int run_get(const struct invocation *call)
{
	return param_job_run(call, O_RDONLY, get);
}

static int run_set(const struct invocation *call)
{
	return param_job_run(call, O_RDWR, set);
}

static int run_params(const struct invocation *call)
{
	return param_job_run(call, O_RDONLY, list);
}

static int run_diagnostics(const struct invocation *call)
{
	return param_job_run(call, O_RDONLY, list_items);
}

static const struct command_option read_options[] = {
	PORT_OPTION,
	{ "stored", NULL, "the stored value, where that can differ from the one in use" },
	{},
};

static const struct command_option set_options[] = {
	PORT_OPTION,
	{ "raw", NULL, "VALUE is in the device's internal units" },
	{ "volatile", NULL, "until the next power cycle only, which spares the drive's memory" },
	{},
};

static const struct command get_command = {
	.object = "drive",
	.verb = "get",
	.arguments = "NAME PARAM",
	.summary = "read a parameter, by number or name",
	.help = "In a name, letter case, blanks and dashes do not count: motor-np-volts.\n"
		"NAME may also be a rack on DeviceNet or EtherNet/IP.\n",
	.min_args = 2,
	.max_args = 2,
	.options = read_options,
	.run = run_get,
};

static const struct command set_command = {
	.object = "drive",
	.verb = "set",
	.arguments = "NAME PARAM VALUE",
	.summary = "write a parameter",
	.help = "VALUE is in the parameter's unit, or is the name of a choice. So 230 and 230.0\n"
		"are both 230 V, and 2300 is 230 V only with --raw. Prints what the device kept.\n",
	.min_args = 3,
	.max_args = 3,
	.options = set_options,
	.run = run_set,
};

static const struct command params_command = {
	.object = "drive",
	.verb = "params",
	.arguments = "NAME",
	.summary = "list every parameter with its value",
	.min_args = 1,
	.max_args = 1,
	.options = read_options,
	.run = run_params,
};

static const struct command diagnostics_command = {
	.object = "drive",
	.verb = "diagnostics",
	.arguments = "NAME",
	.summary = "list a 20-COMM-R's diagnostic items and indicators",
	.min_args = 1,
	.max_args = 1,
	.run = run_diagnostics,
};

REGISTER(command, get_command);
REGISTER(command, set_command);
REGISTER(command, params_command);
REGISTER(command, diagnostics_command);
