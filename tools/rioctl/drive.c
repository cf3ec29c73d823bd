// SPDX-License-Identifier: GPL-2.0
/* Running a drive. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rioctl/rioctl.h"
#include "util/number.h"

#define MOTION_POLL_MS 20

static volatile sig_atomic_t interrupted;

static double in_units(int64_t speed)
{
	return (double)speed / RIO_SPEED_SCALE;
}

static void describe_speed(const char *key, int64_t speed, const struct rio_drive_status *status,
			   bool known)
{
	output_real(key, in_units(speed));
	if (known)
		output_as("%.10g %s", in_units(speed), rio_unit_name(status->unit));
	else
		output_as("unknown");
}

static void describe_motion(const struct rio_drive_status *status)
{
	output_bool("running", status->flags & RIO_DRIVE_S_RUNNING);
	output_bool("faulted", status->flags & RIO_DRIVE_S_FAULTED);
	output_tone(status->flags & RIO_DRIVE_S_FAULTED ? TONE_BAD : TONE_PLAIN);
	describe_speed("speed", status->speed, status, status->flags & RIO_DRIVE_S_SPEED_VALID);
	output_string("unit", rio_unit_name(status->unit));
	output_hide();
}

static int describe_drive(const struct target *drive)
{
	static const struct {
		const char *key;
		uint32_t flag;
		bool always; /* in text; the others only when set */
	} flags[] = {
		{ "ready", RIO_DRIVE_S_READY, true },
		{ "at_speed", RIO_DRIVE_S_AT_SPEED, true },
		{ "reverse", RIO_DRIVE_S_REVERSE, false },
		{ "warning", RIO_DRIVE_S_WARNING, false },
		{ "homed", RIO_DRIVE_S_HOMED, false },
		{ "moving", RIO_DRIVE_S_MOVING, false },
	};
	struct rio_drive_status status;
	struct rio_status node;
	int ret = rio_get_status(drive->fd, &node) ?: rio_drive_get_status(drive->fd, &status);

	if (ret)
		return ret;
	node.state = status.state;
	output_string("name", drive->info.name);
	describe_state(&node);
	output_string("mode", rio_mode_name(status.mode));
	describe_motion(&status);
	output_bool("speed_valid", status.flags & RIO_DRIVE_S_SPEED_VALID);
	output_hide();
	describe_speed("reference", status.reference, &status, true);
	describe_speed("max_speed", status.max_speed, &status, status.flags & RIO_DRIVE_S_CHECKED);
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		output_bool(flags[i].key, status.flags & flags[i].flag);
		if (!flags[i].always && !(status.flags & flags[i].flag))
			output_hide();
	}
	output_hex("status_word", status.status_word, 4);
	return 0;
}

static int fail_drive(const struct target *drive, int ret)
{
	const char *name = drive->info.name, *link = drive->info.link;
	struct rio_drive_status status;
	struct rio_status node;

	if (drive->info.role != RIO_ROLE_SCANNER)
		return fail_refused(-ret,
				    "%s is on a link with the role %s; a drive is run from its scanner",
				    name, rio_role_name(drive->info.role));
	rio_drive_get_status(drive->fd, &status);
	rio_get_status(drive->fd, &node);
	switch (-ret) {
	case EPERM:
		return fail_refused(EPERM,
				    "%s: its link is in %s mode; try 'rioctl link mode %s run'",
				    name, rio_mode_name(status.mode), link);
	case EIO:
		return fail_refused(EIO,
				    "%s is faulted; 'rioctl drive faults %s' says why, and 'rioctl drive reset %s' clears it",
				    name, name, name);
	case EPROTO:
		return fail_refused(EPROTO, "%s is not set up to obey: %s", name, node.detail);
	case EDOM:
		return fail_refused(EDOM, "%s takes its speed in %s", name,
				    rio_unit_name(status.unit));
	case ERANGE:
		return fail_refused(ERANGE,
				    "%s: that is beyond its limit; its top speed is %.10g %s", name,
				    in_units(status.max_speed), rio_unit_name(status.unit));
	case EALREADY:
		return fail_refused(EALREADY,
				    "%s is in the middle of a move; wait, or try 'rioctl drive stop %s'",
				    name, name);
	case ETIME:
		return fail_refused(ETIME,
				    "%s did not respond to the command; check its enable and stop inputs, and whether something else controls it",
				    name);
	case ECANCELED:
		return fail_refused(ECANCELED, "%s was stopped before it had done that", name);
	case EOPNOTSUPP:
		return fail_refused(EOPNOTSUPP,
				    "%s cannot do that: this %s drive has no such command", name,
				    rio_profile_name(drive->info.profile));
	default:
		return target_fail(drive, ret);
	}
}

