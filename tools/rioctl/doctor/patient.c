// SPDX-License-Identifier: GPL-2.0
/* The record of what the checks have found. */
#include <stdlib.h>
#include <string.h>

#include "rioctl/doctor/doctor.h"
#include "util/memory.h"

void doctor_find(struct patient *patient, enum severity severity, const char *name, const char *fmt,
		 ...)
{
	va_list args;

	patient->findings = xgrow(patient->findings, patient->count, sizeof(*patient->findings));
	va_start(args, fmt);
	patient->findings[patient->count++] = (struct finding){
		.check = patient->check,
		.severity = severity,
		.name = name ? xstrdup(name) : NULL,
		.message = xvasprintf(fmt, args),
	};
	va_end(args);
}

void doctor_advise(struct patient *patient, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	patient->findings[patient->count - 1].advice = xvasprintf(fmt, args);
	va_end(args);
}

bool doctor_knows(const struct patient *patient, const char *name)
{
	for (size_t i = 0; i < patient->count; i++) {
		const struct finding *finding = &patient->findings[i];

		if (finding->severity == SEVERITY_ERROR && finding->name &&
		    !strcmp(finding->name, name))
			return true;
	}
	return false;
}

void doctor_discharge(struct patient *patient)
{
	for (size_t i = 0; i < patient->count; i++) {
		free(patient->findings[i].name);
		free(patient->findings[i].message);
		free(patient->findings[i].advice);
	}
	free(patient->findings);
	config_release(patient->file);
	config_release(patient->running);
	netlink_dump_free(&patient->live);
}
