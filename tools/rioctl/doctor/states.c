// SPDX-License-Identifier: GPL-2.0
/* What to do about each state other than online. The bus has put the facts in its detail. */
#include <stdlib.h>
#include <string.h>

#include "rioctl/doctor/doctor.h"

/* A field that is left out matches anything. */
struct rule {
	const char *check;
	enum severity severity;
	enum rio_reason reason;
	enum rio_state state;
	enum rio_bus bus;
	enum rio_role role;
	bool link;
	const char *advice; /* in which NAME and LINK are filled in */
};

/* The first that matches counts. */
static const struct rule rules[] = {
	{
		"online",
		SEVERITY_NOTE,
		.state = RIO_STATE_INHIBITED,
		.advice = "'rioctl rack resume NAME' takes it back into the scan.",
	},
	{
		"online",
		SEVERITY_NOTE,
		RIO_REASON_STARTING,
		.advice = "Look again in a few seconds.",
	},
	{
		"lockout",
		SEVERITY_ERROR,
		.state = RIO_STATE_LOCKOUT,
		.role = RIO_ROLE_ADAPTER,
		.advice =
			"Once it is safe for its outputs to return, run 'rioctl rack resume NAME'.",
	},
	{
		"lockout",
		SEVERITY_ERROR,
		.state = RIO_STATE_LOCKOUT,
		.advice =
			"Once it is safe for its outputs to return, press the adapter's restart button.",
	},

	{
		"riod",
		SEVERITY_ERROR,
		RIO_REASON_LINK_DOWN,
		.bus = RIO_BUS_ENIP,
		.advice =
			"Run 'systemctl start riod'. If it stops again, 'journalctl -u riod' says why.",
	},
	{
		"riod",
		SEVERITY_ERROR,
		RIO_REASON_LINK_DOWN,
		.bus = RIO_BUS_DATABASE,
		.advice =
			"Run 'systemctl start riod'. If it stops again, 'journalctl -u riod' says why.",
	},
	{
		"riod",
		SEVERITY_ERROR,
		RIO_REASON_NO_BACKEND,
		.advice =
			"Start riod, or the program that stands behind it. Until then its scanner sees a fault.",
	},

	{
		"duplicate",
		SEVERITY_ERROR,
		RIO_REASON_DUPLICATE,
		.bus = RIO_BUS_REMOTEIO,
		.link = true,
		.advice =
			"A cable has one scanner. Unplug the other and then change this one's mode, as with 'rioctl link mode LINK test'; or make this link a monitor.",
	},
	{
		"duplicate",
		SEVERITY_ERROR,
		RIO_REASON_DUPLICATE,
		.bus = RIO_BUS_DEVICENET,
		.advice =
			"Give it a free 'address' and apply the file, or move the other device with 'rioctl link commission'.",
	},
	{
		"duplicate",
		SEVERITY_ERROR,
		RIO_REASON_DUPLICATE,
		.advice = "Give one of the two another address.",
	},

	{
		"cable",
		SEVERITY_ERROR,
		RIO_REASON_BUS_ERROR,
		.bus = RIO_BUS_DEVICENET,
		.advice =
			"The usual cause is a wrong bit rate: 'rioctl link discover LINK' finds that of a running network. Otherwise check the 24 V supply, CAN_H and CAN_L, and for 60 ohms between them with the power off.",
	},
	{
		"cable",
		SEVERITY_ERROR,
		RIO_REASON_PROTOCOL,
		.bus = RIO_BUS_REMOTEIO,
		.link = true,
		.advice =
			"Check 'baud': 'rioctl link discover LINK' tries each rate. rio cannot share a cable with Allen-Bradley hardware, whose frames are not its own.",
	},
	{
		"cable",
		SEVERITY_ERROR,
		RIO_REASON_PROTOCOL,
		.bus = RIO_BUS_REMOTEIO,
		.advice = "Set the device to its link's baud rate, and restart it.",
	},

	{
		"size",
		SEVERITY_ERROR,
		RIO_REASON_SIZE,
		.bus = RIO_BUS_REMOTEIO,
		.advice = "Make 'size' agree with the device's switches, and apply the file.",
	},
	{
		"size",
		SEVERITY_ERROR,
		RIO_REASON_SIZE,
		.advice =
			"Make 'inputs' and 'outputs' the device's sizes and apply the file, or set the device up as the one that it replaces.",
	},
	{
		"key",
		SEVERITY_ERROR,
		RIO_REASON_KEY,
		.advice =
			"If this is the right device, mend that key in the file. For a spare of a later revision, 'keying = compatible' is enough.",
	},

	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_REFUSED,
		.bus = RIO_BUS_REMOTEIO,
		.advice = "Give its link 'complementary = yes', or change the adapter's switch.",
	},
	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_REFUSED,
		.advice =
			"If another scanner owns it, take it out of that one's list. Otherwise compare its section with the device's manual or EDS file.",
	},
	{
		"online",
		SEVERITY_WARNING,
		RIO_REASON_NO_SCANNER,
		.advice = "Check that its scanner runs, and lists this address with these sizes.",
	},
	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_TIMEOUT,
		.role = RIO_ROLE_ADAPTER,
		.advice = "Check the cable, and that its scanner runs.",
	},
	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_NO_REPLY,
		.bus = RIO_BUS_ENIP,
		.advice =
			"Check its power, cable and address, and that the firewall passes TCP port 44818 and UDP port 2222. 'rioctl link discover LINK' lists what answers.",
	},
	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_NO_REPLY,
		.advice =
			"Check its power, cable, address and baud rate. 'rioctl link discover LINK' lists what answers.",
	},
	{
		"online",
		SEVERITY_ERROR,
		RIO_REASON_TIMEOUT,
		.advice =
			"It worked before: check its power and cable. 'rioctl rack show NAME' says when it was lost.",
	},
	{
		"online",
		SEVERITY_ERROR,
		.link = true,
		.advice = "'rioctl link show NAME' has the events that led to this.",
	},
	{
		"online",
		SEVERITY_ERROR,
		.advice = "'rioctl rack show NAME' has the events that led to this.",
	},
};

