// SPDX-License-Identifier: GPL-2.0
/* rioctl doctor: the list of checks, and the report. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "config/apply.h"
#include "rioctl/doctor/doctor.h"
#include "util/memory.h"

#define LABEL_WIDTH 9
#define LINE_WIDTH_MAX 100

/* From the machine outwards, for causes come before their effects. */
static const struct check checks[] = {
	{ "file", "the file has no mistake", .whole = doctor_check_file },
	{ "module", "the module is loaded", .whole = doctor_check_module },
	{ "permissions", "you may use the devices, and not everybody may",
	  .whole = doctor_check_permissions },
	{ "port", "each serial port is there, and its link has it", .link = doctor_check_port },
	{ "port-users", "no getty, console or other program has a port",
	  .link = doctor_check_port_users },
	{ "latency", "no USB adapter holds bytes back", .link = doctor_check_latency },
	{ "interface", "each network interface is there and up", .link = doctor_check_interface },
	{ "bit-rate", "each CAN interface runs at its link's rate", .link = doctor_check_bit_rate },
	{ "applied", "what runs is what the file says", .whole = doctor_check_applied },
	{ "riod", "riod serves what needs it", .device = doctor_check_state },
	{ "duplicate", "no address is used twice", .device = doctor_check_state },
	{ "cable", "each link understands what it hears, and is heard",
	  .device = doctor_check_state },
	{ "silence", "something answers on each serial link", .device = doctor_check_silence },
	{ "size", "sizes match the devices", .device = doctor_check_state },
	{ "key", "electronic keys match the devices", .device = doctor_check_state },
	{ "lockout", "no rack is in restart lockout", .device = doctor_check_state },
	{ "strangers", "no spare waits at another address", .device = doctor_check_strangers },
	{ "online", "every link and node is online", .device = doctor_check_state },
	{ "drive", "drives obey, and are not faulted", .device = doctor_check_drive },
	{ "blocks", "block transfers succeed", .device = doctor_check_blocks },
	{ "commands", "DF1 command lists succeed", .device = doctor_check_commands },
	{ "overruns", "CAN frames are collected in time", .device = doctor_check_overruns },
	{ "noise", "few frames are damaged", .device = doctor_check_noise },
	{ "dropouts", "no node dropped out in the last day", .device = doctor_check_dropouts },
	{ "outputs", "outputs reach the devices", .device = doctor_check_outputs },
};

static const struct {
	const char *name;
	enum tone tone;
} severities[] = {
	[SEVERITY_NONE] = { "ok", TONE_GOOD },
	[SEVERITY_NOTE] = { "note", TONE_PLAIN },
	[SEVERITY_WARNING] = { "warning", TONE_DOUBTFUL },
	[SEVERITY_ERROR] = { "error", TONE_BAD },
};

static void examine(struct patient *patient, const struct check *check)
{
	const struct config *configs[] = { patient->file, patient->running };
	const struct netlink_object *link = NULL;

	patient->check = check;
	if (check->whole)
		check->whole(patient);
	for (size_t i = 0; check->link && i < ARRAY_SIZE(configs); i++) {
		for (const struct config_section *section = configs[i] ? configs[i]->sections :
									 NULL;
		     section; section = section->next) {
			const struct config_section *wanted =
				patient->file ? config_find(patient->file, section->name) : NULL;

			if (section->object == RIO_KIND_LINK && section->bus &&
			    !section->external &&
			    (section == wanted || !wanted || wanted->external))
				check->link(patient, section);
		}
	}
	for (size_t i = 0; check->device && i < patient->live.count; i++) {
		const struct netlink_object *object = &patient->live.objects[i];

		if (object->kind == RIO_KIND_LINK)
			link = object;
		if (object == link || (link && link->status.state == RIO_STATE_ONLINE))
			check->device(patient, object);
	}
}

static void print_paragraph(const char *label, enum tone tone, const char *text)
{
	int width = MIN(terminal_width(STDOUT_FILENO), LINE_WIDTH_MAX) - LABEL_WIDTH - 1;

	do {
		/* A line is left whole for grep. */
		int length = isatty(STDOUT_FILENO) ? terminal_wrap(text, width) : (int)strlen(text);

		output_line("%-*s%.*s", LABEL_WIDTH, label, length, text);
		if (*label)
			output_line_tone(tone, strlen(label));
		text += length + !!text[length];
		label = "";
	} while (*text);
}

