// SPDX-License-Identifier: GPL-2.0
/* Opening a link or node, and saying why it would not do as asked. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/apply.h"
#include "config/schema.h"
#include "proto/cip.h"
#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/suggest.h"

void target_suggest(struct suggestion *suggestion)
{
	DIR *folder = opendir(RIO_DEVICE_DIR);
	const struct dirent *entry;

	if (!folder)
		return;
	while ((entry = readdir(folder)))
		if (*entry->d_name != '.')
			suggest_offer(suggestion, entry->d_name);
	closedir(folder);
}

int target_fail_missing(const char *name)
{
	struct suggestion suggestion = { .word = name };
	struct error err;

	error_refuse(&err, ENOENT, "no such link or node: '%s'", name);
	if (access(MODULE_PATH, F_OK))
		error_append(&err, "; the rio module is not loaded");
	target_suggest(&suggestion);
	suggest_append(&suggestion, &err);
	return fail_error(&err);
}

int target_open(struct target *target, const char *name, enum target_kind kind, int flags)
{
	static const struct {
		const char *name;
		unsigned int kinds;
	} wanted[] = {
		[TARGET_ANY] = { "device", ~0U },
		[TARGET_LINK] = { "link", 1U << RIO_KIND_LINK },
		[TARGET_NODE] = { "rack or drive", 1U << RIO_KIND_RACK | 1U << RIO_KIND_DRIVE },
		[TARGET_DRIVE] = { "drive", 1U << RIO_KIND_DRIVE },
	};
	int ret;

	if (!strncmp(name, RIO_DEVICE_DIR "/", sizeof(RIO_DEVICE_DIR)))
		name += sizeof(RIO_DEVICE_DIR);
	target->fd = strchr(name, '/') ? -ENOENT : rio_open(name, flags);
	if (target->fd == -ENOENT)
		return target_fail_missing(name);
	if (target->fd == -EACCES)
		return fail_refused(EACCES, "%s: no permission to %s " RIO_DEVICE_DIR "/%s", name,
				    (flags & O_ACCMODE) == O_RDONLY ? "read" : "write to", name);
	ret = target->fd < 0 ? target->fd : rio_get_info(target->fd, &target->info);
	if (ret)
		return fail_refused(-ret, "%s: %s", name, strerror(-ret));
	if (!(wanted[kind].kinds & 1U << target->info.kind))
		return fail_usage("'%s' is a %s, not a %s", name, rio_kind_name(target->info.kind),
				  wanted[kind].name);
	return 0;
}

char *target_setting(const struct target *target, const char *name)
{
	const struct config_section *section;
	struct netlink_dump live;
	struct netlink *netlink;
	struct config *config;
	char *text = NULL;
	struct error err;

	netlink = netlink_open(&err);
	if (netlink && !netlink_dump(netlink, &live, &err)) {
		config = config_from_kernel(&live);
		section = config_find(config, target->info.name);
		if (section && config_get(section, name))
			text = xstrdup(config_text(section, name));
		config_release(config);
		netlink_dump_free(&live);
	}
	netlink_close(netlink);
	return text;
}

/* A claim on a link covers its nodes, and one on a node bars changes through its link. */
static int fail_busy(const struct target *target, struct rio_status *status)
{
	const char *name = target->info.name, *held = "it";
	int fd;

	if (!(status->flags & RIO_STATUS_F_CLAIMED)) {
		fd = rio_open(target->info.link, O_RDONLY);
		if (fd >= 0) {
			rio_get_status(fd, status);
			close(fd);
		}
		held = "its link";
	}
	if (status->flags & RIO_STATUS_F_CLAIMED)
		return fail_refused(EBUSY, "%s is busy: %s is claimed by '%s' (process %d)", name,
				    held, status->claim_label, status->claim_pid);
	return fail_refused(EBUSY, "%s is busy: something that this needs is claimed or in use",
			    name);
}

int target_fail(const struct target *target, int ret)
{
	static const char *const causes[] = {
		[ENODEV] = "it has been removed",
		[EROFS] = "a monitor can only listen",
		[EBADF] = "that needs permission to write",
		[ETIMEDOUT] = "no reply in time",
		[EOPNOTSUPP] = "it cannot do that",
		[EMSGSIZE] = "the message is too long for it",
		[EREMOTEIO] = "the device refused",
	};
	const char *name = target->info.name, *cause = NULL;
	struct rio_status status;
	char *trouble;
	int code = -ret;

	rio_get_status(target->fd, &status);
	if (code == EBUSY)
		return fail_busy(target, &status);
	if (code == ENOLINK && status.state != RIO_STATE_ONLINE) {
		trouble = describe_trouble(&status);
		ret = fail_refused(code, "%s is %s", name, trouble);
		free(trouble);
		return ret;
	}
	if (code > 0 && (size_t)code < ARRAY_SIZE(causes))
		cause = causes[code];
	return fail_refused(code, "%s: %s", name, cause ?: strerror(code));
}

int target_fail_message(const struct target *target, int ret, const struct rio_message *message)
{
	const struct config_bus *bus = config_bus_find(target->info.bus);
	uint32_t extended = message->extended_status;
	const char *name = target->info.name;
	struct error err;
	char text[512];

	if (bus && bus->explain && bus->explain(&target->info, message, text, sizeof(text))) {
		if (message->status)
			return fail_status(message->status, extended, "%s: %s", name, text);
		return fail_refused(-ret, "%s: %s", name, text);
	}
	if (!message->status)
		return target_fail(target, ret);
	if (message->flags & RIO_MESSAGE_F_DPI_STATUS)
		error_set(&err, "DPI status 0x%04x", message->status);
	else if (message->type == RIO_MESSAGE_CIP)
		error_set(&err, "%s (status 0x%02x)", cip_status_name(message->status),
			  message->status);
	else
		error_set(&err, "status %d", message->status);
	if (extended)
		error_append(&err, ", extended status 0x%02x", extended);
	return fail_status(message->status, extended, "%s refused: %s", name, err.message);
}

int target_call(const struct target *target, struct rio_message *message)
{
	int ret = rio_message_call(target->fd, message);

	return ret ? target_fail_message(target, ret, message) : 0;
}