static bool matches(const struct rule *rule, const struct netlink_object *object)
{
	return (!rule->reason || rule->reason == object->status.reason) &&
	       (!rule->state || rule->state == object->status.state) &&
	       (!rule->bus || rule->bus == object->bus) &&
	       (!rule->role || rule->role == object->role) &&
	       (!rule->link || object->kind == RIO_KIND_LINK);
}

static void advise(struct patient *patient, const char *text, const struct netlink_object *object)
{
	struct error advice = {};

	while (*text) {
		const char *name = !strncmp(text, "NAME", 4) ? object->name :
				   !strncmp(text, "LINK", 4) ? object->link :
							       NULL;

		error_append(&advice, "%.*s", name ? RIO_NAME_SIZE : 1, name ?: text);
		text += name ? 4 : 1;
	}
	doctor_advise(patient, "%s", advice.message);
}

static bool is_lost(const struct rio_status *status)
{
	return status->state == RIO_STATE_OFFLINE &&
	       (status->reason == RIO_REASON_NO_REPLY || status->reason == RIO_REASON_TIMEOUT);
}

void doctor_check_state(struct patient *patient, const struct netlink_object *object)
{
	const struct rule *rule = rules;
	char *trouble;

	if (object->status.state == RIO_STATE_ONLINE || doctor_knows(patient, object->name) ||
	    (is_lost(&object->status) && doctor_knows(patient, object->link)))
		return;
	while (!matches(rule, object))
		rule++;
	if (strcmp(rule->check, patient->check->name))
		return;
	trouble = describe_trouble(&object->status);
	doctor_find(patient, rule->severity, object->name, "%s", trouble);
	advise(patient, rule->advice, object);
	free(trouble);
}
