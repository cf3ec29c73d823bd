// SPDX-License-Identifier: GPL-2.0
/* Serial ports, seen through /proc and /sys: opening one would raise its RTS. */
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "rioctl/doctor/doctor.h"
#include "util/memory.h"

#define LATENCY_MAX_MS 2
#define STABLE_NAMES "/dev/serial/by-id/*"

/* NULL unless the link has a serial port, and that is there. */
static const char *find_port(const struct config_section *link, struct stat *status)
{
	const char *path = link->bus->open_port ? config_text(link, "device") : NULL;

	return path && !stat(path, status) && S_ISCHR(status->st_mode) ? path : NULL;
}

static void advise_ports(struct patient *patient)
{
	struct error names = {};
	glob_t found = {};

	glob(STABLE_NAMES, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		error_append(&names, "%s%s", i ? ", " : " Plugged in now: ", found.gl_pathv[i]);
	globfree(&found);
	doctor_advise(patient,
		      "Plug the adapter in, or mend the key 'device'. A name in /dev/serial/by-id stays the same when ttyUSB numbers change.%s",
		      names.message);
}

void doctor_check_port(struct patient *patient, const struct config_section *link)
{
	const struct netlink_object *object = netlink_find(&patient->live, link->name);
	const char *path = link->bus->open_port ? config_text(link, "device") : NULL;
	struct stat status;

	if (!path)
		return;
	if (stat(path, &status)) {
		if (errno == EACCES)
			return;
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s: %m", path);
		advise_ports(patient);
	} else if (!S_ISCHR(status.st_mode)) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s is not a serial port", path);
		advise_ports(patient);
	} else if (object && object->status.state == RIO_STATE_DETACHED) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "it has lost its port: %s",
			    object->status.detail);
		doctor_advise(patient,
			      "%s is there now. Run 'rioctl link attach %s' as root to hand it back.",
			      path, link->name);
	} else if (!object && eaccess(path, link->role == RIO_ROLE_MONITOR ? R_OK : R_OK | W_OK)) {
		doctor_find(patient, SEVERITY_NOTE, link->name, "you may not open %s", path);
		doctor_advise(patient, "Apply the file as root, or let riod's service do that.");
	}
}

static bool is_console(dev_t port)
{
	FILE *file = fopen("/proc/consoles", "re");
	unsigned int major, minor;
	bool found = false;
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		found |= sscanf(strrchr(line, ' ') ?: "", "%u:%u", &major, &minor) == 2 &&
			 makedev(major, minor) == port;
	if (file)
		fclose(file);
	return found;
}

/* Only root sees other users' descriptors. */
static bool has_open(const char *pid, const struct stat *port)
{
	char *path = xasprintf("/proc/%s/fd", pid);
	DIR *folder = opendir(path);
	const struct dirent *entry;
	bool found = false;

	while (folder && !found && (entry = readdir(folder))) {
		char target[sizeof("/dev")];
		struct stat status;

		/* The name comes first, lest we wait for some file on a dead server. */
		found = readlinkat(dirfd(folder), entry->d_name, target, sizeof(target)) ==
				sizeof(target) &&
			!memcmp(target, "/dev/", sizeof(target)) &&
			!fstatat(dirfd(folder), entry->d_name, &status, 0) &&
			status.st_dev == port->st_dev && status.st_rdev == port->st_rdev;
	}
	if (folder)
		closedir(folder);
	free(path);
	return found;
}

/* Everybody sees a controlling terminal, which is how a getty has its port. */
static bool uses_port(const char *pid, const struct stat *port, char *program, size_t size)
{
	char *path = xasprintf("/proc/%s/stat", pid), line[512] = "", *first, *last;
	FILE *file = fopen(path, "re");
	unsigned int terminal;

	free(path);
	if (!file)
		return false;
	line[fread(line, 1, sizeof(line) - 1, file)] = '\0';
	fclose(file);
	first = strchr(line, '(');
	last = strrchr(line, ')');
	if (!first || !last || sscanf(last, ") %*c %*d %*d %*d %u", &terminal) != 1)
		return false;
	snprintf(program, size, "%.*s", (int)(last - first - 1), first + 1);
	return terminal == port->st_rdev || has_open(pid, port);
}

static void advise_user(struct patient *patient, const char *program, const char *tty)
{
	if (strstr(program, "getty") || !strcmp(program, "login"))
		doctor_advise(patient,
			      "A login prompt talks on the cable and hangs the port up. Run 'systemctl mask --now serial-getty@%s' as root.",
			      tty);
	else if (!strcmp(program, "ModemManager"))
		doctor_advise(patient,
			      "It probes ports as if they were modems. Run 'systemctl mask --now ModemManager' as root.");
	else
		doctor_advise(patient, "Stop that program: a port serves one at a time.");
}

void doctor_check_port_users(struct patient *patient, const struct config_section *link)
{
	const struct dirent *entry;
	char program[32], *real;
	struct stat port;
	const char *path = find_port(link, &port);
	DIR *processes = path ? opendir("/proc") : NULL;

	if (!processes)
		return;
	real = realpath(path, NULL) ?: xstrdup(path);
	if (is_console(port.st_rdev)) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s is the kernel's console",
			    path);
		doctor_advise(patient,
			      "Kernel messages go out on the cable. Take console=%s off the kernel's command line, and reboot.",
			      basename(real));
	}
	while ((entry = readdir(processes))) {
		if (!isdigit((unsigned char)*entry->d_name) ||
		    !uses_port(entry->d_name, &port, program, sizeof(program)))
			continue;
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s is in use by %s (process %s)",
			    path, program, entry->d_name);
		advise_user(patient, program, basename(real));
		break;
	}
	closedir(processes);
	free(real);
}

void doctor_check_latency(struct patient *patient, const struct config_section *link)
{
	unsigned int ms = 0;
	struct stat port;
	const char *device = find_port(link, &port);
	char *path;
	FILE *file;

	if (!device)
		return;
	path = xasprintf("/sys/dev/char/%u:%u/device/latency_timer", major(port.st_rdev),
			 minor(port.st_rdev));
	file = fopen(path, "re");
	if (file && fscanf(file, "%u", &ms) == 1 && ms > LATENCY_MAX_MS) {
		doctor_find(patient, SEVERITY_WARNING, link->name,
			    "%s holds each reply back for up to %u ms, by its USB latency timer",
			    device, ms);
		doctor_advise(patient,
			      "Applying the file asks for 1 ms. If it stays, run 'echo 1 >%s' as root.",
			      path);
	}
	if (file)
		fclose(file);
	free(path);
}