static void describe_finding(const struct finding *finding)
{
	char *text = xasprintf("%s%s%s", finding->name ?: "", finding->name ? ": " : "",
			       finding->message);

	output_object(NULL);
	output_string("check", finding->check->name);
	output_string("severity", severities[finding->severity].name);
	output_string("name", finding->name);
	output_string("message", finding->message);
	output_string("advice", finding->advice);
	output_end();
	print_paragraph(severities[finding->severity].name, severities[finding->severity].tone,
			text);
	print_paragraph("", TONE_PLAIN, finding->advice);
	output_line("%s", "");
	free(text);
}

static bool has_subject(const struct patient *patient, const struct check *check)
{
	if (check->whole == doctor_check_file)
		return patient->path;
	if (check->whole == doctor_check_applied)
		return patient->file && patient->has_module;
	return check->whole == doctor_check_module || patient->live.count ||
	       (check->link && patient->file);
}

static void describe_check(const struct patient *patient, const struct check *check, bool as_text)
{
	enum severity worst = SEVERITY_NONE;
	const char *result;
	bool skipped;

	for (size_t i = 0; i < patient->count; i++)
		if (patient->findings[i].check == check)
			worst = MAX(worst, patient->findings[i].severity);
	skipped = !worst && !has_subject(patient, check);
	result = skipped ? "skipped" : severities[worst].name;
	output_object(NULL);
	output_string("check", check->name);
	output_string("result", result);
	output_string("summary", check->summary);
	output_end();
	if (!as_text)
		return;
	output_line("%-*s%-13s%s", LABEL_WIDTH, result, check->name, check->summary);
	output_line_tone(skipped ? TONE_PLAIN : severities[worst].tone, strlen(result));
}

static const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

static int report(const struct patient *patient, bool all)
{
	size_t counts[ARRAY_SIZE(severities)] = {}, links = 0, nodes;
	bool bad_file = patient->path && !patient->file;
	struct error verdict;

	output_list("checks");
	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		describe_check(patient, &checks[i], all);
	output_end();
	if (all)
		output_line("%s", "");
	output_list("findings");
	for (size_t i = 0; i < patient->count; i++) {
		describe_finding(&patient->findings[i]);
		counts[patient->findings[i].severity]++;
	}
	output_end();

	for (size_t i = 0; i < patient->live.count; i++)
		links += patient->live.objects[i].kind == RIO_KIND_LINK;
	nodes = patient->live.count - links;
	error_refuse(&verdict, bad_file ? 0 : EIO, "%zu error%s and %zu warning%s",
		     counts[SEVERITY_ERROR], plural(counts[SEVERITY_ERROR]),
		     counts[SEVERITY_WARNING], plural(counts[SEVERITY_WARNING]));
	output_line("Found %s; %zu link%s and %zu node%s are set up.",
		    counts[SEVERITY_ERROR] || counts[SEVERITY_WARNING] ? verdict.message :
									 "nothing wrong",
		    links, plural(links), nodes, plural(nodes));
	if (counts[SEVERITY_ERROR])
		fail_describe(&verdict, 0);
	output_flush();
	return bad_file ? STATUS_USAGE : counts[SEVERITY_ERROR] ? STATUS_REFUSED : STATUS_DONE;
}

static int admit(struct patient *patient)
{
	int status;

	patient->has_module = !access(MODULE_PATH, F_OK);
	status = patient->has_module ? describe_fetch(&patient->live) : 0;
	if (status)
		return status;
	patient->running = config_from_kernel(&patient->live);
	patient->file = patient->path ? config_read(patient->path, &patient->file_error) : NULL;
	if (patient->file &&
	    config_check_live(patient->file, patient->has_module ? &patient->live : NULL, NULL,
			      &patient->file_error)) {
		config_release(patient->file);
		patient->file = NULL;
	}
	return 0;
}

static int run_doctor(const struct invocation *call)
{
	struct patient patient = { .path = call->argv[0] };
	int status = admit(&patient);

	if (status)
		return status;
	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		examine(&patient, &checks[i]);
	status = report(&patient, command_option(call, "all"));
	doctor_discharge(&patient);
	return status;
}

static const struct command_option options[] = {
	{ "all", NULL, "list every check, with its result" },
	{},
};

static const struct command doctor_command = {
	.object = "doctor",
	.arguments = "[FILE]",
	.summary = "find what is wrong, and say what to do",
	.help = "It changes nothing, opens no port and sends nothing. With FILE it also checks\n"
		"the links that are not running. The exit status is 2 if it finds an error.\n",
	.max_args = 1,
	.options = options,
	.run = run_doctor,
};

REGISTER(command, doctor_command);
