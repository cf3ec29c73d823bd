// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <string.h>

#include "librio.h"

static const char *look_up(const char *const *names, size_t size, uint32_t value)
{
	return value < size / sizeof(*names) && names[value] ? names[value] : "unknown";
}

const char *rio_kind_name(uint32_t kind)
{
	static const char *const names[] = {
		[RIO_KIND_LINK] = "link",
		[RIO_KIND_RACK] = "rack",
		[RIO_KIND_DRIVE] = "drive",
	};

	return look_up(names, sizeof(names), kind);
}

const char *rio_bus_name(uint32_t bus)
{
	static const char *const names[] = {
		[RIO_BUS_REMOTEIO] = "rio",	 [RIO_BUS_DEVICENET] = "devicenet",
		[RIO_BUS_DF1] = "df1",		 [RIO_BUS_ENIP] = "enip",
		[RIO_BUS_DATABASE] = "database",
	};

	return look_up(names, sizeof(names), bus);
}

const char *rio_role_name(uint32_t role)
{
	static const char *const names[] = {
		[RIO_ROLE_SCANNER] = "scanner",
		[RIO_ROLE_ADAPTER] = "adapter",
		[RIO_ROLE_MONITOR] = "monitor",
	};

	return look_up(names, sizeof(names), role);
}

const char *rio_mode_name(uint32_t mode)
{
	static const char *const names[] = {
		[RIO_MODE_PROGRAM] = "program",
		[RIO_MODE_TEST] = "test",
		[RIO_MODE_RUN] = "run",
	};

	return look_up(names, sizeof(names), mode);
}

const char *rio_state_name(uint32_t state)
{
	static const char *const names[] = {
		[RIO_STATE_OFFLINE] = "offline",     [RIO_STATE_CONNECTING] = "connecting",
		[RIO_STATE_ONLINE] = "online",	     [RIO_STATE_FAULTED] = "faulted",
		[RIO_STATE_INHIBITED] = "inhibited", [RIO_STATE_LOCKOUT] = "lockout",
		[RIO_STATE_DETACHED] = "detached",   [RIO_STATE_REMOVED] = "removed",
	};

	return look_up(names, sizeof(names), state);
}

const char *rio_reason_name(uint32_t reason)
{
	static const char *const names[] = {
		[RIO_REASON_NONE] = "none",
		[RIO_REASON_STARTING] = "starting",
		[RIO_REASON_NO_REPLY] = "no-reply",
		[RIO_REASON_TIMEOUT] = "timeout",
		[RIO_REASON_NO_SCANNER] = "no-scanner",
		[RIO_REASON_NO_BACKEND] = "no-backend",
		[RIO_REASON_LINK_DOWN] = "link-down",
		[RIO_REASON_BUS_ERROR] = "bus-error",
		[RIO_REASON_DUPLICATE] = "duplicate",
		[RIO_REASON_SIZE] = "size",
		[RIO_REASON_KEY] = "key",
		[RIO_REASON_REFUSED] = "refused",
		[RIO_REASON_PROTOCOL] = "protocol",
		[RIO_REASON_REQUESTED] = "requested",
		[RIO_REASON_DRIVE_SETUP] = "drive-setup",
	};

	return look_up(names, sizeof(names), reason);
}

const char *rio_event_name(uint32_t type)
{
	static const char *const names[] = {
		[RIO_EVENT_STATE] = "state",	   [RIO_EVENT_MODE] = "mode",
		[RIO_EVENT_CLAIMED] = "claimed",   [RIO_EVENT_RELEASED] = "released",
		[RIO_EVENT_WATCHDOG] = "watchdog", [RIO_EVENT_DRIVE_FAULT] = "drive-fault",
		[RIO_EVENT_NOTICE] = "notice",	   [RIO_EVENT_ADDED] = "added",
		[RIO_EVENT_REMOVED] = "removed",
	};

	return look_up(names, sizeof(names), type);
}

const char *rio_profile_name(uint32_t profile)
{
	static const char *const names[] = {
		[RIO_PROFILE_POWERFLEX] = "powerflex",
		[RIO_PROFILE_ULTRA100] = "ultra100",
		[RIO_PROFILE_ABB] = "abb",
	};

	return look_up(names, sizeof(names), profile);
}

const char *rio_unit_name(uint32_t unit)
{
	static const char *const names[] = {
		[RIO_UNIT_HZ] = "Hz",
		[RIO_UNIT_RPM] = "rpm",
	};

	return look_up(names, sizeof(names), unit);
}

const char *rio_strerror(int ret)
{
	static const struct {
		int code;
		const char *text;
	} meanings[] = {
		{ EALREADY, "A move is in progress" },
		{ EBADF, "The device is not open for that" },
		{ EBUSY, "Someone else has claimed the device" },
		{ ECANCELED, "Cancelled, as by a stop" },
		{ EDOM, "The speed is not in the drive's unit" },
		{ EIO, "The drive is faulted, or the port has failed" },
		{ ENODEV, "The device was deleted" },
		{ ENOLINK, "The device is not online" },
		{ EPERM, "The link is not in run, or that needs CAP_NET_ADMIN" },
		{ EPROTO, "The device is not set up to obey, or broke the protocol" },
		{ ERANGE, "Outside the image, or beyond the drive's limit" },
		{ EREMOTEIO, "The device refused" },
		{ EROFS, "The device is only observed" },
		{ ESTALE, "The claim's watchdog has run out" },
		{ ETIME, "The drive did not respond, and has been stopped" },
	};

	for (size_t i = 0; i < sizeof(meanings) / sizeof(*meanings); i++)
		if (ret == -meanings[i].code)
			return meanings[i].text;
	return strerror(ret < 0 ? -ret : 0);
}
