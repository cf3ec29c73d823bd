// SPDX-License-Identifier: GPL-2.0
/* rioctl eds: look into a data sheet, or make one from a device. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "output.h"
#include "proto/eds.h"
#include "proto/eds_builtin.h"
#include "proto/eds_upload.h"
#include "util/suggest.h"

static void show_value(const char *key, const struct eds_param *param, int64_t raw)
{
	char text[EDS_VALUE_SIZE];
	int64_t whole;

	eds_format(param, raw, text, sizeof(text));
	if (param->type->kind == CIP_KIND_OTHER)
		output_string(key, NULL);
	else if (param->type->kind == CIP_KIND_BITS)
		output_hex(key, raw, 2 * param->size);
	else if (eds_number(text, &whole) && (whole < 0) == (*text == '-'))
		output_int(key, whole);
	else
		output_real(key, strtod(text, NULL));
}

/* A table has no room for everything: with @brief the rest is only in the JSON. */
static void show_param(const struct eds_param *param, bool brief)
{
	output_int("number", param->number);
	output_string("name", param->name);
	output_string("type", param->type->name);
	output_string("access", param->descriptor & EDS_PARAM_READ_ONLY ? "ro" : "rw");
	show_value("min", param, param->min);
	show_value("max", param, param->max);
	if (param->type->kind == CIP_KIND_TEXT)
		output_string("default", param->initial_text);
	else
		show_value("default", param, param->initial);
	output_string("unit", param->units);
	if (brief && !output_json)
		return;
	output_int("size", param->size);
	output_string("help", param->help);
	output_words("path", param->path, param->path_size, 1);
	output_list(param->type->kind == CIP_KIND_BITS ? "bits" : "choices");
	for (size_t i = 0; i < param->enum_count; i++) {
		output_object(NULL);
		output_int("value", param->enums[i].value);
		output_string("text", param->enums[i].text);
		output_end();
	}
	output_end();
}

static void end_list(size_t count)
{
	output_end();
	if (!count)
		output_hide();
}

static void show_io(const struct eds *eds)
{
	static const char *const kinds[EDS_IO_KINDS] = { "poll", "strobe", "cos", "cyclic" };
	size_t count = 0;

	output_list("io");
	for (int kind = 0; kind < EDS_IO_KINDS; kind++) {
		if (!eds->io[kind].supported)
			continue;
		output_object(NULL);
		output_string("kind", kinds[kind]);
		output_int("input_size", eds->io[kind].input_size);
		output_int("output_size", eds->io[kind].output_size);
		output_bool("default", eds->default_io & 1U << kind);
		output_end();
		count++;
	}
	end_list(count);

	output_list("assemblies");
	for (size_t i = 0; i < eds->assembly_count; i++) {
		output_object(NULL);
		output_int("number", eds->assemblies[i].number);
		output_string("name", eds->assemblies[i].name);
		output_int("size", eds->assemblies[i].size);
		output_end();
	}
	end_list(eds->assembly_count);
}

static void show_groups(const struct eds *eds)
{
	output_list("groups");
	for (size_t i = 0; i < eds->group_count; i++) {
		output_object(NULL);
		output_int("number", eds->groups[i].number);
		output_string("name", eds->groups[i].name);
		output_list("members");
		for (size_t j = 0; j < eds->groups[i].member_count; j++)
			output_int(NULL, eds->groups[i].members[j]);
		output_end();
		output_end();
	}
	end_list(eds->group_count);
}

static void show_sheet(const struct eds *eds)
{
	output_int("vendor", eds->vendor);
	output_string("vendor_name", eds->vendor_name);
	output_int("device_type", eds->device_type);
	output_string("device_type_name", eds->device_type_name);
	output_int("product_code", eds->product_code);
	output_string("product_name", eds->product_name);
	output_format("revision", "%u.%u", eds->major_revision, eds->minor_revision);
	output_string("catalog", eds->catalog);
	show_io(eds);
	show_groups(eds);
	output_list("parameters");
	for (size_t i = 0; i < eds->param_count; i++) {
		output_object(NULL);
		show_param(&eds->params[i], true);
		output_end();
	}
	end_list(eds->param_count);
}

