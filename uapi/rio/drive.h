/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* Drive ports: one set of commands for any drive on a scanner link. */
#ifndef _UAPI_RIO_DRIVE_H
#define _UAPI_RIO_DRIVE_H

#include <rio/device.h>

enum rio_profile {
	RIO_PROFILE_POWERFLEX = 1,
	RIO_PROFILE_ULTRA100 = 2,
	RIO_PROFILE_ABB = 3,
};

/* The variants of each profile. */
enum rio_powerflex_variant {
	RIO_POWERFLEX_70 = 0, /* also the 700, 700H, and 700L with 700 control */
	RIO_POWERFLEX_700S = 1,
	RIO_POWERFLEX_750 = 2,
	RIO_POWERFLEX_DC = 3,
};

enum rio_ultra100_variant {
	RIO_ULTRA100_INDEXING = 0,
	RIO_ULTRA100_NON_INDEXING = 1,
};

/* As parameter 51.02 less 100. A drive port takes the first two: the rest have no fixed words. */
enum rio_abb_variant {
	RIO_ABB_ODVA = 0,
	RIO_ABB_DRIVES = 1,
	RIO_ABB_TRANSPARENT16 = 2,
	RIO_ABB_TRANSPARENT32 = 3,
	RIO_ABB_NONE = 100,
};

/* Speeds are in thousandths of a unit, and negative in reverse. */
enum rio_speed_unit {
	RIO_UNIT_HZ = 1,
	RIO_UNIT_RPM = 2,
};

#define RIO_SPEED_SCALE 1000

enum rio_drive_action {
	RIO_DRIVE_STOP = 1,
	RIO_DRIVE_START = 2,
	RIO_DRIVE_RESET = 3, /* clears a fault, and leaves the drive stopped */
	RIO_DRIVE_SPEED = 4, /* @value in @unit; does not start the drive */
	RIO_DRIVE_HOME = 5,
	RIO_DRIVE_MOVE = 6, /* to @value, in the drive's counts */
};

#define RIO_DRIVE_F_RELATIVE (1U << 0) /* RIO_DRIVE_MOVE: by @value */

/**
 * struct rio_drive_command - tell a drive what to do
 * @action: enum rio_drive_action
 * @flags: RIO_DRIVE_F_*
 * @value: see @action; otherwise 0
 * @unit: enum rio_speed_unit of a speed, which must be the drive's; otherwise 0
 * @padding: reserved
 *
 * The call returns once the drive has taken the command, not when the motion
 * ends. With O_NONBLOCK it returns once the command is under way (a later
 * failure is an event), or with EAGAIN while another is. A stop overtakes
 * everything, and anyone who may write may send it.
 *
 * ENOLINK: not online. EPERM: the link is not in run. EIO: the drive is faulted.
 * EPROTO: it is set up to ignore us, and RIO_GET_STATUS says what to change.
 * EDOM: wrong unit. ERANGE: beyond its limit. EALREADY: a move is in progress.
 * ETIME: the drive did not respond to it, and is stopped. ECANCELED: overtaken by a stop.
 * EOPNOTSUPP: this drive cannot do that.
 */
struct rio_drive_command {
	__u32 action;
	__u32 flags;
	__s64 value;
	__u32 unit;
	__u32 padding[7];
};

#define RIO_DRIVE_S_READY (1U << 0)
#define RIO_DRIVE_S_RUNNING (1U << 1)
#define RIO_DRIVE_S_FAULTED (1U << 2)
#define RIO_DRIVE_S_WARNING (1U << 3)
#define RIO_DRIVE_S_REVERSE (1U << 4)
#define RIO_DRIVE_S_AT_SPEED (1U << 5)
#define RIO_DRIVE_S_HOMED (1U << 6)
#define RIO_DRIVE_S_MOVING (1U << 7) /* a move or homing is in progress */
#define RIO_DRIVE_S_SPEED_VALID (1U << 8)
#define RIO_DRIVE_S_CHECKED (1U << 9) /* the drive is set up to obey this port */
#define RIO_DRIVE_S_BUSY (1U << 10) /* a command or the check is under way */

/**
 * struct rio_drive_status - how a drive is doing
 * @timestamp_ns: of the inputs that this comes from
 * @state: enum rio_state; unless online, @flags and @speed are zero
 * @mode: enum rio_mode
 * @flags: RIO_DRIVE_S_*
 * @unit: enum rio_speed_unit
 * @speed: measured, with RIO_DRIVE_S_SPEED_VALID
 * @reference: last set through this port
 * @max_speed: the drive's own limit, with RIO_DRIVE_S_CHECKED
 * @status_word: the drive's own status bits
 * @padding: reserved
 */
struct rio_drive_status {
	__aligned_u64 timestamp_ns;
	__u32 state;
	__u32 mode;
	__u32 flags;
	__u32 unit;
	__s64 speed;
	__s64 reference;
	__s64 max_speed;
	__u32 status_word;
	__u32 padding[11];
};

#define RIO_PARAM_F_VOLATILE (1U << 0) /* a PowerFlex's RAM value, not the stored one */

/**
 * struct rio_drive_param - one parameter, in the drive's internal units
 * @number: as in the drive's manual; ABB's 51.02 is 5102
 * @port: the DPI port of a PowerFlex; 1 for an FEIP-21's own settings; otherwise 0
 * @flags: RIO_PARAM_F_*
 * @size: bytes in the value, 1 to 4. Out for a get; for a set, 0 asks the drive
 * @value: the bits, zero-extended; the data sheet says whether they are signed.
 *	A set also takes them sign-extended
 * @status: out, with EREMOTEIO: the drive's status, as in struct rio_message
 * @status_flags: out: RIO_MESSAGE_F_* that go with @status
 * @padding: reserved
 */
struct rio_drive_param {
	__u32 number;
	__u32 port;
	__u32 flags;
	__u32 size;
	__u32 value;
	__s32 status;
	__u32 status_flags;
	__u32 padding[5];
};

#define RIO_DRIVE_COMMAND _IOW(RIO_IOCTL_TYPE, 0x30, struct rio_drive_command)
#define RIO_DRIVE_GET_STATUS _IOR(RIO_IOCTL_TYPE, 0x31, struct rio_drive_status)
#define RIO_DRIVE_GET_PARAM _IOWR(RIO_IOCTL_TYPE, 0x32, struct rio_drive_param)
#define RIO_DRIVE_SET_PARAM _IOWR(RIO_IOCTL_TYPE, 0x33, struct rio_drive_param)

#endif
