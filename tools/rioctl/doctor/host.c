// SPDX-License-Identifier: GPL-2.0
/* The gateway as a whole: the file, the module, and who may use the devices. */
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "config/apply.h"
#include "rioctl/doctor/doctor.h"
#include "util/memory.h"

#define CHANGES_NAMED 5

void doctor_check_file(struct patient *patient)
{
	if (!patient->path || patient->file)
		return;
	doctor_find(patient, SEVERITY_ERROR, NULL, "%s", patient->file_error.message);
	doctor_advise(patient, "Mend the file: nothing of it is applied while it has a mistake.");
}

static bool is_installed(const char *release)
{
	char *path = xasprintf("/lib/modules/%s/modules.dep", release), *line = NULL;
	FILE *file = fopen(path, "re");
	bool found = false;
	size_t size;

	while (file && !found && getline(&line, &size, file) > 0) {
		line[strcspn(line, ":")] = '\0';
		found = !strncmp(basename(line), "rio.ko", strlen("rio.ko"));
	}
	if (file)
		fclose(file);
	free(line);
	free(path);
	return found;
}

/* riod presents simulated devices on EtherNet/IP by itself. */
static bool needs_module(const struct config *file)
{
	for (const struct config_section *link = file->sections; link; link = link->next)
		if (link->object == RIO_KIND_LINK &&
		    (link->bus->bus != RIO_BUS_ENIP || link->role != RIO_ROLE_ADAPTER))
			return true;
	return false;
}

void doctor_check_module(struct patient *patient)
{
	struct utsname system;

	if (patient->has_module)
		return;
	uname(&system);
	doctor_find(patient,
		    !patient->file || needs_module(patient->file) ? SEVERITY_ERROR : SEVERITY_NOTE,
		    NULL, "the rio module is not loaded");
	if (is_installed(system.release))
		doctor_advise(patient,
			      "Run 'modprobe rio' as root. If that fails, dmesg says why.");
	else
		doctor_advise(patient,
			      "It is not installed for Linux %s, as happens after a kernel update. Install that kernel's headers, then run 'dkms autoinstall' and 'modprobe rio' as root.",
			      system.release);
}

static void advise_access(struct patient *patient, const struct stat *status)
{
	const struct group *group = getgrgid(status->st_gid);

	if (status->st_gid && group && status->st_mode & 0020)
		doctor_advise(patient,
			      "Join its group with 'sudo usermod -aG %s $USER', and log in again.",
			      group->gr_name);
	else
		doctor_advise(patient,
			      "rio's udev rule gives the devices to the group rio. Install it, run 'udevadm trigger -s rio' as root, and join that group.");
}

/* Devices get their permissions from one rule, so the first that is wrong stands for all. */
void doctor_check_permissions(struct patient *patient)
{
	size_t before = patient->count;

	for (size_t i = 0; i < patient->live.count && patient->count == before; i++) {
		char *path = xasprintf(RIO_DEVICE_DIR "/%s", patient->live.objects[i].name);
		struct stat status;

		if (stat(path, &status)) {
			doctor_find(patient, SEVERITY_ERROR, NULL, "%s: %m", path);
			doctor_advise(patient,
				      "The kernel makes it in devtmpfs. In a container, share the host's /dev/rio.");
		} else if (eaccess(path, R_OK)) {
			doctor_find(patient, SEVERITY_ERROR, NULL, "you may not read %s", path);
			advise_access(patient, &status);
		} else if (eaccess(path, W_OK)) {
			doctor_find(patient, SEVERITY_NOTE, NULL,
				    "you may look at %s, but not write to it", path);
			advise_access(patient, &status);
		} else if (status.st_mode & 0002) {
			doctor_find(patient, SEVERITY_WARNING, NULL,
				    "every user may write to %s, and so move the plant", path);
			doctor_advise(patient,
				      "Give the devices mode 0660 and the group rio, as rio's udev rule does.");
		}
		free(path);
	}
}

/* A link whose port is missing has no plan, and an earlier check has said why. */
void doctor_check_applied(struct patient *patient)
{
	struct error changes = {}, ignored;
	struct plan *plan;
	size_t count = 0;

	if (patient->has_module && !patient->path && !patient->live.count) {
		doctor_find(patient, SEVERITY_NOTE, NULL, "there are no links");
		doctor_advise(patient,
			      "Run 'rioctl apply FILE' or start riod. 'rioctl doctor FILE' checks what a file needs.");
	}
	plan = patient->has_module && patient->file ?
		       plan_make(patient->file, &patient->live, NULL, &ignored) :
		       NULL;
	for (size_t i = 0; plan && i < plan->count; i++) {
		const struct plan_step *step = &plan->steps[i];

		if (step->action == PLAN_KEEP || count++ >= CHANGES_NAMED)
			continue;
		error_append(&changes, "%s%s %s", count > 1 ? ", " : "", step->name,
			     step->action == PLAN_ADD	 ? "is missing" :
			     step->action == PLAN_REMOVE ? "is not in it" :
							   "differs");
	}
	plan_free(plan);
	if (!count)
		return;
	if (count > CHANGES_NAMED)
		error_append(&changes, ", and %zu more", count - CHANGES_NAMED);
	doctor_find(patient, SEVERITY_ERROR, NULL, "%s is not what runs: %s", patient->path,
		    changes.message);
	doctor_advise(patient,
		      "Start or reload riod, or run 'rioctl apply %s' as root. What differs is made safe and replaced; --dry-run lists it.",
		      patient->path);
}