static int show_one(const struct eds *eds, const char *file, const char *name)
{
	const struct eds_param *param = eds_param_find(eds, name);
	struct suggestion suggestion = { .word = name };
	struct error err;

	if (param) {
		show_param(param, false);
		return 0;
	}
	for (size_t i = 0; i < eds->param_count; i++) {
		if (!strcasecmp(eds->params[i].name, name))
			return fail_usage("%s has more than one '%s'; give a number", file, name);
		suggest_offer(&suggestion, eds->params[i].name);
	}
	error_set(&err, "%s has no parameter '%s'", file, name);
	suggest_append(&suggestion, &err);
	return fail_error(&err);
}

static int eds_show(const struct invocation *call)
{
	char error[1024];
	struct eds *eds = eds_load(call->argv[0], error, sizeof(error));
	int status = 0;

	if (!eds)
		return fail_usage("%s", error);
	if (call->argc > 1)
		status = show_one(eds, call->argv[0], call->argv[1]);
	else
		show_sheet(eds);
	eds_free(eds);
	return status;
}

static const struct command show_command = {
	.object = "eds",
	.verb = "show",
	.arguments = "FILE [PARAM]",
	.summary = "print what a data sheet says, or all about one parameter",
	.help = "FILE may be one of the names that 'rioctl eds list' prints.\n"
		"PARAM is a number or a name. Limits and defaults are in the parameter's unit.\n",
	.min_args = 1,
	.max_args = 2,
	.run = eds_show,
};

REGISTER(command, show_command);

static int eds_list(const struct invocation *call)
{
	char error[1024];

	output_list(NULL);
	for (const struct eds_builtin *file = eds_builtins; file->name; file++) {
		struct eds *eds = eds_load_builtin(file->name, error, sizeof(error));

		if (!eds)
			return fail_usage("%s", error);
		output_object(NULL);
		output_string("name", file->name);
		output_string("product_name", eds->product_name);
		output_int("parameter_count", eds->param_count);
		output_end();
		eds_free(eds);
	}
	output_end();
	return 0;
}

static const struct command list_command = {
	.object = "eds",
	.verb = "list",
	.summary = "list the data sheets that are built in",
	.run = eds_list,
};

REGISTER(command, list_command);

static int call_node(void *target, struct rio_message *message)
{
	return rio_message_call(((const struct target *)target)->fd, message);
}

static int eds_upload_node(const struct invocation *call)
{
	struct target target;
	struct eds_source source = { call_node, output_progress, &target };
	struct rio_message message;
	char error[1024], *text;
	struct eds *eds;
	int ret;

	ret = target_open(&target, call->argv[0], TARGET_NODE, O_RDONLY);
	if (ret)
		return ret;
	if (target.info.bus != RIO_BUS_DEVICENET && target.info.bus != RIO_BUS_ENIP)
		return fail_refused(EOPNOTSUPP, "%s is on neither DeviceNet nor EtherNet/IP",
				    target.info.name);
	ret = eds_upload(&source, &message, &text);
	if (ret)
		return target_fail_message(&target, ret, &message);

	eds = eds_parse(target.info.name, text, strlen(text), error, sizeof(error));
	if (!eds)
		ret = fail_refused(EPROTO, "the device's answers make no valid EDS: %s", error);
	else if (output_json)
		show_sheet(eds);
	else
		fputs(text, stdout);
	eds_free(eds);
	free(text);
	return ret;
}

static const struct command upload_command = {
	.object = "eds",
	.verb = "upload",
	.arguments = "NAME",
	.summary = "print a data sheet made from a device's own objects",
	.help = "Save it with '> FILE.eds'. With -j it prints what 'eds show' would.\n",
	.min_args = 1,
	.max_args = 1,
	.run = eds_upload_node,
};

REGISTER(command, upload_command);