/* A command that works is silent in text. */
static int conclude(const struct target *drive, int ret, bool silent)
{
	output_object(NULL);
	ret = ret ?: describe_drive(drive);
	if (ret)
		return fail_drive(drive, ret);
	output_end();
	if (silent)
		output_hide();
	return 0;
}

static int run_status(const struct invocation *call)
{
	struct target drive;

	return target_open(&drive, call->argv[0], TARGET_DRIVE, O_RDONLY) ?:
		       conclude(&drive, 0, false);
}

static int run_list(const struct invocation *call)
{
	struct netlink_dump dump;
	struct target link;
	int status = call->argc ? target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY) : 0;

	status = status ?: describe_fetch(&dump);
	if (status)
		return status;
	output_list(NULL);
	for (size_t i = 0; i < dump.count; i++) {
		const struct netlink_object *node = &dump.objects[i];
		struct rio_drive_status motion;
		int fd;

		if (node->kind != RIO_KIND_DRIVE || node->role != RIO_ROLE_SCANNER ||
		    (call->argc && strcmp(node->link, link.info.name)))
			continue;
		output_object(NULL);
		describe_identity(node);
		fd = rio_open(node->name, O_RDONLY);
		if (fd >= 0 && !rio_drive_get_status(fd, &motion))
			describe_motion(&motion);
		if (fd >= 0)
			close(fd);
		describe_state(&node->status);
		output_end();
	}
	output_end();
	netlink_dump_free(&dump);
	return 0;
}

static int run_show(const struct invocation *call)
{
	return call->argc ? describe_show(call->argv[0], TARGET_DRIVE) : run_list(call);
}

static int run_simple(const struct invocation *call, int (*send)(int fd))
{
	struct target drive;

	return target_open(&drive, call->argv[0], TARGET_DRIVE, O_RDWR) ?:
		       conclude(&drive, send(drive.fd), true);
}

static int run_start(const struct invocation *call)
{
	return run_simple(call, rio_drive_start);
}

static int run_stop(const struct invocation *call)
{
	return run_simple(call, rio_drive_stop);
}

static int run_reset(const struct invocation *call)
{
	return run_simple(call, rio_drive_reset);
}

static int run_speed(const struct invocation *call)
{
	enum rio_speed_unit unit;
	struct target drive;
	struct error err;
	char text[128];
	int64_t speed;

	snprintf(text, sizeof(text), "%.60s%s%.60s", call->argv[1], call->argc > 2 ? " " : "",
		 call->argv[2] ?: "");
	if (number_parse_speed(text, &speed, &unit, &err))
		return fail_usage("SPEED: %s", err.message);
	return target_open(&drive, call->argv[0], TARGET_DRIVE, O_RDWR) ?:
		       conclude(&drive, rio_drive_set_speed(drive.fd, speed, unit), true);
}

static void on_signal(int number)
{
	interrupted = 1;
}

/* @wanted: the flags that a motion which has run its course leaves set. */
static int await_end(const struct target *drive, uint32_t wanted, int64_t timeout)
{
	struct pollfd change = { .fd = drive->fd, .events = POLLPRI };
	uint64_t began = number_now_ns();
	struct rio_drive_status status;
	struct rio_event_info event;

	for (;;) {
		int ret = rio_drive_get_status(drive->fd, &status);

		if (ret || status.state != RIO_STATE_ONLINE)
			return ret ?: -ENOLINK;
		if (status.flags & RIO_DRIVE_S_FAULTED)
			return -EIO;
		if (!(status.flags & (RIO_DRIVE_S_MOVING | RIO_DRIVE_S_BUSY)))
			return (status.flags & wanted) == wanted ? 0 : -ECANCELED;
		if (interrupted)
			return -EINTR;
		if (timeout >= 0 && (int64_t)(number_now_ns() - began) > timeout)
			return -ETIMEDOUT;
		while (!rio_get_event(drive->fd, 0, &event))
			;
		poll(&change, 1, MOTION_POLL_MS);
	}
}

static int run_motion(const struct invocation *call)
{
	uint32_t flags = command_option(call, "relative") ? RIO_DRIVE_F_RELATIVE : 0;
	struct sigaction action = { .sa_handler = on_signal };
	bool wait = !command_option(call, "no-wait"), move = call->argc > 1;
	int64_t position = 0, timeout = -1;
	struct target drive;
	int ret = option_time(call, "timeout", &timeout);

	if (!ret && move)
		ret = argument_number("POSITION", call->argv[1], INT32_MIN, INT32_MAX, &position);
	ret = ret ?: target_open(&drive, call->argv[0], TARGET_DRIVE, O_RDWR);
	if (ret)
		return ret;
	/* Whoever interrupts a move wants the axis to stop, not merely this program. */
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	ret = move ? rio_drive_move(drive.fd, position, flags) : rio_drive_home(drive.fd);
	if (!ret && wait)
		ret = await_end(&drive, RIO_DRIVE_S_RUNNING | (move ? 0 : RIO_DRIVE_S_HOMED),
				timeout);
	if (ret != -EINTR && ret != -ETIMEDOUT)
		return conclude(&drive, ret, true);
	return fail_refused(-ret, "%s: %s, and the drive %s", drive.info.name,
			    ret == -EINTR ? "interrupted" : "timed out",
			    rio_drive_stop(drive.fd) ? "did not confirm the stop" : "was stopped");
}

static const struct command_option move_options[] = {
	{ "relative", NULL, "move by POSITION, not to it" },
	{ "no-wait", NULL, "return once the drive has begun" },
	{ "timeout", "TIME", "stop the drive if it takes longer" },
	{},
};

#define DRIVE_COMMAND(name, words, least, most, text, ...)                                    \
	static const struct command drive_##name = {                                          \
		"drive", #name, words, text, .min_args = least, .max_args = most, __VA_ARGS__ \
	};                                                                                    \
	REGISTER(command, drive_##name)

DRIVE_COMMAND(list, "[LINK]", 0, 1, "list the drives that this gateway can run", .run = run_list);
DRIVE_COMMAND(show, "[NAME]", 0, 1, "show state, settings, counters and events", .run = run_show);
DRIVE_COMMAND(status, "NAME", 1, 1, "show what a drive is doing", .run = run_status);
DRIVE_COMMAND(start, "NAME", 1, 1, "start a drive", .run = run_start,
	      .help = "Its link must be in run mode. The drive runs on after rioctl exits.\n");
DRIVE_COMMAND(stop, "NAME", 1, 1, "stop a drive, whoever has claimed it", .run = run_stop);
DRIVE_COMMAND(reset, "NAME", 1, 1, "clear a fault; the drive stays stopped", .run = run_reset);
DRIVE_COMMAND(speed, "NAME SPEED", 2, 3, "set the speed: 30Hz, -450rpm", .run = run_speed,
	      .help = "The unit must be the drive's own. A negative speed is reverse.\n"
		      "This does not start the drive.\n");
DRIVE_COMMAND(home, "NAME", 1, 1, "find an axis's home position", .run = run_motion,
	      .options = move_options + 1,
	      .help = "Waits for the end. Interrupting the wait stops the drive.\n");
DRIVE_COMMAND(move, "NAME POSITION", 2, 2, "move an axis to a position, in counts",
	      .run = run_motion, .options = move_options,
	      .help = "Waits for the end. Interrupting the wait stops the drive.\n");
